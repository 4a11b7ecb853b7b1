"""The files that a campaign names: each is read once, and kept under a digest of its content."""

import ast
import gc
import hashlib
import os
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from tschlab import limits
from tschlab.campaign.python_source import find_helpers, parse_python
from tschlab.campaign.sheet_settings import SheetSettings, read_settings
from tschlab.errors import InputError, suggest
from tschlab.inputs import position_headings
from tschlab.inputs.drawing import Drawing, is_drawing, parse_drawing
from tschlab.inputs.geography import Origin
from tschlab.inputs.image import measure_image
from tschlab.inputs.k7 import parse_k7
from tschlab.inputs.loss_table import parse_loss_table
from tschlab.inputs.positions import Sheet, lift_to_floors, parse_sheet
from tschlab.inputs.text import UNDECODED, decode, read_bytes
from tschlab.inputs.walls import LAYOUT as WALL_COLUMNS
from tschlab.inputs.walls import Wall, parse_wall_sheet
from tschlab.inputs.workbook import is_workbook, read_workbook

if TYPE_CHECKING:
    from tschlab.inputs.air.recording import Recording
    from tschlab.inputs.survey import Survey

T = TypeVar("T")
IsHeader = Callable[[list[str]], bool]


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


def _with_heights(sheet: Sheet) -> dict[str, list[float]]:
    if not any(sheet.heights.values()):
        return sheet.positions
    return {node: [*place, sheet.heights.get(node, 0)] for node, place in sheet.positions.items()}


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
        self.recordings: dict[str, Recording] = {}  # by name under inputs/
        # What the site of the point at hand says about sheets of positions.
        self.origin: Origin | None = None
        self.floor_height: float | None = None
        self._sheet_origin: Origin | None = None  # of the last sheet that a topology named
        self._with_own_origin: list[dict[str, list[float]]] = []

    def keep(self, name: str, data: bytes) -> str:
        """Stores a file that was made from others. Returns its name under inputs/."""
        self.contents[name := f"{_digest(data)}/{name}"] = data
        return name

    def loss_table(self, written: str) -> list[list[float]]:
        return self._read("table", written, limits.TABLE_BYTES, parse_loss_table)

    def positions(self, written: str) -> dict[str, list[float]]:
        """With heights, unless all are 0."""
        sheet = self.sheet(written)[0]
        self._sheet_origin, places = sheet.origin, _with_heights(sheet)
        if sheet.origin and not self.origin:
            self._with_own_origin.append(places)
        return places

    def has_own_origin(self, places: object) -> bool:
        """Whether these come from a sheet in degrees, with its first node as the origin."""
        return places in self._with_own_origin

    def survey_positions(self, written: str) -> dict[str, list[float]]:
        origin = self.origin or self._sheet_origin
        sheet = self._read_sheet(written, origin)[0]
        if sheet.origin and not origin:
            raise ValueError("is in degrees and the topology in metres; give site.origin")
        return _with_heights(sheet)

    def sheet(self, written: str) -> tuple[Sheet, SheetSettings]:
        return self._read_sheet(written, self.origin)

    def _read_sheet(self, written: str, origin: Origin | None) -> tuple[Sheet, SheetSettings]:
        def prepare(text: str, file: str) -> tuple[Sheet, SheetSettings]:
            # Excel's plain CSV is in a code page. A wrong guess at it can only garble names.
            in_code_page = UNDECODED in text and text.replace(UNDECODED, "").isascii()
            if in_code_page:
                limit = limits.POSITIONS_BYTES
                text = decode(read_bytes(Path(file), limit), file, limit, "cp1252")
            sheet = parse_sheet(text, file, origin)
            if origin and not sheet.origin and origin == self.origin:
                sheet.warnings.append("it is in metres, so site.origin has no effect on it")
            if self.floor_height:
                lift_to_floors(sheet, self.floor_height, file)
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

        role, limit = f"positions {origin} {self.floor_height}", limits.POSITIONS_BYTES
        return self._read(role, written, limit, prepare, position_headings.is_header)

    def walls(self, written: str) -> list[Wall] | Drawing:
        def parse(data: bytes, file: str) -> list[Wall] | Drawing:
            if is_drawing(data) or file.lower().endswith(".dxf"):
                return parse_drawing(data, file)
            text = self._as_text(data, file, limits.WALLS_BYTES, WALL_COLUMNS.is_header)
            return parse_wall_sheet(text, file)

        with _collector_paused():
            return self._read_bytes("walls", written, limits.WALLS_BYTES, parse)

    def survey(self, written: str) -> "Survey":
        from tschlab.inputs.survey import LAYOUT, parse_survey  # numpy is slow to import

        with _collector_paused():
            return self._read(
                "survey", written, limits.SURVEY_BYTES, parse_survey, LAYOUT.is_header
            )

    def image(self, written: str) -> tuple[str, int, int]:
        """Its name under inputs/, its width and its height."""
        width, height = self._read_bytes("image", written, limits.IMAGE_BYTES, measure_image)
        return self.copies[written], width, height

    def recording(self, written: str) -> str:
        """Its name in the simulator's format. The original may hold addresses, and is not kept."""
        from tschlab.inputs.air import read_recording  # numpy is slow to import

        def prepare(path: Path) -> tuple[str, str]:
            recording = read_recording(path)
            name = self.keep(f"{path.name.partition('.')[0] or 'recording'}.air", recording.data)
            self.recordings[name] = recording
            return name, name

        return self._once("recording", written, prepare)

    def trace(self, written: str) -> str:
        """The name of the trace in the simulator's format."""

        def prepare(text: str, file: str) -> str:
            trace = parse_k7(text, file)
            name = self.keep("trace.links", trace.to_bytes())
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

    def _as_text(self, data: bytes, file: str, limit: int, is_header: IsHeader | None) -> str:
        if not (is_header and is_workbook(data)):
            return decode(data, file, limit)
        text, warning = read_workbook(data, file, is_header)
        self.warnings += [f"{Path(file).name}: {warning}"] * bool(warning)
        return text

    def _read(
        self,
        role: str,
        written: str,
        limit: int,
        parse: Callable[[str, str], T],
        is_header: IsHeader | None = None,
    ) -> T:
        """With `is_header`, the file may be a workbook."""

        def parse_bytes(data: bytes, file: str) -> T:
            return parse(self._as_text(data, file, limit, is_header), file)

        return self._read_bytes(role, written, limit, parse_bytes)

    def _read_bytes(
        self, role: str, written: str, limit: int, parse: Callable[[bytes, str], T]
    ) -> T:
        def prepare(path: Path) -> tuple[T, str]:
            data = read_bytes(path, limit)
            return parse(data, str(path)), self.keep(path.name, data)

        return self._once(role, written, prepare)

    def _once(self, role: str, written: str, prepare: Callable[[Path], tuple[T, str]]) -> T:
        """`prepare` gives a file's meaning, and the name of the copy that stands for it."""
        path = self._find(written)
        if (role, path) not in self._parsed:
            try:
                self._parsed[role, path] = prepare(path)
            except InputError as error:
                self._parsed[role, path] = error
        if isinstance(outcome := self._parsed[role, path], InputError):
            raise ValueError(str(outcome).replace("\n", "\n  "))
        value: T
        value, self.copies[written] = outcome
        return value
