"""Packets that need several frames."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import problems_of
from tschlab.campaign.loader import load_campaign
from tschlab.running.replay import replay
from tschlab.store.folder import CampaignFolder

LOSSES = ["dropped_queue", "dropped_retries", "dropped_no_route", "dropped_down"]
LINE = {
    "topology": {"kind": "line", "nodes": 2},
    "schedule": {"slotframe": 7, "cells_per_link": 1},
    "headers": "6lowpan",
    "selector": "blind",
    "mac": {"queue": 64},
    "slots": "10 min",
    "drain": "1 min",
}


def packets(payload, period=5, **options):
    return {"traffic": {"kind": "periodic", "period": period, "payload": payload, **options}}


# A frame has 116 bytes of room. The 48 of IPv6 and UDP take 9 of them, a first fragment's header 4
# and a later one's 5, and all but the last fragment end on a multiple of 8: at 144, 248, 352 ...
@pytest.mark.parametrize(
    ("payload", "frames"), [(107, 1), (108, 2), (207, 2), (208, 3), (1232, 12)]
)
def test_the_number_of_fragments(simulate, payload, frames):
    run = simulate(LINE | packets(payload)).runs.iloc[0]
    assert run.delivered == run.generated == 120
    assert run.tx_attempts == frames * run.generated


def test_no_packet_is_longer_than_ipv6s_least_mtu():
    assert "1_232" in problems_of({"scenario": LINE | packets(1233)})
    assert "headers: 6lowpan" in problems_of(
        {"scenario": LINE | packets(200) | {"headers": "none"}}
    )


@pytest.mark.parametrize("way", ["reassemble", "forward"])
def test_one_lost_fragment_loses_the_packet(simulate, way):
    scenario = LINE | packets(250, period=1) | {"topology": {"kind": "line", "nodes": 3}}
    scenario |= {"radio": {"link_pdr": 0.9, "lossless_acks": True}}
    scenario |= {"mac": {"retries": 0, "queue": 64}}
    scenario["headers"] = {"kind": "6lowpan", "fragments": way, "reassembly_timeout": 0.9}
    results = simulate(scenario, runs=5)
    shares = results.nodes.groupby("node")["delivered_share"].mean()
    assert list(shares[[1, 2]]) == pytest.approx([0.9**3, 0.9**6], abs=0.025)
    runs = results.runs
    assert (runs["dropped_retries"] == runs["generated"] - runs["delivered"]).all()


def test_forwarded_fragments_cross_a_line_sooner(simulate):
    """With 6 fragments, 5 hops take 30 slotframes one after another, or 6 to 10 at once."""
    scenario = LINE | packets(560, 20, sources=[5]) | {"topology": {"kind": "line", "nodes": 6}}
    slotframes = {
        way: simulate(scenario | {"headers": {"kind": "6lowpan", "fragments": way}})
        .runs["delay_ms"]
        .item()
        / 70
        for way in ("reassemble", "forward")
    }
    assert 25 < slotframes["reassemble"] <= 30
    assert 5 < slotframes["forward"] <= 10


@pytest.mark.parametrize(("buffers", "share"), [(1, 0.25), (2, 0.5), (4, 1)])
def test_a_gateway_puts_together_as_many_packets_as_it_has_buffers(simulate, buffers, share):
    scenario = LINE | packets(400, phase=0) | {"topology": {"kind": "star", "nodes": 5}}
    scenario["headers"] = {"kind": "6lowpan", "gateway_buffers": buffers}
    run = simulate(scenario).runs.iloc[0]
    assert run.delivered_share == share
    assert run.reassembly_full == run.dropped_queue == run.generated - run.delivered


@pytest.mark.parametrize(
    ("options", "share"),
    [
        ({"reassembly_timeout": 0.25}, 1),
        ({"reassembly_timeout": 0.2}, 0),
        ({"reassembly_timeout": 0.2, "lazy_timeout": True}, 1),
    ],
)
def test_four_fragments_take_three_slotframes_to_arrive(simulate, options, share):
    run = simulate(LINE | packets(400) | {"headers": {"kind": "6lowpan"} | options}).runs.iloc[0]
    assert run.delivered_share == share
    assert run.reassembly_timeouts == run.generated - run.delivered


def test_late_fragments_are_named_as_the_cause(simulate):
    scenario = LINE | packets(400) | {"headers": {"kind": "6lowpan", "reassembly_timeout": 0.2}}
    assert list(simulate(scenario).table("troubles")["cause"]) == ["late-fragments"]


@pytest.mark.parametrize(
    ("payload", "share", "warning"),
    [(250, 1, None), (650, 0.5, "those from afar are lost"), (660, 0, "every one is lost")],
)
def test_check_foresees_what_a_queue_cannot_hold(simulate, payload, share, warning):
    scenario = {"stack": "contiki-ng", "topology": {"kind": "line", "nodes": 5}, "drain": "1 min"}
    scenario |= {"warmup": "20 min", "slots": "30 min"} | packets(payload, 300)
    assert simulate(scenario).runs["delivered_share"][0] == pytest.approx(share, abs=0.26)
    warnings = load_campaign({"scenario": scenario}).warnings
    assert [warning in each for each in warnings] == [True] * bool(warning)


NETWORKS = st.fixed_dictionaries(
    {
        "stack": st.sampled_from(["contiki-ng", "contiki-ng-classic", "6tisch", "tsch-sim"]),
        "topology": st.builds(
            dict,
            kind=st.just("grid"),
            rows=st.just(3),
            columns=st.just(3),
            gateway=st.sampled_from([0, [0, 8]]),
        ),
        "headers": st.builds(
            dict,
            fragments=st.sampled_from(["reassemble", "forward"]),
            addresses=st.sampled_from(["short", "long"]),
            rpl_headers=st.sampled_from(["extension", "compressed"]),
            reassembly_buffers=st.integers(1, 3),
            reassembly_timeout=st.sampled_from([1, 60]),
            lazy_timeout=st.booleans(),
        ),
        "security": st.builds(dict, kind=st.just("link"), mic=st.sampled_from([4, 16])),
        "traffic": st.builds(
            dict,
            kind=st.just("periodic"),
            period=st.sampled_from([3, 30]),
            payload=st.integers(40, 600),
            direction=st.sampled_from(["up", "down", "round-trip"]),
            stop=st.just(1200),
        ),
        "mac": st.builds(dict, queue=st.just(16), retries=st.integers(1, 7)),
        "radio": st.builds(dict, link_pdr=st.sampled_from([0.8, 1])),
        "events": st.just(
            [{"at": 900, "node": 1, "action": "fail"}, {"at": 990, "node": 1, "action": "restart"}]
        ),
        "slots": st.just("40 min"),
    }
)


@settings(max_examples=25)
@given(NETWORKS, st.integers(1, 1000))
def test_every_packet_has_one_fate(simulate, scenario, seed):
    results = simulate(scenario, seed=seed)
    run = results.runs.iloc[0]
    assert run.generated == run.delivered + run[LOSSES].sum() + run.in_flight
    assert run.reassembly_full + run.reassembly_timeouts <= run.dropped_queue
    assert 0 <= run.in_flight <= 0.05 * run.generated
    # Writing a capture stops the run where a frame's bytes differ from its length.
    stored = CampaignFolder(results.folder).open()
    assert replay(stored, run.id, results.folder / "capture", None).matches_stored
