"""The radios and layouts that other simulators have."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

SATURATED = {"selector": "blind", "slots": 20_000, "schedule": {"slotframe": 2}}


def link_pdr(simulate, metres, radio, runs=1):
    topology = {"kind": "explicit", "parents": {1: 0}, "positions": [[0, 0], [metres, 0]]}
    return simulate(SATURATED | {"topology": topology, "radio": radio}, runs).runs["link_pdr"]


def logistic(metres):
    return 1 / (1 + np.exp(-96 - (-100 - 30 * np.log10(metres / 200))))


@pytest.mark.parametrize("metres", [100, 147, 190])
def test_logistic_loss(simulate, metres):
    assert link_pdr(simulate, metres, "logistic")[0] == pytest.approx(logistic(metres), abs=0.015)


@pytest.mark.parametrize(("metres", "pdr"), [(25, 1 - 0.25 * 0.6), (50, 0.4), (51, 0)])
def test_the_unit_disc(simulate, metres, pdr):
    radio = {"kind": "unit-disc", "edge_pdr": 0.4}
    assert link_pdr(simulate, metres, radio)[0] == pytest.approx(pdr, abs=0.015)


def test_pister_hack_draws_a_links_loss_once_or_for_each_frame(simulate):
    lasting = link_pdr(simulate, 100, "pister-hack", runs=60)
    each = link_pdr(simulate, 100, {"kind": "pister-hack", "per_frame": True}, runs=2)
    # Free space gives -80 dBm there, and the curve's mean from -120 to -80 is 0.33.
    assert list(each) == pytest.approx([0.33] * 2, abs=0.02)
    assert lasting.mean() == pytest.approx(0.33, abs=0.15)
    assert lasting.min() == 0
    assert lasting.max() > 0.95


def places(simulate, **topology):
    scenario = {"topology": {"kind": "quality", **topology}, "slots": 1}
    scenario["radio"] = {"kind": "logistic", "noise": 5}  # which a layout ignores
    nodes = simulate(scenario | {"stack": "tsch-sim", "traffic": "none"}, runs=3).nodes
    return [run[["x", "y"]].to_numpy() for _, run in nodes.groupby("run")]


@pytest.mark.parametrize("layout", ["line", "grid", "star"])
def test_a_layout_has_links_of_the_quality_asked_for(simulate, layout):
    first, second, *_ = places(simulate, layout=layout, link_pdr=0.7)[0]
    assert logistic(np.linalg.norm(first - second)) == pytest.approx(0.7, abs=0.005)


def test_a_mesh_has_the_degree_asked_for(simulate):
    meshes = places(simulate, nodes=60, degree=8)
    for mesh in meshes:
        # A draw is taken at 0.9 to 1 times the degree, and lone nodes then move in.
        assert 0.9 * 8 <= 2 * (logistic(pdist(mesh)) >= 0.9).sum() / 60 <= 8.5
    assert not np.array_equal(*meshes[:2])
    assert np.array_equal(*places(simulate, layout_seed=5)[:2])
