"""Nodes that differ: their supply, radio, MAC and role, and batteries that run out."""

import re

import pandas as pd
import pytest

from support import cli, problems_of, write_campaign

LIGHT = {"selector": "blind", "traffic": {"kind": "periodic", "period": 10, "payload": 30}}
STACK = LIGHT | {
    "warmup": "15 min",
    "slots": "20 min",
    "drain": "30 s",
    "sync": "beacons",
    "routing": "rpl",
    "schedule": "orchestra",
    "mac": {"retries": 7},
}
DIAMOND = {"kind": "explicit", "links": [[0, 1], [1, 3], [0, 2], [2, 4], [4, 3]]}
SCHEDULES = ["minimal", "orchestra", "alice", "msf", "ost"]


def by_node(results, column):
    return results.nodes.set_index("node")[column]


def test_each_node_has_its_own_supply(simulate):
    groups = [{"battery": "1 Ah"}, {"ids": 1, "mains": True}, {"ids": [3], "battery": 250}]
    scenario = LIGHT | {"topology": {"kind": "star", "nodes": 4}, "energy": "cc2650"}
    results = simulate(scenario | {"slots": "100 s", "nodes": groups})
    days, spent_mj = by_node(results, "lifetime_days"), by_node(results, "energy_mj")
    assert list(days.isna()) == [True, True, False, False]
    for node, mah in ((2, 1000), (3, 250)):
        assert days[node] == pytest.approx(mah * 3600 * 3 / spent_mj[node] * 100 / 86400)
    assert results.runs["lifetime_days"][0] == days[3]


def test_a_node_spends_what_a_network_of_its_like_would(simulate):
    scenario = LIGHT | {"topology": {"kind": "star", "nodes": 3}, "slots": "100 s"}
    own, other = {"chip": "nrf52840", "tx_power": 8}, {"chip": "cc2538", "tx_power": 0}
    mixed, like, unlike = (
        by_node(simulate(scenario | {"radio": {"kind": "distance"} | radio} | more), "energy_mj")
        for radio, more in ((other, {"nodes": {"ids": [2]} | own}), (own, {}), (other, {}))
    )
    assert mixed[2] == like[2] != unlike[2]
    assert mixed[1] == unlike[1]


@pytest.mark.parametrize("radio", ["distance", "spectrum"])
def test_a_nodes_power_and_antenna_enter_its_link_budget(simulate, radio):
    scenario = LIGHT | {
        "slots": 100,
        "topology": {"kind": "line", "nodes": 2},
        "traffic": {"kind": "saturated", "direction": "round-trip"},
        "radio": {"kind": radio, "reference_loss": 40, "exponent": 3, "tx_power": 0},
        "nodes": [
            {"ids": [1], "tx_power": -7, "antenna_gain": 3},
            {"ids": [0], "tx_power": 9, "antenna_gain": 5},
        ],
    }
    signals = simulate(scenario).table("signals").groupby("src")["rx_dbm"].mean()
    assert signals[1] == pytest.approx(-7 + 3 + 5 - 40 - 30, abs=0.1)


@pytest.mark.parametrize("radio", ["distance", "spectrum"])
def test_routes_avoid_a_link_that_works_one_way(simulate, radio):
    """Node 2 hears the loud gateway at -83 dBm, and reaches it at -103."""
    scenario = STACK | {
        "topology": {"kind": "line", "nodes": 3, "spacing": 63},
        "radio": {"kind": radio, "reference_loss": 40, "exponent": 3, "tx_power": 0}
        | {"sensitivity": -96},
        "nodes": [{"ids": [0], "tx_power": 20}],
    }
    results = simulate(scenario, runs=5 if radio == "distance" else 1)
    far = results.nodes.query("node == 2")
    assert set(far["depth"]) == {2}
    assert far["delivered_share"].min() > 0.99


def test_a_group_has_a_mac_of_its_own(simulate):
    scenario = LIGHT | {
        "slots": "3 h",
        "topology": {"kind": "explicit", "links": [[0, 1, 0.5], [0, 2, 0.5]]},
        "mac": {"retries": 0},
        "nodes": [{"ids": [2], "mac": {"retries": 2}}],
    }
    shares = by_node(simulate(scenario), "delivered_share")
    assert [shares[1], shares[2]] == pytest.approx([0.5, 1 - 0.5**3], abs=0.04)


@pytest.mark.parametrize("schedule", SCHEDULES)
@pytest.mark.parametrize("routing", ["static", "rpl"])
def test_a_leaf_never_relays(simulate, schedule, routing):
    scenario = STACK | {"topology": DIAMOND, "schedule": schedule, "routing": routing}
    results = simulate(scenario | {"nodes": [{"ids": [1], "leaf": True}]})
    assert by_node(results, "depth")[3] == 3
    assert results.nodes["delivered_share"].min() > 0.98
    assert 1 not in set(results.links.query("tx_attempts > 0")["dst"])


