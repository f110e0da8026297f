"""A tree as MathML, the way a textbook would show it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from examwright.formulas import tree
from examwright.formulas.functions import FUNCTIONS, LOOKUPS, SEARCHES, TRIGONOMETRY
from examwright.formulas.latex import default_symbol
from examwright.formulas.mathml import (
    Binding,
    MathPiece,
    fenced,
    quantity_piece,
    row,
    upright,
    words,
)
from examwright.formulas.mathml import symbol_piece as symbol_piece
from examwright.formulas.numbers import format_number
from examwright.formulas.tree import Constant, Lookup, Name, Node, Operation, Pi, Search

_SIGNS = {"+": "+", "-": "−", "<": "&lt;", "<=": "≤", ">": "&gt;", ">=": "≥", "==": "=", "!=": "≠"}
_SQUARES = (Constant(2), Constant(3))  # written on the function's name, as in sin²φ
_SUBSCRIPTED = re.compile(r"<msub>((?:(?!</msub>).)*)</msub>")
_THIN = '<mspace width="0.17em"></mspace>'


def typeset(node: Node, names: Mapping[str, MathPiece], *, numbers: bool = False) -> str:
    """A tree as MathML. With `numbers`, names stand for numbers, so products get times signs."""
    return _Typesetter(names, numbers).piece(node).mathml


@dataclass(frozen=True)
class _Typesetter:
    names: Mapping[str, MathPiece]
    numbers: bool
    in_script: bool = False

    def piece(self, node: Node) -> MathPiece:
        match node:
            case Constant(value, unit):
                number = quantity_piece(format_number(value), unit)
                return replace(number, binding=Binding.SUM) if value < 0 else number
            case Pi():
                return MathPiece("<mi>π</mi>")
            case Name(name):
                return self.names[name]
            case Lookup():
                return LOOKUPS[node.function].notation(node, self)
            case Search():
                variable = symbol_piece(default_symbol(node.variable))
                inner = replace(self, names={**self.names, node.variable: variable})
                return SEARCHES[node.function].notation(node, self, inner)
            case Operation(operator) if operator in FUNCTIONS:
                return FUNCTIONS[operator].notation(node, self)
            case Operation():
                return self._operator(node)

    def at(self, node: Node, binding: Binding = Binding.PHRASE) -> str:
        piece = self.piece(node)
        return piece.mathml if piece.binding >= binding else fenced(piece.mathml)

    def _operator(self, node: Operation) -> MathPiece:
        operator, a, b = node.operator, node.operands[0], node.operands[-1]
        if operator in ("+", "-"):
            return MathPiece(row(*self._terms(node)), Binding.SUM)
        if operator in tree.COMPARISONS:
            sides = self.at(a, Binding.SUM), self.at(b, Binding.SUM)
            return MathPiece(
                row(sides[0], f"<mo>{_SIGNS[operator]}</mo>", sides[1]), Binding.COMPARISON
            )
        if operator in ("and", "or"):
            continues = isinstance(a, Operation) and a.operator == operator
            left = self.at(a, Binding.LOGIC if continues else Binding.COMPARISON)
            right = self.at(b, Binding.COMPARISON)
            return MathPiece(row(left, words(f" {operator} "), right), Binding.LOGIC)
        match operator:
            case "neg":
                return MathPiece(row("<mo>−</mo>", self.at(a, Binding.PRODUCT)), Binding.SUM)
            case "not":
                return MathPiece(row(words("not "), self.at(a, Binding.ATOM)), Binding.LOGIC)
            case "*":
                return self._product(node)
            case "/":
                return self._quotient(a, b)
            case "%":
                left, right = self.at(a, Binding.QUANTITY), self.at(b, Binding.QUANTITY)
                return MathPiece(row(left, words(" mod "), right), Binding.COMPARISON)
            case "**" if isinstance(a, Operation) and a.operator in TRIGONOMETRY and b in _SQUARES:
                head = f"<msup>{upright(a.operator)}{self.script(b)}</msup>"
                return MathPiece(row(head, fenced(self.at(a.operands[0]))), Binding.POWER)
            case "**":
                return self._power(a, b)
        return self._cases(node)

    def _terms(self, node: Node) -> list[str]:
        """The terms and signs of a sum, flat so that a line can break between any two."""
        if isinstance(node, Operation) and node.operator in ("+", "-"):
            sign, last = f"<mo>{_SIGNS[node.operator]}</mo>", node.operands[1]
            return [*self._terms(node.operands[0]), sign, self.at(last, Binding.PRODUCT)]
        return [self.at(node, Binding.SUM)]

    def _product(self, node: Node) -> MathPiece:
        def flat(each: Node) -> list[Node]:
            if isinstance(each, Operation) and each.operator == "*":
                return [factor for operand in each.operands for factor in flat(operand)]
            return [each]

        nodes = flat(node)
        is_negated = isinstance(nodes[0], Operation) and nodes[0].operator == "neg"
        elements = [self.at(nodes[0], Binding.SUM if is_negated else Binding.PRODUCT)]
        for before, factor in pairwise(nodes):
            has_unit = isinstance(before, Constant) and bool(before.unit.pretty)
            coefficient = isinstance(before, Constant) and isinstance(factor, Pi)
            piece = self.piece(factor)
            times = has_unit or piece.needs_times or (self.numbers and not coefficient)
            bracketed = piece.mathml if piece.binding >= Binding.PRODUCT else fenced(piece.mathml)
            elements += ["<mo>×</mo>" if times else _THIN, bracketed]
        binding = Binding.SUM if is_negated else Binding.PRODUCT
        return MathPiece(row(*elements), binding, isinstance(nodes[0], Constant))

    def _quotient(self, above: Node, below: Node) -> MathPiece:
        if isinstance(above, Operation) and above.operator == "/":
            return self._quotient(above.operands[0], Operation("*", (above.operands[1], below)))
        if self.in_script:
            slash = '<mo stretchy="false" lspace="0em" rspace="0em">/</mo>'
            sides = self.at(above, Binding.PRODUCT), self.at(below, Binding.QUANTITY)
            return MathPiece(row(sides[0], slash, sides[1]), Binding.SUM, True)
        fraction = f"<mfrac>{self.at(above)}{self.at(below)}</mfrac>"
        return MathPiece(fraction, Binding.POWER, isinstance(above, Constant))

    def _power(self, base: Node, exponent: Node) -> MathPiece:
        raised = (isinstance(base, Name) and self.piece(base).as_base) or self.at(
            base, Binding.ATOM
        )
        if isinstance(base, Name) and (scripted := _SUBSCRIPTED.fullmatch(raised)):
            return MathPiece(
                f"<msubsup>{scripted[1]}{self.script(exponent)}</msubsup>", Binding.POWER
            )
        power = f"<msup>{raised}{self.script(exponent)}</msup>"
        return MathPiece(power, Binding.POWER, isinstance(base, Constant))

    def script(self, node: Node) -> str:
        return replace(self, in_script=True).piece(node).mathml

    def _cases(self, node: Node) -> MathPiece:
        def line(value: Node, when: str) -> str:
            cells = (self.at(value, Binding.SUM), when)
            return f"<mtr>{''.join(f'<mtd>{cell}</mtd>' for cell in cells)}</mtr>"

        lines = []
        while isinstance(node, Operation) and node.operator == "if":
            test, value, node = node.operands
            lines.append(line(value, row(words("if "), self.at(test))))
        lines.append(line(node, words("otherwise")))
        table = f'<mtable columnalign="left">{"".join(lines)}</mtable>'
        return MathPiece(fenced(table, "{", ""), Binding.PHRASE)
