"""The gradebook files that Moodle and Canvas import."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from examwright.exams.model import Student
from examwright.exchange import student_lookup
from examwright.exchange.notices import Notice, listed
from examwright.exchange.spreadsheets.writer import CellValue, csv_bytes

_CANVAS_OWN_COLUMN = re.compile("(?:Current|Final|Override) (?:Score|Points|Grade)")

Totals = Sequence[tuple[Student, Decimal | None]]  # None for an absent student


@dataclass(frozen=True)
class GradebookFile:
    content: bytes
    notices: tuple[Notice, ...] = ()


def moodle_gradebook(title: str, totals: Totals, out_of: Decimal) -> GradebookFile:
    """The totals as a file for Moodle's import of grades.

    One unknown student or one mark out of range fails Moodle's whole import.
    """
    sat = [(student, total) for student, total in totals if total is not None]
    rows: list[list[CellValue]] = []
    outside, unnumbered = [], []
    for student, total in sat:
        number = student.extra.get(student_lookup.MOODLE_ID_NUMBER, student.id)
        stand_ins = (student.email, student.extra.get(student_lookup.LOGIN))
        if student_lookup.MOODLE_ID_NUMBER not in student.extra and student.id in stand_ins:
            number = ""
            unnumbered.append(student.id)
        mark = min(max(total, Decimal(0)), out_of)
        if mark != total:
            outside.append(student.id)
        rows.append([number, student.email, student.name, mark])
    notices = []
    if outside:
        message = f"Moodle takes only 0 to {out_of}, so these totals were brought within that"
        notices.append(Notice("file", f"{message}: {listed(outside)}."))
    if unnumbered:
        message = f"In Moodle, map by 'Email address': {listed(unnumbered)} have no ID number."
        notices.append(Notice("file", message))
    header = ["ID number", "Email address", "Full name", title]
    return GradebookFile(csv_bytes(header, rows, byte_order_mark=False), tuple(notices))


def canvas_gradebook(title: str, totals: Totals, out_of: Decimal) -> GradebookFile:
    """The totals as a file for Canvas's import of grades.

    `ID` is Canvas's own, so it is filled only from a roster that came from Canvas.
    """
    rows: list[list[CellValue]] = [["Points Possible", "", "", "", "", out_of]]
    for student, total in totals:
        if total is None:
            continue  # an empty cell would clear a mark already in Canvas
        extra = student.extra
        from_canvas = student_lookup.CANVAS_ID in extra
        rows.append(
            [
                extra.get(student_lookup.CANVAS_NAME, student.name),
                extra.get(student_lookup.CANVAS_ID, ""),
                extra.get(student_lookup.CANVAS_SIS_ID, "") if from_canvas else student.id,
                extra.get(student_lookup.LOGIN, ""),
                extra.get(student_lookup.SECTION, ""),
                total,
            ]
        )
    header = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", title]
    notices = []
    if own := _CANVAS_OWN_COLUMN.search(title):
        message = f"Canvas ignores a column with '{own[0]}' in its header; rename it first."
        notices.append(Notice("file", message))
    return GradebookFile(csv_bytes(header, rows, byte_order_mark=False), tuple(notices))
