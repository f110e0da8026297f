"""Boxes of glyphs and rules, and the PDF operators that paint them.

Lengths are CSS pixels. A box's origin is the left end of its baseline, and y runs upwards.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from examwright.printing.fonts import EM, Font

BLACK = "0 0 0"
#: For each font's name, the text that each of its character codes stands for.
UsedGlyphs = dict[str, dict[int, str]]

_SLANT = 0.21
_EMBOLDENING = 0.03
_UNNOTICED = 0.005
_CAPITAL_HEIGHT = 0.68


class Glyphs(NamedTuple):
    """A run in one font. `code` is the inside of a TJ array, and may hold holes for digits."""

    font: Font
    size: float
    colour: str
    code: str
    width: float
    used: tuple[tuple[int, str], ...]
    #: What the run says, where its glyphs do not follow its characters one for one.
    actual_text: str = ""
    emboldened: bool = False
    slanted: bool = False


class FilledRectangle(NamedTuple):
    width: float
    height: float
    colour: str


@dataclass(slots=True)
class Box:
    width: float
    ascent: float = 0.0
    descent: float = 0.0
    parts: "tuple[tuple[float, float, Box | Glyphs | FilledRectangle], ...]" = ()
    #: How much of the width is only the lean of an italic letter; a subscript tucks under it.
    lean: float = 0.0


def placed(width: float, *boxes: tuple[float, float, Box]) -> Box:
    """One box that holds others, each at its own x and y."""
    ascent = descent = -1e9 if boxes else 0.0
    for _, y, box in boxes:
        ascent = max(ascent, box.ascent + y)
        descent = max(descent, box.descent - y)
    return Box(width, ascent, descent, boxes)


def side_by_side(boxes: Iterable[Box]) -> Box:
    parts, x = [], 0.0
    for box in boxes:
        parts.append((x, 0.0, box))
        x += box.width
    return parts[0][2] if len(parts) == 1 else placed(x, *parts)


def rule(width: float, height: float, colour: str) -> Box:
    return Box(width, height, 0.0, ((0.0, 0.0, FilledRectangle(width, height, colour)),))


def scaled(box: Box, factor: float) -> Box:
    parts: list[tuple[float, float, Box | Glyphs | FilledRectangle]] = []
    for x, y, part in box.parts:
        if isinstance(part, Box):
            part = scaled(part, factor)
        elif isinstance(part, FilledRectangle):
            part = FilledRectangle(part.width * factor, part.height * factor, part.colour)
        else:
            part = part._replace(size=part.size * factor, width=part.width * factor)
        parts.append((x * factor, y * factor, part))
    return Box(box.width * factor, box.ascent * factor, box.descent * factor, tuple(parts))


def _flatten(
    box: Box, x: float, y: float, into: list[tuple[float, float, Glyphs | FilledRectangle]]
) -> None:
    for dx, dy, part in box.parts:
        if isinstance(part, Box):
            _flatten(part, x + dx, y + dy, into)
        else:
            into.append((x + dx, y + dy, part))


def painted(box: Box, x: float, y: float, used: UsedGlyphs) -> str:
    """Operators that paint `box` at x, y, in reading order. Its glyphs are added to `used`."""
    parts: list[tuple[float, float, Glyphs | FilledRectangle]] = []
    _flatten(box, x, y, parts)
    runs = [(x, y, part) for x, y, part in parts if isinstance(part, Glyphs)]
    for _, _, run in runs:
        used.setdefault(run.font.name, {}).update(run.used)
    rules = "".join(
        f"{part.colour} rg {x:.2f} {y:.2f} {part.width:.2f} {part.height:.2f} re f\n"
        for x, y, part in parts
        if isinstance(part, FilledRectangle)
    )
    return _text_object(runs) + rules


def _text_object(runs: list[tuple[float, float, Glyphs]]) -> str:
    out: list[str] = []
    font, size, colour = None, 0.0, ""
    # Where the open TJ array has got to. Runs that carry on along its baseline join it.
    end: tuple[float, float] | None = None
    for x, y, run in runs:
        plain = not (run.actual_text or run.emboldened or run.slanted)
        same_style = run.font is font and run.size == size and run.colour == colour
        if end and end[1] == y and plain and same_style:
            gap = x - end[0]
            out.append(f"{-gap * EM / size:.0f}{run.code}" if abs(gap) > _UNNOTICED else run.code)
        else:
            if end:
                out.append("]TJ\n")
            if run.colour != colour:
                out.append(f"{run.colour} rg ")
            if run.font is not font or run.size != size:
                out.append(f"/{run.font.name} {run.size:.2f} Tf ")
            font, size, colour = run.font, run.size, run.colour
            out.append(f"1 0 {_SLANT if run.slanted else 0} 1 {x:.2f} {y:.2f} Tm")
            out.append(f"[{run.code}" if plain else _special_run(run))
        end = (x + run.width, y) if plain else None
    text = "".join(out).replace("><", "")
    return f"BT {text}{']TJ' if end else ''} ET\n" if out else ""


def _special_run(run: Glyphs) -> str:
    shown = f"[{run.code}]TJ"
    if run.emboldened:
        shown = f"{run.colour} RG {run.size * _EMBOLDENING:.2f} w 2 Tr{shown} 0 Tr"
    if run.actual_text:
        shown = f"/Span<</ActualText{pdf_text(run.actual_text)} >>BDC {shown} EMC"
    return f" {shown}\n"


def pdf_text(text: str) -> str:
    return f"<FEFF{text.encode('utf-16-be', 'replace').hex()}>"


def outlined(box: Box, colour: str, width: float) -> str:
    """A halo that hides the drawing behind a label. It is no text, so nothing extracts twice."""
    parts: list[tuple[float, float, Glyphs | FilledRectangle]] = []
    _flatten(box, 0.0, 0.0, parts)
    patches = "".join(
        f"{x:.2f} {y:.2f} {run.width:.2f} {run.size * _CAPITAL_HEIGHT:.2f} re "
        for x, y, run in parts
        if isinstance(run, Glyphs) and run.width
    )
    return f"q {colour} rg {colour} RG {width:.2f} w 1 j {patches}B Q\n" if patches else ""
