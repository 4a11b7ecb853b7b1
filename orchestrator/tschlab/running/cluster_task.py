"""What runs on a Dask worker."""

import signal
import tempfile
import time
from pathlib import Path
from typing import Any

from tschlab.native import versions, write_files
from tschlab.running.process import Job, describe_exit, execute
from tschlab.store.runs import Outcome

_OWN_END_SECONDS = 5


class VersionMismatch(Exception):
    pass


def check_version(wanted: dict[str, str]) -> None:
    def describe(found: dict[str, str]) -> str:
        return f"tschlab {found['tschlab']} with model {found['model']}"

    if versions() != wanted:
        raise VersionMismatch(
            f"it has {describe(versions())}, but the campaign needs {describe(wanted)}; "
            "install the same version on every worker"
        )


def carry_out(wanted: dict[str, str], job: Job, *contents: bytes) -> Outcome | None:
    import distributed

    check_version(wanted)
    worker: Any = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    with tempfile.TemporaryDirectory(prefix="tschlab-", dir=worker.local_directory) as folder:
        write_files(Path(folder), dict(zip(job.files, contents, strict=True)))
        # Dask cannot stop a thread, but marks its task when the client has gone.
        outcome = execute(job, Path(folder), lambda: task.state == "cancelled")
    if outcome and (outcome.error or "").startswith(describe_exit(-signal.SIGTERM)):
        # At its walltime a job's processes are ended one by one, which is no fault of the run.
        time.sleep(_OWN_END_SECONDS)
    return outcome
