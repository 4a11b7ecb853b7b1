"""A recording in the simulator's format, which tsch-recorded-interference.h describes."""

import struct
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tschlab import limits
from tschlab.errors import InputError, Problem

MAGIC = b"TSCHAIR"
UNKNOWN_DBM = -128
FRAMES, SWEEP, TABLE, NOISE = "FSTN"
FRAME = np.dtype([("start", "<i8"), ("air", "<i4"), ("mhz", "<u2"), ("dbm", "i1"), ("width", "u1")])
LEVELS = np.dtype([("start", "<i8"), ("dbm", "i1", 16)])
_HEADER = struct.Struct("<7scqihh")


@dataclass
class Recording:
    """Times are in microseconds. Levels without times are 1 apart."""

    data: bytes
    warnings: list[str] = field(default_factory=list)  # of what was mended or assumed

    @property
    def format(self) -> str:
        return chr(self.data[len(MAGIC)])

    @property
    def length(self) -> int:
        return int(_HEADER.unpack_from(self.data)[2])

    @property
    def floor_dbm(self) -> int:
        return int(_HEADER.unpack_from(self.data)[4])

    @property
    def records(self) -> NDArray[Any]:
        kind = FRAME if self.format == FRAMES else LEVELS
        return np.frombuffer(self.data, kind, offset=_HEADER.size)

    @property
    def lacks_times(self) -> bool:
        return self.format != FRAMES and self.length == len(self.records)


def pack(
    format: str, records: NDArray[Any], length: int, file: str, floor_dbm: int = UNKNOWN_DBM
) -> Recording:
    """Of records in the order of their starts."""
    if length > limits.RECORDING_DAYS * 86_400e6:
        raise InputError(Problem(f"spans over {limits.RECORDING_DAYS} days; check its times", file))
    longest, usual = 0, UNKNOWN_DBM
    if format == FRAMES:
        known = records["dbm"][records["dbm"] != UNKNOWN_DBM]
        longest, usual = records["air"].max(), int(np.median(known)) if len(known) else usual
    header = _HEADER.pack(MAGIC, format.encode(), length, longest, floor_dbm, usual)
    return Recording(b"".join([header, records.view(np.uint8).data]))


def check_prepared(data: bytes, file: str) -> Recording:
    """Of the copy in a results folder."""
    recording = Recording(data)
    try:
        starts = recording.records["start"]
        floor = recording.floor_dbm
        is_whole = (
            recording.format in (FRAMES, SWEEP, TABLE, NOISE)
            and 0 <= starts[0] <= starts[-1] < recording.length
            and (starts[1:] >= starts[:-1]).all()
            and pack(recording.format, recording.records, recording.length, file, floor).data
            == data
        )
    except (ValueError, IndexError, struct.error):
        is_whole = False
    if not is_whole:
        raise InputError(Problem("this prepared recording is damaged; use the original", file))
    return recording
