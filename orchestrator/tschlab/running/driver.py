"""Brings a folder up to date with a campaign."""

import hashlib
import importlib.util
import logging
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from tschlab import limits
from tschlab.campaign.loader import Campaign
from tschlab.campaign.scenario import Scenario, identity_text
from tschlab.errors import InputError
from tschlab.native import versions
from tschlab.running.default_folder import default_folder
from tschlab.running.executor import Executor
from tschlab.running.local import LocalExecutor
from tschlab.store.folder import CampaignFolder, StoredCampaign
from tschlab.store.manifest import Manifest, Run, StoredPoint
from tschlab.store.runs import OUTSIDE_FILES, file_digest

_log = logging.getLogger("tschlab")


def make_point(scenario: Scenario, values: dict[str, Any], seed: int, runs: int) -> StoredPoint:
    identity = f"{versions()['model']}\n{seed}\n{identity_text(scenario)}"
    key = hashlib.sha256(identity.encode()).hexdigest()[:16]
    return StoredPoint(
        key, runs, values, scenario.resolved, scenario.text, scenario.python, scenario.files
    )


def make_manifest(campaign: Campaign) -> Manifest:
    settings = campaign.settings
    points = [
        make_point(point.scenario, point.values, settings.seed, settings.runs)
        for point in campaign.points
    ]
    return Manifest(
        name=campaign.name,
        description=settings.description,
        seed=settings.seed,
        timeout=settings.timeout,
        versions=versions(),
        axes=campaign.axes,
        units=campaign.units,
        plots=campaign.plots,
        campaign=campaign.text,
        warnings=campaign.warnings,
        points=points,
        require=campaign.require or None,
        unseen_burst=settings.unseen_burst,
    )


def _update_replications(
    campaign: Campaign, manifest: Manifest, folder: CampaignFolder
) -> list[StoredPoint]:
    """Sets each point's count from its stored runs. Returns those that are not narrow enough."""
    wide = []
    if until := campaign.settings.until:
        from tschlab.running.replication import count_replications
        from tschlab_analysis.verdicts.judging import Requirement

        requirement = Requirement(campaign.require, manifest.unseen_burst)
        for point in manifest.points:
            point.runs, is_narrow = count_replications(
                point, campaign.settings.runs, until, folder.runs, requirement
            )
            wide += [point] * (not is_narrow)
    return wide


def supersede_runs(points: list[StoredPoint], most: int, folder: CampaignFolder) -> None:
    """Sets aside the runs whose Python code read a file that has changed since."""
    digest_now, changed = cache(file_digest), set()
    for point in (point for point in points if point.python):
        for run_id in (Run(point, number).id for number in range(1, most + 1)):
            read = (folder.runs.tables(run_id) or {}).get(OUTSIDE_FILES, {"file": [], "digest": []})
            # A file that is not here, as one on a cluster's worker, cannot be judged.
            pairs = zip(read["file"], read["digest"], strict=True)
            if files := {file for file, digest in pairs if digest_now(file) not in (None, digest)}:
                folder.runs.set_aside(run_id)
                changed |= files
    if changed:
        _log.warning("%s has changed, so the runs that read it are run anew", min(changed))


def check_bindings(runs: list[Run]) -> None:
    """A clone installs cppyy when it is first asked for, which must not be within a run."""
    if any(run.point.python for run in runs):
        with suppress(ImportError):
            if importlib.util.find_spec("cppyy"):
                return
        raise InputError("a Python selector or scheduler needs cppyy, which is not installed")


def _fill(campaign: Campaign, folder: CampaignFolder, executor: Executor) -> StoredCampaign:
    manifest = make_manifest(campaign)
    folder.store_inputs(campaign.inputs)
    until = campaign.settings.until
    supersede_runs(
        manifest.points, max(campaign.settings.runs, int(until.max_runs) if until else 0), folder
    )
    tried: set[str] = set()
    while True:
        wide = _update_replications(campaign, manifest, folder)
        folder.store_manifest(manifest)
        stored = folder.open()
        missing = [run for run in stored.unfinished() if run.id not in tried]
        folder.set_aside_outdated(stored, will_change=bool(missing))
        if not missing:
            break
        if isinstance(executor, LocalExecutor):
            check_bindings(missing)
        from tschlab.running.sem_campaign import run_through_sem

        run_through_sem(stored, missing, executor)
        tried.update(run.id for run in missing)
    if not tried:
        _log.info("%s: all %d runs are stored already", campaign.name, len(stored.finished))
    if wide and until:
        from tschlab.running.replication import describe_stops

        for warning in describe_stops(wide, until, folder.runs):
            _log.warning("%s", warning)
    return stored


def _connect(scheduler: str) -> Executor:
    from tschlab.running.cluster import ClusterExecutor

    return ClusterExecutor(scheduler)


@contextmanager
def writing_to(
    campaign: Campaign,
    out: Path,
    jobs: int | None,
    scheduler: str | None,
    meanwhile: Callable[[], None] | None = None,
) -> Iterator[tuple[CampaignFolder, Executor]]:
    """Shows the campaign's warnings, and makes this process the folder's one writer."""
    if jobs is not None and not 1 <= jobs <= limits.JOBS:
        raise InputError(f"--jobs must be from 1 to {limits.JOBS}, not {jobs}")
    if jobs is not None and scheduler:
        _log.warning("--jobs has no effect beside --scheduler: the workers' threads decide")
    for reading in campaign.readings:
        _log.info("%s", reading)
    for warning in campaign.warnings:
        _log.warning("%s", warning)
    folder = CampaignFolder(out)
    folder.check_writable()
    executor = _connect(scheduler) if scheduler else LocalExecutor(jobs, meanwhile)
    # Closed inside the lock as well, so that no run is committed after the lock has gone.
    with closing(executor), folder.lock(), closing(executor):
        yield folder, executor


def run_campaign(
    campaign: Campaign,
    out: Path | None,
    jobs: int | None,
    scheduler: str | None,
    meanwhile: Callable[[], None] | None = None,
) -> StoredCampaign:
    """`meanwhile` is work of the caller's that may be done while local runs go on."""
    if campaign.space:
        _log.info("this runs the scenario as it stands; `tschlab plan` runs its search")
    with writing_to(campaign, out or default_folder(campaign), jobs, scheduler, meanwhile) as (
        folder,
        executor,
    ):
        return _fill(campaign, folder, executor)
