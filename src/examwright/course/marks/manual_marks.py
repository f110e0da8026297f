"""What a person changes in one item of one paper: its mark, or what its answer is taken as."""

from dataclasses import dataclass

from examwright.course.exams.built_exams import load_exam
from examwright.course.folder import Course
from examwright.course.marks.decisions import (
    decision_name,
    is_same_answer,
    line_version,
    mark_text,
    new_decision,
    refuse_dropped,
    stored_text,
    tidy_reason,
)
from examwright.course.marks.exam_marks import BY_HAND, HELD, ExamMarks, open_exam_marks
from examwright.course.marks.rubrics import default_comment, ticked_rubric
from examwright.errors import Conflict, Difference, UserError
from examwright.exchange.notices import quoted
from examwright.exchange.student_lookup import StudentLookup, candidates_of
from examwright.grading.decisions import Decision, DecisionsInForce, parse_marks
from examwright.grading.places import all_places, find_label
from examwright.grading.rubrics import earned
from examwright.grading.totals import ItemResult, Result
from examwright.grading.verdicts import NOTHING, AutomaticMark
from examwright.store.marks import EarlierResponse, Response

_UNDONE = "undone by "
_HELD_AGAIN = AutomaticMark("review", NOTHING, "A person must look at this answer.", (HELD,))


@dataclass(frozen=True)
class ItemChange:
    """What a marker asks for. Whatever is None is left as it is."""

    answer: str | None = None
    marks: str | None = None  # as typed; without it, the ticks are added up
    ticks: tuple[int, ...] | None = None  # the lines of the rubric that are met, from 0
    why: str = ""  # which the student is shown


@dataclass(frozen=True)
class MarkEdit:
    """One paper before and after a person changed one item of it."""

    before: Result
    after: Result
    label: str
    is_new_answer: bool = False
    is_new_mark: bool = False
    undone: str = ""  # what was taken back, such as "the mark of 2 by Ann"

    @property
    def line(self) -> ItemResult | None:
        """The item as it is now; None if the student is absent again."""
        return self.after.lines.get(self.label)

    @property
    def is_change(self) -> bool:
        return self.is_new_answer or self.is_new_mark

    @property
    def others_changed(self) -> list[ItemResult]:
        """The other items whose marks moved, as by follow-through."""
        was = {label: line.marks for label, line in self.before.lines.items()}
        lines = self.after.lines.values()
        return [x for x in lines if x.label != self.label and x.marks != was.get(x.label, 0)]


def find_student(course: Course, exam_id: str, text: str) -> str:
    """The id of the student with this id, email or paper code."""
    try:
        return load_exam(course, exam_id, text).papers[0].student.id
    except UserError:
        found = StudentLookup(candidates_of(load_exam(course, exam_id))).by_id(text)
        if len(found) != 1:
            raise
        return found[0].student.id


def change_item(
    course: Course,
    exam_id: str,
    student: str,
    label: str,
    change: ItemChange,
    *,
    by: str,
    version: str | None = None,
    unless_marked: bool = False,
) -> MarkEdit:
    """Say what an answer is, mark it by hand, or both. Later parts follow through from it.

    `version` is the item's `line_version` as the marker saw it; any other raises `Conflict`.
    So does somebody else's mark by hand, with `unless_marked`, for a marker who has seen none.
    """
    with open_exam_marks(course, exam_id, student, writing=True) as exam_marks:
        item = _PaperItem(exam_marks, label, by)
        wanted = item.hand_mark_for(change)
        if change.answer is None and wanted and item.has(wanted):
            return item.edit()
        yours = [f"Take the answer as “{change.answer}”."] * (change.answer is not None)
        if wanted:
            yours.append(mark_text(wanted.marks or NOTHING, item.place, wanted.why))
        theirs = item.line.hand_mark if unless_marked and wanted and item.line else None
        item.check("" if theirs and theirs.by != by else version, " ".join(yours))
        if change.answer is not None:
            item.take_answer_as(change.answer, change.why)
        if decision := item.hand_mark_for(change):  # again, to record the answer as it now is
            exam_marks.decide([decision])
        return item.edit(is_new_answer=bool(exam_marks.entered), is_new_mark=bool(decision))


