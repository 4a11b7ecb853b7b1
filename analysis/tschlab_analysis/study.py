"""A campaign's tables, with what analysis must know of its sweep."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from tschlab_analysis.delays import expand_bins
from tschlab_analysis.metrics import RUN_METRICS, TABLE_COLUMNS, TABLE_OVER
from tschlab_analysis.scenarios import Scenario, as_list, design_of, flows_of
from tschlab_analysis.statistics import ESTIMATE_COLUMNS, paired_differences, summarize
from tschlab_analysis.verdicts.judging import Requirement, judge_point

BOUND = "oracle"  # cannot be deployed, so it never wins


@dataclass
class Study:
    name: str
    description: str
    axes: list[list[str]]  # swept keys; those that move together share a list
    units: dict[str, str]
    points: pd.DataFrame  # a column for each swept key
    plots: list[dict[str, Any]] | None
    read: Callable[[str], pd.DataFrame]  # gives the tables of runs
    _tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    bounds: list[bool] | None = None  # by point: whether it runs the oracle; by default by its name
    scenarios: list[Scenario] = field(default_factory=list)  # by point
    requirement: Requirement | None = None
    read_input: Callable[[str], bytes | None] = lambda name: None  # a file that a scenario names

    @property
    def keys(self) -> list[str]:
        return [key for axis in self.axes for key in axis]

    def values(self, key: str) -> list[Any]:
        return list(self.points[key].unique().tolist())

    def is_numeric(self, key: str) -> bool:
        return pd.api.types.is_numeric_dtype(self.points[key])

    def other_keys(self, *shown: str | None) -> list[str]:
        """The further keys that it takes to tell all points apart, so that none are pooled."""
        others: list[str] = []
        for axis in self.axes:
            steps = self.points[axis].drop_duplicates()
            known = [key for key in axis if key in shown]
            for key in axis:
                told_apart = len(steps[known].drop_duplicates()) if known else 1
                if key not in known and len(steps[[*known, key]].drop_duplicates()) > told_apart:
                    known.append(key)
                    others.append(key)
        return others

    def _likeliest(self, keys: list[str]) -> str | None:
        def rank(key: str) -> tuple[bool, ...]:
            return key not in ("selector", "selector.kind"), key != "variant", self.is_numeric(key)

        return min((key for key in keys if len(self.values(key)) > 1), key=rank, default=None)

    @property
    def compared_key(self) -> str | None:
        """What the campaign compares: the selector if it is swept, else the likeliest key."""
        return self._likeliest(self.keys)

    @cached_property
    def condition_keys(self) -> list[str]:
        """Those that change only what a network is up against, such as its load or the Wi-Fi."""
        if not self.scenarios:
            return []
        designs, found = pd.Series(map(design_of, self.scenarios)), []
        for axis in self.axes:
            others = [self.points[key] for key in self.keys if key not in axis]
            if designs.groupby(others or designs.index * 0).nunique().max() == 1:
                found += axis
        return found

    @cached_property
    def ranked_key(self) -> str | None:
        """The likeliest of the keys that a designer can choose; there may be none."""
        choices = [key for key in self.keys if key not in self.condition_keys]
        series = next(
            (plot.get("by") for plot in self.plots or () if plot["x"] not in TABLE_OVER), None
        )
        is_named = (
            series in choices and not self.is_numeric(series) and len(self.values(series)) > 1
        )
        return series if is_named else self._likeliest(choices)

    @cached_property
    def is_saturated(self) -> bool:
        """Whether at every point sources fill their cells, or offer over a packet a slot."""
        kinds = [{flow["kind"] for flow in flows_of(scenario)} for scenario in self.scenarios]
        if all("saturated" in own for own in kinds):
            return True
        runs = self.table("runs")
        return bool(runs["generated"].min() > max(each["slots"] for each in self.scenarios))

    @property
    def has_several_flows(self) -> bool:
        """Whether a point has, in runs of a release that tells them apart."""
        has_several = any(len(flows_of(scenario)) > 1 for scenario in self.scenarios)
        return has_several and not self.table("flows").empty

    def has(self, metric: str) -> bool:
        """Whether any run has a value of it. A campaign of an older release lacks some columns."""
        runs = self.table("runs")
        return metric in runs and bool(runs[metric].notna().any())

    @property
    def named_metric(self) -> str | None:
        """The first one that the campaign plots against a swept key and that has a better end."""
        plotted = (
            plot["y"]
            for plot in self.plots or ()
            if plot["x"] not in TABLE_OVER and plot.get("kind") not in ("cdf", "tradeoff")
        )
        return next((name for name in plotted if RUN_METRICS[name].better), None)

    @property
    def delivery_metric(self) -> str:
        """What reaches the application."""
        if self.is_saturated:
            return "link_pdr"
        return "delivered_share" if self.has("delivered_share") else "e2e_pdr"

    @cached_property
    def main_metric(self) -> str:
        """What the campaign is judged by."""
        if named := self.named_metric:
            return named
        runs = self.table("runs")
        # A run that made no packet has no share, whatever its deadline.
        if self.has("on_time_share") and runs["on_time_share"][runs["generated"] > 0].notna().all():
            return "on_time_share"
        if self.has(self.delivery_metric) or "formation_s" not in runs:
            return self.delivery_metric
        return "formation_s"

    def scenario_at(self, values: dict[str, Any]) -> Scenario:
        return self.scenarios[select(self.points, values).index[0] if values else 0]

    def narrow(self, values: dict[str, Any]) -> "Study":
        """The study of one point, in which nothing is swept."""
        return replace(
            self,
            axes=[],
            points=pd.DataFrame([{}]),
            read=lambda name: select(self.table(name), values).drop(columns=self.keys),
            _tables={},
            bounds=None,
            scenarios=[self.scenario_at(values)],
        )

    def is_bound(self, table: pd.DataFrame) -> "pd.Series[bool]":
        """Which rows are the oracle's, whatever it is called."""
        if self.bounds is None or not self.keys:
            return table[self.keys].isin([BOUND]).any(axis="columns")
        bounds = pd.MultiIndex.from_frame(self.points.loc[self.bounds, self.keys])
        return pd.Series(pd.MultiIndex.from_frame(table[self.keys]).isin(bounds), table.index)

    def table(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            derived: dict[str, Callable[[], pd.DataFrame]] = {
                "summary": self._summarize,
                "comparison": lambda: self.compare(self.compared_key, self._metrics()),
                "verdicts": self._judge,
                "delay_counts": lambda: expand_bins(self.table("delay_bins")),
                "flow_delay_counts": lambda: expand_bins(self.table("flow_delay_bins")),
            }
            self._tables[name] = derived[name]() if name in derived else self.read(name)
        return self._tables[name]

    def _metrics(self) -> list[str]:
        return [name for name in self.table("runs") if name not in ("id", "run", *self.keys)]  # type: ignore[misc]

    def _summarize(self) -> pd.DataFrame:
        return summarize(self.table("runs"), self.keys, self._metrics())

    def _judge(self) -> pd.DataFrame:
        parts = []
        if self.requirement and not self.table("nodes").empty:
            names = ["delay_bins", *["node_flows", "flow_delay_bins"] * self.has_several_flows]
            tables = [
                {tuple(at.values()): rows for at, rows in split(self.table(name), self.keys)}
                for name in names
            ]
            for values, nodes in split(self.table("nodes"), self.keys):
                bins, *flows = (each.get(tuple(values.values()), pd.DataFrame()) for each in tables)
                judged = judge_point(nodes, bins, self.requirement, self.scenario_at(values), flows)
                parts.append(judged.assign(**values))
        columns = [*self.keys, *TABLE_COLUMNS["verdicts"]]
        parts = [part for part in parts if not part.empty] or [pd.DataFrame(columns=columns)]
        return pd.concat(parts, ignore_index=True)[columns]

    def describe_unlike(self, runs: pd.DataFrame) -> str:
        """In what the points of some runs face different conditions, if they do."""
        if not self.scenarios or not self.keys:
            return ""
        points = runs[self.keys].drop_duplicates().to_dict("records")
        scenarios = [self.scenario_at({str(k): v for k, v in each.items()}) for each in points]
        for name in ("traffic", "interference"):
            if len({repr(scenario[name]) for scenario in scenarios}) > 1:
                return name
        sizes = {scenario["topology"].get("nodes") for scenario in scenarios} - {None}
        return "number of nodes" if len(sizes) > 1 else ""

    def compare(self, key: str | None, metrics: list[str]) -> pd.DataFrame:
        """Each value of a key against its first."""
        if key is None:
            return pd.DataFrame(columns=[*self.keys, "versus", "metric", *ESTIMATE_COLUMNS])
        conditions = self.other_keys(key)
        firsts = self.points.drop_duplicates(conditions) if conditions else self.points.head(1)
        references = firsts[[*conditions, key]].rename(columns={key: "versus"})
        parts = [
            paired_differences(self.table("runs"), conditions, key, name, references).assign(
                metric=name
            )
            for name in metrics
        ]
        table = pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)
        return table[[*conditions, key, "versus", "metric", *ESTIMATE_COLUMNS]]


def describe_lack(table: pd.DataFrame, column: str) -> str | None:
    """Why a table has no value in a column, if that is so."""
    if column not in table:
        return f"these runs were stored by a release that had no {column}; run the campaign again"
    need = {
        "on_time_share": "traffic.deadline",
        "lifetime_days": "energy.battery",
        "arithmetic_share": "a chip's energy model",
    }.get(column)
    if table[column].isna().all():
        return f"no run has a value of {column}" + (f", which needs {need}" if need else "")
    return None


def split(table: pd.DataFrame, keys: list[str]) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """Each combination of the keys' values with its rows, in order of appearance."""
    if not keys:
        yield {}, table
        return
    for values, rows in table.groupby(keys, sort=False):
        yield dict(zip(keys, values, strict=True)), rows


def select(table: pd.DataFrame, values: dict[str, Any]) -> pd.DataFrame:
    """The rows with these values, each of which may be a list of allowed ones."""
    for key, value in values.items():
        table = table[table[key].isin(as_list(value))]
    return table
