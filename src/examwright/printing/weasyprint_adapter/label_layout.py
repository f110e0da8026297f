"""Where each piece of an SVG <text> element stands, whoever then paints it."""

import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from math import cos, radians, sin
from typing import Any, NamedTuple

from weasyprint.svg.utils import size

from examwright.printing.bidi import LevelRun, is_bidirectional, ordered_runs
from examwright.printing.lines import syllables
from examwright.printing.text_shaper import Filling
from examwright.printing.weasyprint_adapter.text_paths import TextPath, text_path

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
_CAPITAL_HEIGHT = 0.68
_POSITIONS = ("x", "y", "dx", "dy", "rotate")
_SEPARATORS = re.compile(r"[\s,]+")


class Span(NamedTuple):
    """Text in one style, which may hold slots."""

    node: Any
    text: str
    font_size: float
    dx: float
    y: float
    angle: float


@dataclass
class Chunk:
    """Spans that share an anchor."""

    node: Any
    x: float
    path: TextPath | None
    spans: list[Span] = field(default_factory=list)


class Piece(NamedTuple):
    """Text that reads one way, at its place. Its angle is clockwise, in radians."""

    span: Span
    text: str
    level: int
    x: float
    y: float
    width: float
    angle: float
    stretch: float = 1.0
    is_off_path: bool = False

    def corners(self) -> list[tuple[float, float]]:
        along, down = cos(self.angle), sin(self.angle)
        return [
            (self.x + x * along - y * down, self.y + x * down + y * along)
            for x in (0.0, self.width)
            for y in (0.0, -_CAPITAL_HEIGHT * self.span.font_size)
        ]


#: The width of a part of a span's text at an embedding level.
Measure = Callable[[Span, str, int], float]


def own_font_size(node: Any, outer: float) -> float:
    written = node.get("font-size", "1em")
    return float(size(_NAMED_SIZES.get(written, written), outer, outer) or outer)


class LabelReader:
    def __init__(self, svg: Any, node: Any, font_size: float) -> None:
        self._svg = svg
        self.chunks: list[Chunk] = []
        self._y = 0.0
        #: For each open element, the positions that it has yet to give to characters.
        self._waiting: list[dict[str, deque[float]]] = []
        self._last_angle = 0.0
        baseline = node.get("dominant-baseline") or node.get("alignment-baseline")
        self._read(node, font_size, -_BASELINE_DROP.get(baseline, 0.0) * font_size, None)

    def _read(self, node: Any, font_size: float, rise: float, path: TextPath | None) -> None:
        own = {x: self._numbers(node, x, font_size) for x in _POSITIONS if x in node.attrib}
        if node.tag == "textPath":
            path = text_path(self._svg, node, font_size)
            own |= {"x": deque([path.start]), "y": deque([0.0])} if path.points else {}
        self._waiting.append(own)
        text = node.text or ""
        children = [x for x in node if x.display and x.tag not in ("title", "desc")]
        while text or not children:
            given = self._next_positions()
            is_last = not any(any(each.values()) for each in self._waiting)
            end = len(text) if is_last and not self._last_angle else 1
            self._add_span(node, text[:end], font_size, rise, given, path)
            if not (text := text[end:]):
                break
        for child in children:
            self._read_child(node, child, font_size, rise, path)
        if self._waiting.pop().get("rotate") is not None:
            self._last_angle = 0.0

    def _next_positions(self) -> dict[str, float]:
        given: dict[str, float] = {}
        for positions in self._waiting:
            for name, numbers in positions.items():
                if numbers:
                    before = given.get(name, 0.0) if name in ("dx", "dy") else 0.0
                    given[name] = before + numbers.popleft()
        self._last_angle = given.get("rotate", self._last_angle)
        return given

    def _add_span(
        self,
        node: Any,
        text: str,
        font_size: float,
        rise: float,
        given: dict[str, float],
        path: TextPath | None,
    ) -> None:
        if "x" in given or not self.chunks:
            self.chunks.append(Chunk(node, given.get("x", 0.0), path))
        self._y = given.get("y", self._y) + given.get("dy", 0.0)
        shown, dx = text if node.visible else "", given.get("dx", 0.0)
        span = Span(node, shown, font_size, dx, self._y - rise, radians(self._last_angle))
        self.chunks[-1].spans.append(span)

    def _read_child(
        self, node: Any, child: Any, font_size: float, rise: float, path: TextPath | None
    ) -> None:
        # WeasyPrint copies attributes down, so "70%" on a parent would be applied again.
        shift = child.get("baseline-shift")
        if shift != node.get("baseline-shift"):
            named = _SHIFTS.get(shift)
            rise += size(shift, font_size, font_size) if named is None else named * font_size
        resized = child.get("font-size") != node.get("font-size")
        self._read(child, own_font_size(child, font_size) if resized else font_size, rise, path)

    def _numbers(self, node: Any, name: str, font_size: float) -> deque[float]:
        whole = self._svg.inner_height if name.endswith("y") else self._svg.inner_width
        written = filter(None, _SEPARATORS.split(node.get(name)))
        return deque(float(size(each, font_size, whole)) for each in written)


def pieces_of(
    chunks: Sequence[Chunk], filling: Filling, measure: Measure, length: float = 0.0
) -> list[Piece]:
    """The pieces of a label. `length`, if given, is the width that each chunk is stretched to."""
    return [piece for chunk in chunks for piece in _placed(chunk, filling, measure, length)]


def _placed(chunk: Chunk, filling: Filling, measure: Measure, length: float) -> Iterator[Piece]:
    texts = [span.text.translate(filling) for span in chunk.spans]
    right_to_left = chunk.node.get("direction") == "rtl"
    if right_to_left or any(map(is_bidirectional, texts)):
        runs = ordered_runs(texts, right_to_left)
    else:
        runs = [LevelRun(at, text, 0) for at, text in enumerate(texts)]
    pieces, x, shifted = [], 0.0, set()
    for at, text, level in runs:
        span = chunk.spans[at]
        x += 0.0 if at in shifted else span.dx
        shifted.add(at)
        for part in _turning_parts(text, level) if chunk.path else [text]:
            width = measure(span, part, level)
            pieces.append(Piece(span, part, level, x, span.y, width, span.angle))
            x += width
    stretch = length / x if length and x > 0 else 1.0
    share = _SHARE_BEFORE_ANCHOR.get(chunk.node.get("text-anchor"), 0.0)
    start = chunk.x - x * stretch * (1 - share if right_to_left else share)
    for piece in pieces:
        piece = piece._replace(
            x=start + piece.x * stretch, width=piece.width * stretch, stretch=stretch
        )
        yield _on_path(piece, chunk.path) if chunk.path else piece


def _turning_parts(text: str, level: int) -> list[str]:
    """The parts that follow a curve one by one. Arabic letters must stay joined."""
    return re.split("( )", text)[::-1] if level % 2 else syllables(text)


def _on_path(piece: Piece, path: TextPath) -> Piece:
    if not path.points:
        return piece._replace(is_off_path=True)
    middle = piece.x + piece.width / 2
    x, y, angle = path.at(middle)
    back = piece.width / 2
    return piece._replace(
        x=x - back * cos(angle) - piece.y * sin(angle),
        y=y - back * sin(angle) + piece.y * cos(angle),
        angle=angle + piece.angle,
        is_off_path=not 0 <= middle <= path.distances[-1],
    )
