"""Whether the requirement is met, in plain words."""

import math
from typing import Any

import pandas as pd

from tschlab_analysis.metrics import FLOW_COLUMNS, NODE_METRICS
from tschlab_analysis.node_roles import full_names
from tschlab_analysis.scenarios import flows_of, measured_seconds
from tschlab_analysis.study import Study, select
from tschlab_analysis.verdicts.causes import explain_miss
from tschlab_analysis.verdicts.caveats import list_caveats
from tschlab_analysis.verdicts.judging import MET, MISSED, UNSURE
from tschlab_analysis.verdicts.tally import Tally, tally_points
from tschlab_analysis.wording import (
    amount_text,
    count_text,
    list_points_text,
    list_text,
    point_text,
)

_MOST_PRINTED = 5


def _bound_text(study: Study, metric: str, bound: float) -> str:
    unit = NODE_METRICS[metric].unit
    amount = f"{100 * bound:.10g}%" if unit == "ratio" else f"{bound:,.10g} {unit}"
    if metric == "on_time_share":
        flows = (flow for scenario in study.scenarios for flow in flows_of(scenario))
        deadline, *others = {flow["deadline"] for flow in flows if flow.get("deadline")}
        return f"{amount} of its packets {'on time' if others else f'within {deadline:g} s'}"
    side = "at least" if NODE_METRICS[metric].better > 0 else "at most"
    return f"{NODE_METRICS[metric].label} {side} {amount}"


def requirement_text(study: Study) -> str:
    bounds = study.requirement.bounds if study.requirement else {}
    return list_text([_bound_text(study, *each) for each in bounds.items()], len(bounds))


def round_runs(runs: float) -> float:
    """Upwards to two figures, as it is an estimate."""
    unit = 10 ** max(math.floor(math.log10(runs)) - 1, 0)
    return float(math.ceil(runs / unit) * unit)


def _settling_text(study: Study, tally: Tally) -> str:
    unsure = tally.rows[tally.rows["verdict"] == UNSURE]
    parts = []
    if not math.isnan(tally.more_runs):
        runs = round_runs(tally.more_runs)
        hours = runs * measured_seconds(study.scenario_at(tally.point)) / 3600
        usual = round_runs(unsure["more_runs"].median())
        half = f"; {usual:,.0f} would settle half of them" if runs > 3 * usual else ""
        parts.append(
            f"About {count_text(runs, 'more run')}, or {amount_text(hours, 'h')} of simulated "
            f"time, would settle the unsure ones{half}, if they go as these did. "
            "until: {require: true} runs them, up to its max_runs."
        )
    stuck = unsure[unsure["more_runs"].isna()]
    names = list_text([str(node) for node in stuck["node"].unique()], 4)
    if stuck["value"].isna().any():
        parts.append("Some made no packet that could count; lengthen slots.")
    elif len(stuck) and stuck["runs"].max() == 1:
        parts.append("One run cannot tell how runs differ; raise runs.")
    elif "delivered_share" in set(stuck["metric"]):
        parts.append(f"Packets that are queued at the end may keep {names} unsure; add a drain.")
    elif len(stuck):
        parts.append(f"More runs will hardly settle {names}, so near to the bound.")
    return " ".join(parts)


def tally_text(study: Study, tally: Tally, advises: bool = True) -> str:
    total, missed, unsure = len(tally.verdicts), tally.count(MISSED), tally.count(UNSURE)
    if tally.verdict == MET:
        return f"all {total} nodes meet it." if total > 1 else "the one node meets it."
    rest = f"{tally.count(MET)} met, {unsure} unsure"
    if missed:
        names = list_text([str(node) for node, each in tally.verdicts.items() if each == MISSED])
        counts = f"{missed} of {count_text(total, 'node')} missed it ({names})"
        more = ", for which more runs are needed" * bool(unsure and advises)
        return f"{counts}; {rest}{more}." if missed < total else f"{counts}."
    worst = tally.rows.iloc[0]
    doubt = ""
    if worst["shortfall"] > 1 and not math.isnan(worst["value"]):
        beyond = tally.rows[tally.rows["shortfall"] > 1]["node"].nunique()
        value = amount_text(worst["value"], NODE_METRICS[worst["metric"]].unit)
        nodes = count_text(beyond, "node")
        doubt = f" So far it is short at {nodes}, and most at node {worst['node']}, with {value}."
    settling = f" {_settling_text(study, tally)}" if advises else ""
    return f"no node has surely missed it, but of {total}, {rest}.{doubt}{settling}"


