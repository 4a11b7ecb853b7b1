"""ci/bench, ci/leaderboard and ci/validate, which make the manual's figures, at reduced size."""

import shutil
import subprocess

import numpy as np
import pytest
from contest import arenas, entrants
from contest import page as leaderboard
from marked_tables import table_pattern
from validation import page as validation

from support import ROOT, need_tool


def test_the_benchmark():
    need_tool("time")
    lines = subprocess.check_output([ROOT / "ci/bench", "grid", "idle"], text=True).splitlines()
    assert [line.split()[0] for line in lines] == ["grid", "idle"]


def test_the_leaderboard(tmp_path, monkeypatch):
    def play_briefly(entered, arena, folder, seed):
        brief = arena.scenarios[0] | {"warmup": 0, "slots": 1500}
        few = {name: each for name, each in entered.items() if each.kind in ("blind", "hybrid")}
        return play(few, arenas.Arena(2, [brief]), folder, seed)

    play = entrants.play
    for name in ("grenoble", "tutornet"):
        shutil.copy(ROOT / "scenarios/data/synthetic.k7", tmp_path / f"{name}.k7.gz")
    page = tmp_path / "page.md"
    page.write_text(leaderboard.PAGE.read_text())
    for module in (entrants, leaderboard):
        monkeypatch.setattr(module, "play", play_briefly)
    monkeypatch.setattr(entrants, "SETTINGS", 2)
    monkeypatch.setattr(entrants, "RANGES", {"hybrid": entrants.RANGES["hybrid"]})
    monkeypatch.setattr(leaderboard, "PAGE", page)
    monkeypatch.setattr(leaderboard, "ROOT", tmp_path)
    leaderboard.main(tmp_path)
    busy = table_pattern("busy link_pdr").search(page.read_text())[0]
    first = {row.split(" | ")[0]: row.split(" | ")[1] for row in busy.strip().splitlines()}
    assert float(first["| hybrid"].split(" / ")[1]) > float(first["| blind"]) + 0.2
    assert first["| oracle"] == leaderboard.NOT_DEFINED
    lives = table_pattern("probes lifetime_days").search(page.read_text())[0]
    clean = {row.split(" | ")[0]: row.split(" | ")[1] for row in lives.strip().splitlines()}
    assert float(clean["| hybrid"].split(" / ")[0]) < float(clean["| hybrid, no probes"])
    assert clean["| aff-ots"] == leaderboard.NOT_DEFINED


def test_the_leaderboards_energy_is_all_energy_over_all_packets(tmp_path):
    arena = arenas.Arena(2, arenas.drawn_tables(0, 2, {"slots": 500}))
    runs = entrants.play(entrants.untuned(), arena, tmp_path, 1)
    blind = runs[runs["entrant"] == "blind"]
    pooled = np.average(blind["energy_per_packet_mj"], weights=blind["delivered"])
    shown = leaderboard.column_of(runs, "energy_per_packet_mj")["blind"]
    assert float(shown) == pytest.approx(pooled, abs=0.005)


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
