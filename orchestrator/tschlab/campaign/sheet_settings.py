"""What the further columns of a sheet of positions say of its nodes."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError

from tschlab import limits
from tschlab.campaign.catalog import Option, kinds
from tschlab.campaign.node_options import own_mac_type, parse_type
from tschlab.campaign.value_types import faults_of, option_type
from tschlab.errors import InputError, Problem, shorten
from tschlab.inputs.decimal_marks import DecimalMarks
from tschlab.inputs.node_ids import parse_node
from tschlab.inputs.positions import Sheet

_Settings = dict[str, Any]  # as of a group, with mac.retries for what its mac has
_HEADING = re.compile(r"(.*?)\s*(?:[(\[]\s*(?:in )?(.*?)\s*[)\]]|[ _](mah|dbm|dbi?))?", re.I)
_OTHER_HEADINGS = {
    "transmit_power": "tx_power",
    "txpower": "tx_power",
    "power_source": "power",
    "power_supply": "power",
    "node_type": "type",
}
_MAINS = re.compile(
    r"(mains|line)([ -]powered)?|ac|grid|wired|poe|usb|netz|(1[12]|2[234])0 ?v(ac)?", re.I
)
_BATTERY = re.compile(r"batt(ery|eries|erie)?([ -]powered)?|(coin|button)[ -]?cell", re.I)
_NO_VALUE = re.compile(r"[-\u2013\u2014]|n/?a", re.I)
_VOLTS = re.compile(r"[1-9](\.\d*)?")


@dataclass
class SheetSettings:
    groups: list[dict[str, Any]] = field(default_factory=list)  # of nodes, with the given options
    names: dict[str, str] = field(default_factory=dict)  # by node
    unused: list[str] = field(default_factory=list)  # headings
    warnings: list[str] = field(default_factory=list)


@cache
def _adapter(option: Option) -> TypeAdapter[Any]:
    return TypeAdapter(option_type(option))


def _read_option(option: Option, cell: str) -> Any:
    try:
        is_ticked = option.type == "bool" and cell.lower() in ("x", "\N{CHECK MARK}")
        return is_ticked or _adapter(option).validate_python(cell)
    except ValidationError as error:
        raise ValueError(faults_of(error)[0][1]) from None


def _read_supply(cell: str) -> _Settings:
    """A column called power may tell of the supply, or with a unit of the radio."""
    options = kinds("nodes")[""].options
    if _MAINS.fullmatch(cell) or _BATTERY.fullmatch(cell):
        return {"mains": bool(_MAINS.fullmatch(cell))}
    for name, unit in (("tx_power", "dbm"), ("battery", "ah")):
        if cell.lower().endswith(unit):
            return {name: _read_option(options[name], cell)}
    raise ValueError(f"expected mains, battery, or a number in mAh or dBm, not {shorten(cell)}")


def _find_reader(key: str) -> Callable[[str], _Settings] | None:
    options = kinds("nodes")[""].options
    if key == "power":
        return _read_supply
    if key in ("type", "name"):
        return lambda cell: {key: (parse_type if key == "type" else parse_node)(cell)}
    if key.startswith("mac.") and key[4:] in own_mac_type().model_fields:
        return lambda cell: {key: _read_option(kinds("mac")[""].options[key[4:]], cell)}
    if key not in ("mains", "battery", "leaf", "chip", "tx_power", "antenna_gain"):
        return None
    return lambda cell: (
        {"mains": True}
        if key in ("mains", "battery") and _MAINS.fullmatch(cell)
        else {key: _read_option(options[key], cell)}
    )


def _split_heading(heading: str) -> tuple[str, str]:
    """The option, and the unit that is stated with it."""
    name, bracketed, appended = _HEADING.fullmatch(heading).groups()  # type: ignore[union-attr]
    key = re.sub(r"[ -]+", "_", name.lower())
    return _OTHER_HEADINGS.get(key, key), bracketed or appended or ""


def _read_column(heading: str, sheet: Sheet, found: SheetSettings) -> dict[str, _Settings]:
    """By node. A cell that cannot be read only warns, as its column may mean something else."""
    (key, unit), cells = _split_heading(heading), sheet.others[heading]
    if not (reader := _find_reader(key)):
        found.unused.append(heading)
        return {}
    marks = DecimalMarks(cells.values(), sheet.delimiter)
    read, faults = {}, []
    for node, cell in cells.items():
        try:
            if key not in ("type", "name") and re.match(r"[-+\u2212]?[\d.,]+", cell):
                cell = marks.plain(cell) + f" {unit}" * bool(unit and cell[-1].isdigit())
            if key == "battery" and _VOLTS.fullmatch(cell):
                raise ValueError(f"{cell} may be volts; for a charge, write mAh")
            read[node] = {} if _NO_VALUE.fullmatch(cell) else reader(cell)
        except ValueError as error:
            faults.append((node, str(error)))
    if not faults:
        return read
    node, cause = faults[0]
    what = f"for {len(faults)} of its nodes, which have the scenario's settings"
    what = what if any(read.values()) else "altogether"
    found.warnings.append(
        f"the column {heading} is left out {what}; on line {sheet.lines[node]}, {cause}"
    )
    return read


def _as_group(settings: _Settings, nodes: list[str]) -> dict[str, Any]:
    mac = {key[4:]: value for key, value in settings.items() if key.startswith("mac.")}
    plain = {key: value for key, value in settings.items() if not key.startswith("mac.")}
    return {"ids": nodes} | plain | ({"mac": mac} if mac else {})


def read_settings(sheet: Sheet, file: str) -> SheetSettings:
    """Raises InputError."""
    found = SheetSettings()
    by_node: dict[str, _Settings] = {node: {} for node in sheet.positions}
    for heading in sheet.others:
        for node, settings in _read_column(heading, sheet, found).items():
            for key, value in settings.items():
                if by_node[node].setdefault(key, value) != value:
                    cause = f"{heading} contradicts another column about {key}"
                    raise InputError(Problem(cause, file, sheet.lines[node]))
    alike: dict[tuple[Any, ...], list[str]] = {}
    for node, settings in by_node.items():
        if name := settings.pop("name", None):
            found.names[node] = name
        if settings.get("mains"):  # its battery is only a reserve
            settings.pop("battery", None)
        if settings:
            alike.setdefault(tuple(settings.items()), []).append(node)
    if len(alike) > limits.SHEET_GROUPS:
        cause = f"more than the limit of {limits.SHEET_GROUPS:,} rows differ in their settings"
        raise InputError(Problem(cause, file))
    found.groups = [_as_group(dict(settings), nodes) for settings, nodes in alike.items()]
    return found


def without_radios(settings: SheetSettings) -> SheetSettings:
    """For a radio on which signals have no strength."""
    groups = [
        {key: value for key, value in group.items() if key not in ("tx_power", "antenna_gain")}
        for group in settings.groups
    ]
    return replace(settings, groups=groups)
