"""Several gateways that share their time and a wire."""

import pytest

from support import cli, write_campaign

BOTH_ENDS = {"kind": "line", "nodes": 8, "gateway": [0, 7]}
BOTH_WAYS = [
    {"kind": "periodic", "period": 30, "payload": 30, "direction": way, "label": way}
    for way in ("up", "down")
]
LINE = {
    "warmup": "20 min",
    "slots": "30 min",
    "drain": "1 min",
    "topology": BOTH_ENDS,
    "selector": "blind",
    "mac": {"retries": 7},
    "traffic": BOTH_WAYS,
}
STACKS = [
    *((name, "storing") for name in ("minimal", "orchestra", "alice", "msf", "ost")),
    *((name, "non-storing") for name in ("minimal", "orchestra", "msf")),
]


def under_rpl(schedule, mode):
    return LINE | {
        "schedule": {"kind": schedule, "hopping": [15, 25, 26, 20]},
        "routing": {"kind": "rpl", "mode": mode},
        "sync": "beacons",
    }


def assert_nearer_is_taken(results):
    for _, nodes in results.nodes.query("role != 'gateway'").groupby("run"):
        assert list(nodes["gateway"]) == [0, 0, 0, 7, 7, 7]
        assert list(nodes["depth"]) == [1, 2, 3, 3, 2, 1]
    assert results.flows["delivered_share"].min() > 0.99
    assert list(results.flows["hops"]) == pytest.approx([2] * len(results.flows), abs=0.05)


@pytest.mark.parametrize("schedule", ["multi-offset", "single-offset", "orchestra", "msf"])
@pytest.mark.parametrize("radio", ["collision", "distance"])
def test_fixed_routes_lead_to_the_nearer(simulate, schedule, radio):
    assert_nearer_is_taken(simulate(LINE | {"schedule": schedule, "radio": radio}))


@pytest.mark.parametrize(("schedule", "mode"), STACKS)
def test_rpl_finds_the_nearer(simulate, schedule, mode):
    assert_nearer_is_taken(simulate(under_rpl(schedule, mode), runs=5))


@pytest.mark.parametrize("failing", [0, 7])
@pytest.mark.parametrize(("schedule", "mode"), STACKS)
def test_traffic_follows_the_nodes_to_the_gateway_that_is_left(simulate, schedule, mode, failing):
    changes = {"warmup": "35 min", "events": [{"at": "20 min", "node": failing, "action": "fail"}]}
    results = simulate(under_rpl(schedule, mode) | changes, runs=10)
    assert set(results.nodes.query("role != 'gateway'")["gateway"]) == {7 - failing}
    assert set(results.flows["generated"]) == {6 * 60}
    assert results.flows["delivered_share"].min() > 0.98


def test_a_gateway_that_restarts_gets_its_time_from_the_other(simulate):
    events = [
        {"at": 1500, "node": 0, "action": "fail"},
        {"at": 1501, "node": 0, "action": "restart"},
    ]
    results = simulate(under_rpl("orchestra", "storing") | {"events": events}, runs=5)
    assert results.nodes["sync_losses"].sum() == 0
    assert results.flows["delivered_share"].min() > 0.95


@pytest.mark.parametrize(
    ("stack", "failing", "cut_off"),
    [
        ({}, [7], {4, 5, 6}),
        (under_rpl("msf", "storing") | {"sync": "ideal"}, [0, 7], {*range(1, 7)}),
    ],
)
def test_nodes_that_a_failure_cuts_off_are_named(simulate, stack, failing, cut_off):
    events = [{"at": "30 min", "node": node, "action": "fail"} for node in failing]
    troubles = simulate(LINE | stack | {"events": events}).table("troubles")
    assert set(troubles.query("kind == 'cut-off'")["node"]) == set(troubles["node"]) == cut_off
    assert set(troubles["cause"]) == {"failure"}


def test_a_packet_between_two_trees_takes_the_wire(simulate):
    flow = {"kind": "periodic", "period": 30, "sources": [2], "to": 6}
    nodes = simulate(LINE | {"traffic": flow}).nodes.set_index("node")
    assert list(nodes.loc[2, ["generated", "delivered", "hops"]]) == [60, 60, 3]


def test_check_says_that_fixed_routes_do_not_move(tmp_path):
    scenario = LINE | {"events": [{"at": 100, "node": 7, "action": "fail"}]}
    output = cli("check", write_campaign(tmp_path / "a.yaml", scenario=scenario))
    assert "routing: rpl" in output.stdout + output.stderr


def test_the_roots_rule_empties_the_gateways_cell(simulate):
    """One cell in 17 slots takes under 6 frames a second, and 8 are sent."""
    scenario = LINE | {
        "warmup": "10 min",
        "slots": "5 min",
        "topology": {"kind": "star", "nodes": 5},
        "traffic": {"kind": "poisson", "rate": 2, "payload": 30},
        "schedule": {"kind": "orchestra", "rule": "receiver"},
        "routing": "rpl",
        "sync": "beacons",
    }
    results = simulate(scenario, sweep={"schedule.root_slotframe": [None, 7]})
    without, with_rule = results.runs["delivered_share"]
    assert without < 100 / 17 / 8
    assert with_rule > 0.995
    duty = results.nodes.query("node == 0")["duty_cycle"]
    assert duty.iloc[1] > 0.2 > duty.iloc[0]  # it listens in every slot, for 2.2 ms of 10
