"""No finished run is lost."""

import errno
import json
import random
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import tschlab
from support import (
    COMMAND,
    assert_same_tables,
    cli,
    has_ended,
    simulators_of,
    stored_runs,
    wait_until,
    write_campaign,
)

CAMPAIGN = {
    "runs": 30,
    "scenario": {"slots": 8000, "interference": "markov"},
    "sweep": {"selector": ["blind", "aff-ots"]},
}
SMALL = {"runs": 3, "scenario": {"slots": 100}}
DAMAGES = {
    "missing": Path.unlink,
    "cut off": lambda path: path.write_bytes(path.read_bytes()[:99]),
    "emptied": lambda path: path.write_text("{}"),
}


def sem_ids(out):
    return [
        result["meta"]["id"]
        for result in json.loads((out / "sem" / "sem.json").read_text())["results"].values()
    ]


def test_a_campaign_killed_at_random_points_resumes_to_the_same_tables(tmp_path, start):
    file, out, dice = (
        write_campaign(tmp_path / "c.yaml", **CAMPAIGN),
        tmp_path / "out",
        random.Random(1),
    )
    for how, damage in zip(
        (signal.SIGKILL, signal.SIGINT, signal.SIGKILL), DAMAGES.values(), strict=True
    ):
        goal = stored_runs(out) + dice.randint(1, 8)
        process = start(*COMMAND, "run", file, "--out", out, "--no-plots")
        wait_until(lambda goal=goal: stored_runs(out) >= goal)
        process.send_signal(how)
        assert process.wait() == (130 if how == signal.SIGINT else -how)
        finished = {path: path.stat().st_mtime_ns for path in out.glob("sem/data/*/stdout")}
        damage(out / "sem" / "sem.json")
        assert (
            f"{len(finished)} done, 0 failed, {60 - len(finished)} missing"
            in cli("status", out).stdout
        )
        assert goal <= len(sem_ids(out)) == len(finished) < 60
    assert_same_tables(
        tschlab.run(file, out, plots=False), tschlab.run(file, tmp_path / "calm", plots=False)
    )
    assert finished == {path: path.stat().st_mtime_ns for path in finished}


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM])
def test_no_simulator_outlives_its_campaign_and_there_is_one_writer(tmp_path, start, how):
    file, out = (
        write_campaign(tmp_path / "c.yaml", runs=1, sweep={"slots": [10, 2_000_000_000]}),
        tmp_path / "out",
    )
    process = start(
        *COMMAND, "run", file, "--out", out, "--jobs=2", stderr=subprocess.PIPE, text=True
    )
    wait_until(lambda: stored_runs(out) == 1 and simulators_of(process.pid))
    simulators = simulators_of(process.pid)
    assert "another tschlab run is writing here" in cli("run", file, "--out", out, status=2).stderr
    assert list(tschlab.load(out).runs["slots"]) == [10]
    process.send_signal(how)
    assert "Traceback" not in process.communicate()[1]
    assert process.returncode == (-how if how == signal.SIGKILL else 130)
    wait_until(lambda: all(map(has_ended, simulators)))
    assert not tschlab.load(out).failures


INTERRUPTED_IN_EXEC = """
import signal, sys
from tschlab.cli import main, running

running.check = lambda _: exec("signal.raise_signal({number})")
sys.exit(main.main(["check", "quickstart"]))
"""


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_within_generated_code_ends_with_the_same_status(tmp_path, how):
    """Such code runs whenever a module with a dataclass is imported."""
    (tmp_path / "command.py").write_text(INTERRUPTED_IN_EXEC.format(number=int(how)))
    process = subprocess.run(
        [sys.executable, "-m", "command"], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert "finished runs are kept" in process.stderr
    assert process.returncode == 130


def test_a_full_disk_costs_only_the_runs_in_progress(tmp_path, monkeypatch):
    write, out = Path.write_bytes, tmp_path / "out"

    def fill_up(path, data):
        if stored_runs(out) >= 2:
            write(path, data[:10])
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, data)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", fill_up)
        with pytest.raises(tschlab.StorageError, match="No space left on device"):
            tschlab.run(SMALL, out, jobs=1, plots=False)
    assert len(tschlab.load(out).runs) == stored_runs(out) == 2
    assert_same_tables(
        tschlab.run(SMALL, out, plots=False), tschlab.run(SMALL, tmp_path / "calm", plots=False)
    )


@pytest.mark.parametrize("command", ["status", "export", "plot", "report"])
@pytest.mark.usefixtures("no_pictures")
def test_any_command_rebuilds_the_database(tmp_path, command):
    ids = list(tschlab.run(SMALL | {"plots": []}, tmp_path, plots=False).runs["id"])
    DAMAGES["cut off"](tmp_path / "sem" / "sem.json")
    cli(command, tmp_path)
    assert sem_ids(tmp_path) == ids


def test_a_damaged_run_or_manifest_is_made_again(tmp_path):
    before = tschlab.run(SMALL, tmp_path, plots=False).runs
    damaged, spared = (tmp_path / "sem" / "data" / run_id / "stdout" for run_id in before["id"][:2])
    damaged.write_bytes(damaged.read_bytes().replace(b'"link_pdr":[1]', b'"link_pdr":[0]'))
    assert tschlab.load(tmp_path).missing == 1
    (tmp_path / "manifest.json").write_text("{")
    assert "keeps its finished runs" in cli("status", tmp_path, status=2).stderr
    written = spared.stat().st_mtime_ns
    assert tschlab.run(SMALL, tmp_path, plots=False).runs.equals(before)
    assert spared.stat().st_mtime_ns == written


def test_a_run_past_its_limit_is_visible_and_is_tried_again(tmp_path):
    file = write_campaign(tmp_path / "c.yaml", runs=1, timeout=0.001, sweep={"slots": [100_000]})
    cli("run", file, "--out", tmp_path / "out", status=1)
    status = cli("status", tmp_path / "out").stdout
    assert "0 done, 1 failed, 0 missing" in status and "time limit of 0.001 s" in status
    assert "No run has finished" in tschlab.load(tmp_path / "out").report().read_text()
    cli(*status.partition("repeat it with: tschlab ")[2].split())
    assert (
        len(tschlab.run(file, tmp_path / "out", overrides={"timeout": "1 h"}, plots=False).runs)
        == 1
    )
    assert not list((tmp_path / "out" / "failed").iterdir())


def test_a_crashed_run_does_not_stop_the_others(tmp_path, start):
    file, out = (
        write_campaign(tmp_path / "c.yaml", runs=1, sweep={"slots": [2_000_000_000, 10]}),
        tmp_path / "out",
    )
    process = start(*COMMAND, "run", file, "--out", out, "--no-plots", "--jobs=2")
    wait_until(lambda: stored_runs(out) == 1 and simulators_of(process.pid))
    simulators_of(process.pid)[0].send_signal(signal.SIGSEGV)
    assert process.wait() == 1
    results = tschlab.load(out)
    assert list(results.runs["slots"]) == [10]
    assert "Segmentation fault" in results.failures[0].error
