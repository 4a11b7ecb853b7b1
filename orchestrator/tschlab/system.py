"""Services of the operating system that a build of Python may lack, as conda-forge's does."""

import os
import tempfile
from contextlib import suppress
from typing import IO


def nameless_file() -> IO[bytes]:
    """A file that goes with its last descriptor. In memory if possible, where no disk is full."""
    with suppress(AttributeError, OSError):  # OSError: the kernel or a sandbox refuses the call
        return os.fdopen(os.memfd_create("tschlab"), "w+b")
    return tempfile.TemporaryFile()


def count_cores() -> int:
    """Those that this process may use, or else all."""
    with suppress(AttributeError, OSError):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
