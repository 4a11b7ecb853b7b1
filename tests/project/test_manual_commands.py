"""The manual's shell commands work as written, at reduced size where they would take minutes."""

import os
import re
import shlex
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from support import PAGES, ROOT, SMALL, assert_latex_compiles, blocks, cli, need_tool

INLINE = sorted(
    {
        found
        for page in PAGES
        for found in re.findall(r"`(?:\./)?tschlab ([^`]+)`", page.read_text())
    }
)
# By test_scenarios.py, or planned by the tutorial. Only their names are left to try.
RUN_ELSEWHERE = {"scenarios/paper"} | {
    path.relative_to(ROOT / "scenarios").with_suffix("").as_posix()
    for folder in ("", "paper", "open-questions")
    for path in (ROOT / "scenarios" / folder).glob("*.yaml")
}


def commands_of(page):
    return "".join(blocks(ROOT / "docs" / page, "sh"))


def run_script(script, folder):
    process = subprocess.run(
        ["bash", "-euc", script], cwd=folder, capture_output=True, text=True, check=False
    )
    assert process.returncode == 0, process.stdout[-3000:] + process.stderr
    return process


def run_shell(page, folder, smaller=("", "")):
    for name in ("tschlab", ".venv", "ns3-module"):
        (folder / name).symlink_to(ROOT / name)
    return run_script(commands_of(page).replace(*smaller), folder)


def test_no_page_has_commands_without_a_test():
    here = Path(__file__).read_text()
    elsewhere = {
        "README.md": "ci/check-first-command",
        "commands.md": "ci/check-wheel",
        "leaderboard.md": "tests/project/test_measuring_tools.py",
        "performance.md": "tests/project/test_measuring_tools.py",
        "reproduction.md": "tests/project/test_scenarios.py",
    }
    assert all((ROOT / path).exists() for path in elsewhere.values())
    untested = [
        page.name
        for page in PAGES
        if blocks(page, "sh") and page.name not in elsewhere and f'("{page.name}"' not in here
    ]
    assert untested == []


@pytest.mark.parametrize("command", INLINE)
def test_a_command_within_a_sentence(tmp_path, command):
    words = shlex.split(command)
    if words[0] in ("run", "plan") and len(words) == 2 and words[1] in RUN_ELSEWHERE:
        assert " runs (" in cli("check", words[1], *SMALL, cwd=tmp_path).stdout
    elif words[0] == "run" and words[1:]:
        assert "link_pdr" in cli(*words, *SMALL, "--no-plots", cwd=tmp_path).stdout
    elif words[0] in ("list", "schema"):
        assert cli(*words).stdout
    else:  # only named, without its folder
        assert f"tschlab {command}" in cli(*words, "--help").stdout


@pytest.mark.long
def test_the_tutorial(tmp_path):
    briefly = "--set runs=2 --set 'slots=10 min' --set search.budget=13 --no-plots"
    process = run_shell("tutorial.md", tmp_path, ("plan plant", f"plan plant {briefly}"))
    assert (tmp_path / "results/plant-best/plots/verdict-map.png").exists()
    assert "office: 6 runs" in process.stdout
    before_plan = process.stderr.partition("plant.csv")[0]
    assert "6/6" in before_plan and "/12" not in before_plan  # 6 of the 12 were stored
    assert "warning" not in process.stdout + before_plan
    assert (tmp_path / "blind.html").exists()
    assert (tmp_path / "results/office/plots/battery.pdf").read_bytes().startswith(b"%PDF")
    assert "of its packets within" in (tmp_path / "results/office/report.html").read_text()
    assert (tmp_path / "comparison.tex").read_text().startswith(r"\begin{tabular}")


@pytest.mark.long
def test_the_figures(tmp_path):
    process = run_shell("figures.md", tmp_path)
    assert "warning" not in process.stdout + process.stderr
    drawn = {path.name for path in (tmp_path / "results/three/plots").iterdir()}
    assert drawn == {f"{name}.pdf" for name in ("cdf", "tail", "box", "heat", "front")}
    assert "<h2>Methods</h2>" in (tmp_path / "results/three/report.html").read_text()
    assert len(pd.read_parquet(tmp_path / "three.parquet")) == 45
    assert "ALICE & 15 s" in (tmp_path / "three.tex").read_text()
    assert_latex_compiles(tmp_path / "three.tex")


def test_the_plan(tmp_path):
    assert "Met." in run_shell("planning.md", tmp_path).stdout
    assert "<h2>Methods</h2>" in (tmp_path / "results/hall-plan/report.html").read_text()


def test_a_stacks_capture(tmp_path):
    need_tool("tshark")
    assert "RPL Control" in run_shell("stacks.md", tmp_path).stdout


def test_the_site_and_its_recording(tmp_path):
    output = run_shell("site.md", tmp_path).stdout
    assert "walls, with x from" in output and "3,000 samples in 30.0 s" in output
    assert (tmp_path / "results/plant/plots/site-coverage.png").exists()


def test_the_import(tmp_path):
    assert "link_pdr" in run_shell("switching.md", tmp_path).stdout


def test_the_view_and_the_capture(tmp_path):
    need_tool("tshark")
    assert "0\t16\tData" in run_shell("view.md", tmp_path).stdout
    assert "view_frames" in (tmp_path / "failure.html").read_text()


def test_the_firmware_build(tmp_path):
    need_tool("arm-none-eabi-g++")
    run_shell("firmware.md", tmp_path)
    assert (tmp_path / "build/firmware/libtschlab.a").exists()


def test_sems_export(tmp_path):
    run_shell("storage.md", tmp_path)
    assert np.load(tmp_path / "two.npy", allow_pickle=True).shape == (2, 2)


def test_the_cluster_in_three_terminals(tmp_path, start):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = str(probe.getsockname()[1])
    text = commands_of("cluster.md").replace("8786", port).replace("8787", "0")
    scheduler, worker, run = map(shlex.split, text.splitlines())
    for program, *arguments in (scheduler, worker):
        start(Path(sys.executable).with_name(program), *arguments, cwd=tmp_path)
    assert "link_pdr" in cli(*run[1:], *SMALL, "--no-plots", cwd=tmp_path).stdout


def test_the_module_in_an_ns3_tree(monkeypatch):
    if "NS3_TREE" not in os.environ:
        pytest.skip("NS3_TREE names no scratch copy of ns-3's sources, which take long to build")
    monkeypatch.setenv("TSCHLAB", str(ROOT))
    output = run_script(commands_of("ns3-module.md"), os.environ["NS3_TREE"]).stdout
    assert "1 of 1 tests passed" in output
