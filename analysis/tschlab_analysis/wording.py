"""Numbers and points as text."""

import math
import re
from collections.abc import Mapping
from typing import Any

NOT_DEFINED = "\N{EN DASH}"
_PROPER_NAMES = {
    "orchestra": "Orchestra",
    "alice": "ALICE",
    "msf": "MSF",
    "ost": "OST",
    "rpl": "RPL",
}
# The values of these keys say what they are, without the key beside them.
_PLAIN_KEYS = ("variant", "selector", "interference", "schedule")


def _decimals(mean: float, half: float) -> int:
    """Three figures of the mean, or as many as give one or two of the interval."""
    size = max(abs(mean), 0.1)
    decimals = 3 if size < 1 else 2 - math.floor(math.log10(size))
    if half > 0:
        first = -math.floor(math.log10(half))
        decimals = min(max(decimals, first), first + 1, decimals + 2)
    return max(decimals, 0)


def _hides_order(one: float, other: float, decimals: int) -> bool:
    return one > other and f"{one:.{decimals}f}" == f"{other:.{decimals}f}"


def _rounds_to_an_end(share: float, decimals: int) -> bool:
    return 0 < share < 1 and round(share, decimals) in (0, 1)


def half_width_of(row: Mapping[Any, Any]) -> float:
    """An interval that was cut off at one end keeps its other half."""
    return float(max(row["ci_high"] - row["mean"], row["mean"] - row["ci_low"]))


def estimate_text(row: Mapping[Any, Any], signed: bool = False) -> str:
    """A row's mean ± half its interval, or with both ends where the metric's range cuts it off."""
    mean, half = row["mean"], half_width_of(row)
    if math.isnan(mean):
        return NOT_DEFINED
    decimals = _decimals(mean, half)
    # Whether a difference passes its interval must show in the figures, and so must a loss.
    while decimals < 12 and (
        _hides_order(abs(mean), half, decimals) if signed else _rounds_to_an_end(mean, decimals)
    ):
        decimals += 1
    form = f"{'+' if signed else ''}.{decimals}f"
    if math.isnan(half):
        return f"{mean:{form}}"
    if row["ci_high"] - row["ci_low"] < 2 * half - 1e-9 * max(abs(mean), half):
        return f"{mean:{form}} ({row['ci_low']:{form}} to {row['ci_high']:{form}})"
    return f"{mean:{form}} ± {half:.{decimals}f}"


def percent_text(share: float) -> str:
    """With two figures of what is missing, so that only all is 100%."""
    if share in (0, 1):
        return f"{share:.0%}"
    decimals = max(1 - math.floor(math.log10(100 * min(share, 1 - share))), 0)
    return (
        f"{100 * share:.{decimals}f}".rstrip("0").rstrip(".") + "%" if decimals else f"{share:.0%}"
    )


def amount_text(value: float, unit: str) -> str:
    """A metric's value in a sentence: three figures, in a unit that suits its size."""
    if math.isnan(value):
        return NOT_DEFINED
    if unit == "ratio":
        return percent_text(value)
    if unit == "ms" and value >= 1000:
        value, unit = value / 1000, "s"
    if value == 1 and unit in ("hops", "days", "packets"):
        unit = unit[:-1]
    return f"{value:,.0f} {unit}" if value >= 100 else f"{value:.3g} {unit}"


def list_text(items: list[str], most: int = 6) -> str:
    """As in "a, b and c", or "a, b and 5 more"."""
    items = items if len(items) <= most else [*items[: most - 1], f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def list_points_text(names: list[str], most: int = 4) -> str:
    """With semicolons, since a point's name may have commas."""
    return "; ".join(names[:most]) + f"; and {len(names) - most} more" * (len(names) > most)


def count_text(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def _is_round(value: float) -> bool:
    return f"{value:.12g}" == f"{value:.5g}"


def value_text(value: Any, unit: str = "") -> str:
    if isinstance(value, str):
        return value
    if unit == "b/s" and value >= 1e3:
        return f"{value / 1e6:.12g} Mb/s" if value >= 1e6 else f"{value / 1e3:.12g} kb/s"
    if unit == "packets/s" and value > 0 and not _is_round(value):
        for per, seconds in (("min", 60), ("h", 3600)):
            if _is_round(value * seconds):
                return f"{value * seconds:g} packets/{per}"
        if _is_round(1 / value):
            return f"1 packet per {1 / value:g} s"
    return f"{value:.12g} {unit}".strip()


def label_text(key: str | None, value: Any, units: Mapping[str, str]) -> str:
    """A swept value as a legend or a table shows it."""
    text = value_text(value, units.get(key or "", ""))
    kind, *options = text.split(" ")
    is_protocol = (key or "").removesuffix(".kind") in ("schedule", "routing")
    if is_protocol and kind in _PROPER_NAMES and all("=" in option for option in options):
        return ", ".join([_PROPER_NAMES[kind], *(re.sub("[=_]", " ", each) for each in options)])
    return text


def key_text(key: str) -> str:
    return key.removesuffix(".kind").rpartition(".")[2].replace("_", " ")


def _setting_text(key: str, value: Any, units: Mapping[str, str], name: str) -> str:
    text = label_text(key, value, units)
    if key == "interference" and value == "none":
        return "no interference"
    is_plain = key.removesuffix(".kind") in _PLAIN_KEYS and not re.fullmatch(r"[\d.]+", text)
    return text if is_plain else f"{name} {text}"


def point_text(values: Mapping[str, Any], units: Mapping[str, str]) -> str:
    """Keys that end in the same word keep their whole path."""
    words = list(map(key_text, values))
    return ", ".join(
        _setting_text(key, value, units, word if words.count(word) == 1 else key)
        for (key, value), word in zip(values.items(), words, strict=True)
    )
