"""Surveys and typical Wi-Fi beside the measurements of others. docs/validation.md has the sources."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import tschlab
from validation.rows import Comparison, Row

DRAWS = 5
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
    gateway = deployed["node"].iloc[int(np.argmin(deployed["x"] + deployed["y"]))]  # in a corner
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
    campaign = {"name": "survey", "runs": 4, "scenario": _NETWORK, "variants": variants}
    results = tschlab.run(campaign, out / "survey", plots=False)
    rows = []
    for name, table, column in (("hops", "nodes", "hops"), ("link PDR", "runs", "link_pdr")):
        means = results.table(table).groupby("variant")[column].mean()
        own = [
            Row(f"Draw {draw}, {name}", means[f"measured {draw}"], means[f"predicted {draw}"])
            for draw in range(1, DRAWS + 1)
        ]
        mean = np.mean([(row.measured, row.ours) for row in own], axis=0)
        rows += [*own, Row(f"All draws, {name}", *mean)]
    return Comparison("Case", rows, 2, source="Measured links")
