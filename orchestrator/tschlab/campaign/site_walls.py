"""Gathers a site's walls from its list, sheets and drawings, and asks the simulator about them."""

import math
import subprocess
import tempfile
from array import array
from collections.abc import Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from tschlab import limits
from tschlab.campaign.blocks import Block, FaultsFound
from tschlab.campaign.input_files import InputFiles
from tschlab.errors import shorten, suggest
from tschlab.inputs.drawing import Drawing
from tschlab.inputs.quantities import METRES
from tschlab.inputs.walls import FURTHEST_METRES, MATERIALS, Wall, parse_makeup
from tschlab.native import native_file, simulator_environment

_MOST_NAMED = 20


def _choose_layers(drawing: Drawing, entry: Block, known: dict[str, float]) -> dict[str, Any]:
    """Each layer's material or loss. Without `layers`, those that are named after a material."""
    layers = sorted(drawing.entities)
    listed = ", ".join(layers[:_MOST_NAMED]) + " and more" * (len(layers) > _MOST_NAMED)
    if not entry["layers"]:
        named = {layer: parse_makeup(layer) for layer in layers if not layer[:1].isdigit()}
        if materials := {layer: word for layer, word in named.items() if word in known}:
            return materials
        raise ValueError(
            f"say which layers are walls, as in {{file: {entry['file']}, "
            f"layers: {{WALLS: brick}}}}; those with lines are {listed or 'none'}"
        )
    chosen: dict[str, Any] = {}
    exact = {name.lower(): makeup for name, makeup in entry["layers"].items()}
    for pattern, makeup in entry["layers"].items():
        word = pattern.lower()
        found = [each for each in layers if each.lower() == word or fnmatchcase(each.lower(), word)]
        if not found:
            raise ValueError(f"no layer {shorten(pattern)} has lines; those that do are {listed}")
        for layer in found:
            own = exact.get(layer.lower(), makeup)
            if chosen.setdefault(layer, own) != own:
                raise ValueError(f"two patterns give the layer {layer}; name it by itself too")
    return chosen


def _trace(
    drawing: Drawing, entry: Block, known: dict[str, float], files: InputFiles
) -> Iterator[Wall]:
    if not (scale := float(METRES[entry["unit"]]) if entry["unit"] else drawing.metres_per_unit):
        raise ValueError(
            f"the drawing has no unit; write {{file: {entry['file']}, unit: mm}} or the like"
        )
    chosen, where = _choose_layers(drawing, entry, known), f"walls {entry['file']}"
    if others := sorted(drawing.entities.keys() - chosen.keys()):
        files.readings[f"{where}: layers that are not used: {', '.join(others[:_MOST_NAMED])}"] = (
            None
        )
    for layer, makeup in chosen.items():
        if unread := drawing.unread.get(layer):
            kinds = ", ".join(f"{count} {kind}" for kind, count in unread.items())
            files.warnings.append(f"{where}: only lines count, so layer {layer} loses {kinds}")
        for segment in drawing.segments(layer):
            ends = tuple(round(scale * each, 4) for each in segment)
            if not all(abs(each) <= FURTHEST_METRES for each in ends):
                raise ValueError(
                    f"layer {layer} lies over 1,000 km from the origin; check its unit"
                )
            yield Wall(ends, makeup, entry["floor"])


def _read_entry(entry: Block, known: dict[str, float], files: InputFiles) -> Iterator[Wall]:
    if not entry["file"]:
        makeup = entry["material"] or float(entry["loss"])
        yield Wall((*entry["start"], *entry["to"]), makeup, entry["floor"])
    elif isinstance(source := files.walls(entry["file"]), Drawing):
        yield from _trace(source, entry, known, files)
    elif entry["layers"] or entry["unit"]:
        raise ValueError("layers and unit are for a DXF drawing; a sheet has them in its columns")
    else:
        yield from (
            replace(each, floor=entry["floor"]) if each.floor is None else each for each in source
        )


def gather_walls(site: Block, files: InputFiles) -> tuple[list[Wall], dict[str, float]]:
    """The walls, and the loss of each material among them. Raises FaultsFound."""
    known, walls = MATERIALS | (site["materials"] or {}), list[Wall]()
    for index, entry in enumerate(site["walls"] or ()):
        try:
            for wall in _read_entry(entry, known, files):
                walls.append(wall)
                if len(walls) > limits.WALLS:
                    raise ValueError(f"more than the limit of {limits.WALLS:,} walls")
                if isinstance(wall.makeup, str) and wall.makeup not in known:
                    raise ValueError(
                        f"unknown material {shorten(wall.makeup)}; give its loss in "
                        f"site.materials, or {suggest(wall.makeup, known)}"
                    )
                if wall.floor and not site["floor_height"]:
                    raise ValueError(f"a wall is on floor {wall.floor}, which needs floor_height")
        except ValueError as error:
            raise FaultsFound([(("site", "walls", str(index)), str(error))]) from None
    if walls:
        xs, ys = ([end for wall in walls for end in wall.ends[axis::2]] for axis in (0, 1))
        span = f"x from {min(xs):g} to {max(xs):g} m, and y from {min(ys):g} to {max(ys):g} m"
        files.readings[f"site: {len(walls):,} walls, with {span}"] = None
    used = {wall.makeup for wall in walls}
    if unused := (site["materials"] or {}).keys() - used:
        files.warnings.append(f"site.materials: no wall is made of {', '.join(sorted(unused))}")
    return walls, {name: loss for name, loss in known.items() if name in used}


def pack_walls(walls: list[Wall], losses: dict[str, float]) -> bytes:
    """As the attribute Walls of tsch-premises.cc has them."""
    return array(
        "d",
        (
            number
            for wall in walls
            for number in (
                *wall.ends,
                losses[wall.makeup] if isinstance(wall.makeup, str) else wall.makeup,
                math.nan if wall.floor is None else wall.floor,
            )
        ),
    ).tobytes()


def find_crossings(section: str, packed: bytes, paths: list[list[float]]) -> list[list[int]]:
    """For each path of two places: the floors that it crosses, and then the walls' indices."""
    scenario = f"[radio ns3::tsch::DistanceMedium]\n{section}Walls=walls\n---\n"
    with tempfile.TemporaryDirectory(prefix="tschlab-") as folder:
        (Path(folder) / "walls").write_bytes(packed)
        answer = subprocess.run(
            [native_file("tsch-sim"), "--crossings"],
            input=scenario + "".join(" ".join(map(repr, path)) + "\n" for path in paths),
            cwd=folder,
            env=simulator_environment(),
            capture_output=True,
            text=True,
            check=True,
        )
    return [list(map(int, line.split())) for line in answer.stdout.splitlines()]
