"""Which of two places that set one value wins, and that the loser is not lost in silence."""

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from support import problems_of
from tschlab.campaign.loader import load_campaign
from tschlab.campaign.overrides import parse_override

SCENARIO = {"schedule": {"slotframe": 7}, "interference": "markov"}
# Every way to write one value.
SPELLINGS = [
    lambda value: ("interference.dwell", value),
    lambda value: ("interference.0.dwell", value),
    lambda value: ("scenario.interference.dwell", value),
    lambda value: ("interference", {"dwell": value}),
    lambda value: ("interference.0", {"dwell": value}),
    lambda value: ("interference", {"kind": "markov", "dwell": value}),
    lambda value: ("interference", [{"kind": "markov", "dwell": value}]),
]


def load(overrides=(), **campaign):
    return load_campaign({"scenario": SCENARIO} | campaign, map(parse_override, overrides))


def resolved(campaign, block, option):
    return [point.scenario.resolved[block][option] for point in campaign.points]


@settings(max_examples=150)
@given(st.sampled_from(SPELLINGS), st.sampled_from(SPELLINGS), st.booleans(), st.booleans())
def test_set_wins_however_either_is_spelled(in_file, on_command_line, is_swept, is_listed):
    (key, one), (_, other) = in_file(10), in_file(20)
    campaign = {"scenario": SCENARIO | {"interference": ["markov"] if is_listed else "markov"}}
    if is_swept:
        campaign["sweep"] = {key: [one, other]}
    else:
        campaign["variants"] = {"a": {key: one}, "b": {key: other}}
    loaded = load_campaign(campaign, [on_command_line(5)])
    dwells = [point.scenario.resolved["interference"][0]["dwell"] for point in loaded.points]
    assert dwells == [5] * (1 if is_swept else 2)
    assert loaded.warnings == []
    stored = load_campaign(yaml.safe_load(loaded.text))
    assert [p.scenario.text for p in stored.points] == [p.scenario.text for p in loaded.points]


def test_a_block_without_a_kind_sets_just_its_options():
    variants = {
        "a": {"mac.feedback": "in-band"},
        "b": {"mac": {"feedback": "in-band", "retries": 1}},
    }
    campaign = load(["mac={feedback: ideal}"], variants=variants)
    assert resolved(campaign, "mac", "feedback") == ["ideal", "ideal"]
    assert resolved(campaign, "mac", "retries") == [3, 1]


def test_a_new_kind_replaces_a_variants_with_its_options():
    variants = {
        "a": {"selector.kind": "aff-ots", "selector.eta": 0.1},
        "b": {"selector.epsilon": 0.5},
    }
    campaign = load(["selector=mabo"], variants=variants)
    assert resolved(campaign, "selector", "kind") == ["mabo", "mabo"]
    assert resolved(campaign, "selector", "epsilon") == [0.05, 0.5]
    swept = load(["selector=mabo"], sweep={"selector.kind": ["blind", "ucb"]})
    assert [point.values for point in swept.points] == [{"selector.kind": "mabo"}]


def test_the_order_of_sets_loses_no_option():
    campaign = load(["selector.epsilon=0.5", "selector=mabo", "slots=1", "slots=2"])
    assert resolved(campaign, "selector", "epsilon") == [0.5]
    assert campaign.warnings == ["--set slots and --set slots set one value, and the last wins"]


def test_an_axis_is_found_in_any_spelling():
    sweep = {"interference.dwell": [1, 2]}
    assert len(load(["sweep.interference.0.dwell=[3, 4, 5]"], sweep=sweep).points) == 3
    assert len(load(["sweep.interference.0.dwell="], sweep=sweep).points) == 1
    assert "is not swept" in load(["sweep.slots="], sweep=sweep).warnings[0]


def test_a_default_shows_as_what_ran():
    def rows(steps):
        campaign = load(sweep={"selector": ["ucb", "sw-ucb"], "selector.exploration": steps})
        return [point.values["selector.exploration"] for point in campaign.points]

    assert rows([None, 1]) == [2, 1, 0.5, 1]
    assert rows([None, 0.5]) == ["default", "0.5", "default", "0.5"]


