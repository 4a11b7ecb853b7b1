"""Deadlines, and whether a verdict can be trusted."""

import numpy as np
import pandas as pd
import pytest

import tschlab
from support import REFERENCE_LINK, cli, problems_of, stored_runs, write_campaign
from tschlab_analysis.study import Study
from tschlab_analysis.verdicts.intervals import loss_interval
from tschlab_analysis.verdicts.judging import Requirement, judge_point
from tschlab_analysis.verdicts.tally import tally_points

# One cell in every 70 ms, and a packet at the start of a random slot of every 100th slotframe.
LINK = REFERENCE_LINK | {
    "slots": "7000 s",
    "drain": "1 s",
    "selector": "blind",
    "traffic": {"kind": "periodic", "period": 7, "jitter": 1, "deadline": "140 ms"},
}
LINE = {
    "slots": "1 h",
    "drain": "10 s",
    "topology": {"kind": "line", "nodes": 3},
    "schedule": "orchestra",
    "selector": "blind",
    "traffic": {"kind": "periodic", "period": 2, "deadline": 2},
}


def verdicts_of(results):
    return dict(zip(results.verdicts["node"], results.verdicts["verdict"], strict=True))


@pytest.mark.parametrize(("deadline_ms", "attempts"), [(80, 1), (150, 2), (220, 3), (900, 4)])
def test_the_share_on_time_has_its_closed_form(simulate, deadline_ms, attempts):
    """The first attempt ends 10 to 80 ms after a packet is made, and each retry 70 ms later."""
    changes = {"radio": {"link_pdr": 0.5}, "mac": {"retries": 3}}
    flow = LINK["traffic"] | {"deadline": f"{deadline_ms} ms"}
    results = simulate(LINK | changes | {"traffic": flow}, runs=10)
    share = results.runs["on_time_share"]
    assert share.mean() == pytest.approx(1 - 0.5**attempts, abs=3 * share.sem())
    assert list(results.nodes.query("node == 1")["on_time_share"]) == list(share)


def test_a_deadline_within_the_first_wait_is_met_in_proportion(simulate):
    share = simulate(LINK | {"traffic": LINK["traffic"] | {"deadline": "45 ms"}}, 10).runs
    assert share["on_time_share"].mean() == pytest.approx(0.5, abs=0.015)


def test_only_flows_with_a_deadline_count_and_each_by_its_own(simulate):
    flows = [
        {"kind": "periodic", "period": 5, "sources": [1], "deadline": "1 h"},
        {"kind": "periodic", "period": 5, "sources": [1], "deadline": "10 ms", "direction": "down"},
        {"kind": "periodic", "period": 5, "sources": [2]},
    ]
    nodes = simulate(LINE | {"traffic": flows}).nodes
    assert nodes["on_time_share"][1] == pytest.approx(0.5, abs=0.01)
    assert np.isnan(nodes["on_time_share"][2])


def test_the_kept_delays_hold_every_packet_and_give_the_runs_own_tail(simulate):
    results = simulate(LINE | {"radio": {"link_pdr": 0.7}}, runs=2)
    for run in results.runs.itertuples():
        counts = results.table("delay_counts").query("id == @run.id")
        delays = np.repeat(counts["delay_ms"], counts["packets"])
        assert len(delays) == run.delivered
        assert run.delay_max_ms <= delays.max() <= 1.025 * run.delay_max_ms
        assert np.quantile(delays, 0.99) == pytest.approx(run.delay_p99_ms, rel=0.03)
        assert delays.mean() == pytest.approx(run.delay_ms, rel=0.025)


def draw_losses(random, burst, share, packets, runs, trials=2000):
    """By run and trial. Bursts come at random, and have geometric lengths with a mean."""
    if burst == 1:
        return random.binomial(packets, share, (runs, trials))
    bursts = random.poisson(packets * share / burst, (runs, trials))
    further = random.negative_binomial(np.maximum(bursts, 1), 1 / burst) * (bursts > 0)
    return np.minimum(bursts + further, packets)


