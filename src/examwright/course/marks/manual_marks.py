"""Marks that a person enters, overrides, gives to everyone or takes back."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from examwright.course.exams.built_exams import load_exam
from examwright.course.folder import Course
from examwright.course.marks.exam_marks import BY_HAND, ExamMarks, open_exam_marks
from examwright.course.marks.results import OUT_OF, ClassResults
from examwright.errors import UserError, located
from examwright.exchange.notices import Notice, listed
from examwright.exchange.responses import read_marks
from examwright.exchange.spreadsheets import Spreadsheet
from examwright.exchange.student_lookup import StudentLookup, candidates_of
from examwright.grading.decisions import Action, Decision, DecisionsInForce, parse_marks
from examwright.grading.places import Place, all_places, find_everywhere, find_label
from examwright.grading.totals import ItemResult, Result

MAX_WHY = 2000


@dataclass(frozen=True)
class MarkEdit:
    """One paper before and after a person changed one item of it."""

    before: Result
    after: Result
    line: ItemResult


@dataclass(frozen=True)
class EnteredSheet:
    marks: ClassResults
    entered: int
    unchanged: int
    notices: list[Notice]


def find_student(course: Course, exam_id: str, text: str) -> str:
    """The id of the student with this id, email or paper code."""
    try:
        return load_exam(course, exam_id, text).papers[0].student.id
    except UserError:
        found = StudentLookup(candidates_of(load_exam(course, exam_id))).by_id(text)
        if len(found) != 1:
            raise
        return found[0].student.id


def enter_mark(
    course: Course, exam_id: str, student: str, label: str, marks: str, *, why: str, by: str
) -> MarkEdit:
    """`marks` is as it was typed. `why` is shown to the student."""
    with open_exam_marks(course, exam_id, student, writing=True) as exam_marks:
        before, place = _result(exam_marks), _place(exam_marks, label)
        _refuse_dropped(DecisionsInForce(exam_marks.decisions), place)
        number = parse_marks(marks, place.item)
        _decide(exam_marks, [_decision(exam_marks, "mark", place, student, number, why, by)])
        return _marking(exam_marks, before, place)


def undo_mark(
    course: Course, exam_id: str, student: str, label: str, *, why: str = "", by: str
) -> MarkEdit:
    """Take back the latest mark given by hand, uncovering the one before or the automatic one."""
    with open_exam_marks(course, exam_id, student, writing=True) as exam_marks:
        before, place = _result(exam_marks), _place(exam_marks, label)
        if not DecisionsInForce(exam_marks.decisions).latest(student, place.item.label):
            cause = f"{student} has no mark by hand for {place.item.label}."
            raise UserError(cause, "The history shows what has been entered.")
        _decide(exam_marks, [_decision(exam_marks, "undo", place, student, None, why, by)])
        return _marking(exam_marks, before, place)


def correct_answer(
    course: Course, exam_id: str, student: str, label: str, text: str, *, why: str = "", by: str
) -> MarkEdit:
    """Say what an answer is. It is then marked as usual, and later parts follow through from it."""
    with open_exam_marks(course, exam_id, student, writing=True) as exam_marks:
        before, place = _result(exam_marks), _place(exam_marks, label)
        source = BY_HAND + by + (f": {why.strip()[:MAX_WHY]}" if why.strip() else "")
        is_online = any(each.is_online for each in exam_marks.responses.get(student, {}).values())
        exam_marks.enter(student, {place.item.label: text}, source, is_online)
        exam_marks.save(source, exam_marks.mark())
        return _marking(exam_marks, before, place)


def decide_for_everyone(
    course: Course,
    exam_id: str,
    label: str,
    action: Literal["drop", "give-everyone", "undo"],
    *,
    why: str,
    by: str,
) -> list[Place]:
    """`label` is "2b", or "A:2b" for that of form A. It applies to that item on every form."""
    with open_exam_marks(course, exam_id, writing=True) as exam_marks:
        places = find_everywhere(exam_marks.exam, label)
        in_force = DecisionsInForce(exam_marks.decisions).latest(
            places[0].form, places[0].item.label
        )
        if action == "undo" and not in_force:
            cause = f"{label} has been neither dropped nor given to everyone."
            raise UserError(cause, "To take back one student's mark, name the student too.")
        if not in_force or in_force.action != action:
            _decide(
                exam_marks, [_decision(exam_marks, action, x, None, None, why, by) for x in places]
            )
        return places


def enter_sheet(
    course: Course,
    exam_id: str,
    table: Spreadsheet,
    *,
    why: str = "",
    by: str,
    columns: Mapping[str, str] | None = None,
    dry_run: bool = False,
) -> EnteredSheet:
    """A sheet of marks, wide or long. An empty cell changes nothing; one bad mark stops it all."""
    with open_exam_marks(course, exam_id, writing=not dry_run) as exam_marks:
        is_ours = any(OUT_OF in row.cells for sheet in table.sheets for row in sheet.rows[:1])
        mapped = {**({OUT_OF: "ignore"} if is_ours else {}), **(columns or {})}
        read = read_marks(table, candidates_of(exam_marks.exam), columns=mapped)
        places, in_force = all_places(exam_marks.exam), DecisionsInForce(exam_marks.decisions)
        forms = {paper.student.id: paper.form for paper in exam_marks.exam.papers}
        decisions, unchanged = [], 0
        for student, label, text in _filled(read.answers):
            place, reason = places[forms[student]][label], read.reasons.get((student, label), why)
            with located(file=table.name, place=f"{student}, item {label}"):
                _refuse_dropped(in_force, place)
                number = parse_marks(text, place.item)
                new = _decision(exam_marks, "mark", place, student, number, reason, by)
            old = in_force.ruling(student, place.form, label)
            if old and (old.marks, old.why, old.typed) == (new.marks, new.why, new.typed):
                unchanged += 1
            else:
                decisions.append(new)
        if not decisions and not unchanged:
            raise UserError("There are no marks in it.", "Fill it in and save it.", file=table.name)
        marked = dict.fromkeys(each.student for each in decisions if each.student)
        new_faces = [x for x in marked if not exam_marks.typed(x) and x not in in_force.students]
        notices = list(read.notices)
        if new_faces:
            message = (
                f"These have no answers on record, and now count as present: {listed(new_faces)}."
            )
            notices.append(Notice("file", message))
        exam_marks.decisions += decisions
        if not dry_run:
            exam_marks.book.decide(decisions)
        return EnteredSheet(
            ClassResults(exam_marks.exam, exam_marks.results()), len(decisions), unchanged, notices
        )


def _filled(cells: Mapping[str, Mapping[str, str]]) -> Iterator[tuple[str, str, str]]:
    for student, own in cells.items():
        yield from ((student, label, text) for label, text in own.items() if text.strip())


def _decision(
    exam_marks: ExamMarks,
    action: Action,
    place: Place,
    student: str | None,
    marks: Decimal | None,
    why: str,
    by: str,
) -> Decision:
    why = " ".join(why.split())
    if not why and action != "undo":
        raise UserError("No reason is given.", "Say why, in words that the student could be shown.")
    if len(why) > MAX_WHY:
        raise UserError(f"The reason is longer than {MAX_WHY:,} characters.", "Shorten it.")
    label = place.item.label
    typed = exam_marks.typed(student).get(label) if student else None
    return Decision(action, place.form, label, student, marks, why, by, exam_marks.now, typed)


def _decide(exam_marks: ExamMarks, decisions: list[Decision]) -> None:
    exam_marks.book.decide(decisions)
    exam_marks.decisions += decisions


def _refuse_dropped(in_force: DecisionsInForce, place: Place) -> None:
    for_all = in_force.latest(place.form, place.item.label)
    if for_all and for_all.action == "drop":
        raise UserError(f"{place.item.label} has been dropped.", "Undo that before marking it.")


def _place(exam_marks: ExamMarks, label: str) -> Place:
    paper = exam_marks.exam.papers[0]
    whose = f"The paper of {paper.student.id}"
    return find_label(all_places(exam_marks.exam)[paper.form], label, whose)


def _result(exam_marks: ExamMarks) -> Result:
    paper = exam_marks.exam.papers[0]
    return next(
        iter(exam_marks.results()), Result(paper, {}, None, exam_marks.exam.forms[paper.form].marks)
    )


def _marking(exam_marks: ExamMarks, before: Result, place: Place) -> MarkEdit:
    after = _result(exam_marks)
    return MarkEdit(before, after, (after.lines or before.lines)[place.item.label])
