"""Where nodes stand, from a sheet that was saved as CSV, in metres or in degrees."""

import math
import re
from dataclasses import dataclass, field

from tschlab.errors import InputError, Problem, shorten
from tschlab.inputs.decimal_marks import DecimalMarks
from tschlab.inputs.geography import Origin, parse_degrees, project
from tschlab.inputs.named_columns import at_line
from tschlab.inputs.node_ids import looks_measured, parse_node
from tschlab.inputs.position_headings import (
    Columns,
    guess_columns,
    read_header,
    read_unit,
    take_units,
)
from tschlab.inputs.quantities import METRES, parse_quantity, split_quantity
from tschlab.inputs.sheet_rows import Row, SheetRows, sort_rows
from tschlab.inputs.walls import parse_floor

_FURTHEST_METRES = 1e6
_FURTHEST_PROJECTED_METRES = 1e5
_PLAIN_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_TOTAL = re.compile(r"((grand |sub)?totals?|sum|summe|gesamt|ergebnis):?", re.I)
_STATISTIC = re.compile(r"(average|mean|median|mittelwert|durchschnitt):?", re.I)
_UNIT_HEADING = re.compile(r"\b(units?|einheit|unité|unidad)\b", re.I)
_OTHER_UNITS = re.compile(
    r"(?<![^\W\d])(ft|feet|foot|fuß|inch(?:es)?|zoll|yards|yds?|(?<=[(\[])in(?=[)\]])|[cmk]m"
    r"|(?:centi|milli|kilo)met(?:re|er)s?)\b",
    re.I,
)


@dataclass
class Sheet:
    positions: dict[str, list[float]] = field(default_factory=dict)  # in metres
    others: dict[str, dict[str, str]] = field(default_factory=dict)  # cells by heading and node
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    lines: dict[str, int] = field(default_factory=dict)  # by node
    delimiter: str = ","
    heights: dict[str, float] = field(default_factory=dict)  # in metres, of the nodes that have one
    origin: Origin | None = None  # from which a sheet in degrees was projected


