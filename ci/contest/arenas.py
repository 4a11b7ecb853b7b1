"""Where selectors are tuned, and where they are judged. docs/leaderboard.md describes each."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

Scenario = dict[str, Any]

LINK: Scenario = {
    "topology": {"kind": "line"},
    "schedule": {"slotframe": 7, "cells_per_link": 1},
    "radio": {"ack_loss": 0.05},
    "mac": {"feedback": "in-band"},
}
SLOW, FAST = ({"kind": "markov", "transitions": speed} for speed in ("slow", "fast"))
TRAINING_SEED, JUDGING_SEED = 1001, 2


@dataclass(frozen=True)
class Arena:
    runs: int
    scenarios: list[Scenario]  # whose runs are pooled

    @property
    def radio(self) -> str:
        return str(self.scenarios[0]["radio"].get("kind", "collision"))


def _sparse(rate: float) -> Scenario:
    return {"traffic": {"kind": "poisson", "rate": rate}, "slots": "2000 s"}


def _draw_regimes(random: np.random.Generator, family: int) -> list[Scenario]:
    if family % 3 == 0:
        return [{"wifi_channels": 1 + random.permutation(13)[:7]} for _ in range(4)]
    if family % 3 == 1:
        return [{"loss": random.random(16)} for _ in range(4)]
    return [{"loss": random.permutation(np.linspace(0.05, 0.95, 16) ** 0.5)} for _ in range(4)]


def drawn_tables(seed: int, count: int, more: Scenario) -> list[Scenario]:
    """Three families of regimes in turn, with slow and fast switching in turn."""
    random = np.random.default_rng(seed)
    return [
        LINK | {"interference": (SLOW, FAST)[i % 2] | {"regimes": _draw_regimes(random, i)}} | more
        for i in range(count)
    ]


def drawn_traces(seed: int, count: int, folder: Path) -> list[Scenario]:
    """One link on which a quarter of the channels draw a new delivery ratio each half minute."""
    random = np.random.default_rng(seed)
    folder.mkdir(parents=True, exist_ok=True)
    scenarios = []
    for number in range(count):
        rows, pdrs = ["{}", "datetime,src,dst,channel,pdr"], random.beta(1.2, 0.8, 16)
        for step in range(21):
            date = datetime(2024, 1, 1) + timedelta(seconds=30 * step)
            pdrs = np.where(random.random(16) < 0.25, random.beta(1.2, 0.8, 16), pdrs)
            rows += [
                f"{date.isoformat()},{ends},{11 + i},{pdr:.2f}"
                for ends in ("0,1", "1,0")
                for i, pdr in enumerate(pdrs)
            ]
        file = folder.resolve() / f"drawn-{seed}-{number}.k7"
        file.write_text("\n".join(rows) + "\n")
        topology = {"kind": "explicit", "parents": {1: 0}}
        radio = {"kind": "trace", "file": file}
        scenarios.append(LINK | {"slots": "10 min", "topology": topology, "radio": radio})
    return scenarios


def _beside_wifi(metres: float, places: dict[int, tuple[float, float]]) -> Scenario:
    busy = {"kind": "wifi", "load": "8 Mb/s", "mean_on": "20 s", "mean_off": "10 s"}
    return LINK | {
        "slots": "150 s",
        "topology": {"kind": "line", "spacing": metres},
        "radio": {"kind": "spectrum"},
        "traffic": {"kind": "poisson", "rate": 3},
        "interference": [busy | {"channel": at, "position": list(xy)} for at, xy in places.items()],
    }


def _multipath(metres: float) -> Scenario:
    radio = {"kind": "distance", "multipath": True}
    line = {"kind": "line", "spacing": metres}
    return LINK | _sparse(1) | {"slots": "500 s", "topology": line, "radio": radio}


def training(folder: Path) -> dict[str, Arena]:
    seed = TRAINING_SEED
    still = [
        {"interference": {"kind": "stationary"} | each}
        for each in _draw_regimes(np.random.default_rng(seed), 2)
    ]
    return {
        "busy": Arena(1, drawn_tables(seed, 6, {})),
        "sparse": Arena(1, drawn_tables(seed + 1, 6, _sparse(1) | {"slots": "600 s"})),
        "still": Arena(1, [LINK | _sparse(0.1) | each for each in still]),
        "hidden": Arena(2, [_beside_wifi(46, {3: (32, 12), 8: (32, -12), 13: (33, 9)})]),
        "multipath": Arena(4, [_multipath(55)]),
        "trace": Arena(1, drawn_traces(seed, 3, folder)),
    }


def _sparse_arenas(link: Scenario) -> dict[str, Arena]:
    return {
        "stationary, 0.1/s": Arena(20, [link | {"interference": "stationary"} | _sparse(0.1)]),
        "slow, 1/s": Arena(20, [link | {"interference": SLOW} | _sparse(1)]),
        "slow, 0.1/s": Arena(20, [link | {"interference": SLOW} | _sparse(0.1)]),
        "fast, 1/s": Arena(20, [link | {"interference": FAST} | _sparse(1)]),
    }


def on_batteries() -> dict[str, Arena]:
    """Clean air, the sparse arenas and a busy one, with a chip whose sender's life can be told."""
    link = LINK | {"energy": {"kind": "cc2538", "battery": "2400 mAh"}}
    return {
        "clean, 0.1/s": Arena(20, [link | _sparse(0.1)]),
        **_sparse_arenas(link),
        "fast, busy": Arena(20, [link | {"interference": FAST}]),
    }


