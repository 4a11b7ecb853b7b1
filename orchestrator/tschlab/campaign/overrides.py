"""`--set KEY=VALUE`: changes to a campaign that leave its file alone."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from tschlab.campaign.paths import (
    UNSET,
    adds_options,
    assign,
    canonical,
    is_block,
    is_within,
    join_key,
    split_at,
    split_axis,
    split_key,
    value_within,
)
from tschlab.campaign.settings import Settings
from tschlab.errors import InputError, Problem
from tschlab.inputs.document import Document, KeyPath, Unquoted, parse_yaml


def parse_override(text: str) -> tuple[str, Any]:
    key, *rest = split_at(text, "=")
    value = "=".join(rest)
    if not rest or not key.strip():
        raise InputError(Problem("expected KEY=VALUE, such as runs=5", f"--set {text}"))
    document = parse_yaml(value, f"--set {key}")
    document.raise_problems()
    # YAML would cut Pump #3 short, and nobody writes a comment on a command line.
    is_cut = isinstance(document.data, Unquoted | None) and "#" in value
    return key.strip(), Unquoted(value.strip()) if is_cut else document.data


def _mapping(data: dict[str, Any], key: str) -> dict[str, Any]:
    return dict(data[key]) if isinstance(data.get(key), dict) else {}


def _place(key: str) -> KeyPath:
    return canonical(split_key(key))


def _places(axis: str) -> list[KeyPath]:
    return [_place(part) for part in split_axis(axis)]


def _put_into(given: Any, place: KeyPath, path: KeyPath, value: Any) -> Any:
    """What is written at `place`, with the value at a path within it."""
    if path[:2] == (*place, "0") and len(path) > 2 and not isinstance(given, list):
        place = path[:2]  # a lone interferer stays one, since a list would replace the others
    return assign(given, path[len(place) :], value, place)


def _overrule_variant(changes: dict[str, Any], path: KeyPath, value: Any) -> dict[str, Any]:
    """A variant's changes, without those that would undo the value."""

    def picks_kind(key: str) -> bool:
        place = _place(key)
        is_whole = is_block(place) and not adds_options(place, changes[key])
        return is_within(place, path) and (is_whole or place[-1] == "kind")

    # Options go with the kind that the variant chose them for.
    loses_block = is_block(path) and any(map(picks_kind, changes))
    kept = {}
    for key, given in changes.items():
        place = _place(key)
        if not is_within(place, path):
            is_set = value_within(given, place, path) is not UNSET
            kept[key] = _put_into(given, place, path, value) if is_set else given
        elif loses_block:
            continue
        elif adds_options(place, given):
            rest = {
                option: item
                for option, item in given.items()
                if value_within(value, path, canonical((*place, option))) is UNSET
            }
            kept |= {join_key((*place, option)): item for option, item in rest.items()}
        elif value_within(value, path, place) is UNSET:
            kept[key] = given
    return kept


def _overrule_axis(axis: str, steps: Any, path: KeyPath, value: Any) -> Any:
    """An axis's steps, none of which undoes the value. Those that become alike are merged."""
    places = _places(axis)
    for part, place in enumerate(places):
        if (given := value_within(value, path, place)) is not UNSET:
            if len(places) > 1:
                raise ValueError(f"it moves together with other keys; set 'sweep.{axis}' instead")
            return [given]
        if is_within(path, place) and isinstance(steps, list):
            merged = []
            for step in steps:
                row = list(step) if len(places) > 1 and isinstance(step, list) else [step]
                with suppress(ValueError, IndexError):  # the step's own check names the fault
                    if row[part] is not None:
                        row[part] = _put_into(row[part], place, path, value)
                merged.append(row if len(places) > 1 else row[0])
            steps = [step for index, step in enumerate(merged) if step not in merged[:index]]
    return steps


