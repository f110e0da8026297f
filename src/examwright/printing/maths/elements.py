"""Each MathML element as a box, and a row as atoms between which a line may break."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from examwright.printing.bidi import shaped_phrase
from examwright.printing.boxes import Box, placed, side_by_side
from examwright.printing.fonts import MATHS
from examwright.printing.maths import shapes
from examwright.printing.maths.rows import Atom, packed, spaced
from examwright.printing.maths.signs import MathStyle, accent_point, grown, lean_of, on_axis
from examwright.printing.maths.tree import (
    BARS,
    FUNCTION_APPLICATION,
    INTEGRALS,
    LARGE_OPERATORS,
    TOKENS,
    MathNode,
    TokenKind,
    styled_letter,
)
from examwright.printing.text_shaper import Filling, shaped, shaped_in

_ROWS = frozenset({"math", "mrow", "mstyle", "semantics", "mpadded"})
_LINES = frozenset("¯‾―_\u0304\u0305\u0332")
_WIDE_ACCENTS = frozenset("⏞⏟⏜⏝⎴⎵←↔→")
_COMBINING = "\u0302\u0302\u0303\u0303\u0307\u0307\u0308\u030c\u0306\u0301\u0300\u030a\u20d7"
_ACCENTS = dict(zip("^ˆ~˜˙.¨ˇ˘´`˚→" + _COMBINING, _COMBINING * 2, strict=True))
_LENGTH = re.compile(r"\s*(-?\d*\.?\d+)\s*([a-z]*)")
_EMS_IN = {"em": 1.0, "ex": 0.45, "mu": 1 / 18, "": 1.0}
_PIXELS_IN = {"px": 1.0, "pt": 96 / 72, "mm": 96 / 25.4, "cm": 96 / 2.54, "in": 96.0}
_NAMED_SPACES = ("veryverythin", "verythin", "thin", "medium", "thick", "verythick")
# In ems.
_LONGEST_SPACE = 20.0
_PLAIN_BRACKET_COVERS = 1.15
_BETWEEN_COLUMNS = 0.9


def _length(text: str, style: MathStyle) -> float:
    name = text.removeprefix("negative").removesuffix("mathspace")
    if name in _NAMED_SPACES:
        sign = -1 if text.startswith("negative") else 1
        return sign * (_NAMED_SPACES.index(name) + 1) / 18 * style.size
    if not (found := _LENGTH.match(text)):
        return 0.0
    unit = _PIXELS_IN.get(found[2]) or _EMS_IN.get(found[2], 0.0) * style.size
    most = _LONGEST_SPACE * style.size
    return max(-most, min(float(found[1]) * unit, most))


def box_of(node: MathNode, style: MathStyle, filling: Filling) -> Box:
    key = (style, *[filling[ord(each)] for each in node.slots])
    box: Box | None = node.laid_out.get(key)
    if box is None:
        make = _token if node.tag in TOKENS else _MAKERS.get(node.tag, _row)
        box = node.laid_out[key] = make(node, style, filling)
    return box


def _token(node: MathNode, style: MathStyle, filling: Filling) -> Box:
    text = node.text.translate(filling)
    if node.kind is TokenKind.SPACE:
        return Box(0.0)
    if text in LARGE_OPERATORS:
        height = style.measure("DISPLAY_OPERATOR_MIN_HEIGHT") * 0.75 if style.display else 0.0
        return on_axis(grown(text, height, style.text_style), style)
    variant = _variant(node, text, style)
    if len(text) > 1 or node.tag in ("mn", "mtext") or not MATHS.has(text):
        return shaped_phrase(
            text, style.text_style._replace(bold="bold" in variant, italic="italic" in variant)
        )
    if not text:
        return Box(0.0)
    letter = styled_letter(text, variant)
    letter = letter if MATHS.has(letter) else text
    # The font's plain prime is small and raised already.
    is_raised_prime = text in "′″‴" and style.level > 0
    box = shaped_in(MATHS, letter, style.text_style, says=text, script=is_raised_prime)
    if letter != text:
        box.lean = lean_of(letter, style.size)
        box.width += box.lean
    return box


def _variant(node: MathNode, text: str, style: MathStyle) -> str:
    if variant := node.get("mathvariant") or style.variant:
        return variant
    is_letter = node.tag == "mi" and len(text) == 1 and text.isalpha()
    return "italic" if is_letter and not "Α" <= text <= "Ω" else "normal"


def atoms_of(node: MathNode, style: MathStyle, filling: Filling, depth: int = 0) -> list[Atom]:
    """The row's children, with inner rows opened out and brackets grown to fit."""
    style = _restyled(node, style)
    atoms: list[Atom] = []
    opened: list[_Opened] = []
    for child in node.children:
        inside = depth + len(opened)
        if child.tag in _ROWS:
            atoms += atoms_of(child, style, filling, inside)
            continue
        kind = child.kind
        if child.text in BARS and kind is TokenKind.ORDINARY:
            closes = opened and opened[-1].node.text == child.text
            kind = TokenKind.CLOSING if closes else TokenKind.OPENING
        box = box_of(child, style, filling)
        if kind is TokenKind.OPENING:
            opened.append(_Opened(child, len(atoms)))
        elif kind is TokenKind.CLOSING:
            start = opened.pop() if opened else None
            enclosed = atoms[start.at + 1 :] if start else atoms
            box = _bracket(child, enclosed, style, filling)
            if start:
                _grow_opening(start, atoms, style, filling)
        if child.text == FUNCTION_APPLICATION and atoms and atoms[-1].kind is TokenKind.ORDINARY:
            atoms[-1] = atoms[-1]._replace(kind=TokenKind.OPERATOR)
        sign = "\n" if child.get("linebreak") == "newline" else child.text
        atoms.append(Atom(box, kind, sign, inside, style))
    for start in reversed(opened):
        _grow_opening(start, atoms, style, filling)
    return atoms


