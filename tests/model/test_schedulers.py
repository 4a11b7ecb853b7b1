"""MSF with 6P, OST, and selectors on schedules that nodes make themselves."""

import math

import pytest

from support import cli, decode

LINE = {
    "topology": {"kind": "line", "nodes": 3},
    "selector": "blind",
    "warmup": "10 min",
    "slots": "3 min",
    "drain": "5 s",
    "traffic": {"kind": "periodic", "rate": 9, "sources": [2]},
}
TREE = {
    "topology": {"kind": "tree", "nodes": 7, "fanout": 2},
    "warmup": "10 min",
    "slots": "20 min",
    "traffic": {"kind": "poisson", "rate": 0.3},
    "mac": {"feedback": "in-band", "retries": 7},
    "interference": {"kind": "stationary", "wifi_channels": [1, 6, 11]},
}
LINK_BASED = [
    {"kind": "orchestra", "rule": "link"},
    *({"kind": k} for k in ("alice", "msf", "ost")),
]


def periodic_lengths(results):
    return list(results.table("cells").query("slotframe > 2 and slotframe < 11")["length"])


@pytest.mark.parametrize(("rate", "spare"), [(2, 1), (5, 1), (9, 0)])
def test_msf_settles_at_the_fewest_cells_that_are_three_quarters_used(simulate, rate, spare):
    """The 16 packets that have queued up meanwhile count as use too, and can add a cell."""
    results = simulate(LINE | {"schedule": "msf", "traffic": LINE["traffic"] | {"rate": rate}}, 3)
    fewest = math.ceil(rate * 1.01 / 0.75)
    assert set(results.links["cells"]) <= {fewest, fewest + spare}
    assert results.runs["delivered_share"].min() > 0.98


def test_msf_gives_cells_back_but_one(simulate):
    assert set(simulate(LINE | {"schedule": "msf", "drain": "6 min"}, 3).links["cells"]) == {1}


def test_ost_follows_the_traffic_up_and_down(simulate):
    """135 frames in 15 s give N = 3, and none gives N = 7."""
    busy, quiet = (
        simulate(LINE | {"schedule": "ost", "drain": time}, 3) for time in ("5 s", "2 min")
    )
    assert busy.runs["delivered_share"].min() > 0.98
    assert periodic_lengths(busy) == [8, 8]
    assert periodic_lengths(quiet) == [8, 8]  # until a frame carries the new N
    trickle = [LINE["traffic"] | {"rate": None, "period": 20}]
    assert periodic_lengths(simulate(LINE | {"schedule": "ost", "traffic": trickle})) == [128, 128]


def test_osts_cells_on_demand_shorten_a_burst(simulate):
    burst = [{"kind": "periodic", "period": 30, "phase": 1}] * 5
    scenario = LINE | {"topology": "line", "schedule": "ost", "traffic": burst}
    delays = simulate(scenario, sweep={"schedule.on_demand": [False, True]}).runs["delay_ms"]
    # One frame in each 1.28 s, against the first so and the rest at once.
    assert delays[0] - delays[1] == pytest.approx(2 * 1280, rel=0.15)


def test_msf_asks_for_cells_down_when_the_autonomous_one_is_busy(simulate):
    traffic = {"kind": "periodic", "rate": 2, "direction": "down"}
    results = simulate(LINE | {"topology": "line", "schedule": "msf", "traffic": traffic}, 3)
    down, up = results.links.groupby("src")["cells"].agg(set)
    assert down <= {3, 4} and up == {1}


def test_msf_moves_cells_that_collide(simulate):
    """On one channel, busy links that hear each other draw the same slots."""
    scenario = LINE | {
        "topology": {"kind": "line", "nodes": 5},
        "schedule": {"kind": "msf", "hopping": [11], "slotframe": 47},
        "mac": {"retries": 7},
        "traffic": {"kind": "periodic", "rate": 5, "sources": [4]},
    }
    runs = simulate(scenario, 10, sweep={"warmup": ["1 min", "40 min"]}).runs
    early, late = runs.groupby("warmup")["collisions"].sum()
    assert late < early / 4


def test_msf_takes_its_cells_to_a_new_parent_and_clears_the_old(simulate):
    scenario = LINE | {
        "topology": {"kind": "explicit", "links": [[0, 1], [0, 2], [1, 3], [2, 3]]},
        "schedule": "msf",
        "routing": "rpl",
        "warmup": "30 min",
        "traffic": {"kind": "periodic", "rate": 2, "sources": [3]},
        "events": [
            {"at": 0, "link": [2, 3], "pdr": 0},
            {"at": "10 min", "link": [2, 3], "pdr": 1},
            {"at": "20 min", "link": [1, 3], "pdr": 0},
        ],
    }
    results = simulate(scenario)
    cells = results.table("cells").query("slotframe == 2 and src == '3'")
    assert set(cells["dst"]) == {"2"}
    assert len(cells) >= 3
    assert results.runs["delivered_share"][0] > 0.98


