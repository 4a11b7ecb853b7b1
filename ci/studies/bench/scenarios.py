"""What the benchmark simulates. Several cases share these, and compare them with a release."""

from typing import Any

Scenario = dict[str, Any]

HOUR = 360_000  # slots

TREE: Scenario = {
    "slots": 2_000_000,
    "topology": {"kind": "tree", "nodes": 30, "fanout": 5},
    "schedule": {"kind": "single-offset", "cells_per_link": 1},
    "interference": {"kind": "stationary", "loss": 0.1},
    "mac": {"retries": 7},
    "traffic": {"kind": "periodic", "rate": 1},
    "selector": "blind",
}
BESIDE_WIFI: Scenario = {
    "slots": HOUR,
    "radio": "spectrum",
    "selector": "blind",
    "traffic": {"kind": "periodic", "rate": 1 / 60},
    "interference": [
        {"kind": "wifi", "channel": channel, "position": place, "load": "10 Mb/s"}
        for channel, place in {1: [60, 60], 6: [140, 60], 11: [100, 140]}.items()
    ],
}


def _random_nodes(nodes: int) -> dict[str, Any]:
    """At the default scenario's density."""
    return {"nodes": nodes, "area": round(200 * (nodes / 30) ** 0.5)}


def grid_scenario(rows: int, columns: int) -> Scenario:
    return {
        "slots": "1 h",
        "topology": {"kind": "grid", "rows": rows, "columns": columns},
        "radio": {"link_pdr": 0.9},
        "routing": "rpl",
        "schedule": {"kind": "orchestra", "rule": "sender", "hopping": [15, 25, 26, 20]},
        "sync": {"kind": "beacons", "start": "scanning", "join_metric_limit": 255},
        "mac": {"retries": 7},
        "traffic": {"kind": "periodic", "period": 60},
        "selector": "blind",
    }


def tiled_grid(rows: int, columns: int) -> Scenario:
    """With a gateway amid each 10 by 10 nodes, so that all join at any size."""
    scenario = grid_scenario(rows, columns)
    scenario["topology"]["gateway"] = [
        row * columns + column for row in range(4, rows, 10) for column in range(4, columns, 10)
    ]
    return scenario


# The rest are by the names that the benchmark prints. The first of each is its case's baseline.
BY_SELECTOR: dict[str, Scenario] = {
    name: {
        "slots": 200_000,
        "interference": {"kind": "markov", "transitions": "fast"},
        "selector": name,
    }
    for name in ("blind", "aff-ots", "tracker")
}
ON_SPECTRUM: dict[str, Scenario] = {
    "2": {"radio": "spectrum", "topology": {"kind": "line", "nodes": 2}, "slots": 60_000},
    "30": {"radio": "spectrum", "slots": 8000},
    "300": {"radio": "spectrum", "topology": _random_nodes(300), "slots": 600},
    "30, unpruned": {"radio": {"kind": "spectrum", "prune": False}, "slots": 1000},
}
BY_RADIO: dict[str, Scenario] = {
    name: {"slots": 200_000, "selector": "blind", "radio": radio}
    for name, radio in {
        "collision": "collision",
        "plain": "distance",
        "with multipath": {"kind": "distance", "multipath": True, "shadowing": 4},
    }.items()
}
BY_SIZE: dict[str, Scenario] = {
    f"{nodes:,} nodes": {"topology": _random_nodes(nodes), "slots": 10_000_000 // nodes}
    for nodes in (100, 1000, 10_000)
}
BY_LENGTH: dict[str, Scenario] = {
    f"{slots:,} slots": {"slots": slots, "interference": "markov"} for slots in (100_000, 1_000_000)
}
BY_IDLENESS: dict[str, Scenario] = {
    name: {"slots": hours * HOUR, "traffic": {"kind": "periodic", "period": 2.5 * hours}}
    for name, hours in {"an hour": 1, "a day": 24}.items()
}
