"""A paragraph of methods that a paper can take over."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from tschlab_analysis.report.method_settings import (
    describe_main_settings,
    describe_variants,
    describe_written_settings,
    either,
)
from tschlab_analysis.scenarios import Scenario, measured_seconds
from tschlab_analysis.study import Study, select, split
from tschlab_analysis.wording import count_text, label_text, list_text


def _describe_runs(runs: pd.DataFrame, counts: list[int], seed: int) -> str:
    where = f" at each of {len(counts)} points" * (len(counts) > 1)
    how_many = count_text(1, "run") if max(counts) == 1 else f"{either(counts)} runs"
    highest = runs["run"].max()
    numbers = f"from 1 to {highest}" if highest > 1 else "1"
    shared = ", so that runs of the same number share their random streams" * (len(counts) > 1)
    return f"We made {how_many}{where}, with ns-3's RngSeed {seed} and RngRun {numbers}{shared}."


def _describe_stopping(until: Mapping[str, Any] | None) -> str:
    if not until:
        return ""
    aims = ["no verdict was unsure"] * (str(until.get("require")).lower() in ("true", "yes", "on"))
    if width := until.get("half_width"):
        aims.append(f"half the interval of {until.get('metric') or 'link_pdr'} was at most {width}")
    most = f"it had {until['max_runs']}" if until.get("max_runs") else "it reached the limit"
    return f"A point got further runs until {list_text(aims)}, or {most}."


def _describe_time(scenarios: list[Scenario]) -> str:
    def seconds(key: str) -> str:
        return either(
            round(measured_seconds({**each, "slots": each.get(key, 0)}), 6) for each in scenarios
        )

    warmup, drain = seconds("warmup"), seconds("drain")
    before = f" after a warm-up of {warmup} s" * (warmup != "0")
    after = f", and followed the packets of that time for {drain} s more" * (drain != "0")
    return f"Each run measured {seconds('slots')} s{before}{after}."


def describe_methods(
    study: Study,
    versions: Mapping[str, str],
    seed: int,
    written: Mapping[str, Any],
    lacking: int = 0,
    only: dict[str, Any] | None = None,
) -> str:
    """Of the points that have runs, or `only` one. `written` is the campaign's file."""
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
    varied = [
        f"{key} ({list_text([label_text(key, value, study.units) for value in values], 12)})"
        for key, values in found.items()
        if not only
    ]
    variants = {
        name: changes
        for name, changes in (written.get("variants") or {}).items()
        if name in map(str, found.get("variant", ()))
    }
    sentences = [
        f"We simulated an IEEE 802.15.4 TSCH network{size} with tschlab {versions['tschlab']} "
        f"(model {versions['model']}) on ns-3 {versions['ns3']}.",
        describe_main_settings(scenarios),
        describe_written_settings(written.get("scenario") or {}, study.keys),
        f"We varied {list_text(varied, len(varied))}." * bool(varied),
        describe_variants(variants),
        _describe_time(scenarios),
        _describe_runs(runs, counts, seed),
        _describe_stopping(written.get("until")),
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
