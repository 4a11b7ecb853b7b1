"""A scenario's events on an axis of time, where they explain a dip."""

from typing import Any

from matplotlib.axes import Axes

from tschlab_analysis.events import events_within, period_ends_s
from tschlab_analysis.plots.node_labels import node_labels
from tschlab_analysis.scenarios import Scenario
from tschlab_analysis.wording import count_text

_MOST_MARKS = 8
_LEAST_GAP = 0.04  # of the axis, for two texts side by side


def _event_text(event: Any) -> str:
    names = list(node_labels(event["link"] or [event["node"]]).values())
    if event["link"]:
        return f"link {'-'.join(names)} changes"
    return f"{'node ' * names[0].isdigit()}{names[0]} {event['action']}s"


def mark_events(axes: Axes, scenarios: list[Scenario]) -> None:
    """Those that all of a panel's curves share, unless they are so many as to hide the curves."""
    starts, ends, _ = zip(*map(period_ends_s, scenarios), strict=True)
    start_s, end_s = min(starts), max(*ends, axes.dataLim.x1)
    first, *others = (events_within(each, start_s, end_s) for each in scenarios)
    told = [set(map(repr, events)) for events in others]
    shared = [event for event in first if all(repr(event) in each for each in told)]
    if len({event["at"] for event in shared}) > _MOST_MARKS:
        return
    groups: list[list[Any]] = []
    for event in shared:
        if not groups or event["at"] - groups[-1][0]["at"] > _LEAST_GAP * (end_s - start_s):
            groups.append([])
        groups[-1].append(event)
    place = axes.get_xaxis_transform()
    for group in groups:
        times = sorted({event["at"] for event in group})
        axes.vlines(times, 0, 1, "0.4", "dotted", transform=place, linewidth=0.7)
        text = _event_text(group[0]) if len(group) == 1 else count_text(len(group), "event")
        axes.text(times[0], 0.03, text, transform=place, rotation=90, ha="right", fontsize=6)
