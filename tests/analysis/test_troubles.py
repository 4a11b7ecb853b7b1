"""What `run`, `check` and the report say of a network that does not work, and only then."""

import re

import pytest
import yaml

import tschlab
from support import DATA, ROOT, blocks, cli, write_campaign
from tschlab.campaign.loader import load_campaign
from tschlab_analysis.troubles import CAUSES

LINE = {
    "slots": "20 min",
    "topology": {"kind": "line", "nodes": 3},
    "schedule": "orchestra",
    "selector": "blind",
    "traffic": {"kind": "periodic", "period": 10, "payload": 20},
}
SCANNING = {"kind": "beacons", "start": "scanning"}
WEAK = {"kind": "distance", "tx_power": 0, "reference_loss": 40}
FAR = {"kind": "explicit", "positions": {0: [0, 0], 1: [10, 0], 2: [900, 0]}, "range": 1000}


def cut(at, pdr=0):
    return [{"at": at, "link": [1, 2], "pdr": pdr}]


@pytest.mark.parametrize(
    ("changes", "kind", "cause"),
    [
        ({"topology": FAR, "radio": WEAK, "routing": "rpl"}, "never-joined", "out-of-reach"),
        ({"sync": SCANNING | {"join_metric_limit": 2, "period": 4}}, "never-joined", "join-metric"),
        ({"sync": SCANNING | {"period": 4}, "events": cut(0)}, "never-joined", "no-beacon"),
        ({"sync": SCANNING | {"period": 1e5}}, "never-joined", "no-joined-neighbor"),
        ({"routing": "rpl", "events": cut(0)}, "never-joined", "no-dio"),
        ({"routing": "rpl", "events": cut(300, 0.4)}, "lost-route", "etx-limit"),
        ({"sync": "beacons", "events": cut(300, 0.01)}, "lost-time", "lossy-link"),
        ({"sync": "beacons", "events": cut(300)}, "lost-time", "cut-link"),
        ({"routing": "rpl", "events": cut(300)}, "lost-route", "cut-link"),
        ({"routing": "rpl", "events": cut(0) + cut(600, 1)}, "joined-late", "short-warmup"),
        (
            {"sync": {"kind": "beacons", "drift": 2000, "learn_drift": False}},
            "lost-time",
            "drift",
        ),
        (
            {"sync": {"kind": "beacons", "period": 1e5, "keep_alive": 0}, "traffic": "none"},
            "lost-time",
            "no-correction",
        ),
        (
            {"sync": "beacons", "events": [{"at": 300, "node": 0, "action": "restart"}]},
            "lost-time",
            "failure",
        ),
        ({"events": cut(0, 1e-6)}, "got-nothing", "retries"),
        ({"events": [{"at": 0, "node": 1, "action": "fail"}]}, "got-nothing", "failure"),
        (
            {"traffic": [LINE["traffic"], {"kind": "periodic", "period": 0.01, "sources": [1]}]}
            | {"slots": "1 min", "warmup": "1 min", "mac": {"queue": 1}},
            "got-nothing",
            "full-queue",
        ),
    ],
)
def test_the_cause_that_was_planted_is_the_one_that_is_named(simulate, changes, kind, cause):
    results = simulate(LINE | changes)
    found = results.table("troubles").query("node == 2")
    assert (kind, cause) in set(zip(found["kind"], found["cause"], strict=True))
    assert any(CAUSES[cause] in line for line in results.troubles)


def test_every_cause_has_words_and_stands_in_the_manual():
    source = (ROOT / "ns3-module/helper/statistics/tsch-trouble-log.cc").read_text()
    causes = set(re.findall(r'"([a-z][a-z-]+)"', source))
    causes -= {"troubles", "node", "kind", "cause", "never-joined", "got-nothing"}
    causes -= {"nothing-up", "nothing-down", "died", "cut-off"}
    assert causes - {"lost-time", "lost-route", "joined-late"} == set(CAUSES)
    manual = (ROOT / "docs/results.md").read_text()
    assert [cause for cause in CAUSES if f"`{cause}`" not in manual] == []


def test_a_sound_network_has_no_troubles(simulate):
    stack = {"routing": "rpl", "sync": SCANNING | {"period": 4}, "warmup": "10 min"}
    results = simulate(LINE | stack, runs=10)
    assert results.troubles == []
    assert list(results.table("troubles")) == ["id", "run", "node", "kind", "cause"]


def test_a_short_scan_after_the_warm_up_is_named_as_it_spoils_the_lifetime(simulate):
    scenario = LINE | {"routing": "rpl", "sync": SCANNING, "energy": {"battery": 2400}}
    synced_s = simulate(scenario).nodes["sync_s"][2]
    late, formed = (
        simulate(scenario | {"warmup": f"{round(synced_s) + more} s"}) for more in (-30, 120)
    )
    assert late.nodes["unjoined_s"][2] < 0.1 * 1200
    assert late.nodes["lifetime_days"][2] < 0.8 * formed.nodes["lifetime_days"][2]
    assert "2 joined after the warm-up" in late.troubles[0] and formed.troubles == []


