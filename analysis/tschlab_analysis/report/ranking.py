"""Which design is the best in one condition, how sure that is, and what it pays for it."""

import itertools
import math
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import pandas as pd

from tschlab_analysis.metrics import RUN_METRICS
from tschlab_analysis.overwork import describe_need, find_overworked
from tschlab_analysis.scenarios import may_fall_silent
from tschlab_analysis.statistics import FEWEST_ALIKE, estimate, paired_differences
from tschlab_analysis.study import Study, select, split
from tschlab_analysis.wording import amount_text, estimate_text, list_text, percent_text, point_text

_SHARES = ("on_time_share", "delivered_share", "e2e_pdr")
_NOTABLE_SHARE = 0.01  # of packets, if the difference is clear
_GROSS_SHARE = 0.05  # even if it is not
_NOTABLE_COST = 0.01  # as a part of the rival's figure
_UNPAIRED = {"mean": math.nan, "ci_low": math.nan, "ci_high": math.nan, "runs": 0}


@dataclass(frozen=True)
class Cost:
    """A metric in which the leader is behind a rival."""

    metric: str
    own: float
    rival: str
    best: float

    @property
    def size(self) -> float:
        return abs(self.own - self.best) / max(self.own, self.best)

    def __str__(self) -> str:
        metric = RUN_METRICS[self.metric]
        own, best = (amount_text(value, metric.unit) for value in (self.own, self.best))
        return f"{metric.label} ({own}, against {best} for {self.rival})"


@dataclass(frozen=True)
class Finding:
    """The best of the compared values in one condition."""

    condition: str
    leader: str
    score: str
    runner_up: str  # or, if the lead is not clear, the rival that leaves most doubt
    lead: str  # the paired difference from that rival
    margin: float  # its size
    pairs: int
    is_clear: bool | None  # whether it beats every rival beyond the interval; None without one
    metric: str = "link_pdr"  # that decided
    beaten: tuple[str, ...] = ()  # the rivals that the leader is clearly ahead of
    tie: str = ""  # in what arrives, if it was left to delay to decide
    caveat: str = ""  # why the lead makes it no winner
    costs: tuple[Cost, ...] = ()
    doubted_cost: Cost | None = None  # in battery life, within the interval
    has_lifetimes: bool = True  # whether the leader and a rival both have a battery's life
    level: tuple[str, ...] = ()  # the rivals whose mean is just the leader's
    unscattered: tuple[str, ...] = ()  # the rivals that it beats in a few runs that agree exactly

    @property
    def verdict(self) -> str:
        sureness = {True: "clear", False: "too close to call", None: "no interval"}[self.is_clear]
        sureness += ", in few runs that agree exactly" * bool(self.is_clear and self.unscattered)
        return (
            f"no winner: {self.caveat}" if self.caveat else "tie" if self.margin == 0 else sureness
        )


def _reverse(difference: dict[Any, Any]) -> dict[str, Any]:
    return {
        "mean": 0.0 - difference["mean"],  # with no minus before a zero
        "ci_low": -difference["ci_high"],
        "ci_high": -difference["ci_low"],
        "runs": difference["runs"],
    }


class _Field:
    """The rivals of one condition."""

    def __init__(self, study: Study, runs: pd.DataFrame, key: str) -> None:
        self._study, self.runs, self.key = study, runs, key
        # A finding asks the same of a field many times.
        self.rank, self.leads = cache(self._rank), cache(self._find_leads)

    def name(self, value: Any) -> str:
        return point_text({self.key: value}, self._study.units)

    def keep(self, values: list[Any]) -> "_Field":
        return _Field(self._study, select(self.runs, {self.key: values}), self.key)

    def keep_feasible(self, leader: Any) -> "_Field":
        """The leader, and the rivals whose figures a real processor could give."""
        unreal = set(find_overworked(self.runs)[self.key]) - {leader}
        return self.keep(list(set(self.runs[self.key]) - unreal)) if unreal else self

    def _rank(self, metric: str) -> dict[Any, dict[Any, Any]]:
        """The estimates of those that have one, the best first."""
        if metric not in self.runs:
            return {}
        means = estimate(self.runs, [self.key], metric).dropna(subset="mean")
        means = means.sort_values("mean", ascending=RUN_METRICS[metric].better < 0, kind="stable")
        return {row[self.key]: row for row in means.to_dict("records")}

    def _find_leads(self, metric: str, leader: Any) -> dict[Any, dict[str, Any]]:
        """The leader minus each rival, run by run."""
        versus = pd.DataFrame({"versus": [leader]})
        return {
            row[self.key]: _reverse(row)
            for row in paired_differences(self.runs, [], self.key, metric, versus).to_dict(
                "records"
            )
        }

    def count_runs(self, value: Any) -> int:
        return int((self.runs[self.key] == value).sum())


