"""What several test files share."""

import io
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import psutil
import pytest
import yaml

import tschlab
import warm_start
from tschlab.campaign.catalog import kinds
from tschlab.campaign.loader import load_campaign

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
COMMAND = [sys.executable, "-m", "tschlab"]
REFERENCE_LINK = {
    "topology": {"kind": "line", "nodes": 2},
    "schedule": {"slotframe": 7, "cells_per_link": 1},
}
# Those of one link.
SELECTORS = [name for name in kinds("selector") if name not in ("python", "tsch-cs", "census")]
RUN_TABLES = ("runs", "channels", "links", "nodes", "timeline", "summary")
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
SMALL = ["--set", "runs=2", "--set", "slots=300", "--set", "warmup=0", "--set", "drain=0"]


def blocks(page, language):
    """A page's examples in one language."""
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)


def cli(*arguments, status=0, **options):
    words = list(map(str, arguments))
    if set(options) <= {"cwd"} and warm_start.is_possible():
        process = subprocess.CompletedProcess([*COMMAND, *words], *warm_start.run(words, **options))
    else:
        process = subprocess.run(
            [*COMMAND, *words], capture_output=True, text=True, check=False, **options
        )
    assert process.returncode == status, process.stdout + process.stderr
    return process


def write_campaign(path, **campaign):
    path.write_text(yaml.safe_dump(campaign, sort_keys=False))
    return path


def problems_of(campaign, overrides=()):
    with pytest.raises(tschlab.InputError) as caught:
        load_campaign(campaign, overrides)
    return str(caught.value)


def assert_same_tables(one, other):
    for name in RUN_TABLES:
        assert len(one.table(name)) > 0
        pd.testing.assert_frame_equal(one.table(name), other.table(name), check_exact=True)


def damage(sample, draw):
    """Its bytes, with a few changed, left out or repeated, and perhaps cut off."""
    data = bytearray(sample.encode() if isinstance(sample, str) else sample)
    odd = (b"", b"\xff", b"\0", b"\n", b",", b'"', b"-", b"9" * 20, b"nan", b"1e999", b"0")
    for _ in range(draw.randint(1, 4)):
        place = draw.randrange(min(len(data), draw.choice([60, 10**9])) or 1)
        size = draw.choice([1, 1, 4])
        data[place : place + size] = draw.choice([*odd, draw.randbytes(size), data[place:][:40]])
    return bytes(data[: draw.randrange(len(data) + 1)] if draw.random() < 0.2 else data)


def wait_until(condition, seconds=120):
    """The limit only keeps a broken product from hanging the tests."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)


def stored_runs(out):
    return len(list((out / "sem" / "data").glob("*")))


def simulators_of(pid):
    def is_simulator(child):
        try:
            return "--RngRun" in " ".join(child.cmdline()) and "--check" not in child.cmdline()
        except psutil.Error:
            return False

    return list(filter(is_simulator, psutil.Process(pid).children(recursive=True)))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def need_tool(name):
    """The tool's path. Only outside CI may a missing one skip the test."""
    path = shutil.which(name)
    if not path and not os.environ.get("CI"):
        pytest.skip(f"{name} is not installed")
    assert path, f"{name} is not installed"
    return path


def decode(results, folder, shown, *fields):
    """These fields of the frames that a filter shows, in a capture of the first run."""
    run = results.runs["id"][0]
    capture = folder / f"{run}.pcap"
    if not capture.exists():
        cli("replay", results.folder, run, "--pcap", folder)
    command = [need_tool("tshark"), "-r", capture, "-Y", shown, "-T", "fields"]
    command += ["-d", "wpan.panid==0xabcd,6lowpan", "-o", "udp.check_checksum:TRUE"]
    command += [f"-e{name}" for name in fields]
    text = subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL)
    return pd.read_csv(io.StringIO(text), sep="\t", names=fields, dtype=str)


def measured_trace(name):
    path = ROOT.parent / "shared" / "traces" / f"{name}.k7.gz"
    if not path.exists():
        pytest.skip(f"the measured trace {name} is not ours to ship, and ../shared/traces lacks it")
    return path


def assert_latex_compiles(table):
    paper = table.with_name("paper.tex")
    paper.write_text(
        rf"\documentclass{{article}}\begin{{document}}\input{{{table.stem}}}\end{{document}}"
    )
    command = [need_tool("latex"), "-halt-on-error", "-no-shell-escape", paper.name]
    process = subprocess.run(command, cwd=table.parent, capture_output=True, check=False)
    assert process.returncode == 0, process.stdout.decode(errors="replace")[-2000:]
