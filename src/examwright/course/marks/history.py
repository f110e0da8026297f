"""Who changed which answer or mark, when and why."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from examwright.course.folder import Course
from examwright.course.marks.decisions import decision_name
from examwright.course.marks.exam_marks import BY_HAND, ExamMarks, open_exam_marks
from examwright.exchange.notices import quoted
from examwright.grading.decisions import Decision, DecisionsInForce
from examwright.grading.places import tidy_label
from examwright.grading.rubrics import ticks_of
from examwright.questions.marks import format_marks
from examwright.store.exam_changes import ExamChangeStore
from examwright.store.marks import EarlierResponse, Response


@dataclass(frozen=True)
class Event:
    at: datetime
    student: str | None  # None when it is for everyone with the form
    form: str
    item: str  # its label
    action: str  # such as mark, drop, give-everyone, undo, entered, replaced or marked-again
    marks: Decimal | None  # given by hand; or what the answer had before it was replaced
    typed: str | None
    by: str  # a person, or what caused the change
    why: str
    new_marks: Decimal | None = None  # the automatic mark after the change
    new_typed: str | None = None
    ticks: tuple[int, ...] | None = None  # the lines of the rubric that were met, from 1
    undid: str = ""  # what an undo took back

    @property
    def what(self) -> str:
        """The action in words, with any mark that it gave."""
        return self.action.replace("-", " ") + (
            f" {format_marks(self.marks or Decimal(0))}" if self.action == "mark" else ""
        )

    @property
    def who(self) -> str:
        """`by`, without the reason that is stored beside the name of one who enters an answer."""
        is_person = self.by.startswith(BY_HAND)
        return self.by.removeprefix(BY_HAND).partition(": ")[0] if is_person else self.by

    @property
    def details(self) -> str:
        """`why`, with all else that is known of the change."""
        reason = self.by.partition(": ")[2] if self.by.startswith(BY_HAND) else ""
        ticks = ", ".join(map(str, self.ticks or ()))
        said = (
            self.undid and f"Took back {self.undid}.",
            self.why,
            reason and f"Why: {reason}",
            ticks and f"(Rubric: {ticks})",
        )
        return " ".join(filter(None, said))


def history(
    course: Course, exam_id: str, student: str | None = None, label: str | None = None
) -> list[Event]:
    """The changes to an exam, to one paper or to one item, oldest first."""
    with open_exam_marks(course, exam_id, student) as exam_marks:
        names = [form.name for form in exam_marks.exam.forms]
        forms = {paper.student.id: names[paper.form] for paper in exam_marks.exam.papers}
        events = [
            *_answer_events(exam_marks, forms),
            *_decision_events(exam_marks.decisions, names),
        ]
        events += (
            Event(x.at, x.student, names[x.form], x.label, x.action, None, None, x.by, x.what)
            for x in ExamChangeStore(exam_marks.session).changes(exam_marks.record.key)
        )
    if student is not None:
        events = [x for x in events if x.student in (None, student) and x.form == forms[student]]
    wanted = (x for x in events if label is None or tidy_label(x.item) == tidy_label(label))
    return sorted(wanted, key=lambda event: event.at)


def _decision_events(decisions: list[Decision], form_names: list[str]) -> Iterator[Event]:
    undone = DecisionsInForce(decisions).undone
    for order, x in enumerate(decisions):
        yield Event(
            *(x.at, x.student, form_names[x.form], x.label, x.action, x.marks, x.typed),
            by=x.by,
            why=x.why,
            ticks=tuple(at + 1 for at in ticks_of(x.rubric)) if x.rubric else None,
            undid=decision_name(undone[order]) if order in undone else "",
        )


def _answer_events(exam_marks: ExamMarks, forms: Mapping[str, str]) -> Iterator[Event]:
    """Each earlier answer or mark, with the one that followed it."""
    earlier: dict[tuple[str, str], list[EarlierResponse]] = defaultdict(list)
    for old in exam_marks.book.earlier_responses():
        earlier[old.student, old.label].append(old)
    for (student, label), olds in earlier.items():
        present = exam_marks.stored.get(student, {}).get(label)
        following = [*map(_state_of, olds[1:]), present and _state_of(present)]
        yield from (_change(x, new, forms[student]) for x, new in zip(olds, following, strict=True))
    for student, own in exam_marks.stored.items():
        for label, present in own.items():
            first = next(iter(earlier.get((student, label), ())), present)
            if first.source.startswith(BY_HAND):  # where nothing had been recorded
                new = _state_of(first)
                yield Event(
                    *(first.recorded_at, student, forms[student], label, "entered", None, None),
                    *(first.source, f"It is now {new}.", new.marks, new.typed),
                )


@dataclass(frozen=True)
class _AnswerState:
    typed: str | None
    verdict: str | None  # None until it is marked
    marks: Decimal | None

    def __str__(self) -> str:
        if self.typed is None:
            return "not recorded"
        mark = "" if self.marks is None else f": {self.verdict}, {format_marks(self.marks)}"
        return quoted(self.typed) + mark


def _state_of(response: EarlierResponse | Response) -> _AnswerState:
    marked = response if isinstance(response, EarlierResponse) else response.marked
    if marked is None:
        return _AnswerState(response.typed, None, None)
    return _AnswerState(response.typed, marked.verdict, marked.marks)


def _change(old: EarlierResponse, new: _AnswerState | None, form: str) -> Event:
    action, _, cause = old.cause.partition(": ")
    why = f"It was {quoted(old.typed)} ({old.source}): {old.verdict}, {format_marks(old.marks)}."
    if action not in ("replaced", "marked again"):  # what follows a removal did not come of it
        new = None
    return Event(
        *(old.replaced_at, old.student, form, old.label, action.replace(" ", "-")),
        *(old.marks, old.typed, cause, f"{why} It is now {new}." if new else why),
        new_marks=new.marks if new else None,
        new_typed=new.typed if new else None,
    )
