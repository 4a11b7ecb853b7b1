"""Names in plots: whole, or shortened without clashes."""

from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.text import Text

from tschlab_analysis.node_names import short_names
from tschlab_analysis.plots.gallery import draw_all
from tschlab_analysis.plots.node_labels import legible
from tschlab_analysis.plots.style import styled

NAMES = ["Gateway", "Pump 4", "Valve 4", "Kühler 4", "$x^$ <b>", "all"]


@pytest.mark.parametrize(
    ("names", "labels"),
    [
        (NAMES, NAMES),
        (["05-43-32-ff-03-d9-98-81", "05-43-32-ff-03-d9-98-82"], ["…98-81", "…98-82"]),
        (["05-43-32-ff-03-d9-98-81", "05-43-32-ff-03-da-98-81"], ["…d9…", "…da…"]),
        (["Temperature of boiler 12"], ["Temperat…iler 12"]),
        (["Building 1, east hall sensor", "Building 1, west hall sensor"], ["…east…", "…west…"]),
    ],
)
def test_short_names(names, labels):
    assert list(short_names(names).values()) == labels


@given(st.sets(st.text("ab …", min_size=1, max_size=14), max_size=30))
def test_no_two_are_alike(names):
    assert len(set(short_names(names, 6).values())) == len(names)


def test_a_character_that_no_font_has_goes_by_its_code():
    with styled():
        assert legible("Kühler \U00013000") == "Kühler [13000]"


@pytest.mark.parametrize("schedule", ["multi-offset", "orchestra"])
def test_pictures_show_names_whole(simulate, schedule):
    positions = {name: [index, index % 2] for index, name in enumerate(NAMES)}
    topology = {"kind": "explicit", "positions": positions | {"Far": [40, 30]}, "range": 60}
    results = simulate({"slots": 500, "topology": topology, "schedule": schedule})
    drawings = {drawing.name: drawing for drawing in draw_all(results.study)}
    for name in ("run-energy", "run-schedule", "run-network"):
        drawings[name].render("png")
        texts = drawings[name].figure.findobj(Text)
        shown = {part for text in texts for part in text.get_text().split("→")}
        assert set(NAMES) <= shown
    boxes = [Text.get_window_extent(text) for text in texts if text.get_text() in NAMES]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
