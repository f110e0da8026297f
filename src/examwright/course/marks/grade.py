"""Recording answers, from a file or as they are typed, and marking them."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import PurePath

from examwright.course.folder import Course
from examwright.course.marks.exam_marks import BY_HAND, ExamMarks, MarkChange, open_exam_marks
from examwright.course.marks.results import ClassResults
from examwright.errors import UserError
from examwright.exams.model import Exam
from examwright.exchange.notices import Notice, listed, quoted
from examwright.exchange.responses import Repeats, ResponseTable, read_responses
from examwright.exchange.spreadsheets import Spreadsheet
from examwright.exchange.student_lookup import candidates_of
from examwright.grading.answer_parser import ParsedNumber, read_number
from examwright.grading.places import all_places
from examwright.grading.totals import Result
from examwright.questions.model import NumericStep

ONLINE = "typed online"
_UNIT_IN_HEADER = re.compile(r"(?: [(\[](?:in )?| in )([^\d()\[\]][^()\[\]]*?)[)\]]?[ .?:]*$")


@dataclass(frozen=True)
class GradeResult:
    marks: ClassResults  # of the whole class, with this file's answers added
    students: frozenset[str]  # those in the file
    notices: list[Notice]
    new_answers: int  # zero when the file had been graded before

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
) -> GradeResult:
    """Add a table's answers to those on record, and mark the class. All is stored, or nothing."""
    name = PurePath(table.name).name
    with open_exam_marks(course, exam_id, writing=not dry_run) as exam_marks:
        mark, candidates = exam_marks.exam.rules.decimal_mark, candidates_of(exam_marks.exam)
        read = read_responses(
            table, candidates, columns=columns, repeats=repeats, decimal_mark=mark
        )
        if not read.answers:
            mend = "Type the students' answers into it, and save it."
            raise UserError("There are no answers in it.", mend, file=table.name)
        kept = _drop_unfilled(exam_marks, read)
        _drop_corrected(exam_marks, read)
        for student, answers in read.answers.items():
            exam_marks.enter(student, answers, f"{name}, {read.places[student]}")
        changes = exam_marks.mark(afresh=True)
        notices = [*read.notices, *_other_units(exam_marks.exam, read.headers)]
        notices += _storing_notices(exam_marks, kept, changes)
        if not dry_run:
            exam_marks.save(name, changes)
        marks = ClassResults(exam_marks.exam, exam_marks.results())
    return GradeResult(marks, frozenset(read.answers), notices, exam_marks.entered)


def _other_units(exam: Exam, headers: Mapping[str, str]) -> Iterator[Notice]:
    """A header such as "1a (kN m)" over a box for N·m would make every bare number wrong."""
    steps = ((x, place.item.part.step) for own in all_places(exam) for x, place in own.items())
    boxes = ((label, step.unit) for label, step in steps if isinstance(step, NumericStep))
    for label, unit in dict.fromkeys(boxes):
        named = _UNIT_IN_HEADER.search(headers.get(label, ""))
        if named and not label.endswith(named[1].lower()):  # "1 (g)" is only the label
            one = read_number(f"1 {named[1]}", unit)
            if isinstance(one, ParsedNumber) and one.value != 1:
                box = f"in {unit}" if unit.pretty else "as it stands"
                message = f"{quoted(headers[label])} names another unit than the paper does."
                mend = f"A bare number was taken {box}; type the unit after any that is not."
                yield Notice("file", f"{message} {mend}")


def _drop_unfilled(exam_marks: ExamMarks, read: ResponseTable) -> list[str]:
    """A row or a column that is empty from end to end erases nothing.

    Two people may each fill in their own students or questions on a copy of one sheet.
    """
    filled = {x: {y for y, text in own.items() if text.strip()} for x, own in read.answers.items()}
    columns, kept = set().union(*filled.values()), []
    for student, own in read.answers.items():
        for label, old in exam_marks.stored.get(student, {}).items():
            is_unfilled = not filled[student] or label not in columns
            if label in own and is_unfilled and (old.typed or "").strip():
                del own[label]
                kept.append(f"{student} {label}")
    return kept


def _drop_corrected(exam_marks: ExamMarks, read: ResponseTable) -> None:
    """Grading a file again does not bring back an answer that a person has since put right."""
    own_words = (x for x in exam_marks.book.earlier_responses() if not x.source.startswith(BY_HAND))
    for (student, label), typed in {(x.student, x.label): x.typed for x in own_words}.items():
        is_corrected = exam_marks.stored[student][label].source.startswith(BY_HAND)
        if is_corrected and read.answers.get(student, {}).get(label) == typed:
            del read.answers[student][label]


def _storing_notices(
    exam_marks: ExamMarks, kept: list[str], changes: list[MarkChange]
) -> Iterator[Notice]:
    if kept:
        message = f"An empty row or column erases nothing, so these answers stand: {listed(kept)}."
        yield Notice("file", f"{message} A dash in a cell makes an answer blank.")
    replaced = [
        f"{student} {label} {quoted(old.typed or '')} by {quoted(exam_marks.typed(student)[label])}"
        for student, label, old in exam_marks.replaced()
        if (old.typed or "").strip()
    ]
    if replaced:
        yield Notice(
            "file", f"Earlier answers are replaced, and kept in history: {listed(replaced)}."
        )
    if changes:
        which = listed([f"{each.student} {each.label}" for each in changes])
        cause = "through follow-through or a change of rules"
        yield Notice("file", f"Marks change for answers already on record, {cause}: {which}.")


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
