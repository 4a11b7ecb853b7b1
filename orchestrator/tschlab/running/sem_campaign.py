"""Hands runs to SEM's CampaignManager."""

from collections.abc import Iterator
from typing import Any

from tinydb import TinyDB
from tinydb.middlewares import CachingMiddleware
from tinydb.storages import Storage

from tschlab.running.executor import Executor
from tschlab.running.process import make_job
from tschlab.running.progress import show_progress
from tschlab.running.quick_import import import_without
from tschlab.store.folder import StoredCampaign
from tschlab.store.manifest import Run
from tschlab.store.sem_database import database_tables, sem_params, sem_result, write_database

# Only SEM's own analysis needs these, and they take seconds to import.
sem: Any = import_without("sem", ("SALib", "matplotlib", "numpy", "pandas", "scipy", "xarray"))


class _AtomicStorage(Storage):
    """SEM's own storage rewrites the database in place, where a crash would destroy it."""

    def __init__(self, stored: StoredCampaign) -> None:
        self._stored = stored

    def read(self) -> dict[str, dict[str, Any]]:
        return database_tables(self._stored.manifest, self._stored.finished)

    def write(self, data: dict[str, dict[str, Any]]) -> None:
        write_database(self._stored.folder.path, data)


class _Runner(sem.ParallelRunner):  # type: ignore[misc]
    """SEM's runners want an ns-3 source tree and count a failed run as done. This one does not."""

    def __init__(
        self, stored: StoredCampaign, runs: list[Run], executor: Executor, progress: Any
    ) -> None:
        self._progress = progress
        self._stored = stored
        self._runs = {run.id: run for run in runs}
        self._executor = executor

    def configure_and_build(self, **_: Any) -> None:
        """The simulator was built when tschlab was installed."""

    def run_simulations(
        self, parameter_list: list[dict[str, Any]], *_: Any, **__: Any
    ) -> Iterator[dict[str, Any]]:
        manifest, folder = self._stored.manifest, self._stored.folder
        # By replication, so that a campaign cut short still has its comparisons paired.
        ordered = sorted(parameter_list, key=lambda params: params["RngRun"])
        runs = {(run.point.key, run.number): run for run in self._runs.values()}
        chosen = (runs[params["point"], params["RngRun"]] for params in ordered)
        jobs = {run.id: make_job(manifest, run) for run in chosen}
        for run_id, outcome in self._executor.run(jobs, folder.inputs, folder.runs.commit):
            self._progress.update()
            if outcome.error is None:
                yield sem_result(manifest, self._runs[run_id], outcome.seconds)


def run_through_sem(
    stored: StoredCampaign, runs: list[Run], executor: Executor, progress: Any = None
) -> None:
    """Each run that ends moves the progress bar on, which by default is one of its own."""
    if progress is None:
        with show_progress(stored.manifest.name, len(runs)) as own:
            return run_through_sem(stored, runs, executor, own)
    storage: Any = CachingMiddleware
    database = sem.DatabaseManager(
        TinyDB(stored, storage=storage(_AtomicStorage)), str(stored.folder.path / "sem")
    )
    manager = sem.CampaignManager(
        database, _Runner(stored, runs, executor, progress), check_repo=False
    )
    parameters = [sem_params(stored.manifest, run) for run in runs]
    manager.run_simulations(parameters, show_progress=False, stop_on_errors=False)
