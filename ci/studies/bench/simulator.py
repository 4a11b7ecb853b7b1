"""The cases that time the simulator alone."""

import os
import subprocess
from collections.abc import Callable
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from bench import scenarios
from bench.measuring import ROOT, Cost, compare, fastest, measure, show, simulation
from bench.scenarios import HOUR, Scenario, grid_scenario, tiled_grid
from tschlab.campaign.loader import load_campaign
from tschlab.native import native_file


def per_frame(*timed: Scenario) -> list[tuple[float, Cost, Cost]]:
    """Microseconds a frame without set-up, then the costs of the run and of set-up alone."""
    costs = fastest(*(simulation(each | length) for each in timed for length in ({}, {"slots": 1})))
    return [
        (1e6 * (whole.seconds - set_up.seconds) / (whole.frames - set_up.frames), whole, set_up)
        for whole, set_up in zip(costs[::2], costs[1::2], strict=True)
    ]


def empty_loop(scratch: Path, slots: int) -> Callable[[], Cost]:
    ns3, loop = Path(str(distribution("ns3").locate_file("ns3"))), scratch / "empty-loop"
    library: list[Any] = [
        "-isystem",
        ns3 / "include",
        ns3 / "lib64/libns3.44-core.so",
        f"-Wl,-rpath,{ns3}/lib64",
    ]
    compiler = os.environ.get("CXX", "c++")
    subprocess.run(
        [
            compiler,
            "-std=c++20",
            "-O3",
            Path(__file__).with_name("empty-loop.cc"),
            *library,
            "-o",
            loop,
        ],
        check=True,
    )
    return lambda: measure([loop, str(slots)])


def case_a(scratch: Path) -> None:
    empty, cost = fastest(empty_loop(scratch, scenarios.TREE["slots"]), simulation(scenarios.TREE))
    detail = (
        f"{cost.seconds:.2f} s / {empty.seconds:.2f} s, {cost.frames} frames, "
        f"{cost.mebibytes:.0f} MiB"
    )
    show("A  tree of 30 / empty loop", cost.seconds / empty.seconds, "<= 2.5", detail)


def case_b(_: Path) -> None:
    targets = {"aff-ots": "<= 2", "tracker": "<= 4"}
    blind, *costs = fastest(
        *(simulation(scenarios.BY_SELECTOR[name]) for name in ("blind", *targets))
    )
    for (selector, target), cost in zip(targets.items(), costs, strict=True):
        show(
            f"B  {selector} / blind",
            cost.seconds / blind.seconds,
            target,
            f"{cost.seconds:.2f} s / {blind.seconds:.2f} s, {cost.mebibytes:.0f} MiB",
        )


def case_c(_: Path) -> None:
    targets = {"30": "<= 3", "300": "<= 5", "30, unpruned": "none"}
    (two, _whole, _set_up), *found = per_frame(
        *(scenarios.ON_SPECTRUM[name] for name in ("2", *targets))
    )
    for (name, target), (cost, whole, _set_up) in zip(targets.items(), found, strict=True):
        show(
            f"C  spectrum frame among {name} / 2",
            cost / two,
            target,
            f"{cost:.1f} us / {two:.1f} us, {whole.mebibytes:.0f} MiB",
        )


def case_distance(_: Path) -> None:
    _baseline, *radios = scenarios.BY_RADIO
    (collision, _whole, _set_up), *found = per_frame(*scenarios.BY_RADIO.values())
    for name, (cost, _whole, _set_up) in zip(radios, found, strict=True):
        detail = f"{cost:.2f} us / {collision:.2f} us"
        show(f"distance  frame {name} / collision", cost / collision, "about 1", detail)


def case_d(_: Path) -> None:
    found = per_frame(*scenarios.BY_SIZE.values())
    costs = [cost for cost, _whole, _set_up in found]
    detail = ", ".join(f"{cost:.2f}" for cost in costs) + " us at 100, 1,000 and 10,000"
    show("D  dearest frame / cheapest", max(costs) / min(costs), "<= 2", detail)
    show(
        "D  set-up of 10,000 nodes, in s",
        found[-1][2].seconds,
        "< 5",
        f"the run takes {found[-1][1].mebibytes:.0f} MiB",
    )


def case_e(_: Path) -> None:
    short, long = fastest(*map(simulation, scenarios.BY_LENGTH.values()))
    detail = (
        f"{long.seconds:.2f} s / {short.seconds:.2f} s, "
        f"{long.mebibytes:.1f} MiB / {short.mebibytes:.1f} MiB"
    )
    show("E  ten times the slots", long.seconds / short.seconds, "<= 11", detail)


def case_grid(scratch: Path) -> None:
    compare(
        "grid  100 nodes under RPL / empty loop",
        "<= 12",
        simulation(grid_scenario(10, 10)),
        empty_loop(scratch, HOUR),
    )


def case_headers(_: Path) -> None:
    scenario: Scenario = {
        "stack": "contiki-ng",
        "slots": "4 h",
        "topology": {"kind": "grid", "rows": 7, "columns": 7},
        "radio": {"link_pdr": 0.9},
        "traffic": {"kind": "periodic", "period": 60, "payload": 20},
    }
    for direction in ("up", "round-trip"):
        own = scenario | {"traffic": scenario["traffic"] | {"direction": direction}}
        (real, *_costs), (bare, *_costs) = per_frame(own, own | {"headers": "none"})
        case = f"headers  {direction}, contiki-ng / none"
        show(case, real / bare, "<= 1.2", f"{real:.2f} us / {bare:.2f} us")


def case_scale(_: Path) -> None:
    sizes = ((10, 10), (20, 50), (100, 100))
    found = fastest(*(simulation(tiled_grid(*size)) for size in sizes), repeats=3)
    costs = [1e6 * cost.seconds / cost.frames for cost in found]
    detail = ", ".join(f"{cost:.2f}" for cost in costs) + " us at 100, 1,000 and 10,000; "
    detail += "all join" if all(cost.all_joined for cost in found) else "NOT all join"
    show("scale  frame at 10,000 nodes / 100", costs[-1] / costs[0], "<= 2", detail)
    show("scale  MiB at 10,000 nodes", found[-1].mebibytes, "< 1024", f"{found[-1].seconds:.0f} s")


def case_idle(_: Path) -> None:
    hour, day = map(simulation, scenarios.BY_IDLENESS.values())
    compare("idle  a day / an hour of as many packets", "<= 3", day, hour)


def case_wifi(scratch: Path) -> None:
    compare(
        "wifi  30 nodes beside 3 / empty loop",
        "<= 200",  # a third of the cost with an event for every Wi-Fi frame
        simulation(scenarios.BESIDE_WIFI),
        empty_loop(scratch, HOUR),
    )


def case_plant(_: Path) -> None:
    """An hour of 41 nodes beside three access points."""
    campaign = ROOT / "tests/data/cases/plant.yaml"

    def on(radio: str) -> Callable[[], Cost]:
        overrides = [("radio.kind", radio), ("slots", "1 h"), ("topology.gateway", 0)]
        text = load_campaign(campaign, overrides).points[0].scenario.text
        return lambda: measure([native_file("tsch-sim")], text)

    compare("plant  spectrum / distance, beside Wi-Fi", ">= 8", on("spectrum"), on("distance"))
