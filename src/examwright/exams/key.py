"""The key: every student's right answer to every item."""

from collections.abc import Iterator
from typing import Any

from examwright.exams.model import Exam, Paper, Piece
from examwright.questions.marks import format_marks
from examwright.questions.model import NumericStep, Part, WrittenStep
from examwright.questions.variants.options import key_letters
from examwright.questions.variants.variant import Variant
from examwright.questions.worked_solution import accepted_ranges, printed_keys


def key_rows(exam: Exam) -> Iterator[dict[str, Any]]:
    """As `key --json` prints them."""
    for paper in exam.papers:
        for piece in exam.forms[paper.form].pieces:
            yield from _rows(exam, paper, piece)


def key_lines(exam: Exam) -> Iterator[tuple[str, ...]]:
    """For a person: student, paper, item, marks, answer and what is accepted."""
    for paper in exam.papers:
        for piece in exam.forms[paper.form].pieces:
            for item in piece.items:
                answer = _in_words(item.part, paper.variants[piece.index])
                yield paper.student.id, paper.code, item.label, format_marks(item.out_of), *answer


def _in_words(part: Part, variant: Variant) -> tuple[str, str]:
    step = part.step
    if isinstance(step, NumericStep) and not step.choices:
        bands = variant.bands[part.name]
        answer = printed_keys(bands[:1])[0] + step.unit.suffix.replace("\xa0", " ")
        return answer, " or ".join(accepted_ranges(bands))
    if isinstance(step, WrittenStep):
        return "written", "see the scheme"
    return key_letters(step, variant.options[part.name]), ""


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
            **_answer(item.part, variant),
            "out_of": float(item.out_of),
            "givens": givens,
            "kind": item.part.kind,
            "paper": paper.code,
            "form": exam.forms[paper.form].name,
        }


def _answer(part: Part, variant: Variant) -> dict[str, Any]:
    step = part.step
    answer: dict[str, Any] = {"value": None, "unit": "", "low": None, "high": None, "also": []}
    if isinstance(step, NumericStep) and not step.choices:
        key, *others = variant.bands[part.name]
        also = [each._asdict() for each in others]
        return answer | key._asdict() | {"unit": step.unit.spelling, "also": also}
    if isinstance(step, WrittenStep):
        return answer
    return answer | {"value": key_letters(step, variant.options[part.name])}
