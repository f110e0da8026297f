"""The controls in which a part is answered, and the text that they stand for.

static/boxes.js makes the same texts in the browser.
"""

import re
from dataclasses import dataclass
from typing import assert_never

from markupsafe import Markup
from werkzeug.datastructures import MultiDict

from examwright.course.online.saves import longest_answer
from examwright.exams.model import Item
from examwright.grading.answer_kinds.base import ParsedAnswer
from examwright.grading.answer_parser import ParsedChoice, ParsedMatching, Refusal
from examwright.grading.autograder import read_answer
from examwright.questions.answer_kinds import answer_of
from examwright.questions.model import AnswerKind
from examwright.questions.variants.variant import Variant
from examwright.render.markup import ShownPart

_FEWEST_ROWS, _MOST_ROWS = 4, 14


@dataclass(frozen=True)
class ReadAs:
    says: str = ""
    is_refused: bool = False


@dataclass(frozen=True)
class AnswerBox:
    label: str
    kind: AnswerKind  # its controls are in templates/answer_kinds/, in the file of that name
    ask: Markup
    unit: str
    options: tuple[Markup, ...]
    left: tuple[Markup, ...]
    typed: str
    chosen: tuple[int | None, ...]  # positions of options; in a matching list, one for each entry
    reading: ReadAs
    rows: int

    @property
    def name(self) -> str:
        return field_name(self.label)

    @property
    def longest(self) -> int:
        return longest_answer(self.kind is AnswerKind.WRITTEN)


def box_for(
    item: Item, shown: ShownPart, variant: Variant, typed: str = "", decimal_mark: str | None = None
) -> AnswerBox:
    read = read_answer(item.part, variant, typed, decimal_mark)
    return AnswerBox(
        label=item.label,
        kind=item.part.answer_kind,
        ask=Markup(shown.ask),
        unit=shown.unit,
        options=tuple(map(Markup, shown.options)),
        left=tuple(map(Markup, shown.left)),
        typed=typed,
        chosen=read.positions if isinstance(read, ParsedChoice | ParsedMatching) else (),
        reading=_read_as(read),
        rows=min(max(answer_of(item.part).lines, _FEWEST_ROWS), _MOST_ROWS),
    )


def reading_of(item: Item, variant: Variant, typed: str, decimal_mark: str | None) -> ReadAs:
    """How the autograder will take a text. It says nothing of the key."""
    return _read_as(read_answer(item.part, variant, typed, decimal_mark))


def _read_as(read: ParsedAnswer | Refusal | None) -> ReadAs:
    if isinstance(read, Refusal):
        return ReadAs() if read.kind == "blank" else ReadAs(read.reason, is_refused=True)
    return ReadAs(f"Read as {read.shown}" if read else "")


def field_name(label: str) -> str:
    return f"answer-{label}"


def typed_in(form: MultiDict[str, str], item: Item) -> str:
    """The answer that a form gives. Each option's value is already its text, such as "(B)"."""
    values = form.getlist(field_name(item.label))
    match item.part.answer_kind:
        case AnswerKind.SEVERAL | AnswerKind.MATCHING:
            return ", ".join(filter(None, values))
        case AnswerKind.NUMBER | AnswerKind.CHOICE | AnswerKind.WRITTEN:
            return re.sub("\r\n?", "\n", values[0]) if values else ""
        case unknown:
            assert_never(unknown)