def test_a_node_that_sends_but_cannot_be_reached_is_named(simulate):
    """The gateway has lost its routes, and is slow to ask for them."""
    changes = {
        "warmup": "120 min",
        "slots": "4 min",
        "routing": {"kind": "rpl", "dio_min": 600, "route_lifetime": 86400},
        "events": [{"at": 7190, "node": 0, "action": "restart"}],
        "traffic": [LINE["traffic"], LINE["traffic"] | {"direction": "down"}],
    }
    results = simulate(LINE | changes)
    found = results.table("troubles")[["node", "kind", "cause"]].to_numpy().tolist()
    assert found == [[1, "nothing-down", "failure"], [2, "nothing-down", "failure"]]


def test_time_without_a_parent_is_counted_within_the_measured_slots(simulate):
    scenario = LINE | {"warmup": "100 s", "slots": "400 s", "drain": "100 s", "routing": "rpl"}
    nodes = simulate(scenario | {"events": cut(0)}).nodes
    assert list(nodes["unjoined_s"]) == pytest.approx([0, 0, 400])


def test_run_and_the_report_name_control_frames_that_swamp_a_cell(tmp_path):
    file, out = DATA / "cases" / "dense-rpl-collapse.yaml", tmp_path / "out"
    warnings = cli("run", file, "--out", out, "--no-plots", "--set", "runs=1").stderr
    assert re.search(r"got no packet through in 1 of 1 runs for radio collision.*swamp", warnings)
    results = tschlab.load(out)
    assert set(results.table("troubles")["radio"]) == {"collision"}
    assert "control frames swamp a shared cell" in results.report().read_text()


def test_the_join_metrics_limit_is_named_before_and_after_a_run(tmp_path):
    file = DATA / "cases" / "join-metric.yaml"
    (warning,) = load_campaign(file).warnings
    assert "raise sync.join_metric_limit (at 1 of 2 points)" in warning
    troubles = tschlab.run(file, tmp_path / "out", plots=False).table("troubles")
    refused = troubles.query("cause == 'join-metric'")
    assert refused["id"].nunique() == 3 and set(refused["sync.join_metric_limit"]) == {32}


def warnings_of(**scenario):
    return load_campaign({"scenario": scenario}).warnings


@pytest.mark.parametrize(
    ("flow", "words"),
    [
        ({"period": "10 min"}, "every 600 s from each source is fewer than one in the 200 s"),
        ({"kind": "poisson", "rate": 0.001}, "every 1000 s"),
        ({"period": "1 ms"}, "more than one in each slot of 10 ms"),
        ({"period": "200 s"}, None),
        ({"period": "10 ms"}, None),
    ],
)
def test_check_warns_of_a_period_beyond_the_run_or_within_a_slot(flow, words):
    found = warnings_of(schedule="minimal", traffic={"kind": "periodic"} | flow)
    assert [words in warning for warning in found] == [True] if words else found == []


def test_check_blames_only_what_the_user_chose(tmp_path):
    (example,) = blocks(ROOT / "README.md", "yaml")
    file = write_campaign(tmp_path / "example.yaml", **yaml.safe_load(example))
    assert "warning" not in cli("check", file).stdout
    assert warnings_of(schedule="orchestra") == []
    assert "has no choice" in warnings_of(schedule="orchestra", selector="aff-ots")[0]
    assert "shares a factor" in warnings_of(schedule={"slotframe": 8})[0]


def test_check_says_when_msf_stretches_the_beacons_period():
    """15 nodes, a third of a cell every 1.01 s, and gaps of seven eighths of the period."""
    star = {"topology": {"kind": "star", "nodes": 15}, "schedule": "msf", "traffic": "none"}
    sync = {"kind": "beacons", "period": 4, "keep_alive": 0, "drift": 20}
    drifts, stretches = warnings_of(**star, sync=sync)
    assert "drift past the guard time" in drifts and "to about 52 s" in stretches
    assert warnings_of(**star, sync="beacons") == []
    assert warnings_of(**star | {"schedule": {"kind": "msf", "beacon_share": 0}}, sync=sync) == []


def test_a_warning_counts_each_nodes_own_runs(simulate):
    """Of two links that lose most frames, one or both get nothing through in a run."""
    star = {"kind": "star", "nodes": 3}
    traffic = {"kind": "periodic", "period": 60}
    scenario = LINE | {"slots": "3 min", "drain": "10 s", "topology": star, "traffic": traffic}
    results = simulate(scenario | {"radio": {"link_pdr": 0.2}, "mac": {"retries": 0}}, runs=12)
    silent = results.nodes.query("generated > 0 and delivered == 0")
    least, most = sorted(silent.groupby("node").size())
    assert least < most < silent["id"].nunique()
    assert f"got no packet through in {least} to {most} of 12 runs each" in results.troubles[0]


def test_a_plot_over_depth_says_that_it_leaves_nodes_out(simulate):
    scenario = LINE | {"topology": {"kind": "line", "nodes": 4}, "routing": "rpl"}
    results = simulate(
        scenario,
        variants={"whole": {}, "broken": {"events": [{"at": 900, "node": 3, "action": "fail"}]}},
    )
    for variant in ("whole", "broken"):
        (figure,) = results.figures(x="depth", y="delay_ms", where={"variant": variant}).values()
        labels = figure.get_supxlabel() + figure.axes[0].get_xlabel()
        assert "Hops" in labels and ("left out" in labels) == (variant == "broken")
