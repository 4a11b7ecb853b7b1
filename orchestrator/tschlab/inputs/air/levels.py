"""Levels by time and channel: the sweeps of spectrum tools, plain tables, and TinyOS's noise."""

import math
import re
from array import array
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from tschlab import limits
from tschlab.errors import InputError, Problem, shorten
from tschlab.inputs.air.recording import LEVELS, NOISE, SWEEP, TABLE, UNKNOWN_DBM, Recording, pack
from tschlab.inputs.delimited import DELIMITERS, parse_cell
from tschlab.inputs.k7 import parse_date
from tschlab.inputs.named_columns import Layout, at_line, split_heading
from tschlab.inputs.quantities import parse_quantity

_CENTERS_MHZ = range(2405, 2481, 5)
_SWEEP_LINE = re.compile(r'"?\d{4}-\d\d-\d\d"?[,;\t] *"?\d\d:\d\d:\d\d[\d.]*"?[,;\t] *"?\d{6}')
_UBERTOOTH_LINE = re.compile(r"[\d.]+[,;\t ] *2[45]\d\d[,;\t ] *-?\d+\s*$")
_NOISE_LINE = re.compile(r"\s*-\d+(\.\d*)?\s*$")
_UBERTOOTH_OFFSET_DB = -54
_NOISE_SPREAD_DB = 6  # of a recorder's own noise, above its quietest tenth
_LOUDEST_OWN_NOISE_DBM = -90  # of a mote
_TIME = ("time", "times", "t", "seconds", "timestamp", "datetime")
_LONG = Layout(
    {"time": _TIME, "channel": ("channel",), "dbm": ("dbm", "rssi", "level", "power")},
    ("time", "channel", "dbm"),
)
_CHANNELS = {str(c): (f"{c}", f"ch{c}", f"channel{c}") for c in range(11, 27)}

Sample = tuple[float, list[float]]  # its seconds, and each channel's dBm or NaN


@lru_cache(4096)
def _share_bins(low_mhz: float, bin_mhz: float, count: int) -> list[tuple[int, int, float]]:
    """Each bin that overlaps a channel's 2 MHz, with that channel and the overlap in MHz."""
    shares = []
    for channel, center in enumerate(_CENTERS_MHZ):
        first = max(math.floor((center - 1 - low_mhz) / bin_mhz), 0)
        for place in range(first, min(math.ceil((center + 1 - low_mhz) / bin_mhz), count)):
            start = low_mhz + place * bin_mhz
            shares.append(
                (place, channel, min(start + bin_mhz, center + 1) - max(start, center - 1))
            )
    return shares


def _read_span(line: str) -> tuple[float, float, float, list[str]]:
    """A line's seconds, lowest MHz, width of a bin, and its bins."""
    cells = [cell.strip(' "') for cell in re.split(r"[,;\t]", line.rstrip(" ,;\t"))]
    if not _SWEEP_LINE.match(line):
        seconds, mhz, raw = line.replace(",", " ").replace(";", " ").split()
        return float(seconds), float(mhz) - 0.5, 1, [str(int(raw) + _UBERTOOTH_OFFSET_DB)]
    low, high, step = (float(cell) / 1e6 for cell in cells[2:5])
    if (
        not (1e-6 <= step <= 1000 and 0 <= low < high < 1e6)
        or len(cells) - 6 < (high - low) / step - 1
    ):
        raise ValueError
    return parse_date(f"{cells[0]} {cells[1]}"), low, step, cells[6:]


