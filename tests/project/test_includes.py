"""An ns-3 tree compiles each file alone. Our build, with precompiled headers, would hide a gap."""

import re
from functools import cache

import pytest

from support import ROOT

SOURCES = {
    path.name: path.read_text()
    for pattern in ("*.h", "*.cc")
    for path in (ROOT / "ns3-module").rglob(pattern)
}
NAMES = {
    "algorithm": r"ranges::(?!subrange|range\b)\w+|sort|stable_sort|clamp|find_if",
    "cmath": r"pow|sqrt|exp|log|log2|log10|floor|ceil|l*round|fmod|hypot|sin|cos|isnan|isfinite",
    "deque": r"deque",
    "numeric": r"accumulate|iota|gcd|lcm|partial_sum",
    "optional": r"optional",
    "queue": r"queue|priority_queue",
    "ranges": r"views::\w+|ranges::subrange",
    "set": r"set",
    "span": r"span",
    "unordered_map": r"unordered_map",
}


@cache
def included_by(name):
    """Directly, or through the module's own headers."""
    direct = set(re.findall(r'#include [<"](?:\w+/)*([^>"]+)', SOURCES.get(name, "")))
    return direct.union(*map(included_by, direct))


@pytest.mark.parametrize("header", NAMES)
def test_a_file_includes_the_standard_headers_that_it_uses(header):
    users = [
        name for name, text in SOURCES.items() if re.search(rf"std::({NAMES[header]})\b", text)
    ]
    assert users
    assert [name for name in users if header not in included_by(name)] == []
