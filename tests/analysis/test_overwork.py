"""A selector that no processor could keep up with must not pass for the best anywhere."""

import re

import pytest

import tschlab
from support import cli, write_campaign
from tschlab_analysis.report.findings import find_leaders, headline

STAR = {
    "slots": "20 s",
    "topology": {"kind": "star", "nodes": 6},
    "interference": {"kind": "markov", "transitions": "fast"},
    "energy": "cc2538",
}
REQUIRED = {"require": {"delivered_share": "10%"}}


@pytest.fixture(scope="module")
def star(tmp_path_factory):
    sweep = {"selector": ["blind", "tracker", "mabo"]}
    campaign = {"runs": 3, "scenario": STAR, "sweep": sweep, "plots": []} | REQUIRED
    results = tschlab.run(campaign, tmp_path_factory.mktemp("star"), plots=False)
    means = results.runs.groupby("selector")[["link_pdr", "arithmetic_share"]].mean()
    assert means["link_pdr"].idxmax() == "tracker"
    assert list(means.query("arithmetic_share > 1").index) == ["tracker"]
    return results


def test_the_warning_the_verdict_and_the_headline_name_it(star):
    most = f"{star.runs['arithmetic_share'].max():.0%}"
    assert f"{most} of the processor's time (arithmetic_share) for tracker." in star.troubles[0]
    assert re.search(f"nearest is tracker.* But the selector would need up to {most}", star.answer)
    text = headline(star.study, find_leaders(star.study, 9))
    assert text.startswith("No winner. tracker has the highest link PDR") and most in text


def test_a_papers_table_makes_the_best_that_could_run_bold(star):
    wide = ("--wide", "--format", "markdown", "--metrics", "link_pdr,arithmetic_share,tx_attempts")
    process = cli("export", star.folder, *wide)
    assert re.findall(r"(\w+) *\| *\*\*", process.stdout) == ["mabo"]
    assert process.stdout.count("**") == 2
    assert "could not keep up" in process.stderr


def test_the_methods_tell_of_it_with_the_cycles_that_were_charged(star, simulate):
    cycles, rest = re.search(r"an assumed (\S+) cycles(.*)", star.report().read_text()).groups()
    assert "time for tracker, and was simulated as if it kept up" in rest
    energy = {"kind": "cc2538", "cycles_per_instruction": float(cycles)}
    stated = simulate(STAR | {"selector": "tracker", "energy": energy}).runs
    usual = star.runs.query("selector == 'tracker' and run == 1")
    assert stated["arithmetic_share"].item() == usual["arithmetic_share"].item()


def test_it_is_drawn_in_one_panel_and_by_node(star):
    (figure,) = star.figures(y="arithmetic_share").values()
    (axes,) = figure.axes
    assert [label.get_text() for label in axes.get_yticklabels()] == ["blind", "tracker", "mabo"]
    (figure,) = star.figures(y="arithmetic_share", x="node", by="selector").values()
    assert figure.axes[0].get_yticklabels()[0].get_text() == "0"


@pytest.mark.parametrize("required", [{}, REQUIRED])
@pytest.mark.parametrize("start", ["blind", "tracker"])
def test_a_plan_prefers_any_design_that_could_run(tmp_path, required, start):
    search = {"maximize": "link_pdr", "over": {"selector": ["blind", "tracker", "mabo"]}}
    campaign = {"runs": 2, "scenario": STAR | {"selector": start}, "search": search} | required
    results = tschlab.plan(campaign, tmp_path, plots=False)
    assert f"Set selector from {start} to mabo." in results.answer
    assert "It put last 1 whose selector" in results.answer
    assert ("starting point's selector would need" in results.answer) == (start == "tracker")
    assert "starting point does better" not in results.answer


def test_a_plan_with_no_other_choice_warns_of_its_design(tmp_path):
    search = {"maximize": "link_pdr", "over": {"mac.retries": [1, 2]}}
    scenario = STAR | {"selector": "tracker"}
    file = write_campaign(tmp_path / "c.yaml", runs=2, scenario=scenario, search=search, **REQUIRED)
    process = cli("plan", file, "--out", tmp_path / "out")
    assert "But the selector would need up to" in process.stdout
    assert "of this design: node 0 would need up to" in process.stderr
    assert "design: node 0 would need up to" in (tmp_path / "out/report.html").read_text()


def test_it_is_no_aim_where_no_chip_gives_it_a_value(tmp_path):
    search = {"minimize": "arithmetic_share", "over": {"selector": ["blind", "hybrid"]}}
    with pytest.raises(tschlab.InputError, match="arithmetic_share needs a chip's energy model"):
        tschlab.plan({"scenario": {"slots": 100}, "search": search}, tmp_path)


@pytest.mark.parametrize("restart", [[], [{"at": 15, "node": 0, "action": "restart"}]])
def test_time_without_power_does_not_hide_it(star, simulate, restart):
    events = [{"at": 5, "node": 0, "action": "fail"}, *restart]
    runs = simulate(STAR | {"selector": "tracker", "events": events}).runs
    whole = star.runs.query("selector == 'tracker' and run == 1")
    assert runs["arithmetic_share"].item() == pytest.approx(
        whole["arithmetic_share"].item(), rel=0.15
    )


def test_as_a_rival_it_takes_no_win_and_sets_no_cost(simulate):
    plots = [{"x": "selector", "y": "energy_per_packet_mj"}]
    results = simulate(STAR, 3, sweep={"selector": ["blind", "tracker", "mabo"]}, plots=plots)
    (finding,) = find_leaders(results.study, 9)
    assert (finding.leader, finding.caveat, finding.costs) == ("mabo", "", ())


def test_a_verdict_names_each_point_that_it_calls_met(simulate):
    sweep = {"selector": ["mabo", "aff-ots", "tracker"]}
    answer = simulate(STAR, 6, sweep=sweep, require={"delivered": 80}).answer
    assert answer.startswith("Met at 3 of 3")
    assert set(re.search("But for (.*) the selector", answer)[1].split("; ")) == {
        "aff-ots",
        "tracker",
    }


def plan_of(folder, start, over, **campaign):
    search = {"maximize": "link_pdr", "over": over}
    campaign |= {"runs": 2, "scenario": STAR | {"selector": start}, "search": search}
    return tschlab.plan(campaign, folder, plots=False)


@pytest.mark.parametrize("required", [{}, REQUIRED, {"require": {"delivered": 190}}])
def test_a_plan_opens_with_it_when_no_design_could_run(tmp_path, required):
    results = plan_of(tmp_path, "tracker", {"selector": ["tracker", "aff-ots"]}, **required)
    answer = results.answer.splitlines()[0]
    assert answer.startswith("Every design that was tried would overwork a processor.")
    assert "to aff-ots" in answer and answer.count("would need up to") == 1
    assert set(results.table("trials")["standing"]) == {"overworked"}
    assert "Every design that was tried" in results.report().read_text()


def test_a_start_that_could_run_is_kept_for_that_and_not_for_its_figures(tmp_path):
    answer = plan_of(tmp_path, "blind", {"selector": ["tracker"]}).answer
    assert "the starting point overworks no processor: keep it" in answer


def test_a_plan_says_when_its_design_only_escapes_the_check(tmp_path):
    answer = plan_of(tmp_path, "tracker", {"energy": ["cc2538", "gina"]}).answer
    assert "to gina" in answer and "nothing shows that one would keep up" in answer
