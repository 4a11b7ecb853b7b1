"""Pictures that explain one run."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from tschlab_analysis.plots.network_map import draw_network as draw_network
from tschlab_analysis.plots.node_labels import legible, node_labels
from tschlab_analysis.plots.style import ACCENT, ColumnFigure, Look, add_legend, stack, wrap

_MOST_SLOTS = 12
_MOST_LINKS = 20
_OFFSET_COLOURS = {"first offset": "#004488", "further offsets": "#99BBDD"}
_CELL_CORNERS = np.array([(-0.425, -0.4), (0.425, -0.4), (0.425, 0.4), (-0.425, 0.4)])

# One run's rows of a table, under its name and look.
Series = list[tuple[str, Look, pd.DataFrame]]


def short_name(node: Any) -> str:
    """Of one node alone. `node_labels` also keeps several apart."""
    return node_labels([node])[node]


def draw_schedule(cells: pd.DataFrame) -> Figure:
    """A panel for each slot, with a row of offsets for each of its links."""
    slots = [rows for _, rows in cells.groupby("slot")][:_MOST_SLOTS]
    heights = [min(rows["src"].nunique(), _MOST_LINKS) for rows in slots]
    labels = node_labels([*cells["src"], *cells["dst"]])
    # Long names leave room for only one panel in a row.
    columns = min(len(slots), 2 if max(map(len, labels.values())) <= 6 else 1)
    tallest = [max(heights[start : start + columns]) for start in range(0, len(slots), columns)]
    figure = ColumnFigure(0.1 * sum(tallest) + 0.3 * len(tallest) + 0.55)
    grid = figure.subplots(len(tallest), columns, squeeze=False, height_ratios=tallest)
    for place, axes in enumerate(grid.flat):
        if place >= len(slots):
            axes.remove()
            continue
        rows = slots[place]
        links = rows.drop_duplicates("src").head(_MOST_LINKS)
        shown = rows[rows["src"].isin(links["src"])]
        lines = shown["src"].map({sender: line for line, sender in enumerate(links["src"])})
        centres = np.column_stack([shown["offset"], lines]).astype(float)
        colours = np.where(shown["first"], *_OFFSET_COLOURS.values())
        axes.add_collection(
            PolyCollection(list(centres[:, None] + _CELL_CORNERS), facecolors=colours)
        )
        names = [
            f"{labels[a]}\N{RIGHTWARDS ARROW}{labels[b]}"
            for a, b in zip(links["src"], links["dst"], strict=True)
        ]
        axes.set_yticks(range(len(links)), names, fontsize=6)
        axes.tick_params(length=2, pad=1, labelbottom=place + columns >= len(slots))
        more = f", {len(links)} of {rows['src'].nunique()} links" * (len(shown) < len(rows))
        axes.set_title(f"Slot {rows['slot'].iloc[0]}{more}", fontsize=7, pad=2)
        axes.set(
            xlim=(-0.6, 15.6), ylim=(tallest[place // columns] - 0.4, -0.6), xticks=range(0, 16, 5)
        )
    figure.supxlabel("Channel offset", fontsize=8)
    add_legend(figure, {name: Patch(color=colour) for name, colour in _OFFSET_COLOURS.items()})
    return figure


def draw_air(series: Series) -> Figure:
    """Interference by channel and time, under the frames of one link."""
    figure, all_axes = stack(len(series), 1.3, 0.95, sharex=True)
    measures = [
        "airtime" if "airtime" in air and air["airtime"].notna().any() else "loss"
        for _, _, air in series
    ]
    top = (
        1.0 if "loss" in measures else max(max(air["airtime"].max() for _, _, air in series), 1e-3)
    )
    for axes, measure, (name, _, air) in zip(all_axes, measures, series, strict=True):
        grid = air.pivot(index="channel", columns="slot", values=measure)
        slot_s = air["time_s"].max() / air["slot"].max() if "time_s" in air else 0.01
        edges = np.array([0, *grid.columns]) * slot_s
        # Windows in which nothing was sent were not sampled.
        shades = axes.pcolormesh(
            edges,
            np.arange(10.5, 27),
            grid.ffill(axis="columns"),
            cmap="Blues",
            vmin=0,
            vmax=top * 1.7,
            rasterized=True,
        )
        used = air[air["tx_attempts"] > 0]
        share = used["tx_attempts"] / used.groupby("slot")["tx_attempts"].transform("sum")
        axes.scatter(
            used["slot"] * slot_s - edges[1] / 2, used["channel"], 9 * share, ACCENT, linewidths=0
        )
        axes.set(
            title=wrap(f"{name}, link from node {legible(str(air['src'].iloc[0]))}", 44),
            yticks=[11, 16, 21, 26],
            ylabel="Channel",
            xlim=(0, edges[-1]),
            ylim=(10.2, 26.8),
        )
    all_axes[-1].set_xlabel("Time (s)")
    names = {"loss": "Chance of loss", "airtime": "Share of foreign airtime"}
    bar = figure.colorbar(
        shades,
        ax=all_axes,
        location="bottom",
        aspect=35,
        pad=0.02,
        label=" or ".join(dict.fromkeys(map(names.__getitem__, measures))),
    )
    bar.ax.set_xlim(0, top)
    add_legend(
        figure,
        {
            "the link's frames; area is their share": Line2D(
                [], [], color=ACCENT, marker="o", linestyle=""
            )
        },
    )
    return figure


def draw_delays(series: Series) -> Figure:
    figure, (axes,) = stack(1, 1.9)
    handles = {
        name: axes.plot(
            rows["delay_ms"], rows["share"], drawstyle="steps-post", markevery=0.15, **vars(look)
        )[0]
        for name, look, rows in series
    }
    axes.set(xlabel="End-to-end delay (ms)", ylim=(0, 1.02))
    axes.set_ylabel("Share of delivered\npackets within it")
    axes.set_xlim(left=0)
    axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.grid()
    add_legend(figure, handles)
    return figure


def draw_energy(series: Series) -> Figure:
    """Nodes stand in the order of their energy under the first series."""
    figure, (axes,) = stack(1, 1.9)
    order = list(
        dict.fromkeys(
            node
            for _, _, rows in series
            for node in rows.sort_values("energy_mj", ascending=False)["node"]
        )
    )
    places = {node: place for place, node in enumerate(order)}
    handles = {
        name: axes.plot(
            rows["node"].map(places),
            rows["energy_mj"],
            color=look.color,
            marker=look.marker,
            markersize=3,
            linestyle="",
        )[0]
        for name, look, rows in series
    }
    for _, _, rows in series:  # a node that died early would pass for a thrifty one
        if "died_s" in rows and len(dead := rows[rows["died_s"].notna()]):
            (handles["ran out of battery"],) = axes.plot(
                dead["node"].map(places), dead["energy_mj"], "ko", markersize=7, fillstyle="none"
            )
    labels = node_labels(order)
    longest = max(map(len, labels.values()))
    step = -(-len(order) // (42 if longest > 3 else 30))
    is_upright = len(order) > 12 or len(order) * (longest + 1) > 60
    figure.set_figheight(figure.get_figheight() + 0.04 * max(longest - 5, 0) * is_upright)
    axes.set_xticks(
        range(0, len(order), step),
        [labels[node] for node in order[::step]],
        fontsize=5.5 if len(order) <= 30 * step else 4.5,
        rotation=90 if is_upright else 0,
    )
    axes.set(
        xlabel="Node", ylabel="Energy in the\nmeasured time (mJ)", xlim=(-0.7, len(order) - 0.3)
    )
    axes.set_ylim(0, axes.get_ylim()[1] * 1.05)
    axes.grid(axis="y")
    add_legend(figure, handles)
    return figure
