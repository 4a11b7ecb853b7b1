"""Small campaigns that each tempt the stack into one wrong answer, with the right one."""

import re

import pytest

import tschlab
from support import DATA, cli


@pytest.fixture
def case(tmp_path):
    def run(name, **overrides):
        overrides = {key.replace("__", "."): value for key, value in overrides.items()}
        file = DATA / "cases" / f"{name}.yaml"
        results = tschlab.run(file, tmp_path / name, overrides=overrides, plots=False)
        assert not results.failures, results.failures[0].error
        return results

    return run


def means(results, metric):
    return results.runs.groupby(results.study.keys)[metric].mean()


def test_every_node_is_reachable_on_perfect_links(case):
    nodes = case("route-down-black-hole").nodes.query("generated > 0")
    assert len(nodes) == 2 * 40 * 29
    assert (nodes["delivered"] >= nodes["generated"] - 2).all()
    assert nodes["delivered"].sum() > 0.999 * nodes["generated"].sum()


@pytest.mark.parametrize("seed", [1, 2])
def test_a_late_dao_does_not_replace_a_newer_route(case, seed):
    assert (case("stale-dao", seed=seed).runs["delivered_share"] == 1).all()


def test_routes_down_come_back_after_the_gateway_restarts(case):
    results = case("route-down-gateway-restart", runs=30)
    assert results.runs["e2e_pdr"].mean() > 0.96
    assert (results.timeline.query("1500 < time_s < 3500")["delivered_share"] == 1).all()


@pytest.mark.parametrize("control_queue", [4, 0])
def test_nodes_join_behind_one_whose_queue_is_full(case, control_queue):
    assert (
        case("dao-blocks-joining", mac__control_queue=control_queue)
        .runs["formation_s"]
        .max(skipna=False)
        < 300
    )


def test_an_overloaded_node_keeps_its_route_alive(case):
    delivered = means(case("own-dao-starved"), "delivered")
    assert delivered["rpl"] == pytest.approx(delivered["static"], rel=0.01)


@pytest.mark.parametrize(
    ("schedule", "is_kept"), [("minimal", True), ("msf", True), ("alice", False)]
)
def test_packets_that_wait_for_a_former_parent_do_not_go_on_waiting(simulate, schedule, is_kept):
    """Node 3 has a full queue when its link to node 1 ends, and node 2 stands by."""
    scenario = {
        "warmup": "20 min",
        "slots": "1 min",
        "drain": "5 min",
        "topology": {"kind": "explicit", "links": [[0, 1], [0, 2], [1, 3], [2, 3, 0]]},
        "routing": "rpl",
        "schedule": schedule,
        "selector": "blind",
        "mac": {"retries": 7, "queue": 100},
        "traffic": {"kind": "periodic", "period": 2, "sources": [3]},
        "events": [{"at": 200, "link": [2, 3], "pdr": 1}, {"at": 1200, "link": [1, 3], "pdr": 0}],
    }
    runs = simulate(scenario, runs=10).runs
    assert runs["dropped_retries"].max() <= 3
    assert runs["delivered"].max() >= 27 if is_kept else runs["dropped_no_route"].min() > 0


def test_of0_bears_the_links_that_mrhof_bears(case):
    pdr = means(case("of0-limit"), "e2e_pdr")
    assert pdr["of0", 0.8, 3] > 0.98
    assert pdr["of0", 0.8, 3] == pytest.approx(pdr["mrhof", 0.8, 3], abs=0.005)


def test_a_node_moves_down_to_leave_a_bad_path(case):
    results = case("rank-rule")
    assert (results.nodes.query("node == 4")["depth"] == 6).all()
    delay = means(results, "delay_ms")
    assert delay["bad-from-20min"] == pytest.approx(delay["bad-from-start"], rel=0.02)


