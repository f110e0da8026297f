"""Options on the paper, and with their right letters and remarks in the scheme."""

from decimal import Decimal

from examwright.questions.answer_kinds import answer_of
from examwright.questions.model import ChoiceStep, NumericStep, Part
from examwright.questions.text.wording import Wording
from examwright.render.markup import markdown
from examwright.render.markup.answer_kinds.base import AnswerMarkup, Conclusion, PartLists
from examwright.render.markup.filler import Filler
from examwright.render.markup.numeric_steps import WorkingWriter
from examwright.render.markup.options import option_list


class ChoiceMarkup(AnswerMarkup):
    def lists(self) -> PartLists:
        options = option_list(self.filler, self.part.step)
        return PartLists(options.entries, (), options.html())

    def conclusion(self, working: WorkingWriter, mistake_credit: Decimal) -> Conclusion:
        options = option_list(self.filler, self.part.step)
        if isinstance(self.part.step, NumericStep):
            letters, html = lettered_conclusion(self.filler, self.part, options.html(), None)
            mistakes = working.mistakes(self.part.step, self.part.marks, Decimal(0))
            return Conclusion(letters, html + mistakes)
        step = self.part.step_as(ChoiceStep)
        remarks = (markdown.inline(step.options[index].says) for index in options.indices)
        lists = options.html([x and f' <span class="remark">— {x}</span>' for x in remarks])
        return lettered_conclusion(self.filler, self.part, lists, step.explanation)


def lettered_conclusion(
    filler: Filler, part: Part, lists: str, explanation: Wording | None
) -> Conclusion:
    """The lists, then each student's right letters, then why they are right."""
    letters = filler.columns.text(list(map(answer_of(part).key_text, filler.variants)))
    why = filler.words(explanation)
    why = why and f'<div class="explanation">{why}</div>'
    return Conclusion(letters, f'{lists}<p class="answer">Answer: <b>{letters}</b></p>{why}')
