"""Distributions as curves: of the packets' delays, or of any metric over runs or nodes."""

import logging
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from tschlab_analysis.delays import count_by_run
from tschlab_analysis.metrics import metric_over
from tschlab_analysis.plots import panels
from tschlab_analysis.plots.charts import Chart
from tschlab_analysis.plots.style import ACCENT, add_legend, assign_looks, stack
from tschlab_analysis.scenarios import flows_of
from tschlab_analysis.study import Study, select
from tschlab_analysis.wording import percent_text, point_text

_log = logging.getLogger("tschlab")


def series_key(study: Study, chart: Chart) -> str | None:
    return chart.by or (chart.x if chart.x in study.keys else study.compared_key)


def counts_what(chart: Chart) -> str:
    return "nodes" if chart.x == "node" else "packets" if chart.y == "delay_ms" else "runs"


def _read(study: Study, chart: Chart) -> pd.DataFrame:
    if counts_what(chart) != "packets":
        return panels.rows_with(study, chart.x, chart.where, chart.y)
    if "delay_max_ms" in study.table("runs"):
        return select(study.table("delay_bins"), chart.where)
    _log.warning(
        "these runs were stored by a release that kept only the percentiles of run 1, so the cdf "
        "shows that run, and no tail beyond 99%; run the campaign again for all runs"
    )
    return select(study.table("delays"), chart.where)


def _trace(rows: pd.DataFrame, metric: str) -> tuple[Any, Any]:
    """Rising values, and the share that does not pass each."""
    if "bins" in rows:
        ends, counts = count_by_run(list(rows["bins"]))
        total = counts.sum(axis=0)
        return ends, total.cumsum() / total.sum()
    if "share" in rows:
        return rows[metric].to_numpy(), rows["share"].to_numpy()
    values = np.sort(rows[metric].to_numpy(float))
    return np.concatenate([values[:1], values]), np.arange(len(values) + 1) / len(values)


def _note_losses(study: Study, point: dict[str, Any]) -> str:
    """A curve of the packets that arrived must not pass for one of all."""
    runs = select(study.table("runs"), point)
    share = runs["delivered"].sum() / max(runs["generated"].sum(), 1)
    return f" ({percent_text(share)} arrived)" if share < 1 else ""


def _mark_deadline(study: Study, axes: Axes, point: dict[str, Any]) -> Any:
    deadlines = {
        flow.get("deadline")
        for index in (select(study.points, point).index if study.keys else [0])
        for flow in flows_of(study.scenarios[index])
    }
    if len(deadlines) != 1 or not (deadline := deadlines.pop()):
        return None
    return axes.axvline(1000 * deadline, color=ACCENT, linestyle=":", linewidth=0.9)


def _label(axes: Axes, chart: Chart, values: Any, least_share: float) -> None:
    counted = counts_what(chart).replace("packets", "delivered packets")
    if chart.log_y:
        axes.set(yscale="log", ylim=(min(least_share / 2, 0.05), 1.2))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:g}%"))
    else:
        axes.set_ylim(0, 1.02)
    axes.set_ylabel(f"Share of {counted}\n{'beyond' if chart.log_y else 'within'} it")
    if chart.log_x:
        panels.set_log_scale(axes, True, values, chart.y)
    else:
        axes.xaxis.set_major_locator(MaxNLocator(5))
        axes.set_xlim(left=0 if counts_what(chart) == "packets" else None, auto=None)
    axes.grid()


def draw_cdf(study: Study, chart: Chart) -> Iterator[Figure]:
    """With log_y it is the share beyond each value, in which the tail shows."""
    key, table = series_key(study, chart), _read(study, chart)
    if len(series := panels.values_in(study, table, key)) > panels.MOST_SERIES:
        panels.warn_of_crowding(chart.y)
        return
    looks = assign_looks(study.values(key) if key else [None])
    is_of_packets = counts_what(chart) == "packets"
    for some in panels.group_panels(table, study.other_keys(key), chart.y):
        figure, all_axes = stack(len(some), 1.9 if len(some) == 1 else 1.6)
        handles: dict[str, Any] = {}
        for axes, (fixed, rows) in zip(all_axes, some, strict=True):
            drawn, least, notes = [], 1.0, []
            for value in series:
                own = {key: value} if key else {}
                if (mine := select(rows, own)).empty:
                    continue
                values, shares = _trace(mine, chart.y)
                if chart.log_y:  # nothing lies beyond the last, so the curve leaves the plot there
                    least = min(least, (1 - shares)[shares < 1].min(initial=1))
                    shares = np.maximum(1 - shares, 1e-12)
                name = point_text(own, study.units) or study.name
                note = _note_losses(study, fixed | own) if is_of_packets else ""
                notes += [name + note] * bool(note)
                (handles[name + note * (len(some) == 1)],) = axes.plot(
                    values, shares, drawstyle="steps-post", markevery=0.15, **vars(looks[value])
                )
                drawn.append(values)
            if is_of_packets and study.scenarios and (line := _mark_deadline(study, axes, fixed)):
                handles["deadline"] = line
            if len(some) > 1 and notes:
                corner: Any = (0.98, 0.97, "top") if chart.log_y else (0.98, 0.03, "bottom")
                axes.text(
                    corner[0],
                    corner[1],
                    "\n".join(notes),
                    fontsize=6,
                    ha="right",
                    va=corner[2],
                    transform=axes.transAxes,
                )
            _label(axes, chart, np.concatenate(drawn), least)
            panels.title_panel(study, axes, chart.title, fixed)
        all_axes[-1].set_xlabel(metric_over(chart.y, chart.x).axis_label)
        add_legend(figure, handles)
        yield figure
