"""Learns where a site's paths are better or worse than distance says, as along a corridor.

Two paths have alike shadowing if their ends are near each other. That is a Gaussian process over
pairs of places, whose kernel is the product of one for each end. A constant in that one lets a
whole region be weak, whatever a path's other end.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist
from scipy.special import log_ndtr

from tschlab.inputs.survey import Array
from tschlab.surveying.levels import inverse_mills

_FEWEST_NODES = 12
_MOST_NODES_FOR_CHOOSING = 80
_FOLDS, _SHUFFLES = 5, 4
_SCALES = (1, 2, 4, 8)  # of the distance from a node to the nearest other
_NOISE = 0.3  # the variance that is a path's own
_ODDITIES = (0.1, 0.5)  # the variance that is a node's own, and tells nothing of its neighbours
_EXPLAINED = np.linspace(0, 0.95, 20)
_LEAST_GAIN = 0.05  # in log-likelihood for each pair that was left out


@dataclass(frozen=True)
class Residuals:
    """Of the levels, after distance and walls. The arrays go by both ends."""

    places: Array
    values: Array  # in dB; for a silent pair the most that it can be, and NaN if it was not tried
    is_heard: NDArray[np.bool_]
    is_near: NDArray[np.bool_]  # whether it would be heard without shadowing
    deviation: float

    def variance_of_ends(self) -> float:
        """That comes from a path's two nodes: twice the covariance of paths that share one.
        Only paths that distance lets be heard count, since silence hides the others' values."""
        values = np.where(self.is_heard, self.values, self.values - self.deviation / 2)
        counts = self.is_near & np.isfinite(values)
        if not (pairs := (counts.sum(axis=1) * (counts.sum(axis=1) - 1)).sum()):
            return 0
        values = np.where(counts, values - values[counts].mean(), 0)
        return float(max(2 * (values.sum(axis=1) ** 2 - (values**2).sum(axis=1)).sum() / pairs, 0))

    def among(self, nodes: NDArray[np.intp]) -> "Residuals":
        both = np.ix_(nodes, nodes)
        values, is_heard, is_near = self.values[both], self.is_heard[both], self.is_near[both]
        return Residuals(self.places[nodes], values, is_heard, is_near, self.deviation)


@dataclass(frozen=True)
class ShadowMap:
    places: Array
    scale_m: float
    weights: Array  # by two places
    explained: float = 0  # the share of the variance that is gone, at two surveyed places
    deviation: float = 0  # that is left between nodes that were left out

    def nearness(self, places: Array) -> Array:
        return np.asarray(np.exp(-cdist(places, self.places) / self.scale_m))

    def offsets(self, places: Array) -> Array:
        """In dB, between each two of these."""
        near = self.nearness(places) + 1
        return np.asarray(near @ self.weights @ near.T)

    def pack(self, shadowing_db: float, total_db: float) -> bytes:
        """As tsch-shadow-map.h has it, where only the shadowing can shrink."""
        share = self.explained * (total_db / max(shadowing_db, 0.1)) ** 2
        head = [
            len(self.places),
            self.scale_m,
            share,
            1.5 * np.abs(self.offsets(self.places)).max(),
        ]
        return (
            np.concatenate([head, self.places.ravel(), self.weights.ravel()])
            .astype("<f8")
            .tobytes()
        )


def _learn(residuals: Residuals, scale_m: float, oddity: float) -> ShadowMap:
    """Fills in the silent and untried pairs from its own last guess, a few times over."""
    places, values = residuals.places, residuals.values
    powers, shapes = np.linalg.eigh(
        np.exp(-cdist(places, places) / scale_m) + 1 + oddity * np.eye(len(places))
    )
    shared, guess = np.outer(powers, powers), np.zeros_like(values)
    spread, limits = 0.7 * residuals.deviation, np.nan_to_num(values, nan=1e3)
    for _ in range(8):
        hidden = guess - spread * inverse_mills((limits - guess) / spread)
        turned = (
            shapes.T @ np.where(residuals.is_heard, values, hidden) @ shapes / (shared + _NOISE)
        )
        guess = shapes @ (turned * shared) @ shapes.T
    return ShadowMap(places, scale_m, shapes @ turned @ shapes.T)


def _hold_out(residuals: Residuals, scale_m: float, oddity: float) -> Array:
    """For tried pairs of nodes that were left out: value, whether heard, offset and nearness."""
    count, found = len(residuals.places), []
    for shuffle in range(_SHUFFLES):
        folds = np.random.default_rng(shuffle).permutation(count) % _FOLDS
        for fold in range(_FOLDS):
            learnt = _learn(residuals.among(np.flatnonzero(folds != fold)), scale_m, oddity)
            new = residuals.among(np.flatnonzero(folds == fold))
            near = learnt.nearness(new.places).max(axis=1)
            columns = [new.values, new.is_heard, learnt.offsets(new.places), np.outer(near, near)]
            found.append(np.stack(columns)[:, np.triu(np.isfinite(new.values), 1)])
    return np.hstack(found)


def _score(
    values: Array, is_heard: Array, means: Array | float, deviations: Array | float
) -> float:
    gaps = (values - means) / deviations
    return float(np.where(is_heard, -gaps * gaps / 2 - np.log(deviations), log_ndtr(gaps)).mean())


def learn_shadow_map(residuals: Residuals) -> ShadowMap | None:
    """None unless it foretells the paths between nodes that it has not seen."""
    count, total = len(residuals.places), residuals.deviation
    if count < _FEWEST_NODES or total < 1:
        return None
    some = residuals.among(np.random.default_rng(0).permutation(count)[:_MOST_NODES_FOR_CHOOSING])
    spacing = max(np.median(np.sort(cdist(some.places, some.places))[:, 1]), 0.1)
    best, choice = _LEAST_GAIN, None
    for scale_m in (spacing * factor for factor in _SCALES):
        for oddity in _ODDITIES:
            values, is_heard, offsets, nearness = _hold_out(some, scale_m, oddity)
            if is_heard.sum() < 20:
                return None
            plain = _score(values, is_heard, 0, total)
            for explained in _EXPLAINED:
                left = total * np.sqrt(1 - explained * nearness)
                if (gain := _score(values, is_heard, offsets, left) - plain) > best:
                    best, choice = gain, (scale_m, oddity, explained, left.mean())
    if not choice:
        return None
    scale_m, oddity, explained, deviation = choice
    weights = _learn(residuals, scale_m, oddity).weights
    return ShadowMap(residuals.places, scale_m, weights, explained, deviation)