def _least_lead(metric: str, lead: dict[str, Any]) -> float:
    """Above 0 if the lead is clear; NaN without an interval."""
    return float(lead["ci_low"] if RUN_METRICS[metric].better > 0 else -lead["ci_high"])


def _add_beaten(
    field: _Field, finding: Finding, metric: str, leader: Any, rivals: list[Any]
) -> Finding:
    """Those of the rivals that the leader is clearly ahead of in a metric."""
    leads = field.leads(metric, leader)
    beaten = [each for each in rivals if _least_lead(metric, leads.get(each, _UNPAIRED)) > 0]
    unscattered = [
        each
        for each, lead in leads.items()
        if each in beaten
        and lead["runs"] < FEWEST_ALIKE
        and math.isclose(lead["ci_low"], lead["ci_high"])
    ]
    return replace(
        finding,
        beaten=(*finding.beaten, *map(field.name, beaten)),
        unscattered=(*finding.unscattered, *map(field.name, unscattered)),
    )


def _find_ties(field: _Field, metric: str) -> list[Any]:
    """The best in a share of packets, and those that it does not notably beat."""
    ranked = field.rank(metric)
    if not ranked:
        return []
    best, *others = ranked
    leads = field.leads(metric, best)
    return [best] + [
        value
        for value in others
        if ranked[best]["mean"] - ranked[value]["mean"] < _NOTABLE_SHARE
        and not _least_lead(metric, leads.get(value, _UNPAIRED)) > 0
    ]


def _find_silence(study: Study, field: _Field, leader: Any) -> str:
    """A node that has died, or waits for a route, makes no packets, and so loses none."""
    if study.is_saturated or not any(map(may_fall_silent, study.scenarios)):
        return ""
    made = field.runs.groupby(field.key, sort=False)["generated"].mean()
    if not made[leader] < (1 - _NOTABLE_SHARE) * made.max():
        return ""
    return (
        f"its nodes make only {percent_text(made[leader] / made.max())} as many packets as those "
        f"of {field.name(made.idxmax())}, since they die or wait for a route"
    )


def _find_caveat(study: Study, field: _Field, metric: str, leader: Any) -> str:
    """A lead counts for nothing if it is that of a network's survivors, or of a worse network."""
    if unlike := study.describe_unlike(field.runs):
        return f"the rivals differ in their {unlike} too"
    if need := describe_need(select(field.runs, {field.key: leader})):
        return f"its {need}"
    field = field.keep_feasible(leader)
    ranked = field.rank(metric)
    counted = {value: row["runs"] / field.count_runs(value) for value, row in ranked.items()}
    if counted[leader] < counted[rival := max(counted, key=counted.__getitem__)]:
        has = "formed" if metric == "formation_s" else "has one"
        own, other = (f"{ranked[v]['runs']} of {field.count_runs(v)}" for v in (leader, rival))
        return f"it {has} in only {own} runs, and {field.name(rival)} in {other}"
    if metric != "delivered" and (silence := _find_silence(study, field, leader)):
        return silence
    if metric in (study.delivery_metric, "on_time_share", "delivered"):
        return ""
    return _find_worse_delivery(field, study.delivery_metric, leader)


def _list_losses(field: _Field, metric: str, leader: Any) -> list[tuple[Cost, bool]]:
    """To each rival with a better mean, the best first, and whether that is clear."""
    ranked = field.rank(metric)
    if leader not in ranked:
        return []
    own = ranked[leader]["mean"]
    return [
        (
            Cost(metric, own, field.name(rival), ranked[rival]["mean"]),
            not _least_lead(metric, _reverse(field.leads(metric, leader).get(rival, _UNPAIRED)))
            <= 0,
        )
        for rival in itertools.takewhile(lambda rival: ranked[rival]["mean"] != own, ranked)
    ]


def _find_worse_delivery(field: _Field, metric: str, leader: Any) -> str:
    for cost, is_clear in _list_losses(field, metric, leader):
        if cost.best - cost.own >= (_NOTABLE_SHARE if is_clear else _GROSS_SHARE):
            own, other = (amount_text(value, "ratio") for value in (cost.own, cost.best))
            what = "its link PDR is" if metric == "link_pdr" else "it delivers"
            return f"{what} only {own}, against {other} for {cost.rival}"
    return ""


