"""The files that a campaign names: each is read once, and kept under a digest of its content."""

import ast
import gc
import hashlib
import os
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from tschlab import limits
from tschlab.campaign.python_source import find_helpers, parse_python
from tschlab.campaign.sheet_settings import SheetSettings, read_settings
from tschlab.errors import InputError, suggest
from tschlab.inputs.k7 import parse_k7
from tschlab.inputs.loss_table import parse_loss_table
from tschlab.inputs.positions import Sheet, parse_sheet
from tschlab.inputs.text import UNDECODED, decode, read_bytes

T = TypeVar("T")


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A trace is very many small objects without cycles, which the collector only slows down."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class InputFiles:
    def __init__(self, base: Path) -> None:
        self._base = base
        self._parsed: dict[tuple[str, Path], Any] = {}
        self.contents: dict[str, bytes] = {}  # by name under the campaign's inputs/
        self.copies: dict[str, str] = {}  # that name, by the path as the user wrote it
        self.helpers: dict[str, list[str]] = {}  # the names that a Python file imports, by its own
        self.trace_starts: dict[str, float] = {}
        self.trace_nodes: dict[str, list[str]] = {}
        self.notes: list[str] = []
        self.readings: dict[str, None] = {}  # notes on what was made of the nodes, each once
        self.warnings: list[str] = []

    def loss_table(self, written: str) -> list[list[float]]:
        return self._read("table", written, limits.TABLE_BYTES, parse_loss_table)

    def positions(self, written: str) -> dict[str, list[float]]:
        return self.sheet(written)[0].positions

    def sheet(self, written: str) -> tuple[Sheet, SheetSettings]:
        def prepare(text: str, file: str) -> tuple[Sheet, SheetSettings]:
            # Excel's plain CSV is in a code page. A wrong guess at it can only garble names.
            in_code_page = UNDECODED in text and text.replace(UNDECODED, "").isascii()
            if in_code_page:
                limit = limits.POSITIONS_BYTES
                text = decode(read_bytes(Path(file), limit), file, limit, "cp1252")
            sheet = parse_sheet(text, file)
            if in_code_page and (odd := [node for node in sheet.positions if not node.isascii()]):
                sheet.warnings.append(
                    f"it is not UTF-8, and is read as Western European, with names such as "
                    f"{odd[0]}; if that is wrong, save it as UTF-8"
                )
            settings = read_settings(sheet, file)
            sheet.warnings += settings.warnings
            if used := [heading for heading in sheet.others if heading not in settings.unused]:
                sheet.notes.append(f"columns that describe the nodes: {', '.join(used)}")
            if settings.unused:
                sheet.notes.insert(0, f"columns that are not used: {', '.join(settings.unused)}")
            self.readings |= dict.fromkeys(f"positions {written}: {note}" for note in sheet.notes)
            self.warnings += [f"positions {written}: {warning}" for warning in sheet.warnings]
            return sheet, settings

        return self._read("positions", written, limits.POSITIONS_BYTES, prepare)

    def trace(self, written: str) -> str:
        """The name of the trace in the simulator's format."""

        def prepare(text: str, file: str) -> str:
            trace = parse_k7(text, file)
            data = trace.to_bytes()
            name = f"{_digest(data)}/trace.links"
            self.contents[name] = data
            self.trace_starts[name] = trace.start
            self.trace_nodes[name] = trace.nodes
            self.notes.append(f"trace {written}: {trace.describe()}")
            self.warnings += [f"trace {written}: {warning}" for warning in trace.warnings()]
            return name

        with _collector_paused():
            return self._read("trace", written, limits.TRACE_BYTES, prepare)

    def python_file(self, written: str, class_name: str) -> str:
        """The name of a Python file's copy in UTF-8. Nothing in it is run."""

        def prepare(text: str, file: str) -> tuple[str, list[str]]:
            tree, source = parse_python(text, file), text.encode()
            if helpers := find_helpers(Path(file), tree):
                folder = _digest(repr([source, helpers]).encode())
                name = f"{folder}/{Path(file).name}"
                self.helpers[name] = [f"{folder}/{helper}" for helper in helpers]
                self.contents |= zip(self.helpers[name], helpers.values(), strict=True)
            else:
                name = f"{_digest(source)}/selector.py"
            self.contents[name] = source
            return name, [node.name for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]

        name, classes = self._read("selector", written, limits.SELECTOR_BYTES, prepare)
        if name in self.helpers:
            self.copies[written] = name  # where they lie beside it
        if class_name not in classes:
            raise ValueError(f"{written} has no class {class_name}; {suggest(class_name, classes)}")
        return name

    def _find(self, written: str) -> Path:
        # Paths typed on Windows or macOS differ in slashes and in how accents are composed.
        spellings = [written, written.replace("\\", "/")]
        spellings += [unicodedata.normalize(form, spellings[1]) for form in ("NFC", "NFD")]
        paths = [self._base / os.path.expanduser(spelling) for spelling in spellings]
        return next(filter(os.path.exists, paths), paths[0])

    def _read(self, role: str, written: str, limit: int, parse: Callable[[str, str], T]) -> T:
        path = self._find(written)
        if (role, path) not in self._parsed:
            try:
                data = read_bytes(path, limit)
                copy = f"{_digest(data)}/{path.name}"
                self._parsed[role, path] = parse(decode(data, str(path), limit), str(path)), copy
                self.contents[copy] = data
            except InputError as error:
                self._parsed[role, path] = error
        if isinstance(outcome := self._parsed[role, path], InputError):
            raise ValueError(str(outcome).replace("\n", "\n  "))
        value: T
        value, self.copies[written] = outcome
        return value
