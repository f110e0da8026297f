"""The pieces of MathML that a typeset formula is made of."""

import re
from dataclasses import dataclass
from enum import IntEnum
from html import escape

from examwright.formulas.latex import latex_to_mathml
from examwright.formulas.units import Unit

_GROUP = re.compile(r"\\[A-Za-z]+|\{[^{}]*\}|\([^()]*\)|\[[^][]*\]|\|[^|]*\|")


class Binding(IntEnum):
    """How tightly a piece holds together. A looser piece inside a tighter one is bracketed."""

    PHRASE = 0
    LOGIC = 1
    COMPARISON = 2
    SUM = 3
    PRODUCT = 4
    QUANTITY = 5
    POWER = 6
    ATOM = 7


@dataclass(frozen=True)
class MathPiece:
    mathml: str  # one element
    binding: Binding = Binding.ATOM
    needs_times: bool = False  # whether it would run into what stands before it
    as_base: str = ""  # how it stands under an exponent, if that differs


def row(*elements: str) -> str:
    return f"<mrow>{''.join(elements)}</mrow>"


def quantity(number: str, unit: Unit) -> str:
    """MathML for a number that is already text, with its unit."""
    digits = f"<mn>{number}</mn>"
    return row(digits, f"<mtext>{escape(unit.suffix)}</mtext>") if unit.pretty else digits


def quantity_piece(number: str, unit: Unit) -> MathPiece:
    binding = (
        Binding.PRODUCT if "×" in number else Binding.QUANTITY if unit.pretty else Binding.ATOM
    )
    return MathPiece(quantity(number, unit), binding, True)


def symbol_piece(latex: str) -> MathPiece:
    """An author's symbol. One such as L/d holds together no better than what it spells."""
    outside, count = re.sub(r"[_^][-+*]", "", latex.replace("\\frac", "/")), 1
    while count:
        outside, count = _GROUP.subn("", outside)
    is_sum, is_quotient = bool(re.search("[-+]", outside)), "/" in outside
    binding = Binding.SUM if is_sum else Binding.PRODUCT if is_quotient else Binding.ATOM
    if binding == Binding.ATOM and re.search(r"\^\{?[0-9]+\}?$", latex):
        binding = Binding.POWER
    return MathPiece(latex_to_mathml(latex), binding)


def words(text: str) -> str:
    return f"<mtext>{escape(text).replace(' ', '&#160;')}</mtext>"


def fenced(inside: str, left: str = "(", right: str = ")") -> str:
    return row(f"<mo>{left}</mo>", inside, f"<mo>{right}</mo>" if right else "")


def upright(name: str) -> str:
    return f'<mi mathvariant="normal">{name}</mi>'
