"""How good a design looks after some runs."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from tschlab.running.replication import judge_runs
from tschlab.store.manifest import StoredPoint
from tschlab_analysis.metrics import NODE_METRICS
from tschlab_analysis.verdicts.judging import GRAVITY, MISSED, UNSURE, Requirement
from tschlab_analysis.verdicts.tally import find_shortfall

LIKELY, TOO_NEAR, SHORT, FAILED = range(4)  # the standings, from the best
_WORST_SHORTFALL = 1000.0
_OUTRIGHT_SHORTFALL = 10.0  # of a node that never joined or died, whatever its figures
_LUCK_OF_ONE_RUN = 1.5  # by which the worst node's losses may pass their bound in it


@dataclass(frozen=True)
class Score:
    standing: int
    penalty: float = 0  # orders the designs of one standing, before all else
    objective: float = math.nan  # its mean
    shortfall: float = math.nan  # the worst node's, as a factor on its bound
    verdict: str | None = None
    needed_runs: float = 0  # in all, to settle the verdict


@dataclass(frozen=True)
class Scorer:
    objective: str | None
    requirement: Requirement
    allowance: int  # the most runs that a confirmation can have

    def score(self, point: StoredPoint, runs: list[dict[str, Any]] | None) -> Score:
        """A design is likely to be met only if the allowance would show that."""
        if runs is None:
            return Score(FAILED)
        values = [tables["runs"][self.objective][0] for tables in runs] if self.objective else []
        known = [value for value in values if value is not None]
        mean = float(np.mean(known)) if known else math.nan
        if self.objective and len(known) < len(values):  # as with a delay, where nothing arrived
            mean = math.nan
        if not self.requirement.bounds:
            return Score(LIKELY, objective=mean)
        rows = judge_runs(point, runs, self.requirement).to_dict("records")
        if not rows:
            return Score(FAILED, objective=mean)
        shortfalls = np.array([_shortfall_of(row) for row in rows])
        luck = [_LUCK_OF_ONE_RUN if len(runs) == 1 and _is_share(row) else 1 for row in rows]
        verdict = min((row["verdict"] for row in rows), key=GRAVITY.__getitem__)
        more = [row["more_runs"] for row in rows if row["verdict"] == UNSURE]
        needed = len(runs) + float(np.nan_to_num(more, nan=1e9).max(initial=0))
        if (shortfalls > luck).any():
            standing, penalty = SHORT, float(np.log(np.maximum(shortfalls, 1)).sum())
        elif len(runs) > 1 and needed > self.allowance:
            standing, penalty = TOO_NEAR, float(math.ceil(math.log2(needed / self.allowance)))
        else:
            standing, penalty = LIKELY, 0
        return Score(standing, penalty, mean, float(shortfalls.max()), verdict, needed)


def _is_share(row: dict[Any, Any]) -> bool:
    metric = NODE_METRICS[row["metric"]]
    return metric.unit == "ratio" and metric.better > 0


def _shortfall_of(row: dict[Any, Any]) -> float:
    shortfall = min(find_shortfall(row), _WORST_SHORTFALL)
    return _OUTRIGHT_SHORTFALL if row["verdict"] == MISSED and shortfall <= 1 else shortfall