def undo_item(
    course: Course,
    exam_id: str,
    student: str,
    label: str,
    *,
    mark: bool = False,
    answer: bool = False,
    why: str = "",
    by: str,
    version: str | None = None,
) -> MarkEdit:
    """Take back the latest hand `mark`, what the `answer` was last taken as, or both.

    With neither named it is the mark, if there is one. Whatever came before is uncovered.
    """
    with open_exam_marks(course, exam_id, student, writing=True) as exam_marks:
        item = _PaperItem(exam_marks, label, by)
        given = DecisionsInForce(exam_marks.decisions).latest(student, item.label)
        is_corrected = item.line is not None and item.line.correction is not None
        answer = is_corrected and (answer or not (mark or given))
        given = given if mark or not answer else None
        undone = [decision_name(given)] if given else []
        if answer and item.line:
            undone.append(f"the reading {quoted(item.line.typed or '')}")
        if not undone:
            cause = f"{student} has no mark by hand for {item.label}."
            raise UserError(cause, "The history shows what has been entered and taken back.")
        item.check(version, f"Take back {' and '.join(undone)}.")
        if given:
            exam_marks.decide([new_decision(exam_marks, "undo", item.place, why, by, student)])
        if answer:
            item.restore_answer()
        return item.edit(undone=" and ".join(undone))


class _PaperItem:
    """One item of the only paper in `exam_marks`, and the changes that `by` can make to it."""

    def __init__(self, exam_marks: ExamMarks, label: str, by: str) -> None:
        self._marks, self._by, paper = exam_marks, by, exam_marks.exam.papers[0]
        self._student = paper.student.id
        places = all_places(exam_marks.exam)[paper.form]
        self.place = find_label(places, label, f"The paper of {self._student}")
        self.label = self.place.item.label
        self._before = exam_marks.result()
        self.line = self._before.lines.get(self.label)

    def edit(
        self, *, is_new_answer: bool = False, is_new_mark: bool = False, undone: str = ""
    ) -> MarkEdit:
        after = self._marks.result()
        return MarkEdit(self._before, after, self.label, is_new_answer, is_new_mark, undone)

    def check(self, version: str | None, yours: str) -> None:
        """Raise `Conflict` unless the item is as the marker saw it."""
        if version is None or version == line_version(self.line):
            return
        what = f"{self._student}, {self.label}"
        is_new_answer = bool(version) and not is_same_answer(version, line_version(self.line))
        stored = stored_text(self.line, with_answer=is_new_answer)
        changed = "answer" if is_new_answer else "mark"
        differences = [Difference(what, stored, yours)]
        raise Conflict(
            f"The {changed} for {what} has changed since it was shown.",
            differences=differences,
            version={"version": line_version(self.line)},
        )

    def hand_mark_for(self, change: ItemChange) -> Decision | None:
        if change.marks is None and change.ticks is None:
            return None
        refuse_dropped(DecisionsInForce(self._marks.decisions).latest(self.place.form, self.label))
        why, rubric, marks = change.why.strip(), None, NOTHING
        if change.ticks is not None:
            rubric = ticked_rubric(self.place, change.ticks)
            why, marks = why or default_comment(rubric), earned(rubric)
        if change.marks is not None:
            marks = parse_marks(change.marks, self.place.item)
        return new_decision(
            self._marks, "mark", self.place, why, self._by, self._student, marks, rubric
        )

    def has(self, new: Decision) -> bool:
        """Whether this very mark is in force already, and does not wait to be confirmed."""
        old = self.line.hand_mark if self.line and not self.line.needs_review else None
        return old is not None and (old.marks, old.why, old.rubric, old.by) == (
            (new.marks, new.why, new.rubric, new.by)
        )

    def take_answer_as(self, text: str, why: str) -> None:
        why = tidy_reason(why)
        source = BY_HAND + self._by.replace(": ", " ") + f": {why}" * bool(why)
        own = self._marks.responses.get(self._student, {})
        is_online = any(each.is_online for each in own.values())
        self._marks.enter(self._student, {self.label: text}, source, is_online)
        self._marks.save(source, self._marks.mark())

    def restore_answer(self) -> None:
        present = self._marks.responses[self._student][self.label]
        old = self._answer_before(present)
        typed, source = (old.typed, old.source) if old else (None, "")
        restored = Response(typed, present.is_online, source, self._marks.now, None)
        self._marks.restore(self._student, self.label, restored)
        changes = self._marks.mark()
        marked = self._marks.responses[self._student][self.label].marked
        if old and old.verdict == "review" and marked and marked.verdict != "review":
            self._marks.restore(self._student, self.label, restored._replace(marked=_HELD_AGAIN))
        self._marks.save(_UNDONE + self._by, changes)

    def _answer_before(self, present: Response) -> EarlierResponse | None:
        """The answer that a person's reading replaced; None if nothing had been recorded."""
        stack: list[EarlierResponse] = []
        for old in (x for x in self._marks.book.earlier_responses() if x.label == self.label):
            if old.cause.startswith(f"replaced: {BY_HAND}"):
                stack.append(old)
            elif old.cause.startswith(f"replaced: {_UNDONE}"):
                del stack[-1:]
        return stack[-1] if stack and stack[-1].cause == f"replaced: {present.source}" else None