def test_tshark_reads_6p_in_the_cell_that_sax_gives(simulate, tmp_path):
    gateway = "00-12-4B-00-14-B5-D9-2E"  # its cell is (78, 12)
    scenario = LINE | {
        "topology": {"kind": "explicit", "parents": {"00-12-4B-00-14-B5-D9-01": gateway}},
        "schedule": {
            "kind": "msf",
            "hopping": list(range(11, 27)),
            "idle_check": 60,
            "draft_sub_id": True,  # Debian's tshark knows no other
        },
        "traffic": {"kind": "periodic", "rate": 2},
        "warmup": 0,
        "drain": "10 min",
    }
    results = simulate(scenario)
    fields = ("wpan-tap.asn", "wpan-tap.ch_num", "wpan.6top_type", "wpan.6top_code")
    frames = decode(
        results, tmp_path, "wpan.6top", *fields, "wpan.6top_seqnum", "wpan.6top_cell_slot_offset"
    )
    assert list(frames.iloc[0, :2]) == ["78", str(11 + (78 + 12) % 16)]
    asked = frames[frames["wpan.6top_type"] == "0x00"]
    assert list(asked["wpan.6top_code"][:5]) == ["0x01"] * 3 + ["0x02"] * 2
    assert set(asked["wpan.6top_code"][5:]) == {"0x04"}
    assert list(asked["wpan.6top_seqnum"][:5]) == list("01234")
    offered, granted = frames["wpan.6top_cell_slot_offset"][:2].str.split(",")
    assert len(offered) == 5 and len(granted) == 1 and granted[0] in offered
    assert decode(results, tmp_path, "_ws.malformed or _ws.expert", "frame.number").empty


@pytest.mark.parametrize("schedule", LINK_BASED, ids=lambda each: each["kind"])
def test_learning_in_band_gains_a_tenth_on_any_link_based_schedule(simulate, schedule):
    scenario = TREE | {"schedule": schedule | {"offsets_per_cell": 16}}
    runs = simulate(scenario, 10, sweep={"selector": ["blind", "aff-ots"]}).runs
    pdr = runs.groupby("selector")["link_pdr"].mean()
    assert pdr["aff-ots"] - pdr["blind"] > 0.1


@pytest.mark.parametrize("schedule", LINK_BASED, ids=lambda each: each["kind"])
def test_learning_goes_on_after_restarts_and_new_parents(simulate, schedule):
    scenario = TREE | {
        "topology": {"kind": "explicit", "links": [[0, 1], [0, 2], [1, 3], [2, 3], [3, 4]]},
        "schedule": schedule | {"offsets_per_cell": 16},
        "routing": "rpl",
        "warmup": "40 min",
        "events": [
            {"at": "10 min", "node": 1, "action": "fail"},
            {"at": "15 min", "node": 1, "action": "restart"},
            {"at": "20 min", "node": 2, "action": "fail"},
            {"at": "25 min", "node": 3, "action": "restart"},
        ],
    }
    runs = simulate(scenario, 5).runs
    assert runs["link_pdr"].mean() > 0.85
    assert runs["mismatch_rate"].mean() < 0.01
    assert runs["e2e_pdr"].mean() > 0.98


def test_a_whitelist_also_holds_in_the_cell_that_children_share(simulate):
    """MSF's packets down use the autonomous cell alone."""
    traffic = {"kind": "periodic", "period": 10, "direction": "down"}
    scenario = LINE | {"schedule": {"kind": "msf", "offsets_per_cell": 16}, "traffic": traffic}
    used = simulate(scenario | {"selector": "whitelist"}).channels.query("tx_attempts > 0")
    assert set(used["channel"]) == {15, 20, 25, 26}


def test_learners_that_crowd_one_channel_collide(simulate):
    """Nodes 1 and 18 share a slot of the sender-based rule, and only their offsets differ."""
    scenario = TREE | {
        "topology": {
            "kind": "explicit",
            "parents": {2: 0, 1: 2, 3: 0, 18: 3},
            "links": [[0, 2], [0, 3], [1, 2], [18, 3], [1, 3], [18, 2]],
        },
        "schedule": {"kind": "orchestra", "rule": "sender", "offsets_per_cell": 16},
        "interference": {"kind": "stationary", "loss": [0.8] * 15 + [0]},
        "traffic": {"kind": "poisson", "rate": 1},
    }
    runs = simulate(scenario, 2, sweep={"selector": ["blind", "aff-ots"]}).runs
    assert runs.query("selector == 'blind'")["collisions"].max() == 0
    assert runs.query("selector == 'aff-ots'")["collisions"].min() > 20


def test_spare_offsets_go_to_the_busy_link_by_its_traffic(simulate):
    """Links 1 and 3 share a slot, with loads of 3 and 1. No offset moved would add more."""
    scenario = {
        "topology": {"kind": "line", "nodes": 4},
        "schedule": {"slotframe": 2, "cells_per_link": 1},
        "slots": 10,
    }
    links = simulate(scenario, sweep={"schedule.share": ["even", "traffic"]}).links
    offsets = links.pivot_table(index="schedule.share", columns="src", values="offsets")
    best = max(range(1, 16), key=lambda k: 3 * k / (k + 1) + (16 - k) / (17 - k))
    assert list(offsets.loc["even"]) == [8, 16, 8]
    assert list(offsets.loc["traffic"]) == [best, 16, 16 - best]


def test_thresholds_that_cross_are_refused(tmp_path):
    file = tmp_path / "a.yaml"
    file.write_text("scenario: {schedule: {kind: msf, low_use: 80}}")
    assert "is above high_use" in cli("check", file, status=2).stderr
