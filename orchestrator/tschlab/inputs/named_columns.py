"""Tables whose columns are found by their headings."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice

from tschlab import limits
from tschlab.errors import InputError, Problem
from tschlab.inputs.delimited import DELIMITERS, split_rows, stated_delimiter

_HEADING = re.compile(r"(.*?)\s*(?:[(\[]\s*(.*?)\s*[)\]])?")


def split_heading(heading: str) -> tuple[str, str]:
    """Its words without case or gaps, and the unit in brackets after them."""
    found = _HEADING.fullmatch(" ".join(heading.lower().lstrip("# ").split()))
    assert found
    return re.sub(r"[ _.-]", "", found[1]), found[2] or ""


@contextmanager
def at_line(file: str, line: int) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise InputError(Problem(str(error), file, line)) from None


@dataclass(frozen=True)
class Table:
    places: dict[str, int]  # of the columns that it has
    units: dict[str, str]  # of those, empty where none is stated
    headings: list[str]
    delimiter: str
    rows: Iterator[tuple[int, list[str]]]  # with their lines, each as wide as the header


@dataclass(frozen=True)
class Layout:
    spellings: Mapping[str, tuple[str, ...]]  # by column, as split_heading() gives them
    required: tuple[str, ...]

    def find(self, cells: list[str]) -> dict[str, list[int]]:
        words = [split_heading(cell)[0] for cell in cells]
        found = {
            name: [place for place, word in enumerate(words) if word in spellings]
            for name, spellings in self.spellings.items()
        }
        return {name: places for name, places in found.items() if places}

    def is_header(self, cells: list[str]) -> bool:
        return set(self.required) <= self.find(cells).keys()

    def find_header(self, lines: list[str], file: str) -> tuple[int, str, list[str]] | None:
        """Its line, its delimiter and its cells."""
        for number, line in enumerate(islice(lines, limits.TITLE_LINES), 1):
            for delimiter in stated_delimiter(lines) or DELIMITERS:
                for _, cells in split_rows([line[:10_000]], delimiter, file, number):
                    if self.is_header(cells):
                        return number, delimiter, [cell.strip() for cell in cells]
        return None

    def read(self, text: str, file: str) -> Table:
        lines = text.split("\n")
        if not (header := self.find_header(lines, file)):
            cause = f"expected a header with the columns {', '.join(self.required)}"
            raise InputError(Problem(cause, file))
        start, delimiter, headings = header
        found = self.find(headings)
        if twice := [name for name, places in found.items() if len(places) > 1]:
            raise InputError(Problem(f"two columns give {twice[0]}; keep one", file, start))

        def read_rows() -> Iterator[tuple[int, list[str]]]:
            for line, written in split_rows(lines[start:], delimiter, file, start + 1):
                cells = [cell.strip() for cell in written]
                if any(cells[len(headings) :]):
                    cause = f"{len(cells)} cells where the header has {len(headings)}"
                    raise InputError(Problem(cause, file, line))
                if any(cells) and not cells[0].startswith("#") and cells != headings:
                    yield line, cells + [""] * (len(headings) - len(cells))

        places = {name: places[0] for name, places in found.items()}
        units = {name: split_heading(headings[place])[1] for name, place in places.items()}
        return Table(places, units, headings, delimiter, read_rows())
