"""Settles a scenario's site: its files for the simulator, and what it means for the radio."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from tschlab.campaign.blocks import Block, FaultsFound
from tschlab.campaign.input_files import InputFiles
from tschlab.campaign.site_walls import find_crossings, gather_walls, pack_walls
from tschlab.errors import suggest
from tschlab.inputs.walls import Wall

if TYPE_CHECKING:
    from tschlab.surveying.fit import Fit

_FREE_SPACE = {"reference_loss": 40, "exponent": 2}
_BY_GIVEN_LOSS = "walls with a given loss"


@dataclass(frozen=True)
class SettledSite:
    block: Block  # with `stored`, the names of its files under inputs/
    section: str
    radio: dict[str, Any]  # options that the user has left to the site
    files: list[str]  # that a run reads


def changes_signals(site: Block) -> bool:
    return any(site.get(key) for key in ("walls", "survey", "floor_height", "clutter"))


def _choose_defaults(site: Block, given: dict[str, Any]) -> dict[str, Any]:
    """The radio's options that a site without a survey sets. Floors alone leave the exponent."""
    names = ["reference_loss"] * changes_signals(site)
    names += ["exponent"] * bool(site["walls"] or site["clutter"])
    return {name: _FREE_SPACE[name] for name in names if name not in given}


def _refuse(key: str, cause: str) -> FaultsFound:
    return FaultsFound([(("site", *filter(None, [key])), cause)])


def _in_3d(place: list[float]) -> tuple[float, ...]:
    return tuple(round(each, 4) for each in (*place, 0)[:3])


