"""Finds settings that have no effect, because another replaces them or nothing reads them."""

from typing import Any

from tschlab.campaign.dependent_options import judge_options
from tschlab.campaign.paths import UNSET, canonical, is_block, is_within, options_in, value_within
from tschlab.campaign.sweep import Assignment, find_source, in_order
from tschlab.campaign.value_types import plain_word
from tschlab.inputs.document import KeyPath


def _name(source: KeyPath) -> str:
    """A sweep's steps go by their axis."""
    return ".".join(source[: {"sweep": 2, "search": 3}.get(source[0])])


def _option_path(path: KeyPath, value: Any) -> KeyPath:
    """Where an option is, or for a block that is one word, its kind."""
    return canonical((*path, "kind") if is_block(path) and isinstance(value, str) else path)


def _find_replacer(
    path: KeyPath, value: Any, changes: list[Assignment], written: dict[str, Any]
) -> Assignment | None:
    """The change that has taken an option's value away from a point."""
    final = value_within(written, (), path)
    if final == value or (path[-1] == "kind" and plain_word(final) == plain_word(value)):
        return None
    last = None
    for change in in_order(changes):
        place = canonical(change.path)
        if is_within(place, path) and place != path:
            return None  # only a part of it has changed
        if is_within(path, place) and value_within(change.value, place, path) == final:
            last = change
    return last


class LostSettings:
    """Is shown each point. A setting that matters at any of them is not lost."""

    def __init__(self, base: dict[str, Any]) -> None:
        self._unproven = dict(options_in(base))  # of the scenario: replaced at all points so far
        self._replaced: dict[KeyPath, tuple[str, bool]] = {}  # by what, and with a value of its own
        self._overruled: dict[KeyPath, str] = {}
        self._needs: dict[str, tuple[KeyPath, str] | None] = {}

    def look_at(
        self, changes: list[Assignment], written: dict[str, Any], resolved: dict[str, Any]
    ) -> None:
        for at, value in list(self._unproven.items()):
            path = _option_path(at, value)
            if replacer := _find_replacer(path, value, changes, written):
                is_restated = value_within(written, (), path) is not UNSET
                is_restated |= self._replaced.get(at, ("", False))[1]
                self._replaced[at] = _name(replacer.source), is_restated
            else:
                del self._unproven[at]
        for change in changes if len(changes) > 1 else ():
            for inner, value in (
                options_in(change.value, change.path) if is_block(change.path) else ()
            ):
                path = _option_path((*change.path, *inner), value)
                if replacer := _find_replacer(path, value, changes, written):
                    self._overruled[change.source + tuple(inner)] = _name(replacer.source)
        for path, need in judge_options(written, resolved):
            source = find_source(path, changes)
            key = f"{_name(source)} {path[-1]}"
            self._needs[key] = self._needs.get(key, (source, need)) if need else None

    def warnings(self) -> list[str]:
        found = [
            (source, f"is replaced by {replacer}; keep one")
            for source, replacer in self._overruled.items()
        ]
        found += [
            (("scenario", *at), f"has no effect: {replacer} replaces its whole block")
            for at, (replacer, is_restated) in self._replaced.items()
            if at in self._unproven and not is_restated
        ]
        found += [
            (source, f"has no effect: it needs {need}")
            for source, need in filter(None, self._needs.values())
        ]
        return [self._describe(*each) for each in found]

    def notes(self) -> list[str]:
        """That a sweep replaces the scenario's value is its purpose, and no cause for a warning."""
        return [
            self._describe(("scenario", *at), f"has no effect: {replacer} replaces it")
            for at, (replacer, is_restated) in self._replaced.items()
            if at in self._unproven and is_restated
        ]

    @staticmethod
    def _describe(source: KeyPath, text: str) -> str:
        return f"{'.'.join(source)} {text}"
