"""How nodes are numbered, and in which order things are listed, changes no result."""

import json
import subprocess

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tschlab.campaign.loader import load_campaign
from tschlab.native import native_file

NODE_COLUMNS = ["src", "dst", "node"]


@st.composite
def networks(draw):
    """A tree with positions and sources, then other ids for its nodes."""
    size = draw(st.integers(3, 9))
    parents = {node: draw(st.integers(0, node - 1)) for node in range(1, size)}
    spot = st.tuples(st.integers(0, 60), st.integers(0, 60))
    positions = draw(st.lists(spot, min_size=size, max_size=size, unique=True))
    sources = draw(st.lists(st.sampled_from(list(parents)), min_size=1, unique=True))
    return parents, positions, sources, draw(st.permutations(range(size)))


def shuffled(value, random):
    """With the keys of every mapping in another order."""
    if isinstance(value, dict):
        return {key: shuffled(value[key], random) for key in random.sample(list(value), len(value))}
    return [shuffled(item, random) for item in value] if isinstance(value, list) else value


def assert_alike(one, other, names, tables=("runs", "links", "nodes", "channels", "timeline")):
    """`other` calls node n names[n]."""
    for name in tables:
        ours, theirs = (results.table(name).drop(columns="id") for results in (one, other))
        keys = [column for column in NODE_COLUMNS if column in ours]
        named = keys + ["gateway"] * (name == "nodes")
        ours[named] = ours[named].map(names.__getitem__)
        if keys:
            ours, theirs = (table.sort_values(keys, ignore_index=True) for table in (ours, theirs))
        pd.testing.assert_frame_equal(ours, theirs, check_dtype=False, rtol=1e-9)


@settings(max_examples=25)
@given(networks(), st.booleans(), st.randoms(use_true_random=False))
def test_a_planned_network(simulate, network, is_placed, random):
    """Blind hopping on saturated links draws nothing by node, so the results are the very same."""
    parents, positions, sources, names = network

    def scenario(name):
        topology = {"kind": "explicit", "parents": {name[a]: name[b] for a, b in parents.items()}}
        if is_placed:
            topology["positions"] = {name[node]: list(xy) for node, xy in enumerate(positions)}
        return {
            "slots": 300,
            "topology": topology,
            "schedule": {"slotframe": 11},
            "traffic": {"sources": [name[node] for node in sources]},
            "interference": "stationary",
            "selector": "blind",
        }

    one = simulate(scenario(range(len(names))))
    other = simulate(shuffled(scenario(names), random))
    # Without positions, twin subtrees may swap their rows.
    assert_alike(one, other, names, *[] if is_placed else [("runs", "channels", "timeline")])


@settings(max_examples=20)
@given(
    st.permutations(range(5)), st.integers(22, 37), st.booleans(), st.randoms(use_true_random=False)
)
def test_frames_that_meet_on_the_spectrum_radio(simulate, names, far, prune, random):
    """Nodes 1 and 4 send together on one offset, and each receiver also hears the wrong one."""

    def scenario(name):
        cells = [(0, 1), (0, 4), (1, 3), (2, 2)]
        places = [0, 5, 37, 50 + far, 55 + far]
        return {
            "slots": 90,
            "topology": {
                "kind": "explicit",
                "parents": {name[a]: name[b] for a, b in {1: 0, 2: 0, 3: 2, 4: 3}.items()},
                "positions": {name[node]: [x, 0] for node, x in enumerate(places)},
            },
            "schedule": {
                "kind": "explicit",
                "slotframe": 3,
                "cells": random.sample([{"slot": s, "src": name[n]} for s, n in cells], 4),
            },
            "radio": {"kind": "spectrum", "reference_loss": 42.5, "guard": 0, "prune": prune},
            "selector": "blind",
        }

    one = simulate(scenario(range(5)))
    assert set(one.links["link_pdr"]) == set(one.links["par"]) == {1}
    assert_alike(one, simulate(shuffled(scenario(names), random)), names)


@settings(max_examples=10)
@given(st.permutations(range(4)), st.randoms(use_true_random=False))
def test_the_rows_of_a_trace(simulate, tmp_path, names, random):
    """Delivery ratios of 0 and 1 leave nothing to draw."""
    good = {(1, 0): 16, (2, 1): 14, (3, 1): 12}
    rows = [
        (second, *link, channel, int(channel - 11 < count), counted)
        for pair, count in good.items()
        for link in (pair, pair[::-1])
        for second in (0, 9)
        for channel in range(11, 27)
        for counted in (100, "")
    ]

    def results(name, rows):
        lines = (
            f"2020-01-01T00:00:0{t},{name[a]},{name[b]},{channel},,{pdr if count else 0},{count}"
            for t, a, b, channel, pdr, count in rows
        )
        file = tmp_path / "t.k7"
        heading = [json.dumps({}), "datetime,src,dst,channel,mean_rssi,pdr,tx_count"]
        file.write_text("\n".join([*heading, *lines]))
        return simulate(
            {
                "slots": 800,
                "topology": {"kind": "trace", "gateway": name[0]},
                "schedule": {"slotframe": 7},
                "radio": {"kind": "trace", "file": file},
                "selector": "blind",
            }
        )

    one = results(range(4), rows)
    assert list(one.links["link_pdr"]) == pytest.approx([1, 14 / 16, 12 / 16], abs=0.03)
    assert_alike(one, results(names, random.sample(rows, len(rows))), names)


@pytest.mark.parametrize("radio", ["collision", "spectrum"])
def test_our_event_loop_gives_what_ns3s_gives(radio):
    scenario = {
        "slots": "2 min",
        "topology": {"kind": "grid", "rows": 3, "columns": 3},
        "radio": radio,
        "schedule": {"kind": "msf", "slotframe": 11, "offsets_per_cell": 4},
        "routing": "rpl",
        "sync": "beacons",
        "selector": "hybrid",
        "mac": {"feedback": "in-band"},
        "traffic": {"kind": "periodic", "phase": 0},
        "interference": [
            {"kind": "ble"},
            *[{"kind": "wifi", "load": "1 Mb/s"}] * (radio == "spectrum"),
        ],
        "events": [{"at": 60, "node": 1, "action": "restart"}],
    }
    text = load_campaign({"scenario": scenario}).points[0].scenario.text
    ours, theirs = (
        subprocess.check_output([native_file("tsch-sim"), *options], input=text, text=True)
        for options in ([], ["--loop=ns3::DefaultSimulatorImpl"])
    )
    assert ours == theirs
    assert json.loads(ours)["runs"]["delivered"][0] > 100
