"""Sheets of walls, drawings, workbooks, sheets in degrees, surveys and floor plans."""

import io
import random

import ezdxf
import numpy as np
import openpyxl
import pytest
from PIL import Image

import tschlab
from support import ROOT, assert_same_tables, cli, damage, problems_of
from tschlab import limits
from tschlab.campaign.loader import load_campaign
from tschlab.inputs.positions import parse_sheet

WALLS = "Hall 2\nx1 (cm);y1 (cm);x2 (cm);y2 (cm);Material;Loss (dB)\n"
WALLS += "500;-100;500;100;Brick;\n700;0;800;50,5;;2,5\n"
SURVEY = "src,dst,rssi,pdr\n" + "".join(
    f"{a},{b},{-50 - 5 * abs(a - b) - (a * b) % 3},1\n"
    for a in range(9)
    for b in range(9)
    if a != b
)


def drawing(units=4, binary=False):
    """In millimetres: a line, a room in a turned block, and a quarter of a circle."""
    document = ezdxf.new(units=units)
    space, room = document.modelspace(), document.blocks.new("ROOM")
    room.add_lwpolyline([(0, 0), (2000, 0), (2000, 1000), (0, 1000)], close=True)
    room.add_line((0, 0), (5, 5), dxfattribs={"layer": "Chairs"})
    space.add_line((5000, -1000), (5000, 1000), dxfattribs={"layer": "Brick"})
    space.add_blockref("ROOM", (10_000, 0), dxfattribs={"layer": "A-WALL", "rotation": 90})
    space.add_arc((0, 0), 3000, 0, 90, dxfattribs={"layer": "A-CURVE"})
    space.add_hatch(dxfattribs={"layer": "A-WALL"})
    stream = io.BytesIO() if binary else io.StringIO()
    document.write(stream, fmt="bin" if binary else "asc")
    return stream.getvalue() if binary else stream.getvalue().encode()


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Read me first"])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def picture(format="PNG"):
    Image.new("RGB", (40, 20), "red").save(stream := io.BytesIO(), format)
    return stream.getvalue()


BOOK = workbook(
    nodes=[
        ["Plant"],
        ["Node", "x", "y", "z", "Floor"],
        ["Gateway", 0, 0, 2, 0],
        [7, 1.234, 9.0, 1, 1],
    ],
    walls=[["x1", "y1", "x2", "y2", "material"], [-5, 1, 5, 1, "stone"]],
)