def test_a_block_shows_the_kind_that_ran():
    sweep = {"selector.kind": ["mabo", "egreedy"], "selector": [{"epsilon": 0.1}, {"epsilon": 0.2}]}
    for point in load(sweep=sweep).points:
        assert point.values["selector"].startswith(point.scenario.resolved["selector"]["kind"])


@pytest.mark.parametrize(
    ("campaign", "warning"),
    [
        (
            {
                "variants": {"a": {"selector": {"kind": "aff-ots", "eta": 0.1}}},
                "sweep": {"selector.eta": [0.2, 0.3]},
            },
            "variants.a.selector.eta is replaced by sweep.selector.eta; keep one",
        ),
        (
            {"variants": {"a": {"mac.retries": 1}}, "sweep": {"mac": [{"retries": 2}]}},
            "sweep.mac.0.retries is replaced by variants.a.mac.retries; keep one",
        ),
        (
            {"scenario": {"selector": {"eta": 0.1}}, "sweep": {"selector": ["blind", "aff-ots"]}},
            "scenario.selector.eta has no effect: sweep.selector replaces its whole block",
        ),
        (
            {"scenario": {"radio": {"kind": "spectrum", "doppler": 1}}},
            "scenario.radio.doppler has no effect: it needs fading: jakes",
        ),
        (
            {"scenario": {"interference": ["markov", {"kind": "ble", "tx_power": 0}]}},
            "scenario.interference.1.tx_power has no effect: it needs radio: spectrum, or a site",
        ),
        (
            {
                "scenario": {"radio": "spectrum", "interference": "wifi"},
                "sweep": {"interference.dwell": [1, 2]},
            },
            "sweep.interference.dwell.0 has no effect: it needs channels",
        ),
    ],
)
def test_a_setting_without_effect_is_warned_of(campaign, warning):
    campaign = campaign | {
        "scenario": {"schedule": {"slotframe": 7}} | campaign.get("scenario", {})
    }
    assert load_campaign(campaign).warnings == [warning]


def test_a_setting_that_matters_somewhere_is_not():
    scenario = {
        "schedule": {"slotframe": 7},
        "radio": {"kind": "spectrum", "doppler": 1},
        "slots": 5,
    }
    campaign = load(scenario=scenario, sweep={"radio.fading": ["none", "jakes"], "slots": [6, 7]})
    assert campaign.warnings == []
    assert campaign.notes == ["scenario.slots has no effect: sweep.slots replaces it"]


def test_one_value_in_two_spellings_is_refused():
    one, other = "interference.dwell", "interference.0.dwell"
    for campaign, cause in (
        ({"sweep": {one: [1], other: [2]}}, "is swept twice"),
        ({"sweep": {one: [1]}, "variants": {"a": {other: 2}}}, "the sweep sets this too"),
        ({"variants": {"a": {one: 1, other: 2}}}, "is given twice"),
    ):
        assert cause in problems_of({"scenario": SCENARIO} | campaign)


@pytest.mark.parametrize(
    "text",
    [
        "scenario: {slots: 20.000}",
        "runs: 1.000",
        "scenario: {traffic: {kind: poisson, load: 20.000}}",
        "sweep: {slots: {from: 1.000, to: 5.000, count: 2}}",
    ],
)
def test_a_dot_that_may_part_thousands_is_refused(tmp_path, text):
    (tmp_path / "c.yaml").write_text(text)
    assert "is ambiguous" in problems_of(tmp_path / "c.yaml")


def test_three_decimals_of_a_measure_are_decimals():
    assert load(["slots=1.250 s"]).points[0].scenario.resolved["slots"] == 125
    assert resolved(load(["topology.area=200.125"]), "topology", "area") == [200.125]


def test_a_payload_is_told_its_true_limit(simulate):
    def scenario(payload, selector):
        return {
            "traffic": {"payload": payload},
            "mac": {"feedback": "in-band"},
            "selector": selector,
        }

    assert "has room for 113" in problems_of({"scenario": scenario(300, "blind")})
    assert "room for 100" in problems_of({"scenario": scenario(101, "aff-ots")})
    for selector in ("blind", "whitelist"):
        runs = simulate(scenario(113, selector) | {"slots": 50, "radio": "spectrum"}).runs
        assert runs["link_pdr"][0] == 1