def test_a_leaf_sends_nothing_to_all_and_listens_less(simulate):
    scenario = STACK | {"topology": {"kind": "star", "nodes": 3}}
    results = simulate(scenario | {"nodes": [{"ids": [2], "leaf": True}]})
    duty = by_node(results, "duty_cycle")
    assert duty[2] < duty[1]
    log = cli("replay", results.folder, results.runs["id"][0], "--log", "TschMac")
    sent = re.findall(r"node (\d) sends (\S+) frame \d+ to (all|node)", log.stdout + log.stderr)
    assert {("1", "beacon", "all"), ("1", "dio", "all"), ("2", "data", "node")} < set(sent)
    assert {kind for node, kind, to in sent if (node, to) == ("2", "all")} <= {"dis"}
    assert ("2", "dio", "node") not in sent


def test_a_node_behind_a_leaf_is_refused_under_fixed_routes(tmp_path):
    scenario = LIGHT | {"topology": {"kind": "line", "nodes": 3}, "nodes": {"ids": 1, "leaf": True}}
    file = write_campaign(tmp_path / "leaf.yaml", scenario=scenario)
    assert "leaf" in cli("check", file, status=2).stderr


@pytest.mark.parametrize(
    ("scenario", "cause"),
    [
        ({"nodes": {"ids": [9], "mains": True}}, "nodes.ids"),
        ({"nodes": [{"mains": True}, {"type": "valve", "leaf": True}]}, "nodes.1.type"),
        ({"nodes": {"ids": [0], "leaf": True}}, "is a gateway"),
        ({"nodes": {"mains": True, "battery": 100}}, "on mains has no battery"),
        ({"nodes": {"ids": [1]}}, "sets nothing"),
        ({"nodes": 30}, "topology.nodes"),
        ({"nodes": {"mac": {"slot_length": 15}}}, "both ends of a link"),
        ({"nodes": {"antenna_gain": 3}}, "distance"),
        ({"energy": {"deplete": True}}, "battery"),
    ],
)
def test_what_has_no_meaning_is_refused(tmp_path, scenario, cause):
    file = write_campaign(tmp_path / "a.yaml", scenario={"topology": "line"} | scenario)
    assert cause in cli("check", file, status=2).stderr


def test_too_many_groups_are_refused():
    assert "limit of 1,000" in problems_of({"scenario": {"nodes": [{"mains": True}] * 1001}})


@pytest.mark.parametrize("energy", ["gina", "6tisch", "nrf52840", "cc2538"])
@pytest.mark.parametrize("schedule", ["multi-offset", "orchestra", "msf"])
def test_a_node_dies_when_its_lifetime_says(simulate, energy, schedule):
    scenario = LIGHT | {"topology": {"kind": "star", "nodes": 4}, "schedule": schedule}
    lasting = simulate(scenario | {"slots": "1 h", "energy": {"kind": energy, "battery": 1}})
    mah = 1 / 24 / by_node(lasting, "lifetime_days")[2]  # which lasts for an hour
    dying = simulate(
        scenario
        | {"slots": "2 h", "nodes": {"ids": [2], "battery": float(mah)}}
        | {"energy": {"kind": energy, "deplete": True}}
    )
    assert list(by_node(dying, "died_s").notna()) == [False, False, True, False]
    assert by_node(dying, "died_s")[2] == pytest.approx(3600, rel=0.01)
    assert by_node(dying, "energy_mj")[2] == pytest.approx(mah * 3600 * 3, rel=0.001)
    assert by_node(dying, "lifetime_days")[2] == pytest.approx(1 / 24, rel=0.01)
    assert by_node(dying, "generated")[2] == pytest.approx(360, abs=4)
    assert "ran out of battery" in " ".join(dying.troubles)


def test_the_picture_of_energy_rings_a_node_that_died(simulate):
    scenario = LIGHT | {"topology": {"kind": "star", "nodes": 4}, "slots": "1 h"}
    scenario |= {
        "nodes": {"ids": [2], "battery": 0.002},
        "energy": {"kind": "cc2650", "deplete": True},
    }
    results = simulate(scenario)
    figure = results.figures()["run-energy"]
    (rings,) = [line for line in figure.axes[0].lines if line.get_fillstyle() == "none"]
    assert list(rings.get_ydata()) == [by_node(results, "energy_mj")[2]]
    assert figure.legends[0].get_texts()[-1].get_text() == "ran out of battery"


