"""Where an exam's marks stand, what still awaits a person, and the files that carry them away."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Literal

from examwright.course.folder import Course
from examwright.course.marks.exam_marks import open_exam_marks
from examwright.exams.model import Exam
from examwright.exchange import lms_gradebooks
from examwright.exchange.notices import Notice, listed
from examwright.exchange.spreadsheets.writer import CellValue, csv_bytes, xlsx_bytes
from examwright.grading.analysis.copy_detection import Suspicion, find_copying
from examwright.grading.places import by_asked, key_text, name_of
from examwright.grading.totals import ItemResult, Result
from examwright.grading.verdicts import share_of

Format = Literal["csv", "tsv", "xlsx", "moodle", "canvas"]
OUT_OF = "out_of"  # a column of the review sheet that is only for the marker's eye
_HeaderAndRows = tuple[list[str], list[list[CellValue]]]
_MARKUP = re.compile(r"[$*_`\\]")


@dataclass(frozen=True)
class ClassResults:
    exam: Exam
    results: list[Result]  # in roster order, the absent included

    @cached_property
    def sat(self) -> list[Result]:
        return [each for each in self.results if each.total is not None]

    @cached_property
    def suspicions(self) -> list[Suspicion]:
        return find_copying(self.exam, self.sat)

    @property
    def review_queue(self) -> list[tuple[Result, ItemResult]]:
        return [(result, line) for result in self.sat for line in result.to_review]


@dataclass(frozen=True)
class ResultsFile:
    content: bytes
    suffix: str
    notices: tuple[Notice, ...] = ()


def load_results(course: Course, exam_id: str) -> ClassResults:
    """The class's results. Answers that are saved but not yet marked are marked on the way."""
    with open_exam_marks(course, exam_id) as exam_marks:
        return ClassResults(exam_marks.exam, exam_marks.results())


def load_result(course: Course, exam_id: str, student: str) -> tuple[Exam, Result]:
    """One student's result, and the exam with only their paper in it."""
    with open_exam_marks(course, exam_id, student) as exam_marks:
        return exam_marks.exam, exam_marks.result()


def explanation(line: ItemResult) -> str:
    """The reason and the author's feedback, as one plain text."""
    return f"{line.reason} {_plain(line.feedback)}" if line.feedback else line.reason


@lru_cache(maxsize=1024)
def _plain(markdown: str) -> str:
    if not _MARKUP.search(markdown):
        return " ".join(markdown.split())
    from examwright.render.markup import show_markdown  # slow to import

    return " ".join(show_markdown(markdown, inline=True, plain=True).split())


def results_file(marks: ClassResults, form: Format) -> ResultsFile:
    if form in ("moodle", "canvas"):
        return _gradebook(marks, form)
    answers = {"Answers": _answers(marks)} if form == "xlsx" else {}
    return _tables({"Results": _totals(marks), **answers}, form)


def review_sheet(marks: ClassResults, form: Format) -> ResultsFile:
    """A row for each answer that awaits a person, with room for its marks."""
    header = ["id", "name", "item", "answer", OUT_OF, "marks", "why"]
    rows: list[list[CellValue]] = [
        [x.paper.student.id, x.paper.student.name, line.label, line.typed, line.out_of, None, ""]
        for x, line in marks.review_queue
    ]
    return _tables({"Marks": (header, rows)}, form)


def _tables(sheets: dict[str, _HeaderAndRows], form: Format) -> ResultsFile:
    """A file of the tables. Only a workbook holds more than the first."""
    if form == "xlsx":
        return ResultsFile(xlsx_bytes(sheets), ".xlsx")
    first = next(iter(sheets.values()))
    return ResultsFile(csv_bytes(*first, separator="," if form == "csv" else "\t"), f".{form}")


def _gradebook(marks: ClassResults, form: Format) -> ResultsFile:
    """The totals for an LMS, which has one maximum and cannot say that a total is not final."""
    out_of = max(each.out_of for each in marks.sat or marks.results)
    totals = [(each.paper.student, _scaled(each, out_of)) for each in marks.results]
    write = lms_gradebooks.moodle_gradebook if form == "moodle" else lms_gradebooks.canvas_gradebook
    book = write(marks.exam.heading.title, totals, out_of)
    notices = list(book.notices)
    if scaled := [each.paper.student.id for each in marks.sat if each.out_of != out_of]:
        message = f"These totals were out of less, and are scaled to {out_of}: {listed(scaled)}."
        notices.append(Notice("file", message))
    if pending := [each.paper.student.id for each in marks.sat if each.pending]:
        message = f"These totals still await a person, and may rise: {listed(pending)}."
        notices.append(Notice("file", message))
    return ResultsFile(book.content, ".csv", tuple(notices))


def _scaled(result: Result, out_of: Decimal) -> Decimal | None:
    if result.total is None or result.out_of in (0, out_of):
        return result.total
    return share_of(result.total, out_of / result.out_of)


def _totals(marks: ClassResults) -> _HeaderAndRows:
    """The table of totals, with a column an item. A mark that a choice leaves out is empty."""
    asked = by_asked(marks.exam)
    header = ["id", "name", "email", "form", "total", "out_of", "percent", "status", "pending"]
    header += [name_of(marks.exam, places) for places in asked.values()]
    rows = []
    for result in marks.results:
        student, percent = result.paper.student, result.percent
        lines = (x for x in result.lines.values() if x.counts and not x.is_pending and x.out_of)
        own = {line.place.asked: line.marks for line in lines}
        row: list[CellValue] = [student.id, student.name, student.email]
        row += [marks.exam.forms[result.paper.form].name, result.total, result.out_of]
        row += [None if percent is None else round(percent, 1), result.status]
        row += [" ".join(line.label for line in result.pending), *map(own.get, asked)]
        rows.append(row)
    return header, rows


def _answers(marks: ClassResults) -> _HeaderAndRows:
    header = ["id", "item", "typed", "key", "verdict", "marks", "out_of", "reason", "flags"]
    rows: list[list[CellValue]] = [
        [
            *(result.paper.student.id, line.label, line.typed, key_text(result.paper, line.place)),
            *(line.verdict, line.marks, line.out_of, explanation(line), " ".join(line.flags)),
        ]
        for result in marks.sat
        for line in result.lines.values()
    ]
    return header, rows
