"""The table of specification: where a form's marks and minutes go."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import get_args

from examwright.exams.model import Exam, Form, Piece, Question
from examwright.printing import PrintResult, print_documents
from examwright.questions.model import Bloom, Difficulty
from examwright.render.exam.form_groups import exam_name, heading_context
from examwright.render.exam.sections import choice_rule
from examwright.render.pages import Layouts
from examwright.text.slots import Slotted

NO_OUTCOME = "None given"


@dataclass(frozen=True)
class SpecificationRow:
    label: str  # "3", or "3a–b" for a sub-question
    alternative: bool  # whether it is the "or" of the question before
    title: str
    topic: str
    outcome: str
    bloom: str
    difficulty: str
    minutes: float
    marks: Decimal


@dataclass(frozen=True)
class MarkShare:
    name: str
    labels: tuple[str, ...]
    marks: Decimal
    percent: int  # of the marks of all the questions set
    target: int | None = None


def print_specification(exam: Exam, path: Path, *, course: Path | None = None) -> PrintResult:
    layouts, context = Layouts(course), heading_context(exam)
    pages = [
        Slotted(layouts.render("specification.html", **context, **_tables(exam, form)))
        for form in exam.forms
    ]
    return print_documents(pages, path, title=f"{exam_name(exam)}: specification")


def _tables(exam: Exam, form: Form) -> dict[str, object]:
    sections = [
        [
            _row(question, piece, alternative=bool(at) and piece is question.pieces[0])
            for entry in section.entries
            for at, question in enumerate(entry.alternatives)
            for piece in question.pieces
        ]
        for section in form.sections
    ]
    rows = [row for section in sections for row in section]
    tables = (table for piece in form.pieces for table in piece.template.tables)
    return {
        "form": form.name,
        "marks": form.marks,
        "marks_set": sum(row.marks for row in rows),
        "sections": [
            {"title": each.title, "marks": each.marks, "choice": choice_rule(each), "rows": own}
            for each, own in zip(form.sections, sections, strict=True)
        ],
        "outcomes": _shares(rows, lambda row: row.outcome or NO_OUTCOME),
        "topics": _shares(rows, lambda row: row.topic),
        "blooms": _shares(rows, lambda row: row.bloom, get_args(Bloom)),
        "difficulties": _shares(
            rows,
            lambda row: row.difficulty,
            get_args(Difficulty),
            {name: exam.layout.target_split.get(name, 0) for name in get_args(Difficulty)},
        ),
        "least_minutes": _minutes(form, longest=False),
        "most_minutes": _minutes(form, longest=True),
        "unchecked_tables": sorted({each.title for each in tables if not each.checked}),
    }


def _row(question: Question, piece: Piece, *, alternative: bool) -> SpecificationRow:
    number, template = str(question.number), piece.template
    label = piece.items[0].label if question.pieces[1:] else number
    if question.pieces[1:] and piece.items[1:]:
        label += "–" + piece.items[-1].label.removeprefix(number)
    return SpecificationRow(
        label,
        alternative,
        template.title,
        template.topic,
        piece.outcome,
        template.bloom,
        template.difficulty,
        template.minutes,
        template.marks,
    )


def _shares(
    rows: Sequence[SpecificationRow],
    name_of: Callable[[SpecificationRow], str],
    names: Sequence[str] = (),
    targets: Mapping[str, int] | None = None,
) -> list[MarkShare]:
    names = names or sorted({name_of(row) for row in rows}, key=_in_natural_order)
    groups = [[row for row in rows if name_of(row) == name] for name in names]
    marks = [sum((row.marks for row in group), Decimal(0)) for group in groups]
    return [
        MarkShare(name, tuple(row.label for row in group), own, percent, (targets or {}).get(name))
        for name, group, own, percent in zip(names, groups, marks, _percents(marks), strict=True)
    ]


def _in_natural_order(name: str) -> tuple[bool, str, int, str]:
    """A sort key by which CO2 comes before CO10."""
    return name == NO_OUTCOME, name.rstrip("0123456789").casefold(), len(name), name


def _percents(marks: Sequence[Decimal]) -> list[int]:
    return [int(each * 100 / sum(marks) + Decimal("0.5")) for each in marks]


def _minutes(form: Form, *, longest: bool) -> float:
    """The time for a student who makes the slowest choices of question, or the quickest."""
    total, pick = 0.0, max if longest else min
    for section in form.sections:
        times = [
            pick(sum(x.template.minutes for x in each.pieces) for each in entry.alternatives)
            for entry in section.entries
        ]
        total += sum(sorted(times, reverse=longest)[: section.answer_any])
    return round(total, 1)
