"""What an SVG refers to: only its own parts and embedded pictures, and not without end."""

import re
from base64 import b64decode
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any
from urllib.parse import unquote, unquote_to_bytes
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2

from examwright.errors import UserError
from examwright.render.figures.rasters import raster_size
from examwright.render.figures.svg import MAX_DEPTH
from examwright.render.figures.text_styles import style_rules

MAX_ELEMENTS = 50_000

_EMBEDDED_PICTURE = re.compile(r"data:image/(?:png|jpe?g)(;base64)?,(.*)", re.DOTALL | re.I)
_EMBEDDED_FONT = re.compile("data:(?:font/|application/(?:x-)?font)", re.I)
_URL_FUNCTIONS = ("url", "src", "image", "image-set", "-webkit-image-set")
# These are painted afresh for every shape that has or inherits them.
_PAINTS = ("pattern", "marker")
_DEEPEST_CSS = 20


def check_references(root: Element) -> None:
    if sum(1 for _ in root.iter()) > MAX_ELEMENTS:
        raise _too_large()
    by_id: dict[str, list[Element]] = defaultdict(list)
    for element in root.iter():
        by_id[element.get("id", "")].append(element)
    targets: dict[Element, list[Element]] = defaultdict(list)
    for element, url in (*_in_attributes(root), *_in_style_sheets(root)):
        if url.startswith("#"):
            found = by_id.get(url[1:]) or by_id.get(unquote(url[1:]), [])
            if element.tag == "use" and not found:
                raise UserError(f"The SVG uses {url[:40]!r}, which it lacks.", "Check the id.")
            targets[element] += found
        else:
            _check_embedded(url)
    _Expansion(targets).size(root, 0)


def _check_embedded(url: str) -> None:
    if picture := _EMBEDDED_PICTURE.fullmatch(url):
        data = unquote_to_bytes(picture[2])
        try:
            raster_size(b64decode(data + b"==") if picture[1] else data)
        except ValueError:
            raise UserError("A picture inside the SVG is damaged.", "Embed it again.") from None
    elif not _EMBEDDED_FONT.match(url):
        raise _outside(url)


def _in_attributes(root: Element) -> Iterator[tuple[Element, str]]:
    for element in root.iter():
        for name, value in element.items():
            # An HTML parser ignores the case of a name.
            if name.lower() in ("href", "src"):
                yield element, value.strip()
            elif "(" in value:
                yield from ((element, url) for url in _urls(_tokens(value)))


def _in_style_sheets(root: Element) -> Iterator[tuple[Element, str]]:
    matcher = cssselect2.Matcher()
    is_needed = False
    for sheet in root.iter("style"):
        tokens = _tokens("".join(sheet.itertext()))
        yield from ((sheet, url) for url in _urls(tokens) if not url.startswith("#"))
        for selector, content in style_rules(tokens):
            if urls := [url for url in _urls(content) if url.startswith("#")]:
                is_needed = True
                matcher.add_selector(selector, urls)
    if is_needed:
        for wrapper in cssselect2.ElementWrapper.from_xml_root(root).iter_subtree():
            for *_, urls in matcher.match(wrapper):
                yield from ((wrapper.etree_element, url) for url in urls)


def _tokens(css: str) -> Any:
    return tinycss2.parse_component_value_list(css, skip_comments=True)


def _urls(tokens: Iterable[Any], depth: int = 0, quoted: bool = False) -> Iterator[str]:
    if depth > _DEEPEST_CSS:
        raise UserError("A style in the SVG is nested too deeply.", "Save it as plain SVG.")
    for token in tokens:
        if token.type == "url" or (token.type == "string" and quoted):
            yield token.value.strip()
        elif token.type == "at-keyword" and token.lower_value == "import":
            raise _outside("@import")
        elif token.type == "function":
            yield from _urls(token.arguments, depth + 1, token.lower_name in _URL_FUNCTIONS)
        elif token.type.endswith("block"):
            yield from _urls(token.content, depth + 1)


class _Expansion:
    """Counts the elements that are drawn once every reference has been followed."""

    def __init__(self, targets: dict[Element, list[Element]]) -> None:
        self._targets = targets
        self._sizes: dict[Element, int] = {}

    def size(self, element: Element, depth: int) -> int:
        if element not in self._sizes:
            if depth > 2 * MAX_DEPTH:
                mend = "Unlink its clones."
                raise UserError("Parts of the SVG refer to each other in a circle.", mend)
            own, paint = 1 + sum(self.size(each, depth + 1) for each in element), 0
            for target in self._targets.get(element, ()):
                if target.tag in _PAINTS:
                    paint += self.size(target, depth + 1)
                else:
                    own += self.size(target, depth + 1)
            self._sizes[element] = own * (1 + paint)
            if self._sizes[element] > MAX_ELEMENTS:
                raise _too_large()
        return self._sizes[element]


def _outside(url: str) -> UserError:
    return UserError(
        f"The SVG refers to something outside itself: {url[:60]!r}.",
        "Remove the link, or embed the picture as a PNG or JPEG.",
    )


def _too_large() -> UserError:
    cause = f"The SVG has more than {MAX_ELEMENTS:,} elements, counting each use of a part."
    return UserError(cause, "Simplify it, or export it as a PNG.")
