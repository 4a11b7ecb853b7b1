"""A paragraph of methods that a paper can take over."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from tschlab_analysis.metrics import RUN_METRICS
from tschlab_analysis.overwork import SHARE, describe_need, name_overworked_points
from tschlab_analysis.report.method_settings import (
    describe_main_settings,
    describe_steps,
    describe_variants,
    describe_written_settings,
    either,
)
from tschlab_analysis.scenarios import Scenario, has_processor, measured_seconds
from tschlab_analysis.statistics import half_width
from tschlab_analysis.study import Study, select, split
from tschlab_analysis.wording import count_text, label_text, list_text

_USUAL_CYCLES = 1.5  # the energy model's, for each instruction
_WITHOUT_CHOICE = "every cell has one offset"  # in the simulator's warning


def _describe_runs(runs: pd.DataFrame, counts: list[int], seed: int) -> str:
    where = f" at each of {len(counts)} points" * (len(counts) > 1)
    how_many = count_text(1, "run") if max(counts) == 1 else f"{either(counts)} runs"
    highest = runs["run"].max()
    numbers = f"from 1 to {highest}" if highest > 1 else "1"
    shared = ", so that runs of the same number share their random streams" * (len(counts) > 1)
    return f"We made {how_many}{where}, with ns-3's RngSeed {seed} and RngRun {numbers}{shared}."


def _width_text(metric: str, width: float) -> str:
    unit = RUN_METRICS[metric].unit
    return f"{width:g}" if unit == "ratio" else f"{width:g} {unit}"


def _describe_widths(study: Study, runs: pd.DataFrame, metric: str, wanted: float) -> str:
    """A point that reached the limit may be far from the width that was asked for."""
    if metric not in runs:
        return ""
    values = [own[metric].dropna().tolist() for _, own in split(runs, study.keys)]
    halves = list(map(half_width, values))
    text = ""
    if wide := [half for half in halves if half > wanted]:
        widest = _width_text(metric, float(f"{max(wide):.3g}"))
        text = f" {count_text(len(wide), 'point')} stayed wider than that, at up to {widest}."
    if alike := sum(len(own) > 1 and len({*own}) == 1 for own in values):
        text += f" At {count_text(alike, 'point')} all runs gave the same value, and so no width."
    without = max(len(study.points), 1) - sum(not math.isnan(half) for half in halves)
    return text + f" {count_text(without, 'point')} had no interval." * bool(without)


def _describe_stopping(
    study: Study, runs: pd.DataFrame, until: Mapping[str, Any] | None, written: Mapping[str, Any]
) -> str:
    if not until:
        return ""
    aims = ["no verdict was unsure"] * until["require"]
    reached = ""
    if wanted := until["half_width"]:
        metric, width = until["metric"], str(written["half_width"])
        if RUN_METRICS[metric].unit != "ratio" and not width[-1].isalpha():
            width = _width_text(metric, wanted)
        aims.append(f"half the interval of {metric} was at most {width}")
        reached = _describe_widths(study, runs, metric, wanted)
    most = f"it had {written['max_runs']}" if written.get("max_runs") else "it reached the limit"
    return f"A point got further runs until {list_text(aims)}, or {most}.{reached}"


def _describe_time(scenarios: list[Scenario]) -> str:
    def seconds(key: str) -> str:
        return either(
            round(measured_seconds({**each, "slots": each.get(key, 0)}), 6) for each in scenarios
        )

    warmup, drain = seconds("warmup"), seconds("drain")
    before = f" after a warm-up of {warmup} s" * (warmup != "0")
    after = f", and followed the packets of that time for {drain} s more" * (drain != "0")
    return f"Each run measured {seconds('slots')} s{before}{after}."


def _describe_sweep(study: Study, runs: pd.DataFrame) -> str:
    """Keys that move together are told as their steps, or a reader would take them for crossed."""
    varied, held = [], []
    for axis in study.axes:
        steps = [
            " with ".join(label_text(key, value, study.units) for key, value in values.items())
            for values, _ in split(runs, axis)
        ]
        keys = " together with ".join(axis)
        if len(steps) == 1:
            held.append(f"{keys} at {steps[0]}")
        else:
            varied.append(f"{keys} ({list_text(steps, 12)})")
    told = {"varied": varied, "held": held}
    return " ".join(
        f"We {verb} {list_text(axes, len(axes))}." for verb, axes in told.items() if axes
    )


def _name_steps(
    study: Study, runs: pd.DataFrame, keys: list[str], key: str, count: int
) -> dict[int, str]:
    """By their places in the sweep, which the points keep. Those without runs are left out."""
    points = [values for values, _ in split(study.points, keys)]
    if len(points) != count:  # a step's label depends on another axis
        return {place: f"step {place + 1}" for place in range(count)}
    naming = [key] if len({point[key] for point in points}) == count else keys
    return {
        place: " with ".join(label_text(each, point[each], study.units) for each in naming)
        for place, point in enumerate(points)
        if not select(runs, point).empty
    }


def _explain_steps(study: Study, runs: pd.DataFrame, written: Mapping[str, Any]) -> Iterator[str]:
    variants = [set(changes or ()) for changes in (written.get("variants") or {}).values()]
    replaced = {*study.keys, *(set.intersection(*variants) if variants else ())}
    swept = [keys for keys in study.axes if keys != ["variant"]]
    for keys, steps in zip(swept, (written.get("sweep") or {}).values(), strict=False):
        for column, key in enumerate(keys if isinstance(steps, list) else ()):
            own = [step[column] for step in steps] if len(keys) > 1 else steps
            names = _name_steps(study, runs, keys, key, len(own))
            yield describe_steps(key, {name: own[place] for place, name in names.items()}, replaced)


def _describe_arithmetic(study: Study, runs: pd.DataFrame, scenarios: list[Scenario]) -> str:
    if SHARE not in runs or not (runs[SHARE].astype(float) > 0).any():
        return ""
    given = (
        each["energy"].get("cycles_per_instruction") for each in scenarios if has_processor(each)
    )
    cycles = either(_USUAL_CYCLES if each is None else each for each in given)
    text = (
        f"Processors were charged an assumed {cycles} cycles for each instruction of a selector, "
        "but only of those that tschlab has a count for."
    )
    if need := describe_need(runs):
        where = name_overworked_points(study) * (len(scenarios) > 1)
        text += f" The {need}{where}, and was simulated as if it kept up."
    return text


def describe_methods(
    study: Study,
    versions: Mapping[str, str],
    seed: int,
    written: Mapping[str, Any],
    lacking: int = 0,
    only: dict[str, Any] | None = None,
    warnings: Sequence[str] = (),
    until: Mapping[str, Any] | None = None,
) -> str:
    """Of the points that have runs, or `only` one. `written` and `warnings` are the campaign's."""
    runs, nodes = (select(study.table(name), only or {}) for name in ("runs", "nodes"))
    if runs.empty:
        return "No run has finished."
    points = [(values, len(own)) for values, own in split(runs, study.keys)]
    counts = [count for _, count in points]
    keys = [tuple(values.values()) for values in study.points[study.keys].to_dict("records")]
    by_key = dict(zip(keys or [()], study.scenarios, strict=True))
    scenarios = [by_key[tuple(values.values())] for values, _ in points]
    sizes = nodes.drop_duplicates(["id", "node"]).groupby("id").size()
    size = f" of {either(map(int, sizes))} nodes" if len(sizes) else ""
    found = {key: list(dict.fromkeys(values[key] for values, _ in points)) for key in study.keys}
    variants = {
        name: changes
        for name, changes in (written.get("variants") or {}).items()
        if name in map(str, found.get("variant", ()))
    }
    sentences = [
        f"We simulated an IEEE 802.15.4 TSCH network{size} with tschlab {versions['tschlab']} "
        f"(model {versions['model']}) on ns-3 {versions['ns3']}, through the SEM campaign manager.",
        describe_main_settings(scenarios),
        "Where every cell had one channel offset, the selector had no choice and hopped blindly."
        * any(_WITHOUT_CHOICE in warning for warning in warnings),
        _describe_arithmetic(study, runs, scenarios),
        describe_written_settings(written.get("scenario") or {}, study.keys),
        "" if only else _describe_sweep(study, runs),
        *_explain_steps(study, runs, written),
        describe_variants(variants),
        _describe_time(scenarios),
        (
            "A battery's life assumes that the measured time repeats, with any restart in it, and "
            "a run's is that of the first node to run out."
        )
        * study.has("lifetime_days"),
        _describe_runs(runs, counts, seed),
        _describe_stopping(study, runs, until, written.get("until") or {}),
        "A difference between two points rests on the runs that both have."
        * (len(set(counts)) > 1),
        f"{count_text(lacking, 'further run')} failed or did not take place." * bool(lacking),
        "Means over runs carry Student's 95% intervals, with no correction for their number."
        * (max(counts) > 1),
        (
            "A node met or missed a bound once its whole 95% interval lay on one side; for a "
            "share, that interval allows for bursts of losses and for runs that differ."
        )
        * bool(study.requirement),
    ]
    return " ".join(filter(None, sentences))
