"""Repeats one stored run with a recording, and writes that as a page."""

import math
from pathlib import Path

from tschlab.errors import InputError, StorageError
from tschlab.inputs.quantities import parse_quantity
from tschlab.native import simulator_environment
from tschlab.running.process import describe_exit
from tschlab.running.replay import matches_stored, repeat
from tschlab.store.folder import VIEWS, StoredCampaign
from tschlab.store.generated import GeneratedFiles
from tschlab.store.manifest import Run
from tschlab_analysis.floor_plan import read_floor_plan
from tschlab_analysis.view.page import render_view

_REFUSED = 2  # the simulator's exit status, once it has said why


def _find_stretch(run: Run, start: str | None, end: str | None) -> tuple[int, int]:
    """Its first slot, and the first after it."""
    scenario = run.point.scenario
    slots = sum(scenario.get(part, 0) for part in ("warmup", "slots", "drain"))
    slot_s: float = scenario["mac"].get("slot_length", 10) / 1000

    def in_slots(flag: str, written: str) -> float:
        try:
            seconds = parse_quantity(written, "s")
        except ValueError as error:
            raise InputError(f"{flag}: {error}") from None
        if not 0 <= (found := round(seconds / slot_s, 6)) <= slots:
            raise InputError(f"{flag} {written}: the run lasts from 0 to {slots * slot_s:g} s")
        return found

    first = 0 if start is None else math.floor(in_slots("--from", start))
    last = slots if end is None else math.ceil(in_slots("--to", end))
    if first >= last:
        raise InputError("--from must be earlier than --to, and than the run's end")
    return first, last


def write_view(
    stored: StoredCampaign, run_id: str, out: Path | None, start: str | None, end: str | None
) -> tuple[Path, list[str]]:
    """Returns the page's path, and what its reader is warned of."""
    run = stored.find_run(run_id)
    first, last = _find_stretch(run, start, end)
    name = run.id if start is None and end is None else f"{run.id}-slots-{first}-{last}"
    path = out or stored.folder.path / VIEWS
    if not out or out.is_dir() or not out.suffix:
        path /= f"{name}.html"
    arguments = [f"--recordFrom={first}", f"--recordTo={last}"]
    tables, status = repeat(stored, run, arguments, simulator_environment())
    if status != 0:
        cause = f"{run.id} could not be recorded ({describe_exit(status)})"
        raise InputError(cause) if status == _REFUSED else ChildProcessError(cause)
    alerts = []
    if matches_stored(stored, run, tables) is False:
        alerts.append("this replay differs from the stored run, whose model or inputs were others")
    plan = read_floor_plan(run.point.scenario, stored.folder.read_input)
    page = render_view(stored.manifest.name, f"{run.describe()} ({run.id})", alerts, tables, plan)
    try:
        return GeneratedFiles(path.parent).write(path.name, page.encode()), alerts
    except StorageError as error:
        raise StorageError(f"{error}, or write elsewhere with --out") from None
