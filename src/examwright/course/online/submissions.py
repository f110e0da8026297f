"""A student at an online exam: starting, submitting, and afterwards their result."""

import hashlib
import json
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property, lru_cache
from typing import Literal
from zlib import crc32

from sqlalchemy.orm import Session

from examwright.course.exams.built_exams import load_exam
from examwright.course.folder import Course
from examwright.course.marks.grade import ONLINE
from examwright.course.marks.results import load_result
from examwright.course.online.times import now
from examwright.errors import UserError
from examwright.exams.model import Exam, Paper
from examwright.grading.places import Place, places_on
from examwright.grading.totals import Result
from examwright.store.group_commit import Returned
from examwright.store.sittings import OnlinePaper, SittingStore

State = Literal["waiting", "ready", "writing", "submitted", "closed", "released"]
Activity = Literal["not-started", "writing", "signed-out", "saved", "submitted"]
INSTRUCTOR = "instructor"  # the writer of an answer that staff have put back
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
    """The exam does not exist, or is not this student's to see. They are not told which."""

    def __init__(self) -> None:
        super().__init__("You have no such exam.", "Choose one from your list.")


class OtherPaper(UserError):
    """Somebody else has signed in at this browser since, or the papers have been replaced."""

    def __init__(self) -> None:
        cause = "This paper has been replaced, or somebody else has signed in since it was shown."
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
    def is_writing(self) -> bool:
        return self.state == "writing"

    def activity(self, is_signed_in: bool) -> Activity:
        """What the student is doing, for the Online page."""
        submission = self.online_paper.submission
        if submission.submitted_at:
            return "submitted"
        if not submission.started_at:
            return "not-started"
        if not self.is_writing:
            return "saved"
        return "writing" if is_signed_in else "signed-out"

    @property
    def refusal(self) -> str:
        """Why nothing can be saved, or nothing if it can."""
        return _REFUSALS.get(self.state, "")

    @property
    def revision(self) -> str:
        """A text that changes whenever an answer does."""
        return str(sum(each.stamp for each in self.online_paper.submission.answers.values()))

    @property
    def late(self) -> list[str]:
        """The labels of the answers whose last change arrived when the paper was closed."""
        unused = self.online_paper.submission.unused
        return [label for label, why in unused.items() if why == "late"]

    @property
    def too_little_time(self) -> str:
        """Advice for an instructor whose extra time has run out already, and else nothing."""
        closes_at, deadline = self.online_paper.sitting.closes_at, self.deadline
        if not (closes_at and deadline and deadline <= self.at):
            return ""
        gone = (self.at - closes_at) // timedelta(minutes=1) + 1
        return (
            "That is past: extra time is counted from the closing time. "
            f"For 10 minutes from now, give {gone + 10}."
        )

    @property
    def restored_by_staff(self) -> list[str]:
        """The labels of the answers that an instructor has put back."""
        answers = self.online_paper.submission.answers
        return [label for label, each in answers.items() if each.writer == INSTRUCTOR]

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
        """A code that stands for this paper with exactly these answers."""
        given = sorted((label, text) for label, text in self.typed.items() if text)
        digest = hashlib.sha256(
            json.dumps([self.online_paper.paper_code, given]).encode()
        ).hexdigest()
        return "-".join(digest[start : start + 4] for start in (0, 4, 8)).upper()


@dataclass(frozen=True, eq=False)
class OwnPaper:
    """One student's questions."""

    exam: Exam  # with only this paper in it

    @property
    def paper(self) -> Paper:
        return self.exam.papers[0]

    @cached_property
    def places(self) -> dict[str, Place]:
        return places_on(self.exam.forms[self.paper.form], self.paper.form)

    @cached_property
    def wording(self) -> int:
        """A number that changes when one of its questions is edited."""
        pieces = self.exam.forms[self.paper.form].pieces
        return crc32(json.dumps([each.template.source.text for each in pieces]).encode())

    @cached_property
    def choices(self) -> list[tuple[int, list[list[list[str]]]]]:
        """For each section, how many of its entries count, and each alternative's labels."""
        return [
            (
                section.answer_any or len(section.entries),
                [[[x.label for x in q.items] for q in e.alternatives] for e in section.entries],
            )
            for section in self.exam.forms[self.paper.form].sections
        ]

    def progress(self, typed: Mapping[str, str]) -> tuple[int, int]:
        """How many items are answered, and of how many, taking the fullest of each choice.

        static/progress.js counts in the same way.
        """

        def count(labels: list[str]) -> tuple[int, int]:
            return sum(bool(typed.get(each, "").strip()) for each in labels), len(labels)

        taken = [
            each
            for wanted, entries in self.choices
            for each in sorted((max(map(count, x)) for x in entries), reverse=True)[:wanted]
        ]
        return sum(done for done, _ in taken), sum(items for _, items in taken)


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
    """Start the paper. From here on the student counts as present."""
    labels = own_paper(course, find_paper_status(course, exam_id, student_id).online_paper).places

    def begin(session: Session, paper_status: PaperStatus) -> None:
        if paper_status.state == "ready":
            SittingStore(session).start(paper_status.online_paper, labels, ONLINE, paper_status.at)
        else:
            must_be_writing(paper_status)

    write_to_paper(course, exam_id, student_id, begin)


def submit(course: Course, exam_id: str, student_id: str, receipt: str) -> None:
    """Lock the paper, if `receipt` is still that of its answers. Submitting twice is once."""

    def lock(session: Session, paper_status: PaperStatus) -> None:
        if paper_status.state == "submitted":
            return
        must_be_writing(paper_status)
        if receipt != paper_status.receipt:
            raise UserError("Your answers have changed since that page.", "Check them again.")
        SittingStore(session).change(paper_status.online_paper, submitted_at=paper_status.at)

    write_to_paper(course, exam_id, student_id, lock)


def released_result(course: Course, paper_status: PaperStatus) -> tuple[Exam, Result]:
    if paper_status.state != "released":
        raise NoSuchExam
    return load_result(
        course, paper_status.online_paper.exam_id, paper_status.online_paper.student_id
    )


def write_to_paper(
    course: Course, exam_id: str, student_id: str, act: Callable[[Session, PaperStatus], Returned]
) -> Returned:
    """Run `act` in a transaction. It may raise a `UserError` only before it has written."""
    at = now()  # before any wait for the database, which must cost nobody an answer

    def work(session: Session) -> Returned:
        return act(session, _paper_status(SittingStore(session), exam_id, student_id, at))

    return course.database.write_briefly(work, lock=f"paper {student_id}")


def must_be_writing(paper_status: PaperStatus) -> None:
    if not paper_status.is_writing:
        raise NotWriting(paper_status.refusal)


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
    """The exam with all its papers, which costs a small part of loading each alone."""
    return load_exam(course, exam_id)


def _is_announced(online_paper: OnlinePaper) -> bool:
    return bool(online_paper.sitting.opens_at or online_paper.sitting.released_at)


def _paper_status(store: SittingStore, exam_id: str, student_id: str, at: datetime) -> PaperStatus:
    online_paper = store.online_paper(exam_id, student_id)
    if online_paper is None or not _is_announced(online_paper):
        raise NoSuchExam
    return PaperStatus(online_paper, at)
