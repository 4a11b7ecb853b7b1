"""Reads a campaign and checks all of it, before anything runs or is written."""

import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from tschlab import limits
from tschlab.campaign.catalog import BLOCKS
from tschlab.campaign.input_files import InputFiles
from tschlab.campaign.overrides import apply_overrides
from tschlab.campaign.paths import split_axis
from tschlab.campaign.plot_check import check_plots
from tschlab.campaign.points import Grid, Point
from tschlab.campaign.requirement import find_lack, read_bounds
from tschlab.campaign.settings import Settings
from tschlab.campaign.space import Space, read_space
from tschlab.campaign.stored_text import stored_text
from tschlab.campaign.sweep import read_axes
from tschlab.campaign.value_types import faults_of
from tschlab.errors import InputError, Problem
from tschlab.inputs.document import Document, from_python, parse_yaml
from tschlab.inputs.text import decode, read_bytes
from tschlab.native import SCENARIOS_DIR
from tschlab_analysis.metrics import RUN_METRICS


@dataclass(frozen=True)
class Campaign:
    name: str
    settings: Settings
    axes: list[list[str]]  # swept keys; those that move together share a list
    units: dict[str, str]
    points: list[Point]
    plots: list[dict[str, Any]] | None
    inputs: dict[str, bytes]  # by name under inputs/
    text: str  # the campaign with its overrides, naming the copies of its inputs
    notes: list[str]
    warnings: list[str]
    is_named: bool = True  # false for a dict without a name
    readings: tuple[str, ...] = ()  # the notes on what was made of the nodes, which run shows too
    require: dict[str, float] = field(default_factory=dict)  # in the columns' units
    space: Space | None = None  # of its search


def find_campaign(written: str | os.PathLike[str]) -> Path:
    """The path, or else the shipped scenario or folder of that name."""
    path = Path(written)
    if os.path.exists(path) or path.is_absolute() or not path.parts:
        return path
    name = SCENARIOS_DIR.joinpath(*path.parts[path.parts[0] == "scenarios" :])
    # A mistyped path to a user's own file must not quietly run a shipped one.
    candidates = (
        [name]
        if path.parts[0] == "scenarios"
        else []
        if path.suffix
        else [name, Path(f"{name}.yaml")]
    )
    return next(filter(os.path.exists, candidates), path)


def _read_settings(document: Document) -> Settings:
    """The settings, with defaults for faulty ones so that checking can go on."""
    try:
        return Settings.model_validate(document.data)
    except ValidationError as error:
        faults = faults_of(error)
    for path, cause in faults:
        misplaced = len(path) == 1 and path[0] in (*BLOCKS, "slots")
        document.complain(path, "belongs under scenario; indent it there" if misplaced else cause)
    faulty = {path[0] for path, _ in faults}
    return Settings.model_validate(
        {key: value for key, value in document.data.items() if key not in faulty}
    )


def _check_until(document: Document, settings: Settings) -> None:
    until, is_required = settings.until, bool(document.data.get("require"))
    if settings.unseen_burst and not is_required:
        document.complain(("unseen_burst",), "has no effect without require")
    if until and until.require and not is_required:
        document.complain(("until", "require"), "needs a require at the top of the campaign")
    if (
        until
        and until.half_width is None
        and (not until.require or "metric" in until.model_fields_set)
    ):
        document.complain(
            ("until", "half_width"),
            "is required, unless require is true and there is no metric; add it",
        )


def _warn_of_until(document: Document, settings: Settings, grid: Grid) -> None:
    if not (until := settings.until) or until.half_width is None:
        return
    unit, written = RUN_METRICS[until.metric].unit, str(document.data["until"].get("half_width"))
    if unit not in ("ratio", "share of time") and written.endswith("%"):
        document.warnings.append(
            f"until.half_width: {written} is read as {until.half_width:g} {unit}, and not as a "
            "part of the mean; write the width itself"
        )
    if lacks := [lack for each in grid.resolved() if (lack := find_lack([until.metric], each))]:
        document.warnings.append(
            f"until.metric: {lacks[0]}; more runs cannot help a point without it"
        )


def _check_size(document: Document, settings: Settings, points: int) -> None:
    until = settings.until
    if until and not 2 <= settings.runs <= until.max_runs:
        document.complain(
            ("until",), f"starts from runs ({settings.runs}), which must be from 2 to max_runs"
        )
    runs = points * (until.max_runs if until else settings.runs)
    if points > limits.POINTS or runs > limits.RUNS:
        document.complain(
            ("sweep",) if points > 1 else ("runs",),
            f"{points:,} points and {runs:,} runs pass the limit of {limits.POINTS:,} points or "
            f"{limits.RUNS:,} runs; split the campaign",
        )
        document.raise_problems()


def load_campaign(
    source: str | os.PathLike[str] | Mapping[str, Any],
    overrides: Iterable[tuple[str, Any]] = (),
    to_plan: bool = False,
) -> Campaign:
    """Raises InputError with every problem found.

    With `to_plan`, the scenario that a search starts from need not be able to run.
    """
    if isinstance(source, Mapping):
        path, document = Path("campaign"), Document("campaign", from_python(source))
    else:
        path = find_campaign(source)
        text = decode(read_bytes(path, limits.CAMPAIGN_BYTES), str(path), limits.CAMPAIGN_BYTES)
        document = parse_yaml(text, str(path))
    if not isinstance(document.data, dict):
        raise InputError(
            Problem("expected a campaign: keys such as name, scenario and sweep", document.file, 1)
        )
    if {"NODE_TYPES", "SIMULATION_DURATION_SEC", "settings"} & document.data.keys():
        cause = "looks like another simulator's configuration; translate it with tschlab import"
        raise InputError(Problem(cause, document.file, 1))
    apply_overrides(document, ((key, from_python(value)) for key, value in overrides))

    settings = _read_settings(document)
    _check_until(document, settings)
    axes = read_axes(document, settings.sweep, settings.variants)
    _check_size(document, settings, math.prod(len(axis.steps) for axis in axes))
    files = InputFiles(path.parent)
    grid = Grid(document, settings.scenario, axes, files)
    warnings = grid.check_feasibility(settings.seed, to_plan and bool(settings.search))
    columns, units = grid.columns(), grid.units()
    unread = {key.strip(): None for axis in settings.sweep for key in split_axis(axis)}
    plots = check_plots(document, settings.plots or [], unread | columns, units)
    bounds = read_bounds(document, settings.require, grid.resolved())
    document.raise_problems()
    _warn_of_until(document, settings, grid)
    space = read_space(document, settings, files) if settings.search else None
    document.raise_problems()

    of_files = list(dict.fromkeys(files.warnings))
    name = settings.name or path.stem.lstrip(".") or "campaign"
    return Campaign(
        name=name,
        settings=settings,
        axes=[axis.columns for axis in axes],
        units=units,
        points=grid.points(),
        plots=None if settings.plots is None else plots,
        inputs=files.contents,
        text=stored_text(name, document.data, files.copies),
        notes=[*files.notes, *files.readings, *grid.lost.notes()],
        warnings=document.warnings + grid.lost.warnings() + of_files + warnings,
        is_named=bool(settings.name) or not isinstance(source, Mapping),
        readings=tuple(files.readings),
        require=bounds,
        space=space,
    )
