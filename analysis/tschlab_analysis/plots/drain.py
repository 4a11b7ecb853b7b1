"""No packet is made in the drain, so over time its few frames would look like a collapse."""

import pandas as pd

from tschlab_analysis.study import Study, split

_OF_A_WINDOWS_FRAMES = ("link_pdr", "regret", "tx_attempts")


def omits_drain(study: Study, x: str | None, metric: str) -> bool:
    has_drain = any(each.get("drain") for each in study.scenarios)
    return has_drain and x == "slot" and metric in _OF_A_WINDOWS_FRAMES


def without_drain(study: Study, timeline: pd.DataFrame, metric: str) -> pd.DataFrame:
    """The window in which the drain begins has a true ratio, but too small a count."""
    if timeline.empty:
        return timeline
    ends = timeline["slot"]
    starts = ends.groupby(timeline["id"]).shift()
    is_kept = starts.isna()  # or a long drain would leave nothing to draw
    for values, rows in split(timeline, study.keys):
        scenario = study.scenario_at(values)
        drain_start = scenario.get("warmup", 0) + scenario["slots"]
        needed = ends[rows.index] if metric == "tx_attempts" else starts[rows.index] + 1
        is_kept[rows.index[needed <= drain_start]] = True
    return timeline[is_kept]
