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
from examwright.web.staff.forms import ID, go, telling_refusals, uploaded

pages = Blueprint("building", __name__, url_prefix="/staff")

_PLAN = f"/plans/<{ID}:plan_id>"
_PASTED = "The pasted roster"


@pages.route(f"{_PLAN}/build", methods=["GET", "POST"])
def options(plan_id: int) -> ResponseReturnValue:
    plan, refusal = drafts.find_plan(course(), plan_id), None
    if request.method == "POST":
        try:
            return go(".job", job_id=_start(plan))
        except UserError as error:
            refusal = error
    exams = [each for each in list_exams(course()) if not each.replaced_at]
    page = render_template(
        "staff/build.html",
        plan=plan,
        trial=drafts.try_plan(course(), Bank(course()), plan),
        roster=drafts.roster_of(plan),
        exams=exams,
        earlier=next((each for each in exams if each.id == drafts.named_in(plan, "id")), None),
        error=refusal,
    )
    return page, 422 if refusal else 200


@pages.post(f"{_PLAN}/roster")
def roster(plan_id: int) -> ResponseReturnValue:
    pasted = request.form.get("pasted", "").strip()
    with telling_refusals():
        name, content = (_PASTED, pasted.encode()) if pasted else uploaded("roster")
        drafts.attach_roster(course(), plan_id, name, content)
    return go(".options", plan_id=plan_id)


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


def _start(plan: drafts.Plan) -> int:
    form = request.form
    who, on_change = form.get("who", "roster"), form.get("on_change", "refuse")
    if who not in get_args(runner.Who) or on_change not in get_args(OnChange):
        abort(400)
    chosen = BuildOptions(
        seed=form.get("seed", "").strip() or None,
        allow_repeats="allow_repeats" in form,
        on_change=cast(OnChange, on_change),
    )
    which = "" if who == "roster" else form.get(who, "").strip()
    return runner.start_build(course(), plan, cast(runner.Who, who), which, chosen)
