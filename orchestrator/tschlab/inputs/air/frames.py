"""Wi-Fi frames on one time line, from a capture or from a table of them."""

import re
import struct
from collections import Counter
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from tschlab import limits
from tschlab.errors import InputError, Problem
from tschlab.inputs.air import pcap
from tschlab.inputs.air.radiotap import Heard, legacy_mode, parse_radiotap
from tschlab.inputs.air.recording import FRAME, FRAMES, UNKNOWN_DBM, Recording, pack
from tschlab.inputs.delimited import parse_cell
from tschlab.inputs.named_columns import Layout, at_line

LAYOUT = Layout(
    {
        "start_us": ("startus",),
        "air_us": ("airus",),
        "mhz": ("mhz",),
        "dbm": ("dbm",),
        "mbps": ("mbps",),
    },
    ("start_us", "air_us"),
)
_RECORD = struct.Struct("<qiHbB")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+")
_BAND_MHZ = range(2400, 2500)
_LONGEST_FRAME_US = 40_000  # over twice the longest at 1 Mb/s
_LONGEST_SILENCE_US = 60_000_000  # after which the capture must have paused
_CLOCKS_AGREE_US = 200_000
_MISHAPS = {
    "other link": "{:,} packets have no radiotap header, and are left out",
    "damaged": "{:,} frames have a damaged radiotap header, and are left out",
    "other band": "{:,} frames are outside the 2.4 GHz band, and are left out",
    "no rate": "{:,} frames lack their rate, and are taken to have the last one that was known",
    "jump": "its clock jumps or pauses {:,} times; the frames on both sides are joined",
    "retuned": "the radio changed channel {:,} times, so it missed most of each channel's frames",
}


@dataclass
class _Receiver:
    """Puts the frames of one interface on the time line."""

    host_us: int  # the computer's time for the last frame, at about its start
    start_us: int
    clock_us: int | None = None  # the radio's, for that frame
    end_us: int = 0
    mhz: int = 0
    aggregate: int | None = None

    def advance(self, host_us: int, clock_us: int | None) -> bool:
        """Moves to the next frame. False if no clock tells the gap."""
        gap = host_us - self.host_us
        is_known = -_CLOCKS_AGREE_US < gap < _LONGEST_SILENCE_US
        if clock_us and self.clock_us and clock_us != self.clock_us:
            # The radio's clock is exact. Where the two differ widely, one of them has jumped.
            own = clock_us - self.clock_us
            if 0 < own < _LONGEST_SILENCE_US and (not is_known or own < gap + _CLOCKS_AGREE_US):
                gap, is_known = own, True
        self.host_us, self.clock_us = host_us, clock_us
        self.start_us = self.start_us + gap if is_known else self.end_us
        return is_known


