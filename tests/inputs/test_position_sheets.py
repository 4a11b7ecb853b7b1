"""Sheets of positions, as people and spreadsheets save them."""

import pytest

from support import DATA, cli, problems_of, write_campaign
from tschlab.campaign.loader import load_campaign

HALL = {"0": [0, 0], "1": [12.5, 3.5], "2": [25.25, 8], "3": [31, 19.75], "4": [44.5, 14]}
TWO = {"Gateway": [0, 0], "Pump 3": [12.5, 3]}
IN_FEET = {"Gateway": [0, 0], "Pump 3": [30.48, 3.048]}


def campaign_of(file, **topology):
    return {"scenario": {"topology": {"kind": "explicit", "positions": file, **topology}}}


def positions_of(campaign):
    return campaign.points[0].scenario.resolved["topology"]["positions"]


def warnings_of(campaign):
    return [text.split(": ", 1)[1] for text in campaign.warnings if text.startswith("positions")]


@pytest.fixture
def sheet(tmp_path):
    """The campaign of a sheet with this text."""

    def write(text, encoding="utf-8", **topology):
        (tmp_path / "site.csv").write_bytes(text.encode(encoding))
        return campaign_of(tmp_path / "site.csv", **{"range": 2000} | topology)

    return write


@pytest.mark.parametrize("name", ["name-before-node.csv", "title-rows.csv"])
def test_the_column_node_gives_the_ids(name):
    campaign = load_campaign(campaign_of(DATA / "sheets" / name))
    assert positions_of(campaign) == HALL
    assert "Aliases=" in campaign.points[0].scenario.text


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y\nGateway,0,0\nPump 3,12.5,3",
        "Gateway,0,0\nPump 3,12.5,3",
        "Hall B\n\n,,Gateway,0,0\n,,Pump 3,12.5,3\n",
        "id,name,Node,x,y\n7,a,Gateway,0,0\n8,b,Pump 3,12.5,3",
        "name,Node ID,x,y\na,Gateway,0,0\nb,Pump 3,12.5,3",
        "mac,ID,x,y\na,Gateway,0,0\nb,Pump 3,12.5,3",
        "sep=;\nnode;x;y\nGateway;0;0\nPump 3;12,5;3",
        '"sep=:"\r\nnode:x:y\r\nGateway:0:0\r\nPump 3:12.5:3\r\n',
        "sep=;;;\nGateway;0;0\nPump 3;12,5;3",
        "Hall B, east; by AB\nDate,today\nA\nB\nC\n\nnode;x;y\nGateway;0;0\nPump 3;12,5;3",
        "node,x,y,remark\nGateway,0,0,a;b|c\nPump 3,12.5,3,d;e|f",
        "node,x,y\n,m,m\nGateway,0,0\nPump 3,12.5,3",
        "node,x,y\n,-,-\nGateway,0,0\nPump 3,12.5,3",
        "node,x,y\n-,[cm],(mm)\nGateway,0,0\nPump 3,1250,3000",
        'node,"X position\n(cm)",Y-coordinate [m]\nGateway,0,0\nPump 3,1250,3',
        "# node,y,x\nGateway,0,0\nPump 3,3,12.5",
        '# the 3" pipe\nnode,x,y\nGateway,0,0\nnode,x,y\n"Pump\n3",12.5 m,3m',
        "node,x,y,z,zone,year\nGateway,0,0,,a,2020\n Pump   3 ,12.5,3,,b,2021",
        "node,x,y,,\nGateway,0,0,,on the roof\nPump 3,1.250E+01,3,,",
        'node,x (mm),y (mm)\nGateway,0.0,0\nPump 3,"12,500","3,000.0"',
        "node;x/mm;y/mm\nGateway;0;0\nPump 3;12.500,0;3.000",
        "node;x in mm;y in mm\nGateway;0;0\nPump 3;12 500;3'000",
        "node;x;y\nGateway;0;0\nPump 3;12,500;3,000",
        "node,x,y\nGateway,0,0\nPump 3,12.500,3.000\nTotal,12.5,3",
    ],
)
def test_spellings(sheet, text):
    campaign = load_campaign(sheet(text))
    assert (positions_of(campaign), warnings_of(campaign)) == (TWO, [])


