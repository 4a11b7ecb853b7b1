"""Nodes' names in figures: in glyphs that the font has, and clear of each other."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
from matplotlib import font_manager, rcParams
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from tschlab_analysis.node_names import short_names

_DOT_POINTS = 2.2  # the radius that a label leaves free round each node
_SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))
_GAPS_POINTS = (3, 4.6, 10, 16, 25)  # the longer ones with a line to the node
_LEADER = {"arrowstyle": "-", "linewidth": 0.3, "color": "0.4", "shrinkA": 0, "shrinkB": 2}


@cache
def _glyphs(family: str) -> set[int]:
    font = font_manager.findfont(font_manager.FontProperties(family=[family]))
    return set(font_manager.get_font(font).get_charmap())


def legible(text: str) -> str:
    """A character that no font has goes by its code, as all would show as the same box."""
    fonts = list(map(_glyphs, rcParams["font.family"]))
    return "".join(
        letter if any(ord(letter) in font for font in fonts) else f"[{ord(letter):X}]"
        for letter in text
    )


def node_labels(nodes: Iterable[Any], width: int = 16) -> dict[Any, str]:
    return {node: legible(label) for node, label in short_names(nodes, width).items()}


def label_beside(axes: Axes, places: dict[Any, Any], labels: dict[Any, str]) -> int:
    """Call it last. The first labels choose first; returns how many fit nowhere."""
    figure: Any = axes.figure
    figure.draw_without_rendering()
    figure.set_layout_engine("none")  # or the nodes would move under their labels
    pixels = figure.dpi / 72
    centres = axes.transData.transform(list(places.values()))
    taken = [Bbox(np.array([at, at])).padded(_DOT_POINTS * pixels) for at in centres]
    frame, left_out = axes.get_window_extent(), 0
    at = dict(zip(places, centres, strict=True))
    for node, place, centre in ((node, places[node], at[node]) for node in labels):
        probe = axes.text(0, 0, labels[node], fontsize=5)
        size = np.array(probe.get_window_extent().size)
        probe.remove()
        for gap, side in ((gap, np.array(side)) for gap in _GAPS_POINTS for side in _SIDES):
            offset = side * (gap * pixels / np.abs(side).sum() + size / 2)
            box = Bbox(np.array([centre + offset - size / 2, centre + offset + size / 2]))
            if all(frame.contains(*end) for end in box.get_points()) and not box.count_overlaps(
                taken
            ):
                axes.annotate(
                    labels[node],
                    place,
                    tuple(offset / pixels),
                    textcoords="offset points",
                    fontsize=5,
                    ha="center",
                    va="center",
                    bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0},
                    arrowprops=_LEADER if gap > _GAPS_POINTS[1] else None,
                    in_layout=False,
                    zorder=4,
                )
                taken.append(box.padded(0.5 * pixels))
                break
        else:
            left_out += 1
    return left_out
