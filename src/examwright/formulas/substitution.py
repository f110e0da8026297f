"""A formula with each variant's numbers in place of its symbols."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from examwright.formulas import tree
from examwright.formulas.evaluation import entries, evaluate, into_si, out_of_si
from examwright.formulas.formula import Formula
from examwright.formulas.functions import LOOKUPS
from examwright.formulas.mathml import Binding, MathPiece, fenced, quantity, quantity_piece, row
from examwright.formulas.numbers import (
    PRINTED_FIGURES,
    TRUE_FIGURES,
    Figures,
    as_printed,
    format_number,
    is_short,
    to_figures,
)
from examwright.formulas.tree import Constant, Lookup, Name, Node, Operation, Search
from examwright.formulas.typesetter import typeset
from examwright.formulas.units import PLAIN, Array, Unit
from examwright.formulas.working_units import WorkingUnits, working_units
from examwright.text.slots import slot


@dataclass(frozen=True)
class Substitution:
    """A line of working, as MathML whose slot i holds `columns[i][v]` for variant v."""

    numbers: str  # empty when the formula is a bare name or number
    result: str  # "68.7 mm", or "0.0687 m = 68.7 mm" when the working is in other units
    columns: tuple[list[str], ...]


@dataclass(frozen=True)
class _Leaf:
    values: Array  # as the tree wants them
    unit: Unit
    is_plain: bool = False  # a handbook formula's number, already in `unit`


def substitute(
    formula: Formula, values: Mapping[str, Array], result: Array, figures: Figures = PRINTED_FIGURES
) -> Substitution:
    """The line of working, with as many figures as it takes to give the printed result."""
    leaves = {
        name: _Leaf(scaled, formula.numbers_in.get(name, own), name in formula.numbers_in)
        for (name, scaled), own in zip(
            formula.scope(values).items(), formula.inputs.values(), strict=True
        )
    }
    node = _read_tables(formula.tree, leaves, top=True)
    leaves = {name: leaves[name] for name in tree.free_names(node)}
    inputs = {name: PLAIN if leaf.is_plain else leaf.unit for name, leaf in leaves.items()}
    units = working_units(node, inputs, PLAIN if formula.plain_out else formula.unit)
    out = formula.unit if formula.plain_out else units.result
    shown = {name: units.shown[unit] for name, unit in inputs.items()}

    exact = {name: out_of_si(leaves[name].values, shown[name]) for name in leaves}
    printed = _enough_figures(formula, node, exact, shown, out, result, figures)
    operations = (each for each in tree.walk(node) if isinstance(each, Operation))
    bases = {each.operands[0] for each in operations if each.operator == "**"}
    columns: list[list[str]] = []
    pieces = {}
    for name, leaf in leaves.items():
        unit = leaf.unit if leaf.is_plain else shown[name]
        pieces[name] = _slotted(printed[name], unit, Name(name) in bases, columns)
    numbers = typeset(_in_units(node, units), pieces, numbers=True)
    if isinstance(node, Name | Constant):
        numbers, out, columns = "", formula.unit, []

    results = []
    for unit in (out, formula.unit) if out.pretty != formula.unit.pretty else (formula.unit,):
        results.append(quantity(slot(len(columns)), unit))
        rounded = as_printed(out_of_si(into_si(result, formula.unit), unit), figures)
        columns.append([format_number(x) for x in rounded.tolist()])
    return Substitution(numbers, row("<mo>=</mo>".join(results)), tuple(columns))


def _slotted(numbers: Array, unit: Unit, is_base: bool, columns: list[list[str]]) -> MathPiece:
    """A piece for one name's values, whose texts are added to `columns`."""

    def new_slot(texts: Iterable[str]) -> str:
        columns.append(list(texts))
        return slot(len(columns) - 1)

    texts = [format_number(each) for each in numbers.tolist()]
    has_power = any("×" in text for text in texts)
    binding = Binding.PRODUCT if has_power else Binding.QUANTITY  # x/3 × 10⁻⁵ needs brackets
    if not (numbers < 0).any():
        piece = quantity_piece(new_slot(texts), unit)
        return replace(piece, binding=binding) if has_power else piece
    # Whether brackets are needed differs from student to student, so they go in the slot.
    signed = (f"({x}{unit.suffix})" if x[0] == "−" else x + unit.suffix for x in texts)
    piece = MathPiece(f"<mn>{new_slot(signed)}</mn>", binding, needs_times=True)
    return replace(piece, as_base=fenced(quantity(new_slot(texts), unit))) if is_base else piece


