"""A network from above: its nodes, its tree and, where there is a requirement, their verdicts."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from tschlab_analysis.floor_plan import FloorPlan
from tschlab_analysis.node_roles import is_gateway
from tschlab_analysis.plots.node_labels import label_beside, node_labels
from tschlab_analysis.plots.site import draw_plan
from tschlab_analysis.plots.style import COLUMN_INCHES, add_legend, stack, wrap

_ADDED_NAME_WIDTH = 26  # since they all begin alike
_MOST_NAMED_NODES = 100
_MOST_NODES_IN_A_COLUMN = 20
# Dark at both ends, so that every link shows on white, and the bad ones stand out.
_LINK_COLOURS = LinearSegmentedColormap.from_list(
    "links", [(0, "#99000D"), (0.5, "#D55E00"), (0.75, "#E69F00"), (0.9, "#4B9CC4"), (1, "#004488")]
).with_extremes(bad="0.8")
_NODE_LOOKS = {  # face, edge and marker
    "node": ("white", "0.3", "o"),
    "leaf": ("#E3F1C8", "0.3", "o"),
    "on mains": ("#BBD7F0", "black", "h"),
    "died": ("0.55", "black", "o"),
    "met": ("#BFE6D8", "#00694C", "o"),
    "unsure": ("#FFD98E", "#8A5A00", "^"),
    "missed": ("#FF8A80", "#B00020", "D"),
}


def _are_apart(nodes: pd.DataFrame, share: float) -> bool:
    """Whether no two are nearer than a share of the map's longer side."""
    places = nodes[["x", "y"]].to_numpy(float)
    nearest = min(
        (np.hypot(*(places[:row] - places[row]).T).min() for row in range(1, len(places))),
        default=np.inf,
    )
    return bool(nearest > share * np.ptp(places, axis=0).max())


def _bend_round(link: Any, places: Any) -> Any:
    """An arc if the link would pass through another node, and so read as two hops."""
    start, end = np.array(link, float)
    size, length = np.ptp([*places, start, end], axis=0).max(), np.hypot(*(end - start))
    if length == 0:
        return link
    along = (end - start) / length
    across = np.array([-along[1], along[0]])
    ahead, aside, near = (places - start) @ along, (places - start) @ across, 0.005 * size
    if not ((ahead > near) & (ahead < length - near) & (abs(aside) < near)).any():
        return link
    steps = np.linspace(0, 1, 17)[:, None]
    return (
        start
        + steps * (end - start)
        + np.sin(np.pi * steps) * across * min(0.07 * size, length / 6)
    )


def _classify(sensors: pd.DataFrame, verdicts: Mapping[Any, str]) -> "pd.Series[str]":
    """Each one's look. A verdict goes before what the node is."""
    kinds = pd.Series("node", sensors.index)
    if "role" in sensors:
        kinds[sensors["role"] == "leaf"] = "leaf"
        kinds[sensors["mains"] == 1] = "on mains"
        kinds[sensors["died_s"].notna()] = "died"
    return sensors["node"].map(verdicts).astype(object).where(lambda each: each.notna(), kinds)


