"""Stored runs as DataFrames."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import pandas as pd

from tschlab.inputs.node_ids import is_number
from tschlab.store.folder import StoredCampaign
from tschlab.store.manifest import Run
from tschlab_analysis.metrics import COUNT_COLUMNS, TABLE_COLUMNS
from tschlab_analysis.scenarios import flow_names

_NODE_COLUMNS = ("src", "dst", "node")
_MAY_BE_EMPTY = ("name", "type", "gateway")
_OF_ONE_FLOW = {"node_flows": "nodes", "flow_delay_bins": "delay_bins"}
_TEXT_COLUMNS = (*_NODE_COLUMNS, *_MAY_BE_EMPTY, "role", "flow", "kind", "cause", "bins")


def _type_nodes(table: pd.DataFrame, nodes: set[str]) -> pd.DataFrame:
    """Node ids are numbers, unless some of the network's are names, even if not in this table."""
    names = [name for name in _NODE_COLUMNS if name in table]
    ids = nodes.union(*(table[name].unique() for name in names))
    if all(is_number(node) and len(node) < 16 for node in ids):
        table = table.astype(dict.fromkeys(names, "int64"))
        if "gateway" in table:
            table["gateway"] = pd.to_numeric(table["gateway"]).astype("Int64")
    return table


def _find_columns(tables: dict[str, Any], name: str, run: Run) -> dict[str, list[Any]] | None:
    """A run with one flow does not store twice what its nodes have."""
    columns: dict[str, list[Any]] | None = tables.get(name)
    if columns is None and name in _OF_ONE_FLOW and "flows" in tables.get("nodes", ()):
        whole = tables.get(_OF_ONE_FLOW[name], {"node": []})
        rows = [row for row, flows in enumerate(whole.get("flows", whole["node"])) if flows]
        columns = {"flow": [0] * len(rows)} | {
            column: [whole[column][row] for row in rows] for column in TABLE_COLUMNS[name][1:]
        }
    if columns is None:
        return None
    if "flow" in columns:
        names = flow_names(run.point.scenario)
        columns = columns | {"flow": [names[place] for place in columns["flow"]]}
    return columns | {
        column: [text or None for text in columns[column]]
        for column in _MAY_BE_EMPTY
        if column in columns
    }


def read_table(stored: StoredCampaign, name: str, runs: Iterable[Run]) -> pd.DataFrame:
    """The rows of those runs that have finished, in the order given."""
    keys = [key for axis in stored.manifest.axes for key in axis]
    owners: list[list[Any]] = []
    lengths: list[int] = []
    columns: dict[str, list[Any]] = defaultdict(list)
    nodes: set[str] = set()
    rows = 0
    for run in runs:
        tables = stored.folder.runs.tables(run.id) if run.id in stored.finished else None
        if not tables or (found := _find_columns(tables, name, run)) is None:
            continue
        nodes.update(tables.get("nodes", {}).get("node", ()))
        for column, values in found.items():
            columns[column] += [None] * (rows - len(columns[column])) + values
        owners.append([run.id, run.number, *(run.point.values[key] for key in keys)])
        lengths.append(len(values))
        rows += len(values)
    # A campaign of an older release has just the columns that it stored.
    columns = columns or {column: [] for column in TABLE_COLUMNS.get(name, ())}
    leading = pd.DataFrame(owners, columns=["id", "run", *keys])
    leading = leading.loc[leading.index.repeat(lengths)].reset_index(drop=True)
    measured = pd.DataFrame({column: pd.Series(values) for column, values in columns.items()})
    # A measure stays a float even if it is whole, or empty, in every run.
    counts = (*_TEXT_COLUMNS, *COUNT_COLUMNS)
    measured = measured.astype({column: "float64" for column in measured if column not in counts})
    return pd.concat([leading, _type_nodes(measured, nodes)], axis="columns")
