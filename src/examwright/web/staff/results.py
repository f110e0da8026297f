"""An exam's results: totals, downloads, release, decisions for the class and the report."""

import base64
from functools import partial
from typing import cast, get_args

from flask import Blueprint, abort, request, url_for
from flask.typing import ResponseReturnValue

from examwright.course.exams import printed_files
from examwright.course.jobs import runner
from examwright.course.marks.class_decisions import (
    ClassAction,
    ClassEdit,
    NothingToUndo,
    decide_for_everyone,
)
from examwright.course.marks.decisions import decision_name, decision_version
from examwright.course.marks.manual_marks import find_student
from examwright.course.marks.reports import student_feedback
from examwright.course.marks.results import Format, load_result, results_file
from examwright.course.online import sittings
from examwright.errors import UserError
from examwright.grading.analysis.statistics import ClassStatistics, class_statistics
from examwright.text.plurals import counted
from examwright.web.confirmation import confirm
from examwright.web.notices import flash_notice, flashing_errors
from examwright.web.site import course
from examwright.web.staff.forms import (
    DRAWING,
    download,
    exam_page,
    exam_status_of,
    marker,
    redirect_to,
)
from examwright.web.staff.live_marks import live_version

pages = Blueprint("results", __name__, url_prefix="/staff/exams/<exam_id>")

FORMATS: dict[Format, str] = {"xlsx": "Excel", "csv": "CSV", "moodle": "Moodle", "canvas": "Canvas"}
# The button that agrees to each, what is said afterwards, and what it does.
_FOR_EVERYONE = {
    "drop": ("Drop {}", "{} is dropped.", "It leaves every total, and the maximum."),
    "give-everyone": (
        "Give everyone {}",
        "{} is given to everyone.",
        "All who sat the exam get its full marks.",
    ),
}
_last_plots: dict[object, dict[str, list[str]]] = {}  # by what they show


@pages.get("/results")
def index(exam_id: str) -> ResponseReturnValue:
    exam_status = exam_status_of(exam_id)
    version, marks = live_version(exam_status), sittings.current_results(course(), exam_id)
    # A download has no page of its own on which to say these.
    books = (results_file(marks, each) for each in ("moodle", "canvas") if marks.sat)
    notices = dict.fromkeys(str(notice) for book in books for notice in book.notices)
    return exam_page(
        "results", exam_status, version=version, marks=marks, formats=FORMATS, notices=notices
    )


@pages.get("/results/<form>")
def file(exam_id: str, form: str) -> ResponseReturnValue:
    exam_status = exam_status_of(exam_id)
    if form not in FORMATS:
        abort(404)
    made = results_file(sittings.current_results(course(), exam_id), form)
    name = form if form in ("moodle", "canvas") else "results"
    return download(f"{exam_status.exam.id}-{name}{made.suffix}", made.content)


@pages.post("/release")
def release(exam_id: str) -> ResponseReturnValue:
    again = url_for(".release", exam_id=exam_id)
    with flashing_errors():
        if "withdraw" in request.form:
            sittings.withdraw_release(course(), exam_id)
            flash_notice(
                "Students can no longer see their marks or the solutions.", undo=(again, {})
            )
        else:
            sittings.release(course(), exam_id)
            flash_notice(
                "Students can now see their marks and the solutions.",
                undo=(again, {"withdraw": "yes"}),
            )
    return redirect_to(".index", exam_id=exam_id)


@pages.post("/items")
def decide_item(exam_id: str) -> ResponseReturnValue:
    item, action = request.form.get("item", ""), request.form.get("do", "")
    if action not in get_args(ClassAction):
        abort(400)
    with flashing_errors():
        _decide_item(exam_id, item, cast(ClassAction, action))
    return redirect_to("marks.queue", exam_id=exam_id)


@pages.get("/feedback")
def feedback(exam_id: str) -> ResponseReturnValue:
    exam_status_of(exam_id)
    student = find_student(course(), exam_id, request.args.get("student", ""))
    exam, result = load_result(course(), exam_id, student)
    with DRAWING:
        return download(*student_feedback(course(), exam, result))


@pages.get("/report")
def report(exam_id: str) -> ResponseReturnValue:
    exam_status = exam_status_of(exam_id)
    files = printed_files.current_files(course(), exam_status.exam)
    version, marks = live_version(exam_status, files), sittings.current_results(course(), exam_id)
    if not marks.sat:
        return exam_page("report", exam_status, version=version)
    statistics = class_statistics(marks.exam, marks.results)
    return exam_page(
        "report",
        exam_status,
        version=version,
        statistics=statistics,
        plots=_plots(statistics),
        files=files,
        has_old_report=printed_files.has_old_report(course(), exam_status.exam),
    )


@pages.post("/report")
def print_report(exam_id: str) -> ResponseReturnValue:
    record = exam_status_of(exam_id).exam
    with flashing_errors():
        return redirect_to("build.job", job_id=runner.start_job(course(), "report", record.id, {}))
    return redirect_to(".report", exam_id=exam_id)


def _decide_item(exam_id: str, item: str, action: ClassAction) -> None:
    """Say what a decision for the whole class would do, and make it once that is agreed."""
    why, version = request.form.get("why", "").strip(), request.form.get("version")
    if not why and action != "undo":
        raise UserError("“Why (students see it)” is empty.", "Give the class a reason.")
    decide = partial(decide_for_everyone, course(), exam_id, item, action, why=why, by=marker())
    try:
        tried = decide(dry_run=True)
    except NothingToUndo as error:
        raise UserError(error.cause, "One student's mark is undone beside their answer.") from None
    button, done, effect = _FOR_EVERYONE.get(action, ("Undo {}", "", ""))
    if tried.before is tried.after:
        flash_notice(
            f"{done.format(tried.name).rstrip('.')} already, so nothing was changed.", "warn"
        )
        return
    if version is None:  # a notice's Undo names the decision, and needs no second question
        button = button.format(tried.name)
        confirm(f"{button}?", [effect] * bool(effect) + _consequences(tried, action), button)
    edit = decide(version=version or decision_version(tried.before))
    if action == "undo":
        flash_notice(edit.undone)
    else:
        fields = {"item": item, "do": "undo", "version": decision_version(edit.after)}
        flash_notice(
            done.format(edit.name), undo=(url_for(".decide_item", exam_id=exam_id), fields)
        )


def _consequences(edit: ClassEdit, action: ClassAction) -> list[str]:
    said = [f"This changes {counted(edit.changed_totals, 'total')}."]
    if edit.before:
        verb = "takes back" if action == "undo" else "overrides"
        said.append(f"It {verb} {decision_name(edit.before)}.")
    if edit.hand_marks:
        said.append(f"It sets aside {counted(edit.hand_marks, 'mark')} given by hand.")
    return said


def _plots(statistics: ClassStatistics) -> dict[str, list[str]]:
    """The plots as addresses that hold them, since a page forbids their inline styles.

    An open page asks again whenever a mark changes, so the latest are kept.
    """
    items = (
        (x.name, x.students, x.difficulty, x.discrimination, x.doubts) for x in statistics.items
    )
    shown = statistics.percents, tuple(items)
    with DRAWING:
        if shown not in _last_plots:
            from examwright.render.reports import plots

            _last_plots.clear()
            _last_plots[shown] = {
                "totals": [_data_address(plots.distribution_plot(statistics))],
                "items": list(map(_data_address, plots.item_plots(statistics))),
            }
        return _last_plots[shown]


def _data_address(svg: str) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
