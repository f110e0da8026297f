"""Marking options and matching lists."""

from collections.abc import Sequence
from decimal import Decimal

from examwright.exams.model import Item
from examwright.grading.answer_parser import (
    ParsedChoice,
    ParsedMatching,
    Refusal,
    read_choice,
    read_matching,
)
from examwright.grading.verdicts import NOTHING, AutomaticMark, wrong
from examwright.questions.model import ChoiceStep, MatchingStep, NumericStep, Template
from examwright.questions.variants.options import letter, option_feedback, option_texts
from examwright.questions.variants.variant import Options, Variant


def read_options(
    step: ChoiceStep | NumericStep, variant: Variant, text: str, decimal_mark: str | None
) -> ParsedChoice | Refusal:
    return read_choice(
        text,
        [each.filled() for each in option_texts(step, variant)],
        several=isinstance(step, ChoiceStep) and step.several,
        values=variant.options[step.name].values,
        unit=step.unit,
        decimal_mark=decimal_mark,
    )


def read_pairs(step: MatchingStep, variant: Variant, text: str) -> ParsedMatching | Refusal:
    left = [each.fill(variant.values).filled() for each in step.left]
    return read_matching(text, left, [each.filled() for each in option_texts(step, variant)])


def share_for_ticks(chosen: Sequence[int], correct: Sequence[int], options: int) -> Decimal:
    """The share of right options ticked less the share of wrong ones: all of them earn nothing."""
    right = len(set(chosen) & set(correct))
    lost = Decimal(len(chosen) - right) / max(1, options - len(correct))
    return max(NOTHING, Decimal(right) / len(correct) - lost)


def mark_choice(
    template: Template, item: Item, options: Options, choice: ParsedChoice
) -> AutomaticMark:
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


def mark_matching(item: Item, options: Options, matching: ParsedMatching) -> AutomaticMark:
    given, count = matching.positions, len(options.correct)
    if given == options.correct:
        return AutomaticMark("correct", item.out_of, "Every pair is right.")
    if count > 1 and len(set(given)) == 1:
        return wrong(item, "The same letter was given for every entry.")
    missed = [str(n) for n in range(1, count + 1) if given[n - 1] != options.correct[n - 1]]
    right = count - len(missed)
    reason = f"Right pairs: {right} of {count}. Wrong or left out: {', '.join(missed)}."
    return wrong(item, reason, credit=Decimal(right) / count)
