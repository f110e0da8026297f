"""Who changed which answer or mark, when and why."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from examwright.course.folder import Course
from examwright.course.marks.exam_marks import open_exam_marks
from examwright.exchange.notices import quoted
from examwright.grading.decisions import Decision
from examwright.grading.places import tidy_label
from examwright.questions.marks import format_marks
from examwright.store.marks import EarlierResponse


@dataclass(frozen=True)
class Event:
    at: datetime
    student: str | None  # None when it is for everyone with the form
    form: str
    item: str  # its label
    action: str  # mark, drop, give-everyone, undo, replaced or marked-again
    marks: Decimal | None  # given by hand; or what the answer had before it was replaced
    typed: str | None
    by: str  # a person, or what caused the change
    why: str


def history(
    course: Course, exam_id: str, student: str | None = None, label: str | None = None
) -> list[Event]:
    """Oldest first."""
    with open_exam_marks(course, exam_id, student) as exam_marks:
        names = [form.name for form in exam_marks.exam.forms]
        forms = {paper.student.id: paper.form for paper in exam_marks.exam.papers}
        decided = (x for x in exam_marks.decisions if student is None or x.form == forms[student])
        events = [_decided(each, names[each.form]) for each in decided]
        events += (
            _replaced(x, names[forms[x.student]]) for x in exam_marks.book.earlier_responses()
        )
    wanted = (x for x in events if label is None or tidy_label(x.item) == tidy_label(label))
    return sorted(wanted, key=lambda event: event.at)


def _decided(x: Decision, form: str) -> Event:
    return Event(x.at, x.student, form, x.label, x.action, x.marks, x.typed, x.by, x.why)


def _replaced(old: EarlierResponse, form: str) -> Event:
    action, _, cause = old.cause.partition(": ")
    why = f"It was {quoted(old.typed)} ({old.source}): {old.verdict}, {format_marks(old.marks)}."
    action = action.replace(" ", "-")
    return Event(
        old.replaced_at, old.student, form, old.label, action, old.marks, old.typed, cause, why
    )
