"""Running an exam online."""

from collections import Counter
from datetime import datetime, timedelta

from flask import Blueprint, request, url_for
from flask.typing import ResponseReturnValue

from examwright.course.accounts import access_codes
from examwright.course.exams.built_exams import load_exam
from examwright.course.online import sittings, times
from examwright.course.online.course_zone import chosen_zone, course_zone
from examwright.course.online.exam_status import ExamStatus, sketch_warning
from examwright.course.online.sittings import VERSION_FIELD
from examwright.course.online.submissions import PaperStatus
from examwright.errors import Conflict, UserError, located
from examwright.text.plurals import counted
from examwright.web.confirmation import confirm
from examwright.web.notices import flash_notice, flashing_errors
from examwright.web.posted_forms import is_from_page
from examwright.web.site import course
from examwright.web.staff.forms import exam_page, exam_status_of, redirect_to, whole_number

pages = Blueprint("sittings", __name__, url_prefix="/staff/exams/<exam_id>")

_IN_A_FORM = "%Y-%m-%dT%H:%M"
_COUNTS = "What students have saved by then counts. Nothing that they type later does."
_CAN_UNDO = "You can undo this."


@pages.get("/sitting")
def index(exam_id: str) -> ResponseReturnValue:
    return _page(exam_status_of(exam_id))


@pages.post("/open")
def open_(exam_id: str) -> ResponseReturnValue:
    exam_status, version = exam_status_of(exam_id), request.form.get(VERSION_FIELD)
    try:
        typed_zone = request.form.get("zone", "").strip()
        with located(place="Time zone"):
            named = typed_zone or exam_status.sitting.zone or chosen_zone(course())
            zone = times.zone_named(named or "").key
        opens_at, closes = _typed_times(exam_status, zone)
        if version in (None, exam_status.version):
            _confirm_less_time(exam_status, opens_at, closes, zone)
        chosen = zone if typed_zone else ""
        opened = sittings.open_exam(
            course(),
            exam_id,
            opens_at,
            closes,
            chosen,
            version=version,
            is_course_zone=is_from_page(),
        )
        _report(opened)
    except Conflict:
        raise
    except UserError as error:
        return _page(exam_status, error), 422
    return redirect_to(".index", exam_id=exam_id)


@pages.post("/close")
def close(exam_id: str) -> ResponseReturnValue:
    exam_status = exam_status_of(exam_id)
    everyone, is_called_off = "everyone" in request.form, "call_off" in request.form
    if exam_status.phase == "scheduled":
        unseen = "Its times are removed, so students cannot start it."
        confirm("Call the exam off?", [exam_status.summary, unseen, _CAN_UNDO], "Call it off")
    elif exam_status.is_under_way and not is_called_off:
        _confirm_closing(exam_status, everyone)
    with flashing_errors():
        closed = sittings.close_exam(
            course(), exam_id, everyone=everyone, only_if_scheduled=is_called_off
        )
        _report(closed, can_undo=closed.version != exam_status.version)
    return redirect_to(".index", exam_id=exam_id)


@pages.post("/undo-times")
def undo_times(exam_id: str) -> ResponseReturnValue:
    with flashing_errors():
        undone = sittings.undo_times(course(), exam_id, request.form.get(VERSION_FIELD))
        flash_notice(f"The earlier times are back. {undone.summary}")
    return redirect_to(".index", exam_id=exam_id)


@pages.post("/extend")
def extend(exam_id: str) -> ResponseReturnValue:
    student, hand_back = request.form.get("student", "").strip(), "hand_back" in request.form
    exam_status = exam_status_of(exam_id)
    with flashing_errors():
        before = exam_status.paper_status(student)
        had = before.online_paper.submission
        minutes = None if hand_back else whole_number("minutes", "minutes") or 0
        if minutes is not None and minutes < had.extra_minutes:
            loss = f"Their {counted(had.extra_minutes, 'extra minute')} become {minutes}."
            title = f"Take time away from {_name(before)}?"
            confirm(title, [loss, _CAN_UNDO], "Take it away")
        exam_status = sittings.extend(
            course(), exam_id, [student], minutes, hand_back=hand_back, time_unlocks=is_from_page()
        )
        after = exam_status.paper_status(student)
        fields = {
            "student": student,
            "minutes": had.extra_minutes,
            "submitted": had.submitted_at.isoformat() if had.submitted_at else "",
        }
        advice = after.too_little_time if hand_back or minutes else ""
        if minutes and after.state == "submitted" and not advice:
            advice = "They have submitted, so the paper stays locked. “Hand back” unlocks it."
        flash_notice(
            f"{_extension_words(before, after, minutes)} {advice}".strip(),
            "warn" if advice else "good",
            undo=(url_for(".undo_extension", exam_id=exam_id), fields),
        )
    return redirect_to(".index", exam_id=exam_id)


@pages.post("/undo-extension")
def undo_extension(exam_id: str) -> ResponseReturnValue:
    student, submitted = request.form.get("student", ""), request.form.get("submitted", "")
    with flashing_errors():
        minutes = whole_number("minutes", "minutes") or 0
        submitted_at = times.parse_time(submitted, "UTC") if submitted else None
        exam_status = sittings.undo_extension(course(), exam_id, student, minutes, submitted_at)
        locked = ", and their paper is submitted" if submitted_at else ""
        has = f"has {counted(minutes, 'extra minute')} again{locked}"
        flash_notice(f"{_name(exam_status.paper_status(student))} {has}.")
    return redirect_to(".index", exam_id=exam_id)


