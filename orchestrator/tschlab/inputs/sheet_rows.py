"""Tells the header and the data of a sheet of positions from its titles and comments."""

import re
from dataclasses import dataclass, field
from itertools import islice

from tschlab import limits
from tschlab.errors import InputError, Problem
from tschlab.inputs.delimited import DELIMITERS, choose_delimiter, split_rows, stated_delimiter
from tschlab.inputs.position_headings import is_header

Row = tuple[int, list[str]]  # its line, and its cells


@dataclass
class SheetRows:
    delimiter: str
    header: Row | None = None
    titles: list[Row] = field(default_factory=list)
    comments: list[Row] = field(default_factory=list)
    data: list[Row] = field(default_factory=list)


def _uncommented(cells: list[str]) -> list[str]:
    """numpy writes a header behind a #."""
    return [cells[0].lstrip("# "), *cells[1:]]


def _find_header(lines: list[str], file: str) -> tuple[str, Row | None]:
    """The delimiter is the one that shows a header, since names and titles may hold the others."""
    commented = None
    for index, line in enumerate(lines[: limits.TITLE_LINES + 1]):
        for delimiter in stated_delimiter(lines) or DELIMITERS:
            # A heading may run over several lines.
            rest = [line] if line.count('"') % 2 == 0 else lines[index : index + 20]
            for number, cells in islice(split_rows(rest, delimiter, file, index + 1), 1):
                row = number, _uncommented([cell.strip() for cell in cells or [""]])
                if not is_header(row[1]):
                    continue
                if not line.lstrip().startswith("#"):
                    return delimiter, row
                if not any(re.match(r"\s*[^#\s]", above) for above in lines[:index]):
                    commented = delimiter, row
    return commented or (choose_delimiter(lines), None)


def sort_rows(text: str, file: str) -> SheetRows:
    # An open quote in a comment would swallow the rows below it.
    lines = [
        (line.replace('"', "") if re.match(r"\s*#", line) and line.count('"') % 2 else line) + "\n"
        for line in text.split("\n")
    ]
    sheet = SheetRows(*_find_header(lines, file))
    start = 1
    # The empty line at the end is a row of its own, unless a quote is still open.
    for line, written in split_rows([*lines, "\n"], sheet.delimiter, file):
        if line > len(lines) and written:
            raise InputError(Problem("a quote opens here and never closes", file, start))
        row = line, [cell.strip() for cell in written]
        is_comment = bool(written) and lines[start - 1].lstrip(" ").startswith("#")
        start = line + 1
        if not any(row[1]) or (sheet.header and line == sheet.header[0]):
            continue
        if is_comment:
            sheet.comments.append(row)
        elif line < sheet.header[0] if sheet.header else not sheet.data and _is_title(row[1]):
            sheet.titles.append(row)
        elif not sheet.header or row[1] != sheet.header[1]:  # as at the top of each page
            sheet.data.append(row)
        if len(sheet.data) > limits.NODES + 1:  # one may hold the units
            raise InputError(Problem(f"more than the limit of {limits.NODES:,} nodes", file))
    return sheet


def _is_title(cells: list[str]) -> bool:
    """Where no header says so."""
    filled = [cell for cell in cells if cell]
    return len(filled) == 1 and not re.search(r"\d\s+-?\d", filled[0])
