"""The stored runs of a search or of its confirmation, which grow as it goes."""

from dataclasses import replace
from typing import Any

from tschlab.running.driver import check_bindings, supersede_runs
from tschlab.running.executor import Executor
from tschlab.running.local import LocalExecutor
from tschlab.store.folder import CampaignFolder, StoredCampaign
from tschlab.store.manifest import Manifest, Run, StoredPoint


class Trials:
    """A search that starts again asks for the same runs in the same order, and finds them here."""

    def __init__(
        self,
        folder: CampaignFolder,
        manifest: Manifest,
        inputs: dict[str, bytes],
        executor: Executor,
        progress: Any,
    ) -> None:
        self.manifest = replace(manifest, points=[])
        self.count = 0  # of the runs that were asked for
        self._folder, self._inputs, self._executor, self._progress = (
            folder,
            inputs,
            executor,
            progress,
        )
        self._finished: dict[str, float] = {}
        self._stored_inputs: set[str] = set()
        previous = folder.read_previous()
        self._continues = (
            previous is not None
            and previous.versions == manifest.versions
            and (
                previous.campaign == manifest.campaign
                or (
                    manifest.search is None
                    and previous.seed == manifest.seed
                    and previous.description == manifest.description
                )
            )
        )
        if previous:
            supersede_runs(previous.points, max(point.runs for point in previous.points), folder)

    def extend(self, wanted: list[tuple[StoredPoint, int]]) -> None:
        """Brings each point to so many runs."""
        new = []
        for point, count in wanted:
            if point.runs == 0:
                self.manifest.points.append(point)
            new += [Run(point, number) for number in range(point.runs + 1, count + 1)]
            point.runs = count
        self.count += len(new)
        missing = self._note_finished(new)
        self._progress.update(len(new) - len(missing))
        if missing:
            from tschlab.running.sem_campaign import run_through_sem

            if isinstance(self._executor, LocalExecutor):
                check_bindings(missing)
            stored = self.store(will_change=True)
            run_through_sem(stored, missing, self._executor, self._progress)
            self._note_finished(missing)

    def tables(self, point: StoredPoint) -> list[dict[str, Any]] | None:
        """Of each of its runs; None if one has failed."""
        found = [self._folder.runs.tables(Run(point, n + 1).id) for n in range(point.runs)]
        return None if None in found else [tables for tables in found if tables]

    def store(self, will_change: bool = False) -> StoredCampaign:
        names = self._inputs.keys() - self._stored_inputs
        self._folder.store_inputs({name: self._inputs[name] for name in names})
        self._stored_inputs |= names
        self._folder.store_manifest(self.manifest, self._continues)
        self._continues = True
        stored = StoredCampaign(self._folder, self.manifest, dict(self._finished), True)
        self._folder.set_aside_outdated(stored, will_change)
        return stored

    def _note_finished(self, runs: list[Run]) -> list[Run]:
        """Returns the others."""
        for run in runs:
            if (seconds := self._folder.runs.seconds(run.id)) is not None:
                self._finished[run.id] = seconds
        return [run for run in runs if run.id not in self._finished]
