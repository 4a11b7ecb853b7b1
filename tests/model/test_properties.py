"""What must hold for any scenario."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tschlab
from support import SELECTORS, assert_same_tables

SCENARIOS = st.fixed_dictionaries(
    {
        "slots": st.integers(1, 600),
        "topology": st.one_of(
            st.builds(dict, nodes=st.integers(15, 45)),
            st.builds(dict, kind=st.sampled_from(["line", "tree"]), nodes=st.integers(2, 20)),
        ),
        "schedule": st.builds(
            dict,
            kind=st.sampled_from(["multi-offset", "single-offset"]),
            slotframe=st.integers(6, 17),
        ),
        "traffic": st.one_of(
            st.just("saturated"),
            st.builds(dict, kind=st.sampled_from(["periodic", "poisson"]), rate=st.integers(1, 40)),
        ),
        "mac": st.builds(
            dict,
            retries=st.integers(0, 4),
            queue=st.integers(1, 5),
            feedback=st.sampled_from(["ideal", "in-band"]),
            idle_is_loss=st.booleans(),
        ),
        "radio": st.builds(dict, ack_loss=st.sampled_from([0, 0.4, 1])),
        "interference": st.sampled_from(["none", "stationary", "markov", "memory"]),
        "selector": st.sampled_from(SELECTORS),
    }
)


@settings(max_examples=80)
@given(SCENARIOS, st.integers(1, 1000))
def test_every_packet_and_frame_is_accounted_for(simulate, scenario, seed):
    results = simulate(scenario, seed=seed)
    run = results.runs.iloc[0]
    assert run.generated == run.delivered + run.dropped_queue + run.dropped_retries + run.in_flight
    for table in (results.channels, results.links, results.timeline):
        assert table["tx_attempts"].sum() == run.tx_attempts
    assert results.links["cells"].min() >= 1
    assert results.timeline["slot"].iloc[-1] == scenario["slots"]
    if scenario["interference"] == "none" and run.tx_attempts:
        assert run.link_pdr == pytest.approx(1 - run.mismatch_rate)


@st.composite
def mixed_networks(draw):
    """A grid of 3 by 4 with leaves in its lower corners, so that every node has a way."""
    nodes = st.integers(0, 11)
    gateways = draw(st.lists(st.integers(0, 7), min_size=1, max_size=3, unique=True))
    sensors = st.sampled_from([node for node in range(12) if node not in gateways])
    radio = draw(st.sampled_from(["collision", "distance", "spectrum"]))
    schedule = draw(
        st.sampled_from(["multi-offset", "minimal", "orchestra", "alice", "msf", "ost"])
    )
    groups = [
        {"ids": draw(st.sampled_from([[8], [11], [8, 11]])), "leaf": True},
        {"ids": [draw(sensors)], "battery": draw(st.sampled_from([0.003, 0.03, 100]))},
        {"ids": [draw(nodes)], "mac": {"retries": draw(st.integers(0, 7)), "queue": 2}},
    ]
    if radio != "collision":
        groups.append({"ids": [draw(nodes)], "tx_power": draw(st.integers(0, 8)), "chip": "cc2650"})
    flows = []
    for _ in range(draw(st.integers(1, 3))):
        flow = {"kind": draw(st.sampled_from(["periodic", "poisson"])), "payload": 20}
        flow |= {"period": draw(st.sampled_from([0.5, 5])), "burst": draw(st.integers(1, 3))}
        flow |= {"direction": draw(st.sampled_from(["up", "down", "round-trip"]))}
        flow |= {"start": draw(st.integers(0, 40)), "stop": draw(st.integers(41, 200))}
        flow |= {"when_joined": draw(st.booleans()), "deadline": 1}
        flows.append(flow | draw(st.just({}) | st.builds(dict, to=sensors)))
    failing, at = draw(nodes), draw(st.integers(1, 100))
    scenario = {
        "warmup": "20 s",
        "slots": "100 s",
        "topology": {"kind": "grid", "rows": 3, "columns": 4, "gateway": gateways},
        "nodes": groups,
        "radio": {"kind": radio, "lossless_acks": draw(st.booleans())},
        "schedule": {"kind": schedule} | ({"slotframe": 31} if schedule == "multi-offset" else {}),
        "selector": "blind",
        "traffic": flows,
        "energy": {"kind": "nrf52840", "deplete": True},
        "events": [
            {"at": at, "node": failing, "action": "fail"},
            {"at": at + 10, "node": failing, "action": "restart"},
        ],
    }
    if schedule != "multi-offset" and draw(st.booleans()):
        can_forget = schedule in ("minimal", "msf") and draw(st.booleans())
        scenario["routing"] = {"kind": "rpl", "mode": "non-storing" if can_forget else "storing"}
        scenario["sync"] = draw(st.sampled_from(["ideal", "beacons"]))
    return scenario


@settings(max_examples=80)
@given(mixed_networks(), st.integers(1, 1000))
def test_the_accounts_of_nodes_and_flows_add_up_to_the_runs(simulate, scenario, seed):
    results = simulate(scenario, seed=seed)
    run = results.runs.iloc[0]
    fates = {"delivered": "delivered", "in_flight": "in_flight"} | {
        f"lost_{cause}": f"dropped_{cause}" for cause in ("queue", "retries", "no_route", "down")
    }
    for table in (results.nodes, results.flows, results.node_flows):
        assert list(table["generated"]) == list(table[list(fates)].sum(axis=1))
        assert list(table[list(fates)].sum()) == list(run[list(fates.values())])
    assert results.table("flow_delay_counts")["packets"].sum() == run.delivered
    leaves = results.nodes.query("role == 'leaf'")["node"]
    assert results.links.query("to_parent == 1")["dst"].isin(leaves).sum() == 0


@pytest.mark.parametrize("radio", ["collision", "spectrum"])
def test_with_perfect_links_no_selector_loses_a_frame(simulate, radio):
    selectors = [name for name in SELECTORS if radio == "collision" or name != "oracle"]
    sweep = {"selector": selectors, "mac.feedback": ["ideal", "in-band"]}
    runs = simulate({"slots": 400, "radio": radio}, runs=2, sweep=sweep).runs
    assert runs["tx_attempts"].min() > 2000
    assert set(runs["link_pdr"]) == set(runs["par"]) == {1}


def test_tables_do_not_depend_on_jobs_or_ns3s_variables(tmp_path, monkeypatch):
    campaign = {
        "runs": 4,
        "scenario": {"slots": 1000, "interference": "markov"},
        "sweep": {"selector": ["mabo", "aff-ots"]},
    }
    one = tschlab.run(campaign, tmp_path / "one", jobs=1, plots=False)
    monkeypatch.setenv("NS_ATTRIBUTE_DEFAULT", "ns3::tsch::SingleOffsetScheduler::CellsPerLink=1")
    assert_same_tables(one, tschlab.run(campaign, tmp_path / "many", jobs=5, plots=False))
    other_seed = tschlab.run(campaign | {"seed": 2}, tmp_path / "seed", plots=False)
    assert len({*one.runs["link_pdr"], *other_seed.runs["link_pdr"]}) == 16


@pytest.mark.parametrize("interference", ["markov", "memory"])
def test_every_selector_meets_the_same_draws(simulate, interference):
    # One frame a slot. Wherever two selectors were on one channel, both had the same luck.
    scenario = {
        "slots": 100,
        "windows": 100,
        "topology": "line",
        "schedule": {"hopping": [11, 25, 13]},
        "interference": interference,
    }
    results = simulate(scenario, sweep={"selector": SELECTORS})
    frames = (
        results.table("air")
        .query("tx_attempts == 1")
        .merge(results.timeline, on=["selector", "slot"])
    )
    luck = frames.groupby(["slot", "channel"])["link_pdr"].agg(["nunique", "size"])
    assert set(luck["nunique"]) == {1}
    assert (luck["size"] > 1).sum() > 100
    assert set(frames["link_pdr"]) == {0, 1}


def test_a_replication_has_the_same_network_and_traffic_at_every_point(simulate):
    results = simulate(
        {"slots": 500, "traffic": "poisson", "interference": "markov"},
        runs=3,
        sweep={"selector": ["blind", "tracker"]},
    )
    assert list(results.runs.groupby("run")["generated"].nunique()) == [1, 1, 1]
    assert set(results.nodes.groupby(["run", "node"])["x"].nunique()) == {1}
    assert results.nodes.query("node == 1")["x"].nunique() == 3


def test_mutually_interfering_links_share_the_offsets_evenly(simulate):
    topology = {"nodes": 10, "area": 20, "range": 50}
    cells = simulate({"slots": 1, "topology": topology, "schedule": {"slotframe": 3}}).table(
        "cells"
    )
    counts = (
        cells.groupby(["slot", "src"]).size().groupby("slot").agg(["min", "max", "sum", "size"])
    )
    assert set(counts["sum"]) == {16}
    assert (counts["max"] - counts["min"]).max() <= 1
    assert counts["size"].min() >= 3


def test_further_cells_follow_the_traffic_of_a_subtree(simulate):
    topology = {"kind": "explicit", "parents": {1: 0, 2: 0, 3: 2, 4: 2}}
    cells = simulate(
        {"slots": 1, "topology": topology, "schedule": {"slotframe": 40}}
    ).links.set_index("src")["cells"]
    assert cells[2] == pytest.approx(3 * cells[3], abs=3)
    assert cells[1] + cells[2] == 40


def test_a_large_network_is_laid_out_and_loses_nothing(simulate):
    results = simulate({"slots": 16, "topology": {"nodes": 3000, "area": 2000}})
    assert len(results.links) == 2999
    assert results.runs["link_pdr"][0] == 1
