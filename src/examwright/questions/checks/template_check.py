"""Trying a template on many draws, to find what would go wrong in an exam."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np

from examwright.errors import UserError
from examwright.formulas.numbers import TRUE_FIGURES, format_number, to_figures
from examwright.formulas.units import Unit
from examwright.questions.checks.method_warnings import Weakness, weaknesses
from examwright.questions.checks.rounding_check import check_rounding
from examwright.questions.checks.unit_warnings import unit_doubts
from examwright.questions.dependencies import (
    key_formulas,
    needed_by,
    needed_givens,
    student_wordings,
    unshown_givens,
)
from examwright.questions.model import Example, NumericStep, Template
from examwright.questions.rounding.stated_precision import stated_precisions
from examwright.questions.solver import columns_of
from examwright.questions.tolerances import find_tolerances
from examwright.questions.variants.allocation import allocate, generator, must_be_unique
from examwright.questions.variants.chosen_givens import solve_with
from examwright.questions.variants.extremes import extreme_variants
from examwright.questions.variants.fairness import hidden_mistakes
from examwright.questions.variants.neighbours import Copying, measure_copying, roster_neighbours
from examwright.questions.variants.randomiser import Pool, combinations, draw_pool
from examwright.questions.variants.variant import Variant

DRAWS = 1000
# Enough for a large class, with a choice left over for keeping neighbours apart.
PLENTY = 2000
CLASS_SIZE = 600
EXAMPLE_AGREEMENT = 1e-4
# An example may be written to as few as three figures.
EXAMPLE_ROUNDING = 5e-3
HIGH_COPYING = 0.05
_WORDINGS_READ = 50
_NOTABLE = 0.1  # as a share of a class


@dataclass(frozen=True)
class AnswerRange:
    step: str
    unit: Unit
    asked: bool
    low: float
    high: float
    widest_tolerance: float  # as a share of the key


@dataclass
class CheckReport:
    """What the check found in one template.

    A fault makes a template unfit to set. A warning is for its author to weigh.
    """

    id: str
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    variants: int = 0
    variants_exact: bool = True  # or estimated from the draws
    require_passes: float = 1.0
    answers: list[AnswerRange] = field(default_factory=list)
    on_edge: float = 0.0  # the share of a class for which a neighbouring size is accepted
    rounding_score: float = 1.0
    copying: Copying = field(default_factory=Copying)
    weaknesses: Mapping[str, Weakness] = field(default_factory=dict)  # by box
    stated: Mapping[str, str] = field(default_factory=dict)  # the paper's words on precision
    samples: Sequence[Variant] = ()  # a few that between them hold the extremes


def check(template: Template, seed: int = 0) -> CheckReport:
    findings = CheckReport(template.id)
    for number, example in enumerate(template.examples, 1):
        findings.faults += (f"Example {number}: {x}" for x in _example_faults(template, example))
    _check_names(template, findings)
    for doubt in unit_doubts(template):
        (findings.faults if doubt.is_fault else findings.warnings).append(doubt.says)
    try:
        pool = draw_pool(template, generator(seed), PLENTY)
        size = min(CLASS_SIZE, len(pool)) if must_be_unique(template) else CLASS_SIZE
        neighbours = roster_neighbours(size)
        allocated = allocate(template, neighbours, seed, drawn=pool)
        _check_shown(template, pool.variants(range(min(_WORDINGS_READ, len(pool)))), findings)
    except UserError as error:
        findings.faults.append(str(UserError(error.cause, error.mend, place=error.place)))
        return findings
    _count(pool, findings)
    findings.answers = [_answer_range(step, pool) for step in template.numeric_steps.values()]
    findings.copying = measure_copying(template, allocated, neighbours)
    findings.samples = extreme_variants(template, allocated, most=2)
    _check_class(template, allocated, findings)
    return findings


def _example_faults(template: Template, example: Example) -> Iterator[str]:
    needed = needed_by(template, (template.numeric_steps[name] for name in example.answers))
    for name, given in reversed(list(template.givens.items())):
        if name in needed and given.formula and name not in example.givens:
            needed.update(given.formula.inputs)
    for axis in template.axes:
        missing = [name for name in axis.columns if name in needed and name not in example.givens]
        names_row = any(template.givens[x].is_text and x in example.givens for x in axis.columns)
        if missing and len(axis) > 1 and not names_row:
            yield f"it does not set the given '{missing[0]}'."
            return
    try:
        answers = solve_with(template, example.givens).answers
    except UserError as error:
        yield error.cause
        return
    for name, written in example.answers.items():
        if not _agrees(template.numeric_steps[name], answers[name], written):
            found = format_number(float(to_figures(np.array(answers[name]), 7)))
            yield f"it says {name} = {format_number(written)}, but the steps give {found}."


def _agrees(step: NumericStep, computed: float, written: float) -> bool:
    room = EXAMPLE_AGREEMENT * abs(computed)
    if step.tolerance.kind != "exact":
        last_place = Decimal(f"{written:.{TRUE_FIGURES}g}").normalize().as_tuple().exponent
        room = max(room, min(0.5 * 10.0 ** int(last_place), EXAMPLE_ROUNDING * abs(computed)))
    return abs(computed - written) <= room


def _check_names(template: Template, findings: CheckReport) -> None:
    formulas = key_formulas(template)
    formulas += [x.formula for step in template.numeric_steps.values() for x in step.mistakes]
    computed = {name for formula in formulas for name in formula.inputs}
    mentioned = {name for wording in student_wordings(template) for name in wording.names}
    limited = {name for line in template.require for name in line.inputs}
    for name, given in template.givens.items():
        if name not in computed | mentioned | limited:
            findings.faults.append(f"The given '{name}' is never used. Use it or remove it.")
        elif name in mentioned - computed and not given.is_text and must_be_unique(template):
            findings.warnings.append(f"The given '{name}' is shown but never used by a formula.")
    findings.warnings += (
        f"{{{{ {name} }}}} prints its own unit, so the one after it stands twice. Remove that."
        for name, given in template.givens.items()
        if any(_repeats_unit(x.text, name, given.unit) for x in student_wordings(template))
    )
    earning = {step.name for part in template.parts for step in part.working}
    for name, step in template.numeric_steps.items():
        if step.marks and name not in earning:
            findings.warnings.append(f"The marks of step '{name}' count in no answer box.")


def _repeats_unit(text: str, name: str, unit: Unit) -> bool:
    spelt = "|".join(map(re.escape, (unit.spelling, unit.pretty)))
    is_word = unit.pretty in ("", "in", "A")
    return not is_word and bool(re.search(rf"{{{{\s*{name}\s*}}}} ?({spelt})(?!\w)", text))


def _check_shown(template: Template, drawn: Sequence[Variant], findings: CheckReport) -> None:
    if needed_givens(template):
        each = (unshown_givens(template, variant) for variant in drawn)
        findings.faults += (
            f"The key needs the given '{name}', but the student is never shown it. "
            f"Put {{{{ {name} }}}} in the text."
            for name in dict.fromkeys(name for names in each for name in names)
        )


def _count(pool: Pool, findings: CheckReport) -> None:
    template = pool.template
    findings.variants_exact = pool.complete
    findings.variants = combinations(template) * len(pool) // pool.draws
    if not pool.complete and pool.repeated > len(pool) / 100:
        # Hidden givens make draws print alike, so the count is estimated from the repeats.
        findings.variants = min(
            findings.variants, pool.met_require * len(pool) // pool.repeated // 2
        )
    if not pool.complete:
        findings.variants = max(int(float(f"{findings.variants:.2g}")), len(pool))
    failed = sum(count for why, count in pool.rejections.items() if why in pool.undefined)
    findings.require_passes = (pool.met_require + failed) / pool.draws
    if must_be_unique(template) and len(pool) < PLENTY and not template.few_variants:
        findings.warnings.append(
            f"Only {len(pool):,} variants exist. Widen its ranges, or say why in few_variants."
        )
    for counts, among in ((pool.unfair, pool.met_require), (pool.rejections, pool.draws)):
        for reason, count in counts.items():
            is_limit = reason in pool.undefined and pool.undefined[reason].is_limit
            if is_limit or (count > among / 2 and not reason.endswith('" fails')):
                findings.warnings.append(f"{count / among:.0%} of draws are dropped: {reason}.")


def _answer_range(step: NumericStep, pool: Pool) -> AnswerRange:
    bands = pool.accepted(step.name)
    keys, widths = bands.values[0, :DRAWS], bands.half_widths[0, :DRAWS]
    widest = float(np.max(widths[keys != 0] / np.abs(keys[keys != 0]), initial=0))
    low, high = float(keys.min()), float(keys.max())
    return AnswerRange(step.name, step.unit, bool(step.ask), low, high, widest)


def _check_class(template: Template, allocated: Sequence[Variant], findings: CheckReport) -> None:
    key, count = columns_of(template, allocated), len(allocated)
    findings.stated = {name: x.sentence for name, x in stated_precisions(template).items()}
    rounding = check_rounding(template, allocated, key)
    findings.faults += rounding.faults
    findings.warnings += rounding.warnings
    findings.rounding_score = rounding.score

    tolerances = find_tolerances(template, key, count)
    on_edge = tolerances.on_edge | tolerances.near_edge | tolerances.lists_other_size
    findings.on_edge = float(np.mean(on_edge))
    findings.warnings += (
        f"Rounding to three figures inside its working can take step '{name}' out of any fair range"
        f' for {where.mean():.0%} of a class. Give it tolerance = "2%", and the paper will ask for'
        " unrounded working."
        for name, where in tolerances.ill_conditioned.items()
        if where.mean() > _NOTABLE
    )
    hidden = hidden_mistakes(template, key, count, tolerances.accepted)
    for name, step in template.numeric_steps.items():
        for number, mistake in enumerate(step.mistakes, 1):
            where = hidden.get((name, mistake.formula.text))
            if where is None:
                findings.warnings.append(
                    f"Mistake {number} of step '{name}' reaches no answer box."
                )
            elif not np.isfinite(mistake.formula.evaluate(key)).any():
                findings.warnings.append(f"Mistake {number} of step '{name}' never has a value.")
            elif where.mean() > _NOTABLE:
                findings.warnings.append(
                    f"Mistake {number} of step '{name}' lands within tolerance "
                    f"for {where.mean():.0%} of a class."
                )
    findings.weaknesses = weaknesses(template, key, tolerances.accepted, count)
    findings.warnings += (x for each in findings.weaknesses.values() for x in each.warnings)
    if must_be_unique(template) and findings.copying.share > HIGH_COPYING:
        findings.warnings.append(
            f"Copying a neighbour earns {findings.copying.share:.0%} of the marks. "
            "Ask for answers that vary more."
        )
