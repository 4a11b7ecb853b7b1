"""Kinds and options, as the simulator describes them.

The C++ class `ns3::tsch::AffOtsSelector` is the selector `aff-ots`, and its attribute `Eta` is the
option `eta`. Help, bounds and defaults are stated there and nowhere else.
"""

import json
import re
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from tschlab.campaign.stacks import stacks
from tschlab.campaign.typical_wifi import TYPICAL, UNFITTED
from tschlab.inputs.quantities import tidy
from tschlab.native import native_file

# Each block's C++ base class and default kind. Blocks without one have a single class.
_BLOCKS = {
    "run": ("Experiment", ""),
    "stack": ("", "plain"),
    "topology": ("Topology", "random"),
    "nodes": ("NodeGroup", ""),
    "schedule": ("SchedulingFunction", "multi-offset"),
    "routing": ("Routing", "static"),
    "sync": ("Sync", "ideal"),
    "headers": ("Headers", "none"),
    "security": ("Security", "none"),
    "traffic": ("Traffic", "saturated"),
    "mac": ("Mac", ""),
    "radio": ("Medium", "collision"),
    "site": ("Premises", ""),
    "interference": ("Interference", "none"),
    "selector": ("ChannelSelector", "aff-ots"),
    "mobility": ("Mobility", "none"),
    "energy": ("EnergyModel", ""),
}
BLOCKS = tuple(block for block in _BLOCKS if block != "run")
LISTED_BLOCKS = ("interference", "traffic", "nodes")  # of which a scenario may have several


@dataclass(frozen=True)
class Option:
    name: str
    attribute: str
    help: str
    unit: str = ""
    type: str = "text"  # or int, double, bool, enum
    shape: str = "single"  # or optional, list, table
    bounds: tuple[float, float] = (0, 0)
    choices: tuple[str, ...] = ()
    default: Any = None


@dataclass(frozen=True, eq=False)
class Kind:
    block: str
    name: str
    type_id: str  # empty where the simulator has no class for it
    options: dict[str, Option]


def _words(name: str, separator: str) -> str:
    return re.sub(r"(?<=.)(?=[A-Z])", separator, name).lower()


def _read_option(attribute: dict[str, str]) -> Option:
    text, _, unit = attribute["help"].partition(" [")
    value, domain, default = attribute["value"], attribute["domain"], attribute["default"]
    facts: dict[str, Any]
    if default == "unchanged":  # which a campaign says by leaving the option out
        choices = tuple(domain.split("|")[1:])
        facts = {"type": "bool"} if "true" in choices else {"type": "enum", "choices": choices}
    elif "Enum" in value:
        facts = {"type": "enum", "choices": tuple(domain.split("|")), "default": default}
    elif "Boolean" in value:
        facts = {"type": "bool", "default": default == "true"}
    elif "String" in value:
        facts = {"default": default or None}
    else:
        *shape, number_type, bounds = domain.split()
        numbers = [tidy(float(number)) for number in default.split(",") if number]
        facts = {
            "type": "int" if "int" in number_type else "double",
            "shape": shape[0] if shape else "single",
            "bounds": tuple(tidy(float(bound)) for bound in bounds.split(":")),
            "default": (numbers or None) if shape else numbers[0],
        }
    return Option(
        _words(attribute["name"], "_"), attribute["name"], text, unit.rstrip("]"), **facts
    )


def _make_typical(name: str, wifi: Kind) -> Kind:
    options = {
        key: replace(wifi.options[key], default=value, help=f"{wifi.options[key].help}; fitted")
        for key, value in TYPICAL[name].items()
    }
    text = "The Wi-Fi channels that each have such air"
    options["channel"] = replace(options["channel"], shape="list", help=text)
    return replace(wifi, name=name, options=options | {key: wifi.options[key] for key in UNFITTED})


def default_kind(block: str) -> str:
    return _BLOCKS[block][1]


@cache
def kinds(block: str) -> dict[str, Kind]:
    """A block's kinds by name. A block without kinds has one, named ''."""
    base, default = _BLOCKS[block]
    found = {}
    for type_id, description in _classes().items():
        if description["base"] == f"ns3::tsch::{base}":
            name = _words(type_id.split("::")[-1], "-").rpartition("-")[0] if default else ""
            options = {
                option.name: option for option in map(_read_option, description["attributes"])
            }
            found[name] = Kind(block, name, type_id, options)
    if block in ("interference", "mobility"):
        found["none"] = Kind(block, "none", "", {})
    if block == "interference":
        found |= {name: _make_typical(name, found["wifi"]) for name in TYPICAL}
    if block == "stack":
        found = {name: Kind(block, name, "", {}) for name in stacks()}
    if block == "selector":
        found["python"] = Kind(block, "python", "", {})
    return dict(sorted(found.items(), key=lambda item: (item[0] != default, item[0])))


@cache
def _classes() -> Any:
    return json.loads(native_file("catalog.json").read_bytes())
