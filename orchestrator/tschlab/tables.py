"""Stored runs as DataFrames."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from tschlab.store.folder import StoredCampaign
from tschlab.store.gathering import gather, is_numbered
from tschlab.store.manifest import Run
from tschlab.store.shards import OWNER
from tschlab_analysis.metrics import COUNT_COLUMNS, TABLE_COLUMNS
from tschlab_analysis.scenarios import flow_names

_NODE_COLUMNS = ("src", "dst", "node")
_MAY_BE_EMPTY = ("name", "type", "gateway")
_TEXT_COLUMNS = (*_NODE_COLUMNS, *_MAY_BE_EMPTY, "role", "flow", "kind", "cause", "bins")


def _number_nodes(table: pd.DataFrame) -> pd.DataFrame:
    """Node ids are numbers, unless some are names."""
    coded = {name: pd.factorize(table[name]) for name in _NODE_COLUMNS if name in table}
    if not all(is_numbered(node) for _, ids in coded.values() for node in ids):
        return table
    for name, (codes, ids) in coded.items():
        table[name] = np.array(list(map(int, ids)), dtype="int64")[codes]
    if "gateway" in table:
        codes, ids = pd.factorize(table["gateway"])
        table["gateway"] = pd.array([*map(int, ids), None], dtype="Int64")[codes]
    return table


def _name_flows(flows: Iterable[int], owners: Iterable[Run]) -> "pd.Series[str]":
    names: dict[int, list[str]] = {}
    found = []
    for flow, run in zip(flows, owners, strict=True):
        if id(run.point) not in names:
            names[id(run.point)] = flow_names(run.point.scenario)
        found.append(names[id(run.point)][flow])
    return pd.Series(found)


def _order_rows(owners: "pd.Series[str]", ids: list[str]) -> tuple[Any, Any]:
    """The rows of each run in turn, and how many each has. Two points may share their runs."""
    codes, found = pd.factorize(owners)
    counts = np.bincount(codes, minlength=len(found) + 1)  # the last is for runs without rows
    wanted = pd.Index(found, dtype=object).get_indexer(pd.Index(ids, dtype=object))
    starts, lengths = (counts.cumsum() - counts)[wanted], counts[wanted]
    places = np.repeat(starts - (lengths.cumsum() - lengths), lengths) + np.arange(lengths.sum())
    return np.argsort(codes, kind="stable")[places], lengths


def read_table(stored: StoredCampaign, name: str, runs: Iterable[Run]) -> pd.DataFrame:
    """The rows of those runs that have finished, in the order given."""
    keys = [key for axis in stored.manifest.axes for key in axis]
    finished = [run for run in runs if run.id in stored.finished]
    ids = [run.id for run in finished]
    gathered, has_names = gather(stored, name, ids)
    # A campaign of an older release has just the columns that it stored.
    measured = (
        gathered.to_pandas(use_threads=False)
        if gathered.num_columns
        else pd.DataFrame(
            {column: [] for column in (OWNER, *TABLE_COLUMNS.get(name, ()))}, dtype=object
        )
    )
    order, lengths = _order_rows(measured.pop(OWNER), ids)
    if not np.array_equal(order, measured.index):
        measured = measured.take(order).reset_index(drop=True)
    owners = [run for run, length in zip(finished, lengths, strict=True) if length]
    rows = np.repeat(np.arange(len(owners)), lengths[lengths > 0])
    leading = pd.DataFrame(
        [[run.id, run.number, *(run.point.values[key] for key in keys)] for run in owners],
        columns=["id", "run", *keys],
    )
    if "flow" in measured:
        measured["flow"] = _name_flows(measured["flow"], (owners[row] for row in rows))
    for column in measured.columns.intersection(list(_MAY_BE_EMPTY)):
        is_empty = measured[column] == ""
        measured[column] = None if is_empty.all() else measured[column].mask(is_empty, None)
    # A measure stays a float even if it is whole, or empty, in every run.
    counts = (*_TEXT_COLUMNS, *COUNT_COLUMNS)
    measured = measured.astype({column: "float64" for column in measured if column not in counts})
    return pd.concat(
        [
            leading.take(rows).reset_index(drop=True),
            measured if has_names else _number_nodes(measured),
        ],
        axis="columns",
    )
