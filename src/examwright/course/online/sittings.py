"""Opening and closing an exam online, extra time, and releasing its results."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Literal

from examwright.course.accounts.access_codes import find_named
from examwright.course.folder import Course
from examwright.course.marks.grade import mark_saved
from examwright.course.marks.results import ClassResults, load_results
from examwright.course.online.submissions import Attempt
from examwright.course.online.times import now, stated, zone_named
from examwright.errors import UserError
from examwright.exams.model import Exam
from examwright.exchange.notices import listed
from examwright.questions.model import WrittenStep
from examwright.store.exams import ExamRecord, ExamStore
from examwright.store.sittings import Desk, Sitting, SittingStore

__all__ = ["Desk", "Sitting"]

Phase = Literal["not-online", "scheduled", "open", "extra-time", "closed", "released"]
MOST_MINUTES = 100_000


@dataclass(frozen=True)
class Hall:
    """An exam's sitting and everyone on its roster, at one moment."""

    exam: ExamRecord
    sitting: Sitting
    desks: Sequence[Desk]
    at: datetime

    @property
    def still_writing(self) -> list[Desk]:
        """Those who can yet save an answer, whether or not they have started."""
        return [
            each
            for each in self.desks
            if self.sitting.is_open(self.at, each.submission.extra_minutes)
            and not each.submission.submitted_at
        ]

    @property
    def phase(self) -> Phase:
        sitting = self.sitting
        if sitting.released_at:
            return "released"
        if not sitting.opens_at:
            return "not-online"
        if not sitting.has_opened(self.at):
            return "scheduled"
        if sitting.is_open(self.at):
            return "open"
        return "extra-time" if self.still_writing else "closed"

    @property
    def is_under_way(self) -> bool:
        return self.phase in ("open", "extra-time")

    @property
    def summary(self) -> str:
        """Where it stands, in a sentence or two."""
        sitting, zone = self.sitting, self.sitting.zone
        if sitting.released_at:
            return f"The results were released on {stated(sitting.released_at, zone)}."
        if not sitting.opens_at:
            return "It has not been opened online."
        closes = sitting.deadline()
        until = f"until {stated(closes, zone)}" if closes else "until it is closed by hand"
        if self.phase == "scheduled":
            return f"It opens on {stated(sitting.opens_at, zone)}, {until}."
        if self.phase == "open" or not closes:
            return f"It is open {until}."
        late = self.still_writing
        end = sitting.deadline(max((x.submission.extra_minutes for x in late), default=0))
        who = listed([each.student_id for each in late])
        extra = f" Extra time runs until {stated(end, zone)} for {who}." if late and end else ""
        return f"It closed on {stated(closes, zone)}.{extra}"

    @property
    def attempts(self) -> list[Attempt]:
        return [Attempt(each, self.at) for each in self.desks]

    def attempt(self, student_id: str) -> Attempt:
        return find_named({each.desk.student_id: each for each in self.attempts}, student_id)


def load_hall(course: Course, exam_id: str) -> Hall:
    with course.database.reading() as session:
        return _hall(SittingStore(session), ExamStore(session).record(exam_id))


def list_halls(course: Course) -> list[Hall]:
    """Newest first."""
    with course.database.reading() as session:
        return [_hall(SittingStore(session), x) for x in reversed(ExamStore(session).records())]


def sketch_warning(exam: Exam) -> str:
    """Empty unless the model answer of some item has a drawing."""
    labels = [
        item.label + (f" on form {form.name}" if exam.forms[1:] else "")
        for form in exam.forms
        for piece in form.pieces
        for item in piece.items
        if isinstance(item.part.step, WrittenStep) and item.part.step.sketches
    ]
    if not labels:
        return ""
    return (
        f"Students can only type online, but the model answer has a sketch for {listed(labels)}. "
        "Collect sketches on paper, or set other questions."
    )


def open_exam(
    course: Course,
    exam_id: str,
    opens_at: datetime | None = None,
    closes: datetime | int | None = None,
    zone: str = "",
) -> Hall:
    """From `opens_at` or now; until a time, for so many minutes, or until it is closed.

    It also changes the times of an exam that is open, and opens a closed one again.
    """
    with _changing(course, exam_id) as (store, hall):
        _refuse_if_over(hall)
        start = opens_at or hall.at
        if isinstance(closes, int):
            closes = start + timedelta(minutes=_minutes(closes, least=1))
        if closes and closes <= max(start, hall.at):
            when = "it opens" if closes > hall.at else "now"
            mend = "Check the date and the time zone."
            raise UserError(f"{stated(closes, zone)} is not later than {when}.", mend)
        if (
            start > hall.at
            and hall.is_under_way
            and any(x.submission.started_at for x in hall.desks)
        ):
            cause = "Students are writing, so the opening cannot be put later."
            raise UserError(cause, "Change only the closing time, or close the exam first.")
        if not opens_at and hall.is_under_way and hall.sitting.opens_at:
            start = hall.sitting.opens_at
        name = zone_named(zone or hall.sitting.zone).key
        store.put_sitting(hall.exam.key, Sitting(start, closes, zone=name))
    return load_hall(course, exam_id)


