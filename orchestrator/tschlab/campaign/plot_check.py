"""Checks a campaign's plots against its sweep, so that none fails after the runs."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from pydantic import ValidationError

from tschlab.campaign.labels import Cell
from tschlab.campaign.settings import Plot
from tschlab.campaign.value_types import faults_of
from tschlab.errors import InputError, shorten, suggest
from tschlab.inputs.document import Document, from_python
from tschlab.inputs.quantities import parse_quantity
from tschlab_analysis.metrics import FLOW_COLUMNS, METRICS, METRICS_OVER, RUN_METRICS

_OVER_BY_KIND = {"cdf": ("node",), "box": ("node", "depth"), "heatmap": ()}


def _match(written: str, cells: list[Cell], unit: str) -> Cell:
    with suppress(ValueError):
        if (number := parse_quantity(written, unit)) in cells:
            return number
    for cell in sorted(cells, key=lambda cell: cell != written):
        if str(cell).lower() == written.lower():
            return cell
    raise ValueError(f"{shorten(written)} is not swept; {suggest(written, map(str, cells))}")


def _match_where(
    plot: Plot, columns: dict[str, list[Cell] | None], units: dict[str, str]
) -> tuple[dict[str, list[Cell]], dict[str, str]]:
    """The cells that a plot keeps to, and the faults, both by key."""
    where, faults = {}, {}
    for key, values in plot.where.items():
        try:
            if key not in columns:
                raise ValueError(f"is not swept; {suggest(key, columns)}")
            if cells := columns[key]:
                where[key] = [_match(value, cells, units.get(key, "")) for value in values]
        except ValueError as error:
            faults[key] = str(error)
    return where, faults


def _find_tradeoff_faults(plot: Plot) -> Iterator[tuple[str, str]]:
    ranked = [name for name, metric in RUN_METRICS.items() if metric.better]
    for field, name in (("x", plot.x), ("y", plot.y)):
        if name not in ranked:
            yield (
                field,
                f"a tradeoff needs a metric with a better end; {suggest(name or '', ranked)}",
            )
    if plot.x == plot.y:
        yield "x", "is the same as y; a tradeoff is between two metrics"


def _find_faults(plot: Plot, columns: dict[str, list[Cell] | None]) -> Iterator[tuple[str, str]]:
    """Each with the field at fault."""
    if plot.by is not None and plot.by not in columns:
        yield "by", f"{shorten(plot.by)} is not swept; {suggest(plot.by, columns)}"
    counted = [plot.y, *[plot.x] * (plot.kind == "tradeoff" or plot.x in ("slot", "channel"))]
    if plot.flow and (others := [name for name in counted if name not in FLOW_COLUMNS]):
        kept = "delivery and delay are, for whole runs and for nodes"
        yield "flow", f"{others[0]} is not kept for each flow; {kept}"
    if plot.kind == "tradeoff":
        yield from _find_tradeoff_faults(plot)
        return
    known = [*columns, *_OVER_BY_KIND.get(plot.kind or "", METRICS_OVER)]
    if plot.x in METRICS_OVER and plot.x not in known:
        yield "x", f"a {plot.kind} cannot be drawn over {plot.x}"
    elif plot.x is not None and plot.x not in known:
        yield "x", f"{shorten(plot.x)} is not swept; {suggest(plot.x, known)}"
    metrics = METRICS_OVER.get(plot.x or "", RUN_METRICS)
    if plot.x in METRICS_OVER and plot.y in METRICS and plot.y not in metrics:
        yield "y", f"{plot.y} is not kept for each {plot.x}; these are: {', '.join(metrics)}"
    elif plot.y not in metrics:
        is_of_nodes = plot.y in METRICS_OVER["node"]
        advice = "it is one of nodes, for x: node" if is_of_nodes else suggest(plot.y, metrics)
        yield "y", f"unknown metric {shorten(plot.y)}; {advice}"
    if plot.kind == "heatmap" and (not plot.x or not plot.by or plot.x == plot.by):
        yield (
            "kind",
            f"a heatmap needs two swept keys, as x and by; of {', '.join(columns) or 'none'}",
        )
    if plot.kind == "cdf" and plot.x in columns and plot.by not in (None, plot.x):
        yield "x", "a cdf has the metric on its axis, and a curve for each value of by; leave x out"
    if plot.x == "node" and plot.kind in ("line", "bar"):
        yield "kind", "nodes are drawn as points, as boxes or as a cdf"
    steps = columns.get(plot.x or "") or []
    has_places = plot.kind in ("bar", "points", "box", "heatmap") or plot.x == "node"
    if (
        plot.log_x
        and plot.kind != "cdf"
        and (has_places or any(isinstance(s, str) or s <= 0 for s in steps))
    ):
        yield "log_x", "needs a line plot over numbers above 0, a cdf or a tradeoff; y has log_y"
    if plot.log_y and plot.kind == "bar":
        yield "log_y", "bars start from zero, which a logarithmic axis lacks; use points"


def check_plots(
    document: Document,
    plots: list[Plot],
    columns: dict[str, list[Cell] | None],
    units: dict[str, str],
) -> list[dict[str, Any]]:
    """The plots as plain data. A column's cells are None if faults elsewhere hide them."""
    checked = []
    for index, plot in enumerate(plots):
        at = "plots", str(index)
        for field, cause in _find_faults(plot, columns):
            document.complain((*at, field), cause)
        where, faults = _match_where(plot, columns, units)
        for key, cause in faults.items():
            document.complain((*at, "where", key), cause)
        checked.append(dict(plot) | {"where": where})
    return checked


def check_plot(
    written: dict[str, Any], columns: dict[str, list[Cell] | None], units: dict[str, str]
) -> dict[str, Any]:
    """One plot that is asked for outside a campaign. Raises InputError."""
    try:
        plot = Plot.model_validate(from_python(written))
    except ValidationError as error:
        raise InputError(
            *(f"{'.'.join(path)}: {cause}" for path, cause in faults_of(error))
        ) from None
    where, of_where = _match_where(plot, columns, units)
    faults = [
        *_find_faults(plot, columns),
        *((f"where.{key}", cause) for key, cause in of_where.items()),
    ]
    if faults:
        raise InputError(*(f"{field}: {cause}" for field, cause in faults))
    return dict(plot) | {"where": where}
