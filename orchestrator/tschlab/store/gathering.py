"""Gathers one table from many runs: from the index where it has them, and else from their files."""

import logging
import os
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import pyarrow as pa

from tschlab.inputs.node_ids import is_number
from tschlab.store import checks
from tschlab.store.folder import StoredCampaign
from tschlab.store.shards import OWNER, list_shards, write_shard
from tschlab_analysis.metrics import PORTRAIT_TABLES, TABLE_COLUMNS

Columns = dict[str, list[Any]]

_OF_ONE_FLOW = {"node_flows": "nodes", "flow_delay_bins": "delay_bins"}
_MOST_HELD_VALUES = 5_000_000  # as Python objects, before they become a shard


def is_numbered(node: str) -> bool:
    return is_number(node) and len(node) < 16


def _find_columns(tables: dict[str, Columns], name: str) -> Columns | None:
    """A run with one flow does not store twice what its nodes have."""
    if name not in tables and name in _OF_ONE_FLOW and "flows" in tables.get("nodes", ()):
        whole = tables.get(_OF_ONE_FLOW[name], {"node": []})
        rows = [row for row, flows in enumerate(whole.get("flows", whole["node"])) if flows]
        return {"flow": [0] * len(rows)} | {
            column: [whole[column][row] for row in rows] if rows else []
            for column in TABLE_COLUMNS[name][1:]
        }
    return tables.get(name)


class _Batch:
    """The tables of some runs, as they are read."""

    def __init__(self) -> None:
        self.runs: list[str] = []
        self.named: list[str] = []
        self.values = 0
        self._tables: dict[str, Columns] = defaultdict(lambda: defaultdict(list))

    def add(self, run_id: str, tables: dict[str, Columns], names: Sequence[str]) -> None:
        self.runs.append(run_id)
        if not all(map(is_numbered, tables.get("nodes", {}).get("node", ()))):
            self.named.append(run_id)
        for name in names:
            if not (found := _find_columns(tables, name)):
                continue
            columns, rows = self._tables[name], len(next(iter(found.values())))
            owners = columns[OWNER]
            for column, values in found.items():
                own = columns[column]
                own += [None] * (len(owners) - len(own))
                own += values
            owners += [run_id] * rows
            self.values += rows * len(found)

    def tables(self) -> dict[str, pa.Table]:
        return {
            name: pa.table(
                {
                    column: values + [None] * (len(columns[OWNER]) - len(values))
                    for column, values in columns.items()
                }
            )
            for name, columns in self._tables.items()
        }


def _read_shards(
    stored: StoredCampaign, name: str, lacking: dict[str, None]
) -> tuple[list[pa.Table], set[str]]:
    """Takes the runs that it finds out of `lacking`."""
    parts, named = [], set()
    for shard in list_shards(stored.folder.index):
        useful = [
            run_id
            for run_id, checksum in shard.runs.items()
            if run_id in lacking and checksum == stored.checksums.get(run_id)
        ]
        if useful and (part := shard.read(name)) is not None:
            if len(useful) < len(shard.runs) and part.num_rows:
                import pyarrow.compute as pc

                part = part.filter(pc.is_in(part[OWNER], pa.array(useful)))
            parts.append(part)
            named |= set(shard.named).intersection(useful)
            for run_id in useful:
                del lacking[run_id]
    return parts, named


def gather(stored: StoredCampaign, name: str, run_ids: Sequence[str]) -> tuple[pa.Table, bool]:
    """The rows of finished runs, in any order of runs, and whether some nodes have names."""
    folder, lacking = stored.folder, dict.fromkeys(run_ids)
    is_indexed = name not in PORTRAIT_TABLES  # few runs have those
    parts, named = _read_shards(stored, name, lacking) if is_indexed else ([], set())
    can_write = is_indexed and os.access(folder.index, os.W_OK)
    batch, left = _Batch(), len(lacking)

    def close(is_shard: bool) -> None:
        tables = batch.tables()
        if is_shard and batch.runs:
            checksums = {run_id: stored.checksums[run_id] for run_id in batch.runs}
            write_shard(folder.index, checksums, batch.named, tables)
        parts.append(tables.get(name, pa.table({})))
        named.update(batch.named)

    is_shard = can_write and left >= checks.SHARD_RUNS
    for run_id in lacking:
        left -= 1
        if tables := folder.runs.tables(run_id, stored.checksums.get(run_id)):
            every = [each for each in tables | _OF_ONE_FLOW if each not in PORTRAIT_TABLES]
            batch.add(run_id, tables, every if is_shard else [name])
        else:
            logging.getLogger("tschlab").warning(
                "run %s is left out: it has changed or is damaged; see `tschlab status`", run_id
            )
        if len(batch.runs) >= checks.SHARD_RUNS or batch.values > _MOST_HELD_VALUES:
            close(is_shard)
            batch = _Batch()
    close(is_shard)
    return pa.concat_tables(parts, promote_options="permissive"), bool(named)
