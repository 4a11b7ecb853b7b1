"""Walls, floors and heights, against sums by hand."""

import math
import random

import pytest

from support import problems_of
from tschlab.campaign.loader import load_campaign
from tschlab.campaign.site_walls import find_crossings, pack_walls
from tschlab.inputs.walls import Wall

RADIO = {"kind": "distance", "tx_power": 0, "reference_loss": 40, "exponent": 2}
LINK = {"selector": "blind", "schedule": {"slotframe": 3, "cells_per_link": 1}, "radio": RADIO}


def wall(x1, y1, x2, y2, loss, **more):
    return {"from": [x1, y1], "to": [x2, y2], "loss": loss, **more}


def link(a, b, **site):
    return LINK | {
        "topology": {"kind": "explicit", "parents": {1: 0}, "positions": [a, b]},
        "site": site,
    }


ROOM = [
    wall(10, 10, 20, 10, 3),
    wall(20, 10, 20, 20, 5),
    wall(20, 20, 10, 20, 7),
    wall(10, 20, 10, 10, 11),
]
PATHS = {
    "through two walls": ([0, 15], [30, 15], ROOM, 11 + 5),
    "past the room": ([0, 5], [30, 5], ROOM, 0),
    "in by a corner": ([0, 0], [15, 15], ROOM, 3),
    "through two corners": ([0, 0], [30, 30], ROOM, 3 + 5),
    "grazing a corner": ([0, 20], [20, 0], ROOM, 0),
    "along a wall": ([0, 10], [30, 10], ROOM, 0),
    "from a node on a wall": ([10, 15], [30, 15], ROOM, 5),
    "by a wall's end": ([0, 0], [10, 0], [wall(5, 0, 5, 9, 6)], 0),
    "just inside that end": ([0, 0.01], [10, 0.01], [wall(5, 0, 5, 9, 6)], 6),
    "where two pieces meet": ([0, 0], [10, 0], [wall(5, 0, 5, 9, 6), wall(5, 0, 5, -9, 6)], 6),
    "where two walls cross": ([0, 0], [10, 10], [wall(5, 0, 5, 10, 6), wall(0, 5, 10, 5, 2)], 8),
    "through both faces": ([0, 0], [10, 9], [wall(5, 0, 5, 9, 6), wall(5.3, 0, 5.3, 9, 4)], 6),
    "over a corridor": ([0, 1], [10, 1], [wall(5, 0, 5, 9, 6), wall(6, 0, 6, 9, 4)], 10),
    "up two floors": ([0, 0, 1], [10, 0, 7], [], 2 * 18.3),
    "a wall of the floor that it is on": (
        [0, 0, 1],
        [10, 0, 5],
        [
            wall(2, -1, 2, 1, 1, floor=0),
            wall(3, -1, 3, 1, 2, floor=1),
            wall(8, -1, 8, 1, 4, floor=1),
        ],
        18.3 + 1 + 4,
    ),
}


@pytest.mark.parametrize("name", PATHS)
def test_a_paths_loss(simulate, name):
    a, b, walls, loss = PATHS[name]
    floors = {"floor_height": 3} if len(a) == 3 else {}
    for ends in ((a, b), (b, a)):
        signals = simulate(link(*ends, walls=walls, **floors) | {"slots": 1}).table("signals")
        expected = -40 - 20 * math.log10(math.dist(a, b)) - loss
        assert list(signals["rx_dbm"]) == pytest.approx([expected] * 16, abs=0.01)


def test_the_index_finds_what_trying_every_wall_does():
    draw = random.Random(1)

    def place():
        return draw.uniform(-50, 150), draw.uniform(-20, 80)

    def turn(a, b, c):
        return (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0])

    starts = [(draw.uniform(0, 100), draw.uniform(0, 60)) for _ in range(400)]
    walls = [(p, (p[0] + draw.choice([0, 9, -30]), p[1] + draw.choice([5, -20]))) for p in starts]
    paths = [(place(), place()) for _ in range(200)] + [((40.5, -9), (40.5, 99))]
    section = "[site ns3::tsch::Premises]\nWallThickness=0\n"
    packed = pack_walls([Wall((*p, *q), 1.0) for p, q in walls], {})
    found = find_crossings(section, packed, [[*a, 0, *b, 0] for a, b in paths])
    wrong = 0
    for (a, b), (_, *crossed) in zip(paths, found, strict=True):
        wrong += set(crossed) != {
            index
            for index, (p, q) in enumerate(walls)
            if turn(a, b, p) != turn(a, b, q) and turn(p, q, a) != turn(p, q, b)
        }
    assert sum(map(len, found)) > 5000
    assert wrong <= 4  # which pass within a millimetre of an end


@pytest.mark.parametrize("radio", ["distance", "spectrum"])
@pytest.mark.parametrize("kind", ["wifi", "ble"])
def test_a_wall_shields_from_an_interferer(simulate, radio, kind):
    scenario = {"radio": RADIO | {"kind": radio}, "slots": 6000}
    busy = {"load": "20 Mb/s"} if kind == "wifi" else {"rate": 500, "stay_on": 1, "interval": 7.5}
    scenario["interference"] = {"kind": kind, "position": [0, 4], **busy}
    pdrs = [
        simulate(link([0, 0], [30, 0], walls=[wall(-9, 2, 40, 2, loss)]) | scenario).runs[
            "link_pdr"
        ][0]
        for loss in (0, 60)
    ]
    assert pdrs[0] < 0.99 and pdrs[1] == 1


