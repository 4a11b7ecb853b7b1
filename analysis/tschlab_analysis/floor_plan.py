"""A site as the maps show it: its walls, its floors and the user's picture of it."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from PIL import Image, ImageOps

from tschlab_analysis.scenarios import Scenario

_LONGEST_SIDE = 1800  # pixels


@dataclass(frozen=True)
class FloorPlan:
    walls: NDArray[np.float64]  # rows of x1, y1, x2, y2, loss and floor, which is NaN for all
    floor_height: float | None = None
    image: Image.Image | None = None
    extent: Any = None  # the image's left, bottom, right and top

    def floors_of(self, places: pd.DataFrame) -> "pd.Series[int]":
        if not self.floor_height or "z" not in places:
            return pd.Series(0, places.index)
        return ((places["z"] + 1e-3) // self.floor_height).astype(int)

    def walls_on(self, floor: int) -> NDArray[np.float64]:
        return self.walls.compress(np.isnan(self.walls[:, 5]) | (self.walls[:, 5] == floor), axis=0)


def _open_image(data: bytes) -> Image.Image:
    """Upright, on white, and no larger than a page can show."""
    image: Image.Image = Image.open(io.BytesIO(data), formats=("PNG", "JPEG"))
    if image.mode.startswith("I"):  # 16 bits of grey
        image = Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
    image = (ImageOps.exif_transpose(image) or image).convert("RGBA")
    image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")


def read_floor_plan(
    scenario: Scenario, read_input: Callable[[str], bytes | None], floor: int = 0
) -> FloorPlan:
    """With the image of one floor. An empty one for a scenario without a site."""
    site = scenario.get("site", {})
    names = site.get("stored", {})
    keys = ("walls", "image" if "image" in names else f"image {floor}")
    walls, image = (read_input(names[key]) if key in names else None for key in keys)
    return FloorPlan(
        np.frombuffer(walls or b"", "<f8").reshape(-1, 6),
        site.get("floor_height"),
        _open_image(image) if image else None,
        site.get("extent"),
    )
