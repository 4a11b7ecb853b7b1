"""A campaign's settings in words: those that every reader asks for, and the user's own."""

from collections.abc import Container, Iterable, Iterator, Mapping
from typing import Any

from tschlab_analysis.scenarios import WITHOUT_FEEDBACK, Scenario, as_list
from tschlab_analysis.wording import count_text, list_text, value_text

_MOST_VALUES = 6
_MOST_LISTED = 16  # values within one written setting
# What a reader asks first of each block. Options that a kind or a release lacks are skipped.
_TELLING: dict[str, tuple[str, dict[str, str]]] = {
    "topology": (
        "The topology was",
        {
            "layout": "layout {}",
            "shape": "{}",
            "fanout": "{} children to a node",
            "spacing": "a spacing of {} m",
            "area": "in a square of side {} m",
            "drawn_range": "drawn for a range of {} m",
            "link_pdr": "laid out for a link delivery of {}",
        },
    ),
    "stack": ("The stack was", {}),
    "schedule": (
        "The schedule was",
        {"rule": "rule {}", "slotframe": "a slotframe of {} slots", "hopping": "{}"},
    ),
    "selector": ("Channels were selected by", {}),
    "routing": ("Routing was", {"objective": "{}", "mode": "{}"}),
    "sync": ("Time keeping was", {"start": "nodes start {}"}),
    "headers": ("Upper headers were", {}),
    "security": ("Security was", {}),
    "mac": (
        "The MAC had",
        {
            "slot_length": "slots of {} ms",
            "retries": "{} retries",
            "queue": "a queue of {}",
            "neighbor_queue": "at most {} queued for one neighbour",
            "feedback": "{} feedback for learners",
        },
    ),
    "radio": (
        "The radio model was",
        {"chip": "chip {}", "tx_power": "{} dBm", "propagation": "{} loss"},
    ),
    "traffic": (
        "Traffic was",
        {
            "period": "every {} s at each source",
            "rate": "{} a second at each source",
            "load": "{} in all",
            "burst": "{} packets at a time",
            "payload": "{} bytes of payload",
            "deadline": "a deadline of {} s",
        },
    ),
    "interference": (
        "Interference was",
        {
            "channel": "channel {}",
            "each_channel": "on each of channels {}",
            "load": "{}",
            "management": "{} management frames a second",
        },
    ),
    "mobility": ("Motion was", {}),
    "energy": ("The energy model was", {"battery": "{} mAh"}),
}
_USUAL = {"burst": 1, "management": 0, "stack": "plain", "security": "none", "mobility": "none"}
_CONTIKI = (
    "Contiki-NG was modelled on version 5.0, with a fault of its receiver-based Orchestra rules "
    "mended."
)
_TOLD_ELSEWHERE = ("slots", "warmup", "drain", "topology.rows", "topology.columns")


def either(values: Iterable[Any]) -> str:
    """The values that occur, as in "7", "7 or 11" or "7 to 97"."""
    found = list(dict.fromkeys(values))
    if all(isinstance(value, int | float) for value in found):
        found.sort()
        if len(found) > _MOST_VALUES:
            return f"{value_text(found[0])} to {value_text(found[-1])}"
    *others, last = map(value_text, found)
    return " or ".join(filter(None, [", ".join(others), last]))


def _layout_in_effect(topology: dict[str, Any]) -> dict[str, Any]:
    if topology["kind"] == "random":  # in other kinds, the radio may void the range
        return topology | {"drawn_range": topology.get("range")}
    if topology["kind"] == "grid":
        return topology | {
            "shape": f"{count_text(topology['rows'], 'row')} of {topology['columns']}"
        }
    return topology if topology.get("layout") == "grown" else topology | {"area": None}


def _in_effect(name: str, part: Mapping[str, Any], scenario: Scenario) -> dict[str, Any]:
    """A block as it acted: without what another option replaces, and with what is implied."""
    own = dict(part)
    if name == "topology":
        return _layout_in_effect(own)
    if own.get("load") is not None:
        own["load"] = value_text(own["load"], "b/s")
    if own.get("rate") is not None and name == "traffic":
        own["rate"] = float(f"{own['rate']:.4g}")
    if channels := list(dict.fromkeys(own.get("hopping") or ())):
        listed = list_text(list(map(str, channels)), 16)
        own["hopping"] = "all 16 channels" if len(channels) == 16 else f"channels {listed}"
    if name == "interference" and (own.get("channels") or own.get("channel_changes")):
        own["channel"] = "changing"
    if isinstance(own.get("channel"), list):
        own["each_channel"] = list_text(list(map(str, own["channel"])), 14)
    if "rate" in own and name == "traffic" and not any(map(own.get, ("rate", "period", "load"))):
        own["rate"] = 1
    if name == "mac" and scenario["selector"]["kind"] in WITHOUT_FEEDBACK:
        own.pop("feedback", None)
    if name == "energy" and own.get("kind") == "auto":
        chip = scenario["radio"].get("chip", "generic")
        own["kind"] = "gina" if chip == "generic" else chip
    return own


def _describe_part(name: str, parts: list[Any]) -> str:
    """Of the blocks that have one kind and one place in their list."""
    options = []
    for option, template in _TELLING[name][1].items():
        given = [part[option] for part in parts if option in part]
        values = [value for value in given if isinstance(value, str | int | float)]
        if values and set(values) != {_USUAL.get(option)}:
            some = " at some points" * (len(values) < len(given))
            options.append(template.format(either(values)) + some)
    kind, said = parts[0].get("kind"), ", ".join(options)
    return f"{kind} ({said})" if kind and said else kind or said


