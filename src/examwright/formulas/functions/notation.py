"""The ways in which a function of plain arguments is typeset."""

from collections.abc import Callable
from typing import Protocol

from examwright.formulas.mathml import Binding, MathPiece, fenced, row, upright, words
from examwright.formulas.tree import Constant, Node, Operation


class Writer(Protocol):
    """What typesets a function's arguments for it."""

    @property
    def numbers(self) -> bool:
        """Whether names stand for numbers, as in a line of working."""

    def piece(self, node: Node) -> MathPiece: ...

    def at(self, node: Node, binding: Binding = ...) -> str:
        """MathML, in brackets if it holds together less tightly than `binding`."""

    def script(self, node: Node) -> str:
        """MathML for an exponent or a limit."""


Notation = Callable[[Operation, Writer], MathPiece]


def named(head: str = "") -> Notation:
    """`head` before the arguments in brackets; by default, the function's name."""

    def notation(node: Operation, write: Writer) -> MathPiece:
        arguments = fenced(row("<mo>,</mo>".join(map(write.at, node.operands))))
        return MathPiece(row(head or upright(node.operator), arguments), Binding.POWER)

    return notation


def inverse(name: str) -> Notation:
    return named(f"<msup>{upright(name)}<mn>−1</mn></msup>")


def logarithm(base: int) -> Notation:
    return named(f"<msub>{upright('log')}<mn>{base}</mn></msub>")


def rounding(how: str, article: str = "a") -> Notation:
    def notation(node: Operation, write: Writer) -> MathPiece:
        value = write.at(node.operands[0], Binding.SUM)
        step = node.operands[1] if node.operands[1:] else Constant(1)
        if isinstance(step, Constant) and step.value == 1:
            whole = f" {how} to {article} whole {step.unit.pretty or 'number'}"
            return MathPiece(row(value, words(whole.replace("°", "degree"))), Binding.PHRASE)
        phrase = words(f" {how} to {article} multiple of ")
        return MathPiece(row(value, phrase, write.at(step, Binding.PRODUCT)), Binding.PHRASE)

    return notation


def unwritten(node: Operation, write: Writer) -> MathPiece:
    return write.piece(node.operands[0])


def square_root(node: Operation, write: Writer) -> MathPiece:
    return MathPiece(f"<msqrt>{write.at(node.operands[0])}</msqrt>", Binding.POWER)


def cube_root(node: Operation, write: Writer) -> MathPiece:
    return MathPiece(f"<mroot>{write.at(node.operands[0])}<mn>3</mn></mroot>", Binding.POWER, True)


def between_bars(node: Operation, write: Writer) -> MathPiece:
    return MathPiece(fenced(write.at(node.operands[0]), "|", "|"))


def exclamation(node: Operation, write: Writer) -> MathPiece:
    return MathPiece(row(write.at(node.operands[0], Binding.ATOM), words("!")), Binding.POWER, True)


def power_of_e(node: Operation, write: Writer) -> MathPiece:
    return MathPiece(f"<msup>{upright('e')}{write.script(node.operands[0])}</msup>", Binding.POWER)
