"""Writes docs/leaderboard.md's figure and tables. The campaigns stay in results/leaderboard."""

import logging
import sys
from dataclasses import replace
from pathlib import Path

import pandas as pd

import tschlab
from contest import arenas
from contest.arenas import JUDGING_SEED, Arena
from contest.entrants import PROBES, Entrant, play, run, tune
from contest.figure import draw_tradeoff
from marked_tables import table_pattern
from tschlab_analysis.formats import format_table
from tschlab_analysis.statistics import half_width
from tschlab_analysis.wording import NOT_DEFINED

ROOT = Path(__file__).resolve().parents[3]
PAGE = ROOT / "docs" / "leaderboard.md"
FORMATS = {"link_pdr": ".3f", "delivered_share": ".4f", "delay_ms": ",.0f", "lifetime_days": ",.0f"}
SLOTFRAMES = [11, 23, 47, 71]
OFFICE_RUNS = 20
FIXED = {"blind": Entrant("blind"), "whitelist": Entrant("whitelist")}
PARTS = {
    "frames alone": Entrant("hybrid", {"energy": False}),
    "and the energy of idle listens": Entrant("hybrid", {"samples": 0, "probes": 0}),
    "and measurements": Entrant("hybrid", {"probes": 0}),
    "and probes: the default": Entrant("hybrid"),
    "urgency: 3": Entrant("hybrid", {"urgency": 3}),
}


def column_of(runs: pd.DataFrame, *metrics: str, against: str) -> dict[str, str]:
    """Each entrant's means, and the widest interval of its paired difference from one of them."""
    cells: dict[str, list[str]] = {}
    for metric in metrics:
        values = runs.pivot_table(index="case", columns="entrant", values=metric)
        widest = max(half_width(list((values[name] - values[against]).dropna())) for name in values)
        for name, value in [*values.mean().items(), ("± at most", widest)]:
            cells.setdefault(str(name), []).append(format(value, FORMATS[metric]))
    return {name: " / ".join(figures) for name, figures in cells.items()}


def contest(
    entrants: dict[str, Entrant], places: dict[str, Arena], folder: Path, *metrics: str
) -> pd.DataFrame:
    columns = {
        name: column_of(
            play(entrants, arena, folder.with_name(f"{folder.name}-{number}"), JUDGING_SEED),
            *metrics,
            against=next(iter(entrants)),
        )
        for number, (name, arena) in enumerate(places.items())
    }
    return pd.DataFrame(columns, [*entrants, "± at most"]).fillna(NOT_DEFINED)


def with_and_without_probes(tuned: dict[str, Entrant], *kinds: str) -> dict[str, Entrant]:
    return {
        kind + f", {probes} probes" * bool(probes): replace(tuned[kind], probes=probes)
        for kind in kinds
        for probes in (0, PROBES)
    }


def judge_traces(tuned: dict[str, Entrant], shared: Path, folder: Path) -> dict[str, pd.DataFrame]:
    places = {
        f"{name.title()}, {load}": arenas.measured(
            shared / "traces" / f"{name}.k7.gz", load, links, folder / "inputs", runs
        )
        for name, links, runs in (("unistra", 19, 4), ("tutornet", 60, 1))
        for load in arenas.PERIODS_S
    }
    learners = {kind: each for kind, each in tuned.items() if kind not in ("sensing", "hybrid")}
    entrants = {"hybrid": Entrant("hybrid")} | FIXED | {"best channel": Entrant("hindsight")}
    entrants |= learners | with_and_without_probes(tuned, "aff-ots", "tracker")
    few = {name: entrants[name] for name in ("hybrid", *FIXED)}
    return {
        "delivery": contest(few, places, folder / "traces", "delivered_share"),
        "traces": contest(entrants, places, folder / "traces", "link_pdr", "lifetime_days"),
    }


def judge_made_up_air(tuned: dict[str, Entrant], folder: Path) -> dict[str, pd.DataFrame]:
    entrants = {"hybrid": Entrant("hybrid"), "blind": Entrant("blind")}
    entrants |= with_and_without_probes(tuned, "aff-ots", "tracker", "sensing")
    entrants |= {f"hybrid, tuned, {PROBES} probes": replace(tuned["hybrid"], probes=PROBES)}
    places, metrics = arenas.made_up(), ("link_pdr", "delay_ms", "lifetime_days")
    return {"made up": contest(entrants, places, folder / "made-up", *metrics)}


