"""Question markup as text for a terminal."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser
from itertools import zip_longest

from examwright.formulas.numbers import superscript
from examwright.questions.variants.options import letter

_EMPTY_TAGS = frozenset({"br", "hr", "img"})
_BLOCKS = frozenset("p div blockquote pre figure caption hr h1 h2 h3 h4 h5 h6".split())
_SPACED_SIGNS = frozenset("=+−×<>≤≥≠≈±→")
_LOOSER_THAN_DIVISION = _SPACED_SIGNS - {"×"} | {",", "(", ")"}
_ROOTS = {"2": "√", "3": "∛", "4": "∜"}
_ONE_TERM = re.compile(r"(?:[\d.]+|[^\W\d_](?:_[\w,]+)?)[′²³⁴]*|\([^()]*\)")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2061-\u2064\u2066-\u2069]")
# Stands for a space that lines things up, until the others have been tidied.
_KEPT_SPACE = "\x00"


@dataclass
class _HtmlNode:
    tag: str
    attributes: dict[str, str | None] = field(default_factory=dict)
    children: list["_HtmlNode | str"] = field(default_factory=list)

    @property
    def elements(self) -> list["_HtmlNode"]:
        return [each for each in self.children if isinstance(each, _HtmlNode)]

    def has_class(self, name: str) -> bool:
        return name in (self.attributes.get("class") or "").split()


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.open = [_HtmlNode("")]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        node = _HtmlNode(tag, dict(attrs))
        self.open[-1].children.append(node)
        if tag not in _EMPTY_TAGS:
            self.open.append(node)

    def handle_endtag(self, tag: str) -> None:
        if self.open[-1].tag == tag:
            self.open.pop()

    def handle_data(self, data: str) -> None:
        self.open[-1].children.append(re.sub(r"\s+", " ", _CONTROL.sub("", data)))


def plain_text(html: str) -> str:
    parser = _Parser()
    parser.feed(html)
    parser.close()
    return _tidy(_text(parser.open[0])).replace(_KEPT_SPACE, " ")


def _tidy(text: str) -> str:
    lines = (re.sub(" +", " ", line).strip() for line in text.split("\n"))
    return "\n".join(filter(None, lines))


def _inside(node: _HtmlNode) -> str:
    own = [x for x in node.children if not (isinstance(x, _HtmlNode) and x.has_class("marks"))]
    text = "".join(each if isinstance(each, str) else _text(each) for each in own)
    return text + "".join(f" [{_inside(x)}]" for x in node.elements if x.has_class("marks"))


def _text(node: _HtmlNode) -> str:
    match node.tag:
        case "math" if node.attributes.get("display") == "block":
            return f"\n{_KEPT_SPACE * 2}{_maths(node).strip()}\n"
        case "math":
            return _maths(node).strip()
        case "ol" | "ul":
            return _list(node)
        case "table":
            return _table(node)
        case "br":
            return "\n"
    return f"\n{_inside(node)}\n" if node.tag in _BLOCKS else _inside(node)


def _list(node: _HtmlNode) -> str:
    lines = []
    for at, item in enumerate(node.elements, int(node.attributes.get("start") or 1)):
        number = letter(at - 1) if node.has_class("options") else at
        marker = "-" if node.tag == "ul" else f"{number}."
        text = _tidy(_inside(item)).replace("\n", "\n" + _KEPT_SPACE * 4)
        lines.append(f"{_KEPT_SPACE * 2}{marker} {text}")
    return "\n".join(["", *lines, ""])


def _table(node: _HtmlNode) -> str:
    captions = [_inside(each) for each in node.elements if each.tag == "caption"]
    groups = (each for each in node.elements if each.tag != "caption")
    rows = [[_tidy(_inside(x)) for x in row.elements] for each in groups for row in each.elements]
    widths = [max(map(len, column)) for column in zip_longest(*rows, fillvalue="")]
    lines = (
        "".join(
            cell.rjust(width + 2, _KEPT_SPACE) for cell, width in zip(row, widths, strict=False)
        )
        for row in rows
    )
    return "\n".join(["", *captions, *lines, ""])


def _term(text: str) -> str:
    text = text.strip()
    return text if _ONE_TERM.fullmatch(text) else f"({text})"


def _subscript(text: str) -> str:
    text = text.strip().replace(", ", ",")
    return f"_{text}" if re.fullmatch(r"[\w,]+", text) else f"_({text})"


def _power(text: str) -> str:
    text = text.strip()
    if re.fullmatch(r"[−-]?\d+", text):
        return superscript(text.replace("−", "-"))
    return {"∘": "°", "′": "′", "″": "″"}.get(text) or f"^{_term(text)}"


def _maths(node: _HtmlNode) -> str:
    parts = [_maths(each) for each in node.elements]
    match node.tag, parts:
        case "mo", _:
            sign = _inside(node)
            return f" {sign} " if sign in _SPACED_SIGNS else f"{sign} " if sign == "," else sign
        case "mi" | "mn" | "mtext", _:
            return _inside(node)
        case "mspace" | "mphantom", _:
            return " "
        case "mfrac", [above, below]:
            return f"{_term(above)}/{_term(below)}"
        case "msqrt", _:
            return "√" + _term(_row(node.elements, parts))
        case "mroot", [inside, index]:
            return (
                _ROOTS.get(index, "") + _term(inside) + ("" if index in _ROOTS else f"^(1/{index})")
            )
        case "msub" | "munder", [base, below]:
            return base + _subscript(below)
        case "msup", [base, above]:
            return (_term(base) if node.elements[0].tag == "mfrac" else base) + _power(above)
        case "msubsup" | "munderover", [base, below, above]:
            return base + _subscript(below) + _power(above)
        case "mtable", _:
            return "; ".join(parts)
        case "mtr", _:
            return " ".join(parts)
    return _row(node.elements, parts)


def _ends_in_script(text: str) -> bool:
    return bool(re.search(r"[_^]\w+$", text))


def _row(elements: list[_HtmlNode], parts: list[str]) -> str:
    """A row of maths as text.

    On one line, a fraction beside a factor needs brackets, and a leading minus no space.
    """
    written = []
    for at, (element, part) in enumerate(zip(elements, parts, strict=True)):
        following = "".join(parts[at + 1 : at + 2])
        beside = parts[max(at - 1, 0) : at] + parts[at + 1 : at + 2]
        if element.tag == "mfrac" and any(x.strip() not in _LOOSER_THAN_DIVISION for x in beside):
            part = f"({part})"
        elif following and following[0].isalnum():
            is_open_root = element.tag in ("msqrt", "mroot") and not part.endswith(")")
            is_word = element.tag == "mi" and len(part) > 1
            part = f"({part})" if is_open_root else part + " " * (is_word or _ends_in_script(part))
        written.append(part.strip() if at == 0 and element.tag == "mo" else part)
    return "".join(written)
