"""The names, units and tables of all results. It imports nothing heavy."""

import math
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Metric:
    label: str
    unit: str
    better: int = 0  # 1 if higher is better, -1 if lower is
    of_nodes: str = ""  # which of its nodes' values a run has, where the label does not say

    @property
    def highest(self) -> float:
        """No value lies above this, or below 0."""
        return 1 if self.unit in ("ratio", "PDR per frame") else math.inf

    @property
    def full_label(self) -> str:
        return f"{self.of_nodes} {self.label}".lstrip()

    @property
    def axis_label(self) -> str:
        name = f"{self.full_label[0].upper()}{self.full_label[1:]}"
        return (
            name
            if self.unit == "ratio" or self.unit in self.label.split()
            else f"{name} ({self.unit})"
        )


RUN_METRICS = {
    "tx_attempts": Metric("data frames sent", "frames"),
    "link_pdr": Metric("link PDR", "ratio", 1),
    "par": Metric("PAR", "ratio", 1),
    "generated": Metric("generated", "packets"),
    "delivered": Metric("delivered", "packets", 1),
    "dropped_queue": Metric("dropped at a full queue", "packets", -1),
    "dropped_retries": Metric("dropped after retries", "packets", -1),
    "in_flight": Metric("in flight at the end", "packets"),
    "e2e_pdr": Metric("end-to-end PDR", "ratio", 1),
    "delay_ms": Metric("end-to-end delay", "ms", -1),
    "delay_p95_ms": Metric("95th percentile of delay", "ms", -1),
    "hop_delay_ms": Metric("hop delay", "ms", -1),
    "energy_per_packet_mj": Metric("energy per packet", "mJ", -1),
    "duty_cycle": Metric("duty cycle", "ratio", -1),
    "regret": Metric("regret", "PDR per frame", -1),
    "mismatch_rate": Metric("channel mismatch", "ratio", -1),
    "delivered_share": Metric("share delivered", "ratio", 1),
    "lifetime_days": Metric("battery lifetime", "days", 1, "shortest"),
    "dropped_no_route": Metric("dropped without a route", "packets", -1),
    "dropped_down": Metric("lost in a failed node", "packets", -1),
    "collisions": Metric("collided frames", "frames", -1),
    "control_frames": Metric("control frames sent", "frames", -1),
    "formation_s": Metric("time to form", "s", -1),
    "parent_changes": Metric("parent changes", "changes", -1),
    "troubled_nodes": Metric("nodes in trouble", "nodes", -1),
    "on_time_share": Metric("share on time", "ratio", 1),
    "delay_p99_ms": Metric("99th percentile of delay", "ms", -1),
    "delay_max_ms": Metric("longest delay", "ms", -1),
    "reassembly_full": Metric("dropped without a buffer for fragments", "packets", -1),
    "reassembly_timeouts": Metric("dropped for late fragments", "packets", -1),
    # It ranks nothing, since only some selectors have a count of their instructions.
    "arithmetic_share": Metric("selector's arithmetic", "share of time"),
}
METRICS = RUN_METRICS | {
    "lifetime_days": replace(RUN_METRICS["lifetime_days"], of_nodes=""),
    "running_regret": Metric("regret so far", "PDR per frame", -1),
    "joined_share": Metric("share of nodes joined", "ratio", 1),
    "hops": Metric("hops of a packet", "hops", -1),
    "energy_mj": Metric("energy of a node", "mJ", -1),
    "join_s": Metric("time to join", "s", -1),
    "sync_s": Metric("time to hear a beacon", "s", -1),
    "depth": Metric("hops from the gateway", "hops", -1),
    "sync_losses": Metric("losses of time", "losses", -1),
    "unjoined_s": Metric("time without a route", "s", -1),
    "lost_queue": Metric("own packets lost at a full queue", "packets", -1),
    "lost_retries": Metric("own packets lost after retries", "packets", -1),
    "lost_no_route": Metric("own packets lost without a route", "packets", -1),
    "lost_down": Metric("own packets lost in a failed node", "packets", -1),
}
# The columns of nodes that speak of a node's own packets, and then all that have a better end.
LOSS_COLUMNS = ("lost_queue", "lost_retries", "lost_no_route", "lost_down")
PACKET_METRICS = (
    *("on_time_share", "delivered_share", "e2e_pdr", "delivered"),
    *("delay_ms", "delay_p95_ms", "delay_p99_ms", "delay_max_ms", "hops", *LOSS_COLUMNS),
)
FLOW_COLUMNS = (
    *("generated", "delivered", "e2e_pdr", "delivered_share", "on_time_share"),
    *("delay_ms", "delay_p95_ms", "delay_p99_ms", "delay_max_ms", "hops"),
    *("deadline_ms", "due", "overdue", "in_flight", *LOSS_COLUMNS),
)
NODE_METRICS = {
    name: METRICS[name]
    for name in (
        *PACKET_METRICS,
        *("lifetime_days", "energy_mj", "duty_cycle", "dropped_queue", "depth"),
        *("sync_s", "join_s", "parent_changes", "sync_losses", "unjoined_s"),
    )
}
HEADLINE_METRICS = ("link_pdr", "e2e_pdr", "delay_ms", "energy_per_packet_mj")

