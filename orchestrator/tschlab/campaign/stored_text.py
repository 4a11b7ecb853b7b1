"""The campaign as its folder keeps it: with its overrides, and naming the copies of its inputs."""

from typing import Any

from tschlab.campaign.labels import FILE_OPTIONS
from tschlab.campaign.paths import split_axis, split_key
from tschlab.inputs.document import KeyPath, dump_yaml


def _name_copies(value: Any, path: KeyPath, copies: dict[str, str]) -> Any:
    """A value at a path of the scenario."""
    if path[:2] in (("selector", "options"), ("schedule", "options"), ("topology", "parents")):
        return value  # their keys are the user's own words
    if isinstance(value, dict):
        return {key: _name_copies(item, (*path, key), copies) for key, item in value.items()}
    if isinstance(value, list):
        return [_name_copies(item, (*path, str(i)), copies) for i, item in enumerate(value)]
    if isinstance(value, str) and (path[-1] in FILE_OPTIONS or path[:-1] == ("site", "walls")):
        file, colon, name = value.rpartition(":") if value not in copies else (value, "", "")
        copy = copies.get(file) or copies.get(file.strip())
        return f"inputs/{copy}{colon}{name}" if copy else value
    return value


def _in_axis(axis: str, steps: Any, copies: dict[str, str]) -> Any:
    paths = [split_key(part) for part in split_axis(axis)]
    if not isinstance(steps, list):
        return steps
    if len(paths) == 1:
        return [_name_copies(step, paths[0], copies) for step in steps]
    return [
        [_name_copies(value, path, copies) for value, path in zip(step, paths, strict=True)]
        for step in steps
    ]


def stored_text(name: str, data: dict[str, Any], copies: dict[str, str]) -> str:
    """Of a campaign that has passed its checks."""
    data = {"name": name} | data | {"name": name}
    if data.get("scenario"):
        data["scenario"] = _name_copies(data["scenario"], (), copies)
    if data.get("sweep"):
        data["sweep"] = {
            axis: _in_axis(axis, steps, copies) for axis, steps in data["sweep"].items()
        }
    if search := data.get("search"):
        over = {
            axis: _in_axis(axis, steps, copies)
            for axis, steps in (search.get("over") or {}).items()
        }
        data["search"] = search | {"over": over} if over else dict(search)
        for kind in ("relays", "gateways"):
            if search.get(kind):
                spots = _name_copies(search[kind]["spots"], ("positions",), copies)
                data["search"][kind] = search[kind] | {"spots": spots}
    if data.get("variants"):
        data["variants"] = {
            variant: changes
            and {key: _name_copies(value, split_key(key), copies) for key, value in changes.items()}
            for variant, changes in data["variants"].items()
        }
    return dump_yaml(data)
