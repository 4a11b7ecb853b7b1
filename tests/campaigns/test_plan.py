"""`tschlab plan`: the search, the placement, the confirmation and the folder."""

import json
import shutil
import signal
import subprocess
import sys
import time

import pytest
import yaml

import tschlab
from support import cli, write_campaign
from tschlab import limits
from tschlab.campaign.loader import load_campaign

# A packet waits half a slotframe, and a relay listens once in each: both follow from its length.
LINE = {
    "runs": 3,
    "require": {"delay_ms": 600},
    "scenario": {
        "slots": "10 min",
        "topology": {"kind": "line", "nodes": 3},
        "schedule": {"cells_per_link": 1},
        "selector": "blind",
        "traffic": {"kind": "poisson", "rate": 0.1},
        "interference": {"kind": "stationary", "loss": [0.7] * 12 + [0] * 4},
        "energy": {"kind": "cc2538", "battery": 2400},
    },
    "search": {
        "maximize": "lifetime_days",
        "over": {
            "schedule.slotframe": list(range(5, 100, 2)),
            "selector": ["blind", {"kind": "whitelist", "channels": [23, 24, 25, 26]}, "mabo"],
        },
    },
}
# Signals carry about 37 m, so East needs two relays on its way, and West none.
HALL = {
    "runs": 3,
    "require": {"delivered_share": "90%"},
    "scenario": {
        "slots": "10 min",
        "drain": "10 s",
        "topology": {"kind": "explicit", "positions": {0: [0, 0], 7: [-20, 0], 8: [90, 0]}},
        "site": {"walls": [{"from": [-10, -5], "to": [-10, 5], "loss": 1}]},
        "radio": {"kind": "distance", "tx_power": 0, "reference_loss": 40, "exponent": 3.5},
        "selector": "blind",
        "traffic": {"kind": "periodic", "period": 1},
    },
    "search": {
        "minimize": "delay_ms",
        "relays": {"most": 3, "spots": [[30, 0], [60, 0], [45, 5], [0, 30], [30, 30], [75, 0]]},
    },
}


def plan(campaign, folder, **options):
    return tschlab.plan(campaign, folder, plots=False, **options)


def refusal(campaign):
    with pytest.raises(tschlab.InputError) as caught:
        load_campaign(campaign, to_plan=True)
    return str(caught.value)


def best_of(results):
    return yaml.safe_load(results.best.read_text())["scenario"]


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    return plan(LINE, tmp_path_factory.mktemp("line") / "plan")


@pytest.fixture(scope="module")
def hall(tmp_path_factory):
    return tschlab.plan(HALL, tmp_path_factory.mktemp("hall") / "plan")


def test_it_comes_near_the_whole_sweeps_best_with_a_part_of_its_runs(line, tmp_path):
    whole = {key: LINE[key] for key in ("runs", "require", "scenario")}
    sweep = tschlab.run(whole | {"sweep": LINE["search"]["over"]}, tmp_path, plots=False)
    keys = sweep.study.keys
    is_met = sweep.verdicts.groupby(keys)["verdict"].agg(lambda each: (each == "met").all())
    best = sweep.runs.groupby(keys)["lifetime_days"].mean()[is_met].max()
    confirmed = line.confirmation.runs.groupby("variant")["lifetime_days"].mean()
    assert line.answer.startswith("Met.")
    assert confirmed.filter(like="candidate").iloc[-1] >= 0.95 * best
    assert len(line.runs) + len(line.confirmation.runs) <= 100 < len(sweep.runs) / 4
    trials = line.table("trials")
    assert (trials["runs"] == 1).mean() > 0.5 and trials["runs"].iloc[0] == 3


def test_best_yaml_gives_the_reported_figures_from_another_folder(line, tmp_path, monkeypatch):
    moved = shutil.copytree(line.folder, tmp_path / "moved")
    monkeypatch.chdir(tmp_path)
    again = tschlab.run(moved / "best.yaml", "again", plots=False)
    assert set(again.runs["id"]) < set(line.confirmation.runs["id"])
    assert not set(line.runs["id"]) & set(line.confirmation.runs["id"])
    assert again.answer.startswith("Met")
    assert f"is {again.runs['lifetime_days'].mean():,.0f} days" in line.answer


def test_a_report_is_drawn_though_the_confirmation_outgrows_the_limit_on_input(
    line, tmp_path, monkeypatch
):
    monkeypatch.setattr(limits, "VALUES", 60)
    with pytest.raises(tschlab.InputError, match="values, with aliases expanded"):
        load_campaign(line.confirmation.folder / "campaign.yaml")
    assert "<h2>Methods</h2>" in line.report(tmp_path).read_text()


def test_a_killed_plan_resumes_to_the_same_result_with_other_jobs(line, tmp_path):
    file, out = write_campaign(tmp_path / "campaign.yaml", **LINE), tmp_path / "out"
    command = [sys.executable, "-m", "tschlab", "plan", file, "--out", out, "--no-plots"]
    with subprocess.Popen([*command, "--jobs=1"], stderr=subprocess.DEVNULL) as process:
        while len(list(out.glob("sem/data/*"))) < 15 and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(signal.SIGKILL)
    kept = {path: path.stat().st_mtime_ns for path in out.glob("sem/data/*/stdout")}
    with pytest.raises(tschlab.InputError, match="no result yet"):
        tschlab.load(out).report()
    resumed = plan(file, out, jobs=3)
    assert resumed.answer == line.answer and resumed.table("trials").equals(line.table("trials"))
    assert all(path.stat().st_mtime_ns == moment for path, moment in kept.items())
    assert not list(out.rglob("earlier"))


