"""The index of a large campaign is only a copy: the tables are those of the runs' own files."""

import io
import json
import os
import shutil

import pandas as pd
import pytest

import tschlab
from support import cli
from tschlab.store import checks
from tschlab.store.runs import RunStore

TABLES = ("runs", "channels", "links", "nodes", "timeline", "flows", "node_flows", "delay_counts")
NAMED = {"kind": "explicit", "parents": {"=pump": "hub", "7": "=pump"}}
CAMPAIGN = {
    "runs": 5,
    "scenario": {"slots": 300, "topology": {"kind": "line", "nodes": 3}, "interference": "markov"},
    "variants": {
        "one flow": {"traffic": {"kind": "poisson", "rate": 0.2}},  # some runs send nothing
        "two": {"traffic": [{"kind": "poisson", "label": "log"}, {"kind": "periodic"}]},
        "renamed": {"traffic": [{"kind": "poisson", "label": "alarm"}, {"kind": "periodic"}]},
    },
}


@pytest.fixture
def small_shards(monkeypatch):
    monkeypatch.setattr(checks, "SHARD_RUNS", 4)


def tables_of(folder):
    results = tschlab.load(folder)
    return [results.table(name) for name in TABLES]


def assert_as_without_index(folder):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(checks, "SHARD_RUNS", 10**9)
        plain = folder.with_name("plain")
        shutil.rmtree(plain, ignore_errors=True)
        expected = tables_of(shutil.copytree(folder, plain, ignore=shutil.ignore_patterns("index")))
    assert not (plain / "index").exists()
    for found, wanted in zip(tables_of(folder), expected, strict=True):
        pd.testing.assert_frame_equal(found, wanted, check_exact=True)


@pytest.fixture
def folder(tmp_path, small_shards):
    out = tschlab.run(CAMPAIGN, tmp_path / "out", plots=False).folder
    assert len(list(out.glob("index/*/*/runs.arrow"))) > 1
    return out


def test_a_reader_opens_no_run_and_has_their_values(folder, monkeypatch):
    assert_as_without_index(folder)
    monkeypatch.delattr(RunStore, "_read")
    nodes = tschlab.load(folder).nodes
    for (run, _), rows in nodes.groupby(["id", "variant"]):
        stored = json.loads((folder / "sem/data" / run / "stdout").read_text())["nodes"]
        assert list(rows["generated"]) == stored["generated"]
    assert set(tschlab.load(folder).flows["flow"]) == {"0", "1", "log", "alarm"}


def test_it_follows_edits_of_the_campaign(folder):
    named = CAMPAIGN | {"variants": {"named": {"topology": NAMED}} | CAMPAIGN["variants"]}
    for campaign in (CAMPAIGN | {"runs": 7}, named, CAMPAIGN | {"runs": 2}):
        runs = tschlab.run(campaign, folder, plots=False).runs
        assert len(runs) == campaign["runs"] * len(campaign["variants"])
        assert_as_without_index(folder)


def test_a_damaged_or_missing_index_is_made_again(folder):
    for pattern in ("index/checks", "index/*/*/contents.json", "index/*/*/*.arrow"):
        for path in list(folder.glob(pattern)):
            path.write_bytes(path.read_bytes().replace(b"1", b"2")[:-1])
        assert_as_without_index(folder)
    shutil.rmtree(folder / "index")
    assert_as_without_index(folder)
    assert list(folder.glob("index/*/*/runs.arrow"))


def test_a_wrong_digit_in_it_loses_no_run(folder):
    path, count = folder / "index/checks", len(tschlab.load(folder).runs)
    text, _, seal = path.read_bytes().partition(b"\n")
    entries = json.loads(text)
    next(iter(entries.values()))[2] ^= 1
    path.write_bytes(json.dumps(entries).encode() + b"\n" + seal)
    assert len(tschlab.load(folder).runs) == count


def test_a_run_that_is_damaged_or_removed_is_not_served_from_it(folder):
    damaged, removed = tschlab.load(folder).runs["id"][:2]
    path = folder / "sem/data" / damaged / "stdout"
    before = path.stat()
    path.write_bytes(path.read_bytes().replace(b"1", b"2"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    shutil.rmtree(folder / "sem/data" / removed)
    results = tschlab.load(folder)
    assert results.missing == 2 and not {damaged, removed} & set(results.nodes["id"])
    assert_as_without_index(folder)


def test_parquet_keeps_every_value_and_type(tmp_path, capfdbinary):
    from tschlab.cli.main import _build_parser
    from tschlab.cli.reading import export

    out = tmp_path / "out"
    campaign = CAMPAIGN | {
        "runs": 2,
        "sweep": {"topology": ["star", NAMED], "mac.cca": [True, False]},
    }
    campaign["scenario"] = {"slots": 300}
    results = tschlab.run(campaign | {"require": {"delivered_share": 0.5}}, out, plots=False)
    for name in (*TABLES, "summary", "comparison", "verdicts", "troubles", "cells"):
        capfdbinary.readouterr()
        export(
            _build_parser().parse_args(["export", str(out), "--table", name, "--format", "parquet"])
        )
        read = pd.read_parquet(io.BytesIO(capfdbinary.readouterr().out))
        pd.testing.assert_frame_equal(read, results.table(name).infer_objects(), check_exact=True)
    assert "--table summary" in cli("export", out, "--wide", "--format=parquet", status=2).stderr
