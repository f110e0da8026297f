"""A student at an online exam: starting, saving, submitting, and afterwards their result."""

import hashlib
import json
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property, lru_cache
from typing import Literal

from sqlalchemy.orm import Session

from examwright.course.exams.built_exams import load_exam
from examwright.course.folder import Course
from examwright.course.marks.grade import ONLINE
from examwright.course.marks.results import load_result
from examwright.course.online.times import now
from examwright.errors import UserError
from examwright.exams.model import Exam, Paper
from examwright.exchange.notices import quoted
from examwright.grading.places import Place, places_on
from examwright.grading.totals import Result
from examwright.store.group_commit import Returned
from examwright.store.marks import storable
from examwright.store.sittings import OnlinePaper, SavedAnswer, SittingStore

__all__ = ["SavedAnswer"]

State = Literal["waiting", "ready", "writing", "submitted", "closed", "released"]
LONGEST_TYPED, LONGEST_WRITTEN = 200, 20_000
NOW = -1  # the stamp of an answer that comes from a plain form, and so is the latest
LAST_STAMP = 2**53 - 1  # the greatest that a browser's numbers hold exactly
_PAPERS_REMEMBERED, _EXAMS_REMEMBERED = 2000, 32
_LOADING = threading.Lock()  # or each of the first to arrive would compile the same templates
_REFUSALS = {
    "waiting": "The exam has not opened yet.",
    "ready": "You have not started the exam.",
    "submitted": "You have submitted this paper, so it cannot be changed.",
    "closed": "The exam has closed. What was saved before then counts.",
    "released": "The exam has closed. What was saved before then counts.",
}


class NoSuchExam(UserError):
    """The same whether it does not exist or is not this student's to see."""

    def __init__(self) -> None:
        super().__init__("You have no such exam.", "Choose one from your list.")


class OtherPaper(UserError):
    """Somebody else has signed in at this browser since, or the papers have been replaced."""

    def __init__(self) -> None:
        cause = "This page is not of the paper that you are signed in to."
        super().__init__(cause, "Nothing was saved.")


class NotWriting(UserError):
    """The paper cannot be written on just now."""


@dataclass(frozen=True)
class PaperStatus:
    """A student's online paper at one moment."""

    online_paper: OnlinePaper
    at: datetime

    @property
    def state(self) -> State:
        sitting, submission = self.online_paper.sitting, self.online_paper.submission
        if sitting.released_at:
            return "released"
        if submission.submitted_at:
            return "submitted"
        if not sitting.has_opened(self.at):
            return "waiting"
        if not sitting.is_open(self.at, submission.extra_minutes):
            return "closed"
        return "writing" if submission.started_at else "ready"

    @property
    def deadline(self) -> datetime | None:
        return self.online_paper.sitting.deadline(self.online_paper.submission.extra_minutes)

    @property
    def typed(self) -> dict[str, str]:
        return {label: each.text for label, each in self.online_paper.submission.answers.items()}

    @property
    def answered(self) -> int:
        return sum(bool(text.strip()) for text in self.typed.values())

    @property
    def receipt(self) -> str:
        """It stands for this paper with exactly these answers."""
        given = sorted((label, text) for label, text in self.typed.items() if text)
        digest = hashlib.sha256(
            json.dumps([self.online_paper.paper_code, given]).encode()
        ).hexdigest()
        return "-".join(digest[start : start + 4] for start in (0, 4, 8)).upper()


@dataclass(frozen=True, eq=False)
class OwnPaper:
    exam: Exam  # with only this paper in it

    @property
    def paper(self) -> Paper:
        return self.exam.papers[0]

    @cached_property
    def places(self) -> dict[str, Place]:
        return places_on(self.exam.forms[self.paper.form], self.paper.form)


def paper_statuses_of(course: Course, student_id: str) -> list[PaperStatus]:
    with course.database.reading() as session:
        online_papers = SittingStore(session).online_papers_of(student_id)
    return [
        PaperStatus(online_paper, now())
        for online_paper in online_papers
        if _is_announced(online_paper)
    ]


def find_paper_status(course: Course, exam_id: str, student_id: str) -> PaperStatus:
    with course.database.reading() as session:
        return _paper_status(SittingStore(session), exam_id, student_id, now())


def own_paper(course: Course, online_paper: OnlinePaper) -> OwnPaper:
    return _own_paper(
        course,
        online_paper.exam_id,
        online_paper.student_id,
        (online_paper.exam_key, online_paper.revision),
    )


