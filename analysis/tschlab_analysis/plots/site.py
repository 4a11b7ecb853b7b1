"""Pictures of a site: the floor plan under a map, the reach of the network, and a survey's fit."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter, ScalarFormatter

from tschlab_analysis.floor_plan import FloorPlan
from tschlab_analysis.node_roles import is_gateway
from tschlab_analysis.plots.style import ACCENT, COLUMN_INCHES, add_legend, stack, wrap

_MARGINS_DB = (0, 5, 10, 20, 30)
_MARGIN_COLOURS = ("#F2A7A0", "#FBE3A8", "#E2EFC6", "#BFE0D0", "#A5CCE6", "#85B0DC")
_BLUE = "#0072B2"


def draw_plan(axes: Axes, plan: FloorPlan, floor: int, image_alpha: float = 0.5) -> dict[str, Any]:
    """Returns what the legend should have. A wall is the thicker, the more it loses."""
    if plan.image:
        left, bottom, right, top = plan.extent
        axes.imshow(plan.image, extent=(left, right, bottom, top), alpha=image_alpha, zorder=0.6)
        axes.use_sticky_edges = False
    if not len(walls := plan.walls_on(floor)):
        return {}
    widths = 0.3 + walls[:, 4].clip(max=20) / 15
    lines = list(walls[:, :4].reshape(-1, 2, 2))
    axes.add_collection(LineCollection(lines, linewidths=widths, colors="0.35", zorder=0.8))
    return {"wall": Line2D([], [], color="0.35", linewidth=1)}


def draw_coverage(
    grid: pd.DataFrame, nodes: pd.DataFrame, plan: FloorPlan, floor: int, title: str = ""
) -> Figure:
    """Of one floor's rows of the table coverage, and its nodes."""
    best, direct = (grid.pivot(index="y", columns="x", values=c) for c in ("best_db", "gateway_db"))
    figure, (axes,) = stack(1, float(np.clip(5.6 * len(best) / len(best.columns), 1.2, 5.6)))
    figure.set_figwidth(2 * COLUMN_INCHES)
    shades = axes.pcolormesh(
        best.columns,
        best.index,
        best,
        cmap=ListedColormap(_MARGIN_COLOURS),
        norm=BoundaryNorm(_MARGINS_DB, len(_MARGIN_COLOURS), extend="both"),
        rasterized=True,
        zorder=0.5,
    )
    handles = draw_plan(axes, plan, floor, image_alpha=0.25)
    if grid["gateway_db"].min() < 0 < grid["gateway_db"].max():
        look: dict[str, Any] = {"linewidths": 0.9, "linestyles": "dashed"}
        axes.contour(direct.columns, direct.index, direct, [0], colors="black", **look)
        handles["a gateway's own reach"] = Line2D([], [], color="black", linestyle="dashed")
    roles = nodes["role"].mask(is_gateway(nodes), "gateway").replace({"router": "may relay"})
    for role, marker, size, face in (
        ("gateway", "s", 36, "#F0E442"),
        ("may relay", "o", 18, "black"),
        ("leaf", "o", 10, "white"),
    ):
        if len(own := nodes[roles == role]):
            handles[role] = axes.scatter(
                own["x"], own["y"], size, face, marker=marker, edgecolors="black", linewidths=0.5
            )
    axes.set(xlabel="x (m)", ylabel="y (m)", aspect="equal")
    axes.set_title(wrap(title, round(12 * figure.get_figwidth())))
    axes.set(xlim=best.columns[[0, -1]], ylim=best.index[[0, -1]])
    figure.colorbar(shades, label="Margin to the best gateway or relay (dB)", shrink=0.9)
    add_legend(figure, handles)
    return figure


def draw_survey(fit: Mapping[str, Any]) -> Figure:
    """Levels over distance with the fitted line, and delivery over the level."""
    has_deliveries = bool(fit["deliveries"][0])
    figure, (over_distance, *rest) = stack(1 + has_deliveries, 1.9)
    metres, dbm, is_heard = (np.array(fit[key]) for key in ("metres", "dbm", "is_heard"))
    metres = metres.clip(min=1)
    size = 10 if len(metres) < 500 else 3
    handles: dict[str, Any] = {
        "heard": over_distance.scatter(metres[is_heard], dbm[is_heard], size, _BLUE, linewidths=0)
    }
    if not is_heard.all():
        handles["silent: this or less"] = over_distance.scatter(
            metres[~is_heard], dbm[~is_heard], size, "0.6", marker="v", linewidths=0
        )
    ends = np.geomspace(metres.min(), metres.max(), 50)
    line = fit["dbm_at_1_m"] - 10 * fit["exponent"] * np.log10(ends) - fit["clutter"] * ends
    handles["fit"] = over_distance.plot(ends, line, color=ACCENT)[0]
    over_distance.fill_between(
        ends, line - fit["deviation"], line + fit["deviation"], color=ACCENT, alpha=0.15, lw=0
    )
    level = "Level without walls (dBm)" if fit["has_obstacles"] else "Level (dBm)"
    over_distance.set(xscale="log", xlabel="Distance (m)", ylabel=level)
    over_distance.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    over_distance.xaxis.set_major_formatter(ScalarFormatter())
    over_distance.xaxis.set_minor_formatter(NullFormatter())
    for axes in rest:
        axes.scatter(fit["deliveries"][0], fit["deliveries"][1], 10, _BLUE, linewidths=0)
        axes.plot(*fit["curve"], color=ACCENT)
        axes.set(xlabel="Level (dBm)", ylabel="Frames that arrive", ylim=(0, 1.03))
    add_legend(figure, handles)
    return figure
