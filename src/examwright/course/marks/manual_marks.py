"""Marks that a person enters, overrides, gives to everyone or takes back."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from examwright.course.exams.built_exams import load_exam
from examwright.course.folder import Course
from examwright.course.marks.exam_marks import BY_HAND, Ledger, open_ledger
from examwright.course.marks.results import OUT_OF, ClassResults
from examwright.errors import UserError, located
from examwright.exchange.notices import Notice, listed
from examwright.exchange.responses import read_marks
from examwright.exchange.spreadsheets import Table
from examwright.exchange.student_lookup import Register, candidates_of
from examwright.grading.decisions import Action, Decision, Standing, parse_marks
from examwright.grading.places import Place, all_places, find_everywhere, find_label
from examwright.grading.totals import Line, Result

MAX_WHY = 2000


@dataclass(frozen=True)
class Marking:
    """One paper before and after a person changed one item of it."""

    before: Result
    after: Result
    line: Line


@dataclass(frozen=True)
class Sheet:
    marks: ClassResults
    entered: int
    unchanged: int
    notices: list[Notice]


def find_student(course: Course, exam_id: str, text: str) -> str:
    """The id of the student with this id, email or paper code."""
    try:
        return load_exam(course, exam_id, text).papers[0].student.id
    except UserError:
        found = Register(candidates_of(load_exam(course, exam_id))).by_id(text)
        if len(found) != 1:
            raise
        return found[0].student.id


def enter_mark(
    course: Course, exam_id: str, student: str, label: str, marks: str, *, why: str, by: str
) -> Marking:
    """`marks` is as it was typed. `why` is shown to the student."""
    with open_ledger(course, exam_id, student, writing=True) as ledger:
        before, place = _result(ledger), _place(ledger, label)
        _refuse_dropped(Standing(ledger.decisions), place)
        number = parse_marks(marks, place.item)
        _decide(ledger, [_decision(ledger, "mark", place, student, number, why, by)])
        return _marking(ledger, before, place)


def undo_mark(
    course: Course, exam_id: str, student: str, label: str, *, why: str = "", by: str
) -> Marking:
    """Take back the latest mark given by hand, uncovering the one before or the automatic one."""
    with open_ledger(course, exam_id, student, writing=True) as ledger:
        before, place = _result(ledger), _place(ledger, label)
        if not Standing(ledger.decisions).latest(student, place.item.label):
            cause = f"{student} has no mark by hand for {place.item.label}."
            raise UserError(cause, "The history shows what has been entered.")
        _decide(ledger, [_decision(ledger, "undo", place, student, None, why, by)])
        return _marking(ledger, before, place)


def correct_answer(
    course: Course, exam_id: str, student: str, label: str, text: str, *, why: str = "", by: str
) -> Marking:
    """Say what an answer is. It is then marked as usual, and later parts follow through from it."""
    with open_ledger(course, exam_id, student, writing=True) as ledger:
        before, place = _result(ledger), _place(ledger, label)
        source = BY_HAND + by + (f": {why.strip()[:MAX_WHY]}" if why.strip() else "")
        is_online = any(each.is_online for each in ledger.responses.get(student, {}).values())
        ledger.enter(student, {place.item.label: text}, source, is_online)
        ledger.save(source, ledger.mark())
        return _marking(ledger, before, place)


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
    with open_ledger(course, exam_id, writing=True) as ledger:
        places = find_everywhere(ledger.exam, label)
        standing = Standing(ledger.decisions).latest(places[0].form, places[0].item.label)
        if action == "undo" and not standing:
            cause = f"{label} has been neither dropped nor given to everyone."
            raise UserError(cause, "To take back one student's mark, name the student too.")
        if not standing or standing.action != action:
            _decide(ledger, [_decision(ledger, action, x, None, None, why, by) for x in places])
        return places


def enter_sheet(
    course: Course,
    exam_id: str,
    table: Table,
    *,
    why: str = "",
    by: str,
    columns: Mapping[str, str] | None = None,
    dry_run: bool = False,
) -> Sheet:
    """A sheet of marks, wide or long. An empty cell changes nothing; one bad mark stops it all."""
    with open_ledger(course, exam_id, writing=not dry_run) as ledger:
        is_ours = any(OUT_OF in row.cells for sheet in table.sheets for row in sheet.rows[:1])
        mapped = {**({OUT_OF: "ignore"} if is_ours else {}), **(columns or {})}
        read = read_marks(table, candidates_of(ledger.exam), columns=mapped)
        places, standing = all_places(ledger.exam), Standing(ledger.decisions)
        forms = {paper.student.id: paper.form for paper in ledger.exam.papers}
        decisions, unchanged = [], 0
        for student, label, text in _filled(read.answers):
            place, reason = places[forms[student]][label], read.reasons.get((student, label), why)
            with located(file=table.name, place=f"{student}, item {label}"):
                _refuse_dropped(standing, place)
                number = parse_marks(text, place.item)
                new = _decision(ledger, "mark", place, student, number, reason, by)
            old = standing.ruling(student, place.form, label)
            if old and (old.marks, old.why, old.typed) == (new.marks, new.why, new.typed):
                unchanged += 1
            else:
                decisions.append(new)
        if not decisions and not unchanged:
            raise UserError("There are no marks in it.", "Fill it in and save it.", file=table.name)
        marked = dict.fromkeys(each.student for each in decisions if each.student)
        new_faces = [x for x in marked if not ledger.typed(x) and x not in standing.students]
        notices = list(read.notices)
        if new_faces:
            message = (
                f"These have no answers on record, and now count as present: {listed(new_faces)}."
            )
            notices.append(Notice("file", message))
        ledger.decisions += decisions
        if not dry_run:
            ledger.book.decide(decisions)
        return Sheet(
            ClassResults(ledger.exam, ledger.results()), len(decisions), unchanged, notices
        )


def _filled(cells: Mapping[str, Mapping[str, str]]) -> Iterator[tuple[str, str, str]]:
    for student, own in cells.items():
        yield from ((student, label, text) for label, text in own.items() if text.strip())


def _decision(
    ledger: Ledger,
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
    typed = ledger.typed(student).get(label) if student else None
    return Decision(action, place.form, label, student, marks, why, by, ledger.now, typed)


def _decide(ledger: Ledger, decisions: list[Decision]) -> None:
    ledger.book.decide(decisions)
    ledger.decisions += decisions


def _refuse_dropped(standing: Standing, place: Place) -> None:
    for_all = standing.latest(place.form, place.item.label)
    if for_all and for_all.action == "drop":
        raise UserError(f"{place.item.label} has been dropped.", "Undo that before marking it.")


def _place(ledger: Ledger, label: str) -> Place:
    paper = ledger.exam.papers[0]
    whose = f"The paper of {paper.student.id}"
    return find_label(all_places(ledger.exam)[paper.form], label, whose)


def _result(ledger: Ledger) -> Result:
    paper = ledger.exam.papers[0]
    return next(
        iter(ledger.results()), Result(paper, {}, None, ledger.exam.forms[paper.form].marks)
    )


def _marking(ledger: Ledger, before: Result, place: Place) -> Marking:
    after = _result(ledger)
    return Marking(before, after, (after.lines or before.lines)[place.item.label])
