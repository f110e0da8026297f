"""The list of exams, and one exam's overview and files."""

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from examwright.course.exams import drafts as plans
from examwright.course.exams import printed_files
from examwright.course.exams.blueprints import bundled_blueprints
from examwright.course.exams.built_exams import load_exam
from examwright.course.jobs import runner
from examwright.course.online.sittings import list_halls
from examwright.web.site import course
from examwright.web.staff.forms import download, exam_page, go, hall_of, tell, telling_refusals

pages = Blueprint("staff_exams", __name__, url_prefix="/staff")

_BLUEPRINT = "blueprint.toml"


@pages.get("", strict_slashes=False)
def index() -> ResponseReturnValue:
    drafts = [
        (each, plans.named_in(each, "title"), plans.named_in(each, "id"))
        for each in plans.list_plans(course())
    ]
    return render_template(
        "staff/home.html",
        halls=list_halls(course()),
        drafts=drafts,
        jobs=runner.running_jobs(course()),
        starts=bundled_blueprints(),
    )


@pages.get("/exams/<exam_id>")
def overview(exam_id: str) -> ResponseReturnValue:
    hall = hall_of(exam_id)
    exam = load_exam(course(), exam_id, papers=False)
    return exam_page(
        "overview", hall, exam=exam, files=printed_files.current_files(course(), hall.exam)
    )


@pages.get("/exams/<exam_id>/files/<name>")
def file(exam_id: str, name: str) -> ResponseReturnValue:
    record = hall_of(exam_id).exam
    is_blueprint = name == _BLUEPRINT
    content = (
        record.blueprint.encode()
        if is_blueprint
        else printed_files.file_content(course(), record, name)
    )
    if content is None:
        tell("That file has not been printed since the exam last changed.", "warn")
        return go(".overview", exam_id=record.id)
    return download(f"{record.id}-{name}", content)


@pages.post("/exams/<exam_id>/files")
def print_again(exam_id: str) -> ResponseReturnValue:
    record = hall_of(exam_id).exam
    with telling_refusals():
        return go("building.job", job_id=runner.start_job(course(), "print", record.id, {}))
    return go(".overview", exam_id=record.id)


@pages.post("/exams/<exam_id>/edit")
def edit(exam_id: str) -> ResponseReturnValue:
    return go("plans.edit", plan_id=plans.plan_from_exam(course(), hall_of(exam_id).exam.id))
