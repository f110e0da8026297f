"""The `$...$` maths of a label as SVG text: italic symbols, Greek and scripts, on one line."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from examwright.errors import UserError
from examwright.formulas.latex import latex_to_mathml
from examwright.text.direction import OBJECT, has_right_to_left, isolated

# As in Markdown, "$5 and $6" is not maths.
_MATHS = re.compile(r"(?<!\\)\$(?!\s)((?:[^$\\]|\\.)+)(?<!\s)\$(?!\d)")
_SCRIPT_SCALE = 0.75
# In ems of the text that they are attached to, downwards.
_SUBSCRIPT, _SUPERSCRIPT = 0.22, -0.38
_SCRIPTS = {"msub": (_SUBSCRIPT,), "msup": (_SUPERSCRIPT,), "msubsup": (_SUBSCRIPT, _SUPERSCRIPT)}
_RELATIONS = frozenset("=<>≤≥≈≠→∝")
_OPERATIONS = frozenset("+−±∓×")
# The font draws these raised already.
_RAISED = {"′": "′", "″": "″", "∘": "°"}
_ACCENTS = {"¯": "\u0304", "―": "\u0304", "˙": "\u0307", "¨": "\u0308", "^": "\u0302"}
# WeasyPrint drops an ordinary space at either end of a span.
_SPACE = "\u00a0"
_NO_WIDTH = "\u200b"


class _LabelStyle(NamedTuple):
    italic: bool = False
    scale: float = 1.0
    drop: float = 0.0  # in ems of the label


_PLAIN = _LabelStyle()
_LabelRun = tuple[str, _LabelStyle]


def set_maths(element: Element, is_last: bool = True) -> None:
    """Rewrite a <text> or <tspan> in place. `is_last` says that no text follows it."""
    children = list(element)
    element.text, pieces = _converted(element.text, is_last and not children)
    for child in children:
        set_maths(child, False)
        child.tail, spans = _converted(child.tail, False)
        pieces += [child, *spans]
    element[:] = pieces


def _converted(text: str | None, is_last: bool) -> tuple[str | None, list[Element]]:
    if text and has_right_to_left(text):
        text = _isolated(text.strip() if is_last else text)
    if not text or not _MATHS.search(text):
        return text and text.replace("\\$", "$"), []
    runs: list[_LabelRun] = []
    for index, piece in enumerate(_MATHS.split(text.strip() if is_last else text)):
        if index % 2:
            runs += _runs(fromstring(f"<mrow>{latex_to_mathml(piece)}</mrow>"), _PLAIN)
        elif piece:
            runs.append((piece.replace("\\$", "$"), _PLAIN))
    if runs and runs[-1][1].drop and not is_last:
        runs.append((_NO_WIDTH, _PLAIN))
    return None, list(_spans(runs))


def _isolated(text: str) -> str:
    formulas = (found[0] for found in _MATHS.finditer(text))
    return re.sub(OBJECT, lambda _: next(formulas, ""), isolated(_MATHS.sub(OBJECT, text)))


def _spans(runs: list[_LabelRun]) -> Iterator[Element]:
    """A <tspan> for each style. Scripts move by dy, because Firefox has no baseline-shift."""
    drop = 0.0
    for style, group in groupby(runs, key=lambda run: run[1]):
        span = Element("tspan")
        span.text = re.sub(r"\s+", _SPACE, "".join(text for text, _ in group))
        if style.italic:
            span.set("font-style", "italic")
        if style.scale != 1:
            span.set("font-size", f"{style.scale:.0%}")
        if style.drop != drop:
            span.set("dy", f"{(style.drop - drop) / style.scale:.3f}em")
        drop = style.drop
        yield span


def _runs(node: Element, style: _LabelStyle) -> Iterator[_LabelRun]:
    if node.tag in _SCRIPTS:
        yield from _scripted(node, style)
    elif node.tag == "mfrac":
        yield from (*_bracketed(node[0], style), ("/", style), *_bracketed(node[1], style))
    elif node.tag == "msqrt":
        yield from (("√", style), *_bracketed(node[0], style))
    elif node.tag == "mover" and node[1].text in _ACCENTS:
        for text, base in _runs(node[0], style):
            yield "".join(each + _ACCENTS[node[1].text] for each in text), base
    elif node.tag in ("mrow", "mstyle", "mpadded"):
        yield from _row(node, style)
    elif node.tag == "mspace":
        yield "" if node.get("width", "").startswith(("-", "negative")) else _SPACE, style
    elif len(node):
        mend = "Keep to symbols, scripts, fractions and square roots, or move it to the text."
        raise UserError("The maths in a label does not fit on one line.", mend)
    elif node.text:
        yield node.text, style._replace(italic=_is_italic(node, node.text))


def _is_italic(node: Element, text: str) -> bool:
    is_letter = len(text) == 1 and text.isalpha() and not "Α" <= text <= "Ω"
    return node.tag == "mi" and is_letter and node.get("mathvariant") != "normal"


def _row(node: Element, style: _LabelStyle) -> Iterator[_LabelRun]:
    follows_operand = False
    for child in node:
        sign = child.text or ""
        is_spaced = sign in _RELATIONS or (sign in _OPERATIONS and follows_operand)
        if is_spaced and style.scale == 1:
            yield f"{_SPACE}{sign}{_SPACE}", style
        else:
            yield from _runs(child, style)
        if child.tag == "mi" and len(sign) > 1 and sign.isalpha() and child is not node[-1]:
            yield _SPACE, style  # after the name of a function
        follows_operand = not is_spaced and sign not in ("(", "[", ",")


def _scripted(node: Element, style: _LabelStyle) -> Iterator[_LabelRun]:
    yield from _runs(node[0], style)
    scripts = list(zip(node[1:], _SCRIPTS[node.tag], strict=False))
    yield from ((_RAISED[each.text], style) for each, _ in scripts if each.text in _RAISED)
    for script, drop in scripts:
        if script.text not in _RAISED:
            smaller = _LabelStyle(
                False, style.scale * _SCRIPT_SCALE, style.drop + drop * style.scale
            )
            yield from _runs(script, smaller)


def _bracketed(node: Element, style: _LabelStyle) -> list[_LabelRun]:
    runs = list(_runs(node, style))
    return [("(", style), *runs, (")", style)] if node.tag == "mrow" and len(node) > 1 else runs
