"""Intervals for what one node does in the long run. docs/requirements.md explains them.

Each takes `scale`, which gives the interval after so many times the runs, if those go as these did.
"""

from typing import Any

import numpy as np
from scipy.special import gammaincinv, ndtri, stdtrit

_TAIL = 0.025
_TELLING_RUNS = 5
_MET_TAIL = 0.01  # smaller, since `until` looks again and again, and stops at the first `met`


def _gamma_quantile(mean: Any, variance: Any, level: float) -> Any:
    return gammaincinv(mean**2 / variance, level) * variance / mean


def loss_interval(lost: Any, made: Any, burst: float, scale: Any = 1.0) -> tuple[Any, Any]:
    """The least and the most share of packets that may be lost, from the counts of each run.

    It is Fay and Feuer's gamma interval for a sum of Poisson events of different sizes. Their
    variance is taken from the runs, which are independent, so it holds bursts as well as what
    differs between runs. The upper end allows for one more event, of `burst` packets or as large
    as the worst run's excess. The runs are the first axis of `lost`, which may have a second.
    """
    lost = np.asarray(lost, float)
    made = np.asarray(made, float).reshape(-1, *[1] * (lost.ndim - 1))
    runs, share = len(made), lost.sum(axis=0) / made.sum()
    spread = ((lost - share * made) ** 2).sum(axis=0) * runs / max(runs - 1, 1) * scale
    # Among a few runs, all may have had their burst.
    excess = lost.max(axis=0) - (lost.min(axis=0) if runs >= _TELLING_RUNS else 0)
    losses, packets, runs = lost.sum(axis=0) * scale, made.sum() * scale, runs * scale
    with np.errstate(divide="ignore", invalid="ignore"):
        doubt = (stdtrit(runs - 1, 1 - _TAIL) / ndtri(1 - _TAIL)) ** 2  # of a spread from few runs
        variance = np.maximum(spread * doubt, losses)
        event = np.maximum(np.minimum(burst, packets / runs), excess)
        most = _gamma_quantile(losses + event, variance + event**2, 1 - _MET_TAIL) / packets
        least = _gamma_quantile(losses, variance, _TAIL) / packets
    # By Markov's inequality even one run seldom loses 40 times its due, however losses come.
    return np.fmax(least, _TAIL * share), np.fmin(most, 1.0)


def mean_interval(values: Any, scale: Any = 1.0) -> tuple[Any, Any]:
    """Student's, which one run does not have."""
    runs = len(values) * np.asarray(scale)
    deviation = np.std(values, ddof=1) if len(values) > 1 else np.nan
    half = stdtrit(runs - 1, 1 - _TAIL) * deviation / np.sqrt(runs)
    return np.mean(values) - half, np.mean(values) + half


def count_interval(counts: Any, event: float, scale: Any = 1.0) -> tuple[Any, Any]:
    """Of the mean count in a run. Unlike Student's, it has a width where all runs counted none."""
    room = 1e15  # as if the counts were losses among so many packets
    least, most = loss_interval(counts, np.full(len(counts), room), event, scale)
    return least * room, most * room


def lifetime_interval(days: Any, scale: Any = 1.0) -> tuple[Any, Any]:
    """From the mean drain. A mean of lifetimes would let thrifty runs hide the costly ones."""
    least, most = mean_interval(1 / np.asarray(days, float), scale)
    with np.errstate(divide="ignore"):
        return 1 / most, 1 / np.maximum(least, 0)


def largest_interval(values: Any, scale: Any = 1.0) -> tuple[Any, Any]:
    """From the largest that was seen to what a further run may reach, by Student's prediction."""
    runs = len(values) * np.asarray(scale)
    deviation = np.std(values, ddof=1) if len(values) > 1 else np.nan
    reach = np.mean(values) + stdtrit(runs - 1, 1 - _TAIL) * deviation * np.sqrt(1 + 1 / runs)
    return np.full_like(reach, np.max(values)), np.maximum(reach, np.max(values))
