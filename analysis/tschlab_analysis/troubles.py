"""Nodes that died, never joined, dropped out or got nothing through, with the likely cause."""

import pandas as pd

from tschlab_analysis.events import may_rescan, rescans_on_battery
from tschlab_analysis.overwork import (
    SHARE,
    find_overworked,
    list_overworked_points,
    name_overworked_points,
)
from tschlab_analysis.study import Study, select, split
from tschlab_analysis.wording import count_text, point_text

_MOST_LINES = 6
_MOST_NAMES = 5

_KINDS = {
    "died": "ran out of battery",
    "never-joined": "never joined",
    "cut-off": "had no way to a gateway at the end",
    "got-nothing": "got no packet through",
    "nothing-up": "got nothing to the gateway",
    "nothing-down": "got nothing from the gateway",
    "lost-time": "lost the network's time",
    "lost-route": "had no parent for a while",
    "joined-late": "joined after the warm-up",
}
CAUSES = {
    "out-of-reach": "no chain of links leads to the gateway; add a relay, or raise the power",
    "no-joined-neighbor": "no neighbour had joined either; look at the nodes nearer to the "
    "gateway, or lengthen warmup",
    "no-beacon": "no beacon was heard in time; lengthen warmup, or shorten sync.period or "
    "schedule.hopping; under msf, also set schedule.beacon_share to 0",
    "short-warmup": "the network was still forming, which spoils delivery and lifetimes; unless "
    "you study that, lengthen warmup",
    "cut-link": "the scenario has cut a link on the way up, and no other way was found",
    "join-metric": "beacons came with too high a join metric; raise sync.join_metric_limit",
    "no-dio": "no DIO offered a way in time; lengthen warmup, or give the shared cell more room",
    "no-join-response": "the request to join got no answer in time; lengthen warmup",
    "etx-limit": "the links lose so many frames and ACKs that they are beyond RPL's ETX limit; "
    "raise mac.retries, or shorten the links",
    "no-listener": "neighbours are busy in other cells when frames come; lower the load, or use a "
    "schedule with more cells",
    "rank-limit": "losses on the way up raised the rank by more than RPL allows; lower the load, "
    "or raise mac.retries",
    "no-dao-ack": "DAOs got no answer; lower the load, use shorter slotframes, or raise "
    "routing.routes. A source route that outgrows a frame has the same effect",
    "control-flood": "control frames swamp a shared cell, and collide; set routing.dio_redundancy, "
    "or use a schedule with more cells. On the collision radio even the stronger frame is lost",
    "collisions": "frames collide in shared cells; lower the load, or use a schedule with more "
    "cells",
    "drift": "clocks drifted past the guard time; shorten sync.keep_alive, or lengthen mac.rx_wait",
    "lossy-link": "the link to the time source lost too many frames",
    "no-correction": "no time correction came; shorten sync.keep_alive, or raise sync.leave_after",
    "failure": "a failure or restart among the scenario's events, or a node whose battery ran out",
    "empty-battery": "too small a battery for the run; a dead node makes no packets, so shares "
    "leave them out",
    "full-queue": "queues on the way were full; lower the load, or add cells",
    "late-fragments": "fragments came too slowly; raise headers.reassembly_timeout, or add cells",
    "full-buffers": "fragments found no free buffer; raise headers.reassembly_buffers or "
    "gateway_buffers",
    "full-table": "a node had no room for the route; raise routing.routes or routing.neighbors",
    "retries": "a link on the way lost every attempt",
    "no-route": "a node on the way had no route; lengthen warmup",
    "still-queued": "the packets were still queued at the end; lower the load, or add a drain",
}


def _name_nodes(nodes: "pd.Series[str]") -> str:
    """Those that it befell most often come first."""
    names = [
        str(name) for name in nodes.groupby(nodes, sort=False).size().nlargest(len(nodes)).index
    ]
    more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    return f"node{'s' * (len(names) > 1)} {', '.join(names[:_MOST_NAMES])}{more}"


def _describe(study: Study, kind: str, cause: str, rows: pd.DataFrame) -> str:
    """Speaks of the point where it is commonest, and counts the others."""
    points = rows.groupby(study.keys, sort=False).size() if study.keys else pd.Series([len(rows)])
    worst = points.nlargest(1).index.to_frame().to_dict("records")[0] if study.keys else {}
    values = {str(key): value for key, value in worst.items()}
    rows, runs = select(rows, values), len(select(study.table("runs"), values))
    where = f" for {point_text(values, study.units)}" if values else ""
    more = count_text(len(points) - 1, "other point")
    others = f" (and some at {more}, which the table troubles names)" if len(points) > 1 else ""
    counts = rows.groupby("node")["id"].nunique()
    span = f"{counts.min()} to {counts.max()}" if counts.nunique() > 1 else counts.max()
    each = " each" if counts.min() < rows["id"].nunique() else ""
    return (
        f"{_name_nodes(rows['node'])} {_KINDS.get(kind, kind)} in {span} of {runs} "
        f"runs{each}{where}{others}. Likely cause: {CAUSES.get(cause, cause)}"
    )


def _describe_overwork(study: Study) -> list[str]:
    if not list_overworked_points(study):
        return []
    busy = find_overworked(study.table("nodes"))
    return [
        f"{_name_nodes(busy['node'])} would need up to {busy[SHARE].max():.0%} of the processor's "
        f"time ({SHARE}){name_overworked_points(study)}. A real node could not keep up with the "
        "selector, so those figures are too good; lower the load, or take a faster chip"
    ]


def _describe_dropouts(study: Study) -> list[str]:
    """A warning for each kind of trouble and cause, the gravest first."""
    runs = study.table("runs")
    if "troubled_nodes" not in runs or not runs["troubled_nodes"].any():
        return []
    troubles = study.table("troubles")
    if study.main_metric == "formation_s":  # then joining is what the user came to see
        troubles = troubles[troubles["kind"] != "joined-late"]
    gravity = {kind: place for place, kind in enumerate(_KINDS)}
    groups = sorted(
        (
            (str(kind), str(cause), rows)
            for (kind, cause), rows in troubles.groupby(["kind", "cause"])
        ),
        key=lambda group: (gravity.get(group[0], len(gravity)), -len(group[2])),
    )
    # Each kind gets a line before any gets a second.
    firsts = [i for i, group in enumerate(groups) if i == 0 or groups[i - 1][0] != group[0]]
    shown = sorted(list(dict.fromkeys([*firsts, *range(len(groups))]))[:_MOST_LINES])
    lines = [_describe(study, *groups[i]) for i in shown]
    if len(groups) > len(shown):
        lines.append(
            f"the table troubles has every node, and {len(groups) - len(shown)} more causes"
        )
    return lines


def _describe_rejoins(study: Study) -> list[str]:
    if not study.has("lifetime_days") or not any(map(may_rescan, study.scenarios)):
        return []
    points = ((study.scenario_at(at), own) for at, own in split(study.table("nodes"), study.keys))
    return [
        "lifetimes count a restart, with its scan for the network, once in every measured time, "
        "which can reverse their order; compare batteries without the restart"
    ] * any(may_rescan(scenario) and rescans_on_battery(scenario, own) for scenario, own in points)


def describe_troubles(study: Study) -> list[str]:
    return _describe_dropouts(study) + _describe_overwork(study) + _describe_rejoins(study)