@pytest.mark.parametrize(("routing", "heals"), [("rpl", True), ("static", False)])
def test_a_network_heals_round_a_dead_relay_if_it_can(simulate, routing, heals):
    scenario = STACK | {
        "topology": DIAMOND,
        "routing": routing,
        "slots": "2 h",
        "nodes": {"ids": [1], "battery": 0.15},
        "energy": {"kind": "nrf52840", "deplete": True},
        "events": [{"at": "110 min", "node": 1, "action": "restart"}],
    }
    results = simulate(scenario)
    assert 900 < by_node(results, "died_s")[1] < 5400
    assert results.timeline["delivered_share"].dropna().iloc[-2] == pytest.approx(
        1 if heals else 2 / 3, abs=0.1
    )
    assert by_node(results, "generated")[1] == pytest.approx(
        (by_node(results, "died_s")[1] - 900) / 10, abs=1
    )


def test_a_gateway_that_dies_misses_the_requirement(simulate):
    """It makes no more commands, so no sensor has lost any."""
    scenario = LIGHT | {
        "slots": "1 h",
        "topology": {"kind": "line", "nodes": 3},
        "nodes": {"ids": [0], "battery": 0.05},
        "energy": {"kind": "nrf52840", "deplete": True},
        "traffic": {"kind": "periodic", "period": 1, "direction": "down"},
    }
    results = simulate(scenario, runs=3, require={"delivered_share": 0.5})
    assert results.answer.startswith("Missed")
    assert "its battery ran out in 3 of 3 runs" in results.answer


def test_a_radio_of_its_own_that_breaks_no_link_leaves_the_tree(simulate):
    scenario = LIGHT | {
        "slots": "1 min",
        "topology": {"kind": "grid", "rows": 4, "columns": 4, "spacing": 20, "range": 45},
        "radio": {"kind": "distance", "chip": "nrf52840", "tx_power": 0},
    }
    plain, same = (
        simulate(scenario | more).nodes.drop(columns="id")
        for more in ({}, {"nodes": {"ids": [15], "tx_power": 0}})
    )
    pd.testing.assert_frame_equal(plain, same)


def test_a_fixed_tree_goes_round_a_link_that_a_quiet_node_breaks(simulate):
    scenario = LIGHT | {
        "slots": "5 min",
        "drain": "5 s",
        "topology": {"kind": "explicit", "positions": [[0, 0], [30, 0], [45, 0]], "range": 50},
        "radio": "distance",
    }
    assert by_node(simulate(scenario), "depth")[2] == 1
    quiet = simulate(scenario | {"nodes": {"ids": [2], "tx_power": 0}})
    assert [by_node(quiet, column)[2] for column in ("depth", "delivered_share")] == [2, 1]


def test_a_fixed_route_over_a_one_way_link_is_warned_of(tmp_path):
    topology = {"kind": "explicit", "links": [[0, 1], [1, 2, 1, 0]]}
    output = cli("check", write_campaign(tmp_path / "a.yaml", scenario={"topology": topology}))
    assert "no frame gets from node 2 to node 1" in output.stdout + output.stderr


def test_a_design_does_not_win_by_the_silence_of_its_dead(simulate):
    """The shorter slotframe has the lower delay, and drains the batteries."""
    scenario = LIGHT | {
        "slots": "1 h",
        "drain": "10 s",
        "topology": {"kind": "star", "nodes": 3},
        "schedule": "minimal",
        "energy": {"kind": "nrf52840", "battery": 0.1, "deplete": True},
    }
    results = simulate(scenario, runs=3, sweep={"schedule.slotframe": [3, 31]})
    assert "since they die or wait for a route" in results.report().read_text()


def test_a_link_may_differ_by_direction(simulate):
    scenario = {
        "slots": 20000,
        "selector": "blind",
        "topology": {"kind": "explicit", "links": [[1, 0, 0.9, 0.5]]},
    }
    run = simulate(scenario).runs.iloc[0]
    assert [run.link_pdr, run.par] == pytest.approx([0.9, 0.45], abs=0.015)


@pytest.mark.parametrize("radio", ["collision", "distance", "spectrum"])
def test_lossless_acks_answer_every_frame_that_arrives(simulate, radio):
    weak = {"reference_loss": 69, "exponent": 3, "tx_power": 0, "fading": "nakagami"}
    lossy = {"link_pdr": 0.6} if radio == "collision" else weak
    scenario = {"slots": 3000, "selector": "blind", "topology": {"kind": "line", "nodes": 2}}
    sweep = {"radio.lossless_acks": [False, True]}
    plain, lossless = simulate(scenario | {"radio": {"kind": radio} | lossy}, sweep=sweep).runs.iloc
    assert plain.par < plain.link_pdr < 0.95
    assert lossless.par == lossless.link_pdr == pytest.approx(plain.link_pdr, abs=0.04)