class _Opened(NamedTuple):
    node: MathNode
    at: int


def _grow_opening(start: _Opened, atoms: list[Atom], style: MathStyle, filling: Filling) -> None:
    box = _bracket(start.node, atoms[start.at + 1 :], style, filling)
    atoms[start.at] = atoms[start.at]._replace(box=box)


def _bracket(node: MathNode, enclosed: Sequence[Atom], style: MathStyle, filling: Filling) -> Box:
    axis = style.measure("AXIS_HEIGHT")
    reach = max((max(a.box.ascent - axis, a.box.descent + axis) for a in enclosed), default=0.0)
    # As in TeX, a bracket may fall a little short of what it holds.
    height = _length(node.get("minsize"), style) or max(1.8 * reach, 2 * reach - style.size / 2)
    if node.tag not in TOKENS or height < _PLAIN_BRACKET_COVERS * style.size:
        return box_of(node, style, filling)
    return on_axis(grown(node.text.replace("∣", "|"), round(height, 1), style.text_style), style)


def _restyled(node: MathNode, style: MathStyle) -> MathStyle:
    if not node.attributes:
        return style
    level = node.get("scriptlevel")
    return style._replace(
        display=node.get("displaystyle", str(style.display).lower()) == "true",
        level=int(level) if level in ("0", "1", "2") else style.level,
        variant=node.get("mathvariant", style.variant),
    )


def _row(node: MathNode, style: MathStyle, filling: Filling) -> Box:
    return packed(spaced(atoms_of(node, style, filling)))


def _child(node: MathNode, index: int, style: MathStyle, filling: Filling) -> Box:
    return box_of(node.children[index], style, filling) if index < len(node.children) else Box(0.0)


def _fraction(node: MathNode, style: MathStyle, filling: Filling) -> Box:
    inner = style._replace(display=False) if style.display else style.script()
    top = _child(node, 0, inner, filling)
    bottom = _child(node, 1, inner._replace(cramped=True), filling)
    barred = not re.fullmatch(r"0[.0]*[a-z]*", node.get("linethickness"))
    return shapes.fraction(top, bottom, style, barred=barred)


def _root(node: MathNode, style: MathStyle, filling: Filling) -> Box:
    inner = style._replace(cramped=True)
    if node.tag == "msqrt":
        return shapes.root(_row(node, inner, filling), None, style)
    index = _child(node, 1, style.script().script(), filling)
    return shapes.root(_child(node, 0, inner, filling), index, style)


def _lower_and_upper(
    node: MathNode, style: MathStyle, filling: Filling
) -> tuple[Box | None, Box | None]:
    lower = upper = None
    if node.tag not in ("msup", "mover"):
        lower = _child(node, 1, style.script(cramped=True), filling)
    if node.tag not in ("msub", "munder"):
        upper = _child(node, 2 if lower else 1, style.script(), filling)
    return lower, upper


