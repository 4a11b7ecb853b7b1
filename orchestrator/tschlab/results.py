"""A stored campaign as tables, plots and a report. Nothing here needs the simulator."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from tschlab import limits
from tschlab.errors import InputError, StorageError, suggest
from tschlab.inputs.document import dump_yaml, parse_stored_yaml
from tschlab.store.folder import BEST, CONFIRMATION, VIEWS, CampaignFolder, StoredCampaign
from tschlab.store.generated import OUTDATED, GeneratedFiles
from tschlab.tables import read_table
from tschlab_analysis.backlog import describe_backlog
from tschlab_analysis.failure import Failure
from tschlab_analysis.metrics import (
    PLOT_FORMATS,
    PORTRAIT_TABLES,
    RUN_METRICS,
    TABLE_FORMATS,
    TABLES,
)
from tschlab_analysis.study import Study, describe_lack
from tschlab_analysis.troubles import describe_troubles
from tschlab_analysis.verdicts.answer import answer_text
from tschlab_analysis.verdicts.judging import Requirement

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from tschlab_analysis.planning.outcome import Outcome
    from tschlab_analysis.plots.style import Drawing, Image

_log = logging.getLogger("tschlab")


def is_page(path: Path) -> bool:
    return path.suffix.lower() in (".html", ".htm")


class Results:
    """The tables hold the runs that had finished when this was opened."""

    def __init__(self, stored: StoredCampaign, processes: int = 1) -> None:
        self._processes = processes  # that may draw at once
        self._stored = stored
        self._manifest = manifest = stored.manifest
        self._drawings: list[Drawing] | None = None
        self._images: dict[str, list[Image]] = {}  # by format, as other processes have drawn them
        self._formats_to_come: set[str] = set()  # which they render while they have the figures
        self.folder = stored.folder.path
        self.name = manifest.name
        self.versions = dict(manifest.versions)
        # An older model's pictures must not pass for the current one's.
        older = stored.view
        self._plots = f"plots/{older}" if older else "plots"
        self._report = f"report-{older.removeprefix('model-')}.html" if older else "report.html"
        points = pd.DataFrame([point.values for point in manifest.points])
        self.study = Study(
            manifest.name,
            manifest.description,
            manifest.axes,
            manifest.units,
            points,
            manifest.plots,
            self._read,
            bounds=[point.scenario["selector"]["kind"] == "oracle" for point in manifest.points],
            scenarios=[point.scenario for point in manifest.points],
            requirement=Requirement(manifest.require, manifest.unseen_burst)
            if manifest.require
            else None,
            read_input=stored.folder.read_input,
        )

    def __repr__(self) -> str:
        return f"<Results {self.name}: {len(self._stored.finished)} runs in {self.folder}>"

    def table(self, name: str) -> pd.DataFrame:
        """Any table that `tschlab export` has."""
        if name not in TABLES:
            raise InputError(f"unknown table {name}; {suggest(name, TABLES)}")
        if name == "trials":
            columns = ["added_nodes", "runs", "standing", "objective", "shortfall", "chosen"]
            trials = self._outcome.trials.rename(columns={"key": "point"})
            return trials[["point", *self.study.keys, *columns]]
        needs_bins = name in ("delay_counts", "flow_delay_counts", "flows", "node_flows")
        if needs_bins and "delay_max_ms" not in self.study.table("runs"):
            raise InputError(str(describe_lack(self.study.table("runs"), name)))
        return self.study.table(name).copy()

    @property
    def runs(self) -> pd.DataFrame:
        return self.table("runs")

    @property
    def summary(self) -> pd.DataFrame:
        return self.table("summary")

    @property
    def comparison(self) -> pd.DataFrame:
        return self.table("comparison")

    @property
    def channels(self) -> pd.DataFrame:
        return self.table("channels")

    @property
    def links(self) -> pd.DataFrame:
        return self.table("links")

    @property
    def nodes(self) -> pd.DataFrame:
        return self.table("nodes")

    @property
    def flows(self) -> pd.DataFrame:
        return self.table("flows")

    @property
    def node_flows(self) -> pd.DataFrame:
        return self.table("node_flows")

    @property
    def timeline(self) -> pd.DataFrame:
        return self.table("timeline")

    @property
    def verdicts(self) -> pd.DataFrame:
        return self.table("verdicts")

    def wide(self, metrics: Sequence[str] | None = None, format: str = "csv") -> str:
        """A table for a paper: a row for each point, and mean ± interval of each metric."""
        from tschlab_analysis.wide_table import format_wide

        if format not in TABLE_FORMATS:
            raise InputError(f"unknown format {format}; {suggest(format, TABLE_FORMATS)}")
        for name in metrics or ():
            if name not in RUN_METRICS:
                raise InputError(f"unknown metric {name}; {suggest(name, RUN_METRICS)}")
            if lack := describe_lack(self.study.table("runs"), name):
                raise InputError(lack)
        return format_wide(self.study, list(dict.fromkeys(metrics or ())), format)

    @cached_property
    def answer(self) -> str | None:
        """Whether the nodes meet the campaign's `require`, or what a plan found, in words."""
        return self._outcome.text() if self.is_plan else answer_text(self.study)

    @property
    def is_plan(self) -> bool:
        return self._manifest.search is not None

    @property
    def best(self) -> Path:
        """The campaign file of the design that a plan has found."""
        return self.confirmation.folder.with_name(BEST)

    @cached_property
    def confirmation(self) -> Results:
        """A plan's runs on fresh seeds, of its start and its leaders."""
        if not self.is_plan:
            raise InputError(f"{self.folder} holds no plan; `tschlab plan` makes one")
        if not self._stored.is_latest:
            raise InputError("only a folder's latest plan has its findings; export has the runs")
        if not self._manifest.search:
            raise InputError(
                f"the plan in {self.folder} has no result yet; run it again, or see "
                "`tschlab status`"
            )
        return Results(CampaignFolder(self.folder / CONFIRMATION).open())

    @cached_property
    def _outcome(self) -> Outcome:
        from tschlab_analysis.planning.outcome import Outcome
        from tschlab_analysis.planning.record import Record

        confirmed, keys = self.confirmation.study, [point.key for point in self._manifest.points]
        return Outcome(Record(**self._manifest.search or {}), self.study, keys, confirmed)

    @cached_property
    def failures(self) -> list[Failure]:
        return self._stored.failures()

    @cached_property
    def missing(self) -> int:
        """How many runs have neither finished nor failed."""
        return len(self._stored.unfinished()) - len(self.failures)

    @cached_property
    def backlog(self) -> str | None:
        """A warning if so many packets were still queued at the end that the figures mislead."""
        return describe_backlog(self.study)

    @cached_property
    def troubles(self) -> list[str]:
        """Warnings of nodes that never joined, dropped out or got nothing through."""
        return describe_troubles(self.study)

    def warn(self) -> None:
        """Logs what a reader of the means must know, or of a plan's design."""
        if self.is_plan:
            for doubt in self._outcome.warnings if self._manifest.search else ():
                _log.warning("of this design: %s", doubt)
            return
        for warning in filter(None, [self.backlog, *self.troubles]):
            _log.warning("%s", warning)

    @property
    def plots(self) -> list[Path]:
        """The plot files that are in the folder."""
        return sorted(
            path
            for path in (self.folder / self._plots).glob("*")
            if path.suffix[1:] in PLOT_FORMATS
        )

    def figures(self, **plot: Any) -> dict[str, Figure]:
        """The plots as matplotlib figures, by name, to change or save as you like.

        With the keys of an entry of `plots`, such as `y="delay_ms", kind="cdf"`, just that plot.
        """
        drawings = self._draw_one(plot) if plot else self._draw_anew()
        return {drawing.name: drawing.figure for drawing in drawings}

    def plot(
        self,
        format: str = "png",
        *,
        run: str | None = None,
        out: str | os.PathLike[str] | None = None,
        **plot: Any,
    ) -> list[Path]:
        """Redraw the plots, or the pictures of one point's first run, in the folder or in `out`.

        With the keys of an entry of `plots`, draw just that plot.
        """
        from tschlab_analysis.plots.gallery import draw_pictures

        if format not in PLOT_FORMATS:
            raise InputError(f"unknown format {format}; {suggest(format, PLOT_FORMATS)}")
        if run is not None and plot:
            raise InputError("a run's pictures are fixed; give run or a plot's keys, not both")
        if run is None:
            subfolder = self._plots
            images = (
                (each.to_image(format) for each in self._draw_one(plot))
                if plot
                else self._render(format)
            )
        else:
            point = self._stored.find_run(run).point
            if run not in set(self.study.table("cells")["id"]):
                raise InputError(
                    f"{run} has no pictures: they are kept for run 1 of the first "
                    f"{limits.PORTRAIT_POINTS} points"
                )
            subfolder = f"plots/{run}"
            drawings = draw_pictures(self.study, pd.DataFrame([point.values]))
            images = (drawing.to_image(format) for drawing in drawings)
        place = self.folder / subfolder if out is None else Path(out)
        paths = [self._write(place / f"{image.name}.{format}", image.data) for image in images]
        if out is None and plot:
            self._stored.folder.generated.note_asked_for(paths)
        elif out is None:
            self._stored.folder.generated.remove_stale(subfolder, paths)
        return paths

    def report(self, out: str | os.PathLike[str] | None = None) -> Path:
        """Write report.html, which needs no other file. `out` is a folder or a .html file."""
        from tschlab.campaign.settings import Until
        from tschlab_analysis.report.page import Provenance, render_plan, render_report

        manifest = self._manifest
        place = self.folder if out is None else Path(out)
        path = place if out is not None and is_page(place) else place / self._report
        ids = [run.id for run in manifest.runs()]
        views = {
            page.stem: os.path.relpath(page, path.parent)
            for page in sorted((self.folder / VIEWS).glob("*.html"))
            if page.stem.partition("-slots")[0] in ids
        }
        shown = self.confirmation._manifest if self.is_plan else manifest
        written = parse_stored_yaml(shown.campaign)
        provenance = Provenance(
            versions=manifest.versions,
            campaign=manifest.campaign,
            scenario=dump_yaml(manifest.points[0].scenario),
            command=(
                f"tschlab {'plan' if self.is_plan else 'run'} {self._stored.campaign_file} "
                "--out repeated"
            ),
            warnings=manifest.warnings,
            failures=self.failures,
            missing=self.missing,
            superseded=not self._stored.is_latest,
            first_run=ids[0],
            views=views,
            seed=shown.seed,
            written=written,
            until=dict(Until.model_validate(rule)) if (rule := written.get("until")) else None,
        )
        if self.is_plan:
            return self._write(
                path, render_plan(self._outcome, provenance, self._render("svg")).encode()
            )
        return self._write(
            path, render_report(self.study, provenance, self._render("svg")).encode()
        )

    def redraw_outdated(self, *, before_report: bool = False) -> None:
        """After a run: the plots, and all else that was there before the results changed.

        With `before_report`, the report's figures are made on the way.
        """
        generated = self._stored.folder.generated
        names = generated.outdated()
        plots = [
            Path(name) for name in set(names) - generated.asked_for() if name.startswith("plots/")
        ]
        self._formats_to_come = {path.suffix[1:] for path in plots if path.parent.name == "plots"}
        if before_report or self._report in names:
            self._formats_to_come.add("svg")
        pictured = {run.id for run in self._manifest.runs() if run.number == 1}
        for parent, suffix in sorted(
            {("plots", ".png"), *((p.parent.name, p.suffix) for p in plots)}
        ):
            if parent == "plots":
                self.plot(suffix[1:])
            elif parent in pictured and parent in set(self.study.table("cells")["id"]):
                self.plot(suffix[1:], run=parent)
        if self._report in names:
            self.report()
        generated.remove(f"{OUTDATED}/{path}" for path in plots if path.parent.name == "plots")
        self.warn_of_outdated()

    def warn_of_outdated(self) -> None:
        if names := set(self._stored.folder.generated.outdated()):
            _log.warning(
                "%d plots or pages show earlier results, and are now in %s",
                len(names),
                self.folder / OUTDATED,
            )

    def _render(self, format: str) -> Iterator[Image]:
        from tschlab_analysis.plots.gallery import render_all

        if self._processes > 1 and not self.is_plan:
            if format not in self._images:
                formats = sorted({format, *self._formats_to_come} - set(self._images))
                self._images |= render_all(self.study, formats, self._processes)
            return iter(self._images[format])
        if self._drawings is None:  # drawn once, for the plots in any format and for the report
            self._drawings = list(self._draw_anew())
        return (drawing.to_image(format) for drawing in self._drawings)

    def _draw_anew(self) -> Iterator[Drawing]:
        from tschlab_analysis.planning.figures import draw_plan
        from tschlab_analysis.plots.gallery import draw_all

        return draw_plan(self._outcome) if self.is_plan else draw_all(self.study)

    def _draw_one(self, plot: dict[str, Any]) -> Iterator[Drawing]:
        from tschlab.campaign.plot_check import check_plot
        from tschlab_analysis.plots.charts import Chart
        from tschlab_analysis.plots.gallery import draw_chart, explain_lack, name_apart

        study = self.study
        chart = Chart(
            **check_plot(plot, {key: study.values(key) for key in study.keys}, study.units)
        )
        if not (drawings := draw_chart(study, chart)):
            raise InputError(explain_lack(study, chart))
        return name_apart(drawings)

    def _write(self, path: Path, data: bytes) -> Path:
        name = Path(os.path.relpath(path, self.folder))
        if name.parts[0] == "..":
            return GeneratedFiles(path.parent).write(path.name, data)
        try:
            return self._stored.folder.generated.write(name.as_posix(), data, self._stored.state)
        except StorageError as error:
            raise StorageError(f"{error}, or write elsewhere with --out") from None

    def _read(self, name: str) -> pd.DataFrame:
        runs = self._manifest.runs()
        if name in PORTRAIT_TABLES:
            runs = (run for run in runs if run.number == 1)
        elif name == "troubles":  # few runs have any, and the others need not be read again
            table = self.study.table("runs")
            troubled = set(
                table["id"][table["troubled_nodes"] > 0] if "troubled_nodes" in table else ()
            )
            runs = (run for run in runs if run.id in troubled)
        return read_table(self._stored, name, runs)