class _Reader:
    def __init__(self, rows: SheetRows, file: str, origin: Origin | None) -> None:
        self._file = file
        self._origin = origin
        self._rows = rows
        self._sheet = Sheet(delimiter=rows.delimiter)
        self._lines = self._sheet.lines
        self._bare: dict[str, int] = {}  # by axis, the first line on which nothing gives its unit
        self._units: set[str] = set()  # that single rows give
        line, cells = rows.header or rows.data[0]
        with at_line(self._file, line):
            self._columns: Columns = read_header(cells) if rows.header else guess_columns(cells)
        places = self._columns.axes.values()
        self._marks = DecimalMarks(
            (cells[place] for _, cells in rows.data for place in places if place < len(cells)),
            rows.delimiter,
        )

    def read(self) -> Sheet:
        for line, cells in self._rows.data:
            with at_line(self._file, line):
                if line == self._rows.data[-1][0] and self._is_total(line, cells):
                    break
                if self._lines or not take_units(self._columns, cells):
                    self._read_row(line, cells)
        self._check_units()
        if 0 < len(self._sheet.heights) < len(self._lines) and any(self._sheet.heights.values()):
            flat = next(node for node in self._lines if node not in self._sheet.heights)
            self._sheet.warnings.append(f"nodes without a z, such as {flat}, are at a height of 0")
        self._describe_columns()
        self._warn_of_misreadings()
        if skipped := list(filter(self._is_placed, self._rows.titles + self._rows.comments)):
            more = f", like {len(skipped) - 1} more" * (len(skipped) > 1)
            self._sheet.warnings.append(
                f"line {skipped[0][0]} reads like a node, but is left out as a title or "
                f"comment{more}; a name that starts with # needs quotes"
            )
        return self._sheet

    def _is_total(self, line: int, cells: list[str]) -> bool:
        """Whether the last row adds up the others, as a spreadsheet's table does by itself."""
        word = next(filter(_TOTAL.fullmatch, cells), None)
        if not word or not self._sheet.positions:
            return False
        cells = cells + [""] * self._columns.width
        sums = map(math.fsum, zip(*self._sheet.positions.values(), strict=True))
        if all(
            not cells[self._columns.axes[axis]]
            or math.isclose(self._read_length(line, axis, cells), total, rel_tol=1e-3)
            for axis, total in zip("xy", sums, strict=True)
        ):
            self._sheet.notes.append(f"line {line} holds totals, and is left out")
            return True
        self._sheet.warnings.append(f"line {line} says {word}, but is read as a node")
        return False

    def _is_placed(self, row: Row) -> bool:
        cells = [row[1][0].lstrip("# "), *row[1][1:], *[""] * self._columns.width]
        return all(re.match(r"[+-]?\.?\d", cells[self._columns.axes[axis]]) for axis in "xy")

    def _check_width(self, cells: list[str]) -> None:
        """Remarks may stand under empty headings, but a number there has been pushed along."""
        columns = self._columns
        for place in range(columns.width, len(cells)):
            if cells[place] and (
                place >= len(columns.headings) or re.fullmatch(r"[\d.,+-]+", cells[place])
            ):
                raise ValueError(
                    f"expected {columns.width} cells, not {len(cells)}; "
                    f"put quotes round a cell that holds {shorten(self._rows.delimiter)}"
                )

    def _read_id(self, cells: list[str]) -> str:
        if self._columns.node is None:
            return str(len(self._lines))
        cell = cells[self._columns.node]
        if not cell:
            raise ValueError("this row has no node id")
        if not self._rows.header and looks_measured(cell):
            raise ValueError(f"{cell} may be a node or an x; add a header, such as node,x,y")
        return parse_node(cell)

    def _read_row(self, line: int, cells: list[str]) -> None:
        self._check_width(cells)
        cells = cells + [""] * (self._columns.width - len(cells))
        for axis in "xy":
            if not cells[self._columns.axes[axis]]:
                raise ValueError(
                    f"the row of {shorten(next(filter(None, cells)))} has no {axis}; "
                    "fill it in, or start the line with # if it is no node"
                )
        node = self._read_id(cells)
        if self._lines.setdefault(node, line) != line:
            raise ValueError(f"node {shorten(node)} comes twice, first on line {self._lines[node]}")
        metres = {
            axis: self._read_length(line, axis, cells)
            for axis, place in self._columns.axes.items()
            if cells[place]
        }
        if "z" in metres:
            self._sheet.heights[node] = metres["z"]
        if self._columns.in_degrees:
            metres["x"], metres["y"] = self._project(metres["y"], metres["x"])
        if max(map(abs, metres.values())) > _FURTHEST_METRES:
            raise ValueError("lies more than 1,000 km from the origin")
        self._sheet.positions[node] = [metres["x"], metres["y"]]
        used = (self._columns.node, *self._columns.axes.values())
        for place, cell in enumerate(cells):
            if cell and place not in used and not (place == self._columns.unit and read_unit(cell)):
                self._sheet.others.setdefault(self._name_column(place), {})[node] = cell

    def _project(self, latitude: float, longitude: float) -> list[float]:
        origin = self._sheet.origin = self._sheet.origin or self._origin or (latitude, longitude)
        place = project(origin, latitude, longitude)
        if math.hypot(*place) > _FURTHEST_PROJECTED_METRES:
            raise ValueError(
                f"lies {math.hypot(*place) / 1000:,.0f} km from the origin at {origin[0]}, "
                f"{origin[1]}; are latitude and longitude swapped?"
            )
        return place

    def _name_column(self, place: int) -> str:
        heading = "".join(self._columns.headings[place : place + 1])
        return " ".join(heading.split()) or f"column {place + 1}"

    def _read_length(self, line: int, axis: str, cells: list[str]) -> float:
        try:
            return self._in_metres(line, axis, cells)
        except ValueError as error:
            raise ValueError(f"{axis}: {error}") from None

    def _in_metres(self, line: int, axis: str, cells: list[str]) -> float:
        columns = self._columns
        if columns.in_degrees and axis != "z":
            return parse_degrees(cells[columns.axes[axis]], is_latitude=axis == "y")
        cell = self._marks.plain(cells[columns.axes[axis]])
        is_plain = _PLAIN_NUMBER.fullmatch(cell)
        own = "" if is_plain else split_quantity(cell)[1]
        of_row = None if columns.unit is None else read_unit(cells[columns.unit])
        of_column = columns.units.get(axis)
        if of_row and of_column and METRES[of_row] != METRES[of_column]:
            raise ValueError(f"in {of_row} here, and in {of_column} above")
        if axis != "z" and not of_column:
            if own or of_row:
                self._units.add(own.lower() or str(of_row))
            else:
                self._bare.setdefault(axis, line)
        unit = of_row or of_column or "m"
        if is_plain and unit == "m":
            return float(cell)
        return parse_quantity(cell if own else f"{cell} {unit}", "m")

    def _check_units(self) -> None:
        """A number without a unit is in metres, which is in doubt if the sheet speaks of others."""
        if not self._bare:
            return
        axis, line = next(iter(self._bare.items()))
        advice = f"head the column {axis} (m), {axis} (ft) or the like"

        def find_unit(rows: list[Row]) -> str | None:
            found = _OTHER_UNITS.search(" ".join(cell for _, cells in rows for cell in cells))
            return found[1] if found else None

        in_cells = min((unit for unit in self._units if METRES.get(unit) != 1), default=None)
        in_columns = [
            (line, list(cells.values()))
            for heading, cells in self._sheet.others.items()
            if _UNIT_HEADING.search(heading)
        ]
        if unit := in_cells or find_unit(self._rows.titles + in_columns):
            cause = f"{axis} has no unit, and the sheet speaks of {unit}; {advice}"
            raise InputError(Problem(cause, self._file, line))
        beside = [unit for unit in self._columns.units.values() if METRES[unit] != 1]
        if unit := find_unit(self._rows.comments) or min(beside, default=None):
            self._sheet.warnings.append(
                f"{axis} is read in metres, though the sheet speaks of {unit}; {advice}"
            )

    def _warn_of_misreadings(self) -> None:
        warnings, last = self._sheet.warnings, next(reversed(self._lines), "")
        if _STATISTIC.fullmatch(last):
            warnings.append(f"line {self._lines[last]} says {last}, but is read as a node")
        if self._rows.delimiter != ",":
            return
        # Only some rows of a column of remarks have a number if a decimal comma put it there.
        remarks = self._sheet.others.get(
            self._name_column(max(self._columns.axes.values()) + 1), {}
        )
        numbers = [node for node, cell in remarks.items() if cell.isdigit()]
        if 0 < len(numbers) < len(self._lines) and len(numbers) <= max(len(self._lines) / 2, 1):
            warnings.append(
                f"line {self._lines[numbers[0]]} has a number after its position; if a decimal "
                "comma pushed it there, write a point"
            )

    def _describe_columns(self) -> None:
        columns, notes = self._columns, self._sheet.notes
        others = self._sheet.others
        in_order = [*map(self._name_column, range(len(columns.headings))), *others]
        self._sheet.others = {name: others[name] for name in in_order if name in others}
        if origin := self._sheet.origin:
            axes = "along the plan from" if any(origin[2:]) else "east and north of"
            notes.append(f"x and y are metres {axes} {origin[0]}, {origin[1]}")
        if not self._rows.header:
            first = "" if columns.node is None else "node, "
            notes.append(f"it has no header, so its columns are read as {first}x and y")
        elif columns.node is None:
            notes.append("no column is headed node, id or name, so rows are numbered from 0")


