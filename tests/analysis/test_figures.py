"""A paper's figures and table, from a stored campaign."""

import shutil

import numpy as np
import pytest

import tschlab
from support import DATA, assert_latex_compiles, cli
from tschlab_analysis.plots.gallery import draw_pictures

ODD = r"50% & $x_1^2$ #{\}~ <é>"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    scenario = {
        "slots": "10 min",
        "drain": "30 s",
        "topology": {"kind": "line", "nodes": 4},
        "radio": {"link_pdr": 0.8},
        "selector": "blind",
        "traffic": {"kind": "poisson", "deadline": 1},
        "energy": {"battery": "2400 mAh"},
    }
    schedules = [
        {"kind": "minimal", "slotframe": 3, "label": "quick"},
        {"kind": "minimal", "slotframe": 31, "label": ODD},
        {"kind": "orchestra", "slotframe": 47, "common_slotframe": 3, "label": "beaten"},
    ]
    campaign = {
        "runs": 5,
        "scenario": scenario,
        "sweep": {"schedule": schedules, "traffic.period": [10, 20]},
    }
    return tschlab.run(campaign, tmp_path_factory.mktemp("figures") / "out", plots=False)


def axes_of(results, **plot):
    (figure,) = results.figures(**plot).values()
    return figure.axes[0]


def quick(table):
    return table.query("schedule == 'quick' and `traffic.period` == 10")


QUICK = {"schedule": "quick", "traffic.period": 10}


@pytest.mark.parametrize("is_tail", [False, True])
def test_a_cdf_pools_the_packets_of_all_runs(results, is_tail):
    """Each run's own count of packets on time says where the curve must pass the deadline."""
    curve = axes_of(results, kind="cdf", y="delay_ms", where=QUICK, log_y=is_tail).lines[0]
    delays, shares = curve.get_data()
    runs = quick(results.runs)
    within = (runs["on_time_share"] * runs["generated"]).sum() / runs["delivered"].sum()
    drawn = shares[np.searchsorted(delays, 1000, "right") - 1]
    assert within < 1 and drawn == pytest.approx(1 - within if is_tail else within)


def test_a_heatmap_has_each_points_mean(results):
    axes = axes_of(results, kind="heatmap", y="delay_ms", x="traffic.period", by="schedule")
    means = results.runs.groupby(["schedule", "traffic.period"], sort=False)["delay_ms"].mean()
    (cells,) = [*axes.images, *axes.collections]
    assert list(cells.get_array().ravel()) == pytest.approx(list(means))


def test_a_box_has_the_runs_median(results):
    axes = axes_of(results, kind="box", y="delay_ms", x="schedule", where=QUICK)
    median = quick(results.runs)["delay_ms"].median()
    assert any(
        len(values) == 2 and np.allclose(values, median)
        for line in axes.lines
        for values in line.get_data()
    )


def test_the_front_leaves_out_what_is_beaten_in_both(results):
    where = {"traffic.period": 10}
    axes = axes_of(results, kind="tradeoff", x="lifetime_days", y="delay_ms", where=where)
    runs = results.runs.query("`traffic.period` == 10")
    means = runs.groupby("schedule")[["lifetime_days", "delay_ms"]].mean()
    front = max(axes.lines, key=lambda line: len(line.get_xdata())).get_xydata()
    assert front == pytest.approx(means.loc[["quick", ODD]].to_numpy())


def test_one_plot_from_the_command_line_leaves_the_others(results):
    for name, *words in (("a", "--x", "node"), ("b", "--x", "traffic.period", "--log-y")):
        cli("plot", results.folder, "--y", "delay_ms", "--name", name, *words)
    assert {"a.png", "b.png"} <= {path.name for path in results.plots}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--kind cdf", "give --y"),
        ("--y delay", "delay_ms"),
        ("--y delay_ms --kind heatmap --x schedule", "two swept keys"),
        ("--y delay_ms --kind tradeoff --x schedule", "needs a metric"),
        ("--y delay_ms --where traffic.period=11", "is not swept; use one of 10, 20"),
    ],
)
def test_a_plot_that_cannot_be_drawn_is_refused(results, words, cause):
    assert cause in cli("plot", results.folder, *words.split(), status=2).stderr


def test_the_wide_table_marks_the_best_at_each_load_and_compiles(results, tmp_path):
    words = ["export", results.folder, "--table", "summary", "--wide", "--format", "latex"]
    text = cli(*words, "--metrics", "delay_ms,lifetime_days").stdout
    rows = [line.split(" & ") for line in text.splitlines() if line.endswith(r"\\")]
    assert rows[0][2] == "End-to-end delay (ms)"
    bold = [["textbf" in cell for cell in row[-2:]] for row in rows[1:]]
    assert bold == [[True, False]] * 2 + [[False, True]] * 2 + [[False, False]] * 2
    (tmp_path / "table.tex").write_text(text)
    assert_latex_compiles(tmp_path / "table.tex")


@pytest.mark.parametrize("stored", sorted(DATA.glob("stored-format-*")), ids=lambda path: path.name)
def test_an_older_campaign_draws_what_it_can_and_says_what_it_lacks(tmp_path, stored):
    results = tschlab.load(shutil.copytree(stored / "campaign", tmp_path / "copy"))
    assert results.figures(kind="box", y="delay_ms")
    assert results.figures(kind="tradeoff", x="link_pdr", y="delay_ms")
    assert "±" in results.wide()
    for plot in ({"y": "delay_p99_ms"}, {"y": "on_time_share", "x": "node"}):
        with pytest.raises(tschlab.InputError, match="stored by a release that had no"):
            results.figures(**plot)


def test_a_runs_pictures_name_the_load_that_they_show(results):
    """A file is passed on without its caption, and shows only the first of the loads."""
    points = results.study.points.query("`traffic.period` == 10")
    drawings = {each.name: each.figure for each in draw_pictures(results.study, points)}
    heads = {name: figure.legends[0].get_title().get_text() for name, figure in drawings.items()}
    assert heads["run-delays"] == heads["run-energy"] == "Run 1 (period 10 s)"
    assert heads["run-schedule"] == drawings["run-network"].axes[0].get_title()
    assert heads["run-schedule"] == "Run 1 (period 10 s, beaten)"


@pytest.mark.parametrize("kind", ["points", "box", "cdf"])
def test_a_runs_lifetime_is_not_labelled_as_any_nodes(results, kind):
    def label(x):
        axes = axes_of(results, y="lifetime_days", x=x, kind=kind, where=QUICK)
        return axes.get_xlabel() + axes.get_ylabel()

    assert "Shortest battery lifetime (days)" in label(None if kind == "cdf" else "schedule")
    assert "Battery lifetime (days)" in label("node" if kind == "cdf" else "depth")
