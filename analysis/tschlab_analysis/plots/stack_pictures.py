"""Pictures of what a whole stack did in one run: its slotframes, control frames and joining."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from tschlab_analysis.node_names import reading_order
from tschlab_analysis.node_roles import without_gateways
from tschlab_analysis.plots.node_labels import node_labels
from tschlab_analysis.plots.pictures import Series
from tschlab_analysis.plots.style import add_legend, stack

_MOST_SENDERS = 40
_MOST_SLOTFRAMES = 5
_CELL_LOOKS = {
    "dedicated": ("#004488", "s"),
    "shared": ("#DDAA33", "o"),
    "shared, to all": ("#BB5566", "D"),
    "beacons": ("#228833", "^"),
}


def draw_slotframes(cells: pd.DataFrame) -> Figure:
    """A panel for each slotframe, with a row for each sender."""
    senders = sorted(cells["src"].unique(), key=reading_order)
    rows = {node: row for row, node in enumerate(senders[:_MOST_SENDERS])}
    cells = cells[(cells["first"] == 1) & cells["src"].isin(list(rows))]
    labels = node_labels(senders)
    # Older runs lack the column, which tells a broadcast from a node that is named all.
    to_all = cells["to_all"] == 1 if "to_all" in cells else cells["dst"] == "all"
    kinds = np.array(list(_CELL_LOOKS))[np.where(to_all, 3 - cells["shared"], cells["shared"])]
    slotframes = [each for _, each in cells.assign(kind=kinds).groupby(["slotframe", "length"])]
    figure, all_axes = stack(min(len(slotframes), _MOST_SLOTFRAMES), 0.07 * len(rows) + 0.55)
    handles = {}
    for axes, own in zip(all_axes, slotframes, strict=False):
        for kind, alike in own.groupby("kind"):
            colour, marker = _CELL_LOOKS[str(kind)]
            handles[str(kind)] = axes.scatter(
                alike["slot"], alike["src"].map(rows), 12, colour, marker=marker, linewidths=0
            )
        length = own["length"].iloc[0]
        axes.set_yticks(range(len(rows)), [labels[node] for node in rows], fontsize=5)
        axes.set(
            title=f"Slotframe {own['slotframe'].iloc[0]}, of {length} slots",
            xlim=(-0.5 - length / 50, length - 0.5),
            ylim=(len(rows) - 0.3, -0.7),
        )
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))
        axes.grid(axis="y")
    all_axes[-1].set_xlabel("Slot")
    some = f" ({len(rows)} of {len(senders)})" * (len(rows) < len(senders))
    figure.supylabel(f"Sender{some}", fontsize=8)
    add_legend(figure, handles)
    return figure


def draw_control(series: Series) -> Figure:
    frames = pd.DataFrame({name: rows.set_index("kind")["frames"] for name, _, rows in series})
    frames = frames[frames.any(axis="columns")]
    figure, (axes,) = stack(1, 0.12 * frames.size + 0.1 * len(frames) + 0.3)
    height, places = 0.8 / len(series), np.arange(len(frames))
    handles = {
        name: axes.barh(places + (i + 0.5) * height - 0.4, frames[name], height, color=look.color)
        for i, (name, look, _) in enumerate(series)
    }
    axes.set_yticks(places, frames.index)
    axes.invert_yaxis()
    axes.set_xlabel("Frames sent, with retries")
    axes.grid(axis="x")
    add_legend(figure, handles)
    return figure


def draw_joining(series: Series) -> Figure:
    figure, (axes,) = stack(1, 1.9)
    handles = {}
    for name, look, nodes in series:
        joins = without_gateways(nodes)["join_s"]
        times = [0, *joins.dropna().sort_values()]
        shares = np.arange(len(times)) / len(joins)
        (handles[name],) = axes.plot(
            times, shares, drawstyle="steps-post", markevery=0.15, **vars(look)
        )
    axes.set(xlabel="Time (s)", ylabel="Share of nodes joined", ylim=(0, 1.02))
    axes.set_xlim(left=0)
    axes.grid()
    add_legend(figure, handles)
    return figure
