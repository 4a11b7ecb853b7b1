"""The lines of a DXF drawing, by layer."""

import io
import itertools
import logging
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from tschlab import limits
from tschlab.errors import InputError, Problem

_BINARY = b"AutoCAD Binary DXF"
_LINES = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_DEEPEST_BLOCK = 16
_SAG = 0.005  # of a curve's size, by which its straight pieces may leave it


@dataclass
class Drawing:
    metres_per_unit: float | None  # None if it does not say
    entities: dict[str, list[Any]] = field(default_factory=lambda: defaultdict(list))  # by layer
    unread: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))

    def segments(self, layer: str) -> Iterator[tuple[float, ...]]:
        """In the drawing's units, seen from above. Raises ValueError."""
        from ezdxf.path import make_path

        for entity in self.entities[layer]:
            try:
                path = make_path(entity)
                corners = path.control_vertices()
                size = max((path.start.distance(corner) for corner in corners), default=0)
                if not size < 1e12:
                    raise ValueError
                points = list(path.flattening(_SAG * size)) if size else []
            except Exception:  # ezdxf has no one error for broken geometry
                raise ValueError(f"a {entity.dxftype()} on layer {layer} is damaged") from None
            for a, b in itertools.pairwise(points):
                if (a.x, a.y) != (b.x, b.y):
                    yield a.x, a.y, b.x, b.y


def is_drawing(data: bytes) -> bool:
    return data.startswith((_BINARY, b"AC10")) or b"SECTION" in data[:4096].split()


def _explode(entities: Iterable[Any], outer: str, depth: int) -> Iterator[tuple[str, Any]]:
    """Each entity with its layer, and those within blocks. Layer 0 takes that of its block."""
    if depth > _DEEPEST_BLOCK:
        raise ValueError(f"blocks lie more than {_DEEPEST_BLOCK} deep within each other")
    for entity in entities:
        own = entity.dxf.layer if entity.dxf.is_supported("layer") else "0"
        layer = outer if own == "0" else own
        yield layer, entity
        if entity.dxftype() == "INSERT" and entity.mcount > 1:
            yield from _explode(entity.multi_insert(), layer, depth + 1)
        elif entity.dxftype() in ("INSERT", "MLINE"):
            yield from _explode(entity.virtual_entities(), layer, depth + 1)


def _load(data: bytes) -> Drawing:
    from ezdxf import recover  # which is slow to import
    from ezdxf.document import Drawing as Document
    from ezdxf.enums import InsertUnits
    from ezdxf.lldxf.tagger import binary_tags_loader
    from ezdxf.units import conversion_factor

    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    if data.startswith(_BINARY):
        document = Document.load(binary_tags_loader(data))
    elif data.rstrip(b"\x00\x1a \r\n\t").endswith(b"EOF"):
        document = recover.read(io.BytesIO(data.removeprefix(b"\xef\xbb\xbf")))[0]
    else:
        raise ValueError("it ends before its EOF, so walls may be missing")
    has_unit = document.units and b"$INSUNITS" in data  # or ezdxf has made one up
    metres = (
        conversion_factor(InsertUnits(document.units), InsertUnits.Meters) if has_unit else None
    )
    drawing = Drawing(metres)
    for count, (layer, entity) in enumerate(_explode(document.modelspace(), "0", 0)):
        if count == limits.DRAWING_ENTITIES:
            raise ValueError(f"it has more than the limit of {count:,} entities")
        kind = entity.dxftype()
        is_mesh = kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)
        if kind in _LINES and not is_mesh:
            drawing.entities[layer].append(entity)
        elif kind not in ("INSERT", "MLINE", "TEXT", "MTEXT", "DIMENSION", "POINT", "ATTDEF"):
            drawing.unread[layer][kind] += 1
    return drawing


def parse_drawing(data: bytes, file: str) -> Drawing:
    if data.startswith(b"AC10"):
        raise InputError(Problem("is a DWG drawing; export it as DXF", file))
    try:
        return _load(data)
    except Exception as error:  # ezdxf passes on whatever a damaged file makes it raise
        reason = " ".join(str(error).split())[:120] or type(error).__name__
        raise InputError(Problem(f"cannot be read as a DXF drawing: {reason}", file)) from None
