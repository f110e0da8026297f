"""HTML as editors leave it, unclosed tags and all, as a tree."""

from html.parser import HTMLParser
from xml.etree.ElementTree import Element, SubElement

from examwright.errors import UserError

_EMPTY = {"br", "hr", "img", "col", "input", "source", "wbr", "meta", "link"}
_CLOSES = {
    "p": {"p"},
    "li": {"li"},
    "td": {"td", "th"},
    "th": {"td", "th"},
    "tr": {"td", "th", "tr"},
}
_DEEPEST = 100


def parse_html(html: str) -> Element:
    builder = _Builder()
    builder.feed(html)
    builder.close()
    return builder.open[0]


def _append_text(element: Element, text: str) -> None:
    if len(element):
        element[-1].tail = (element[-1].tail or "") + text
    else:
        element.text = (element.text or "") + text


class _Builder(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.open = [Element("div")]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        while self.open[-1].tag in _CLOSES.get(tag, ()):
            self.open.pop()
        element = SubElement(self.open[-1], tag, {name: value or "" for name, value in attrs})
        if tag not in _EMPTY:
            self.open.append(element)
        if len(self.open) > _DEEPEST:
            raise UserError("Its markup is nested too deeply.")

    def handle_endtag(self, tag: str) -> None:
        depths = [depth for depth, each in enumerate(self.open) if depth and each.tag == tag]
        if depths:
            del self.open[depths[-1] :]

    def handle_data(self, data: str) -> None:
        _append_text(self.open[-1], data)
