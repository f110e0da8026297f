"""Every version of a student's online answers, any of which an instructor can put back."""

from flask import Blueprint, request, url_for
from flask.typing import ResponseReturnValue

from examwright.course.online.answer_history import load_history, restore_version
from examwright.web.confirmation import confirm
from examwright.web.notices import flash_notice, flashing_errors
from examwright.web.site import course
from examwright.web.staff.forms import exam_page, exam_status_of, marker, redirect_to

pages = Blueprint("answer_versions", __name__, url_prefix="/staff/exams/<exam_id>/versions")


@pages.get("")
def index(exam_id: str) -> ResponseReturnValue:
    exam_status = exam_status_of(exam_id)
    paper_status = exam_status.paper_status(request.args.get("student", ""))
    histories = load_history(course(), paper_status, request.args.get("item"))
    return exam_page("versions", exam_status, paper_status=paper_status, histories=histories)


@pages.post("")
def restore(exam_id: str) -> ResponseReturnValue:
    student, label = request.values.get("student", ""), request.form.get("item", "")
    paper_status = exam_status_of(exam_id).paper_status(student)
    number = request.form.get("version", -1, int)
    if "undo" not in request.form:
        consequences = [
            "It becomes the student’s answer, and is marked in place of the present one.",
            "Their receipt gets a new code, and says that you did this.",
            "The present answer stays among the versions.",
        ]
        confirm(f"Use version {number} of {label} for {student}?", consequences, "Use this version")
    with flashing_errors():
        replaced = restore_version(course(), paper_status, label, number, marker())
        fields = {"student": student, "item": label, "version": replaced, "undo": "yes"}
        undo = None if "undo" in request.form else (url_for(".restore", exam_id=exam_id), fields)
        done = f"version {number} is now the answer" if number else "there is no answer again"
        flash_notice(f"{student}, {label}: {done}.", undo=undo)
    return redirect_to(".index", exam_id=exam_id, student=student)
