"""The designs that a campaign's `search` allows, and the scenario of each."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import TypeAdapter, ValidationError

from tschlab import limits
from tschlab.campaign.blocks import FaultsFound, resolve_block
from tschlab.campaign.gateway import nodes_of
from tschlab.campaign.input_files import InputFiles
from tschlab.campaign.labels import Cell, label_column
from tschlab.campaign.lost_settings import LostSettings
from tschlab.campaign.paths import as_mapping, look_up, split_key, unit_of
from tschlab.campaign.requirement import find_lack
from tschlab.campaign.rich_options import ListedPlaces
from tschlab.campaign.scenario import Resolver, Scenario
from tschlab.campaign.settings import Additions, Settings
from tschlab.campaign.sweep import Assignment, Axis, apply_steps, find_source, read_axes
from tschlab.campaign.value_types import faults_of
from tschlab.inputs.document import Document, from_python
from tschlab.inputs.node_ids import is_number
from tschlab_analysis.metrics import RUN_METRICS

_COMPANIONS = 12  # draws of the other axes, with all of which a value must fail to be a mistake
_NEEDS_POSITIONS = "needs topology: explicit with positions, and no parents or links"
_FIXED_SETTINGS = {
    "ids": "cannot be set, since these settings are for the added nodes",
    "sends": "cannot be set, since an added node sends nothing of its own",
    "leaf": "cannot be set, since a leaf never relays",
}
_DELIVERY = {"on_time_share", "delivered_share", "e2e_pdr", "delivered"}


@dataclass(frozen=True)
class Spot:
    """A node that may be added."""

    name: str
    place: tuple[float, ...]
    is_gateway: bool


class Space:
    def __init__(self, document: Document, settings: Settings, files: InputFiles) -> None:
        assert settings.search
        self.search, self.data, self.files = settings.search, document.data, files
        self.objective: str | None = self.search.maximize or self.search.minimize
        self.sign = -1 if self.search.minimize else 1
        over = {key: steps for key, steps in self.search.over.items() if steps is not None}
        self.axes: list[Axis] = read_axes(document, over, {}, ("search", "over"))
        self.labels: list[list[dict[str, Cell]]] = []  # by axis and step
        self.units: dict[str, str] = {}
        self.start_steps: list[int | None] = []  # by axis: the step that the scenario has anyway
        self.spots: list[Spot] = []
        self._document, self._base, self._resolver = document, settings.scenario, Resolver(files)
        self.start = self._resolver.resolve(self._base)
        self.required = {name for name, bound in settings.require.items() if bound is not None}

    @property
    def combinations(self) -> int:
        return math.prod(len(axis.steps) for axis in self.axes)

    def most(self, is_gateway: bool) -> int:
        additions = self.search.gateways if is_gateway else self.search.relays
        return int(additions.most) if additions else 0

    def write(self, steps: Sequence[int] | None, added: Sequence[Spot] = ()) -> dict[str, Any]:
        """A design's scenario as a user would write it. Without steps it is the user's own."""
        written = apply_steps(self._document, self._base, self._changes(steps or ()))
        return self._add(written, added) if added else written

    def resolve(self, written: dict[str, Any]) -> Scenario:
        """Raises FaultsFound."""
        return self._resolver.resolve(written)

    def resolve_design(self, written: dict[str, Any]) -> Scenario:
        """Also refuses what could not be judged, since it would pass for met."""
        scenario = self.resolve(written)
        if lack := find_lack(sorted(self.required), scenario.resolved):
            raise FaultsFound([((), f"require.{lack}")])
        return scenario

    def _changes(self, steps: Sequence[int]) -> list[Assignment]:
        return [
            each for axis, step in zip(self.axes, steps, strict=False) for each in axis.steps[step]
        ]

    def _add(self, written: dict[str, Any], added: Sequence[Spot]) -> dict[str, Any]:
        resolved = self.resolve(written).resolved["topology"]
        if not _can_take_nodes(resolved):
            raise FaultsFound([(("topology",), f"adding nodes {_NEEDS_POSITIONS}")])
        own = resolved["gateway"] or nodes_of(resolved)[0]
        gateways = [own] if isinstance(own, str) else list(own)
        topology = as_mapping(written["topology"])
        places = from_python({spot.name: spot.place for spot in added})
        groups = written.get("nodes") or []
        groups = [] if groups == "none" else [*groups] if isinstance(groups, list) else [groups]
        for additions, is_gateway in ((self.search.relays, False), (self.search.gateways, True)):
            if additions and (ids := [s.name for s in added if s.is_gateway == is_gateway]):
                groups.append({"ids": ids} | _settings_of(additions, is_gateway))
                gateways += ids * is_gateway
        topology = topology | {"added": (topology.get("added") or {}) | places, "gateway": gateways}
        return written | {"topology": topology, "nodes": groups}

    def read_values(self) -> None:
        """Labels each axis's values, and complains of those that no design can have."""
        draws, lost = random.Random(0), LostSettings(self._base)
        for place, axis in enumerate(self.axes):
            # The same companions for each value, so that they differ in nothing else.
            others = [
                [draws.randrange(len(a.steps)) for a in self.axes] for _ in range(_COMPANIONS)
            ]
            found = [self._try(place, step, others, lost) for step in range(len(axis.steps))]
            scenarios = [scenario for scenario in found if scenario]
            if len(scenarios) == len(found):
                self._label(axis, scenarios)
        self._document.warnings += [
            warning for warning in lost.warnings() if "search.over" in warning
        ]

    def _try(
        self, place: int, step: int, others: list[list[int]], lost: LostSettings
    ) -> Scenario | None:
        own, first, faults = self.axes[place].steps[step], None, []
        for steps in others:
            changes = self._changes([*steps[:place], step, *steps[place + 1 :]])
            written = apply_steps(self._document, self._base, changes)
            try:
                scenario = self.resolve_design(written)
            except FaultsFound as found:
                faults = [(find_source(path, changes), cause) for path, cause in found.faults]
                continue
            lost.look_at(changes, written, scenario.resolved)
            first = first or scenario
            if len(self.axes[place].steps) > _COMPANIONS:
                break
        for source, cause in [] if first else faults:
            self._document.complain(source if source[0] == "search" else own[0].source, cause)
        return first

    def _label(self, axis: Axis, scenarios: list[Scenario]) -> None:
        cells: dict[str, list[Cell]] = {}
        for part, column in enumerate(axis.columns):
            path = split_key(column)
            resolved = [look_up(scenario.resolved, path) for scenario in scenarios]
            cells[column] = label_column(path, [step[part].value for step in axis.steps], resolved)
            units = {unit_of(scenario.resolved, path) for scenario in scenarios}
            self.units[column] = units.pop() if len(units) == 1 else ""
        rows = [dict(zip(cells, row, strict=True)) for row in zip(*cells.values(), strict=True)]
        self.labels.append(rows)
        self.start_steps.append(
            next((i for i, step in enumerate(axis.steps) if self._keeps_start(step)), None)
        )
        for index, row in enumerate(rows):
            if row in rows[:index]:
                twice = ", ".join(map(str, row.values()))
                cause = f"{twice} comes twice; remove one, or give it a label"
                self._document.complain(axis.steps[index][0].source, cause)

    def label_start(self) -> dict[str, Cell]:
        """The user's own values: those that are among the choices, and plain ones that are not."""
        labels: dict[str, Cell] = {}
        for axis, rows, step in zip(self.axes, self.labels, self.start_steps, strict=True):
            own = {key: look_up(self.start.resolved, split_key(key)) for key in axis.columns}
            plain = {key: value for key, value in own.items() if type(value) in (int, float, str)}
            labels |= plain if step is None else rows[step]
        return labels

    def _keeps_start(self, step: list[Assignment]) -> bool:
        try:
            return (
                self.resolve(apply_steps(self._document, self._base, step)).text == self.start.text
            )
        except FaultsFound:
            return False

    def read_spots(self, key: str, additions: Additions) -> None:
        topology, is_gateway = self.start.resolved["topology"], key == "gateways"
        if not _can_take_nodes(topology):
            return self._document.complain(("search", key), _NEEDS_POSITIONS)
        for option, cause in _FIXED_SETTINGS.items():
            if option in additions.settings:
                self._document.complain(("search", key, "settings", option), cause)
        places = topology["positions"]
        if len(places) > limits.PLACED_AMONG:
            cause = f"adds nodes among at most {limits.PLACED_AMONG:,} others"
            return self._document.complain(("search", key), cause)
        try:
            resolve_block("nodes", {"ids": ["1"]} | _settings_of(additions, is_gateway), self.files)
        except FaultsFound as found:
            for path, cause in found.faults:
                self._document.complain(("search", key, "settings", *path), cause)
        try:
            spots = self._read_places(additions.spots)
        except ValidationError as error:
            path, cause = faults_of(error)[0]
            return self._document.complain(("search", key, "spots", *path), cause)
        except ValueError as error:
            return self._document.complain(("search", key, "spots"), str(error))
        heights = sorted(place[2] if len(place) > 2 else 0 for place in places.values())
        if (usual := heights[len(heights) // 2]) and any(len(each) < 3 for each in spots.values()):
            note = f"search.{key}: a spot without a height is {usual:g} m high, as the median node"
            self.files.readings[note] = None
        taken = {*places, *(topology["added"] or ()), *(spot.name for spot in self.spots)}
        for node, given in spots.items():
            place = (*given, usual) if usual and len(given) < 3 else tuple(given)
            axes = " ".join(f"{axis}{at:g}" for axis, at in zip("xyz", given, strict=False))
            name = f"{'Gateway' if is_gateway else 'Relay'} at {axes if is_number(node) else node}"
            if name not in taken:  # it stands there already
                taken.add(name)
                self.spots.append(Spot(name, place, is_gateway))

    def _read_places(self, written: Any) -> dict[str, list[float]]:
        if isinstance(written, str):
            places = self.files.survey_positions(written)
            if described := self.files.sheet(written)[1].groups:
                columns = ", ".join(sorted({key for group in described for key in group} - {"ids"}))
                self.files.warnings.append(
                    f"spots {written}: {columns} has no effect; put that under settings, "
                    "beside spots"
                )
        else:
            places = TypeAdapter(ListedPlaces).validate_python(written)
        if not 0 < len(places) <= limits.SPOTS:
            raise ValueError(f"expected 1 to {limits.SPOTS} spots, not {len(places):,}")
        return places


def _can_take_nodes(topology: dict[str, Any]) -> bool:
    return bool(topology.get("positions")) and not (topology["parents"] or topology["links"])


def _settings_of(additions: Additions, is_gateway: bool) -> dict[str, Any]:
    usual = {} if is_gateway else {"sends": False, "leaf": False}
    usual |= {} if additions.settings.get("battery") else {"mains": True}
    return dict(from_python(usual)) | additions.settings


def _check_objective(document: Document, space: Space) -> None:
    search, scenario, required = space.search, space.start.resolved, space.required
    key = "maximize" if search.maximize else "minimize"
    if search.maximize and search.minimize:
        document.complain(("search",), "give maximize or minimize, not both")
    elif not space.objective and not required:
        document.complain(("search",), "give maximize or minimize, or a require to meet")
    elif not space.objective:
        return
    elif lack := find_lack([space.objective], scenario):
        document.complain(("search", key), lack)
    elif RUN_METRICS[space.objective].better == -space.sign:
        document.warnings.append(f"search.{key} looks for the worst {space.objective}")
    elif not _DELIVERY & {*required, space.objective}:
        document.warnings.append(
            f"search.{key}: a network that loses its packets may have the best {space.objective}; "
            "require a delivered_share too"
        )


def read_space(document: Document, settings: Settings, files: InputFiles) -> Space:
    """Of a campaign whose scenario has passed its checks. Faults go to the document's problems."""
    space = Space(document, settings, files)
    search = space.search
    for key in ("sweep", "variants"):
        if getattr(settings, key):
            document.complain((key,), "cannot stand beside search; list the choices in search.over")
    _check_objective(document, space)
    sizes = [len(axis.steps) for axis in space.axes]
    if len(sizes) > limits.SEARCH_AXES or max(sizes, default=0) > limits.SEARCH_VALUES:
        cause = (
            f"passes the limit of {limits.SEARCH_AXES} keys with {limits.SEARCH_VALUES:,} "
            "values each"
        )
        document.complain(("search", "over"), cause)
    elif not (search.over or search.relays or search.gateways):
        document.complain(("search",), "has nothing to choose; give over, relays or gateways")
    if search.budget and search.budget < (least := 2 * settings.runs + 4):
        cause = f"confirming a design beside the start takes twice runs, so give at least {least}"
        document.complain(("search", "budget"), cause)
    if settings.runs < 2:
        document.complain(("runs",), "a search needs 2 or more, to confirm its winner with")
    document.raise_problems()
    space.read_values()
    for axis in space.axes:
        for column in axis.columns:
            origin = document.places.get(("scenario", *split_key(column)), ("",))[0]
            if origin.startswith("--set"):
                document.warnings.append(
                    f"{origin} changes only the start, since search.over chooses it"
                )
    for key, additions in (("relays", search.relays), ("gateways", search.gateways)):
        if additions:
            space.read_spots(key, additions)
    return space
