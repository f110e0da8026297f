"""An SVG's text rewritten so that the printer reads it as a browser does.

WeasyPrint takes `font: bold 14px serif` or `font-size: medium` for a size of nothing, applies a
percentage again at every level, and drops the words after a <tspan> inside another.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2

from examwright.render.figures.lengths import pixels

USUAL_SIZE = 16.0
NAMED_SIZES = dict(
    zip(
        "xx-small x-small small medium large x-large xx-large xxx-large initial".split(),
        (9.0, 10.0, 13.0, USUAL_SIZE, 18.0, 24.0, 32.0, 48.0, USUAL_SIZE),
        strict=True,
    )
)

_FONT_PROPERTIES = ("font-size", "font-family", "font-weight", "font-style")
_SIZE_SHARES = {"smaller": 1 / 1.2, "larger": 1.2}
_SHARE_IN = {"%": 0.01, "em": 1.0, "ex": 0.5, "ch": 0.5}
_RELATIVE_SIZE = re.compile(r"(\d*\.?\d+)(%|em|ex|ch|rem)")
_SHORTHAND = re.compile(
    r"(?P<before>(?:[\w-]+\s+)*?)"
    rf"(?P<size>\d*\.?\d+(?:[a-z]+|%)|{'|'.join([*NAMED_SIZES, *_SIZE_SHARES])})"
    r"(?:\s*/\s*[\w.%]+)?\s*(?P<family>(?<=\s)\S.*|[\"'].*)",
    re.I | re.DOTALL,
)
_FONT_DECLARATION = re.compile(r"(?<![\w.#-])font(?:-size|-weight|-style)?\s*:[^;{}]*;?", re.I)
# Illustrator names a face, such as Arial-BoldMT, in place of a family and a weight.
_FACE_STYLES = {
    "font-weight": ("bold", re.compile(r"[^,]*-[^,]*(Bold|Black|Semibold)")),
    "font-style": ("italic", re.compile(r"[^,]*-[^,]*(It|Oblique)")),
}
_SPACES = re.compile("[ \t\r\n]+")

Declarations = dict[str, str]


def declarations(css: Any) -> Declarations:
    """The properties in a style attribute or a rule, with `font` written out."""
    found: Declarations = {}
    for each in tinycss2.parse_blocks_contents(css, skip_comments=True):
        if each.type == "declaration":
            value = tinycss2.serialize(each.value).strip()
            found |= expanded_font(value) if each.lower_name == "font" else {each.lower_name: value}
    return found


def expanded_font(shorthand: str) -> Declarations:
    if not (found := _SHORTHAND.fullmatch(shorthand.strip())):
        return {}
    words = found["before"].lower().split()
    weights = (each for each in words if each.isdecimal() or each in ("bold", "bolder"))
    return {
        "font-size": found["size"],
        "font-family": found["family"],
        "font-weight": next(weights, "normal"),
        "font-style": "italic" if {"italic", "oblique"} & set(words) else "normal",
    }


def font_size(written: str, outer: float) -> float:
    """A font size in pixels. One that cannot be read is the outer one, as in a browser."""
    written = written.strip().lower()
    if found := _RELATIVE_SIZE.fullmatch(written):
        return float(found[1]) * (USUAL_SIZE if found[2] == "rem" else outer * _SHARE_IN[found[2]])
    return NAMED_SIZES.get(written) or pixels(written) or outer * _SIZE_SHARES.get(written, 1.0)


def resolve_text_styles(root: Element) -> None:
    """Give each element its font in plain attributes, and each label its final spaces."""
    if root.find(".//text") is None:
        return
    matcher = cssselect2.Matcher()
    for sheet in root.iter("style"):
        for selector, content in style_rules("".join(sheet.itertext())):
            matcher.add_selector(selector, declarations(content))
        sheet.text = _FONT_DECLARATION.sub("", sheet.text or "")
    _resolve(cssselect2.ElementWrapper.from_xml_root(root), matcher, USUAL_SIZE, False)


def style_rules(sheet: Any) -> Iterator[tuple[Any, Any]]:
    """Each selector of a style sheet, with the content of its rule."""
    for rule in tinycss2.parse_stylesheet(sheet):
        if rule.type == "qualified-rule":
            try:
                selectors = cssselect2.compile_selector_list(rule.prelude)
            except cssselect2.SelectorError:
                continue
            yield from ((each, rule.content) for each in selectors)


def _resolve(wrapper: Any, matcher: Any, size: float, keeps_spaces: bool) -> None:
    element = wrapper.etree_element
    own = {name: element.attrib[name] for name in _FONT_PROPERTIES if name in element.attrib}
    for *_, pseudo_element, declared in matcher.match(wrapper):
        own |= {} if pseudo_element else declared
    if style := element.get("style"):
        own |= declarations(style)
        element.set("style", _FONT_DECLARATION.sub("", style))
    if "font-size" in own:
        size = font_size(own["font-size"], size)
        own["font-size"] = f"{size:g}"
    for name, (value, face) in _FACE_STYLES.items():
        if face.match(own.get("font-family", "")):
            own[name] = value
    element.attrib |= {name: own[name] for name in _FONT_PROPERTIES if name in own}
    if space := own.get("white-space") or element.get("xml:space"):
        keeps_spaces = space.startswith("pre")
    for child in wrapper.iter_children():
        _resolve(child, matcher, size, keeps_spaces)
    if element.tag == "text":
        wrap_tails(element)
        _resolve_spaces(list(element.iter()), keeps_spaces)


def wrap_tails(element: Element) -> None:
    """Put the words that follow each span of a label into a span of their own."""
    children = []
    for child in element:
        wrap_tails(child)
        children.append(child)
        if child.tail:
            children.append(Element("tspan"))
            children[-1].text, child.tail = child.tail, None
    element[:] = children


def _resolve_spaces(spans: Iterable[Element], keeps_spaces: bool) -> None:
    last = None
    for span in spans:
        text = re.sub("[\t\r\n]", " ", span.text or "")
        if not keeps_spaces:
            follows_space = last is None or (last.text or "").endswith(" ")
            text = _SPACES.sub(" ", text.lstrip(" ") if follows_space else text)
        span.text, last = text, span if text else last
        span.set("xml:space", "preserve")
    if last is not None and not keeps_spaces:
        last.text = (last.text or "").rstrip(" ")
