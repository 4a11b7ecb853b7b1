"""The report's paragraph of methods says what was run."""

import html
import re
import shutil

import pytest
from scipy import stats

import tschlab
from tschlab.native import versions


def methods_of(results):
    page = results.report().read_text()
    return html.unescape(re.search(r"<h2>Methods</h2>\s*<p>([^<]*)</p>", page)[1])


def test_it_has_the_versions_settings_and_seeds(tmp_path, no_pictures):
    scenario = {
        "slots": "3 s",
        "warmup": "1.5 s",
        "topology": {"kind": "line"},
        "mac": {"slot_length": 15, "retries": 5},
        "traffic": [
            {"kind": "periodic", "period": 2},
            {"kind": "poisson", "rate": 3, "payload": 9},
        ],
    }
    sweep = {"selector": ["blind", {"kind": "mabo", "label": "<b>"}], "topology.nodes": [2, 4]}
    campaign = {"runs": 2, "seed": 77, "scenario": scenario, "sweep": sweep, "plots": []}
    text = methods_of(tschlab.run(campaign, tmp_path / "out", plots=False))
    for said in (
        *versions().values(),
        "of 2 or 4 nodes",
        "selected by blind or mabo",
        "slots of 15 ms, 5 retries",
        "periodic (every 2 s at each source, 100 bytes of payload) and poisson (3 a second at each "
        "source, 9 bytes of payload)",
        "selector (blind and <b>) and topology.nodes (2 and 4)",
        "measured 3 s after a warm-up of 1.5 s.",
        "2 runs at each of 4 points, with ns-3's RngSeed 77 and RngRun from 1 to 2",
    ):
        assert said in text
    assert "met or missed" not in text and "further run" not in text


def test_it_tells_what_acted_and_what_the_user_set(tmp_path, no_pictures):
    scenario = {
        "stack": "contiki-ng",
        "slots": "1 s",
        "topology": {"kind": "line", "nodes": 2, "spacing": "12 m"},
        "radio": {"kind": "distance", "chip": "cc2538", "shadowing": 4},
        "traffic": {"kind": "poisson", "load": "2 kb/s", "burst": 5, "payload": 20},
        "interference": {"kind": "wifi", "channels": [1, 11], "load": "4 Mb/s"},
    }
    variants = {"plain": {}, "frail": {"energy.battery": 100}}
    campaign = {"runs": 1, "scenario": scenario, "variants": variants, "plots": []}
    text = methods_of(tschlab.run(campaign, tmp_path, plots=False))
    for said in (
        "channels 15, 25, 26 and 20",
        "version 5.0, with a fault",
        "2 kb/s in all, 5 packets at a time",
        "wifi (channel changing, 4 Mb/s)",
        "interference.channels = [1, 11]",
        "line (a spacing of 12 m)",
        "radio.shadowing = 4",
        "cc2538 (100 mAh at some points)",
        "Variant frail set energy.battery = 100.",
    ):
        assert said in text
    assert "Student" not in text and "feedback" not in text


@pytest.mark.parametrize(
    ("topology", "said"),
    [
        ("grid", "grid (5 rows of 5, a spacing of 40 m)."),
        ("random", "random (in a square of side 200 m, drawn for a range of 50 m)."),
        ("quality", "quality (layout mesh, laid out for a link delivery of 0.9)."),
    ],
)
def test_a_layout_is_told_though_the_user_kept_its_defaults(simulate, no_pictures, topology, said):
    scenario = {"slots": 10, "topology": topology, "radio": "unit-disc", "stack": "tsch-sim"}
    assert f"The topology was {said}" in methods_of(simulate(scenario, plots=[]))


def test_keys_that_move_together_are_not_told_as_crossed(tmp_path, no_pictures):
    overrides = {"runs": 1, "slots": 100, "warmup": 0, "drain": 0, "plots": []}
    results = tschlab.run("paper/table07", tmp_path, overrides=overrides, plots=False)
    text = methods_of(results)
    assert "selector together with schedule.kind (blind with single-offset, " in text
    assert "blind with multi-offset" not in text and "no choice" not in text


def test_a_key_swept_over_one_value_was_held(simulate, no_pictures):
    sweep = {"selector": ["mabo"], "mac.retries": [1, 2]}
    text = methods_of(simulate({"slots": 100}, sweep=sweep, plots=[]))
    assert "We varied mac.retries (1 and 2). We held selector at mabo." in text


def test_each_stack_is_told_with_its_own_settings(simulate, no_pictures):
    scenario = {"slots": 100, "topology": {"kind": "line", "nodes": 2}}
    results = simulate(scenario, sweep={"stack": ["contiki-ng", "6tisch", "tsch-sim"]}, plots=[])
    text = methods_of(results)
    own = dict(re.findall(r"Under ([\w-]+), (.*?)\. ", text))
    assert "7 retries, a queue of 8, at most 7 queued for one neighbour" in own["contiki-ng"]
    assert "5 retries, a queue of 10" in own["6tisch"] and "security was link" in own["6tisch"]
    assert "a queue of 1000, at most 16 queued" in own["tsch-sim"]
    assert text.count("opology was line") == 1


