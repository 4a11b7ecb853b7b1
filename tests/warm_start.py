"""Runs the command in a fork of a process that has imported the large libraries already.

Importing them takes longer than most commands do. tschlab itself is imported anew each time.
"""

import gc
import multiprocessing
import os
import runpy
import sys
import tempfile
from pathlib import Path

_LIBRARIES = [
    *("jinja2", "pandas", "pydantic.main", "scipy.special", "sem", "yaml"),
    *("matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf"),
]
_STREAMS = {1: "stdout", 2: "stderr"}


def _environment():
    return {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}


_FIRST_ENVIRONMENT = _environment()
_forks = multiprocessing.get_context("forkserver")
_forks.set_forkserver_preload(_LIBRARIES)


def is_possible():
    """Not once a test has changed a variable, which Python or a library may read as it starts."""
    return _environment() == _FIRST_ENVIRONMENT


def _be_the_command(arguments, cwd, outputs):
    gc.freeze()  # or a collection would copy every page of the libraries
    for descriptor, name in _STREAMS.items():
        with Path(outputs, name).open("w") as file:
            os.dup2(file.fileno(), descriptor)
    os.chdir(cwd)
    sys.argv[1:] = arguments
    runpy.run_module("tschlab", run_name="__main__", alter_sys=True)


def run(arguments, cwd=None):
    """The status, standard output and standard error of `python -m tschlab ARGUMENTS`."""
    with tempfile.TemporaryDirectory() as outputs:
        process = _forks.Process(
            target=_be_the_command, args=(arguments, Path(cwd or ".").absolute(), outputs)
        )
        process.start()
        process.join()
        return process.exitcode, *(Path(outputs, name).read_text() for name in _STREAMS.values())
