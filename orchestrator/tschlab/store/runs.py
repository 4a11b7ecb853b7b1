"""Each run's own files, from which all else can be rebuilt."""

import hashlib
import json
import os
import shutil
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from tschlab.store.atomic import unused_name, write_atomically, writing

OUTSIDE_FILES = "outside_files"  # the table of what a user's code read beside the inputs


def file_digest(file: str) -> str | None:
    """None where there is no such file to read."""
    if not os.path.isfile(file):
        return None
    digest = hashlib.sha256()
    try:
        with Path(file).open("rb") as source:
            while block := source.read(2**20):
                digest.update(block)
    except OSError:
        return None
    return digest.hexdigest()[:16]


@dataclass(frozen=True)
class Outcome:
    """How a simulator process ended."""

    stdout: bytes
    stderr: bytes
    seconds: float
    error: str | None  # None if it succeeded


class Receipt(NamedTuple):
    """Of a run that is stored whole."""

    seconds: float
    checksum: int


class RunStore:
    def __init__(self, folder: Path) -> None:
        self._data = folder / "sem" / "data"
        self._failed = folder / "failed"
        self._drafts = folder / ".drafts"

    def commit(self, run_id: str, outcome: Outcome) -> None:
        """A run appears whole or not at all. Only the folder's one writer may call this."""
        failure = self._failed / f"{run_id}.txt"
        if outcome.error is not None:
            write_atomically(failure, outcome.error.encode())
            return
        draft, target = self._drafts / run_id, self._data / run_id
        # The checksum catches what a power cut leaves, without a wait for the disk at each run.
        meta = {"elapsed_time": outcome.seconds, "crc32": zlib.crc32(outcome.stdout)}
        with writing(target):
            draft.mkdir(parents=True, exist_ok=True)
            (draft / "stdout").write_bytes(outcome.stdout)
            (draft / "stderr").write_bytes(outcome.stderr)
            (draft / "run.json").write_text(json.dumps(meta))
            if target.exists():  # damaged, or it would not have been run again
                target.rename(unused_name(target, "damaged-"))
            draft.rename(target)
            failure.unlink(missing_ok=True)

    def set_aside(self, run_id: str) -> None:
        """Makes a finished run count as missing, and keeps its files."""
        target = self._data / run_id
        with writing(target):
            target.rename(unused_name(target, "superseded-"))

    def prepare(self) -> None:
        """Makes the folders, and drops what an interrupted writer left half written."""
        with writing(self._data):
            self._data.mkdir(parents=True, exist_ok=True)
        self.drop_drafts()

    def drop_drafts(self) -> None:
        shutil.rmtree(self._drafts, ignore_errors=True)

    def seconds(self, run_id: str) -> float | None:
        """How long a finished run took; None if it is absent or damaged."""
        found = self._read(run_id)
        return found[1].seconds if found else None

    def receipt(self, run_id: str) -> Receipt | None:
        found = self._read(run_id)
        return found[1] if found else None

    def stamp(self, run_id: str) -> str | None:
        """Changes whenever a run's files do; None if one is absent."""
        try:
            files = [os.stat(f"{self._data}/{run_id}/{name}") for name in ("stdout", "run.json")]  # noqa: PTH116
        except OSError:
            return None
        return " ".join([f"{file.st_size} {file.st_ctime_ns}" for file in files])

    def tables(
        self, run_id: str, checksum: int | None = None
    ) -> dict[str, dict[str, list[Any]]] | None:
        """A finished run's columns by table; None if it has not the checksum that is given."""
        found = self._read(run_id)
        return json.loads(found[0]) if found and checksum in (None, found[1].checksum) else None

    def failure(self, run_id: str) -> str | None:
        try:
            return (self._failed / f"{run_id}.txt").read_text("utf-8", "replace")
        except OSError:
            return None

    def _read(self, run_id: str) -> tuple[bytes, Receipt] | None:
        folder = self._data / run_id
        try:
            meta, output = (
                json.loads((folder / "run.json").read_bytes()),
                (folder / "stdout").read_bytes(),
            )
            return (
                (output, Receipt(float(meta["elapsed_time"]), meta["crc32"]))
                if meta["crc32"] == zlib.crc32(output)
                else None
            )
        except (OSError, ValueError, TypeError, KeyError):
            return None
