"""The grader of a written answer, which only tells a blank from one that a person must mark."""

from collections.abc import Mapping, Sequence
from random import Random

from examwright.exams.model import Item
from examwright.grading.answer_kinds.base import BLANK, PartGrader, SimulatedWork, TemplateContext
from examwright.grading.answer_parser import is_blank
from examwright.grading.verdicts import NOTHING, AutomaticMark
from examwright.questions.variants.variant import Variant

_WRITTEN = AutomaticMark("review", NOTHING, "A written answer is marked by a person.", ("written",))


class WrittenGrader(PartGrader):
    def read(self, variant: Variant, text: str, decimal_mark: str | None) -> None:
        return None

    def mark(
        self,
        context: TemplateContext,
        item: Item,
        texts: Sequence[str | None],
        on_paper: Sequence[bool],
    ) -> Mapping[int, AutomaticMark]:
        answers = zip(texts, on_paper, strict=True)
        return {row: _mark(text or "", paper) for row, (text, paper) in enumerate(answers)}

    def simulate(self, work: SimulatedWork, random: Random) -> str:
        return ""


def _mark(text: str, on_paper: bool) -> AutomaticMark:
    # An empty cell says nothing of what is on the paper, but a dash says that it is blank.
    is_unknown = on_paper and not text.strip()
    return BLANK if is_blank(text) and not is_unknown else _WRITTEN
