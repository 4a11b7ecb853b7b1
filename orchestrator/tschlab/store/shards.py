"""The index: the tables of many runs, by column, in files that are quick to read.

It is only ever a copy. A shard that is missing or damaged is made again from the runs.
"""

import hashlib
import json
import shutil
import zlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa

from tschlab.errors import StorageError
from tschlab.store.atomic import write_atomically

OWNER = "id"  # the column that names each row's run
_LAYOUT = "tables-1"  # a new number whenever a shard would be made differently
_CONTENTS = "contents.json"
_READING = pa.ipc.IpcReadOptions(use_threads=False)


@dataclass(frozen=True)
class Shard:
    path: Path
    runs: dict[str, int]  # each run's checksum, by id
    named: list[str]  # the runs whose nodes are not all numbers
    tables: dict[str, int]  # each file's checksum, by table

    def read(self, name: str) -> pa.Table | None:
        """None if the shard is damaged, and then it is removed."""
        if name not in self.tables:
            return pa.table({})
        with suppress(OSError):
            data = (self.path / f"{name}.arrow").read_bytes()
            if zlib.crc32(data) == self.tables[name]:
                return pa.ipc.open_stream(data, options=_READING).read_all()
        shutil.rmtree(self.path, ignore_errors=True)
        return None


def list_shards(index: Path) -> Iterator[Shard]:
    for path in sorted((index / _LAYOUT).glob(f"*/{_CONTENTS}")):
        with suppress(OSError, ValueError, TypeError):
            data = path.read_bytes()
            if _name_of(data) == path.parent.name:
                yield Shard(path.parent, **json.loads(data))


def _name_of(contents: bytes) -> str:
    return hashlib.sha256(contents).hexdigest()[:16]


def _encode(table: pa.Table) -> bytes:
    sink, options = (
        pa.BufferOutputStream(),
        pa.ipc.IpcWriteOptions(compression="zstd", use_threads=False),
    )
    with pa.ipc.new_stream(sink, table.schema, options=options) as stream:
        stream.write_table(table)
    return bytes(sink.getvalue())


def write_shard(
    index: Path, runs: Mapping[str, int], named: list[str], tables: Mapping[str, pa.Table]
) -> None:
    """Any number of readers may do this at once, since the same runs give the same files."""
    files = {name: _encode(table) for name, table in tables.items()}
    checksums = {name: zlib.crc32(data) for name, data in files.items()}
    contents = json.dumps({"runs": runs, "named": named, "tables": checksums}).encode()
    path = index / _LAYOUT / _name_of(contents)
    with suppress(StorageError):  # a full disk only costs time
        for name, data in files.items():
            write_atomically(path / f"{name}.arrow", data)
        write_atomically(path / _CONTENTS, contents)  # last, since it makes the shard count
