"""Reads `require`, and checks that the scenario gives it something to judge."""

from collections.abc import Callable, Iterable
from typing import Any

from tschlab.errors import suggest
from tschlab.inputs.document import Document
from tschlab.inputs.quantities import parse_quantity, split_quantity, tidy
from tschlab_analysis.metrics import NODE_METRICS, PACKET_METRICS
from tschlab_analysis.scenarios import Scenario, flows_of, has_battery, has_processor

_Need = tuple[str, Callable[[Scenario], bool]]
_NEEDS: dict[str, _Need] = {
    **dict.fromkeys(
        PACKET_METRICS,
        ("traffic", lambda scenario: any(flow["kind"] != "none" for flow in flows_of(scenario))),
    ),
    "on_time_share": (
        "traffic with a deadline",
        lambda scenario: any(
            flow.get("deadline") and flow["kind"] != "none" for flow in flows_of(scenario)
        ),
    ),
    "lifetime_days": ("energy.battery, or a battery among its nodes,", has_battery),
    "arithmetic_share": ("a chip's energy model", has_processor),
}


def find_lack(metrics: Iterable[str], scenario: Scenario) -> str | None:
    """What a scenario would need for one of these metrics to be defined."""
    for metric in metrics:
        need, is_given = _NEEDS.get(metric, ("", bool))
        if not is_given(scenario):
            return f"{metric} needs {need} in the scenario"
    return None


def _read_bound(metric: str, written: Any) -> float:
    if metric not in NODE_METRICS:
        raise ValueError(
            f"is no column of nodes that has a better end; {suggest(metric, NODE_METRICS)}"
        )
    unit = NODE_METRICS[metric].unit
    if not isinstance(written, str):
        raise ValueError("expected one number, the bound that every node must meet")
    if written.strip()[:1] in ("<", ">"):
        side = "least" if NODE_METRICS[metric].better > 0 else "most"
        raise ValueError(f"write the number alone, which is the {side} that a node may have")
    bound = parse_quantity(written, "" if unit == "ratio" else unit)
    if unit == "ratio" and bound > 1 and not split_quantity(written)[1]:
        raise ValueError(f"a share is at most 1; write {bound:.10g}% for per cent")
    if bound < 0 or (unit == "ratio" and bound > 1):
        raise ValueError(f"must be {'from 0 to 100%' if unit == 'ratio' else '0 or more'}")
    if unit == "ratio" and bound == 1 and NODE_METRICS[metric].better > 0:
        raise ValueError(
            "no number of runs can show that nothing is ever lost; ask for 99.99%, say"
        )
    return tidy(bound)


def read_bounds(
    document: Document, written: dict[str, Any], scenarios: list[Scenario]
) -> dict[str, float]:
    """The bounds in their columns' units. Faults go to the document's problems."""
    bounds = {}
    for metric, value in written.items():
        if value is None:
            continue
        try:
            bounds[metric] = _read_bound(metric, value)
        except ValueError as error:
            document.complain(("require", metric), str(error))
            continue
        need, is_given = _NEEDS.get(metric, ("", bool))
        lacking = sum(not is_given(scenario) for scenario in scenarios)
        if lacking:  # a point that is not judged in one bound must not pass for met
            some = f", which {lacking} of {len(scenarios)} points lack" * (lacking < len(scenarios))
            document.complain(("require", metric), f"needs {need} in the scenario{some}")
    return bounds
