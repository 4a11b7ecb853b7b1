"""Has the simulator lay out and schedule each scenario, which simulates nothing."""

import json
import os
import subprocess
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tschlab.campaign.scenario import Scenario
from tschlab.errors import InputError
from tschlab.inputs.document import KeyPath
from tschlab.native import native_file, simulator_environment, write_files


@dataclass(frozen=True)
class Verdict:
    warnings: list[str]
    error: str | None
    path: KeyPath  # of the error, in the scenario


def is_about_defaults(warning: str, written: Mapping[str, Any]) -> bool:
    """Whether a warning blames only settings that the scenario leaves as they are by default."""
    if warning.startswith("selector: "):
        return written.get("selector") is None
    schedule = written.get("schedule")
    options = schedule if isinstance(schedule, dict) else {}
    return warning.startswith("schedule: ") and not {"slotframe", "hopping"} & options.keys()


def judge(scenarios: list[Scenario], seed: int, contents: Mapping[str, bytes]) -> list[Verdict]:
    """A verdict on the first replication of each scenario."""
    texts = list(dict.fromkeys(scenario.text for scenario in scenarios))
    with tempfile.TemporaryDirectory(prefix="tschlab-") as folder:
        write_files(
            Path(folder), {name: contents[name] for each in scenarios for name in each.files}
        )
        process = subprocess.run(
            [
                native_file("tsch-sim"),
                "--check",
                f"--RngSeed={seed}",
                "--RngRun=1",
                f"--parent={os.getpid()}",
            ],
            input="".join(text + "---\n" for text in texts),
            cwd=folder,
            env=simulator_environment(),
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
    if process.returncode != 0:
        raise InputError(
            f"the simulator could not check the campaign (status {process.returncode}): "
            f"{process.stderr.strip()}"
        )
    verdicts = {
        text: Verdict(
            found.get("warnings", []),
            found.get("error"),
            tuple(filter(None, found.get("key", "").split("."))),
        )
        for text, found in zip(texts, map(json.loads, process.stdout.splitlines()), strict=True)
    }
    return [verdicts[scenario.text] for scenario in scenarios]
