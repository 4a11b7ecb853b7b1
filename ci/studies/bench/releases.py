"""The cases that compare this clone with earlier releases, which are built from its git history."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from importlib.metadata import distribution
from pathlib import Path

from bench import scenarios
from bench.measuring import ROOT, Cost, compare, measure, simulator_input
from bench.scenarios import Scenario, grid_scenario
from bench.sharing_a_core import Simulation, compare_builds
from tschlab.native import native_file

FIRST, SECOND = "835dfee", "fe710be"
_PRINT_INPUT = """
from tschlab.campaign.loader import load_campaign
print(load_campaign({{"scenario": {!r}}}).points[0].scenario.text, end="")
"""


def _install(commit: str) -> Path:
    """Once, into build/releases. It shares this environment's libraries."""
    site = ROOT / "build" / "releases" / commit
    if not (site / "ns3").exists():
        print(f"building {commit}, which takes a minute or two", file=sys.stderr)
        shutil.rmtree(site, ignore_errors=True)
        with tempfile.TemporaryDirectory() as source:
            archive = subprocess.check_output(["git", "-C", ROOT, "archive", commit])
            subprocess.run(["tar", "-xC", source], input=archive, check=True)
            pip = [
                sys.executable,
                "-m",
                "pip",
                "install",
                "-q",
                "--no-deps",
                "--no-build-isolation",
            ]
            subprocess.run([*pip, "--target", str(site), source], check=True)
        (site / "ns3").symlink_to(str(distribution("ns3").locate_file("ns3")))
    return site


def _python(commit: str) -> list[str]:
    return ["env", f"PYTHONPATH={_install(commit)}", sys.executable]


def _compare_with(
    commit: str, case: str, target: str, scenario: Scenario, repeats: int = 5
) -> None:
    """Each build reads the scenario by itself, and so with its own defaults."""
    text = subprocess.check_output(
        [*_python(commit), "-c", _PRINT_INPUT.format(scenario)], text=True
    )
    theirs = Simulation(_install(commit) / "tschlab/_native/tsch-sim", text)
    ours = Simulation(native_file("tsch-sim"), simulator_input(scenario))
    compare_builds(f"{case} / {commit}", target, ours, theirs, repeats)


def case_quickstart(scratch: Path) -> None:
    def run_with(python: list[str]) -> Callable[[], Cost]:
        campaign = ROOT / "scenarios/quickstart.yaml"
        return lambda: measure(
            [*python, "-m", "tschlab", "run", campaign, "--out", tempfile.mkdtemp(dir=scratch)]
        )

    ours, theirs = run_with([sys.executable]), run_with(_python(SECOND))
    compare(f"quickstart  now / {SECOND}", "<= 0.5", ours, theirs, repeats=5)


def case_saturated(_: Path) -> None:
    for selector in ("aff-ots", "blind"):
        scenario = {"slots": 100_000, "interference": "markov", "selector": selector}
        _compare_with(FIRST, f"saturated  {selector}", "<= 1", scenario)


def case_stack(_: Path) -> None:
    _compare_with(SECOND, "stack  grid of 100", "<= 1", grid_scenario(10, 10), repeats=15)


def case_release(_: Path) -> None:
    """Each scenario that the last release's benchmark had, so that none slows down unseen."""
    cases: dict[str, dict[str, Scenario]] = {
        "A": {"tree of 30": scenarios.TREE},
        "B": scenarios.BY_SELECTOR,
        "C": {f"among {name}": each for name, each in scenarios.ON_SPECTRUM.items()},
        "D": scenarios.BY_SIZE,
        "E": scenarios.BY_LENGTH,
        "F": {"a default run": {}},
        "distance": scenarios.BY_RADIO,
        "idle": scenarios.BY_IDLENESS,
        "wifi": {"30 nodes": scenarios.BESIDE_WIFI},
        "grid": {"100 nodes": grid_scenario(10, 10)},
        "scale": {"1,000 nodes": grid_scenario(25, 40), "10,000 nodes": grid_scenario(100, 100)},
    }
    for case, timed in cases.items():
        for name, scenario in timed.items():
            repeats = 1 if case == "scale" else 3  # a long run averages the noise out by itself
            _compare_with(SECOND, f"release  {case}, {name}", "<= 1.1", scenario, repeats)
