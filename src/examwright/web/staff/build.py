"""Choosing who sits an exam, building it, and watching that and other long jobs."""

from typing import cast, get_args

from flask import Blueprint, abort, jsonify, render_template, request
from flask.typing import ResponseReturnValue

from examwright.course.bank.question_bank import Bank
from examwright.course.exams import drafts, printed_files
from examwright.course.exams.build_plan import BuildOptions, OnChange
from examwright.course.exams.built_exams import list_exams
from examwright.course.jobs import runner
from examwright.errors import UserError
from examwright.web.access import wants_json
from examwright.web.site import course
from examwright.web.staff.forms import ID, flashing_errors, redirect_to, uploaded

pages = Blueprint("build", __name__, url_prefix="/staff")

_DRAFT = f"/plans/<{ID}:draft_id>"
_PASTED = "The pasted roster"


@pages.route(f"{_DRAFT}/build", methods=["GET", "POST"])
def options(draft_id: int) -> ResponseReturnValue:
    draft, refusal = drafts.find_draft(course(), draft_id), None
    if request.method == "POST":
        try:
            return redirect_to(".job", job_id=_start(draft))
        except UserError as error:
            refusal = error
    exams = [each for each in list_exams(course()) if not each.replaced_at]
    page = render_template(
        "staff/build.html",
        draft=draft,
        preview=drafts.preview_draft(course(), Bank(course()), draft),
        roster=drafts.roster_of(draft),
        exams=exams,
        earlier=next((each for each in exams if each.id == drafts.named_in(draft, "id")), None),
        error=refusal,
    )
    return page, 422 if refusal else 200


@pages.post(f"{_DRAFT}/roster")
def roster(draft_id: int) -> ResponseReturnValue:
    pasted = request.form.get("pasted", "").strip()
    with flashing_errors():
        name, content = (_PASTED, pasted.encode()) if pasted else uploaded("roster")
        drafts.attach_roster(course(), draft_id, name, content)
    return redirect_to(".options", draft_id=draft_id)


@pages.get(f"/jobs/<{ID}:job_id>")
def job(job_id: int) -> ResponseReturnValue:
    found = runner.find_job(course(), job_id) or abort(404)
    if wants_json():
        return jsonify(state=found.state, stage=found.stage, done=found.done, total=found.total)
    made = {}
    if found.state == "done":
        made = printed_files.current_files(
            course(), printed_files.exam_record(course(), found.exam)
        )
    return render_template("staff/job.html", job=found, exam_id=found.exam, files=made)


def _start(draft: drafts.Draft) -> int:
    form = request.form
    who, on_change = form.get("who", "roster"), form.get("on_change", "refuse")
    if who not in get_args(runner.ClassSource) or on_change not in get_args(OnChange):
        abort(400)
    chosen = BuildOptions(
        seed=form.get("seed", "").strip() or None,
        allow_repeats="allow_repeats" in form,
        on_change=cast(OnChange, on_change),
    )
    which = "" if who == "roster" else form.get(who, "").strip()
    return runner.start_build(course(), draft, cast(runner.ClassSource, who), which, chosen)
