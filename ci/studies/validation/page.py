"""Writes the tables and the plot of docs/validation.md."""

import sys
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from marked_tables import table_pattern
from tschlab_analysis.formats import format_table
from validation.comparisons import COMPARISONS, ON_SHARED_DATA, PLOTTED, ROOT, compare
from validation.rows import Comparison, Row

PAGE = ROOT / "docs" / "validation.md"


def as_markdown(comparison: Comparison) -> str:
    def text(row: Row, number: float | None) -> str:
        decimals = 0 if row.is_count else comparison.decimals
        return f"{round(number or 0, decimals) + 0.0:.{decimals}f}"  # no minus before a zero

    unfitted = "matched" if comparison.is_matched else "predicted"
    rows = [
        {
            comparison.quantity: row.case,
            comparison.source: text(row, row.measured)
            + (f" ± {text(row, row.spread)}" if row.spread else ""),
            "tschlab": text(row, row.ours),
            "Left over": text(row, row.ours - row.measured),
            **({f"With {comparison.beside}": text(row, row.beside)} if comparison.beside else {}),
            "Status": "fitted" if row.is_fitted else unfitted,
        }
        for row in comparison.rows
    ]
    return format_table(pd.DataFrame(rows), "markdown").strip()


def draw(axes: Axes, comparison: Comparison) -> None:
    rows = comparison.rows
    cases = [row.case for row in rows]
    axes.plot([row.measured for row in rows], cases, "ko", fillstyle="none", ms=9, label="measured")
    axes.plot([row.ours for row in rows], cases, "o", color="#0072B2", ms=5, label="tschlab")
    if comparison.beside:
        beside = [row.beside or 0 for row in rows]
        axes.plot(beside, cases, "x", color="#D55E00", label=comparison.beside)
    axes.set(xlabel=comparison.quantity)
    axes.invert_yaxis()
    axes.grid(alpha=0.3)
    axes.legend(
        fontsize="small", ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False
    )


def main(traces: Path) -> None:
    text = PAGE.read_text()
    figure = Figure(figsize=(10, 9), layout="constrained")
    for place, name in enumerate([*COMPARISONS, *ON_SHARED_DATA], 1):
        comparison = compare(name, ROOT / "results" / "validation", traces)
        text = table_pattern(name).sub(as_markdown(comparison) + "\n", text)
        if COMPARISONS.get(name) in PLOTTED:
            draw(figure.add_subplot(3, 2, place), comparison)
    PAGE.write_text(text)
    figure.savefig(PAGE.with_suffix(".png"), dpi=90)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: ci/validate FOLDER, where FOLDER holds tum.k7.gz, beside sites/ and air/")
    main(Path(sys.argv[1]))
