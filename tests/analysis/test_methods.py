"""The report's paragraph of methods says what was run."""

import html
import re
import shutil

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
        "periodic (every 2 s, 100 bytes of payload) and poisson (3 a second, 9 bytes of payload)",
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
        "channels 15, 20, 25 and 26",
        "2 kb/s in all, 5 packets at a time",
        "wifi (channel changing, 4 Mb/s)",
        "interference.channels = [1, 11]",
        "topology.spacing = 12 m; radio.shadowing = 4",
        "cc2538 (100 mAh at some points)",
        "Variant frail set energy.battery = 100.",
    ):
        assert said in text
    assert "Student" not in text and "feedback" not in text


def test_it_tells_the_stopping_rule_and_leaves_out_points_without_runs(tmp_path, no_pictures):
    until = {"half_width": 0.5, "max_runs": 3}
    sweep = {"selector": ["blind", "mabo"]}
    campaign = {"runs": 2, "until": until, "scenario": {"slots": 100}, "sweep": sweep, "plots": []}
    runs = tschlab.run(campaign, tmp_path, plots=False).runs
    for run_id in runs.query("selector == 'mabo'")["id"]:
        shutil.rmtree(tmp_path / "sem/data" / run_id)
    text = methods_of(tschlab.load(tmp_path))
    assert "link_pdr was at most 0.5, or it had 3" in text
    assert "2 further runs failed or did not take place" in text and "mabo" not in text
    shutil.rmtree(tmp_path / "sem/data")
    assert methods_of(tschlab.load(tmp_path)) == "No run has finished."
