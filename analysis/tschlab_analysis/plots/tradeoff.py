"""Two metrics against each other, with a marker for each design and the front of the best."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from tschlab_analysis.metrics import METRICS, metric_over
from tschlab_analysis.plots import panels
from tschlab_analysis.plots.charts import Chart
from tschlab_analysis.plots.node_labels import label_beside
from tschlab_analysis.plots.style import Look, add_legend, assign_looks, stack
from tschlab_analysis.statistics import estimate
from tschlab_analysis.study import Study
from tschlab_analysis.wording import percent_text, point_text

_MOST_NAMED = 24
_NOTABLE_SHARE = 0.99
_RING: Any = {"marker": "o", "markersize": 8, "markerfacecolor": "none", "markeredgewidth": 0.7}


def find_front(points: pd.DataFrame, x: str, y: str) -> pd.DataFrame:
    """The rows than which no other is as good in both metrics and better in one, by rising x."""
    first, second = (points[name].to_numpy() * METRICS[name].better for name in (x, y))
    is_beaten = [
        ((first >= a) & (second >= b) & ((first > a) | (second > b))).any()
        for a, b in zip(first, second, strict=True)
    ]
    return points[[not beaten for beaten in is_beaten]].sort_values(x)


def _draw_designs(axes: Axes, xs: pd.DataFrame, ys: pd.DataFrame, look: Look) -> Any:
    errors = panels.errors_of(ys), panels.errors_of(xs)
    style: Any = {"color": look.color, "marker": look.marker, "linestyle": "", "elinewidth": 0.6}
    return axes.errorbar(xs["mean"], ys["mean"], *errors, **style).lines[0]


def _tell_losses(study: Study, runs: pd.DataFrame, x: str, y: str) -> list[str]:
    """By point. A design can look good in delay and energy just because it loses its packets."""
    name = "delivered_share" if "delivered_share" in runs else "e2e_pdr"
    is_shown = study.is_saturated or bool({x, y} & {"delivered_share", "e2e_pdr", "on_time_share"})
    return [
        f"{percent_text(share)} arrived" if share < _NOTABLE_SHARE and not is_shown else ""
        for share in estimate(runs, study.keys, name)["mean"]
    ]


def draw_tradeoff(study: Study, chart: Chart) -> Iterator[Figure]:
    """Designs are rivals only under the same conditions, so each of those gets a panel."""
    x, y, key = str(chart.x), chart.y, chart.by or study.ranked_key or study.compared_key
    runs = panels.rows_with(study, None, chart.where, x, y)
    xs, ys = (estimate(runs, study.keys, name) for name in (x, y))
    points = xs[study.keys].assign(**{x: xs["mean"], y: ys["mean"]})
    if len(series := panels.values_in(study, points, key)) > panels.MOST_SERIES:
        panels.warn_of_crowding(y)
        return
    losses = _tell_losses(study, runs, x, y)
    looks = assign_looks(study.values(key) if key else [None])
    conditions = [each for each in study.other_keys(key) if each in study.condition_keys]
    unnamed = [each for each in study.other_keys(key) if each not in conditions]
    for some in panels.group_panels(points, conditions, y):
        figure, all_axes = stack(len(some), 2.2 if len(some) == 1 else 1.8)
        handles: dict[str, Any] = {}
        fronts = [find_front(rows[~study.is_bound(rows)], x, y) for _, rows in some]
        for axes, (fixed, rows), front in zip(all_axes, some, fronts, strict=True):
            for value in series:
                own = rows.index[rows[key] == value] if key else rows.index
                name = point_text({key: value}, study.units) if key else study.name
                handles[name] = _draw_designs(axes, xs.loc[own], ys.loc[own], looks[value])
            # Steps, since nothing between two designs is known to be had.
            steps = "steps-post" if METRICS[x].better < 0 else "steps-pre"
            axes.plot(
                front[x], front[y], color="0.35", linewidth=0.7, drawstyle=steps, zorder=1, **_RING
            )
            axes.xaxis.set_major_locator(MaxNLocator(5))
            axes.margins(0.12)
            for is_x, name in ((True, x), (False, y)):
                if chart.log_x if is_x else chart.log_y:
                    panels.set_log_scale(axes, is_x, rows[name], name)
            axes.set_ylabel(metric_over(y).axis_label)
            axes.grid()
            panels.title_panel(study, axes, chart.title, fixed)
        all_axes[-1].set_xlabel(metric_over(x).axis_label)
        add_legend(
            figure, handles | {"the front": Line2D([], [], color="0.35", linewidth=0.7, **_RING)}
        )
        for axes, (_, rows), front in zip(all_axes, some, fronts, strict=True):
            named = (rows if len(rows) <= _MOST_NAMED else front.head(_MOST_NAMED)).index
            labels = {
                i: ", ".join(
                    filter(
                        None, [point_text({k: rows[k][i] for k in unnamed}, study.units), losses[i]]
                    )
                )
                for i in named
            }
            if labels := {i: label for i, label in labels.items() if label}:
                label_beside(axes, {i: (rows[x][i], rows[y][i]) for i in rows.index}, labels)
        yield figure
