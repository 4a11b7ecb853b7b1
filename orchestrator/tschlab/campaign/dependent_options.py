"""Options that have an effect only beside certain others."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from tschlab.campaign.blocks import Block
from tschlab.campaign.site import changes_signals
from tschlab.inputs.document import KeyPath
from tschlab_analysis.scenarios import WITHOUT_FEEDBACK, as_list

_LEARN_NOTHING_FROM_FRAMES = (*WITHOUT_FEEDBACK, "oracle", "sensing")
_WITHOUT_RPL = "routing: static, since RPL takes any link that this radio gives"


@dataclass(frozen=True)
class _Rule:
    block: str
    kind: str | None  # None for any
    options: tuple[str, ...]
    need: str
    holds: Callable[[Block, dict[str, Any]], Any]  # of the resolved block and scenario


def _has_ble_power(_: Block, scenario: dict[str, Any]) -> bool:
    return scenario["radio"]["kind"] == "spectrum" or changes_signals(scenario["site"])


def _is_off_site(block: Block, scenario: dict[str, Any]) -> bool:
    return not changes_signals(scenario["site"])


def _changes_in_time(wifi: Block, scenario: dict[str, Any]) -> bool:
    seconds = scenario["warmup"] + scenario["slots"] + scenario["drain"]
    seconds *= scenario["mac"]["slot_length"] / 1000
    return any(change[0] < seconds for change in wifi["channel_changes"])


def _has_shared_cells(_: Block, scenario: dict[str, Any]) -> bool:
    schedule = scenario["schedule"]
    if schedule["kind"] == "explicit":
        return any(cell["shared"] for cell in schedule["cells"])
    return schedule["kind"] not in ("single-offset", "multi-offset")


def _under_rpl(_: Block, scenario: dict[str, Any]) -> bool:
    return bool(scenario["routing"]["kind"] == "rpl")


def _may_scan(block: Block, scenario: dict[str, Any]) -> bool:
    """Other nodes scan only if they lose the network's time."""
    restarts = any(event["action"] == "restart" for event in scenario["events"] or ())
    return restarts or scenario["sync"].get("start") != "joined" or block.get("join") is False


def _range_matters(_: Block, scenario: dict[str, Any]) -> bool:
    """Under RPL, on a radio whose path loss is given, it only picks the first time sources."""
    radio, sync = scenario["radio"], scenario["sync"]
    is_fitted = radio.get("propagation", "log-distance") == "log-distance"
    return bool(
        scenario["routing"]["kind"] != "rpl"
        or (
            radio["kind"] in ("collision", "distance", "spectrum")
            and is_fitted
            and radio.get("reference_loss") is None
        )
        or sync.get("start") == "joined"
    )


