"""A metric's mean over two swept keys, as colours with their figures."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from tschlab_analysis.metrics import RUN_METRICS
from tschlab_analysis.plots import panels
from tschlab_analysis.plots.charts import Chart
from tschlab_analysis.plots.style import stack, wrap
from tschlab_analysis.statistics import estimate
from tschlab_analysis.study import Study
from tschlab_analysis.wording import estimate_text, key_text, label_text

_MOST_FIGURES_IN_A_ROW = 8


def _write_figures(axes: Axes, grid: Any, image: Any) -> None:
    for (row, column), mean in np.ndenumerate(grid):
        red, green, blue, _ = image.cmap(image.norm(mean))
        is_dark = 0.3 * red + 0.6 * green + 0.1 * blue < 0.5
        text = estimate_text({"mean": mean, "ci_low": math.nan, "ci_high": math.nan})
        colour = "white" if is_dark else "black"
        axes.text(column, row, text, fontsize=6, ha="center", va="center", color=colour)


def draw_heatmap(study: Study, chart: Chart) -> Iterator[Figure]:
    """All panels share one scale of colours, on which the better end is the lighter."""
    x, by, metric = str(chart.x), str(chart.by), RUN_METRICS[chart.y]
    others = study.other_keys(x, by)
    means = estimate(panels.rows_with(study, x, chart.where, chart.y), [*others, by, x], chart.y)
    columns, rows = (
        [value for value in study.values(key) if value in chart.where.get(key, [value])]
        for key in (x, by)
    )
    if max(len(columns), len(rows)) > panels.MOST_PLACES:
        panels.warn_of_crowding(chart.y)
        return
    colours = colormaps["viridis_r" if metric.better < 0 else "viridis"].with_extremes(bad="0.92")
    positive = means["mean"][means["mean"] > 0]
    scale = (
        LogNorm(positive.min(), positive.max())
        if chart.log_y and len(positive)
        else Normalize(means["mean"].min(), means["mean"].max())
    )
    names = [wrap(label_text(x, value, study.units), 12) for value in columns]
    is_crowded = len(names) * max(len(line) for name in names for line in name.split("\n")) > 40
    for some in panels.group_panels(means, others, chart.y):
        figure, all_axes = stack(len(some), min(0.27 * len(rows), 5) + 0.4, 1.0, sharex=True)
        for axes, (fixed, own) in zip(all_axes, some, strict=True):
            grid = own.pivot(index=by, columns=x, values="mean").reindex(
                index=rows, columns=columns
            )
            image = axes.imshow(grid.to_numpy(float), colours, scale, aspect="auto")
            if len(columns) <= _MOST_FIGURES_IN_A_ROW and len(rows) <= 20:
                _write_figures(axes, grid.to_numpy(float), image)
            axes.set_xticks(range(len(columns)), names, rotation=90 if is_crowded else 0)
            axes.set_yticks(
                range(len(rows)), [wrap(label_text(by, v, study.units), 18) for v in rows]
            )
            axes.set_ylabel(key_text(by).capitalize())
            axes.spines[:].set_visible(False)
            axes.tick_params(length=0)
            panels.title_panel(study, axes, chart.title, fixed, 34)
        all_axes[-1].set_xlabel(chart.x_label or key_text(x).capitalize())
        figure.colorbar(
            image, ax=all_axes, location="bottom", aspect=35, pad=0.03, label=metric.axis_label
        )
        yield figure
