"""Latitude and longitude, and the metres east and north of an origin that they stand for."""

import math
import re

from tschlab.errors import shorten

Origin = tuple[float, ...]  # latitude, longitude and perhaps the compass bearing of the y axis

_NUMBER = r"(\d+(?:\.\d*)?)"
_ANGLE = re.compile(
    rf"([+-]?)([NSEW]?) ?{_NUMBER}(?: ?[°º](?: ?{_NUMBER} ?['\u2032\u2019]"
    rf"(?: ?{_NUMBER} ?(?:[\"\u2033\u201d]|''))?)?)? ?([NSEW]?)"
)


def parse_degrees(cell: str, is_latitude: bool) -> float:
    """Decimal degrees, or degrees, minutes and seconds, with a sign or a point of the compass."""
    found = _ANGLE.fullmatch(cell.strip().upper().replace(",", ".").replace("\u2212", "-"))
    points, most = ("NS", 90) if is_latitude else ("EW", 180)
    if found and (point := found[2] + found[6]) in ("", *points) and not (point and found[1]):
        degrees = sum(float(found[3 + place] or 0) / 60**place for place in range(3))
        if degrees <= most:
            return -degrees if found[1] == "-" or point == points[1] else degrees
    name = "latitude" if is_latitude else "longitude"
    raise ValueError(f"expected a {name} from -{most} to {most} degrees, not {shorten(cell)}")


def project(origin: Origin, latitude: float, longitude: float) -> list[float]:
    """On WGS 84, so that each distance and bearing from the origin is true."""
    from geographiclib.geodesic import Geodesic

    line = Geodesic.WGS84.Inverse(*origin[:2], latitude, longitude)
    bearing = math.radians(line["azi1"] - sum(origin[2:]))
    return [round(line["s12"] * share, 3) + 0.0 for share in (math.sin(bearing), math.cos(bearing))]
