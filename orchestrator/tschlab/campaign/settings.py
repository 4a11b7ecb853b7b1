"""The top level of a campaign file."""

from typing import Annotated, Any

from pydantic import AfterValidator, Field, ValidationInfo, field_validator

from tschlab import limits
from tschlab.campaign.strict_model import StrictModel
from tschlab.campaign.value_types import Label, choice_type, list_type, number_type
from tschlab.inputs.quantities import parse_quantity, split_quantity
from tschlab_analysis.metrics import PLOT_KINDS, RUN_METRICS

_Runs: Any = number_type(1, limits.RUNS, whole=True)
_Seed: Any = number_type(1, 4_294_944_442, whole=True)  # what ns-3's generator takes
_Seconds: Any = number_type(0.001, 1e7, "s")
_Width: Any = number_type(1e-12, 1e12)
_Metric: Any = choice_type(list(RUN_METRICS))
_PlotKind: Any = choice_type(PLOT_KINDS)
_Packets: Any = number_type(1, 1e9, "packets")
_Values: Any = list_type(Label)
_Added: Any = number_type(0, limits.ADDED_NODES, whole=True)
_Budget: Any = number_type(1, limits.SEARCH_RUNS, whole=True)


def _check_name(name: str) -> str:
    if "/" in name or "\\" in name or name.startswith("."):
        raise ValueError("names a folder, so it cannot hold a slash or start with a dot")
    return name


class Until(StrictModel):
    """Adds replications to a point until its mean is known well enough, or its verdicts are."""

    metric: _Metric = Field("link_pdr", description="A column of the runs table")
    half_width: _Width | None = Field(None, description="Of its 95% interval, in the metric's unit")
    require: bool = Field(False, description="Whether to go on until no verdict is unsure")
    max_runs: _Runs = Field(200, description="The most replications of a point")

    @field_validator("half_width", mode="before")
    @classmethod
    def _read_unit(cls, width: object, info: ValidationInfo) -> object:
        if width is None or split_quantity(width)[1] in ("", "%"):
            return width
        unit = RUN_METRICS[info.data.get("metric", "link_pdr")].unit
        return parse_quantity(width, "" if unit == "ratio" else unit)


class Plot(StrictModel):
    """One plot. Swept keys that it does not name get a panel for each value."""

    x: Label | None = Field(
        None, description="A swept key, slot, channel, depth or node; a metric for a tradeoff"
    )
    y: Label = Field("link_pdr", description="A column of runs, or of the table that x is of")
    by: Label | None = Field(None, description="The swept key that tells series apart")
    kind: _PlotKind | None = Field(None, description="By default line over numbers, else points")
    where: dict[str, _Values] = Field({}, description="Only these values of swept keys")
    flow: Label | None = Field(None, description="Only this flow's packets, by label or place")
    log_x: bool = Field(False, description="Whether x is logarithmic")
    log_y: bool = Field(False, description="Whether y is; a cdf then shows its tail")
    name: Label | None = Field(None, description="Of its file")
    title: Label | None = Field(None, description="Above the first panel")
    x_label: Label | None = Field(None, description="Of a swept key's axis, which adds the unit")


class Additions(StrictModel):
    """Nodes that `plan` may add."""

    most: _Added = Field(1, description="How many at most")
    spots: Any = Field(description="Where they may stand, written as topology.positions")
    settings: dict[str, Any] = Field(
        {}, description="As of a group of nodes, such as tx_power; by default they are on mains"
    )


class Search(StrictModel):
    """What `plan` looks for, subject to `require`."""

    maximize: _Metric | None = Field(None, description="A column of the runs table")
    minimize: _Metric | None = Field(None, description="A column of the runs table")
    over: dict[str, Any] = Field({}, description="The choices, written as in sweep")
    relays: Additions | None = None
    gateways: Additions | None = None
    budget: _Budget | None = Field(None, description="The most runs, with those that confirm")


class Settings(StrictModel):
    name: Annotated[Label, AfterValidator(_check_name)] | None = Field(
        None, description="By default the file's name"
    )
    description: str = Field("", description="The question that it answers, for the report")
    runs: _Runs = Field(10, description="Replications, the same ones at every point")
    seed: _Seed = Field(1, description="ns-3's RngSeed")
    require: dict[str, Any] = Field(
        {}, description="Columns of nodes, with the bound that every node must meet"
    )
    unseen_burst: _Packets | None = Field(
        None, description="Losses in a row that a verdict allows for, though no run had them"
    )
    until: Until | None = None
    timeout: _Seconds = Field(3600, description="Seconds after which a run counts as failed")
    scenario: dict[str, Any] = {}
    sweep: dict[str, Any] = {}
    variants: dict[Label, dict[str, Any] | None] = Field({}, description="Named sets of changes")
    plots: list[Plot] | None = Field(None, description="By default they follow from the sweep")
    search: Search | None = None
