"""Changing a student's id."""

from typing import cast, get_args

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue

from examwright.course.accounts.access_codes import enrolled
from examwright.course.exams import student_ids
from examwright.errors import UserError
from examwright.web.confirmation import confirm
from examwright.web.notices import flash_notice
from examwright.web.site import course
from examwright.web.staff.forms import marker, redirect_to

pages = Blueprint("student_ids", __name__, url_prefix="/staff/students")


@pages.route("/id", methods=["GET", "POST"])
def change() -> ResponseReturnValue:
    refusal = None
    if request.method == "POST":
        try:
            _change(request.form.get("old", ""), request.form.get("new", ""))
            return redirect_to("students.index")
        except UserError as error:
            refusal = error
    page = render_template(
        "staff/student_id.html",
        students=enrolled(course()),
        has_two_papers=isinstance(refusal, student_ids.TwoPapers),
        error=refusal,
    )
    return page, 422 if refusal else 200


def _change(old: str, new: str) -> None:
    keep = request.form.get("keep")
    kept = cast(student_ids.KeptPaper, keep) if keep in get_args(student_ids.KeptPaper) else None
    preview = student_ids.preview_id_change(course(), old, new, kept)
    if preview.is_merge or "undo" not in request.form:
        confirm(
            f"Change {preview.student.id} to {preview.new_id}?",
            preview.consequences,
            "Change the id",
        )
    done = student_ids.change_id(course(), old, new, kept, marker())
    old, new = done.student.id, done.new_id
    flash_notice(
        f"The id {old} is now {new}. Their access code is the same.",
        undo=None if done.is_merge else (url_for(".change"), {"old": new, "new": old, "undo": 1}),
    )
