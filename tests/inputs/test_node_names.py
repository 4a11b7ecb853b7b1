"""Any name is a node's id, wherever one can be written, and comes out as it went in."""

import json
import os

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tschlab
from support import cli, problems_of, write_campaign
from tschlab.campaign.loader import load_campaign
from tschlab.campaign.overrides import parse_override
from tschlab.inputs.node_ids import parse_node

ODD = ["Hall B; gate, 1", "*", "^", "50%2C", 'Kühler "A"', "<b>$x^$</b>", "=1+1", "<<", "all"]
PLAIN = [f"{index:08}" for index in range(len(ODD))]


def planned(names):
    """Every option that names nodes under a central schedule."""
    root, *others = names
    return {
        "slots": 900,
        "topology": {
            "kind": "explicit",
            "gateway": root,
            "parents": {name: names[index // 3] for index, name in enumerate(others)},
            "positions": {name: [3 * index, index % 3] for index, name in enumerate(names)},
        },
        "schedule": {
            "kind": "explicit",
            "slotframe": 9,
            "cells": [
                {"slot": index, "src": name, "dst": names[index // 3] if index % 2 else None}
                for index, name in enumerate(others)
            ],
        },
        "radio": "distance",
        "selector": "blind",
        "traffic": {"kind": "periodic", "period": 1, "sources": others[:-1]},
        "mobility": {"kind": "path", "paths": {names[3]: [[0, 9, 0], [5, 20, 5]]}},
        "events": [
            {"at": 4, "node": names[1], "action": "fail"},
            {"at": 2, "link": [names[2], root], "pdr": 0.5},
        ],
    }


def test_names_change_no_result(simulate):
    odd, plain = simulate(planned(ODD)), simulate(planned(PLAIN))
    assert list(odd.nodes["node"]) == ODD
    for table, columns in (("nodes", ["node", "gateway"]), ("links", ["src", "dst"]), ("runs", [])):
        expected = plain.table(table).drop(columns="id")
        expected[columns] = (
            expected[columns].astype(object).map(ODD.__getitem__, na_action="ignore")
        )
        found = odd.table(table).drop(columns="id")
        as_text = dict.fromkeys(columns, "string")
        pd.testing.assert_frame_equal(found.astype(as_text), expected.astype(as_text))


@settings(max_examples=20)
@given(st.text(st.characters(categories=["L", "N", "P", "S", "Zs"]), min_size=1, max_size=12))
def test_any_text(simulate, text):
    name = parse_node(text if text.strip() and "\ufffd" not in text else "a")
    scenario = {
        "slots": 20,
        "topology": {"kind": "explicit", "links": [["The hub of all", "a relay node 1"]]},
        "traffic": {"sources": name},
    }
    scenario["topology"] |= {"gateway": "The hub of all"}
    scenario["topology"]["links"].append(["a relay node 1", name, 1])
    nodes = simulate(scenario).nodes
    assert list(nodes.query("generated > 0")["node"]) == [name]


def test_a_stored_campaign_exports_replays_and_runs_again(tmp_path):
    scenario = planned(ODD) | {"mobility": {"kind": "waypoint", "nodes": ODD[1:5]}}
    results = tschlab.run({"runs": 1, "scenario": scenario}, tmp_path / "out", plots=False)
    ascii_only = {
        "env": os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    }

    def export(format):
        arguments = "export", results.folder, "--table", "nodes", "--format", format
        return cli(*arguments, encoding="utf-8", **ascii_only).stdout

    assert [row["node"] for row in json.loads(export("json"))] == ODD
    assert ",'=1+1," in export("csv")
    assert (
        "the same as the stored run" in cli("replay", results.folder, results.runs["id"][0]).stdout
    )
    again = load_campaign(results.folder / "campaign.yaml")
    assert (
        again.points[0].scenario.text
        == load_campaign({"scenario": scenario}).points[0].scenario.text
    )


def test_sweeps_show_names_whole(simulate):
    names = [f"Pump house of the northern hall, door {door}" for door in "AB"]
    scenario = {"slots": 10, "topology": {"kind": "explicit", "links": [names]}}
    nodes = simulate(scenario, sweep={"topology.gateway": names}).nodes.query("depth == 0")
    assert list(nodes["topology.gateway"]) == list(nodes["node"]) == names


def test_a_key_takes_a_name_in_quotes(simulate, tmp_path):
    name = 'St. Mary, x="1"'
    positions = {"Gateway": [0, 0], "Pump #3": [5, 0], name: [9, 0]}
    scenario = {"slots": 10, "topology": {"kind": "explicit", "positions": positions}}
    key = 'topology.positions."St. Mary, x=""1""".0'
    nodes = simulate(scenario, sweep={key: [7, 8]}).nodes.set_index("node").loc[name]
    assert list(nodes[key]) == list(nodes["x"]) == [7, 8]

    texts = [f"topology.positions.'{name}'=[1, 2]", "topology.gateway=Pump #3"]
    file = write_campaign(tmp_path / "c.yaml", scenario=scenario)
    resolved = load_campaign(file, map(parse_override, texts)).points[0].scenario.resolved
    assert resolved["topology"]["positions"] == positions | {name: [1, 2]}
    assert resolved["topology"]["gateway"] == "Pump #3"


def test_a_digit_of_another_kind_is_a_name(simulate):
    topology = {"kind": "explicit", "parents": {"²": 0}}
    assert list(simulate({"slots": 10, "topology": topology}).nodes["node"]) == ["0", "²"]


@pytest.mark.parametrize(
    ("topology", "cause"),
    [
        ({"links": [[0, 0.9]]}, "if 0.9 is a node, put it in quotes"),
        ({"links": [[0, None]]}, "put a name in quotes"),
        ({"links": [[0, {"Hall": "B"}]]}, "put a name in quotes"),
        ({"links": [[0, "a\x1bb"]]}, "control character"),
        ({"parents": {"Pump 3": 0, "Pump  3": 0}}, "in two spellings"),
        ({"links": [["a,b", "c"]], "gateway": "a;b"}, "no node a;b"),
    ],
)
def test_what_is_no_name_is_refused(topology, cause):
    assert cause in problems_of({"scenario": {"topology": {"kind": "explicit", **topology}}})