def _read_sweeps(lines: list[str], file: str, warnings: list[str]) -> Iterator[Sample]:
    """A sweep ends where a frequency comes again."""
    seen: set[float] = set()
    start, sums, widths = 0.0, [0.0] * 16, [0.0] * 16

    def finish() -> Sample:
        # The mean density of the bins, over a channel's 2 MHz.
        return start, [
            10 * math.log10(max(2 * total / width, 1e-30)) if width > 1e-6 else math.nan
            for total, width in zip(sums, widths, strict=True)
        ]

    for number, line in enumerate(lines, 1):
        if not (seen or _SWEEP_LINE.match(line) or _UBERTOOTH_LINE.match(line)):
            continue  # the tool's own words
        if not line.strip() or line.startswith("#"):
            continue
        try:
            seconds, low_mhz, bin_mhz, bins = _read_span(line)
            shares = _share_bins(low_mhz, bin_mhz, len(bins))
            powers = [10 ** (float(bins[place]) / 10) for place, _, _ in shares]
        except (ValueError, OverflowError):
            if any(map(str.strip, lines[number : number + 10])):
                raise InputError(
                    Problem(f"not a sweep's line: {shorten(line)}", file, number)
                ) from None
            warnings.append("its last line is cut off, and is left out")
            break
        if low_mhz in seen:
            yield finish()
            seen, sums, widths = set(), [0.0] * 16, [0.0] * 16
        start = start if seen else seconds
        seen.add(low_mhz)
        for (_, channel, overlap_mhz), power in zip(shares, powers, strict=True):
            if math.isfinite(power):
                sums[channel] += power / bin_mhz * overlap_mhz
                widths[channel] += overlap_mhz
    yield finish()


@lru_cache(4096)
def _parse_level(cell: str) -> float:
    dbm = parse_cell(cell.lower().removesuffix("dbm")) if cell else math.nan
    if dbm < -150 or dbm > 30:
        raise ValueError(f"expected a level from -150 to 30 dBm, not {shorten(cell)}")
    return dbm


def _parse_time(cell: str, unit: str) -> float:
    if ":" in cell:
        return parse_date(cell)
    return parse_quantity(cell.replace(",", ".") + (f" {unit}" if cell[-1:].isdigit() else ""), "s")


def _read_long_table(text: str, file: str) -> Iterator[Sample]:
    """A row for each time and channel. A level holds until its channel's next."""
    table = _LONG.read(text, file)
    changes: dict[float, dict[int, float]] = {}
    for line, cells in table.rows:
        time, channel, level = (cells[table.places[name]] for name in _LONG.required)
        with at_line(file, line):
            if (number := parse_cell(channel)) not in range(11, 27):
                raise ValueError(f"channel {shorten(channel)} is not from 11 to 26")
            seconds = _parse_time(time, table.units["time"] or "s")
            changes.setdefault(seconds, {})[int(number) - 11] = _parse_level(level)
    levels = [math.nan] * 16
    for seconds in sorted(changes):
        levels = [changes[seconds].get(channel, old) for channel, old in enumerate(levels)]
        yield seconds, levels


def _read_wide_table(text: str, file: str, channel: str, warnings: list[str]) -> Iterator[Sample]:
    """A column for each channel, of which one is known. Without times, a sample's is NaN."""
    table = Layout({"time": _TIME, **_CHANNELS}, (channel,)).read(text, file)
    at = table.places
    others = [each for place, each in enumerate(table.headings) if place not in at.values()]
    if unused := ", ".join(map(shorten, filter(None, others))):
        warnings.append(f"columns that name no channel from 11 to 26 are left out: {unused}")
    for line, cells in table.rows:
        with at_line(file, line):
            levels = [_parse_level(cells[at[c]] if c in at else "") for c in _CHANNELS]
            unit = table.units.get("time") or "s"
            seconds = _parse_time(cells[at["time"]], unit) if "time" in at else math.nan
        yield seconds, levels


def _read_noise(lines: list[str], file: str) -> Iterator[Sample]:
    for number, line in enumerate(lines, 1):
        if line.strip() and not line.lstrip().startswith("#"):
            try:
                yield math.nan, [_parse_level(line.strip()), *[math.nan] * 15]
            except ValueError as error:
                raise InputError(Problem(str(error), file, number)) from None


