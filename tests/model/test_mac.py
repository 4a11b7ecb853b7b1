"""Shared cells, several slotframes, flows both ways, and other slot lengths."""

import numpy as np
import pytest

from support import problems_of
from tschlab.campaign.loader import load_campaign

LINK = {"topology": "line", "selector": "blind"}
TREE = {"topology": {"kind": "tree", "nodes": 7, "fanout": 2}, "selector": "blind"}
RADIOS = ["collision", "distance", "spectrum"]
SLOW = {"kind": "periodic", "period": 2, "jitter": 1, "payload": 40}


def test_backoff_on_a_dead_link_has_its_mean(simulate):
    """From the fourth failure on the window is 0 to 31 cells, and a drop does not reset it."""
    scenario = LINK | {"slots": 100_000, "schedule": {"kind": "minimal", "slotframe": 1}}
    run = simulate(scenario | {"radio": {"link_pdr": 0}}).runs.iloc[0]
    assert run.tx_attempts == pytest.approx(100_000 / 16.5, rel=0.02)


@pytest.mark.parametrize("radio", RADIOS)
def test_hidden_terminals_collide_in_a_shared_cell(simulate, radio):
    """Without backoff, two saturated senders meet in every cell."""
    scenario = {
        "slots": 700,
        "topology": {"kind": "star", "nodes": 3, "spacing": 50},
        "schedule": "minimal",
        "radio": radio,
        "selector": "blind",
    }
    sweep = {"mac.min_be, mac.max_be": [[0, 0], [1, 5]]}
    together, apart = simulate(scenario, sweep=sweep).runs.itertuples()
    assert together.tx_attempts == 200
    assert together.link_pdr < 0.3
    assert together.collisions == round(200 * (1 - together.link_pdr))
    assert apart.link_pdr > 0.7


@pytest.mark.parametrize(("rule", "slot"), [("receiver", 2), ("sender", 5), ("link", 6)])
def test_orchestras_cells_follow_the_users_ids(simulate, rule, slot):
    topology = {"kind": "explicit", "parents": {5: 2}}
    scenario = LINK | {
        "slots": 10,
        "topology": topology,
        "schedule": {"kind": "orchestra", "rule": rule},
    }
    cells = simulate(scenario).table("cells").query("src == '5'")
    assert cells[["slotframe", "length", "slot", "offset"]].to_numpy().tolist() == [
        [0, 397, 5, 1],
        [1, 17, slot, 4],
        [2, 31, 0, 0],
    ]


@pytest.mark.parametrize(("slots", "place"), [(1, [0, 3]), (23, [11, 9]), (46, [20, 9])])
def test_alices_cells_are_its_authors(simulate, slots, place):
    topology = {"kind": "explicit", "parents": {2: 1}}
    cells = simulate(LINK | {"slots": slots, "topology": topology, "schedule": "alice"}).table(
        "cells"
    )
    assert cells.query("dst == '1'")[["slot", "offset"]].to_numpy().tolist() == [place]


@pytest.mark.parametrize("schedule", ["orchestra", "alice"])
def test_idle_listening_counts_each_slot_once(simulate, schedule):
    slots = 150_000
    duty = simulate(LINK | {"slots": slots, "schedule": schedule, "traffic": "none"}).nodes[
        "duty_cycle"
    ]
    asn = np.arange(slots)
    if schedule == "orchestra":
        listens = (asn % 31 == 0) | (asn % 17 == 1) | (asn % 397 == 0)
        assert duty[1] == pytest.approx(listens.mean() * 0.22, rel=1e-9)
    else:
        assert duty[1] == pytest.approx((1 - 30 / 31 * 22 / 23 * 396 / 397) * 0.22, rel=0.005)


def test_a_cell_for_sending_wins_and_leaves_an_empty_slot_to_its_backup(simulate):
    """The relay sends in every second slot, and could listen in every third."""
    cells = [{"slot": 0, "src": 1}, {"slot": 0, "src": 2, "slotframe": 3}]
    scenario = LINK | {
        "slots": 600,
        "topology": {"kind": "line", "nodes": 3},
        "schedule": {"kind": "explicit", "slotframe": 2, "cells": cells},
    }
    busy, idle = (
        simulate(scenario | {"traffic": {"sources": sources}}).links["link_pdr"][1]
        for sources in ([1, 2], [2])
    )
    assert busy == 0.5
    assert idle == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("radio", RADIOS)
