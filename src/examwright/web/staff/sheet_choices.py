"""The choices between stored marks and an uploaded sheet's, and the notice once it is entered."""

from collections.abc import Mapping

from flask import request, url_for

from examwright.course.marks.mark_sheets import EnteredSheet
from examwright.text.plurals import counted
from examwright.web.notices import flash_notice
from examwright.web.posted_forms import is_from_page


def posted_choices() -> Mapping[str, str] | None:
    """`choices` for `enter_sheet`, as staff/sheet_choices.html posts them."""
    return request.form if is_from_page() else None


def flash_entered(exam_id: str, name: str, sheet: EnteredSheet) -> None:
    said = f"{name} is stored and marked: {counted(sheet.entered, 'mark')} entered"
    said += f", and {counted(sheet.kept, 'saved mark')} kept." if sheet.kept else "."
    undo = url_for("marks.undo_sheet", exam_id=exam_id), {"batch": sheet.batch}
    flash_notice(said, undo=undo if sheet.batch else None)
