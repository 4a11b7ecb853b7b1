"""Joining, time keeping, RPL, and what changes during a run."""

import io
import subprocess

import numpy as np
import pandas as pd
import pytest

from support import cli, need_tool, problems_of

LINK = {"topology": "line", "schedule": "minimal", "selector": "blind", "traffic": "none"}
SCANNING = {"kind": "beacons", "start": "scanning"}
SLOW = {"kind": "periodic", "period": 5, "jitter": 1, "payload": 40}
# Two relays beside the gateway, either of which can carry the other three nodes.
DIAMOND = {
    "topology": {
        "kind": "explicit",
        "links": [[0, 1], [0, 2, 0.9], [1, 3], [2, 3, 0.9], [3, 4], [3, 5]],
    },
    "schedule": "orchestra",
    "selector": "blind",
    "mac": {"retries": 7},
    "traffic": SLOW,
}


def frames(results, kind):
    return results.table("control").query(f"kind == '{kind}'")["frames"]


def test_a_node_joins_at_the_first_beacon_on_its_channel(simulate):
    """One beacon in four is heard. The first comes at once, and the others 14 s apart."""
    scenario = LINK | {"slots": "15 min", "sync": SCANNING}
    scenario["schedule"] = {"kind": "minimal", "hopping": [15, 25, 26, 20]}
    times = simulate(scenario, runs=400).runs["formation_s"]
    assert times.mean() == pytest.approx(3 * 14, abs=3 * times.sem())
    assert (times < 1).mean() == pytest.approx(0.25, abs=0.06)


@pytest.mark.parametrize("radio", ["collision", "spectrum"])
def test_scanning_keeps_the_radio_on(simulate, radio):
    scenario = LINK | {"slots": "100 s", "sync": SCANNING, "radio": radio, "energy": "nrf52840"}
    node = simulate(scenario | {"events": [{"at": 0, "link": [0, 1], "pdr": 0}]}).nodes.iloc[1]
    assert np.isnan(node.join_s)
    assert (node.duty_cycle, node.energy_mj) == pytest.approx((1, 6.53 * 3 * 100), rel=0.002)


def test_trickle_doubles_up_to_its_longest_interval(simulate):
    """A lone gateway: intervals of 1, 2, 4 and 8 s, and then 60 of 16 s."""
    scenario = LINK | {
        "slots": "975 s",
        "radio": {"link_pdr": 0},
        "schedule": {"kind": "minimal", "slotframe": 1},
    }
    routing = {"kind": "rpl", "dio_min": 1, "dio_doublings": 4}
    assert list(frames(simulate(scenario | {"routing": routing}, runs=3), "dio")) == pytest.approx(
        [64] * 3, abs=1
    )


def test_a_silent_node_is_lost_once_its_drift_passes_the_guard(simulate):
    """Two drifts within 30 ppm differ by under d with a chance of 1 - (1 - d / 60)^2."""
    sync = {"kind": "beacons", "period": 1e6, "keep_alive": 0, "leave_after": 0}
    sync["learn_drift"] = False
    scenario = LINK | {"slots": "60 s", "sync": sync, "mac": {"retries": 0}}
    for silence in (18, 55):
        traffic = {"kind": "periodic", "period": 100, "phase": silence}
        heard = simulate(scenario | {"traffic": traffic}, runs=200).runs["delivered"].mean()
        chance = 1 - max(1 - 1100 / silence / 60, 0) ** 2
        assert heard == pytest.approx(chance, abs=3 * (chance * (1 - chance) / 200) ** 0.5)


def test_keep_alives_fill_the_silence_and_slow_down_once_drift_is_learnt(simulate):
    scenario = LINK | {
        "warmup": "5 min",
        "slots": "1 h",
        "sync": {"kind": "beacons", "period": 1e6},
    }
    results = simulate(scenario, sweep={"sync.learn_drift": [False, True]})
    assert list(frames(results, "keep-alive")) == pytest.approx([3600 / 11.4, 3600 / 57], rel=0.03)
    assert (results.timeline["joined_share"] == 1).all()


