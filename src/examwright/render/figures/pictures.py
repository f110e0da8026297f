"""An author's own PNG, JPEG or SVG file."""

from base64 import b64encode
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from examwright.errors import UserError
from examwright.render.figures.lengths import PX_PER_MM, pixels
from examwright.render.figures.svg import NAMESPACE, parse_svg, written

_RASTER_SIGNATURES = (b"\x89PNG", b"\xff\xd8")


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
    from examwright.render.figures.editors import make_plain, without_illustrators_entities
    from examwright.render.figures.rasters import raster_size
    from examwright.render.figures.references import check_references
    from examwright.render.figures.text_styles import resolve_text_styles

    if content.startswith(_RASTER_SIGNATURES):
        return Picture(content, *raster_size(content))
    root = parse_svg(without_illustrators_entities(content), make_plain)
    check_references(root)
    _remove_links(root)
    resolve_text_styles(root)
    width, height = _size(root)
    # With a viewBox it scales to whatever size it is shown at.
    root.attrib.setdefault("viewBox", f"0 0 {width:g} {height:g}")
    root.attrib |= {"xmlns": NAMESPACE, "width": f"{width:g}", "height": f"{height:g}"}
    return Picture(written(root).encode(), "image/svg+xml", width / PX_PER_MM, height / PX_PER_MM)


def _remove_links(root: Element) -> None:
    """Turn each <a> into a plain group or span. WeasyPrint takes all of them for text."""
    in_labels = {each for label in root.iter("text") for each in label.iter("a")}
    for link in list(root.iter("a")):
        link.tag = "tspan" if link in in_labels else "g"
        link.attrib.pop("href", None)


def _size(root: Element) -> tuple[float, float]:
    width, height = pixels(root.get("width", "")), pixels(root.get("height", ""))
    box = [pixels(each) for each in root.get("viewBox", "").replace(",", " ").split()[2:]]
    if len(box) == 2 and all(box):
        width = width or (height * box[0] / box[1] if height else box[0])
        height = height or width * box[1] / box[0]
    elif "viewBox" in root.attrib:
        raise UserError("The SVG's viewBox is not four numbers with an area.", "Export it again.")
    if not width or not height:
        raise UserError("The SVG does not say how large it is.", "Give its <svg> tag a viewBox.")
    return width, height
