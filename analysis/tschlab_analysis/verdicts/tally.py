"""The verdicts of each point, counted."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from tschlab_analysis.metrics import NODE_METRICS
from tschlab_analysis.study import Study, split
from tschlab_analysis.verdicts.judging import GRAVITY, MISSED


@dataclass(frozen=True)
class Tally:
    point: dict[str, Any]
    rows: pd.DataFrame  # of the table verdicts, the worst first
    verdicts: dict[Any, str]  # by node: its worst
    is_bound: bool  # the oracle's, which nobody can deploy

    def count(self, verdict: str) -> int:
        return sum(each == verdict for each in self.verdicts.values())

    @property
    def verdict(self) -> str:
        return min(self.verdicts.values(), key=GRAVITY.__getitem__)

    @property
    def more_runs(self) -> float:
        """To settle those unsure verdicts that can be settled."""
        return float(self.rows["more_runs"].max())


def find_shortfall(row: dict[Any, Any]) -> float:
    """By what factor a value is on the wrong side of its bound; for shares, of what is lost."""
    metric, value, bound = NODE_METRICS[row["metric"]], row["value"], row["bound"]
    if metric.better > 0:
        value, bound = (1 - value, 1 - bound) if metric.unit == "ratio" else (bound, value)
    return math.inf if math.isnan(value) or math.isnan(bound) else value / max(bound, 1e-12)


def tally_points(study: Study) -> list[Tally]:
    """The point that comes nearest to the requirement is the first."""
    verdicts = study.table("verdicts")
    if verdicts.empty:
        return []
    verdicts = verdicts.assign(
        gravity=verdicts["verdict"].map(GRAVITY),
        shortfall=list(map(find_shortfall, verdicts.to_dict("records"))),
    )
    tallies = []
    for point, rows in split(verdicts, study.keys):
        rows = rows.sort_values(["gravity", "shortfall"], ascending=[True, False], kind="stable")
        worst = rows.drop_duplicates("node")
        by_node = dict(zip(worst["node"], worst["verdict"], strict=True))
        tallies.append(Tally(point, rows, by_node, bool(study.keys and study.is_bound(rows).all())))

    def distance(tally: Tally) -> tuple[float, ...]:
        """A node that falls short counts even if that is unsure, or scatter would be rewarded."""
        rows = tally.rows
        short = rows[(rows["shortfall"] > 1) | (rows["verdict"] == MISSED)]
        standing = -GRAVITY[tally.verdict]
        return (
            tally.is_bound,
            standing,
            short["node"].nunique(),
            len(short),
            rows["shortfall"].max(),
        )

    return sorted(tallies, key=distance)
