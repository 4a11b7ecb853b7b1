"""Tables as text. Users' labels stay text in every format."""

import itertools
import json
import re
from collections.abc import Callable, Collection
from typing import Any

import pandas as pd

from tschlab_analysis.backlog import describe_backlog
from tschlab_analysis.flows import names_of_flows, narrow_to_flow
from tschlab_analysis.metrics import HEADLINE_METRICS
from tschlab_analysis.study import Study, split
from tschlab_analysis.wording import estimate_text, label_text

Marks = Collection[tuple[int, int]] | None

_MOST_TERMINAL_ROWS = 60
_FLOW_METRICS = ("delivered_share", "on_time_share", "delay_ms", "delay_p99_ms")
_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "[": "{[}",
        "*": "{*}",
        "±": r"$\pm$",
        "\N{EN DASH}": "--",
    },
}


def _text_columns(table: pd.DataFrame) -> list[Any]:
    return [name for name in table if not pd.api.types.is_numeric_dtype(table[name])]


def _to_csv(table: pd.DataFrame) -> str:
    # A spreadsheet would run a cell that starts like a formula.
    table = table.copy()
    for name in _text_columns(table):
        risky = {
            text: f"'{text}" for text in table[name].unique() if re.match(r"\s*[=+\-@]", str(text))
        }
        table[name] = table[name].replace(risky) if risky else table[name]
    return table.to_csv(index=False, lineterminator="\n")


def _to_json(table: pd.DataFrame) -> str:
    cells: Any = table.astype(object)
    records = cells.where(table.notna(), None).to_dict("records")
    return json.dumps(records, ensure_ascii=False) + "\n"


def _cells(table: pd.DataFrame) -> list[list[str]]:
    def text(value: Any) -> str:
        if pd.isna(value):
            return ""
        is_near_one = isinstance(value, float) and 0.99999 < value < 1  # which must not read as 1
        return f"{value:.6g}" if isinstance(value, float) and not is_near_one else str(value)

    rows = [list(table.columns), *map(list, table.itertuples(index=False))]
    return [[text(value) for value in row] for row in rows]


def _styled_rows(
    table: pd.DataFrame, escape: Callable[[str], str], bold: str, best: Marks
) -> list[list[str]]:
    """With the header. `bold` has %s for the text."""
    header, *rows = ([escape(cell) for cell in row] for row in _cells(table))
    for row, column in best or ():
        rows[row][column] = bold % rows[row][column]
    return [header, *rows]


def _is_text(table: pd.DataFrame, name: Any, best: Marks) -> bool:
    """Of a table with marks, the columns from the first marked one on hold figures."""
    first = min((column for _, column in best or ()), default=len(table.columns))
    return name in _text_columns(table) and list(table).index(name) < first


def _to_markdown(table: pd.DataFrame, best: Marks = None) -> str:
    def escape(text: str) -> str:
        return re.sub(r"([\\`*|<>\[\]$~&]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", text)

    header, *rows = _styled_rows(table, escape, "**%s**", best)
    rule = ["---" if _is_text(table, name, best) else "---:" for name in table]
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *rows))


def _to_latex(table: pd.DataFrame, best: Marks = None) -> str:
    def escape(text: str) -> str:
        return text.translate(str.maketrans(_LATEX))

    header, *rows = (
        " & ".join(row) + r" \\" for row in _styled_rows(table, escape, r"\textbf{%s}", best)
    )
    columns = "".join("l" if _is_text(table, name, best) else "r" for name in table)
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", header, r"\hline", *rows, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])


def format_table(table: pd.DataFrame, format: str, best: Marks = None) -> str:
    """`best` has the row and column of each cell to be bold, where the format can."""
    if format in ("markdown", "latex"):
        return {"markdown": _to_markdown, "latex": _to_latex}[format](table, best)
    return {"csv": _to_csv, "json": _to_json}[format](table)


def _mean_text(row: dict[Any, Any], runs: int) -> str:
    """Says so where only some runs have the metric, as a delay needs a packet that arrived."""
    fewer = f" ({row['runs']} of {runs} runs)" if 0 < row["runs"] < runs else ""
    return estimate_text(row) + fewer


def headline_metrics(study: Study) -> list[str]:
    """The one that the campaign is judged by comes first."""
    if (
        study.has("generated")
        and not study.table("runs")["generated"].any()
        and study.has("duty_cycle")
    ):
        metrics = ["duty_cycle", *["formation_s"] * ("formation_s" in study.table("runs"))]
    else:
        metrics = list(HEADLINE_METRICS)
    if describe_backlog(study) and "delivered_share" in study.table("runs"):
        metrics.insert(metrics.index("e2e_pdr") + 1, "delivered_share")
    metrics += filter(study.has, ("on_time_share", "lifetime_days"))
    return list(dict.fromkeys([study.main_metric, *metrics]))


def headline_table(study: Study, most_rows: int, metrics: list[str] | None = None) -> pd.DataFrame:
    """A row for each point, with its main metrics as mean ± half the 95% interval."""
    if study.table("runs").empty:
        return pd.DataFrame()
    metrics = metrics or headline_metrics(study)
    summary, rows = study.table("summary"), []
    finished = {
        tuple(values.values()): len(runs) for values, runs in split(study.table("runs"), study.keys)
    }
    for values, estimates in itertools.islice(
        split(summary[summary["metric"].isin(metrics)], study.keys), most_rows
    ):
        by_metric = {row["metric"]: row for row in estimates.to_dict("records")}
        runs = finished[tuple(values.values())]
        rows.append(
            {key: label_text(key, value, study.units) for key, value in values.items()}
            | {name: _mean_text(by_metric[name], runs) for name in metrics}
            | {"runs": str(runs)}
        )
    return pd.DataFrame(rows)


def flow_table(study: Study, most_rows: int) -> pd.DataFrame:
    """As headline_table, with a row for each flow of each point. Empty without several flows."""
    if not study.has_several_flows:
        return pd.DataFrame()
    metrics = list(filter(study.has, _FLOW_METRICS))
    tables = [
        headline_table(narrow_to_flow(study, flow), most_rows, metrics).assign(flow=flow)
        for flow in names_of_flows(study)[:most_rows]
    ]
    table = pd.concat(tables).sort_index(kind="stable").head(most_rows)
    return table[[*study.keys, "flow", *metrics]]


def _align(table: pd.DataFrame) -> list[str]:
    rows = _cells(table)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def summary_text(study: Study) -> str:
    table = headline_table(study, _MOST_TERMINAL_ROWS)
    if table.empty:
        return f"{study.name}: no run has finished"
    lines = [f"{study.name}: means ± half the 95% interval", *_align(table)]
    if len(study.points) > len(table) == _MOST_TERMINAL_ROWS:
        lines.append(
            f"and {len(study.points) - len(table)} more points, "
            "which `tschlab export --table summary` has"
        )
    if not (flows := flow_table(study, _MOST_TERMINAL_ROWS + 1)).empty:
        lines += ["", *_align(flows.head(_MOST_TERMINAL_ROWS))]
        lines += ["and more, which `tschlab export --table flows` has"] * (
            len(flows) > _MOST_TERMINAL_ROWS
        )
    return "\n".join(lines)
