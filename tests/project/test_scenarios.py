"""Every shipped scenario, at reduced size."""

import re

import pytest

import tschlab
from support import ROOT, SMALL, cli

SCENARIOS = ROOT / "scenarios"


@pytest.mark.parametrize("file", sorted(SCENARIOS.glob("*.yaml")), ids=lambda path: path.stem)
def test_a_scenario_runs_and_plots(tmp_path, file):
    # The plant's nodes must find a beacon before they send.
    formed = ["--set", "warmup=10 min", "--set", "slots=1 min"] if file.stem == "plant" else []
    output = cli("run", file, *SMALL, *formed, cwd=tmp_path).stdout
    results = tschlab.load(tmp_path / "results" / file.stem)
    assert "link_pdr" in output
    assert "?" in results.study.description
    assert results.runs["tx_attempts"].min() > 0
    assert len(results.plots) > 1


@pytest.mark.long
@pytest.mark.parametrize("name", ["paper", "open-questions"])
def test_a_folder_runs_and_gets_an_index_over_its_reports(tmp_path, name):
    output = cli("run", SCENARIOS / name, *SMALL, cwd=tmp_path).stdout
    out = tmp_path / "results" / name
    links = re.findall(r'<a href="(.+?)"', (out / "index.html").read_text())
    assert links == [
        f"{path.stem}/report.html" for path in sorted((SCENARIOS / name).glob("*.yaml"))
    ]
    assert output.count("link_pdr") >= len(links)
    assert all("has the" in (out / link).read_text() for link in links)
    assert cli("status", out).stdout.count(" 0 failed, 0 missing") == len(links)
    if name == "paper":
        drawn = {path.stem for path in out.glob("*/plots/*.png")}
        assert {*(f"fig{number:02}" for number in (3, 4, 5, 6, 7, 8, 13, 14)), "table07"} < drawn


def test_one_bad_campaign_stops_its_folder_before_anything_runs(tmp_path):
    (tmp_path / "a.yaml").write_text("runs: 1")
    (tmp_path / "b.yaml").write_text("runs: 0")
    assert "b.yaml:1: runs" in cli("run", ".", cwd=tmp_path, status=2).stderr
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize("file", sorted(SCENARIOS.glob("network/*")), ids=lambda path: path.stem)
def test_a_network_scenario_runs_and_plots(tmp_path, file):
    length = "6 min" if file.stem == "healing" else "1 min"  # its event must fall within the run
    results = tschlab.run(file, tmp_path, overrides={"runs": 2, "slots": length})
    assert "?" in results.study.description
    assert (results.runs["tx_attempts"] + results.runs["control_frames"]).min() > 0
    assert len(results.plots) > 2
