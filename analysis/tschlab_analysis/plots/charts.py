"""Line, point, bar, over-time, per-channel and per-depth plots: means with 95% intervals."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from tschlab_analysis.metrics import METRICS, TABLE_OVER, metric_over
from tschlab_analysis.plots.drain import omits_drain, without_drain
from tschlab_analysis.plots.event_marks import mark_events
from tschlab_analysis.plots.panels import (
    MOST_PLACES,
    MOST_SERIES,
    Panel,
    errors_of,
    group_panels,
    mark_bound,
    set_log_scale,
    title_panel,
    warn_of_crowding,
)
from tschlab_analysis.plots.style import Look, add_legend, assign_looks, stack, wrap
from tschlab_analysis.statistics import estimate
from tschlab_analysis.study import Study, select, split
from tschlab_analysis.wording import key_text, label_text

ROUTED_ONLY = "Nodes that ended without a route are left out."
_ROW_INCHES = 0.17
_OVER_AXES = {
    "slot": (0.01, "Time (s)"),
    "channel": (1, "IEEE 802.15.4 channel"),
    "depth": (1, "Hops from the gateway"),
}


@dataclass(frozen=True)
class Chart:
    y: str
    x: str | None = None
    by: str | None = None
    kind: str | None = None
    where: dict[str, list[Any]] = field(default_factory=dict)
    log_x: bool = False
    name: str | None = None
    title: str | None = None
    x_label: str | None = None
    log_y: bool = False
    flow: str | None = None


def omits_nodes(study: Study, chart: Chart) -> bool:
    """Whether it is over depth, which a node that is dead or cut off at a run's end has none of."""
    if chart.x != "depth":
        return False
    nodes = select(study.table("nodes"), chart.where)
    return "depth" in nodes and bool(nodes["depth"].isna().any())


