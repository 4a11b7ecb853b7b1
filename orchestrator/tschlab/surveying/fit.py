"""From a survey to the options of the radio and the site, with what a user should know of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tschlab.inputs.survey import Array, Survey
from tschlab.surveying.delivery import (
    SENSITIVITIES_DBM,
    SILENCE_DB,
    Delivery,
    bin_deliveries,
    fit_delivery,
)
from tschlab.surveying.levels import Pairs, find_pairs, inverse_mills
from tschlab.surveying.multipath import Echoes, describe_echoes, match_echoes
from tschlab.surveying.regression import Censored
from tschlab.surveying.shadow_map import Residuals, learn_shadow_map

FLOORS = "a floor"  # among the obstacles, where no material can have this name
CLUTTER = "a metre"
_LEAST_CLUTTER_GAIN = 3  # in log-likelihood, which chance gives once in 140
_FEWEST_HEARD, _FEW_HEARD = 10, 40  # pairs, below which a survey is refused or warned of
_FEWEST_CROSSINGS = 8  # pairs that were heard through an obstacle, for its loss to be fitted
_MOST_PLOTTED = 3000


@dataclass(frozen=True)
class Obstacle:
    counts: Array  # on each pair's path
    loss: float  # as far as it is known
    is_fixed: bool


@dataclass
class Fit:
    radio: dict[str, Any]  # its options
    losses: dict[str, float]  # of the obstacles that were fitted
    measured: Array  # for each pair: two places and 16 gains in dB
    picture: dict[str, Any]  # what the report plots
    shadow_map: bytes = b""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def _check_size(pairs: Pairs, metres: Array, is_exponent_given: bool) -> None:
    if (heard := int(pairs.is_heard.sum())) < _FEWEST_HEARD:
        raise ValueError(
            f"only {heard} pairs heard each other, and a fit needs {_FEWEST_HEARD}; "
            "survey more nodes"
        )
    nearest, furthest = np.percentile(np.maximum(metres, 1), [5, 95])
    if furthest < 2 * nearest and not is_exponent_given:
        raise ValueError(
            f"its pairs are nearly all {nearest:.0f} to {furthest:.0f} m apart, which cannot show "
            "how the loss grows; survey near and far pairs, or give radio.exponent"
        )


def _choose_echoes(pairs: Pairs, given: Mapping[str, Any]) -> Echoes | None:
    matched = match_echoes(pairs.channel_spread)
    if not given.get("multipath", matched):
        return None
    usual = matched or describe_echoes(1, 6)
    return describe_echoes(
        given.get("rician_k", usual.rician_k), given.get("delay_spread", usual.delay_spread)
    )


def _drop_needless_clutter(model: Censored) -> Censored:
    """Its term is the last. Without it, a plain exponent carries further beyond the survey."""
    if model.bounds[-1][0] == model.bounds[-1][1]:
        return model
    reference, exponent, *walls, _ = model.bounds
    # Beside clutter, the loss grows no slower than in free space.
    exponent = (2, exponent[1]) if exponent[0] < exponent[1] else exponent
    free = replace(model, bounds=[reference, exponent, *walls, (0, 10)])
    plain = replace(model, bounds=[*model.bounds[:-1], (0, 0)])
    gain = plain.cost(*plain.fit()) - free.cost(*free.fit())
    return free if gain > _LEAST_CLUTTER_GAIN else plain


def _list_measured(
    survey: Survey, pairs: Pairs, places: Array, means: Array, deviation: float, silence: float
) -> Array:
    """In dBm. What was silent gets its likeliest level, but no more than `silence`, and an untried
    channel gets the pair's mean."""
    limit = pairs.pair_threshold
    silent = np.minimum(means - deviation * inverse_mills((limit - means) / deviation), silence)
    levels = np.repeat(np.where(pairs.is_heard, pairs.levels, silent)[:, None], 16, axis=1)
    if survey.channels != [-1]:
        own = np.minimum(pairs.channel_levels, np.where(pairs.is_channel_silent, silence, np.inf))
        levels[np.flatnonzero(pairs.is_heard)[:, None], survey.channels] = own[pairs.is_heard]
    return np.hstack([places[pairs.ends].reshape(-1, 6), levels.round(2)])


