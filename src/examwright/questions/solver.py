"""Working out a template's steps for many variants at once."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from examwright.formulas.evaluation import EXACTLY, Arithmetic
from examwright.formulas.formula import Formula
from examwright.formulas.numbers import TRUE_FIGURES, as_printed, to_figures, without_noise
from examwright.formulas.units import Array
from examwright.questions.model import NumericStep, Template
from examwright.questions.variants.variant import Variant

# Each numeric given and step by name, in its own unit, with one element for each variant.
Columns = dict[str, Array]


def column(formula: Formula, values: Mapping[str, Array], count: int) -> Array:
    return np.broadcast_to(formula.evaluate(values), (count,))


def columns_of(template: Template, variants: Sequence[Variant]) -> Columns:
    """The stored givens and keys of some variants."""
    names = (name for name, given in template.givens.items() if not given.is_text)
    givens = {name: np.array([each.givens[name] for each in variants], float) for name in names}
    return givens | {
        name: np.array([each.bands[name][0].value for each in variants], float)
        for name in template.numeric_steps
    }


def derive(template: Template, givens: Mapping[str, Array], count: int) -> Columns:
    """Add the derived givens that are missing, each rounded as it will be printed."""
    values = dict(givens)
    for name, given in template.givens.items():
        if given.formula and name not in values:
            values[name] = as_printed(column(given.formula, values, count))
    return values


def solve(
    template: Template,
    givens: Mapping[str, Array],
    count: int,
    how: Arithmetic = EXACTLY,
    carry: Callable[[NumericStep, Array], Array] | None = None,
) -> Columns:
    """The givens with every step's value. A step that has no answer is NaN or infinite.

    `carry` sees each result and returns what is written down and carried to later steps.
    """
    values = dict(givens)
    for step in template.numeric_steps.values():
        result = np.broadcast_to(step.formula.evaluate(values, how), (count,))
        is_exact = step.tolerance.kind == "exact"
        result = to_figures(result, TRUE_FIGURES) if is_exact else without_noise(result)
        values[step.name] = carry(step, result) if carry else result
    return values