@pytest.mark.parametrize(
    "text",
    [
        "node,x (ft),y [feet]\nGateway,0,0\nPump 3,100,10",
        "All in feet\nnode,x_ft,y_in\nGateway,0,0\nPump 3,100,120",
        "node,x,y\n,ft,ft\nGateway,0,0\nPump 3,100,10",
        "node,x,y\nGateway,0 ft,0 ft\nPump 3,100 ft,10'",
        "node,x,y,unit\nGateway,0,0,ft\nPump 3,100,10,ft",
    ],
)
def test_feet(sheet, text):
    assert positions_of(load_campaign(sheet(text))) == IN_FEET


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Hall B in feet\nnode,x,y\n0,0,0\n1,9,9", "csv:3: x has no unit, and the sheet speaks"),
        ("node,x,y\n0,0,0\n1,9 ft,9 ft", "csv:2: x has no unit, and the sheet speaks of ft"),
        ("node,x (m),y (m)\n,ft,ft\n0,0,0", "csv:2: x is in ft here, and in m above"),
        ("node,x (px),y (px)\n0,0,0", "the unit of 'x (px)' is unknown"),
        ("node,lat,lon\n0,48.1,11.5\n1,98.1,11.5", "latitude"),
        ("0,0,0\n12.5,3,0", "csv:2: 12.5 may be a node or an x"),
        ("0,,0\n1,5,5", "csv:1: expected node, x and y"),
        ("0 0 0\n1 5 5", "commas, semicolons or tabs"),
        ("node,x,y\n0,0,0\n,5,5", "csv:3: this row has no node id"),
        ("node,x,y\n0,0,0\nBoiler,5", "csv:3: the row of 'Boiler' has no y"),
        ("node,x,y\n0,0,0\n1,5,n/a", "csv:3: y: expected a number, not 'n/a'"),
        ("node,x,y,\n0,0,0,\nPump,3,5,5", "put quotes round a cell that holds ','"),
        ('node,x,y,note\n0,0,0,\n1,5,5,"open\n2,9,9,', "csv:3: a quote opens here"),
        ('node,x,y\n0,0,0\n1,"1,250",5', "could mark decimals or thousands"),
        ("node,x,y\nK\u00fchler,0,0\nKu\u0308hler,5,5", "comes twice, first on line 2"),
        ("node,x,y,node\n0,0,0,1", "two columns are headed node"),
        ('node,x,y\n0,0,0\n"#REF!",5,5', "a spreadsheet's error"),
        (f"node,x,y\n0,0,0\n{'a' * 81},5,5", "the limit of 80 characters"),
        ("node,x,y\n,m,m", "holds no positions"),
        pytest.param("x,y\n" + "1,1\n" * 50_002, "the limit of 50,000 nodes", id="too many"),
    ],
)
def test_what_is_unclear_is_refused(sheet, text, cause):
    assert cause in problems_of(sheet(text))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("node,x,y,remark\n0,0,0,\n1,5,5,7", "line 3 has a number after its position"),
        ("node,x,y\n0,0,0\n#2,7,7\n1,5,5", "line 3 reads like a node, but is left out"),
        ("2,7,7\nnode,x,y\n0,0,0\n1,5,5", "line 1 reads like a node, but is left out"),
        ("# in feet\n0,0,0\n1,5,5", "x is read in metres, though the sheet speaks of feet"),
        ("node,x (cm),y\n0,0,0\n1,500,5", "y is read in metres, though the sheet speaks of cm"),
        ("node,x,y,name\n0,0,0,a\n1,5,5,Total", "line 3 says Total, but is read as a node"),
    ],
)
def test_what_may_be_misread_is_warned_of(sheet, text, warning):
    campaign = load_campaign(sheet(text))
    assert positions_of(campaign) == {"0": [0, 0], "1": [5, 5]}
    assert [text[: len(warning)] for text in warnings_of(campaign)] == [warning]


@pytest.mark.parametrize(
    "text",
    [f"{title}\nnode,x,y\n0,0,0\n1,9,9" for title in ("Unit: inch", "Units: yd", "Places (in)")]
    + [f"node,x,y,{h}\n0,0,0,{u}\n1,9,9,{u}" for h, u in (("unit", "Fuß"), ("Einheit", "mm"))],
)
def test_another_unit_is_never_read_as_metres(sheet, text):
    assert "has no unit, and the sheet speaks of" in problems_of(sheet(text))


def test_a_last_row_of_averages_is_warned_of(sheet):
    campaign = load_campaign(sheet("node,x,y\n0,0,0\n1,10,10\nAverage,5,5", gateway=0))
    assert warnings_of(campaign) == ["line 4 says Average, but is read as a node"]


