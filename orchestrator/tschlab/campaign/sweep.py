"""The axes of a sweep, and the scenario that each combination of their steps gives."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from pydantic import Field, ValidationError

from tschlab import limits
from tschlab.campaign.paths import assign, canonical, is_listed, join_key, split_axis, split_key
from tschlab.campaign.strict_model import StrictModel
from tschlab.campaign.value_types import Label, choice_type, faults_of, number_type
from tschlab.inputs.document import Document, KeyPath, Unquoted
from tschlab.inputs.quantities import is_same_unit, may_be_thousands, split_quantity, tidy

VARIANT = "variant"
_Count: Any = number_type(2, limits.POINTS, whole=True)
_Scale: Any = choice_type(("linear", "log"))


@dataclass(frozen=True)
class Assignment:
    path: KeyPath  # into the scenario
    value: Any
    source: KeyPath  # into the campaign file


@dataclass(frozen=True)
class Axis:
    columns: list[str]  # several for keys that move together
    steps: list[list[Assignment]]
    names: list[str] | None = None  # of variants


class Range(StrictModel):
    """From `from` to `to`, both included, by `step` or in `count` values."""

    start: Label = Field(alias="from")
    to: Label
    step: Label | None = None
    count: _Count | None = None
    scale: _Scale = "linear"

    def values(self) -> list[str]:
        parts = [split_quantity(text) for text in (self.start, self.to, self.step or self.to)]
        (start, unit), (stop, _), (step, _) = parts
        if not all(is_same_unit(unit, written) for _, written in parts):
            raise ValueError("write from, to and step in the same unit")
        if re.match(r"[a-z]+\d", unit, re.I) and not re.search("per|every", unit, re.I):
            raise ValueError("write from, to and step with one unit each, such as 90 min")
        if self.step and self.count:
            raise ValueError("give step or count, not both")
        if self.scale == "log":
            if not self.count or start <= 0 or stop <= 0:
                raise ValueError("a log range needs a count, and from and to above 0")
            numbers = [
                float(start) * float(stop / start) ** (i / (self.count - 1))
                for i in range(self.count)
            ]
        else:
            step = (
                (stop - start) / (self.count - 1)
                if self.count
                else step
                if self.step
                else Decimal(1)
            )
            if step == 0 or (stop - start) / step < 0:
                raise ValueError("the step never leads from from to to; check its sign")
            count = self.count or math.floor((stop - start) / step) + 1
            if count > limits.POINTS:
                raise ValueError(f"more than the limit of {limits.POINTS:,} values")
            numbers = [float(start + i * step) for i in range(count)]
        texts = [f"{tidy(float(f'{number:.12g}'))}{unit}" for number in numbers]
        # An end such as 20.000 keeps its spelling, which the option may find ambiguous.
        for place, end, number in ((0, self.start, start), (-1, self.to, stop)):
            if may_be_thousands(end) and math.isclose(numbers[place], number):
                texts[place] = end
        return list(map(Unquoted, texts))


def _read_values(document: Document, source: KeyPath, written: Any) -> list[Any]:
    if isinstance(written, dict) and ("from" in written or "to" in written):
        try:
            return list(Range.model_validate(written).values())
        except ValidationError as error:
            for path, cause in faults_of(error):
                document.complain((*source, *path), cause)
        except ValueError as error:
            document.complain(source, str(error))
        return []
    if not isinstance(written, list) or not written:
        document.complain(
            source, "expected a list of values, such as [20, 30], or {from, to, step}"
        )
        return []
    return written


def _read_axis(document: Document, source: KeyPath, written: Any) -> Axis:
    key = source[-1]
    paths = [split_key(part) for part in split_axis(key)]
    steps = []
    for index, value in enumerate(_read_values(document, source, written)):
        at = (*source, str(index))
        if len(paths) == 1:
            steps.append([Assignment(paths[0], value, at)])
        elif isinstance(value, list) and len(value) == len(paths):
            steps.append(
                [Assignment(path, value[i], (*at, str(i))) for i, path in enumerate(paths)]
            )
        else:
            document.complain(
                at, f"these keys move together, so each step is a list of {len(paths)} values"
            )
    return Axis(list(map(join_key, paths)), steps)


def read_axes(
    document: Document, sweep: dict[str, Any], variants: dict[str, Any], place: KeyPath = ("sweep",)
) -> list[Axis]:
    """The axes that are well formed. The others leave a problem in the document."""
    axes = []
    if variants:
        steps = [
            [
                Assignment(split_key(key), value, ("variants", name, key))
                for key, value in (changes or {}).items()
            ]
            for name, changes in variants.items()
        ]
        axes.append(Axis([VARIANT], steps, list(variants)))
    swept: list[KeyPath] = []
    for key, written in sweep.items():
        axis = _read_axis(document, (*place, key), written)
        for path in map(canonical, map(split_key, axis.columns)):
            if path in swept:
                document.complain((*place, key), f"{'.'.join(path)} is swept twice; keep one")
            swept.append(path)
        if axis.steps:
            axes.append(axis)
    for step in axes[0].steps if variants else ():
        paths = [canonical(change.path) for change in step]
        for index, (path, change) in enumerate(zip(paths, step, strict=True)):
            if path in swept:
                document.complain(change.source, "the sweep sets this too; keep one")
            elif path in paths[:index]:
                document.complain(change.source, "is given twice, in two spellings; keep one")
    return axes


def in_order(changes: list[Assignment]) -> list[Assignment]:
    """As they take effect: whole blocks before the options inside them."""
    return sorted(changes, key=lambda change: len(canonical(change.path)))


def apply_steps(
    document: Document, base: dict[str, Any], changes: list[Assignment]
) -> dict[str, Any]:
    """The base scenario with the changes."""
    for change in in_order(changes):
        try:
            base = assign(base, change.path, change.value)
        except ValueError as error:
            document.complain(change.source, str(error))
    return base


def find_source(path: KeyPath, changes: list[Assignment]) -> KeyPath:
    """Where in the campaign file the value at a path of the scenario was written."""

    def plain(keys: KeyPath) -> KeyPath:  # a lone interferer is written with or without its index
        return keys[:1] + keys[2:] if is_listed(keys[:1]) and keys[1:2] == ("0",) else keys

    for change in reversed(in_order(changes)):
        for wanted, given in ((path, change.path), (plain(path), plain(change.path))):
            inner = wanted[len(given) :]
            from_base = (
                isinstance(change.value, dict)
                and "kind" not in change.value
                and inner
                and inner[0] not in change.value
            )
            if wanted[: len(given)] == given and not from_base:
                return (*change.source, *inner)
    within = (
        change.source for change in changes if change.path[: len(path)] == path and len(path) > 1
    )
    return next(within, ("scenario", *path))
