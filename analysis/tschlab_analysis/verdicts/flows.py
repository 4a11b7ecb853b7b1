"""What a verdict must know of a point's flows."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from tschlab_analysis.scenarios import Scenario, flows_of, longest_outage_s, sending_seconds

_LEAST_BURST = 20  # packets


def columns_by(table: pd.DataFrame, *keys: str) -> Iterator[tuple[Any, dict[str, Any]]]:
    columns = {str(name): table[name].to_numpy() for name in table}
    by = list(keys) if len(keys) > 1 else keys[0]
    for owner, places in table.groupby(by, sort=False).indices.items() if len(table) else ():
        yield owner, {name: column[places] for name, column in columns.items()}


class Flows:
    """A point's flows, and each node's packets in them if there are several."""

    def __init__(self, scenario: Scenario, tables: Sequence[pd.DataFrame]) -> None:
        flows = flows_of(scenario)
        spans = [span for flow in flows if (span := sending_seconds(scenario, flow))]
        self._outage_share = longest_outage_s(scenario) / min(spans, default=math.inf)
        self._least_burst = max(_LEAST_BURST, *(flow.get("burst", 1) for flow in flows))
        self.by_node: dict[Any, list[tuple[Any, dict[str, Any], list[str]]]] = {}
        if len(flows) > 1 and tables:
            texts = {at: list(own["bins"]) for at, own in columns_by(tables[1], "node", "flow")}
            for (node, flow), own in columns_by(tables[0], "node", "flow"):
                self.by_node.setdefault(node, []).append((flow, own, texts.get((node, flow), [])))

    def longest_burst(self, packets: float) -> float:
        """Of losses, among so many packets of a run."""
        return float(max(self._least_burst, self._outage_share * packets))
