"""The maths font's measures, and signs that grow to fit: brackets, roots, arrows and braces."""

import math
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import uharfbuzz as hb

from examwright.printing.boxes import Box, Glyphs, placed
from examwright.printing.fonts import EM, MATHS
from examwright.printing.text_shaper import FIRST_GLYPH_CODE, TextStyle, meaning_of, shaped

# A little larger than TeX's 70% and 50%: these pages are photocopied.
_SCRIPT_SIZES = (1.0, 0.74, 0.6)


class MathStyle(NamedTuple):
    """How a part of a formula is set."""

    text_size: float
    colour: str
    display: bool
    level: int = 0
    #: Under a bar or a root, where superscripts sit lower.
    cramped: bool = False
    variant: str = ""

    @property
    def size(self) -> float:
        return self.text_size * _SCRIPT_SIZES[min(self.level, 2)]

    @property
    def text_style(self) -> TextStyle:
        return TextStyle(self.size, colour=self.colour)

    def script(self, *, cramped: bool = False) -> "MathStyle":
        return self._replace(display=False, level=self.level + 1, cramped=self.cramped or cramped)

    def measure(self, name: str) -> float:
        return _constant(name) * self.size


@cache
def _constant(name: str) -> float:
    return float(MATHS.shaper.get_math_constant(hb.OTMathConstant[name]) / EM)


def lean_of(character: str, size: float) -> float:
    glyph = MATHS.shaper.get_nominal_glyph(ord(character))
    return float(MATHS.shaper.get_math_glyph_italics_correction(glyph or 0) * size / EM)


def accent_point(character: str, size: float) -> float:
    glyph = MATHS.shaper.get_nominal_glyph(ord(character))
    return float(MATHS.shaper.get_math_glyph_top_accent_attachment(glyph or 0) * size / EM)


def _glyph(glyph: int, says: str, text_style: TextStyle) -> Box:
    scale, code = text_style.size / EM, glyph + FIRST_GLYPH_CODE
    width = MATHS.shaper.get_glyph_h_advance(glyph) * scale
    extents = MATHS.shaper.get_glyph_extents(glyph)
    run = Glyphs(MATHS, text_style.size, text_style.colour, f"<{code:04x}>", width, ((code, says),))
    lean = MATHS.shaper.get_math_glyph_italics_correction(glyph) * scale
    top, bottom = extents.y_bearing * scale, (extents.y_bearing + extents.height) * scale
    return Box(width, top, -bottom, ((0.0, 0.0, run),), lean)


@lru_cache(maxsize=4096)
def grown(sign: str, length: float, text_style: TextStyle, *, upright: bool = True) -> Box:
    """The smallest form of `sign` that is at least `length` tall, or wide."""
    glyph = MATHS.shaper.get_nominal_glyph(ord(sign)) if len(sign) == 1 else None
    if not glyph:
        return shaped(sign, text_style)
    direction, wanted = "TTB" if upright else "LTR", length * EM / text_style.size
    variants = MATHS.shaper.get_math_glyph_variants(glyph, direction)
    for variant in variants:
        if variant.advance >= wanted:
            return _glyph(variant.glyph, sign, text_style)
    pieces, _ = MATHS.shaper.get_math_glyph_assembly(glyph, direction)
    if any(piece.flags for piece in pieces):
        return _assembled(pieces, wanted, text_style, upright)
    return _glyph(variants[-1].glyph if variants else glyph, sign, text_style)


def _assembled(pieces: list[Any], wanted: float, text_style: TextStyle, upright: bool) -> Box:
    """A long sign, made of its ends and as many overlapping straight pieces as it takes."""
    least = MATHS.shaper.get_math_min_connector_overlap("TTB" if upright else "LTR")
    fixed = sum(piece.full_advance - least for piece in pieces if not piece.flags) + least
    each_repeat = sum(piece.full_advance - least for piece in pieces if piece.flags)
    repeats = max(1, math.ceil((wanted - fixed) / each_repeat))
    chain = [piece for piece in pieces for _ in range(repeats if piece.flags else 1)]
    joints = [
        min(one.end_connector_length, other.start_connector_length)
        for one, other in pairwise(chain)
    ]
    spare = (sum(piece.full_advance for piece in chain) - wanted) / max(len(joints), 1)
    boxes, at = [], 0.0
    for piece, joint in zip(chain, [*joints, 0], strict=True):
        box = _glyph(piece.glyph, meaning_of(MATHS, piece.glyph) or " ", text_style)
        boxes.append((0.0, at + box.descent, box) if upright else (at, 0.0, box))
        at += (piece.full_advance - min(spare, joint)) * text_style.size / EM
    return placed(max(box.width for _, _, box in boxes) if upright else at, *boxes)


def on_axis(box: Box, style: MathStyle) -> Box:
    """`box` centred on the height of a minus sign."""
    rise = style.measure("AXIS_HEIGHT") - (box.ascent - box.descent) / 2
    centred = placed(box.width, (0.0, rise, box))
    centred.lean = box.lean
    return centred
