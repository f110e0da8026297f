"""Made-up answers of a plausible class, for the demo and for measuring the grader."""

from collections.abc import Sequence
from random import Random

from examwright.exams.model import Exam, Piece
from examwright.formulas.units import Array
from examwright.grading.answer_kinds import grader_for
from examwright.grading.answer_kinds.base import SimulatedWork
from examwright.questions.model import NumericStep
from examwright.questions.solver import Columns, column, columns_of
from examwright.questions.variants.variant import Variant

# The chance that a student slips on one answer lies in this range, and differs between students.
SLIP_RATES = (0.0, 0.4)
_SLIP_FACTORS = (-1, 2, 0.5, 10, 0.1, 1000, 0.001)
_GIVES_UP = 0.2  # as a share of the student's chance of a slip


def simulate_answers(
    exam: Exam, seed: int, slip_rates: tuple[float, float] = SLIP_RATES
) -> dict[str, dict[str, str]]:
    """Honest work, by student id and label: right, slipped and carried on, or left blank."""
    random = Random(seed)
    rates = {paper.student.id: random.uniform(*slip_rates) for paper in exam.papers}
    typed: dict[str, dict[str, str]] = {student: {} for student in rates}
    for index, form in enumerate(exam.forms):
        papers = [paper for paper in exam.papers if paper.form == index]
        ids = [paper.student.id for paper in papers]
        for piece in form.pieces if papers else ():
            variants = [paper.variants[piece.index] for paper in papers]
            answers = _answers(piece, variants, [rates[each] for each in ids], random)
            for student, each in zip(ids, answers, strict=True):
                typed[student].update(each)
    return typed


def _answers(
    piece: Piece, variants: Sequence[Variant], rates: Sequence[float], random: Random
) -> list[dict[str, str]]:
    values = columns_of(piece.template, variants)
    for each in piece.template.numeric_steps.values():
        values[each.name] = _worked(each, values, rates, random)
    answers = []
    for row, (variant, rate) in enumerate(zip(variants, rates, strict=True)):
        own, has_given_up = {}, False
        worked = {name: float(each[row]) for name, each in values.items()}
        work = SimulatedWork(variant, worked, rate)
        for item in piece.items:
            has_given_up = has_given_up or random.random() < rate * _GIVES_UP
            own[item.label] = "" if has_given_up else grader_for(item.part).simulate(work, random)
        answers.append(own)
    return answers


def _worked(step: NumericStep, values: Columns, rates: Sequence[float], random: Random) -> Array:
    result = column(step.formula, values, len(rates)).copy()
    mistaken = [column(each.formula, values, len(rates)) for each in step.mistakes]
    can_slip = bool(mistaken) or (step.ask and step.tolerance.kind != "exact")
    for row, rate in enumerate(rates if can_slip else ()):
        if random.random() < rate:
            if mistaken and (random.random() < 0.6 or not step.ask):
                result[row] = random.choice(mistaken)[row]
            elif random.random() < 0.4:
                result[row] *= random.choice(_SLIP_FACTORS)
            else:
                result[row] *= random.uniform(1.06, 1.8) ** random.choice((-1, 1))
    return result