def test_a_name_in_quotes_is_no_comment(sheet):
    campaign = load_campaign(sheet('node,x,y\nGateway,0,0\n"#2",7,7'))
    assert list(positions_of(campaign)) == ["Gateway", "#2"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(sheet, encoding):
    campaign = load_campaign(sheet("node;x;y\nGateway;0;0\nKühler;1;0\nKöhler;2;0", encoding))
    assert list(positions_of(campaign)) == ["Gateway", "Kühler", "Köhler"]
    assert any("Western European" in text for text in campaign.warnings) == (encoding == "cp1252")


def test_check_and_run_say_what_they_made_of_the_sheet(sheet, tmp_path):
    sheet("Sensor,x,y,power,spare\nHub,0,0,mains,\nPump,5,5,battery,")
    file = write_campaign(tmp_path / "c.yaml", runs=1, **campaign_of("site.csv"))
    said = [
        "positions site.csv: columns that are not used: Sensor",
        "positions site.csv: no column is headed node, id or name, so rows are numbered from 0",
        "positions site.csv: columns that describe the nodes: power",
        "the gateway is node 0, which has the lowest id",
    ]
    assert cli("check", file).stdout.splitlines()[1:5] == said
    ran = cli("run", file, "--out", tmp_path / "out", "--no-plots", "--set", "slots=10")
    assert ran.stderr.splitlines()[:4] == said


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({}, "topology.range: more than the limit of 10 million pairs of nodes lie within 50 m"),
        ({"topology.range": 0.5, "radio": {"kind": "distance", "reference_loss": 40}}, "tx_power"),
    ],
)
def test_too_many_neighbours_are_refused(sheet, changes, cause):
    rows = "".join(f"{node % 100 / 4},{node // 100 / 4}\n" for node in range(5000))
    overrides = {"routing": "rpl", "schedule": "minimal"} | changes
    assert cause in problems_of(sheet(rows, range=50), overrides.items())


def test_further_columns_describe_the_nodes(sheet, simulate):
    campaign = sheet(
        "node;x;y;Name;Type;Power;Leaf;TX power (dBm);mac.retries\n"
        "1;0;0;Gateway north;;Mains;;;\n"
        "2;20;5;Boiler;Pump;230 V;no;8;\n"
        "3;35;9;Valve 7;valve;220 mAh;x;-2,5;7\n"
        "4;30;0;Valve 8;Valve;battery;yes;;\n",
        gateway="Gateway north",
    )
    scenario = campaign["scenario"] | {
        "slots": "100 s",
        "radio": "distance",
        "energy": {"kind": "nrf52840", "battery": 440},
        "nodes": {"ids": ["Valve 8"], "leaf": False},
        "traffic": {"kind": "periodic", "period": 10, "sources": {"type": "VALVE"}},
    }
    nodes = simulate(scenario).nodes
    assert list(nodes["name"]) == ["Gateway north", "Boiler", "Valve 7", "Valve 8"]
    assert list(nodes["role"]) == ["gateway", "router", "leaf", "router"]
    assert list(nodes["generated"]) == [0, 0, 10, 10]
    assert list(nodes["lifetime_days"].isna()) == [True, True, False, False]
    mah = nodes["lifetime_days"] * 86400 * nodes["energy_mj"] / 100 / 3 / 3600
    assert list(mah[2:]) == pytest.approx([220, 440])


@pytest.mark.parametrize(
    ("column", "cells", "warning"),
    [
        ("chip", ["cc2538", "cc2420"], "left out for 1 of its nodes"),
        ("chip", ["A17", "B4"], "left out altogether"),
        ("battery", ["3.6", "3.0"], "3.6 may be volts"),
    ],
)
def test_a_cell_that_may_mean_something_else_is_left_out(sheet, column, cells, warning):
    campaign = load_campaign(sheet(f"node,x,y,{column}\n0,0,0,{cells[0]}\n1,5,5,{cells[1]}"))
    assert warning in campaign.warnings[0]


def test_a_sheets_powers_are_left_out_on_a_radio_without_signal_strength(sheet):
    campaign = load_campaign(sheet("node,x,y,tx_power\n0,0,0,8\n1,5,5,0"))
    assert "tx_power and antenna_gain have no effect" in " ".join(campaign.warnings)
