"""The tree that a formula is parsed into."""

from collections.abc import Iterator
from dataclasses import dataclass

from examwright.formulas.tables import Table, TableColumn
from examwright.formulas.units import PLAIN, Unit


@dataclass(frozen=True)
class Constant:
    """A plain number, or a quoted quantity such as '5 mm'."""

    value: float
    unit: Unit = PLAIN


@dataclass(frozen=True)
class Pi:
    pass


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Operation:
    """An operator ("+", "neg", "<=", "and", "if"...) or a function, by its name.

    The operands of "if" are the condition and then the two outcomes.
    """

    operator: str
    operands: tuple["Node", ...]


@dataclass(frozen=True)
class Lookup:
    """A reading from a table: `wanted` in the row that `operand` selects by `key`."""

    function: str  # lookup, lookup_down or interpolate
    table: Table
    wanted: TableColumn
    key: TableColumn
    operand: "Node"


@dataclass(frozen=True)
class Search:
    """A search: `body` for many values of `variable`, between two bounds or down a column."""

    function: str  # root, min_over, max_over, sum_over, smallest or largest
    variable: str
    body: "Node"
    bounds: tuple["Node", ...] = ()
    table: Table | None = None
    column: TableColumn | None = None


Node = Constant | Pi | Name | Operation | Lookup | Search

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
LOGIC = ("and", "or", "not")


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Operation():
            return node.operands
        case Lookup():
            return (node.operand,)
        case Search():
            return (node.body, *node.bounds)
    return ()


def walk(node: Node) -> Iterator[Node]:
    yield node
    for child in children(node):
        yield from walk(child)


def free_names(node: Node) -> tuple[str, ...]:
    """The givens and steps that a formula reads, in the order in which it first does."""
    if isinstance(node, Name):
        return (node.name,)
    names = [free_names(child) for child in children(node)]
    if isinstance(node, Search):
        names[0] = tuple(name for name in names[0] if name != node.variable)
    return tuple(dict.fromkeys(name for group in names for name in group))


def factors(node: Node) -> tuple[list[Node], list[Node]]:
    """A product or quotient as what multiplies and what divides."""
    if isinstance(node, Operation) and node.operator in ("*", "/"):
        above, below = factors(node.operands[0])
        more_above, more_below = factors(node.operands[1])
        if node.operator == "/":
            more_above, more_below = more_below, more_above
        return above + more_above, below + more_below
    return [node], []


def constant(node: Node) -> float | None:
    """The value of plain arithmetic on numbers, such as the exponent -1/3."""
    match node:
        case Constant(value, unit) if unit == PLAIN:
            return value
        case Operation(operator, operands) if operator in ("neg", "+", "-", "*", "/"):
            values = [value for value in map(constant, operands) if value is not None]
            if len(values) < len(operands):
                return None
            if operator == "neg":
                return -values[0]
            a, b = values
            return {"+": a + b, "-": a - b, "*": a * b, "/": a / b if b else None}[operator]
    return None
