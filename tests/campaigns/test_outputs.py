"""A folder's plots and pages show its results, or say that they do not."""

import shutil

import pandas as pd
import pytest

import tschlab
from support import ROOT, assert_same_tables, cli, write_campaign
from tschlab.native import versions
from tschlab.running import driver

SMALL = {"slots": 50, "topology": "line"}


def lossy(loss):
    scenario = SMALL | {"interference": {"kind": "stationary", "loss": loss}}
    return {"runs": 2, "scenario": scenario, "plots": [{"name": "pdr"}]}


def outputs(folder):
    kinds = (".png", ".pdf", ".html")
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in folder.rglob("*")
        if path.suffix in kinds
    }


def draw_everything(campaign, out):
    results = tschlab.run(campaign, out)
    results.plot("pdf")
    results.report()
    return outputs(out)


def test_a_run_redraws_every_kind_of_output(tmp_path):
    before = draw_everything(lossy(0), tmp_path / "out")
    tschlab.run(lossy(1), tmp_path / "out")
    after = outputs(tmp_path / "out")
    fresh = draw_everything(lossy(1), tmp_path / "fresh")
    # By name, since pytest would take minutes to show how two files differ.
    assert [name for name in after | fresh if after.get(name) != fresh.get(name)] == []
    assert all(before[name] != after[name] for name in ("plots/pdr.pdf", "report.html"))


@pytest.mark.usefixtures("no_pictures")
def test_without_plots_the_old_ones_are_set_aside(tmp_path, caplog):
    before = draw_everything(lossy(0), tmp_path)
    tschlab.run(lossy(0), tmp_path, plots=False)
    assert outputs(tmp_path) == before
    tschlab.run(lossy(0) | {"runs": 3}, tmp_path, plots=False)
    assert outputs(tmp_path) == {f"outdated/{name}": data for name, data in before.items()}
    assert "show earlier results" in caplog.text
    tschlab.run(lossy(0) | {"runs": 3}, tmp_path)
    assert set(outputs(tmp_path)) == set(before)


def test_an_index_does_not_outlive_a_change_to_one_of_its_campaigns(tmp_path):
    (tmp_path / "all").mkdir()
    file = write_campaign(tmp_path / "all" / "a.yaml", **lossy(0))
    cli("run", "all", cwd=tmp_path)
    cli("run", file, "--set", "runs=3", "--out", tmp_path / "results/all/a", "--no-plots")
    assert not (tmp_path / "results/all/index.html").exists()
    assert (tmp_path / "results/all/outdated/index.html").exists()


@pytest.mark.usefixtures("no_pictures")
def test_an_older_models_report_names_its_own_campaign(tmp_path, monkeypatch):
    table = tmp_path / "loss.csv"
    table.write_text("0.5\n" * 16)
    scenario = SMALL | {"interference": {"kind": "stationary", "table": table}}
    out = tmp_path / "out"
    with monkeypatch.context() as patch:
        patch.setattr(driver, "versions", lambda: versions() | {"model": "older"})
        old = tschlab.run({"runs": 2, "scenario": scenario}, out, plots=False)
        old.report()
    tschlab.run(lossy(1), out)
    assert "model older" not in (out / "report.html").read_text()
    report = tschlab.load(out, model="older").report()
    assert "tschlab run models/older.yaml" in report.read_text()
    again = tschlab.run(out / "models/older.yaml", tmp_path / "again", plots=False)
    assert list(again.runs["link_pdr"]) == list(old.runs["link_pdr"])
    tschlab.run(lossy(0), out, plots=False)
    assert report.exists()


def test_no_stored_run_loses_its_description(tmp_path):
    first = tschlab.run(lossy(0), tmp_path, plots=False).runs
    for campaign in (lossy(1), lossy(1) | {"runs": 3}, lossy(0), lossy(1)):
        tschlab.run(campaign, tmp_path, plots=False)
    assert "--earlier 1, 2\n" in cli("status", tmp_path).stdout
    pd.testing.assert_frame_equal(tschlab.load(tmp_path, earlier=1).runs, first)
    assert cli("export", tmp_path, "--earlier", 2).stdout.count("\n") == 1 + 3
    assert "use one of 1, 2" in cli("export", tmp_path, "--earlier", 3, status=2).stderr


