"""Text that an editor wraps in a box, as plain SVG: draw.io's HTML and Inkscape's flowed text."""

import re
from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

from examwright.printing.text_shaper import TextStyle, shaped
from examwright.render.figures.lengths import coordinate, pixels
from examwright.render.figures.text_styles import USUAL_SIZE, declarations, font_size
from examwright.text.direction import isolated

_INHERITED = ("font-family", "font-weight", "font-style", "fill")
_STYLE_OF_TAG = {
    **dict.fromkeys("b strong th h1 h2 h3 h4 h5 h6".split(), (("font-weight", "bold"),)),
    **dict.fromkeys(("i", "em"), (("font-style", "italic"),)),
    "sub": (("font-size", "smaller"), ("vertical-align", "sub")),
    "sup": (("font-size", "smaller"), ("vertical-align", "super")),
}
_BLOCKS = frozenset("div p li tr h1 h2 h3 h4 h5 h6 pre blockquote hr flowPara flowDiv".split())
_NOT_TEXT = frozenset({"svg", "img", "math"})
_SHARE_BEFORE = {"center": 0.5, "middle": 0.5, "flex-end": 1.0, "end": 1.0}
_ANCHORS = {0.0: "start", 0.5: "middle", 1.0: "end"}
# In ems.
_DROPS = {"sub": 0.2, "super": -0.35}
_LINE_HEIGHT, _ABOVE_BASELINE = 1.2, 0.95
#: Editors' usual fonts are this much wider than the serif that the words are measured in.
_USUAL_WIDTH = 1.08
_WORDS = re.compile(r"[^ ]+| ")


class _Run(NamedTuple):
    text: str
    size: float
    drop: float
    attributes: dict[str, str]


class _Box(NamedTuple):
    """Where a label is anchored, and the width that it wraps at.

    `across` and `down` are the shares of the text that lie to the left of x and above y.
    """

    x: float
    y: float
    width: float
    across: float
    down: float


def local_name(name: str) -> str:
    return name.rpartition("}")[2]


def html_label(foreign_object: Element) -> Element | None:
    """The SVG for one of draw.io's labels; None for any other HTML."""
    outer = next(iter(foreign_object), None)
    frame = declarations(outer.get("style", "")) if outer is not None else {}
    tags = {local_name(each.tag) for each in foreign_object.iter()}
    if (
        outer is None
        or "margin-left" not in frame
        or "padding-top" not in frame
        or tags & _NOT_TEXT
    ):
        return None
    styles: dict[str, str] = {}
    for each in reversed(list(outer.iter())):
        styles |= declarations(each.get("style", ""))
    across, down = (
        _SHARE_BEFORE.get(frame.get(name, "").removeprefix("unsafe "), 0.0)
        for name in ("justify-content", "align-items")
    )
    width, height = pixels(frame.get("width", "")), pixels(frame.get("height", ""))
    x = coordinate(frame["margin-left"]) + across * width
    y = coordinate(frame["padding-top"]) + down * height
    wraps = styles.get("white-space") != "nowrap" and width > 1
    return _label(
        outer, _Box(x, y, width if wraps else inf, across, down), styles.get("background-color")
    )


def flowed_label(flow_root: Element) -> Element | None:
    """The SVG for Inkscape's text in a rectangle; None if it flows in another shape."""
    region = flow_root.find("{*}flowRegion/{*}rect")
    if region is None:
        return None
    x, y, width = (coordinate(region.get(name, "")) for name in ("x", "y", "width"))
    style = flow_root.attrib | declarations(flow_root.get("style", ""))
    across = _SHARE_BEFORE.get(style.get("text-anchor", ""), 0.0)
    label = _label(flow_root, _Box(x + across * width, y, width or inf, across, 0.0))
    label.attrib |= {x: style[x] for x in ("transform", "display", "visibility") if x in style}
    return label


