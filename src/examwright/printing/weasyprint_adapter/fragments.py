"""Parsing figures and formulas apart from their page, as an XML parser is many times quicker."""

from xml.etree.ElementTree import Element, ParseError

import tinyhtml5
from defusedxml.ElementTree import fromstring

from examwright.printing.documents import CONTENT_NUMBER

NAMESPACES = {"svg": "http://www.w3.org/2000/svg", "math": "http://www.w3.org/1998/Math/MathML"}
TAGS = {name: f"{{{namespace}}}{name}" for name, namespace in NAMESPACES.items()}
_XLINK = 'xmlns:xlink="http://www.w3.org/1999/xlink"'


def content_number(element: Element) -> int | None:
    number = element.get(CONTENT_NUMBER)
    return None if number is None else int(number)


def parsed(name: str, content: str, attributes: dict[str, str]) -> Element:
    markup = f'<{name} xmlns="{NAMESPACES[name]}" {_XLINK}>{content}</{name}>'
    element: Element
    try:
        element = fromstring(markup)
    except ParseError:
        # HTML allows named entities and unquoted attributes.
        element = next(tinyhtml5.parse(markup).iter(TAGS[name]))
    element.attrib = dict(attributes)
    return element
