"""CSV as spreadsheets save it."""

import csv
import re
from collections.abc import Iterator

from tschlab.errors import InputError, Problem
from tschlab.inputs.quantities import parse_quantity

DELIMITERS = "\t;|,"
_STATED = re.compile(r'"?sep=(.)"?[,;\t|]*\s*', re.I)


def stated_delimiter(lines: list[str]) -> str:
    """The one in a first line such as sep=; which Excel obeys. Empty without that line."""
    stated = _STATED.fullmatch(lines[0]) if lines else None
    return stated[1] if stated and stated[1] != '"' else ""


def choose_delimiter(lines: list[str]) -> str:
    if stated := stated_delimiter(lines):
        return stated
    # Decimal commas can outnumber the real delimiter, so a comma is the last resort.
    # What stands in brackets, as in [11;12], is one cell.
    sample = [re.sub(r"\[[^]]*\]", "_", line) for line in lines[:40] if line.strip()]
    for delimiter in DELIMITERS[:-1]:
        if 2 * sum(delimiter in line.strip() for line in sample) > len(sample):
            return delimiter
    return ","


def split_rows(
    lines: list[str], delimiter: str, file: str, first_line: int = 1
) -> Iterator[tuple[int, list[str]]]:
    """Each row with the number of its last line."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    is_stated = bool(stated_delimiter(lines))
    try:
        for row in reader:
            yield reader.line_num + first_line - 1, [] if is_stated else row
            is_stated = False
    except csv.Error as error:
        raise InputError(
            Problem(f"not CSV: {error}", file, reader.line_num + first_line - 1)
        ) from None


def read_rows(lines: list[str], file: str, first_line: int = 1) -> Iterator[tuple[int, list[str]]]:
    """Each row with its line number, without empty rows and comments."""
    for line, row in split_rows(lines, choose_delimiter(lines), file, first_line):
        if "".join(row).strip() and not row[0].startswith("#"):
            yield line, row


def parse_cell(cell: str) -> float:
    """A number that is never in the thousands, so that a comma in it can only be a decimal one."""
    return parse_quantity(cell.replace(",", "."))


def parse_chance(cell: str) -> float:
    chance = parse_cell(cell)
    if not 0 <= chance <= 1:
        raise ValueError(f"{cell.strip()} is not from 0 to 1; write 44% or 0.44")
    return chance
