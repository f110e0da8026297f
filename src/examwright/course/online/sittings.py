"""Opening and closing an exam online, extra time, and releasing its results."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, timedelta

from sqlalchemy.orm import Session

from examwright.course.folder import Course
from examwright.course.marks.grade import mark_saved
from examwright.course.marks.results import ClassResults, load_results
from examwright.course.online.course_zone import store_zone, stored_zone
from examwright.course.online.exam_status import ExamStatus
from examwright.course.online.times import local_zone, now, stated, zone_named
from examwright.errors import Conflict, Difference, UserError
from examwright.store.exams import ExamRecord, ExamStore
from examwright.store.sittings import OnlinePaper, Sitting, SittingStore

__all__ = ["ExamStatus", "OnlinePaper", "Sitting"]

MOST_MINUTES = 100_000
VERSION_FIELD = "times"  # of a form, which names the times that it showed
_BEFORE_RELEASE = {
    "scheduled": "Call it off first.",
    "open": "Close it first.",
    "extra-time": "Wait, or close it and end extra time.",
}


def load_exam_status(course: Course, exam_id: str) -> ExamStatus:
    with course.database.reading() as session:
        return _exam_status(SittingStore(session), ExamStore(session).record(exam_id))


def list_exam_statuses(course: Course) -> list[ExamStatus]:
    """The status of every exam, newest first."""
    with course.database.reading() as session:
        return [
            _exam_status(SittingStore(session), x) for x in reversed(ExamStore(session).records())
        ]


def open_exam(
    course: Course,
    exam_id: str,
    opens_at: datetime | None = None,
    closes: datetime | int | None = None,
    zone: str = "",
    *,
    version: str | None = None,
    is_course_zone: bool = False,
) -> ExamStatus:
    """Open an exam from `opens_at` or now; until a time, for so many minutes, or until closed.

    It also changes the times of an exam that is open, and opens a closed one again. The `zone` is
    this exam's alone, unless `is_course_zone`. `version` is that of the status on which the times
    were chosen.
    """
    with _changing(course, exam_id) as (session, exam_status):
        _refuse_if_over(exam_status)
        store, course_zone = SittingStore(session), stored_zone(session)
        name = zone_named(zone or exam_status.sitting.zone or course_zone or "").key
        sitting = planned_sitting(exam_status, opens_at, closes, name)
        if version not in (None, exam_status.version):
            yours = replace(exam_status, sitting=sitting).summary
            raise Conflict(
                "The times of this exam have been changed since that page was shown.",
                differences=[Difference("Times", exam_status.summary, yours)],
                version={VERSION_FIELD: exam_status.version},
            )
        if zone and is_course_zone:
            store_zone(session, name)
            if not course_zone:
                store.put_zone(name, in_place_of=local_zone())
        store.put_sitting(exam_status.exam.key, sitting, previous=exam_status.sitting)
    return load_exam_status(course, exam_id)


def planned_sitting(
    exam_status: ExamStatus, opens_at: datetime | None, closes: datetime | int | None, zone: str
) -> Sitting:
    """The times that `open_exam` would set."""
    start = opens_at or exam_status.at
    if isinstance(closes, int):
        closes = start + timedelta(minutes=_minutes(closes, least=1))
    if closes and closes <= max(start, exam_status.at):
        when = "it opens" if closes > exam_status.at else "now"
        mend = "Check the date and the time zone."
        raise UserError(f"{stated(closes, zone)} is not later than {when}.", mend)
    if start > exam_status.at and exam_status.is_under_way and exam_status.was_started:
        cause = "Students are writing, so the opening cannot be put later."
        raise UserError(cause, "Change only the closing time, or close the exam first.")
    if not opens_at and exam_status.is_under_way and exam_status.sitting.opens_at:
        start = exam_status.sitting.opens_at
    return Sitting(start, closes, zone=zone)


def close_exam(
    course: Course, exam_id: str, *, everyone: bool = False, only_if_scheduled: bool = False
) -> ExamStatus:
    """Close it now, or call it off. Extra time runs on, unless it is closed for `everyone`."""
    with _changing(course, exam_id) as (session, exam_status):
        sitting, at, name = exam_status.sitting, exam_status.at, exam_status.exam.id
        if exam_status.phase == "not-online":
            raise UserError(f"'{name}' has not been opened online.", "Nothing was changed.")
        if exam_status.phase == "scheduled":
            stopped = Sitting(at, at, at, zone=sitting.zone)
            sitting = stopped if exam_status.was_started else Sitting(zone=sitting.zone)
        elif only_if_scheduled:
            cause = f"'{name}' has opened since that page was shown, so it was not called off."
            raise UserError(cause, exam_status.summary)
        elif exam_status.is_under_way:
            closes_at = min(at, sitting.closes_at or at)
            sitting = replace(sitting, closes_at=closes_at, stopped_at=at if everyone else None)
        if sitting != exam_status.sitting:
            SittingStore(session).put_sitting(exam_status.exam.key, sitting, exam_status.sitting)
    return load_exam_status(course, exam_id)


def status_if_undone(course: Course, exam_status: ExamStatus) -> ExamStatus | None:
    """How the exam would stand after `undo_times`, if that is possible."""
    with course.database.reading() as session:
        return _status_if_undone(SittingStore(session), exam_status)


def undo_times(course: Course, exam_id: str, version: str | None = None) -> ExamStatus:
    """Put back the times from before it was last opened, changed, closed or called off."""
    with _changing(course, exam_id) as (session, exam_status):
        _refuse_if_over(exam_status)
        store = SittingStore(session)
        if version not in (None, exam_status.version):
            cause = "The times have been changed again since, so nothing was undone."
            raise UserError(cause, exam_status.summary)
        if not (undone := _status_if_undone(store, exam_status)):
            raise UserError("There is no change of times that can be undone.", exam_status.summary)
        store.put_sitting(exam_status.exam.key, undone.sitting)
    return load_exam_status(course, exam_id)


def extend(
    course: Course,
    exam_id: str,
    students: Sequence[str],
    minutes: int | None = None,
    *,
    hand_back: bool = False,
    time_unlocks: bool = False,
) -> ExamStatus:
    """Give students `minutes` from the closing time, in place of any extra time that they had.

    A paper that is handed back can be changed again, for whatever time its student has left.
    With `time_unlocks`, giving time that can still be used hands it back too.
    """
    with _changing(course, exam_id) as (session, exam_status):
        _refuse_if_over(exam_status)
        store, sitting = SittingStore(session), exam_status.sitting
        if sitting.stopped_at:
            cause = "The exam was closed for everyone, so nobody can go on."
            raise UserError(cause, "Undo the closing, or open it again.")
        for online_paper in (exam_status.paper_status(each).online_paper for each in students):
            if minutes is not None:
                store.change(online_paper, extra_minutes=_minutes(minutes, least=0))
            is_given_time = (
                minutes
                and minutes >= online_paper.submission.extra_minutes
                and sitting.is_open(exam_status.at, minutes)
            )
            if hand_back or (time_unlocks and is_given_time):
                store.change(online_paper, submitted_at=None)
    return load_exam_status(course, exam_id)


def undo_extension(
    course: Course, exam_id: str, student: str, minutes: int, submitted_at: datetime | None
) -> ExamStatus:
    """Put back a student's extra time, and lock again a paper that they had submitted."""
    with _changing(course, exam_id) as (session, exam_status):
        _refuse_if_over(exam_status)
        online_paper = exam_status.paper_status(student).online_paper
        submission = online_paper.submission
        if submitted_at and submission.saved_at and submission.saved_at > submitted_at:
            cause = f"{online_paper.student_id} has changed an answer since, so nothing was undone."
            raise UserError(cause, "Give them less extra time, if you want them to stop.")
        SittingStore(session).change(
            online_paper,
            extra_minutes=_minutes(minutes, least=0),
            submitted_at=submission.submitted_at or submitted_at,
        )
    return load_exam_status(course, exam_id)


