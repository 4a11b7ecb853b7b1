"""The kinds home and campus: wifi with other defaults, on each of several channels.

They are fitted to captures from the Technical University of Crete. docs/validation.md has both.
"""

from typing import Any

_SHARED = {"channel": [1, 6, 11], "beacons": True}
TYPICAL: dict[str, dict[str, Any]] = {
    "home": _SHARED
    | {"networks": 2, "beacon_size": 240, "load": 20_000, "phy_rate": 12, "payload": 500}
    | {"management": 33, "management_size": 162, "spell": 0.115, "spell_share": 0.18}
    | {"heard_at": [-91, -87, -84, -63, -45]},
    "campus": _SHARED
    | {"networks": 1, "beacon_size": 275, "load": 8_000, "phy_rate": 6, "payload": 100}
    | {"management": 81, "management_size": 209, "spell": 0.25, "spell_share": 0.21}
    | {"heard_at": [-75]},
}
UNFITTED = ("mask", "active")  # further options of wifi that they keep
