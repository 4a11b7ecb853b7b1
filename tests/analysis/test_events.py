"""Plots and warnings show what a scenario's events did."""

import numpy as np
import pytest

from tschlab_analysis.plots.gallery import draw_pictures

LINE = {
    "warmup": "10 s",
    "slots": "60 s",
    "drain": "10 s",
    "interference": "none",
    "topology": {"kind": "line", "nodes": 4},
    "traffic": {"kind": "periodic", "rate": 1},
}


def event(seconds, node, action):
    return {"at": seconds, "node": node, "action": action}


def map_of(results):
    drawings = draw_pictures(results.study, results.study.points)
    return next(each.figure for each in drawings if each.name == "run-network")


def test_a_plot_over_time_marks_the_events_that_its_curves_share(simulate):
    shared = [event(0, 2, "fail"), event(5, 2, "restart"), event(30, 3, "fail")]
    shared += [{"at": 40, "link": [0, 1], "pdr": 0.5}, event(75, 1, "fail")]
    variants = {"back": {"events": [*shared, event(55, 3, "restart")]}, "gone": {"events": shared}}
    results = simulate(LINE, variants=variants)

    def marks(**plot):
        (figure,) = results.figures(x="slot", y="link_pdr", by="variant", **plot).values()
        return {text.get_position()[0]: text.get_text() for text in figure.axes[0].texts}

    assert marks() == {30: "node 3 fails", 40: "link 0-1 changes"}
    assert marks(where={"variant": "back"}) == marks() | {55: "node 3 restarts"}


def test_the_event_that_ends_a_curve_is_marked_whichever_point_comes_first(simulate):
    scenario = LINE | {"warmup": 2000, "slots": 3000, "topology": {"kind": "line", "nodes": 2}}
    scenario["events"] = [event(25, 1, "fail")]
    results = simulate(scenario, sweep={"mac.slot_length": [20, 10]})
    (figure,) = results.figures(x="slot", y="link_pdr", by="mac.slot_length").values()
    (axes,) = figure.axes
    assert [text.get_text() for text in axes.texts] == ["node 1 fails"]
    assert axes.lines[0].get_xdata().max() < 25 < axes.get_xlim()[1]


def test_the_map_shows_the_nodes_that_are_off_at_the_end(simulate, tmp_path):
    sheet = tmp_path / "nodes.csv"
    sheet.write_text("node,x,y,name\n1,0,0,Gateway\n2,20,0,Boiler\n3,40,10,Pump\n")
    events = [event(30, "Boiler", "restart"), event(20, 2, "fail")]
    events += [event(40, "Pump", "fail"), event(75, 1, "fail")]
    topology = {"kind": "explicit", "positions": str(sheet)}
    figure = map_of(simulate(LINE | {"topology": topology, "events": events}))
    assert figure.legends[0].get_texts()[-1].get_text() == "failed"
    assert figure.axes[0].collections[-1].get_offsets().tolist() == [[0, 0], [40, 10]]


def test_a_link_goes_round_a_node_that_does_not_relay_it(simulate):
    positions = {0: [0, 0], 1: [20, 0], 2: [40, 0]}
    topology = {"kind": "explicit", "positions": positions, "parents": {1: 0, 2: 0}}
    short, long = map_of(simulate(LINE | {"topology": topology})).axes[0].collections[0].get_paths()
    assert short.vertices.tolist() == [[20, 0], [0, 0]]
    assert long.vertices[[0, -1]] == pytest.approx(np.array([[40, 0], [0, 0]]))
    assert np.hypot(*(long.vertices - [20, 0]).T).min() > 2


@pytest.mark.parametrize(
    ("seconds", "on_mains", "is_told"),
    [
        (5, False, False),
        (599, False, True),
        (630, False, True),
        (630, True, False),
        (665, False, False),
    ],
)
def test_a_restart_that_lifetimes_count_again_and_again_is_told(
    simulate, seconds, on_mains, is_told
):
    scenario = LINE | {"stack": "contiki-ng", "warmup": "10 min", "energy": {"battery": 100}}
    scenario["events"] = [event(1, 3, "fail"), event(seconds, 3, "restart")]
    scenario["nodes"] = [{"ids": [3], "mains": on_mains}]
    assert any("count a restart" in each for each in simulate(scenario).troubles) == is_told
