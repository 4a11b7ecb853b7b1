"""The network-wide rule that learns from the nodes' frames."""

import pytest

from support import decode, problems_of

WIFI = {"kind": "wifi", "load": "2 Mb/s", "phy_rate": 6, "tx_power": 10, "position": [120, 25]}
FIRST, COVERED = {15, 20, 25, 26}, {14, 15, 16, 17, 23, 24, 25, 26}
LINE = {
    "stack": "contiki-ng",
    "warmup": "40 min",
    "slots": "10 min",
    "drain": "30 s",
    "topology": {"kind": "line", "nodes": 5, "spacing": 40},
    "radio": {"kind": "distance", "tx_power": 0, "reference_loss": 28, "exponent": 4},
    "traffic": {"kind": "periodic", "period": 10, "payload": 20},
    "interference": [WIFI | {"channel": 4}, WIFI | {"channel": 13}],
    "selector": "census",
}
JAMMED = LINE | {"radio": "collision", "topology": {"kind": "line", "nodes": 5}}


def jamming(channels, loss=0.7):
    losses = [loss * (channel in channels) for channel in range(11, 27)]
    return {"interference": {"kind": "stationary", "loss": losses}}


def used(results):
    return set(results.channels.query("tx_attempts > 0")["channel"])


def test_it_finds_wifi_that_the_gateway_cannot_hear_and_loses_no_node(simulate):
    results = simulate(LINE, 4, sweep={"selector": ["blind", "tsch-cs", "census"]})
    pdr = results.runs.pivot(index="run", columns="selector", values="link_pdr")
    assert (pdr["census"] > pdr[["blind", "tsch-cs"]].max(axis=1) + 0.05).all()
    channels = results.channels.query("tx_attempts > 0").groupby("selector")["channel"].agg(set)
    assert channels["tsch-cs"] == FIRST and not channels["census"] & {15, 25, 26}
    assert results.timeline.query("selector == 'census'")["joined_share"].min() == 1
    assert results.runs.query("selector == 'census'")["delivered_share"].min() > 0.995


def test_in_clean_air_it_changes_nothing(simulate):
    assert used(simulate(JAMMED | {"interference": "none"}, 5)) == FIRST


def test_a_change_parts_no_link(simulate):
    """Every channel but the first four is clean, so a frame lost on one has missed its receiver."""
    cells = {"schedule": {"kind": "orchestra", "rule": "link"}, "stack": "contiki-ng-classic"}
    scenario = JAMMED | jamming({15, 25}, 0.5) | cells | {"sync": {"start": "joined"}}
    results = simulate(scenario | {"warmup": "2 min", "slots": "20 min"}, 3)
    pdr = results.channels.query("tx_attempts > 0").groupby("channel")["link_pdr"].mean()
    assert len(new := pdr.drop(FIRST, errors="ignore")) >= 2
    assert new.mean() == pytest.approx(pdr[[20, 26]].mean(), abs=0.03)


@pytest.mark.parametrize(
    "change",
    [
        {"selector": {"kind": "census", "notice": 1}},  # most nodes hear of it too late
        {"events": [{"at": "50 min", "node": 3, "action": "restart"}]},
        {"events": [{"at": "40 min", "node": 0, "action": "restart"}]},
        {"traffic": {"kind": "periodic", "period": 10, "payload": 111}, "headers": "none"},
    ],
    ids=["late news", "a relay restarts", "the gateway restarts", "no room for reports"],
)
def test_it_leaves_all_its_first_channels_and_every_node_is_there(simulate, change):
    results = simulate(JAMMED | jamming(FIRST, 0.4) | {"warmup": "150 min"} | change, 3)
    assert not used(results) & FIRST
    assert results.timeline["joined_share"].min() == 1
    assert results.runs["delivered_share"].min() > 0.99


def test_on_all_16_channels_good_ones_take_the_places_of_bad_ones(simulate):
    scenario = JAMMED | jamming(COVERED) | {"schedule": {"hopping": "all"}, "warmup": "90 min"}
    assert used(simulate(scenario, 2)) == set(range(11, 27)) - COVERED


def test_where_every_channel_is_poor_it_tries_others_and_comes_back(simulate):
    scenario = JAMMED | jamming(range(11, 27), 0.35) | {"warmup": "0 s", "slots": "2 h"}
    assert len(used(simulate(scenario))) > 5
    assert used(simulate(scenario | {"warmup": "2 h", "slots": "10 min"})) == FIRST


def test_several_gateways_change_together(simulate):
    topology = {"kind": "line", "nodes": 6, "gateway": [0, 5]}
    results = simulate(JAMMED | jamming({15, 25}) | {"topology": topology}, 2)
    assert not used(results) & {15, 25} and results.runs["delivered_share"].min() > 0.99


@pytest.mark.parametrize("restarted", [0, 5])
def test_it_makes_no_difference_which_gateway_is_left_and_restarts(simulate, restarted):
    events = [
        {"at": 1, "node": 5 - restarted, "action": "fail"},
        {"at": "60 min", "node": restarted, "action": "restart"},
    ]
    topology = {"kind": "line", "nodes": 6, "gateway": [0, 5]}
    change = {"topology": topology, "events": events, "warmup": "100 min"}
    assert not used(simulate(JAMMED | jamming(FIRST, 0.3) | change, 2)) & FIRST


def test_a_relay_that_restarts_rejoins_a_moved_network_as_soon_as_a_still_one(simulate):
    events = [{"at": "61 min", "node": 1, "action": "restart"}]
    scenario = JAMMED | jamming(FIRST, 0.3) | {"events": events, "warmup": "1 h", "slots": "30 min"}
    runs = simulate(scenario, 8, sweep={"selector": ["blind", "census"]}).runs
    delivered = runs.groupby("selector")["delivered_share"].mean()
    assert delivered["census"] > delivered["blind"]


def test_it_learns_where_packets_only_go_down(simulate):
    change = {"routing": "static", "traffic": LINE["traffic"] | {"direction": "down"}}
    assert not used(simulate(LINE | change | {"warmup": "1 h"}, 2)) & {15, 25, 26}


def test_tshark_reads_its_beacons_and_reports(simulate, tmp_path):
    results = simulate(JAMMED | jamming({15}) | {"warmup": 0, "slots": "20 min"})

    def count(which):
        return len(decode(results, tmp_path, which, "frame.number"))

    assert count("_ws.malformed") == 0
    assert count("wpan.frame_type == 0 && frame contains c0:53:54:02") > 10
    assert 20 < count("wpan.frame_type == 1 && wpan.header_ie.vendor_specific") < 4 * 40 * 2


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"sync": "ideal"}, "set sync: beacons"), ({"schedule": {"hopping": [15]}}, "2 to 16")],
)
def test_it_is_refused_where_it_could_do_nothing(change, cause):
    assert cause in problems_of({"scenario": JAMMED | jamming({15}) | change})
