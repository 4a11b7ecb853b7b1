"""Opens a campaign's folder, for its one writer or for any number of readers."""

import fcntl
import hashlib
import logging
import os
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from tschlab.errors import InputError, Problem, StorageError, suggest
from tschlab.store.atomic import write_if_changed, writing
from tschlab.store.checks import Checks
from tschlab.store.generated import OUTDATED, GeneratedFiles
from tschlab.store.history import History, write_campaign_beside
from tschlab.store.manifest import Manifest, NewerFormatError, Run, read_manifest
from tschlab.store.runs import RunStore
from tschlab.store.sem_database import database_tables, write_database
from tschlab_analysis.failure import Failure

_log = logging.getLogger("tschlab")

VIEWS = "views"  # the subfolder of the pages that replay runs
CONFIRMATION = "confirmation"  # a plan's subfolder, which is a campaign of its own
BEST = "best.yaml"  # the design that a plan has found


@dataclass(frozen=True)
class StoredCampaign:
    """A folder as it was when opened."""

    folder: "CampaignFolder"
    manifest: Manifest
    finished: dict[str, float]  # each finished run's duration, by id
    is_latest: bool  # false for an older model's runs, or an earlier campaign's
    earlier: int | None = None
    checksums: dict[str, int] = field(default_factory=dict)  # of the finished runs, by id

    @property
    def view(self) -> str:
        """Which of the folder's older campaigns this is; empty for the present one."""
        if self.is_latest:
            return ""
        return (
            f"earlier-{self.earlier}"
            if self.earlier
            else f"model-{self.manifest.versions['model']}"
        )

    @property
    def campaign_file(self) -> str:
        """Its path from the folder."""
        if self.is_latest:
            return "campaign.yaml"
        model = self.manifest.versions["model"]
        return f"earlier/{self.earlier}.yaml" if self.earlier else f"models/{model}.yaml"

    @cached_property
    def state(self) -> str:
        """Changes whenever what is drawn from it would."""
        content = self.manifest.to_bytes() + repr(sorted(self.finished.items())).encode()
        return self.view or hashlib.sha256(content).hexdigest()[:16]

    def unfinished(self) -> list[Run]:
        """The runs that lack results, because they failed or were never run."""
        return [run for run in self.manifest.runs() if run.id not in self.finished]

    def failures(self) -> list[Failure]:
        view = self.view and f" --{self.view.replace('-', ' ', 1)}"
        command = f"tschlab replay {shlex.quote(str(self.folder.path))}{view}"
        return [
            Failure(run.id, run.describe(), error, f"{command} {run.id}")
            for run in self.unfinished()
            if (error := self.folder.runs.failure(run.id)) is not None
        ]

    def find_run(self, written: str) -> Run:
        runs = {run.id: run for run in self.manifest.runs()}
        if written not in runs:
            raise InputError(
                Problem(
                    f"has no run {written}; `tschlab export` shows the ids, "
                    f"such as {next(iter(runs))}",
                    str(self.folder.path),
                )
            )
        return runs[written]


class CampaignFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.inputs = path / "inputs"
        self.runs = RunStore(path)
        self.generated = GeneratedFiles(path)
        self.index = path / "index"
        self._checks = Checks(self.index / "checks", self.runs)
        self._manifest = path / "manifest.json"
        self.history = History(path, self.runs)
        self._lock = path / ".tschlab.lock"

    def is_campaign(self) -> bool:
        # A copy made with `cp -r DIR/*` has no lock file.
        return os.path.exists(self._lock) or (
            os.path.exists(self._manifest) and os.path.isdir(self.path / "sem")
        )

    def check_writable(self) -> None:
        """Refuses a place that holds something else, or a newer tschlab's campaign."""
        if self.is_campaign():
            self.read_previous()
        elif os.path.exists(self.path) and (not self.path.is_dir() or any(self.path.iterdir())):
            raise InputError(
                Problem(
                    "exists and is not a tschlab campaign; give a new or empty folder with --out",
                    str(self.path),
                )
            )

    @contextmanager
    def lock(self) -> Iterator[None]:
        """Makes this process the one writer. The kernel lets go when it ends, however it does."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            file = self._lock.open("a")
        except OSError as error:
            raise InputError(
                Problem(f"cannot be written: {error.strerror}; give another --out", str(self.path))
            ) from None
        with file:
            with writing(self._lock):
                try:
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    cause = (
                        "another tschlab run is writing here; wait for it, or give another --out"
                    )
                    raise InputError(Problem(cause, str(self.path))) from None
            self.runs.prepare()
            try:
                yield
            finally:
                self.runs.drop_drafts()

    def read_input(self, name: str) -> bytes | None:
        """None, with a warning, if it has gone."""
        try:
            return (self.inputs / name).read_bytes()
        except OSError as error:
            logging.getLogger("tschlab").warning("a map lacks inputs/%s: %s", name, error.strerror)
            return None

    def store_inputs(self, contents: Mapping[str, bytes]) -> None:
        with writing(self.inputs):
            self.inputs.mkdir(exist_ok=True)
        for name, data in contents.items():
            write_if_changed(self.inputs / name, data)

    def store_manifest(self, manifest: Manifest, continues: bool = False) -> None:
        """With `continues` it is a later stage of the stored one, which need not be kept."""
        previous = None if continues else self.read_previous()
        if previous and (model := previous.versions["model"]) != manifest.versions["model"]:
            self.history.keep_model(previous)
            _log.warning(
                "the stored runs are of model %s, not %s, so all are run anew; "
                "read the old ones with --model %s",
                model,
                manifest.versions["model"],
                model,
            )
        elif previous and (number := self.history.keep_earlier(previous, manifest)):
            _log.info("the campaign has changed; read what it was with --earlier %d", number)
        if not manifest.search:  # no finished plan, so an earlier one's design would mislead
            self.generated.set_aside([BEST])
        write_if_changed(self._manifest, manifest.to_bytes())
        self.generated.write("campaign.yaml", manifest.campaign.encode())

    def set_aside_outdated(self, stored: StoredCampaign, will_change: bool) -> None:
        """Moves the plots and pages that do not show the results, or soon will not."""
        valid = [f"model-{model}" for model in self.other_models(stored.manifest)]
        valid += [f"earlier-{number}" for number in self.history.earlier()]
        valid += [] if will_change else [stored.state]
        moved = self.generated.set_aside(self.generated.drawn_from_others(valid))
        around = self.path.absolute().parent
        if "report.html" in moved and GeneratedFiles(around).set_aside(["index.html"]):
            _log.info("%s is outdated until it is made anew", around / OUTDATED / "index.html")

    def find_finished(self, manifest: Manifest) -> dict[str, float]:
        return self._find_runs(manifest, is_quick=False)[0]

    def _find_runs(
        self, manifest: Manifest, is_quick: bool
    ) -> tuple[dict[str, float], dict[str, int]]:
        """The finished runs' durations and checksums."""
        found = self._checks.find_whole((run.id for run in manifest.runs()), not is_quick).items()
        return (
            {run_id: receipt.seconds for run_id, receipt in found},
            {run_id: receipt.checksum for run_id, receipt in found},
        )

    def open(
        self, model: str | None = None, earlier: int | None = None, *, is_quick: bool = False
    ) -> StoredCampaign:
        """Also rebuilds SEM's database if it is missing, damaged or behind.

        With `is_quick`, the checksums of runs whose files have not changed are taken on trust.
        """
        if not self.is_campaign():
            raise InputError(
                Problem(
                    "is not a campaign's folder; give the one that `tschlab run` wrote, "
                    "such as results/NAME",
                    str(self.path),
                )
            )
        manifest = read_manifest(self._manifest)
        finished, checksums = self._find_runs(manifest, is_quick)
        with suppress(StorageError):  # reading works in a folder that cannot be written
            write_database(self.path, database_tables(manifest, finished))
        if earlier is None and model in (None, manifest.versions["model"]):
            return StoredCampaign(self, manifest, finished, True, None, checksums)
        path = self._find_older(manifest, model, earlier)
        manifest = read_manifest(path)
        with suppress(StorageError):
            write_campaign_beside(path, manifest)
        finished, checksums = self._find_runs(manifest, is_quick)
        return StoredCampaign(self, manifest, finished, False, earlier, checksums)

    def other_models(self, manifest: Manifest) -> list[str]:
        return [model for model in self.history.models() if model != manifest.versions["model"]]

    def _find_older(self, present: Manifest, model: str | None, earlier: int | None) -> Path:
        models, numbers = self.other_models(present), self.history.earlier()
        if model is not None and earlier is not None:
            cause = "give --model or --earlier, not both"
        elif model in models:
            return self.history.model_path(str(model))
        elif earlier is None:
            known = [present.versions["model"], *models]
            cause = f"has no runs of model {model}; {suggest(str(model), known)}"
        elif earlier in numbers:
            return self.history.earlier_path(earlier)
        else:
            cause = f"has no earlier campaign {earlier}; {suggest('', map(str, numbers))}"
        raise InputError(Problem(cause, str(self.path)))

    def read_previous(self) -> Manifest | None:
        try:
            return read_manifest(self._manifest)
        except NewerFormatError:
            raise
        except InputError:
            return None
