"""Uploading responses or marks: a dry run first, and then storing it."""

from dataclasses import dataclass
from typing import Any, cast, get_args

from flask import Blueprint, abort, request
from flask.typing import ResponseReturnValue

from examwright.course.exams import printed_files
from examwright.course.exams.built_exams import load_exam
from examwright.course.marks import uploads
from examwright.course.marks.grade import GradeResult, grade_table
from examwright.course.marks.manual_marks import EnteredSheet, enter_sheet
from examwright.errors import UserError
from examwright.exchange.responses import Repeats
from examwright.exchange.spreadsheets import Spreadsheet, parse_table
from examwright.exchange.spreadsheets.model import column_letters
from examwright.grading.places import all_places
from examwright.web.filters import fingerprint
from examwright.web.site import course
from examwright.web.staff.forms import (
    exam_page,
    exam_status_of,
    flash_notice,
    flashing_errors,
    marker,
    redirect_to,
    uploaded,
)

pages = Blueprint("responses", __name__, url_prefix="/staff/exams/<exam_id>/responses")

_COLUMN = "column-"
_ROWS_SAMPLED, _COLUMNS_OFFERED = 4, 200


@dataclass(frozen=True)
class UploadSettings:
    holds_marks: bool
    columns: dict[str, str]  # by letter
    repeats: Repeats
    why: str


@pages.get("")
def index(exam_id: str) -> ResponseReturnValue:
    exam_status = exam_status_of(exam_id)
    return exam_page(
        "responses", exam_status, files=printed_files.current_files(course(), exam_status.exam)
    )


@pages.post("")
def upload(exam_id: str) -> ResponseReturnValue:
    with flashing_errors():
        upload_id = uploads.store_upload(course(), *uploaded("table"))
        return redirect_to(
            ".preview_upload", exam_id=exam_id, upload_id=upload_id, holds=request.form.get("holds")
        )
    return redirect_to(".index", exam_id=exam_id)


@pages.route("/<upload_id>", methods=["GET", "POST"])
def preview_upload(exam_id: str, upload_id: str) -> ResponseReturnValue:
    exam_status, held, settings = (
        exam_status_of(exam_id),
        uploads.find_upload(course(), upload_id),
        _settings(),
    )
    table, tried = parse_table(held.content, held.name), fingerprint(repr(settings))
    # What is stored is what was shown: with other settings, it is shown again first.
    is_storing = request.form.get("store") == tried
    context: dict[str, Any] = {"is_retried": "store" in request.form}
    try:
        context["read"] = _read(exam_id, table, settings, dry_run=not is_storing)
    except UserError as error:
        context["error"] = error
    if is_storing and "read" in context:
        uploads.delete_upload(course(), upload_id)
        flash_notice(f"{held.name} is stored and marked.")
        return redirect_to("results.index", exam_id=exam_id)
    forms = all_places(load_exam(course(), exam_id, papers=False))
    page = exam_page(
        "upload_preview",
        exam_status,
        name=held.name,
        settings=settings,
        tried=tried,
        columns=_columns(table),
        labels=list(dict.fromkeys(label for form in forms for label in form)),
        **context,
    )
    return page, 422 if "error" in context else 200


def _settings() -> UploadSettings:
    sent = request.values
    repeats = sent.get("repeats", "last")
    if repeats not in get_args(Repeats):
        abort(400)
    named = ((name, target) for name, target in sent.items() if name.startswith(_COLUMN))
    columns = {name.removeprefix(_COLUMN): target for name, target in named if target}
    why = sent.get("why", "Marked from the script")
    return UploadSettings(sent.get("holds") == "marks", columns, cast(Repeats, repeats), why)


def _read(
    exam_id: str, table: Spreadsheet, settings: UploadSettings, dry_run: bool
) -> GradeResult | EnteredSheet:
    how: dict[str, Any] = {"columns": settings.columns, "dry_run": dry_run}
    if settings.holds_marks:
        return enter_sheet(course(), exam_id, table, why=settings.why, by=marker(), **how)
    return grade_table(course(), exam_id, table, repeats=settings.repeats, **how)


def _columns(table: Spreadsheet) -> dict[str, list[str]]:
    """The first few cells of each, by its letter."""
    rows = table.sheets[0].rows[:_ROWS_SAMPLED] if table.sheets else []
    width = min(max((len(row.cells) for row in rows), default=0), _COLUMNS_OFFERED)
    return {
        column_letters(at): [row.cell(at) for row in rows if row.cell(at).strip()]
        for at in range(width)
    }
