import gc
import itertools
import os
import subprocess

import pytest
from hypothesis import HealthCheck, settings

import tschlab
from tschlab import limits

# The tests fill the cores, so a pool of threads in each process would only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure(config):
    config.addinivalue_line("markers", "long: takes 20 s or more, and so starts first")


def pytest_collection_modifyitems(items):
    """A long test that started last would leave the other cores idle."""
    items.sort(key=lambda item: not item.get_closest_marker("long"))


def pytest_collection_finish():
    gc.freeze()  # or every full collection walks through all the libraries' objects


@pytest.fixture
def no_pictures(monkeypatch):
    """Runs keep nothing for the five pictures, which are slow to draw. Charts are still drawn."""
    monkeypatch.setattr(limits, "PORTRAIT_POINTS", 0)


@pytest.fixture
def simulate(tmp_path):
    """Runs a scenario, each call in a folder of its own."""
    numbers = itertools.count()

    def run(scenario, runs=1, **campaign):
        results = tschlab.run(
            {"runs": runs, "scenario": scenario, **campaign},
            tmp_path / f"out{next(numbers)}",
            plots=False,
        )
        assert not results.failures, results.failures[0].error
        return results

    return run


@pytest.fixture
def start():
    """Starts processes, and ends those that the test leaves."""
    processes = []

    def launch(*command, **options):
        options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL} | options
        processes.append(subprocess.Popen(list(map(str, command)), **options))
        return processes[-1]

    yield launch
    for process in processes:
        process.kill()
        process.wait()