def test_non_storing_orchestra_is_as_calm_as_contiki_ngs(simulate):
    """Its firmware, on this grid, delivers 100% with 3.5 changes of parent."""
    links = [[n, n + step] for n in range(1, 17) for step in (1, 4) if n + step <= 16]
    scenario = {
        "warmup": "30 min",
        "slots": "30 min",
        "drain": "1 min",
        "topology": {
            "kind": "explicit",
            "links": [[a, b] for a, b in links if b - a == 4 or a % 4],
        },
        "radio": {"link_pdr": 0.9},
        "sync": {"kind": "beacons", "start": "scanning", "drift": 0},
        "routing": {"kind": "rpl", "mode": "non-storing"},
        "schedule": {"kind": "orchestra", "hopping": [15, 25, 26, 20]},
        "mac": {"retries": 7, "queue": 16, "neighbor_queue": 15},
        "selector": "blind",
        "traffic": {"kind": "periodic", "period": 30, "jitter": 1, "payload": 20},
    }
    runs = simulate(scenario, runs=20).runs
    assert runs["delivered_share"].mean() > 0.999
    assert runs["parent_changes"].mean() == pytest.approx(3.5, abs=2)


@pytest.mark.parametrize("seed", [1, 2])
def test_a_network_that_starts_joined_stays_so_whatever_its_drift(case, seed):
    results = case("joined-start-loses-sync", seed=seed)
    assert results.nodes["sync_losses"].sum() == 0
    assert list(means(results, "lifetime_days")) == pytest.approx([107.5] * 4, abs=1.5)
    assert list(means(results, "formation_s")["rpl"]) == pytest.approx([81, 81], abs=12)


def test_msf_keeps_its_cells_through_a_short_outage(case):
    results = case("msf-forgets-cells")
    assert means(results, "e2e_pdr")["rpl"] > 0.98
    assert results.links["cells"].min() >= 12


def test_msfs_beacons_take_a_third_of_the_minimal_cell(case):
    """All 40 nodes hear each other. With a period that keeps to that third, it takes 512 s."""
    assert means(case("msf-dense"), "formation_s")[16] < 650


def test_msfs_share_for_beacons(simulate):
    scenario = {
        "warmup": "30 min",
        "slots": "1 h",
        "topology": {"kind": "grid", "rows": 4, "columns": 4, "spacing": 1, "range": 50},
        "sync": "beacons",
        "schedule": "msf",
        "selector": "blind",
        "traffic": "none",
    }
    results = simulate(scenario, sweep={"schedule.beacon_share": [0.1, 1 / 3]})
    beacons = results.table("control").query("kind == 'beacon'")["frames"]
    assert list(beacons / (3600 / 1.01)) == pytest.approx([0.1, 1 / 3], rel=0.1)


def test_msf_drops_the_cell_of_a_frame_that_found_no_room(case):
    assert case("msf-phantom-cell").table("cells").query("src == 1 and dst == 2").empty


def test_msfs_autonomous_cells_fall_at_random_whatever_the_ids(case):
    """A packet then waits half a slotframe at each of 8 hops."""
    results = case("msf-ids", runs=30, slots="5 min")
    down = results.runs.query("`schedule.kind` == 'msf' and `traffic.direction` == 'down'")
    for _, delays in down.groupby("variant")["delay_ms"]:
        assert delays.mean() == pytest.approx(8 * 505, abs=3 * delays.sem())


def test_msf_hashes_an_eui64_that_the_user_wrote(simulate):
    """RFC 9033's hash of this one is slot 78 and offset 12."""
    scenario = {
        "slots": "10 s",
        "topology": {"kind": "explicit", "parents": {"00-12-4B-00-14-B5-D9-2E": 0}},
        "schedule": "msf",
        "selector": "blind",
        "traffic": {"kind": "saturated", "direction": "down"},
    }
    cells = simulate(scenario).table("cells").query("slotframe == 1")
    assert cells[["slot", "offset"]].to_numpy().tolist() == [[78, 12]]


@pytest.mark.parametrize("slotframe", [7, 14])
def test_a_backoff_ends_in_a_cell_that_always_gives_way(case, slotframe):
    cells = [
        {"slot": 1, "src": 1, "shared": True, "slotframe": slotframe},
        {"slot": 1, "src": 2, "shared": True},
    ]
    assert case("backoff-never-ends", schedule__cells=cells).runs["delivered_share"].min() > 0.98


def test_a_broadcast_that_cca_holds_back_is_tried_again(case):
    """Each of its four attempts finds the channel busy with a chance of a half."""
    frames = means(case("cca-broadcast", runs=10), "control_frames")
    assert frames["true"] == pytest.approx(frames["false"] * (1 - 0.5**4), abs=3)


