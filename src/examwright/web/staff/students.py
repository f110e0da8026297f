"""Students' access codes, and the slips that carry them."""

from collections.abc import Sequence

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue

from examwright.course.accounts import access_codes, slips
from examwright.course.exams.built_exams import list_exams
from examwright.course.online.sittings import list_exam_statuses
from examwright.course.online.times import parse_time
from examwright.errors import UserError
from examwright.exchange.notices import listed
from examwright.text.plurals import counted
from examwright.web.confirmation import Unconfirmed, confirm
from examwright.web.filters import fingerprint
from examwright.web.notices import flash_notice, flashing_errors
from examwright.web.site import course, site
from examwright.web.staff.forms import DRAWING, download, redirect_to

pages = Blueprint("students", __name__, url_prefix="/staff/students")
pages.add_app_template_test(slips.is_only_local, "only_local")

_LONGEST_ADDRESS = 200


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
        address=_own_address(),
        batch=access_codes.latest_batch(course(), exam_id),
    )


@pages.post("/slips")
def issue() -> ResponseReturnValue:
    exam_id, suffix = request.form.get("exam") or None, request.form.get("format", "")
    if suffix and suffix not in slips.SUFFIXES:
        abort(400)
    address = request.form.get("address", "").strip()[:_LONGEST_ADDRESS] or _own_address()
    with flashing_errors(), access_codes.issuing_codes(course(), _chosen(exam_id)) as issued:
        if not suffix:
            return render_template("staff/slips.html", slips=issued, address=address, exam=exam_id)
        with DRAWING:
            content, warnings = slips.slips_file(course(), issued, address, suffix)
        if warnings:
            flash_notice(f"In the slips: {' '.join(warnings)}", "warn")
        return download(f"slips{suffix}", content)
    return redirect_to(".index", exam=exam_id)


@pages.errorhandler(Unconfirmed)
def ask_first(question: Unconfirmed) -> ResponseReturnValue:
    """The question, on a page that can also report a download, which leaves it on the screen."""
    suffix = request.form.get("format")
    name = "staff/confirm_slips.html" if suffix else "confirm.html"
    return render_template(name, question=question, file_name=f"slips{suffix}"), 428


@pages.post("/undo-slips")
def undo() -> ResponseReturnValue:
    exam_id, issued = request.form.get("exam") or None, request.form.get("issued", "")
    with flashing_errors():
        batch, at = access_codes.latest_batch(course(), exam_id), parse_time(issued, "UTC")
        if batch and batch.issued_at == at:
            back = (
                [f"{counted(batch.replaced, 'earlier code')} will work again."]
                if batch.replaced
                else []
            )
            _confirm_ending("End the codes last issued?", batch.students, back, "End them")
        flash_notice(access_codes.undo_issue(course(), exam_id, at).undone)
    return redirect_to(".index", exam=exam_id)


def _own_address() -> str:
    return site().url or request.url_root.rstrip("/")


def _confirm_ending(
    title: str, students: Sequence[access_codes.Enrolled], afterwards: list[str], button: str
) -> None:
    ids = [each.id for each in students]
    consequences = [
        f"{counted(len(ids), 'slip')} will stop working: {listed(ids)}.",
        "Whoever has signed in with one is signed out. Their answers stay.",
    ]
    for exam_status in list_exam_statuses(course()):
        writing = {each.student_id for each in exam_status.still_writing}
        if not exam_status.exam.replaced_at and writing.intersection(ids):
            consequences.append(f"The exam '{exam_status.exam.id}' is under way for them.")
    confirm(title, consequences + afterwards, button)


def _chosen(exam_id: str | None) -> Sequence[access_codes.Enrolled]:
    # Reloading the page of slips must not make the printed ones worthless.
    if request.form.get("state") != _state(access_codes.enrolled(course(), exam_id)):
        cause = "Codes have been issued since that page was shown, so no more were."
        raise UserError(
            cause, "If their slips never arrived, undo that issue and issue them again."
        )
    named, everyone = request.form.getlist("student"), "everyone" in request.form
    students = access_codes.choose_students(course(), exam_id, named, everyone=everyone)
    if not students:
        raise UserError("Every student already has a code.", "Reissue any that has been lost.")
    if replaced := [each for each in students if each.code_issued_at]:
        button = f"Replace all {len(students)}" if everyone else "Reissue"
        title = f"Replace {counted(len(replaced), 'access code')}?"
        _confirm_ending(title, replaced, ["You can undo this under Students."], button)
    return students


def _state(students: Sequence[access_codes.Enrolled]) -> str:
    return fingerprint(repr([(each.id, each.code_issued_at) for each in students]))
