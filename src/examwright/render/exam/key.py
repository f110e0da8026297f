"""The key: every student's final answers, in a table. Each page of it is stamped like a paper."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from pathlib import Path

from markupsafe import Markup

from examwright.exams.model import Exam, Paper
from examwright.printing import PrintResult, print_documents
from examwright.questions.answer_kinds import answer_of
from examwright.questions.answer_kinds.number import MORE_IN_THE_SCHEME
from examwright.questions.marks import format_marks
from examwright.render.exam.form_groups import (
    DocumentSequence,
    FormGroup,
    exam_name,
    form_groups,
    heading_context,
    is_anonymous,
    short_name,
)
from examwright.render.markup.columns import SlotColumns
from examwright.render.pages import Layouts
from examwright.text.slots import Slotted

# These agree with key.css.
_ROOM_MM = {"A4": (186.0, 246.0), "Letter": (191.0, 228.0)}
_ROW_MM, _PANEL_HEAD_MM = 7.4, 11.0
_ANSWER_CHARACTER_MM, _SMALL_CHARACTER_MM, _GAP_MM = 1.65, 1.25, 2.4


@dataclass(frozen=True)
class _KeyCells:
    """One column, for all who sit a form. Each cell has a line in large type and one in small."""

    label: str
    unit: str
    large: list[str]
    small: list[str]

    @cached_property
    def width_mm(self) -> float:
        large = max(map(len, [self.label, *self.large])) * _ANSWER_CHARACTER_MM
        small = max(map(len, [self.unit, *self.small])) * _SMALL_CHARACTER_MM
        return round(max(large, small) + _GAP_MM, 1)


@dataclass(frozen=True)
class KeyColumn:
    label: str
    unit: str
    width_mm: float
    large: tuple[Markup, ...]  # one for each row of the page
    small: tuple[Markup, ...]


def print_key(exam: Exam, path: Path, *, course: Path | None = None) -> PrintResult:
    return print_documents(key_pages(exam, course), path, title=f"{exam_name(exam)}: key")


def key_pages(exam: Exam, course: Path | None = None) -> Sequence[Slotted]:
    """The pages of the key.

    A student's answers are all on one page, in as many panels as the page's width needs.
    """
    layouts, context = Layouts(course), heading_context(exam)
    width, height = _ROOM_MM[exam.layout.page]
    tables = [(each, _panels(each, width)) for each in form_groups(exam)]
    counts = [_page_count(len(each.papers), len(panels), height) for each, panels in tables]
    places = []
    for at, ((group, panels), pages) in enumerate(zip(tables, counts, strict=True)):
        columns, rows = SlotColumns(), ceil(len(group.papers) / pages)
        numbers = [str(sum(counts[:at]) + page + 1) for page in range(pages)]
        items = (item for question in group.form.questions for item in question.items)
        skeleton = layouts.render(
            "key.html",
            **context,
            form=group.form.name,
            panels=[[_paged(each, rows, pages, columns) for each in panel] for panel in panels],
            rows=rows,
            page_number=Markup(columns.text(numbers)),
            page_count=sum(counts),
            written=[item.label for item in items if item.part.is_written],
            more=any(MORE_IN_THE_SCHEME in "".join(x.small) for each in panels for x in each[1:]),
        )
        documents = columns.documents(skeleton)
        places += [(documents, page) for page in range(pages)]
    return DocumentSequence(places)


def _page_count(students: int, panels: int, height_mm: float) -> int:
    return ceil(students / max(1, int((height_mm / panels - _PANEL_HEAD_MM) / _ROW_MM)))


def _paged(cells: _KeyCells, rows: int, pages: int, columns: SlotColumns) -> KeyColumn:
    def by_row(texts: list[str]) -> tuple[Markup, ...]:
        padded = texts + [""] * (rows * pages - len(texts))
        return tuple(Markup(columns.text(padded[row::rows])) for row in range(rows))

    large, small = by_row(cells.large), by_row(cells.small)
    return KeyColumn(cells.label, cells.unit, cells.width_mm, large, small)


def _panels(group: FormGroup, width_mm: float) -> list[list[_KeyCells]]:
    """The columns, shared evenly among the fewest panels. Each panel begins with the students."""
    students, answers = _students(group.papers), list(_answers(group))
    room = width_mm - students.width_mm
    panels = _packed(answers, room)
    for less in range(1, int(room)):
        if len(narrower := _packed(answers, room - less)) > len(panels):
            break
        panels = narrower
    return [[students, *each] for each in panels]


def _packed(answers: Sequence[_KeyCells], room_mm: float) -> list[list[_KeyCells]]:
    panels: list[list[_KeyCells]] = [[]]
    used = 0.0
    for each in answers:
        if panels[-1] and used + each.width_mm > room_mm:
            panels.append([])
            used = 0.0
        panels[-1].append(each)
        used += each.width_mm
    return panels


def _students(papers: Sequence[Paper]) -> _KeyCells:
    if is_anonymous(papers[0]):
        return _KeyCells("Paper code", "", [each.code for each in papers], [""] * len(papers))
    names = [short_name(each.student.name or each.student.id) for each in papers]
    ids = [f"{each.student.id}, {each.code}" for each in papers]
    return _KeyCells("Student", "id, paper code", names, ids)


def _answers(group: FormGroup) -> Iterator[_KeyCells]:
    for piece in group.form.pieces:
        variants = [paper.variants[piece.index] for paper in group.papers]
        for item in piece.items:
            answer, label = answer_of(item.part), f"{item.label} [{format_marks(item.out_of)}]"
            if cells := answer.key_cells(variants):
                large, small = [x.answer for x in cells], [x.accepted for x in cells]
                yield _KeyCells(label, answer.unit, large, small)