def _find_cost(field: _Field, metric: str, leader: Any) -> tuple[Cost, bool] | None:
    """What the leader notably loses. One rival's scatter must not hide a clear loss to another."""
    notable = [
        (cost, is_clear)
        for cost, is_clear in _list_losses(field, metric, leader)
        if metric in _SHARES or cost.size >= _NOTABLE_COST
    ]
    return max(notable, key=lambda each: each[1], default=None)


def _add_costs(study: Study, field: _Field, finding: Finding, leader: Any) -> Finding:
    battery = "lifetime_days" if study.has("lifetime_days") else "energy_per_packet_mj"
    delivery = [] if study.is_saturated else [study.delivery_metric, "delay_ms"]
    # After a tie, a rival outside it may still be the quicker.
    names = [name for name in (*delivery, battery) if name != finding.metric or finding.tie]
    found = [each for name in names if (each := _find_cost(field, name, leader))]
    doubted = (cost for cost, is_clear in found if not is_clear and cost.metric == "lifetime_days")
    costs = tuple(cost for cost, is_clear in found if is_clear)
    lives = field.rank("lifetime_days")
    has_lifetimes = leader in lives and len(lives) > 1
    return replace(
        finding, costs=costs, doubted_cost=next(doubted, None), has_lifetimes=has_lifetimes
    )


def _rank_by(field: _Field, metric: str, condition: str) -> tuple[Finding, Any] | None:
    ranked = field.rank(metric)
    if len(ranked) < 2:
        return None
    leader, *others = ranked
    leads = field.leads(metric, leader)
    rivals = [leads.get(value, _UNPAIRED) for value in others]
    margins = [_least_lead(metric, lead) for lead in rivals]
    is_clear = None if any(map(math.isnan, margins)) else min(margins) > 0
    place = 0
    if is_clear is None:
        place = next(place for place, margin in enumerate(margins) if math.isnan(margin))
    elif margins[0] > 0 and not is_clear:
        place = margins.index(min(margins))
    lead = rivals[place]
    finding = Finding(
        condition,
        field.name(leader),
        estimate_text(ranked[leader]),
        field.name(others[place]),
        estimate_text(lead, signed=True),
        abs(lead["mean"]),
        lead["runs"],
        is_clear,
        metric,
        level=tuple(field.name(v) for v in others if ranked[v]["mean"] == ranked[leader]["mean"]),
    )
    return _add_beaten(field, finding, metric, leader, others), leader


def _judge(study: Study, field: _Field, condition: str) -> Finding | None:
    metric, tie, finalists = study.main_metric, "", field
    if metric in _SHARES and len(ties := _find_ties(field, metric)) > 1:
        shares = field.rank(metric)
        if len(field.keep(ties).rank("delay_ms")) > 1:
            low, high = (amount_text(shares[ties[end]]["mean"], "ratio") for end in (-1, 0))
            who = (
                "All" if len(ties) == len(shares) > 2 else list_text([field.name(v) for v in ties])
            )
            span = low if low == high else f"{low} to {high}"
            tie = f"{who} tie in {RUN_METRICS[metric].label}, at {span}."
            metric, finalists = "delay_ms", field.keep(ties)
    if not (found := _rank_by(finalists, metric, condition)):
        return None
    finding, leader = found
    finding = replace(finding, tie=tie, caveat=_find_caveat(study, finalists, metric, leader))
    if tie and not finding.caveat:  # those that were left behind in the share
        behind = [value for value in field.leads(study.main_metric, leader) if value not in ties]
        finding = _add_beaten(field, finding, study.main_metric, leader, behind)
    return _add_costs(study, field.keep_feasible(leader), finding, leader)


def _contenders(study: Study, runs: pd.DataFrame, key: str) -> pd.DataFrame:
    """Without the oracle, unless all are: then it is something else that is compared."""
    is_bound = study.is_bound(runs)
    return runs if is_bound.all() and key != "selector" else runs[~is_bound]


def find_leaders(study: Study, most: int) -> list[Finding]:
    """A finding for each of the first conditions in which at least two values have results."""
    if (key := study.ranked_key or study.compared_key) is None or study.table("runs").empty:
        return []
    fields = (
        (_Field(study, _contenders(study, rows, key), key), point_text(condition, study.units))
        for condition, rows in itertools.islice(
            split(study.table("runs"), study.other_keys(key)), most
        )
    )
    return [finding for field, condition in fields if (finding := _judge(study, field, condition))]