def test_it_says_when_a_learner_had_no_choice(simulate, no_pictures):
    scenario = {"stack": "contiki-ng", "slots": "1 s", "topology": {"kind": "line", "nodes": 2}}
    results = simulate(scenario | {"selector": "hybrid"}, plots=[])
    assert "the selector had no choice and hopped blindly" in methods_of(results)


def test_it_tells_the_stopping_rule_and_leaves_out_points_without_runs(tmp_path, no_pictures):
    until = {"half_width": 0.5, "max_runs": 3}
    sweep = {"selector": ["blind", "mabo"]}
    campaign = {"runs": 2, "until": until, "scenario": {"slots": 100}, "sweep": sweep, "plots": []}
    runs = tschlab.run(campaign, tmp_path, plots=False).runs
    lost = runs.query("selector == 'mabo'")["id"]
    for run_id in lost:
        shutil.rmtree(tmp_path / "sem/data" / run_id)
    text = methods_of(tschlab.load(tmp_path))
    assert "link_pdr was at most 0.5, or it had 3" in text
    assert f"{len(lost)} further runs failed or did not take place" in text and "mabo" not in text
    assert "1 point had no interval" in text
    shutil.rmtree(tmp_path / "sem/data")
    assert methods_of(tschlab.load(tmp_path)) == "No run has finished."


def test_it_tells_what_the_labels_of_a_sweep_stand_for(simulate, no_pictures):
    ours = {"kind": "aff-ots", "eta": 0.01, "label": "Ours"}
    whitelist = {"kind": "whitelist", "channels": list(range(11, 27))}
    sweep = {"selector, mac.retries": [["blind", 1], [whitelist, 2], [ours, 3]]}
    variants = {"one": {}, "two": {"mac.queue": 4}}
    text = methods_of(simulate({"slots": 10}, sweep=sweep, variants=variants, plots=[]))
    assert "whitelist stood for {kind: whitelist, channels: [11, 12, 13," in text
    assert "25, 26]} and Ours stood for {kind: aff-ots, eta: 0.01, label: Ours}." in text
    assert text.count("stood for") == 2


def tuned(eta):
    return {"kind": "aff-ots", "eta": eta, "label": "tuned"}


@pytest.mark.parametrize(
    ("campaign", "said"),
    [
        (
            {"sweep": {"mac.retries, selector": [[3, tuned(0.01)], [4, tuned(0.1)]]}},
            "3 with tuned stood for {kind: aff-ots, eta: 0.01, label: tuned} and 4 with tuned",
        ),
        (
            {"sweep": {"selector": [tuned(0.01)], "selector.eta": [0.2, 0.3]}},
            "tuned stood for {kind: aff-ots, label: tuned}",
        ),
        (
            {"sweep": {"selector": [tuned(0.01)]}, "variants": {"a": {"selector.eta": 0.3}}},
            "tuned stood for {kind: aff-ots, label: tuned}",
        ),
        ({"sweep": {"schedule.hopping": ["all"]}}, "stood for all."),
        (
            {"sweep": {"mac": [{"retries": 1}, {"retries": 7, "label": "many"}]}},
            "We varied mac (retries=1 and many). In mac, many stood for {retries: 7,",
        ),
    ],
)
def test_a_label_is_explained_by_what_ran_under_it(simulate, no_pictures, campaign, said):
    assert said in methods_of(simulate({"slots": 10}, plots=[], **campaign))


def test_typical_air_is_not_told_by_its_small_load_alone(simulate, no_pictures):
    text = methods_of(simulate({"slots": 10, "radio": "distance", "interference": "campus"}))
    assert "campus (on each of channels 1, 6 and 11, 8 kb/s, 81 management frames" in text


@pytest.mark.parametrize(
    ("width", "told", "runs"), [("2 s", "2 s", 2), ("2000", "2000 ms", 2), ("5%", "0.05 ms", 3)]
)
def test_a_width_is_in_its_metrics_unit(simulate, no_pictures, caplog, width, told, runs):
    until = {"metric": "delay_ms", "half_width": width, "max_runs": 3}
    results = simulate({"slots": 500}, runs=2, until=until, plots=[])
    assert len(results.runs) == runs and f"at most {told}," in methods_of(results)
    assert ("stayed wider" in methods_of(results)) == (width == "5%")
    assert ("is read as 0.05 ms, and not as a part of the mean" in caplog.text) == (width == "5%")


def test_the_width_that_was_reached_stands_beside_the_one_asked_for(simulate, no_pictures):
    until = {"metric": "delay_ms", "half_width": 0.001, "max_runs": 3}
    variants = {"busy": {}, "silent": {"traffic": {"kind": "poisson", "period": "9 h"}}}
    results = simulate({"slots": 500}, runs=2, until=until, variants=variants, plots=[])
    half = stats.t.ppf(0.975, 2) * stats.sem(results.runs["delay_ms"].dropna())
    said = f"1 point stayed wider than that, at up to {half:.3g} ms. 1 point had no interval."
    assert said in methods_of(results)


def test_an_interval_without_width_is_not_passed_off_as_narrow(simulate, no_pictures):
    until = {"metric": "delivered", "half_width": 0.01, "max_runs": 3}
    silent = {"slots": 100, "traffic": {"kind": "poisson", "period": "9 h"}}
    assert "At 1 point all runs gave the same value" in methods_of(
        simulate(silent, runs=2, until=until)
    )
