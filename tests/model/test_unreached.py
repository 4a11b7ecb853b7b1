"""Under RPL the radio decides who can join, and not the topology's range."""

import pytest

from support import problems_of
from tschlab.campaign.loader import load_campaign

# 0 dBm falls to the sensitivity of -100 dBm at 100 m.
RADIO = {"kind": "distance", "chip": "nrf52840", "tx_power": 0, "reference_loss": 40, "exponent": 3}
STACK = {
    "warmup": "2 min",
    "slots": "2 min",
    "drain": "10 s",
    "routing": "rpl",
    "schedule": "orchestra",
    "selector": "blind",
    "mac": {"retries": 7},
    "traffic": {"kind": "periodic", "period": "10 s"},
}
UNREACHABLE = "node 2 is unreachable as run 1 starts: no chain of links leads to the gateway"


def line(*places, range=30, **more):
    positions = [[x, 0] for x in places]
    return STACK | {"topology": {"kind": "explicit", "positions": positions, "range": range}} | more


def warnings_of(scenario):
    return load_campaign({"scenario": scenario}).warnings


@pytest.mark.parametrize("sync", ["ideal", "beacons"])
def test_a_node_beyond_the_range_joins_if_the_radio_reaches_it(simulate, sync):
    scenario = line(0, 10, 90, radio=RADIO, sync=sync)
    nodes = simulate(scenario).nodes
    assert list(nodes["sync_s"]) == [0, 0, 0]
    assert list(nodes["delivered"]) == [0, 12, 12]
    assert UNREACHABLE not in warnings_of(scenario)


@pytest.mark.parametrize(
    "scenario",
    [
        line(0, 10, 900, radio=RADIO),
        line(0, 10, 900, radio=RADIO | {"kind": "spectrum"}),
        line(0, 10, 900, radio=RADIO, range=1000),
        line(0, 10, 900, radio="distance"),
        line(0, 10, 90),
    ],
)
@pytest.mark.parametrize("sync", ["ideal", "beacons"])
def test_a_node_that_nobody_hears_never_joins(simulate, scenario, sync):
    results = simulate(scenario | {"sync": sync})
    nodes = results.nodes
    assert list(nodes["generated"]) == [0, 12, 12]
    assert list(nodes["delivered"]) == [0, 12, 0]
    assert list(nodes["join_s"].isna()) == list(nodes["depth"].isna()) == [False, False, True]
    assert list(nodes["sync_s"].isna()) == [False, False, sync == "beacons"]
    assert 2 not in {*results.links["src"], *results.links["dst"]}
    assert UNREACHABLE in warnings_of(scenario)


def test_the_first_time_source_is_one_that_the_node_hears(simulate):
    """The range would have all three take their time from the gateway."""
    scenario = line(0, 80, 160, 240, radio=RADIO, range=1000, sync="beacons")
    results = simulate(scenario)
    signals = results.table("signals")
    assert dict(zip(signals["src"], signals["dst"], strict=True)) == {1: 0, 2: 1, 3: 2}
    assert list(results.nodes["depth"]) == [0, 1, 2, 3]
    assert not any("sensitivity" in warning for warning in warnings_of(scenario))


def test_the_first_tree_avoids_links_that_lie_in_a_shadow(simulate):
    topology = {"kind": "grid", "rows": 5, "columns": 5, "spacing": 60, "range": 100}
    scenario = STACK | {"topology": topology, "radio": RADIO | {"shadowing": 6}}
    signals = simulate(scenario | {"warmup": 0, "slots": 10}).table("signals")
    assert signals["src"].nunique() == 24
    assert signals["rx_dbm"].min() >= -100
    assert not any("sensitivity" in warning for warning in warnings_of(scenario))


def test_a_grid_that_is_wider_than_its_range(simulate):
    topology = {"kind": "grid", "rows": 2, "columns": 2, "spacing": 40, "range": 5}
    scenario = STACK | {"topology": topology, "radio": RADIO}
    assert list(simulate(scenario).nodes["delivered"]) == [0, 12, 12, 12]
    assert any("topology.range has no effect" in warning for warning in warnings_of(scenario))
    assert "at least the spacing" in problems_of({"scenario": scenario | {"routing": "static"}})


def test_an_island_joins_once_a_link_appears(simulate):
    scenario = STACK | {
        "topology": {"kind": "explicit", "links": [[0, 1], [2, 3]]},
        "events": [{"at": "30 s", "link": [1, 2], "pdr": 1}],
    }
    nodes = simulate(scenario).nodes
    assert list(nodes["depth"]) == [0, 1, 2, 3]
    assert nodes["join_s"][2] > 30
    assert len(nodes[["x", "y"]].drop_duplicates()) == 4


def test_a_node_joins_once_it_has_walked_into_reach(simulate):
    paths = {2: [[0, 900, 0], [40, 900, 0], [50, 20, 0]]}
    scenario = line(0, 10, 900, radio=RADIO, mobility={"kind": "path", "paths": paths})
    nodes = simulate(scenario).nodes
    assert nodes["join_s"][2] > 40
    assert nodes["delivered"][2] == 12


def test_a_trace_decides_whatever_the_positions(simulate, tmp_path):
    rows = "2020-01-01T00:00:00,0,1,,1\n2020-01-01T01:00:00,1,0,,1"
    (tmp_path / "t.k7").write_text(f"datetime,src,dst,channel,pdr\n{rows}")
    scenario = line(0, 900, radio={"kind": "trace", "file": tmp_path / "t.k7"}, sync="beacons")
    nodes = simulate(scenario).nodes
    assert (nodes["sync_s"][1], nodes["delivered"][1]) == (0, 12)


@pytest.mark.parametrize("places", [(0, 10, 900), (0, 900)])
def test_such_a_run_is_drawn(simulate, tmp_path, places):
    scenario = line(*places, radio=RADIO, sync="beacons")
    names = [0, 1, "Far tank"][-len(places) :]
    scenario["topology"] |= {"gateway": names[0]}
    scenario["topology"]["positions"] = dict(zip(names, [[x, 0] for x in places], strict=True))
    drawn = simulate(scenario).plot("png", out=tmp_path / "plots")
    assert "run-network.png" in [path.name for path in drawn]
