"""Intervals and verdicts on data with a known answer."""

import io
import json
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tschlab_analysis.formats import format_table, summary_text
from tschlab_analysis.plots.charts import Chart, ChartPainter
from tschlab_analysis.report.findings import find_leaders, headline
from tschlab_analysis.statistics import estimate
from tschlab_analysis.study import Study


def study_of(values, metric="link_pdr"):
    """A study from each selector's values by replication."""
    rows = [
        ("id", run, name, value) for name, own in values.items() for run, value in enumerate(own, 1)
    ]
    runs = pd.DataFrame(rows, columns=["id", "run", "selector", metric])
    for name in {"link_pdr", "e2e_pdr", "delay_ms", "energy_per_packet_mj"} - {metric}:
        runs[name] = np.nan
    plots = [{"x": "selector", "y": metric}]
    return Study(
        "s", "", [["selector"]], {}, pd.DataFrame({"selector": list(values)}), plots, lambda _: runs
    )


def verdict(values, metric="link_pdr"):
    study = study_of(values, metric)
    return headline(study, find_leaders(study, 10))


def test_a_textbook_interval_ignores_empty_values():
    # Mean 3, standard error 0.7071, and t(4) = 2.7764.
    row = estimate(pd.DataFrame({"x": [1, 2, 3, None, 4, 5]}), [], "x").iloc[0]
    assert list(row) == pytest.approx([3, 1.0368, 4.9632, 5], abs=1e-4)


def test_intervals_cover_the_true_mean_95_times_in_100():
    samples = pd.DataFrame(
        {"group": np.repeat(range(20_000), 4), "x": np.random.default_rng(1).normal(7, 2, 80_000)}
    )
    found = estimate(samples, ["group"], "x")
    assert ((found["ci_low"] < 7) & (found["ci_high"] > 7)).mean() == pytest.approx(0.95, abs=0.005)


def test_paired_differences_are_scipys_and_leave_out_unpaired_runs():
    base, other = np.random.default_rng(2).random((2, 8))
    comparison = (
        study_of({"blind": base, "mabo": [*other[:6], np.nan]})
        .table("comparison")
        .query("metric == 'link_pdr'")
    )
    (row,) = comparison.itertuples()
    assert (row.selector, row.versus, row.runs) == ("mabo", "blind", 6)
    assert (row.ci_low, row.ci_high) == pytest.approx(
        stats.ttest_rel(other[:6], base[:6]).confidence_interval()
    )


def test_pairing_finds_a_small_lead_under_large_spread():
    noise = np.array([0.1, 0.5, 0.3, 0.7])
    text = verdict(
        {
            "blind": noise,
            "mabo": noise + np.array([0.02, 0.021, 0.019, 0.02]),
            "oracle": noise + 0.2,
        }
    )
    assert text.startswith("mabo has the highest link PDR")
    assert "+0.020 ± 0.001 against blind" in text and "is clear" in text


def test_a_lead_is_clear_only_over_every_rival():
    assert "too close to call" in verdict(
        {"a": [0.6, 0.6, 0.6], "b": [0.59, 0.591, 0.589], "c": [0.1, 0.7, 0.5]}
    )


def test_lower_is_better_for_delay():
    text = verdict({"a": [30, 31, 32], "b": [10, 11, 12.5]}, "delay_ms")
    assert text.startswith("b has the lowest end-to-end delay") and "is clear" in text


def test_one_replication_shows_no_interval():
    study = study_of({"a": [0.5], "b": [0.6]})
    assert study.table("summary")[["ci_low", "ci_high"]].isna().all(axis=None)
    assert "±" not in summary_text(study).partition("\n")[2]
    assert "no telling how sure" in verdict({"a": [0.5], "b": [0.6]})
    (figure,) = ChartPainter(study, Chart("link_pdr", "selector")).figures()
    assert not figure.axes[0].collections


def test_labels_stay_text_in_every_format():
    table = pd.DataFrame({"label": ["=1+1", "@a", "a|<b>$x_1$ & 5%"], "value": [-1.5, np.nan, 0.3]})
    spreadsheet = pd.read_csv(io.StringIO(format_table(table, "csv")))
    assert list(spreadsheet["label"]) == ["'=1+1", "'@a", "a|<b>$x_1$ & 5%"]
    assert spreadsheet["value"].equals(table["value"])
    assert json.loads(format_table(table, "json"))[1] == {"label": "@a", "value": None}
    assert r"| a\|\<b\>\$x_1\$ \& 5% | 0.3 |" in format_table(table, "markdown")
    assert r"a\textbar{}\textless{}b\textgreater{}\$x\_1\$ \& 5\% & 0.3 \\" in format_table(
        table, "latex"
    )