def draw_network(
    nodes: pd.DataFrame,
    links: pd.DataFrame,
    interferers: pd.DataFrame,
    verdicts: Mapping[Any, str] | None = None,
    plan: FloorPlan | None = None,
    floor: int = 0,
    added: Collection[str] = (),
    title: str = "",
    failed: Collection[str] = (),
) -> Figure:
    """With a plan, of the nodes on one floor. Their links may lead to others."""
    ends = {node: (x, y) for node, x, y in zip(nodes["node"], nodes["x"], nodes["y"], strict=True)}
    if plan and plan.floor_height:
        nodes = nodes[plan.floors_of(nodes) == floor]
        links = links[links["src"].isin(nodes["node"])]
        interferers = interferers[plan.floors_of(interferers) == floor]
        verdicts = {node: (verdicts or {}).get(node, "") for node in nodes["node"]}
        verdicts = {node: verdict for node, verdict in verdicts.items() if verdict}
    if "to_parent" in links:
        links = links[links["to_parent"] == 1]
    spread = np.ptp(nodes["y"]) / max(np.ptp(nodes["x"]), 1e-9)
    labels = node_labels(nodes["node"]) if len(nodes) <= _MOST_NAMED_NODES else {}
    labels |= node_labels([node for node in labels if node in added], _ADDED_NAME_WIDTH)
    if missed := [node for node, verdict in (verdicts or {}).items() if verdict == "missed"]:
        labels = {node: labels[node] for node in missed if labels} | labels or node_labels(
            missed[:_MOST_NAMED_NODES]
        )
    is_wide = len(nodes) > _MOST_NODES_IN_A_COLUMN or bool(plan and (plan.image or len(plan.walls)))
    fit_inside = (
        len(labels) == len(nodes)
        and max(map(len, labels.values())) <= 3
        and _are_apart(nodes, 0.02 if is_wide else 0.045)
    )
    stand_beside = bool(labels) and not fit_inside
    inches = float(np.clip(2.3 * spread, 1.2, 2.6)) * (2.2 if is_wide else 1)
    figure, (axes,) = stack(1, inches + 0.9 * stand_beside)
    figure.set_figwidth(COLUMN_INCHES * (2 if is_wide else 1))
    places = {node: ends[node] for node in nodes["node"]}
    of_plan = draw_plan(axes, plan, floor) if plan else {}
    segments = [
        (ends[source], ends[parent])
        for source, parent in zip(links["src"], links["dst"], strict=True)
    ]
    if len(nodes) <= _MOST_NAMED_NODES and not of_plan:  # an arc would cross other walls
        points = nodes[["x", "y"]].to_numpy(float)
        segments = [_bend_round(link, points) for link in segments]
    tree = LineCollection(
        segments,
        array=links["link_pdr"],
        cmap=_LINK_COLOURS,
        clim=(0, 1),
        linewidths=1.5 if len(nodes) < 25 else 0.9,
    )
    axes.add_collection(tree)
    gateways, sensors = nodes[is_gateway(nodes)], nodes[~is_gateway(nodes)]
    kinds = _classify(sensors, verdicts or {})
    size = 60 if fit_inside else (22 if is_wide else 12) if labels else 2
    handles = {
        kind: axes.scatter(
            sensors.loc[kinds == kind, "x"],
            sensors.loc[kinds == kind, "y"],
            max(size, 16) if kind == "missed" else size,
            c=face,
            edgecolors=edge,
            marker=marker,
            linewidths=0.5,
            zorder=3,
        )
        for kind, (face, edge, marker) in _NODE_LOOKS.items()
        if (kinds == kind).any()
    }
    if len(gateways):
        handles["gateway"] = axes.scatter(
            gateways["x"],
            gateways["y"],
            24 if stand_beside else 56,
            "#F0E442",
            marker="s",
            edgecolors="black",
            linewidths=0.6,
            zorder=3,
        )
    if not (off := nodes[nodes["node"].astype(str).isin(failed)]).empty:
        handles["failed"] = axes.scatter(off["x"], off["y"], 130, "black", marker="x", zorder=2.5)
    if not (new := nodes[nodes["node"].isin(added)]).empty:
        ring: Any = {"facecolors": "none", "edgecolors": "#C2009B", "linewidths": 1.4, "zorder": 4}
        handles["added"] = axes.scatter(new["x"], new["y"], 130, **ring)
    if elsewhere := [ends[parent] for parent in links["dst"].unique() if parent not in places]:
        xs, ys = zip(*elsewhere, strict=True)
        handles["on another floor"] = axes.scatter(
            xs, ys, 30, "none", marker="s", edgecolors="0.4", zorder=2
        )
    if not interferers.empty:
        handles["interferer"] = axes.scatter(
            interferers["x"], interferers["y"], 30, "#7B3294", marker="X", linewidths=0, zorder=5
        )
    for node, place in places.items() if fit_inside else ():
        axes.annotate(
            labels[node], place, fontsize=5.5, ha="center", va="center_baseline", zorder=4
        )
    axes.set(xlabel="x (m)", ylabel="y (m)")
    axes.set_title(wrap(title, round(12 * figure.get_figwidth())))
    axes.margins(0.05 if is_wide else 0.1 if stand_beside else 0.07)
    axes.set_aspect("equal", "datalim")
    # Names need the whole width.
    below: Any = {"location": "bottom", "aspect": 35, "pad": 0.02} if stand_beside else {}
    figure.colorbar(tree, label="Link PDR", **below)
    add_legend(figure, handles | of_plan)
    if stand_beside and (left_out := label_beside(axes, places, labels)):
        axes.set_xlabel(f"x (m); no room for {left_out} of the names")
    return figure
