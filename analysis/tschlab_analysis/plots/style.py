"""Colours, markers and sizes, the same in every figure."""

import io
import itertools
import logging
import math
import re
import sys
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.layout_engine import ConstrainedLayoutEngine

COLUMN_INCHES = 3.5
ACCENT = "#D55E00"
_DPI = 200  # for the layout too, since a long label is narrower in coarser pixels
_FONTS: Any = {"pdf.fonttype": 42, "ps.fonttype": 42}  # publishers refuse Type 3 fonts
_SETTINGS: Any = {
    "font.size": 8,
    "axes.titlesize": 8,
    "legend.fontsize": 7,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "0.9",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.2,
    "lines.markersize": 3.5,
    "legend.frameon": False,
    "text.parse_math": False,  # a label such as $x_1$ shows as typed
    **_FONTS,
    "svg.hashsalt": "tschlab",  # with no date either, the same results give the same bytes
}
# For the characters that the default font lacks. All are TrueType.
_EAST_ASIAN_FONTS = ("Droid Sans Fallback", "WenQuanYi Micro Hei", "IPAGothic", "NanumGothic")
_MISSING_GLYPH = r"Glyph \d+ .*missing from|Matplotlib currently does not support"
_NO_DATE: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


@dataclass(frozen=True)
class Look:
    color: str
    marker: str
    linestyle: str = "-"


# Okabe and Ito's colours, then Paul Tol's muted ones. Markers tell them apart in grey too.
_SELECTOR_LOOKS = {
    "blind": Look("#7F7F7F", "o"),
    "aff-ots": Look("#0072B2", "s"),
    "mabo": Look("#E69F00", "^"),
    "tracker": Look("#D55E00", "D"),
    "egreedy": Look("#009E73", "v"),
    "oracle": Look("#000000", "x", "--"),
    "whitelist": Look("#56B4E9", "P"),
    "thompson": Look("#CC79A7", "<"),
    "dts": Look("#882255", ">", "--"),
    "ucb": Look("#999933", "p"),
    "sw-ucb": Look("#117733", "h", "--"),
    "glr-klucb": Look("#332288", "*", "--"),
    "sensing": Look("#44AA99", "X", ":"),
    "hybrid": Look("#CC6677", "H"),
    "tsch-cs": Look("#DDCC77", "8", ":"),
    "census": Look("#6699CC", "1", "-."),
    "python": Look("#AA4499", "d", ":"),
}
_OTHER_LOOKS = [
    Look(color, marker, linestyle)
    for linestyle, markers in (("-", "osD^vPX*"), ("--", "^vPX*osD"), (":", "PX*osD^v"))
    for color, marker in zip(
        ("#332288", "#CC6677", "#44AA99", "#DDCC77", "#882255", "#88CCEE", "#117733", "#AA4499"),
        markers,
        strict=True,
    )
]


def assign_looks(labels: Sequence[Any]) -> dict[Any, Look]:
    """A selector's look is fixed. Any other label takes the next colour that is free."""
    looks = {label: _SELECTOR_LOOKS[label] for label in labels if label in _SELECTOR_LOOKS}
    taken = {look.color for look in looks.values()}
    free = itertools.cycle([look for look in _OTHER_LOOKS if look.color not in taken])
    return {label: looks.get(label) or next(free) for label in labels}


@cache
def _further_fonts() -> list[str]:
    installed = {font.name for font in fontManager.ttflist}
    return [name for name in _EAST_ASIAN_FONTS if name in installed]


@cache
def _warn_of_fonts() -> None:
    logging.getLogger("tschlab").warning(
        "no font here has some characters of your labels, so plots show boxes for them; "
        "for Chinese, Japanese or Korean install %s",
        _EAST_ASIAN_FONTS[0],
    )


@contextmanager
def styled() -> Iterator[None]:
    families = [*matplotlib.rcParams["font.family"], *_further_fonts()]
    with (
        matplotlib.rc_context(_SETTINGS | {"font.family": families}),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.filterwarnings("always", _MISSING_GLYPH)
        yield
    for each in caught:  # matplotlib warns of every character, each time that it is drawn
        if re.match(_MISSING_GLYPH, str(each.message)):
            _warn_of_fonts()
        else:
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)


class ColumnFigure(Figure):
    """One column wide. It embeds TrueType fonts whoever saves it."""

    def __init__(self, inches_high: float) -> None:
        super().__init__((COLUMN_INCHES, inches_high), dpi=_DPI, layout="constrained")

    def savefig(self, fname: Any, **options: Any) -> None:
        # PdfPages embeds its fonts when it closes, and they must be of the type that was drawn.
        pdf = sys.modules.get("matplotlib.backends.backend_pdf")  # slow to import
        with matplotlib.rc_context({} if pdf and isinstance(fname, pdf.PdfPages) else _FONTS):
            super().savefig(fname, **options)


@dataclass(frozen=True)
class Image:
    """A drawing in one format."""

    name: str
    caption: str
    is_wide: bool
    data: bytes


@dataclass(frozen=True)
class Drawing:
    name: str  # safe as a file name
    caption: str
    figure: Figure

    def to_image(self, format: str) -> Image:
        is_wide = self.figure.get_figwidth() > 1.5 * COLUMN_INCHES
        return Image(self.name, self.caption, is_wide, self.render(format))

    def render(self, format: str) -> bytes:
        buffer = io.BytesIO()
        with styled():
            # Laid out once, or each format would start from the last one's layout and move it.
            if isinstance(engine := self.figure.get_layout_engine(), ConstrainedLayoutEngine):
                engine.execute(self.figure)
                self.figure.set_layout_engine(None)  # with "none", savefig would draw it twice
                for axes in self.figure.axes:  # a map's limits follow from the layout
                    if axes.get_adjustable() == "datalim":
                        axes.apply_aspect()
            self.figure.savefig(buffer, format=format, dpi=_DPI, metadata=_NO_DATE[format])
        return buffer.getvalue()


def wrap(text: str, width: int = 48) -> str:
    return "\n".join(textwrap.wrap(text, width))


def stack(
    panels: int, panel_inches: float, extra_inches: float = 0.5, **shared: Any
) -> tuple[Figure, list[Axes]]:
    """Panels one above the other, one column wide."""
    figure = ColumnFigure(panels * panel_inches + extra_inches)
    return figure, list(figure.subplots(panels, 1, squeeze=False, **shared)[:, 0])


def add_legend(figure: Figure, handles: dict[str, Any], title: str | None = None) -> None:
    """Above the panels, where it covers nothing. The figure grows to make room."""
    labels = [wrap(label, 44) for label in handles]
    room = round(57 * figure.get_figwidth() / COLUMN_INCHES)  # in characters
    columns = max(1, min(len(labels), 5 if room > 57 else 4, room // (max(map(len, labels)) + 7)))
    lines = math.ceil(sum(label.count("\n") + 1 for label in labels) / columns) + bool(title)
    figure.set_figheight(figure.get_figheight() + 0.16 * lines)
    figure.legend(
        list(handles.values()),
        labels,
        loc="outside upper center",
        ncols=columns,
        title=title,
        title_fontsize=7,
        columnspacing=1.2,
        handletextpad=0.5,
    )


def head_legend(figure: Figure, text: str) -> None:
    """Says above the legend what a figure is of, since a title would lie on the legend."""
    if text := wrap(text, round(14 * figure.get_figwidth())):
        figure.set_figheight(figure.get_figheight() + 0.14 * (text.count("\n") + 1))
        figure.legends[0].set_title(text)
