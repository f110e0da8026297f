"""Saving a student's answers. Each names the version that it was made on, and none is lost."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from sqlalchemy.orm import Session

from examwright.course.folder import Course
from examwright.course.marks.grade import ONLINE
from examwright.course.online.submissions import (
    OtherPaper,
    PaperStatus,
    milliseconds,
    own_paper,
    write_to_paper,
)
from examwright.errors import UserError
from examwright.exchange.notices import quoted
from examwright.store.answer_versions import AnswerVersionStore, NewVersion, Outcome
from examwright.store.marks import storable
from examwright.store.sittings import SavedAnswer, SittingStore

LONGEST_TYPED, LONGEST_WRITTEN = 200, 20_000
LONGEST_KEPT = 100_000  # of an answer that is too long to count
NOW = -1  # the stamp of an answer that comes from a plain form, and so is the latest
LAST_STAMP = 2**53 - 1  # the greatest that a browser's numbers hold exactly
_NO_ANSWER = SavedAnswer("", 0)


class TooLong(UserError):
    def __init__(self, label: str, text: str, most: int) -> None:
        cause = f"The answer to {label} is over {most:,} characters, so it was not saved."
        super().__init__(cause, f"Shorten it by {len(text) - most:,}.")


@dataclass(frozen=True)
class Edit:
    """An answer as a page sends it."""

    text: str
    stamp: int  # when it was typed
    base: int | None = None  # the stored version's stamp; with none, the later stamp stands
    writer: str = ""  # names the page, whose own earlier versions it may replace
    # By writer, the stamps of other pages' versions that it goes on from. They may have been
    # stored without any page hearing of it.
    after: Mapping[str, int] = field(default_factory=dict)

    def was_made_on(self, stored: SavedAnswer) -> bool:
        if not stored.stamp:
            return True
        if self.base is None or (self.writer and self.writer == stored.writer):
            return self.stamp == NOW or self.stamp > stored.stamp
        return stored.stamp <= max(self.base, self.after.get(stored.writer, 0))


@dataclass(frozen=True)
class SaveResult:
    before: PaperStatus
    after: PaperStatus
    outcomes: Mapping[str, Outcome]  # by label


def save(
    course: Course, exam_id: str, student_id: str, paper_code: str, edits: Mapping[str, Edit]
) -> SaveResult:
    """Store edits, by label, on the disk. One that cannot be the answer is kept as a version."""

    def keep(session: Session, paper_status: PaperStatus) -> SaveResult:
        online_paper = paper_status.online_paper
        if paper_code != online_paper.paper_code:
            raise OtherPaper
        if paper_status.state == "released" or not online_paper.submission.started_at:
            return _refused(paper_status, edits)
        limits = {label: _longest(course, paper_status, label) for label in edits}
        for label, edit in edits.items():
            if edit.base is None and len(edit.text) > limits[label] and paper_status.is_writing:
                raise TooLong(label, edit.text, limits[label])
        change = PaperChange(session, paper_status)
        outcomes = {label: change.offer(label, x, limits[label]) for label, x in edits.items()}
        return SaveResult(paper_status, change.store(ONLINE), outcomes)

    return write_to_paper(course, exam_id, student_id, keep)


def longest_answer(is_written: bool) -> int:
    return LONGEST_WRITTEN if is_written else LONGEST_TYPED


class PaperChange:
    """New versions of some answers of one paper, which are stored together."""

    def __init__(self, session: Session, paper_status: PaperStatus) -> None:
        self._session, self._status = session, paper_status
        self._submission = paper_status.online_paper.submission
        self._history = AnswerVersionStore(session, paper_status.online_paper.paper_key)
        self._answers: dict[str, SavedAnswer] = {}
        self._unused = dict(self._submission.unused)
        self._versions: list[NewVersion] = []

    def offer(self, label: str, edit: Edit, longest: int) -> Outcome:
        """Make an edit the answer if it may be, and else keep it as an unused version."""
        stored, text = self._stored(label), storable(edit.text[:LONGEST_KEPT])
        outcome: Outcome
        if not self._status.is_writing:
            outcome = "late"
        elif len(text) > longest:
            outcome = "too-long"
        else:
            outcome = "saved" if edit.was_made_on(stored) else "conflict"
        if outcome == "saved":
            if text == stored.text and self._unused.get(label) == "conflict":
                del self._unused[label]  # the stored one was chosen, and its own page may go on
            else:
                self.accept(label, text, edit.stamp, edit.writer)
            return outcome
        if text == stored.text:
            return "saved"
        stamp = milliseconds(self._status.at) if edit.stamp == NOW else edit.stamp
        earlier = self._history.outcomes_since(label, edit.writer, stamp)
        is_overtaken = bool(edit.writer) and edit.writer == stored.writer and stamp <= stored.stamp
        if "saved" in earlier or is_overtaken:
            return "saved"  # a request that was sent again, or overtaken
        if not earlier:
            self._versions.append(NewVersion(label, text, stamp, edit.writer, outcome))
            # Without a base, an older stamp is only a request that was overtaken.
            if edit.base is not None or outcome == "late":
                self._unused[label] = outcome
        return outcome

    def accept(self, label: str, text: str, stamp: int, writer: str, restored_by: str = "") -> None:
        """Make this the answer, whatever is stored."""
        stored = self._stored(label)
        stamp = max(milliseconds(self._status.at) if stamp == NOW else stamp, stored.stamp + 1)
        self._answers[label] = SavedAnswer(text, stamp, writer)
        self._unused.pop(label, None)
        if text != stored.text:
            self._versions.append(NewVersion(label, text, stamp, writer, "saved", restored_by))

    def store(self, source: str) -> PaperStatus:
        online_paper, at = self._status.online_paper, self._status.at
        store = SittingStore(self._session)
        if self._answers:
            store.save(online_paper, self._answers, source, at)
        if self._unused != self._submission.unused:
            store.change(online_paper, unused=self._unused)
        self._history.add(self._versions, self._status.typed, at)
        answers = {**self._submission.answers, **self._answers}
        submission = replace(self._submission, answers=answers, unused=self._unused)
        return PaperStatus(replace(online_paper, submission=submission), at)

    def _stored(self, label: str) -> SavedAnswer:
        return self._submission.answers.get(label, _NO_ANSWER)


def _refused(paper_status: PaperStatus, edits: Mapping[str, Edit]) -> SaveResult:
    """The result of a save that keeps nothing: before the start, or once solutions are out."""
    typed = paper_status.typed
    outcomes: dict[str, Outcome] = {
        label: "saved" if edit.text == typed.get(label, "") else "late"
        for label, edit in edits.items()
    }
    return SaveResult(paper_status, paper_status, outcomes)


def _longest(course: Course, paper_status: PaperStatus, label: str) -> int:
    place = own_paper(course, paper_status.online_paper).places.get(label)
    if place is None:
        raise UserError(f"The paper has no item {quoted(label)}.", "Reload the page.")
    return longest_answer(place.item.part.is_written)