class _Timeline:
    def __init__(self, file: str) -> None:
        self._file = file
        self._records = bytearray()
        self._receivers: dict[int, _Receiver] = {}
        self._last_mode = legacy_mode(1)
        self.mishaps: Counter[str] = Counter()

    def add(self, start_us: int, air_us: int, mhz: int, dbm: int | None, width_mhz: int) -> None:
        if len(self._records) == limits.CAPTURE_FRAMES * _RECORD.size:
            cause = f"more than the limit of {limits.CAPTURE_FRAMES:,} frames"
            raise InputError(Problem(cause, self._file))
        self._records += _RECORD.pack(start_us, air_us, mhz, dbm or UNKNOWN_DBM, width_mhz)

    def hear(self, interface: int, time_us: int, heard: Heard) -> None:
        if heard.mode is None:
            self.mishaps["no rate"] += 1
        mode = self._last_mode = heard.mode or self._last_mode
        receiver = self._receivers.get(interface)
        continues = (
            receiver
            and heard.aggregate is not None
            and heard.aggregate == receiver.aggregate
            and abs(time_us - receiver.host_us) < _LONGEST_FRAME_US
        )
        air_us = min(mode.airtime_us(heard.size, not continues), _LONGEST_FRAME_US)
        if receiver is None:
            first = next(iter(self._receivers.values()), _Receiver(time_us - air_us, 0))
            start_us = first.start_us + time_us - air_us - first.host_us
            start_us = start_us if abs(start_us) < 2**50 else 0
            receiver = _Receiver(time_us - air_us, start_us, heard.clock_us, start_us, heard.mhz)
            self._receivers[interface] = receiver
        elif not continues and not receiver.advance(time_us - air_us, heard.clock_us):
            self.mishaps["jump"] += 1
        if mode.width_mhz != 40 and heard.mhz != receiver.mhz:
            self.mishaps["retuned"] += abs(heard.mhz - receiver.mhz) != 10
            receiver.mhz = heard.mhz
        # A computer stamps frames in batches, but a radio hears one at a time.
        start_us = receiver.end_us if continues else max(receiver.start_us, receiver.end_us)
        receiver.end_us, receiver.aggregate = start_us + air_us, heard.aggregate
        self.add(start_us, air_us, heard.mhz, heard.dbm, mode.width_mhz)

    def finish(self) -> Recording:
        said = [_MISHAPS[name].format(count) for name, count in self.mishaps.items() if count]
        if len(self._records) < 2 * _RECORD.size:
            cause = "holds fewer than two Wi-Fi frames of the 2.4 GHz band; capture in monitor mode"
            raise InputError(Problem("; ".join([cause, *said]), self._file))
        frames = np.frombuffer(self._records, FRAME)
        if (frames["start"][1:] < frames["start"][:-1]).any():
            frames[:] = frames[np.argsort(frames["start"], kind="stable")]
        frames["start"] -= frames["start"][0]
        if (pauses := np.flatnonzero(np.diff(frames["start"]) > _LONGEST_SILENCE_US)).size:
            said.append(_MISHAPS["jump"].format(pauses.size))
            gaps = np.diff(frames["start"])
            gaps[pauses] = frames["air"][pauses]
            frames["start"][1:] = gaps.cumsum()
        # With one mean gap after the last frame, so that a repeat keeps the load.
        last_us = int(frames["start"][-1])
        length = last_us + max(last_us // (len(frames) - 1), int(frames["air"][-1]), 1)
        recording = pack(FRAMES, frames, length, self._file)
        recording.warnings += said
        return recording


def read_capture(stream: BinaryIO, file: str) -> Recording:
    timeline, count, is_whole = _Timeline(file), 0, True
    try:
        for interface, link, time_us, length, data in pcap.read_packets(stream):
            count += 1
            if count > 2 * limits.CAPTURE_FRAMES:
                raise ValueError(f"more than the limit of {limits.CAPTURE_FRAMES:,} frames")
            if link != pcap.RADIOTAP:
                timeline.mishaps["other link"] += 1
            elif (heard := parse_radiotap(data, length)) is None:
                timeline.mishaps["damaged"] += 1
            elif heard.mhz and heard.mhz not in _BAND_MHZ:
                timeline.mishaps["other band"] += 1
            else:
                timeline.hear(interface, time_us, heard)
    except pcap.BrokenOff:
        is_whole = False
    recording = timeline.finish()
    if not is_whole:
        recording.warnings.append(
            f"it is cut off or damaged after packet {count:,}, and ends there"
        )
    return recording


def parse_frame_table(text: str, file: str) -> Recording:
    table, timeline = LAYOUT.read(text, file), _Timeline(file)
    for line, cells in table.rows:
        with at_line(file, line):
            for name in ("start_us", "air_us", "mhz"):
                if name in table.places and _THOUSANDS.fullmatch(cells[table.places[name]]):
                    raise ValueError(f"{name} is ambiguous; write thousands without a comma")
            row = {name: parse_cell(cells[at]) for name, at in table.places.items() if cells[at]}
            start_us, air_us = row.get("start_us", -1), row.get("air_us", 0)
            if not (0 <= start_us < 2**60 and 1 <= air_us <= _LONGEST_FRAME_US):
                raise ValueError(
                    f"expected a start from 0, and 1 to {_LONGEST_FRAME_US:,} us of air"
                )
            if not -127 <= (dbm := round(row.get("dbm", 0))) <= 0:
                raise ValueError(f"expected a power from -127 to 0 dBm, not {dbm}")
            mhz, width = round(row.get("mhz", 0)), legacy_mode(row.get("mbps", 6)).width_mhz
            if mhz and mhz not in _BAND_MHZ:
                timeline.mishaps["other band"] += 1
            else:
                timeline.add(round(start_us), round(air_us), mhz, dbm, width)
    return timeline.finish()
