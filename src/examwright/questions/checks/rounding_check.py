"""Whether a student who rounds only as the paper allows earns every mark."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np

from examwright.formulas.numbers import format_number
from examwright.formulas.units import Array
from examwright.questions.model import AnswerKind, NumericStep, Template
from examwright.questions.rounding.asked_precision import asked_precision
from examwright.questions.rounding.stated_precision import stated_precisions
from examwright.questions.rounding.students import ROUNDING_STUDENT, work_as
from examwright.questions.solver import Columns
from examwright.questions.variants.variant import Variant

# A question that asks for this many times the precision that is marked misleads its author.
_FAR_FINER = 200


@dataclass
class RoundingReport:
    score: float = 1.0  # the share of the marks
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def check_rounding(template: Template, variants: Sequence[Variant], key: Columns) -> RoundingReport:
    report, count, lost = RoundingReport(), len(variants), Decimal(0)
    rounded, _ = work_as([ROUNDING_STUDENT], template, key, count)
    for part in (part for part in template.parts if part.answer_kind is AnswerKind.NUMBER):
        step = part.step_as(NumericStep)
        stated, asked = stated_precisions(template).get(step.name), asked_precision(template, step)
        written = rounded[step.name][0]
        # A share too small for three figures, and not a word of that, is likelier a slip.
        is_slip = bool(stated) and step.tolerance.kind == "relative" and not asked
        is_slip = is_slip and len(_missed(variants, step, written)) > count / 2
        if stated and not is_slip:
            precision = asked or stated.precision
            written = precision.rounded(key[step.name]) if precision else key[step.name]
        if missed := _missed(variants, step, written):
            lost += part.marks * len(missed)
            report.faults.append(
                f"The tolerance of step '{step.name}' marks honest rounding wrong in "
                f"{len(missed) / count:.0%} of variants (such as {format_number(missed[0])}). "
                "Widen it, or leave it out. If you mean it, say in the question how many "
                "significant figures or decimal places you want."
            )
        if asked and step.tolerance.kind == "automatic":
            report.warnings += _looser_than_asked(step, variants, asked.error(key[step.name]))
    report.score = 1 - float(lost / (template.marks * count))
    return report


def _missed(variants: Sequence[Variant], step: NumericStep, written: Array) -> list[float]:
    answers = zip(variants, written.tolist(), strict=True)
    return [number for each, number in answers if not each.accepts(step.name, number)]


def _looser_than_asked(step: NumericStep, variants: Sequence[Variant], errors: Array) -> list[str]:
    keys = [each.bands[step.name][0] for each in variants]
    widths = np.array([each.high - each.value for each in keys])
    if np.median(widths / errors) < _FAR_FINER:
        return []
    amount = f"{2 * float(errors.max()):g} {step.unit.spelling}".strip()
    return [
        f"Step '{step.name}' asks for far more precision than its automatic tolerance marks."
        f' To mark what it asks for, add tolerance = "{amount}".'
    ]
