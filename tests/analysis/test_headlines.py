"""The report never crowns a worse network, and no printed figure says more than is so."""

import re

import pytest

import tschlab
from support import DATA, REFERENCE_LINK, cli
from tschlab_analysis.metrics import METRICS
from tschlab_analysis.report.findings import find_leaders, headline

LINE = {
    "slots": "10 min",
    "drain": "10 s",
    "topology": {"kind": "line", "nodes": 4},
    "schedule": "orchestra",
    "selector": "blind",
    "traffic": {"kind": "periodic", "period": 10},
}


def headline_of(results):
    return headline(results.study, find_leaders(results.study, 100))


def run_case(name, tmp_path):
    return tschlab.run(DATA / "cases" / f"{name}.yaml", tmp_path, plots=False)


def test_what_reaches_the_application_decides_and_its_price_is_named(tmp_path):
    results = run_case("headline-link-pdr", tmp_path)
    assert results.runs.groupby("schedule")["link_pdr"].mean().idxmax() == "msf"
    text = headline_of(results)
    assert "ALICE has the highest share delivered" in text and "pays in battery lifetime" in text
    summary = results.summary.dropna()
    highest = summary["metric"].map(lambda name: METRICS[name].highest)
    assert (summary["ci_low"] >= 0).all() and (summary["ci_high"] <= highest).all()
    assert summary.query("metric == 'delay_ms'")["ci_low"].min() == 0


def test_a_low_delay_of_a_few_survivors_wins_nothing(tmp_path):
    text = headline_of(run_case("winner-by-survivors-delay", tmp_path))
    assert re.match(r"No winner\. every-100s has the lowest end-to-end delay.*, but it", text)


def test_nor_does_forming_quickly_in_the_few_runs_that_form(simulate):
    """Beacons that are hardly ever sent are heard early in a run or not at all."""
    scenario = LINE | {"topology": {"kind": "line", "nodes": 2}, "traffic": "none"}
    scanning = {"kind": "beacons", "start": "scanning"}
    variants = {
        "hasty": {"sync": scanning | {"period": 4}, "slots": "40 s"},
        "sure": {"sync": scanning | {"period": 8}, "slots": "2 h"},
    }
    plots = [{"x": "variant", "y": "formation_s"}]
    results = simulate(scenario, runs=12, variants=variants, plots=plots)
    formed = results.runs.groupby("variant")["formation_s"].count()
    assert 0 < formed["hasty"] < formed["sure"] == 12
    assert re.match(rf"No winner.*formed in only {formed['hasty']} of 12", headline_of(results))


def test_a_saturated_network_is_ranked_by_link_pdr(simulate):
    scenario = {"slots": 3000, "interference": "stationary"}
    results = simulate(scenario, runs=3, sweep={"selector": ["blind", "aff-ots"]})
    assert "aff-ots has the highest link PDR" in headline_of(results)


def test_one_design_gets_its_delivery_delay_worst_node_and_lifetime(simulate):
    changes = {"radio": {"link_pdr": 0.7}, "mac": {"retries": 1}, "energy": {"battery": 2400}}
    text = headline_of(simulate(LINE | changes, runs=3))
    assert re.search(r"packets arrive, after .*worst node, 3, delivers .*battery runs out", text)


def test_loads_are_not_ranked(simulate):
    text = headline_of(simulate(LINE, runs=2, sweep={"traffic.period": [0.1, 10]}))
    assert "nothing is ranked" in text


def test_a_share_with_a_loss_in_it_is_not_printed_as_one(tmp_path):
    file = DATA / "cases" / "one-run-rounding.yaml"
    printed = cli("run", file, "--out", tmp_path, "--no-plots").stdout
    share = tschlab.load(tmp_path).runs["delivered_share"].item()
    assert 0.9995 < share < 1
    assert float(printed.splitlines()[2].split()[0]) == pytest.approx(share, abs=5e-5)


def test_a_leader_without_a_battery_is_not_said_to_spare_it(simulate):
    scenario = REFERENCE_LINK | {"slots": 3000, "interference": "stationary"}
    variants = {
        "plain": {"selector": "blind", "energy": {"kind": "cc2538", "battery": 2400}},
        "learning": {"selector": "mabo"},
    }
    text = headline_of(simulate(scenario, runs=3, variants=variants))
    assert text.startswith("learning has the highest link PDR")
    assert "Battery life is not compared" in text and "loses no battery" not in text


def test_a_tie_names_all_who_tie_and_silence_is_told(simulate):
    scenario = REFERENCE_LINK | {"slots": 100, "traffic": "none"}
    text = headline_of(simulate(scenario, runs=2, sweep={"selector": ["blind", "mabo", "ucb"]}))
    assert text.startswith("No winner: blind, mabo and ucb tie")
    assert text.endswith("No packet was made.")


def test_an_easier_deadline_wins_nothing(simulate):
    variants = {
        "lax": {"mac.retries": 1, "traffic.deadline": 10},
        "strict": {"mac.retries": 7, "traffic.deadline": 0.3},
    }
    results = simulate(LINE | {"radio": {"link_pdr": 0.8}}, runs=3, variants=variants)
    assert re.match("No winner.*differ in their traffic", headline_of(results))
    assert "**" not in results.wide(format="markdown")


def test_one_saturated_point_does_not_bring_link_pdr_back_for_the_others(simulate):
    sweep = {"schedule": ["orchestra", "minimal"], "traffic": ["poisson", "saturated"]}
    assert simulate(LINE, sweep=sweep).study.main_metric == "delivered_share"


def test_a_close_race_at_the_top_does_not_hide_who_is_far_behind(simulate):
    learners = [{"kind": "aff-ots", "eta": eta, "label": f"eta {eta}"} for eta in (0.001, 0.0011)]
    scenario = REFERENCE_LINK | {"slots": 7000, "interference": "stationary"}
    text = headline_of(simulate(scenario, runs=4, sweep={"selector": ["blind", *learners]}))
    assert text.startswith("No clear winner") and "but it clearly beats blind." in text


def test_the_quickest_of_a_tie_is_told_with_a_quicker_rival_outside_it(simulate):
    variants = {
        "patient": {"mac.retries": 15},
        "slow": {"mac.retries": 15, "schedule.slotframe": 53},
        "hasty": {"mac.retries": 1},
    }
    scenario = LINE | {"interference": "none", "radio": {"link_pdr": 0.7}}
    text = headline_of(simulate(scenario, runs=4, variants=variants))
    assert "Of those, patient has the lowest end-to-end delay" in text
    assert re.search(r"It pays in .*end-to-end delay \([^)]* for hasty\)", text)
