"""Ranges, axes that move together, variants, labels and --set."""

import pytest

from support import problems_of
from tschlab.campaign.loader import load_campaign
from tschlab.campaign.overrides import parse_override


def points(overrides=(), **campaign):
    return load_campaign(campaign, map(parse_override, overrides)).points


def column(key, values, **scenario):
    return [point.values[key] for point in points(scenario=scenario, sweep={key: values})]


def test_ranges_include_both_ends_without_rounding_drift():
    assert column("topology.nodes", {"from": 20, "to": 30, "step": 5}) == [20, 25, 30]
    assert column("mac.retries", {"from": 2, "to": 0, "step": -1}) == [2, 1, 0]
    assert column("radio.ack_loss", {"from": 0, "to": 0.3, "step": 0.1}) == [0, 0.1, 0.2, 0.3]
    assert column("selector.eta", {"from": 1e-3, "to": 0.1, "count": 3, "scale": "log"}) == [
        0.001,
        0.01,
        0.1,
    ]
    assert column(
        "traffic.load", {"from": "1 kb/s", "to": "2 kb/s", "count": 3}, traffic="poisson"
    ) == [1000, 1500, 2000]


def test_a_block_shows_by_its_label_or_by_what_tells_it_apart():
    selectors = [
        "Blind",
        "aff-ots",
        {"kind": "aff-ots", "eta": "1e-2", "alpha": 2},
        {"kind": "mabo", "step": 0.5},
        {"kind": "dts", "label": "no"},
    ]
    assert column("selector", selectors) == ["blind", "aff-ots", "aff-ots eta=0.01", "mabo", "no"]
    assert column("interference", [None, ["markov", "ble"]]) == ["none", "markov + ble"]
    assert (
        len(
            set(
                column(
                    "interference.loss", [[0.5] * 16, [0.5] * 15 + [1]], interference="stationary"
                )
            )
        )
        == 2
    )


def test_keys_move_together_and_variants_are_an_axis():
    found = points(
        scenario={"topology": "line"},
        variants={"plain": None, "lossy": {"radio.ack_loss": 0.5}},
        sweep={"topology.nodes, slots": [[3, 10], [4, 20]]},
    )
    assert [tuple(point.values.values()) for point in found] == [
        ("plain", 3, 10),
        ("plain", 4, 20),
        ("lossy", 3, 10),
        ("lossy", 4, 20),
    ]
    last = found[-1].scenario.resolved
    assert (last["topology"]["nodes"], last["slots"], last["radio"]["ack_loss"]) == (4, 20, 0.5)


def test_an_option_goes_into_its_swept_block_whatever_the_order():
    found = points(sweep={"selector.epsilon": [0.3], "selector": ["mabo", "egreedy"]})
    assert [point.scenario.resolved["selector"]["epsilon"] for point in found] == [0.3, 0.3]


def test_a_block_without_a_kind_adds_to_the_scenarios():
    (point,) = points(
        scenario={"topology": {"kind": "line", "spacing": 5}}, sweep={"topology": [{"nodes": 3}]}
    )
    assert point.scenario.resolved["topology"] == {
        "gateway": None,
        "kind": "line",
        "spacing": 5,
        "nodes": 3,
        "label": None,
    }


def test_an_item_of_a_list_can_be_swept():
    found = points(
        scenario={"interference": ["ble", "markov"]}, sweep={"interference.1.dwell": [5, 6]}
    )
    assert [point.scenario.resolved["interference"][1]["dwell"] for point in found] == [5, 6]


def test_set_is_never_undone_by_the_sweep_or_a_variant():
    campaign = {
        "variants": {"a": {"slots": 5}, "b": {"mac": {"retries": 1}}},
        "sweep": {"selector": ["mabo", "egreedy"], "topology.nodes": [20, 30]},
    }
    overrides = [
        "slots=7",
        "mac.retries=2",
        "selector.epsilon=0.5",
        "scenario.topology.nodes=25",
        "runs=3",
    ]
    loaded = load_campaign(campaign, map(parse_override, overrides))
    resolved = [point.scenario.resolved for point in loaded.points]
    assert [
        (s["slots"], s["mac"]["retries"], s["selector"]["epsilon"], s["topology"]["nodes"])
        for s in resolved
    ] == [(7, 2, 0.5, 25)] * 4
    assert loaded.settings.runs == 3
    assert (
        len(
            points(
                ["sweep.topology.nodes=[20, 25, 30]", "sweep.selector="], sweep=campaign["sweep"]
            )
        )
        == 3
    )


@pytest.mark.parametrize(
    ("campaign", "cause"),
    [
        ({"sweep": {"slots": [10, "1e1"]}}, "sweep.slots.1: 10 comes twice"),
        ({"sweep": {"selector": ["aff-ots", {"kind": "aff-ots", "eta": 0.001}]}}, "comes twice"),
        (
            {"sweep": {"selector": [{"kind": "dts", "label": "a"}, {"kind": "ucb", "label": "a"}]}},
            "a comes twice",
        ),
        ({"sweep": {"slots": 10}}, "expected a list"),
        ({"sweep": {"topology.node": [5]}}, "did you mean nodes?"),
        ({"sweep": {"slots, windows": [[1, 2], [3]]}}, "a list of 2 values"),
        ({"sweep": {"slots": {"from": 5, "to": 1}}}, "check its sign"),
        ({"sweep": {"slots": [1]}, "variants": {"a": {"slots": 2}}}, "the sweep sets this too"),
        (
            {"scenario": {"interference": ["ble", "ble"]}, "sweep": {"interference.rate": [1]}},
            "pick an item",
        ),
        ({"plots": [{"x": "topology.nodes"}]}, "is not swept"),
        ({"selector": "blind"}, "belongs under scenario"),
        ({"sweep": {"slots": [1]}, "plots": [{"where": {"slots": 2}}]}, "'2' is not swept"),
        ({"runs": 1, "until": {"half_width": 0.1}}, "from 2 to max_runs"),
    ],
)
def test_faulty_sweeps(campaign, cause):
    assert cause in problems_of(campaign)


def test_a_faulty_set_is_blamed_on_the_command_line():
    assert (
        problems_of({}, [("mac.retrys", 1)])
        == "--set mac.retrys: scenario.mac.retrys: unknown key; did you mean retries?"
    )