_RULES = (
    _Rule("radio", None, ("doppler",), "fading: jakes", lambda b, _: b["fading"] == "jakes"),
    _Rule("radio", None, ("node_share",), "shadowing", lambda block, _: block["shadowing"]),
    _Rule(
        "radio", None, ("rician_k", "delay_spread"), "multipath: true", lambda b, _: b["multipath"]
    ),
    _Rule(
        "radio",
        None,
        ("nakagami_m",),
        "fading: nakagami",
        lambda block, _: block["fading"] == "nakagami",
    ),
    _Rule(
        "radio",
        None,
        ("exponent", "reference_loss"),
        "propagation: log-distance",
        lambda block, _: block["propagation"] == "log-distance",
    ),
    _Rule(
        "interference", "wifi", ("channel",), "channels left out", lambda b, _: not b["channels"]
    ),
    _Rule(
        "interference",
        "wifi",
        ("beacon_size", "networks"),
        "beacons: true",
        lambda b, _: b["beacons"],
    ),
    _Rule(
        "interference",
        "wifi",
        ("phy_rate", "payload", "mean_on", "mean_off"),
        "a load above 0",
        lambda b, _: b["load"],
    ),
    _Rule("interference", "wifi", ("transitions", "dwell"), "channels", lambda b, _: b["channels"]),
    _Rule("interference", "wifi", ("channel_changes",), "a time within the run", _changes_in_time),
    _Rule(
        "interference",
        "memory",
        ("persistence", "loss", "table", "wifi_channels", "combine"),
        "transitions left out",
        lambda block, _: not block["transitions"],
    ),
    _Rule(
        "interference",
        "ble",
        ("tx_power", "position"),
        "radio: spectrum, or a site",
        _has_ble_power,
    ),
    _Rule(
        "interference",
        "wifi",
        ("management_size", "spell", "spell_share"),
        "management above 0",
        lambda block, _: block["management"],
    ),
    _Rule(
        "interference",
        "wifi",
        ("tx_power", "position"),
        "heard_at left out",
        lambda b, _: not b["heard_at"],
    ),
    _Rule("site", None, ("wall_thickness", "materials"), "walls", lambda b, _: b["walls"]),
    _Rule("site", None, ("floor_loss",), "floor_height", lambda b, _: b["floor_height"]),
    _Rule(
        "site",
        None,
        ("survey_positions", "survey_power", "survey_unlisted"),
        "a survey",
        lambda block, _: block["survey"],
    ),
    *(
        _Rule("topology", kind, ("range",), "no site, whose signals decide the links", _is_off_site)
        for kind in ("explicit", "grid")
    ),
    _Rule(
        "topology",
        "explicit",
        ("range",),
        "positions without links, or radio: spectrum or distance",
        lambda block, scenario: (
            (block["positions"] and not block["links"]) or "tx_power" in scenario["radio"]
        ),
    ),
    *(
        _Rule("topology", kind, ("range",), _WITHOUT_RPL, _range_matters)
        for kind in ("explicit", "grid")
    ),
    _Rule(
        "mac",
        None,
        ("idle_is_loss",),
        "a selector that learns from frames",
        lambda _, scenario: scenario["selector"]["kind"] not in _LEARN_NOTHING_FROM_FRAMES,
    ),
    _Rule(
        "headers",
        "6lowpan",
        ("common_bytes",),
        "addresses: long, or schedule: msf",
        lambda block, scenario: (
            block["addresses"] == "long" or scenario["schedule"]["kind"] == "msf"
        ),
    ),
    _Rule("headers", "6lowpan", ("rpl_headers",), "routing: rpl", _under_rpl),
    _Rule(
        "headers",
        "6lowpan",
        ("forwarding_entries",),
        "fragments: forward",
        lambda block, _: block["fragments"] == "forward",
    ),
    _Rule("security", "link", ("join",), "sync.start: scanning, or a restart", _may_scan),
    _Rule("sync", "beacons", ("join_hopping",), "start: scanning, or a restart", _may_scan),
    _Rule(
        "routing",
        "rpl",
        ("probing_period", "urgent_probing", "probe_fresh", "await_probes"),
        "probing: true",
        lambda block, _: block["probing"],
    ),
    _Rule(
        "routing",
        "rpl",
        ("dao_delay", "dao_ack", "dao_period", "dao_each_dio", "hurry_daos", "routes"),
        "a mode with routes down",
        lambda block, _: block["mode"] != "none",
    ),
    _Rule(
        "routing",
        "rpl",
        ("dao_dodag_id",),
        "headers: 6lowpan, and a mode with routes down",
        lambda block, scenario: block["mode"] != "none" and scenario["headers"]["kind"] != "none",
    ),
    _Rule(
        "routing", "rpl", ("patience",), "objective: mrhof", lambda b, _: b["objective"] == "mrhof"
    ),
    _Rule("topology", "quality", ("area",), "layout: grown", lambda b, _: b["layout"] == "grown"),
    _Rule(
        "topology",
        "quality",
        ("degree", "layout_seed"),
        "layout: mesh or grown",
        lambda block, _: block["layout"] in ("mesh", "grown"),
    ),
    _Rule(
        "selector",
        "hybrid",
        ("probes",),
        "mac.feedback: in-band",
        lambda _, scenario: scenario["mac"]["feedback"] == "in-band",
    ),
    _Rule(
        "selector",
        "hybrid",
        ("probes",),
        "mac.probes left out, which replaces it",
        lambda _, scenario: scenario["mac"]["probes"] is None,
    ),
    _Rule(
        "selector",
        "hybrid",
        ("samples", "probes", "patience", "urgency"),
        "energy: true",
        lambda block, _: block["energy"],
    ),
    _Rule(
        "mac",
        None,
        ("probes",),
        "energy: true in hybrid, which times its probes by that",
        lambda _, scenario: scenario["selector"].get("energy", True),
    ),
    _Rule("mac", None, ("probes",), "feedback: in-band", lambda b, _: b["feedback"] == "in-band"),
    _Rule(
        "mac",
        None,
        ("probes",),
        "a selector that learns for each link",
        lambda _, scenario: scenario["selector"]["kind"] not in WITHOUT_FEEDBACK,
    ),
    _Rule(
        "selector",
        "whitelist",
        ("channels",),
        "a channel that is in schedule.hopping",
        lambda block, scenario: set(block["channels"]) & set(scenario["schedule"]["hopping"]),
    ),
    _Rule(
        "energy",
        None,
        ("send_broadcast", "receive_broadcast"),
        "a schedule with shared cells",
        _has_shared_cells,
    ),
    _Rule(
        "mac",
        None,
        ("min_be", "max_be", "count_yielded"),
        "a schedule with shared cells",
        _has_shared_cells,
    ),
)


def judge_options(
    written: dict[str, Any], resolved: dict[str, Any]
) -> Iterator[tuple[KeyPath, str | None]]:
    """Each such option that a scenario gives, with what it lacks there; None if nothing."""
    needs: dict[KeyPath, str | None] = {}
    for rule in _RULES:
        given, blocks = written.get(rule.block), as_list(resolved[rule.block])
        is_list = isinstance(given, list)
        for index, (options, block) in enumerate(zip(as_list(given), blocks, strict=False)):
            if isinstance(options, dict) and rule.kind in (None, block.get("kind")):
                for name in rule.options:
                    if options.get(name) is not None:
                        path = (rule.block, *[str(index)] * is_list, name)
                        lacks = None if rule.holds(block, resolved) else rule.need
                        needs[path] = needs.get(path) or lacks
    yield from needs.items()
