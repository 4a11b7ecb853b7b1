"""CSV tables and K7 traces as people save them."""

import gzip
import re

import pandas as pd
import pytest

import tschlab
from support import DATA
from tschlab.campaign.loader import load_campaign

TABLE = (DATA / "wifi-collision.csv").read_text()
EXPECTED = pd.read_csv(DATA / "wifi-collision.csv", index_col="channel").to_numpy().tolist()
HEADING, *ROWS = TABLE.splitlines()
TRACE = """\
{"start_date": "2018-01-11T16:32:22", "stop_date": "2018-01-11T17:00:00", "node_count": 2}
datetime,src,dst,channel,mean_rssi,pdr,tx_count
2018-01-11T16:32:22,0,1,11,-70,0.5,100
2018-01-11T16:32:22,1,0,11,-70,0.75,100
2018-01-11T16:40:00,1,0,11,-70,0.25,100
2018-01-11T17:00:00,1,0,12,-70,1,100
"""


def resolve(tmp_path, data, scenario):
    (tmp_path / "dé jà").mkdir(exist_ok=True)
    (tmp_path / "dé jà" / "in put").write_bytes(data if isinstance(data, bytes) else data.encode())
    (tmp_path / "c.yaml").write_text(f"scenario: {{{scenario}}}", encoding="utf-8")
    return load_campaign(tmp_path / "c.yaml")


def read_table(tmp_path, data):
    return (
        resolve(tmp_path, data, "interference: {kind: stationary, table: dé jà/in put}")
        .points[0]
        .scenario.resolved["interference"][0]["table"]
    )


def read_trace(tmp_path, data):
    campaign = resolve(
        tmp_path,
        data,
        r"topology: {kind: trace, min_pdr: 0.01}, radio: {kind: trace, file: 'dé jà\in put'}",
    )
    return campaign.inputs[campaign.points[0].scenario.files[0]]


TABLES = {
    "clean": TABLE,
    "bom-crlf": TABLE.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16-tabs": TABLE.replace(",", "\t").encode("utf-16"),
    "semicolons": TABLE.replace(",", ";"),
    "decimal-commas": TABLE.replace(",", ";").replace(".", ","),
    "quoted-decimal-commas": re.sub(r"0\.(\d+)", r'"0,\1"', TABLE),
    "title": "Table IV, mesurée\n\n".encode("cp1252") + TABLE.encode(),
    "padded-title": "Loss 2024" + "," * 13 + "\n" + TABLE,
    "empty-rows": TABLE.replace("\n", "\n,,,\n\n"),
    "no-header": "\n".join(ROWS),
    "no-channels": "\n".join(row.partition(",")[2] for row in ROWS),
    "reversed-rows": "\n".join([HEADING, *ROWS[::-1]]),
    "reversed-columns": "\n".join(",".join(row.split(",")[::-1]) for row in TABLE.splitlines()),
    "numbers-as-header": TABLE.replace("wifi", ""),
    "percent": re.sub(r"0\.(\d+)", lambda m: f"{float(m[0]) * 100:.0f}%", TABLE),
    "remarks": TABLE.replace("wifi13", "wifi13,notes").replace("0.09\n", "0.09,quiet\n"),
    "spaces": TABLE.replace(",", " , "),
    "trailing-commas": TABLE.replace("\n", ",\n"),
    "commented-header": "# " + TABLE,
    "percent-in-the-header": re.sub(
        r"0\.(\d+)", lambda m: f"{float(m[0]) * 100:.0f}", re.sub(r"wifi\d+", r"\g<0> (%)", TABLE)
    ),
}


@pytest.mark.parametrize("form", TABLES)
def test_table_spellings(tmp_path, form):
    assert read_table(tmp_path, TABLES[form]) == EXPECTED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TABLE.replace(".", ","), "in put:2: 16 cells where 14 are expected"),
        (TABLE.replace("0.6,", "60,"), "in put:3: 60 is not from 0 to 1"),
        (TABLE.replace("0.6,", ","), "in put:3: expected a number"),
        (TABLE.replace("\n13,", "\n12,"), "in put:4: channel 12 is repeated"),
        ("\n".join([HEADING, *ROWS[1:]]), "no row for channel 11"),
        (TABLE.replace("wifi2", "notes"), "column 'notes'"),
        ("", "no rows of numbers"),
        (TABLE.replace("wifi2", ""), "column ''"),
        (TABLE.replace("wifi", "router"), "column 'router1'"),
        ("PDR beside Wi-Fi\n" + TABLE, "in put:1: 'PDR beside Wi-Fi' speaks of delivery"),
        ("channel,rssi\n" + "".join(f"{c},0.5\n" for c in range(11, 27)), "column 'rssi'"),
        ("channel,loss,pdr\n" + "".join(f"{c},0,1\n" for c in range(11, 27)), "both loss and"),
        (TABLE.replace("11,0.44", "1l,0.44"), "in put:2: "),
    ],
    ids=range(13),
)
def test_broken_tables(tmp_path, text, cause):
    with pytest.raises(tschlab.InputError, match=cause):
        read_table(tmp_path, text)