def test_campaigns_without_a_name_do_not_share_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first, second, more = (
        tschlab.run(campaign, plots=False)
        for campaign in (lossy(0), lossy(1), lossy(0) | {"runs": 3})
    )
    assert first.folder.as_posix() == "results/campaign"
    assert more.folder == first.folder != second.folder == tschlab.run(lossy(1), plots=False).folder
    assert set(tschlab.load(first.folder).runs["link_pdr"]) == {1}


def test_a_stored_campaign_reruns_though_its_plot_names_a_file(tmp_path):
    for name in "ab":
        shutil.copy(ROOT / "scenarios/data/synthetic.k7", tmp_path / f"{name}.k7")
    file = write_campaign(
        tmp_path / "c.yaml",
        runs=1,
        scenario={"slots": 50, "topology": "trace", "radio": "trace"},
        sweep={"radio.file, radio.label": [["a.k7", "a.k7"], ["b.k7", "b.k7"]]},
        plots=[{"where": {"radio.file": "a.k7"}}],
    )
    first = tschlab.run(file, tmp_path / "out", plots=False)
    assert_same_tables(first, tschlab.run(tmp_path / "out/campaign.yaml", tmp_path / "again"))


def test_plot_and_report_can_leave_the_folder_untouched(tmp_path):
    folder = tschlab.run(lossy(0), tmp_path / "all" / "a", plots=False).folder
    before = {path: path.stat().st_mtime_ns for path in folder.rglob("*")}
    cli("plot", folder, "--out", tmp_path / "figures")
    cli("report", folder, "--out", tmp_path / "pages")
    cli("report", folder, "--out", tmp_path / "mine.html")
    cli("plot", folder.parent, "--out", tmp_path / "both", "--format", "pdf")
    cli("report", folder.parent, "--out", tmp_path / "both")
    assert before == {path: path.stat().st_mtime_ns for path in folder.rglob("*")}
    assert {
        *("figures/pdr.png", "pages/report.html", "mine.html"),
        *("both/a/pdr.pdf", "both/a/report.html", "both/index.html"),
    } < set(outputs(tmp_path))


@pytest.mark.parametrize("radio", ["collision", "spectrum"])
@pytest.mark.parametrize("sweep", [{}, {"selector": ["blind", "mabo"]}, {"slots": [1, 1000]}])
def test_a_run_that_sends_nothing_is_drawn_and_reported(tmp_path, radio, sweep):
    scenario = {"topology": "line", "radio": radio, "slots": 1000}
    traffic = {"kind": "periodic", "rate": 0.001, "phase": 100}
    file = write_campaign(
        tmp_path / "c.yaml", runs=2, scenario=scenario | {"traffic": traffic}, sweep=sweep
    )
    assert cli("run", file, "--out", tmp_path / "out").stdout.splitlines()[2].endswith(" 2")
    results = tschlab.load(tmp_path / "out")
    assert results.runs["tx_attempts"].max() == 0
    assert "Means" in results.report().read_text()


@pytest.mark.parametrize("sweep", [{}, {"selector": ["blind", "mabo"], "mac.retries": [1, 2]}])
@pytest.mark.parametrize("lost", ["*", "*-1"])
def test_a_campaign_that_lacks_runs_is_drawn_and_reported(tmp_path, sweep, lost):
    tschlab.run({"runs": 2, "scenario": SMALL, "sweep": sweep}, tmp_path, plots=False)
    for run in tmp_path.glob(f"sem/data/{lost}"):
        shutil.rmtree(run)
    results = tschlab.load(tmp_path)
    assert bool(results.plot()) == (lost != "*")
    assert "are missing" in results.report().read_text()
