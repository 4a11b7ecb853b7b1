"""A second run does only what is missing, and nothing stale or foreign is mixed in."""

import json
import shutil

import pandas as pd
import pytest
from scipy import stats

import tschlab
from support import DATA, ROOT, assert_same_tables, cli, stored_runs, write_campaign
from tschlab.native import versions
from tschlab.running import driver, process
from tschlab_analysis.metrics import METRICS

BASE = {
    "runs": 2,
    "scenario": {"slots": 200, "interference": "markov"},
    "sweep": {"selector": ["blind", "mabo"]},
}


def run(campaign, out):
    return tschlab.run(campaign, out, plots=False)


def test_extending_or_editing_reuses_what_still_applies(tmp_path):
    out = tmp_path / "out"
    run(BASE, out)
    first = {path: path.stat().st_mtime_ns for path in out.glob("sem/data/*/stdout")}
    wider = BASE | {
        "runs": 3,
        "sweep": {
            "selector": [{"kind": "MABO", "step": 0.2, "label": "m"}, "ucb"],
            "mac.retries": [3, 1],
        },
    }
    results = run(wider, out)
    assert stored_runs(out) == 4 + 12 - 2
    assert first == {path: path.stat().st_mtime_ns for path in first}
    assert_same_tables(results, run(wider, tmp_path / "fresh"))
    assert len(run(BASE, out).runs) == 4
    assert stored_runs(out) == 14


def test_a_changed_seed_or_input_file_is_another_run(tmp_path):
    table = tmp_path / "loss.csv"
    file = write_campaign(
        tmp_path / "c.yaml",
        runs=1,
        scenario={"slots": 100, "interference": {"kind": "stationary", "table": "loss.csv"}},
    )
    seen = {}
    for loss, seed in ((0, 1), (1, 1), (1, 2), (0, 1)):
        table.write_text("".join(f"{channel},{loss}\n" for channel in range(11, 27)))
        (row,) = tschlab.run(
            file, tmp_path / "out", overrides={"seed": seed}, plots=False
        ).runs.itertuples()
        assert row.link_pdr == 1 - loss
        seen[row.id] = row
    assert len(seen) == stored_runs(tmp_path / "out") == 3


def test_points_with_one_scenario_share_their_runs(tmp_path):
    results = run(
        {"runs": 2, "scenario": {"slots": 10}, "variants": {"a": None, "b": {"mac.retries": 3}}},
        tmp_path,
    )
    assert (len(results.runs), stored_runs(tmp_path)) == (4, 2)


def test_another_models_runs_are_kept_apart_and_still_plot(tmp_path, monkeypatch, caplog):
    with monkeypatch.context() as patch:
        patch.setattr(driver, "versions", lambda: versions() | {"model": "older"})
        old = run(BASE, tmp_path).runs
    assert "model older" in cli("replay", tmp_path, old["id"][0]).stderr
    new = run(BASE, tmp_path).runs
    assert "--model older" in caplog.text
    assert len(new) == 4 and not set(new["id"]) & set(old["id"])
    assert "--model older" in cli("status", tmp_path).stdout
    pd.testing.assert_frame_equal(tschlab.load(tmp_path, model="older").runs, old)
    assert {path.parent.name for path in tschlab.load(tmp_path, model="older").plot()} == {
        "model-older"
    }


def test_a_simulator_rebuilt_midway_adds_no_run(tmp_path, monkeypatch):
    monkeypatch.setattr(process, "versions", lambda: {"model": "before-the-rebuild"})
    with pytest.warns(UserWarning, match="4 runs failed"):
        assert "was rebuilt" in run(BASE, tmp_path).failures[0].error


def test_a_newer_format_is_left_alone(tmp_path):
    run(BASE, tmp_path)
    (tmp_path / "manifest.json").write_text('{"format": 99}')
    for attempt in (lambda: tschlab.load(tmp_path), lambda: run(BASE, tmp_path)):
        with pytest.raises(tschlab.InputError, match="format 99"):
            attempt()
    assert (tmp_path / "manifest.json").read_text() == '{"format": 99}'