def test_a_node_that_hears_nothing_leaves_and_joins_again(simulate):
    events = [{"at": 100, "link": [0, 1], "pdr": 0}, {"at": 300, "link": [0, 1], "pdr": 1}]
    scenario = LINK | {"slots": "1000 s", "windows": 100, "sync": {"kind": "beacons", "period": 2}}
    joined = simulate(scenario | {"events": events}).timeline.set_index("time_s")["joined_share"]
    assert list(joined[[210, 230, 300, 1000]]) == [1, 0, 0, 1]


@pytest.mark.parametrize("sync", ["ideal", "beacons"])
@pytest.mark.parametrize(
    "routing", [{"objective": "mrhof"}, {"objective": "of0"}, {"mode": "non-storing"}]
)
def test_rpl_gets_round_a_dead_relay_and_static_routes_do_not(simulate, sync, routing):
    """Whichever relay RPL has chosen, one of the two runs of a pair takes it away."""
    scenario = DIAMOND | {"warmup": "8 min", "slots": "5 min", "drain": 1000, "sync": sync}
    scenario["events"] = [{"at": "4 min", "node": 1, "action": "fail"}]
    sweep = {"routing": ["static", {"kind": "rpl", **routing}], "events.0.node": [1, 2]}
    runs = simulate(scenario, runs=4, sweep=sweep).runs
    worst = (
        runs.groupby(["routing", "events.0.node"])["delivered_share"]
        .mean()
        .groupby("routing")
        .min()
    )
    assert worst["rpl"] > 0.95
    assert worst["static"] == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("mode", "schedule"),
    [
        ("storing", {"kind": "orchestra", "rule": "sender"}),
        ("storing", "alice"),
        ("non-storing", "orchestra"),
        ("non-storing", "minimal"),
    ],
)
def test_routes_down_follow_a_new_parent(simulate, mode, schedule):
    scenario = DIAMOND | {"warmup": "10 min", "slots": "5 min", "drain": 3000, "schedule": schedule}
    scenario |= {
        "routing": {"kind": "rpl", "mode": mode},
        "traffic": [
            SLOW | {"period": 20},
            SLOW | {"direction": "round-trip", "period": 30, "sources": [4, 5]},
        ],
    }
    scenario["events"] = [{"at": "4 min", "node": 1, "action": "fail"}]
    assert simulate(scenario, runs=5).runs["delivered_share"].min() > 0.95


def test_a_failed_node_loses_its_queue_and_makes_no_packets(simulate):
    events = [{"at": 10, "node": 1, "action": "fail"}, {"at": 20, "node": 1, "action": "restart"}]
    scenario = LINK | {
        "slots": "30 s",
        "schedule": {"slotframe": 1000, "cells_per_link": 1},
        "events": events,
    }
    run = simulate(scenario | {"traffic": {"kind": "periodic", "phase": 0.5}}).runs.iloc[0]
    assert (run.generated, run.dropped_down, run.in_flight) == (20, 10, 10)


@pytest.mark.parametrize("radio", ["distance", "spectrum"])
def test_a_node_that_walks_away_takes_another_parent(simulate, radio):
    scenario = LINK | {
        "slots": "500 s",
        "topology": {"kind": "explicit", "positions": [[0, 0], [45, 0], [0, 10]]},
        "mobility": {"kind": "path", "paths": {2: [[100, 0, 10], [190, 90, 10]]}},
        "radio": radio,
        "traffic": SLOW | {"period": 2, "sources": [2]},
    }
    results = simulate(scenario, sweep={"routing": ["static", "rpl"]})
    late = results.timeline.query("400 < time_s < 500").groupby("routing")["delivered_share"].mean()
    assert (late["static"], late["rpl"]) == (0, 1)
    assert list(results.nodes.iloc[-1][["x", "depth", "parent_changes"]]) == [90, 2, 1]


