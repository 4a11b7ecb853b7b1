"""What a verdict leaves out, where that could mislead."""

import pandas as pd

from tschlab_analysis.metrics import NODE_METRICS, PACKET_METRICS
from tschlab_analysis.overwork import describe_need, find_overworked
from tschlab_analysis.scenarios import flows_of
from tschlab_analysis.study import Study, select
from tschlab_analysis.verdicts.judging import MISSED
from tschlab_analysis.verdicts.tally import Tally
from tschlab_analysis.wording import (
    amount_text,
    list_points_text,
    list_text,
    percent_text,
    point_text,
)

_NOTABLE_LOSS = 0.01


def _tell_survivors(study: Study, tallies: list[Tally], metrics: set[str]) -> str:
    units = {NODE_METRICS[name].unit for name in metrics & set(PACKET_METRICS)}
    if "ms" not in units or "ratio" in units:
        return ""
    found = []
    for tally in tallies:
        nodes = select(study.table("nodes"), tally.point)
        sums = nodes.groupby("node")[["delivered", "generated"]].sum()
        shares = (sums["delivered"] / sums["generated"]).dropna()
        found += [(shares.min(), shares.idxmin(), tally.point)] if len(shares) else []
    share, node, point = min(found, key=lambda each: each[0], default=(1, "", {}))
    if share > 1 - _NOTABLE_LOSS:
        return ""
    where = point_text(point, study.units)
    return (
        f"But a delay counts only packets that arrive, and node {node} delivers "
        f"{percent_text(share)}{where and ' for '}{where}; require on_time_share to count the lost."
    )


def _tell_failures(study: Study, tallies: list[Tally], metrics: set[str]) -> str:
    events = (
        event for tally in tallies for event in study.scenario_at(tally.point)["events"] or ()
    )
    failed = dict.fromkeys(str(each["node"]) for each in events if each.get("action") == "fail")
    if not failed:
        return ""
    return (
        f"The scenario switches off {list_text(list(failed))}, and a node is not judged for the "
        "time in which it has no power."
        + " A lifetime assumes that this recurs, once in every measured time, so it may be too low."
        * ("lifetime_days" in metrics)
    )


def _tell_late_deaths(study: Study, tallies: list[Tally], metrics: set[str]) -> str:
    if "lifetime_days" not in metrics or "died_s" not in study.table("nodes"):
        return ""
    nodes = pd.concat([select(study.table("nodes"), tally.point) for tally in tallies])
    required_s = 86400 * tallies[0].rows.query("metric == 'lifetime_days'")["bound"].max()
    names = list_text([str(node) for node in nodes[nodes["died_s"] >= required_s]["node"].unique()])
    told = f"The battery of {names} runs out after the required time, and only that life is judged."
    return told * bool(names)


def _tell_unmade(study: Study, tallies: list[Tally], metrics: set[str]) -> str:
    waiting = [
        tally
        for tally in tallies
        if any(flow.get("when_joined") for flow in flows_of(study.scenario_at(tally.point)))
    ]
    if not waiting or not metrics & set(PACKET_METRICS):
        return ""
    nodes = pd.concat([select(study.table("nodes"), tally.point) for tally in waiting])
    worst = nodes.iloc[int(nodes["unjoined_s"].argmax())]
    longest = f", as for {amount_text(worst['unjoined_s'], 's')} of a run at node {worst['node']}"
    return (
        "Under when_joined no packet is made, and so none is lost, while there is no route"
        f"{longest * bool(worst['unjoined_s'] > 0)}."
    )


def _tell_unknown_batteries(study: Study, tallies: list[Tally], metrics: set[str]) -> str:
    if "lifetime_days" not in metrics or "mains" not in study.table("nodes"):
        return ""
    nodes = pd.concat([select(study.table("nodes"), tally.point) for tally in tallies])
    lacking = nodes[
        nodes["lifetime_days"].isna() & (nodes["mains"] == 0) & (nodes["energy_mj"] > 0)
    ]
    names = list_text([str(node) for node in lacking["node"].unique()])
    return f"No lifetime is judged for {names}: give a battery in mAh, or mains." * bool(names)


def _tell_overwork(study: Study, tallies: list[Tally]) -> str:
    overworked = find_overworked(study.table("runs"))
    found = [
        (tally.point, runs)
        for tally in tallies
        if tally.verdict != MISSED and len(runs := select(overworked, tally.point))
    ]
    if not found:
        return ""
    where = list_points_text([point_text(point, study.units) for point, _ in found])
    need = describe_need(pd.concat([runs for _, runs in found]))
    return f"But{f' for {where}' * (len(tallies) > 1)} the {need}, so real nodes would do worse."


def list_caveats(study: Study, tallies: list[Tally]) -> list[str]:
    """Of the points that the verdict speaks of."""
    metrics = set(study.table("verdicts")["metric"])
    caveats = [
        _tell_overwork(study, tallies),
        _tell_survivors(study, tallies, metrics),
        _tell_failures(study, tallies, metrics),
        _tell_late_deaths(study, tallies, metrics),
        _tell_unmade(study, tallies, metrics),
        _tell_unknown_batteries(study, tallies, metrics),
    ]
    return list(filter(None, caveats))
