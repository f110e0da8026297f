"""The controls in which a part is answered, and the text that they stand for.

static/boxes.js makes the same texts in the browser.
"""

import re
from dataclasses import dataclass

from markupsafe import Markup
from werkzeug.datastructures import MultiDict

from examwright.course.online.submissions import LONGEST_TYPED, LONGEST_WRITTEN
from examwright.exams.model import Item
from examwright.grading.answer_parser import ParsedChoice, ParsedMatching, Refusal
from examwright.grading.autograder import read_answer
from examwright.questions.model import WrittenStep
from examwright.questions.variants.variant import Variant
from examwright.render.markup import ShownPart
from examwright.render.question_views import kind_of

_FEWEST_ROWS, _MOST_ROWS = 4, 14


@dataclass(frozen=True)
class ReadAs:
    says: str = ""
    is_refused: bool = False


@dataclass(frozen=True)
class AnswerBox:
    label: str
    kind: str  # "numeric", "choice", "several", "matching" or "written"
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
        return LONGEST_WRITTEN if self.kind == "written" else LONGEST_TYPED


def box_for(
    item: Item, shown: ShownPart, variant: Variant, typed: str = "", decimal_mark: str | None = None
) -> AnswerBox:
    step = item.part.step
    chosen: tuple[int | None, ...] = ()
    if shown.options and not isinstance(step, WrittenStep):
        read = read_answer(step, variant, typed, decimal_mark)
        chosen = read.positions if isinstance(read, ParsedChoice | ParsedMatching) else ()
    lines = step.lines if isinstance(step, WrittenStep) else 0
    return AnswerBox(
        label=item.label,
        kind=kind_of(item),
        ask=Markup(shown.ask),
        unit=shown.unit,
        options=tuple(map(Markup, shown.options)),
        left=tuple(map(Markup, shown.left)),
        typed=typed,
        chosen=chosen,
        reading=reading_of(item, variant, typed, decimal_mark),
        rows=min(max(lines, _FEWEST_ROWS), _MOST_ROWS),
    )


def reading_of(item: Item, variant: Variant, typed: str, decimal_mark: str | None) -> ReadAs:
    """How the autograder will take a text. It says nothing of the key."""
    step = item.part.step
    if isinstance(step, WrittenStep):
        return ReadAs()
    read = read_answer(step, variant, typed, decimal_mark)
    if isinstance(read, Refusal):
        return ReadAs() if read.kind == "blank" else ReadAs(read.reason, is_refused=True)
    return ReadAs(f"Read as {read.shown}")


def field_name(label: str) -> str:
    return f"answer-{label}"


def typed_in(form: MultiDict[str, str], item: Item) -> str:
    """The answer that a form gives. Each option's value is already its text, such as "(B)"."""
    values = form.getlist(field_name(item.label))
    if kind_of(item) in ("several", "matching"):
        return ", ".join(filter(None, values))
    return re.sub("\r\n?", "\n", values[0]) if values else ""
