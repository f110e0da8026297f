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
from examwright.course.online.submissions import PaperStatus
from examwright.course.online.times import now, stated, zone_named
from examwright.errors import UserError
from examwright.exams.model import Exam
from examwright.exchange.notices import listed
from examwright.questions.model import WrittenStep
from examwright.store.exams import ExamRecord, ExamStore
from examwright.store.sittings import OnlinePaper, Sitting, SittingStore

__all__ = ["OnlinePaper", "Sitting"]

Phase = Literal["not-online", "scheduled", "open", "extra-time", "closed", "released"]
MOST_MINUTES = 100_000


@dataclass(frozen=True)
class ExamStatus:
    """An exam's sitting and everyone on its roster, at one moment."""

    exam: ExamRecord
    sitting: Sitting
    online_papers: Sequence[OnlinePaper]
    at: datetime

    @property
    def still_writing(self) -> list[OnlinePaper]:
        """Those who can yet save an answer, whether or not they have started."""
        return [
            each
            for each in self.online_papers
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
    def paper_statuses(self) -> list[PaperStatus]:
        return [PaperStatus(each, self.at) for each in self.online_papers]

    def paper_status(self, student_id: str) -> PaperStatus:
        return find_named(
            {each.online_paper.student_id: each for each in self.paper_statuses}, student_id
        )


def load_exam_status(course: Course, exam_id: str) -> ExamStatus:
    with course.database.reading() as session:
        return _exam_status(SittingStore(session), ExamStore(session).record(exam_id))


def list_exam_statuses(course: Course) -> list[ExamStatus]:
    """Newest first."""
    with course.database.reading() as session:
        return [
            _exam_status(SittingStore(session), x) for x in reversed(ExamStore(session).records())
        ]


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
) -> ExamStatus:
    """From `opens_at` or now; until a time, for so many minutes, or until it is closed.

    It also changes the times of an exam that is open, and opens a closed one again.
    """
    with _changing(course, exam_id) as (store, exam_status):
        _refuse_if_over(exam_status)
        start = opens_at or exam_status.at
        if isinstance(closes, int):
            closes = start + timedelta(minutes=_minutes(closes, least=1))
        if closes and closes <= max(start, exam_status.at):
            when = "it opens" if closes > exam_status.at else "now"
            mend = "Check the date and the time zone."
            raise UserError(f"{stated(closes, zone)} is not later than {when}.", mend)
        if (
            start > exam_status.at
            and exam_status.is_under_way
            and any(x.submission.started_at for x in exam_status.online_papers)
        ):
            cause = "Students are writing, so the opening cannot be put later."
            raise UserError(cause, "Change only the closing time, or close the exam first.")
        if not opens_at and exam_status.is_under_way and exam_status.sitting.opens_at:
            start = exam_status.sitting.opens_at
        name = zone_named(zone or exam_status.sitting.zone).key
        store.put_sitting(exam_status.exam.key, Sitting(start, closes, zone=name))
    return load_exam_status(course, exam_id)


def close_exam(course: Course, exam_id: str, *, everyone: bool = False) -> ExamStatus:
    """Close it now. Extra time runs on, unless it is closed for `everyone`."""
    with _changing(course, exam_id) as (store, exam_status):
        sitting, at = exam_status.sitting, exam_status.at
        if exam_status.phase == "not-online":
            raise UserError(
                f"'{exam_status.exam.id}' has not been opened online.", "Nothing was changed."
            )
        if exam_status.phase == "scheduled":
            was_sat = any(each.submission.started_at for each in exam_status.online_papers)
            sitting = Sitting(at, at, at, zone=sitting.zone) if was_sat else Sitting()
        elif exam_status.is_under_way:
            closes_at = min(at, sitting.closes_at or at)
            sitting = replace(sitting, closes_at=closes_at, stopped_at=at if everyone else None)
        store.put_sitting(exam_status.exam.key, sitting)
    return load_exam_status(course, exam_id)


def extend(
    course: Course,
    exam_id: str,
    students: Sequence[str],
    minutes: int | None = None,
    *,
    hand_back: bool = False,
) -> ExamStatus:
    """`minutes` run from the closing time, in place of any extra time that they had.

    A paper that is handed back can be changed again, for whatever time its student has left.
    """
    with _changing(course, exam_id) as (store, exam_status):
        _refuse_if_over(exam_status)
        if exam_status.sitting.stopped_at:
            cause = "The exam was closed for everyone, so nobody can go on."
            raise UserError(cause, "Open it again first.")
        for online_paper in (exam_status.paper_status(each).online_paper for each in students):
            if minutes is not None:
                store.change(online_paper, extra_minutes=_minutes(minutes, least=0))
            if hand_back:
                store.change(online_paper, submitted_at=None)
    return load_exam_status(course, exam_id)


def release(course: Course, exam_id: str) -> ClassResults:
    """Show each student their marks and solutions."""
    with _changing(course, exam_id) as (store, exam_status):
        _refuse_replaced(exam_status)
        if exam_status.is_under_way or exam_status.phase == "scheduled":
            mend = (
                "Close it first."
                if exam_status.phase != "extra-time"
                else "Wait, or close it for all."
            )
            cause = "The solutions cannot be released while anyone may still write."
            raise UserError(f"{cause} {exam_status.summary}", mend)
        zone = zone_named(exam_status.sitting.zone).key
        at = exam_status.sitting.released_at or exam_status.at
        store.put_sitting(
            exam_status.exam.key, replace(exam_status.sitting, released_at=at, zone=zone)
        )
    return current_results(course, exam_id)


def withdraw_release(course: Course, exam_id: str) -> ExamStatus:
    with _changing(course, exam_id) as (store, exam_status):
        store.put_sitting(exam_status.exam.key, replace(exam_status.sitting, released_at=None))
    return load_exam_status(course, exam_id)


def current_results(course: Course, exam_id: str) -> ClassResults:
    """Once nobody is writing, the marks of online answers are stored, to be worked out once."""
    with course.database.reading() as session:
        store, record = SittingStore(session), ExamStore(session).record(exam_id)
        is_due = store.has_unmarked(record.key) and not _exam_status(store, record).is_under_way
    return mark_saved(course, exam_id) if is_due else load_results(course, exam_id)


@contextmanager
def _changing(course: Course, exam_id: str) -> Iterator[tuple[SittingStore, ExamStatus]]:
    with course.database.writing(lock="sittings") as session:
        store = SittingStore(session)
        yield store, _exam_status(store, ExamStore(session).record(exam_id))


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
