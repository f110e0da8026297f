"""A tree as MathML, the way a textbook would show it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import IntEnum
from html import escape
from itertools import pairwise

from examwright.formulas import tree
from examwright.formulas.functions import ROUNDINGS, TRIGONOMETRY
from examwright.formulas.latex import default_symbol, latex_to_mathml
from examwright.formulas.numbers import format_number
from examwright.formulas.tables import Table, TableColumn
from examwright.formulas.tree import Constant, Lookup, Name, Node, Operation, Pi, Search
from examwright.formulas.units import Unit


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


_SIGNS = {"+": "+", "-": "−", "<": "&lt;", "<=": "≤", ">": "&gt;", ">=": "≥", "==": "=", "!=": "≠"}
_ROUNDED = {"up": "rounded up", "down": "rounded down", "nearest": "rounded"}
_SQUARES = (Constant(2), Constant(3))  # written on the function's name, as in sin²φ
_SUBSCRIPTED = re.compile(r"<msub>((?:(?!</msub>).)*)</msub>")
_THIN = '<mspace width="0.17em"></mspace>'


def row(*elements: str) -> str:
    return f"<mrow>{''.join(elements)}</mrow>"


def quantity(number: str, unit: Unit) -> str:
    """MathML for a number that is already text, with its unit."""
    digits = f"<mn>{number}</mn>"
    return row(digits, f"<mtext>{escape(unit.suffix)}</mtext>") if unit.pretty else digits


def quantity_piece(number: str, unit: Unit) -> MathPiece:
    loose = bool(unit.pretty) or "×" in number
    return MathPiece(quantity(number, unit), Binding.QUANTITY if loose else Binding.ATOM, True)


def symbol_piece(latex: str) -> MathPiece:
    return MathPiece(latex_to_mathml(latex))


def typeset(node: Node, names: Mapping[str, MathPiece], *, numbers: bool = False) -> str:
    """With `numbers`, the names stand for numbers, so every product gets its times sign."""
    return _Typesetter(names, numbers).piece(node).mathml


def _words(text: str) -> str:
    return f"<mtext>{escape(text).replace(' ', '&#160;')}</mtext>"


def fenced(inside: str, left: str = "(", right: str = ")") -> str:
    return row(f"<mo>{left}</mo>", inside, f"<mo>{right}</mo>" if right else "")


def _upright(name: str) -> str:
    return f'<mi mathvariant="normal">{name}</mi>'


def _column(column: TableColumn) -> str:
    """Its heading, as part of a sentence."""
    label = column.label
    if label[1:2].islower():
        label = label[0].lower() + label[1:]
    pieces = (f"“{label}”" if label.count(" ") > 1 and "$" not in label else label).split("$")
    return row(*(latex_to_mathml(x) if n % 2 else _words(x) for n, x in enumerate(pieces) if x))


def _in_table(table: Table) -> str:
    return _words(f" ({table.title})")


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
                return self._lookup(node)
            case Search():
                return self._search(node)
            case Operation(operator) if operator in ROUNDINGS:
                return self._rounding(node)
            case Operation():
                return self._operator(node) or self._function(node)

    def _at(self, node: Node, binding: Binding = Binding.PHRASE) -> str:
        piece = self.piece(node)
        return piece.mathml if piece.binding >= binding else fenced(piece.mathml)

    def _operator(self, node: Operation) -> MathPiece | None:
        operator, a, b = node.operator, node.operands[0], node.operands[-1]
        if operator in ("+", "-"):
            return MathPiece(row(*self._terms(node)), Binding.SUM)
        if operator in tree.COMPARISONS:
            sides = self._at(a, Binding.SUM), self._at(b, Binding.SUM)
            return MathPiece(
                row(sides[0], f"<mo>{_SIGNS[operator]}</mo>", sides[1]), Binding.COMPARISON
            )
        if operator in ("and", "or"):
            continues = isinstance(a, Operation) and a.operator == operator
            left = self._at(a, Binding.LOGIC if continues else Binding.COMPARISON)
            right = self._at(b, Binding.COMPARISON)
            return MathPiece(row(left, _words(f" {operator} "), right), Binding.LOGIC)
        match operator:
            case "neg":
                return MathPiece(row("<mo>−</mo>", self._at(a, Binding.PRODUCT)), Binding.SUM)
            case "not":
                return MathPiece(row(_words("not "), self._at(a, Binding.ATOM)), Binding.LOGIC)
            case "*":
                return self._product(node)
            case "/":
                return self._quotient(a, b)
            case "%":
                left, right = self._at(a, Binding.QUANTITY), self._at(b, Binding.QUANTITY)
                return MathPiece(row(left, _words(" mod "), right), Binding.COMPARISON)
            case "**" if isinstance(a, Operation) and a.operator in TRIGONOMETRY and b in _SQUARES:
                head = f"<msup>{_upright(a.operator)}{self._script(b)}</msup>"
                return MathPiece(row(head, fenced(self._at(a.operands[0]))), Binding.POWER)
            case "**":
                return self._power(a, b)
            case "if":
                return self._cases(node)
        return None

    def _terms(self, node: Node) -> list[str]:
        """A long sum stays flat, so that it can be broken between any two terms."""
        if isinstance(node, Operation) and node.operator in ("+", "-"):
            sign, last = f"<mo>{_SIGNS[node.operator]}</mo>", node.operands[1]
            return [*self._terms(node.operands[0]), sign, self._at(last, Binding.PRODUCT)]
        return [self._at(node, Binding.SUM)]

    def _product(self, node: Node) -> MathPiece:
        def flat(each: Node) -> list[Node]:
            if isinstance(each, Operation) and each.operator == "*":
                return [factor for operand in each.operands for factor in flat(operand)]
            return [each]

        nodes = flat(node)
        is_negated = isinstance(nodes[0], Operation) and nodes[0].operator == "neg"
        elements = [self._at(nodes[0], Binding.SUM if is_negated else Binding.PRODUCT)]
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
            sides = self._at(above, Binding.PRODUCT), self._at(below, Binding.QUANTITY)
            return MathPiece(row(sides[0], slash, sides[1]), Binding.SUM, True)
        fraction = f"<mfrac>{self._at(above)}{self._at(below)}</mfrac>"
        return MathPiece(fraction, Binding.POWER, isinstance(above, Constant))

    def _power(self, base: Node, exponent: Node) -> MathPiece:
        raised = (isinstance(base, Name) and self.piece(base).as_base) or self._at(
            base, Binding.ATOM
        )
        if isinstance(base, Name) and (scripted := _SUBSCRIPTED.fullmatch(raised)):
            return MathPiece(
                f"<msubsup>{scripted[1]}{self._script(exponent)}</msubsup>", Binding.POWER
            )
        power = f"<msup>{raised}{self._script(exponent)}</msup>"
        return MathPiece(power, Binding.POWER, isinstance(base, Constant))

    def _script(self, node: Node) -> str:
        return replace(self, in_script=True).piece(node).mathml

    def _cases(self, node: Node) -> MathPiece:
        def line(value: Node, when: str) -> str:
            cells = (self._at(value, Binding.SUM), when)
            return f"<mtr>{''.join(f'<mtd>{cell}</mtd>' for cell in cells)}</mtr>"

        lines = []
        while isinstance(node, Operation) and node.operator == "if":
            test, value, node = node.operands
            lines.append(line(value, row(_words("if "), self._at(test))))
        lines.append(line(node, _words("otherwise")))
        table = f'<mtable columnalign="left">{"".join(lines)}</mtable>'
        return MathPiece(fenced(table, "{", ""), Binding.PHRASE)

    def _function(self, node: Operation) -> MathPiece:
        name, first = node.operator, node.operands[0]
        match name:
            case "turns":
                return self.piece(first)
            case "sqrt":
                return MathPiece(f"<msqrt>{self._at(first)}</msqrt>", Binding.POWER)
            case "cbrt":
                return MathPiece(f"<mroot>{self._at(first)}<mn>3</mn></mroot>", Binding.POWER, True)
            case "abs":
                return MathPiece(fenced(self._at(first), "|", "|"))
            case "factorial":
                return MathPiece(
                    row(self._at(first, Binding.ATOM), _words("!")), Binding.POWER, True
                )
            case "comb":
                head = _upright("C")
            case "exp":
                return MathPiece(
                    f"<msup>{_upright('e')}{self._script(first)}</msup>", Binding.POWER
                )
            case "asin" | "acos" | "atan":
                head = f"<msup>{_upright(name[1:])}<mn>−1</mn></msup>"
            case "log10" | "log2":
                head = f"<msub>{_upright('log')}<mn>{name[3:]}</mn></msub>"
            case _:
                head = _upright(name)
        arguments = "<mo>,</mo>".join(self._at(each) for each in node.operands)
        return MathPiece(row(head, fenced(row(arguments))), Binding.POWER)

    def _rounding(self, node: Operation) -> MathPiece:
        value, how = self._at(node.operands[0], Binding.SUM), _ROUNDED[node.operator]
        article = "the nearest" if node.operator == "nearest" else "a"
        step = node.operands[1] if node.operands[1:] else Constant(1)
        if isinstance(step, Constant) and step.value == 1:
            whole = f" {how} to {article} whole {step.unit.pretty or 'number'}"
            return MathPiece(row(value, _words(whole.replace("°", "degree"))), Binding.PHRASE)
        multiple = self._at(node.operands[1], Binding.PRODUCT)
        words = _words(f" {how} to {article} multiple of ")
        return MathPiece(row(value, words, multiple), Binding.PHRASE)

    def _lookup(self, node: Lookup) -> MathPiece:
        sign, entry, rows = {
            "lookup": ("≥", "first entry", " of the first row with "),
            "lookup_down": ("≤", "last entry", " of the last row with "),
            "interpolate": ("=", "entry", " interpolated at "),
        }[node.function]
        which = [_column(node.wanted), _words(rows), _column(node.key)]
        elements = [_words(entry)] if node.wanted == node.key else which
        elements += [f"<mo>{sign}</mo>", self._at(node.operand, Binding.SUM)]
        return MathPiece(
            row(*elements, "" if self.numbers else _in_table(node.table)), Binding.PHRASE
        )

    def _search(self, node: Search) -> MathPiece:
        x = symbol_piece(default_symbol(node.variable))
        inner = replace(self, names={**self.names, node.variable: x})
        if node.table is not None:
            words = _words(f"{node.function} entry "), x.mathml, _words(" for which ")
            source = "" if self.numbers else _in_table(node.table)
            return MathPiece(row(*words, inner._at(node.body), source), Binding.PHRASE)
        if node.function == "root":
            return MathPiece(
                row(x.mathml, _words(" such that "), inner._at(node.body)), Binding.PHRASE
            )
        first, last = map(self._script, node.bounds)
        start = row(x.mathml, "<mo>=</mo>", first)
        if node.function == "sum_over":
            head = f"<munderover><mo>∑</mo>{start}{last}</munderover>"
        else:
            span = row(start, "<mo>…</mo>", last)
            head = f"<munder>{_upright(node.function[:3])}{span}</munder>"
        return MathPiece(row(head, inner._at(node.body, Binding.PRODUCT)), Binding.SUM)