def parse_sheet(text: str, file: str, origin: Origin | None = None) -> Sheet:
    """Degrees are projected from the origin, which by default is the first node."""
    rows = sort_rows(text, file)
    sheet = _Reader(rows, file, origin).read() if rows.data else Sheet()
    if not sheet.positions:
        raise InputError(Problem("holds no positions; expected rows of node, x and y", file))
    return sheet


def lift_to_floors(sheet: Sheet, floor_height: float, file: str) -> None:
    """Where a column gives each node's floor, its z is the height above that floor."""
    for heading in [each for each in sheet.others if each.lower() in ("floor", "storey", "level")][
        :1
    ]:
        cells = sheet.others.pop(heading)
        if not sheet.heights:
            sheet.heights = dict.fromkeys(sheet.lines, min(1, floor_height / 2))
            sheet.notes.append("without a column z, nodes are 1 m above their floors")
        for node, line in sheet.lines.items():
            with at_line(file, line):
                floor, height = parse_floor(cells.get(node, "")), sheet.heights.get(node, 0)
                if not 0 <= height < floor_height:
                    raise ValueError(f"beside a column {heading}, z is the height above that floor")
                sheet.heights[node] = floor * floor_height + height


def parse_positions(text: str, file: str) -> dict[str, list[float]]:
    """Without a column of nodes, the rows are the nodes 0, 1 and so on."""
    return parse_sheet(text, file).positions
