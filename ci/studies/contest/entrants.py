"""The selectors that compete, and the settings from which each is tuned."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import tschlab
from contest.arenas import TRAINING_SEED, Arena, Scenario
from tschlab.results import Results

SETTINGS = 16  # that each selector may try, its default included
PROBES = 2  # for each data frame, where learners may probe
Draw = Callable[[np.random.Generator], Any]


def _between(low: float, high: float) -> Draw:
    """Uniform in the logarithm, and whole if both ends are."""

    def draw(random: np.random.Generator) -> float:
        value = float(np.exp(random.uniform(np.log(low), np.log(high))))
        return round(value) if isinstance(low + high, int) else float(f"{value:.2g}")

    return draw


def _either(random: np.random.Generator) -> bool:
    return bool(random.integers(2))


_PRIOR = {"alpha": _between(0.2, 4.0), "beta": _between(0.2, 4.0)}
_EPSILON = {"epsilon": _between(0.002, 0.2)}
RANGES: dict[str, dict[str, Draw]] = {
    "aff-ots": {"eta": _between(0.0005, 0.1)} | _PRIOR,
    "dts": {
        "threshold": _between(4.0, 40.0),
        "alpha": _between(0.2, 2.0),
        "beta": _between(0.2, 2.0),
    },
    "egreedy": _EPSILON,
    "glr-klucb": {
        "delta": _between(0.01, 1.0),
        "exploration": _between(0.001, 0.1),
        "global_restart": _either,
    },
    "hybrid": {"samples": _between(30, 1000), "patience": _between(0.3, 3.0)},
    "mabo": {"step": _between(0.03, 0.6)} | _EPSILON,
    "sensing": {"step": _between(0.02, 0.5), "keep": _between(1, 3)},
    "sw-ucb": {"window": _between(30, 1000), "exploration": _between(0.01, 1.0)},
    "thompson": _PRIOR,
    "ucb": {"exploration": _between(0.02, 4.0)},
    "tracker": {},
}


@dataclass(frozen=True)
class Entrant:
    kind: str
    options: dict[str, Any] = field(default_factory=dict)
    probes: float | None = None  # None for the selector's own default

    def enter(self, scenario: Scenario, best_channel: int | None = None) -> Scenario | None:
        """The scenario with this selector, or None where that has no meaning."""
        selector = {"kind": self.kind} | self.options
        if self.kind == "hindsight":
            selector = {"kind": "whitelist", "channels": [best_channel]}
        if self.kind == "sensing" and scenario["radio"].get("kind") == "trace":
            return None
        probes = {} if self.probes is None else {"probes": self.probes}
        return scenario | {"selector": selector, "mac": scenario["mac"] | probes}


def run(campaign: dict[str, Any], folder: Path, seed: int) -> Results:
    results = tschlab.run(campaign | {"name": folder.name, "seed": seed}, folder, plots=False)
    if results.failures:
        raise RuntimeError(results.failures[0].error)
    return results


def play(entrants: dict[str, Entrant], arena: Arena, folder: Path, seed: int) -> pd.DataFrame:
    """The runs, with the columns entrant and case, which paired runs share."""
    parts = []
    for number, (scenario, best) in enumerate(zip_longest(arena.scenarios, arena.best_channels)):
        variants = {
            name: entered
            for name, entrant in entrants.items()
            if (entered := entrant.enter(scenario, best))
        }
        # A seed for each, or all links would try their channels in the same order.
        campaign, own = {"runs": arena.runs, "variants": variants}, folder / str(number)
        runs = run(campaign, own, seed + 10_000 * number).runs
        parts.append(runs.assign(entrant=runs["variant"], case=1000 * number + runs["run"]))
    return pd.concat(parts, ignore_index=True)


def tune(arenas: dict[str, Arena], folder: Path) -> dict[str, Entrant]:
    """Each selector's one setting with the best link PDR, with probes and without."""
    random = np.random.default_rng(TRAINING_SEED)
    tried = {
        f"{kind} {number}": Entrant(
            kind, {name: draw(random) for name, draw in draws.items()} if number else {}
        )
        for kind, draws in RANGES.items()
        for number in range(SETTINGS if draws else 1)
    }
    means = [
        play(
            {name: replace(each, probes=probes) for name, each in tried.items()},
            arena,
            folder / f"training-{name}-{probes}",
            TRAINING_SEED,
        )
        .groupby("entrant")["link_pdr"]
        .mean()
        for name, arena in arenas.items()
        for probes in (0, PROBES)
    ]
    scores = pd.concat(means, axis=1).mean(axis=1)
    return {
        kind: tried[
            max((name for name in tried if tried[name].kind == kind), key=scores.__getitem__)
        ]
        for kind in RANGES
    }
