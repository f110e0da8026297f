"""An author's LaTeX as MathML that is safe to put in a page, and symbols for plain names."""

import re
from functools import lru_cache
from html import escape, unescape
from xml.etree.ElementTree import Element

from examwright.errors import UserError
from examwright.text.slots import SLOT

MAX_LATEX = 2000

_GREEK = frozenset(
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Sigma Phi Psi Omega".split()
)
_TAGS = frozenset(
    "mi mn mo mtext mspace mrow mfrac msqrt mroot msub msup msubsup munder mover munderover "
    "mtable mtr mtd mstyle mpadded mphantom menclose".split()
)
_ATTRIBUTES = frozenset(
    "mathvariant stretchy fence form accent columnalign displaystyle linethickness width "
    "notation linebreak columnspacing scriptlevel minsize maxsize lspace rspace".split()
)
# A macro can expand without end.
_DEFINITION = re.compile(r"\\(?:(?:re)?new[a-z]+|[egx]?def|let|DeclareMathOperator)(?![a-zA-Z])")
# In LaTeX a bare % hides the rest of its line. On the last line, its author means per cent.
_BARE_PERCENT = re.compile(r"(\\(?:text[a-z]*|mbox)\s*\{[^{}]*\}|\\.)|%(?!.*\n)")
_NOT_EQUAL = re.compile(r"\\not\s*=")


def default_symbol(name: str) -> str:
    """LaTeX for a name: tau_allow is τ with "allow" below, and T1 is T with 1 below."""
    head, *tail = (piece for piece in name.split("_") if piece)
    numbered = re.fullmatch(r"([A-Za-z]+)(\d+)", head)
    if numbered:
        head, tail = numbered[1], [numbered[2], *tail]
    return _word(head) + (f"_{{{','.join(map(_word, tail))}}}" if tail else "")


def _word(word: str) -> str:
    if word in _GREEK:
        return "\\varepsilon" if word == "epsilon" else f"\\{word}"
    return word if len(word) == 1 or word.isdigit() else f"\\text{{{word}}}"


@lru_cache(maxsize=4096)
def latex_to_mathml(latex: str) -> str:
    """One MathML element, for the inside of a <math>."""
    from latex2mathml.converter import convert_to_element

    shown = f"The maths ${latex[:60]}$"
    if len(latex) > MAX_LATEX or _DEFINITION.search(latex):
        raise UserError(f"{shown} is too long or defines a macro.", "Write it out in short pieces.")
    bare = re.sub(r"\\.", "", latex)
    try:
        if bare.count("{") != bare.count("}"):
            raise ValueError("unbalanced braces")
        meant = _BARE_PERCENT.sub(lambda found: found[1] or r"\%", _NOT_EQUAL.sub(r"\\ne ", latex))
        return "".join(_written(each, shown) for each in convert_to_element(meant))
    except UserError:
        raise
    except Exception:  # The converter has no common base for its errors.
        raise UserError(f"{shown} cannot be read.", "Check its braces and commands.") from None


def _written(element: Element, shown: str) -> str:
    text = unescape(element.text or "")
    if re.match(r"\\[A-Za-z]", text):
        raise UserError(f"{shown} uses {text[:30]}, which is not known.", "Check its spelling.")
    if element.tag == "mrow" and len(element) == 1:
        return _written(element[0], shown)
    if SLOT.search(text):  # a student's value with its unit, not a symbol
        return f"<mtext>{escape(text)}</mtext>"
    tag = element.tag if element.tag in _TAGS else "mrow"
    kept = (each for each in element.attrib.items() if each[0] in _ATTRIBUTES)
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in kept)
    inside = escape(text) + "".join(_written(each, shown) for each in element)
    return f"<{tag}{attributes}>{inside}</{tag}>"
