"""Each node's verdict on each requirement, at one point."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tschlab_analysis.delays import count_by_run
from tschlab_analysis.metrics import LOSS_COLUMNS, NODE_METRICS, PACKET_METRICS, TABLE_COLUMNS
from tschlab_analysis.node_roles import is_gateway
from tschlab_analysis.scenarios import Scenario
from tschlab_analysis.verdicts.flows import Flows, columns_by
from tschlab_analysis.verdicts.intervals import (
    count_interval,
    largest_interval,
    lifetime_interval,
    loss_interval,
    mean_interval,
)

MET, MISSED, UNSURE = "met", "missed", "unsure"
_PERCENTILES = {"delay_p95_ms": 0.95, "delay_p99_ms": 0.99}
# Metrics that most runs may lack altogether, with the least size of an event that none has seen.
_RARE_EVENTS = {"parent_changes": 1, "sync_losses": 1, "unjoined_s": 60} | dict.fromkeys(
    ("dropped_queue", *LOSS_COLUMNS), 1
)
# A rare flow must not hide behind a busy one in these.
_OF_EACH_FLOW = [name for name in PACKET_METRICS if NODE_METRICS[name].unit in ("ratio", "ms")]
GRAVITY = {MISSED: 0, UNSURE: 1, MET: 2}
_SCALES = 1.12 ** np.arange(123)  # of the runs so far, up to a million times

_Runs = Mapping[str, Any]  # one node's columns, with a value for each run


@dataclass(frozen=True)
class Requirement:
    bounds: dict[str, float]  # by column of the nodes table
    unseen_burst: float | None = None  # in packets; by default it follows from a node's rate


@dataclass(frozen=True)
class _Estimate:
    value: float
    interval: Callable[[Any], tuple[Any, Any]]  # after so many times the runs


def _estimate_share(lost: Any, undecided: Any, made: Any, burst: float) -> _Estimate | None:
    """Undecided packets count as lost at the interval's lower end, and as arrived at its upper."""
    if not made.any():
        return None
    return _Estimate(
        1 - (lost + undecided).sum() / made.sum(),
        lambda scale: (
            1 - loss_interval(lost + undecided, made, burst, scale)[1],
            1 - loss_interval(lost, made, burst, scale)[0],
        ),
    )


def _estimate_percentile(bins: list[str], level: float, burst: float) -> _Estimate:
    """Of all runs' packets together, since a short run's own percentile lies too low."""
    ends, counts = count_by_run(bins)
    made = counts.sum(axis=1)
    later = made[:, None] - counts.cumsum(axis=1)

    def interval(scale: float) -> tuple[float, float]:
        least, most = loss_interval(later, made, burst, scale)
        too_low, may_be_low = np.flatnonzero(least > 1 - level), np.flatnonzero(most > 1 - level)
        above = may_be_low.max(initial=-1) + 1
        # The percentile lies beyond the end of a bin that too many packets pass.
        low = np.nextafter(ends[too_low.max()], np.inf) if too_low.size else 0.0
        return low, ends[above] if above < len(ends) else np.nan

    value = ends[np.argmax(later.sum(axis=0) <= (1 - level) * made.sum() + 1e-9)]
    return _Estimate(value, np.vectorize(interval, otypes=[float, float]))


def _estimate(metric: str, runs: _Runs, bins: list[str], burst: float) -> _Estimate | None:
    """None where the runs have nothing to go by."""
    made, waiting = runs["generated"], runs["in_flight"]
    lost = made - runs["delivered"] - waiting
    if metric == "on_time_share":
        return _estimate_share(runs["overdue"], 0, runs["due"], burst)
    if metric == "e2e_pdr":
        return _estimate_share(lost, 0, made - waiting, burst)
    if metric == "delivered_share":
        return _estimate_share(lost, waiting, made, burst)
    if metric in _PERCENTILES:
        return _estimate_percentile(bins, _PERCENTILES[metric], burst) if bins else None
    values = runs[metric][~np.isnan(runs[metric].astype(float))]
    if not values.size:
        return None
    if metric == "lifetime_days":
        return _Estimate(1 / np.mean(1 / values), lambda scale: lifetime_interval(values, scale))
    if event := _RARE_EVENTS.get(metric):
        return _Estimate(values.mean(), lambda scale: count_interval(values, event, scale))
    if metric == "delay_max_ms":
        return _Estimate(values.max(), lambda scale: largest_interval(values, scale))
    return _Estimate(
        values.mean(), lambda scale: tuple(np.maximum(mean_interval(values, scale), 0))
    )


def _decide(metric: str, bound: float, low: Any, high: Any) -> str:
    if NODE_METRICS[metric].better > 0:
        return MET if low >= bound else MISSED if high < bound else UNSURE
    return MET if high <= bound else MISSED if low > bound else UNSURE