def close_exam(course: Course, exam_id: str, *, everyone: bool = False) -> Hall:
    """Close it now. Extra time runs on, unless it is closed for `everyone`."""
    with _changing(course, exam_id) as (store, hall):
        sitting, at = hall.sitting, hall.at
        if hall.phase == "not-online":
            raise UserError(f"'{hall.exam.id}' has not been opened online.", "Nothing was changed.")
        if hall.phase == "scheduled":
            was_sat = any(each.submission.started_at for each in hall.desks)
            sitting = Sitting(at, at, at, zone=sitting.zone) if was_sat else Sitting()
        elif hall.is_under_way:
            closes_at = min(at, sitting.closes_at or at)
            sitting = replace(sitting, closes_at=closes_at, stopped_at=at if everyone else None)
        store.put_sitting(hall.exam.key, sitting)
    return load_hall(course, exam_id)


def extend(
    course: Course,
    exam_id: str,
    students: Sequence[str],
    minutes: int | None = None,
    *,
    hand_back: bool = False,
) -> Hall:
    """`minutes` run from the closing time, in place of any extra time that they had.

    A paper that is handed back can be changed again, for whatever time its student has left.
    """
    with _changing(course, exam_id) as (store, hall):
        _refuse_if_over(hall)
        if hall.sitting.stopped_at:
            cause = "The exam was closed for everyone, so nobody can go on."
            raise UserError(cause, "Open it again first.")
        for desk in (hall.attempt(each).desk for each in students):
            if minutes is not None:
                store.change(desk, extra_minutes=_minutes(minutes, least=0))
            if hand_back:
                store.change(desk, submitted_at=None)
    return load_hall(course, exam_id)


def release(course: Course, exam_id: str) -> ClassResults:
    """Show each student their marks and solutions."""
    with _changing(course, exam_id) as (store, hall):
        _refuse_replaced(hall)
        if hall.is_under_way or hall.phase == "scheduled":
            mend = "Close it first." if hall.phase != "extra-time" else "Wait, or close it for all."
            cause = "The solutions cannot be released while anyone may still write."
            raise UserError(f"{cause} {hall.summary}", mend)
        zone = zone_named(hall.sitting.zone).key
        at = hall.sitting.released_at or hall.at
        store.put_sitting(hall.exam.key, replace(hall.sitting, released_at=at, zone=zone))
    return current_results(course, exam_id)


def withdraw_release(course: Course, exam_id: str) -> Hall:
    with _changing(course, exam_id) as (store, hall):
        store.put_sitting(hall.exam.key, replace(hall.sitting, released_at=None))
    return load_hall(course, exam_id)


def current_results(course: Course, exam_id: str) -> ClassResults:
    """Once nobody is writing, the marks of online answers are stored, to be worked out once."""
    with course.database.reading() as session:
        store, record = SittingStore(session), ExamStore(session).record(exam_id)
        is_due = store.has_unmarked(record.key) and not _hall(store, record).is_under_way
    return mark_saved(course, exam_id) if is_due else load_results(course, exam_id)


@contextmanager
def _changing(course: Course, exam_id: str) -> Iterator[tuple[SittingStore, Hall]]:
    with course.database.writing(lock="sittings") as session:
        store = SittingStore(session)
        yield store, _hall(store, ExamStore(session).record(exam_id))


def _hall(store: SittingStore, record: ExamRecord) -> Hall:
    return Hall(record, store.sitting(record.key), store.desks(record.key), now())


def _minutes(minutes: int, least: int) -> int:
    if not least <= minutes <= MOST_MINUTES:
        mend = f"Give from {least} to {MOST_MINUTES:,}."
        raise UserError(f"{minutes} is not a usable number of minutes.", mend)
    return minutes


def _refuse_replaced(hall: Hall) -> None:
    if hall.exam.replaced_at:
        cause = f"'{hall.exam.id}' has been replaced, so students cannot see it."
        raise UserError(cause, "Use the exam that replaced it.")


def _refuse_if_over(hall: Hall) -> None:
    _refuse_replaced(hall)
    if hall.sitting.released_at:
        cause = "The solutions have been released, so nobody can write any more."
        raise UserError(cause, "Withdraw the release first, if that is what you mean.")
