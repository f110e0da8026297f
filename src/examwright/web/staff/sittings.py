"""Running an exam online."""

from datetime import datetime

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from examwright.course.accounts import access_codes
from examwright.course.exams.built_exams import load_exam
from examwright.course.online import sittings, times
from examwright.errors import UserError
from examwright.web.site import course
from examwright.web.staff.forms import exam_page, go, hall_of, tell, telling_refusals, whole_number

pages = Blueprint("sitting", __name__, url_prefix="/staff/exams/<exam_id>")

_IN_A_FORM = "%Y-%m-%dT%H:%M"


@pages.get("/sitting")
def index(exam_id: str) -> ResponseReturnValue:
    return _page(hall_of(exam_id))


@pages.post("/open")
def open_(exam_id: str) -> ResponseReturnValue:
    hall, zone = hall_of(exam_id), request.form.get("zone", "")
    try:
        opens_at, closes_at = _time("opens", zone), _time("closes", zone)
        closes = closes_at or whole_number("minutes", "minutes")
        tell(sittings.open_exam(course(), exam_id, opens_at, closes, zone).summary)
    except UserError as error:
        return _page(hall, error), 422
    return go(".index", exam_id=exam_id)


@pages.post("/close")
def close(exam_id: str) -> ResponseReturnValue:
    with telling_refusals():
        tell(sittings.close_exam(course(), exam_id, everyone="everyone" in request.form).summary)
    return go(".index", exam_id=exam_id)


@pages.post("/extend")
def extend(exam_id: str) -> ResponseReturnValue:
    student, hand_back = request.form.get("student", "").strip(), "hand_back" in request.form
    with telling_refusals():
        minutes = None if hand_back else whole_number("minutes", "minutes") or 0
        hall = sittings.extend(course(), exam_id, [student], minutes, hand_back=hand_back)
        attempt = hall.attempt(student)
        given = "has their paper back" if hand_back else f"has {minutes} extra minutes"
        deadline, zone = attempt.deadline, hall.sitting.zone
        said = f"{attempt.desk.name or student} {given}"
        said += f", until {times.stated(deadline, zone)}." if deadline else "."
        if attempt.state == "closed":
            tell(f"{said} That is past: extra time is counted from the closing time.", "warn")
        else:
            tell(said)
    return go(".index", exam_id=exam_id)


def _time(name: str, zone: str) -> datetime | None:
    typed = request.form.get(name, "").strip()
    return times.parse_time(typed, zone) if typed else None


def _page(hall: sittings.Hall, error: UserError | None = None) -> str:
    sitting, attempts = hall.sitting, hall.attempts
    zone = times.zone_named(sitting.zone)
    ahead = {"opens": sitting.opens_at, "closes": sitting.closes_at}
    shown = {
        name: at.astimezone(zone).strftime(_IN_A_FORM)
        for name, at in ahead.items()
        if at and at > hall.at
    }
    exam = load_exam(course(), hall.exam.id, papers=False)
    if not sitting.opens_at:
        shown["minutes"] = str(exam.heading.minutes or "")
    return exam_page(
        "sitting",
        hall,
        attempts=attempts,
        sketches=sittings.sketch_warning(exam),
        codeless=sum(not x.code_issued_at for x in access_codes.enrolled(course(), hall.exam.id)),
        form=request.form or {"zone": zone.key, **shown},
        zones=times.zone_names(),
        error=error,
    )
