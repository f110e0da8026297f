"""Making a student absent again, and undoing that or the grading of a file.

Whatever is taken away goes into the history. `agree` is called with the consequences before
anything is changed, and raises if they are not wanted.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from examwright.course.folder import Course
from examwright.course.marks.exam_marks import ExamMarks, open_exam_marks
from examwright.course.marks.holds import held_mark, hold_reason
from examwright.errors import UserError
from examwright.exchange.notices import listed
from examwright.grading.decisions import Decision, DecisionsInForce
from examwright.questions.marks import format_marks
from examwright.store.answer_changes import AnswerChange, AnswerChangeStore, EarlierAnswer
from examwright.store.exams import ExamStore
from examwright.store.marks import LabelledResponse, Response
from examwright.text.plurals import counted

__all__ = ["AnswerChange"]

_ABSENT = "made absent"


def changes_in_force(course: Course, exam_id: str) -> list[AnswerChange]:
    """The graded files and the absences that have not been undone, latest first."""
    with course.database.reading() as session:
        return AnswerChangeStore(session, ExamStore(session).record(exam_id).key).in_force()


def store_of(exam_marks: ExamMarks) -> AnswerChangeStore:
    return AnswerChangeStore(exam_marks.session, exam_marks.record.key)


def earlier_answers(responses: Iterable[LabelledResponse]) -> Iterator[EarlierAnswer]:
    for student, label, x in responses:
        if x.typed is not None:
            yield EarlierAnswer(
                student, label, x.typed, x.is_online, x.source, x.recorded_at, hold_reason(x)
            )


def make_absent(
    course: Course, exam_id: str, student: str, *, by: str, agree: Callable[[list[str]], None]
) -> int:
    """Take a student's answers and marks by hand off the record. Returns the change's id."""
    with open_exam_marks(course, exam_id, student, writing=True) as exam_marks:
        result = next(iter(exam_marks.results()), None)
        if result is None or result.total is None:
            raise UserError(f"{student} is absent already.", "There is nothing to take away.")
        own = [(student, label, x) for label, x in exam_marks.responses[student].items()]
        if any(x.is_online for _, _, x in own):
            cause = f"{student} sat the exam online, and so was not absent."
            raise UserError(cause, "If a file gave them wrong answers, undo that file.")
        by_hand = _marks_in_force(exam_marks.decisions, student)
        sources = dict.fromkeys(x.source for _, _, x in own if x.typed is not None)
        answers = counted(len(exam_marks.typed(student)), "answer")
        total = f"{format_marks(result.total)} of {format_marks(result.out_of)}"
        who = f"{result.paper.student.name} ({student})" if result.paper.student.name else student
        agree(
            [
                f"{who} has {total} now, and will be absent, with no total.",
                *[f"{answers} ({listed([*sources])}) will go into the history."] * bool(sources),
                *[f"{counted(len(by_hand), 'mark')} by hand will be taken back."] * bool(by_hand),
            ]
        )
        exam_marks.book.remember(own, f"{_ABSENT}: {by}")
        exam_marks.book.decide(
            Decision("undo", x.form, x.label, student, None, _ABSENT, by, exam_marks.now, x.typed)
            for x in by_hand
        )
        store = store_of(exam_marks)
        store.remove_responses(each[:2] for each in own)
        return store.add(earlier_answers(own), by, exam_marks.now, student=student)


def _marks_in_force(decisions: Iterable[Decision], student: str) -> list[Decision]:
    """A student's marks by hand, oldest first, with those that a later one covers."""
    own, marks = [each for each in decisions if each.student == student], []
    for label in dict.fromkeys(each.label for each in own):
        stack: list[Decision] = []
        for each in (x for x in own if x.label == label):
            stack = stack[:-1] if each.action == "undo" else [*stack, each]
        marks += stack
    return marks


