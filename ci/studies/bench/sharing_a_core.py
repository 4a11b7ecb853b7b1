"""Compares two simulators that run at once on one core.

A virtual machine's speed changes from second to second, by more than two builds differ. Processes
that share a core meet the same changes, so the ratio of their processor times holds still.
"""

import os
import re
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from bench.measuring import show


@dataclass(frozen=True)
class Simulation:
    program: Path
    text: str  # its input


def _start(simulation: Simulation) -> "subprocess.Popen[bytes]":
    status = Path("/proc/self/status").read_text()
    core = re.findall(r"Cpus_allowed_list:\s*(\d+)", status)[0]
    with tempfile.TemporaryFile() as scenario:
        scenario.write(simulation.text.encode())
        scenario.seek(0)
        return subprocess.Popen(
            ["taskset", "-c", core, simulation.program], stdin=scenario, stdout=subprocess.DEVNULL
        )


def _wait(process: "subprocess.Popen[bytes]") -> float:
    """Its processor time."""
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return usage.ru_utime + usage.ru_stime


def _run_at_once(first: Simulation, second: Simulation) -> tuple[float, float]:
    with _start(first) as one, _start(second) as other:
        return _wait(one), _wait(other)


def compare_builds(
    case: str, target: str, ours: Simulation, theirs: Simulation, repeats: int = 5
) -> None:
    """Shows the median ratio, with the least and the greatest."""
    pairs = [_run_at_once(ours, theirs) for _ in range(repeats)]
    ratios = [own / other for own, other in pairs]
    own, other = map(min, zip(*pairs, strict=True))
    detail = f"{min(ratios):.2f} to {max(ratios):.2f}; {own:.3f} s / {other:.3f} s"
    show(case, statistics.median(ratios), target, detail)
