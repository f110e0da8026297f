"""A form's sections for a layout, and the sentences that state their rules."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Generic

from examwright.exams.model import Form, Item, Question, Section
from examwright.questions.model import AnswerKind
from examwright.render.pages import counted
from examwright.render.question_views import PieceView, QuestionView

_NUMBERS = "no one two three four five six seven eight nine ten".split()


@dataclass(frozen=True)
class SectionView(Generic[PieceView]):
    title: str
    rubric: str  # Markdown
    marks: Decimal
    choice: str  # "Answer any three of the five questions."
    penalty: str  # set when one sentence states all of the section's negative marks
    entries: tuple[tuple[QuestionView[PieceView], ...], ...]  # either/or alternatives together


def section_views(
    form: Form, view_of: Callable[[Question], QuestionView[PieceView]]
) -> list[SectionView[PieceView]]:
    return [
        SectionView(
            each.title,
            each.rubric,
            each.marks,
            "" if _rubric_states_choice(each) else choice_rule(each),
            _penalty(each),
            tuple(tuple(map(view_of, entry.alternatives)) for entry in each.entries),
        )
        for each in form.sections
    ]


def choice_rule(section: Section) -> str:
    wanted, offered = section.answer_any, len(section.entries)
    if wanted is None or wanted >= offered:
        return ""
    rule = f"Answer any {_in_words(wanted)} of the {_in_words(offered)} questions."
    if any(entry.alternatives[1:] for entry in section.entries):
        rule += " Questions joined by OR count as one."
    return rule


def _rubric_states_choice(section: Section) -> bool:
    wanted = section.answer_any or 0
    return bool(re.search(rf"\bany\W+({wanted}|{_in_words(wanted)})\b", section.rubric, re.I))


def _in_words(number: int) -> str:
    return _NUMBERS[number] if number < len(_NUMBERS) else str(number)


def _penalty(section: Section) -> str:
    questions = (question for entry in section.entries for question in entry.alternatives)
    items = [item for question in questions for item in question.items]
    choices = [
        item for item in items if item.part.answer_kind in (AnswerKind.CHOICE, AnswerKind.SEVERAL)
    ]
    for group, what in ((items, "answer"), (choices, "answer to a multiple-choice item")):
        if loss := _one_loss(group, items):
            return f"Each wrong {what} loses {counted(loss, 'mark')}; a blank loses nothing."
    return ""


def _one_loss(group: Sequence[Item], items: Sequence[Item]) -> Decimal | None:
    """What each of `group` loses, if that is the same for all and no other item loses any."""
    losses = {item.negative for item in group}
    covers_all = len(group) == sum(bool(item.negative) for item in items)
    return losses.pop() if len(losses) == 1 and covers_all else None
