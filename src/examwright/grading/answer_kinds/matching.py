"""The grader of a matching list, which gives a share of the marks for each right pair."""

from collections.abc import Mapping
from decimal import Decimal
from random import Random

from examwright.exams.model import Item
from examwright.grading.answer_kinds.base import ParsedGrader, SimulatedWork, TemplateContext
from examwright.grading.answer_kinds.choice import simulate_letters
from examwright.grading.answer_parser import ParsedMatching, Refusal, read_matching
from examwright.grading.verdicts import AutomaticMark, wrong
from examwright.questions.model import MatchingStep
from examwright.questions.variants.options import option_texts
from examwright.questions.variants.variant import Options, Variant


class MatchingGrader(ParsedGrader[ParsedMatching]):
    def read(
        self, variant: Variant, text: str, decimal_mark: str | None
    ) -> ParsedMatching | Refusal:
        step = self.part.step_as(MatchingStep)
        left = [each.fill(variant.values).filled() for each in step.left]
        return read_matching(text, left, [each.filled() for each in option_texts(step, variant)])

    def mark_parsed(
        self, context: TemplateContext, item: Item, answers: Mapping[int, ParsedMatching]
    ) -> Mapping[int, AutomaticMark]:
        marks = {}
        for row, answer in answers.items():
            options = context.variants[row].options[self.part.name]
            marks[row] = _mark(item, options, answer)._replace(letters=answer.shown)
        return marks

    def simulate(self, work: SimulatedWork, random: Random) -> str:
        return simulate_letters(self.part, work, random)


def _mark(item: Item, options: Options, matching: ParsedMatching) -> AutomaticMark:
    given, count = matching.positions, len(options.correct)
    if given == options.correct:
        return AutomaticMark("correct", item.out_of, "Every pair is right.")
    if count > 1 and len(set(given)) == 1:
        return wrong(item, "The same letter was given for every entry.")
    missed = [str(n) for n in range(1, count + 1) if given[n - 1] != options.correct[n - 1]]
    right = count - len(missed)
    reason = f"Right pairs: {right} of {count}. Wrong or left out: {', '.join(missed)}."
    return wrong(item, reason, credit=Decimal(right) / count)
