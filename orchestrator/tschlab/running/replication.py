"""How many replications a point needs under `until`."""

import math
from collections import Counter
from typing import Any

import pandas as pd

from tschlab.campaign.requirement import find_lack
from tschlab.campaign.settings import Until
from tschlab.store.manifest import Run, StoredPoint
from tschlab.store.runs import RunStore
from tschlab_analysis.statistics import FEWEST_ALIKE, half_width
from tschlab_analysis.verdicts.judging import UNSURE, Requirement, judge_point
from tschlab_analysis.wording import count_text

_GROWTH = 1.5
_JUDGED = ("nodes", "delay_bins", "node_flows", "flow_delay_bins")


def judge_runs(
    point: StoredPoint, runs: list[dict[str, Any]], requirement: Requirement
) -> pd.DataFrame:
    """The verdicts of one point, from the tables of some of its runs."""
    columns: dict[str, dict[str, list[Any]]] = {name: {} for name in _JUDGED}
    for tables in runs:
        for name in _JUDGED:
            for column, values in tables.get(name, {}).items():
                columns[name].setdefault(column, []).extend(values)
    nodes, bins, flows, flow_bins = (pd.DataFrame(columns[name]) for name in _JUDGED)
    return judge_point(nodes, bins, requirement, point.scenario, (flows, flow_bins))


def count_replications(
    point: StoredPoint,
    first: int,
    until: Until,
    store: RunStore,
    requirement: Requirement | None = None,
) -> tuple[int, bool]:
    """The count to aim for now, and whether the answer is sure enough with it.

    It is looked at only at fixed counts, so the answer does not depend on the order in which runs
    ended or on what else is stored.
    """
    values: list[float] = []
    judged: list[dict[str, Any]] = []
    count, read = first, 0
    while True:
        for number in range(read + 1, count + 1):
            tables = store.tables(Run(point, number).id)
            if tables is None:
                return count, False
            values += [value for value in tables["runs"][until.metric] if value is not None]
            judged.append(
                {name: tables[name] for name in _JUDGED if until.require and name in tables}
            )
        is_sure = until.half_width is None or half_width(values) <= until.half_width
        if is_sure and until.require and requirement:
            is_sure = UNSURE not in set(judge_runs(point, judged, requirement)["verdict"])
        may_be_luck = bool(until.half_width) and len(values) < FEWEST_ALIKE and len({*values}) == 1
        if (is_sure and not may_be_luck) or count >= until.max_runs:
            return count, is_sure
        read, count = count, min(math.ceil(count * _GROWTH), int(until.max_runs))


def _why_unsure(point: StoredPoint, until: Until, store: RunStore) -> str:
    values: list[float] = []
    for number in range(1, point.runs + 1):
        if (tables := store.tables(Run(point, number).id)) is None:
            return "early, since a run failed"
        values += [value for value in tables["runs"][until.metric] if value is not None]
    if until.half_width is not None and len(values) < 2:
        cure = find_lack([until.metric], point.scenario) or "lengthen slots or raise until.max_runs"
        return (
            f"without an interval, since fewer than two runs have a value of {until.metric}; {cure}"
        )
    flaws = ["an interval wider than until.half_width"] * (until.half_width is not None)
    flaws += ["a verdict that is unsure"] * until.require
    return f"with {' or '.join(flaws)}; raise until.max_runs"


def describe_stops(unsure: list[StoredPoint], until: Until, store: RunStore) -> list[str]:
    """Why these points did not become sure enough."""
    reasons = Counter(_why_unsure(point, until, store) for point in unsure)
    return [f"{count_text(count, 'point')} stopped {why}" for why, count in reasons.items()]
