"""Warnings of wrong methods and guesses that earn marks, with what to ask instead."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from examwright.formulas.numbers import format_result
from examwright.formulas.tree import free_names
from examwright.questions.acceptance import Accepted
from examwright.questions.dependencies import needed_by
from examwright.questions.model import Template
from examwright.questions.solver import Columns
from examwright.questions.variants.guesses import best_guess
from examwright.questions.wrong_methods import Passing, Slip, boxes_reached, passing_methods

# The share of a class for which a guess or a wrong method may be right without a warning.
TOLERATED = 0.3
# Among fewer variants any answer is a large share, and the check says that they are few.
_SMALLEST_CLASS = 10
_NARROW = 0.005  # as a share of the key; three figures need no more


@dataclass(frozen=True)
class Weakness:
    """How much of a class one box lets through."""

    guess: float
    guess_share: float
    wrong_method: str = ""  # the one that passes most often
    wrong_method_share: float = 0.0
    warnings: tuple[str, ...] = ()


def weaknesses(
    template: Template, key: Columns, accepted: Mapping[str, Accepted], count: int
) -> dict[str, Weakness]:
    """What each box lets through, for the variants of a class."""
    methods = passing_methods(template, key, accepted, count)
    passing = [x for x in _uncaught(template, methods) if _matters(template, x, accepted[x.box])]
    found = {}
    for name, step in template.numeric_steps.items():
        if not step.ask or step.choices:
            continue
        guess = best_guess(accepted[name])
        share, warnings = guess.share, []
        if share > TOLERATED and count >= _SMALLEST_CLASS:
            warnings.append(
                f"One guess, {format_result(guess.value)}{step.unit.suffix}, is right for step"
                f" '{name}' for {share:.0%} of a class. {_against_guessing(template, name)}"
            )
        own = [each for each in passing if each.box == name]
        worst = max(own, key=lambda each: round(each.where.mean(), 1), default=None)
        rate = float(worst.where.mean()) if worst else 0.0
        if worst and rate > TOLERATED:
            warnings.append(
                f"{_words(worst)} earns the marks of step '{name}' for {rate:.0%} of a class."
                f" {_instead(template, worst)}"
            )
        says = _words(worst) if worst else ""
        found[name] = Weakness(guess.value, share, says, rate, tuple(warnings))
    return found


def _uncaught(template: Template, passing: list[Passing]) -> Iterator[Passing]:
    """Each method, and where it passes in every box that it reaches."""
    where = {(each.method, each.box): each.where for each in passing}
    for each in passing:
        boxes = boxes_reached(template, each.method)
        everywhere = [where.get((each.method, box), each.where & False) for box in boxes]
        if (uncaught := np.all(everywhere, axis=0)).any():
            yield replace(each, where=uncaught)


def _matters(template: Template, passing: Passing, accepted: Accepted) -> bool:
    """Whether the method is worth a warning.

    To neglect a small part of a term is an approximation, unless it is all that a given does.
    A misreading matters where the answer is so nearly a given that three figures hide it.
    """
    method = passing.method
    if method.slip is Slip.MISREAD_GIVEN:
        is_narrow = accepted.half_widths[0] <= _NARROW * np.abs(accepted.values[0])
        return bool(is_narrow.mean() > 0.5)
    steps = template.numeric_steps
    others = needed_by(template, [steps[passing.box]]) & steps.keys() - {method.step.name}
    read = {name for other in others for name in steps[other].formula.inputs}
    ignored = method.step.formula.inputs.keys() - {*free_names(method.formula.tree), *read}
    return not method.is_inner or bool(ignored)


def _words(passing: Passing) -> str:
    method = passing.method
    return method.says + f" in step '{method.step.name}'" * (method.step.name != passing.box)


def _against_guessing(template: Template, name: str) -> str:
    if template.numeric_steps[name].tolerance.kind == "exact":
        return "Widen the ranges of the givens, or ask instead for the value before it is rounded."
    return "Widen the ranges of its givens, or ask instead for a value that varies more with them."


def _instead(template: Template, passing: Passing) -> str:
    method, box = passing.method, template.numeric_steps[passing.box]
    narrower = "narrow its tolerance"
    if box.tolerance.kind == "automatic":
        narrower = "give it a tolerance so narrow that the paper asks for more figures"
    match method.slip:
        case Slip.REPEATED_GIVEN if box.tolerance.kind == "exact":
            return "Change the ranges, so that the two differ more often."
        case Slip.REPEATED_GIVEN:
            return f"Ask instead for the difference from `{method.about}`, or {narrower}."
        case Slip.DROPPED_TERM:
            return f"Ask for that term in its own box, make it larger, or {narrower}."
        case Slip.MISREAD_GIVEN:
            return f"Ask for the term with `{method.about}` in its own box, or {narrower}."
        case Slip.IGNORED_FACTOR:
            return f"Ask for that factor in its own box, move it further from 1, or {narrower}."
    return f"Change the ranges, so that the two methods differ more, or {narrower}."