def test_it_adds_as_few_relays_as_will_do_and_they_send_nothing(hall):
    assert "The starting point cannot run" in hall.answer and hall.answer.startswith("Met.")
    assert best_of(hall)["topology"]["added"] == {
        "Relay at x30 y0": [30, 0],
        "Relay at x60 y0": [60, 0],
    }
    made = hall.confirmation.nodes.groupby("node")["generated"].mean()
    assert dict(made) == {"0": 0, "7": 600, "8": 600, "Relay at x30 y0": 0, "Relay at x60 y0": 0}
    assert "skipped" in hall.answer and set(hall.table("trials")["added_nodes"]) == {2, 3}


def test_its_report_is_drawn_again_from_the_folder(hall, tmp_path):
    page = (hall.folder / "report.html").read_text()
    assert page.count("<td>8</td>") == 2  # each relay's failure cuts it off
    assert {path.stem for path in hall.plots} == {"map-chosen", "trials"}
    cli("report", hall.folder, "--out", tmp_path)
    assert (tmp_path / "report.html").read_text() == page


def test_a_gateway_may_do_for_two_relays_and_routes_may_go_round_a_relay(tmp_path):
    stack = {"routing": "rpl", "schedule": "minimal", "warmup": "5 min"}
    spots = {"Stairs": [70, 0], "<b>Roof</b>": [-45, 0]}
    search = HALL["search"] | {"gateways": {"spots": spots}, "budget": 60}
    results = plan(HALL | {"scenario": HALL["scenario"] | stack, "search": search}, tmp_path)
    assert best_of(results)["topology"]["gateway"] == ["0", "Gateway at Stairs"]
    found = json.loads((tmp_path / "manifest.json").read_text())["search"]
    assert found["cut_off"] == {"0": ["7"], "Gateway at Stairs": ["8"]}
    assert "<b>" not in results.report().read_text()


def test_where_nothing_will_do_it_names_the_nearest_and_what_holds_it_back(tmp_path):
    over = {"schedule.slotframe": [11, 5, 31], "selector.channels": [[11], [26]]}
    scenario = LINE["scenario"] | {"selector": "whitelist"}
    search = {"maximize": "lifetime_days", "over": over}
    results = plan(
        LINE | {"require": {"delay_ms": 20}, "scenario": scenario, "search": search}, tmp_path
    )
    assert results.answer.startswith("No design that was tried meets")
    assert "2: end-to-end delay" in results.answer and "2 hops from the gateway" in results.answer
    best = best_of(results)
    assert (best["schedule"]["slotframe"], best["selector"]["channels"]) == (5, [26])


def test_a_leader_that_fails_on_fresh_seeds_gives_way(tmp_path, monkeypatch):
    from tschlab.planning.search import Search

    ranked = Search.ranked
    monkeypatch.setattr(Search, "ranked", lambda self: _with_a_lucky_leader(ranked(self)))
    search = {"maximize": "lifetime_days", "over": {"schedule.slotframe": [5, 301]}}
    results = plan(LINE | {"search": search}, tmp_path)
    assert best_of(results)["schedule"]["slotframe"] == 5
    assert (
        results.answer.startswith("Met.")
        and "1 other leader missed or stayed unsure" in results.answer
    )


def _with_a_lucky_leader(trials):
    return sorted(trials, key=lambda trial: -trial.point.values["schedule.slotframe"])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"over": {"schedule.slotfram": [7, 9]}}, "did you mean slotframe"),
        ({"over": {"selector": ["blind", "hybird"]}}, "search.over.selector.1"),
        ({"over": {"mac.retries": [1, 1]}}, "comes twice"),
        ({"over": {"mac.queue": {"from": 1, "to": 2000}}}, "passes the limit"),
        ({"over": {}}, "nothing to choose"),
        ({"minimize": "delay_ms"}, "not both"),
        (
            {"maximize": "on_time_share"},
            "search.maximize: on_time_share needs traffic with a deadline",
        ),
        ({"budget": 5}, "at least 10"),
        ({"relays": {"spots": [[1, 2]]}}, "needs topology: explicit"),
    ],
)
def test_a_faulty_search_is_refused(change, cause):
    assert cause in refusal(LINE | {"search": LINE["search"] | change})


@pytest.mark.parametrize(
    ("relays", "cause"),
    [
        ({"spots": [[1]]}, "search.relays.spots"),
        ({"spots": "absent.csv"}, "absent.csv"),
        ({"spots": [[x, 0] for x in range(501)]}, "1 to 500 spots"),
        ({"spots": [[1, 2]], "settings": {"tx_powr": 3}}, "did you mean tx_power"),
        ({"spots": [[1, 2]], "settings": {"ids": [7]}}, "are for the added nodes"),
        ({"spots": [[1, 2]], "settings": {"leaf": True}}, "never relays"),
    ],
)
def test_faulty_spots_are_refused(relays, cause):
    assert cause in refusal(HALL | {"search": {"relays": relays}})


def test_a_choice_without_effect_and_an_aim_that_rewards_loss_are_warned_of():
    search = {"minimize": "delay_ms", "over": {"mac.min_be": [1, 2]}}
    warnings = " ".join(load_campaign(LINE | {"search": search}).warnings)
    assert "search.over.mac.min_be" in warnings and "require a delivered_share" in warnings