def judging(folder: Path, traces: Path) -> dict[str, dict[str, Arena]]:
    """By the table that shows them."""

    def measured(name: str) -> Arena:
        radio = {"kind": "trace", "file": (traces / f"{name}.k7.gz").resolve()}
        schedule = {"slotframe": 801, "cells_per_link": 1}
        network = {"slots": "7.5 h", "topology": {"kind": "trace"}, "schedule": schedule}
        return Arena(2, [LINK | network | {"radio": radio}])

    still = {"interference": "stationary"}
    slow, fast = {"interference": SLOW}, {"interference": FAST}
    orchestra = {
        "warmup": "5 min",
        "slots": "10 min",
        "topology": {"kind": "tree", "nodes": 7, "fanout": 2},
        "schedule": {"kind": "orchestra", "rule": "link", "offsets_per_cell": 16},
        "traffic": {"kind": "poisson", "rate": 0.2},
    }
    thirty = {"topology": {"kind": "random"}, "schedule": {"slotframe": 8}}
    return {
        "busy": {
            "stationary": Arena(20, [LINK | still]),
            "slow": Arena(20, [LINK | slow]),
            "fast": Arena(20, [LINK | fast]),
            "slow, ideal": Arena(20, [LINK | slow | {"mac": {"feedback": "ideal"}}]),
            "fast, ideal": Arena(20, [LINK | fast | {"mac": {"feedback": "ideal"}}]),
            "30 nodes": Arena(5, [LINK | fast | thirty]),
        },
        "unseen": {
            "drawn tables": Arena(2, drawn_tables(JUDGING_SEED, 12, {})),
            "drawn traces": Arena(2, drawn_traces(JUDGING_SEED, 8, folder)),
            "Grenoble": measured("grenoble"),
            "Tutornet": measured("tutornet"),
        },
        "sparse": _sparse_arenas(LINK),
        "sites": {
            "Wi-Fi": Arena(8, [_beside_wifi(30, {1: (0, 8), 6: (8, 8), 11: (-6, -6)})]),
            "hidden": Arena(8, [_beside_wifi(48, {1: (33, 12), 6: (33, -12), 11: (34, 8)})]),
            "multipath": Arena(20, [_multipath(50)]),
            "Orchestra": Arena(8, [LINK | slow | orchestra]),
        },
    }
