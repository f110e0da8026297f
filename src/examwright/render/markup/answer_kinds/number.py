"""A number in the scheme: its key, its accepted range and where known mistakes lead."""

from decimal import Decimal

from examwright.questions.model import NumericStep
from examwright.render.markup.answer_kinds.base import AnswerMarkup, Conclusion
from examwright.render.markup.numeric_steps import WorkingWriter


class NumberMarkup(AnswerMarkup):
    def conclusion(self, working: WorkingWriter, mistake_credit: Decimal) -> Conclusion:
        step = self.part.step_as(NumericStep)
        result = working.result(step)
        accepted = f'<span class="range">(accept {working.accepted(step)})</span>'
        line = f'<p class="answer">Answer: <b>{result}</b> {accepted}</p>'
        return Conclusion(result, line + working.mistakes(step, self.part.marks, mistake_credit))