def _set_in_scenario(data: dict[str, Any], written: KeyPath, value: Any) -> KeyPath:
    """Sets the value so that no axis or variant undoes it. Returns where it went."""
    path, variants = canonical(written), _mapping(data, "variants")
    sweep = {
        axis: _overrule_axis(axis, steps, path, value)
        for axis, steps in _mapping(data, "sweep").items()
    }
    for name, changes in variants.items():
        if isinstance(changes, dict):
            variants[name] = _overrule_variant(changes, path, value)
    data |= {name: part for name, part in (("sweep", sweep), ("variants", variants)) if part}

    changed = [place for axis in sweep for place in _places(axis)]
    changed += [_place(key) for name in variants for key in _mapping(variants, name)]
    is_covered = any(is_within(path, place) for place in changed)
    if not is_covered or value_within(data.get("scenario"), (), path) is not UNSET:
        data["scenario"] = assign(data.get("scenario"), path if is_covered else written, value)
    if not is_covered:
        return "scenario", *written
    axis = next((axis for axis in sweep if _places(axis) == [path]), join_key(written))
    data["sweep"] = sweep | {axis: [value]}
    return "sweep", axis


def _set_axis(document: Document, written: str, steps: Any) -> KeyPath:
    sweep = _mapping(document.data, "sweep")
    axis = next((axis for axis in sweep if _places(axis) == _places(written)), written)
    if steps is None and axis not in sweep:
        document.warnings.append(f"--set sweep.{written} has no effect: it is not swept")
    sweep[axis] = steps
    document.data["sweep"] = {key: value for key, value in sweep.items() if value is not None}
    return "sweep", axis


def _set_in_variant(data: dict[str, Any], name: str, written: KeyPath, value: Any) -> KeyPath:
    variants, key = _mapping(data, "variants"), join_key(written)
    changes = _mapping(variants, name)
    if adds_options(written, value) and isinstance(changes.get(key), dict):
        value = changes[key] | value
    changes = _overrule_variant(changes, canonical(written), value) | {key: value}
    data["variants"] = variants | {name: changes}
    return "variants", name, key


def apply_override(document: Document, key: str, value: Any) -> None:
    data, path, origin = document.data, split_key(key), f"--set {key}"
    try:
        if path[0] == "sweep" and len(path) > 1:
            paths = [_set_axis(document, key.partition(".")[2], value)]
        elif path[:2] == ("search", "over") and len(path) > 2:
            path = (*path[:2], key.split(".", 2)[2])
            document.data, paths = assign(data, path, value), [path]
        elif path[0] == "variants" and len(path) > 2:
            paths = [_set_in_variant(data, path[1], path[2:], value)]
        elif path[0] in Settings.model_fields:
            document.data, paths = assign(data, path, value), [path]
        elif adds_options(path, value) and value:
            paths = [_set_in_scenario(data, (*path, name), item) for name, item in value.items()]
        else:
            paths = [_set_in_scenario(data, path, value)]
    except ValueError as error:
        document.problems.append(Problem(str(error), origin))
        return
    for path in paths:
        document.places = {
            known: place for known, place in document.places.items() if not is_within(known, path)
        }
        for length in range(2, len(path)):
            document.places.setdefault(path[:length], (origin, None))
        document.places[path] = origin, None
    if paths == [("scenario",)] and isinstance(value, dict):
        for name, item in value.items():
            apply_override(document, f"scenario.{name}", item)


def apply_overrides(document: Document, overrides: Iterable[tuple[str, Any]]) -> None:
    """In their order, except that a block is set before the options inside it."""
    ordered: list[tuple[str, Any]] = []
    for key, value in overrides:
        place = _place(key)
        for earlier, given in ordered:
            if adds_options(place, value) and adds_options(_place(earlier), given):
                continue
            if value_within(value, place, _place(earlier)) not in (UNSET, given):
                winner = "the last" if _place(earlier) == place else f"--set {earlier}"
                document.warnings.append(
                    f"--set {earlier} and --set {key} set one value, and {winner} wins"
                )
        inner = (
            index
            for index, (earlier, _) in enumerate(ordered)
            if is_block(place) and _place(earlier) != place and is_within(_place(earlier), place)
        )
        ordered.insert(next(inner, len(ordered)), (key, value))
    for key, value in ordered:
        apply_override(document, key, value)
