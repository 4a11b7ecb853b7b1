"""Links that were measured on a site: a K7 file, or a table of src, dst and rssi."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from tschlab import limits
from tschlab.errors import InputError, Problem, shorten
from tschlab.inputs.delimited import parse_cell, parse_chance
from tschlab.inputs.k7 import ABSENT, parse_channels, parse_endpoint
from tschlab.inputs.named_columns import Layout, Table

Array = NDArray[np.float64]
LAYOUT = Layout(
    {
        "src": ("src", "source", "sender", "from", "tx"),
        "dst": ("dst", "destination", "receiver", "to", "rx"),
        "rssi": ("rssi", "meanrssi", "rssidbm", "avgrssi"),
        "channel": ("channel", "channels"),
        "pdr": ("pdr", "prr"),
    },
    ("src", "dst", "rssi"),
)
_ALL_CHANNELS = 2**16 - 1


@dataclass(frozen=True)
class Survey:
    """Its arrays go by sender, receiver and a place among `channels`."""

    nodes: list[str]
    channels: list[int]  # from 0 for channel 11; or only -1, where it tells none apart
    rssi: Array  # in dBm; NaN where nothing was heard
    pdr: Array  # NaN where none is given
    is_listed: NDArray[np.bool_]
    notes: list[str]


@cache
def _parse_rssi(cell: str) -> float | None:
    if cell.lower() in (*ABSENT, "-"):
        return None
    dbm = parse_cell(cell.lower().removesuffix("dbm"))
    if dbm == 0:
        raise ValueError("an RSSI of 0 is no reading; leave the cell empty if nothing was heard")
    if not -130 <= dbm <= 0:
        raise ValueError(f"expected an RSSI from -130 to 0 dBm, not {shorten(cell)}")
    return dbm


def _pool_rows(table: Table, file: str) -> dict[tuple[str, str, int], list[float]]:
    """By link and channels: the weight and weighted sum of the RSSI, the count and sum of PDRs."""
    at, percent = table.places, "%" * (table.units.get("pdr") == "%")
    read_node, read_channels = cache(parse_endpoint), cache(parse_channels)
    read_pdr = cache(lambda cell: parse_chance(cell.rstrip(percent) + percent) if cell else None)
    sums: dict[tuple[str, str, int], list[float]] = defaultdict(lambda: [0.0] * 4)
    nodes: set[str] = set()
    for line, cells in table.rows:
        try:
            sender, receiver = read_node(cells[at["src"]]), read_node(cells[at["dst"]])
            if sender is None or receiver is None or sender == receiver:
                continue
            channels = read_channels(cells[at["channel"]]) if "channel" in at else _ALL_CHANNELS
            pdr = read_pdr(cells[at["pdr"]]) if "pdr" in at else None
            rssi = None if pdr == 0 else _parse_rssi(cells[at["rssi"]])
            if pdr and rssi is None:
                raise ValueError("frames arrived on this link, so it needs an RSSI")
            nodes |= {sender, receiver}
            if len(nodes) > limits.SURVEY_NODES:
                raise ValueError(f"more than the limit of {limits.SURVEY_NODES} nodes")
        except ValueError as error:
            raise InputError(Problem(str(error), file, line)) from None
        own = sums[sender, receiver, channels]
        if rssi is not None:
            own[0] += pdr or 1
            own[1] += (pdr or 1) * rssi
        if pdr is not None:
            own[2] += 1
            own[3] += pdr
    return sums


def parse_survey(text: str, file: str) -> Survey:
    table = LAYOUT.read(text, file)
    if not (sums := _pool_rows(table, file)):
        raise InputError(Problem("no row gives a link between two nodes", file))
    nodes = sorted({node for link in sums for node in link[:2]})
    places = {node: place for place, node in enumerate(nodes)}
    members = {bits: [c for c in range(16) if bits >> c & 1] for bits in {key[2] for key in sums}}
    channels = sorted({c for own in members.values() for c in own}) if len(members) > 1 else [-1]
    columns = {
        bits: [channels.index(c) for c in own] if len(members) > 1 else [0]
        for bits, own in members.items()
    }
    totals = np.zeros((len(nodes), len(nodes), len(channels), 5))
    for (sender, receiver, bits), own in sums.items():
        for column in columns[bits]:
            totals[places[sender], places[receiver], column] += (*own, 1)
    with np.errstate(invalid="ignore"):
        rssi, pdr = totals[..., 1] / totals[..., 0], totals[..., 3] / totals[..., 2]
    used = set(table.places.values())
    unused = [each for place, each in enumerate(table.headings) if each and place not in used]
    notes = [f"columns that are not used: {shorten(', '.join(unused))}"] * bool(unused)
    return Survey(nodes, channels, rssi, pdr, totals[..., 4] > 0, notes)
