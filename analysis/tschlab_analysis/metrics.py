"""The names, units and tables of all results. It imports nothing heavy."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Metric:
    label: str
    unit: str
    better: int = 0  # 1 if higher is better, -1 if lower is

    @property
    def axis_label(self) -> str:
        name = f"{self.label[0].upper()}{self.label[1:]}"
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
    "lifetime_days": Metric("battery lifetime", "days", 1),
    "dropped_no_route": Metric("dropped without a route", "packets", -1),
    "dropped_down": Metric("lost in a failed node", "packets", -1),
    "collisions": Metric("collided frames", "frames", -1),
    "control_frames": Metric("control frames sent", "frames", -1),
    "formation_s": Metric("time to form", "s", -1),
    "parent_changes": Metric("parent changes", "changes", -1),
    "troubled_nodes": Metric("nodes in trouble", "nodes", -1),
}
METRICS = RUN_METRICS | {
    "running_regret": Metric("regret so far", "PDR per frame", -1),
    "joined_share": Metric("share of nodes joined", "ratio", 1),
    "hops": Metric("hops of a packet", "hops"),
    "energy_mj": Metric("energy of a node", "mJ", -1),
    "join_s": Metric("time to join", "s", -1),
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
    "depth": (
        "e2e_pdr",
        "delay_ms",
        "delay_p95_ms",
        "hops",
        "dropped_queue",
        "energy_mj",
        "duty_cycle",
        "lifetime_days",
        "join_s",
        "parent_changes",
    ),
}
TABLE_OVER = {"slot": "timeline", "channel": "channels", "depth": "nodes"}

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
        "frames",
        "sync_losses",
    ),
)
PORTRAIT_TABLES = (
    "cells",
    "air",
    "delays",
    "interferers",
    "signals",
)  # of a point's first run only
TABLES = (*TABLE_COLUMNS, "summary", "comparison", *PORTRAIT_TABLES)
TABLE_FORMATS = ("csv", "json", "markdown", "latex")
PLOT_FORMATS = ("png", "pdf", "svg")