def campaign(tmp_path, key, data, name="file", **more):
    (file := tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
    scenario = {"radio": "distance", "topology": {"kind": "line", "nodes": 9}, "slots": 10}
    if key == "positions":
        return {
            "scenario": scenario | {"topology": {"kind": "explicit", "positions": file}, **more}
        }
    if key == "survey":
        more["survey_positions"] = [[3 * n, 0] for n in range(9)]
    entry = {"file": file, **more} if key == "walls" and more else file
    return {"scenario": scenario | {"site": {key: entry} | (more if key != "walls" else {})}}


def walls_of(source):
    loaded = load_campaign(source)
    name = loaded.points[0].scenario.resolved["site"]["stored"]["walls"]
    return np.frombuffer(loaded.inputs[name]).reshape(-1, 6)[:, :5], loaded


def test_a_sheet_of_walls(tmp_path):
    walls, _ = walls_of(campaign(tmp_path, "walls", WALLS))
    assert walls.tolist() == [[5, -1, 5, 1, 6.9], [7, 0, 8, 0.505, 2.5]]


@pytest.mark.parametrize("binary", [False, True])
def test_a_drawing_by_layer(tmp_path, binary):
    layers = {"a-w*": "stone", "A-CURVE": "3 dB"}
    walls, loaded = walls_of(campaign(tmp_path, "walls", drawing(binary=binary), layers=layers))
    room, curve = walls[walls[:, 4] == 12], walls[walls[:, 4] == 3]
    assert room[:, :2].tolist() == [[10, 0], [10, 2], [9, 2], [9, 0]]
    assert np.hypot(*(curve[:, :2] - curve[:, 2:4]).T).sum() == pytest.approx(
        1.5 * np.pi, rel=0.005
    )
    assert "not used: Brick, Chairs" in str(loaded.notes) and "1 HATCH" in str(loaded.warnings)


def test_a_layers_own_name_wins_over_a_pattern(tmp_path):
    layers = {"A-CURVE": 3, "A-*": "stone"}
    walls, _ = walls_of(campaign(tmp_path, "walls", drawing(), layers=layers))
    assert set(walls[:, 4]) == {3, 12}
    clash = campaign(tmp_path, "walls", drawing(), layers={"A-C*": 3, "A-*": "stone"})
    assert "two patterns give the layer A-CURVE" in problems_of(clash)


def test_degrees_beside_walls_need_an_origin_which_may_be_turned(tmp_path):
    sheet, site = (
        "lat,lon\n45,7\n45.001,7\n",
        {"walls": [{"from": [5, -1], "to": [5, 1], "loss": 1}]},
    )
    assert "give the origin" in problems_of(campaign(tmp_path, "positions", sheet, site=site))
    turned = campaign(tmp_path, "positions", sheet, site=site | {"origin": [45, 7, 90]})
    places = load_campaign(turned).points[0].scenario.resolved["topology"]["positions"]
    assert places["1"] == pytest.approx([-111.132, 0], abs=0.005)  # y is east, so x is south


def test_each_floor_may_have_its_own_image(simulate, tmp_path):
    for name, colour in (("a", "red"), ("b", "blue")):
        Image.new("RGB", (20, 20), colour).save(tmp_path / f"{name}.png")
    site = {"image": {0: tmp_path / "a.png", 1: tmp_path / "b.png"}, "extent": [0, 0, 9, 9]}
    scenario = {"radio": "distance", "site": site | {"floor_height": 3}, "slots": 100}
    scenario["topology"] = {"kind": "explicit", "positions": [[1, 1, 1], [5, 5, 4]]}
    results = simulate(scenario)
    cli("plot", results.folder)
    for name, colour in (("run-network", 0), ("run-network-2", 2)):
        drawn = Image.open(results.folder / "plots" / f"{name}.png").convert("RGB")
        assert np.asarray(drawn).mean(axis=(0, 1)).argmax() == colour


def test_layers_that_name_a_material_need_no_more(tmp_path):
    assert walls_of(campaign(tmp_path, "walls", drawing()))[0].tolist() == [[5, -1, 5, 1, 6.9]]
    assert "has no unit" in problems_of(campaign(tmp_path, "walls", drawing(units=0)))
    assert walls_of(campaign(tmp_path, "walls", drawing(units=0), unit="cm"))[0][0, 0] == 50
    assert "A-CURVE, A-WALL" in problems_of(campaign(tmp_path, "walls", drawing(), layers={"W": 3}))


def test_one_workbook_gives_nodes_floors_and_walls(tmp_path):
    site = {"walls": tmp_path / "file", "floor_height": 4}
    walls, loaded = walls_of(campaign(tmp_path, "positions", BOOK, site=site))
    assert walls.tolist() == [[-5, 1, 5, 1, 12]]
    places = loaded.points[0].scenario.resolved["topology"]["positions"]
    assert places == {"Gateway": [0, 0, 2], "7": [1.234, 9, 5]}


def test_degrees_become_metres_east_and_north():
    """At 45 degrees north, a degree of latitude has 111,132 m, and one of longitude 78,847."""
    text = "node;Latitude (°);Longitude (°)\nA;45;7\nB;45,001;7\nC;45° 0' 0'' N;6°59'56.4'' E\n"
    places = parse_sheet(text, "sheet").positions
    assert [*places["B"], *places["C"]] == pytest.approx([0, 111.132, -78.847, 0], abs=0.005)
    assert parse_sheet(text, "sheet", (45.001, 7)).positions["A"][1] == pytest.approx(-111.132)
    with pytest.raises(tschlab.InputError, match="swapped"):
        parse_sheet(text + "D;7;45\n", "sheet")


def test_a_k7_file_is_a_survey_too(tmp_path):
    rows = [row.split(",") for row in SURVEY.split()[1:]]
    k7 = '{"node_count": 9}\ndatetime,src,dst,channel,mean_rssi,pdr,tx_count\n' + "".join(
        f"2020-01-01 00:0{minute},{a},{b},20,{int(dbm) + off},1,10\n"
        for a, b, dbm, _ in rows
        for minute, off in enumerate((-2, 2))
    )
    plain, traced = (load_campaign(campaign(tmp_path, "survey", each)) for each in (SURVEY, k7))
    assert [note for note in traced.notes if "columns that are not used" not in note] == plain.notes


@pytest.mark.long
def test_a_stored_site_draws_and_runs_without_the_originals(tmp_path):
    (files := tmp_path / "files").mkdir()
    source = campaign(files, "survey", SURVEY, image=files / "plan.png", extent=[-2, -7, 26, 7])
    (files / "plan.png").write_bytes(picture())
    (files / "hall.dxf").write_bytes(drawing())
    (files / "more.csv").write_text(WALLS)
    source["scenario"]["site"]["walls"] = [{"file": files / "hall.dxf"}, files / "more.csv"]
    results = tschlab.run(source | {"runs": 1}, tmp_path / "out", plots=False)
    for file in files.iterdir():
        file.unlink()
    figures = results.figures()
    assert {"site-coverage", "site-survey"} < figures.keys()
    axes = figures["run-network"].axes[0]
    assert axes.images[0].get_extent() == [-2, 26, -7, 7]
    assert len(axes.collections[0].get_segments()) == 3
    cli("view", results.folder, results.runs["id"][0], "--out", tmp_path / "view.html")
    assert (
        "data:image/jpeg" in (page := (tmp_path / "view.html").read_text()) and "view_walls" in page
    )
    again = tschlab.run(results.folder / "campaign.yaml", tmp_path / "again", plots=False)
    assert_same_tables(results, again)


@pytest.mark.parametrize(
    ("key", "data", "limit"),
    [
        ("walls", WALLS, "WALLS"),
        ("walls", drawing(), "DRAWING_ENTITIES"),
        ("positions", BOOK, "WORKBOOK_BYTES"),
        ("survey", SURVEY, "SURVEY_NODES"),
        ("image", picture(), "IMAGE_PIXELS"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_a_limit_is_named(tmp_path, monkeypatch, key, data, limit):
    monkeypatch.setattr(limits, limit, 1)
    more = {"extent": [0, 0, 2, 1]} if key == "image" else {}
    assert "the limit of" in problems_of(campaign(tmp_path, key, data, **more))


SAMPLES = {
    "walls": ("walls", WALLS, {}),
    "drawing": ("walls", (ROOT / "scenarios/data/plant.dxf").read_bytes(), {"layers": {"*": 0.1}}),
    "workbook": ("positions", BOOK, {}),
    "degrees": ("positions", "node,lat,lon,z\n0,45.0001,7.0002,1\n1,45.0002,7.0001,2\n", {}),
    "survey": ("survey", SURVEY, {}),
    "image": ("image", picture(), {"extent": [0, 0, 2, 1]}),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_damage_gives_a_site_or_a_clear_error(tmp_path, name):
    (key, data, more), draw, causes = SAMPLES[name], random.Random(1), set()
    for _ in range(40):
        try:
            load_campaign(campaign(tmp_path, key, damage(data, draw), **more))
        except tschlab.InputError as error:
            causes.add(str(error))
    assert causes and not any("simulator could not" in cause for cause in causes)
