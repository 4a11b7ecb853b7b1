"""How good a design looks after some runs."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tschlab.running.replication import judge_runs
from tschlab.store.manifest import StoredPoint
from tschlab_analysis.metrics import NODE_METRICS
from tschlab_analysis.overwork import SHARE
from tschlab_analysis.verdicts.judging import GRAVITY, MET, MISSED, UNSURE, Requirement
from tschlab_analysis.verdicts.tally import find_shortfall

LIKELY, TOO_NEAR, SHORT, FAILED = range(4)  # the standings, from the best
_WORST_SHORTFALL = 1000.0
_PENALTY_OF_OVERWORK = 2 * math.log(_WORST_SHORTFALL)  # above that of any shortfall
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
    is_overworked: bool = False  # whether its selector needs more time than a processor has

    def is_like(self, other: "Score") -> bool:
        """As on the same seeds, where a setting has made no difference."""
        own, others = ([each.objective, each.shortfall] for each in (self, other))
        return self.standing == other.standing and bool(
            np.allclose(own, others, rtol=1e-4, atol=0, equal_nan=True)
        )


@dataclass(frozen=True)
class Scorer:
    objective: str | None
    requirement: Requirement
    allowance: int  # the most runs that a confirmation can have

    def score(self, point: StoredPoint, runs: list[dict[str, Any]] | None) -> Score:
        if runs is None:
            return Score(FAILED)
        score = self._score_figures(point, runs)
        busiest = max(tables["runs"][SHARE][0] or 0 for tables in runs)
        if busiest <= 1 or score.standing == FAILED:
            return score
        # No real node would give these figures, so it goes behind all that one could run.
        penalty = _PENALTY_OF_OVERWORK + math.log(busiest)
        return replace(score, standing=SHORT, penalty=penalty, verdict=MISSED, is_overworked=True)

    def _score_figures(self, point: StoredPoint, runs: list[dict[str, Any]]) -> Score:
        """A design is likely to be met only if the allowance would show that."""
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
        # One run shows only whether even the best node would need too many.
        shares = [
            np.nan_to_num(row["more_runs"], nan=1e9 * (row["verdict"] != MET))
            for row in rows
            if _is_share(row)
        ]
        surely_needed = needed if len(runs) > 1 else 1 + min(shares, default=0)
        if (shortfalls > luck).any():
            # The worst node decides, and the others show the way while it is out of reach.
            logs = np.log(np.maximum(shortfalls, 1))
            standing, penalty = SHORT, float(logs.max() + logs.mean() / 2)
        elif verdict != MET and surely_needed > self.allowance:
            standing = TOO_NEAR
            penalty = float(math.ceil(math.log2(surely_needed / self.allowance)))
        else:
            standing, penalty = LIKELY, 0
        return Score(standing, penalty, mean, float(shortfalls.max()), verdict, needed)


def _is_share(row: dict[Any, Any]) -> bool:
    metric = NODE_METRICS[row["metric"]]
    return metric.unit == "ratio" and metric.better > 0


def _shortfall_of(row: dict[Any, Any]) -> float:
    shortfall = min(find_shortfall(row), _WORST_SHORTFALL)
    return _OUTRIGHT_SHORTFALL if row["verdict"] == MISSED and shortfall <= 1 else shortfall
