"""Worked solutions: each step in symbols, then with a variant's numbers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from examwright.errors import located
from examwright.formulas.numbers import (
    PRINTED_FIGURES,
    TRUE_FIGURES,
    Figures,
    as_printed,
    format_number,
    format_result,
    inward,
    to_figures,
)
from examwright.formulas.substitution import Substitution, substitute
from examwright.formulas.tree import Constant
from examwright.formulas.typesetter import symbol_piece, typeset
from examwright.questions.acceptance import FLOAT_NOISE, STUDENT_FIGURES
from examwright.questions.model import NumericStep, Template
from examwright.questions.solver import columns_of
from examwright.questions.variants.variant import Band, Variant


@dataclass(frozen=True)
class WorkedStep:
    """The line "symbol = formula = numbers = result", each part being MathML for a <math>.

    `substitution.numbers` and `.result` have slots; `substitution.columns[slot][v]` is the text
    for variant v. `formula` and `numbers` are empty where they would only repeat the result.
    """

    step: NumericStep
    symbol: str
    formula: str
    substitution: Substitution
    convention: str  # Markdown such as "$N$ in rpm", for a handbook formula


def worked_steps(template: Template, variants: Sequence[Variant]) -> dict[str, WorkedStep]:
    """Every numeric step, worked for all the variants at once."""
    values = columns_of(template, variants)
    latex = {name: given.symbol for name, given in template.givens.items()}
    latex |= {name: step.symbol for name, step in template.numeric_steps.items()}
    with located(file=template.source.origin or template.id):
        symbols = {name: symbol_piece(each) for name, each in latex.items()}
    worked = {}
    for name, step in template.numeric_steps.items():
        formula, keys = step.formula, [each.bands[name][0] for each in variants]
        plain = (f"${latex[x]}$ in {unit}" for x, unit in formula.numbers_in.items() if unit.pretty)
        worked[name] = WorkedStep(
            step,
            symbols[name].mathml,
            "" if isinstance(formula.tree, Constant) else typeset(formula.tree, symbols),
            substitute(
                formula, values, values[name], key_figures(keys) if step.ask else PRINTED_FIGURES
            ),
            ", ".join(plain),
        )
    return worked


def key_figures(keys: Sequence[Band]) -> Figures:
    """The figures to print each key to: the usual, or more for a tight tolerance."""
    value, _, high = np.reshape(keys, (-1, 3)).T
    room = (high - value) / 2 + FLOAT_NOISE * np.abs(value)
    figures = np.full(len(value), PRINTED_FIGURES)
    while (short := np.abs(as_printed(value, figures) - value) > room).any():
        if figures.max() == TRUE_FIGURES:
            break
        figures = figures + short
    return figures


def printed_keys(keys: Sequence[Band]) -> list[str]:
    """Each key for print, without its unit."""
    values = as_printed(np.array([each.value for each in keys]), key_figures(keys))
    return list(map(format_number, values.tolist()))


def listed_bands(bands: Sequence[Band]) -> list[Band]:
    """The bands worth printing. A long key to four or more figures goes without saying."""
    if len(bands) < 3:
        return list(bands)
    key = np.array(bands[0].value)
    figures = range(STUDENT_FIGURES + 1, TRUE_FIGURES)
    finer = {float(to_figures(key * x, n)) for n in figures for x in (1, 1 - 1e-13)}
    finer.discard(float(to_figures(key, STUDENT_FIGURES)))
    return [bands[0], *(x for x in bands[1:] if x.low < x.high or x.value not in finer)]


def period_text(step: NumericStep) -> str:
    """What follows the accepted range of a step that has a period."""
    amount = format_result(step.period) + step.unit.suffix
    return f", give or take any multiple of {amount}" if step.period else ""


def accepted_ranges(bands: Sequence[Band]) -> list[str]:
    """Each band for print, without its unit: "68.02 to 69.38", or "70" if it is exact."""
    _, low, high = np.reshape(bands, (-1, 3)).T
    return [
        format_number(band.value)
        if band.low == band.high
        else f"{format_number(first)} to {format_number(last)}"
        for band, first, last in zip(bands, *(x.tolist() for x in inward(low, high)), strict=True)
    ]
