"""What a scenario's events mean for those who read its results."""

from typing import Any

import pandas as pd

from tschlab_analysis.scenarios import Scenario, slot_seconds


def period_ends_s(scenario: Scenario) -> tuple[float, float, float]:
    """Of the warm-up, the measured time and the drain."""
    slot_s = slot_seconds(scenario)
    start = scenario.get("warmup", 0)
    end = start + scenario["slots"]
    return start * slot_s, end * slot_s, (end + scenario.get("drain", 0)) * slot_s


def events_within(scenario: Scenario, start_s: float, end_s: float) -> list[Any]:
    """In the order in which they happen."""
    events = (each for each in scenario.get("events") or () if start_s <= each["at"] < end_s)
    return sorted(events, key=lambda event: event["at"])


def _list_actions(scenario: Scenario, end_s: float, nodes: pd.DataFrame) -> list[tuple[str, str]]:
    """Each with its node's id, for which an event may give the node's name."""
    names = nodes.dropna(subset="name") if "name" in nodes else nodes.head(0).assign(name="")
    ids = dict(zip(names["name"].astype(str), names["node"].astype(str), strict=True))
    ids |= {node: node for node in map(str, nodes["node"].unique())}
    events = (each for each in events_within(scenario, 0, end_s) if each["action"])
    return [(ids.get(str(each["node"]), ""), each["action"]) for each in events]


def find_failed_at_end(scenario: Scenario, nodes: pd.DataFrame) -> set[str]:
    last_actions = dict(_list_actions(scenario, period_ends_s(scenario)[2], nodes))
    return {node for node, action in last_actions.items() if action == "fail"}


def may_rescan(scenario: Scenario) -> bool:
    restarts = any(each["action"] == "restart" for each in scenario.get("events") or ())
    return restarts and scenario["sync"]["kind"] != "ideal"


def rescans_on_battery(scenario: Scenario, nodes: pd.DataFrame) -> bool:
    """Whether a restarted node spent some of the measured time in finding the network."""
    actions = _list_actions(scenario, period_ends_s(scenario)[1], nodes)
    own = nodes[nodes["node"].astype(str).isin([n for n, action in actions if action == "restart"])]
    return "unjoined_s" in own and bool(
        (own["lifetime_days"].notna() & (own["unjoined_s"] > 0)).any()
    )
