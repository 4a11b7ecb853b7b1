"""What `plan` says must hold after edits, for any flow, and beside the user's own design."""

import json
from dataclasses import replace

import pytest
import yaml

import tschlab
from tschlab.planning.confirmation import Confirmation
from tschlab.planning.scoring import TOO_NEAR, Scorer

LINK = {
    "runs": 3,
    "require": {"delivered_share": "80%"},
    "scenario": {
        "slots": "10 min",
        "drain": "10 s",
        "topology": {"kind": "line", "nodes": 3},
        "schedule": {"cells_per_link": 1, "slotframe": 41},
        "selector": "blind",
        "traffic": {"kind": "poisson", "rate": 0.3, "deadline": 0.3},
        "energy": {"kind": "cc2538", "battery": 2400},
    },
    "search": {"maximize": "lifetime_days", "over": {"schedule.slotframe": [7, 61]}},
}
# Signals carry about 40 m.
FIELD = {
    "runs": 2,
    "require": {"delivered_share": "50%"},
    "scenario": {
        "slots": "30 min",
        "warmup": "10 min",
        "drain": "10 s",
        "topology": {"kind": "explicit", "positions": {"Gateway": [0, 0], "Press": [-20, 5]}},
        "radio": {"kind": "distance", "chip": "nrf52840", "tx_power": 0, "reference_loss": 45}
        | {"exponent": 3.3},
        "routing": "rpl",
        "schedule": "orchestra",
        "selector": "blind",
        "mac": {"retries": 7},
        "traffic": {"kind": "periodic", "period": 10},
    },
    "search": {"budget": 20, "relays": {"spots": {"Door": [30, 0]}}},
}


def plan(campaign, folder, changes=None):
    return tschlab.plan(campaign, folder, plots=False, overrides=changes or {})


def choosing(over):
    return LINK | {"search": LINK["search"] | {"over": over}}


def test_an_earlier_design_is_never_shown_with_an_edited_plans_runs(tmp_path, monkeypatch):
    assert "to 61" in plan(LINK, tmp_path).answer
    confirm = Confirmation.run

    def break_off(self, ranked):
        confirm(self, ranked)
        raise KeyboardInterrupt

    monkeypatch.setattr(Confirmation, "run", break_off)
    with pytest.raises(KeyboardInterrupt):
        plan(LINK | {"require": {"on_time_share": "80%"}}, tmp_path)
    with pytest.raises(tschlab.InputError, match="no result yet"):
        tschlab.load(tmp_path).report()
    assert not (tmp_path / "best.yaml").exists()


def test_a_run_in_a_plans_folder_sets_its_design_aside(tmp_path):
    design = plan(LINK, tmp_path).best.read_text()
    tschlab.run(LINK, tmp_path, plots=False)
    assert not (tmp_path / "best.yaml").exists()
    assert (tmp_path / "outdated/best.yaml").read_text() == design


@pytest.mark.parametrize(
    ("require", "over", "need"),
    [
        ({"lifetime_days": 1e5}, {"energy.battery": [2400, None]}, "energy.battery"),
        ({"on_time_share": "99%"}, {"traffic.deadline": [0.001, None]}, "deadline"),
    ],
)
def test_a_choice_cannot_take_away_what_a_bound_judges(tmp_path, require, over, need):
    with pytest.raises(tschlab.InputError, match=f"search.over.*needs.*{need}"):
        plan(choosing(over) | {"require": require}, tmp_path)


def test_it_says_so_if_the_start_beats_every_choice(tmp_path):
    answer = plan(choosing({"schedule.slotframe": [7, 17]}), tmp_path).answer
    assert "from 41 slots to 17" in answer and "the starting point does better" in answer


def test_a_setting_that_makes_no_difference_keeps_the_users_value(tmp_path):
    over = {"schedule.slotframe": [7, 17, 61], "mac.retries": [0, 1, 2, 3, 5, 7, 9]}
    for seed in (1, 2, 3):
        results = plan(choosing(over), tmp_path / str(seed), {"seed": seed, "search.budget": 40})
        assert "to 61" in results.answer and "retries" not in results.answer
        assert "does better" not in results.answer


def test_the_rest_of_the_budget_goes_to_a_better_design_near_its_bound(tmp_path, monkeypatch):
    score = Scorer.score

    def doubt_the_best(self, point, runs):
        found = score(self, point, runs)
        is_doubted = point.values.get("schedule.slotframe") == 61
        return replace(found, standing=TOO_NEAR, verdict="unsure") if is_doubted else found

    monkeypatch.setattr(Scorer, "score", doubt_the_best)
    results = plan(LINK, tmp_path)
    assert results.answer.startswith("Met.") and "to 61" in results.answer
    assert results.confirmation.runs["variant"].nunique() == 3 and "other" not in results.answer


def test_groups_of_nodes_can_be_a_choice(tmp_path):
    results = plan(choosing({"nodes": [[{"battery": 100}], [{"battery": 200}]]}), tmp_path)
    assert yaml.safe_load(results.best.read_text())["scenario"]["nodes"] == [{"battery": 200}]
    assert list(results.table("trials")["chosen"]) == [True, False]


@pytest.mark.parametrize(
    "changes",
    [
        {"topology.positions.Boiler": [81, 0]},
        {
            "topology.positions.Boiler": [70, 0],
            "traffic.sources": ["Press"],
            "traffic.to": "Boiler",
        },
    ],
    ids=["on a weak link", "at a flow's other end"],
)
def test_it_names_whoever_depends_on_a_relay(tmp_path, changes):
    plan(FIELD, tmp_path, changes)
    found = json.loads((tmp_path / "manifest.json").read_text())["search"]
    assert found["cut_off"]["Relay at Door"] == ["Boiler"]


def test_spots_are_shortlisted_for_the_nodes_that_send(tmp_path):
    places = {"Gateway": [0, 0], "Boiler": [70, 0], "Spare": [-70, 0], "Idle": [-70, 5]}
    spots = {"Door": [35, 0]} | {f"West {n}": [-35, n] for n in range(5)}
    scenario = FIELD["scenario"] | {"topology": {"kind": "explicit", "positions": places}}
    campaign = FIELD | {"scenario": scenario, "search": {"budget": 30, "relays": {"spots": spots}}}
    results = plan(campaign, tmp_path, {"traffic.sources": ["Boiler"]})
    assert "Add Relay at Door" in results.answer


def test_runs_too_short_to_show_the_bound_are_no_reason_for_a_relay(tmp_path):
    changes = {"require.delivered_share": "99.9%", "search.budget": 14, "runs": 3}
    search = FIELD["search"] | {"relays": {"spots": [[-10, y] for y in range(5)]}}
    answer = plan(FIELD | {"search": search}, tmp_path, changes).answer
    assert "Keep the network as it is" in answer and "lengthen slots" in answer


def test_the_troubles_of_the_chosen_design_alone_are_told(tmp_path, caplog):
    """Without a requirement, nothing else shows that the longest life is a choked network's."""
    choked = {key: value for key, value in LINK.items() if key != "require"}
    overrides = {"traffic.rate": 2, "drain": 0, "slots": "1 min"}
    tschlab.plan(choked, tmp_path / "choked", overrides=overrides, plots=False)
    assert "of this design: backlog" in caplog.text
    caplog.clear()
    quick = choked | {"search": {"minimize": "delay_ms", "over": LINK["search"]["over"]}}
    results = tschlab.plan(quick, tmp_path / "quick", overrides=overrides, plots=False)
    assert "for start" in results.confirmation.backlog
    assert "backlog" not in caplog.text
