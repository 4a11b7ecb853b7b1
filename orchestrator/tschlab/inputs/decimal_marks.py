"""Whether 1,234 in a sheet is about one or about a thousand, by the sheet's other numbers."""

import re
from collections.abc import Iterable

from tschlab.errors import shorten

_EITHER = re.compile(r"[+\u2212-]?[1-9]\d{0,2}([.,])\d{3}(?![\d.,eE])")
_GROUPED = re.compile(
    r"([+\u2212-]?[1-9]\d{0,2}([., '\u2019\u202f])\d{3}(?:\2\d{3})*)(?![\deE]|\2)(.*)", re.S
)
_DECIMALS = re.compile(r"\d*([.,])\d+(?![\d.,])")


class DecimalMarks:
    def __init__(self, cells: Iterable[str], delimiter: str) -> None:
        self._seen = {
            found[1]
            for cell in cells
            if not _EITHER.match(cell)
            and (found := _DECIMALS.search(cell))
            and cell.count(found[1]) == 1
        }
        # Spreadsheets put semicolons between cells where the comma is the decimal mark.
        self._usual = "," if delimiter == ";" else "."

    def plain(self, cell: str) -> str:
        """With a decimal point, and nothing between thousands."""
        if either := _EITHER.match(cell):
            if either[1] in (self._seen or self._usual):
                return cell.replace(",", ".")
            if not self._seen:
                raise ValueError(
                    f"in {shorten(cell)}, the {either[1]} could mark decimals or thousands; "
                    "write thousands without a mark, or add a fourth decimal"
                )
        if grouped := _GROUPED.match(cell):
            cell = grouped[1].replace(grouped[2], "") + grouped[3]
        return cell.replace(",", ".")
