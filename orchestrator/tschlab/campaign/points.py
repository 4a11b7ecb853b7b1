"""Expands a sweep into its points, and checks each."""

import itertools
import logging
import sys
import threading
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from tschlab.campaign.blocks import FaultsFound
from tschlab.campaign.feasibility import is_about_defaults, judge
from tschlab.campaign.input_files import InputFiles
from tschlab.campaign.labels import Cell, label_lines
from tschlab.campaign.lost_settings import LostSettings
from tschlab.campaign.paths import look_up, split_key, unit_of
from tschlab.campaign.scenario import Resolver, Scenario
from tschlab.campaign.sweep import Assignment, Axis, apply_steps, find_source
from tschlab.inputs.document import Document, KeyPath

_log = logging.getLogger("tschlab")
_SILENT_SECONDS = 5
_STILL_CHECKING = "laying out and scheduling each point's network, which is slow for large ones"


@dataclass(frozen=True)
class Point:
    values: dict[str, Cell]  # by swept key
    scenario: Scenario


class Grid:
    """The scenarios of all combinations of steps. Faults go to the document's problems."""

    def __init__(
        self, document: Document, base: dict[str, Any], axes: list[Axis], files: InputFiles
    ) -> None:
        self._document = document
        self._axes = axes
        self._files = files
        self._scenarios: dict[tuple[int, ...], Scenario] = {}
        self._written: dict[tuple[int, ...], dict[str, Any]] = {}
        self._is_whole = True
        self._cells: dict[tuple[int, ...], dict[str, Cell]] = {}
        self.lost = LostSettings(base)
        resolver = Resolver(files)
        for steps in itertools.product(*(range(len(axis.steps)) for axis in axes)):
            changes = self._changes(steps)
            try:
                self._written[steps] = written = apply_steps(document, base, changes)
                self._scenarios[steps] = scenario = resolver.resolve(written)
                self._cells[steps] = {}
                self.lost.look_at(changes, written, scenario.resolved)
            except FaultsFound as found:
                self._is_whole = False
                for path, cause in found.faults:
                    self._complain(steps, path, cause)

    def check_feasibility(self, seed: int, is_lenient: bool = False) -> list[str]:
        """Returns the warnings."""
        sign_of_life = threading.Timer(_SILENT_SECONDS, _log.info, [_STILL_CHECKING])
        if sys.stderr and sys.stderr.isatty():
            sign_of_life.start()
        try:
            verdicts = judge(list(self._scenarios.values()), seed, self._files.contents)
        finally:
            sign_of_life.cancel()
        warnings: dict[str, int] = {}
        for (steps, scenario), verdict in zip(self._scenarios.items(), verdicts, strict=True):
            if verdict.error and is_lenient:
                warnings[f"the scenario cannot run as it stands: {verdict.error}"] = 1
            elif verdict.error:
                self._complain(steps, self._as_written(scenario, verdict.path), verdict.error)
            for warning in verdict.warnings:
                if not is_about_defaults(warning, self._written[steps]):
                    warnings[warning] = warnings.get(warning, 0) + 1
        total = len(verdicts)
        return [
            text if count == total else f"{text} (at {count} of {total} points)"
            for text, count in warnings.items()
        ]

    def columns(self) -> dict[str, list[Cell] | None]:
        """Each swept key's distinct cells, or None while some scenario is faulty."""
        columns: dict[str, list[Cell] | None] = {}
        for place, axis in enumerate(self._axes):
            if self._is_whole:
                self._label_axis(place)
            for column in axis.columns:
                cells = list(dict.fromkeys(point.get(column, "") for point in self._cells.values()))
                columns[column] = (
                    list(axis.names) if axis.names else cells if self._is_whole else None
                )
        return columns

    def units(self) -> dict[str, str]:
        """A key has a unit if it is the same one at all points."""
        if not self._is_whole:
            return {}
        units = {}
        for column in (column for axis in self._axes if not axis.names for column in axis.columns):
            path = split_key(column)
            found = {unit_of(scenario.resolved, path) for scenario in self._scenarios.values()}
            units[column] = found.pop() if len(found) == 1 else ""
        return units

    def resolved(self) -> list[Mapping[str, Any]]:
        """The scenarios that have no fault, with every default."""
        return [scenario.resolved for scenario in self._scenarios.values()]

    def points(self) -> list[Point]:
        """Once `columns` has labelled them."""
        return [Point(self._cells[steps], scenario) for steps, scenario in self._scenarios.items()]

    def _label_axis(self, place: int) -> None:
        """Labels each line of points along the axis, as a step can mean otherwise in each."""
        axis = self._axes[place]
        lines: dict[tuple[int, ...], list[tuple[int, ...]]] = defaultdict(list)
        for steps in self._scenarios:
            lines[steps[:place] + steps[place + 1 :]].append(steps)
        labelled = []
        for part, column in enumerate(axis.columns):
            if axis.names:
                labelled.append([list[Cell](axis.names)] * len(lines))
                continue
            path = split_key(column)
            resolved = [
                [look_up(self._scenarios[steps].resolved, path) for steps in line]
                for line in lines.values()
            ]
            labelled.append(label_lines(path, [step[part].value for step in axis.steps], resolved))
        for line, *cells in zip(lines.values(), *labelled, strict=True):
            self._refuse_repeats(axis, cells)
            for steps, *row in zip(line, *cells, strict=True):
                self._cells[steps] |= dict(zip(axis.columns, row, strict=True))

    def _changes(self, steps: tuple[int, ...]) -> list[Assignment]:
        return [
            change
            for axis, step in zip(self._axes, steps, strict=True)
            for change in axis.steps[step]
        ]

    def _complain(self, steps: tuple[int, ...], path: KeyPath, cause: str) -> None:
        self._document.complain(find_source(path, self._changes(steps)), cause)

    @staticmethod
    def _as_written(scenario: Scenario, path: KeyPath) -> KeyPath:
        """The simulator numbers interferers without the `none` ones, and a lone one too."""
        if len(path) < 2 or path[0] != "interference" or not path[1].isdigit():
            return path
        listed = scenario.resolved["interference"]
        places = [str(place) for place, block in enumerate(listed) if block["kind"] != "none"]
        return (path[0], *([places[int(path[1])]] if len(listed) > 1 else []), *path[2:])

    def _refuse_repeats(self, axis: Axis, cells: list[list[Cell]]) -> None:
        seen = set()
        for step, row in enumerate(zip(*cells, strict=True)):
            if row in seen:
                self._document.complain(
                    axis.steps[step][0].source,
                    f"{', '.join(map(str, row))} comes twice; remove one, or give it a label",
                )
            seen.add(row)
