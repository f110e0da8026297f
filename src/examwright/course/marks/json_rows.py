"""Marks as plain rows, for JSON and for the Python API."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from examwright.course.marks.results import ClassResults, explanation
from examwright.grading.totals import Result


def number(marks: Decimal | None) -> float | None:
    """Marks as a number for JSON, in which 2 looks better than 2.0."""
    return None if marks is None else float(marks) if marks % 1 else int(marks)


def copy_flags(marks: ClassResults) -> dict[tuple[str, str], str]:
    """The flag of each answer that matches another paper, by student id and label."""
    return {
        (each.paper.student.id, match.label): f"possible-copy:{each.source.student.id}"
        for each in marks.suspicions
        for match in each.matches
    }


def line_rows(result: Result, copied: dict[tuple[str, str], str]) -> Iterator[dict[str, Any]]:
    student = result.paper.student.id
    for label, line in result.lines.items():
        copy = copied.get((student, label))
        yield {
            "student": student,
            "item": label,
            "typed": line.typed or "",
            "verdict": line.verdict,
            "marks": number(line.marks),
            "out_of": number(line.out_of),
            "flags": [*line.flags, copy] if copy else list(line.flags),
            "reason": explanation(line),
            "counts": line.counts,
        }


def result_row(
    marks: ClassResults, result: Result, copied: dict[tuple[str, str], str]
) -> dict[str, Any]:
    student = result.paper.student
    flags = (copied.get((student.id, label)) for label in result.lines)
    return {
        "student": student.id,
        "name": student.name,
        "form": marks.exam.forms[result.paper.form].name,
        "status": result.status,
        "total": number(result.total),
        "out_of": number(result.out_of),
        "percent": None if result.percent is None else round(result.percent, 2),
        "pending": [line.label for line in result.pending],
        "flags": list(dict.fromkeys(filter(None, flags))),
        "items": list(line_rows(result, copied)),
    }
