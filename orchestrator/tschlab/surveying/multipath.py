"""What the radio's multipath does to levels in dB, so that a fit can allow for it."""

from dataclasses import dataclass
from functools import cache

import numpy as np

# From a faint echo to echoes alone, and then to later ones: rician_k and delay_spread.
_SETTINGS = (*((k, 6) for k in (32, 16, 8, 5, 3, 2, 1, 0)), *((0, ns) for ns in (8, 12, 20, 40)))
_LEAST_SPREAD_DB = 0.5


@dataclass(frozen=True)
class Echoes:
    rician_k: float
    delay_spread: float  # in ns
    mean: float  # of a path's gains in dB
    between: float  # the deviation of paths' means
    within: float  # the deviation of a path's channels


@cache
def describe_echoes(rician_k: float, delay_spread: float) -> Echoes:
    """From the covariance of the channels' responses, under an exponential profile of delays."""
    apart_ghz = 0.005 * np.subtract.outer(range(16), range(16))
    powers, shapes = np.linalg.eigh(1 / (1 + 2j * np.pi * apart_ghz * delay_spread))
    draws = np.random.default_rng(0).normal(size=(4000, 16, 2)) @ [1, 1j] / np.sqrt(2)
    echoes = draws * np.sqrt(powers.clip(0)) @ shapes.T
    gains = 10 * np.log10(np.abs(np.sqrt(rician_k) + echoes) ** 2 / (rician_k + 1))
    between, within = gains.mean(axis=1).std(), np.sqrt(gains.var(axis=1).mean())
    return Echoes(rician_k, delay_spread, float(gains.mean()), float(between), float(within))


def match_echoes(spread_db: float) -> Echoes | None:
    """Those whose channels differ by about so much."""
    if spread_db < _LEAST_SPREAD_DB:
        return None
    candidates = (describe_echoes(*settings) for settings in _SETTINGS)
    return min(candidates, key=lambda each: abs(each.within - spread_db))