def _count_more_runs(metric: str, bound: float, estimate: _Estimate, runs: int) -> float:
    """NaN if the node is too near to the bound for any likely number."""

    def is_settled(place: int) -> bool:
        return _decide(metric, bound, *estimate.interval(_SCALES[place])) != UNSURE

    unsure, settled = 0, len(_SCALES) - 1
    if not is_settled(settled):
        return math.nan
    while settled - unsure > 1:
        middle = (unsure + settled) // 2
        unsure, settled = (unsure, middle) if is_settled(middle) else (middle, settled)
    return math.ceil(runs * float(_SCALES[settled] - 1))


def _death_days(runs: _Runs) -> Any:
    """Of the runs in which the node's battery ran out."""
    seconds = np.asarray(runs.get("died_s", ()), float)
    return seconds[~np.isnan(seconds)] / 86400


def _applies(metric: str, runs: _Runs) -> bool:
    if metric == "lifetime_days":  # also of a relay whose radio is never on
        return bool(pd.notna(runs[metric]).any())
    had_power = runs["duty_cycle"].any() or runs["generated"].any()
    if not had_power and not _death_days(runs).size:
        return False
    if metric == "on_time_share":
        return bool(pd.notna(runs["deadline_ms"]).any())
    return metric not in PACKET_METRICS or bool(runs["flows"].any())


def _has_died_early(runs: _Runs, requirement: Requirement) -> bool:
    return bool((_death_days(runs) < requirement.bounds.get("lifetime_days", math.inf)).any())


def _has_failed_outright(runs: _Runs, requirement: Requirement) -> bool:
    """A node that never joined or died early makes figures that look better than it is."""
    never_joined = np.isnan(runs["join_s"].astype(float)) & (runs["duty_cycle"] > 0)
    return bool(never_joined.any()) or _has_died_early(runs, requirement)


def _judge(
    metric: str, runs: _Runs, bins: list[str], requirement: Requirement, flows: Flows
) -> dict[str, Any]:
    count, bound = len(runs["generated"]), requirement.bounds[metric]
    burst = requirement.unseen_burst or flows.longest_burst(runs["generated"].mean())
    got_nothing = not runs["delivered"].any() and (runs["generated"] > runs["in_flight"]).any()
    estimate = _estimate(metric, runs, bins, burst)
    low, high = map(float, estimate.interval(1.0)) if estimate else (math.nan, math.nan)
    verdict = _decide(metric, bound, low, high)
    is_hopeless = not estimate and (got_nothing or metric == "depth")
    if is_hopeless or _has_failed_outright(runs, requirement):
        verdict = MISSED
    return {
        "metric": metric,
        "value": estimate.value if estimate else math.nan,
        "ci_low": low,
        "ci_high": high,
        "verdict": verdict,
        "bound": bound,
        "runs": count,
        "more_runs": _count_more_runs(metric, bound, estimate, count)
        if estimate and verdict == UNSURE
        else math.nan,
    }


def _gravest(rows: list[dict[str, Any]]) -> dict[str, Any]:
    """Of one node's verdicts for its flows."""

    def rank(row: dict[str, Any]) -> tuple[float, float]:
        goodness = NODE_METRICS[row["metric"]].better * row["value"]
        return GRAVITY[row["verdict"]], -math.inf if math.isnan(goodness) else goodness

    worst = min(rows, key=rank)
    if worst["verdict"] != UNSURE:
        return worst
    needed = np.max([row["more_runs"] for row in rows if row["verdict"] == UNSURE])
    return worst | {"more_runs": needed}


def judge_point(
    nodes: pd.DataFrame,
    bins: pd.DataFrame,
    requirement: Requirement,
    scenario: Scenario,
    flow_tables: Sequence[pd.DataFrame] = (),
) -> pd.DataFrame:
    """From the rows of one point's runs. `flow_tables` are node_flows and flow_delay_bins."""
    flows = Flows(scenario, flow_tables)
    texts = {node: list(own["bins"]) for node, own in columns_by(bins, "node")}
    gateways = set(nodes["node"][is_gateway(nodes)])
    rows = []
    for node, runs in columns_by(nodes, "node"):
        # Packets that a dead gateway or relay keeps from being made are nobody's loss.
        is_dead = _has_died_early(runs, requirement)
        for metric in requirement.bounds:
            # All that is asked of a gateway is that its battery lasts, if it has one.
            has_battery = metric == "lifetime_days" and not np.all(runs.get("mains", 1))
            if node in gateways and not has_battery and not is_dead:
                continue
            parts = flows.by_node.get(node) if metric in _OF_EACH_FLOW else None
            judged = [
                _judge(metric, {**runs, **own}, own_bins, requirement, flows) | {"flow": flow}
                for flow, own, own_bins in parts or [(None, {}, texts.get(node, []))]
                if is_dead or _applies(metric, {**runs, **own})
            ]
            rows += [{"node": node} | _gravest(judged)] if judged else []
    return pd.DataFrame(rows, columns=list(TABLE_COLUMNS["verdicts"]))
