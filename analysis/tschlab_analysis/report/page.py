"""Fills the templates. Jinja escapes every value, so labels show as typed."""

import base64
import hashlib
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any
from urllib.parse import quote

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from tschlab_analysis.backlog import describe_backlog
from tschlab_analysis.failure import Failure
from tschlab_analysis.formats import flow_table, headline_table
from tschlab_analysis.metrics import RUN_METRICS
from tschlab_analysis.planning.outcome import Outcome
from tschlab_analysis.plots.gallery import VERDICT_MAP, draw_all
from tschlab_analysis.plots.style import Drawing, Image
from tschlab_analysis.report.findings import find_leaders, headline
from tschlab_analysis.report.methods import describe_methods
from tschlab_analysis.report.node_table import tabulate_nodes
from tschlab_analysis.study import Study
from tschlab_analysis.troubles import describe_troubles
from tschlab_analysis.verdicts.answer import list_misses, round_runs, verdict_sentences
from tschlab_analysis.verdicts.judging import MET, MISSED, UNSURE
from tschlab_analysis.verdicts.tally import Tally, tally_points
from tschlab_analysis.wording import count_text, estimate_text, label_text, point_text

_MOST_ROWS = 300
_MOST_NODE_ROWS = 1000
_MOST_MISSES = 40  # at a point
_MOST_EXPLAINED = 4  # points
_templates = Environment(
    loader=PackageLoader("tschlab_analysis.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


@dataclass(frozen=True)
class Provenance:
    """Where a study's numbers come from, and what they lack."""

    versions: Mapping[str, str]
    campaign: str
    scenario: str  # the first point's, with every default
    command: str
    warnings: list[str]
    failures: list[Failure]
    missing: int
    superseded: bool = False  # by a later campaign or model in its folder
    first_run: str = "ID"
    views: Mapping[str, str] = field(default_factory=dict)  # paths from the report, by name
    seed: int = 1  # of the runs whose figures the report gives
    written: Mapping[str, Any] = field(default_factory=dict)  # their campaign, as data
    until: Mapping[str, Any] | None = None  # its stopping rule as it was read, with every default


def _differences(study: Study) -> pd.DataFrame:
    key = study.ranked_key or study.compared_key
    comparison = study.compare(key, [study.main_metric]).head(_MOST_ROWS)
    keys = [key for key in [*study.keys, "versus"] if key in comparison]
    return pd.DataFrame(
        {
            each: label_text(key if each == "versus" else each, row[each], study.units)
            for each in keys
        }
        | {"difference": estimate_text(row, signed=True), "pairs": row["runs"]}
        for row in comparison.to_dict("records")
    )


def _tally_table(study: Study, tallies: list[Tally]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Point": point_text(tally.point, study.units),
            "Verdict": tally.verdict,
            **{f"Nodes {verdict}": tally.count(verdict) for verdict in (MET, MISSED, UNSURE)},
            "More runs to settle those": ""
            if math.isnan(tally.more_runs)
            else f"{round_runs(tally.more_runs):,.0f}",
        }
        for tally in tallies[:_MOST_ROWS]
    )


def _embed(drawings: Iterable[Drawing | Image]) -> dict[str, list[dict[str, Any]]]:
    """The figures, by the part of the page that shows them."""
    parts: dict[str, list[dict[str, Any]]] = {"maps": [], "plots": [], "pictures": []}
    for each in drawings:
        drawing = each if isinstance(each, Image) else each.to_image("svg")
        is_map, is_picture = (drawing.name.startswith(start) for start in (VERDICT_MAP, "run-"))
        parts["maps" if is_map else "pictures" if is_picture else "plots"].append(
            {
                "name": drawing.name,
                "caption": drawing.caption,
                "is_wide": drawing.is_wide,
                "svg": base64.b64encode(drawing.data).decode(),
            }
        )
    return parts


def render_report(
    study: Study, provenance: Provenance, drawings: Iterable[Drawing | Image] | None = None
) -> str:
    findings = find_leaders(study, _MOST_ROWS)
    tallies = tally_points(study)
    # Where some points meet it, those that miss are still worth their causes.
    explained = [tally for tally in tallies if tally.verdict == MISSED][:_MOST_EXPLAINED]
    headings = {name: metric.axis_label for name, metric in RUN_METRICS.items()}
    script = (files("tschlab_analysis.report") / "templates" / "sort.js").read_text("utf-8")
    return _templates.get_template("report.html").render(
        title=study.name,
        study=study,
        headline=headline(study, findings),
        verdict=verdict_sentences(study, tallies) if study.requirement else "",
        tallies=_tally_table(study, tallies),
        misses=[
            {
                "point": point_text(tally.point, study.units),
                "rows": list_misses(study, tally, _MOST_MISSES),
                "count": (tally.rows["verdict"] == MISSED).sum(),
            }
            for tally in explained
        ],
        unexplained=sum(tally.verdict == MISSED for tally in tallies) - len(explained),
        findings=findings if study.ranked_key else [],
        metrics=RUN_METRICS,
        nodes=tabulate_nodes(study, tallies, _MOST_NODE_ROWS),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        metric=RUN_METRICS[study.main_metric],
        has_bound=study.is_bound(study.points).nunique() > 1,
        backlog=describe_backlog(study),
        troubles=describe_troubles(study),
        figures=_embed(draw_all(study) if drawings is None else drawings),
        means=headline_table(study, _MOST_ROWS).rename(columns=headings),
        flows=flow_table(study, _MOST_ROWS).rename(columns=headings | {"flow": "Flow"}),
        differences=_differences(study),
        most_rows=_MOST_ROWS,
        provenance=provenance,
        methods=describe_methods(
            study,
            provenance.versions,
            provenance.seed,
            provenance.written,
            provenance.missing + len(provenance.failures),
            warnings=provenance.warnings,
            until=provenance.until,
        )
        if study.scenarios
        else "",
        views={name: quote(path) for name, path in provenance.views.items()},
    )


def _describe_plans_methods(outcome: Outcome, provenance: Provenance) -> str:
    winner = outcome.record.winner
    written = {"scenario": provenance.written["variants"][winner]}
    return (
        f"A search with {outcome.record.optimiser} tried "
        f"{count_text(len(outcome.trials), 'design')}. The figures are of one of its leaders, "
        "which was run again on other seeds, as follows. "
    ) + describe_methods(
        outcome.confirmation,
        provenance.versions,
        provenance.seed,
        written,
        only={"variant": winner},
        warnings=outcome.record.warnings,
    )


def render_plan(
    outcome: Outcome, provenance: Provenance, drawings: Iterable[Drawing | Image]
) -> str:
    figures = _embed(drawings)["plots"]
    return _templates.get_template("plan.html").render(
        title=outcome.search.name,
        outcome=outcome,
        figures={
            name: [figure for figure in figures if figure["name"].startswith(name)]
            for name in ("map-chosen", "map-start", "trials")
        },
        misses=outcome.list_misses(_MOST_MISSES),
        methods=_describe_plans_methods(outcome, provenance),
        cut_off=outcome.find_cut_off(),
        most_rows=_MOST_ROWS,
        provenance=provenance,
    )


def render_index(title: str, reports: Mapping[str, Study]) -> str:
    """A page over reports, which are given by their paths from it."""
    entries = [
        {
            "link": quote(path),
            "study": study,
            "headline": verdict_sentences(study, tally_points(study))
            if study.requirement
            else headline(study, find_leaders(study, _MOST_ROWS)),
            "backlog": describe_backlog(study),
            "troubles": describe_troubles(study)[:1],
        }
        for path, study in reports.items()
    ]
    return _templates.get_template("index.html").render(title=title, entries=entries)
