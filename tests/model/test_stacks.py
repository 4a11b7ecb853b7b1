"""The key stack, and the limits and switches in which real stacks differ."""

import pytest

from support import assert_same_tables, cli, problems_of
from tschlab.campaign.loader import load_campaign
from tschlab.campaign.stacks import stacks

LINE = {"stack": "contiki-ng", "topology": {"kind": "line", "nodes": 6}, "drain": "1 min"}
LINE |= {"warmup": "20 min", "slots": "30 min"}
PACKETS = {"kind": "periodic", "period": 30, "payload": 20}
UP, DOWN = {"traffic": PACKETS}, {"traffic": PACKETS | {"direction": "down"}}


def control(results):
    return results.table("control").groupby("kind")["frames"].mean()


def reached(results):
    return (results.nodes["delivered_share"] > 0.9).groupby(results.nodes["run"]).sum()


@pytest.mark.parametrize("stack", stacks())
def test_a_stack_is_only_its_options(simulate, stack):
    scenario = LINE | UP | {"warmup": "10 min", "slots": "5 min"}
    written = scenario | {"stack": "plain"} | stacks()[stack]
    assert_same_tables(simulate(scenario | {"stack": stack}), simulate(written))


def test_list_shows_what_a_stack_sets():
    shown = cli("list", "stack").stdout
    assert all(name in shown for name in stacks())
    assert "switch_threshold: 96" in shown


def test_a_key_beside_a_stack_wins_and_keeps_the_rest(simulate):
    own = {"routing": {"probing": False}, "schedule": "orchestra", "headers": "none"}
    results = simulate(LINE | UP | own)
    whole = stacks()["contiki-ng"] | own
    whole["routing"] = stacks()["contiki-ng"]["routing"] | own["routing"]
    whole["schedule"] = {"kind": "orchestra", "hopping": [15, 25, 26, 20]}
    assert_same_tables(results, simulate(LINE | UP | {"stack": "plain"} | whole))
    assert set(results.channels.query("tx_attempts > 0")["channel"]) == {15, 20, 25, 26}
    everywhere = simulate(LINE | UP | {"schedule": {"hopping": "all"}})
    assert len(everywhere.channels.query("tx_attempts > 0")) == 16


def test_real_headers_lose_more_beside_wifi(simulate):
    scenario = {"topology": {"kind": "line", "nodes": 2}, "selector": "blind", "slots": "1 min"}
    scenario |= {"radio": "spectrum", "schedule": {"hopping": [12, 13]}}
    scenario |= {"interference": {"kind": "wifi", "channels": [1], "load": "5 Mb/s"}}
    scenario["traffic"] = {"kind": "saturated", "payload": 20}
    bare = simulate(scenario).runs["link_pdr"].item()
    real = simulate(scenario | {"headers": stacks()["contiki-ng"]["headers"]})
    assert real.runs["link_pdr"].item() < bare - 0.03


@pytest.mark.parametrize("mode", ["storing", "non-storing"])
def test_a_full_table_of_routes_leaves_nodes_unreached(simulate, mode):
    results = simulate(LINE | DOWN | {"routing": {"mode": mode, "routes": 3}}, runs=3)
    assert list(reached(results)) == [3] * 3
    lost = results.runs["generated"] - results.runs["delivered"]
    assert (results.runs["dropped_no_route"] == lost).all()


def test_a_full_table_of_neighbours_turns_children_away(simulate):
    star = LINE | DOWN | {"stack": "contiki-ng-classic", "topology": {"kind": "star", "nodes": 9}}
    assert list(reached(simulate(star, runs=2))) == [8, 8]
    assert list(reached(simulate(star | {"routing": {"neighbors": 8}}, runs=2))) == [8 - 3] * 2


def test_when_joined_does_not_hide_nodes_that_have_no_route_down(simulate):
    down = {"traffic": DOWN["traffic"] | {"when_joined": True}}
    results = simulate(LINE | down | {"stack": "contiki-ng-classic", "routing": {"routes": 3}})
    assert results.runs["delivered_share"].item() == pytest.approx(3 / 5, abs=0.01)
    assert list(results.table("troubles")["cause"]) == ["full-table"] * 2


@pytest.mark.parametrize(("nodes", "is_too_deep"), [(12, False), (13, True)])
def test_check_knows_the_longest_source_route(simulate, nodes, is_too_deep):
    scenario = LINE | UP | {"topology": {"kind": "line", "nodes": nodes}, "warmup": "1 h"}
    assert (simulate(scenario).runs["troubled_nodes"].item() > 0) == is_too_deep
    assert ("source route" in str(load_campaign({"scenario": scenario}).warnings)) == is_too_deep


def test_a_groups_queue_is_not_capped_by_the_stack(simulate):
    scenario = LINE | {"traffic": PACKETS | {"burst": 20, "sources": [1]}}
    results = simulate(scenario | {"nodes": [{"ids": [1], "mac": {"queue": 32}}]})
    assert results.runs["delivered_share"].item() == 1


def test_routes_that_lapse_between_daos_are_warned_of():
    campaign = load_campaign({"scenario": LINE | DOWN | {"routing": {"dao_period": 3600}}})
    assert "lapse" in campaign.warnings[0]


def test_daos_their_acks_and_probes_can_be_off(simulate):
    usual = control(simulate(LINE | UP))
    without_acks = simulate(LINE | DOWN | {"routing": {"dao_ack": False}})
    assert usual["dao-ack"] > 0 == control(without_acks)["dao-ack"]
    assert without_acks.runs["delivered_share"].item() == 1
    assert control(simulate(LINE | UP | {"routing": {"probing": False}}))["dio"] < usual["dio"]
    only_up = simulate(LINE | UP | {"routing": {"mode": "none"}})
    assert control(only_up)["dao"] == 0
    assert only_up.runs["delivered_share"].item() == 1
    assert "no routes down" in problems_of(
        {"scenario": LINE | DOWN | {"routing": {"mode": "none"}}}
    )


def test_a_node_scans_only_the_channels_for_joining(simulate):
    """Beacons hop over 4 channels, of which three are jammed: a node meets 1 in 16, or 1 in 4."""
    scenario = LINE | UP | {"topology": {"kind": "star", "nodes": 4}, "warmup": 0}
    scenario |= {"routing": "static", "slots": "60 min", "traffic": "none"}
    scenario["interference"] = {
        "kind": "stationary",
        "loss": [int(each != 25) for each in range(11, 27)],
    }
    beacons = {}
    for name, sync in {"all": {}, "clear": {"join_hopping": [25]}}.items():
        nodes = simulate(scenario | {"sync": sync | {"drift": 0}}, runs=100).nodes
        beacons[name] = nodes.query("node > 0")["sync_s"].mean() / 14
    assert beacons == pytest.approx({"all": 16, "clear": 4}, rel=0.25)
    assert "channel 11" in problems_of({"scenario": scenario | {"sync": {"join_hopping": [11]}}})


def test_a_pledge_that_no_gateway_answers_is_named(simulate):
    scenario = LINE | UP | {"stack": "6tisch", "topology": {"kind": "explicit"}}
    scenario["topology"]["links"] = [[0, 1], [1, 2, 1, 0]]  # node 2 hears, and is not heard
    troubles = simulate(scenario).table("troubles")
    assert list(troubles.query("node == 2")["cause"].unique()) == ["no-join-response"]