def release(course: Course, exam_id: str) -> ClassResults:
    """Show each student their marks and solutions."""
    with _changing(course, exam_id) as (session, exam_status):
        _refuse_replaced(exam_status)
        if exam_status.is_under_way or exam_status.phase == "scheduled":
            cause = "The solutions cannot be released while anyone may still write."
            raise UserError(f"{cause} {exam_status.summary}", _BEFORE_RELEASE[exam_status.phase])
        zone = zone_named(exam_status.sitting.zone or stored_zone(session) or "").key
        at = exam_status.sitting.released_at or exam_status.at
        released = replace(exam_status.sitting, released_at=at, zone=zone)
        SittingStore(session).put_sitting(exam_status.exam.key, released)
    return current_results(course, exam_id)


def withdraw_release(course: Course, exam_id: str) -> ExamStatus:
    with _changing(course, exam_id) as (session, exam_status):
        hidden = replace(exam_status.sitting, released_at=None)
        SittingStore(session).put_sitting(exam_status.exam.key, hidden)
    return load_exam_status(course, exam_id)


def current_results(course: Course, exam_id: str) -> ClassResults:
    """The class's results. Once nobody is writing, online answers are marked and stored."""
    with course.database.reading() as session:
        store, record = SittingStore(session), ExamStore(session).record(exam_id)
        is_due = store.has_unmarked(record.key) and not _exam_status(store, record).is_under_way
    return mark_saved(course, exam_id) if is_due else load_results(course, exam_id)


@contextmanager
def _changing(course: Course, exam_id: str) -> Iterator[tuple[Session, ExamStatus]]:
    with course.database.writing(lock="sittings") as session:
        yield session, _exam_status(SittingStore(session), ExamStore(session).record(exam_id))


def _status_if_undone(store: SittingStore, exam_status: ExamStatus) -> ExamStatus | None:
    previous = store.previous_sitting(exam_status.exam.key)
    if not previous or exam_status.is_over:
        return None
    would_hide_papers = exam_status.is_under_way and not previous.has_opened(exam_status.at)
    if would_hide_papers and exam_status.was_started:
        return None
    return replace(exam_status, sitting=previous)


def _exam_status(store: SittingStore, record: ExamRecord) -> ExamStatus:
    return ExamStatus(record, store.sitting(record.key), store.online_papers(record.key), now())


def _minutes(minutes: int, least: int) -> int:
    if not least <= minutes <= MOST_MINUTES:
        mend = f"Give from {least} to {MOST_MINUTES:,}."
        raise UserError(f"{minutes} is not a usable number of minutes.", mend)
    return minutes


def _refuse_replaced(exam_status: ExamStatus) -> None:
    if exam_status.exam.replaced_at:
        cause = f"'{exam_status.exam.id}' has been replaced, so students cannot see it."
        raise UserError(cause, "Use the exam that replaced it.")


def _refuse_if_over(exam_status: ExamStatus) -> None:
    _refuse_replaced(exam_status)
    if exam_status.sitting.released_at:
        cause = "The solutions have been released, so nobody can write any more."
        raise UserError(cause, "Withdraw the release first, if that is what you mean.")