def undo_change(
    course: Course,
    exam_id: str,
    change_id: int,
    *,
    by: str,
    agree: Callable[[AnswerChange, list[str]], None],
) -> AnswerChange:
    """Bring back what a change took away. An answer that has changed again since stays."""
    with open_exam_marks(course, exam_id, writing=True) as exam_marks:
        store = store_of(exam_marks)
        change = next((each for each in store.in_force() if each.id == change_id), None)
        if change is None:
            raise UserError("That has been undone already.", "Nothing was changed.")
        if change.student and exam_marks.typed(change.student):
            cause = f"{change.student} has been given other answers since."
            raise UserError(cause, "Undo the file that gave them first.")
        exam_marks.mark()
        _refuse_if_built_upon(store, change)
        stored = [
            (student, label, x)
            for student, own in exam_marks.responses.items()
            for label, x in own.items()
            if x.typed is not None and x.recorded_at == change.at
        ]
        absent = {x.student for x in store.in_force() if x.id > change.id} - {change.student}
        restored = [
            x for x in store.earlier(change.id) if _is_untouched(exam_marks, x, change, absent)
        ]
        cells = {each[:2] for each in restored}
        removed = {each[:2] for each in stored} - cells
        emptied = [
            student
            for student in dict.fromkeys(student for student, _, _ in stored)
            if all((student, label) in removed for label in exam_marks.typed(student))
        ]
        agree(change, _consequences(exam_marks, change, len(removed), len(restored), emptied))
        exam_marks.book.remember(stored, f"undone: {by}")
        store.remove_responses(removed | {(x, y) for x in emptied for y in exam_marks.responses[x]})
        exam_marks.book.replace((x.student, x.label, _response(x)) for x in restored)
        if change.student:
            before = (each for each in exam_marks.decisions if each.at < change.at)
            marks = _marks_in_force(before, change.student)
            exam_marks.book.decide(replace(each, at=exam_marks.now) for each in marks)
        store.mark_undone(change.id, exam_marks.now)
        after = ExamMarks(course, exam_marks.session, exam_id)
        after.save(f"undo by {by}", after.mark())
        return change


def _refuse_if_built_upon(store: AnswerChangeStore, change: AnswerChange) -> None:
    """Refuse to undo a file whose answers a later one replaced.

    Undoing the later change afterwards would bring back answers that had been undone.
    """
    for later in (each for each in store.in_force() if each.id > change.id and each.file_name):
        if any(each.recorded_at == change.at for each in store.earlier(later.id)):
            cause = f"Some answers from {change.file_name} have been replaced by {later.file_name}."
            raise UserError(cause, f"Undo {later.file_name} first.")


def _is_untouched(
    exam_marks: ExamMarks, earlier: EarlierAnswer, change: AnswerChange, absent: set[str | None]
) -> bool:
    present = exam_marks.responses.get(earlier.student, {}).get(earlier.label)
    if present is None or present.typed is None:
        return earlier.student not in absent
    return present.recorded_at in (change.at, earlier.recorded_at)


def _response(x: EarlierAnswer) -> Response:
    marked = held_mark(x.hold_reason) if x.hold_reason else None
    return Response(x.typed, x.is_online, x.source, x.recorded_at, marked)


def _consequences(
    exam_marks: ExamMarks, change: AnswerChange, removed: int, restored: int, emptied: list[str]
) -> list[str]:
    if change.student:
        return [f"{change.student} gets {counted(restored, 'answer')} back, and any marks by hand."]
    by_hand = DecisionsInForce(exam_marks.decisions).students
    absent, marked = [x for x in emptied if x not in by_hand], [x for x in emptied if x in by_hand]
    said = {
        f"{counted(removed, 'answer')} that it added will go into the history.": removed,
        f"{counted(restored, 'answer')} will be again as before it was graded.": restored,
        f"These will be absent: {listed(absent)}.": len(absent),
        f"These keep their marks by hand, and so stay present: {listed(marked)}.": len(marked),
    }
    return [x for x, count in said.items() if count] or ["All its answers have changed since."]
