"""A floor plan's picture."""

import io
import warnings

from tschlab import limits
from tschlab.errors import InputError, Problem


def measure_image(data: bytes, file: str) -> tuple[int, int]:
    """Its width and height, once it is known to be whole."""
    from PIL import Image, ImageOps

    cause = f"has more than the limit of {limits.IMAGE_PIXELS:,} pixels"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of its size, which is checked here
            image = Image.open(io.BytesIO(data), formats=("PNG", "JPEG"))
            if image.width * image.height <= limits.IMAGE_PIXELS:
                image.load()
                return (ImageOps.exif_transpose(image) or image).size
    except Image.DecompressionBombError:
        pass
    except Exception:  # Pillow's decoders raise errors of many kinds
        cause = "is no whole PNG or JPEG picture; export the plan as one of those"
    raise InputError(Problem(cause, file))
