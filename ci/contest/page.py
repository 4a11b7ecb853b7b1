"""Writes the tables of docs/leaderboard.md. The campaigns stay in results/leaderboard."""

import sys
from collections.abc import Iterable
from pathlib import Path

import pandas as pd
from marked_tables import table_pattern

import tschlab
from contest.arenas import JUDGING_SEED, judging, on_batteries, training
from contest.entrants import Entrant, play, tune, untuned
from tschlab_analysis.formats import format_table
from tschlab_analysis.statistics import half_width
from tschlab_analysis.wording import NOT_DEFINED

ROOT = Path(__file__).resolve().parent.parent.parent
PAGE = ROOT / "docs" / "leaderboard.md"
FORMATS = {
    "link_pdr": ".3f",
    "delivered_share": ".3f",
    "delay_ms": ".0f",
    "energy_per_packet_mj": ".2f",
    "lifetime_days": ".0f",
}


def pool_energy(runs: pd.DataFrame) -> pd.Series:
    """Values whose mean is an entrant's whole energy over all that it delivered.

    A mean of each run's own ratio would be set by the run with the worst link.
    """
    means = runs.groupby("entrant")[["energy_mj", "delivered"]].transform("mean")
    ratio = means["energy_mj"] / means["delivered"]
    return ratio + (runs["energy_mj"] - ratio * runs["delivered"]) / means["delivered"]


def column_of(runs: pd.DataFrame, metric: str, rows: Iterable[str] = ()) -> dict[str, str]:
    """Each selector at its default and tuned, and the widest interval of a paired difference."""
    runs = runs.assign(energy_per_packet_mj=pool_energy(runs))
    values = runs.pivot_table(index="case", columns="entrant", values=metric)
    column = {
        name: " / ".join(
            format(values[each].mean(), FORMATS[metric])
            for each in (name, f"{name} tuned")
            if each in values
        )
        or NOT_DEFINED
        for name in rows or untuned()
    }
    widest = max(half_width(list((values[name] - values["hybrid"]).dropna())) for name in values)
    return column | {"± at most": format(widest, FORMATS[metric])}


def probe_tables(entrants: dict[str, Entrant], folder: Path) -> dict[str, pd.DataFrame]:
    """What probes add to hybrid's link PDR, and what they take from the sender's battery."""
    kinds = ("blind", "aff-ots", "sensing", "hybrid")
    few = {name: each for name, each in entrants.items() if each.kind in kinds}
    few["hybrid, no probes"] = Entrant("hybrid", {"probes": 0})
    rows = [name for name in few if not name.endswith(" tuned")]
    played = {
        name: play(few, arena, folder / f"probes-{number}", JUDGING_SEED)
        for number, (name, arena) in enumerate(on_batteries().items())
    }
    return {
        f"probes {metric}": pd.DataFrame(
            {name: column_of(runs, metric, rows) for name, runs in played.items()}
        )
        for metric in ("link_pdr", "lifetime_days")
    }


def write_tables(tables: dict[str, pd.DataFrame]) -> None:
    text = PAGE.read_text()
    for name, table in tables.items():
        markdown = format_table(table.reset_index(names="Selector"), "markdown").strip()
        text = table_pattern(name).sub(markdown + "\n", text)
    PAGE.write_text(text)


def main(traces: Path) -> None:
    folder = ROOT / "results" / "leaderboard"
    tuned = tune(training(folder / "traces"), folder)
    entrants: dict[str, Entrant] = untuned() | {
        f"{kind} tuned": each for kind, each in tuned.items()
    }
    settings = {
        kind: ", ".join(f"{name}: {str(value).lower()}" for name, value in each.options.items())
        or "Its defaults"
        for kind, each in tuned.items()
    }
    tables = {"settings": pd.DataFrame({"Tuned setting": settings})}
    for group, arenas in judging(folder / "traces", traces).items():
        played = {
            name: play(entrants, arena, folder / f"{group}-{number}", JUDGING_SEED)
            for number, (name, arena) in enumerate(arenas.items())
        }
        for metric in ("link_pdr", "delivered_share", "delay_ms", "energy_per_packet_mj"):
            tables[f"{group} {metric}"] = pd.DataFrame(
                {name: column_of(runs, metric) for name, runs in played.items()}
            )
    write_tables(tables | probe_tables(entrants, folder))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: ci/leaderboard FOLDER, which holds grenoble.k7.gz and tutornet.k7.gz")
    try:
        main(Path(sys.argv[1]))
    except tschlab.InputError as error:
        sys.exit(f"error: {error}")
