"""What analysis reads from the points' scenarios, which have every default filled in."""

import math
from collections.abc import Mapping
from typing import Any

Scenario = Mapping[str, Any]

WITHOUT_FEEDBACK = ("blind", "whitelist", "tsch-cs", "census")  # selectors

# What a network is up against, as opposed to what its designer chooses.
_CONDITIONS = ("interference", "site", "traffic", "events", "mobility", "slots", "warmup", "drain")
_CHOICES_WITHIN = {
    "topology": ("gateway", "parents", "sheet_groups"),
    "radio": ("chip", "tx_power", "antenna_gain", "sensitivity"),
}
_LEAST_SPELL_S = 2.5
_REPAIR_S = 60  # of a lost route or time source


def as_list(blocks: Any) -> list[Any]:
    """One block may stand for a list of them."""
    return blocks if isinstance(blocks, list) else [blocks]


def flows_of(scenario: Scenario) -> list[Any]:
    return as_list(scenario["traffic"])


def flow_names(scenario: Scenario) -> list[str]:
    """Each one's label, or else its place in the list."""
    labels = [flow.get("label") for flow in flows_of(scenario)]
    names = [label or str(place) for place, label in enumerate(labels)]
    return [
        f"{name} #{place}" if names.count(name) > 1 else name for place, name in enumerate(names)
    ]


def _groups_of(scenario: Scenario) -> list[Any]:
    return [*scenario["topology"].get("sheet_groups", ()), *scenario.get("nodes", ())]


def has_battery(scenario: Scenario) -> bool:
    return any(block.get("battery") for block in (scenario["energy"], *_groups_of(scenario)))


def has_processor(scenario: Scenario) -> bool:
    """Whether some node has a chip's energy model, which alone gives arithmetic a time."""
    kind = scenario["energy"]["kind"]
    blocks = _groups_of(scenario) + [scenario["radio"]] * (kind == "auto")
    has_chip = any(block.get("chip") not in (None, "generic") for block in blocks)
    return has_chip or kind not in ("auto", "gina", "6tisch")


def may_fall_silent(scenario: Scenario) -> bool:
    """Whether the network's own faults can keep a source from making packets."""
    waits = any(flow.get("when_joined") for flow in flows_of(scenario))
    return waits or bool(scenario["energy"].get("deplete"))


def has_interference(scenario: Scenario) -> bool:
    is_trace = scenario["radio"]["kind"] == "trace"
    return is_trace or any(each["kind"] != "none" for each in as_list(scenario["interference"]))


def measured_seconds(scenario: Scenario) -> float:
    return float(scenario["slots"] * scenario["mac"].get("slot_length", 10) / 1000)


def slot_seconds(scenario: Scenario) -> float:
    return float(measured_seconds(scenario) / scenario["slots"])


def sending_seconds(scenario: Scenario, flow: Any) -> float:
    """Of the measured time, between a flow's start and its stop."""
    measured = measured_seconds(scenario)
    begin = measured * scenario.get("warmup", 0) / scenario["slots"]
    stop = min(flow.get("stop") or math.inf, begin + measured)
    return float(max(stop - max(flow.get("start") or 0, begin), 0))


def _spell_s(interferer: Any, slot_s: float) -> float:
    """How long an interferer stays at its worst, on average."""
    if interferer["kind"] == "ble":
        return float(0.01 / max(1 - interferer["stay_on"], 1e-9))
    if interferer["kind"] != "markov":
        spell = interferer["spell"] if interferer.get("management") else 0
        return float(max(interferer.get("mean_on") or 0, spell))
    matrix = interferer["transitions"]
    if isinstance(matrix, str):
        stay = 0.85 if matrix == "slow" else 0.25
    else:  # the regime that lasts longest is the usual one, and no outage
        stay = max(sorted(row[place] for place, row in enumerate(matrix))[:-1], default=0)
    return float(interferer["dwell"] * slot_s / max(1 - stay, 1e-9))


def longest_outage_s(scenario: Scenario) -> float:
    """Twice the mean time for which the scenario's slowest process may cut a node off."""
    slot_s = slot_seconds(scenario)
    spells = [_spell_s(each, slot_s) for each in as_list(scenario["interference"])]
    if scenario["radio"].get("fading") == "jakes":
        spells.append(1 / scenario["radio"]["doppler"])
    kinds = {scenario[block]["kind"] for block in ("routing", "sync", "mobility")}
    repair_s = 0 if kinds <= {"static", "ideal", "none"} else _REPAIR_S
    return float(2 * max(_LEAST_SPELL_S, repair_s, *spells))


def design_of(scenario: Scenario) -> str:
    """A text that is the same for scenarios that differ only in their conditions."""
    design = {}
    for name, block in scenario.items():
        if name in _CHOICES_WITHIN:
            design[name] = {key: block[key] for key in _CHOICES_WITHIN[name] if block.get(key)}
        elif name not in _CONDITIONS:
            design[name] = block
    return repr(design)
