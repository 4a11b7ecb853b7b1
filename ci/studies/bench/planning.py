"""Holds `plan` against whole sweeps and against random search, for docs/planning.md."""

import logging
import os
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

import tschlab
from bench.measuring import show
from tschlab.campaign.loader import load_campaign
from tschlab.planning.planner import run_plan
from tschlab.planning.proposals import Proposer, RandomProposer
from tschlab.results import Results
from tschlab_analysis.verdicts.judging import MET, MISSED
from tschlab_analysis.verdicts.tally import tally_points

SEEDS = range(21, 31)  # the search was developed on the twenty before
RUNS = 5  # of each design in the sweep
TRUE_RUNS, TRUE_SEED = 60, 777  # on which the sweep's leaders and the winners are judged
_LEADERS = 12
_BATTERY = {"kind": "cc2538", "battery": "2400 mAh"}
_TREE = {"kind": "tree", "nodes": 7, "fanout": 2}
SPACES: dict[str, dict[str, Any]] = {
    "life under a deadline": {
        "require": {"on_time_share": "90%"},
        "scenario": {
            "slots": "1 h",
            "topology": _TREE,
            "schedule": {"kind": "orchestra", "rule": "link"},
            "traffic": {"kind": "poisson", "rate": 0.1, "deadline": 3},
            "interference": {
                "kind": "stationary",
                "loss": [0.6] * 4 + [0.1] + [0.4] * 6 + [0.1] * 5,
            },
            "selector": "blind",
            "energy": _BATTERY,
        },
        "search": {
            "maximize": "lifetime_days",
            "over": {
                "schedule.slotframe": [7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59],
                "schedule.rule": ["link", "sender", "receiver"],
                "schedule.hopping": ["all", [15, 25, 26, 20], [15, 22, 24, 26]],
                "mac.retries": [1, 2, 4, 7],
            },
        },
    },
    "delay under a lifetime": {
        "require": {"delivered_share": "95%", "lifetime_days": 300},
        "scenario": {
            "slots": "20 min",
            "drain": "30 s",
            "topology": _TREE,
            "radio": {"ack_loss": 0.05},
            "schedule": {"cells_per_link": 1},
            "mac": {"feedback": "in-band"},
            "traffic": {"kind": "poisson", "rate": 0.15},
            "interference": "stationary",
            "energy": _BATTERY,
        },
        "search": {
            "minimize": "delay_ms",
            "over": {
                "schedule.slotframe": list(range(7, 90, 4)),
                "selector": ["blind", "whitelist", "mabo", "ucb", "thompson", "aff-ots"],
                "mac.retries": [1, 3, 7, 15],
            },
        },
    },
    "backoff in shared cells": {
        "require": {"delivered_share": "80%"},
        "scenario": {
            "slots": "15 min",
            "drain": "20 s",
            "topology": {"kind": "grid", "rows": 3, "columns": 3},
            "radio": {"link_pdr": 0.85},
            "schedule": "minimal",
            "traffic": {"kind": "poisson", "rate": 0.25},
            "selector": "blind",
            "energy": _BATTERY,
        },
        "search": {
            "minimize": "energy_per_packet_mj",
            "over": {
                "schedule.slotframe": [3, 5, 7, 9, 11, 13, 17],
                "mac.min_be": [0, 1, 2, 3],
                "mac.max_be": [3, 4, 5],
                "mac.retries": [1, 3, 7],
                "mac.queue": [2, 16],
            },
        },
    },
}


def _plan(campaign: dict[str, Any], proposer: type[Proposer], folder: Path) -> dict[str, Any]:
    logging.getLogger("tschlab").setLevel(logging.ERROR)
    with Path(os.devnull).open("w") as nowhere, redirect_stderr(nowhere):
        results = Results(
            run_plan(load_campaign(campaign, to_plan=True), folder, 1, None, proposer)
        )
    return {
        "search": "plan" if proposer is Proposer else "random",
        "scenario": yaml.safe_load(results.best.read_text())["scenario"],
        "runs": len(results.runs) + len(results.confirmation.runs),
        "is_met": str(results.answer).startswith("Met."),
    }


def _judge(results: Results, metric: str) -> pd.DataFrame:
    """For each point: its mean, its verdict, and whether every node's figures are in bounds."""
    keys = results.study.keys
    rows = [
        tally.point
        | {
            "verdict": tally.verdict,
            "holds": tally.rows["shortfall"].max() <= 1 and tally.verdict != MISSED,
        }
        for tally in tally_points(results.study)
    ]
    means = results.runs.groupby(keys, as_index=False)[[metric]].mean()
    return means.merge(pd.DataFrame(rows), on=keys).rename(columns={metric: "figure"})


def _measure(name: str, scratch: Path) -> pd.DataFrame:
    """A row for each seed and search: its share of the sweep's runs, and its gap to the best."""
    campaign: dict[str, Any] = SPACES[name] | {"runs": RUNS}
    search, require = campaign["search"], campaign["require"]
    metric, sign = search.get("maximize") or search["minimize"], 1 if "maximize" in search else -1
    whole = {key: value for key, value in campaign.items() if key != "search"} | {
        "sweep": search["over"]
    }
    sweep = tschlab.run(whole, scratch / "sweep", plots=False)
    swept = _judge(sweep, metric).assign(gain=lambda rows: sign * rows["figure"]).query("holds")
    # Those that surely meet it too, since the best figures are of designs at the bound.
    leaders = pd.concat(
        [each.nlargest(_LEADERS, "gain") for each in (swept, swept[swept["verdict"] == MET])]
    )
    space = load_campaign(campaign, to_plan=True).space
    assert space
    scenarios = [
        space.write([rows.index({key: leader[key] for key in rows[0]}) for rows in space.labels])
        for leader in leaders.to_dict("records")
    ]
    with ProcessPoolExecutor() as pool:
        plans = [
            pool.submit(
                _plan, campaign | {"seed": seed}, proposer, scratch / f"{proposer.__name__}-{seed}"
            )
            for proposer in (Proposer, RandomProposer)
            for seed in SEEDS
        ]
    found = pd.DataFrame([plan.result() for plan in plans])
    variants = {str(number): each for number, each in enumerate([*found["scenario"], *scenarios])}
    again = {"runs": TRUE_RUNS, "seed": TRUE_SEED, "require": require, "variants": variants}
    truth = _judge(tschlab.run(again, scratch / "truth", plots=False), metric)
    truth = truth.set_index(truth["variant"].astype(int)).sort_index()
    best = sign * (sign * truth["figure"][truth["verdict"] == MET]).max()
    return found.assign(
        designs=len(sweep.study.points),
        share=found["runs"] / len(sweep.runs),
        gap=sign * (best - truth["figure"]) / best,
        holds=truth["holds"],
    )


def case_plan(scratch: Path) -> None:
    for number, name in enumerate(SPACES):
        for search, rows in _measure(name, scratch / str(number)).groupby("search"):
            is_near, met = (rows["gap"] <= 0.05) & rows["holds"], rows[rows["is_met"]]
            detail = (
                f"{rows['designs'].max()} designs, {rows['share'].max():.1%} of the runs, "
                "worst gap "
                f"{rows['gap'].max():.1%}; {met['holds'].sum()} of {len(met)} called met hold"
            )
            show(
                f"{search}  {name}, seeds within 5%",
                is_near.sum(),
                ">= 9" if search == "plan" else "none",
                detail,
            )
