"""Students' access codes, and the slips that carry them."""

from collections.abc import Sequence

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue

from examwright.course.accounts import access_codes, slips
from examwright.course.exams.built_exams import list_exams
from examwright.errors import UserError
from examwright.web.filters import fingerprint
from examwright.web.site import course, site
from examwright.web.staff.forms import DRAWING, download, flashing_errors, redirect_to

pages = Blueprint("students", __name__, url_prefix="/staff/students")


@pages.get("")
def index() -> ResponseReturnValue:
    exam_id = request.args.get("exam") or None
    students = access_codes.enrolled(course(), exam_id)
    return render_template(
        "staff/students.html",
        students=students,
        codeless=[each for each in students if not each.code_issued_at],
        exam_id=exam_id,
        exams=[each for each in list_exams(course()) if not each.replaced_at],
        state=_state(students),
    )


@pages.post("/slips")
def issue() -> ResponseReturnValue:
    exam_id, suffix = request.form.get("exam") or None, request.form.get("format", "")
    if suffix and suffix not in slips.SUFFIXES:
        abort(400)
    address = site().url or request.url_root.rstrip("/")
    with flashing_errors(), access_codes.issuing_codes(course(), _chosen(exam_id)) as issued:
        if not suffix:
            return render_template("staff/slips.html", slips=issued, address=address, exam=exam_id)
        with DRAWING:
            return download(f"slips{suffix}", slips.slips_file(course(), issued, address, suffix))
    return redirect_to(".index", exam=exam_id)


def _chosen(exam_id: str | None) -> Sequence[access_codes.Enrolled]:
    # Reloading the page of slips must not make the printed ones worthless.
    if request.form.get("state") != _state(access_codes.enrolled(course(), exam_id)):
        cause = "Codes have been issued since that page was shown, so no more were."
        raise UserError(cause, "If you do want new ones, ask again from here.")
    named, everyone = request.form.getlist("student"), "everyone" in request.form
    if students := access_codes.choose_students(course(), exam_id, named, everyone=everyone):
        return students
    raise UserError("Every student already has a code.", "Reissue any that has been lost.")


def _state(students: Sequence[access_codes.Enrolled]) -> str:
    return fingerprint(repr([(each.id, each.code_issued_at) for each in students]))
