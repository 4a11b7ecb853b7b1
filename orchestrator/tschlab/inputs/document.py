"""YAML as plain data that remembers where each value stands.

Scalars stay text, and get their type from the option that they are given to. So `1e-3` is a
number, `010` is ten, and the label `no` is not false.
"""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import yaml

from tschlab import limits
from tschlab.errors import InputError, Problem, shorten
from tschlab.inputs.text import UNDECODED

KeyPath = tuple[str, ...]
_NULLS = ("", "~", "null", "Null", "NULL")
_TOO_DEEP = f"nested deeper than the limit of {limits.NESTING} levels"
_TOO_MANY = f"more than the limit of {limits.VALUES:,} values, with aliases expanded"


class Unquoted(str):
    """A scalar written without quotes, which may be meant as a number or a truth value."""


@dataclass
class Document:
    file: str
    data: Any = None
    places: dict[KeyPath, tuple[str, int | None]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def problem(self, path: KeyPath, cause: str) -> Problem:
        """A problem placed at `path`, or at the nearest key around it that was written down."""
        known = (path[:length] for length in range(len(path), 0, -1))
        file, line = next((self.places[p] for p in known if p in self.places), (self.file, None))
        return Problem(cause, file, line, ".".join(path))

    def complain(self, path: KeyPath, cause: str) -> None:
        self.problems.append(self.problem(path, cause))

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(
                *sorted(self.problems, key=lambda p: (p.file != self.file, p.line or 0))
            )


class _Builder:
    """Builds from parser events, so that limits apply before anything is expanded."""

    def __init__(self, events: Iterator[Any], document: Document, most_values: int) -> None:
        self._events = events
        self._most_values = most_values
        self._document = document
        self._anchors: dict[str, tuple[Any, int, int]] = {}
        self._count = 0
        self._deepest = 0

    def build(self, event: Any, path: KeyPath) -> Any:
        line = event.start_mark.line + 1
        self._document.places.setdefault(path, (self._document.file, line))
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._refuse(line, f"the alias *{event.anchor} has no anchor before it")
            value, size, height = self._anchors[str(event.anchor)]
            self._grow(line, size, len(path) + height)
            return value
        count_before, deepest_before, self._deepest = self._count, self._deepest, 0
        self._grow(line, 1, len(path))
        if event.tag not in (None, "!") and not event.tag.endswith((":str", ":int", ":float")):
            raise self._refuse(line, f"the tag {event.tag} is not supported; remove it")
        if isinstance(event, yaml.ScalarEvent):
            value = self._scalar(event, path)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self.build(item, (*path, str(i))) for i, item in enumerate(self._items())]
        else:
            value = self._mapping(path)
        if event.anchor:
            size = self._count - count_before
            self._anchors[event.anchor] = value, size, self._deepest - len(path)
        self._deepest = max(self._deepest, deepest_before)
        return value

    def _items(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _scalar(self, event: Any, path: KeyPath) -> str | None:
        if UNDECODED in event.value:
            self._document.complain(
                path, f"{shorten(event.value)} is not UTF-8; save the file as UTF-8"
            )
        if event.style or event.tag:
            return str(event.value)
        return None if event.value in _NULLS else Unquoted(event.value)

    def _mapping(self, path: KeyPath) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for event in self._items():
            line = event.start_mark.line + 1
            if not isinstance(event, yaml.ScalarEvent):
                raise self._refuse(line, "a key must be plain text")
            key = event.value.strip()
            inner = (*path, key)
            first = self._document.places.setdefault(inner, (self._document.file, line))[1]
            self._scalar(event, inner)
            value = self.build(next(self._events), inner)
            if key == "<<" and not event.style:
                for source in value if isinstance(value, list) else [value]:
                    if not isinstance(source, dict):
                        raise self._refuse(line, "<< takes a mapping or a list of mappings")
                    merged = source | merged
            elif key in own:
                cause = f"duplicate key, first given on line {first}; keep one"
                self._document.problems.append(
                    Problem(cause, self._document.file, line, ".".join(inner))
                )
            else:
                own[key] = value
        return merged | own

    def _grow(self, line: int, values: int, depth: int) -> None:
        self._count += values
        self._deepest = max(self._deepest, depth)
        if depth > limits.NESTING or self._count > self._most_values:
            raise self._refuse(line, _TOO_DEEP if depth > limits.NESTING else _TOO_MANY)

    def _refuse(self, line: int, cause: str) -> InputError:
        return InputError(*self._document.problems, Problem(cause, self._document.file, line))


def _syntax_problem(error: yaml.YAMLError, text: str, file: str) -> Problem:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        return Problem(f"not valid YAML: {str(error).splitlines()[0]}", file)
    line = error.problem_mark.line
    has_tab = "\t" in "".join(text.split("\n")[line : line + 1])
    advice = "indent with spaces, not tabs" if has_tab else "check indentation, brackets and quotes"
    context = (
        f" {error.context} from line {error.context_mark.line + 1}" if error.context_mark else ""
    )
    return Problem(f"not valid YAML: {error.problem}{context}; {advice}", file, line + 1)


def parse_yaml(text: str, file: str, most_values: int | None = None) -> Document:
    """Faults that leave the rest readable, such as duplicate keys, go to `problems`."""
    document = Document(file)
    events = yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    builder = _Builder(events, document, most_values or limits.VALUES)
    try:
        for event in events:
            if isinstance(event, yaml.NodeEvent):
                data = builder.build(event, ())
                if data is not None and document.data is not None:
                    raise InputError(Problem("holds several documents; remove the ---", file))
                document.data = document.data if data is None else data
    except yaml.YAMLError as error:
        raise InputError(_syntax_problem(error, text, file)) from None
    return document


def parse_stored_yaml(text: str) -> Any:
    """What `dump_yaml` wrote. A plan repeats its scenario, and so may pass the limit on input."""
    return parse_yaml(text, "campaign.yaml", max(len(text), limits.VALUES)).data


def from_python(value: Any, depth: int = 0) -> Any:
    """A copy of a caller's data in the shapes that `parse_yaml` gives."""
    if depth > limits.NESTING:
        raise InputError(_TOO_DEEP)
    if hasattr(value, "tolist"):  # numpy's arrays and scalars
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): from_python(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        if len(value) > limits.VALUES:
            raise InputError(_TOO_MANY)
        return [from_python(item, depth + 1) for item in value]
    if isinstance(value, bool | int | float):
        return Unquoted(str(value).lower())
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value if value is None or isinstance(value, str) else str(value)


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True


def _represent_unquoted(dumper: Any, text: Unquoted) -> Any:
    return dumper.represent_scalar(dumper.resolve(yaml.ScalarNode, text, (True, False)), str(text))


_Dumper.add_representer(Unquoted, _represent_unquoted)


def dump_yaml(data: Any) -> str:
    return yaml.dump(
        data,
        Dumper=_Dumper,
        sort_keys=False,
        allow_unicode=True,
        default_flow_style=None,
        width=100,
    )
