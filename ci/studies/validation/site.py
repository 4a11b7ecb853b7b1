"""Surveys and typical Wi-Fi beside others' measurements. docs/validation.md has the sources."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import tschlab
from validation.rows import Comparison, Row

DRAWS = 30
_FRAME_US = 2240  # with a payload of 50 bytes
_SURVEYED, _DEPLOYED = 30, 50
_NETWORK = {
    "warmup": "20 min",
    "slots": "30 min",
    "routing": "rpl",
    "sync": "beacons",
    "schedule": {"kind": "orchestra", "rule": "link"},
    "mac": {"retries": 7},
    "selector": "blind",
    "traffic": {"kind": "periodic", "period": 60, "payload": 80},
}


def _lay_out_draw(draw: int, nodes: pd.DataFrame, links: pd.DataFrame, out: Path) -> dict[str, Any]:
    """A network of some nodes: on their measured links, and as a survey of other nodes has it."""
    chosen = np.random.default_rng(draw).permutation(len(nodes))
    surveyed, deployed = nodes.iloc[chosen[:_SURVEYED]], nodes.iloc[chosen[_SURVEYED:][:_DEPLOYED]]

    def among(own: pd.DataFrame) -> pd.DataFrame:
        return links[links["src"].isin(own["node"]) & links["dst"].isin(own["node"])]

    tables = {
        "surveyed": surveyed,
        "deployed": deployed,
        "survey": among(surveyed),
        "trace": among(deployed).assign(datetime="2016-01-01 00:00"),
    }
    files = {name: out / f"{name}-{draw}.csv" for name in tables}
    for name, table in tables.items():
        table.to_csv(files[name], index=False)
    gateway = deployed["node"].iloc[0]
    site = {"survey": files["survey"], "survey_positions": files["surveyed"]}
    return {
        f"measured {draw}": {
            "topology": {"kind": "trace", "gateway": gateway},
            "radio": {"kind": "trace", "file": files["trace"], "on_end": "hold"},
        },
        f"predicted {draw}": {
            "topology": {"kind": "explicit", "positions": files["deployed"], "gateway": gateway},
            "radio": {"kind": "distance", "chip": "at86rf231", "tx_power": 0},
            "site": site,
        },
    }


def survey(out: Path, shared: Path) -> Comparison:
    nodes = pd.read_csv(shared / "sites" / "grenoble-west-nodes.csv")
    links = pd.read_csv(shared / "sites" / "grenoble-west-links.csv.gz")
    (tables := out.resolve() / "survey-tables").mkdir(parents=True, exist_ok=True)
    variants: dict[str, Any] = {}
    for draw in range(1, DRAWS + 1):
        variants |= _lay_out_draw(draw, nodes, links, tables)
    campaign = {"name": "survey", "runs": 2, "scenario": _NETWORK, "variants": variants}
    results = tschlab.run(campaign, out / "survey", plots=False)
    rows = []
    for name, table, column in (("Hops", "nodes", "hops"), ("Link PDR", "runs", "link_pdr")):
        means = results.table(table).groupby("variant")[column].mean()
        draws = pd.DataFrame(
            [
                [means[f"{side} {draw}"] for side in ("measured", "predicted")]
                for draw in range(1, DRAWS + 1)
            ]
        )
        worst = draws.iloc[int(np.argmax((draws[1] - draws[0]).abs()))]
        rows += [
            Row(f"{name}, mean of {DRAWS} draws", *draws.mean()),
            Row(f"{name}, the draw furthest off", *worst),
        ]
    return Comparison("Case", rows, 2, source="Measured links", is_matched=True)


def _overlap(frames: pd.DataFrame) -> float:
    """The share of all moments at which a frame of 2.24 ms would meet one of these."""
    starts = frames["start_us"] - _FRAME_US
    ends = (frames["start_us"] + frames["air_us"]).cummax()
    return float((ends - np.maximum(starts, ends.shift(fill_value=0))).sum() / ends.iloc[-1])


def air(out: Path, shared: Path) -> Comparison:
    """One link on a channel in the middle of the Wi-Fi, which is made far stronger than it."""
    variants: dict[str, Any] = {}
    measured: dict[str, float] = {}
    for name, channel in {
        "campus-ch1": 12,
        "home-ch1": 12,
        "home-ch6": 17,
        "home-ch11": 22,
    }.items():
        file = shared.resolve() / "air" / f"{name}.csv.gz"
        recording = {"kind": "recorded", "file": file, "gain": 60}
        variants[name] = {"interference": recording, "schedule.hopping": [channel]}
        measured[name] = _overlap(pd.read_csv(file))
    for kind in ("campus", "home"):
        typical = {"kind": kind, "channel": 1, "heard_at": -20}
        variants[kind] = {"interference": typical, "schedule.hopping": [12]}
        measured[kind] = float(np.mean([measured[name] for name in measured if kind in name]))
    scenario: dict[str, Any] = {
        "slots": "100 s",
        "topology": {"kind": "line", "nodes": 2},
        "selector": "blind",
    }
    scenario |= {"schedule": {"slotframe": 1}, "traffic": {"kind": "saturated", "payload": 50}}
    campaign = {"name": "air", "runs": 3, "scenario": scenario, "variants": variants}
    campaign["sweep"] = {"radio": ["distance", "spectrum"]}
    runs = tschlab.run(campaign, out / "air", plots=False).runs
    lost = 1 - runs.groupby(["variant", "radio"])["link_pdr"].mean()
    rows = [
        Row(
            name if "-" in name else f"typical {name}",
            share,
            lost[name]["distance"],
            "-" not in name,
            lost[name]["spectrum"],
        )
        for name, share in measured.items()
    ]
    return Comparison("Frames that are hit", rows, 3, "the spectrum radio")
