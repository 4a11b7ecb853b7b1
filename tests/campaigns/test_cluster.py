"""A real Dask scheduler and workers, on loopback."""

import json
import shutil
import signal
import sys
import time
from pathlib import Path

import pytest

import tschlab
from support import (
    COMMAND,
    ROOT,
    assert_same_tables,
    cli,
    has_ended,
    simulators_of,
    stored_runs,
    wait_until,
    write_campaign,
)

DASK = Path(sys.executable).with_name("dask")


@pytest.fixture
def cluster(tmp_path, start, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")  # one loss for four

    class Cluster:
        file = tmp_path / "scheduler.json"
        scheduler = start(
            DASK,
            "scheduler",
            "--host=127.0.0.1",
            "--port=0",
            "--no-dashboard",
            "--dashboard-address=127.0.0.1:0",
            f"--scheduler-file={file}",
        )
        wait_until(lambda file=file: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        count = 0

        def add_worker(self, *options):
            self.count += 1
            home = tmp_path / f"worker{self.count}"
            home.mkdir()
            with (home / "log").open("w") as log:
                worker = start(
                    DASK,
                    "worker",
                    self.address,
                    "--host=127.0.0.1",
                    "--nthreads=1",
                    "--no-nanny",
                    "--no-dashboard",
                    "--dashboard-address=127.0.0.1:0",
                    f"--local-directory={home}",
                    *options,
                    cwd=home,
                    stderr=log,
                )
            wait_until(lambda: "Registered to" in (home / "log").read_text())
            return worker

    return Cluster()


def test_a_worker_killed_midway_costs_nothing(tmp_path, cluster, start):
    shutil.copy(ROOT / "scenarios/data/synthetic.k7", tmp_path)
    shutil.copy(ROOT / "scenarios/python/stay_or_switch.py", tmp_path)
    scenario = {
        "slots": 12_000,
        "topology": "trace",
        "radio": {"kind": "trace", "file": "synthetic.k7"},
    }
    selectors = [
        "blind",
        "aff-ots",
        "tracker",
        {"kind": "python", "class": "stay_or_switch.py:StayOrSwitch"},
    ]
    file, out = (
        write_campaign(
            tmp_path / "c.yaml", runs=4, scenario=scenario, sweep={"selector": selectors}
        ),
        tmp_path / "out",
    )
    doomed, _ = cluster.add_worker(), cluster.add_worker()
    process = start(
        *COMMAND, "run", file, "--out", out, "--no-plots", "--scheduler", cluster.address
    )
    wait_until(lambda: stored_runs(out) >= 2 and simulators_of(doomed.pid))
    doomed.kill()
    assert stored_runs(out) < 16
    assert not simulators_of(process.pid)
    assert process.wait() == 0
    assert_same_tables(tschlab.load(out), tschlab.run(file, tmp_path / "local", plots=False))


def test_a_run_that_outlasts_every_job_fails_and_says_why(tmp_path, cluster, start):
    file = write_campaign(tmp_path / "c.yaml", runs=1, scenario={"slots": 10**9})
    worker, out = cluster.add_worker(), tmp_path / "out"
    process = start(
        *COMMAND, "run", file, "--out", out, "--no-plots", "--scheduler", cluster.address
    )
    wait_until(lambda: simulators_of(worker.pid))
    # As Slurm does at the walltime, where the simulator may be the first to go.
    (simulator,) = simulators_of(worker.pid)
    simulator.terminate()
    wait_until(lambda: has_ended(simulator))
    time.sleep(0.5)
    worker.kill()
    assert process.wait() == 1
    assert "more walltime" in cli("status", out).stdout


def test_an_interrupt_ends_the_workers_simulators(tmp_path, cluster, start):
    worker = cluster.add_worker()
    file = write_campaign(tmp_path / "c.yaml", runs=2, scenario={"slots": 2_000_000_000})
    process = start(
        *COMMAND, "run", file, "--out", tmp_path / "out", "--scheduler", cluster.address
    )
    wait_until(lambda: simulators_of(worker.pid))
    (simulator,) = simulators_of(worker.pid)
    process.send_signal(signal.SIGINT)
    assert process.wait() == 130
    wait_until(lambda: has_ended(simulator))


def test_a_worker_of_another_version_is_refused_whenever_it_joins(tmp_path, cluster, start):
    (tmp_path / "other.py").write_text(
        "from tschlab.native import versions\nversions()['model'] = 'other'\n"
    )
    file = write_campaign(tmp_path / "c.yaml", runs=1, scenario={"slots": 10})
    early = start(*COMMAND, "run", file, "--out", tmp_path / "late", "--scheduler", cluster.address)
    wait_until((tmp_path / "late" / "manifest.json").exists)
    cluster.add_worker(f"--preload={tmp_path / 'other.py'}")
    assert early.wait() == 2
    assert stored_runs(tmp_path / "late") == 0
    assert (
        "with model other"
        in cli(
            "run", file, "--out", tmp_path / "out", "--scheduler", cluster.address, status=2
        ).stderr
    )
    assert not (tmp_path / "out").exists()


def start_long_campaign(tmp_path, cluster, start):
    worker = cluster.add_worker()
    file = write_campaign(tmp_path / "c.yaml", runs=40, scenario={"slots": 10_000})
    with (tmp_path / "log").open("w") as log:
        process = start(
            *(*COMMAND, "run", file, "--out", tmp_path / "out", "--no-plots"),
            *("--scheduler", cluster.address),
            stderr=log,
        )
    wait_until(lambda: stored_runs(tmp_path / "out") >= 1)
    return worker, process


def test_a_lost_scheduler_fails_no_run(tmp_path, cluster, start):
    _, process = start_long_campaign(tmp_path, cluster, start)
    cluster.scheduler.kill()
    assert process.wait(120) == 1
    log = (tmp_path / "log").read_text()
    assert "error: lost the Dask scheduler" in log and "Traceback" not in log
    results = tschlab.load(tmp_path / "out")
    assert results.failures == [] and results.missing > 0


def test_without_workers_it_says_what_it_waits_for(tmp_path, cluster, start):
    worker, process = start_long_campaign(tmp_path, cluster, start)
    worker.kill()
    wait_until(lambda: "has no workers" in (tmp_path / "log").read_text())
    cluster.add_worker()
    assert process.wait() == 0
    assert stored_runs(tmp_path / "out") == 40


def test_a_plan_finds_what_it_finds_here(cluster, tmp_path):
    campaign = {
        "runs": 2,
        "scenario": {"slots": 2000, "topology": "line", "traffic": "poisson", "selector": "blind"},
        "search": {
            "minimize": "delay_ms",
            "budget": 14,
            "over": {"schedule.slotframe": [7, 11, 17, 29]},
        },
    }
    cluster.add_worker()
    there = tschlab.plan(campaign, tmp_path / "there", scheduler=cluster.address, plots=False)
    here = tschlab.plan(campaign, tmp_path / "here", plots=False)
    assert_same_tables(there, here)
    assert there.best.read_text() == here.best.read_text()
