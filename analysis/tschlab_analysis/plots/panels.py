"""What all plots of a sweep share: their panels, series, error bars and scales."""

import itertools
import logging
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from tschlab_analysis.metrics import TABLE_OVER
from tschlab_analysis.node_roles import without_gateways
from tschlab_analysis.plots.style import ACCENT, wrap
from tschlab_analysis.study import Study, select, split
from tschlab_analysis.wording import point_text

MOST_SERIES = 24
MOST_PLACES = 60  # along an axis that has one for each value
_PANELS_PER_FIGURE = 4
_MOST_FIGURES = 6
_log = logging.getLogger("tschlab")

Panel = tuple[dict[str, Any], pd.DataFrame]  # the values of the keys that it fixes, and its rows


def rows_with(study: Study, x: str | None, where: dict[str, Any], *columns: str) -> pd.DataFrame:
    """The rows that have values in these columns, of which an older release may lack some."""
    table = select(study.table(TABLE_OVER.get(x or "", "runs")), where)
    # A gateway's processor is often the busiest. Its other figures are no sensor's.
    if x in ("node", "depth") and "arithmetic_share" not in columns:
        table = without_gateways(table)
    return table.reindex(columns=list({*table, *columns})).dropna(subset=list(columns))


def values_in(study: Study, table: pd.DataFrame, key: str | None) -> list[Any]:
    """A swept key's values that a table has, in the sweep's order."""
    present = set(table[key]) if key else set()
    return [value for value in study.values(key) if value in present] if key else [None]


def warn_of_crowding(metric: str) -> None:
    _log.warning("a plot of %s has too many series or values to draw; narrow it with where", metric)


def group_panels(table: pd.DataFrame, keys: list[str], metric: str) -> Iterator[list[Panel]]:
    """The panels of each figure. There are none without rows."""
    panels = iter(()) if table.empty else split(table, keys)
    for _ in range(_MOST_FIGURES):
        if some := list(itertools.islice(panels, _PANELS_PER_FIGURE)):
            yield some
    if next(panels, None):
        _log.warning(
            "a plot of %s shows only its first %d panels; narrow it with where",
            metric,
            _MOST_FIGURES * _PANELS_PER_FIGURE,
        )


def title_panel(
    study: Study, axes: Axes, title: str | None, values: dict[str, Any], width: int = 44
) -> None:
    """The plot's own title goes above its first panel."""
    parts = [title] * (axes is axes.figure.axes[0]) + [point_text(values, study.units)]
    axes.set_title(wrap(": ".join(filter(None, parts)), width))


def errors_of(rows: pd.DataFrame) -> Any:
    """The distances to both ends of each interval; None without any, as of one replication."""
    errors = np.array([rows["mean"] - rows["ci_low"], rows["ci_high"] - rows["mean"]], float)
    return None if np.isnan(errors).all() else np.maximum(errors, 0)


def set_log_scale(axes: Axes, is_x: bool, values: Any, metric: str) -> None:
    values = np.asarray(values, float)
    if (values <= 0).any():
        _log.warning("a logarithmic axis of %s leaves out its values of 0", metric)
    if not (positive := values[values > 0]).size:
        return
    # An interval that reaches 0 would stretch the axis without end.
    (axes.set_xlim if is_x else axes.set_ylim)(positive.min() / 1.5, positive.max() * 1.5)
    (axes.set_xscale if is_x else axes.set_yscale)("log")
    axis = axes.xaxis if is_x else axes.yaxis
    is_short = positive.max() < 100 * positive.min()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if is_short else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def mark_bound(study: Study, axes: Axes, metric: str, is_x: bool) -> Any:
    """Draws the line that every node must keep to, if there is one, and returns it."""
    if not study.requirement or metric not in study.requirement.bounds:
        return None
    draw = axes.axvline if is_x else axes.axhline
    return draw(study.requirement.bounds[metric], color=ACCENT, linestyle="--", linewidth=0.8)
