"""Repeats one stored run in the foreground, with a capture or ns-3's logging."""

import json
import logging
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tschlab.errors import InputError
from tschlab.native import native_file, simulator_environment, versions
from tschlab.running.process import describe_exit, make_job
from tschlab.store.atomic import unused_name, writing
from tschlab.store.folder import StoredCampaign
from tschlab.store.manifest import Run
from tschlab_analysis.metrics import TABLE_COLUMNS

_log = logging.getLogger("tschlab")


@dataclass(frozen=True)
class Replay:
    metrics: dict[str, Any]
    error: str | None
    matches_stored: bool | None  # None where nothing is stored
    capture: Path | None


def _check_log(environment: dict[str, str]) -> None:
    trial = subprocess.run(
        [native_file("tsch-sim")],
        input=b"[run ns3::tsch::Experiment]\nSlots=1\n",
        env=environment,
        capture_output=True,
        check=False,
    )
    if trial.returncode != 0:
        raise InputError(
            f"--log {environment['NS_LOG']}: ns-3 knows no such component or level; "
            "try TschMac, TschRpl, TschSync, TschForwarder or 'LrWpanPhy=level_debug|prefix_time'"
        )


def repeat(
    stored: StoredCampaign, run: Run, arguments: list[str], environment: dict[str, str]
) -> tuple[dict[str, Any], int]:
    """The tables of a run that is done again, if it ends well, and its exit status."""
    if (model := stored.manifest.versions["model"]) != versions()["model"]:
        _log.warning(
            "this run is of model %s, and is repeated with model %s", model, versions()["model"]
        )
    job = make_job(stored.manifest, run)
    inputs = stored.folder.inputs
    process = subprocess.run(
        job.command(arguments),
        input=job.text.encode(),
        stdout=subprocess.PIPE,
        cwd=inputs if inputs.is_dir() else None,
        env=environment,
        check=False,
    )
    return {} if process.returncode else json.loads(process.stdout), process.returncode


def matches_stored(stored: StoredCampaign, run: Run, tables: dict[str, Any]) -> bool | None:
    """In every stored column, as a later release may have more. None where nothing is stored."""
    before = stored.folder.runs.tables(run.id)
    if before is None:
        return None
    return all(
        tables.get(table, {}).get(column) == values
        for table in TABLE_COLUMNS
        for column, values in before.get(table, {}).items()
    )


def replay(stored: StoredCampaign, run_id: str, pcap: Path | None, log: str | None) -> Replay:
    run = stored.find_run(run_id)
    environment = simulator_environment()
    if log:
        environment["NS_LOG"] = log
        _check_log(environment)
    capture = None
    if pcap:
        with writing(pcap):
            pcap.mkdir(parents=True, exist_ok=True)
        capture = pcap.absolute() / f"{run.id}.pcap"
        capture = unused_name(capture) if capture.exists() else capture

    tables, status = repeat(stored, run, [f"--pcap={capture}"] if capture else [], environment)
    if status != 0:
        return Replay({}, describe_exit(status), None, capture)
    metrics = {name: values[0] for name, values in tables["runs"].items()}
    return Replay(metrics, None, matches_stored(stored, run, tables), capture)
