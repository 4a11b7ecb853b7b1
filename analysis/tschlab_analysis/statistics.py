"""Means and paired differences, with Student's 95% intervals over replications."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from tschlab_analysis.metrics import METRICS

ESTIMATE_COLUMNS = ["mean", "ci_low", "ci_high", "runs"]


def _half_width(deviation: Any, count: Any) -> Any:
    return stdtrit(count - 1, 0.975) * deviation / np.sqrt(count)


def half_width(values: Sequence[float]) -> float:
    """Half of the interval of a mean; NaN for fewer than two values."""
    return float(_half_width(np.std(values, ddof=1), len(values))) if len(values) > 1 else np.nan


def _keep_in_range(
    estimates: pd.DataFrame, metric: Any, is_difference: bool = False
) -> pd.DataFrame:
    """Cuts the intervals off where the metric ends, which is one name or a name for each row."""
    highest = pd.Series(metric, estimates.index).map({n: m.highest for n, m in METRICS.items()})
    highest = highest.astype(float)  # an empty one would stay text
    lowest = -highest if is_difference else highest.clip(upper=0)
    ends = {end: estimates[end].clip(lowest, highest) for end in ("ci_low", "ci_high")}
    return estimates.assign(**ends)


def estimate(table: pd.DataFrame, keys: Sequence[str], column: str) -> pd.DataFrame:
    """The mean of a column in each group, in order of appearance. Empty values do not count."""
    groups = [table[key] for key in keys] or [pd.Series(0, index=table.index)]
    found = (
        table[column].astype("float64").groupby(groups, sort=False).agg(["mean", "std", "count"])
    )
    half = _half_width(found["std"], found["count"].where(found["count"] > 1))
    mean = found["mean"]
    result = pd.DataFrame(
        dict(zip(ESTIMATE_COLUMNS, (mean, mean - half, mean + half, found["count"]), strict=True))
    )
    return _keep_in_range(result.reset_index(drop=not keys), column)


def summarize(runs: pd.DataFrame, keys: Sequence[str], metrics: Sequence[str]) -> pd.DataFrame:
    """A row for each point and metric."""
    long = pd.concat([runs[list(keys)].assign(metric=name, value=runs[name]) for name in metrics])
    long = long.sort_index(kind="stable").reset_index(drop=True)
    estimates = estimate(long, [*keys, "metric"], "value")
    return _keep_in_range(estimates, estimates["metric"])


def paired_differences(
    runs: pd.DataFrame, conditions: Sequence[str], key: str, column: str, references: pd.DataFrame
) -> pd.DataFrame:
    """The mean of each value of `key` minus that of a reference, replication by replication.

    `references` gives the reference's value of `key` in each of the conditions, as `versus`.
    Replications that only one side has are left out.
    """
    both = runs[[*conditions, key, "run", column]]
    other = both.rename(columns={key: "versus", column: "reference"})
    other = other.merge(references, on=[*conditions, "versus"])
    pairs = both.merge(other, on=[*conditions, "run"])
    pairs = pairs[pairs[key] != pairs["versus"]]
    pairs = pairs.assign(gain=pairs[column] - pairs["reference"])
    return _keep_in_range(estimate(pairs, [*conditions, key, "versus"], "gain"), column, True)