def _scripts(node: MathNode, style: MathStyle, filling: Filling) -> Box:
    base = _child(node, 0, style, filling)
    sign = node.children[0].text if node.children else ""
    lower, upper = _lower_and_upper(node, style, filling)
    if style.display and (sign in LARGE_OPERATORS - INTEGRALS or sign == "lim"):
        return shapes.limits(base, lower, upper, style)
    tall = base.ascent > 0.8 * style.size or sign in LARGE_OPERATORS
    return shapes.scripts(base, lower, upper, style, tall=tall)


def _under_or_over(node: MathNode, style: MathStyle, filling: Filling) -> Box:
    if len(node.children) < 2:
        return _row(node, style, filling)
    below, mark = node.children[0], node.children[1].text
    if below.text in INTEGRALS or (below.text in LARGE_OPERATORS and not style.display):
        return _scripts(node, style, filling)
    base = box_of(below, style, filling)
    lower, upper = _lower_and_upper(node, style, filling)
    if node.tag != "munderover":
        is_wide = base.width > 1.2 * style.size
        if mark in _LINES:
            return shapes.barred(base, style, above=node.tag == "mover")
        if node.tag == "mover" and mark in _ACCENTS and not (is_wide and mark in _WIDE_ACCENTS):
            return _accented(below, base, _ACCENTS[mark], style)
        if mark in _WIDE_ACCENTS:
            wide = grown(mark, base.width, style.text_style, upright=False)
            lower, upper = lower and wide, upper and wide
    return shapes.limits(base, lower, upper, style)


def _accented(node: MathNode, base: Box, accent: str, style: MathStyle) -> Box:
    while node.tag in _ROWS and len(node.children) == 1:
        node = node.children[0]
    centre = base.width / 2
    if len(node.text) == 1 and MATHS.has(node.text):
        centre = accent_point(
            styled_letter(node.text, _variant(node, node.text, style)), style.size
        )
    x = centre - accent_point(accent, style.size)
    y = max(base.ascent - style.measure("ACCENT_BASE_HEIGHT"), 0.0)
    box = placed(base.width, (0.0, 0.0, base), (x, y, grown(accent, 0.0, style.text_style)))
    box.lean = base.lean
    return box


def _table(node: MathNode, style: MathStyle, filling: Filling) -> Box:
    inner = _restyled(node, style)
    rows = []
    for row in node.children:
        aligns = (row.get("columnalign") or node.get("columnalign")).split() or ["center"]
        rows.append(
            [
                (box_of(cell, inner, filling), cell.get("columnalign", aligns[: at + 1][-1]))
                for at, cell in enumerate(row.children)
            ]
        )
    gaps = [_length(each, style) for each in node.get("columnspacing").split()]
    return shapes.table(rows, gaps or [_BETWEEN_COLUMNS * style.size], style)


def _space(node: MathNode, style: MathStyle, _: Filling) -> Box:
    return Box(_length(node.get("width"), style))


def _phantom(node: MathNode, style: MathStyle, filling: Filling) -> Box:
    box = _row(node, style, filling)
    return Box(box.width, box.ascent, box.descent)


def _enclosed(node: MathNode, style: MathStyle, filling: Filling) -> Box:
    inside, notation = _row(node, style, filling), node.get("notation")
    if notation in ("top", "bottom"):
        return shapes.barred(inside, style, above=notation == "top")
    return shapes.framed(inside, style) if "box" in notation else inside


def _fenced(node: MathNode, style: MathStyle, filling: Filling) -> Box:
    comma = shaped(node.get("separators", ",")[:1] + " ", style.text_style)
    parts = [box for child in node.children for box in (comma, box_of(child, style, filling))]
    inside = side_by_side(parts[1:])
    signs = (node.get("open", "("), node.get("close", ")"))
    height = inside.ascent + inside.descent
    left, right = (on_axis(grown(sign, height, style.text_style), style) for sign in signs)
    return side_by_side((left, inside, right))


_MAKERS: dict[str, Callable[[MathNode, MathStyle, Filling], Box]] = {
    "mfrac": _fraction,
    "msqrt": _root,
    "mroot": _root,
    "msub": _scripts,
    "msup": _scripts,
    "msubsup": _scripts,
    "munder": _under_or_over,
    "mover": _under_or_over,
    "munderover": _under_or_over,
    "mtable": _table,
    "mspace": _space,
    "mphantom": _phantom,
    "menclose": _enclosed,
    "mfenced": _fenced,
}
