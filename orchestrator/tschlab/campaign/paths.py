"""Dotted keys into a scenario."""

import re
from collections.abc import Iterator
from typing import Any

from tschlab.campaign.blocks import Block
from tschlab.campaign.catalog import BLOCKS, LISTED_BLOCKS, default_kind, kinds
from tschlab.inputs.document import KeyPath
from tschlab_analysis.scenarios import as_list

UNSET: Any = object()
# A part of a key may stand in quotes, as a node's name must if it holds a dot, comma or =.
_QUOTED = "|".join(f"{mark}(?:[^{mark}]|{mark}{mark})*{mark}" for mark in "\"'")


def split_at(text: str, mark: str) -> list[str]:
    """The pieces between marks that are not within a quoted part of a key."""
    pieces, start = [], 0
    for found in re.finditer(rf"(?<=\.)\s*(?:{_QUOTED})|({re.escape(mark)})", text):
        if found[1]:
            pieces.append(text[start : found.start()])
            start = found.end()
    return [*pieces, text[start:]]


def split_axis(axis: str) -> list[str]:
    """The keys that move together."""
    return split_at(axis, ",")


def _unquote(part: str) -> str:
    return part[1:-1].replace(2 * part[0], part[0]) if re.fullmatch(_QUOTED, part) else part


def join_key(path: KeyPath) -> str:
    return ".".join(
        '"' + part.replace('"', '""') + '"' if re.search(r"[.,=]|^[\"']", part) else part
        for part in path
    )


def split_key(key: str) -> KeyPath:
    path = tuple(_unquote(part.strip()) for part in split_at(key, "."))
    return path[1:] if path[0] == "scenario" and len(path) > 1 else path


def is_block(path: KeyPath) -> bool:
    return (
        bool(path)
        and path[0] in BLOCKS
        and (len(path) == 1 or (len(path) == 2 and path[1].isdigit()))
    )


def as_mapping(block: Any) -> Any:
    return {"kind": block} if isinstance(block, str) else block


def is_listed(path: KeyPath) -> bool:
    """Whether it names a block of which a scenario may have a list."""
    return len(path) == 1 and path[0] in LISTED_BLOCKS


def canonical(path: KeyPath) -> KeyPath:
    """One spelling for each place: a lone interferer or flow may be written without its index."""
    if not is_listed(path[:1]) or len(path) == 1:
        return path
    if path[1].isdecimal():
        return path[0], path[1].lstrip("0") or "0", *path[2:]
    return path[0], "0", *path[1:]


def is_within(path: KeyPath, outer: KeyPath) -> bool:
    return path[: len(outer)] == outer


def adds_options(path: KeyPath, value: Any) -> bool:
    """Whether it is a block without a kind, which adds to the block that is there."""
    return is_block(path) and isinstance(value, dict) and "kind" not in value


def value_within(value: Any, at: KeyPath, target: KeyPath) -> Any:
    """What a value that is written at one canonical path gives for another within it, or UNSET."""
    if not is_within(target, at):
        return UNSET
    for depth in range(len(at), len(target)):
        here, key = target[:depth], target[depth]
        if is_listed(here):
            value = as_list(value)
        elif is_block(here):
            value = {"kind": None} if value is None else as_mapping(value)
        if isinstance(value, dict) and key in value:
            value = value[key]
        elif isinstance(value, list) and key.isdecimal() and int(key) < len(value):
            value = value[int(key)]
        else:
            return UNSET
    return value


def options_in(value: Any, at: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    """Each option that a scenario, a block or a plain value sets, by its path from the value."""
    if is_listed(at) and isinstance(value, list):
        value = {str(index): item for index, item in enumerate(value)}
    if is_block(at) and isinstance(value, str):
        yield (), value
    elif isinstance(value, dict) and (not at or is_block(at)):
        for key, item in value.items():
            yield from (((key, *rest), leaf) for rest, leaf in options_in(item, (*at, key)))
    elif value is not None:
        yield (), value


def assign(tree: Any, path: KeyPath, value: Any, done: KeyPath = ()) -> Any:
    """A copy of `tree` with `value` at `path`. Raises ValueError if the path leads nowhere.

    A block without a kind adds to the block that is there; any other value replaces.
    """
    if is_block(done):
        tree = as_mapping(tree)
    if not path:
        if adds_options(done, value) and isinstance(tree, list) and len(tree) == 1:
            return [assign(tree[0], (), value, (*done, "0"))]
        return tree | value if adds_options(done, value) and isinstance(tree, dict) else value
    key, here = path[0], ".".join(done)
    if is_listed(done) and key.isdigit() and not isinstance(tree, list):
        tree = [tree]
    if isinstance(tree, list):
        if is_listed(done) and len(tree) == 1 and not key.isdigit():
            return [assign(tree[0], path, value, (*done, "0"))]
        if not key.isdecimal() or int(key) >= len(tree):
            raise ValueError(f"{here} is a list of {len(tree)}; pick an item, from {here}.0")
        return [
            assign(item, path[1:], value, (*done, key)) if i == int(key) else item
            for i, item in enumerate(tree)
        ]
    if not isinstance(tree, dict | None):
        raise ValueError(f"{here} is a single value and has no {key}")
    mapping = tree or {}
    return mapping | {key: assign(mapping.get(key), path[1:], value, (*done, key))}


def look_up(resolved: dict[str, Any], path: KeyPath) -> Any:
    """The value at a path that `assign` took, in the resolved scenario."""
    value: Any = resolved
    for depth, key in enumerate(path):
        if isinstance(value, list) and not key.isdigit():
            value = value[0]
        if depth == 1 and key.isdigit() and is_listed(path[:1]) and isinstance(value, dict):
            continue  # a lone flow
        if isinstance(value, dict):
            value = value.get(key)
        elif isinstance(value, list):
            value = value[int(key)]
    return value


def unit_of(resolved: dict[str, Any], path: KeyPath) -> str:
    block = path[0] if path[0] in BLOCKS else "run"
    depth = 0 if block == "run" else 2 if is_block(path[:2]) else 1
    owner: Block | list[Block] = look_up(resolved, path[:depth])
    name = (owner[0] if isinstance(owner, list) else owner)["kind"] if default_kind(block) else ""
    option = kinds(block)[name].options.get(path[depth]) if len(path) > depth else None
    return option.unit if option else ""
