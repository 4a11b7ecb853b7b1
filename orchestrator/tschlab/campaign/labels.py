"""How swept values show in tables."""

import json
from typing import Any

from tschlab.campaign.paths import as_mapping, is_block
from tschlab.inputs.document import KeyPath
from tschlab_analysis.scenarios import as_list

Cell = str | int | float
_LONGEST_VALUE = 24
FILE_OPTIONS = (
    "table",
    "file",
    "class",
    "positions",
    "walls",
    "image",
    "survey",
    "survey_positions",
)
_NODE_OPTIONS = ("gateway", "node", "src", "dst", "to")


def _plain_text(value: Any) -> str:
    """As JSON, but with text as it was written."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_plain_text(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_plain_text, value))}]"
    return value if isinstance(value, str) else json.dumps(value)


def _value_text(name: str, written: Any, resolved: Any) -> str:
    if name in FILE_OPTIONS and isinstance(written, str):
        return written.replace("\\", "/").rpartition("/")[2]
    if resolved is None:
        return "default"
    if name == "mac":
        resolved = {key: value for key, value in resolved.items() if value is not None}
    text = _plain_text(resolved)
    is_whole = len(text) <= _LONGEST_VALUE or name in _NODE_OPTIONS
    return text if is_whole else text[: _LONGEST_VALUE - 3] + "..."


def _block_text(name: str, written: Any, resolved: Any, rivals: list[Any]) -> str:
    """Its label, or else its kind and the given options in which a rival of that kind differs."""
    if isinstance(resolved, dict):
        rivals = [rival for rival in rivals if isinstance(rival, dict)]
        written = written[0] if isinstance(written, list) and written else written
    else:
        items = written if isinstance(written, list) and written else [written]
        lists = [
            rival for rival in rivals if isinstance(rival, list) and len(rival) == len(resolved)
        ]
        texts = [
            _block_text(name, items[i], block, [rival[i] for rival in lists])
            for i, block in enumerate(resolved)
        ]
        return " + ".join(texts) or "none"
    if resolved["label"]:
        return str(resolved["label"])
    alike = [
        rival
        for rival in rivals
        if rival.get("kind") == resolved.get("kind") and not rival["label"]
    ]
    given = {
        option: f"{option}={_value_text(option, value, resolved.get(option))}"
        for option, value in (as_mapping(written) or {}).items()
    }
    telling = [
        text
        for option, text in given.items()
        # A group has no kind to name it by, so all that it sets does.
        if name == "nodes" or any(rival.get(option) != resolved.get(option) for rival in alike)
    ]
    words = [*filter(None, [resolved.get("kind")]), *telling]
    # With no rival to be the base of, "default" would hide what the block sets.
    if not words and all(rival == resolved for rival in alike):
        words = list(given.values())
    return " ".join(words) or "default"


def _has_label(resolved: Any) -> bool:
    blocks = as_list(resolved)
    return bool(blocks) and all(isinstance(each, dict) and each.get("label") for each in blocks)


def label_column(path: KeyPath, written: list[Any], resolved: list[Any]) -> list[Cell]:
    """A cell for each step of one swept key. Numbers stay numbers, in the option's unit."""
    if all(isinstance(value, int | float) and not isinstance(value, bool) for value in resolved):
        return resolved
    pairs = list(zip(written, resolved, strict=True))
    if is_block(path):
        texts = [_block_text(path[0], given, value, resolved) for given, value in pairs]
    else:
        texts = [_value_text(path[-1], given, value) for given, value in pairs]

    # Values that were cut short may read alike, and must still not be pooled.
    meanings: dict[str, list[Any]] = {}
    for text, value in zip(texts, resolved, strict=True):
        if value not in meanings.setdefault(text, []) and not _has_label(value):
            meanings[text].append(value)
    return [
        f"{text} #{meanings[text].index(value) + 1}"
        if value in meanings[text] and len(meanings[text]) > 1
        else text
        for text, value in zip(texts, resolved, strict=True)
    ]


def label_lines(path: KeyPath, written: list[Any], lines: list[list[Any]]) -> list[list[Cell]]:
    """The cells of one swept key, for each line of points along its axis."""
    columns: list[list[Cell]] = []
    for index, resolved in enumerate(lines):
        is_as_before = index > 0 and resolved == lines[index - 1]
        columns.append(columns[-1] if is_as_before else label_column(path, written, resolved))
    # A default that equals another step for only some kinds is still worth a step of its own.
    repeats = {len(set(cells)) < len(cells) for cells in columns}
    if None in written and not is_block(path) and len(repeats) > 1:
        columns = [
            [
                "default" if given is None else cell
                for given, cell in zip(written, cells, strict=True)
            ]
            for cells in columns
        ]
    if any(isinstance(cell, str) for cells in columns for cell in cells):
        return [list(map(str, cells)) for cells in columns]
    return columns
