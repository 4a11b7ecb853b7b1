"""Means and paired differences, with Student's 95% intervals over replications."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from tschlab_analysis.metrics import METRICS

ESTIMATE_COLUMNS = ["mean", "ci_low", "ci_high", "runs"]
# Counts can agree by chance, and Student's interval then has no width. This many runs agree
# even in their signs less than once in 20.
FEWEST_ALIKE = 6


def _half_width(deviation: Any, count: Any) -> Any:
    return stdtrit(count - 1, 0.975) * deviation / np.sqrt(count)


def half_width(values: Sequence[float]) -> float:
    """Half of the interval of a mean; NaN for fewer than two values."""
    return float(_half_width(np.std(values, ddof=1), len(values))) if len(values) > 1 else np.nan


def _find_range(metric: str, is_difference: bool = False) -> tuple[float, float]:
    """The least and the most that a metric can be. A column that is no metric has no ends."""
    if metric not in METRICS:
        return -np.inf, np.inf
    highest = METRICS[metric].highest
    return -highest if is_difference else 0, highest


def _keep_in_range(estimates: pd.DataFrame, lowest: Any, highest: Any) -> pd.DataFrame:
    """Cuts the intervals off at bounds, each of which is one number or a number for each row."""
    for end in ("ci_low", "ci_high"):
        estimates[end] = np.clip(estimates[end].to_numpy(), lowest, highest)
    return estimates


def estimate(table: pd.DataFrame, keys: Sequence[str], column: str) -> pd.DataFrame:
    """The mean of a column in each group, in order of appearance. Empty values do not count."""
    groups = [table[key] for key in keys] or [pd.Series(0, index=table.index)]
    values = table[column].astype("float64").groupby(groups, sort=False)
    means, count = values.mean(), values.count().to_numpy()
    half = _half_width(values.std().to_numpy(), np.where(count > 1, count, np.nan))
    mean = means.to_numpy()
    found = dict(zip(ESTIMATE_COLUMNS, (mean, mean - half, mean + half, count), strict=True))
    result = pd.DataFrame(found, means.index).reset_index(drop=not keys)
    return _keep_in_range(result, *_find_range(column))


def summarize(runs: pd.DataFrame, keys: Sequence[str], metrics: Sequence[str]) -> pd.DataFrame:
    """A row for each point and metric."""
    long = pd.concat([runs[list(keys)].assign(metric=name, value=runs[name]) for name in metrics])
    long = long.sort_index(kind="stable").reset_index(drop=True)
    estimates = estimate(long, [*keys, "metric"], "value")
    ranges = np.reshape([_find_range(name) for name in estimates["metric"]], (-1, 2))
    return _keep_in_range(estimates, *ranges.T)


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
    gains = estimate(pairs, [*conditions, key, "versus"], "gain")
    return _keep_in_range(gains, *_find_range(column, is_difference=True))
