"""A matching list: its two sides on the paper, and its right pairs in the scheme."""

from decimal import Decimal

from examwright.questions.model import MatchingStep
from examwright.questions.variants.options import letter
from examwright.render.markup import markdown
from examwright.render.markup.answer_kinds.base import AnswerMarkup, Conclusion, PartLists
from examwright.render.markup.answer_kinds.choice import lettered_conclusion
from examwright.render.markup.numeric_steps import WorkingWriter
from examwright.render.markup.options import option_html, option_list


class MatchingMarkup(AnswerMarkup):
    def lists(self) -> PartLists:
        right, left = option_list(self.filler, self.part.step), self._left()
        numbered = "".join(f"<li>{each}</li>" for each in left)
        html = f'<div class="matching"><ol class="left">{numbered}</ol>{right.html()}</div>'
        return PartLists(right.entries, left, html)

    def conclusion(self, working: WorkingWriter, mistake_credit: Decimal) -> Conclusion:
        step, filler, pairs = self.part.step_as(MatchingStep), self.filler, []
        for at, left in enumerate(self._left()):
            places = (each.options[step.name].correct[at] for each in filler.variants)
            own = filler.columns.text([letter(each) for each in places])
            right = filler.words(step.right[step.matches[at]], markdown.inline)
            pairs.append(f"<li>{left} — <b>{own}</b>. {right}</li>")
        lists = f'<ol class="pairs">{"".join(pairs)}</ol>'
        return lettered_conclusion(filler, self.part, lists, step.explanation)

    def _left(self) -> tuple[str, ...]:
        left = self.part.step_as(MatchingStep).left
        return tuple(self.filler.words(each, option_html) for each in left)
