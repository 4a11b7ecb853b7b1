"""Fills the templates. Jinja escapes every value, so labels show as typed."""

import base64
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from urllib.parse import quote

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from tschlab_analysis.backlog import describe_backlog
from tschlab_analysis.failure import Failure
from tschlab_analysis.formats import headline_table
from tschlab_analysis.metrics import RUN_METRICS
from tschlab_analysis.plots.gallery import draw_all
from tschlab_analysis.plots.style import Drawing
from tschlab_analysis.report.findings import find_leaders, headline
from tschlab_analysis.study import Study, select
from tschlab_analysis.troubles import describe_troubles
from tschlab_analysis.wording import estimate_text, value_text

_MOST_ROWS = 300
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


def _differences(study: Study) -> pd.DataFrame:
    comparison = select(study.table("comparison"), {"metric": study.main_metric}).head(_MOST_ROWS)
    keys = [key for key in [*study.keys, "versus"] if key in comparison]
    return pd.DataFrame(
        {key: value_text(row[key], study.units.get(key, "")) for key in keys}
        | {"difference": estimate_text(row, signed=True), "pairs": row["runs"]}
        for row in comparison.to_dict("records")
    )


def render_report(
    study: Study, provenance: Provenance, drawings: Iterable[Drawing] | None = None
) -> str:
    findings = find_leaders(study, _MOST_ROWS)
    figures = [
        {
            "name": drawing.name,
            "caption": drawing.caption,
            "svg": base64.b64encode(drawing.render("svg")).decode(),
        }
        for drawing in (draw_all(study) if drawings is None else drawings)
    ]
    return _templates.get_template("report.html").render(
        title=study.name,
        study=study,
        headline=headline(study, findings),
        findings=findings,
        metric=RUN_METRICS[study.main_metric],
        has_bound=study.is_bound(study.points).nunique() > 1,
        backlog=describe_backlog(study),
        troubles=describe_troubles(study),
        figures=figures,
        means=headline_table(study, _MOST_ROWS).rename(
            columns={name: metric.axis_label for name, metric in RUN_METRICS.items()}
        ),
        differences=_differences(study),
        most_rows=_MOST_ROWS,
        provenance=provenance,
        views={name: quote(path) for name, path in provenance.views.items()},
    )


def render_index(title: str, reports: Mapping[str, Study]) -> str:
    """A page over reports, which are given by their paths from it."""
    entries = [
        {
            "link": quote(path),
            "study": study,
            "headline": headline(study, find_leaders(study, _MOST_ROWS)),
            "backlog": describe_backlog(study),
            "troubles": describe_troubles(study)[:1],
        }
        for path, study in reports.items()
    ]
    return _templates.get_template("index.html").render(title=title, entries=entries)