def _typed_times(
    exam_status: ExamStatus, zone: str
) -> tuple[datetime | None, datetime | int | None]:
    """The opening, and the closing time or the minutes: whichever of those two was changed."""
    sitting = exam_status.sitting
    opens_at = _time("opens", "Opens", zone, sitting.opens_at)
    closes_at = _time("closes", "Closes", zone, sitting.closes_at)
    minutes, is_left_alone = whole_number("minutes", "minutes"), closes_at == sitting.closes_at
    if closes_at and request.form.get("shown_closes") == request.form["closes"]:
        is_left_alone = True
        if exam_status.is_under_way and request.form.get(VERSION_FIELD) == exam_status.version:
            closes_at = sitting.closes_at  # naming another zone must not move an exam in progress
    if minutes is None or closes_at is None:
        return opens_at, closes_at or minutes
    if is_left_alone:
        return opens_at, minutes
    was_typed = is_from_page() and request.form.get("shown_minutes") != str(minutes)
    if was_typed and not (opens_at and opens_at + timedelta(minutes=minutes) == closes_at):
        raise UserError("“Closes” and the minutes give different times.", "Empty one of the two.")
    return opens_at, closes_at


def _time(name: str, label: str, zone: str, stored: datetime | None) -> datetime | None:
    """The stored time if its field was left alone, as the field has no seconds."""
    typed = request.form.get(name, "").strip()
    if stored and typed == _in_a_form(stored, zone):
        return stored
    with located(place=label):
        return times.parse_time(typed, zone) if typed else None


def _in_a_form(moment: datetime, zone: str) -> str:
    return moment.astimezone(times.zone_named(zone)).strftime(_IN_A_FORM)


def _confirm_less_time(
    exam_status: ExamStatus, opens_at: datetime | None, closes: datetime | int | None, zone: str
) -> None:
    old = exam_status.sitting.closes_at
    new = sittings.planned_sitting(exam_status, opens_at, closes, zone).closes_at
    if exam_status.is_under_way and exam_status.was_started and old and new and new < old:
        loss = f"Students have been told that it closes on {times.stated(old, zone)}."
        title = f"Close it sooner, on {times.stated(new, zone)}?"
        confirm(title, [loss, _COUNTS, _CAN_UNDO], "Set these times")


def _confirm_closing(exam_status: ExamStatus, everyone: bool) -> None:
    writing = sum(each.is_writing for each in exam_status.paper_statuses)
    consequences = ["The exam closes at once.", _COUNTS]
    if any(each.submission.extra_minutes for each in exam_status.still_writing):
        consequences.append("Extra time ends too." if everyone else "Extra time runs on from now.")
    title = f"Close the exam, with {counted(writing, 'student')} writing?"
    button = "Close and end extra time" if everyone else "Close now"
    confirm(title, [*consequences, _CAN_UNDO], button)


def _report(exam_status: ExamStatus, can_undo: bool = True) -> None:
    address = url_for(".undo_times", exam_id=exam_status.exam.id)
    can_undo = can_undo and sittings.status_if_undone(course(), exam_status) is not None
    undo = (address, {VERSION_FIELD: exam_status.version}) if can_undo else None
    flash_notice(exam_status.summary, undo=undo)


def _extension_words(before: PaperStatus, after: PaperStatus, minutes: int | None) -> str:
    had, has = before.online_paper.submission, after.online_paper.submission
    given = [] if minutes is None else [counted(minutes, "extra minute")]
    if minutes is None or (had.submitted_at and not has.submitted_at):
        given.append("their paper back")
    zone = after.online_paper.sitting.zone
    until = f", until {times.stated(after.deadline, zone)}" if after.deadline else ""
    return f"{_name(after)} has {' and '.join(given)}{until}."


def _name(paper_status: PaperStatus) -> str:
    return paper_status.online_paper.name or paper_status.online_paper.student_id


def _page(exam_status: ExamStatus, error: UserError | None = None) -> str:
    sitting, exam_id = exam_status.sitting, exam_status.exam.id
    zone = sitting.zone or course_zone(course())
    ahead = {"opens": sitting.opens_at, "closes": sitting.closes_at}
    shown = {name: _in_a_form(at, zone) for name, at in ahead.items() if at and at > exam_status.at}
    exam = load_exam(course(), exam_id, papers=False)
    if not sitting.opens_at:
        shown["minutes"] = str(exam.heading.minutes or "")
    signed_in = access_codes.signed_in_students(course())
    rows = [
        (each, each.activity(each.online_paper.student_id in signed_in))
        for each in exam_status.paper_statuses
    ]
    return exam_page(
        "sitting",
        exam_status,
        rows=rows,
        counts=Counter(activity for _, activity in rows),
        sketches=sketch_warning(exam),
        codeless=sum(not x.code_issued_at for x in access_codes.enrolled(course(), exam_id)),
        shown={"zone": zone, **shown},
        has_zone=bool(sitting.zone or chosen_zone(course())),
        undone=sittings.status_if_undone(course(), exam_status),
        error=error,
    )