def _runs(element: Element, outer: _Run) -> Iterator[_Run]:
    """Its text in order. A new line in a run's place ends a block, and two are a line break."""
    tag = local_name(element.tag)
    own = {"color": element.get("color", ""), "font-family": element.get("face", "")}
    own |= element.attrib | dict(_STYLE_OF_TAG.get(tag, ()))
    own |= declarations(element.get("style", ""))
    own["fill"] = own.get("fill") or own["color"]
    style = _Run(
        "",
        font_size(own.get("font-size", ""), outer.size),
        outer.drop + _DROPS.get(own.get("vertical-align", ""), 0.0) * outer.size,
        outer.attributes | {name: own[name] for name in _INHERITED if own.get(name)},
    )
    edge = "\n" if tag in _BLOCKS else ""
    yield style._replace(text=edge)
    start = {"li": "• ", "td": " ", "th": " "}.get(tag, "")
    yield style._replace(text=_collapsed(start + (element.text or "")))
    for child in element:
        yield from _runs(child, style)
        yield style._replace(text=_collapsed(child.tail or ""))
    is_blank_line = tag == "flowPara" and not "".join(element.itertext())
    yield style._replace(text="\n\n" if tag == "br" or is_blank_line else edge)


def _collapsed(text: str) -> str:
    return re.sub("[ \t\r\n]+", " ", text)


def _width(runs: Sequence[_Run]) -> float:
    return _USUAL_WIDTH * sum(shaped(each.text, TextStyle(each.size)).width for each in runs)


def _lines(source: Element, width: float) -> list[list[_Run]]:
    lines: list[list[_Run]] = [[]]
    for run in _runs(source, _Run("", USUAL_SIZE, 0.0, {})):
        if run.text.startswith("\n"):
            if lines[-1] or run.text == "\n\n":
                lines[-1] = lines[-1] or [run._replace(text="")]
                lines.append([])
            continue
        for word in _WORDS.findall(run.text):
            line = lines[-1]
            if word == " " and (not line or line[-1].text == " "):
                continue
            line.append(run._replace(text=word))
            spaces = [at for at, each in enumerate(line) if each.text == " "]
            if word != " " and spaces and width < inf and _width(line) > width:
                lines[-1:] = line[: spaces[-1]], line[spaces[-1] + 1 :]
    return [line[:-1] if line[-1].text == " " else line for line in lines if line]


def _label(source: Element, box: _Box, background: str | None = None) -> Element:
    lines = _lines(source, box.width)
    sizes = [max(run.size for run in line) for line in lines]
    group, label = Element("g"), Element("text", {"text-anchor": _ANCHORS[box.across]})
    label.set("font-size", f"{max(sizes, default=USUAL_SIZE):g}")
    top = box.y - box.down * _LINE_HEIGHT * sum(sizes)
    for line, size in zip(lines, sizes, strict=True):
        if background:
            width, height = _width(line), _LINE_HEIGHT * size
            edges = {"x": box.x - box.across * width, "y": top, "width": width, "height": height}
            patch = SubElement(group, "rect", {name: f"{x:g}" for name, x in edges.items()})
            patch.set("fill", background)
        place = {"x": f"{box.x:g}", "y": f"{top + _ABOVE_BASELINE * size:g}"}
        _add_spans(SubElement(label, "tspan", place), line)
        top += _LINE_HEIGHT * size
    group.append(label)
    return group


def _add_spans(parent: Element, line: Sequence[_Run]) -> None:
    previous = None
    for run in line:
        if previous is None or run[1:] != previous[1:]:
            span = SubElement(parent, "tspan", run.attributes | {"font-size": f"{run.size:g}"})
            if shift := run.drop - (previous.drop if previous else 0.0):
                span.set("dy", f"{shift:g}")
        span.text, previous = (span.text or "") + run.text, run
    if len(parent) == 1:
        parent[0].text = isolated(parent[0].text or "")