def _judge_in_words(study: Study, tallies: list[Tally]) -> str:
    asked = f"Each node must have {requirement_text(study)}."
    if not tallies:
        return f"Nothing to judge: no finished run has a node to which it applies. {asked}"
    best = tallies[0]
    if len(study.points) <= 1:
        return f"{best.verdict.capitalize()}: {tally_text(study, best)} {asked}"
    tallies = [tally for tally in tallies if not tally.is_bound] or tallies
    met = [point_text(tally.point, study.units) for tally in tallies if tally.verdict == MET]
    missed = sum(tally.verdict == MISSED for tally in tallies)
    points = count_text(len(tallies), "point")
    if met:
        names = list_points_text(met)
        rest = f" It is missed at {missed}, and unsure at {len(tallies) - len(met) - missed}."
        return f"Met at {len(met)} of {points}: {names}.{rest * (len(met) < len(tallies))} {asked}"
    opening = (
        f"Missed at {'both points' if missed == 2 else f'all {points}'}."
        if missed == len(tallies)
        else f"Unsure at {len(tallies) - missed} of {points}"
        f"{', and missed at the rest' * (missed > 0)}."
    )
    nearest = point_text(best.point, study.units)
    return f"{opening} The nearest is {nearest}, where {tally_text(study, best)} {asked}"


def verdict_sentences(study: Study, tallies: list[Tally]) -> str:
    told = [tally for tally in tallies if tally.verdict == MET] or tallies[:1]
    caveats = list_caveats(study, told) if told else []
    return " ".join([_judge_in_words(study, tallies), *caveats])


def _mostly_collides(links: pd.DataFrame) -> bool:
    """Whether a node's frames often fail, and mostly so."""
    if "collisions" not in links:
        return False
    failed = (links["tx_attempts"] * (1 - links["link_pdr"])).sum()
    return bool(links["collisions"].sum() > max(failed / 2, links["tx_attempts"].sum() / 20))


def list_misses(study: Study, tally: Tally, most: int) -> list[dict[str, Any]]:
    """The worst of a point's missed verdicts, each with its cause."""
    nodes, troubles = (select(study.table(name), tally.point) for name in ("nodes", "troubles"))
    misses, names = [], full_names(nodes)
    goes_elsewhere = any(
        flow.get("to") or flow.get("direction") == "round-trip"
        for flow in flows_of(study.scenario_at(tally.point))
    )
    events = study.scenario_at(tally.point)["events"] or ()
    has_failures = any(event.get("action") for event in events) or "died" in set(troubles["kind"])
    for row in tally.rows[tally.rows["verdict"] == MISSED].head(most).to_dict("records"):
        metric, own = NODE_METRICS[row["metric"]], {"node": row["node"]}
        runs, label = select(nodes, own), metric.label
        if isinstance(flow := row.get("flow"), str):
            packets = select(study.table("node_flows"), tally.point | own | {"flow": flow})
            runs = runs.assign(**{name: packets[name].to_numpy() for name in FLOW_COLUMNS})
            label += f" in flow {flow}"
        misses.append(
            {
                "node": names[row["node"]],
                "metric": label,
                "value": amount_text(row["value"], metric.unit),
                "cause": explain_miss(
                    row["metric"],
                    runs,
                    select(troubles, own),
                    goes_elsewhere,
                    has_failures,
                    _mostly_collides(
                        select(study.table("links"), tally.point | {"src": row["node"]})
                    ),
                ),
            }
        )
    return misses


def answer_text(study: Study) -> str | None:
    """For a terminal; None without a requirement."""
    if not study.requirement:
        return None
    tallies = tally_points(study)
    lines = [verdict_sentences(study, tallies)]
    for miss in list_misses(study, tallies[0], _MOST_PRINTED) if tallies else ():
        lines.append("  {node}: {metric} {value}; {cause}".format(**miss).removesuffix("; "))
    return "\n".join(lines)
