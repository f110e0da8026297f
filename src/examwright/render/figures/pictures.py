"""An author's own PNG, JPEG or SVG file."""

import math
import re
from base64 import b64encode
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from examwright.errors import UserError
from examwright.render.figures.svg import NAMESPACE, PX_PER_MM, parse_svg, written

_RASTER_SIGNATURES = (b"\x89PNG", b"\xff\xd8")
_LENGTH = re.compile(r"\s*(\d*\.?\d+(?:e[-+]?\d+)?)\s*([a-z]*)\s*", re.I)
_PX_IN = {"": 1, "px": 1, "pt": 4 / 3, "pc": 16, "in": 96, "mm": PX_PER_MM, "cm": 10 * PX_PER_MM}
_LENGTHS_PX = (1e-3, 1e9)


class Picture(NamedTuple):
    content: bytes
    media_type: str
    width_mm: float
    height_mm: float

    @property
    def data_url(self) -> str:
        return f"data:{self.media_type};base64,{b64encode(self.content).decode()}"


@lru_cache(maxsize=64)
def read_picture(content: bytes) -> Picture:
    # Most banks have drawings only, and need not wait for these to load.
    from examwright.render.figures.rasters import raster_size
    from examwright.render.figures.references import check_references

    if content.startswith(_RASTER_SIGNATURES):
        return Picture(content, *raster_size(content))
    root = parse_svg(content)
    check_references(root)
    width, height = _size(root)
    # With a viewBox it scales to whatever size it is shown at.
    root.attrib.setdefault("viewBox", f"0 0 {width:g} {height:g}")
    root.attrib |= {"xmlns": NAMESPACE, "width": f"{width:g}", "height": f"{height:g}"}
    return Picture(written(root).encode(), "image/svg+xml", width / PX_PER_MM, height / PX_PER_MM)


def _size(root: Element) -> tuple[float, float]:
    width, height = _pixels(root.get("width", "")), _pixels(root.get("height", ""))
    box = [_pixels(each) for each in root.get("viewBox", "").replace(",", " ").split()[2:]]
    if len(box) == 2 and all(box):
        width = width or (height * box[0] / box[1] if height else box[0])
        height = height or width * box[1] / box[0]
    elif "viewBox" in root.attrib:
        raise UserError("The SVG's viewBox is not four numbers with an area.", "Export it again.")
    if not width or not height:
        raise UserError("The SVG does not say how large it is.", "Give its <svg> tag a viewBox.")
    return width, height


def _pixels(length: str) -> float:
    """Zero for a length that depends on the page, such as a percentage."""
    found = _LENGTH.fullmatch(length)
    pixels = float(found[1]) * _PX_IN.get(found[2].lower(), 0) if found else math.nan
    return pixels if _LENGTHS_PX[0] <= pixels <= _LENGTHS_PX[1] else 0.0