@pytest.mark.usefixtures("no_pictures")
def test_nothing_of_the_users_is_overwritten(tmp_path):
    (tmp_path / "campaign.yaml").write_text("mine")
    with pytest.raises(tschlab.InputError, match="not a tschlab campaign"):
        run(BASE, tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["campaign.yaml"]

    out = tmp_path / "out"
    tschlab.run(BASE | {"plots": [{"name": "edited"}, {"name": "stale"}]}, out)
    for name in ("plots/edited.png", "plots/own.png", "report.html"):
        (out / name).write_text("mine")
    tschlab.run(BASE | {"plots": [{"name": "edited"}]}, out).report()
    for name in ("plots/edited.kept-1.png", "plots/own.png", "report.kept-1.html"):
        assert (out / name).read_text() == "mine"
    assert not (out / "plots" / "stale.png").exists()


def test_stock_sem_opens_a_moved_campaign(tmp_path):
    from tschlab.running.sem_campaign import sem

    expected = run(BASE, tmp_path / "before").runs.query("selector == 'mabo' and run == 2")[
        "link_pdr"
    ]
    (tmp_path / "before").rename(tmp_path / "after")
    manager = sem.CampaignManager.load(str(tmp_path / "after" / "sem"), check_repo=False)
    assert len(manager.db.get_results()) == 4
    (result,) = manager.db.get_complete_results({"selector": "mabo", "RngRun": 2})
    assert json.loads(result["output"]["stdout"])["runs"]["link_pdr"] == list(expected)
    manager.db.db.close()


def test_a_folder_repeats_itself_without_the_original_files(tmp_path):
    shutil.copytree(ROOT / "scenarios" / "data", tmp_path / "source")
    shutil.copy(DATA / "wifi-collision.csv", tmp_path / "source")
    scenario = {
        "slots": 300,
        "topology": "trace",
        "radio": {"kind": "trace", "file": "synthetic.k7"},
        "interference": "stationary",
    }
    file = write_campaign(
        tmp_path / "source" / "c.yaml",
        runs=1,
        scenario=scenario,
        sweep={"interference.table": ["wifi-collision.csv", None]},
    )
    first = tschlab.run(file, tmp_path / "out", overrides={"selector": "mabo"}, plots=False)
    shutil.rmtree(tmp_path / "source")
    assert_same_tables(first, run(tmp_path / "out" / "campaign.yaml", tmp_path / "again"))
    assert (
        "the same as the stored run" in cli("replay", tmp_path / "out", first.runs["id"][0]).stdout
    )


def test_replication_goes_on_until_the_interval_is_narrow_or_the_cap(tmp_path, caplog):
    lossy = {"kind": "stationary", "loss": 0.5}
    scenario = {"topology": "line", "selector": "blind", "interference": lossy}
    campaign = {
        "runs": 8,
        "until": {"half_width": 0.003, "max_runs": 70},
        "scenario": scenario,
        "sweep": {"slots": [20, 3000, 100_000]},
    }
    results = run(campaign, tmp_path / "out")
    pdr = dict(list(results.runs.groupby("slots")["link_pdr"]))
    assert len(pdr[20]) == 70 > len(pdr[3000]) > len(pdr[100_000]) == 8
    assert stats.t.ppf(0.975, len(pdr[3000]) - 1) * pdr[3000].sem() <= 0.003
    assert "1 point stopped" in caplog.text
    run(campaign | {"until": None, "runs": 72}, tmp_path / "more")
    assert_same_tables(results, run(campaign, tmp_path / "more"))


def test_two_runs_that_agree_by_chance_do_not_stop_a_point(tmp_path):
    campaign = {
        "seed": 4,
        "runs": 2,
        "until": {"metric": "delivered", "half_width": 0.01, "max_runs": 12},
        "scenario": {"slots": 300, "topology": "line", "traffic": {"kind": "poisson"}},
        "sweep": {"traffic.period": ["10 s", "9 h"]},
    }
    runs = run(campaign, tmp_path).runs
    rare, never = (list(own["delivered"]) for _, own in runs.groupby("traffic.period", sort=False))
    assert rare[:2] == [0, 0] and any(rare) and len(rare) == 12
    assert never == [0] * 8  # the first step of growth past six


def test_more_runs_are_not_advised_for_a_metric_that_no_run_has(tmp_path, caplog):
    campaign = {
        "runs": 2,
        "until": {"metric": "on_time_share", "half_width": 0.5, "max_runs": 3},
        "scenario": {"slots": 200, "topology": "line", "traffic": {"kind": "periodic", "rate": 9}},
        "variants": {"plain": {}, "timed": {"traffic.deadline": 1}},
    }
    runs = run(campaign, tmp_path).runs
    assert runs["variant"].value_counts().to_dict() == {"plain": 3, "timed": 2}
    assert "until.metric: on_time_share needs traffic with a deadline" in caplog.text
    assert "1 point stopped without an interval" in caplog.text
    assert "raise until.max_runs" not in caplog.text


@pytest.mark.filterwarnings("ignore:2 runs failed")
@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"timeout": "0.001 s", "scenario": {"slots": 500_000}}, "early, since a run failed"),
        (
            {"scenario": {"slots": 1, "traffic": {"kind": "poisson", "period": "1 h"}}},
            "a value of delay_ms; lengthen slots or raise until.max_runs",
        ),
    ],
)
def test_a_point_that_stops_without_an_interval_says_why(tmp_path, caplog, change, said):
    until = {"metric": "delay_ms", "half_width": 1, "max_runs": 3}
    run({"runs": 2, "until": until} | change, tmp_path)
    assert said in caplog.text


@pytest.mark.parametrize("stored", sorted(DATA.glob("stored-format-*")), ids=lambda path: path.name)
def test_a_campaign_of_every_released_format_opens_whole(tmp_path, stored):
    results = tschlab.load(shutil.copytree(stored / "campaign", tmp_path / "copy"))
    assert results.missing == 0
    for expected in stored.glob("*.csv"):
        table = pd.read_csv(expected)
        if expected.stem == "summary":  # whose intervals went beyond what a metric can be
            highest = table["metric"].map(lambda name: METRICS[name].highest)
            table[["ci_low", "ci_high"]] = table[["ci_low", "ci_high"]].clip(0, highest, axis=0)
        pd.testing.assert_frame_equal(
            results.table(expected.stem)[list(table)], table, check_dtype=False
        )
    assert len(list(stored.glob("*.csv"))) >= 5
    assert len(results.plot()) > 5
    assert "aff-fast" in results.report().read_text()