def test_waypoints_stay_in_the_area_and_are_the_same_under_every_selector(simulate):
    scenario = LINK | {
        "slots": "100 s",
        "topology": "grid",
        "radio": "distance",
        "mobility": {"kind": "waypoint", "speed": "18 km/h"},
    }
    nodes = simulate(scenario, sweep={"selector": ["blind", "tracker"]}).nodes
    assert nodes.groupby("node")["x"].nunique().max() == 1
    assert nodes["x"].between(0, 160).all() and nodes["x"].nunique() == 25


@pytest.mark.parametrize("radio", ["collision", "spectrum"])
def test_tshark_decodes_a_network_that_forms(simulate, tmp_path, radio):
    scenario = LINK | {
        "slots": "200 s",
        "topology": {"kind": "line", "nodes": 3, "spacing": 50},
        "radio": radio,
    }
    scenario |= {
        "sync": SCANNING | {"period": 1},
        "routing": "rpl",
        "traffic": SLOW | {"direction": "round-trip"},
    }
    results = simulate(scenario)
    run = results.runs.iloc[0]
    cli("replay", results.folder, run.id, "--pcap", tmp_path)
    fields = {
        "slot": "wpan-tap.asn",
        "asn": "wpan.tsch.asn",
        "metric": "wpan.tsch.join_metric",
        "fcs": "wpan.fcs_ok",
        "type": "wpan.frame_type",
        "bad": "_ws.malformed",
    }
    command = [
        need_tool("tshark"),
        "-nr",
        tmp_path / f"{run.id}.pcap",
        "-Tfields",
        *(f"-e{name}" for name in fields.values()),
    ]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    seen = pd.read_csv(io.StringIO(text), sep="\t", names=list(fields))
    assert seen["bad"].isna().all() and (seen["fcs"] == 1).all()
    assert (seen["type"] != "0x0002").sum() == run.control_frames + run.tx_attempts
    beacons = seen.dropna(subset="asn")
    assert len(beacons) == frames(results, "beacon").sum()
    assert (beacons["asn"] == beacons["slot"]).all()
    assert {0, 1, 2} <= set(beacons["metric"])


@pytest.mark.parametrize(
    ("scenario", "cause"),
    [
        ({"routing": "rpl"}, "central schedule"),
        ({"sync": "beacons"}, "all nodes listen"),
        ({"routing": {"kind": "rpl", "mode": "non-storing"}, "schedule": "alice"}, "mode: storing"),
        ({"mobility": "waypoint"}, "radio: distance"),
        ({"events": [{"at": "1 h", "node": 1, "action": "fail"}]}, "the run ends at 200 s"),
        ({"events": [{"at": 1, "node": 99, "action": "fail"}]}, "no node 99"),
        ({"events": [{"at": 1, "node": 1, "action": "fail"}] * 2}, "failed already"),
        ({"events": [{"at": 1, "node": 1, "pdr": 0}]}, "expected {at, node"),
        ({"topology": "star", "events": [{"at": 1, "link": [1, 2], "pdr": 0}]}, "anyway"),
        (
            {
                "radio": "distance",
                "mobility": {"kind": "path", "paths": {1: [[5, 0, 0], [4, 1, 1]]}},
            },
            "must rise",
        ),
    ],
)
def test_what_can_have_no_effect_is_refused(scenario, cause):
    assert cause in problems_of({"scenario": scenario})


def test_nodes_that_are_cut_off_do_not_keep_each_other_in_time(simulate):
    """Else they would never scan, and so never find the gateway that has restarted."""
    scenario = {
        "slots": "25 min",
        "topology": {"kind": "grid", "rows": 3, "columns": 3, "spacing": 30},
        "schedule": {"kind": "orchestra", "hopping": [15, 20, 25, 26]},
        "selector": "blind",
        "traffic": SLOW,
        "routing": "rpl",
        "sync": "beacons",
        "events": [{"at": "5 min", "node": 0, "action": "restart"}],
    }
    joined = simulate(scenario, runs=10).timeline.groupby("slot")["joined_share"].mean()
    assert joined[36000] < 0.5
    assert joined.iloc[-1] == 1
