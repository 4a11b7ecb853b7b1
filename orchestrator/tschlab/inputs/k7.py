"""K7 connectivity traces: a JSON header line, then CSV."""

import json
import re
from collections.abc import Iterator
from datetime import datetime, timezone
from functools import lru_cache
from operator import itemgetter
from typing import TYPE_CHECKING

from tschlab import limits
from tschlab.errors import InputError, Problem, shorten
from tschlab.inputs.delimited import parse_cell, parse_chance, read_rows
from tschlab.inputs.loss_table import CHANNELS
from tschlab.inputs.node_ids import looks_measured, parse_node

if TYPE_CHECKING:
    from tschlab.inputs.link_trace import LinkTrace

_COLUMNS = ("datetime", "src", "dst", "channel", "pdr")
ABSENT = ("", "null", "none", "nan", "n/a")
_MOST_PROBLEMS = 20
_DATE = re.compile(
    r"(\d{4})[-/](\d\d?)[-/](\d\d?)[T _](\d\d?)[:.](\d\d)(?:[:.](\d\d)([.,]\d+)?)?"
    r" ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?",
    re.I,
)


def parse_date(text: str) -> float:
    """Seconds since 1970. A date without a zone is taken as UTC."""
    match = _DATE.fullmatch(text.strip())
    if not match:
        raise ValueError(f"expected a date such as 2018-01-11T16:32:22, not {shorten(text)}")
    year, month, day, hour, minute, second = (int(part or 0) for part in match.groups()[:6])
    moment = datetime(year, month, day, hour, minute, second, tzinfo=timezone.utc)
    zone = 3600 * int(match[9] or 0) + 60 * int(match[10] or 0)
    return moment.timestamp() + parse_cell(match[7] or "0") + (zone if match[8] == "-" else -zone)


def parse_endpoint(cell: str) -> str | None:
    if cell.strip().lower() in ABSENT:
        return None
    if looks_measured(cell) or not any(map(str.isalnum, cell)):
        raise ValueError(f"expected a node id such as 7 or Pump 3, not {shorten(cell)}")
    return parse_node(cell)


def parse_channels(cell: str) -> int:
    """One channel, a range or a list, as bits from channel 11."""
    text = cell.strip()
    inner = text[1:-1].strip() if re.fullmatch(r"\[.*\]", text) else None
    words = [text] if inner is None else re.split(r"\s*[,;]\s*|(?<=\d)\s+(?=\d)", inner)
    if len(words) == 1 and (words[0].lower() in ABSENT or re.fullmatch(r"-1([.,]0+)?", words[0])):
        return (1 << len(CHANNELS)) - 1
    bits = 0
    for word in words:
        ends = [parse_cell(end) for end in re.split(r"(?<=\d)\s*-\s*", word, maxsplit=1)]
        if not all(end in CHANNELS for end in ends) or ends[0] > ends[-1]:
            raise ValueError(f"channel {text} is not from 11 to 26, empty or -1")
        for channel in range(int(ends[0]), int(ends[-1]) + 1):
            bits |= 1 << CHANNELS.index(channel)
    return bits


def _parse_count(cell: str) -> float:
    """0 where no frames were counted."""
    try:
        return min(max(parse_cell(cell), 0), 1e15)
    except ValueError:
        return 0


def _read_header(lines: list[str], file: str) -> tuple[list[float], int]:
    """The header's start and stop dates, where given, and how many lines it takes."""
    index = next((i for i, line in enumerate(lines) if line.strip(" ,;\t")), 0)
    text = lines[index].strip(" ,;\t")
    if text.startswith('"{'):  # a spreadsheet has quoted it
        text = text[1:-1].replace('""', '"')
    if not text.startswith("{"):
        return [], 0
    try:
        header = json.loads(text)
        dates = (str(header.get(name)) for name in ("start_date", "stop_date"))
        return [parse_date(date) for date in dates if date.lower() not in ABSENT], index + 1
    except (ValueError, RecursionError) as error:
        raise InputError(Problem(f"bad JSON header: {error}", file, index + 1)) from None


def _read_columns(rows: Iterator[tuple[int, list[str]]], file: str) -> list[str]:
    for line, cells in rows:
        names = [cell.strip().lower() for cell in cells]
        if "channel" not in names:  # as older files call it
            names = ["channel" if name == "channels" else name for name in names]
        if missing := [name for name in _COLUMNS if names.count(name) != 1]:
            if sum(map(bool, names)) == 1:  # a title
                continue
            raise InputError(Problem(f"needs exactly one column {', '.join(missing)}", file, line))
        return names
    raise InputError(Problem(f"not a K7 trace: no columns {', '.join(_COLUMNS)}", file))


def _check_width(cells: list[str], names: list[str], needed: int) -> None:
    """A row may lack cells that are not used, unless it was cut off within a number."""
    is_short = len(cells) < needed or (len(cells) < len(names) and cells[-1].endswith("."))
    if is_short or any(cells[len(names) :]):
        raise ValueError(f"{len(cells)} cells where the header has {len(names)}")


def parse_k7(text: str, file: str) -> "LinkTrace":
    from tschlab.inputs.link_trace import LinkTrace, Rows  # numpy is slow to import

    lines = text.split("\n")
    dates, header_lines = _read_header(lines, file)
    del lines[:header_lines]
    table = read_rows(lines, file, header_lines + 1)
    names = _read_columns(table, file)
    places = [names.index(name) for name in _COLUMNS]
    pick = itemgetter(*places)
    count_at = names.index("tx_count") if "tx_count" in names else len(names)
    # Few distinct cells make up a trace, so each is parsed once.
    cache = lru_cache(2**14)
    read_date, read_node = cache(parse_date), cache(parse_endpoint)
    read_channels, read_pdr = cache(parse_channels), cache(parse_chance)
    read_count = cache(_parse_count)

    rows = Rows()
    problems: list[Problem] = []
    for line, cells in table:
        try:
            if len(cells) != len(names):
                _check_width(cells, names, max(places) + 1)
            date, source, destination, channels, pdr = pick(cells)
            time, chance = read_date(date), read_pdr(pdr)
            sender, receiver = read_node(source), read_node(destination)
            if sender is None or receiver is None:
                rows.unplaced += 1
                continue
            count = read_count(cells[count_at]) if count_at < len(cells) else 0
            rows.add((sender, receiver), read_channels(channels), time, chance, count)
        except ValueError as error:
            problems.append(Problem(f"broken row: {error}", file, line))
            if len(problems) == _MOST_PROBLEMS:
                break
    if problems:
        raise InputError(*problems)
    if not rows.links:
        raise InputError(Problem("no row gives both src and dst, so there is no link", file))

    del lines
    trace = LinkTrace(rows, dates)
    if len(trace.nodes) > limits.TRACE_NODES:
        raise InputError(Problem(f"more than the limit of {limits.TRACE_NODES} nodes", file))
    if trace.stop - trace.start > limits.TRACE_DAYS * 86400:
        raise InputError(Problem(f"spans over {limits.TRACE_DAYS} days; check its dates", file))
    return trace
