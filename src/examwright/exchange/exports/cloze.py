"""The answer fields of Moodle's cloze questions."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from html import escape
from typing import assert_never

from examwright.exchange.exports.model import (
    ExportEssay,
    ExportNumber,
    ExportOptions,
    ExportPairs,
    ExportPart,
    centred,
    decimal_text,
)

# The whole percentages among the grades that Moodle offers.
_GRADES = (100, 90, 80, 75, 70, 60, 50, 40, 30, 25, 20, 10, 5, 0)
# Moodle decodes entities once and then drops the backslashes before } and #.
_ESCAPES = str.maketrans(
    {"&": "&amp;", "#": r"\#", "}": r"\}", "~": "&#126;", "\\": "&amp;bsol;", "\n": " "}
)


def cloze_text(stem: str, parts: Sequence[ExportPart]) -> str:
    scale = weight_scale(parts)
    asked = (
        _braces_escaped(part.prompt) + _fields(part, int(_share(part) * scale)) for part in parts
    )
    return _braces_escaped(stem) + "".join(asked)


def weight_scale(parts: Sequence[ExportPart]) -> int:
    """The least factor that makes every weight a whole number, as Moodle needs."""
    return math.lcm(*(_share(part).denominator for part in parts))


def _share(part: ExportPart) -> Fraction:
    """The marks of each of a part's fields."""
    return Fraction(part.marks) / (
        len(part.answer.left) if isinstance(part.answer, ExportPairs) else 1
    )


def _braces_escaped(html: str) -> str:
    """The HTML with its braces escaped, so that they open no field."""
    return html.replace("{", "&#123;")


def _fields(part: ExportPart, weight: int) -> str:
    answer = part.answer
    if isinstance(answer, ExportNumber):
        return f"<p>{_field(weight, 'NUMERICAL', _numbers(answer))} {escape(answer.plain_unit)}</p>"
    if isinstance(answer, ExportOptions):
        kind = "MULTIRESPONSE" if answer.several else "MULTICHOICE_V"
        options = [
            _alternative(100 * each.correct, _escaped(text), each.feedback)
            for text, each in answer.lettered()
        ]
        return f"<div>{_field(weight, kind, options)}</div>"
    if isinstance(answer, ExportPairs):
        return _pairs(answer, weight)
    assert not isinstance(answer, ExportEssay)  # which is always a question of its own
    assert_never(answer)


def _pairs(answer: ExportPairs, weight: int) -> str:
    right = [_escaped(escape(each)) for each in answer.plain_lettered]
    lines = []
    for left, match in zip(answer.numbered, answer.matches, strict=True):
        options = [_alternative(100 * (at == match), each) for at, each in enumerate(right)]
        lines.append(f"<p>{_braces_escaped(left)} {_field(weight, 'MULTICHOICE', options)}</p>")
    return "".join(lines)


def _field(weight: int, kind: str, alternatives: Sequence[str]) -> str:
    return f"{{{weight}:{kind}:{'~'.join(alternatives)}}}"


def _numbers(box: ExportNumber) -> list[str]:
    """The alternatives of a numerical field.

    The first that matches wins, so what is right comes before any mistake.
    """
    answers = [(100, band, "") for band in box.accepted]
    answers += [
        (_grade(mistake.credit), mistake.band, mistake.feedback) for mistake in box.mistakes
    ]
    return [
        _alternative(grade, f"{decimal_text(value)}:{decimal_text(tolerance)}", feedback)
        for grade, band, feedback in answers
        for value, tolerance in centred(band)
    ]


def _grade(credit: Decimal) -> int:
    return next(grade for grade in _GRADES if grade <= credit * 100)


def _alternative(grade: int, answer: str, feedback: str = "") -> str:
    return (
        ("=" if grade == 100 else f"%{grade}%") + answer + (feedback and f"#{_escaped(feedback)}")
    )


def _escaped(html: str) -> str:
    return html.translate(_ESCAPES)