@pytest.mark.parametrize("schedule", ["multi-offset", "minimal", "orchestra", "alice"])
def test_packets_go_up_down_and_round(simulate, radio, schedule):
    flows = [
        SLOW | {"sources": [3]},
        SLOW | {"sources": [4], "direction": "down"},
        SLOW | {"sources": [6], "direction": "round-trip", "period": 4},
    ]
    scenario = TREE | {
        "slots": 4000,
        "drain": 1500,
        "radio": radio,
        "schedule": schedule,
        "traffic": flows,
    }
    nodes = simulate(scenario | {"mac": {"retries": 7}}).nodes.set_index("node").loc[[3, 4, 5, 6]]
    assert list(nodes["generated"]) == list(nodes["delivered"]) == [20, 20, 0, 10]
    assert list(nodes["hops"].fillna(0)) == [2, 2, 0, 4]


def test_a_saturated_gateway_serves_all_nodes(simulate):
    delivered = simulate(TREE | {"slots": 2000, "traffic": {"direction": "down"}}).nodes[
        "delivered"
    ]
    assert delivered[1:].min() > 100


def test_jitter_keeps_one_packet_in_each_period(simulate):
    scenario = LINK | {"slots": 100_000, "schedule": {"slotframe": 100, "cells_per_link": 1}}
    traffic = {"kind": "periodic", "period": 2, "phase": 0}
    runs = simulate(scenario | {"traffic": traffic}, sweep={"traffic.jitter": [0, 0.25, 1]}).runs
    assert list(runs["generated"]) == [500] * 3
    assert list(runs["delay_ms"]) == pytest.approx([10, 760, 510], rel=0.1)


def test_a_neighbours_queue_has_its_own_limit(simulate):
    scenario = LINK | {
        "slots": 500,
        "radio": {"link_pdr": 0},
        "mac": {"neighbor_queue": 3, "retries": 255},
    }
    assert (
        simulate(scenario | {"traffic": {"kind": "periodic", "rate": 20}}).runs["in_flight"][0] == 3
    )


def test_a_clear_channel_assessment_is_a_draw_of_its_own(simulate):
    scenario = LINK | {"interference": {"kind": "stationary", "loss": 0.4}, "mac": {"cca": True}}
    run = simulate(scenario).runs.iloc[0]
    assert run.tx_attempts == pytest.approx(0.6 * 20_000, rel=0.02)
    assert run.link_pdr == pytest.approx(0.6, abs=0.015)


def test_a_sender_holds_back_under_wifi(simulate):
    wifi = {"kind": "wifi", "position": [22, 0], "phy_rate": 6, "load": "6 Mb/s"}
    scenario = LINK | {
        "slots": 700,
        "schedule": {"slotframe": 7},
        "radio": "spectrum",
        "interference": wifi,
    }
    sent = simulate(scenario | {"mac": {"cca": True}}).channels.set_index("channel")["tx_attempts"]
    assert sent[17] < 5 and sent[26] > 40


@pytest.mark.parametrize("radio", RADIOS)
def test_times_follow_the_slots_length(simulate, radio):
    scenario = LINK | {
        "slots": "30 s",
        "schedule": {"slotframe": 10, "cells_per_link": 1},
        "traffic": {"kind": "periodic", "period": 1.5, "phase": 0, "payload": 6},
        "mac": {"slot_length": "15 ms"},
        "radio": radio,
    }
    results = simulate(scenario)
    assert results.timeline[["slot", "time_s"]].to_numpy().tolist()[-1] == [2000, 30]
    assert list(results.runs[["generated", "delay_ms"]].iloc[0]) == [20, 15]
    # The slower template opens the wait for an ACK 400 us before its SFD.
    assert results.nodes["duty_cycle"][1] == pytest.approx(20 * (832 + 240 + 544) / 30e6)


