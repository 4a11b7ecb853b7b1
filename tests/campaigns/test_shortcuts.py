"""What shortens the waits changes no result."""

import logging
import os
import subprocess
import sys
import threading

import pytest

import tschlab
from support import cli, write_campaign
from tschlab_analysis.plots.in_parallel import do_all

USES_SEM = """
import sys, tschlab.running.sem_campaign
assert not {"SALib", "xarray", "matplotlib", "scipy"} & set(sys.modules)
import sem
assert sem.manager.xr.DataArray([1, 2]).sum() == 3
assert callable(sem.utils.SALib.analyze.sobol.analyze)
assert callable(sem.utils.SALib.sample.saltelli.sample)
sem.manager.savemat("saved.mat", {"a": [1]})
"""


def test_sem_gets_its_large_libraries_when_it_uses_them(tmp_path):
    subprocess.run([sys.executable, "-c", USES_SEM], cwd=tmp_path, check=True)
    assert (tmp_path / "saved.mat").exists()


def test_several_processes_draw_the_same_bytes_and_warn_once(tmp_path):
    plots = [{"name": "pdr"}, {"name": "pdr", "y": "delay_ms"}, {"y": "lifetime_days"}]
    scenario = {"slots": 300, "topology": {"kind": "line", "nodes": 2}}
    file = write_campaign(tmp_path / "c.yaml", runs=2, scenario=scenario, plots=plots)
    process = cli("run", file, "--out", tmp_path / "out", "--jobs=3")
    assert process.stderr.count("a plot is left out") == 1
    results = tschlab.load(tmp_path / "out")
    alone = {path.name: path.read_bytes() for path in results.plot(out=tmp_path / "alone")}
    assert "pdr-2.png" in alone
    assert {path.name: path.read_bytes() for path in results.plots} == alone


def test_a_folders_figures_are_drawn_once_for_its_plots_and_its_report(tmp_path):
    (tmp_path / "all").mkdir()
    plots = [{"name": "pdr"}, {"y": "lifetime_days"}]
    scenario = {"slots": 300, "topology": {"kind": "line", "nodes": 2}}
    write_campaign(tmp_path / "all" / "c.yaml", runs=2, scenario=scenario, plots=plots)
    process = cli("run", tmp_path / "all", "--out", tmp_path / "out", "--jobs=3")
    assert process.stderr.count("a plot is left out") == 1
    page = (tmp_path / "out" / "c" / "report.html").read_text()
    assert tschlab.load(tmp_path / "out" / "c").report().read_text() == page


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_the_tasks_of_a_lost_fork_are_done_again(monkeypatch, caplog, tmp_path):
    from support import wait_until

    parent = os.getpid()

    def task():
        if os.getpid() != parent:
            (tmp_path / "lost").touch()
            os._exit(1)
        wait_until((tmp_path / "lost").exists)
        logging.getLogger("tschlab").warning("said")
        return 7

    monkeypatch.setattr(threading, "active_count", lambda: 1)
    assert do_all([task] * 3, 2) == [7] * 3
    assert "said" in caplog.text
