"""MathML read into a tree, and what kind of thing each token is."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache
from typing import Any
from xml.etree.ElementTree import Element

from examwright.text.slots import SLOT

TOKENS = frozenset({"mi", "mn", "mo", "mtext", "ms"})
_UNPRINTED = frozenset({"annotation", "annotation-xml", "none", "mprescripts"})
_SPACES = re.compile("[ \t\r\n]+")
_TYPED_FOR = {"-": "−", "*": "∗", "'": "′", "''": "″", "·": "⋅", "\u2329": "⟨", "\u232a": "⟩"}


class TokenKind(Enum):
    ORDINARY = auto()
    #: A function's name or a sum or integral sign.
    OPERATOR = auto()
    BINARY = auto()
    RELATION = auto()
    OPENING = auto()
    CLOSING = auto()
    PUNCTUATION = auto()
    FRACTION = auto()
    SPACE = auto()


BARS = frozenset("|‖∣")
INTEGRALS = frozenset("∫∬∭∮")
LARGE_OPERATORS = frozenset("∑∏∐⋃⋂") | INTEGRALS
FUNCTION_APPLICATION = "\u2061"
_KINDS = {
    sign: kind
    for kind, signs in (
        (TokenKind.RELATION, "=<>≤≥≦≧⩽⩾≠≈≡∼≃≅∝→←↔⇒⇐⇔⟹⟸⟺⟶⟵↦⇌∈∉⊂⊃⊆⊇∥⊥≪≫≲≳:≔≜∴∵"),
        (TokenKind.BINARY, "+−±∓×⋅÷∗∘∙∪∩∧∨⊕⊗∖"),
        (TokenKind.OPENING, "([{⟨⌈⌊"),
        (TokenKind.CLOSING, ")]}⟩⌉⌋"),
        (TokenKind.PUNCTUATION, ",;"),
        (TokenKind.OPERATOR, LARGE_OPERATORS),
    )
    for sign in signs
}
_FUNCTION = re.compile("(arc|a)?(sin|cos|tan|cot|sec|csc|cosec)h?|ln|lg|log|exp|max|min|lim|det")


@dataclass(eq=False, slots=True)
class MathNode:
    tag: str
    attributes: dict[str, str]
    text: str
    children: "tuple[MathNode, ...]"
    kind: TokenKind
    #: The slots below this node; without any it is laid out only once.
    slots: str
    laid_out: dict[Any, Any] = field(default_factory=dict)

    def get(self, name: str, default: str = "") -> str:
        return self.attributes.get(name, default)

    @property
    def whole_text(self) -> str:
        return self.text + "".join(child.whole_text for child in self.children)


def read_node(element: Element) -> MathNode:
    tag = element.tag.rpartition("}")[2]
    if tag not in TOKENS:
        children = tuple(read_node(each) for each in element) if tag not in _UNPRINTED else ()
        if any(map(_is_line_break, children)) and any(child.text == "&" for child in children):
            children = (_aligned(children),)
        if tag == "msup" and len(children) == 2 and _is_subscripted(children[0]):
            return _group("msubsup", {}, (*children[0].children, children[1]))
        return _group(tag, element.attrib, children)
    text = _SPACES.sub(" ", "".join(element.itertext()))
    if tag != "mtext":
        text = text.strip(" ")
        text = _TYPED_FOR.get(text, text)
    slots = "".join(SLOT.findall(text))
    return MathNode(tag, element.attrib, text, (), _kind_of_token(tag, text, element), slots)


def _group(tag: str, attributes: dict[str, str], children: Iterable[MathNode]) -> MathNode:
    nodes = tuple(children)
    slots = "".join(node.slots for node in nodes)
    return MathNode(tag, attributes, "", nodes, _kind_of_group(tag, nodes), slots)


def _is_subscripted(node: MathNode) -> bool:
    """Whether it is a symbol with a subscript, over which its power should stand."""
    return node.tag == "msub" and len(node.children) == 2 and node.children[0].tag == "mi"


def _is_line_break(node: MathNode) -> bool:
    return node.get("linebreak") == "newline"


def _aligned(nodes: Iterable[MathNode]) -> MathNode:
    """The table for an `aligned` environment.

    latex2mathml leaves an `aligned` environment as one row with its ampersands still in it.
    """
    rows: list[list[list[MathNode]]] = [[[]]]
    for node in nodes:
        if _is_line_break(node):
            rows.append([[]])
        elif node.text == "&":
            # An empty symbol gives the sign after it its usual space.
            rows[-1].append([_group("mi", {}, ())])
        else:
            rows[-1][-1].append(node)
    table = (_group("mtr", {}, (_group("mtd", {}, cell) for cell in row)) for row in rows)
    return _group("mtable", {"columnalign": "right left", "columnspacing": "0em 1em"}, table)


def _kind_of_token(tag: str, text: str, element: Element) -> TokenKind:
    if tag not in ("mi", "mo"):
        return TokenKind.ORDINARY
    if text in ("", FUNCTION_APPLICATION, "\u2062", "\u2063") and tag == "mo":
        return TokenKind.SPACE
    if element.get("fence") == "true" and element.get("form") in ("prefix", "postfix"):
        return TokenKind.OPENING if element.get("form") == "prefix" else TokenKind.CLOSING
    if len(text) > 1 and (_FUNCTION.fullmatch(text) or (tag == "mo" and text.isalpha())):
        return TokenKind.OPERATOR
    return _KINDS.get(text, TokenKind.ORDINARY)


def _kind_of_group(tag: str, children: tuple[MathNode, ...]) -> TokenKind:
    if tag == "mspace":
        return TokenKind.SPACE
    if tag == "mfrac":
        return TokenKind.FRACTION
    if children and tag in ("msub", "msup", "msubsup", "munder", "mover", "munderover"):
        return TokenKind.ORDINARY if children[0].kind is TokenKind.SPACE else children[0].kind
    return TokenKind.ORDINARY


@cache
def styled_letter(letter: str, variant: str) -> str:
    """The letter from Unicode's mathematical alphabets, such as the italic one."""
    if letter == "h" and variant == "italic":
        return "\N{PLANCK CONSTANT}"
    name = re.sub("^(LATIN|GREEK) |LETTER |LUNATE ", "", unicodedata.name(letter, ""))
    style = variant.upper().replace("BOLD-", "BOLD ")
    for known in (f"MATHEMATICAL {style} {name}", f"{style} {name}"):
        try:
            return unicodedata.lookup(known)
        except KeyError:
            continue
    return letter
