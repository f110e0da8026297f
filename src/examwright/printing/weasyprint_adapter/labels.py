"""The <text> elements of a figure."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from tinycss2.color5 import parse_color
from weasyprint.svg.utils import size

from examwright.printing.boxes import Box, outlined, painted
from examwright.printing.fonts import FAMILIES, can_set
from examwright.printing.text_shaper import Filling, Slots, Stamp, TextStyle, shaped
from examwright.printing.weasyprint_adapter.layout_state import LayoutState, upright
from examwright.printing.weasyprint_adapter.styles import BOLD_FROM, pdf_colour
from examwright.text.slots import SLOT

_SHARE_BEFORE_ANCHOR = {"middle": 0.5, "end": 1.0}
# In ems, downwards.
_BASELINE_DROP = {
    "middle": 0.24,
    "central": 0.33,
    "mathematical": 0.33,
    "hanging": 0.7,
    "text-before-edge": 0.8,
    "text-top": 0.8,
    "text-after-edge": -0.24,
    "text-bottom": -0.24,
}
_SHIFTS = {"sub": -0.2, "super": 0.35, "baseline": 0.0}
_NAMED_SIZES = {"smaller": "83%", "larger": "120%"}
_UNFOLLOWED = ("rotate", "textLength", "clip-path", "mask", "filter", "text-decoration")
_WHITE = ("white", "#fff", "#ffffff")
_OPACITIES = ("opacity", "fill-opacity")


class _UnsupportedLabelError(Exception):
    pass


class _Span(NamedTuple):
    text: str
    text_style: TextStyle
    dx: float
    y: float


@dataclass
class _Chunk:
    """Spans that share an anchor."""

    x: float
    anchor: str
    spans: list[_Span] = field(default_factory=list)


def set_label(layout_state: LayoutState, svg: Any, node: Any, font_size: float) -> bool:
    """Keep this label for stamping, or say that WeasyPrint must draw it."""
    try:
        if svg.stream is not layout_state.canvas:
            raise _UnsupportedLabelError
        font_size = _font_size(node, font_size)
        chunks = _LabelReader(svg).chunks_of(node, font_size)
        halo = _halo(node, font_size)
    except _UnsupportedLabelError:
        layout_state.cannot_slot(_texts(node))
        if node.get("stroke") in _WHITE or node.get("paint-order", "").startswith("stroke"):
            _remove_halo(node)
        return False
    own = svg.get_node_transform_matrix(node, font_size)
    matrix = upright(own @ svg.stream.ctm if own else svg.stream.ctm)
    slots = Slots(span.text for chunk in chunks for span in chunk.spans)
    operators = {}
    for pattern, filling in slots.fillings(layout_state.audience).items():
        box = Box(0.0, parts=tuple(part for each in chunks for part in _parts(each, filling)))
        behind = outlined(box, *halo) if halo else ""
        operators[pattern] = behind + painted(box, 0.0, 0.0, layout_state.used)
    layout_state.drawn.setdefault(id(svg), []).append(Stamp(matrix, slots, operators))
    return True


def _remove_halo(node: Any) -> None:
    """WeasyPrint would paint it over the letters."""
    node.attrib["stroke"] = "none"
    for child in node:
        _remove_halo(child)


def _texts(node: Any) -> Iterator[str]:
    yield node.text or ""
    for child in node:
        yield from _texts(child)


def _font_size(node: Any, outer: float) -> float:
    written = node.get("font-size", "1em")
    return float(size(_NAMED_SIZES.get(written, written), outer, outer) or outer)


def _parts(chunk: _Chunk, filling: Filling) -> list[tuple[float, float, Box]]:
    parts, x = [], 0.0
    for span in chunk.spans:
        box = shaped(span.text.translate(filling), span.text_style)
        parts.append((x + span.dx, -span.y, box))
        x += span.dx + box.width
    start = chunk.x - x * _SHARE_BEFORE_ANCHOR.get(chunk.anchor, 0.0)
    return [(start + x, y, box) for x, y, box in parts]


def _colour(written: str) -> str:
    colour = parse_color(written)
    if isinstance(colour, str) or not (operands := pdf_colour(colour)):
        raise _UnsupportedLabelError
    return operands


def _halo(node: Any, font_size: float) -> tuple[str, float] | None:
    if node.get("stroke", "none") == "none":
        return None
    width = size(node.get("stroke-width", "1"), font_size, font_size)
    colour = _colour(node.get("stroke"))
    # A stroke in the text's own colour is only inherited from the lines around it.
    return (colour, width) if width and colour != _colour(node.get("fill", "black")) else None


class _LabelReader:
    def __init__(self, svg: Any) -> None:
        self._svg = svg
        self._chunks: list[_Chunk] = []
        self._y = 0.0

    def chunks_of(self, node: Any, font_size: float) -> list[_Chunk]:
        self._read(node, font_size, 0.0)
        return self._chunks

    def _read(self, node: Any, font_size: float, rise: float) -> None:
        if (
            node.tag not in ("text", "tspan")
            or any(node.get(each, "none") != "none" for each in _UNFOLLOWED)
            or any(node.get(each, "1") != "1" for each in _OPACITIES)
            or not can_set(SLOT.sub("", node.text or ""))
        ):
            raise _UnsupportedLabelError
        across, down = self._svg.inner_width, self._svg.inner_height
        if "x" in node.attrib or not self._chunks:
            x = self._length(node, "x", font_size, across)
            self._chunks.append(_Chunk(x, node.get("text-anchor", "start")))
        if "y" in node.attrib:
            self._y = self._length(node, "y", font_size, down)
        self._y += self._length(node, "dy", font_size, down)
        baseline = node.get("dominant-baseline") or node.get("alignment-baseline")
        if node.tag == "text":
            rise -= _BASELINE_DROP.get(baseline, 0.0) * font_size
        dx = self._length(node, "dx", font_size, across)
        text = node.text if node.visible and node.text else ""
        self._chunks[-1].spans.append(_Span(text, _pen(node, font_size), dx, self._y - rise))
        for child in node:
            if child.display and child.tag not in ("title", "desc"):
                self._read_child(node, child, font_size, rise)

    def _read_child(self, node: Any, child: Any, font_size: float, rise: float) -> None:
        # WeasyPrint copies attributes down, so "70%" on a parent would be applied again.
        shift = child.get("baseline-shift")
        if shift != node.get("baseline-shift"):
            rise += (
                _SHIFTS[shift] * font_size
                if shift in _SHIFTS
                else size(shift, font_size, font_size)
            )
        resized = child.get("font-size") != node.get("font-size")
        self._read(child, _font_size(child, font_size) if resized else font_size, rise)

    @staticmethod
    def _length(node: Any, name: str, font_size: float, whole: float) -> float:
        written = node.get(name, "0").strip()
        if re.search(r"[\s,]", written):
            raise _UnsupportedLabelError
        return float(size(written, font_size, whole))


def _pen(node: Any, font_size: float) -> TextStyle:
    names = (each.strip(" \"'") for each in node.get("font-family", "serif").split(","))
    family = next((name for name in names if name in FAMILIES), None)
    if family is None or font_size <= 0:
        raise _UnsupportedLabelError
    weight = node.get("font-weight", "normal")
    return TextStyle(
        font_size,
        family,
        bold=int(weight) >= BOLD_FROM if weight.isdecimal() else weight.startswith("bold"),
        italic=node.get("font-style", "normal") != "normal",
        colour=_colour(node.get("fill", "black")),
        letter_spacing=size(node.get("letter-spacing"), font_size, font_size),
    )
