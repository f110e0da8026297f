"""HTML as the strict subset of XHTML and MathML 2 that QTI 2.1 allows."""

from html.parser import HTMLParser
from xml.etree.ElementTree import Element, SubElement

_MATHML = "http://www.w3.org/1998/Math/MathML"
_BLOCKS = "p div pre blockquote h1 h2 h3 h4 h5 h6 hr ul ol li"
_TABLES = "table caption thead tbody tr th td"
_ALLOWED = {*f"{_BLOCKS} {_TABLES} span b i em strong code sub sup br img".split()}
_EMPTY = {"br", "hr", "img"}
_ATTRIBUTES = {"src", "alt", "width", "height", "scope", "colspan", "rowspan"}
# MathML 2 allows these only on <mstyle>.
_STYLE_ATTRIBUTES = {"displaystyle", "scriptlevel"}
_TOKENS = {"mi", "mn", "mo", "mtext", "mstyle"}
_ONLY_ON_TOKENS = {"mathvariant", "mathsize", "mathcolor", "mathbackground"}


def append_html(parent: Element, html: str) -> None:
    builder = _Builder(parent)
    builder.feed(html)
    builder.close()
    for table in parent.iter("table"):
        if table.find("tbody") is None and (head := table.find("thead")) is not None:
            head.tag = "tbody"  # a table must have one


class _Builder(HTMLParser):
    def __init__(self, parent: Element) -> None:
        super().__init__()
        self._open: list[tuple[str, Element]] = [("", parent)]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        parent = self._open[-1][1]
        attributes = {name: value or "" for name, value in attrs}
        if tag == "math" or any(name == "math" for name, _ in self._open):
            element = _maths(parent, tag, attributes)
        else:
            kept = {name: value for name, value in attributes.items() if name in _ATTRIBUTES}
            element = SubElement(parent, tag if tag in _ALLOWED else "span", kept)
        if tag not in _EMPTY:
            self._open.append((tag, element))

    def handle_endtag(self, tag: str) -> None:
        if tag == self._open[-1][0]:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        element = self._open[-1][1]
        if len(element):
            element[-1].tail = (element[-1].tail or "") + data
        else:
            element.text = (element.text or "") + data


def _maths(parent: Element, tag: str, attributes: dict[str, str]) -> Element:
    """The element that takes the children."""
    unwanted = {"class", "xmlns"} | (set() if tag in _TOKENS else _ONLY_ON_TOKENS)
    kept = {name: value for name, value in attributes.items() if name not in unwanted}
    style = {name: kept.pop(name) for name in sorted(_STYLE_ATTRIBUTES & kept.keys())}
    if tag == "math":
        element = SubElement(parent, tag, kept, xmlns=_MATHML)
        return SubElement(element, "mstyle", style) if style else element
    if tag == "mstyle":
        return SubElement(parent, tag, kept | style)
    return SubElement(SubElement(parent, "mstyle", style) if style else parent, tag, kept)
