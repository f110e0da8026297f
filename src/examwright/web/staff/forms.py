"""Reading the instructor's forms, and answering them."""

import io
import threading
from pathlib import PurePath, PureWindowsPath
from typing import Any

from flask import abort, redirect, render_template, request, send_file, url_for
from werkzeug import Response

from examwright.course.online.sittings import ExamStatus, load_exam_status
from examwright.errors import UserError
from examwright.web.access import account
from examwright.web.site import course

ID = "int(max=2147483647)"  # in a route: as much as the database's keys hold
# Neither Matplotlib nor the printing engine can be used by two threads at once.
DRAWING = threading.Lock()
_TYPES = {
    ".pdf": "application/pdf",
    ".csv": "text/csv",
    ".zip": "application/zip",
    ".toml": "text/plain",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def redirect_to(endpoint: str, **values: Any) -> Response:
    return redirect(url_for(endpoint, **values), 303)


def exam_status_of(exam_id: str) -> ExamStatus:
    try:
        return load_exam_status(course(), exam_id)
    except UserError as error:
        if error.file:
            raise
        abort(404)


def exam_page(name: str, exam_status: ExamStatus, /, **context: object) -> str:
    return render_template(
        f"staff/{name}.html", exam_status=exam_status, exam_id=exam_status.exam.id, **context
    )


def marker() -> str:
    """The name to record with a decision."""
    who = account()
    return who.name if who else ""


def whole_number(name: str, what: str) -> int | None:
    typed = request.form.get(name, "").strip()
    if typed and not (typed.isdecimal() and len(typed) < 10):
        raise UserError(f"'{typed[:40]}' is not a number of {what}.", "Type a whole number.")
    return int(typed) if typed else None


def uploaded(name: str) -> tuple[str, bytes]:
    """A file's name and content."""
    file = request.files.get(name)
    if file is None or not file.filename:
        raise UserError("No file was chosen.", "Choose one first.")
    return PureWindowsPath(file.filename).name, file.read()


def download(name: str, content: bytes) -> Response:
    kind = _TYPES[PurePath(name).suffix]
    response = send_file(io.BytesIO(content), kind, as_attachment=True, download_name=name)
    response.headers["Cache-Control"] = "no-store"
    return response
