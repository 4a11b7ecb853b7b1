"""A survey's readings as one level for each pair of nodes, where silence is a level too low."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr

from tschlab.inputs.survey import Array, Survey

_WIDEST_PILE_DB = 12
_FEWEST_CHANNELS = 4  # from which their spread is taken for multipath
_SURELY_HEARD_DB = 15  # above the threshold one way, a link cannot be silent the other way


@dataclass(frozen=True)
class Pairs:
    """Every pair that was tried in at least one direction. Levels are in dBm."""

    ends: NDArray[np.intp]  # two places among the survey's nodes
    is_heard: NDArray[np.bool_]
    channel_levels: Array  # by pair and the survey's channels; a guess where nothing was heard
    is_channel_silent: NDArray[np.bool_]  # likewise: tried, and heard in neither direction
    threshold: float  # below which a channel is silent
    channel_spread: float  # the deviation of a pair's channels in dB, or 0 if unknown
    readings: Array  # of each direction and channel that was heard
    deliveries: Array  # of those, or NaN
    clipped_at: float | None  # the lowest that the chip reports, if readings pile up there
    notes: list[str]  # on what is taken to have been tried

    @property
    def levels(self) -> Array:
        return np.asarray(self.channel_levels.mean(axis=1))

    @property
    def pair_threshold(self) -> float:
        """A pair is heard while its best channel is, about a deviation above its mean."""
        return self.threshold - self.channel_spread


def inverse_mills(z: Array) -> Array:
    """How far below its mean a standard normal lies, given that it is below z."""
    return np.asarray(np.exp(-z * z / 2 - log_ndtr(z)) / np.sqrt(2 * np.pi))


def _unclip(rssi: Array, pdr: Array) -> tuple[Array, float | None]:
    """A chip reports its lowest value for all below it. Such readings are spread out downwards,
    as densely as those just above, and in the order of their delivery."""
    lowest = np.nanmin(rssi)
    is_clipped = rssi <= lowest + 0.5
    per_db = ((rssi > lowest + 0.5) & (rssi <= lowest + 6.5)).sum() / 6
    if is_clipped.sum() < max(2 * per_db, 10):
        return rssi, None
    width = min(is_clipped.sum() / max(per_db, 1e-9), _WIDEST_PILE_DB)
    known = np.where(np.isnan(rssi), 0, np.nan_to_num(pdr, nan=1))
    of_link = np.broadcast_to(known.mean(axis=2, keepdims=True), rssi.shape)
    ranks = np.lexsort((of_link[is_clipped], known[is_clipped])).argsort()
    spread = rssi.copy()
    spread[is_clipped] = lowest + 0.5 - width * (1 - (ranks + 0.5) / len(ranks))
    return spread, float(lowest)


def _find_spread(cells: Array, threshold: float) -> float:
    """Over the pairs that are heard on every channel, and best over those well above silence."""
    if cells.shape[2] < _FEWEST_CHANNELS:
        return 0
    whole = np.nanmean(cells[np.all(np.isfinite(cells).sum(axis=1), axis=1)], axis=1)
    strong = whole[whole.mean(axis=1) > threshold + 12]
    chosen = strong if len(strong) >= 5 else whole
    return float(np.sqrt(chosen.var(axis=1).mean())) if len(chosen) else 0


def _guess_tried(
    is_listed: NDArray[np.bool_], rssi: Array, threshold: float
) -> tuple[NDArray[np.bool_], list[str]]:
    """By sender and receiver, of a survey that leaves out its silent links."""
    count, is_heard = len(is_listed), np.isfinite(rssi).any(axis=2)
    if count > 3 and (is_listed.sum(axis=0) + is_listed.sum(axis=1)).max() == is_listed.sum():
        return is_listed, ["one node is in every row, so pairs without a row count as untried"]
    if (is_listed & is_listed.T).sum() < 0.1 * is_listed.sum():
        return is_listed | ~is_listed.T, ["it lists each pair once, which stands for both ways"]
    is_strong = is_heard & (
        np.nan_to_num(rssi, nan=-200).max(axis=2) > threshold + _SURELY_HEARD_DB
    )
    is_tried = np.outer(is_listed.any(axis=1), is_listed.any(axis=0))
    return is_listed | (is_tried & ~is_strong.T), []


def find_pairs(survey: Survey, is_silent_unless_listed: bool) -> Pairs:
    """Of a survey in which something was heard."""
    rssi, clipped_at = _unclip(survey.rssi, survey.pdr)
    is_reading = ~np.isnan(rssi)
    threshold = float(np.percentile(rssi[is_reading], 0.5)) - 0.5
    is_tried, notes = survey.is_listed.sum(axis=2) > 0, list[str]()
    if is_silent_unless_listed:
        is_tried, notes = _guess_tried(is_tried, rssi, threshold)
    first, second = np.nonzero(np.triu(is_tried | is_tried.T, 1))
    cells = np.stack([rssi[first, second], rssi[second, first]], axis=1)
    tried = is_tried[..., None] & (survey.is_listed | is_silent_unless_listed)
    counts = np.stack([tried[first, second], tried[second, first]], axis=1)
    spread, is_heard = _find_spread(cells, threshold), ~np.isnan(cells)

    # Each silent cell gets its likeliest level below the threshold, given the pair's mean.
    deviation, means = max(spread, 2), np.full((len(first), 1, 1), threshold)
    for _ in range(20):
        guess = means - deviation * inverse_mills((threshold - means) / deviation)
        filled = np.where(is_heard, cells, np.minimum(guess, threshold - 2))
        means = np.average(filled, axis=(1, 2), weights=counts, keepdims=True)
    tries = counts.sum(axis=1)
    levels = np.where(tries, (filled * counts).sum(axis=1) / np.maximum(tries, 1), means[:, 0])
    return Pairs(
        np.stack([first, second], axis=1),
        is_heard.sum(axis=(1, 2)) > 0,
        levels,
        (tries > 0) & ~is_heard.any(axis=1),
        threshold,
        spread,
        rssi[is_reading],
        survey.pdr[is_reading],
        clipped_at,
        notes,
    )
