"""The workbook in which staff type the answers from the papers."""

import io
from collections import defaultdict
from pathlib import Path
from typing import Any

from examwright.exams.model import Exam
from examwright.exchange.spreadsheets.writer import (
    column_width,
    new_workbook,
    write_file,
    write_text,
)
from examwright.questions.answer_kinds import answer_of

_WHO = ("id", "name", "paper")
_ANSWER_WIDTH = 15
_LONGEST_PROMPT = 255  # Excel's limit
_ADVICE = (
    "Type each answer exactly as the student wrote it. A bare number is in the unit in the header;"
    " any other unit converts. Leave an absent student's row empty. For a paper handed in with"
    " nothing on it, type - in any box."
)


def write_response_sheet(path: Path, exam: Exam) -> None:
    write_file(path, response_sheet_bytes(exam))


def response_sheet_bytes(exam: Exam) -> bytes:
    hints = _hints(exam)
    labels = sorted(hints, key=_paper_order)
    who = (*_WHO, "form") if len(exam.forms) > 1 else _WHO
    rows = [
        (paper.student.id, paper.student.name, paper.code, exam.forms[paper.form].name)
        for paper in exam.papers
    ]
    stream = io.BytesIO()
    with new_workbook(stream) as book:
        sheet = book.add_worksheet("Responses")
        text = book.add_format({"num_format": "@"})
        unused = book.add_format({"num_format": "@", "bg_color": "#BFBFBF"})
        for column, title in enumerate(who):
            sheet.set_column(column, column, column_width(row[column] for row in rows), text)
            write_text(sheet, 0, column, title, _header_style(book, ""))
            for index, row in enumerate(rows, start=1):
                write_text(sheet, index, column, row[column], text)
        for column, label in enumerate(labels, start=len(who)):
            _answer_column(book, sheet, column, label, hints[label], len(rows), text)
            for index, row in enumerate(rows, start=1):
                sheet.write_blank(index, column, None, text if row[3] in hints[label] else unused)
        sheet.data_validation(0, 0, 0, 0, {"validate": "any", "input_message": _ADVICE})
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        sheet.freeze_panes(1, len(who))
    return stream.getvalue()


def _answer_column(
    book: Any, sheet: Any, column: int, label: str, hints: dict[str, str], rows: int, text: Any
) -> None:
    distinct = list(dict.fromkeys(hints.values()))
    by_form = [f"{form}: {hint}" for form, hint in hints.items()]
    shown = distinct if len(distinct) == 1 else by_form
    heading = ", ".join(shown) if len(shown) <= 2 else "by form"
    sheet.set_column(column, column, max(_ANSWER_WIDTH, len(label) + len(heading) + 5), text)
    write_text(sheet, 0, column, label, _header_style(book, heading))
    prompt = {"input_title": label, "input_message": "\n".join(shown)[:_LONGEST_PROMPT]}
    sheet.data_validation(1, column, max(rows, 1), column, {"validate": "any", **prompt})


def _header_style(book: Any, hint: str) -> Any:
    """A header's style, whose format shows the unit so that the cell holds only the label."""
    shown = hint.replace('"', "″")
    number_format = f'@" ({shown})"' if hint else "@"
    style = {"bold": True, "bottom": 1, "bg_color": "#E8EEF4", "num_format": number_format}
    return book.add_format(style)


def _hints(exam: Exam) -> dict[str, dict[str, str]]:
    """What each item's box takes, by label and then by form."""
    hints: dict[str, dict[str, str]] = defaultdict(dict)
    for form in exam.forms:
        for question in form.questions:
            for item in question.items:
                hints[item.label][form.name] = answer_of(item.part).column_hint
    return hints


def _paper_order(label: str) -> tuple[int, str, int, str]:
    number = label.rstrip("abcdefghijklmnopqrstuvwxyz")
    return len(number), number, len(label), label
