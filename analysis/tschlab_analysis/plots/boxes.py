"""Box plots: how a metric spreads over the replications, or over the nodes at a depth."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from tschlab_analysis.metrics import metric_over
from tschlab_analysis.plots import panels
from tschlab_analysis.plots.by_node import worst_nodes
from tschlab_analysis.plots.charts import Chart
from tschlab_analysis.plots.node_labels import node_labels
from tschlab_analysis.plots.style import add_legend, assign_looks, stack, wrap
from tschlab_analysis.study import Study, select
from tschlab_analysis.wording import key_text, label_text, point_text


def _draw_box(axes: Axes, values: Any, place: float, width: float, colour: str) -> None:
    line = {"linewidth": 0.7, "color": colour}
    is_dark = sum(to_rgb(colour)) < 1.2
    axes.boxplot(
        [values],
        positions=[place],
        widths=0.85 * width,
        orientation="horizontal",
        patch_artist=True,
        manage_ticks=False,
        boxprops={"facecolor": colour, "edgecolor": colour, "linewidth": 1.5},
        medianprops={"color": "white" if is_dark else "black", "linewidth": 0.7},
        whiskerprops=line,
        capprops=line,
        flierprops={"markersize": 2, "markeredgewidth": 0.5, "markeredgecolor": colour},
    )


def _name_rows(study: Study, chart: Chart, table: pd.DataFrame, x: str | None) -> dict[Any, str]:
    if x == "node":
        return node_labels(worst_nodes(table, chart.y))
    if x == "depth":
        return {depth: f"{depth:g}" for depth in sorted(set(table["depth"]))}
    return {
        value: wrap(label_text(x, value, study.units) if x else study.name, 20)
        for value in panels.values_in(study, table, x)
    }


def draw_boxes(study: Study, chart: Chart) -> Iterator[Figure]:
    """They lie, so that names are read easily."""
    x = chart.x or chart.by or study.compared_key
    key = chart.by if chart.by != x else None
    table = panels.rows_with(study, x, chart.where, chart.y, *["depth"] * (x == "depth"))
    names, series = _name_rows(study, chart, table, x), panels.values_in(study, table, key)
    if len(names) > panels.MOST_PLACES or len(series) > panels.MOST_SERIES:
        panels.warn_of_crowding(chart.y)
        return
    coloured = key or (x if x in study.keys else None)
    looks = assign_looks(study.values(coloured) if coloured else [None])
    width = 0.8 / max(len(series), 1)
    height = len(names) * (0.1 * len(series) + (0.04 if x == "node" else 0.17)) + 0.45
    for some in panels.group_panels(table, study.other_keys(x, key), chart.y):
        figure, all_axes = stack(len(some), height, sharex=True)
        for axes, (fixed, rows) in zip(all_axes, some, strict=True):
            for row, name in enumerate(names):
                for place, value in enumerate(series):
                    own = {each: at for each, at in ((x, name), (key, value)) if each}
                    if len(values := select(rows, own)[chart.y]):
                        colour = looks[own[coloured] if coloured else None].color
                        _draw_box(axes, values, row - 0.4 + (place + 0.5) * width, width, colour)
            axes.set_yticks(range(len(names)), names.values(), fontsize=6 if x == "node" else 7)
            axes.set_ylim(len(names) - 0.4, -0.6)
            if x == "depth" or (x in study.keys and study.is_numeric(x)):
                axes.set_ylabel(chart.x_label or key_text(x).capitalize())
            if x in ("node", "depth"):
                panels.mark_bound(study, axes, chart.y, True)
            axes.grid(axis="x")
            panels.title_panel(study, axes, chart.title, fixed, 30)
        if chart.log_y:
            panels.set_log_scale(all_axes[-1], True, table[chart.y], chart.y)
        all_axes[-1].set_xlabel(metric_over(chart.y, chart.x).axis_label)
        if key:
            handles = {
                point_text({key: v}, study.units): Patch(color=looks[v].color) for v in series
            }
            add_legend(figure, handles)
        yield figure
