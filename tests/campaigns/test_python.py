"""Selectors in Python, and the module in ns-3's own bindings."""

import shutil
import subprocess
import sys

import pytest

import tschlab
from support import REFERENCE_LINK, ROOT, cli, problems_of, stored_runs, write_campaign

SOURCE = """
from tschlab import Selector

class Fixed(Selector):
    def __init__(self, channel=26, fail_at=None):
        self.channel, self.fail_at, self.successes = channel, fail_at, 0

    def choose(self, allowed, asn):
        return self.channel

    def observe(self, channel, success, asn):
        self.successes += success
        print("seen", self.successes, channel, asn)
        if asn == self.fail_at:
            raise RuntimeError("my own fault")
"""


@pytest.fixture
def fixed(tmp_path):
    (tmp_path / "my sélector.py").write_text(SOURCE)
    return {"kind": "python", "class": f"{tmp_path / 'my sélector.py'}:Fixed"}


def test_it_sees_and_does_what_a_built_in_selector_does(simulate, fixed):
    scenario = REFERENCE_LINK | {"slots": 700, "interference": "stationary"}
    results = simulate(
        scenario,
        sweep={
            "selector": [
                fixed | {"options": {"channel": 25}},
                {"kind": "whitelist", "channels": 25},
            ]
        },
    )
    (_, ours), (_, built_in) = results.runs.drop(columns=["id", "selector"]).iterrows()
    assert ours.equals(built_in)
    printed = (results.folder / "sem" / "data" / results.runs["id"][0] / "stderr").read_text()
    assert printed.splitlines()[-1] == f"seen {round(100 * ours['link_pdr'])} 25 693"


def test_the_example_is_repeatable_and_learns_in_band_too(tmp_path):
    overrides = {"runs": 1, "sweep.mac.feedback": ["ideal", "in-band"]}
    runs = tschlab.run("python-selector", tmp_path, overrides=overrides, plots=False).runs.query(
        "selector == 'stay-or-switch'"
    )
    assert runs["link_pdr"].min() > 0.55
    assert "the same as the stored run" in cli("replay", tmp_path, runs["id"].iloc[0]).stdout


def test_an_exception_fails_that_run_with_its_traceback(tmp_path, fixed):
    selectors = ["blind", fixed | {"options": {"fail_at": 14}}, fixed | {"options": {"channel": 5}}]
    file = write_campaign(
        tmp_path / "c.yaml",
        runs=1,
        scenario=REFERENCE_LINK | {"slots": 100},
        sweep={"selector": selectors},
    )
    cli("run", file, "--out", tmp_path / "out", "--no-plots", status=1)
    status = cli("status", tmp_path / "out").stdout
    for part in (
        "1 done, 2 failed",
        "line 15, in observe",
        "RuntimeError: my own fault",
        "choose() returned 5",
    ):
        assert part in status


def test_the_files_contents_are_part_of_a_runs_identity(tmp_path, fixed):
    campaign = {"runs": 1, "scenario": REFERENCE_LINK | {"slots": 7, "selector": fixed}}
    for channel in (26, 12):
        (tmp_path / "my sélector.py").write_text(SOURCE.replace("26", str(channel)))
        channels = tschlab.run(campaign, tmp_path / "out", plots=False).channels
        assert list(channels.query("tx_attempts > 0")["channel"]) == [channel]


def test_a_wrong_name_or_syntax_is_found_by_check(tmp_path, fixed):
    assert "did you mean Fixed?" in problems_of(
        {"scenario": {"selector": fixed | {"class": fixed["class"] + "d"}}}
    )
    (tmp_path / "my sélector.py").write_text("\nclass Fixed(:")
    assert "sélector.py:2: not valid Python" in problems_of({"scenario": {"selector": fixed}})


@pytest.mark.long
def test_the_script_for_ns3s_bindings(tmp_path):
    script = ROOT / "scenarios" / "python" / "ns3_script.py"
    process = subprocess.run(
        [sys.executable, script], capture_output=True, text=True, cwd=tmp_path, check=False
    )
    assert (process.returncode, process.stdout.splitlines()[-1:]) == (
        0,
        ["the gateway received 200 bytes"],
    ), process.stderr


UNSEEDED = """
import random
import numpy as np
from tschlab import Selector

AT_IMPORT = random.random() + np.random.random()

class Dice(Selector):
    def __init__(self):
        self.generators = np.random.default_rng(), random.Random()

    def choose(self, allowed, asn):
        draws = [each.random() for each in (*self.generators, random, np.random)]
        return allowed[(int(1e6 * (sum(draws) + AT_IMPORT)) + hash("a")) % len(allowed)]
"""


def test_every_usual_generator_follows_the_run(simulate, tmp_path):
    (tmp_path / "dice.py").write_text(UNSEEDED)
    selector = {"kind": "python", "class": f"{tmp_path}/dice.py:Dice"}
    results = simulate(REFERENCE_LINK | {"slots": 700, "selector": selector}, runs=2)
    first, second = (list(rows) for _, rows in results.channels.groupby("run")["tx_attempts"])
    assert first != second
    assert (
        "the same as the stored run" in cli("replay", results.folder, results.runs["id"][1]).stdout
    )


def test_a_replay_that_differs_fails(simulate, tmp_path):
    (tmp_path / "dice.py").write_text(UNSEEDED.replace("random.Random", "random.SystemRandom"))
    selector = {"kind": "python", "class": f"{tmp_path}/dice.py:Dice"}
    results = simulate(REFERENCE_LINK | {"slots": 700, "selector": selector})
    assert "DIFFERENT" in cli("replay", results.folder, results.runs["id"][0], status=1).stdout


@pytest.mark.parametrize("place", ["beside", "on the path", "data"])
def test_a_change_to_what_it_imports_or_reads_runs_it_anew(tmp_path, monkeypatch, place):
    package = tmp_path / ("source" if place == "beside" else "elsewhere") / "mine"
    package.mkdir(parents=True)
    (package / "__init__.py").write_text("from .setting import CHANNEL")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "elsewhere"))
    setting = package / "setting.py"
    reading = (
        f"exec(open({str(setting)!r}).read())" if place == "data" else "from mine import CHANNEL"
    )
    (tmp_path / "source").mkdir(exist_ok=True)
    (tmp_path / "source" / "s.py").write_text(reading + SOURCE.replace("26", "CHANNEL"))
    selector = {"kind": "python", "class": f"{tmp_path}/source/s.py:Fixed"}
    campaign = {"runs": 1, "scenario": REFERENCE_LINK | {"slots": 7, "selector": selector}}

    def channel_of(campaign, out):
        return list(
            tschlab.run(campaign, out, plots=False).channels.query("tx_attempts > 0")["channel"]
        )

    for channel, stored in ((26, 1), (12, 2), (12, 2)):
        setting.write_text(f"CHANNEL = {channel}")
        assert channel_of(campaign, tmp_path / "out") == [channel]
        assert stored_runs(tmp_path / "out") == stored
    if place == "beside":
        shutil.rmtree(tmp_path / "source")
        assert channel_of(tmp_path / "out" / "campaign.yaml", tmp_path / "again") == [12]
