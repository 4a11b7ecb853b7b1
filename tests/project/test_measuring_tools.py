"""ci/bench, ci/leaderboard and ci/validate, which make the manual's figures, at reduced size."""

import gzip
import re
import subprocess
from pathlib import Path

import pandas as pd
import pytest

from bench.sharing_a_core import Simulation, compare_builds
from contest import arenas, entrants
from contest import page as leaderboard
from marked_tables import table_pattern
from support import ROOT, need_tool
from validation import page as validation


def test_the_benchmark():
    need_tool("time")
    lines = subprocess.check_output([ROOT / "ci/bench", "grid", "idle"], text=True).splitlines()
    assert [line.split()[0] for line in lines] == ["grid", "idle"]


def test_builds_are_compared_on_one_core_and_a_failure_is_no_figure(tmp_path, capsys):
    cores = tmp_path / "cores"
    tells = Simulation(Path("/bin/sh"), f"grep Cpus_allowed_list /proc/self/status >>{cores}")
    compare_builds("case", "none", tells, tells, repeats=2)
    assert capsys.readouterr().out.startswith("case")
    allowed = cores.read_text().split()[1::2]
    assert allowed == [allowed[0]] * 4 and allowed[0].isdigit()
    with pytest.raises(subprocess.CalledProcessError):
        compare_builds("case", "none", tells, Simulation(Path("/bin/sh"), "exit 2"))


def test_the_leaderboard(tmp_path, monkeypatch):
    def run_briefly(campaign, folder, seed):
        brief = {"warmup": 0, "slots": 3000, "drain": 0, "routing": "static"}
        brief |= {"traffic": {"kind": "periodic", "period": 1, "payload": 30}}
        variants = {
            name: each | brief | ({"sync": {"start": "joined"}} if "stack" in each else {})
            for name, each in campaign["variants"].items()
        }
        return run(campaign | {"runs": 2, "variants": variants}, folder, seed)

    run, measured = entrants.run, arenas.measured
    for folder in ("traces", "air"):
        (tmp_path / folder).mkdir()
    trace = "{}\ndatetime,src,dst,channel,pdr\n" + "".join(
        f"2020-01-01 00:00:00,{src},{1 - src},{channels},{pdr}\n"
        for src in (0, 1)
        for channels, pdr in (("11-25", 0.6), ("26", 1))
    )
    for name in ("grenoble", "tutornet", "unistra"):
        (tmp_path / f"traces/{name}.k7.gz").write_bytes(gzip.compress(trace.encode()))
    frames = pd.DataFrame(
        {"start_us": range(0, 10**7, 9001), "mhz": 2412, "mbps": 1, "dbm": -50, "air_us": 2000}
    )
    for name in ("home-ch1", "home-ch6", "home-ch11", "campus-ch1"):
        frames.to_csv(tmp_path / f"air/{name}.csv.gz", index=False)
    page = tmp_path / "page.md"
    page.write_text(re.sub(r"^\|.*\n", "", leaderboard.PAGE.read_text(), flags=re.M))
    for module in (entrants, leaderboard):
        monkeypatch.setattr(module, "run", run_briefly)
    kinds = ("hybrid", "aff-ots", "tracker", "sensing")
    monkeypatch.setattr(arenas, "measured", lambda *given: measured(*given[:2], 1, given[3]))
    monkeypatch.setattr(arenas, "training", lambda *_: {"still": arenas.made_up()["stationary"]})
    monkeypatch.setattr(entrants, "SETTINGS", 2)
    monkeypatch.setattr(entrants, "RANGES", {kind: entrants.RANGES[kind] for kind in kinds})
    monkeypatch.setattr(leaderboard, "SLOTFRAMES", [11, 23])
    monkeypatch.setattr(leaderboard, "PAGE", page)
    monkeypatch.setattr(leaderboard, "ROOT", tmp_path)
    leaderboard.main(tmp_path / "traces")

    def first_figures(table):
        rows = table_pattern(table).search(page.read_text())[0].strip().splitlines()
        return {row[2:].split(" | ")[0]: row.split(" | ")[1].split(" / ")[0] for row in rows}

    traces = first_figures("traces")
    assert float(traces["best channel"]) == 1 > float(traces["blind"]) + 0.2
    assert float(first_figures("made up")["blind"]) == 1  # in clean air
    assert all("hybrid" in first_figures(name) for name in ("settings", "office"))
    assert "census" in first_figures("network") and "frames alone" in first_figures("parts")
    assert (tmp_path / "page.png").read_bytes().startswith(b"\x89PNG")


def test_the_leaderboards_interval_is_of_paired_differences():
    runs = pd.DataFrame(
        {
            "case": [1, 2, 3] * 2,
            "entrant": [*"aaabbb"],
            "link_pdr": [0.1, 0.5, 0.9, 0.1, 0.51, 0.92],
        }
    )
    column = leaderboard.column_of(runs, "link_pdr", against="a")
    assert column == {"a": "0.500", "b": "0.510", "± at most": f"{4.303 * 0.01 / 3**0.5:.3f}"}


def test_the_validation_page(tmp_path, monkeypatch):
    """tests/model/test_validation.py holds every comparison to the page."""
    text = validation.PAGE.read_text()
    page = tmp_path / "page.md"
    page.write_text(table_pattern("energy").sub("| |\n", text))
    monkeypatch.setattr(validation, "PAGE", page)
    monkeypatch.setattr(validation, "ROOT", tmp_path)
    monkeypatch.setattr(validation, "COMPARISONS", {"energy": validation.COMPARISONS["energy"]})
    monkeypatch.setattr(validation, "ON_SHARED_DATA", {})
    validation.main(tmp_path)
    assert page.read_text() == text
    assert (tmp_path / "page.png").read_bytes().startswith(b"\x89PNG")
