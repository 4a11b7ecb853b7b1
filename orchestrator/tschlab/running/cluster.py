"""Runs on a Dask cluster. Inputs and results travel through Dask, so no folder is shared."""

import asyncio
import concurrent.futures
import itertools
import logging
import time
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tschlab.errors import ClusterError, InputError, StorageError
from tschlab.native import versions
from tschlab.running.cluster_task import VersionMismatch, carry_out, check_version
from tschlab.running.executor import Commit, Executor
from tschlab.running.process import Job
from tschlab.store.runs import Outcome

_CONNECT_SECONDS = 10
_JOBS_IN_FLIGHT = 5_000
_LOOK_SECONDS = 1
_WARN_SECONDS = 300
_CANCELLED = (asyncio.CancelledError, concurrent.futures.CancelledError)
_CUT_OFF = (
    "its workers were lost again and again, and no run ended meanwhile; "
    "give their jobs more walltime or memory"
)
_log = logging.getLogger("tschlab")


def _is_news(record: logging.LogRecord) -> bool:
    """Dask logs a traceback when closing cuts short its try to reconnect."""
    return not (record.exc_info and isinstance(record.exc_info[1], _CANCELLED))


def _error_of(result: Any) -> Any:
    """Dask gives a task's exception as the middle of three."""
    return result[1] if isinstance(result, tuple) else result


class ClusterExecutor(Executor):
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask; in a clone of tschlab, run pip install '.[cluster]'"
            ) from None
        self._dask: Any = distributed
        self._address = address
        logging.getLogger("distributed.client").addFilter(_is_news)
        try:
            self._client = self._dask.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise InputError(
                f"--scheduler {address}: no Dask scheduler answers ({error}); check the address"
            ) from None
        try:
            self._check_workers()
        except InputError:
            self.close()
            raise

    def _check_workers(self) -> None:
        try:
            answers = self._client.run(check_version, versions(), on_error="return")
        except ImportError as error:
            raise InputError(
                f"the Dask scheduler cannot load tschlab ({error}); install it there too"
            ) from None
        if not answers:
            _log.warning("the cluster has no workers yet; waiting for them")
        if refusals := [
            f"worker {worker} is refused: {answer}" for worker, answer in answers.items() if answer
        ]:
            raise InputError(*refusals)

    def run(
        self, jobs: dict[str, Job], inputs: Path, commit: Commit
    ) -> Iterator[tuple[str, Outcome]]:
        try:
            yield from self._run(jobs, inputs, commit)
        except (InputError, StorageError, ClusterError):
            raise
        except Exception as error:  # Dask has many ways to say that its scheduler has gone
            is_gone = isinstance(
                error, (ConnectionError, TimeoutError, self._dask.comm.CommClosedError, *_CANCELLED)
            )
            if is_gone or self._client.status != "running":
                raise self._lost() from None
            raise

    def _run(
        self, jobs: dict[str, Job], inputs: Path, commit: Commit
    ) -> Iterator[tuple[str, Outcome]]:
        # As tasks, not scattered data, so that the scheduler can replace a dead worker's copy.
        names = {name for job in jobs.values() for name in job.files}
        files = {
            name: self._client.submit(bytes, (inputs / name).read_bytes(), pure=False)
            for name in names
        }
        run_ids: dict[str, str] = {}
        done = 0
        done_when_sent: dict[str, int] = {}

        def submit(run_id: str) -> Any:
            key, job = f"tschlab-{uuid.uuid4().hex}", jobs[run_id]
            run_ids[key], done_when_sent[run_id] = run_id, done
            return self._client.submit(
                carry_out, versions(), job, *(files[name] for name in job.files), key=key
            )

        waiting = map(submit, jobs)
        ended = self._dask.as_completed(
            list(itertools.islice(waiting, _JOBS_IN_FLIGHT)),
            loop=self._client.loop,
            with_results=True,
            raise_errors=False,
        )
        while not ended.is_empty():
            for future, result in self._wait_for_some(ended):
                run_id = run_ids.pop(future.key)
                future.release()
                is_cut_off = isinstance(_error_of(result), self._dask.KilledWorker)
                # Dask blames every run that a lost worker held, even those that only waited there.
                if is_cut_off and done > done_when_sent[run_id]:
                    ended.add(submit(run_id))
                    continue
                done += not is_cut_off
                outcome = self._to_outcome(result)
                commit(run_id, outcome)
                ended.update(list(itertools.islice(waiting, 1)))
                yield run_id, outcome

    def _wait_for_some(self, ended: Any) -> Any:
        """Looks after the cluster meanwhile, since Dask would wait for ever without a word."""
        look_at = warn_at = time.monotonic() + _LOOK_SECONDS
        while not ended.has_ready():
            time.sleep(0.02)
            if (now := time.monotonic()) >= look_at:
                look_at = now + _LOOK_SECONDS
                if self._count_workers() == 0 and now >= warn_at:
                    warn_at = now + _WARN_SECONDS
                    _log.warning("the cluster has no workers; waiting for one, or for Ctrl-C")
        return ended.next_batch(block=False)

    def _count_workers(self) -> int:
        if self._client.status != "running":
            raise self._lost()
        return len(self._client.nthreads())

    def _lost(self) -> ClusterError:
        return ClusterError(
            f"lost the Dask scheduler at {self._address}. Finished runs are kept; "
            "start it again, and the same command goes on from them"
        )

    def _to_outcome(self, result: Any) -> Outcome:
        if isinstance(result, Outcome):
            return result
        error = _error_of(result)
        if isinstance(error, self._dask.KilledWorker):
            return Outcome(b"", b"", 0, _CUT_OFF)
        if isinstance(error, VersionMismatch | ImportError):
            raise InputError(f"a worker that joined later is refused: {error}")
        if error is None or isinstance(error, _CANCELLED):  # which is no fault of the run
            raise self._lost()
        return Outcome(b"", b"", 0, f"the cluster could not finish it: {error!r}")

    def close(self) -> None:
        self._client.close()
