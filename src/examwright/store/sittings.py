"""When an exam is open online, and what each student has saved there."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from sqlalchemy import Row, bindparam, insert, select, update
from sqlalchemy.orm import Session

from examwright.exams.file_names import folded
from examwright.store.database import insert_for, insert_missing
from examwright.store.marks import MarkStore, storable
from examwright.store.models.base import now
from examwright.store.models.exams import ExamRow, PaperRow
from examwright.store.models.marks import ResponseRow
from examwright.store.models.sittings import SittingRow, SubmissionRow


@dataclass(frozen=True)
class Sitting:
    opens_at: datetime | None = None  # None if it is not to be sat online
    closes_at: datetime | None = None  # None until it is closed by hand
    stopped_at: datetime | None = None
    released_at: datetime | None = None
    zone: str = ""

    def has_opened(self, at: datetime) -> bool:
        return self.opens_at is not None and self.opens_at <= at

    def deadline(self, extra_minutes: int = 0) -> datetime | None:
        own = self.closes_at and self.closes_at + timedelta(minutes=extra_minutes)
        return min(filter(None, (own, self.stopped_at, self.released_at)), default=None)

    def is_open(self, at: datetime, extra_minutes: int = 0) -> bool:
        deadline = self.deadline(extra_minutes)
        return self.has_opened(at) and not self.released_at and (not deadline or at < deadline)


class SavedAnswer(NamedTuple):
    text: str
    stamp: int  # when it was typed, in milliseconds by the server's clock; it only rises
    writer: str = ""  # names the page that sent it


@dataclass(frozen=True)
class Submission:
    extra_minutes: int = 0
    started_at: datetime | None = None
    saved_at: datetime | None = None
    submitted_at: datetime | None = None
    answers: Mapping[str, SavedAnswer] = field(default_factory=dict)
    # By label, why the latest version to arrive did not become the answer.
    unused: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class OnlinePaper:
    """One student's paper at an exam, with the exam's times and what they have saved."""

    exam_key: int
    exam_id: str
    revision: int
    paper_key: int
    paper_code: str
    student_id: str
    name: str
    sitting: Sitting
    submission: Submission


_TIMES = ("opens_at", "closes_at", "stopped_at")
_SITTING = [getattr(SittingRow, each.name) for each in fields(Sitting)]
_SUBMISSION = [getattr(SubmissionRow, each.name) for each in fields(Submission)]
_EXAM_AND_PAPER = (
    *(ExamRow.id, ExamRow.name, ExamRow.revision),
    *(PaperRow.id, PaperRow.code, PaperRow.student_id, PaperRow.name),
)
# Every save runs some of these, and making a statement costs more than running it.
_PAPERS = (
    select(*_EXAM_AND_PAPER, *_SITTING, *_SUBMISSION)
    .join_from(ExamRow, PaperRow)
    .outerjoin(SittingRow, SittingRow.exam_id == ExamRow.id)
    .outerjoin(SubmissionRow, SubmissionRow.paper_id == PaperRow.id)
    .where(PaperRow.on_roster)
)
_OWN_PAPERS = _PAPERS.where(
    PaperRow.student_id == bindparam("student"), ExamRow.replaced_at.is_(None)
)
_OWN_PAPER = _OWN_PAPERS.where(ExamRow.folded_name == bindparam("exam"))
_CHANGE_SUBMISSION = update(SubmissionRow).where(SubmissionRow.paper_id == bindparam("paper"))
_CHANGE_UNMARKED = update(ResponseRow).where(
    ResponseRow.paper_id == bindparam("paper"),
    ResponseRow.label == bindparam("item"),
    ResponseRow.verdict.is_(None),
)
_STORED_LABELS = select(ResponseRow.label).where(ResponseRow.paper_id == bindparam("paper"))
_ADD_RESPONSE = insert(ResponseRow)
_UNMARKED = dict.fromkeys(("reason", "flags", "feedback", "letters"), "")


class SittingStore:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._execute = session.connection().execute

    def sittings(self) -> dict[int, Sitting]:
        """Every sitting, by its exam's key."""
        rows = self._execute(select(SittingRow.exam_id, *_SITTING))
        return {key: Sitting(*rest) for key, *rest in rows}

    def sitting(self, exam_key: int) -> Sitting:
        row = self._execute(select(*_SITTING).where(SittingRow.exam_id == exam_key)).first()
        return Sitting(*row) if row else Sitting()

    def previous_sitting(self, exam_key: int) -> Sitting | None:
        """What undoing the last change of times would give."""
        query = select(SittingRow.previous).where(SittingRow.exam_id == exam_key)
        if (times := self._execute(query).scalar()) is None:
            return None
        opens, closes, stopped = (times[x] and datetime.fromisoformat(times[x]) for x in _TIMES)
        return Sitting(opens, closes, stopped, zone=self.sitting(exam_key).zone)

    def put_sitting(self, exam_key: int, sitting: Sitting, previous: Sitting | None = None) -> None:
        """Store an exam's sitting. With `previous`, the change can be undone."""
        times = previous and {x: (at := getattr(previous, x)) and at.isoformat() for x in _TIMES}
        columns = {**asdict(sitting), "previous": times}
        statement = insert_for(self._session, SittingRow).values(exam_id=exam_key, **columns)
        self._execute(statement.on_conflict_do_update(index_elements=["exam_id"], set_=columns))

    def zones(self) -> list[str]:
        """The time zone of each sitting, from that of the newest exam."""
        query = select(SittingRow.zone).order_by(SittingRow.exam_id.desc())
        return [each for each in self._execute(query).scalars() if each]

    def put_zone(self, zone: str, in_place_of: str | None = None) -> None:
        """Set the time zone of every sitting, or of those that have another."""
        chosen = [SittingRow.zone == in_place_of] if in_place_of else []
        self._execute(update(SittingRow).where(*chosen).values(zone=zone))

    def carry_schedule(self, from_exam_key: int, to_exam_key: int) -> None:
        """Give an exam another's extra time, and its times unless they are over."""
        sitting, papers = self.sitting(from_exam_key), self.online_papers(from_exam_key)
        extra = {each.student_id: each.submission.extra_minutes for each in papers}
        at, most = now(), max(extra.values(), default=0)
        if sitting.opens_at and (sitting.is_open(at, most) or not sitting.has_opened(at)):
            self.put_sitting(to_exam_key, sitting)
        for each in self.online_papers(to_exam_key):
            minutes = extra.get(each.student_id, each.submission.extra_minutes)
            if minutes != each.submission.extra_minutes:
                self.change(each, extra_minutes=minutes)

    def online_papers(self, exam_key: int) -> list[OnlinePaper]:
        query = _PAPERS.where(ExamRow.id == exam_key).order_by(PaperRow.position)
        return [_online_paper(row) for row in self._execute(query)]

    def online_papers_of(self, student_id: str) -> list[OnlinePaper]:
        query = _OWN_PAPERS.order_by(ExamRow.id.desc())
        return [_online_paper(row) for row in self._execute(query, {"student": student_id})]

    def online_paper(self, exam_id: str, student_id: str) -> OnlinePaper | None:
        wanted = {"student": student_id, "exam": folded(storable(exam_id))}
        row = self._execute(_OWN_PAPER, wanted).first()
        return _online_paper(row) if row else None

    def change(self, online_paper: OnlinePaper, **columns: Any) -> None:
        """Set some fields of a student's submission."""
        change = {"paper": online_paper.paper_key, **columns}
        if not self._execute(_CHANGE_SUBMISSION, change).rowcount:
            row = {"paper_id": online_paper.paper_key, "extra_minutes": 0, "answers": {}}
            insert_missing(self._session, SubmissionRow, [row])
            self._execute(_CHANGE_SUBMISSION, change)

    def start(
        self, online_paper: OnlinePaper, labels: Iterable[str], source: str, at: datetime
    ) -> None:
        """Start a paper with a blank response to every item, so that closing has nothing to do."""
        self.change(online_paper, started_at=at)
        held = set(self._execute(_STORED_LABELS, {"paper": online_paper.paper_key}).scalars())
        blank = {
            "paper_id": online_paper.paper_key,
            **_response_columns("", source, at),
            **_UNMARKED,
        }
        if rows := [{**blank, "label": label} for label in labels if label not in held]:
            self._execute(_ADD_RESPONSE, rows)

    def save(
        self,
        online_paper: OnlinePaper,
        answers: Mapping[str, SavedAnswer],
        source: str,
        at: datetime,
    ) -> None:
        self.change(
            online_paper, answers={**online_paper.submission.answers, **answers}, saved_at=at
        )
        for label, (text, *_) in answers.items():
            change = {
                "paper": online_paper.paper_key,
                "item": label,
                **_response_columns(text, source, at),
            }
            if not self._execute(_CHANGE_UNMARKED, change).rowcount:
                # It has been marked meanwhile, and the mark store keeps the history of that.
                marks = MarkStore(self._session, online_paper.exam_key, online_paper.student_id)
                marks.save(online_paper.student_id, {label: text}, source, online=True)

    def has_unmarked(self, exam_key: int) -> bool:
        query = select(ResponseRow.label).join(PaperRow).where(PaperRow.exam_id == exam_key)
        return bool(self._execute(query.where(ResponseRow.verdict.is_(None)).limit(1)).first())


def _response_columns(text: str, source: str, at: datetime) -> dict[str, Any]:
    return {"typed": text, "is_online": True, "source": source, "recorded_at": at}


def _online_paper(row: Row[Any]) -> OnlinePaper:
    key, exam_id, revision, paper, code, student, name = row[: len(_EXAM_AND_PAPER)]
    opens, closes, stopped, released, zone = row[len(_EXAM_AND_PAPER) : -len(_SUBMISSION)]
    extra, started, saved, submitted, held, unused = row[-len(_SUBMISSION) :]
    sitting = Sitting(opens, closes, stopped, released, zone or "")
    answers = {label: SavedAnswer(*each) for label, each in (held or {}).items()}
    submission = Submission(extra or 0, started, saved, submitted, answers, unused or {})
    return OnlinePaper(key, exam_id, revision, paper, code, student, name, sitting, submission)
