"""The C++ suites and examples, which ci/test builds under the sanitizers."""

import os
import re
import subprocess

import pytest

from support import ROOT, need_tool

BUILD = ROOT / "build" / "sanitized"
SUITES = sorted(path.stem.removesuffix("-test") for path in ROOT.glob("ns3-module/test/*-test.cc"))


def run(program, *arguments, cwd=None):
    process = subprocess.run(
        [program, *arguments], capture_output=True, text=True, check=False, cwd=cwd
    )
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


@pytest.mark.long
@pytest.mark.parametrize("suite", SUITES)
def test_suite(suite, tmp_path):
    assert f"PASS {suite}" in run(
        BUILD / "tsch-tests", f"--suite={suite}", "--verbose", cwd=tmp_path
    )


def test_udp_crosses_three_hops_over_6lowpan():
    assert run(BUILD / "tsch-sixlowpan-udp") == "received 20 of 20 datagrams\n"


def test_ping_and_tcp_work_between_a_users_nodes():
    output = run(BUILD / "tsch-ping-and-tcp")
    assert output == "5 of 5 pings answered, 2000 of 2000 bytes sent by TCP\n"


def test_the_example_learns_to_avoid_wifi():
    pdr = {
        name: float(value)
        for name, value in re.findall(
            r"(\w+): link PDR (\S+)", run(BUILD / "tsch-compare-selectors")
        )
    }
    assert 0.75 <= pdr["Blind"] < 0.85
    assert min(pdr["AffOts"], pdr["Tracker"]) > 0.95


def test_one_link_fits_the_papers_firmware_figures():
    need_tool("arm-none-eabi-g++")
    rows = {
        name: sizes for name, *sizes in map(str.split, run(ROOT / "ci" / "footprint").splitlines())
    }
    flash, state, _, ram = map(int, rows["aff-ots"])
    assert 1000 < flash <= 10_000
    assert 16 * 5 * 4 < state < ram <= 2856
    assert int(rows["tracker"][1]) <= 1024


def test_each_file_was_compiled_alone_and_in_ci_by_clang():
    """The product is built by GCC and a folder at a time, so this build is the second opinion."""
    objects = {path.stem: path for path in BUILD.rglob("*.cc.o")}
    sources = [*ROOT.glob("ns3-module/model/**/*.cc"), *ROOT.glob("ns3-module/helper/**/*.cc")]
    assert len(sources) > 100
    assert [path.name for path in sources if path.name not in objects] == []
    assert b"clang version" in objects["tsch-mac.cc"].read_bytes() or not os.environ.get("CI")
