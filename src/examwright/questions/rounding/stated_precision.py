"""The precision that the paper states for a part whose tolerance needs more than three figures."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from random import Random

import numpy as np

from examwright.formulas.numbers import TRUE_FIGURES, format_number, is_short
from examwright.formulas.units import Array
from examwright.questions.acceptance import FLOAT_NOISE, STUDENT_FIGURES, Flags, half_unit
from examwright.questions.dependencies import needed_by
from examwright.questions.model import NumericStep, Template
from examwright.questions.rounding.asked_precision import Precision, asked_precision
from examwright.questions.rounding.nodes import has_pi
from examwright.questions.rounding.students import (
    rounding_errors,
    students_for,
    work_as,
)
from examwright.questions.rounding.worst_rounding import WorstRounding
from examwright.questions.solver import Columns, column, derive, solve
from examwright.text.plurals import counted

_SAMPLE = 600
_FEWEST_MEETING_REQUIRE = 30
# Rather than ask more of everybody for the sake of so few variants, those are left out.
_RARE = 0.02
# Where the combinations of givens are plenty, more are left out before working must be unrounded.
_PLENTY, _DISPENSABLE = 20_000, 0.3
_IN_FULL = "Write it in full, not just to three figures."


@dataclass(frozen=True)
class StatedPrecision:
    """What the paper asks of one part, beyond its three figures."""

    sentence: str  # plain text
    precision: Precision | None  # of the answer, if three figures are too few


@lru_cache(maxsize=512)
def stated_precisions(template: Template) -> Mapping[str, StatedPrecision]:
    """What the paper adds to each part that needs it.

    By step. It is the same for every student, so it tells nobody the size of an answer.
    """
    boxes = [x for x in template.numeric_steps.values() if x.ask and not x.choices]
    steps = [x for x in boxes if x.tolerance.kind != "automatic" and not x.may_be_shortened]
    if template.has_first_rules or not steps:
        return {}
    key, count = _sample(template)
    errors: Columns = {}  # the worst of honest rounding
    if any(step.tolerance.kind != "exact" for step in steps):
        written, adopted = work_as(students_for(template), template, key, count)
        # Whoever adopts the neighbouring size is judged by what follows from that.
        is_on_edge = np.any([each != key[name] for name, each in adopted.items()], axis=0)
        worst = WorstRounding(template, key, count)
        for step in (each for each in steps if each.tolerance.kind != "exact"):
            own = np.where(is_on_edge, key[step.name], written[step.name])
            answers = np.vstack([own, worst.answers(step)])
            errors[step.name] = rounding_errors(step, answers, key[step.name]).max(axis=0)
    found = {step.name: _stated(template, step, key, errors) for step in steps}
    return {name: each for name, each in found.items() if each}


def needs_more_figures(step: NumericStep, key: Array) -> Flags:
    """Where the key to three figures may lie outside the author's own tolerance."""
    if step.tolerance.kind == "exact":
        return ~is_short(key, STUDENT_FIGURES)
    return np.asarray(half_unit(key) > _room(step, key) * (1 + FLOAT_NOISE))


def _room(step: NumericStep, key: Array) -> Array:
    size = step.tolerance.size
    return size * np.abs(key) if step.tolerance.kind == "relative" else np.full(key.shape, size)


def _stated(
    template: Template, step: NumericStep, values: Columns, errors: Columns
) -> StatedPrecision | None:
    key = values[step.name]
    if step.tolerance.kind == "exact":
        in_full = Precision(figures=TRUE_FIGURES)
        is_long = needs_more_figures(step, key).any()
        return StatedPrecision(_IN_FULL, in_full) if is_long else None
    misses = errors[step.name] > _room(step, key)
    turned = key + step.period * (key < 0)
    is_plenty = math.prod(map(len, template.axes)) >= _PLENTY
    precision = None
    if len(key) and np.mean(half_unit(turned) > _room(step, key)) > _RARE:
        precision = _precision_for(step)
    elif not len(key) or np.mean(misses) <= (_DISPENSABLE if is_plenty else _RARE):
        return None
    asked = asked_precision(template, step)
    is_asked_otherwise = asked and precision and (asked.error(key) > precision.error(key)).any()
    upstream = needed_by(template, [step]) & template.numeric_steps.keys()
    uses_pi = any(has_pi(template.numeric_steps[name].formula.tree) for name in upstream)
    what = "π or anything else" if uses_pi else "anything"
    working = f"not round {what} in your working."
    if precision and not is_asked_otherwise:
        return StatedPrecision(f"Give {_amount(precision, step)}, and do {working}", precision)
    return StatedPrecision(f"Do {working}", precision)


def _precision_for(step: NumericStep) -> Precision:
    """The least precision at which rounding cannot take the key out of the tolerance."""
    places = math.ceil(-math.log10(2 * step.tolerance.size) - 1e-9)
    if step.tolerance.kind == "relative":
        return Precision(figures=min(places + 1, TRUE_FIGURES))
    return Precision(multiple=10.0**-places)


def _amount(precision: Precision, step: NumericStep) -> str:
    if precision.figures:
        return f"at least {precision.figures} significant figures"
    places = round(-math.log10(precision.multiple))
    if places > 0:
        return f"at least {counted(places, 'decimal place')}"
    return f"it to the nearest {format_number(precision.multiple)}{step.unit.suffix} or better"


def _sample(template: Template) -> tuple[Columns, int]:
    """Solved draws that are the same in every process and with every NumPy."""
    random = Random(0)
    drawn: Columns = {}
    for axis in template.axes:
        rows = [int(random.random() * len(axis)) for _ in range(_SAMPLE)]
        drawn |= {name: np.array([each[x] for x in rows]) for name, each in axis.columns.items()}
    values = solve(template, derive(template, drawn, _SAMPLE), _SAMPLE)
    usable = np.all([np.isfinite(values[name]) for name in template.numeric_steps], axis=0)
    allowed = np.all([usable, *(column(x, values, _SAMPLE) == 1 for x in template.require)], axis=0)
    kept = allowed if allowed.sum() >= _FEWEST_MEETING_REQUIRE else usable
    return {name: each[kept] for name, each in values.items()}, int(kept.sum())
