"""Excel's .xlsx, turned into the text that the readers of CSV take."""

import csv
import io
import warnings
import zipfile
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from tschlab import limits
from tschlab.errors import InputError, Problem


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def _cell_text(value: Any) -> str:
    if isinstance(value, float):
        # With four decimals or more, 1.234 cannot pass for over a thousand.
        text = f"{value:.9f}".rstrip("0").rstrip(".")
        return text + "0" * (len(text.partition(".")[2]) == 3)
    return "" if value is None else " ".join(str(value).split())


def _read_rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # which some programs state wrongly
    rows = sheet.iter_rows(max_col=limits.WORKBOOK_COLUMNS, values_only=True)
    for row in islice(rows, limits.WORKBOOK_ROWS):
        last = max((place for place, cell in enumerate(row) if cell is not None), default=-1)
        yield [_cell_text(cell) for cell in row[: last + 1]]


def _convert(data: bytes, file: str, is_header: Callable[[list[str]], bool]) -> tuple[str, str]:
    import openpyxl  # which is slow to import

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(each.file_size for each in archive.infolist()) > limits.WORKBOOK_BYTES:
            cause = f"unpacks to more than the limit of {limits.WORKBOOK_BYTES // 2**20} MiB"
            raise InputError(Problem(cause, file))
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    headed = [
        sheet
        for sheet in sheets
        if any(row and is_header(row) for row in islice(_read_rows(sheet), limits.TITLE_LINES))
    ]
    chosen, text = (headed or sheets)[0], io.StringIO()
    rows = list(_read_rows(chosen))
    width = max(map(len, rows), default=0)
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(
        row and row + [""] * (width - len(row)) for row in rows
    )
    others = ", ".join(sheet.title for sheet in headed[1:])
    return text.getvalue(), others and f"its sheet {chosen.title} is read, and not {others}"


def read_workbook(
    data: bytes, file: str, is_header: Callable[[list[str]], bool]
) -> tuple[str, str]:
    """The first visible sheet with such a header, a line for each row; and perhaps a warning."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which do not matter here
            return _convert(data, file, is_header)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its XML and ZIP readers raise
        cause = f"not a readable .xlsx workbook ({type(error).__name__}); save it again, or as CSV"
        raise InputError(Problem(cause, file)) from None
