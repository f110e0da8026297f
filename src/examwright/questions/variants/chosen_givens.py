"""Solving a template for givens that somebody sets, inside or outside their ranges."""

import re
from collections.abc import Mapping

import numpy as np

from examwright.errors import UserError, did_you_mean, located
from examwright.formulas.parser import parse_quantity
from examwright.formulas.units import PLAIN, convert
from examwright.questions.dependencies import computed_formulas
from examwright.questions.model import Given, Template, Value
from examwright.questions.solver import derive, solve
from examwright.questions.tolerances import find_tolerances
from examwright.questions.undefined_values import why_undefined
from examwright.questions.variants.allocation import Seed, generator
from examwright.questions.variants.fairness import VariantBatch
from examwright.questions.variants.randomiser import Drawn, Draws, draw_pool
from examwright.questions.variants.variant import Variant

_CANDIDATES = 200


def solve_with(template: Template, settings: Mapping[str, Value], seed: Seed = 0) -> Variant:
    """The variant with these givens. Those not set are drawn; `require` binds only them."""
    fixed = {name: _read(template, name, value) for name, value in settings.items()}
    drawn, count = _candidates(template, fixed, seed)
    # A row whose other columns agree with what was set is the one meant.
    rows = [name for axis in template.axes if axis.columns.keys() - fixed for name in axis.columns]
    agreement = sum((drawn[x] == fixed[x] for x in rows if x in fixed), np.zeros(count))
    drawn |= {name: np.full(count, value) for name, value in fixed.items()}
    values: Drawn = solve(template, derive(template, drawn, count), count)
    numeric = [name for name, each in values.items() if each.dtype.kind == "f"]
    finite = np.all([np.ones(count, bool), *(np.isfinite(values[x]) for x in numeric)], axis=0)
    row = int(np.argmax(2 * agreement + finite))
    key = {name: each[row : row + 1] for name, each in values.items()}
    for name, formula in computed_formulas(template).items():
        if not np.isfinite(key[name][0]):
            cause = why_undefined(formula, key, 0)
            raise UserError(
                f"'{name}' has no finite value for these givens, because {cause.says}.",
                cause.mend if cause.is_limit else "Set other values.",
                file=template.source.origin or template.id,
            )
    givens = {name: key[name] for name in template.givens}
    batch = VariantBatch(givens, find_tolerances(template, key, 1).accepted, np.zeros(1))
    return batch.variants(np.arange(1))[0]


def _candidates(template: Template, fixed: Mapping[str, Value], seed: Seed) -> tuple[Drawn, int]:
    names = [name for axis in template.axes for name in axis.columns]
    random = generator(seed)
    if all(name in fixed for name in names):
        return {}, 1
    try:
        pool = draw_pool(template, random, _CANDIDATES)
    except UserError:
        if not fixed:
            raise
        return Draws(template, random).take(_CANDIDATES)
    return {name: pool.column(name)[pool.fairest()] for name in names}, len(pool)


def _read(template: Template, name: str, value: Value) -> Value:
    if name not in template.givens:
        cause = f"'{template.id}' has no given '{name}'."
        raise UserError(cause, did_you_mean(name, template.givens, listed=30))
    given = template.givens[name]
    with located(place=f"given '{name}'"):
        if given.is_text:
            return _text(template, name, str(value))
        number = _number(given, value) if isinstance(value, str) else float(value)
        if not np.isfinite(number):
            raise UserError(f"{value} is not a finite number.", "Give it one.")
        return number


def _text(template: Template, name: str, text: str) -> str:
    known = [str(each) for axis in template.axes for each in axis.columns.get(name, ())]
    if text not in known:
        raise UserError(f"'{text}' is not one of its values.", did_you_mean(text, known))
    return text


def _number(given: Given, text: str) -> float:
    quantity = parse_quantity(re.sub("[−–]", "-", text))
    unit, own = quantity.unit, given.unit
    if unit == PLAIN:
        return quantity.value
    is_angle = unit.has_angle, own.has_angle
    if unit.dimension != own.dimension or (not own.dimension and is_angle[0] != is_angle[1]):
        raise UserError(f"'{text}' does not convert to '{own.spelling}'.", "Check the unit.")
    if own.turns != unit.turns and not any(is_angle):
        # 25 Hz of a shaft is 25 revolutions a second, not 25 radians.
        return float(f"{quantity.value * unit.arithmetic_scale / own.arithmetic_scale:.13g}")
    if any(is_angle) and "Hz" in unit.pretty + own.pretty:
        raise UserError(f"'{text}' needs a 2 pi to be in '{own.spelling}'.", "Give it in that.")
    if own.spelling.startswith("delta_"):
        return quantity.value * unit.scale / own.scale
    return float(f"{convert(quantity.value, unit, own):.15g}")
