"""The three forms that a function's entry takes. An entry holds all that is known of it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from examwright.formulas.functions.notation import Notation, Writer, named
from examwright.formulas.functions.unit_rules import UnitRule
from examwright.formulas.mathml import MathPiece
from examwright.formulas.measures import Measure
from examwright.formulas.tree import Lookup, Search
from examwright.formulas.units import Array


class Example(NamedTuple):
    formula: str
    gives: str


@dataclass(frozen=True)
class Function:
    """A function of plain arguments."""

    name: str
    apply: Callable[..., Any]  # to arrays in SI
    units: UnitRule
    example: Example
    notation: Notation = field(default_factory=named)
    least: int = 1  # arguments
    most: int = 1
    is_discrete: bool = False  # whether it gives a count or an adopted size
    is_logarithm: bool = False
    is_periodic: bool = False  # whether results a whole turn apart are the same
    aliases: Mapping[str, Example] = field(default_factory=dict)
    # A name that it has only with one argument, since a second means something else in Python.
    python_name: str = ""


@dataclass(frozen=True)
class LookupFunction:
    """A function that reads one column of a table by another, whose unit it is searched in."""

    name: str
    apply: Callable[[Array, Array, Array], Array]  # to the keys, the wanted column and the value
    example: Example
    notation: Callable[[Lookup, Writer], MathPiece]
    is_discrete: bool = True
    usage: str = "'table', 'wanted column', column=value"


@dataclass(frozen=True)
class SearchFunction:
    """A function that works out its body for many values of a variable."""

    name: str
    # To the body, a function that evaluates a node at a value, and the bounds or the column.
    apply: Callable[..., Array]
    variable: Callable[[Search, list[Measure]], Measure]  # its measure, from those of the bounds
    example: Example
    notation: Callable[[Search, Writer, Writer], MathPiece]  # the second writer knows the variable
    usage: str
    gives_body: bool = False  # else the body is a condition, and the result is the variable
    is_discrete: bool = False  # whether the variable runs down a column, not between bounds


Entry = Function | LookupFunction | SearchFunction
