"""Replaying K7 traces."""

import numpy as np
import pandas as pd
import pytest

from support import cli, measured_trace, problems_of, write_campaign
from tschlab.campaign.loader import load_campaign

HEADER = '{"stop_date": "2020-01-01T00:00:40"}\ndatetime,src,dst,channel,mean_rssi,pdr,tx_count\n'
LINK = {"topology": {"kind": "explicit", "parents": {7: 3}}, "selector": "blind"}


@pytest.fixture
def radio(tmp_path):
    """From 7 to 3: perfect, dead from 20 s. Back: perfect, dead from 10 s."""
    rows = [(0, 3, 7, 1), (5, 7, 3, 1), (10, 3, 7, 0), (20, 7, 3, 0)]
    path = tmp_path / "steps.k7"
    path.write_text(
        HEADER + "".join(f"2020-01-01T00:00:{t:02},{a},{b},,,{pdr},\n" for t, a, b, pdr in rows)
    )
    return {"kind": "trace", "file": str(path)}


def test_samples_hold_and_the_ack_takes_the_reverse_link(simulate, radio):
    results = simulate(LINK | {"slots": 4000, "windows": 4, "radio": radio})
    assert list(results.timeline["link_pdr"]) == [1, 1, 0, 0]
    assert results.runs["par"][0] == 0.25
    assert list(results.links.iloc[0][["src", "dst"]]) == [7, 3]


@pytest.mark.parametrize("start", [10, "10000 ms", "2020-01-01T00:00:10"])
@pytest.mark.parametrize(
    ("on_end", "expected"), [("repeat", [1, 0, 0, 1, 1]), ("hold", [1, 0, 0, 0, 0])]
)
def test_past_its_end_a_trace_repeats_or_holds(simulate, radio, start, on_end, expected):
    results = simulate(
        LINK | {"slots": 5000, "windows": 5, "radio": radio | {"start": start, "on_end": on_end}}
    )
    assert list(results.timeline["link_pdr"]) == expected


def test_what_a_trace_cannot_do_is_refused(radio):
    scenario = LINK | {"slots": 4000, "radio": radio}
    assert "40.01 s into a trace of 40 s" in problems_of({"scenario": scenario | {"slots": 4001}})
    assert "the trace has no node 0" in problems_of({"scenario": scenario | {"topology": "line"}})
    assert "holds only delivery ratios" in problems_of(
        {"scenario": scenario | {"selector": "sensing"}}
    )


def test_check_describes_a_trace_and_warns_of_flat_channels(tmp_path, radio):
    output = cli(
        "check", write_campaign(tmp_path / "c.yaml", scenario=LINK | {"slots": 100, "radio": radio})
    ).stdout
    for part in ("2 nodes", "span 40 s", "16 channels", "gaps", "no per-channel values"):
        assert part in output


def test_the_tree_takes_good_links_and_keeps_eui64_ids(simulate, tmp_path):
    a, b, c, d = (f"05-43-32-ff-03-d9-98-8{n}" for n in range(4))
    links = [(a, b, 0.9), (b, c, 0.9), (a, c, 0.55), (a, d, 0.2)]
    rows = "".join(
        f"2020-01-01T00:00:00,{x},{y},11,,{pdr},\n"
        for p, q, pdr in links
        for x, y in ((p, q), (q, p))
    )
    (tmp_path / "t.k7").write_text(HEADER + rows)
    results = simulate(
        {
            "slots": 4000,
            "topology": {"kind": "trace", "gateway": c},
            "radio": {"kind": "trace", "file": tmp_path / "t.k7"},
            "selector": "blind",
        }
    )
    assert dict(zip(results.links["src"], results.links["dst"], strict=True)) == {a: b, b: c}
    assert results.channels.query("channel != 11")["link_pdr"].max() == 0


