"""What a comparison with a measurement or another simulator consists of."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    case: str
    measured: float
    ours: float
    is_fitted: bool = False  # a parameter was set from this measurement
    beside: float | None = None  # a second figure of ours
    spread: float | None = None  # of the measurement
    is_count: bool = False  # and so shown without decimals


@dataclass(frozen=True)
class Comparison:
    quantity: str
    rows: list[Row]
    decimals: int = 0
    beside: str = ""  # what the rows' second figure is
    source: str = "Measured"
    is_matched: bool = False  # options were added so that the model would follow this source
