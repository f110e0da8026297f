"""The key: every student's right answer to every item."""

from collections.abc import Iterator
from typing import Any

from examwright.exams.model import Exam, Paper, Piece
from examwright.questions.answer_kinds import answer_of
from examwright.questions.marks import format_marks


def key_rows(exam: Exam) -> Iterator[dict[str, Any]]:
    """The rows that `key --json` prints."""
    for paper in exam.papers:
        for piece in exam.forms[paper.form].pieces:
            yield from _rows(exam, paper, piece)


def key_lines(exam: Exam) -> Iterator[tuple[str, ...]]:
    """The rows that `key` prints: student, paper, item, marks, answer and what is accepted."""
    for paper in exam.papers:
        for piece in exam.forms[paper.form].pieces:
            for item in piece.items:
                answer = answer_of(item.part).key_line(paper.variants[piece.index])
                yield paper.student.id, paper.code, item.label, format_marks(item.out_of), *answer


def _rows(exam: Exam, paper: Paper, piece: Piece) -> Iterator[dict[str, Any]]:
    variant = paper.variants[piece.index]
    givens = {
        name: {"value": variant.givens[name], "unit": given.unit.spelling}
        for name, given in piece.template.givens.items()
    }
    for item in piece.items:
        yield {
            "student": paper.student.id,
            "item": item.label,
            "template": piece.template.id,
            "step": item.part.name,
            **{"value": None, "unit": "", "low": None, "high": None, "also": []},
            **answer_of(item.part).key_json(variant),
            "out_of": float(item.out_of),
            "givens": givens,
            "kind": item.part.kind,
            "paper": paper.code,
            "form": exam.forms[paper.form].name,
        }