@pytest.mark.parametrize("radio", ["collision", "distance", "spectrum"])
def test_a_radio_that_scans_is_on_all_the_time_and_no_longer(simulate, radio):
    """It hears long frames, and no beacon that it may join on."""
    scenario = {
        "slots": "200 s",
        "topology": {"kind": "line", "nodes": 3, "spacing": 50},
        "radio": radio,
        "sync": {"kind": "beacons", "start": "scanning", "join_metric_limit": 2, "period": 1},
        "schedule": {"kind": "minimal", "hopping": [15]},
        "selector": "blind",
        "traffic": {"kind": "periodic", "period": 0.2, "sources": [1]},
    }
    assert 1 - 1e-6 < simulate(scenario).nodes["duty_cycle"].iloc[2] <= 1


def test_no_duty_cycle_passes_one_around_a_restart(case):
    assert case("duty-above-one", runs=10).nodes["duty_cycle"].max() <= 1


@pytest.mark.parametrize(("is_draft", "sub_id"), [(False, 1), (True, 0xC9)])
def test_6p_has_the_rfcs_sub_id_and_seqnum(case, tmp_path, is_draft, sub_id):
    """A parent that has restarted answers with RC_ERR_SEQNUM (6) and a SeqNum of 0."""
    results = case("sixp-bytes", schedule__draft_sub_id=is_draft)
    run = results.runs["id"].iloc[0]
    cli("replay", results.folder, run, "--pcap", tmp_path)
    capture = (tmp_path / f"{run}.pcap").read_bytes()
    # The end of the header IEs, an IETF IE of any length, the sub-ID and 6P's header.
    messages = re.findall(rb"\x00\x3f.\xa8(.....)", capture, re.S)
    assert len(messages) > 4 and {message[0] for message in messages} == {sub_id}
    assert [message[4] for message in messages if message[1:3] == b"\x10\x06"] == [0]


def test_dios_that_ask_for_new_daos_are_not_suppressed(simulate):
    """The gateway restarts five minutes before packets go down, and must have its routes back."""
    scenario = {
        "warmup": "15 min",
        "slots": "10 min",
        "drain": "1 min",
        "topology": {"kind": "grid", "rows": 4, "columns": 4},
        "selector": "blind",
        "mac": {"retries": 7},
        "routing": {"kind": "rpl", "dio_redundancy": 1},
        "schedule": "orchestra",
        "traffic": {"kind": "periodic", "period": 60, "payload": 20, "direction": "down"},
        "events": [{"at": 600, "node": 0, "action": "restart"}],
    }
    assert simulate(scenario, runs=20).runs["delivered_share"].mean() > 0.995


def test_a_lost_route_can_be_followed_in_the_logs(simulate):
    scenario = {
        "slots": "15 min",
        "topology": {"kind": "explicit", "links": [[0, 1], [1, 3], [0, 2], [2, 4], [4, 3]]},
        "sync": {"kind": "beacons", "start": "scanning"},
        "routing": "rpl",
        "schedule": "msf",
        "selector": "blind",
        "traffic": {"kind": "periodic", "period": 5, "payload": 20},
        "events": [{"at": "10 min", "node": 1, "action": "fail"}],
    }
    results = simulate(scenario)
    parts = ["Mac", "Schedule", "Sync", "Forwarder", "Rpl", "SixP"]
    components = ":".join(f"Tsch{part}" for part in parts)
    log = cli("replay", results.folder, results.runs["id"][0], "--log", components).stderr
    assert [part for part in parts if f" Tsch{part}:" not in log] == []
    assert "node 3 changes its parent from node 1" in log
    assert all(f"sends {kind} frame" in log for kind in ("beacon", "dio", "dao", "data"))


def test_msf_gets_a_first_cell_where_two_autonomous_cells_share_a_slot(simulate):
    def slot_of(eui64):
        total = 0
        for byte in bytes.fromhex(eui64.replace("-", "")):
            total = (total ^ (total + total // 2 + byte)) % 100
        return total

    gateway, *others = (f"00-12-4B-00-14-B5-D9-{last:02X}" for last in range(256))
    child = next(other for other in others if slot_of(other) == slot_of(gateway))
    scenario = {
        "warmup": "10 min",
        "slots": "5 min",
        "drain": "10 s",
        "topology": {"kind": "explicit", "parents": {child: gateway}},
        "schedule": "msf",
        "selector": "blind",
        "traffic": {"kind": "periodic", "rate": 2, "payload": 20},
    }
    assert set(simulate(scenario, runs=5).runs["delivered_share"]) == {1}