def judge_parts(shared: Path, folder: Path) -> dict[str, pd.DataFrame]:
    places = {name: arenas.made_up()[name] for name in ("stationary", "slow")}
    places["recorded"] = arenas.link_beside_recordings(shared / "air", folder / "inputs")
    metrics = ("link_pdr", "delay_ms", "lifetime_days")
    return {"parts": contest(PARTS | {"blind": FIXED["blind"]}, places, folder / "parts", *metrics)}


def judge_network_rules(shared: Path, folder: Path) -> dict[str, pd.DataFrame]:
    air, inputs = shared / "air", folder / "inputs"
    office = arenas.office(air, (1, 6, 11), inputs)
    scenarios = {
        "recorded": office,
        "recorded, no multipath": office | {"radio": office["radio"] | {"multipath": False}},
        "recorded, moved, far": arenas.office(air, (4, 9, 13), inputs, arenas.FAR_NODES),
        "far access points": arenas.line_beside_far_wifi(office),
    }
    places = {name: Arena(OFFICE_RUNS, [scenario]) for name, scenario in scenarios.items()}
    entrants = {kind: Entrant(kind) for kind in ("census", "blind", "tsch-cs")}
    metrics = ("link_pdr", "delay_ms", "lifetime_days")
    return {"network": contest(entrants, places, folder / "network", *metrics)}


def draw_lead(tuned: dict[str, Entrant], shared: Path, folder: Path) -> dict[str, pd.DataFrame]:
    office = arenas.with_own_cells(arenas.office(shared / "air", (1, 6, 11), folder / "inputs"))
    entrants = {"hybrid": Entrant("hybrid")} | FIXED | {"census": Entrant("census")}
    entrants |= with_and_without_probes(tuned, "aff-ots", "tracker", "sensing")
    campaign = {
        "runs": OFFICE_RUNS,
        "variants": {name: entrant.enter(office) for name, entrant in entrants.items()},
        "sweep": {"schedule.slotframe": SLOTFRAMES},
    }
    results = run(campaign, folder / "office", JUDGING_SEED)
    PAGE.with_suffix(".png").write_bytes(
        draw_tradeoff(results.runs, [name for name in entrants if "probes" not in name])
    )
    runs = results.runs.rename(columns={"variant": "entrant", "run": "case"})
    columns = {
        f"{length} slots": column_of(
            runs[runs["schedule.slotframe"] == length],
            "delay_ms",
            "lifetime_days",
            against="hybrid",
        )
        for length in SLOTFRAMES[1:3]
    }
    return {"office": pd.DataFrame(columns, [*entrants, "± at most"])}


def write_tables(tables: dict[str, pd.DataFrame]) -> None:
    text = PAGE.read_text()
    for name, table in tables.items():
        markdown = format_table(table.reset_index(names="Selector"), "markdown").strip()
        text = table_pattern(name).sub(markdown + "\n", text)
    PAGE.write_text(text)


def main(traces: Path) -> None:
    shared, folder = traces.resolve().parent, ROOT / "results" / "leaderboard"
    tuned = tune(arenas.training(shared, folder / "inputs"), folder)
    settings = {
        kind: ", ".join(f"{name}: {str(value).lower()}" for name, value in each.options.items())
        or "Its defaults"
        for kind, each in tuned.items()
    }
    write_tables({"settings": pd.DataFrame({"Tuned setting": settings})})
    write_tables(draw_lead(tuned, shared, folder))
    write_tables(judge_traces(tuned, shared, folder))
    write_tables(judge_network_rules(shared, folder))
    write_tables(judge_made_up_air(tuned, folder))
    write_tables(judge_parts(shared, folder))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: ci/leaderboard FOLDER, with the traces that docs/leaderboard.md names")
    logging.getLogger("tschlab").setLevel(logging.ERROR)  # the page states what they warn of
    try:
        main(Path(sys.argv[1]))
    except (tschlab.InputError, FileNotFoundError) as error:
        sys.exit(f"error: {error}")
