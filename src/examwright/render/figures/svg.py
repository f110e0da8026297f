"""Reading an SVG into a tree that runs nothing and needs no other file, and writing it.

In the tree, names have no namespace, and whatever an editor added for itself is gone.
"""

import re
from collections.abc import Callable, Iterator
from html import escape
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from examwright.errors import UserError, did_you_mean

NAMESPACE = "http://www.w3.org/2000/svg"
MAX_DEPTH = 60

_XLINK = "http://www.w3.org/1999/xlink"
_KEPT_ATTRIBUTES = {
    f"{{{_XLINK}}}href": "href",
    "{http://www.w3.org/XML/1998/namespace}space": "xml:space",
}
_DRAWN = frozenset(
    "svg g defs symbol use switch a path rect circle ellipse line polyline polygon text tspan "
    "textPath image marker pattern clipPath mask linearGradient radialGradient stop filter "
    "style".split()
)
_FILTER_STEP = re.compile("fe[A-Z][A-Za-z]+")
_UNSEEN = frozenset("metadata title desc view color-profile font font-face".split())
_PLAIN = "Save it as plain SVG, or as a PNG."
_ACTIVE = {
    "script": ("a script", "Remove it."),
    "handler": ("a script", "Remove it."),
    **dict.fromkeys(
        ("set", "animate", "animatemotion", "animatetransform", "animatecolor"),
        ("an animation", "Remove it."),
    ),
}
_UNPRINTABLE = {
    "foreignobject": ("HTML (foreignObject)", "Export it with plain text labels, or as a PNG."),
    "flowroot": ("flowed text, which only Inkscape shows", "Use Text > Convert to Text."),
}
_EXCERPT = 30


def parse_svg(source: str | bytes, make_plain: Callable[[Element], None] | None = None) -> Element:
    """The checked tree of an SVG.

    `make_plain` may replace parts of the tree before what cannot be printed is refused.
    """
    root = _parsed(source)
    if root.tag not in ("svg", f"{{{NAMESPACE}}}svg"):
        raise UserError("It is XML, but not an SVG picture.", _PLAIN)
    _check_depth(root)
    for element in root.iter():
        _refuse(element, _ACTIVE)
        _refuse_handlers(element)
    if make_plain:
        make_plain(root)
    for element in root.iter():
        _refuse(element, _UNPRINTABLE)
    _simplify(root)
    return root


def written(element: Element) -> str:
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in element.items())
    inside = written_inside(element)
    return f"<{element.tag}{attributes}" + (f">{inside}</{element.tag}>" if inside else "/>")


def written_inside(element: Element) -> str:
    children = (written(each) + escape(each.tail or "", quote=False) for each in element)
    return escape(element.text or "", quote=False) + "".join(children)


def _parsed(source: str | bytes) -> Element:
    if isinstance(source, str):
        # An author of a drawing cannot reach its outer tag to declare the prefix.
        source = source.replace("<svg ", f'<svg xmlns:xlink="{_XLINK}" ', 1)
    elif b"<?xml-stylesheet" in source.replace(b"\0", b""):
        raise UserError("The SVG needs a style sheet from another file.", _PLAIN)
    try:
        root: Element = fromstring(source.lstrip() if source[1:2] != b"\0" else source)
    except DefusedXmlException:
        raise UserError("The SVG declares entities.", _PLAIN) from None
    except (ParseError, ValueError, LookupError) as error:
        if isinstance(source, bytes) or not isinstance(error, ParseError):
            raise UserError(f"The SVG is damaged ({error}).", _PLAIN) from None
        raise _malformed(source, error) from None
    return root


def _malformed(source: str, error: ParseError) -> UserError:
    """An error that quotes the place, as a filled-in drawing's line numbers mean nothing."""
    line, column = error.position
    text = "".join(re.split("\r\n?|\n", source)[line - 1 : line])
    near = text[max(0, column - _EXCERPT) : column + _EXCERPT]
    return UserError(
        f"The SVG cannot be read ({str(error).partition(':')[0]}) near {near!r}.",
        "Close every tag, quote every attribute, and write &lt; for < and &amp; for &.",
    )


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _refuse(element: Element, refused: dict[str, tuple[str, str]]) -> None:
    name = _local(element.tag).lower()
    # Inkscape leaves an empty frame wherever somebody dragged with the text tool.
    if name in refused and (name != "flowroot" or "".join(element.itertext()).strip()):
        what, mend = refused[name]
        raise UserError(f"The SVG contains {what}.", mend)


def _refuse_handlers(element: Element) -> None:
    for attribute in element.attrib:
        if attribute.lower().startswith("on") and element.tag in _qualified(_local(element.tag)):
            raise UserError(f"The SVG contains an event handler, {attribute[:40]}.", "Remove it.")


def _qualified(name: str) -> tuple[str, str]:
    return name, f"{{{NAMESPACE}}}{name}"


def _check_depth(root: Element) -> None:
    level = [root]
    for _ in range(MAX_DEPTH + 1):
        if not (level := [child for each in level for child in each]):
            return
    raise UserError(f"The SVG is nested more than {MAX_DEPTH} deep.", "Ungroup its parts.")


def _simplify(element: Element) -> None:
    element.tag = _local(element.tag)
    if element.tag not in _DRAWN and not _FILTER_STEP.fullmatch(element.tag):
        mend = did_you_mean(element.tag, _DRAWN) or _PLAIN
        raise UserError(f"The SVG contains <{element.tag[:40]}>, which cannot be drawn.", mend)
    element.attrib = {
        _KEPT_ATTRIBUTES.get(name, name): value
        for name, value in element.items()
        if name in _KEPT_ATTRIBUTES or not name.startswith("{")
    }
    element[:] = list(_seen_children(element))
    for child in element:
        _simplify(child)


def _seen_children(element: Element) -> Iterator[Element]:
    previous = None
    for child in element:
        name = _local(child.tag)
        if child.tag in _qualified(name) and name not in _UNSEEN and name != "flowRoot":
            previous = child
            yield child
        elif previous is None:
            element.text = (element.text or "") + (child.tail or "")
        else:
            previous.tail = (previous.tail or "") + (child.tail or "")
