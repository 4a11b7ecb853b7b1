"""What a search leaves beside its runs."""

from dataclasses import dataclass
from typing import Any

START = "start"  # the confirmation's variant that is the user's own scenario


@dataclass(frozen=True)
class Record:
    objective: str | None  # a column of runs
    sign: int  # 1 to maximise it, -1 to minimise
    designs: int  # in the whole space, with the shortlisted places
    budget: int  # in runs
    optimiser: str
    refusals: dict[str, int]  # the designs that were skipped, by cause
    # The best first: key, nodes, standing, is_overworked, objective and shortfall.
    trials: list[dict[str, Any]]
    start: dict[str, Any]  # the user's own values, where they are among the choices
    start_refusal: str | None  # why the user's scenario cannot run
    candidates: dict[str, str]  # the key of the trial that each variant confirms
    winner: str  # its variant
    added: list[dict[str, Any]]  # its new nodes: name and is_gateway
    warnings: list[str]  # about its scenario
    cut_off: dict[str, list[str]] | None  # by relay; None unless routes can go round it
    is_start_better: bool = False  # than the winner, on the fresh seeds
