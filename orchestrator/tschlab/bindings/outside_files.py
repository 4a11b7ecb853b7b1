"""Notes the files outside the campaign's inputs that a user's code reads, with their digests."""

import os
import sys
import sysconfig
from pathlib import Path
from typing import Any

from tschlab.store.runs import file_digest

_OWN_PACKAGES = ("tschlab", "cppyy", "cppyy_backend")


class OutsideFiles:
    """Watches from when it is made: modules that are imported, and files opened for reading."""

    def __init__(self) -> None:
        self._modules_before = set(sys.modules)
        self._digests: dict[str, str | None] = {}
        self._skipped = (f"{Path.cwd()}/", "/proc/", "/sys/", "/dev/")
        self._standard = sysconfig.get_path("stdlib")
        sys.addaudithook(self._on_event)

    def table(self) -> dict[str, list[Any]]:
        for name in set(sys.modules) - self._modules_before:
            if name.partition(".")[0] not in (*sys.stdlib_module_names, *_OWN_PACKAGES):
                self._note(getattr(sys.modules[name], "__dict__", {}).get("__file__"))
        found = sorted((file, digest) for file, digest in self._digests.items() if digest)
        return {"file": [file for file, _ in found], "digest": [digest for _, digest in found]}

    def _on_event(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and not arguments[2] & (os.O_WRONLY | os.O_RDWR):
            self._note(arguments[0])

    def _note(self, written: object) -> None:
        if not isinstance(written, str | os.PathLike):
            return
        file = str(Path(written).absolute())
        is_standard = file.startswith(self._standard) and "-packages/" not in file
        if is_standard or file.startswith(self._skipped) or file.endswith(".pyc"):
            return
        if file not in self._digests:
            self._digests[file] = None  # first, since the digest opens it too
            self._digests[file] = file_digest(file)
