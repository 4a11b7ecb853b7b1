"""The packets of a pcap or pcapng file, one at a time."""

import struct
from collections.abc import Iterator
from typing import BinaryIO

RADIOTAP = 127  # the link type
_SECTION = b"\x0a\x0d\x0d\x0a"
# The byte order and the ticks in a second.
_PCAP = {
    b"\xd4\xc3\xb2\xa1": ("<", 10**6),
    b"\xa1\xb2\xc3\xd4": (">", 10**6),
    b"\x4d\x3c\xb2\xa1": ("<", 10**9),
    b"\xa1\xb2\x3c\x4d": (">", 10**9),
}
MAGICS = (*_PCAP, _SECTION)
_LONGEST_RECORD = 2**24
_INTERFACE_BLOCK, _SIMPLE_BLOCK, _PACKET_BLOCK = 1, 3, 6
_RESOLUTION_OPTION = 9

# Its interface, link type, time in microseconds, length on the air, and what was captured of it.
Packet = tuple[int, int, int, int, bytes]


class BrokenOff(Exception):
    """The file ends within a packet, or is damaged from here on."""


def _read(stream: BinaryIO, size: int, may_end: bool = False) -> bytes:
    try:
        data = stream.read(size) if 0 <= size <= _LONGEST_RECORD else b""
    except EOFError:  # of a gzip file
        raise BrokenOff from None
    if len(data) != size and (data or not may_end):
        raise BrokenOff
    return data


def _read_pcap(stream: BinaryIO, order: str, ticks: int) -> Iterator[Packet]:
    link = struct.unpack(f"{order}16xI", _read(stream, 20))[0] & 0xFFFF
    record = struct.Struct(f"{order}4I")
    while header := _read(stream, record.size, may_end=True):
        seconds, fraction, captured, length = record.unpack(header)
        if captured > length or fraction > ticks:
            raise BrokenOff
        yield 0, link, seconds * 10**6 + fraction * 10**6 // ticks, length, _read(stream, captured)


def _read_interface(body: bytes, order: str) -> tuple[int, int]:
    """Its link type, and the ticks in a second."""
    place, ticks = 8, 10**6
    while place + 5 <= len(body):
        code, size, value = struct.unpack_from(f"{order}HHB", body, place)
        if code == _RESOLUTION_OPTION:
            ticks = 2 ** (value & 0x7F) if value & 0x80 else 10**value
        place += 4 + (size + 3) // 4 * 4
    return struct.unpack_from(f"{order}H", body)[0], ticks


def _read_pcapng(stream: BinaryIO) -> Iterator[Packet]:
    order, kind = "<", _SECTION
    interfaces: list[tuple[int, int]] = []
    while kind:
        start = _read(stream, 8)
        if kind == _SECTION:
            order, interfaces = "<" if start[4] == 0x4D else ">", []
        block, size = struct.unpack(f"{order}II", kind + start[:4])
        body = start[4:] + _read(stream, size - 12)
        if body[-4:] != start[:4]:  # a block ends with its length again
            raise BrokenOff
        if block == _INTERFACE_BLOCK:
            interfaces.append(_read_interface(body[:-4], order))
        elif block == _SIMPLE_BLOCK:
            raise ValueError("its packets have no times; capture them again")
        elif block == _PACKET_BLOCK:
            interface, high, low, captured, length = struct.unpack_from(f"{order}5I", body)
            link, ticks = interfaces[interface]
            time = (high << 32 | low) * 10**6 // ticks
            yield interface, link, time, length, body[20 : 20 + captured]
        kind = _read(stream, 4, may_end=True)


def read_packets(stream: BinaryIO) -> Iterator[Packet]:
    """Raises BrokenOff after the last whole packet, or ValueError."""
    magic = stream.read(4)
    try:
        yield from _read_pcap(stream, *_PCAP[magic]) if magic in _PCAP else _read_pcapng(stream)
    except (struct.error, IndexError):
        raise BrokenOff from None
