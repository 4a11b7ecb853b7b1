"""The cases that time whole commands."""

import json
from functools import partial
from pathlib import Path

import yaml

from bench.measuring import ROOT, command, compare, show


def case_f(scratch: Path) -> None:
    campaign = scratch / "default.yaml"
    campaign.write_text("runs: 1500\n")
    one, two = (
        command("run", campaign, "--no-plots", f"--jobs={jobs}", f"--out={scratch}/{jobs}")
        for jobs in (1, 2)
    )
    show(
        "F  1,500 default runs, one core / two",
        one.seconds / two.seconds,
        ">= 1.8",
        f"{one.seconds:.1f} s / {two.seconds:.1f} s",
    )


def case_campaign(scratch: Path) -> None:
    """The orchestrator's own cost, on one core so that nothing hides behind the simulator."""
    costs = {}
    for points in (100, 1000):
        campaign, out = scratch / f"{points}.yaml", scratch / f"out{points}"
        sweep = {"selector.eta": {"from": 0.001, "to": 0.1, "count": points}}
        campaign.write_text(
            yaml.safe_dump({"runs": 10, "scenario": {"slots": 100}, "sweep": sweep})
        )
        run = "run", campaign, "--no-plots", "--jobs=1", f"--out={out}"
        whole = command(*run).seconds
        results = json.loads((out / "sem/sem.json").read_bytes())["results"].values()
        costs[points] = {
            "overhead": whole - sum(result["meta"]["elapsed_time"] for result in results),
            "nothing to do": command(*run).seconds,
            "export": command("export", out).seconds,
            "check": command("check", campaign).seconds,
        }
    small, large = costs.values()
    show(
        "campaign  overhead a run, in ms",
        large["overhead"] / 10,
        "<= 10",
        "10,000 runs at 1,000 points",
    )
    for name, target in (("nothing to do", "< 10"), ("export", "< 10"), ("check", "< 1")):
        show(f"campaign  {name}, in s", large[name], target, "")
    for name in ("overhead", "nothing to do", "export"):
        show(f"campaign  {name}, 10,000 / 1,000 runs", large[name] / small[name], "<= 10", "")
    show("campaign  --help, in s", command("--help").seconds, "< 1", "")


def case_traces(scratch: Path) -> None:
    for trace in sorted((ROOT.parent / "shared/traces").glob("*.k7.gz")):
        campaign = scratch / "trace.yaml"
        campaign.write_text(
            yaml.safe_dump(
                {"scenario": {"topology": "trace", "radio": {"kind": "trace", "file": str(trace)}}}
            )
        )
        show(f"traces  check on {trace.name}, in s", command("check", campaign).seconds, "< 3", "")


def case_many(scratch: Path) -> None:
    """Reading a stored campaign of five selectors on the default network."""
    campaign = scratch / "many.yaml"
    selectors = ["blind", "whitelist", "mabo", "ucb", "thompson"]
    campaign.write_text(
        yaml.safe_dump({"scenario": {"slots": 500}, "sweep": {"selector": selectors}})
    )
    few, many = folders = scratch / "100", scratch / "10000"
    for out in folders:
        command("run", campaign, "--no-plots", f"--out={out}", f"--set=runs={int(out.name) // 5}")
    for name, *flags in (["export"], ["export", "--format=parquet"], ["plot"]):
        compare(
            f"many  {' '.join([name, *flags])}, 10,000 / 100",
            "<= 2",
            partial(command, name, many, *flags),
            partial(command, name, few, *flags),
            repeats=3,
        )