def start(course: Course, exam_id: str, student_id: str) -> None:
    """From here on the student counts as present."""
    labels = own_paper(course, find_paper_status(course, exam_id, student_id).online_paper).places

    def begin(store: SittingStore, paper_status: PaperStatus) -> None:
        if paper_status.state == "ready":
            store.start(paper_status.online_paper, labels, ONLINE, paper_status.at)
        else:
            _must_be_writing(paper_status)

    _write_to_paper(course, exam_id, student_id, begin)


def save(
    course: Course,
    exam_id: str,
    student_id: str,
    paper_code: str,
    answers: Mapping[str, SavedAnswer],
) -> PaperStatus:
    """Keep each answer unless a later one is held. They are on the disk when this returns."""

    def keep(store: SittingStore, paper_status: PaperStatus) -> PaperStatus:
        online_paper, held = paper_status.online_paper, paper_status.online_paper.submission.answers
        if paper_code != online_paper.paper_code:
            raise OtherPaper
        _must_be_writing(paper_status)
        _check(own_paper(course, online_paper), answers)
        if newer := _newer(answers, held, paper_status.at):
            store.save(online_paper, newer, ONLINE, paper_status.at)
        submission = replace(online_paper.submission, answers={**held, **newer})
        return PaperStatus(replace(online_paper, submission=submission), paper_status.at)

    return _write_to_paper(course, exam_id, student_id, keep)


def submit(course: Course, exam_id: str, student_id: str, receipt: str) -> None:
    """`receipt` is that of the answers which the student was shown. Submitting twice is once."""

    def hand_in(store: SittingStore, paper_status: PaperStatus) -> None:
        if paper_status.state == "submitted":
            return
        _must_be_writing(paper_status)
        if receipt != paper_status.receipt:
            raise UserError("Your answers have changed since that page.", "Check them again.")
        store.change(paper_status.online_paper, submitted_at=paper_status.at)

    _write_to_paper(course, exam_id, student_id, hand_in)


def released_result(course: Course, paper_status: PaperStatus) -> tuple[Exam, Result]:
    if paper_status.state != "released":
        raise NoSuchExam
    return load_result(
        course, paper_status.online_paper.exam_id, paper_status.online_paper.student_id
    )


def milliseconds(moment: datetime) -> int:
    return int(moment.timestamp() * 1000)


@lru_cache(_PAPERS_REMEMBERED)
def _own_paper(course: Course, exam_id: str, student_id: str, version: object) -> OwnPaper:
    with _LOADING:
        exam = _whole_exam(course, exam_id, version)
    if own := tuple(each for each in exam.papers if each.student.id == student_id):
        return OwnPaper(replace(exam, papers=own))
    raise NoSuchExam  # it has been replaced since the paper was read


@lru_cache(_EXAMS_REMEMBERED)
def _whole_exam(course: Course, exam_id: str, version: object) -> Exam:
    """Loading a class's papers together costs a small part of loading each alone."""
    return load_exam(course, exam_id)


def _is_announced(online_paper: OnlinePaper) -> bool:
    return bool(online_paper.sitting.opens_at or online_paper.sitting.released_at)


def _paper_status(store: SittingStore, exam_id: str, student_id: str, at: datetime) -> PaperStatus:
    online_paper = store.online_paper(exam_id, student_id)
    if online_paper is None or not _is_announced(online_paper):
        raise NoSuchExam
    return PaperStatus(online_paper, at)


def _write_to_paper(
    course: Course,
    exam_id: str,
    student_id: str,
    act: Callable[[SittingStore, PaperStatus], Returned],
) -> Returned:
    at = now()  # before any wait for the database, which must cost nobody an answer

    def work(session: Session) -> Returned:
        store = SittingStore(session)
        return act(store, _paper_status(store, exam_id, student_id, at))

    return course.database.write_briefly(work, lock=f"paper {student_id}")


def _must_be_writing(paper_status: PaperStatus) -> None:
    if paper_status.state != "writing":
        raise NotWriting(_REFUSALS[paper_status.state])


def _check(own: OwnPaper, answers: Mapping[str, SavedAnswer]) -> None:
    for label, answer in answers.items():
        if label not in own.places:
            raise UserError(f"The paper has no item {quoted(label)}.", "Reload the page.")
        is_written = own.places[label].item.part.is_written
        if len(answer.text) > (most := LONGEST_WRITTEN if is_written else LONGEST_TYPED):
            raise UserError(f"The answer to {label} is over {most:,} characters.", "Shorten it.")


def _newer(
    answers: Mapping[str, SavedAnswer], held: Mapping[str, SavedAnswer], at: datetime
) -> dict[str, SavedAnswer]:
    newer = {}
    for label, (text, stamp) in answers.items():
        latest = held[label].stamp if label in held else 0
        if stamp == NOW:
            stamp = max(milliseconds(at), latest + 1)
        if stamp > latest:
            newer[label] = SavedAnswer(storable(text), stamp)
    return newer
