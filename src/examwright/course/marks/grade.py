"""Recording answers, from a file or as they are typed, and marking them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from hashlib import sha256
from pathlib import PurePath
from typing import NamedTuple

from examwright.course.folder import Course
from examwright.course.marks.answer_changes import earlier_answers, store_of
from examwright.course.marks.exam_marks import BY_HAND, HELD, ExamMarks, MarkChange, open_exam_marks
from examwright.course.marks.holds import hold_reason, mark_and_hold
from examwright.course.marks.results import ClassResults
from examwright.course.marks.table_units import apply_units
from examwright.errors import Conflict, UserError, located
from examwright.exchange.notices import Notice, listed, quoted
from examwright.exchange.responses import Repeats, ResponseTable, read_responses
from examwright.exchange.spreadsheets import Spreadsheet
from examwright.exchange.student_lookup import candidates_of
from examwright.grading.decisions import DecisionsInForce
from examwright.grading.key_check.table import Keys
from examwright.grading.places import all_places
from examwright.grading.totals import Result
from examwright.store.marks import LabelledResponse

ONLINE = "typed online"


class Replacement(NamedTuple):
    student: str
    label: str
    before: str
    source: str  # of `before`
    after: str


@dataclass(frozen=True)
class GradeResult:
    marks: ClassResults  # of the whole class, with this file's answers added
    students: frozenset[str]  # those in the file
    notices: list[Notice]
    new_answers: int  # zero when the file had been graded before
    replaced: list[Replacement]  # answers on record for which the file has others
    made_absent: list[str]  # students whose rows have been changed to say so
    not_absent: list[str]  # students whom the file calls absent, but who have answers on record
    changes_something: bool
    version: str  # stands for exactly this outcome
    change_id: int | None  # by which it can be undone; None if nothing was stored

    @property
    def results(self) -> list[Result]:
        return [each for each in self.marks.sat if each.paper.student.id in self.students]


def grade_table(
    course: Course,
    exam_id: str,
    table: Spreadsheet,
    *,
    columns: Mapping[str, str] | None = None,
    repeats: Repeats = "last",
    dry_run: bool = False,
    as_typed: bool = False,
    erase_empty: bool = False,
    by: str = "",
    previewed: str | None = None,
) -> GradeResult:
    """Add a table's answers to those on record, and mark the class. All is stored, or nothing.

    `as_typed` takes each cell as it is stored, and holds nothing for review. With `erase_empty`,
    an empty cell erases an answer. `previewed` is the `version` of the dry run that a person saw.
    """
    name = PurePath(table.name).name
    with open_exam_marks(course, exam_id, writing=not dry_run) as exam_marks:
        exam_marks.mark()  # only a marked answer goes into the history
        read = _read(exam_marks, table, columns, repeats)
        apply_units(read, Keys(exam_marks.exam), as_typed=as_typed)
        for (student, label), doubt in read.doubts.items() if as_typed else ():
            if doubt.own_text is not None:
                read.answers[student][label] = doubt.own_text
        made_absent = _changed_to_absent(exam_marks, read)
        taken = [(x, *each) for x in made_absent for each in exam_marks.responses.pop(x).items()]
        kept = _drop_empty(exam_marks, read, name, erase_empty)
        _drop_corrected(exam_marks, read)
        for student, answers in read.answers.items():
            exam_marks.enter(student, answers, f"{name}, {read.places[student]}")
        with located(file=table.name):
            changes, holds = mark_and_hold(exam_marks, read, as_typed=as_typed)
        marks = ClassResults(exam_marks.exam, exam_marks.results())
        replaced, held_or_released = _replacements(exam_marks), _hold_changes(exam_marks, changes)
        present = {each.paper.student.id for each in marks.sat}
        not_absent = [student for student in read.said_absent if student in present]
        notices = [*read.notices, *holds]
        notices += _absence_notices(exam_marks, read, made_absent, not_absent)
        notices += _storing_notices(kept, replaced, changes)
        version = _version(exam_marks, marks, read, replaced, made_absent)
        if previewed not in (None, version):
            cause = "The answers, the marks or the papers have changed since the dry run."
            raise Conflict(cause, "Nothing was stored. Look at it again.")
        change_id = None
        if not dry_run:
            exam_marks.save(name, changes)
            exam_marks.book.remember(taken, f"made absent: {name}")
            store_of(exam_marks).remove_responses(each[:2] for each in taken)
        if not dry_run and (exam_marks.entered or held_or_released or taken):
            earlier = earlier_answers([*exam_marks.replaced(), *held_or_released, *taken])
            change_id = store_of(exam_marks).add(earlier, by, exam_marks.now, file_name=name)
    return GradeResult(
        marks,
        frozenset(read.answers),
        notices,
        exam_marks.entered,
        replaced,
        made_absent,
        not_absent,
        bool(exam_marks.entered or changes or taken),
        version,
        change_id,
    )


def _read(
    exam_marks: ExamMarks, table: Spreadsheet, columns: Mapping[str, str] | None, repeats: Repeats
) -> ResponseTable:
    on_record = {student for student in exam_marks.responses if exam_marks.typed(student)}
    read = read_responses(
        table,
        candidates_of(exam_marks.exam),
        columns=columns,
        repeats=repeats,
        decimal_mark=exam_marks.exam.rules.decimal_mark,
        on_record=on_record,
        other_codes=store_of(exam_marks).other_codes,
    )
    if not read.answers and on_record.isdisjoint(read.said_absent):
        mend = "Type the students' answers into it, and save it."
        raise UserError("There are no answers in it.", mend, file=table.name)
    return read


def _changed_to_absent(exam_marks: ExamMarks, read: ResponseTable) -> list[str]:
    """Those whom the file calls absent, and whose answers are all from an earlier copy of it.

    A copy is known by the other answers that it repeats. Any other file may be that of another
    room or sitting, and a script that a person has marked was handed in.
    """
    if not read.said_absent:
        return []
    copies = {
        old.recorded_at
        for student, own in read.answers.items()
        for label, old in exam_marks.responses.get(student, {}).items()
        if (old.typed or "").strip() and own.get(label) == old.typed and not old.is_online
    }
    by_hand = DecisionsInForce(exam_marks.decisions).students
    recorded = {
        x: {exam_marks.responses[x][label].recorded_at for label in exam_marks.typed(x)}
        for x in read.said_absent
    }
    return [x for x, times in recorded.items() if times and times <= copies and x not in by_hand]


def _drop_empty(
    exam_marks: ExamMarks, read: ResponseTable, name: str, erase_empty: bool
) -> list[str]:
    """Leave out the empty cells that would erase an answer unasked, and return which they are.

    Two people may each fill in their own part of a copy of one sheet, so a row or a column that is
    empty from end to end never erases.
    """
    columns = {x for own in read.answers.values() for x, text in own.items() if text.strip()}
    kept = []
    for student, own in read.answers.items():
        on_record = exam_marks.responses.get(student, {})
        filled = {label: text for label, text in own.items() if text.strip()}
        stored = {x: old for x, old in on_record.items() if x in own and (old.typed or "").strip()}
        emptied = {label: old for label, old in stored.items() if label not in filled}
        # A cell or two deleted from the very file that gave them, and nothing else touched.
        is_edited = (
            2 * len(emptied) < len(filled)
            and all(x in stored and stored[x].typed == text for x, text in filled.items())
            and all(old.source.startswith(f"{name}, ") for old in emptied.values())
        )
        # Putting a shifted row right moves its gaps too.
        moved = (old for x, old in stored.items() if filled.get(x, old.typed) != old.typed)
        corrected = set(map(hold_reason, moved)) - {""} if 2 * len(filled) > len(own) else set()
        for label, old in emptied.items():
            is_erased = (erase_empty or is_edited) and filled and label in columns
            is_borrowed = (student, label) in read.doubts and hold_reason(old)
            if not (is_erased or is_borrowed or hold_reason(old) in corrected):
                del own[label]
                kept.append(f"{student} {label}")
    return kept


def _drop_corrected(exam_marks: ExamMarks, read: ResponseTable) -> None:
    """Leave out the answers that a person has put right since the file was last graded."""
    own_words = (x for x in exam_marks.book.earlier_responses() if not x.source.startswith(BY_HAND))
    for (student, label), typed in {(x.student, x.label): x.typed for x in own_words}.items():
        present = exam_marks.stored.get(student, {}).get(label)
        is_corrected = present and present.source.startswith(BY_HAND)
        if is_corrected and read.answers.get(student, {}).get(label) == typed:
            del read.answers[student][label]


def _replacements(exam_marks: ExamMarks) -> list[Replacement]:
    return [
        Replacement(x, label, old.typed, old.source, exam_marks.responses[x][label].typed or "")
        for x, label, old in exam_marks.replaced()
        if old.typed and old.typed.strip()
    ]


def _hold_changes(exam_marks: ExamMarks, changes: list[MarkChange]) -> list[LabelledResponse]:
    """The answers on record that have been held or released, as they were."""
    cells = ((x.student, x.label) for x in changes if HELD in (*x.before.flags, *x.after.flags))
    return [
        (x, label, old) for x, label in cells if (old := exam_marks.stored.get(x, {}).get(label))
    ]


def _version(
    exam_marks: ExamMarks,
    marks: ClassResults,
    read: ResponseTable,
    replaced: list[Replacement],
    made_absent: list[str],
) -> str:
    """A digest of what a dry run shows. Other students' marks may change without spoiling it."""
    results = (each for each in marks.results if each.paper.student.id in read.answers)
    totals = [(x.paper.code, x.total and float(x.total), len(x.pending)) for x in results]
    shown = (exam_marks.record.key, exam_marks.entered, replaced, made_absent, totals)
    return sha256(repr(shown).encode()).hexdigest()[:20]


