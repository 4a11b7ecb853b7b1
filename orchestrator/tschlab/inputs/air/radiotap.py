"""What radiotap says of a Wi-Fi frame, and the frame's time on the air."""

import math
import struct
from functools import lru_cache
from typing import NamedTuple

DSSS_WIDTH = 22
# By presence bit: a name if it is used, its alignment, and its layout.
_FIELDS = (
    ("tsft", 8, "Q"),
    ("flags", 1, "B"),
    ("rate", 1, "B"),
    ("mhz", 2, "H2x"),
    ("", 2, "2x"),
    ("dbm", 1, "b"),
    ("", 1, "x"),
    *[("", 2, "2x")] * 3,
    *[("", 1, "x")] * 4,
    *[("", 2, "2x")] * 2,
    *[("", 1, "x")] * 2,
    ("wide_channel", 4, "8s"),
    ("ht", 1, "3s"),
    ("aggregate", 4, "I4x"),
    ("vht", 2, "12s"),
    ("", 8, "12x"),
    ("he", 2, "12s"),
)
_SHORT_PREAMBLE, _HAS_FCS = 0x02, 0x10
_SECOND_CHANNEL_ABOVE, _SECOND_CHANNEL_BELOW = 0x20000, 0x40000
_BITS_PER_CARRIER = (1 / 2, 1, 3 / 2, 2, 3, 4, 9 / 2, 5, 6, 20 / 3, 15 / 2, 25 / 3)  # by MCS


class Mode(NamedTuple):
    """How a frame was sent."""

    preamble_us: float
    symbol_us: float
    symbol_bits: float
    width_mhz: int

    def airtime_us(self, size: int, has_preamble: bool = True) -> int:
        if not has_preamble:  # a later part of an aggregate, behind its delimiter
            return round(8 * (size + 4) / self.symbol_bits * self.symbol_us)
        service_bits = 0 if self.width_mhz == DSSS_WIDTH else 22
        symbols = math.ceil((8 * size + service_bits) / self.symbol_bits)
        return round(self.preamble_us + symbols * self.symbol_us)


class Heard(NamedTuple):
    clock_us: int | None  # of the radio, at the frame's start
    mode: Mode | None
    size: int  # with the FCS
    mhz: int  # of the centre, or 0
    dbm: int | None
    aggregate: int | None  # the same for the frames of one A-MPDU


@lru_cache(256)
def _lay_out(present: int, start: int) -> tuple[struct.Struct, list[str]]:
    layout, names = f"<{start}x", []
    for bit, (name, alignment, own) in enumerate(_FIELDS):
        if present >> bit & 1:
            layout += f"{-struct.calcsize(layout) % alignment}x{own}"
            names += [name] * bool(name)
    return struct.Struct(layout), names


def legacy_mode(mbps: float, has_short_preamble: bool = False) -> Mode:
    if mbps in (1, 2, 5.5, 11):
        return Mode(96 if has_short_preamble and mbps > 1 else 192, 1, mbps, DSSS_WIDTH)
    return Mode(20, 4, 4 * mbps, 20)


def _mimo_mode(
    mcs: int, streams: int, is_wide: bool, symbol_us: float, fixed_us: int
) -> Mode | None:
    if mcs >= len(_BITS_PER_CARRIER) or not streams:
        return None
    is_he = symbol_us > 4
    carriers = ((52, 108), (234, 468))[is_he][is_wide]
    training_us = (streams + streams % 2 * (streams > 1)) * (8 if is_he else 4)
    bits = streams * carriers * _BITS_PER_CARRIER[mcs]
    return Mode(fixed_us + training_us, symbol_us, bits, 40 if is_wide else 20)


@lru_cache(4096)
def _find_mode(rate: int, is_short: bool, ht: bytes, vht: bytes, he: bytes) -> Mode | None:
    if he:
        _, _, data3, _, data5, data6 = struct.unpack("<6H", he)
        symbol_us = 12.8 + 0.8 * 2 ** min(data5 >> 4 & 3, 2)
        return _mimo_mode(data3 >> 8 & 15, data6 & 15 or 1, data5 & 15 == 1, symbol_us, 36)
    if vht:
        return _mimo_mode(vht[4] >> 4, vht[4] & 15, vht[3] == 1, 3.6 if vht[2] & 4 else 4, 36)
    if ht and ht[0] & 2 and ht[2] < 32:
        return _mimo_mode(ht[2] % 8, ht[2] // 8 + 1, ht[1] & 3 == 1, 3.6 if ht[1] & 4 else 4, 32)
    return legacy_mode(rate / 2, is_short) if 2 <= rate <= 108 else None


def parse_radiotap(data: bytes, length: int) -> Heard | None:
    """Of a packet that was `length` bytes long. None if its header is damaged."""
    try:
        version, header_size, present = struct.unpack_from("<BxHI", data)
        start = 8
        while data[start - 1] & 0x80:  # a further word of presence bits follows
            start += 4
        layout, names = _lay_out(present, start)
        fields = dict(zip(names, layout.unpack_from(data), strict=True))
    except (struct.error, IndexError):
        return None
    if version or not layout.size <= header_size < length <= 2**16:
        return None
    get = fields.get
    flags, mhz, wide_flags = get("flags", 0), get("mhz", 0), 0
    if "wide_channel" in fields:
        wide_flags, mhz = struct.unpack_from("<IH", fields["wide_channel"])
    is_short = bool(flags & _SHORT_PREAMBLE)
    mode = _find_mode(get("rate", 0), is_short, get("ht", b""), get("vht", b""), get("he", b""))
    if mode and mode.width_mhz == 40 and mhz:
        # Where radiotap does not say, the second channel lies towards the band's middle.
        is_above = wide_flags & _SECOND_CHANNEL_ABOVE or (
            not wide_flags & _SECOND_CHANNEL_BELOW and mhz <= 2442
        )
        mhz += 10 if is_above else -10
    size = length - header_size + (0 if flags & _HAS_FCS else 4)
    dbm = get("dbm", 0)
    return Heard(get("tsft"), mode, size, mhz, dbm if -128 < dbm < 0 else None, get("aggregate"))
