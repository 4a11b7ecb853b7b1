"""Which rows of the table nodes are gateways, and what their nodes are called."""

from typing import Any

import pandas as pd


def is_gateway(nodes: pd.DataFrame) -> "pd.Series[bool]":
    """Runs of an older release lack the role, and have one gateway, which comes first."""
    if "role" in nodes:
        return nodes["role"] == "gateway"
    return ~(nodes["id"] if "id" in nodes else pd.Series(0, nodes.index)).duplicated()


def without_gateways(nodes: pd.DataFrame) -> pd.DataFrame:
    return nodes[~is_gateway(nodes)]


def full_names(nodes: pd.DataFrame) -> dict[Any, str]:
    """By node: its id, with the name that its sheet gives it."""
    firsts = nodes.drop_duplicates("node").reindex(columns=["node", "name"])
    return {
        node: f"{node} ({name})" if isinstance(name, str) else str(node)
        for node, name in zip(firsts["node"], firsts["name"], strict=True)
    }