def _absence_notices(
    exam_marks: ExamMarks, read: ResponseTable, made_absent: list[str], not_absent: list[str]
) -> Iterator[Notice]:
    for student in made_absent:
        message = (
            f"This now says that {student} is absent, so their answers go into the history."
            " Undoing the file brings them back."
        )
        yield Notice("file", message, read.said_absent[student])
    for student in not_absent:
        message = (
            f"This says that {student} is absent, but the answers and marks on record stand."
            f" To take them away, run `examwright absent {exam_marks.record.id} {student}`."
        )
        yield Notice("file", message, read.said_absent[student])


def _storing_notices(
    kept: list[str], replaced: list[Replacement], changes: list[MarkChange]
) -> Iterator[Notice]:
    if kept:
        message = f"These answers stand, although their cells are empty: {listed(kept)}."
        yield Notice("file", f"{message} To make one blank, type a dash or pass --erase-empty.")
    if replaced:
        which = [f"{x.student} {x.label} {quoted(x.before)} by {quoted(x.after)}" for x in replaced]
        message = f"Earlier answers are replaced, and kept in history: {listed(which)}."
        yield Notice("replaced", message)
    released = [f"{x.student} {x.label}" for x in changes if HELD in x.before.flags]
    if released:
        yield Notice("file", f"These answers are no longer held for review: {listed(released)}.")
    if others := [f"{x.student} {x.label}" for x in changes if HELD not in x.before.flags]:
        cause = "through follow-through or a change of rules"
        message = f"Marks change for answers already on record, {cause}: {listed(others)}."
        yield Notice("file", message)


def mark_saved(course: Course, exam_id: str, sat_online: Iterable[str] = ()) -> ClassResults:
    """Mark what has been saved. Those who `sat_online` are present even if they typed nothing."""
    with open_exam_marks(course, exam_id, writing=True) as exam_marks:
        places, students = all_places(exam_marks.exam), set(sat_online)
        for paper in (each for each in exam_marks.exam.papers if each.student.id in students):
            typed = exam_marks.typed(paper.student.id)
            blanks = {label: "" for label in places[paper.form] if label not in typed}
            exam_marks.enter(paper.student.id, blanks, ONLINE, online=True)
        exam_marks.save(ONLINE, exam_marks.mark())
        return ClassResults(exam_marks.exam, exam_marks.results())
