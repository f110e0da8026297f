"""An exam's results: totals, downloads, release, regrading and the report."""

import base64
import re
from decimal import Decimal
from typing import Any, Literal, cast

from flask import Blueprint, abort, request
from flask.typing import ResponseReturnValue

from examwright.course.jobs import runner
from examwright.course.marks import manual_marks
from examwright.course.marks.regrade import regrade_exam
from examwright.course.marks.results import Format, results_file
from examwright.course.online import sittings
from examwright.errors import UserError
from examwright.grading.analysis.statistics import ClassStatistics, class_statistics
from examwright.web.site import course
from examwright.web.staff.forms import (
    DRAWING,
    download,
    exam_page,
    exam_status_of,
    flash_notice,
    flashing_errors,
    marker,
    redirect_to,
)

pages = Blueprint("results", __name__, url_prefix="/staff/exams/<exam_id>")

FORMATS: dict[Format, str] = {"xlsx": "Excel", "csv": "CSV", "moodle": "Moodle", "canvas": "Canvas"}
SHARES = {
    "follow_through": "Follow-through",
    "mistake_credit": "A known mistake",
    "slip_credit": "A slip of sign or power of ten",
}
_DECIMAL = re.compile(r"[01]|[01]?[.,][0-9]{1,30}")
_FOR_EVERYONE = {
    "drop": "is dropped",
    "give-everyone": "is given to everyone",
    "undo": "counts again",
}


@pages.get("/results")
def index(exam_id: str) -> ResponseReturnValue:
    exam_status, marks = exam_status_of(exam_id), sittings.current_results(course(), exam_id)
    # A download has no page of its own on which to say these.
    books = (results_file(marks, each) for each in ("moodle", "canvas") if marks.sat)
    notices = dict.fromkeys(str(notice) for book in books for notice in book.notices)
    return exam_page("results", exam_status, marks=marks, formats=FORMATS, notices=notices)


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
    with flashing_errors():
        if "withdraw" in request.form:
            sittings.withdraw_release(course(), exam_id)
            flash_notice("Students can no longer see their marks or the solutions.")
        else:
            sittings.release(course(), exam_id)
            flash_notice("Students can now see their marks and the solutions.")
    return redirect_to(".index", exam_id=exam_id)


@pages.post("/items")
def decide_item(exam_id: str) -> ResponseReturnValue:
    item, action = request.form.get("item", ""), request.form.get("do", "")
    if action not in _FOR_EVERYONE:
        abort(400)
    with flashing_errors():
        meant = cast(Literal["drop", "give-everyone", "undo"], action)
        why = request.form.get("why", "")
        places = manual_marks.decide_for_everyone(
            course(), exam_id, item, meant, why=why, by=marker()
        )
        flash_notice(f"{places[0].item.label} {_FOR_EVERYONE[action]}.")
    return redirect_to("marks.queue", exam_id=exam_id)


@pages.route("/regrade", methods=["GET", "POST"])
def regrade(exam_id: str) -> ResponseReturnValue:
    exam_status, token = exam_status_of(exam_id), request.form.get("confirm")
    context: dict[str, Any] = {}
    try:
        rules = {name: _share(request.values[name]) for name in SHARES if request.values.get(name)}
        preview = regrade_exam(course(), exam_id, rules=rules, confirm=token, by=marker())
        if token:
            flash_notice(
                "The regrade is saved. Print the schemes and the key again if you need them."
            )
            return redirect_to(".index", exam_id=exam_id)
        context["preview"] = preview
    except UserError as error:
        context["error"] = error
    return exam_page(
        "regrade", exam_status, shares=SHARES, **context
    ), 422 if "error" in context else 200


@pages.get("/report")
def report(exam_id: str) -> ResponseReturnValue:
    exam_status, marks = exam_status_of(exam_id), sittings.current_results(course(), exam_id)
    if not marks.sat:
        return exam_page("report", exam_status)
    statistics = class_statistics(marks.exam, marks.results)
    return exam_page("report", exam_status, statistics=statistics, plots=_plots(statistics))


@pages.post("/report")
def print_report(exam_id: str) -> ResponseReturnValue:
    record = exam_status_of(exam_id).exam
    with flashing_errors():
        return redirect_to("build.job", job_id=runner.start_job(course(), "report", record.id, {}))
    return redirect_to(".report", exam_id=exam_id)


def _share(typed: str) -> Decimal:
    if _DECIMAL.fullmatch(typed.strip()) and (share := Decimal(typed.replace(",", "."))) <= 1:
        return share
    raise UserError(f"'{typed[:40]}' is not a share.", "Give one from 0 to 1, such as 0.5.")


def _plots(statistics: ClassStatistics) -> dict[str, list[str]]:
    """As addresses that hold the picture: its inline styles are forbidden in a page."""
    with DRAWING:
        from examwright.render.reports import plots

        drawn = {
            "totals": [plots.distribution_plot(statistics)],
            "items": plots.item_plots(statistics),
        }
    return {
        name: [f"data:image/svg+xml;base64,{base64.b64encode(x.encode()).decode()}" for x in each]
        for name, each in drawn.items()
    }