def _describe_block(name: str, scenarios: list[Scenario]) -> str | None:
    """Points with the same kinds are told together. A list's parts act at once."""
    by_kinds: dict[tuple[Any, ...], list[list[Any]]] = {}
    for scenario in (each for each in scenarios if name in each):
        parts = [_in_effect(name, part, scenario) for part in as_list(scenario[name])]
        by_kinds.setdefault(tuple(part.get("kind") for part in parts), []).append(parts)
    texts = [
        list_text([_describe_part(name, list(parts)) for parts in zip(*blocks, strict=True)])
        or "none"
        for blocks in by_kinds.values()
    ]
    if not texts or texts == [_USUAL.get(name)]:
        return None
    return f"{_TELLING[name][0]} {either(texts)}."


def describe_main_settings(scenarios: list[Scenario]) -> str:
    """What differs between stacks is told for each, or a reader could not tell whose it is."""
    by_stack: dict[str, list[Scenario]] = {}
    for scenario in scenarios:
        by_stack.setdefault(scenario.get("stack", {}).get("kind", "plain"), []).append(scenario)
    told = {
        stack: {name: _describe_block(name, own) for name in _TELLING}
        for stack, own in by_stack.items()
    }
    differing = [
        name
        for name in _TELLING
        if name != "stack" and len({blocks[name] for blocks in told.values()}) > 1
    ]
    sentences = [_describe_block(name, scenarios) for name in _TELLING if name not in differing]
    for stack, blocks in told.items():
        clauses = [text[0].lower() + text[1:-1] for name in differing if (text := blocks[name])]
        sentences += [f"Under {stack}, {'; '.join(clauses)}."] * bool(clauses)
    sentences += [_CONTIKI] * any(stack.startswith("contiki-ng") for stack in by_stack)
    return " ".join(filter(None, sentences))


def _count_values(value: Any) -> int:
    inner = list(value.values()) if isinstance(value, Mapping) else value
    return sum(map(_count_values, inner)) if isinstance(inner, list) else 1


def _is_too_long(value: Any) -> bool:
    """A block is told whole, and only its own long options are not."""
    parts = as_list(value)
    if len(parts) <= _MOST_LISTED and all(isinstance(p, Mapping) and "kind" in p for p in parts):
        return False
    return _count_values(value) > _MOST_LISTED


def _written_text(value: Any) -> str:
    if _is_too_long(value):
        return f"{len(value)} entries"
    if isinstance(value, Mapping):
        pairs = (f"{key}: {_written_text(each)}" for key, each in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_written_text, value))}]"
    return "its default" if value is None else str(value)


def _list_options(written: Mapping[str, Any]) -> Iterator[tuple[str, str, Any]]:
    """Each with its block and its path. What is no option of a block has an empty block."""
    for name, block in written.items():
        if name not in (*_TELLING, "site"):
            yield "", name, block
        elif isinstance(block, Mapping):
            yield from ((name, f"{name}.{key}", value) for key, value in block.items())
        elif isinstance(block, list):
            for place, part in enumerate(block):
                options = part.items() if isinstance(part, Mapping) else ()
                yield from ((name, f"{name}.{place}.{key}", value) for key, value in options)


def describe_written_settings(scenario: Mapping[str, Any], swept: Iterable[str]) -> str:
    """What the user set beyond the main settings, in the user's own words."""
    replaced = tuple(f"{key}." for key in swept)
    further = [
        f"{path} = {_written_text(value)}"
        for block, path, value in _list_options(scenario)
        if value is not None
        and path not in _TOLD_ELSEWHERE
        and path.rpartition(".")[2] not in ("kind", "label", *_TELLING.get(block, ("", {}))[1])
        and not f"{path}.".startswith(replaced)
    ]
    return f"In tschlab's names, the scenario also set {'; '.join(further)}." * bool(further)


def describe_variants(variants: Mapping[str, Any]) -> str:
    return " ".join(
        f"Variant {name} set "
        + ("; ".join(f"{k} = {_written_text(v)}" for k, v in (changes or {}).items()) or "nothing")
        + "."
        for name, changes in variants.items()
    )


def _is_told_by(label: str, step: Any) -> bool:
    if isinstance(step, Mapping):
        told = (key == "kind" or f"{key}=" in label for key in step)
        return all(told) and "..." not in label
    return _written_text(step) == label if isinstance(step, list) else "..." not in label


def _without(block: Any, path: str, replaced: Container[str]) -> Any:
    """The options that another axis or every variant sets never acted."""
    if isinstance(block, list):
        return [
            _without(_without(part, f"{path}.{place}", replaced), path, replaced)
            for place, part in enumerate(block)
        ]
    if isinstance(block, Mapping):
        return {key: value for key, value in block.items() if f"{path}.{key}" not in replaced}
    return block


def describe_steps(key: str, steps: Mapping[str, Any], replaced: Container[str]) -> str:
    """What the labels of a swept key stand for, where they do not say it themselves."""
    steps = {label: _without(step, key, replaced) for label, step in steps.items()}
    told = [
        f"{label} stood for {_written_text(step)}"
        for label, step in steps.items()
        if not _is_told_by(label, step)
    ]
    return f"In {key}, {list_text(told, _MOST_LISTED)}." * bool(told)
