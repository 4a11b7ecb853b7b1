"""Flows between any two nodes, in their own time, and each one's results."""

import pytest

from support import cli, write_campaign

TREE = {"kind": "explicit", "parents": {1: 0, 2: 1, 3: 1, 4: 0}}
BASE = {"slots": "10 min", "drain": "20 s", "topology": TREE, "selector": "blind"}
PERIODIC = {"kind": "periodic", "period": 10, "payload": 30}
RPL = {"warmup": "10 min", "schedule": "orchestra", "sync": "beacons", "mac": {"retries": 7}}


@pytest.mark.parametrize(
    ("stack", "sibling_hops"),
    [
        ({}, 2),
        ({"schedule": "alice"}, 2),
        ({"schedule": "msf"}, 2),
        (RPL | {"routing": "rpl"}, 2),
        (RPL | {"routing": {"kind": "rpl", "mode": "non-storing"}}, 4),
    ],
)
def test_a_packet_turns_where_the_way_down_is_known(simulate, stack, sibling_hops):
    flows = [
        PERIODIC | {"sources": [2], "to": 3},
        PERIODIC | {"sources": [2], "to": 4},
        PERIODIC | {"sources": [4], "to": 3, "direction": "round-trip"},
        PERIODIC | {"sources": [0], "to": 2},
    ]
    table = simulate(BASE | stack | {"traffic": flows}).flows
    assert list(table["hops"]) == [sibling_hops, 3, 6, 2]
    assert set(table["generated"]) == set(table["delivered"]) == {60}


def test_a_flow_keeps_to_its_span_and_its_bursts(simulate):
    flows = [
        PERIODIC | {"sources": [2], "start": "2 min", "stop": "5 min", "burst": 3},
        {"kind": "saturated", "sources": [4], "start": 60, "stop": 120},
    ]
    results = simulate(BASE | {"traffic": flows, "windows": 31})
    assert results.flows["generated"][0] == 18 * 3
    busy = results.timeline.query("tx_attempts > 0")["time_s"]
    assert 60 < busy.min() <= 80
    assert 290 < busy.max() <= 320


def test_when_joined_makes_no_packet_without_a_route(simulate):
    scenario = BASE | RPL | {"warmup": 0, "routing": "rpl", "traffic": PERIODIC}
    scenario["sync"] = {"kind": "beacons", "start": "scanning"}
    always, waiting = simulate(scenario, sweep={"traffic.when_joined": [False, True]}).runs.iloc
    assert always.generated == 240
    assert always.dropped_no_route > 10
    assert waiting.dropped_no_route == 0
    assert waiting.generated == always.generated - always.dropped_no_route


def test_when_joined_waits_for_the_far_end_too(simulate):
    flow = PERIODIC | {"direction": "down", "when_joined": True}
    sync = {"kind": "beacons", "start": "scanning"}
    run = simulate(BASE | RPL | {"warmup": 0, "sync": sync, "traffic": flow}).runs.iloc[0]
    assert 0 < run.delivered == run.generated < 240


@pytest.fixture
def alarm_and_log(simulate):
    flows = [
        PERIODIC | {"period": 1, "deadline": "20 ms", "label": "alarm", "sources": [2]},
        PERIODIC | {"period": 1, "deadline": 60, "label": "log"},
    ]
    return simulate(BASE | {"traffic": flows}, runs=5, require={"on_time_share": "90%"})


def test_each_flow_has_its_own_deadline_and_verdict(alarm_and_log):
    shares = alarm_and_log.flows.groupby("flow")["on_time_share"].mean()
    assert shares["alarm"] < 0.3
    assert shares["log"] == 1
    verdicts = alarm_and_log.verdicts.set_index("node")
    assert list(verdicts["verdict"]) == ["met", "missed", "met", "met"]
    assert verdicts["flow"][2] == "alarm"
    assert verdicts["value"][2] == pytest.approx(shares["alarm"])
    assert "Each flow" in alarm_and_log.report().read_text()


def test_one_flow_can_be_plotted(alarm_and_log):
    counts = alarm_and_log.table("flow_delay_counts").groupby("flow")["packets"].sum()
    assert dict(counts) == {"alarm": 3000, "log": 12000}
    arguments = ["plot", alarm_and_log.folder, "--y", "delay_ms", "--kind", "cdf", "--flow"]
    cli(*arguments, "alarm")
    assert (alarm_and_log.folder / "plots" / "delay_ms-cdf-alarm.png").exists()
    assert "the flows are alarm, log" in cli(*arguments, "alert", status=2).stderr


@pytest.mark.parametrize(
    ("flow", "cause"),
    [
        ({"to": 9}, "traffic.to"),
        ({"sources": [2], "to": 2}, "itself"),
        ({"start": 10, "stop": 5}, "not after start"),
        ({"sources": {"type": "valve"}}, "valve"),
    ],
)
def test_a_flow_without_meaning_is_refused(tmp_path, flow, cause):
    file = write_campaign(tmp_path / "a.yaml", scenario=BASE | {"traffic": PERIODIC | flow})
    assert cause in cli("check", file, status=2).stderr


@pytest.mark.parametrize(
    ("flow", "warning"),
    [({"start": "1 h"}, "none of its packets counts"), ({"burst": 100}, "raise mac.queue")],
)
def test_a_flow_that_cannot_work_is_warned_of(tmp_path, flow, warning):
    file = write_campaign(tmp_path / "a.yaml", scenario=BASE | {"traffic": PERIODIC | flow})
    output = cli("check", file)
    assert warning in output.stdout + output.stderr
