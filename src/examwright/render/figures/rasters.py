"""Checking a PNG or JPEG to its last pixel, and finding its size on paper."""

import warnings
from io import BytesIO
from threading import Lock
from typing import NamedTuple

from examwright.errors import UserError

MAX_PIXELS = 25_000_000

_MM_PER_INCH = 25.4
# Cameras and screenshots claim 72 dots an inch, or nothing, and mean nothing by it.
_SCREEN_DPI = 96.0
_FINEST_DPI = 1200.0
_EXIF_ORIENTATION = 0x0112
_QUARTER_TURNS = (5, 6, 7, 8)
_decoding = Lock()


class RasterSize(NamedTuple):
    media_type: str
    width_mm: float
    height_mm: float


def raster_size(content: bytes) -> RasterSize:
    from PIL import Image, ImageFile

    with _decoding, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        # WeasyPrint tells Pillow, for the whole process, to pad a truncated file with grey.
        lenient, ImageFile.LOAD_TRUNCATED_IMAGES = ImageFile.LOAD_TRUNCATED_IMAGES, False
        try:
            return _measured(content)
        except UserError:
            raise
        except Image.DecompressionBombError:
            raise _too_large() from None
        except Exception:  # Pillow's decoders have no common base for their errors.
            raise UserError("The picture is damaged or cut short.", "Export it again.") from None
        finally:
            ImageFile.LOAD_TRUNCATED_IMAGES = lenient


def _measured(content: bytes) -> RasterSize:
    from PIL import Image

    with Image.open(BytesIO(content), formats=("PNG", "JPEG")) as image:
        if image.width * image.height > MAX_PIXELS:
            raise _too_large()
        image.verify()
    with Image.open(BytesIO(content), formats=("PNG", "JPEG")) as image:
        image.load()
        is_turned = image.getexif().get(_EXIF_ORIENTATION) in _QUARTER_TURNS
        across, down = image.size[::-1] if is_turned else image.size
        dpi = float(image.info.get("dpi", (0, 0))[0])
        scale = _MM_PER_INCH / (dpi if _SCREEN_DPI < dpi <= _FINEST_DPI else _SCREEN_DPI)
        media_type = "image/png" if image.format == "PNG" else "image/jpeg"
    return RasterSize(media_type, across * scale, down * scale)


def _too_large() -> UserError:
    cause = f"The picture has more than {MAX_PIXELS // 1_000_000} million pixels."
    return UserError(cause, "Scale it down: 2,000 pixels across fill a page sharply.")
