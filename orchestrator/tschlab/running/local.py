"""Runs on this machine's cores."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from tschlab.running.executor import Commit, Executor
from tschlab.running.process import Job, execute
from tschlab.store.runs import Outcome
from tschlab.system import count_cores


class LocalExecutor(Executor):
    def __init__(self, jobs: int | None, meanwhile: Callable[[], None] | None = None) -> None:
        self._meanwhile = meanwhile
        self._pool = ThreadPoolExecutor(jobs or count_cores())
        self._closing = threading.Event()

    def run(
        self, jobs: dict[str, Job], inputs: Path, commit: Commit
    ) -> Iterator[tuple[str, Outcome]]:
        def carry_out(run_id: str) -> tuple[str, Outcome | None]:
            outcome = (
                None
                if self._closing.is_set()
                else execute(jobs[run_id], inputs, self._closing.is_set)
            )
            if outcome:
                commit(run_id, outcome)
            return run_id, outcome

        futures = [self._pool.submit(carry_out, run_id) for run_id in jobs]
        if self._meanwhile:
            self._meanwhile()
        for future in as_completed(futures):
            run_id, outcome = future.result()
            if outcome:
                yield run_id, outcome

    def close(self) -> None:
        self._closing.set()
        self._pool.shutdown(cancel_futures=True)
