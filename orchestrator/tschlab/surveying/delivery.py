"""Fits the receiver: the share of frames that arrive at each power."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import gammaincinv

from tschlab.inputs.survey import Array
from tschlab.surveying.levels import Pairs

SENSITIVITIES_DBM = (-106, -86)  # as the radio's option allows
_BITS = 8 * (100 + 6)  # a survey's frames are taken to have 100 bytes
_NOISE_BELOW_SENSITIVITY_DB = 0.407
_SHAPES = (None, 32, 16, 8, 4, 2, 1)  # of Nakagami fading
_MARGINS_DB = np.arange(-40, 60, 0.1)
_SPAN_DB = 25  # above the threshold, within which routes find most of their links
_FEWEST_WEAK = 8  # readings or silent pairs, to tell where delivery ends
_FADING_OUT_DB = 2  # below the sensitivity, the last few frames arrive
SILENCE_DB = 4  # and this far below it, none does


@dataclass(frozen=True)
class Delivery:
    sensitivity: float | None  # None if the survey does not show it
    nakagami_m: float | None = None
    link_pdr: float = 1

    def at(self, dbm: Array) -> Array:
        margins = dbm - (self.sensitivity or -math.inf)
        return self.link_pdr * np.interp(margins, _MARGINS_DB, _curve(self.nakagami_m))


@cache
def _curve(shape: float | None) -> Array:
    """Delivery over the margin above the sensitivity, by IEEE 802.15.4's bit error rate."""
    if shape:
        fades = 10 * np.log10(gammaincinv(shape, (np.arange(200) + 0.5) / 200) / shape)
        steady = np.interp(_MARGINS_DB[:, None] + fades, _MARGINS_DB, _curve(None))
        return np.asarray(steady.mean(axis=1))
    snr = 10 ** ((_MARGINS_DB + _NOISE_BELOW_SENSITIVITY_DB) / 10)
    terms = ((-1) ** k * math.comb(16, k) * np.exp(20 * snr * (1 / k - 1)) for k in range(2, 17))
    return np.asarray((1 - np.clip(sum(terms) / 30, 0, 0.5)) ** _BITS)


def bin_deliveries(pairs: Pairs) -> tuple[Array, Array, Array]:
    """For each decibel that has readings with a delivery: their mean level, mean and count."""
    is_given = ~np.isnan(pairs.deliveries)
    _, bins = np.unique(pairs.readings[is_given].round(), return_inverse=True)
    counts = np.bincount(bins).astype(float)
    levels, shares = (
        np.bincount(bins, each[is_given]) / counts for each in (pairs.readings, pairs.deliveries)
    )
    return levels, shares, counts


def fit_delivery(pairs: Pairs) -> Delivery:
    levels, shares, counts = bin_deliveries(pairs)
    if (pairs.deliveries < 0.7).sum() < _FEWEST_WEAK:
        # The weakest reading is then all that shows where delivery ends.
        is_seen = (~pairs.is_heard).sum() >= _FEWEST_WEAK
        edge = round(float(np.clip(pairs.threshold + _FADING_OUT_DB, *SENSITIVITIES_DBM)), 1)
        usual = round(float(np.average(shares, weights=counts)), 3) if len(counts) else 1
        return Delivery(edge if is_seen else None, None, usual)
    weights = counts * (levels < levels.min() + _SPAN_DB)
    trials = []
    for shape in _SHAPES:
        for sensitivity in np.linspace(*SENSITIVITIES_DBM, 101):
            curve = Delivery(sensitivity, shape).at(levels)
            ceiling = min(weights @ (curve * shares) / max(weights @ curve**2, 1e-12), 1)
            found = Delivery(round(float(sensitivity), 1), shape, round(float(ceiling), 3))
            trials.append((weights @ (ceiling * curve - shares) ** 2, found))
    return min(trials, key=lambda trial: trial[0])[1]
