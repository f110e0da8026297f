"""Uploading responses or marks, with a dry run first; undoing that; making a student absent."""

import re
from dataclasses import dataclass, field, replace
from typing import Any, cast, get_args

from flask import Blueprint, abort, request, url_for
from flask.typing import ResponseReturnValue

from examwright.course.exams import printed_files
from examwright.course.marks import answer_changes, uploads
from examwright.course.marks.grade import GradeResult, grade_table
from examwright.course.marks.manual_marks import find_student
from examwright.course.marks.mark_sheets import EnteredSheet, enter_sheet
from examwright.errors import Conflict, UserError
from examwright.exchange.notices import listed
from examwright.exchange.responses import MarksSheetError, Repeats
from examwright.exchange.spreadsheets import Spreadsheet, parse_table
from examwright.text.plurals import counted
from examwright.web.confirmation import confirm
from examwright.web.filters import fingerprint
from examwright.web.notices import flash_notice, flashing_errors
from examwright.web.posted_forms import is_from_page
from examwright.web.site import course
from examwright.web.staff.forms import (
    exam_page,
    exam_status_of,
    marker,
    redirect_to,
    uploaded,
    whole_number,
)
from examwright.web.staff.sheet_choices import flash_entered, posted_choices

pages = Blueprint("responses", __name__, url_prefix="/staff/exams/<exam_id>/responses")

_COLUMN = "column-"
_SETTING = re.compile(f"holds|repeats|why|encoding|as_typed|erase_empty|{_COLUMN}.+")
_WHY = "Marked from the script"
_OTHER_SETTINGS = "The settings had changed, so it was tried again and not yet stored."
_OUT_OF_DATE = (
    "The exam's answers or marks have changed since the last dry run, so nothing was stored."
    " This is what storing the file would do now."
)
_IS_MARKS = "This file holds marks, not answers, so it is read as “Marks that a person has given”."


@dataclass(frozen=True)
class UploadSettings:
    holds_marks: bool
    columns: dict[str, str]  # by the name of its field, less "column-"
    repeats: Repeats
    why: str
    encoding: str  # empty for the one that is guessed
    as_typed: bool
    erase_empty: bool


@dataclass
class _Preview:
    """An upload as it is read with some settings."""

    exam_id: str
    upload: uploads.Upload
    settings: UploadSettings
    table: Spreadsheet
    layout: uploads.Layout
    read: GradeResult | EnteredSheet | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def version(self) -> str:
        """A digest of the settings, and of the outcome that was shown."""
        if isinstance(self.read, EnteredSheet):
            outcome = fingerprint(repr((self.read.entered + self.read.kept, self.read.notices)))
        else:
            outcome = self.read.version if self.read else ""
        return f"{fingerprint(repr(self.settings))}-{outcome}"


@pages.get("")
def index(exam_id: str) -> ResponseReturnValue:
    exam_status = exam_status_of(exam_id)
    return exam_page(
        "responses",
        exam_status,
        files=printed_files.current_files(course(), exam_status.exam),
        changes=answer_changes.changes_in_force(course(), exam_id),
    )


@pages.post("")
def upload(exam_id: str) -> ResponseReturnValue:
    with flashing_errors():
        upload_id = uploads.store_upload(course(), *uploaded("table"))
        return redirect_to(
            ".preview_upload", exam_id=exam_id, upload_id=upload_id, holds=request.form.get("holds")
        )
    return redirect_to(".index", exam_id=exam_id)


@pages.post("/absent")
def make_absent(exam_id: str) -> ResponseReturnValue:
    exam_status_of(exam_id)
    with flashing_errors():
        typed = request.form.get("student", "").strip()
        if not typed:
            raise UserError("No student is named.", "Fill in “Student”.")
        student = find_student(course(), exam_id, typed)
        change_id = answer_changes.make_absent(
            course(),
            exam_id,
            student,
            by=marker(),
            agree=lambda said: confirm(f"Make {student} absent?", said, "Make absent"),
        )
        flash_notice(f"{student} is now absent.", undo=_undo_form(exam_id, change_id))
    return redirect_to(".index", exam_id=exam_id)


@pages.post("/undo")
def undo(exam_id: str) -> ResponseReturnValue:
    exam_status_of(exam_id)

    def agree(change: answer_changes.AnswerChange, said: list[str]) -> None:
        if change.file_name:  # undoing an absence takes nothing away
            confirm(f"Undo {change.file_name}?", said, "Undo the file")

    with flashing_errors():
        change_id = whole_number("change", "a change") or 0
        change = answer_changes.undo_change(course(), exam_id, change_id, by=marker(), agree=agree)
        if change.student:
            flash_notice(f"{change.student} is present again, with the earlier answers and marks.")
        else:
            flash_notice(f"{change.file_name} is undone. Upload it again to have it back.")
    return redirect_to(".index", exam_id=exam_id)


def _undo_form(exam_id: str, change_id: int) -> tuple[str, dict[str, object]]:
    return url_for("responses.undo", exam_id=exam_id), {"change": change_id}