def _space_evenly(seconds: NDArray[np.float64], warnings: list[str]) -> NDArray[np.float64]:
    """The gap after each sweep. Sweeps that share a whole second share its time too."""
    gaps = np.diff(seconds)
    usual = np.median(gaps[gaps > 0]) if (gaps > 0).any() else 1
    if jumps := int((is_jump := (gaps < 0) | (gaps > max(60, 20 * usual))).sum()):
        warnings.append(f"its clock jumps or pauses {jumps:,} times; both sides are joined")
    gaps = np.append(np.where(is_jump, usual, gaps), usual)
    groups = np.cumsum(np.append(0, gaps[:-1] > 0))
    return np.asarray((np.bincount(groups, gaps) / np.bincount(groups))[groups])


def _pack_levels(
    format: str, samples: Iterator[Sample], file: str, warnings: list[str]
) -> Recording:
    times, levels = array("d"), array("f")
    for seconds, own in islice(samples, limits.LEVEL_SAMPLES + 1):
        times.append(seconds)
        levels.extend(own)
    if len(times) > limits.LEVEL_SAMPLES:
        raise InputError(Problem(f"more than the limit of {limits.LEVEL_SAMPLES:,} samples", file))
    dbm, moments = np.array(levels).reshape(-1, 16), np.array(times)
    if len(times) < 2 or np.isnan(dbm).all():
        raise InputError(Problem("holds fewer than two samples from 2,404 to 2,481 MHz", file))
    if np.isnan(moments).all():
        gaps: NDArray[np.float64] = np.ones(len(times))
    elif format == SWEEP:
        gaps = np.maximum(1e6 * _space_evenly(moments, warnings), 2)
    elif (np.diff(moments) >= 1e-5).all():
        gaps = 1e6 * np.append(np.diff(moments), np.median(np.diff(moments)))
    else:
        raise InputError(Problem("its times must rise, by 10 us or more", file))
    ends = np.cumsum(gaps).round().clip(max=2**62)
    records = np.zeros(len(times), LEVELS)
    records["start"][1:] = ends[:-1]
    records["dbm"] = np.where(
        np.isnan(dbm), UNKNOWN_DBM, np.nan_to_num(dbm).round().clip(-127, 127)
    )
    quietest = np.nanpercentile(dbm[:, ~np.isnan(dbm).all(axis=0)], 10, axis=0).min()
    floor = int(np.clip(round(quietest) + _NOISE_SPREAD_DB, -127, 127))
    if format != SWEEP:  # whose levels are calibrated, and steadier
        floor = max(min(floor - _NOISE_SPREAD_DB // 2, _LOUDEST_OWN_NOISE_DBM), -127)
    recording = pack(format, records, int(ends[-1]), file, floor)
    recording.warnings += warnings
    return recording


def parse_levels(text: str, file: str) -> Recording:
    lines, warnings = text.split("\n"), list[str]()
    for line in filter(str.strip, islice(lines, limits.TITLE_LINES)):
        if _SWEEP_LINE.match(line) or _UBERTOOTH_LINE.match(line):
            return _pack_levels(SWEEP, _read_sweeps(lines, file, warnings), file, warnings)
        if _NOISE_LINE.match(line):
            return _pack_levels(NOISE, _read_noise(lines, file), file, warnings)
        cells = [cell.strip(' "') for cell in re.split(f"[{DELIMITERS}]", line[:10_000])]
        if _LONG.is_header(cells):
            return _pack_levels(TABLE, _read_long_table(text, file), file, warnings)
        words = {split_heading(cell)[0] for cell in cells}
        if named := [c for c, spellings in _CHANNELS.items() if words & set(spellings)]:
            return _pack_levels(
                TABLE, _read_wide_table(text, file, named[0], warnings), file, warnings
            )
    cause = (
        "expected a Wi-Fi capture, a sweep of hackrf_sweep, rtl_power or ubertooth-specan, a table "
        "of dBm with the columns time and 11 to 26, or one level in dBm on each line"
    )
    raise InputError(Problem(cause, file))
