"""Recorded air, from any of the files that survey tools write."""

import gzip
import os
import zlib
from pathlib import Path
from typing import BinaryIO, cast

from tschlab import limits
from tschlab.errors import InputError, Problem
from tschlab.inputs.air import frames, levels, pcap
from tschlab.inputs.air.recording import MAGIC, Recording, check_prepared
from tschlab.inputs.text import decode, read_bytes


def _read_stream(stream: BinaryIO, file: str) -> Recording | None:
    """None for a file of text."""
    start = stream.read(8)
    stream.seek(0)
    if start.startswith(MAGIC):
        return check_prepared(stream.read(limits.RECORDING_BYTES + 1), file)
    return frames.read_capture(stream, file) if start[:4] in pcap.MAGICS else None


def read_recording(path: Path) -> Recording:
    """A capture is read piece by piece, and nothing of its frames' contents is kept."""
    file = str(path)
    try:
        with path.open("rb") as raw:
            if os.fstat(raw.fileno()).st_size > limits.CAPTURE_BYTES:
                cause = f"larger than the limit of {limits.CAPTURE_BYTES // 2**30} GiB"
                raise InputError(Problem(cause, file))
            stream = gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(b"\x1f\x8b") else raw
            found = _read_stream(cast(BinaryIO, stream), file)
    except (OSError, ValueError, EOFError, zlib.error) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(Problem(f"cannot be read: {reason}", file)) from None
    if found:
        return found
    text = decode(read_bytes(path, limits.LEVELS_BYTES), file, limits.LEVELS_BYTES)
    if frames.LAYOUT.find_header(text[:100_000].split("\n"), file):
        return frames.parse_frame_table(text, file)
    return levels.parse_levels(text, file)
