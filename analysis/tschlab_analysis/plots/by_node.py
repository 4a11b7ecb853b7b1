"""A metric of each node, the worst first, beside what is required of it."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from tschlab_analysis.metrics import METRICS
from tschlab_analysis.plots import panels
from tschlab_analysis.plots.charts import Chart
from tschlab_analysis.plots.node_labels import node_labels
from tschlab_analysis.plots.style import add_legend, assign_looks, stack
from tschlab_analysis.statistics import estimate
from tschlab_analysis.study import Study, select
from tschlab_analysis.wording import point_text


def worst_nodes(table: pd.DataFrame, metric: str, column: str | None = None) -> list[Any]:
    """As many as an axis has room for."""
    means = table.groupby("node", sort=False)[column or metric].mean()
    order = means.sort_values(ascending=METRICS[metric].better > 0, kind="stable")
    return list(order.index[: panels.MOST_PLACES])


def is_judged(study: Study, metric: str) -> bool:
    return bool(study.requirement and metric in study.requirement.bounds)


def _estimate(study: Study, chart: Chart) -> pd.DataFrame:
    """A required metric has its verdicts' own figures, so that the plot and the words agree."""
    if is_judged(study, chart.y):
        verdicts = select(study.table("verdicts"), chart.where | {"metric": [chart.y]})
        return verdicts.rename(columns={"value": "mean"}).dropna(subset="mean")
    table = panels.rows_with(study, "node", chart.where, chart.y)
    return estimate(table, [*study.keys, "node"], chart.y)


def draw_by_node(study: Study, chart: Chart) -> Iterator[Figure]:
    key, means = chart.by, _estimate(study, chart)
    if len(series := panels.values_in(study, means, key)) > panels.MOST_SERIES:
        panels.warn_of_crowding(chart.y)
        return
    looks = assign_looks(study.values(key) if key else [None])
    for some in panels.group_panels(means, study.other_keys(key), chart.y):
        nodes = worst_nodes(pd.concat([rows for _, rows in some]), chart.y, "mean")
        places = {node: place for place, node in enumerate(nodes)}
        height = len(nodes) * (0.07 + 0.025 * len(series)) + 0.5
        figure, all_axes = stack(len(some), height, sharex=True)
        handles: dict[str, Any] = {}
        for axes, (fixed, rows) in zip(all_axes, some, strict=True):
            for place, value in enumerate(series):
                own = select(rows, {"node": nodes} | ({key: [value]} if key else {}))
                look, shift = looks[value], 0.7 * (place + 0.5) / len(series) - 0.35
                drawn = axes.errorbar(
                    own["mean"],
                    own["node"].map(places) + shift,
                    xerr=panels.errors_of(own),
                    color=look.color,
                    marker=look.marker,
                    markersize=2.5,
                    linestyle="",
                    elinewidth=0.5,
                )
                if key:
                    handles[point_text({key: value}, study.units)] = drawn.lines[0]
            if line := panels.mark_bound(study, axes, chart.y, True):
                handles["required"] = line
            axes.set_yticks(range(len(nodes)), node_labels(nodes).values(), fontsize=6)
            axes.set_ylim(len(nodes) - 0.3, -0.7)
            axes.xaxis.set_major_locator(MaxNLocator(5))
            axes.grid()
            panels.title_panel(study, axes, chart.title, fixed, 30)
        if chart.log_y:
            panels.set_log_scale(all_axes[-1], True, means["mean"], chart.y)
        count = means["node"].nunique()
        figure.supylabel(
            f"The worst {len(nodes)} of {count} nodes" if len(nodes) < count else "Node", fontsize=8
        )
        all_axes[-1].set_xlabel(METRICS[chart.y].axis_label)
        if handles:
            add_legend(figure, handles)
        yield figure
