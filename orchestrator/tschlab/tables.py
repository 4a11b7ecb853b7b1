"""Stored runs as DataFrames."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import pandas as pd

from tschlab.inputs.node_ids import is_number
from tschlab.store.folder import StoredCampaign
from tschlab.store.manifest import Run
from tschlab_analysis.metrics import COUNT_COLUMNS, TABLE_COLUMNS

_NODE_COLUMNS = ("src", "dst", "node")


def _type_nodes(table: pd.DataFrame, nodes: set[str]) -> pd.DataFrame:
    """Node ids are numbers, unless some of the network's are names, even if not in this table."""
    names = [name for name in _NODE_COLUMNS if name in table]
    ids = nodes.union(*(table[name].unique() for name in names))
    if all(is_number(node) and len(node) < 16 for node in ids):
        return table.astype(dict.fromkeys(names, "int64"))
    return table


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
        if not tables or name not in tables:
            continue
        nodes.update(tables.get("nodes", {}).get("node", ()))
        for column, values in tables[name].items():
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
    counts = (*_NODE_COLUMNS, *COUNT_COLUMNS, "kind", "cause", "bins")
    measured = measured.astype({column: "float64" for column in measured if column not in counts})
    return pd.concat([leading, _type_nodes(measured, nodes)], axis="columns")