@pytest.mark.parametrize("burst", [1, 3, 10])
@pytest.mark.parametrize("runs", [1, 3, 10, 40])
def test_just_below_the_bound_it_is_seldom_met_however_long_one_simulates(burst, runs):
    random = np.random.default_rng([burst, runs])
    for total in (300, 30_000, 75_000, 100_000, 300_000, 3_000_000):
        made = np.full(runs, total // runs)
        least, most = loss_interval(draw_losses(random, burst, 0.00102, made[0], runs), made, 20)
        assert (most <= 0.001).mean() <= 0.05
        assert (least > 0.00102).mean() <= 0.05


@pytest.mark.parametrize("burst", [1, 10])
def test_looking_again_and_again_as_until_does_keeps_that_rate(burst):
    lost = draw_losses(np.random.default_rng(burst), burst, 0.00102, 10_000, 200)
    counts = [5, 8, 12, 18, 27, 41, 62, 93, 140, 200]
    is_met = [loss_interval(lost[:n], np.full(n, 10_000), 20)[1] <= 0.001 for n in counts]
    assert np.any(is_met, axis=0).mean() <= 0.05


@pytest.mark.parametrize("burst", [1, 10])
def test_well_above_the_bound_it_is_met(burst):
    lost = draw_losses(np.random.default_rng(burst), burst, 0.0001, 40_000, 10)
    assert (loss_interval(lost, np.full(10, 40_000), 20)[1] <= 0.001).mean() > 0.95


@pytest.mark.parametrize(
    "air",
    [
        {"radio": {"link_pdr": 0.985}},
        {
            "schedule": {"slotframe": 7, "cells_per_link": 1, "hopping": [15]},
            "interference": {"kind": "ble", "stay_on": 0.998, "stay_off": 0.9999},
        },
    ],
    ids=["independent", "bursts"],
)
def test_in_the_simulator_a_share_just_below_the_bound_is_seldom_met(simulate, air):
    """The truth is that of 200 runs, and each trial is judged on five of them."""
    flow = {"kind": "periodic", "period": 0.5, "deadline": 1}
    scenario = LINK | {"slots": "1000 s", "traffic": flow, "mac": {"retries": 0}} | air
    results = simulate(scenario, runs=200, require={"on_time_share": 0.5})
    nodes = results.nodes.query("node == 1")
    truth = 1 - nodes["overdue"].sum() / nodes["due"].sum()
    assert truth < 0.9999

    def count_met(bound):
        requirement = Requirement({"on_time_share": bound})
        trials = results.nodes.groupby((results.nodes["run"] - 1) // 5)
        scenario = results.study.scenarios[0]
        judged = [judge_point(rows, pd.DataFrame(), requirement, scenario) for _, rows in trials]
        return sum(each["verdict"].item() == "met" for each in judged)

    assert count_met(1 - 0.98 * (1 - truth)) <= 2
    assert count_met(truth - 0.05) == 40


def test_no_loss_in_a_few_packets_is_unsure_and_the_estimate_of_more_runs_holds(tmp_path):
    campaign = {"runs": 2, "scenario": LINE | {"slots": "10 min"}}
    campaign["require"] = {"delivered_share": "99%"}
    results = tschlab.run(campaign, tmp_path, plots=False)
    assert list(results.nodes["delivered"][1:3]) == [300, 300]
    assert verdicts_of(results) == {1: "unsure", 2: "unsure"}
    more = int(results.verdicts["more_runs"].max())
    assert f"About {more} more runs" in results.answer
    for runs, verdict in ((int(0.8 * more), "unsure"), (2 + more, "met")):
        results = tschlab.run(campaign | {"runs": runs}, tmp_path, plots=False)
        assert set(results.verdicts["verdict"]) == {verdict}


def test_until_runs_each_point_as_far_as_its_verdicts_need(simulate):
    results = simulate(
        LINE | {"mac": {"retries": 0}},
        runs=3,
        require={"on_time_share": "99%"},
        until={"require": True},
        sweep={"radio.link_pdr": [1, 0.5]},
    )
    found = results.verdicts.query("node == 1")
    assert list(found["verdict"]) == ["met", "missed"]
    assert found["runs"].iloc[0] > found["runs"].iloc[1] == 3


def test_a_node_that_never_joined_has_missed_even_a_bound_on_its_battery(simulate):
    changes = {"routing": "rpl", "events": [{"at": 0, "link": [1, 2], "pdr": 0}]}
    scenario = LINE | changes | {"slots": "10 min", "energy": {"battery": "2400 mAh"}}
    results = simulate(scenario, runs=3, require={"lifetime_days": 1})
    assert verdicts_of(results) == {1: "met", 2: "missed"}
    assert "never joined in 3 of 3 runs" in results.answer


def test_run_and_the_report_open_with_the_verdict_and_an_edit_simulates_nothing(tmp_path):
    lossy = {"kind": "explicit", "links": [["Gateway", "Pump 3"], ["Gateway", "<b>Far", 0.6]]}
    campaign = {"runs": 5, "scenario": LINE | {"topology": lossy, "mac": {"retries": 1}}}
    file, out = tmp_path / "plant.yaml", tmp_path / "out"
    for bound, words in (("95%", "Missed: 1 of 2 nodes missed it (<b>Far)"), ("50%", "Met: all")):
        write_campaign(file, **campaign, require={"on_time_share": bound})
        printed = cli("run", file, "--out", out, "--no-plots").stdout
        assert words in printed and stored_runs(out) == 5
        if bound == "95%":
            assert "ran out of retries" in printed
            page = tschlab.load(out).report().read_text()
            parts = ["Missed: 1 of 2", "Nodes that miss", "verdict-map", ">Means<", ">Plots<"]
            assert sorted(parts, key=page.index) == parts and "<b>Far" not in page


@pytest.mark.parametrize(
    ("require", "words"),
    [
        ({"on_time_share": 0.99}, "needs traffic with a deadline"),
        ({"lifetime_days": 365}, "needs energy.battery"),
        ({"e2e_pdr": 99.9}, "write 99.9% for per cent"),
        ({"e2e_pdr": "100%"}, "no number of runs can show"),
        ({"delay_ms": "< 100"}, "write the number alone"),
        ({"delay": 100}, "delay_ms"),
    ],
)
def test_a_requirement_that_cannot_be_judged_is_refused(require, words):
    assert words in problems_of({"require": require})


def test_a_bound_that_one_point_cannot_be_judged_in_is_refused():
    campaign = {"scenario": LINE, "sweep": {"traffic.deadline": [1, None]}}
    assert "1 of 2 points lack" in problems_of(campaign | {"require": {"on_time_share": 0.9}})


def test_a_battery_is_judged_by_its_mean_drain(simulate):
    """A radio that loses the network now and then scans, which costs far more than all else."""
    changes = {"slots": "20 min", "sync": "beacons", "radio": {"link_pdr": 0.3}}
    scenario = LINE | changes | {"energy": {"battery": 2400}, "traffic": "none"}
    results = simulate(scenario, runs=20, require={"lifetime_days": 1})
    nodes = results.nodes.query("node == 2")
    product = (nodes["lifetime_days"] * nodes["energy_mj"]).mean()
    value = results.verdicts.query("node == 2")["value"].item()
    assert value == pytest.approx(product / nodes["energy_mj"].mean())
    assert value < 0.9 * nodes["lifetime_days"].mean()


def test_a_few_runs_without_an_event_do_not_show_that_it_is_rare(simulate):
    results = simulate(LINE | {"routing": "rpl"}, runs=2, require={"parent_changes": 0.1})
    assert list(results.verdicts["value"]) == [0, 0]
    assert set(results.verdicts["verdict"]) == {"unsure"}


def test_the_verdict_says_what_it_leaves_out(simulate):
    lossy = LINE | {"radio": {"link_pdr": 0.6}, "mac": {"retries": 0}}
    answer = simulate(lossy, runs=5, require={"delay_ms": "1 min"}).answer
    assert answer.startswith("Met") and "only packets that arrive, and node 2 delivers" in answer
    dead = LINE | {"warmup": "1 min", "events": [{"at": 1, "node": 2, "action": "fail"}]}
    results = simulate(dead, runs=5, require={"on_time_share": 0.9})
    assert verdicts_of(results) == {1: "met"} and "switches off 2" in results.answer


def test_a_worse_point_is_not_the_nearest_because_its_misses_are_unsure():
    def rows(variant, *judged):
        return [
            {"variant": variant, "node": node, "metric": "lifetime_days", "bound": 365}
            | {"value": days, "verdict": verdict}
            for node, (days, verdict) in enumerate(judged)
        ]

    verdicts = pd.DataFrame(
        rows("scattered", (16, "missed"), (40, "unsure"), (40, "unsure"))
        + rows("steady", *[(55, "missed")] * 3)
        + rows("open", (360, "unsure"), (360, "unsure"), (360, "unsure"))
    )
    points = verdicts[["variant"]].drop_duplicates()
    study = Study("c", "", [["variant"]], {}, points, None, None, {"verdicts": verdicts})
    order = [tally.point["variant"] for tally in tally_points(study)]
    assert order == ["open", "steady", "scattered"]
