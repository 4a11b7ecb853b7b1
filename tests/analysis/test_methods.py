"""The report's paragraph of methods says what was run."""

import html
import re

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
        "channel selection: blind or mabo",
        "slots of 15 ms, 5 retries",
        "periodic (every 2 s, 100 bytes of payload) and poisson (3 packets/s, 9 bytes of payload)",
        "selector (blind and <b>) and topology.nodes (2 and 4)",
        "measured 3 s after a warm-up of 1.5 s.",
        "2 runs at each of 4 points, with ns-3's RngSeed 77 and RngRun from 1 to 2",
    ):
        assert said in text
    assert "also had" not in text and "met or missed" not in text
