"""Remembers which runs were found whole, so that a reader need not open each of them again."""

import json
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from tschlab.errors import StorageError
from tschlab.store.atomic import write_atomically
from tschlab.store.runs import Receipt, RunStore

SHARD_RUNS = 250  # in one part of the index; a campaign with fewer has no index


def _seal(text: bytes) -> bytes:
    """With a checksum, since one wrong digit would make a whole run look damaged."""
    return b"%b\n%d\n" % (text, zlib.crc32(text))


class Checks:
    def __init__(self, path: Path, runs: RunStore) -> None:
        self._path = path
        self._runs = runs

    def find_whole(self, run_ids: Iterable[str], is_thorough: bool) -> dict[str, Receipt]:
        """Unless thorough, a run is not read again while its files' sizes and times stand."""
        known, found, is_changed = self._read(), {}, False
        for run_id in run_ids:
            stamp = self._runs.stamp(run_id)
            entry: Any = known.get(run_id)
            if is_thorough or not entry or entry[0] != stamp:
                receipt = self._runs.receipt(run_id) if stamp else None
                fresh: Any = receipt and [stamp, *receipt]
                is_changed |= fresh != entry
                known[run_id] = entry = fresh
            if entry:
                found[run_id] = Receipt(entry[1], entry[2])
        if is_changed and (len(found) >= SHARD_RUNS or self._path.exists()):
            with suppress(StorageError):  # reading works in a folder that cannot be written
                whole = {run_id: entry for run_id, entry in known.items() if entry}
                write_atomically(self._path, _seal(json.dumps(whole).encode()))
        return found

    def _read(self) -> dict[str, Any]:
        try:
            sealed = self._path.read_bytes()
            text = sealed.partition(b"\n")[0]
            return dict(json.loads(text)) if _seal(text) == sealed else {}
        except (OSError, ValueError, TypeError):
            return {}
