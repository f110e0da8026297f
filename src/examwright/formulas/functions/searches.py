"""The functions whose variable runs between two bounds: a root, and the series."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from examwright.errors import UserError
from examwright.formulas import tree
from examwright.formulas.functions.entries import Example, SearchFunction
from examwright.formulas.functions.notation import Writer
from examwright.formulas.mathml import Binding, MathPiece, row, upright, words
from examwright.formulas.measures import Measure, alike, plain
from examwright.formulas.tree import Name, Node, Operation, Search
from examwright.formulas.units import Array

BISECTIONS = 64
MAX_TERMS = 100

_At = Callable[[Node, Array], Array]


def _root(equation: Node, at: _At, low: Array, high: Array) -> Array:
    left, right = tree.children(equation)

    def gap(x: Array) -> Array:
        return at(left, x) - at(right, x)

    at_low, at_high = gap(low), gap(high)
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        beyond = np.sign(gap(middle)) * np.sign(at_low) > 0
        low, high = np.where(beyond, middle, low), np.where(beyond, high, middle)
    # A change of sign across a pole or a jump is no root: the gap there has not closed.
    ends = np.fmax(*(np.where(np.isinf(end), np.nan, np.abs(end)) for end in (at_low, at_high)))
    closed = np.abs(gap(low)) <= 1e-7 * ends
    return np.where((np.sign(at_low) * np.sign(at_high) <= 0) & closed, low, np.nan)


def _unknown_measure(node: Search, bounds: list[Measure]) -> Measure:
    if not (isinstance(node.body, Operation) and node.body.operator == "=="):
        raise UserError("root() is given no equation.", "Write root(x, left == right, low, high).")
    return replace(alike("The bracket of root() runs from {} to {}.", bounds), is_zero=False)


def _root_in_words(node: Search, write: Writer, inner: Writer) -> MathPiece:
    unknown = inner.at(Name(node.variable))
    return MathPiece(row(unknown, words(" such that "), inner.at(node.body)), Binding.PHRASE)


def _series(
    name: str,
    combine: Callable[[Array, Array], Array],
    head: Callable[[str, str], str],
    example: Example,
) -> SearchFunction:
    """The entry of a series. `head` typesets its sign, from "k = 1" and the last value."""

    def apply(term: Node, at: _At, low: Array, high: Array) -> Array:
        first, last = np.round(low, 9), np.round(high, 9)
        count = np.floor(last - first) + 1
        usable = (count >= 1) & (count <= MAX_TERMS)
        total = at(term, first)
        for index in range(1, int(np.where(usable, count, 0).max(initial=0))):
            total = np.where(index < count, combine(total, at(term, first + index)), total)
        return np.where(usable, total, np.nan)

    def variable(node: Search, bounds: list[Measure]) -> Measure:
        return plain(f"The count in {name}()", bounds)

    def notation(node: Search, write: Writer, inner: Writer) -> MathPiece:
        first, last = map(write.script, node.bounds)
        start = row(inner.at(Name(node.variable)), "<mo>=</mo>", first)
        return MathPiece(row(head(start, last), inner.at(node.body, Binding.PRODUCT)), Binding.SUM)

    usage = "k, formula, first, last"
    return SearchFunction(name, apply, variable, example, notation, usage, gives_body=True)


def _word_over(word: str) -> Callable[[str, str], str]:
    return lambda start, last: f"<munder>{upright(word)}{row(start, '<mo>…</mo>', last)}</munder>"


def _sigma(start: str, last: str) -> str:
    return f"<munderover><mo>∑</mo>{start}{last}</munderover>"


ENTRIES = (
    SearchFunction(
        "root",
        _root,
        _unknown_measure,
        Example("root(x, x**3 + x == 10, 0, 5)", "2"),
        _root_in_words,
        "x, left == right, low, high",
    ),
    _series(
        "min_over", np.minimum, _word_over("min"), Example("min_over(k, (k - 3)**2 + 1, 1, 5)", "1")
    ),
    _series(
        "max_over", np.maximum, _word_over("max"), Example("max_over(k, k * (6 - k), 1, 5)", "9")
    ),
    _series("sum_over", np.add, _sigma, Example("sum_over(k, k**2, 1, 3)", "14")),
)
