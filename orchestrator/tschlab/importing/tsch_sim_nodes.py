"""TSCH-Sim's types of node, and their packets."""

from dataclasses import dataclass
from typing import Any

from tschlab import limits
from tschlab.importing.keys import Keys
from tschlab.importing.translation import Translation

ROOT = 1
_MAC = {
    "MAC_MAX_RETRIES": "retries",
    "MAC_QUEUE_SIZE": "neighbor_queue",
    "MAC_MIN_BE": "min_be",
    "MAC_MAX_BE": "max_be",
}
_LONGEST_HERE, _LONGEST_THERE = 100, 105  # payloads that fit one frame


@dataclass(frozen=True)
class NodeType:
    name: str
    ids: range
    keys: Keys


def read_mac(keys: Keys) -> dict[str, int]:
    options = {option: keys.count(key) for key, option in _MAC.items()}
    return {option: value for option, value in options.items() if value is not None}


def read_types(keys: Keys) -> list[NodeType]:
    count = keys.count("POSITIONING_NUM_NODES", 7)
    alike = {"NAME": "node", "COUNT": count, "APP_PACKETS": {}}
    types: list[NodeType] = []
    for own in keys.children("NODE_TYPES") or [keys.nest(alike, "")]:
        first = own.count("START_ID", types[-1].ids.stop if types else ROOT, 1)
        ids = range(first, first + own.count("COUNT", 0))
        if not own.word("NAME", None) or not ids:
            raise keys.fault("NODE_TYPES", "each needs a NAME and a COUNT")
        types.append(NodeType(own.get("NAME"), ids, own))
        if sum(len(each.ids) for each in types) > limits.NODES:
            raise keys.fault("NODE_TYPES", f"more than the limit of {limits.NODES:,} nodes")
    ids_of_all = [node for each in types for node in each.ids]
    if len(set(ids_of_all)) < len(ids_of_all) or ROOT not in ids_of_all:
        raise keys.fault("NODE_TYPES", f"no id may come twice, and {ROOT} must be the root's")
    return types


def find_type(keys: Keys, key: str, types: list[NodeType]) -> NodeType:
    by_name = {each.name: each for each in types}
    return by_name[keys.word(key, "", by_name)]


def _read_flow(keys: Keys, kind: NodeType, app: Keys, duration: float) -> dict[str, Any]:
    def inherit(key: str, default: float, *owners: Keys) -> Any:
        value = default
        for owner in (keys, kind.keys, *owners):
            value = owner.number(key, value, 0)
        return value

    payload = inherit("APP_PACKET_SIZE", 100)
    if app.get("APP_PACKET_SIZE", payload) != payload:
        app.approximate(
            "APP_PACKET_SIZE", f"TSCH-Sim ignores it in this place, and sends {payload}"
        )
    if payload > _LONGEST_HERE:
        keys.approximate(
            "APP_PACKET_SIZE",
            "frames have room for 100 here, and a queue takes all of a packet's fragments or none, "
            "so far more arrive under load",
        )
    flow = {
        "kind": "periodic",
        "period": inherit("APP_PACKET_PERIOD_SEC", 60, app),
        "jitter": 1,
        "payload": _LONGEST_HERE if _LONGEST_HERE < payload <= _LONGEST_THERE else payload,
        "start": inherit("APP_WARMUP_PERIOD_SEC", 100, app),
    }
    if cooldown := inherit("APP_COOLDOWN_PERIOD_SEC", 0, app):
        flow["stop"] = duration - cooldown
    if not keys.flag("APP_PACKETS_GENERATE_ALWAYS"):
        flow["when_joined"] = True
    if app.flag("IS_QUERY"):
        app.approximate("IS_QUERY", "the other end asks, and the source answers")
        flow["direction"] = "round-trip"
    return flow


def _make_flows(
    keys: Keys, types: list[NodeType], duration: float, shift: int
) -> list[dict[str, Any]]:
    known = {node for each in types for node in each.ids}
    sources: dict[tuple[Any, ...], set[int]] = {}  # by all else that a flow has
    for kind in (each for each in types if each.keys.get("APP_PACKETS") is not None):
        app = kind.keys.child("APP_PACKETS")
        flow = _read_flow(keys, kind, app, duration)
        has_type = app.get("TO_TYPE") is not None
        ends = find_type(app, "TO_TYPE", types).ids if has_type else [app.count("TO_ID", ROOT, -1)]
        if len(ends) > limits.FLOWS:
            raise app.fault("TO_TYPE", f"more than the limit of {limits.FLOWS:,} flows")
        for end in ends if flow["period"] else ():
            if end not in known:
                app.drop("TO_ID", "a flow needs one node at its end, and cannot be a broadcast")
                continue
            own = flow | ({"to": end + shift} if end != ROOT else {})
            sources.setdefault(tuple(own.items()), set()).update(set(kind.ids) - {end})
    flows = []
    for options, nodes in sources.items():
        for part in filter(None, (nodes - {ROOT}, nodes & {ROOT})):  # the root needs its own flow
            typed = [each.name for each in types if part == set(each.ids) - {ROOT}]
            named = {"type": typed[0]} if typed else sorted(node + shift for node in part)
            flows.append(dict(options) | ({} if part == known - {ROOT} else {"sources": named}))
    return flows


def translate_nodes(keys: Keys, types: list[NodeType], out: Translation) -> None:
    shift = -1 if keys.get("TRACE_FILE") else 0  # a trace counts its nodes from 0
    duration = keys.number("SIMULATION_DURATION_SEC", 600, 0.01)
    flows = _make_flows(keys, types, duration, shift)
    keys.ignore(*(key for key in keys.data if key.startswith("APP_")))
    warmup = min((flow["start"] for flow in flows if flow["start"] < duration), default=0)
    out.scenario |= {"warmup": f"{warmup} s", "slots": f"{duration - warmup:g} s"}
    out.remarks["warmup"] = "until the first packet; the two make up SIMULATION_DURATION_SEC"

    groups = []
    typed = [flow["sources"]["type"] for flow in flows if isinstance(flow.get("sources"), dict)]
    are_leaves = keys.flag("ROUTING_IS_LEAF", False)
    for kind in types:
        settings = {
            "leaf": kind.keys.flag("ROUTING_IS_LEAF", are_leaves),
            "mac": read_mac(kind.keys),
        }
        group = {option: value for option, value in settings.items() if value}
        ids = [node + shift for node in kind.ids if node != ROOT or "leaf" not in group]
        if ids and (group or kind.name in typed):
            groups.append({"type": kind.name, **group, "ids": ids})
    out.scenario |= {"nodes": groups} if groups else {}
    out.scenario["traffic"] = flows[0] if len(flows) == 1 else flows or "none"
