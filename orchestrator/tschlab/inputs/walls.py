"""Walls, and sheets that list them."""

import re
from dataclasses import dataclass

from tschlab import limits
from tschlab.errors import InputError, Problem, shorten
from tschlab.inputs.decimal_marks import DecimalMarks
from tschlab.inputs.named_columns import Layout, at_line
from tschlab.inputs.quantities import METRES, parse_quantity, split_quantity

# In dB. docs/site.md has the sources.
MATERIALS = {
    "light": 3.4,
    "drywall": 3.4,
    "plasterboard": 3.4,
    "wood": 4.0,
    "inner": 5.0,
    "heavy": 6.9,
    "brick": 6.9,
    "concrete-with-windows": 7.0,
    "stone": 12.0,
    "concrete": 15.0,
}
MOST_LOSS_DB = 200
FURTHEST_METRES = 1e6
_ENDS = ("x1", "y1", "x2", "y2")
LAYOUT = Layout(
    {
        "x1": ("x1", "fromx", "startx", "xfrom", "xstart"),
        "y1": ("y1", "fromy", "starty", "yfrom", "ystart"),
        "x2": ("x2", "tox", "endx", "xto", "xend"),
        "y2": ("y2", "toy", "endy", "yto", "yend"),
        "material": ("material",),
        "loss": ("loss", "lossdb", "attenuation"),
        "floor": ("floor", "storey", "level"),
    },
    _ENDS,
)


@dataclass(frozen=True, slots=True)
class Wall:
    ends: tuple[float, ...]  # x and y of each, in metres
    makeup: str | float  # a material, or a loss in dB
    floor: int | None = None  # None for all


def parse_makeup(value: object) -> str | float:
    """A material in one spelling, or a loss."""
    text = str(value).strip()
    if not re.match(r"[+-]?[\d.,]+ ?(dB)?$", text, re.I):
        return re.sub(r"[\s_]+", "-", text.lower())
    if not 0 <= (loss := parse_quantity(text.replace(",", "."), "dB")) <= MOST_LOSS_DB:
        raise ValueError(f"a wall's loss must be from 0 to {MOST_LOSS_DB} dB, not {text}")
    return float(loss)


def parse_floor(cell: str) -> int:
    if not re.fullmatch(r"-?\d{1,3}([.,]0+)?", cell.strip()):
        raise ValueError(f"expected the number of a floor, from 0, not {shorten(cell)}")
    return int(float(cell.replace(",", ".")))


def refuse_many(count: int, file: str) -> None:
    if count > limits.WALLS:
        raise InputError(Problem(f"more than the limit of {limits.WALLS:,} walls", file))


def parse_wall_sheet(text: str, file: str) -> list[Wall]:
    table = LAYOUT.read(text, file)
    rows = []
    for line, cells in table.rows:
        rows.append((line, {name: cells[place] for name, place in table.places.items()}))
        refuse_many(len(rows), file)
    marks = DecimalMarks((row[end] for _, row in rows for end in _ENDS), table.delimiter)

    def read_metres(name: str, cell: str) -> float:
        if (unit := table.units[name] or "m") not in METRES:
            raise ValueError(f"the unit {unit} of {name} is unknown; use m, cm, mm, ft, in or yd")
        if not cell:
            raise ValueError(f"this wall has no {name}")
        plain = marks.plain(cell)
        metres = parse_quantity(plain if split_quantity(plain)[1] else f"{plain} {unit}", "m")
        if abs(metres) > FURTHEST_METRES:
            raise ValueError("lies more than 1,000 km from the origin")
        return metres

    walls = []
    for line, row in rows:
        with at_line(file, line):
            ends = tuple(read_metres(name, row[name]) for name in _ENDS)
            if not (makeup := row.get("loss") or row.get("material")):
                raise ValueError("this wall has no material and no loss")
            floor = parse_floor(row["floor"]) if row.get("floor") else None
            walls.append(Wall(ends, parse_makeup(makeup), floor))
    if not walls:
        raise InputError(Problem("holds no walls", file))
    return walls
