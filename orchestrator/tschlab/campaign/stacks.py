"""A stack is a set of ordinary options, which stand under those of a scenario."""

from functools import cache
from pathlib import Path
from typing import Any

from tschlab.inputs.document import parse_yaml

_FILE = Path(__file__).with_name("stacks.yaml")


@cache
def stacks() -> dict[str, dict[str, Any]]:
    """Each one's blocks, by its name."""
    return dict(parse_yaml(_FILE.read_text("utf-8"), _FILE.name).data)


def _as_options(block: Any) -> Any:
    return {"kind": block} if isinstance(block, str) else block


def kinds_in_stacks(block: str) -> set[str | None]:
    """Those whose options a block may give without naming the kind."""
    return {_as_options(stack.get(block, {})).get("kind") for stack in stacks().values()}


def _merge(block: str, below: dict[str, Any], given: Any) -> Any:
    options = _as_options(given)
    if not isinstance(options, dict) or (block == "mac" and options is not given):
        return below if given is None else given  # whose own check names the fault
    options = {name: value for name, value in options.items() if value is not None}
    if "kind" in options and str(options["kind"]).strip().lower().replace("_", "-") != below.get(
        "kind"
    ):
        below = {name: below[name] for name in below.keys() & {"hopping"}}
    if "queue" in options:  # the stack's share of it for one neighbour would no longer fit
        below = {name: value for name, value in below.items() if name != "neighbor_queue"}
    return below | options


def _free_queue(group: Any) -> Any:
    """A group's own queue is for any one neighbour too, unless it says otherwise."""
    mac = group.get("mac") if isinstance(group, dict) else None
    if not isinstance(mac, dict) or mac.get("queue") is None:
        return group
    return group | {"mac": {"neighbor_queue": mac["queue"]} | mac}


def apply_stack(name: str, written: dict[str, Any]) -> dict[str, Any]:
    """The scenario with the stack's options, wherever it has none of its own."""
    mac, groups = written.get("mac"), written.get("nodes")
    limits_queues = isinstance(mac, dict) and mac.get("neighbor_queue") is not None
    if groups and "neighbor_queue" in stacks()[name].get("mac", {}) and not limits_queues:
        freed = list(map(_free_queue, groups)) if isinstance(groups, list) else _free_queue(groups)
        written = written | {"nodes": freed}
    return written | {
        block: _merge(block, _as_options(options), written.get(block))
        for block, options in stacks()[name].items()
    }