class ChartPainter:
    def __init__(self, study: Study, chart: Chart) -> None:
        self._study = study
        self._chart = chart
        self._x = x = chart.x or chart.by
        self._series_key = chart.by if chart.by != x else None
        self._is_over = x in TABLE_OVER
        self._is_numeric = self._is_over or (x is not None and study.is_numeric(x))
        self._kind = self._choose_kind()
        self._is_grouped = self._kind != "line"  # x has a place for each value, not a scale
        coloured = self._series_key or (x if self._is_grouped and not self._is_numeric else None)
        self._looks = assign_looks(study.values(coloured) if coloured else [None])
        self._panel_keys = study.other_keys(x, chart.by)
        table = select(study.table(TABLE_OVER.get(x or "", "runs")), chart.where)
        if omits_drain(study, x, chart.y):
            table = without_drain(study, table, chart.y)
        keys = [key for key in (*self._panel_keys, self._series_key, x) if key]
        # A campaign of an older release lacks the newer columns, and gets no plot of them.
        table = table.assign(**{name: np.nan for name in (*keys, chart.y) if name not in table})
        if x == "slot" and "time_s" in table:
            table = table.assign(slot=table["time_s"] * 100)
        elif x == "depth":  # replications are independent, and a run's nodes are not
            table = table.groupby([*keys, "id"], sort=False)[[chart.y]].mean().reset_index()
        self._means = estimate(table, keys, chart.y).dropna(subset="mean")

    def _choose_kind(self) -> str:
        """Bars start from zero, which suits counts and hides 0.96 against 0.999."""
        if self._chart.kind and (self._x or self._chart.kind != "line"):
            return self._chart.kind
        if self._x == "channel":
            return "bar" if self._chart.y == "tx_attempts" else "points"
        return "line" if self._is_numeric else "points"

    def figures(self) -> Iterator[Figure]:
        """Nothing if the metric is defined in no run, or if no figure could show the sweep."""
        if self._means.empty:
            return
        if len(self._present(self._series_key)) > MOST_SERIES or (
            self._is_grouped and len(self._present(self._x)) > MOST_PLACES
        ):
            warn_of_crowding(self._chart.y)
            return
        yield from map(self._draw, group_panels(self._means, self._panel_keys, self._chart.y))

    def _present(self, key: str | None) -> list[Any]:
        """A key's values that have data, in the sweep's order."""
        if key is None:
            return [None]
        present = set(self._means[key])
        return (
            sorted(present)
            if key in TABLE_OVER
            else [value for value in self._study.values(key) if value in present]
        )

    def _text(self, key: str | None, value: Any) -> str:
        return self._study.name if key is None else label_text(key, value, self._study.units)

    def _draw(self, panels: list[Panel]) -> Figure:
        series = self._present(self._series_key)
        lying = self._is_grouped and not self._is_numeric  # names are read more easily so
        height = 1.9 if len(panels) == 1 else 1.55
        if lying:
            lines = sum(
                max(len(series) * 0.7 + 0.5, wrap(self._text(self._x, x), 20).count("\n") + 1.2)
                for x in self._present(self._x)
            )
            height = _ROW_INCHES * lines + 0.45
        figure, all_axes = stack(
            len(panels), height, sharex=True, sharey=METRICS[self._chart.y].unit == "ratio"
        )
        handles: dict[Any, Any] = {}
        for axes, (values, rows) in zip(all_axes, panels, strict=True):
            for place, label in enumerate(series):
                own = select(rows, {self._series_key: label} if self._series_key else {})
                if not own.empty:
                    handles[label] = (
                        self._draw_group(axes, own, label, place, len(series), lying)
                        if self._is_grouped
                        else self._draw_line(axes, own, label)
                    )
            if self._x == "slot" and self._study.scenarios and not self._is_grouped:
                points = split(rows, [key for key in self._study.keys if key in rows])
                mark_events(axes, [self._study.scenario_at(point) for point, _ in points])
            title_panel(self._study, axes, self._chart.title, values, 30 if lying else 44)
            axes.grid(axis="x" if lying else "y")
        self._label_axes(figure, all_axes, lying)
        self._bound_values(all_axes, lying)
        if self._series_key:
            heading = (
                key_text(self._series_key).capitalize()
                if self._study.is_numeric(self._series_key)
                else None
            )
            add_legend(
                figure,
                {
                    self._text(self._series_key, label): handles[label]
                    for label in series
                    if label in handles
                },
                heading,
            )
        return figure

    def _bound_values(self, all_axes: list[Axes], lying: bool) -> None:
        """Margins would pass 0 or 1, where no value can lie."""
        ceiling = 1 if METRICS[self._chart.y].unit == "ratio" else np.inf
        for axes in all_axes:
            if self._x == "depth":
                mark_bound(self._study, axes, self._chart.y, lying)
            if self._chart.log_y:
                set_log_scale(axes, lying, self._means["mean"], self._chart.y)
                continue
            low, high = axes.get_xlim() if lying else axes.get_ylim()
            room = 0.03 * (min(high, ceiling) - max(low, 0))  # for a marker on the bound
            floor = 0 if self._kind == "bar" else -room
            (axes.set_xlim if lying else axes.set_ylim)(max(low, floor), min(high, ceiling + room))

    def _places(self, rows: pd.DataFrame) -> Any:
        order = self._present(self._x)
        return np.array([order.index(value) for value in rows[self._x]] if self._x else [0])

    def _draw_group(
        self, axes: Axes, rows: pd.DataFrame, label: Any, place: int, count: int, lying: bool
    ) -> Any:
        width = 0.8 / count
        centres = self._places(rows) + (place - (count - 1) / 2) * width
        owners = rows[self._x] if self._x and lying and not self._series_key else [label]
        if self._kind == "points":
            looks = [self._looks[owner] for owner in owners]
            return self._draw_points(axes, rows, centres, looks, lying)
        style: dict[str, Any] = {
            "color": [self._looks[owner].color for owner in owners],
            "error_kw": {
                "linewidth": 0.7,
                "ecolor": "0.15",
                "capsize": 0 if self._is_over else 1.5,
                "capthick": 0.7,
            },
        }
        if lying:
            return axes.barh(centres, rows["mean"], width, xerr=errors_of(rows), **style)
        return axes.bar(centres, rows["mean"], width, yerr=errors_of(rows), **style)

    @staticmethod
    def _draw_points(
        axes: Axes, rows: pd.DataFrame, places: Any, looks: list[Look], lying: bool
    ) -> Any:
        for row, (place, mean, look) in enumerate(
            zip(places, rows["mean"], itertools.cycle(looks))
        ):
            interval: Any = {"xerr" if lying else "yerr": errors_of(rows.iloc[[row]])}
            drawn = axes.errorbar(
                *((mean, place) if lying else (place, mean)),
                **interval,
                color=look.color,
                marker=look.marker,
                linestyle="",
                elinewidth=0.9,
                capsize=2 if lying else 0,
                capthick=0.9,
            )
        return drawn.lines[0]

    def _draw_line(self, axes: Axes, rows: pd.DataFrame, label: Any) -> Any:
        look = self._looks[label]
        if self._is_numeric:
            rows = rows.sort_values(str(self._x))
        x = rows[self._x] * self._x_scale()[0] if self._is_numeric else self._places(rows)
        is_dense = len(rows) > 20
        (line,) = axes.plot(x, rows["mean"], markevery=0.12 if is_dense else None, **vars(look))
        if (errors := errors_of(rows)) is not None:
            if is_dense:
                axes.fill_between(
                    x, rows["ci_low"], rows["ci_high"], color=look.color, alpha=0.2, linewidth=0
                )
            else:
                axes.errorbar(
                    x,
                    rows["mean"],
                    errors,
                    fmt="none",
                    ecolor=look.color,
                    elinewidth=0.7,
                    capsize=2,
                    capthick=0.7,
                )
        return line

    def _x_scale(self) -> tuple[float, str]:
        """A factor for x that keeps its numbers short, and the axis label."""
        x = self._x or ""
        if self._is_over:
            factor, name = _OVER_AXES[x]
            if omits_nodes(self._study, self._chart):
                name += f"\n{ROUTED_ONLY}"
            return factor, name
        unit, factor = self._study.units.get(x, ""), 1.0
        name = self._chart.x_label or key_text(x).capitalize()
        if not self._is_numeric:
            return 1, name
        values = self._study.values(x)
        if unit == "b/s" and not self._is_grouped:
            factor, unit = (1e-6, "Mb/s") if max(values) > 2e6 else (1e-3, "kb/s")
        return factor, f"{name} ({unit})" if unit else name

    def _label_axes(self, figure: Figure, all_axes: list[Axes], lying: bool) -> None:
        last, metric, order = (
            all_axes[-1],
            metric_over(self._chart.y, self._x).axis_label,
            self._present(self._x),
        )
        if lying:
            for axes in all_axes:
                axes.set_yticks(
                    range(len(order)), [wrap(self._text(self._x, value), 20) for value in order]
                )
                axes.set_ylim(len(order) - 0.4, -0.6)
            last.set_xlabel(metric)
            last.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
            return
        last.set_xlabel(self._x_scale()[1])
        if len(all_axes) == 1:
            last.set_ylabel(metric)
        else:
            figure.supylabel(metric, fontsize=8)
        if self._is_grouped or not self._is_numeric:
            names = [wrap(label_text(self._x, value, {}), 16) for value in order]
            crowded = not self._is_over and len(order) * max(map(len, names)) > 40
            last.set_xticks(range(len(order)), names, rotation=90 if crowded else 0)
        elif self._chart.log_x:
            last.set_xscale("log")
            last.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            last.xaxis.set_minor_formatter(NullFormatter())
            if len(order) <= 4:  # too few decades for the usual ticks
                last.set_xticks([value * self._x_scale()[0] for value in order])
            elif max(order) < 10 * min(order):
                last.xaxis.set_minor_formatter(last.xaxis.get_major_formatter())
        else:
            last.xaxis.set_major_locator(
                MaxNLocator(
                    6,
                    steps=[1, 2, 5, 10],
                    integer=all(float(value).is_integer() for value in order)
                    and self._x_scale()[0] == 1,
                )
            )
