"""What draw.io, Illustrator and Inkscape write for browsers or for themselves, as plain SVG."""

import re
from xml.etree.ElementTree import Element

from examwright.render.figures.text_boxes import flowed_label, html_label, local_name

_IN_BRACKETS = r"\((?:[^()]|\([^()]*\))*\)"
# The first group of each is what stands for it on white paper.
_FALLBACK_OF_VARIABLE = re.compile(rf"var\(\s*--[\w-]+\s*,\s*((?:[^()]|{_IN_BRACKETS})*)\)")
_LIGHT_COLOUR = re.compile(
    rf"light-dark\(\s*((?:[^(),]|{_IN_BRACKETS})*),(?:[^()]|{_IN_BRACKETS})*\)"
)
_ILLUSTRATORS_ENTITY = re.compile(rb"<!ENTITY\s+(ns_\w+|st\d+)\s+\"([^\"<&%]{0,400})\"\s*>")
_ENTITY_REFERENCE = re.compile(rb"&(\w+);")
_MOST_REFERENCES = 50_000
_CONDITIONS = ("requiredExtensions", "requiredFeatures", "systemLanguage")
_UNSEEN = ("title", "desc", "metadata")


def without_illustrators_entities(source: bytes) -> bytes:
    """The file with its names for namespaces and styles written out. None can hold another."""
    entities = dict(_ILLUSTRATORS_ENTITY.findall(source))
    if not entities:
        return source
    source = _ILLUSTRATORS_ENTITY.sub(b"", source)
    return _ENTITY_REFERENCE.sub(lambda x: entities.get(x[1], x[0]), source, _MOST_REFERENCES)


def make_plain(root: Element) -> None:
    """Rewrite the tree in place. HTML or flowed text that cannot be followed is left in it."""
    root.attrib.pop("content", None)  # draw.io's own copy of the diagram
    for element in root.iter():
        element.attrib = {name: _on_white(value) for name, value in element.items()}
    for parent in root.iter():
        if local_name(parent.tag) == "switch":
            parent.tag, parent[:] = "g", _chosen(parent)
        for at, child in enumerate(parent):
            if (label := _plain_label(child)) is not None:
                parent[at] = label


def _on_white(css: str) -> str:
    if "(" not in css:
        return css
    return _LIGHT_COLOUR.sub(r"\1", _FALLBACK_OF_VARIABLE.sub(r"\1", css))


def _plain_label(element: Element) -> Element | None:
    name = local_name(element.tag)
    if name == "foreignObject":
        return html_label(element)
    return flowed_label(element) if name == "flowRoot" and _words(element) else None


def _chosen(switch: Element) -> list[Element]:
    """The one child of a <switch> that is shown. WeasyPrint would draw them all."""
    children = [each for each in switch if local_name(each.tag) not in _UNSEEN]
    usable = [each for each in children if "requiredExtensions" not in each.attrib]
    for_anyone = [each for each in usable if "systemLanguage" not in each.attrib]
    first, *others = for_anyone or usable or [Element("g")]
    if local_name(first.tag) == "foreignObject" and html_label(first) is None and others:
        # draw.io's plain text may be only the start of its HTML. Its pictures are whole.
        fallback = others[0]
        if local_name(fallback.tag) != "text" or _words(fallback) == _words(first):
            first = fallback
    first.attrib = {name: value for name, value in first.items() if name not in _CONDITIONS}
    return [first]


def _words(element: Element) -> str:
    return "".join("".join(element.itertext()).split())
