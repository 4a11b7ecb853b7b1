"""One point's scenario: checked, filled with defaults, and written out for the simulator."""

import json
from dataclasses import dataclass
from functools import cache
from typing import Any

from tschlab import limits
from tschlab.campaign.blocks import Block, FaultsFound, kind_of, resolve_block, validate_options
from tschlab.campaign.catalog import BLOCKS, LISTED_BLOCKS, Kind, kinds
from tschlab.campaign.gateway import choose_gateway, nodes_of
from tschlab.campaign.input_files import InputFiles
from tschlab.campaign.node_options import write_nodes
from tschlab.campaign.recorded import warn_of_repeats
from tschlab.campaign.rich_options import rich_options
from tschlab.campaign.sheet_settings import SheetSettings, without_radios
from tschlab.campaign.site import SiteSettler
from tschlab.campaign.stacks import apply_stack
from tschlab.campaign.typical_wifi import TYPICAL
from tschlab.campaign.value_types import Fault
from tschlab.errors import suggest
from tschlab.inputs.document import KeyPath, Unquoted
from tschlab.inputs.positions import Sheet
from tschlab.inputs.quantities import SLOT_MS, slots_lasting

_rich_options = cache(rich_options)
_MOST = {
    "interference": (limits.INTERFERERS, "interferers"),
    "traffic": (limits.FLOWS, "flows"),
    "nodes": (limits.NODE_GROUPS, "groups"),
}


@dataclass(frozen=True)
class Scenario:
    resolved: dict[str, Any]  # interference and nodes are lists, as is traffic of several flows
    text: str  # as tsch-scenario.h describes
    python: (
        dict[str, Any] | None
    )  # a Python selector's class and options; a scheduler's under "schedule"
    files: list[str]  # that a run reads, by name under inputs/


