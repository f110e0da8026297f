"""A written answer in the scheme: the model answer and its rubric."""

from decimal import Decimal

from examwright.questions.model import WrittenStep
from examwright.render.markup import markdown
from examwright.render.markup.answer_kinds.base import AnswerMarkup, Conclusion, marks_tag
from examwright.render.markup.numeric_steps import WorkingWriter


class WrittenMarkup(AnswerMarkup):
    def conclusion(self, working: WorkingWriter, mistake_credit: Decimal) -> Conclusion:
        step = self.part.step_as(WrittenStep)
        answer = self.filler.words(step.answer, markdown.blocks)
        answer += self.filler.figures(step.sketches)
        lines = (f"<li>{marks_tag(x.marks)}{markdown.inline(x.says)}</li>" for x in step.rubric)
        rubric = f'<ul class="rubric">{"".join(lines)}</ul>'
        return Conclusion(answer, f'<div class="model">{answer}</div>{rubric}')
