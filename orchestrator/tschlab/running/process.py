"""One run as one process. The same code serves this machine and a cluster's workers."""

import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tschlab import limits
from tschlab.native import native_file, simulator_environment, versions
from tschlab.store.manifest import Manifest, Run
from tschlab.store.runs import Outcome
from tschlab.system import nameless_file

_POLL_SECONDS = 0.2
_KEPT_STDERR_BYTES = 16_384


@dataclass(frozen=True)
class Job:
    """All that a worker needs for one run, but for the contents of its files."""

    text: str
    python: dict[str, Any] | None
    files: list[str]
    seed: int
    number: int
    portrait: bool
    timeout: float

    def command(self, extra: Sequence[str] = ()) -> list[str]:
        program = (
            [sys.executable, "-m", "tschlab.bindings.host", json.dumps(self.python)]
            if self.python
            else [str(native_file("tsch-sim"))]
        )
        arguments = [f"--RngSeed={self.seed}", f"--RngRun={self.number}", f"--parent={os.getpid()}"]
        arguments.append(f"--model={versions()['model']}")
        return [*program, *arguments, *["--portrait"] * self.portrait, *extra]


def make_job(manifest: Manifest, run: Run) -> Job:
    is_first = run.number == 1 and manifest.search is None  # a search pictures only its winner
    portrait = is_first and any(
        run.point.key == point.key for point in manifest.points[: limits.PORTRAIT_POINTS]
    )
    return Job(
        run.point.text,
        run.point.python,
        run.point.files,
        manifest.seed,
        run.number,
        portrait,
        manifest.timeout,
    )


def describe_exit(status: int) -> str:
    return (
        f"killed by a signal: {signal.strsignal(-status)}"
        if status < 0
        else f"exited with status {status}"
    )


def _find_error(status: int, stdout: bytes) -> str | None:
    if status != 0:
        return describe_exit(status)
    return (
        None if stdout.startswith(b"{") and stdout.endswith(b"}\n") else "ended without its results"
    )


def _start(job: Job, inputs: Path) -> "subprocess.Popen[bytes]":
    # From a file, since communicate() does not resume writing after a timeout.
    with nameless_file() as scenario:
        scenario.write(job.text.encode())
        scenario.seek(0)
        # In a session of its own, so that Ctrl-C reaches only us and is not taken for a failed run.
        return subprocess.Popen(
            job.command(),
            stdin=scenario,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            cwd=inputs,
            env=simulator_environment(),
            start_new_session=True,
        )


def execute(job: Job, inputs: Path, is_cancelled: Callable[[], bool]) -> Outcome | None:
    """Runs in the folder of the input files. Returns None if cancelled on the way."""
    started = time.monotonic()
    try:
        process = _start(job, inputs)
    except OSError as error:
        return Outcome(b"", b"", 0, f"could not start: {error}")
    with process:
        while True:
            left = started + job.timeout - time.monotonic()
            with suppress(subprocess.TimeoutExpired):
                stdout, stderr = process.communicate(timeout=max(min(left, _POLL_SECONDS), 0))
                break
            if (cancelled := is_cancelled()) or left <= 0:
                os.killpg(process.pid, signal.SIGKILL)
                late = f"passed its time limit of {job.timeout:g} s; raise the campaign's timeout"
                return None if cancelled else Outcome(b"", b"", job.timeout, late)
    stderr = stderr[-_KEPT_STDERR_BYTES:]
    cause = _find_error(process.returncode, stdout)
    details = cause and f"{cause}\n{stderr.decode(errors='replace')}".strip()
    return Outcome(stdout, stderr, time.monotonic() - started, details)
