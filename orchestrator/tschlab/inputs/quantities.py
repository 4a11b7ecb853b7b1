"""Numbers as people write them: `1e-3`, `20_000`, `5%`, `500 kb/s`."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from string import ascii_lowercase

from tschlab.errors import shorten

_NUMBER = re.compile(
    r"([+-]?(?:\d+(?:_\d+)*\.?\d*(?:_\d+)*|\.\d+)(?:[eE][+-]?\d{1,3})?)\s*(.*)", re.S
)


def _spelled(worths: dict[str, str]) -> dict[str, Decimal]:
    """From spellings with spaces between them. One that ends in + may have a plural s."""
    return {
        spelling.rstrip("+") + ending: Decimal(worth)
        for spellings, worth in worths.items()
        for spelling in spellings.split()
        for ending in (("", "s") if spelling.endswith("+") else ("",))
    }


_SECONDS = _spelled(
    {
        "ns nsec+ nanosecond+": "1e-9",
        "us usec+ microsecond+": "1e-6",
        "ms msec+ millisecond+": "1e-3",
        "s sec+ second+": "1",
        "min+ minute+": "60",
        "h hr+ hour+": "3600",
        "d day+": "86400",
        "wk+ week+": "604800",
    }
)
METRES = _spelled(
    {
        "m metre+ meter+": "1",
        "cm centimetre+ centimeter+": "0.01",
        "mm millimetre+ millimeter+": "0.001",
        "km kilometre+ kilometer+": "1000",
        "ft foot feet '": "0.3048",
        "in inch inches": "0.0254",
        "yd+ yard+": "0.9144",
    }
)
_BITS = _spelled(
    {
        "b bit+": "1",
        "kb kbit+ kilobit+": "1e3",
        "mb mbit+ megabit+": "1e6",
        "gb gbit+ gigabit+": "1e9",
    }
)
_BIT_RATES = {f"{prefix}bps": _BITS[f"{prefix}b"] for prefix in ("", "k", "m", "g")}
_PACKETS = {"": Decimal(1), **_spelled({"p pkt+ packet+ msg+ message+": "1"})}


def _scaled(factors: dict[str, Decimal], base: str) -> dict[str, Decimal]:
    return {name: factor / Decimal(base) for name, factor in factors.items()}


# For each option's unit: what may be written, in lower case, and its worth.
_UNITS = {
    "": _spelled({"%": "0.01"}),
    "s": _SECONDS,
    "ms": _scaled(_SECONDS, "1e-3"),
    "us": _scaled(_SECONDS, "1e-6"),
    "ns": _scaled(_SECONDS, "1e-9"),
    "days": _scaled(_SECONDS, "86400") | _spelled({"y yr+ year+": "365"}),
    "slots": _spelled({"slot+ timeslot+": "1"}),
    "m/s": _scaled(_spelled({"km/h kph": "1", "mph": "1.609344"}), "3.6"),
    "b/s": _BIT_RATES,
    "Mb/s": _scaled(_BIT_RATES, "1e6"),
    "m": METRES,
    "bytes": _spelled({"b byte+": "1"}),
    "packets": _spelled({"packet+ pkt+": "1"}),
    "packets/s": _spelled({"hz hertz pps": "1"}),
    "Hz": _spelled({"hertz": "1"}),
    "uC": _spelled({"mc": "1e3"}),
    "mA": _spelled({"na": "1e-6", "ua": "1e-3", "a": "1e3"}),
    "mAh": _spelled({"ah": "1e3", "uah": "1e-3"}),
    "V": _spelled({"mv": "1e-3"}),
    "dB": _spelled({"dbi": "1"}),
}
# For each rate: what may be counted in a time, and its worth.
_AMOUNTS = {
    "packets/s": _PACKETS,
    "Hz": {"": Decimal(1)},
    "b/s": _BITS,
    "Mb/s": _scaled(_BITS, "1e6"),
    "m/s": METRES,
}
_RATE = re.compile(r"([a-z]*?)(?:/|per|every)(\d+(?:\.\d+)?)?([a-z]+)")
_TIME_PART = re.compile(r"(\d+(?:\.\d+)?)([a-z]+)")
_MILLIWATTS = {"mW": 1, "mw": 1, "W": 1000}


SLOT_MS = ContextVar("slot_ms", default=10.0)


@contextmanager
def slots_lasting(milliseconds: float) -> Iterator[None]:
    token = SLOT_MS.set(milliseconds)
    try:
        yield
    finally:
        SLOT_MS.reset(token)


def _in_slots(seconds: Decimal) -> Decimal:
    slots = seconds * 1000 / Decimal(str(SLOT_MS.get()))
    # Round times seldom hold a whole number of other slots than the default.
    return slots if SLOT_MS.get() == 10 or slots < 1 else slots.to_integral_value()


def split_quantity(value: object) -> tuple[Decimal, str]:
    """The number, and the unit written after it. Raises ValueError with a message for the user."""
    if not isinstance(value, str | int | float) or isinstance(value, bool):
        raise ValueError("expected one number")
    match = _NUMBER.fullmatch(str(value).strip().replace("\u2212", "-"))
    if not match:
        raise ValueError(f"expected a number, not {shorten(value)}")
    written = re.sub("[\u00b5\u03bc]", "u", match[2].replace(" ", ""))
    if re.match(r"[,.\d]|'.", written):
        raise ValueError(
            f"{shorten(value)} is ambiguous; write decimals as 0.5 and thousands as 20000 or 20_000"
        )
    return Decimal(match[1]), written


def _read_time(number: Decimal, written: str) -> Decimal | None:
    """In seconds. It may have several parts, each in a smaller unit, as in 1 h 30 min."""
    first = written[: len(written) - len(written.lstrip(ascii_lowercase))]
    rest = _TIME_PART.findall(written[len(first) :])
    parts = [(number, first), *((Decimal(count), name) for count, name in rest)]
    worths = [_SECONDS.get(name, Decimal(0)) for _, name in parts]
    is_whole = first + "".join(map("".join, rest)) == written and not (rest and number.is_signed())
    if not is_whole or not all(worths) or worths != sorted(set(worths), reverse=True):
        return None
    return sum((count * _SECONDS[name] for count, name in parts), Decimal(0))


def _read_rate(number: Decimal, written: str, unit: str) -> Decimal | None:
    """Such as 1/min, 6 packets per hour or 1 every 10 s."""
    match = _RATE.fullmatch(written)
    if not match or match[1] not in _AMOUNTS.get(unit, ()) or match[3] not in _SECONDS:
        return None
    seconds = Decimal(match[2] or 1) * _SECONDS[match[3]]
    return number * _AMOUNTS[unit][match[1]] / seconds if seconds else None


def _convert(number: Decimal, written: str, unit: str) -> Decimal | None:
    """None if what is written, in lower case, is no unit of that kind."""
    if written in ("", unit.lower()):
        return number
    if factor := _UNITS.get(unit, {}).get(written):
        return number * factor
    if unit in ("slots", *_SECONDS) and (seconds := _read_time(number, written)) is not None:
        return _in_slots(seconds) if unit == "slots" else seconds / _SECONDS[unit]
    return _read_rate(number, written, unit)


def _advise(written: str, unit: str) -> str:
    if unit in ("slots", *_SECONDS):
        is_rate = _convert(Decimal(1), written, "packets/s") is not None
        return f"; {'that is a rate, so ' * is_rate}write a time such as 10 s, 5 min or 1 h 30 min"
    return "; write a rate such as 2/s, 1/min or 1 per 10 s" if unit == "packets/s" else ""


def is_same_unit(one: str, other: str) -> bool:
    """Whether two written units mean the same, as second and s do."""
    return one == other or any(
        (worth := _convert(Decimal(1), one.lower(), unit)) is not None
        and worth == _convert(Decimal(1), other.lower(), unit)
        for unit in ("s", "m", "packets/s")
        if one and other
    )


def parse_quantity(value: object, unit: str = "") -> float:
    """The value in `unit`. Raises ValueError with a message for the user."""
    if isinstance(value, float) and math.isfinite(value):  # as a sheet gives by the thousand
        return float(value)
    number, written = split_quantity(value)
    if unit.endswith("b/s") and re.search("B(?!it|IT)", written):
        raise ValueError(f"{shorten(value)} could mean bytes or bits; write bits, as in 500 kb/s")
    if unit == "dBm" and written in _MILLIWATTS and number > 0:
        number = 10 * (number * _MILLIWATTS[written]).log10()
    elif (converted := _convert(number, written.lower(), unit)) is not None:
        number = converted
    else:
        wanted = f"a number in {unit}" if unit else "a plain number"
        raise ValueError(f"expected {wanted}, not {shorten(value)}{_advise(written.lower(), unit)}")
    if not math.isfinite(float(number)):
        raise ValueError(f"{shorten(value)} is too large")
    return float(number)


def may_be_thousands(value: object) -> bool:
    """Whether it starts like 20.000, which much of Europe reads as twenty thousand."""
    return re.match(r"\s*[1-9]\d{0,2}\.\d{3}(?![\d_eE])", str(value)) is not None


def tidy(number: float) -> int | float:
    """A whole number as an int, so that `5`, `5.0` and `5e0` are one value."""
    return int(number) if float(number).is_integer() and abs(number) < 1e15 else number
