"""The leaderboard's one figure."""

import pandas as pd

from tschlab_analysis.plots.panels import errors_of
from tschlab_analysis.plots.style import Drawing, add_legend, assign_looks, stack, styled
from tschlab_analysis.statistics import estimate


def draw_tradeoff(runs: pd.DataFrame, names: list[str]) -> bytes:
    """Delay against lifetime, with a line for each selector over the slotframe's length."""
    with styled():
        figure, (axes,) = stack(1, 2.6)
        figure.set_figwidth(5)
        handles = {}
        for name, look in assign_looks(names).items():
            own = runs[runs["variant"] == name]
            days, delay = (
                estimate(own, ["schedule.slotframe"], metric)
                for metric in ("lifetime_days", "delay_ms")
            )
            bars = errors_of(delay), errors_of(days)
            axes.errorbar(
                days["mean"],
                delay["mean"],
                *bars,
                "none",
                ecolor=look.color,
                elinewidth=0.5,
                alpha=0.4,
            )
            (handles[name],) = axes.plot(
                days["mean"],
                delay["mean"],
                color=look.color,
                marker=look.marker,
                linestyle=look.linestyle,
            )
            for length, x, y in zip(
                days["schedule.slotframe"], days["mean"], delay["mean"], strict=True
            ):
                if name == names[0]:
                    axes.annotate(
                        f"{length} slots", (x, y), (4, -10), textcoords="offset points", fontsize=7
                    )
        axes.set(xlabel="The first battery's life (days)", ylabel="Mean delay (ms)", ylim=0)
        axes.grid()
        add_legend(figure, handles)
    return Drawing("lead", "", figure).render("png")
