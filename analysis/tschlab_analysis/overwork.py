"""Selectors that need more of a processor's time than there is. The simulator waits for them."""

from typing import Any

import pandas as pd

from tschlab_analysis.study import Study
from tschlab_analysis.wording import list_text, point_text

SHARE = "arithmetic_share"


def find_overworked(rows: pd.DataFrame) -> pd.DataFrame:
    """Of the table runs or nodes. An older release's have no such column."""
    return rows[rows[SHARE].astype(float) > 1] if SHARE in rows else rows.head(0)


def describe_need(runs: pd.DataFrame) -> str:
    """What the selector asks in some runs, if that is too much."""
    if (runs := find_overworked(runs)).empty:
        return ""
    return f"selector would need up to {runs[SHARE].max():.0%} of a processor's time"


def list_overworked_points(study: Study) -> list[dict[str, Any]]:
    """The worst first."""
    runs = find_overworked(study.table("runs"))
    if runs.empty or not study.keys:
        return [{}] * (not runs.empty)
    points = runs.sort_values(SHARE, ascending=False)[study.keys].drop_duplicates()
    return [{str(key): value for key, value in row.items()} for row in points.to_dict("records")]


def name_overworked_points(study: Study) -> str:
    """As in " for tracker and aff-ots". Empty without a sweep."""
    names = [point_text(point, study.units) for point in list_overworked_points(study)]
    if not any(names):
        return ""
    if len(study.keys) == 1:
        return f" for {list_text(names, 4)}"
    return f" at {len(names)} of the points, the worst being {names[0]}"
