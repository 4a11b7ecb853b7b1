"""The C library, on this machine and on an emulated Cortex-M3."""

import re
import subprocess

import pytest

from support import ROOT, need_tool


@pytest.fixture(scope="module")
def figures():
    for tool in ("arm-none-eabi-g++", "qemu-system-arm"):
        need_tool(tool)
    lines = subprocess.check_output([ROOT / "ci" / "firmware"], text=True).splitlines()
    return {
        (machine, name): {key: int(value) for key, value in (pair.split("=") for pair in pairs)}
        for machine, name, *pairs in map(str.split, lines)
    }


def test_the_mote_chooses_as_the_host_does_and_answers_in_time(figures):
    for selector in ("aff-ots", "hybrid"):
        host, mote = figures["host", selector], figures["m3", selector]
        assert all(mote[key] == host[key] for key in ("sent", "acked", "digest"))
        # 32,000 cycles, even if each instruction took as long as a taken branch at its worst.
        assert 200 < mote["answer"] < 32_000 / 4
    blind = 0.95 * (2 * 0.95 + 14 * 0.25) / 16
    par = {name: row["acked"] / row["sent"] for (_, name), row in figures.items() if "sent" in row}
    assert blind + 0.05 < par["aff-ots"] < par["hybrid"]


@pytest.mark.parametrize("selector", ["aff-ots", "hybrid", "sparse-aff-ots", "sparse-hybrid"])
def test_no_call_takes_over_300_000_instructions(figures, selector):
    calls = ("transmit", "ack", "prepare", "answer", "finish")
    assert 50_000 < max(figures["m3", selector][call] for call in calls) <= 300_000


@pytest.mark.parametrize("selector", ["aff-ots", "hybrid", "tracker"])
def test_the_simulator_charges_what_the_emulator_counts(figures, selector):
    text = (ROOT / "ns3-module/model/selector/tsch-efforts.h").read_text()

    def charged(name):
        return [int(each) for each in re.findall(r"\d+", re.search(f"{name}_EFFORT(.*);", text)[1])]

    def counted(*kinds):
        loads = figures["m3", selector], figures["m3", f"sparse-{selector}"]
        return [sum(load[f"{kind}_mean"] for load in loads) / 2 for kind in kinds]

    receiver = counted("frame", "cell", "sample") if selector == "hybrid" else counted("frame")
    name = selector.upper().replace("-", "_")
    assert charged(name)[: len(receiver)] == pytest.approx(receiver, rel=0.1)
    assert charged("TRANSMIT") + charged("ACK") == pytest.approx(
        counted("transmit", "ack"), rel=0.1
    )
