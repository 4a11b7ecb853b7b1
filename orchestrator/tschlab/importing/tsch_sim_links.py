"""TSCH-Sim's connections, link models and layouts."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from tschlab import limits
from tschlab.importing.keys import Keys
from tschlab.importing.translation import Translation
from tschlab.importing.tsch_sim_nodes import ROOT, NodeType, find_type

_FIXED, _LOGISTIC = "Fixed", "LogisticLoss"
# Our radio for each model, with the option for each of its keys.
_RADIOS = {
    _LOGISTIC: (
        "logistic",
        {
            "LOGLOSS_TRANSMIT_RANGE_M": "reach",
            "LOGLOSS_RX_SENSITIVITY_DBM": "sensitivity",
            "LOGLOSS_RSSI_INFLECTION_POINT_DBM": "midpoint",
            "LOGLOSS_PATH_LOSS_EXPONENT": "path_exponent",
            "AWGN_GAUSSIAN_STD": "noise",
            "TX_POWER_DBM": "gain",
        },
    ),
    "UDGM": ("unit-disc", {"UDGM_TRANSMIT_RANGE_M": "reach", "UDGM_RX_SUCCESS": "edge_pdr"}),
    "PisterHack": ("pister-hack", {"PISTER_HACK_LOWER_SHIFT": "spread", "TX_POWER_DBM": "gain"}),
}


@dataclass(frozen=True)
class _Connection:
    """Links from each of some nodes to each of some others."""

    senders: Sequence[int]
    receivers: Sequence[int]
    model: str
    pdr: float
    rssi: float


def _read_connection(keys: Keys, senders: Sequence[int], receivers: Sequence[int]) -> _Connection:
    model = keys.word("LINK_MODEL", _FIXED, (_FIXED, *_RADIOS))
    if isinstance(by_channel := keys.get("LINK_QUALITY"), dict) and by_channel:
        keys.approximate("LINK_QUALITY", "its mean over the channels; a trace can keep them apart")
        channels = keys.child("LINK_QUALITY")
        pdr = sum(channels.number(each, 0) for each in by_channel) / len(by_channel)
    else:
        pdr = keys.number("LINK_QUALITY")
    is_given = pdr is not None
    pdr = min(max(pdr, 0), 1) if is_given else 1
    return _Connection(
        senders, receivers, _FIXED if is_given else model, pdr, keys.number("RSSI", -70)
    )


def _read_connections(keys: Keys, types: list[NodeType]) -> Iterator[_Connection]:
    known = {node for each in types for node in each.ids}

    def find_end(own: Keys, side: str) -> Sequence[int]:
        for key in ("NODE_TYPE", f"{side}_NODE_TYPE"):
            if own.get(key) is not None:
                return find_type(own, key, types).ids
        if (node := own.count(f"{side}_ID")) not in known:
            raise own.fault(f"{side}_ID", f"there is no node {node}")
        return [node]

    for kind in types:
        for own in kind.keys.children("CONNECTIONS"):
            yield _read_connection(own, kind.ids, find_end(own, "TO"))
    for own in keys.children("CONNECTIONS"):
        yield _read_connection(own, find_end(own, "FROM"), find_end(own, "TO"))


def _list_links(keys: Keys, connections: list[_Connection], usual: float) -> list[list[Any]]:
    """As topology.links has them, without the PDR that is `usual` both ways."""
    if sum(len(each.senders) * len(each.receivers) for each in connections) > limits.IMPORT_LINKS:
        raise keys.fault("CONNECTIONS", f"more than the limit of {limits.IMPORT_LINKS:,} links")
    pdrs = {
        (sender, receiver): each.pdr
        for each in connections
        for sender in each.senders
        for receiver in each.receivers
        if sender != receiver
    }
    links = []
    for a, b in sorted({(min(pair), max(pair)) for pair in pdrs}):
        there, back = pdrs.get((a, b), 0), pdrs.get((b, a), 0)
        links.append([a, b, *([there, back] if there != back else [there] * (there != usual))])
    return links


def _lay_out(keys: Keys, layout: str, ids: list[int]) -> dict[int, list[float]]:
    """A line, star or grid, which TSCH-Sim spaces by the logistic curve under any link model."""
    pdr = keys.number("POSITIONING_LINK_QUALITY", 0.9)
    if not 0 < pdr < 1:
        raise keys.fault("POSITIONING_LINK_QUALITY", "must lie between 0 and 1")
    dbm = math.log(pdr / (1 - pdr)) + keys.number("LOGLOSS_RSSI_INFLECTION_POINT_DBM", -96)
    margin = dbm + keys.number("TX_POWER_DBM", 0) - keys.number("LOGLOSS_RX_SENSITIVITY_DBM", -100)
    share = 10 ** -max(margin / 10 / keys.number("LOGLOSS_PATH_LOSS_EXPONENT", 3, 1), 0)
    step = share * keys.number("LOGLOSS_TRANSMIT_RANGE_M", 200)
    columns = len(ids) if layout == "Line" else math.ceil(math.sqrt(len(ids)))
    places = {}
    for place, node in enumerate(ids):
        angle = 2 * math.pi * place / max(len(ids) - 1, 1)
        on_ring = (math.cos(angle), math.sin(angle)) if place else (0, 0)
        steps = on_ring if layout == "Star" else (place % columns, place // columns)
        places[node] = [round(step * each, 3) + 0.0 for each in steps]
    return places


def _read_positions(keys: Keys, types: list[NodeType]) -> dict[int, list[float]]:
    given = [
        own
        for owner in (*(each.keys for each in types), keys)
        for own in owner.children("POSITIONS")
    ]
    places = {own.count("ID"): [round(own.number(axis, 0), 3) for axis in "XY"] for own in given}
    ids = [node for each in types for node in each.ids]
    return {node: places.get(node, [0, 0]) for node in ids} if places else {}


def _translate_radio(keys: Keys, model: str, out: Translation) -> None:
    kind, options = _RADIOS[model]
    out.set("radio.kind", kind)
    for key, option in options.items():
        is_constant = option == "edge_pdr" and keys.flag("UDGM_CONSTANT_LOSS")
        out.set("radio.link_pdr" if is_constant else f"radio.{option}", keys.number(key))
    out.set("radio.per_frame", kind == "pister-hack" or None)
    if (rejection := keys.number("PHY_CO_CHANNEL_REJECTION_DB")) is not None:
        out.set("radio.capture", -rejection)


def _translate_placed(
    keys: Keys, types: list[NodeType], connections: list[_Connection], model: str
) -> dict[str, Any]:
    """The topology under a model that goes by distance."""
    ids = sorted(node for each in types for node in each.ids)
    layout = keys.word("POSITIONING_LAYOUT", "Star", ("Star", "Line", "Grid", "Mesh"))
    joined = {(tuple(each.senders[:2]), tuple(each.receivers[:2])) for each in connections}
    is_complete = not connections or all(
        (tuple(a.ids[:2]), tuple(b.ids[:2])) in joined or (a is b and len(a.ids) == 1)
        for a in types
        for b in types
    )
    is_ours = is_complete and model == _LOGISTIC and not keys.number("TX_POWER_DBM")
    positions = _read_positions(keys, types)
    if not positions and ids[-1] != len(ids):
        raise keys.fault("NODE_TYPES", "a layout needs the ids from 1 on, without gaps")
    if positions or not (is_ours or layout == "Mesh"):
        topology: dict[str, Any] = {"kind": "explicit"}
        topology["positions"] = positions or _lay_out(keys, layout, ids)
        if keys.data.get("ROUTING_ALGORITHM") == "NullRouting" and is_complete:
            topology["range"] = keys.number("LOGLOSS_TRANSMIT_RANGE_M", 200)
        return topology | ({} if is_complete else {"links": _list_links(keys, connections, 1)})
    if not is_ours:
        keys.approximate(
            "POSITIONING_LAYOUT",
            "spaced by this radio's curve, and all nodes in reach hear each other",
        )
    topology = {"kind": "quality", "layout": layout.lower(), "nodes": len(ids), "first_id": ROOT}
    given = {"link_pdr": keys.number("POSITIONING_LINK_QUALITY")}
    if layout == "Mesh":
        given["degree"] = keys.number("POSITIONING_NUM_DEGREES") or None
        given["layout_seed"] = keys.count("POSITIONING_RANDOM_SEED")
    return topology | {option: value for option, value in given.items() if value is not None}


def translate_links(keys: Keys, types: list[NodeType], out: Translation) -> None:
    connections = list(_read_connections(keys, types))
    models = Counter(each.model for each in connections) or Counter([_LOGISTIC])
    model = models.most_common(1)[0][0]
    if trace := keys.word("TRACE_FILE", None):
        keys.approximate(
            "TRACE_FILE", "nodes keep the trace's ids, and those with no good link are left out"
        )
        out.scenario["topology"] = {"kind": "trace", "gateway": 0}
        out.scenario["radio"] = {"kind": "trace", "file": out.locate(trace), "on_end": "hold"}
    elif model == _FIXED:
        usual = Counter(each.pdr for each in connections).most_common(1)[0][0]
        links = _list_links(keys, connections, usual)
        out.scenario["topology"] = {"kind": "explicit", "links": links}
        out.set("radio.link_pdr", usual if usual != 1 else None)
        if positions := _read_positions(keys, types):
            out.set("topology.positions", positions)
        if len({each.rssi for each in connections}) > 1:
            keys.approximate("CONNECTIONS", "frames that meet are all lost, whatever their RSSI")
        if {node for each in types for node in each.ids} - {
            end for link in links for end in link[:2]
        }:
            raise keys.fault(
                "CONNECTIONS", "a node has no link at all; give it one, or leave it out"
            )
    else:
        out.scenario["topology"] = _translate_placed(keys, types, connections, model)
        _translate_radio(keys, model, out)
    if len(models) > 1 and not trace:
        keys.drop("LINK_MODEL", f"a network has one radio, so all links are taken for {model}")
    others = ("POSITION", "LOGLOSS_", "UDGM_", "PISTER_", "AWGN_", "TX_POWER", "PHY_CO_CHANNEL")
    keys.ignore(*(key for key in keys.data if key.startswith(others)))  # of models not in use
