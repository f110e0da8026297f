"""The earlier versions of a student's online answers, and putting one back."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy.orm import Session

from examwright.course.folder import Course
from examwright.course.marks.grade import ONLINE
from examwright.course.online.saves import NOW, PaperChange
from examwright.course.online.submissions import (
    INSTRUCTOR,
    NoSuchExam,
    PaperStatus,
    must_be_writing,
    own_paper,
    write_to_paper,
)
from examwright.errors import UserError, did_you_mean
from examwright.exchange.notices import quoted
from examwright.store.answer_versions import AnswerVersion, AnswerVersionStore
from examwright.store.marks import storable

__all__ = ["AnswerVersion"]

_SMALL_CORRECTION = 20  # characters of a longer text
_UNUSED = {
    "conflict": "Not used: the answer had been changed in another window",
    "late": "Not used: it arrived when the paper was closed",
    "too-long": "Not used: it is too long",
}


@dataclass(frozen=True)
class ItemHistory:
    label: str
    versions: Sequence[AnswerVersion]  # oldest first

    @property
    def current(self) -> AnswerVersion | None:
        return next((x for x in reversed(self.versions) if x.outcome == "saved"), None)

    @property
    def main_versions(self) -> list[AnswerVersion]:
        """The versions, without those that the next only added to or corrected a little."""
        pairs = zip(self.versions, [*self.versions[1:], None], strict=True)
        return [version for version, later in pairs if not (later and _goes_on(version, later))]

    def describe(self, version: AnswerVersion) -> str:
        if version.outcome != "saved":
            return _UNUSED[version.outcome]
        said = "The answer" if version == self.current else "Replaced"
        return f"{said}, put back by {version.restored_by}" if version.restored_by else said

    def version(self, number: int) -> AnswerVersion:
        if not 1 <= number <= len(self.versions):
            cause = f"The answer to {quoted(self.label)} has no version {number}."
            raise UserError(cause, "Choose one from the list of its versions.")
        return self.versions[number - 1]


def load_history(
    course: Course, paper_status: PaperStatus, label: str | None = None
) -> list[ItemHistory]:
    """The history of one item, or of each that has been typed in, in the paper's order."""
    labels = list(own_paper(course, paper_status.online_paper).places)
    if label and label not in labels:
        raise UserError(f"The paper has no item {quoted(label)}.", did_you_mean(label, labels))
    with course.database.reading() as session:
        histories = _history(session, paper_status)
    return [histories[each] for each in ([label] if label else labels) if each in histories]


def restore_version(
    course: Course, whose: PaperStatus, label: str, number: int, by: str | None = None
) -> int:
    """Make a version the answer, as a new version. Gives the number of the one that it replaces.

    Number 0 is the empty box. `by` names an instructor, who may do it at any time.
    A student must still be writing.
    """

    def restore(session: Session, paper_status: PaperStatus) -> int:
        if by is None:
            must_be_writing(paper_status)
        if not (history := _history(session, paper_status).get(label)):
            raise UserError(f"Nothing has been typed online for {quoted(label)}.")
        version = history.version(number) if number else None
        if by is None and version and version.outcome == "too-long":
            raise UserError("That version is too long to be saved.", "Copy the part that you want.")
        change = PaperChange(session, paper_status)
        name = "the student" if by is None else storable(by) or "an instructor"
        change.accept(
            label, version.text if version else "", NOW, "" if by is None else INSTRUCTOR, name
        )
        change.store(f"{ONLINE}, version {number} put back by {name}")
        return history.current.number if history.current else 0

    exam_id, student_id = whose.online_paper.exam_id, whose.online_paper.student_id
    try:
        return write_to_paper(course, exam_id, student_id, restore)
    except NoSuchExam:
        raise UserError("This exam has been replaced, so its answers cannot be changed.") from None


def _history(session: Session, paper_status: PaperStatus) -> dict[str, ItemHistory]:
    versions = AnswerVersionStore(session, paper_status.online_paper.paper_key).versions()
    return {label: ItemHistory(label, each) for label, each in versions.items()}


def _goes_on(version: AnswerVersion, later: AnswerVersion) -> bool:
    if (version.writer, version.outcome) != (later.writer, later.outcome) or later.restored_by:
        return False
    if version.outcome != "saved":
        return later.text.startswith(version.text)
    is_correction = later.removed <= _SMALL_CORRECTION < len(version.text) // 2
    # Small deletions add up, so a text that is shrinking is listed.
    return not later.removed or (is_correction and len(later.text) >= len(version.text))
