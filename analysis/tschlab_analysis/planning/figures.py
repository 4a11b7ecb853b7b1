"""A plan's figures: the maps of its winner and its start, and all that it tried."""

from collections.abc import Iterator
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from tschlab_analysis.metrics import RUN_METRICS
from tschlab_analysis.planning.outcome import Outcome
from tschlab_analysis.planning.record import START
from tschlab_analysis.plots.gallery import draw_maps, name_apart
from tschlab_analysis.plots.style import Drawing, add_legend, assign_looks, stack, styled
from tschlab_analysis.study import select
from tschlab_analysis.wording import count_text

_LEAST_SHORTFALL = 0.01  # that a logarithmic axis shows
_MOST_SERIES = 6


def _draw_trials(outcome: Outcome) -> Figure:
    record, trials = outcome.record, outcome.trials
    runs = outcome.search.table("runs")
    means = runs.groupby(runs["id"].str.partition("-")[0])
    x = record.objective or "delay_ms"
    y = "delay_ms" if x in ("delivered_share", "on_time_share") else "delivered_share"
    trials = trials.assign(
        x=trials["key"].map(means[x].mean()), y=trials["key"].map(means[y].mean())
    )
    figure, (axes,) = stack(1, 2.4)
    axes.set(xlabel=RUN_METRICS[x].axis_label, ylabel=RUN_METRICS[y].axis_label)
    handles: dict[str, Any] = {}
    if outcome.search.requirement:
        trials["y"] = trials["shortfall"].clip(lower=_LEAST_SHORTFALL)
        handles["bound"] = axes.axhline(1, color="0.3", linewidth=0.7, linestyle="--")
        axes.set(yscale="log", ylabel="Worst node against its bound (factor)")
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        is_narrow = max(trials["y"].max(), 1) < 4 * min(trials["y"].min(), 1)
        axes.yaxis.set_minor_formatter(
            axes.yaxis.get_major_formatter() if is_narrow else NullFormatter()
        )
    counts = trials["added_nodes"].clip(upper=_MOST_SERIES - 1)
    for count, look in assign_looks(sorted(set(counts))).items():
        own = trials[counts == count]
        name = f"{count_text(count, 'node')}{' or more' * (count == _MOST_SERIES - 1)} added"
        style: Any = {"color": look.color, "marker": look.marker, "alpha": 0.7, "linewidths": 0}
        handles[name if "added" in outcome.search.keys else "design"] = axes.scatter(
            own["x"], own["y"], 8 * own["runs"] ** 0.8, zorder=9 - count, **style
        )
    winner = trials[trials["chosen"]]
    handles["chosen"] = axes.scatter(winner["x"], winner["y"], 110, "none", edgecolors="black")
    axes.grid()
    add_legend(figure, handles)
    return figure


def _draw(outcome: Outcome) -> Iterator[Drawing]:
    record, study = outcome.record, outcome.confirmation
    added = [node["name"] for node in record.added]
    for variant, name, said in (
        (record.winner, "chosen", "The chosen design"),
        (START, "start", "The starting point"),
    ):
        point = {"variant": variant}
        if not (runs := select(study.table("runs"), point)).empty:
            tally, first = outcome.tallies.get(variant), runs["run"].min()
            caption = f"{said}, with the tree at the end of run {first} on the fresh seeds."
            verdicts = tally.verdicts if tally else {}
            run = point | {"run": first}
            yield from draw_maps(study, f"map-{name}", caption, run, verdicts, added, said)
    caption = "Each marker is a design that the search tried, and a larger one has had more runs."
    if study.requirement:
        caption += (
            " Above the line some node is short of its bound; for a share, the factor is on "
            "what is lost."
        )
    with styled():
        figure = _draw_trials(outcome)
    yield Drawing("trials", caption, figure)


def draw_plan(outcome: Outcome) -> Iterator[Drawing]:
    return name_apart(_draw(outcome))
