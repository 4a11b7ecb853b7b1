"""Programs that were written against a release still compile, and print what they printed then."""

import re
import subprocess
from importlib.metadata import distribution
from pathlib import Path

import pytest

from support import ROOT
from tschlab.native import native_file

PROGRAMS = ROOT / "tests" / "released"
MODULES = ["core", "network", "mobility", "propagation", "spectrum", "lr-wpan"]


def output_of(name, folder, modules=()):
    ns3 = Path(str(distribution("ns3").locate_file("ns3")))
    library = native_file("libtsch.so")
    command = [
        *("c++", "-std=c++20", "-isystem", ns3 / "include", "-I", library.parent / "include"),
        *(PROGRAMS / f"{name}.cc", "-o", folder / name, library),
        *(ns3 / "lib64" / f"libns3.44-{module}.so" for module in (*MODULES, *modules)),
        f"-Wl,-rpath,{ns3}/lib64:{library.parent}",
    ]
    built = subprocess.run(command, capture_output=True, text=True, check=False)
    assert built.returncode == 0, built.stderr
    return subprocess.run([folder / name], capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize("name", ["own-parts", "own-stack"])
def test_a_users_own_classes(tmp_path, name):
    assert output_of(name, tmp_path) == (PROGRAMS / f"{name}.txt").read_text()


def test_udp_over_6lowpan(tmp_path):
    output = output_of("sixlowpan-udp", tmp_path, ["internet", "sixlowpan", "applications"])
    assert output == "received 20 of 20 datagrams\n"


def test_the_comparison_of_selectors(tmp_path):
    pdr = map(float, re.findall(r"PDR (\S+)", output_of("compare-selectors", tmp_path)))
    assert list(pdr) == pytest.approx([0.8, 0.98, 0.98], abs=0.05)
