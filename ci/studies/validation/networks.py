"""Whole networks beside a deployment and other simulators. docs/validation.md has the sources."""

from pathlib import Path
from typing import Any

import pandas as pd

from tschlab.results import Results
from validation.rows import Comparison, Row

# TSCH-Sim's mean and deviation between runs: delivery in %, latency in s, frames for each packet.
_STATIC = {
    "link": ((100, 0), (0.3665, 0.0582), (2.031, 0.052)),
    "star5-light": ((100, 0), (0.0708, 0.0064), (1.317, 0.027)),
    "star5-heavy": ((99.885, 0.053), (0.7799, 0.1047), (1.903, 0.037)),
    "star10-light": ((100, 0), (0.0814, 0.0066), (1.358, 0.017)),
    "star10-heavy": ((54.582, 0.397), (23.0306, 0.2433), (1.937, 0.010)),
    "tree-rb": ((94.938, 0.645), (3.7792, 0.4225), (3.951, 0.047)),
    "tree-sb": ((100, 0), (0.2988, 0.0104), (2.164, 0.013)),
    "tree-lb": ((99.998, 0.008), (0.2371, 0.0068), (2.183, 0.014)),
}
_FORMING = {
    "grid-rb": ((100, 0), (0.6154, 0.0232), (4.203, 0.040)),
    "grid-sb": ((100, 0), (0.6003, 0.0222), (3.977, 0.030)),
    "grid-lb": ((100, 0), (0.3129, 0.0130), (3.987, 0.029)),
}
_JOINING = {
    "grid-rb": (215.8, 49.4),
    "grid-sb": (197.4, 43.7),
    "grid-lb": (213.7, 41.1),
    "line-join": (254.9, 112.4),
    "line-join-rpl": (252.3, 114.3),
}
# The 6TiSCH simulator's mean and deviation between runs.
_MSF = {
    "Cells of hop 1": (4.90, 0.45),
    "Cells of hop 2": (3.05, 0.39),
    "Cells of hop 3": (1.90, 0.45),
    "Delivery (%)": (100, 0),
    "Latency (s)": (0.510, 0.085),
}
_METRICS = ("delivery (%)", "latency (s)", "frames a packet")


def _as_tsch_sim_counts(runs: pd.DataFrame) -> pd.DataFrame:
    """There a packet is made at a slot's start, and has no latency if it arrives in that slot."""
    figures = (
        100 * runs["delivered_share"],
        runs["delay_ms"] / 1000 - 0.015,
        runs["tx_attempts"] / runs["generated"],
    )
    return pd.DataFrame(dict(zip(_METRICS, figures, strict=True))).groupby(runs["variant"]).mean()


def static(results: Results) -> Comparison:
    rule = results.runs["mac.count_yielded"]
    theirs, default = (
        _as_tsch_sim_counts(results.runs[rule == each]) for each in ("false", "true")
    )
    rows = [
        Row(f"{case}, {metric}", mean, theirs[metric][case], False, default[metric][case], spread)
        for case, figures in _STATIC.items()
        for metric, (mean, spread) in zip(_METRICS, figures, strict=True)
    ]
    return Comparison("Case", rows, 3, "Contiki-NG's backoff", "TSCH-Sim", is_matched=True)


def forming(results: Results) -> Comparison:
    formed = results.runs.groupby("variant")["formation_s"].mean()
    ours = _as_tsch_sim_counts(results.runs)
    rows = [
        Row(f"{case}, formed (s)", mean, formed[case], spread=spread)
        for case, (mean, spread) in _JOINING.items()
    ]
    rows += [
        Row(f"{case}, {metric}", mean, ours[metric][case], spread=spread)
        for case, figures in _FORMING.items()
        for metric, (mean, spread) in zip(_METRICS, figures, strict=True)
    ]
    return Comparison("Case", rows, 2, source="TSCH-Sim", is_matched=True)


def msf(results: Results) -> Comparison:
    cells = results.links.groupby("src")["cells"].mean()
    figures = _as_tsch_sim_counts(results.runs.assign(variant=0)).iloc[0]
    ours = [*cells, *figures[:2]]
    return Comparison(
        "Case",
        [
            Row(case, mean, figure, spread=spread)
            for (case, (mean, spread)), figure in zip(_MSF.items(), ours, strict=True)
        ],
        2,
        source="6TiSCH simulator",
        is_matched=True,
    )


def tum_campaign(trace: Path) -> dict[str, Any]:
    """No file of ours, since the trace is not ours to ship."""
    parents = {2: 1, 4: 1, 5: 1, 6: 4, 7: 5}
    schedule = {
        "kind": "explicit",
        "slotframe": 17,
        "hopping": [16, 20, 23, 18, 26, 15, 25, 22, 19, 11, 12, 13, 24, 14, 17, 21],
        "cells": [{"slot": node, "src": node, "offset": 1} for node in parents],
    }
    scenario = {
        "slots": "45 min",
        "topology": {"kind": "explicit", "parents": parents},
        "schedule": schedule,
        "mac": {"slot_length": "15 ms", "retries": 2},
        "traffic": {"kind": "periodic", "period": 5.031, "payload": 38},
        "radio": {"kind": "trace", "file": trace, "on_end": "hold"},
        "selector": "blind",
    }
    return {"name": "tum", "runs": 30, "scenario": scenario}


def tum(results: Results) -> Comparison:
    ours = results.nodes.groupby("node")["e2e_pdr"].mean()
    measured = {
        2: (0.976, 0.013),
        4: (0.449, 0.042),
        5: (0.957, 0.017),
        6: (0.487, 0.042),
        7: (0.948, 0.019),
    }
    rows = [
        Row(f"Node {node}", mean, ours[node], spread=half)
        for node, (mean, half) in measured.items()
    ]
    return Comparison("Delivery", rows, 3)
