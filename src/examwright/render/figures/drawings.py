"""A drawing made fit to stand inside a page, beside others, where style attributes are banned."""

import re
from hashlib import sha256
from typing import NamedTuple
from xml.etree.ElementTree import Element

from examwright.errors import UserError, did_you_mean
from examwright.render.figures.labels import set_maths
from examwright.render.figures.references import check_references
from examwright.render.figures.svg import parse_svg, written
from examwright.render.figures.text_styles import NAMED_SIZES, expanded_font, wrap_tails
from examwright.text.slots import SLOT

# About 9 pt at the usual scale. The rest is what a page might otherwise hand down.
_TEXT_DEFAULTS = {
    "font-size": "13",
    "font-family": "serif",
    "font-style": "normal",
    "font-weight": "normal",
}
_PRESENTATION = frozenset(
    "fill fill-opacity fill-rule stroke stroke-width stroke-opacity stroke-dasharray "
    "stroke-dashoffset stroke-linecap stroke-linejoin stroke-miterlimit opacity color display "
    "visibility overflow paint-order vector-effect font-family font-size font-style font-weight "
    "text-anchor text-decoration letter-spacing word-spacing dominant-baseline baseline-shift "
    "marker-start marker-mid marker-end clip-path clip-rule mask filter stop-color "
    "stop-opacity".split()
)
# The page's own style sheet and the printer read these.
_FOR_THE_PAGE = re.compile("class|data-.*", re.I)
_LOCAL_URL = re.compile(r"""url\(\s*["']?#""")
_EXCERPT = 30


class Drawing(NamedTuple):
    content: str
    width: float
    height: float


def read_drawing(skeleton: str) -> Drawing:
    root = parse_svg(skeleton)
    for element in root.iter():
        _resolve_attributes(element)
    check_references(root)
    _check_and_set_text(root)
    _make_ids_unique(root, f"f{sha256(skeleton.encode()).hexdigest()[:8]}-")
    *_, width, height = map(float, root.attrib["viewBox"].split())
    root.tag, root.attrib = "g", _TEXT_DEFAULTS
    return Drawing(written(root), width, height)


def _resolve_attributes(element: Element) -> None:
    if element.tag == "style":
        mend = 'Give each shape attributes, such as stroke="black", or use an SVG file.'
        raise UserError("A drawing cannot have a style sheet.", mend)
    attributes: dict[str, str] = {}
    declared: dict[str, str] = {}
    for name, value in element.items():
        if SLOT.search(value):
            mend = "Write NAME.value where a number is to place or size something."
            raise UserError(f"A value with its unit is printed into '{name[:40]}'.", mend)
        if name.lower() == "style":
            declared |= _declarations(value)
        elif not _FOR_THE_PAGE.fullmatch(name):
            attributes[name] = " ".join(value.split())
    element.attrib = attributes | declared
    if size := NAMED_SIZES.get(element.get("font-size", "")):
        element.set("font-size", f"{size:g}")


def _declarations(style: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for declaration in filter(str.strip, style.split(";")):
        name, _, value = (each.strip() for each in declaration.partition(":"))
        if name.lower() == "font" and (font := expanded_font(value)):
            found |= font
            continue
        if name.lower() not in _PRESENTATION:
            mend = did_you_mean(name, _PRESENTATION) or "Remove it, or use an SVG file."
            raise UserError(f"A drawing cannot have the style '{name[:40]}'.", mend)
        found[name.lower()] = value.removesuffix("!important").strip()
    return found


def _check_and_set_text(element: Element) -> None:
    """Set each label's maths, and refuse words outside a label, which would never be seen."""
    if element.tag == "text":
        set_maths(element)
        for span in element:
            wrap_tails(span)
        return
    stray = "".join(filter(None, [element.text, *(each.tail for each in element)])).strip()
    if stray:
        shown = SLOT.sub("{{ ... }}", stray[:_EXCERPT])
        raise UserError(f"{shown!r} stands outside any label.", "Put it in kit.label or <text>.")
    element.text = None
    for child in element:
        child.tail = None
        _check_and_set_text(child)


def _make_ids_unique(root: Element, prefix: str) -> None:
    for element in root.iter():
        for name, value in element.items():
            if name == "id":
                element.set(name, prefix + value)
            elif name == "href" and value.startswith("#"):
                element.set(name, f"#{prefix}{value[1:]}")
            elif "#" in value:
                element.set(name, _LOCAL_URL.sub(rf"\g<0>{prefix}", value))