def _attribute_text(value: Any) -> str:
    if isinstance(value, list):
        return (";" if isinstance(value[0], list) else ",").join(map(_attribute_text, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def _section(part: str, kind: Kind, values: Block) -> str:
    if not kind.type_id:
        return ""
    if kind.name in TYPICAL and isinstance(channels := values["channel"], list):
        return "".join(
            _section(part + "+" * bool(place), kind, values | {"channel": channel})
            for place, channel in enumerate(channels)
        )
    lines = [f"[{part} {kind.type_id}]\n"]
    for name, option in kind.options.items():
        if (value := values.get(name)) is not None:
            special = _rich_options(kind).get(name)
            text = _attribute_text(special.to_attribute(value) if special else value)
            lines.append(f"{option.attribute}={text}\n")
    lines += [
        _section("regime", kinds(part)["stationary"], regime)
        for regime in values.get("regimes") or ()
    ]
    return "".join(lines)


def _sheet_sections(settings: SheetSettings) -> str:
    """The end of the topology's section, and groups that go before the scenario's own."""
    names = [write_nodes([*pair]) for pair in settings.names.items()]
    return (f"Aliases={_attribute_text(names)}\n" if names else "") + "".join(
        _section("nodes", kinds("nodes")[""], group) + "Key=topology.positions\n"
        for group in settings.groups
    )


def _check_added(topology: Block, ids: list[str]) -> Block:
    added: Block = topology.get("added") or {}
    if added and (not topology["positions"] or topology["parents"] or topology["links"]):
        cause = "needs positions, and no parents or links"
    elif twice := [node for node in added if node in ids]:
        cause = f"node {twice[0]} is among the positions already"
    else:
        return added
    raise FaultsFound([(("topology", "added"), cause)])


def _fingerprint(value: Any) -> Any:
    """A key for caching that, unlike equality, tells the number 1 from the text "1"."""
    if isinstance(value, dict):
        return "map", *((key, _fingerprint(item)) for key, item in value.items())
    if isinstance(value, list):
        return "list", *map(_fingerprint, value)
    return isinstance(value, Unquoted), value


class Resolver:
    """Resolves the points of one campaign, which mostly share their blocks."""

    def __init__(self, files: InputFiles) -> None:
        self._files = files
        self._known: dict[Any, tuple[Block, str, list[Fault]]] = {}
        self._sites = SiteSettler(files, lambda site: _section("site", kinds("site")[""], site))

    def resolve(self, written: dict[str, Any]) -> Scenario:
        """Raises FaultsFound with all of the scenario's faults."""
        stack, _, _ = self._resolve_block("stack", written.get("stack"))
        written = apply_stack(stack.get("kind", "plain"), written)
        site, _, _ = self._resolve_block("site", written.get("site"))
        self._files.origin = site.get("origin") and tuple(site["origin"])
        self._files.floor_height = site.get("floor_height")
        # Times that are given for an option in slots depend on the length of a slot.
        mac, _, _ = self._resolve_block("mac", written.get("mac"))
        with slots_lasting(mac.get("slot_length", 10)):
            return self._resolve(written)

    def _resolve(self, written: dict[str, Any]) -> Scenario:
        settings = kinds("run")[""].options
        faults: list[Fault] = [
            ((key,), f"unknown key; {suggest(key, [*settings, *BLOCKS])}")
            for key in written
            if key not in BLOCKS and key not in settings
        ]
        sections: dict[KeyPath, str] = {}

        def resolve_at(path: KeyPath, block: str, value: object) -> Block:
            resolved, sections[path], found = self._resolve_block(block, value)
            if block == "nodes":
                sections[path] += f"Key={'.'.join(path)}\n"
            faults.extend(((*path, *inner), cause) for inner, cause in found)
            return resolved

        resolved = dict(
            resolve_at((), "run", {key: written[key] for key in settings if key in written})
        )
        for block in BLOCKS:
            value = written.get(block)
            if block == "nodes" and value in (None, [], "none"):
                items = []
            elif block not in LISTED_BLOCKS or not isinstance(value, list):
                items = [resolve_at((block,), block, value)]
            elif len(value) > (most := _MOST[block])[0]:
                faults.append(((block,), "more than the limit of {:,} {}".format(*most)))
                continue
            else:
                items = [
                    resolve_at((block, str(i)), block, item)
                    for i, item in enumerate(value or ["none"])
                ]
            is_list = block in ("interference", "nodes") or len(items) > 1
            resolved[block] = items if is_list else items[0]
        trace = resolved["radio"].get("file")
        is_traced = resolved["topology"].get("kind") == "trace"
        if is_traced and resolved["radio"] and not trace:
            faults.append((("topology",), "topology: trace needs radio: {kind: trace, file: ...}"))
        has_signals = "tx_power" in resolved["radio"]
        if resolved["topology"].get("kind") == "explicit" or (is_traced and trace):
            resolved["topology"], sections["topology",], found = self._add_gateway(
                written["topology"], resolved["topology"], trace if is_traced else None, has_signals
            )
            faults += found
        if faults:
            raise FaultsFound(faults)
        site = self._sites.settle(resolved, written)
        resolved["site"], sections["site",] = site.block, site.section
        if site.radio:
            given = written["radio"] if isinstance(written["radio"], dict) else {}
            radio = {"kind": resolved["radio"]["kind"]} | given | site.radio
            resolved["radio"] = resolve_at(("radio",), "radio", radio)
        recordings = self._review_interferers(resolved)
        if faults:
            raise FaultsFound(faults)

        code = {
            block: {"class": resolved[block]["class"], "options": resolved[block]["options"] or {}}
            for block in ("selector", "schedule")
            if "class" in resolved[block]
        }
        sources = [each["class"].rpartition(":")[0] for each in code.values()]
        read = [*[trace] * bool(trace), *site.files, *recordings]
        files = list(dict.fromkeys([*read, *sources, *self._helpers_of(sources)]))
        python = code.pop("selector", {}) | code
        return Scenario(resolved, "".join(sections.values()), python or None, files)

    def _review_interferers(self, resolved: dict[str, Any]) -> list[str]:
        """Returns the names of their recordings."""
        interferers = resolved["interference"]
        radios = sum(len(each["channel"]) if each["kind"] in TYPICAL else 1 for each in interferers)
        if radios > limits.INTERFERERS:
            cause = f"with one for each channel, more than the limit of {limits.INTERFERERS}"
            raise FaultsFound([(("interference",), cause)])
        slots = sum(resolved[part] for part in ("warmup", "slots", "drain"))
        recorded = [each for each in interferers if each["kind"] == "recorded"]
        for each in recorded:
            warn_of_repeats(each, slots * SLOT_MS.get() / 1000, self._files)
        return [each["file"] for each in recorded]

    def _add_gateway(
        self, written: Any, topology: Block, trace: str | None, has_signals: bool
    ) -> tuple[Block, str, list[Fault]]:
        """The topology and its section, with its gateways and what its sheet says of nodes."""
        key = "gateway", id(topology), trace, has_signals  # resolved blocks are kept, so ids last
        if key not in self._known:
            files = self._files
            file = written.get("positions") if isinstance(written, dict) else None
            sheet, settings = (
                files.sheet(file) if isinstance(file, str) else (Sheet(), SheetSettings())
            )
            if not has_signals and (plain := without_radios(settings)) != settings:
                settings = plain
                files.warnings.append(
                    f"positions {file}: tx_power and antenna_gain have no effect; they need "
                    "radio: distance or spectrum"
                )
            try:
                ids = files.trace_nodes[trace] if trace else nodes_of(topology)
                added = _check_added(topology, ids)
                ids = [*ids, *added] if topology["gateway"] else ids
                choice = choose_gateway(topology, ids, sheet, settings.names)
                files.readings |= dict.fromkeys(choice.notes)
                files.warnings += choice.warnings
                chosen = topology | {"gateway": choice.node or topology["gateway"]}
                whole = chosen | {"positions": topology["positions"] | added} if added else chosen
                section = _section("topology", kind_of("topology", chosen), whole)
                section += f"File={trace}\n" if trace else _sheet_sections(settings)
                chosen |= {"sheet_groups": settings.groups} if settings.groups else {}
                chosen |= {"sheet_names": settings.names} if settings.names else {}
                self._known[key] = chosen, section, []
            except FaultsFound as found:
                self._known[key] = topology, "", found.faults
        return self._known[key]

    def _helpers_of(self, sources: list[str]) -> list[str]:
        helpers = [helper for name in sources for helper in self._files.helpers.get(name, ())]
        contents: dict[str, bytes] = {}
        for helper in helpers:
            module, content = helper.partition("/")[2], self._files.contents[helper]
            if contents.setdefault(module, content) != content:
                cause = f"it and the selector each import a different {module}; rename one"
                raise FaultsFound([(("schedule", "class"), cause)])
        return helpers

    def _resolve_block(self, block: str, value: Any) -> tuple[Block, str, list[Fault]]:
        frame = (self._files.origin, self._files.floor_height) if block == "topology" else None
        key = block, _fingerprint(value), SLOT_MS.get(), frame
        if key not in self._known:
            try:
                if block == "run":
                    resolved = validate_options(kinds(block)[""], value, self._files)
                else:
                    resolved = resolve_block(block, value, self._files)
                section = (
                    "" if block == "site" else _section(block, kind_of(block, resolved), resolved)
                )
                self._known[key] = resolved, section, []
            except FaultsFound as found:
                self._known[key] = {}, "", found.faults
        return self._known[key]


def identity_text(scenario: Scenario) -> str:
    """All that a scenario's results depend on. File names in it are digests of their contents."""
    return scenario.text + json.dumps(scenario.python, sort_keys=True)
