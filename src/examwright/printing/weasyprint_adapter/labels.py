"""The <text> elements of a figure: stamped where they can be, and checked for each student."""

from collections.abc import Sequence
from functools import partial
from math import inf, sqrt
from typing import Any

from tinycss2.color5 import parse_color
from weasyprint.svg.utils import size

from examwright.printing.boxes import Box, outlined, painted
from examwright.printing.faults import SMALLEST_LABEL, Fault, FaultKind, quoted
from examwright.printing.fonts import FAMILIES, can_set
from examwright.printing.text_shaper import Slots, Stamp, TextStyle, pattern_of, shaped
from examwright.printing.weasyprint_adapter.label_layout import (
    LabelReader,
    Piece,
    Span,
    own_font_size,
    pieces_of,
)
from examwright.printing.weasyprint_adapter.layout_state import LayoutState, upright
from examwright.printing.weasyprint_adapter.pango_labels import (
    families_of,
    letter_spacing_of,
    paint_with_pango,
    pango_width,
    weight_of,
)
from examwright.printing.weasyprint_adapter.styles import BOLD_FROM, pdf_colour
from examwright.text.slots import SLOT, Slotted

_OPACITIES = ("opacity", "fill-opacity")
#: In ems of the label. Less than this takes no letter away.
_HARMLESS_OVERHANG = 0.35


class _CannotStampError(Exception):
    pass


class Label:
    def __init__(self, layout_state: LayoutState, svg: Any, node: Any, font_size: float) -> None:
        self._state, self._svg, self._node = layout_state, svg, node
        self._font_size = own_font_size(node, font_size)
        self._chunks = LabelReader(svg, node, self._font_size).chunks
        self._spans = [span for chunk in self._chunks for span in chunk.spans]
        self._slots = Slots(span.text for span in self._spans)
        own = svg.get_node_transform_matrix(node, self._font_size)
        self._matrix = own @ svg.stream.ctm if own else svg.stream.ctm

    def draw(self) -> None:
        if self._font_size <= 0:
            return
        try:
            settings = self._stamp()
        except _CannotStampError:
            if self._slots.indices:
                self._state.cannot_slot(span.text for span in self._spans)
                return
            length = self._svg.length(self._node.get("textLength"), self._font_size)
            pieces = pieces_of(self._chunks, {}, partial(pango_width, self._svg), length)
            paint_with_pango(self._svg, self._node, pieces, self._font_size)
            settings = {b"": pieces}
            self._note(FaultKind.MISSING_GLYPH, self._text, self._state.audience)
        self._check(settings)

    @property
    def _text(self) -> str:
        return " ".join("".join(span.text for span in chunk.spans) for chunk in self._chunks)

    def _stamp(self) -> dict[bytes, list[Piece]]:
        """Keep it for stamping, and return its pieces for each pattern of values."""
        is_straight = not any(x.path for x in self._chunks) and not self._node.get("textLength")
        is_opaque = self._node.get("opacity", "1") == "1"
        if self._svg.stream is not self._state.canvas or not is_straight or not is_opaque:
            raise _CannotStampError
        styles = {span: _text_style(span) for span in self._spans}
        halo = _halo(self._node, self._font_size)

        def box_of(span: Span, text: str, level: int) -> Box:
            return shaped(text, styles[span].at_level(level))

        students = [self._state.students[each] for each in self._state.audience]
        settings, operators = {}, {}
        for pattern, filling in self._slots.fillings(students).items():
            pieces = pieces_of(self._chunks, filling, lambda *run: box_of(*run).width)
            box = Box(
                0.0, parts=tuple((x.x, -x.y, box_of(x.span, x.text, x.level)) for x in pieces)
            )
            behind = outlined(box, *halo) if halo else ""
            operators[pattern] = behind + painted(box, 0.0, 0.0, self._state.used)
            settings[pattern] = pieces
        stamp = Stamp(upright(self._matrix), self._slots, operators)
        self._state.drawn.setdefault(id(self._svg), []).append(stamp)
        return settings

    def _check(self, settings: dict[bytes, list[Piece]]) -> None:
        for pattern, pieces in settings.items():
            if kind := self._fault_in([each for each in pieces if each.text.strip()]):
                everyone = self._state.students
                students = [
                    each
                    for each in self._state.audience
                    if pattern_of(self._slots.joined(everyone[each])) == pattern
                ]
                text = Slotted(self._text, tuple(everyone[students[0]])).filled()
                self._note(kind, quoted("the label", text), students)

    def _fault_in(self, pieces: Sequence[Piece]) -> FaultKind | None:
        if any(piece.is_off_path for piece in pieces):
            return FaultKind.OFF_ITS_PATH
        frame = self._state.figure_frames.get(self._svg)
        # Inside a see-through group, the matrix does not lead to the figure's own corner.
        if not pieces or frame is None or frame.stream is not self._svg.stream:
            return None
        matrix = self._matrix @ frame.from_page
        a, b, c, d, e, f = matrix.values
        printed_size = max(each.span.font_size for each in pieces) * sqrt(abs(a * d - b * c))
        overhang = -inf
        for piece in pieces:
            for x, y in piece.corners():
                x, y = a * x + c * y + e, b * x + d * y + f
                overhang = max(overhang, -x, -y, x - frame.width, y - frame.height)
        if overhang > _HARMLESS_OVERHANG * printed_size:
            return FaultKind.OUTSIDE_FIGURE
        return FaultKind.SMALL_LABEL if printed_size < SMALLEST_LABEL else None

    def _note(self, kind: FaultKind, subject: str, students: Sequence[int]) -> None:
        faults = self._state.label_faults.setdefault(self._svg, [])
        faults.append(Fault(kind, subject, tuple(students)))


def _colour(written: str) -> str:
    colour = parse_color(written)
    if isinstance(colour, str) or not (operands := pdf_colour(colour)):
        raise _CannotStampError
    return operands


def _halo(node: Any, font_size: float) -> tuple[str, float] | None:
    if node.get("stroke", "none") == "none":
        return None
    width = size(node.get("stroke-width", "1"), font_size, font_size)
    colour = _colour(node.get("stroke"))
    # A stroke in the text's own colour is only inherited from the lines around it.
    return (colour, width) if width and colour != _colour(node.get("fill", "black")) else None


def _text_style(span: Span) -> TextStyle:
    node = span.node
    family = next((name for name in families_of(node, "serif") if name in FAMILIES), None)
    if (
        family is None
        or span.angle
        or any(node.get(each, "1") != "1" for each in _OPACITIES)
        or not can_set(SLOT.sub("", span.text))
    ):
        raise _CannotStampError
    return TextStyle(
        span.font_size,
        family,
        bold=weight_of(node) >= BOLD_FROM,
        italic=node.get("font-style", "normal") != "normal",
        colour=_colour(node.get("fill", "black")),
        letter_spacing=letter_spacing_of(span),
    )
