"""HTML as the strict subset of XHTML and MathML 2 that QTI 2.1 allows."""

from xml.etree.ElementTree import Element, SubElement

from examwright.exchange.html_tree import parse_html

_MATHML = "http://www.w3.org/1998/Math/MathML"
_BLOCKS = "p div pre blockquote h1 h2 h3 h4 h5 h6 hr ul ol li"
_TABLES = "table caption thead tbody tr th td"
_ALLOWED = {*f"{_BLOCKS} {_TABLES} span b i em strong code sub sup br img".split()}
_ATTRIBUTES = {"src", "alt", "width", "height", "scope", "colspan", "rowspan"}
# MathML 2 allows these only on <mstyle>.
_STYLE_ATTRIBUTES = {"displaystyle", "scriptlevel"}
_TOKENS = {"mi", "mn", "mo", "mtext", "mstyle"}
_ONLY_ON_TOKENS = {"mathvariant", "mathsize", "mathcolor", "mathbackground"}


def append_html(parent: Element, html: str) -> None:
    """Fill an empty element."""
    _copy_inside(parse_html(html), parent, in_maths=False)


def _copy_inside(source: Element, target: Element, in_maths: bool) -> None:
    target.text = source.text
    for child in source:
        is_maths = in_maths or child.tag == "math"
        _copy_inside(child, (_maths if is_maths else _prose)(target, child, source), is_maths)
        target[-1].tail = child.tail


def _prose(target: Element, element: Element, parent: Element) -> Element:
    tag = element.tag if element.tag in _ALLOWED else "span"
    if tag == "thead" and parent.find("tbody") is None:
        tag = "tbody"  # a table must have one
    return SubElement(target, tag, {k: v for k, v in element.items() if k in _ATTRIBUTES})


def _maths(target: Element, element: Element, _parent: Element) -> Element:
    tag = element.tag
    unwanted = {"class", "xmlns"} | (set() if tag in _TOKENS else _ONLY_ON_TOKENS)
    kept = {name: value for name, value in element.items() if name not in unwanted}
    style = {name: kept.pop(name) for name in sorted(_STYLE_ATTRIBUTES & kept.keys())}
    if tag == "math":
        made = SubElement(target, tag, kept, xmlns=_MATHML)
        return SubElement(made, "mstyle", style) if style else made
    if tag == "mstyle":
        return SubElement(target, tag, kept | style)
    return SubElement(SubElement(target, "mstyle", style) if style else target, tag, kept)
