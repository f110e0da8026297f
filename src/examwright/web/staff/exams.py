"""The list of exams, and one exam's overview and files."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from examwright.course.exams import class_roster, drafts, printed_files, replacement
from examwright.course.exams.blueprints import bundled_blueprints
from examwright.course.exams.built_exams import exam_history, load_exam
from examwright.course.jobs import runner
from examwright.course.online.sittings import list_exam_statuses
from examwright.exams.roster_changes import named
from examwright.web.confirmation import confirm
from examwright.web.notices import flash_notice, flashing_errors
from examwright.web.site import course
from examwright.web.staff.forms import download, exam_page, exam_status_of, redirect_to

pages = Blueprint("staff_exams", __name__, url_prefix="/staff")

_BLUEPRINT = "blueprint.toml"


@pages.get("", strict_slashes=False)
def index() -> ResponseReturnValue:
    listed = [
        (each, drafts.named_in(each, "title"), drafts.named_in(each, "id"))
        for each in drafts.list_drafts(course())
    ]
    return render_template(
        "staff/home.html",
        exam_statuses=list_exam_statuses(course()),
        drafts=listed,
        jobs=runner.running_jobs(course()),
        starts=bundled_blueprints(),
    )


@pages.get("/exams/<exam_id>")
def overview(exam_id: str) -> ResponseReturnValue:
    exam_status = exam_status_of(exam_id)
    exam = load_exam(course(), exam_id, papers=False)
    return exam_page(
        "overview",
        exam_status,
        exam=exam,
        files=printed_files.current_files(course(), exam_status.exam),
        off_roster=class_roster.off_roster(course(), exam_id),
        history=exam_history(course(), exam_id),
    )


@pages.get("/exams/<exam_id>/files/<name>")
def file(exam_id: str, name: str) -> ResponseReturnValue:
    record = exam_status_of(exam_id).exam
    is_blueprint = name == _BLUEPRINT
    content = (
        record.blueprint.encode()
        if is_blueprint
        else printed_files.file_content(course(), record, name)
    )
    if content is None:
        flash_notice("That file has not been printed since the exam last changed.", "warn")
        return redirect_to(".overview", exam_id=record.id)
    return download(f"{record.id}-{name}", content)


@pages.post("/exams/<exam_id>/files")
def print_again(exam_id: str) -> ResponseReturnValue:
    record = exam_status_of(exam_id).exam
    with flashing_errors():
        return redirect_to("build.job", job_id=runner.start_job(course(), "print", record.id, {}))
    return redirect_to(".overview", exam_id=record.id)


@pages.post("/exams/<exam_id>/roster")
def put_back(exam_id: str) -> ResponseReturnValue:
    record = exam_status_of(exam_id).exam
    if students := class_roster.put_back(course(), record.id, request.form.getlist("student")):
        flash_notice(f"Back on the roster, with the same papers: {named(students)}.")
    else:
        flash_notice("They are on the roster already.", "warn")
    return redirect_to(".overview", exam_id=record.id)


@pages.post("/exams/<exam_id>/restore")
def restore(exam_id: str) -> ResponseReturnValue:
    record = exam_status_of(exam_id).exam
    with flashing_errors():
        consequences = replacement.preview_restore(course(), record.id).consequences
        confirm(f"Bring back the papers of “{record.id}”?", consequences, "Bring them back")
        done = replacement.restore_exam(course(), record.id)
        flash_notice(
            f"The earlier papers are back. The others are kept as “{done.next_retired_id}”."
        )
        return redirect_to(".overview", exam_id=done.current.id)
    return redirect_to(".overview", exam_id=record.id)


@pages.post("/exams/<exam_id>/edit")
def edit(exam_id: str) -> ResponseReturnValue:
    return redirect_to(
        "drafts.edit", draft_id=drafts.draft_from_exam(course(), exam_status_of(exam_id).exam.id)
    )