@pytest.mark.parametrize(
    ("name", "source", "destination"), [("grenoble", 0, 42), ("tutornet", 0, 3)]
)
def test_blind_hopping_gives_the_mean_that_pandas_computes(simulate, name, source, destination):
    path = measured_trace(name)
    rows = pd.read_csv(path, skiprows=1, parse_dates=["datetime"])
    seconds = 7 * 3600
    moments = rows["datetime"].min() + pd.to_timedelta(np.arange(seconds), "s")
    link = rows.query(f"src == {source} and dst == {destination}").pivot_table(
        index="datetime", columns="channel", values="pdr"
    )
    held = link.reindex(link.index.union(moments)).ffill().bfill().loc[moments]
    expected = held.reindex(columns=range(11, 27), fill_value=0).mean()
    results = simulate(
        LINK
        | {
            "slots": 100 * seconds,
            "topology": {"kind": "explicit", "parents": {source: destination}},
            "radio": {"kind": "trace", "file": path},
        }
    )
    assert 0.2 < expected.mean() < 0.98
    assert results.runs["link_pdr"][0] == pytest.approx(expected.mean(), abs=0.001)
    assert list(results.channels["link_pdr"]) == pytest.approx(list(expected), abs=0.005)


def write_trace(tmp_path, *rows):
    path = tmp_path / "t.k7"
    path.write_text(HEADER.partition("\n")[2] + "".join(f"2020-01-01T00:{row}\n" for row in rows))
    return {"kind": "trace", "file": str(path), "on_end": "hold"}


def test_the_last_sample_counts_in_the_tree_the_warnings_and_the_conflicts(simulate, tmp_path):
    pairs = [(0, 1), (1, 2), (2, 3), (3, 4), (0, 4)]
    radio = write_trace(
        tmp_path,
        *(
            f"0{t}:00,{a},{b},,,{t},"
            for t in (0, 1)
            for pair in pairs
            for a, b in (pair, pair[::-1])
        ),
    )
    scenario = {"slots": "10 min", "radio": radio, "selector": "blind"}
    results = simulate(scenario | {"topology": "trace", "schedule": {"slotframe": 7}})
    assert list(results.links["link_pdr"]) == pytest.approx([0.9] * 4, abs=0.001)

    line = scenario | {"topology": {"kind": "line", "nodes": 5}}
    assert not any("never hears" in text for text in load_campaign({"scenario": line}).warnings)
    cells = [{"slot": slot, "src": node} for node, slot in {1: 0, 2: 1, 3: 2, 4: 0}.items()]
    shared = {"schedule": {"kind": "explicit", "cells": cells}}
    assert "interfere and share offset 0" in problems_of({"scenario": line | shared})


def test_a_repeated_trace_plays_its_last_sample(simulate, tmp_path):
    rows = [f"0{minute}:00,7,3,,,{pdr}," for minute, pdr in enumerate([0, 0, 1])]
    radio = write_trace(tmp_path, "00:00,3,7,,,1,", *rows) | {"on_end": "repeat"}
    results = simulate(LINK | {"slots": "6 min", "windows": 6, "radio": radio})
    assert list(results.timeline["link_pdr"]) == [0, 0, 1, 0, 0, 1]


def test_unmeasured_channels_are_warned_of_only_where_they_are_used(tmp_path):
    radio = write_trace(tmp_path, "00:00,7,3,[15;20;25;26],,1,", "00:00,3,7,[15;20;25;26],,1,")

    def warnings(hopping):
        scenario = LINK | {"radio": radio, "schedule": {"hopping": hopping}}
        return " ".join(load_campaign({"scenario": scenario}).warnings)

    assert "hopping" not in warnings([15, 25, 26, 20])
    assert "deliver nothing (11); limit schedule.hopping" in warnings([15, 11, 26])


@pytest.mark.parametrize("step", [1, -1])
def test_a_counted_row_wins_over_a_filler(simulate, tmp_path, step):
    rows = ["00:00,7,3,,-74.39,1.0,100.0", "00:00,7,3,,,0.0,", "00:00,3,7,,,1,"]
    scenario = LINK | {"slots": 100, "radio": write_trace(tmp_path, *rows[::step])}
    assert simulate(scenario).runs["link_pdr"][0] == 1
    assert (
        "1 rows repeat"
        in cli("check", write_campaign(tmp_path / "c.yaml", scenario=scenario)).stdout
    )
