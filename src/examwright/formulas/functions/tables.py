"""The functions that read a table."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from examwright.formulas.functions.entries import Example, LookupFunction, SearchFunction
from examwright.formulas.functions.notation import Writer
from examwright.formulas.latex import latex_to_mathml
from examwright.formulas.mathml import Binding, MathPiece, row, words
from examwright.formulas.measures import Measure, measure_of
from examwright.formulas.operators import NOISE
from examwright.formulas.tables import Table, TableColumn
from examwright.formulas.tree import Lookup, Name, Node, Search
from examwright.formulas.units import Array


def _first_reaching(keys: Array, wanted: Array, x: Array) -> Array:
    return _in_row(wanted, np.searchsorted(keys, x - NOISE * np.abs(x), side="left"), x)


def _last_within(keys: Array, wanted: Array, x: Array) -> Array:
    return _in_row(wanted, np.searchsorted(keys, x + NOISE * np.abs(x), side="right") - 1, x)


def _in_row(wanted: Array, rows: NDArray[np.intp], x: Array) -> Array:
    # One past either end of the table is the NaN added here.
    return np.where(np.isnan(x), np.nan, np.append(wanted, np.nan)[rows])


def _interpolated(keys: Array, wanted: Array, x: Array) -> Array:
    noise = NOISE * np.abs(x)
    inside = (x + noise >= keys[0]) & (x - noise <= keys[-1])
    return np.where(inside, np.interp(x, keys, wanted), np.nan)


def _heading(column: TableColumn) -> str:
    """A column's heading, as part of a sentence."""
    label = column.label
    if label[1:2].islower():
        label = label[0].lower() + label[1:]
    pieces = (f"“{label}”" if label.count(" ") > 1 and "$" not in label else label).split("$")
    return row(*(latex_to_mathml(x) if n % 2 else words(x) for n, x in enumerate(pieces) if x))


def _source(table: Table | None, write: Writer) -> str:
    return words(f" ({table.title})") if table and not write.numbers else ""


def _lookup_in_words(sign: str, entry: str, rows: str) -> Callable[[Lookup, Writer], MathPiece]:
    def notation(node: Lookup, write: Writer) -> MathPiece:
        which = [_heading(node.wanted), words(rows), _heading(node.key)]
        elements = [words(entry)] if node.wanted == node.key else which
        elements += [f"<mo>{sign}</mo>", write.at(node.operand, Binding.SUM)]
        return MathPiece(row(*elements, _source(node.table, write)), Binding.PHRASE)

    return notation


def _entry_measure(node: Search, bounds: list[Measure]) -> Measure:
    assert node.column
    return measure_of(node.column.unit)


def _search_in_words(node: Search, write: Writer, inner: Writer) -> MathPiece:
    phrase = words(f"{node.function} entry "), inner.at(Name(node.variable)), words(" for which ")
    return MathPiece(row(*phrase, inner.at(node.body), _source(node.table, write)), Binding.PHRASE)


def _column_search(name: str, order: int, example: Example) -> SearchFunction:
    """The search for the last entry that passes a test, going up (1) or down (-1) the column."""

    def apply(test: Node, at: Callable[[Node, Array], Array], entries: Array) -> Array:
        found = np.array(np.nan)
        for entry in np.sort(entries)[::order]:
            found = np.where(at(test, np.array(entry)) == 1, entry, found)
        return found

    usage = "x, condition, 'table', 'column'"
    return SearchFunction(
        name, apply, _entry_measure, example, _search_in_words, usage, is_discrete=True
    )


ENTRIES = (
    LookupFunction(
        "lookup",
        _first_reaching,
        Example("lookup('metric-threads', 'd', core='9 mm')", "12 mm"),
        _lookup_in_words("≥", "first entry", " of the first row with "),
    ),
    LookupFunction(
        "lookup_down",
        _last_within,
        Example("lookup_down('metric-threads', 'd', core='9 mm')", "10 mm"),
        _lookup_in_words("≤", "last entry", " of the last row with "),
    ),
    LookupFunction(
        "interpolate",
        _interpolated,
        Example("interpolate('tolerance-grades', 'multiple', grade=6.5)", "13"),
        _lookup_in_words("=", "entry", " interpolated at "),
        is_discrete=False,
    ),
    _column_search(
        "smallest",
        -1,
        Example("smallest(m, m**2 > '30 mm**2', 'gear-modules-preferred', 'm')", "6 mm"),
    ),
    _column_search(
        "largest",
        1,
        Example(
            "largest(m, m < '9 mm' and '60 mm' % m == 0, 'gear-modules-preferred', 'm')", "6 mm"
        ),
    ),
)
