"""Plots and pages that tschlab writes, kept apart from what the user has put beside them."""

import hashlib
import json
import logging
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

from tschlab.store.atomic import unused_name, write_atomically, writing

OUTDATED = "outdated"  # the subfolder of what no longer shows the results

_log = logging.getLogger("tschlab")


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


class _Ledger:
    """A text for each file's name."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def read(self) -> dict[str, str]:
        try:
            return dict(json.loads(self._path.read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    def write(self, entries: dict[str, str]) -> None:
        write_atomically(self._path, json.dumps(entries, indent=0).encode())


class GeneratedFiles:
    """Replaces, moves or removes a file only if it is still as tschlab wrote it."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._digests = _Ledger(folder / ".generated.json")
        self._sources = _Ledger(folder / ".drawn-from.json")
        self._asked_for = _Ledger(folder / ".asked-for.json")

    def write(self, name: str, data: bytes, source: str | None = None) -> Path:
        """`source` names the state of the results that the file shows."""
        path, digests = self._folder / name, self._digests.read()
        if path.exists() and not self._holds(path, digests.get(name), _digest(data)):
            self._keep(path)
        write_atomically(path, data)
        self._digests.write(digests | {name: _digest(data)})
        if source:
            self._sources.write(self._sources.read() | {name: source})
        self.remove([f"{OUTDATED}/{name}"])
        return path

    def note_asked_for(self, paths: Iterable[Path]) -> None:
        """These plots are no part of the campaign, and must outlast its redrawing."""
        names = {path.relative_to(self._folder).as_posix(): "" for path in paths}
        self._asked_for.write(self._asked_for.read() | names)

    def asked_for(self) -> set[str]:
        return set(self._asked_for.read())

    def remove_stale(self, subfolder: str, current: Collection[Path]) -> None:
        """Removes what was written there before, in any format, and is not drawn any more."""
        stems = {path.stem for path in current}
        self.remove(
            name
            for name in set(self._digests.read()) - self.asked_for()
            if Path(name).parent == Path(subfolder) and Path(name).stem not in stems
        )

    def remove(self, names: Iterable[str]) -> None:
        digests = self._digests.read()
        if doomed := set(names) & set(digests):
            for name in doomed:
                path = self._folder / name
                if self._holds(path, digests.pop(name)):
                    with writing(path):
                        path.unlink()
                    self._prune(path.parent)
            self._digests.write(digests)

    def drawn_from_others(self, sources: Collection[str]) -> list[str]:
        """The plots and pages in their places that show none of these states."""
        drawn_from = self._sources.read()
        return [
            name
            for name in self._digests.read()
            if not name.endswith(".yaml")
            and not name.startswith(f"{OUTDATED}/")
            and drawn_from.get(name) not in sources
        ]

    def set_aside(self, names: Collection[str]) -> list[str]:
        """Moves files into the folder of outdated ones. Returns those that were there to move."""
        digests, moved = self._digests.read(), []
        for name in (known := [name for name in names if name in digests]):
            path, target = self._folder / name, self._folder / OUTDATED / name
            if self._holds(path, digest := digests.pop(name)):
                if target.exists() and not self._holds(target, digests.get(f"{OUTDATED}/{name}")):
                    self._keep(target)
                with writing(target):
                    target.parent.mkdir(parents=True, exist_ok=True)
                    path.replace(target)
                self._prune(path.parent)
                digests[f"{OUTDATED}/{name}"] = digest
                moved.append(name)
            elif path.exists():
                self._keep(path)
        if known:
            self._digests.write(digests)
        return moved

    def outdated(self) -> list[str]:
        """What was set aside and has not been drawn again, by its old name."""
        prefix = f"{OUTDATED}/"
        return [
            name.removeprefix(prefix) for name in self._digests.read() if name.startswith(prefix)
        ]

    def _prune(self, folder: Path) -> None:
        with suppress(OSError):  # at the first that is not empty
            while folder != self._folder:
                folder.rmdir()
                folder = folder.parent

    @staticmethod
    def _keep(path: Path) -> None:
        kept = unused_name(path, "kept-")
        with writing(kept):
            path.rename(kept)
        _log.warning("%s is not as tschlab wrote it, and is kept as %s", path, kept.name)

    @staticmethod
    def _holds(path: Path, *digests: str | None) -> bool:
        return path.is_file() and _digest(path.read_bytes()) in digests
