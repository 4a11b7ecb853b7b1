"""Shares the drawing of figures among forks of this process, since matplotlib keeps to one core."""

import logging
import multiprocessing
import signal
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from logging.handlers import BufferingHandler
from typing import Any, TypeVar

Result = TypeVar("Result")

_MOST_PROCESSES = 8
_log = logging.getLogger("tschlab")


def _work(tasks: Sequence[Callable[[], Any]], taken: Any) -> dict[int, Any]:
    """Takes tasks until none is left. Gives each one's result and what it logged."""
    done: dict[int, Any] = {}
    before = _log.handlers, _log.propagate
    try:
        while True:
            with taken.get_lock():
                number, taken.value = taken.value, taken.value + 1
            if number >= len(tasks):
                return done
            held = BufferingHandler(capacity=10_000)
            _log.handlers, _log.propagate = [held], False
            done[number] = (
                tasks[number](),
                [(each.levelno, each.getMessage()) for each in held.buffer],
            )
    finally:
        _log.handlers, _log.propagate = before


def _work_in_fork(tasks: Sequence[Callable[[], Any]], taken: Any, ours: Any, theirs: Any) -> None:
    theirs.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    with suppress(Exception):  # the parent does these tasks again, and shows the error
        ours.send(_work(tasks, taken))


def do_all(tasks: Sequence[Callable[[], Result]], processes: int) -> list[Result]:
    """The results in order. What a lost fork had taken is done here."""
    context, forks = multiprocessing.get_context("fork"), []
    done: dict[int, Any] = {}
    helpers = min(processes, len(tasks), _MOST_PROCESSES) - 1
    # A fork would keep, for ever, any lock that another thread holds.
    is_safe = threading.active_count() == 1 and not multiprocessing.current_process().daemon
    try:
        if helpers > 0 and is_safe:
            with suppress(OSError):  # no memory, or no semaphores
                taken = context.Value("i", 0)
                for _ in range(helpers):
                    reader, writer = context.Pipe(duplex=False)
                    fork = context.Process(
                        target=_work_in_fork, args=(tasks, taken, writer, reader)
                    )
                    fork.start()
                    writer.close()
                    forks.append((fork, reader))
        if forks:
            done = _work(tasks, taken)
        for _, reader in forks:
            with suppress(EOFError, OSError):
                done |= reader.recv()
    finally:
        for fork, reader in forks:
            fork.kill()
            fork.join()
            reader.close()
    for level, message in dict.fromkeys(
        each for number in sorted(done) for each in done[number][1]
    ):
        _log.log(level, "%s", message)
    return [done[number][0] if number in done else task() for number, task in enumerate(tasks)]
