"""Correcting an issued exam: regrading it, and mending the wording of a question."""

from typing import Any

from flask import Blueprint, abort, request, url_for
from flask.typing import ResponseReturnValue

from examwright.course.exams import rewording
from examwright.course.marks.regrade import Regrade, StalePreview, regrade_exam, typed_share
from examwright.errors import Conflict, UserError
from examwright.web.confirmation import confirm
from examwright.web.notices import flash_notice
from examwright.web.posted_forms import is_from_page
from examwright.web.site import course
from examwright.web.staff.forms import exam_page, exam_status_of, marker, redirect_to

pages = Blueprint("regrade", __name__, url_prefix="/staff/exams/<exam_id>")

SHARES = {
    "follow_through": "Follow-through",
    "mistake_credit": "A known mistake",
    "slip_credit": "A slip of sign or power of ten",
}
_CHOICES = (*SHARES, "take", "chosen")  # `chosen` says that `take` lists the templates to take


@pages.route("/regrade", methods=["GET", "POST"])
def index(exam_id: str) -> ResponseReturnValue:
    exam_status, token = exam_status_of(exam_id), request.form.get("confirm")
    if request.method == "POST" and not token and is_from_page():
        return _preview_again(exam_id)
    context: dict[str, Any] = {}
    try:
        context["preview"] = _regrade(exam_id, token)
        if token:
            _say_saved(exam_id, context["preview"])
            return redirect_to("results.index", exam_id=exam_id)
    except UserError as error:
        if isinstance(error, StalePreview) and is_from_page():
            flash_notice(
                "Nothing was saved, as this differs from what was shown. Look again.", "warn"
            )
            return _preview_again(exam_id)
        context["error"] = error
    page = exam_page("regrade", exam_status, shares=SHARES, **context)
    return page, 422 if "error" in context else 200


@pages.route("/wording/<path:template_id>", methods=["GET", "POST"])
def wording(exam_id: str, template_id: str) -> ResponseReturnValue:
    exam_status, refusal = exam_status_of(exam_id), None
    try:
        issued = rewording.issued_wording(course(), exam_id, template_id)
    except UserError:
        abort(404)
    if request.method == "POST":
        try:
            _reword(exam_id, template_id, exam_status.is_under_way)
            return redirect_to("staff_exams.overview", exam_id=exam_id)
        except Conflict:
            raise
        except UserError as error:
            refusal = error
    page = exam_page("wording", exam_status, issued=issued, error=refusal)
    return page, 422 if refusal else 200


def _regrade(exam_id: str, token: str | None) -> Regrade:
    typed = request.values
    return regrade_exam(
        course(),
        exam_id,
        only=typed.getlist("take") if "chosen" in typed else None,
        reword=True,
        rules={x: typed_share(typed[x], SHARES[x]) for x in SHARES if typed.get(x, "").strip()},
        confirm=token,
        by=marker(),
    )


def _preview_again(exam_id: str) -> ResponseReturnValue:
    choices = {name: request.form.getlist(name) for name in _CHOICES}
    return redirect_to(".index", exam_id=exam_id, **choices)


def _say_saved(exam_id: str, saved: Regrade) -> None:
    files = "papers, schemes" if any(each.wording for each in saved.edits) else "schemes"
    again = f" Print the {files} and the key again if you need them." * bool(
        saved.edits or saved.rules
    )
    undo = None
    if saved.rules and not saved.edits:
        earlier = {name: before for name, (before, _) in saved.rules.items()}
        undo = url_for(".index", exam_id=exam_id), {**earlier, "chosen": "yes"}
    flash_notice(f"The regrade is saved.{again}", undo=undo)


def _reword(exam_id: str, template_id: str, is_under_way: bool) -> None:
    version, earlier = request.form.get("version", ""), request.form.get("earlier")
    if earlier:
        typed = rewording.earlier_wording(course(), exam_id, template_id, earlier)
    else:
        typed = request.form.to_dict()
        preview = rewording.reword(course(), exam_id, template_id, typed, version, dry_run=True)
        consequences = [f"{str(each)[0].upper()}{str(each)[1:]}." for each in preview.reworded]
        consequences.append("Every student keeps their numbers, key and marks.")
        if is_under_way:
            consequences.append("Students who are writing see the new words when they reload.")
        confirm("Save this wording?", consequences, "Save the wording")
    saved = rewording.reword(course(), exam_id, template_id, typed, version, by=marker())
    here = url_for(".wording", exam_id=exam_id, template_id=template_id)
    flash_notice(
        "The earlier wording is back." if earlier else "The new wording is saved.",
        undo=None if earlier else (here, {"version": saved.version, "earlier": version}),
    )
