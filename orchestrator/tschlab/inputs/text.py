"""The one place where a user's file becomes text."""

import codecs
import gzip
import io
import zlib
from pathlib import Path

from tschlab.errors import InputError, Problem

UNDECODED = "\ufffd"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _check_size(data: bytes, name: str, limit: int) -> bytes:
    if len(data) > limit:
        raise InputError(Problem(f"larger than the limit of {limit // 2**20} MiB", name))
    return data


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            return _check_size(file.read(limit + 1), str(path), limit)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(Problem(f"cannot be read: {reason}; check the path", str(path))) from None


def _guess_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    if start.count(0) * 3 > len(start):
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return "utf-8"


def decode(data: bytes, name: str, limit: int, encoding: str | None = None) -> str:
    """Unpack and decode, with plain line ends and spaces.

    Bytes of an unknown code page become UNDECODED, since they do no harm in a comment or title.
    """
    if data.startswith(b"\x1f\x8b"):
        try:
            data = _check_size(gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1), name, limit)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(Problem(f"damaged gzip file: {error}", name)) from None
    text = data.decode(encoding or _guess_encoding(data), errors="replace").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError(Problem("not a text file; save it as plain text in UTF-8", name))
    for odd, plain in (("\r\n", "\n"), ("\r", "\n"), ("\xa0", " "), ("\ufeff", ""), ("\u200b", "")):
        text = text.replace(odd, plain)
    return text