class SiteSettler:
    """For the points of one campaign, which mostly share their site."""

    def __init__(self, files: InputFiles, write_section: Callable[[Block], str]) -> None:
        self._files, self._write_section = files, write_section
        self._known: dict[Any, SettledSite | FaultsFound] = {}
        self._assumed: dict[Any, Any] = {}  # what all points must agree on, since it is not given

    def settle(self, scenario: dict[str, Any], written: dict[str, Any]) -> SettledSite:
        """Of a resolved scenario. Raises FaultsFound."""
        site, radio, topology = scenario["site"], scenario["radio"], scenario["topology"]
        options = written.get("radio") if isinstance(written.get("radio"), dict) else {}
        given = {name: radio[name] for name, value in (options or {}).items() if value is not None}
        self._check(site, radio, topology)
        self._check_defaults(site, radio, given)
        power = self._find_power(site, radio) if site["survey"] else None
        given = {name: given[name] for name in given.keys() - {"kind", "tx_power", "chip", "label"}}
        fixed = {name for name, value in (written.get("site") or {}).items() if value is not None}
        # Resolved blocks are kept, so their ids last.
        layout = site["survey"] and repr(topology | {"added": None, "gateway": None})
        key = id(site), layout, power, repr(sorted(given.items()))
        if key not in self._known:
            try:
                self._known[key] = self._settle(site, scenario, given, power, fixed)
            except FaultsFound as found:
                self._known[key] = found
        if isinstance(settled := self._known[key], FaultsFound):
            raise settled
        groups = [*topology.get("sheet_groups", ()), *scenario["nodes"]]
        if site["survey"] and any(
            group.get("chip") or group.get("antenna_gain") for group in groups
        ):
            self._files.warnings.append(
                "the survey is taken to be of plain nodes: one with its own chip keeps that chip's "
                "sensitivity, and an antenna's gain comes on top of what was measured"
            )
        return settled

    def _check(self, site: Block, radio: Block, topology: Block) -> None:
        if changes_signals(site) and "tx_power" not in radio:
            cause = "walls, floors and a survey change a signal's strength, which this radio lacks"
            raise _refuse("", f"{cause}; use radio: distance or spectrum")
        is_placed = topology["kind"] != "trace" and topology.get("positions", True)
        if (changes_signals(site) or site["image"]) and not is_placed:
            raise _refuse("", "needs to know where the nodes are; give topology.positions")
        if bool(site["image"]) != bool(extent := site["extent"]):
            raise _refuse(
                "", "give image and extent together: [left, bottom, right, top] in metres"
            )
        if extent and not (extent[0] < extent[2] and extent[1] < extent[3]):
            raise _refuse(
                "extent", "expected [left, bottom, right, top], with left and bottom less"
            )
        if self._files.has_own_origin(topology.get("positions")) and (site["walls"] or extent):
            raise _refuse("", "the positions are in degrees; give the origin of the plan")
        if site["survey"] and radio["propagation"] != "log-distance":
            raise _refuse("survey", "is fitted with radio.propagation: log-distance")

    def _varies(self, what: Any, value: Any) -> bool:
        return bool(self._assumed.setdefault(what, value) != value)

    def _check_defaults(self, site: Block, radio: Block, given: dict[str, Any]) -> None:
        """Refuses points that would differ in more than the user has varied."""
        if site["survey"]:
            if "sensitivity" not in given and self._varies((site["survey"], "chip"), radio["chip"]):
                cause = "radio.chip varies, and the survey shows the sensitivity of one chip"
                raise _refuse("survey", f"{cause}; give radio.sensitivity with each")
        elif radio.get("propagation") == "log-distance":
            defaults = sorted(_choose_defaults(site, given))
            if self._varies(("radio", *sorted(given.keys() & _FREE_SPACE)), defaults):
                raise _refuse(
                    "",
                    "changes the radio's defaults at some points alone; give "
                    "radio.reference_loss and radio.exponent",
                )

    def _find_power(self, site: Block, radio: Block) -> float:
        if site["survey_power"] is not None:
            return float(site["survey_power"])
        if self._varies((site["survey"], "power"), radio["tx_power"]):
            cause = "radio.tx_power varies, and the survey was made at one power; give survey_power"
            raise _refuse("survey", cause)
        self._files.readings[
            f"survey {site['survey']}: it is taken to have been made at radio.tx_power, so another "
            "power changes no link until you give survey_power"
        ] = None
        return float(radio["tx_power"])

    def _settle(
        self,
        site: Block,
        scenario: dict[str, Any],
        given: dict[str, Any],
        power: float | None,
        fixed: set[str],
    ) -> SettledSite:
        files, (walls, losses) = self._files, gather_walls(site, self._files)
        stored, radio = {}, {}
        if power is not None:
            fit = self._fit(site, scenario["topology"], walls, losses, power, given, fixed)
            from tschlab.surveying.fit import CLUTTER, FLOORS

            fitted = {"floor_loss": FLOORS, "clutter": CLUTTER}
            site = site | {key: fit.losses.get(name, site[key]) for key, name in fitted.items()}
            losses, radio = losses | fit.losses, fit.radio
            stored["survey"] = files.keep("site.paths", fit.measured.astype("<f8").tobytes())
            if fit.shadow_map:
                stored["shadow_map"] = files.keep("site.shadows", fit.shadow_map)
            stored["fit"] = files.keep("fit.json", json.dumps(fit.picture).encode())
        elif (
            changes_signals(site)
            and scenario["radio"]["propagation"] == "log-distance"
            and (radio := _choose_defaults(site, given))
        ):
            said = " and ".join(f"{name}: {value}" for name, value in radio.items())
            files.readings[
                f"site: between walls and floors the radio has {said}, as in free space; "
                "set your own for a cluttered hall, or add a survey"
            ] = None
        if walls:
            stored["walls"] = files.keep("site.walls", pack_walls(walls, losses))
        read = {name: stored.get(name) for name in ("walls", "survey", "shadow_map")}
        section = self._write_section(site | read) if changes_signals(site) else ""
        images = site["image"] if isinstance(site["image"], dict) else {"": site["image"]}
        for floor, image in images.items():
            if image:
                stored[f"image {floor}".strip()] = self._read_image(site, image, scenario)
        block = site | ({"stored": stored} if stored else {})
        return SettledSite(block, section, radio, list(filter(None, read.values())))

    def _read_image(self, site: Block, image: str, scenario: dict[str, Any]) -> str:
        try:
            name, width, height = self._files.image(image)
        except ValueError as error:
            raise _refuse("image", str(error)) from None
        left, bottom, right, top = site["extent"]
        if not 0.95 < (right - left) / (top - bottom) * height / width < 1.05:
            self._files.warnings.append(
                f"site.image has {width} by {height} pixels, and its extent stretches it"
            )
        places = (scenario["topology"].get("positions") or {}).values()
        if places and right - left > 100 * max(10, *(abs(x) for each in places for x in each)):
            self._files.warnings.append("site.extent is far larger than the network; is it metres?")
        return name

    def _place(self, site: Block, topology: Block, nodes: list[str]) -> list[tuple[float, ...]]:
        written, own = site["survey_positions"], topology.get("positions")
        try:
            places = self._files.survey_positions(written) if isinstance(written, str) else written
        except ValueError as error:
            raise _refuse("survey_positions", str(error)) from None
        if not places and own:
            places = {
                name: own[node] for node, name in topology.get("sheet_names", {}).items()
            } | own
        if missing := [node for node in nodes if node not in (places or ())]:
            more = f" and {len(missing) - 1} more" * (len(missing) > 1)
            where = " in survey_positions" if written else "; give survey_positions"
            near = f", or {suggest(missing[0], list(places))}" if places else ""
            raise _refuse("survey", f"its node {missing[0]}{more} has no position{where}{near}")
        found = [_in_3d(places[node]) for node in nodes]
        if not written:
            if self._varies((site["survey"], "places"), found):
                cause = "its nodes stand in other places at some points; give survey_positions"
                raise _refuse("survey", cause)
            self._files.readings[
                f"survey {site['survey']}: its nodes are taken to have stood at "
                "topology.positions, so give survey_positions before you move one"
            ] = None
        surveyed = set(found)
        absent = [node for node, place in places.items() if _in_3d(place) not in surveyed]
        if absent and (written or len(absent) <= len(nodes) / 4):
            more = f" and {len(absent) - 1} more" * (len(absent) > 1)
            self._files.warnings.append(
                f"survey {site['survey']}: no row has {absent[0]}{more}, whose links are drawn; "
                "give a node that took part and heard nothing a row with an empty rssi"
            )
        return found

    def _fit(
        self,
        site: Block,
        topology: Block,
        walls: list[Wall],
        losses: dict[str, float],
        power: float,
        given: dict[str, Any],
        fixed: set[str],
    ) -> "Fit":
        import numpy as np  # which is slow to import, as scipy is

        from tschlab.inputs.survey import Array
        from tschlab.surveying.fit import CLUTTER, FLOORS, Obstacle, fit_survey

        def find_obstacles(paths: Array) -> dict[str, Obstacle]:
            metres = np.linalg.norm(paths[:, :3] - paths[:, 3:], axis=1)
            clutter = {CLUTTER: Obstacle(metres, site["clutter"], "clutter" in fixed)}
            if not walls and not site["floor_height"]:
                return clutter
            section = self._write_section(site | {"walls": None, "survey": None})
            counts = {name: np.zeros(len(paths)) for name in (*losses, _BY_GIVEN_LOSS, FLOORS)}
            crossings = find_crossings(section, pack_walls(walls, losses), paths.tolist())
            for path, (floors, *crossed) in enumerate(crossings):
                counts[FLOORS][path] = floors
                for makeup in (walls[index].makeup for index in crossed):
                    if isinstance(makeup, str):
                        counts[makeup][path] += 1
                    else:
                        counts[_BY_GIVEN_LOSS][path] += makeup
            floors_are_fixed = "floor_loss" in fixed or not site["floor_height"]
            return {name: Obstacle(counts[name], loss, False) for name, loss in losses.items()} | {
                _BY_GIVEN_LOSS: Obstacle(counts[_BY_GIVEN_LOSS], 1, True),
                FLOORS: Obstacle(counts[FLOORS], site["floor_loss"], floors_are_fixed),
                **clutter,
            }

        try:
            survey = self._files.survey(site["survey"])
            places = np.array(self._place(site, topology, survey.nodes), float)
            is_silent = site["survey_unlisted"] != "untried"
            fit = fit_survey(survey, places, find_obstacles, power, is_silent, given)
        except ValueError as error:
            raise _refuse("survey", str(error)) from None
        for name, loss in (site["materials"] or {}).items():
            if abs(fit.losses.get(name, loss) - loss) > 3:
                fit.warnings.append(
                    f"it fits {fit.losses[name]:g} dB to {name}, in place of the {loss:g} in "
                    "site.materials; to keep a loss, write it on the wall or the layer"
                )
        if own := topology.get("positions"):
            taken = set(map(_in_3d, own.values()))
            is_used = [{tuple(row[:3]), tuple(row[3:])} <= taken for row in fit.measured[:, :6]]
            fit.measured = fit.measured[is_used]
            fit.notes.append(f"{sum(is_used):,} pairs of the network keep what was measured")
        self._files.readings |= dict.fromkeys(
            f"survey {site['survey']}: {each}" for each in fit.notes
        )
        self._files.warnings += [f"survey {site['survey']}: {each}" for each in fit.warnings]
        return fit
