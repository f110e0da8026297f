"""Changing a student's id throughout a course, with everything of theirs."""

from dataclasses import dataclass
from typing import Literal

from sqlalchemy.orm import Session

from examwright.course.accounts.access_codes import find_named
from examwright.course.folder import Course
from examwright.errors import UserError
from examwright.exams.model import Student
from examwright.exams.roster_changes import first_few, is_same_person
from examwright.exchange.rosters import MAX_ID_LENGTH
from examwright.exchange.student_lookup import tidy_id
from examwright.store.accounts import folded_id
from examwright.store.exam_changes import ExamChangeStore
from examwright.store.exams import ExamStore
from examwright.store.student_ids import HeldPaper, StudentIdStore

KeptPaper = Literal["old", "new"]  # where an exam has a paper under each id


class TwoPapers(UserError):
    """An exam has a paper under each id, and only a person can say which was sat."""


@dataclass(frozen=True)
class IdChange:
    student: Student  # under the old id
    new_id: str
    papers: tuple[HeldPaper, ...]  # under the old id
    doubles: tuple[tuple[HeldPaper, HeldPaper], ...]  # the paper kept, and the one set aside
    is_merge: bool  # the new id was in use already, so changing back would not undo it

    @property
    def consequences(self) -> list[str]:
        old, exams = self.student.id, first_few([each.exam_id for each in self.papers])
        return [
            f"{self.student.name or old} has the id {self.new_id} in place of {old}, and keeps"
            f" their papers ({exams}), answers, marks, access code and drills.",
            *[f"What is stored under {self.new_id} is joined to it."] * self.is_merge,
            *(
                f"'{kept.exam_id}' has a paper under each id. They keep {kept.code}; {spare.code}"
                " is taken off the roster and kept under its code"
                + (", with the answers that were marked against it." if spare.has_work else ".")
                for kept, spare in self.doubles
            ),
        ]


def preview_id_change(
    course: Course, old: str, new: str, keep: KeptPaper | None = None
) -> IdChange:
    with course.database.reading() as session:
        return plan_id_change(session, old, new, keep)


def change_id(
    course: Course, old: str, new: str, keep: KeptPaper | None = None, by: str = ""
) -> IdChange:
    with course.database.writing(lock="marks") as session:
        change = plan_id_change(session, old, new, keep)
        store_id_change(session, change, by)
    return change


def plan_id_change(session: Session, old: str, new: str, keep: KeptPaper | None = None) -> IdChange:
    store = StudentIdStore(session)
    known = {each: each for each in store.known_ids()}
    old, new = find_named(known, old.strip()), tidy_id(new)
    if not (new.isprintable() and 0 < len(new) <= MAX_ID_LENGTH):
        cause = "The new id is empty, too long or not plain text."
        raise UserError(cause, f"Use up to {MAX_ID_LENGTH} letters and digits.")
    if new == old:
        raise UserError(f"The id is {old} already.", "Give the new one.")
    if new not in known and (like := [x for x in known if x != old and _is_alike(x, new)]):
        cause = f"{new} differs from the id {like[0]} only in case or spacing."
        raise UserError(cause, f"Type {like[0]} if they are one person.")
    papers, others = store.papers_of(old), store.papers_of(new)
    student = papers[-1].student
    if others and not is_same_person(student, others[-1].student):
        raise UserError(
            f"{new} is the id of {others[-1].student.name}, and {old} that of {student.name}.",
            f"Change the id of {others[-1].student.name} first; or, if they are one person,"
            " correct the name in the roster first.",
        )
    by_exam = {each.exam_key: each for each in others}
    doubles = (_chosen(x, by_exam[x.exam_key], keep) for x in papers if x.exam_key in by_exam)
    return IdChange(student, new, tuple(papers), tuple(doubles), bool(others))


def store_id_change(session: Session, change: IdChange, by: str) -> None:
    store, history = StudentIdStore(session), ExamChangeStore(session)
    old, new = change.student.id, change.new_id
    for kept, spare in change.doubles:
        if kept.student.id == old:
            store.copy_roster_details(spare, kept)
        store.make_spare(spare)
    store.change_id(old, new)
    kept_papers = {kept.exam_key: kept for kept, _ in change.doubles}
    for paper in (kept_papers.get(each.exam_key, each) for each in change.papers):
        what = f"The id {old} was changed to {new}."
        history.add(paper.exam_key, paper.form, "id-changed", what, by, paper_key=paper.key)
        ExamStore(session).revise(paper.exam_key)


def _is_alike(one: str, other: str) -> bool:
    return folded_id(one) == folded_id(other)


def _chosen(old: HeldPaper, new: HeldPaper, keep: KeptPaper | None) -> tuple[HeldPaper, HeldPaper]:
    """The paper to keep, and the one to set aside."""
    if keep is None and new.has_work:
        raise TwoPapers(
            f"'{old.exam_id}' has the paper {old.code} under {old.student.id}, and answers marked"
            f" against the paper {new.code} under {new.student.id}.",
            "See which code is on the paper that was sat, and pass --keep old or --keep new.",
        )
    return (new, old) if keep == "new" else (old, new)