def test_a_tie_has_no_winner():
    assert verdict({"a": [1, 1], "b": [1, 1]}).startswith("No winner: a and b tie")


def test_a_headline_names_the_rival_that_leaves_the_doubt():
    text = verdict({"a": [0.6, 0.6, 0.6], "b": [0.59, 0.591, 0.589], "c": [0.1, 0.7, 0.5]})
    assert "+0.17 ± 0.76 against c. That is too close to call" in text


@pytest.mark.parametrize(
    ("ahead", "is_doubted"),
    [([0.3, 0.4], True), ([0.3] * 5, True), ([0.3] * 6, False), ([0.3, 0.401], False)],
)
def test_a_few_runs_that_agree_exactly_are_not_left_to_look_certain(ahead, is_doubted):
    """By the sign test, five runs agree by chance once in 16, and six once in 32."""
    study = study_of({"a": ahead, "b": [round(each, 1) - 0.1 for each in ahead]})
    (finding,) = find_leaders(study, 10)
    assert finding.is_clear and (finding.verdict != "clear") == is_doubted
    assert ("can do by chance" in headline(study, [finding])) == is_doubted


def test_the_doubt_names_its_rival_though_the_lead_is_not_clear():
    text = verdict({"a": [0.5, 0.7], "b": [0.55, 0.6], "c": [0.4, 0.6]})
    assert "it clearly beats c. But a lead over c rests on a few runs" in text


def test_the_doubt_reaches_a_rival_that_was_left_out_of_a_tie():
    study = study_of({"a": [1, 1], "b": [1, 1], "c": [0.9, 0.9]}, "e2e_pdr")
    study.table("runs")["delay_ms"] = [20, 21, 40, 41.1, 5, 6]
    assert "But a lead over c rests" in headline(study, find_leaders(study, 10))


@pytest.mark.parametrize(
    ("delays", "said"),
    [
        ([10, 11, 12], "b leads for load 2, clearly. It pays in battery lifetime (401 days, "),
        ([1, 21, 37], "b is ahead for load 2, but not clearly."),
    ],
)
def test_each_conditions_leader_is_told_with_its_cost(delays, said):
    points = pd.DataFrame({"selector": list("abab"), "load": [1, 1, 2, 2]})
    runs = points.merge(pd.DataFrame({"run": [1, 2, 3]}), how="cross").assign(
        id="id",
        link_pdr=1.0,
        e2e_pdr=1.0,
        delay_ms=[5, 6, 7, 30, 31.5, 32, 20, 21.5, 22, *delays],
        lifetime_days=[*[900, 901, 902] * 3, 400, 401, 402],
    )
    plots = [{"x": "load", "y": "delay_ms"}]
    study = Study("s", "", [["selector"], ["load"]], {}, points, plots, lambda _: runs)
    text = headline(study, find_leaders(study, 10))
    assert "ms against b. Its lead over every rival is clear" in text and said in text


def finding_with(metric, other, values):
    """The leader in `metric` is the first of those that have these values of `other`."""
    study = study_of({name: [place + 1.0] * 3 for place, name in enumerate(values)}, metric)
    study.table("runs")[other] = np.concatenate(list(values.values()))
    (finding,) = find_leaders(study, 10)
    assert finding.leader == next(iter(values))
    return finding


def test_a_scattered_rival_hides_no_clear_cost():
    days = {"quick": [400, 401, 402], "erratic": [100, 1500, 1500], "steady": [600, 602, 601]}
    (cost,) = finding_with("delay_ms", "lifetime_days", days).costs
    assert (cost.rival, cost.own, cost.best) == ("steady", 401, 601)


def test_a_scattered_rival_hides_no_clear_loss_of_packets():
    shares = {"quick": [0.9] * 3, "erratic": [0.8, 1, 1], "steady": [0.92, 0.921, 0.919]}
    assert "92% for steady" in finding_with("delay_ms", "link_pdr", shares).caveat


@settings(max_examples=60)
@given(st.lists(st.lists(st.integers(500, 520), min_size=4, max_size=4), min_size=2, max_size=4))
def test_a_headline_agrees_with_its_own_figures(columns):
    text = verdict({f"s{place}": np.array(column) / 1000 for place, column in enumerate(columns)})
    if figures := re.search(r"([+-][\d.]+) ± ([\d.]+) against", text):
        assert (float(figures[1]) > float(figures[2])) == ("is clear" in text), text
    else:
        assert text.startswith("No winner")


def test_the_summary_counts_the_runs_behind_each_mean():
    text = summary_text(study_of({"a": [0.5, np.nan, 0.7], "b": [np.nan] * 3}))
    _, _, a, b = text.splitlines()
    assert "(2 of 3 runs)" in a and a.endswith(" 3") and b.endswith(" 3")
