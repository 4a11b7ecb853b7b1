"""What a campaign's folder is meant to hold: its points, their runs, and who made them."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tschlab.errors import InputError, Problem

FORMAT = 1


class NewerFormatError(InputError):
    """The folder is not to be touched by this version."""


@dataclass
class StoredPoint:
    key: str  # digest of the model's version, the seed, the scenario and its input files
    runs: int  # replications 1 to this
    values: dict[str, Any]  # by swept key
    scenario: dict[str, Any]  # with every default
    text: str  # the simulator's input
    python: dict[str, Any] | None
    files: list[str]


@dataclass(frozen=True)
class Run:
    point: StoredPoint
    number: int

    @property
    def id(self) -> str:
        return f"{self.point.key}-{self.number}"

    def describe(self) -> str:
        return ", ".join(
            [*(f"{key}={value}" for key, value in self.point.values.items()), f"run {self.number}"]
        )


@dataclass
class Manifest:
    name: str
    description: str
    seed: int
    timeout: float
    versions: dict[str, str]
    axes: list[list[str]]
    units: dict[str, str]
    plots: list[dict[str, Any]] | None
    campaign: str  # its YAML
    warnings: list[str]
    points: list[StoredPoint]
    require: dict[str, float] | None = None
    unseen_burst: float | None = None
    search: dict[str, Any] | None = None  # what `plan` has found; empty while it goes on

    def runs(self) -> Iterator[Run]:
        return (Run(point, number) for point in self.points for number in range(1, point.runs + 1))

    def to_bytes(self) -> bytes:
        # Without the newer keys where they are unused, or its plots would pass for outdated.
        unused = {
            key for key in ("require", "unseen_burst", "search") if getattr(self, key) is None
        }
        fields = {key: value for key, value in vars(self).items() if key not in unused}
        return json.dumps({"format": FORMAT, **fields}, default=vars, ensure_ascii=False).encode()


def read_manifest(path: Path) -> Manifest:
    try:
        data = json.loads(path.read_bytes())
        if (version := data.pop("format")) > FORMAT:
            raise NewerFormatError(
                Problem(
                    f"has format {version}, but this tschlab reads up to {FORMAT}; upgrade it",
                    str(path),
                )
            )
        return Manifest(**data | {"points": [StoredPoint(**point) for point in data["points"]]})
    except (OSError, ValueError, TypeError, KeyError, AttributeError):
        cause = (
            "is missing or damaged; run the campaign again with this folder as --out, "
            "which keeps its finished runs"
        )
        raise InputError(Problem(cause, str(path))) from None
