"""An author's Markdown, with $...$ maths, as HTML that keeps its slots and loads nothing."""

import re
from functools import cache, lru_cache
from itertools import pairwise

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token

from examwright.formulas.latex import latex_to_mathml
from examwright.render.markup.direction import (
    direction_attribute,
    with_quantities_isolated,
    with_words_joined,
)
from examwright.render.markup.table_rows import with_every_cell_kept
from examwright.text.direction import has_right_to_left
from examwright.text.slots import SLOT

_DISPLAY = re.compile(r"\$\$((?:[^$\\]|\\.)+)\$\$", re.DOTALL)
_INLINE = re.compile(r"\$((?:[^$\\]|\\.)+)\$", re.DOTALL)
_FIGURE = re.compile(rf"\.?\d|{SLOT.pattern}")
_LATEX_SIGN = re.compile(r"[\\^_]")
_OPERAND = rf"[0-9A-Za-zΑ-ω]|{SLOT.pattern}"
_STARS_BETWEEN_OPERANDS = re.compile(rf"(?<={_OPERAND}|[)²³])\*\*?(?={_OPERAND}|\()")
_ALIGNED = re.compile(r'(<t[hd]) style="text-align:(\w+)"')
_OPENING_TAG = re.compile(r"^<\w+")
_LONE_PARAGRAPH = re.compile(r'<p( dir="\w+")?>((?:(?!</p>).)*)</p>', re.DOTALL)
_CACHED_TEXTS = 4096


def maths(latex: str) -> str:
    return f"<math>{with_words_joined(latex_to_mathml(latex))}</math>"


@lru_cache(maxsize=_CACHED_TEXTS)
def blocks(text: str) -> str:
    """The HTML of paragraphs, lists and tables."""
    # A line of a displayed formula that starts with + or - must not start a list.
    text = _DISPLAY.sub(lambda found: " ".join(found[0].split()), text)
    tokens = _parser().parse(with_every_cell_kept(text, _parser()))
    html = _with_directions(tokens) if has_right_to_left(text) else _rendered(tokens)
    return _ALIGNED.sub(r'\1 class="\2"', html).strip()


def _rendered(tokens: list[Token]) -> str:
    html: str = _parser().renderer.render(tokens, _parser().options, {})
    return html


def _with_directions(tokens: list[Token]) -> str:
    """HTML in which each paragraph, list and table says which way it reads."""
    for token in tokens:
        if token.type == "inline":
            line = with_quantities_isolated(_rendered([token]))
            token.children = [Token("html_inline", "", 0, content=line)]
    starts = [at for at, token in enumerate(tokens) if not token.level and token.nesting >= 0]
    each_block = (_rendered(tokens[start:end]) for start, end in pairwise([*starts, len(tokens)]))
    return "".join(
        _OPENING_TAG.sub(rf"\g<0>{direction_attribute(block)}", block) for block in each_block
    )


@lru_cache(maxsize=_CACHED_TEXTS)
def inline(text: str) -> str:
    """The HTML of a phrase, in which a leading "1." or "-" is only text."""
    html: str = _parser().renderInline(text.strip())
    if not has_right_to_left(text):
        return html
    return f"<span{direction_attribute(html)}>{with_quantities_isolated(html)}</span>"


def flow(text: str) -> str:
    """As `blocks`, but a lone paragraph is no block of its own."""
    html = blocks(text)
    if not (lone := _LONE_PARAGRAPH.fullmatch(html)):
        return html
    direction, inside = lone.groups()
    return f"<span{direction}>{inside}</span>" if direction else inside


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False, "typographer": True})
    parser.enable(["table", "strikethrough", "smartquotes"])
    # Without "code", text that is indented to look tidy in its file is still text.
    parser.disable(["image", "link", "autolink", "reference", "code"])
    parser.inline.ruler.before("escape", "maths", _read_maths)
    parser.inline.ruler.before("emphasis", "operator", _read_operator)
    parser.add_render_rule("maths", _write_maths)
    return parser


def _read_operator(state: StateInline, silent: bool) -> bool:
    """Keep the stars of "5*3*2" and "x**2 + y**2", which Markdown would take for emphasis.

    It takes two such in a row, so that "2*x*" and "*P*1" are still in italics.
    """
    source = state.src
    if not (found := _STARS_BETWEEN_OPERANDS.match(source, state.pos, state.posMax)):
        return False
    end_of_previous = source.rfind("*", 0, state.pos)
    previous = end_of_previous - source.endswith("*", 0, max(end_of_previous, 0))
    neighbours = (each for each in (previous, source.find("*", found.end())) if each >= 0)
    if not any(_STARS_BETWEEN_OPERANDS.match(source, each) for each in neighbours):
        return False
    if not silent:
        state.pending += found[0]
    state.pos = found.end()
    return True


def _read_maths(state: StateInline, silent: bool) -> bool:
    source, start, end = state.src, state.pos, state.posMax
    found = _DISPLAY.match(source, start, end) or _INLINE.match(source, start, end)
    if not found or not found[1].strip():
        return False
    is_display = found.re is _DISPLAY
    if not is_display and _is_money(source[start - 1 : start], found[1], source[found.end() :]):
        return False
    if not silent:
        token = state.push("maths", "math", 0)
        token.content, token.info = found[1].strip(), ' display="block"' * is_display
    state.pos = found.end()
    return True


def _is_money(before: str, between: str, after: str) -> bool:
    """Whether the first of two dollar signs is a currency: "$5 or $8", "5$ each", "cost ($)"."""
    opens_next = after[:1].isalnum() or after[:1] == "\\" or bool(_FIGURE.match(after))
    looks_like_words = not _LATEX_SIGN.search(between)
    if _FIGURE.match(between):
        return (opens_next and (looks_like_words or between[-1].isspace())) or (
            looks_like_words and between[-1] in " \n("
        )
    if between[0] in "),.;:/":
        return looks_like_words
    is_suffix = bool(_FIGURE.match(before))
    return between[0].isspace() and looks_like_words and (opens_next or is_suffix)


def _write_maths(_renderer: object, tokens: list[Token], at: int, *_: object) -> str:
    return f"<math{tokens[at].info}>{with_words_joined(latex_to_mathml(tokens[at].content))}</math>"
