"""Where an author's known mistakes lead."""

from collections.abc import Mapping
from dataclasses import dataclass

from examwright.formulas.units import Array
from examwright.questions.model import Mistake, NumericStep, Template
from examwright.questions.solver import column


@dataclass(frozen=True)
class KnownMistake:
    origin: NumericStep  # the step in which it is made
    mistake: Mistake


def known_mistakes(template: Template, step: str) -> tuple[KnownMistake, ...]:
    """The mistakes that first show in this step's answer: its own, then its hidden working's."""
    reached = {step}
    found: list[KnownMistake] = []
    for each in reversed(list(template.numeric_steps.values())):
        if each.name == step or (each.name in reached and not each.ask):
            reached.update(each.formula.inputs)
            found += (KnownMistake(each, mistake) for mistake in each.mistakes)
    return tuple(found)


def mistaken_answers(
    template: Template, step: str, values: Mapping[str, Array], count: int
) -> list[Array]:
    """What each of `known_mistakes` gives for this step, from the givens and steps in `values`."""
    answers = []
    for known in known_mistakes(template, step):
        wrong = {known.origin.name: column(known.mistake.formula, values, count)}
        for each in template.numeric_steps.values():
            if step in wrong:
                break
            if wrong.keys() & each.formula.inputs.keys():
                wrong[each.name] = column(each.formula, {**values, **wrong}, count)
        answers.append(wrong[step])
    return answers
