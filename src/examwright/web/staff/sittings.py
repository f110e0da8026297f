"""Running an exam online."""

from datetime import datetime

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from examwright.course.accounts import access_codes
from examwright.course.exams.built_exams import load_exam
from examwright.course.online import sittings, times
from examwright.course.online.zone_search import zone_names
from examwright.errors import UserError
from examwright.web.site import course
from examwright.web.staff.forms import (
    exam_page,
    exam_status_of,
    flash_notice,
    flashing_errors,
    redirect_to,
    whole_number,
)

pages = Blueprint("sittings", __name__, url_prefix="/staff/exams/<exam_id>")

_IN_A_FORM = "%Y-%m-%dT%H:%M"


@pages.get("/sitting")
def index(exam_id: str) -> ResponseReturnValue:
    return _page(exam_status_of(exam_id))


@pages.post("/open")
def open_(exam_id: str) -> ResponseReturnValue:
    exam_status, zone = exam_status_of(exam_id), request.form.get("zone", "")
    try:
        opens_at, closes_at = _time("opens", zone), _time("closes", zone)
        closes = closes_at or whole_number("minutes", "minutes")
        flash_notice(sittings.open_exam(course(), exam_id, opens_at, closes, zone).summary)
    except UserError as error:
        return _page(exam_status, error), 422
    return redirect_to(".index", exam_id=exam_id)


@pages.post("/close")
def close(exam_id: str) -> ResponseReturnValue:
    with flashing_errors():
        flash_notice(
            sittings.close_exam(course(), exam_id, everyone="everyone" in request.form).summary
        )
    return redirect_to(".index", exam_id=exam_id)


@pages.post("/extend")
def extend(exam_id: str) -> ResponseReturnValue:
    student, hand_back = request.form.get("student", "").strip(), "hand_back" in request.form
    with flashing_errors():
        minutes = None if hand_back else whole_number("minutes", "minutes") or 0
        exam_status = sittings.extend(course(), exam_id, [student], minutes, hand_back=hand_back)
        paper_status = exam_status.paper_status(student)
        given = "has their paper back" if hand_back else f"has {minutes} extra minutes"
        deadline, zone = paper_status.deadline, exam_status.sitting.zone
        said = f"{paper_status.online_paper.name or student} {given}"
        said += f", until {times.stated(deadline, zone)}." if deadline else "."
        if paper_status.state == "closed":
            flash_notice(
                f"{said} That is past: extra time is counted from the closing time.", "warn"
            )
        else:
            flash_notice(said)
    return redirect_to(".index", exam_id=exam_id)


def _time(name: str, zone: str) -> datetime | None:
    typed = request.form.get(name, "").strip()
    return times.parse_time(typed, zone) if typed else None


def _page(exam_status: sittings.ExamStatus, error: UserError | None = None) -> str:
    sitting, paper_statuses = exam_status.sitting, exam_status.paper_statuses
    zone = times.zone_named(sitting.zone)
    ahead = {"opens": sitting.opens_at, "closes": sitting.closes_at}
    shown = {
        name: at.astimezone(zone).strftime(_IN_A_FORM)
        for name, at in ahead.items()
        if at and at > exam_status.at
    }
    exam = load_exam(course(), exam_status.exam.id, papers=False)
    if not sitting.opens_at:
        shown["minutes"] = str(exam.heading.minutes or "")
    return exam_page(
        "sitting",
        exam_status,
        paper_statuses=paper_statuses,
        sketches=sittings.sketch_warning(exam),
        codeless=sum(
            not x.code_issued_at for x in access_codes.enrolled(course(), exam_status.exam.id)
        ),
        form=request.form or {"zone": zone.key, **shown},
        zones=zone_names(),
        error=error,
    )