def _choose_options(
    factors: Array, residuals: Residuals, echoes: Echoes | None, delivery: Delivery
) -> dict[str, Any]:
    """Multipath lowers a path's mean level and spreads it, so the rest does that much less."""
    between = echoes.between if echoes else 0
    options: dict[str, Any] = {
        "reference_loss": round(max(factors[0] + (echoes.mean if echoes else 0), 0), 1),
        "exponent": round(factors[1], 2),
        "shadowing": round(min(np.sqrt(max(residuals.deviation**2 - between**2, 0)), 20), 1),
    }
    options = {name: float(value) for name, value in options.items()}
    if options["shadowing"]:
        share = residuals.variance_of_ends() / options["shadowing"] ** 2
        options["node_share"] = round(min(share, 1), 2)
    if echoes:
        options |= {"multipath": True, "rician_k": echoes.rician_k}
        options |= {"delay_spread": echoes.delay_spread}
    if delivery.sensitivity:
        options["sensitivity"] = delivery.sensitivity
    if delivery.nakagami_m:
        options |= {"fading": "nakagami", "nakagami_m": delivery.nakagami_m}
    return options | ({"link_pdr": delivery.link_pdr} if delivery.link_pdr < 1 else {})


def _warn(
    pairs: Pairs, metres: Array, model: Censored, factors: Array, deviation: float
) -> list[str]:
    heard, warnings = int(pairs.is_heard.sum()), []
    # Clutter and exponent stand in for each other, so the doubt is that of the exponent alone.
    alone = replace(model, bounds=[*model.bounds[:-1], (0, 0)])
    doubt = 2 * alone.standard_errors(deviation)[1]
    if heard < _FEW_HEARD or doubt > 1:
        warnings.append(
            f"with {heard} pairs that heard each other it is too small to trust: the exponent is "
            f"uncertain by {doubt:.1f}. Survey more nodes, both near and far apart"
        )
    is_near = metres < np.percentile(metres[pairs.is_heard], 25)
    if is_near.any() and (silent := 1 - pairs.is_heard[is_near].mean()) > 0.3:
        warnings.append(
            f"{silent:.0%} of the nearest pairs heard nothing; if pairs without a row were never "
            "tried, set survey_unlisted: untried"
        )
    low, high = model.bounds[1]
    if low < high and factors[-1] == 0 and not low + 0.01 < factors[1] < high - 0.01:
        warnings.append(
            f"the exponent is at its limit of {factors[1]:.0f}, so distance explains the levels "
            "badly; check the positions and their unit"
        )
    return warnings


def _find_residuals(
    pairs: Pairs, places: Array, model: Censored, factors: Array, deviation: float
) -> Residuals:
    values, is_heard = np.full((len(places),) * 2, np.nan), np.zeros((len(places),) * 2, bool)
    is_near = is_heard.copy()
    for first, second in (pairs.ends.T, pairs.ends.T[::-1]):
        values[first, second] = (
            np.where(pairs.is_heard, model.values, model.limit) - model.terms @ factors
        )
        is_heard[first, second] = pairs.is_heard
        is_near[first, second] = model.terms @ factors > model.limit + deviation / 2
    return Residuals(places, values, is_heard, is_near, deviation)


def _warn_of_misplaced(nodes: list[str], residuals: Residuals) -> list[str]:
    """Of the node whose links are furthest off the fit, if they are far beyond chance."""
    errors = np.where(residuals.is_heard | (residuals.values < 0), residuals.values, 0)
    own = np.sqrt((errors**2).sum(axis=1) / np.maximum((errors != 0).sum(axis=1), 3))
    if own.max() < max(2 * np.median(own), 12):
        return []
    return [
        f"the links of {nodes[own.argmax()]} are {own.max():.0f} dB off the fit; if it stood "
        "elsewhere during the survey, give survey_positions"
    ]


def _make_picture(
    pairs: Pairs, metres: Array, cleared: Array, factors: Array, delivery: Delivery
) -> dict[str, Any]:
    """`cleared` is what the obstacles took from each pair."""
    shown = np.random.default_rng(0).permutation(len(metres))[:_MOST_PLOTTED]
    levels = np.where(pairs.is_heard, pairs.levels, pairs.pair_threshold) + cleared
    bins, shares, _ = bin_deliveries(pairs)
    curve = np.arange(pairs.threshold - 5, pairs.threshold + 30, 0.25)
    return {
        "metres": metres[shown].round(2).tolist(),
        "dbm": levels[shown].round(1).tolist(),
        "is_heard": pairs.is_heard[shown].tolist(),
        "has_obstacles": bool(cleared.any()),
        "exponent": float(factors[1]),
        "clutter": float(factors[-1]),
        "deliveries": [bins.round(1).tolist(), shares.round(3).tolist()],
        "curve": [
            curve.round(2).tolist(),
            delivery.at(np.asarray(curve, np.float64)).round(3).tolist(),
        ],
    }


