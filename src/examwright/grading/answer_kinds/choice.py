"""The grader of a choice of one option or several."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from random import Random

import numpy as np

from examwright.exams.model import Item
from examwright.formulas.formula import Formula
from examwright.grading.answer_kinds.base import ParsedGrader, SimulatedWork, TemplateContext
from examwright.grading.answer_parser import (
    ParsedChoice,
    Refusal,
    read_choice,
)
from examwright.grading.follow_through import earlier_answers, followed_through
from examwright.grading.verdicts import NOTHING, AutomaticMark, wrong
from examwright.questions.model import ChoiceStep, NumericStep, Part, Template
from examwright.questions.variants.fairness import option_truths
from examwright.questions.variants.options import key_letters, letter, option_feedback, option_texts
from examwright.questions.variants.variant import Options, Variant


class ChoiceGrader(ParsedGrader[ParsedChoice]):
    @property
    def _step(self) -> ChoiceStep | NumericStep:
        step = self.part.step
        return step if isinstance(step, NumericStep) else self.part.step_as(ChoiceStep)

    def read(self, variant: Variant, text: str, decimal_mark: str | None) -> ParsedChoice | Refusal:
        step = self._step
        return read_choice(
            text,
            [each.filled() for each in option_texts(step, variant)],
            several=isinstance(step, ChoiceStep) and step.several,
            values=variant.options[step.name].values,
            unit=step.unit,
            decimal_mark=decimal_mark,
        )

    def mark_parsed(
        self, context: TemplateContext, item: Item, answers: Mapping[int, ParsedChoice]
    ) -> Mapping[int, AutomaticMark]:
        step = self._step
        marks = {
            row: _mark(context.template, item, context.variants[row].options[step.name], choice)
            for row, choice in answers.items()
        }
        if isinstance(step, NumericStep):
            _carry_options(context, step, answers, marks)
        else:
            _follow_conclusions(context, item, step, answers, marks)
        return {row: each._replace(letters=answers[row].shown) for row, each in marks.items()}

    def simulate(self, work: SimulatedWork, random: Random) -> str:
        return simulate_letters(self.part, work, random)


def simulate_letters(part: Part, work: SimulatedWork, random: Random) -> str:
    """The right letters, or after a slip a guess."""
    options = work.variant.options[part.name]
    if random.random() >= 2 * work.slip_rate:
        return key_letters(part.step, options)
    guess = random.sample(range(len(options.order)), len(options.correct))
    if len(guess) == 1:
        return letter(guess[0]).lower()
    return key_letters(part.step, options._replace(correct=tuple(guess)))


def share_for_ticks(chosen: Sequence[int], correct: Sequence[int], options: int) -> Decimal:
    """The share of right options ticked less the share of wrong ones: all of them earn nothing."""
    right = len(set(chosen) & set(correct))
    lost = Decimal(len(chosen) - right) / max(1, options - len(correct))
    return max(NOTHING, Decimal(right) / len(correct) - lost)


def _mark(template: Template, item: Item, options: Options, choice: ParsedChoice) -> AutomaticMark:
    step, chosen = item.part.step, choice.positions
    if chosen == options.correct:
        verb = "are the right options" if chosen[1:] else "is the right option"
        return AutomaticMark("correct", item.out_of, f"{choice.shown} {verb}.")
    bad = [position for position in chosen if position not in options.correct]
    feedback = " ".join(filter(None, (option_feedback(template, step, options, x) for x in bad)))
    flags = ("known-mistake",) if feedback else ()
    if not (isinstance(step, ChoiceStep) and step.several):
        return wrong(item, f"{choice.shown} is not the right option.", flags, feedback)
    reason = (
        f"Right options chosen: {len(chosen) - len(bad)} of {len(options.correct)}. "
        f"Wrong options chosen: {', '.join(map(letter, bad)) or 'none'}."
    )
    credit = share_for_ticks(chosen, options.correct, len(options.order))
    return wrong(item, reason, flags, feedback, credit=credit)


def _carry_options(
    context: TemplateContext,
    step: NumericStep,
    choices: Mapping[int, ParsedChoice],
    marks: Mapping[int, AutomaticMark],
) -> None:
    """Record the number in each chosen option as the student's answer, for later boxes."""
    numbers, nothing = np.full((2, len(context.variants)), np.nan)
    is_right = np.zeros(len(numbers), bool)
    for row, choice in choices.items():
        numbers[row] = context.variants[row].options[step.name].values[choice.positions[0]]
        is_right[row] = marks[row].verdict == "correct"
    meant = np.where(is_right, context.follow_through.key[step.name], np.nan)
    context.follow_through.record(step, numbers, is_right, meant, nothing)


def _follow_conclusions(
    context: TemplateContext,
    item: Item,
    step: ChoiceStep,
    choices: Mapping[int, ParsedChoice],
    marks: dict[int, AutomaticMark],
) -> None:
    """Judge a conclusion, such as "it is safe", by the student's own figures too."""
    follow_through, share = context.follow_through, context.rules.follow_through
    is_conditional = any(isinstance(option.correct, Formula) for option in step.options)
    own = next(follow_through.readings(step), None)
    if not (is_conditional and own and share):
        return
    values = follow_through.rework(step, own)
    defined = np.all([np.isfinite(each) for each in values.values()], axis=0)
    truths, used = option_truths(step, values, len(context.variants)), follow_through.used(step)
    for row, choice in choices.items():
        order = context.variants[row].options[step.name].order
        theirs = tuple(at for at, index in enumerate(order) if truths[index, row] == 1)
        if marks[row].verdict == "wrong" and defined[row] and choice.positions == theirs:
            earlier = earlier_answers(follow_through, used, row, context.labels)
            followed = followed_through(
                item, share, f"{choice.shown} follows from {earlier}.", None
            )
            marks[row] = max(followed, marks[row], key=lambda each: each.marks)
