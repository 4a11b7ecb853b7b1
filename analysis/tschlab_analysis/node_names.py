"""Nodes' names where room is short."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import takewhile
from typing import Any

_GAP = "\N{HORIZONTAL ELLIPSIS}"
_EUI64 = re.compile(r"[0-9a-f]{2}([-:]?[0-9a-f]{2}){7}", re.I)


def _cut(name: str, width: int) -> str:
    """An EUI-64 by its end, and any other name by both ends."""
    if _EUI64.fullmatch(name):
        return _GAP + name[-5:]
    if len(name) <= width:
        return name
    tail = (width - 1) // 2
    return name[: width - 1 - tail].rstrip() + _GAP + name[-tail:].lstrip()


def _count_shared(names: list[str]) -> int:
    """The letters at the start that all have, but for the last few of a word that goes on."""
    same = takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))
    return len(re.sub(r"[^\W_]{1,6}$", "", "".join(letters[0] for letters in same)))


def _telling_parts(names: list[str], width: int) -> list[str]:
    """Each without the words at both ends that all of them share."""
    start = _count_shared(names)
    end = _count_shared([name[start:][::-1] for name in names])
    return [
        _GAP * (start > 0) + _cut(name[start : len(name) - end], width - 2) + _GAP * (end > 0)
        for name in names
    ]


def _clashes(labels: dict[str, str]) -> list[list[str]]:
    owners = defaultdict(list)
    for name, label in labels.items():
        owners[label].append(name)
    return [names for names in owners.values() if len(names) > 1]


def short_names(nodes: Iterable[Any], width: int = 16) -> dict[Any, str]:
    """A label for each node, and no two alike. Only names that stay alike if cut are longer."""
    names = {node: str(node) for node in nodes}
    labels = {name: _cut(name, width) for name in names.values()}
    for alike in _clashes(labels):
        labels |= zip(alike, _telling_parts(alike, width), strict=True)
    while clashes := _clashes(labels):
        labels |= {name: name for alike in clashes for name in alike}
    return {node: labels[name] for node, name in names.items()}


def reading_order(node: Any) -> list[tuple[str, int]]:
    """A key that puts Pump 2 before Pump 10."""
    parts = re.findall(r"(\D*)(\d*)", str(node))
    return [(words.casefold(), int(digits or -1)) for words, digits in parts]