def _enough_figures(
    formula: Formula,
    node: Node,
    exact: Mapping[str, Array],
    shown: Mapping[str, Unit],
    out: Unit,
    result: Array,
    least: Figures,
) -> dict[str, Array]:
    def in_working_unit(numbers: Array) -> Array:
        return out_of_si(into_si(numbers, formula.unit), out)

    target = as_printed(in_working_unit(result), least)
    lengths = range(PRINTED_FIGURES, TRUE_FIGURES)
    figures = np.full(len(result), least)
    longer = sum(~is_short(target, length) for length in lengths)
    in_target = np.maximum(figures, PRINTED_FIGURES + longer)
    while True:
        printed = {name: as_printed(numbers, figures) for name, numbers in exact.items()}
        keyed = evaluate(node, {name: into_si(printed[name], shown[name]) for name in printed})
        agrees = to_figures(in_working_unit(formula.result(keyed)), in_target) == target
        short = ~agrees & (figures < TRUE_FIGURES)
        if not short.any():
            return printed
        figures = figures + short


def _read_tables(node: Node, leaves: dict[str, _Leaf], *, top: bool = False) -> Node:
    """The tree with what was read from a table in place of each look-up."""
    scope = {name: leaf.values for name, leaf in leaves.items()}

    def leaf(values: Array, unit: Unit) -> Name:
        name = f"#{len(leaves)}"
        shape = np.broadcast_shapes(*(each.shape for each in scope.values()), (1,))
        leaves[name] = _Leaf(np.broadcast_to(values, shape), unit)
        return Name(name)

    if isinstance(node, Lookup) and not top:
        return leaf(evaluate(node, scope), node.wanted.unit)
    if isinstance(node, Lookup) and not LOOKUPS[node.function].is_discrete and node.key.values[1:]:
        keys, wanted = entries(node.key), entries(node.wanted)
        above = np.clip(np.searchsorted(keys, evaluate(node.operand, scope)), 1, len(keys) - 1)
        x0, x1 = (leaf(keys[each], node.key.unit) for each in (above - 1, above))
        y0, y1 = (leaf(wanted[each], node.wanted.unit) for each in (above - 1, above))
        x = _read_tables(node.operand, leaves)
        share = Operation("/", (Operation("-", (x, x0)), Operation("-", (x1, x0))))
        return Operation("+", (y0, Operation("*", (share, Operation("-", (y1, y0))))))
    if isinstance(node, Operation):
        return replace(node, operands=tuple(_read_tables(each, leaves) for each in node.operands))
    return node


def _in_units(node: Node, units: WorkingUnits) -> Node:
    """The tree with its quoted quantities in the working units."""
    match node:
        case Constant(value, unit) if units.shown[unit] != unit:
            shown = units.shown[unit]
            number = out_of_si(into_si(np.array(value), unit), shown)
            return Constant(float(as_printed(number, 7)), shown)
        case Operation():
            return replace(node, operands=tuple(_in_units(each, units) for each in node.operands))
        case Lookup():
            return replace(node, operand=_in_units(node.operand, units))
        case Search():
            bounds = tuple(_in_units(each, units) for each in node.bounds)
            return replace(node, body=_in_units(node.body, units), bounds=bounds)
    return node
