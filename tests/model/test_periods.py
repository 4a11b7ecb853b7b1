"""Warm-up, drain and backlog, and that no part takes time 0 for its start."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tschlab
from support import REFERENCE_LINK, cli, problems_of, write_campaign

OVERLOADED = {"traffic": {"kind": "poisson", "load": "100 kb/s"}, "interference": "markov"}
EVERY_SLOT = {"topology": "line", "schedule": {"slotframe": 1}, "selector": "blind"}


def test_the_delivered_share_does_not_grow_with_the_queue(simulate):
    runs = simulate(OVERLOADED, runs=3, sweep={"mac.queue": [16, 4096]}).runs
    assert list(runs["delivered_share"]) == pytest.approx(list(runs.delivered / runs.generated))
    means = runs.groupby("mac.queue")[["e2e_pdr", "delivered_share"]].mean()
    assert means["e2e_pdr"][4096] > means["e2e_pdr"][16] + 0.25
    assert list(means["delivered_share"]) == pytest.approx([0.4, 0.4], abs=0.03)


@pytest.mark.usefixtures("no_pictures")
def test_a_backlog_is_warned_of_until_a_drain_clears_it(tmp_path, caplog):
    scenario = OVERLOADED | {"slots": 2000, "mac": {"queue": 4096}}
    file = write_campaign(tmp_path / "c.yaml", runs=2, scenario=scenario, plots=[])
    out = tmp_path / "out"
    process = cli("run", file, "--out", out, "--no-plots")
    assert "warning: backlog" in process.stderr and "delivered_share" in process.stdout
    assert "backlog" in tschlab.run(file, out, plots=False).report().read_text()
    assert "backlog" in caplog.text

    drained = tschlab.run(file, out, overrides={"drain": "10 min"}, plots=False)
    assert drained.backlog is None and "backlog" not in drained.report().read_text()
    assert list(drained.runs["e2e_pdr"]) == list(drained.runs["delivered_share"])


@pytest.mark.parametrize("radio", ["collision", "spectrum"])
def test_only_the_measured_slots_count(simulate, radio):
    scenario = EVERY_SLOT | {"slots": 200, "windows": 5, "radio": radio}
    plain = simulate(scenario)
    framed = simulate(scenario | {"warmup": "3 s", "drain": 50})
    assert plain.runs["generated"][0] == 200
    for name in ("runs", "nodes", "links"):
        pd.testing.assert_frame_equal(*(r.table(name).drop(columns="id") for r in (plain, framed)))
    assert list(framed.timeline["slot"]) == [350, 400, 450, 500, 550]
    assert list(framed.timeline["tx_attempts"]) == [50, 50, 50, 50, 0]


def test_a_packet_counts_by_when_it_was_made(simulate):
    """Two packets a slot and one frame: packet k is made at 5k ms and leaves in slot k."""
    scenario = EVERY_SLOT | {
        "traffic": {"kind": "periodic", "period": "5 ms", "phase": 0},
        "mac": {"queue": 1000},
        "warmup": 100,
        "slots": 50,
    }
    cut, drained = simulate(scenario, sweep={"drain": [75, 500]}).runs.itertuples()
    assert (cut.generated, cut.delivered, cut.in_flight, cut.tx_attempts) == (100, 25, 75, 25)
    assert (drained.generated, drained.delivered, drained.tx_attempts) == (100, 100, 100)
    assert drained.delay_ms == pytest.approx(
        sum(10 * (k + 1) - 5 * k for k in range(200, 300)) / 100
    )


@settings(max_examples=15)
@given(st.integers(1, 300), st.integers(1, 300), st.sampled_from(["saturated", "poisson"]))
def test_a_warm_up_and_what_follows_add_up_to_the_whole(simulate, first, second, traffic):
    scenario = {"traffic": traffic, "interference": "markov", "mac": {"queue": 2}}
    parts = [[0, first], [first, second], [0, first + second]]
    results = simulate(scenario | {"radio": {"ack_loss": 0.3}}, sweep={"warmup, slots": parts})
    early, late, whole = results.runs.itertuples()
    assert early.generated + late.generated == whole.generated
    assert (
        late.generated
        == late.delivered + late.dropped_queue + late.dropped_retries + late.in_flight
    )
    energy = results.nodes.groupby(["warmup", "slots"])["energy_mj"].sum()
    assert energy[0, first] + energy[first, second] == pytest.approx(energy[0, first + second])


@pytest.mark.parametrize("feedback", ["ideal", "in-band"])
def test_a_late_start_costs_the_tracker_nothing(simulate, feedback):
    scenario = REFERENCE_LINK | {
        "interference": {"kind": "markov", "transitions": "fast"},
        "selector": "tracker",
        "mac": {"feedback": feedback},
        "traffic": {"kind": "periodic", "rate": 15},
    }
    sweep = {"traffic.phase, warmup": [[0, 0], ["5000 s", "5000 s"]]}
    pdr = simulate(scenario, runs=60, sweep=sweep).runs.groupby("warmup")["link_pdr"].mean()
    assert pdr.iloc[1] == pytest.approx(pdr.iloc[0], abs=0.012)


def test_a_period_is_a_rate(simulate):
    traffic = [{"kind": "periodic", "period": "1 min"}, {"kind": "periodic", "rate": 1 / 60}]
    runs = simulate({"slots": "1 h", "topology": "star"}, sweep={"traffic": traffic}).runs
    assert list(runs["generated"]) == [300, 300]
    assert runs["delay_ms"][0] == pytest.approx(runs["delay_ms"][1])
    both = {"kind": "poisson", "period": 1, "rate": 1}
    assert "give period or rate, not both" in problems_of({"scenario": {"traffic": both}})


def test_a_plot_over_time_ends_where_each_points_drain_begins(simulate):
    scenario = EVERY_SLOT | {"warmup": 100, "drain": 100, "windows": 10}
    results = simulate(scenario, sweep={"slots": [400, 900]})
    assert results.timeline["tx_attempts"].min() == 0
    (figure,) = results.figures(x="slot", y="tx_attempts", by="slots").values()
    short, long = figure.axes[0].lines
    assert (short.get_xdata()[-1], long.get_xdata()[-1]) == pytest.approx((5, 10))
    assert list(short.get_ydata()) == [50] * 8 and list(long.get_ydata()) == [100] * 9


def test_a_window_that_reaches_into_the_drain_is_drawn_if_there_is_no_other(simulate):
    results = simulate(EVERY_SLOT | {"slots": 10, "drain": 990, "windows": 10})
    (figure,) = results.figures(x="slot", y="tx_attempts").values()
    assert list(figure.axes[0].lines[0].get_ydata()) == [10]


@pytest.mark.parametrize(
    ("metric", "last_s"), [("tx_attempts", 56), ("link_pdr", 63), ("delivered_share", 63)]
)
def test_a_plot_keeps_the_losses_just_before_the_drain(simulate, metric, last_s):
    scenario = {
        "slots": "60 s",
        "drain": "10 s",
        "windows": 10,
        "interference": "none",
        "topology": {"kind": "line", "nodes": 3},
        "traffic": {"kind": "periodic", "rate": 5},
        "events": [{"at": "57 s", "node": 1, "action": "fail"}],
    }
    (figure,) = simulate(scenario).figures(x="slot", y=metric).values()
    times, values = figure.axes[0].lines[0].get_data()
    assert times[-1] == pytest.approx(last_s)
    assert (values[-1] < 0.9 * values[-2]) == (metric != "tx_attempts")
