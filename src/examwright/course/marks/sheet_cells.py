"""The filled cells of a sheet of marks, be it a marker's own or one that `results` wrote."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation

from examwright.course.marks.results import OUT_OF
from examwright.exams.model import Exam
from examwright.exchange.column_headers import role_of
from examwright.exchange.notices import Notice
from examwright.exchange.responses import read_marks
from examwright.exchange.spreadsheets import Row, Sheet, Spreadsheet
from examwright.exchange.student_lookup import StudentLookup, candidates_of
from examwright.grading.places import by_asked, name_of

# The headers by which each of our own sheets is known.
_TOTALS = {"id", "total", OUT_OF, "status"}
_ANSWERS = {"id", "item", "typed", "verdict", "marks"}
_REVIEW = {"id", "item", "answer", OUT_OF, "marks"}


@dataclass(frozen=True)
class MarkCell:
    student: str
    label: str
    text: str
    why: str  # the reason on its row, if there is one
    is_exported: bool = False  # whether we filled the sheet in, so that most cells are nobody's
    total: Decimal | None = None  # on its row in the results, unless the row still adds up to it
    answer: str | None = None  # as the review sheet showed it
    is_placeholder: bool = False  # the zero that the sheet of answers has for an unmarked one

    @property
    def key(self) -> tuple[str, str]:
        return self.student, self.label


def mark_cells(
    table: Spreadsheet, exam: Exam, columns: Mapping[str, str]
) -> tuple[list[MarkCell], list[Notice]]:
    """The cells, and what the reader has to say of the file."""
    reader = _Reader(table, exam)
    exported = [x for x in table.sheets if _has(x, _TOTALS) or _has(x, _ANSWERS)]
    cells: list[MarkCell] = []
    for sheet in exported if not columns else ():
        cells += reader.exported(sheet)
    others = tuple(x for x in table.sheets if columns or x not in exported)
    if others and (columns or not exported):
        cells += (replace(x, is_exported=bool(exported)) for x in reader.filled(others, columns))
    elif others:
        message = "Only the sheets that `results` wrote were read."
        reader.notices += (Notice("file", message, f"sheet '{x.name}'") for x in others)
    return cells, list(dict.fromkeys(reader.notices))


def plain_number(text: str) -> Decimal | None:
    try:
        number = Decimal(text.strip().replace(",", ".").replace("−", "-"))
    except InvalidOperation:
        return None
    return number if number.is_finite() and abs(number.adjusted()) < 20 else None


def _has(sheet: Sheet, headers: set[str]) -> bool:
    return headers <= set(sheet.rows[0].cells)


class _Reader:
    def __init__(self, table: Spreadsheet, exam: Exam) -> None:
        self._table, self._exam, self._candidates = table, exam, candidates_of(exam)
        self._lookup = StudentLookup(self._candidates)
        self.notices: list[Notice] = []

    def filled(self, sheets: tuple[Sheet, ...], columns: Mapping[str, str]) -> Iterator[MarkCell]:
        ours = {OUT_OF: "ignore"} if any(_has(x, {OUT_OF}) for x in sheets) else {}
        table = replace(self._table, sheets=sheets)
        read = read_marks(table, self._candidates, columns={**ours, **columns})
        self.notices += read.notices
        shown = {
            (student, row["item"]): row["answer"]
            for sheet in sheets
            if _has(sheet, _REVIEW)
            for _, student, row in self._rows(sheet)
        }
        for student, own in read.answers.items():
            for label, text in own.items():
                if text.strip():
                    why = read.reasons.get((student, label), "")
                    yield MarkCell(student, label, text, why, answer=shown.get((student, label)))

    def exported(self, sheet: Sheet) -> Iterator[MarkCell]:
        """A sheet of the results, read as the long table `id, item, marks, why`.

        That is how a column such as "A:2b, B:4b" reaches each student's own item.
        """
        forms = {paper.student.id: paper.form for paper in self._exam.papers}
        labels = {
            name_of(self._exam, places): {each.form: each.item.label for each in places}
            for places in by_asked(self._exam).values()
        }
        reasons = [x for x in sheet.rows[0].cells if role_of(x) == "why" and x != "reason"]
        rows, totals = [Row(sheet.rows[0].number, ["id", "item", "marks", "why"])], {}
        placeholders = set()
        for number, student, row in self._rows(sheet):
            if _has(sheet, _ANSWERS):
                marks = {row["item"]: row["marks"]}
                if row["verdict"] == "review" and plain_number(row["marks"]) == 0:
                    placeholders.add((student, row["item"]))
            else:
                form = forms.get(student, 0)
                marks = {x.get(form, name): row[name] for name, x in labels.items() if name in row}
                total = plain_number(row["total"])
                if total != sum(filter(None, map(plain_number, marks.values()))):
                    totals[student] = total
            why = row[reasons[0]] if reasons else ""
            rows += (Row(number, [row["id"], x, text, why]) for x, text in marks.items() if text)
        for cell in self.filled((Sheet(sheet.name, rows),), {}) if rows[1:] else ():
            yield replace(
                cell,
                is_exported=True,
                total=totals.get(cell.student),
                is_placeholder=cell.key in placeholders and not cell.why,
            )

    def _rows(self, sheet: Sheet) -> Iterator[tuple[int, str, dict[str, str]]]:
        """Each row's number, its student's id ("" for a stranger) and its cells by header."""
        header, *rows = sheet.rows
        for row in rows:
            cells = {title: row.cell(at) for at, title in enumerate(header.cells)}
            found = self._lookup.by_id(cells["id"])
            yield row.number, found[0].student.id if len(found) == 1 else "", cells