@pytest.mark.parametrize("radio", ["distance", "spectrum"])
def test_walls_follow_a_moving_node(simulate, radio):
    scenario = link([0, 0], [10, 0], walls=[wall(5, 5, 5, 50, 60)]) | {
        "slots": "40 s",
        "windows": 4,
    }
    scenario["mobility"] = {"kind": "path", "paths": {1: [[20, 10, 10], [40, 10, 30]]}}
    results = simulate(scenario | {"radio": RADIO | {"kind": radio}})
    assert list(results.timeline["link_pdr"]) == pytest.approx([1, 1, 0, 0], abs=0.005)


def test_a_moving_node_keeps_its_height_or_takes_the_stairs(simulate):
    scenario = link([0, 0, 1], [10, 0, 4], floor_height=3) | {"slots": "9 s"}
    paths = [{1: [[5, 3, 3]]}, {1: [[5, 3, 3, 8], [6, 4, 4]]}]
    moves = [{"kind": "waypoint"}, *({"kind": "path", "paths": each} for each in paths)]
    assert [simulate(scenario | {"mobility": each}).nodes["z"][1] for each in moves] == [4, 4, 8]


def test_a_fixed_tree_goes_round_a_wall(simulate):
    places = {"Gateway": [0, 0], "Behind": [10, 0], "Corner": [5, 20], "Far": [0, -200]}
    scenario = LINK | {"topology": {"kind": "explicit", "positions": places}, "slots": 600}
    results = simulate(scenario | {"site": {"walls": [wall(5, -300, 5, 10, 50)]}})
    parents = results.links.set_index("src")["dst"].to_dict()
    assert parents == {"Behind": "Corner", "Corner": "Gateway", "Far": "Gateway"}
    assert results.runs["link_pdr"][0] == 1
    sealed = {"site": {"walls": [wall(7, -300, 7, 300, 50)]}}
    assert "no chain of links leads from node Behind" in problems_of(
        {"scenario": scenario | sealed}
    )


def test_the_coverage_is_the_margin_by_hand(simulate):
    scenario = link([0, 0], [30, 0], walls=[wall(20, -20, 20, 20, 15)], clutter=0.1) | {"slots": 1}
    grid = simulate(scenario).table("coverage")

    def margin(x, y, from_x):
        metres = math.hypot(x - from_x, y)
        crosses = (x > 20) != (from_x > 20) and abs(y * (20 - from_x) / (x - from_x)) < 20
        return 95 - 40 - 20 * math.log10(max(metres, 1)) - 15 * crosses - 0.1 * metres

    assert len(grid) > 2000
    for x, y, direct, best in grid[["x", "y", "gateway_db", "best_db"]].to_numpy()[::7]:
        expected = margin(x, y, 0), max(margin(x, y, 0), margin(x, y, 30))
        assert (direct, best) == pytest.approx(expected, abs=0.06)


def test_between_walls_the_default_is_free_space_and_says_so():
    scenario = link([0, 0], [9, 0], walls=[wall(5, -1, 5, 1, 3)]) | {"radio": "distance"}
    campaign = load_campaign({"scenario": scenario})
    radio = campaign.points[0].scenario.resolved["radio"]
    assert (radio["reference_loss"], radio["exponent"]) == (40, 2)
    assert "free space" in str(campaign.notes)


def test_a_sweep_cannot_change_the_radios_defaults_unseen():
    scenario = link([0, 0], [9, 0]) | {"radio": "distance"}
    campaign = {"scenario": scenario, "sweep": {"site.clutter": [0, 0.1]}}
    assert "give radio.reference_loss and radio.exponent" in problems_of(campaign)


def test_floors_that_are_counted_from_1_are_warned_of():
    scenario = link([0, 0, 4], [9, 0, 7], walls=[wall(5, -1, 5, 1, 3, floor=0)], floor_height=3)
    assert "count the floors from 0" in str(load_campaign({"scenario": scenario}).warnings)


def test_walls_in_another_frame_are_warned_of():
    scenario = link([0, 0], [9, 0], walls=[wall(5000, -1000, 5000, 1000, 3)])
    assert "same origin and unit" in str(load_campaign({"scenario": scenario}).warnings)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"radio": "collision"}, "use radio: distance or spectrum"),
        ({"topology": {"kind": "explicit", "parents": {1: 0}}}, "give topology.positions"),
        ({"site": {"walls": [{"from": [0, 0], "to": [1, 1]}]}}, "with a material or a loss"),
        ({"site": {"walls": [{"from": [0, 0], "to": [1, 1], "material": "brik"}]}}, "brick?"),
        ({"site": {"walls": [wall(0, 0, 1, 1, 3, floor=2)]}}, "needs floor_height"),
        ({"site": {"image": "plan.png"}}, "give image and extent together"),
    ],
)
def test_a_fault_is_named(changes, cause):
    assert cause in problems_of({"scenario": link([0, 0], [9, 0], walls=ROOM) | changes})