@pages.route("/<upload_id>", methods=["GET", "POST"])
def preview_upload(exam_id: str, upload_id: str) -> ResponseReturnValue:
    exam_status = exam_status_of(exam_id)
    try:
        upload = uploads.find_upload(course(), upload_id)
    except UserError as error:
        if request.method == "POST" and not is_from_page():
            raise
        flash_notice(error, "warn")
        return redirect_to(".index", exam_id=exam_id)
    if is_from_page() and not any(name.startswith(("store", "use-")) for name in request.form):
        # With the settings in its address, the dry run can be reloaded and gone back to.
        sent = {x: y for x, y in request.form.items() if y and _SETTING.fullmatch(x)}
        return redirect_to(".preview_upload", exam_id=exam_id, upload_id=upload_id, **sent)
    table, settings = parse_table(upload.content, upload.name), _settings()
    if not table.code_page or settings.encoding == table.code_page.name:
        settings = replace(settings, encoding="")
    context: dict[str, Any] = {}
    preview = _Preview(
        exam_id, upload, settings, table, uploads.layout_of(course(), exam_id, table)
    )
    try:
        _try(preview)
        if "store" in request.form and _store(preview, request.form["store"]):
            return redirect_to("results.index", exam_id=exam_id)
    except UserError as error:
        if isinstance(error, Conflict) and is_from_page():
            raise
        preview.read, context["error"] = None, error
    page = exam_page("upload_preview", exam_status, preview=preview, **context)
    return page, 422 if context else 200


def _settings() -> UploadSettings:
    sent = request.values
    repeats = sent.get("repeats", "last")
    if repeats not in get_args(Repeats):
        abort(400)
    named = ((name, target) for name, target in sent.items() if name.startswith(_COLUMN))
    return UploadSettings(
        holds_marks=sent.get("holds") == "marks",
        columns={name.removeprefix(_COLUMN): target for name, target in named if target},
        repeats=cast(Repeats, repeats),
        why=sent.get("why", _WHY),
        encoding=sent.get("encoding", ""),
        as_typed="as_typed" in sent,
        erase_empty="erase_empty" in sent,
    )


def _try(preview: _Preview) -> None:
    upload, settings = preview.upload, preview.settings
    if settings.encoding:
        preview.table = parse_table(upload.content, upload.name, settings.encoding)
        preview.layout = uploads.layout_of(course(), preview.exam_id, preview.table)
    try:
        preview.read = _read(preview, dry_run=True)
    except MarksSheetError:
        preview.settings = replace(settings, holds_marks=True)
        preview.warnings.append(_IS_MARKS)
        preview.read = _read(preview, dry_run=True)
    if preview.settings.holds_marks:  # the form then has no fields for these
        preview.settings = replace(
            preview.settings, repeats="last", as_typed=False, erase_empty=False
        )
    else:
        preview.settings = replace(settings, why=_WHY)


def _store(preview: _Preview, shown: str) -> bool:
    """Store the file if that does just what was `shown`. Otherwise it is to be shown again."""
    if shown != preview.version:
        is_same = shown.partition("-")[0] == preview.version.partition("-")[0]
        preview.warnings.append(_OUT_OF_DATE if is_same else _OTHER_SETTINGS)
        return False
    try:
        stored = _read(preview, dry_run=False)
    except Conflict:
        if preview.settings.holds_marks:
            raise
        preview.read = _read(preview, dry_run=True)
        preview.warnings.append(_OUT_OF_DATE)
        return False
    uploads.delete_upload(course(), preview.upload.id)
    if isinstance(stored, EnteredSheet):
        flash_entered(preview.exam_id, preview.upload.name, stored)
    else:
        _flash_graded(preview.exam_id, preview.upload.name, stored)
    return True


def _flash_graded(exam_id: str, name: str, graded: GradeResult) -> None:
    if not graded.changes_something:
        flash_notice(f"Nothing was stored: {name} has no answer that is not on record.", "warn")
        return
    said = f"{name} is stored and marked: {counted(graded.new_answers, 'new answer')}"
    said += f", of which {len(graded.replaced)} replaced others." if graded.replaced else "."
    said += f" Now absent: {listed(graded.made_absent)}." if graded.made_absent else ""
    flash_notice(said, undo=_undo_form(exam_id, graded.change_id) if graded.change_id else None)


def _read(preview: _Preview, dry_run: bool) -> GradeResult | EnteredSheet:
    settings, exam_id, table = preview.settings, preview.exam_id, preview.table
    columns = preview.layout.column_map(settings.columns)
    how: dict[str, Any] = {"columns": columns, "dry_run": dry_run, "by": marker()}
    if settings.holds_marks:
        return enter_sheet(
            course(), exam_id, table, why=settings.why, choices=posted_choices(), **how
        )
    if isinstance(preview.read, GradeResult) and not dry_run:
        how["previewed"] = preview.read.version
    how |= {"as_typed": settings.as_typed, "erase_empty": settings.erase_empty}
    return grade_table(course(), exam_id, table, repeats=settings.repeats, **how)
