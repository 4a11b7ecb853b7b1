"""Times whole processes, and prints each figure beside its target."""

import json
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tschlab.campaign.loader import load_campaign
from tschlab.native import native_file

ROOT = Path(__file__).resolve().parents[3]
REPEATS = 7


@dataclass(frozen=True)
class Cost:
    seconds: float
    mebibytes: float
    frames: int = 0
    all_joined: bool = False


def measure(command: list[Any], text: str = "") -> Cost:
    with tempfile.NamedTemporaryFile("r") as peak:
        started = time.perf_counter()
        # GNU time, because a child's peak would otherwise include this interpreter's.
        timed = ["time", "-f%M", "-o", peak.name, *command]
        done = subprocess.run(timed, input=text.encode(), capture_output=True, check=False)
        seconds = time.perf_counter() - started
        if done.returncode:
            sys.exit(f"{shlex.join(map(str, command))} failed:\n{done.stderr.decode()}")
        totals = json.loads(done.stdout)["runs"] if text else {}
        frames = sum(totals.get(name, [0])[0] for name in ("tx_attempts", "control_frames"))
        all_joined = totals.get("formation_s", [None])[0] is not None
        return Cost(seconds, int(peak.read()) / 1024, frames, all_joined)


def simulator_input(scenario: dict[str, Any]) -> str:
    return load_campaign({"scenario": scenario}).points[0].scenario.text


def simulation(scenario: dict[str, Any]) -> Callable[[], Cost]:
    text = simulator_input(scenario)
    return lambda: measure([native_file("tsch-sim")], text)


def fastest(*trials: Callable[[], Cost], repeats: int = REPEATS) -> list[Cost]:
    """Each trial's best time. They take turns, so that a busy spell hits them alike."""
    rounds = [[trial() for trial in trials] for _ in range(repeats)]
    return [min(costs, key=lambda cost: cost.seconds) for costs in zip(*rounds, strict=True)]


def show(case: str, figure: float, target: str, detail: str) -> None:
    print(f"{case:50}{figure:7.2f}  target {target:8}{detail}", flush=True)


def compare(
    case: str,
    target: str,
    trial: Callable[[], Cost],
    baseline: Callable[[], Cost],
    repeats: int = REPEATS,
) -> None:
    cost, base = fastest(trial, baseline, repeats=repeats)
    detail = f"{cost.seconds:.3f} s / {base.seconds:.3f} s" + f", {cost.frames} frames" * bool(
        cost.frames
    )
    show(case, cost.seconds / base.seconds, target, detail)


def command(*arguments: Any) -> Cost:
    return measure([sys.executable, "-m", "tschlab", *arguments])
