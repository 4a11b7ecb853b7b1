"""A paragraph of methods that a paper can take over."""

from collections.abc import Iterable, Mapping
from typing import Any

from tschlab_analysis.scenarios import Scenario, measured_seconds
from tschlab_analysis.study import Study
from tschlab_analysis.wording import count_text, label_text, list_text, value_text

_MOST_VALUES = 6
# What a reader asks first of each block. Options that a kind or a release lacks are skipped.
_TELLING: dict[str, tuple[str, dict[str, str]]] = {
    "topology": ("the topology", {}),
    "stack": ("the stack", {}),
    "schedule": ("the schedule", {"rule": "rule {}", "slotframe": "a slotframe of {} slots"}),
    "selector": ("channel selection", {}),
    "routing": ("routing", {"objective": "{}", "mode": "{}"}),
    "sync": ("time keeping", {"start": "nodes start {}"}),
    "headers": ("upper headers", {}),
    "security": ("security", {}),
    "mac": (
        "the MAC",
        {
            "slot_length": "slots of {} ms",
            "retries": "{} retries",
            "queue": "a queue of {}",
            "feedback": "{} feedback",
        },
    ),
    "radio": (
        "the radio",
        {
            "chip": "chip {}",
            "tx_power": "{} dBm",
            "propagation": "{} loss",
            "link_pdr": "link_pdr {}",
            "ack_loss": "ack_loss {}",
        },
    ),
    "traffic": (
        "traffic",
        {
            "period": "every {} s",
            "rate": "{} packets/s",
            "payload": "{} bytes of payload",
            "deadline": "a deadline of {} s",
        },
    ),
    "interference": ("interference", {"channel": "channel {}", "load": "{} b/s"}),
    "mobility": ("motion", {}),
    "energy": ("the energy model", {"battery": "{} mAh"}),
}
_USUAL = {"link_pdr": 1, "ack_loss": 0, "stack": "plain", "security": "none", "mobility": "none"}
_FURTHER = {
    "walls": "walls",
    "survey": "a survey of its links",
    "events": "events such as failures",
    "nodes": "groups of nodes with settings of their own",
    "sheet_groups": "groups of nodes with settings of their own",
}


def _either(values: Iterable[Any]) -> str:
    """The values that occur, as in "7", "7 or 11" or "7 to 97"."""
    found = list(dict.fromkeys(values))
    if all(isinstance(value, int | float) for value in found):
        found.sort()
        if len(found) > _MOST_VALUES:
            return f"{value_text(found[0])} to {value_text(found[-1])}"
    *others, last = map(value_text, found)
    return " or ".join(filter(None, [", ".join(others), last]))


def _describe_part(name: str, parts: list[Any]) -> str:
    """Of the blocks that have one kind and one place in their list."""
    options = [
        template.format(_either(values))
        for option, template in _TELLING[name][1].items()
        if (
            values := [
                part[option] for part in parts if isinstance(part.get(option), str | int | float)
            ]
        )
        and set(values) != {_USUAL.get(option)}
    ]
    kind, said = parts[0].get("kind"), ", ".join(options)
    return f"{kind} ({said})" if kind and said else kind or said


def _describe_block(name: str, scenarios: list[Scenario]) -> str | None:
    """Points with the same kinds are told together. A list's parts act at once."""
    by_kinds: dict[tuple[Any, ...], list[list[Any]]] = {}
    for block in (scenario[name] for scenario in scenarios if name in scenario):
        parts = block if isinstance(block, list) else [block]
        by_kinds.setdefault(tuple(part.get("kind") for part in parts), []).append(parts)
    texts = [
        list_text([_describe_part(name, list(parts)) for parts in zip(*blocks, strict=True)])
        or "none"
        for blocks in by_kinds.values()
    ]
    if not texts or texts == [_USUAL.get(name)]:
        return None
    return f"{_TELLING[name][0]}: {_either(texts)}"


def _describe_runs(study: Study, seed: int) -> str:
    runs = study.table("runs")
    if runs.empty:
        return "No run has finished."
    counts = runs.groupby(study.keys).size() if study.keys else [len(runs)]
    where = f" at each of {len(counts)} points" * (len(counts) > 1)
    how_many = count_text(1, "run") if max(counts) == 1 else f"{_either(map(int, counts))} runs"
    highest = runs["run"].max()
    numbers = f"from 1 to {highest}" if highest > 1 else "1"
    shared = ", so that runs of the same number share their random streams" * (len(counts) > 1)
    return f"We made {how_many}{where}, with ns-3's RngSeed {seed} and RngRun {numbers}{shared}."


def _describe_time(scenarios: list[Scenario]) -> str:
    def seconds(key: str) -> str:
        return _either(
            round(measured_seconds({**each, "slots": each.get(key, 0)}), 6) for each in scenarios
        )

    warmup, drain = seconds("warmup"), seconds("drain")
    before = f" after a warm-up of {warmup} s" * (warmup != "0")
    after = f", and followed their packets for {drain} s more" * (drain != "0")
    return f"Each run measured {seconds('slots')} s{before}{after}."


def describe_methods(study: Study, versions: Mapping[str, str], seed: int) -> str:
    scenarios, nodes = study.scenarios, study.table("nodes")
    sizes = nodes.drop_duplicates(["id", "node"]).groupby("id").size()
    size = f" of {_either(map(int, sizes))} nodes" if len(sizes) else ""
    settings = "; ".join(filter(None, (_describe_block(name, scenarios) for name in _TELLING)))
    further = dict.fromkeys(
        text
        for key, text in _FURTHER.items()
        for each in scenarios
        if any(
            part.get(key)
            for part in (each, each.get("site", {}), each["topology"])
            if not isinstance(part.get(key), int)
        )
    )
    values = {
        key: [label_text(key, value, study.units) for value in study.values(key)]
        for key in study.keys
    }
    varied = [f"{key} ({list_text(labels, 12)})" for key, labels in values.items()]
    sentences = [
        f"We simulated an IEEE 802.15.4 TSCH network{size} with tschlab {versions['tschlab']} "
        f"(model {versions['model']}) on ns-3 {versions['ns3']}.",
        f"The main settings, in tschlab's names, were these. {settings[0].upper()}{settings[1:]}.",
        f"The scenario also had {list_text(list(further))}." * bool(further),
        f"We varied {list_text(varied, len(varied))}." * bool(varied),
        _describe_time(scenarios),
        _describe_runs(study, seed),
        "Means over runs carry Student's 95% intervals, with no correction for their number.",
        (
            "A node met or missed a bound once its whole 95% interval lay on one side; for a "
            "share, that interval allows for bursts of losses and for runs that differ."
        )
        * bool(study.requirement),
    ]
    return " ".join(filter(None, sentences))