# What can be plotted over a column that is not a swept key, and the table that has it.
METRICS_OVER = {
    "slot": (
        "link_pdr",
        "regret",
        "tx_attempts",
        "running_regret",
        "delivered_share",
        "joined_share",
    ),
    "channel": ("tx_attempts", "link_pdr"),
    "depth": (*(name for name in NODE_METRICS if name != "depth"), "arithmetic_share"),
    "node": (*NODE_METRICS, "arithmetic_share"),
}
TABLE_OVER = {"slot": "timeline", "channel": "channels", "depth": "nodes", "node": "nodes"}

# The columns that a table has even when no run has finished.
TABLE_COLUMNS = {
    "runs": tuple(RUN_METRICS),
    "channels": ("channel", *METRICS_OVER["channel"]),
    "links": (
        "src",
        "dst",
        "cells",
        "offsets",
        "tx_attempts",
        "link_pdr",
        "par",
        "hop_delay_ms",
        "collisions",
        "to_parent",
    ),
    "timeline": ("slot", *METRICS_OVER["slot"], "time_s"),
    "nodes": (
        "node",
        "x",
        "y",
        "energy_mj",
        "duty_cycle",
        "lifetime_days",
        "generated",
        "delivered",
        "e2e_pdr",
        "delay_ms",
        "delay_p95_ms",
        "hops",
        "dropped_queue",
        "depth",
        "sync_s",
        "join_s",
        "parent_changes",
        "sync_losses",
        "unjoined_s",
        "delivered_share",
        "on_time_share",
        "delay_p99_ms",
        "delay_max_ms",
        "flows",
        "deadline_ms",
        "due",
        "overdue",
        "in_flight",
        *LOSS_COLUMNS,
        "died_s",
        "role",
        "name",
        "type",
        "mains",
        "gateway",
        "z",
        "arithmetic_share",
    ),
    "flows": ("flow", *FLOW_COLUMNS),
    "node_flows": ("flow", "node", *FLOW_COLUMNS),
    "delay_bins": ("node", "bins"),
    "flow_delay_bins": ("flow", "node", "bins"),
    "verdicts": (
        "node",
        "metric",
        "value",
        "ci_low",
        "ci_high",
        "verdict",
        "bound",
        "runs",
        "more_runs",
        "flow",
    ),
    "control": ("kind", "frames"),
    "troubles": ("node", "kind", "cause"),
}
COUNT_COLUMNS = (
    *(
        name
        for name, metric in RUN_METRICS.items()
        if metric.unit in ("frames", "packets", "changes", "nodes")
    ),
    *(
        "channel",
        "slot",
        "cells",
        "offset",
        "first",
        "slotframe",
        "length",
        "shared",
        "to_all",
        "to_parent",
        "floor",
        "frames",
        "sync_losses",
        "flows",
        "mains",
        "due",
        "overdue",
        *LOSS_COLUMNS,
    ),
)
PORTRAIT_TABLES = (
    "cells",
    "air",
    "delays",
    "interferers",
    "signals",
    "coverage",
)  # of a point's first run only
TABLES = (
    *(name for name in TABLE_COLUMNS if not name.endswith("_bins")),  # see the counts
    *("delay_counts", "flow_delay_counts", "summary", "comparison", "trials", *PORTRAIT_TABLES),
)
PLOT_KINDS = ("line", "bar", "points", "cdf", "box", "heatmap", "tradeoff")
TABLE_FORMATS = ("csv", "json", "markdown", "latex")
PLOT_FORMATS = ("png", "pdf", "svg")


def metric_over(name: str, x: str | None = None) -> Metric:
    """What it is plotted over decides whether a metric is a run's or a node's."""
    return (METRICS if x in TABLE_OVER else RUN_METRICS)[name]
