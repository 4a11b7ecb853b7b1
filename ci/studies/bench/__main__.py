"""Runs the cases that are named, or all."""

import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from bench import campaigns, planning, releases, simulator

CASES: dict[str, Callable[[Path], None]] = {
    "A": simulator.case_a,
    "B": simulator.case_b,
    "C": simulator.case_c,
    "D": simulator.case_d,
    "E": simulator.case_e,
    "F": campaigns.case_f,
    "grid": simulator.case_grid,
    "headers": simulator.case_headers,
    "scale": simulator.case_scale,
    "idle": simulator.case_idle,
    "wifi": simulator.case_wifi,
    "plant": simulator.case_plant,
    "distance": simulator.case_distance,
    "campaign": campaigns.case_campaign,
    "many": campaigns.case_many,
    "traces": campaigns.case_traces,
    "quickstart": releases.case_quickstart,
    "saturated": releases.case_saturated,
    "stack": releases.case_stack,
    "release": releases.case_release,
    "plan": planning.case_plan,
}

if __name__ == "__main__":
    if not shutil.which("time") or not set(sys.argv[1:]) <= set(CASES):
        sys.exit(f"usage: ci/bench [{' | '.join(CASES)}]...; it needs GNU time (apt install time)")
    for case in sys.argv[1:] or CASES:
        with tempfile.TemporaryDirectory(prefix="tschlab-bench-") as folder:
            CASES[case](Path(folder))