def test_a_grid_is_numbered_row_by_row(simulate):
    topology = {"kind": "grid", "rows": 2, "columns": 3, "spacing": 10, "range": 10}
    nodes = simulate(TREE | {"slots": 1, "topology": topology}).nodes
    assert nodes[["x", "y", "depth"]].to_numpy().tolist() == [
        [0, 0, 0],
        [10, 0, 1],
        [20, 0, 2],
        [0, 10, 1],
        [10, 10, 2],
        [20, 10, 3],
    ]


def test_a_tree_is_derived_from_links_or_positions(simulate, tmp_path):
    def tree(**topology):
        links = simulate(TREE | {"slots": 1, "topology": {"kind": "explicit", **topology}}).links
        return dict(zip(links["src"], links["dst"], strict=True))

    assert tree(links=[[10, 2], [2, 3], [3, 10]]) == {3: 2, 10: 2}
    assert tree(links=[[1, 3, 0.5], [1, 2], [2, 3]]) == {2: 1, 3: 2}
    (tmp_path / "site.csv").write_text(
        "room;y (cm);id;x\nhall;0;7;0\nlab;0;4;40,5\nlab;4000;5;41\n"
    )
    assert tree(positions=tmp_path / "site.csv", gateway=7) == {4: 7, 5: 4}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no positions"),
        ("node,x\n1,2", "x and y"),
        ("1,0,0\n1,5,5", "comes twice"),
        ("x,y,z\n0,0,1\n5,5,high", "z: expected a number"),
        ("1,0,0\n2,5,5,5", "expected 3 cells"),
    ],
)
def test_a_bad_file_of_positions_is_refused(tmp_path, text, cause):
    (tmp_path / "site.csv").write_text(text)
    topology = {"kind": "explicit", "positions": tmp_path / "site.csv"}
    assert cause in problems_of({"scenario": {"topology": topology}})


@pytest.mark.parametrize(
    ("scenario", "cause"),
    [
        ({"schedule": {"kind": "minimal", "offsets_per_cell": 2}}, "rule: link"),
        ({"schedule": {"kind": "orchestra", "offsets_per_cell": 2}}, "rule: link"),
        ({"mac": {"min_be": 6}}, "above max_be"),
        ({"mac": {"neighbor_queue": 17}}, "raise queue"),
        ({"topology": {"kind": "explicit", "links": [[0, 1], [2, 3]]}}, "no path"),
        ({"topology": {"kind": "explicit", "links": [[0, 1], [1, 0]]}}, "twice"),
        (
            {"topology": {"kind": "explicit", "links": [[0, 1]]}, "radio": "distance"},
            "radio: collision",
        ),
        ({"topology": "explicit"}, "parents, links or positions"),
        ({"topology": {"kind": "grid", "range": 5}}, "at least the spacing"),
        ({"topology": {"kind": "grid", "rows": 5000, "columns": 5000}}, "50000"),
        ({"traffic": [SLOW, SLOW | {"sources": [99]}]}, "traffic.1.sources"),
        ({"traffic": [SLOW] * 1001}, "1,000 flows"),
        ({"topology": "star", "traffic": {"direction": "down"}}, "both directions"),
        (
            LINK
            | {
                "schedule": {"kind": "explicit", "cells": [{"slot": 0, "src": 1}]},
                "traffic": {"direction": "down"},
            },
            "no cell from node 0",
        ),
        (LINK | {"schedule": {"kind": "explicit", "cells": [{"slot": 0}]}}, "shared: true"),
    ],
)
def test_what_has_no_meaning_is_refused(scenario, cause):
    assert cause in problems_of({"scenario": scenario})


def test_a_flow_can_be_swept_with_or_without_its_index():
    for traffic, key in (
        ([SLOW, SLOW], "traffic.1.period"),
        (SLOW, "traffic.0.period"),
        ([SLOW], "traffic.period"),
    ):
        points = load_campaign(
            {"scenario": {"traffic": traffic}, "sweep": {key: ["1 min", 5]}}
        ).points
        assert [point.values[key] for point in points] == [60, 5]