def fit_survey(
    survey: Survey,
    places: Array,
    find_obstacles: Callable[[Array], dict[str, Obstacle]],
    power: float,
    is_silent_unless_listed: bool,
    given: Mapping[str, Any],
) -> Fit:
    """`given` are the user's options of the radio, which the fit keeps. Raises ValueError.

    The last of the obstacles is the clutter.
    """
    if np.isnan(survey.rssi).all():
        raise ValueError("no row has an RSSI")
    pairs = find_pairs(survey, is_silent_unless_listed)
    ends = places[pairs.ends]
    metres = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1)
    _check_size(pairs, metres, "exponent" in given)
    obstacles, echoes = find_obstacles(ends.reshape(-1, 6)), _choose_echoes(pairs, given)

    # Levels less the power are gains, and each term's factor is a loss.
    terms = [np.ones(len(metres)), 10 * np.log10(np.maximum(metres, 1))]
    bounds: list[tuple[float, float]] = [(0, 200), (1, 8)]
    if "reference_loss" in given:
        bounds[0] = (given["reference_loss"] - (echoes.mean if echoes else 0),) * 2
    if "exponent" in given:
        bounds[1] = (given["exponent"],) * 2
    for each in obstacles.values():
        is_seen = np.count_nonzero(each.counts[pairs.is_heard]) >= _FEWEST_CROSSINGS
        terms.append(each.counts)
        bounds.append((0, 100) if is_seen and not each.is_fixed else (each.loss, each.loss))
    start = [40, 3, *(each.loss for each in obstacles.values())]
    gains, limit = pairs.levels - power, pairs.pair_threshold - power
    model = Censored(-np.stack(terms, axis=1), gains, pairs.is_heard, limit, start, bounds)
    model = _drop_needless_clutter(model)
    bounds, (factors, deviation) = model.bounds, model.fit()
    (error, right), delivery = model.cross_validate(), fit_delivery(pairs)

    silence = given.get("sensitivity", delivery.sensitivity or SENSITIVITIES_DBM[0]) - SILENCE_DB
    means = power + model.terms @ factors
    measured = _list_measured(survey, pairs, places, means, deviation, silence)
    measured[:, 6:] -= power
    losses = {
        name: round(float(loss), 2 if name == CLUTTER else 1)
        for name, loss, (low, high) in zip(obstacles, factors[2:], bounds[2:], strict=True)
        if low < high
    }
    picture = _make_picture(pairs, metres, -model.terms[:, 2:-1] @ factors[2:-1], factors, delivery)
    picture |= {"dbm_at_1_m": power - factors[0], "deviation": deviation, "error": error}
    residuals = _find_residuals(pairs, places, model, factors, deviation)
    radio = _choose_options(factors, residuals, echoes, delivery)
    fit = Fit({name: radio[name] for name in radio if name not in given}, losses, measured, picture)
    fit.notes = [
        f"{len(survey.nodes)} nodes sending at {power:g} dBm; {pairs.is_heard.sum():,} pairs heard "
        f"each other, and {(~pairs.is_heard).sum():,} did not",
        "fitted " + ", ".join(f"{name}: {str(value).lower()}" for name, value in fit.radio.items()),
        f"on pairs left out of the fit, levels are off by {error:.1f} dB (RMS), and {right:.0%} "
        "are rightly called heard or silent",
    ]
    if learnt := learn_shadow_map(residuals):
        fit.shadow_map = learnt.pack(radio["shadowing"], deviation)
        fit.notes.append(
            f"paths within about {learnt.scale_m:.0f} m of surveyed ones follow those, which takes "
            f"the deviation between nodes left out from {deviation:.1f} to "
            f"{learnt.deviation:.1f} dB"
        )
    if losses:
        doubts = dict(zip(obstacles, 2 * model.standard_errors(deviation)[2:], strict=True))
        said = (f"{name} {loss:g} ± {doubts[name]:.1f} dB" for name, loss in losses.items())
        fit.notes.insert(2, f"fitted the loss of {', '.join(said)}")
    if kept := [
        name
        for name, each in obstacles.items()
        if not each.is_fixed and name not in (*losses, CLUTTER)
    ]:
        fit.notes.append(f"too few pairs were heard through {', '.join(kept)} to fit that loss")
    if pairs.clipped_at is not None:
        fit.notes.append(f"readings pile up at {pairs.clipped_at:g} dBm, taken as that or less")
    fit.notes += pairs.notes + survey.notes
    fit.warnings = _warn(pairs, metres, model, factors, deviation)
    fit.warnings += _warn_of_misplaced(survey.nodes, residuals)
    if delivery.sensitivity is None and "sensitivity" not in given:
        fit.notes.append("no link is weak enough to show the sensitivity, so the chip's stands")
    elif fit.radio.get("sensitivity") == SENSITIVITIES_DBM[1]:
        fit.warnings.append(
            f"links end at about {pairs.threshold:.0f} dBm, and the simulated radio hears down to "
            f"{SENSITIVITIES_DBM[1]} dBm at least, so it has too many; is the RSSI calibrated?"
        )
    return fit