@pytest.mark.parametrize(
    "form", ["loss_wifi{}", "AP{}", "WiFi ({})", "Wi-Fi ch. {}", "LossWifi{}", "PER {}"]
)
def test_a_heading_names_its_wifi_channel(tmp_path, form):
    heading = ",".join(["channel", *map(form.format, (1, 6, 11))])
    text = heading + "".join(f"\n{channel},0.1,0.2,0.3" for channel in range(11, 27))
    assert read_table(tmp_path, text) == [[0.1, 0, 0, 0, 0, 0.2, 0, 0, 0, 0, 0.3]] * 16


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("pdr", 0.75), ("Delivery ratio", 0.75), ("PRR (%)", 75), ("pdr_wifi1", 0.75), ("loss", 0.25)],
)
def test_a_column_of_delivery_ratios_becomes_loss(tmp_path, heading, cell):
    text = f"channel,{heading}" + "".join(f"\n{channel},{cell}" for channel in range(11, 27))
    assert read_table(tmp_path, text) == [[0.25]] * 16


FIRST, COLUMNS, *SAMPLES = TRACE.splitlines()
TRACES = {
    "gzipped": gzip.compress(TRACE.encode()),
    "unsorted": "\n".join([FIRST, COLUMNS, *SAMPLES[::-1]]),
    "date-with-space": TRACE.replace("11T", "11 "),
    "date-with-fraction": re.sub(r"(T\d\d:\d\d:\d\d)", r"\1.0", TRACE),
    "date-with-z": re.sub(r"(T\d\d:\d\d:\d\d)", r"\1Z", TRACE),
    "date-with-zone": TRACE.replace("T16:40:00", "T17:40:00+01:00"),
    "float-channel": TRACE.replace(",11,", ",11.0,"),
    "listed-channel": TRACE.replace(",11,", ",[11],"),
    "float-nodes": TRACE.replace(",1,0,", ",1.0,0.0,"),
    "empty-rssi": TRACE.replace("-70", ""),
    "empty-count": TRACE.replace(",100", ","),
    "no-last-cell": TRACE.replace(",100\n", "\n"),
    "older-columns": TRACE.replace("channel,", "channels,").replace(
        "count\n", "count,transaction_id\n"
    ),
    "filler-rows": TRACE + "2018-01-11T16:40:00,1,0,11,,0.0,\n2018-01-11T16:40:00,1,0,11,,1,0\n",
    "counted-rows-pooled": TRACE.replace(
        "0.25,100", "0.1,300\n2018-01-11T16:40:00,1,0,11,,0.7,100"
    ),
    "uncounted-rows-pooled": TRACE.replace("0.25,100", "0.5,\n2018-01-11T16:40:00,1,0,11,,0,"),
    "empty-endpoints": TRACE + "2018-01-11T16:50:00,,,11,-70,0.1,100\n",
    "null-header-fields": TRACE.replace(
        FIRST, '{"start_date": "null", "stop_date": null, "node_count": "null"}'
    ),
    "missing-header-fields": TRACE.replace(FIRST, "{}"),
    "no-header": TRACE.partition("\n")[2],
    "utf-16-crlf": TRACE.replace("\n", "\r\n").encode("utf-16"),
    "semicolons": FIRST + "\n" + TRACE.partition("\n")[2].replace(",", ";").replace(".", ","),
}


@pytest.mark.parametrize("form", TRACES)
def test_trace_spellings(tmp_path, form):
    assert read_trace(tmp_path, TRACES[form]) == read_trace(tmp_path, TRACE)


@pytest.mark.parametrize("written", ["", "-1", "11-26", "[11-26]", "[11;12;13-26]"])
def test_a_row_for_all_channels(tmp_path, written):
    spelled_out = "".join(f"2018-01-11T16:35:00,0,1,{channel},,0.9,\n" for channel in range(11, 27))
    assert read_trace(tmp_path, f"{TRACE}2018-01-11T16:35:00,0,1,{written},,0.9,\n") == read_trace(
        tmp_path, TRACE + spelled_out
    )


@pytest.mark.parametrize(
    "row",
    [
        "2018-01-11T16:50:00,0,1,11,-70,0.",
        "01/02/2018 10:00,0,1,11,,1,",
        "2018-13-11T16:50:00,0,1,11,,1,",
        "2018-01-11T16:50:00,0,1,27,,1,",
        "2018-01-11T16:50:00,0,1,11,,1.5,",
        "2018-01-11T16:50:00,0,1,11,,,",
        "2018-01-11T16:50:00,0,1,11,-70,0,5,100",
        "2018-01-11T16:50:00,0.5,1,11,,1,",
    ],
)
def test_a_broken_row_is_named_by_its_line(tmp_path, row):
    with pytest.raises(tschlab.InputError, match="in put:8: broken row"):
        read_trace(tmp_path, f"{TRACE}\n{row}\n")


def test_older_files_list_channels_with_semicolons(tmp_path):
    rows = [
        f"2018-01-11T16:{minute}:00,{link},{{}},,0.5,"
        for minute in (35, 55)
        for link in ("0,1", "1,0")
    ]
    listed = [row.format("[11;12]") for row in rows]
    spelled_out = [row.format(channel) for row in rows for channel in (11, 12)]
    older = "\n".join([COLUMNS.replace("channel", "channels"), *listed])
    assert read_trace(tmp_path, older) == read_trace(tmp_path, "\n".join([COLUMNS, *spelled_out]))


def test_a_row_for_all_channels_is_stored_once(tmp_path):
    rows = [
        f"2018-01-11T{16 + i // 60}:{i % 60:02}:00,{link},,,0.5,"
        for i in range(400)
        for link in ("0,1", "1,0")
    ]
    assert len(read_trace(tmp_path, "\n".join([COLUMNS, *rows]))) < 10 * len(rows)


def test_a_cut_off_archive_is_refused(tmp_path):
    with pytest.raises(tschlab.InputError, match="damaged gzip"):
        read_trace(tmp_path, gzip.compress(TRACE.encode())[:-20])
