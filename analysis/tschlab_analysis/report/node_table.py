"""The report's table of nodes: their figures over all runs of a point, the worst first."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from tschlab_analysis.metrics import NODE_METRICS
from tschlab_analysis.node_names import reading_order
from tschlab_analysis.node_roles import full_names, without_gateways
from tschlab_analysis.study import Study
from tschlab_analysis.verdicts.judging import MET, MISSED, UNSURE
from tschlab_analysis.verdicts.tally import Tally
from tschlab_analysis.wording import amount_text, key_text, label_text

_COLUMNS: dict[str, Any] = {
    "delivered_share": "mean",
    "on_time_share": "mean",
    "delay_ms": "mean",
    "delay_max_ms": "max",
    "depth": "mean",
    "duty_cycle": "mean",
    "lifetime_days": lambda days: 1 / (1 / days).mean(),  # at the mean drain, as its verdict
}
_VERDICT_ORDER = {MISSED: 0, UNSURE: 1, MET: 2, "": 3}


@dataclass(frozen=True)
class NodeTable:
    headings: list[str]
    rows: list[list[tuple[str, Any]]]  # each cell's text, and the number that it is sorted by
    total: int  # of rows, of which these may be the first


def _describe_kinds(nodes: pd.DataFrame) -> list[str]:
    """For each row, what sets its node apart."""
    if "role" not in nodes:
        return [""] * len(nodes)
    return [
        ", ".join(filter(None, [kind, "leaf" * (role == "leaf"), "on mains" * bool(mains)]))
        for kind, role, mains in zip(
            nodes["type"].fillna(""), nodes["role"], nodes["mains"], strict=True
        )
    ]


def tabulate_nodes(study: Study, tallies: list[Tally], most_rows: int) -> NodeTable:
    nodes = study.table("nodes")
    nodes, full = without_gateways(nodes), full_names(nodes)
    if "delivered_share" not in nodes and "generated" in nodes:  # as of an older release
        nodes = nodes.assign(delivered_share=nodes["delivered"] / nodes["generated"])
    ways = {
        name: way for name, way in _COLUMNS.items() if name in nodes and nodes[name].notna().any()
    }
    if not ways:
        return NodeTable([], [], 0)
    nodes = nodes.assign(kind=_describe_kinds(nodes))
    by_node = nodes.groupby([*study.keys, "node"], sort=False)
    table = by_node.agg(ways | {"kind": "first"}).reset_index()
    has_kinds = bool(table["kind"].any())
    verdicts = {
        (*tally.point.values(), node): verdict
        for tally in tallies
        for node, verdict in tally.verdicts.items()
    }
    owners = table[[*study.keys, "node"]].itertuples(index=False, name=None)
    table["verdict"] = [verdicts.get(owner, "") for owner in owners]
    table["gravity"] = table["verdict"].map(_VERDICT_ORDER)
    first = sorted(ways, key=lambda name: name != "on_time_share")[:3]
    rising = [True, *(NODE_METRICS[name].better > 0 for name in first)]
    worst = table.sort_values(["gravity", *first], ascending=rising, kind="stable").head(most_rows)
    names = {
        node: place for place, node in enumerate(sorted(set(worst["node"]), key=reading_order))
    }
    kinds = sorted(set(worst["kind"]))
    steps = {key: study.values(key) for key in study.keys}
    rows = [
        [
            (full[row["node"]], names[row["node"]]),
            *[(row["kind"], kinds.index(row["kind"]))] * has_kinds,
            *(
                (label_text(key, row[key], study.units), steps[key].index(row[key]))
                for key in steps
            ),
            *[(row["verdict"], row["gravity"])] * bool(verdicts),
            *(
                (
                    amount_text(row[name], NODE_METRICS[name].unit),
                    "" if math.isnan(row[name]) else row[name],
                )
                for name in ways
            ),
        ]
        for row in worst.to_dict("records")
    ]
    headings = [
        "node",
        *["is"] * has_kinds,
        *map(key_text, study.keys),
        *["verdict"] * bool(verdicts),
    ]
    headings += [NODE_METRICS[name].label for name in ways]
    return NodeTable([text[0].upper() + text[1:] for text in headings], rows, len(table))
