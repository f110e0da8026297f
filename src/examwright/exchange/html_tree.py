"""HTML as editors leave it, unclosed tags and all, as a tree of bounded size."""

import io
from xml.etree.ElementTree import Element

from tinyhtml5.parser import HTMLParser

from examwright.errors import UserError

_DEEPEST = 100
_MOST_REOPENED = 100_000
_CHARACTERS_A_READ = 500


def parse_html(html: str) -> Element:
    """A <div> that holds the elements and their text, with no namespaces and no comments."""
    parser = HTMLParser(namespace_html_elements=False)
    body: Element = parser.parse(_LimitedSource(f"<!doctype html><body>{html}", parser))[1]
    body.tag, body.attrib = "div", {}
    _tidy(body, depth=1)
    return body


def _too_deep() -> UserError:
    return UserError("Its markup is nested too deeply.")


class _LimitedSource(io.StringIO):
    """A stream that stops the parser once it is too deep, as its time grows with the square."""

    def __init__(self, html: str, parser: HTMLParser) -> None:
        super().__init__(html)
        self._tree = parser.tree
        self._reopened = 0

    def read(self, size: int | None = -1, /) -> str:
        text = super().read(_CHARACTERS_A_READ if size else 0)
        # Each <b> or <font> that is left open is made again in every later paragraph.
        self._reopened += len(self._tree.active_formatting_elements) * text.count("<")
        if len(self._tree.open_elements) > _DEEPEST + 1 or self._reopened > _MOST_REOPENED:
            raise _too_deep()
        return text


def _tidy(element: Element, depth: int) -> None:
    if depth > _DEEPEST:
        raise _too_deep()
    kept: list[Element] = []
    for child in element:
        if isinstance(child.tag, str) and child.tag != "title":
            child.tag = child.tag.rpartition("}")[2]
            child.attrib = {name.rpartition("}")[2]: value for name, value in child.items()}
            _tidy(child, depth + 1)
            kept.append(child)
        elif kept:
            kept[-1].tail = (kept[-1].tail or "") + (child.tail or "")
        else:
            element.text = (element.text or "") + (child.tail or "")
    element[:] = kept
