"""The manual's campaigns, scripts and links work as written."""

import json
import re
import subprocess
import sys

import pytest
import yaml
from packaging.version import Version

import tschlab
from support import DATA, PAGES, ROOT, blocks
from tschlab.native import versions


def examples(language):
    return [pytest.param(block, id=page.stem) for page in PAGES for block in blocks(page, language)]


@pytest.mark.parametrize("text", examples("yaml"))
def test_a_campaign_runs(tmp_path, text):
    (tmp_path / "example.yaml").write_text(text)
    fewest = {"runs": 2, "until.max_runs": 5} if "until:" in text else {"runs": 1}
    if "sweep:" in text and not re.search("slots:|traffic|events", text):
        fewest["slots"] = 2000  # where nothing in the example depends on the default length
    results = tschlab.run(
        tmp_path / "example.yaml", tmp_path / "out", overrides=fewest, plots=False
    )
    assert not results.failures
    assert results.runs["tx_attempts"].min() > 0


@pytest.mark.parametrize("text", examples("python"))
def test_a_script_runs(tmp_path, text):
    process = subprocess.run(
        [sys.executable, "-c", text], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert process.returncode == 0, process.stderr
    assert "mabo" in process.stdout or "link_pdr" in process.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    links = re.findall(r'(?:\]\(|src=")(?!https?:)([^)"#]*)#?([^)"]*)', page.read_text())
    for target, anchor in links:
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.M)
            anchors = [re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-") for text in headings]
            assert anchor in anchors, f"{target}#{anchor}"
    assert page.name == "README.md" or f"(docs/{page.name})" in PAGES[0].read_text()


def test_the_python_selector(simulate, tmp_path):
    (tmp_path / "highest.py").write_text(blocks(ROOT / "docs/extending.md", "py")[0])
    selector = {"kind": "python", "class": f"{tmp_path}/highest.py:Highest"}
    link = {"kind": "line", "nodes": 2}
    channels = simulate({"topology": link, "selector": selector, "slots": 500}).channels
    assert list(channels.query("tx_attempts > 0")["channel"]) == [26]


def test_the_python_scheduler(simulate, tmp_path):
    (tmp_path / "two_cells.py").write_text(blocks(ROOT / "docs/extending.md", "py")[1])
    schedule = {"kind": "python", "class": f"{tmp_path}/two_cells.py:TwoCells"}
    scenario = {"topology": "star", "schedule": schedule, "traffic": "poisson", "selector": "blind"}
    assert list(simulate(scenario).links["cells"]) == [2] * 5


def test_the_version_is_stated_alike_and_is_not_an_earlier_releases():
    ours = versions()["tschlab"]
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == ours
    stored = [json.loads(path.read_text()) for path in DATA.glob("stored-*/campaign/manifest.json")]
    assert stored and all(Version(each["versions"]["tschlab"]) < Version(ours) for each in stored)
