"""Wi-Fi captures, made byte by byte."""

import struct

ADDRESS = bytes.fromhex("02c0ffee1234")
SECRET = b"my network's name"


def packet(size=300, mbps=1, mhz=2412, dbm=-50, tsft=None, mcs=None, flags=0x10):
    """A frame of so many bytes behind a radiotap header, which lacks each field that is None."""
    fields = [
        (0, 8, None if tsft is None else struct.pack("<Q", tsft)),
        (1, 1, bytes([flags])),
        (2, 1, None if mbps is None or mcs else bytes([int(2 * mbps)])),
        (3, 2, mhz and struct.pack("<HH", mhz, 0x80 | (0x20 if mbps in (1, 2, 5.5, 11) else 0x40))),
        (5, 1, dbm and struct.pack("b", dbm)),
        (19, 1, mcs and bytes([0x3F, *mcs])),
    ]
    present, body = 0, b""
    for bit, alignment, value in fields:
        if value:
            present, body = present | 1 << bit, body + bytes(-len(body) % alignment) + value
    frame = (b"\x08\x00\x00\x00" + 3 * ADDRESS + bytes(2) + SECRET).ljust(size, b"\0")[:size]
    return struct.pack("<BxHI", 0, 8 + len(body), present) + body + frame


def pcap(packets, link=127, order="<", snap=10**6):
    """Of pairs of microseconds and a packet."""
    records = (
        struct.pack(f"{order}4I", *divmod(us, 10**6), len(data[:snap]), len(data)) + data[:snap]
        for us, data in packets
    )
    return struct.pack(f"{order}IHH4I", 0xA1B2C3D4, 2, 4, 0, 0, snap, link) + b"".join(records)


def pcapng(packets, order="<"):
    """With times in nanoseconds."""

    def block(kind, body):
        body += bytes(-len(body) % 4)
        length = struct.pack(f"{order}I", len(body) + 12)
        return struct.pack(f"{order}I", kind) + length + body + length

    start = block(0x0A0D0D0A, struct.pack(f"{order}IHHq", 0x1A2B3C4D, 1, 0, -1))
    start += block(1, struct.pack(f"{order}HHIHHB3xI", 127, 0, 0, 9, 1, 9, 0))
    return start + b"".join(
        block(
            6, struct.pack(f"{order}5I", 0, *divmod(1000 * us, 2**32), len(data), len(data)) + data
        )
        for us, data in packets
    )
