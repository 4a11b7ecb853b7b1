"""What the columns of a sheet of positions mean."""

import re
from dataclasses import dataclass, field

from tschlab.errors import shorten
from tschlab.inputs.quantities import METRES

# Of the columns that could name the nodes, one of an earlier group wins.
_ID_HEADINGS = (("node", "nodeid"), ("id",), ("name", "mac", "eui64"))
_PLACE = r"(?:pos(?:ition)?|coord(?:inate)?|loc(?:ation)?)"
_AXIS = re.compile(rf"(?:{_PLACE}[ _.-]?)?([xyz])(?:[ _.-]?{_PLACE})?(.*)")
_DEGREES = {
    "x": re.compile(r"(gps[ _-]?)?(lon|lng|long|longitude)\b.*"),
    "y": re.compile(r"(gps[ _-]?)?(lat|latitude)\b.*"),
}
_UNIT = re.compile(r"[ _,/]*(?:in )?[(\[]? ?(?:in )?(.*?)\.? ?[)\]]?")


@dataclass
class Columns:
    width: int
    axes: dict[str, int]  # the places of x, y and perhaps z
    node: int | None = None
    units: dict[str, str] = field(default_factory=dict)  # by axis, where one is stated
    unit: int | None = None  # the place of a column that may give each row's unit
    headings: list[str] = field(default_factory=list)  # as written; none without a header
    in_degrees: bool = False  # whether x is the longitude, and y the latitude


def _plain(cell: str) -> str:
    return " ".join(cell.lower().split())


def read_unit(cell: str) -> str | None:
    """The unit of length in a cell such as `m`, `[ft]` or `in feet`."""
    match = _UNIT.fullmatch(_plain(cell))
    return match[1] if match and match[1] in METRES else None


def _read_axis(heading: str) -> tuple[str, str] | None:
    """The axis and what follows it, if that is nothing, a unit or something in brackets."""
    match = _AXIS.fullmatch(_plain(heading))
    if match and (not match[2] or read_unit(match[2]) or match[2].lstrip()[0] in "(["):
        return match[1], match[2]
    return None


def _has_x_and_y(cells: list[str]) -> bool:
    return {"x", "y"} <= {axis[0] for axis in map(_read_axis, cells) if axis}


def _degrees_as_axes(cells: list[str]) -> list[str]:
    return [
        next((axis for axis, words in _DEGREES.items() if words.fullmatch(_plain(cell))), cell)
        for cell in cells
    ]


def is_header(cells: list[str]) -> bool:
    return _has_x_and_y(cells) or _has_x_and_y(_degrees_as_axes(cells))


def _find_ids(cells: list[str]) -> int | None:
    words = [re.sub(r"[\s_-]", "", cell.lower()) for cell in cells]
    for group in _ID_HEADINGS:
        for place, word in enumerate(words):
            if word in group:
                if words.count(word) > 1:
                    raise ValueError(f"two columns are headed {cells[place]}")
                return place
    return None


def read_header(cells: list[str]) -> Columns:
    """Of a row that `is_header`."""
    width = max(place for place, cell in enumerate(cells) if cell) + 1
    columns = Columns(width, {}, _find_ids(cells), headings=cells)
    columns.in_degrees = not _has_x_and_y(cells)
    strange: dict[str, str] = {}
    for place, cell in enumerate(_degrees_as_axes(cells) if columns.in_degrees else cells):
        if _plain(cell) in ("unit", "units"):
            columns.unit = place
        if not (found := _read_axis(cell)):
            continue
        axis, rest = found
        unit = read_unit(rest)
        if rest and not unit:
            strange[axis] = cell
            continue
        if axis in columns.axes:
            raise ValueError(f"two columns are headed {axis}")
        columns.axes[axis] = place
        if unit:
            columns.units[axis] = unit
    for axis in "xy":
        if axis not in columns.axes:
            raise ValueError(
                f"the unit of {shorten(strange[axis])} is unknown; "
                "give x and y in m, cm, mm, km, ft, in or yd"
            )
    return columns


def take_units(columns: Columns, cells: list[str]) -> bool:
    """Whether the row states units, which the columns then get."""
    if all(re.fullmatch(r"[(\[]?[-\u2013]?[)\]]?", cell) for cell in cells):  # it states none
        return True
    given = {axis: cells[place] for axis, place in columns.axes.items() if place < len(cells)}
    units = {axis: unit for axis, cell in given.items() if (unit := read_unit(cell))}
    if not {"x", "y"} <= units.keys():
        return False
    for axis, unit in units.items():
        if METRES[columns.units.setdefault(axis, unit)] != METRES[unit]:
            raise ValueError(f"{axis} is in {unit} here, and in {columns.units[axis]} above")
    return True


def guess_columns(cells: list[str]) -> Columns:
    """From the first row of a sheet without a header, which may begin with empty columns."""
    filled = [place for place, cell in enumerate(cells) if cell]
    fits = len(filled) in (2, 3) and all(cells[filled[0] : filled[-1]])
    if not fits or not all(re.search(r"\d", cells[place]) for place in filled[-2:]):
        raise ValueError(
            "expected node, x and y, or a header with the columns x and y, "
            "with commas, semicolons or tabs between them"
        )
    node = filled[0] if len(filled) == 3 else None
    return Columns(filled[-1] + 1, dict(zip("xy", filled[-2:], strict=True)), node)
