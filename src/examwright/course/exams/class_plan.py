"""Deciding what a roster does to the class of an exam that has been issued."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from typing import Literal

from sqlalchemy.orm import Session

from examwright.errors import UserError
from examwright.exams.enrolment import NEW_COPY, Sitters
from examwright.exams.model import Exam, Paper, Student
from examwright.exams.roster_changes import (
    CorrectedId,
    RosterChanges,
    added_to_class,
    compare_roster,
    find_corrected_ids,
    first_few,
    named,
)
from examwright.store.asked_questions import sat_exams
from examwright.store.exams import ExamRecord
from examwright.store.models.base import now
from examwright.store.sittings import SittingStore
from examwright.text.plurals import counted

# For those in the class whom the roster leaves out. "auto" removes them unless that looks wrong.
Unlisted = Literal["auto", "keep", "remove"]
# For a new id with the name or email of a missing student.
NewIds = Literal["auto", "corrected", "separate"]

LONG_AGO = timedelta(days=60)  # an exam that was sat on paper may have no answers recorded
_CHOOSE = "Pass --add to keep them, or --remove-unlisted to take them off."


@dataclass(frozen=True)
class ExamUse:
    """How far an issued exam has been used."""

    is_under_way: bool  # somebody can still write online
    is_sat: bool
    is_old: bool


@dataclass
class ClassPlan:
    exam: Exam  # with the corrected ids
    sitters: Sitters
    changes: RosterChanges
    id_changes: Sequence[CorrectedId] = ()
    leaving: Sequence[Student] = ()
    warnings: list[str] = field(default_factory=list)


def exam_use(session: Session, record: ExamRecord) -> ExamUse:
    at = now()
    is_under_way = any(
        each.sitting.is_open(at, each.submission.extra_minutes)
        for each in SittingStore(session).online_papers(record.key)
    )
    return ExamUse(is_under_way, record.key in sat_exams(session), at - record.built_at > LONG_AGO)


def class_of(exam: Exam) -> Sitters:
    """Those on the exam's roster, or their number if all are anonymous copies."""
    papers = [paper for paper in exam.papers if paper.on_roster]
    return len(papers) if all(map(_is_copy, papers)) else [paper.student for paper in papers]


def compare_class(exam: Exam, sitters: Sitters) -> RosterChanges:
    return compare_roster(exam.papers, _as_students(exam, sitters))


def is_another_class(changes: RosterChanges, use: ExamUse) -> bool:
    """Whether the exam is over, and the roster is mostly of other people: next year's, say."""
    taken_over, corrected = len(changes.taken_over), len(changes.corrected)
    strangers = len(changes.joining) + taken_over - corrected
    gone = len(changes.unlisted) + taken_over - corrected
    same = len(changes.staying) + len(changes.returning) + corrected - taken_over
    is_over = use.is_old or (use.is_sat and not use.is_under_way and 2 * strangers >= gone + same)
    return is_over and min(strangers, gone) > same


def plan_class(
    exam: Exam, use: ExamUse, sitters: Sitters, unlisted: Unlisted, new_ids: NewIds
) -> ClassPlan:
    students = _as_students(exam, sitters)
    plan = ClassPlan(exam, sitters, compare_roster(exam.papers, students))
    if unlisted == "auto" and is_another_class(plan.changes, use):
        raise UserError(
            f"'{exam.id}' was set for another class: few of these students are on its roster.",
            "For a new exam, give the blueprint a new id. To change this exam's class, pass --add"
            " or --remove-unlisted.",
        )
    if new_ids == "corrected":
        plan.id_changes = plan.changes.corrected
        plan.exam = _with_ids_changed(exam, plan.id_changes)
        plan.changes = compare_roster(plan.exam.papers, students)
    elif new_ids == "auto":
        plan.warnings += _check_corrected_ids(plan.changes.corrected)
    plan.warnings += taken_over_warnings(plan.changes)
    if isinstance(sitters, int) and isinstance(class_of(exam), int):
        unlisted = "auto" if unlisted == "keep" else unlisted  # the number is that of all copies
    if unlisted == "auto" and _is_of_latecomers(plan.changes):
        unlisted = "keep"
        plan.warnings.append(
            f"The roster leaves out most of the class ({len(plan.changes.unlisted)}), so it was"
            " added to the class. If they are to be taken off, pass --remove-unlisted."
        )
    if unlisted == "keep":
        plan.sitters = added_to_class(plan.exam.papers, students)
        return plan
    plan.leaving = plan.changes.unlisted
    if unlisted == "auto" and plan.leaving and use.is_under_way:
        cause = f"'{exam.id}' is being sat, and the roster leaves out {named(plan.leaving)}."
        raise UserError(cause, _CHOOSE)
    return plan


def left_out_warnings(replaced: Exam, sitters: Sitters) -> Iterator[str]:
    """A warning of the named students who get none of the papers that replace an exam's."""
    copies = {paper.code for paper in replaced.papers}
    if left := [x for x in compare_class(replaced, sitters).unlisted if x.id not in copies]:
        yield f"{counted(len(left), 'student')} of its class will have no paper: {named(left)}."


def taken_over_warnings(changes: RosterChanges) -> Iterator[str]:
    if pairs := [f"{x.id} from {x.name} to {new.name}" for x, new in changes.taken_over]:
        yield (
            f"The name under {counted(len(pairs), 'id')} changes wholly, and the paper and any"
            f" marks stay with the id: {first_few(pairs)}."
        )


def other_exam_warnings(enrolled: Sequence[Student], students: Sequence[Student]) -> Iterator[str]:
    """A warning for students who are in the course's other exams under another id."""
    ids, known = {each.id for each in students}, {each.id for each in enrolled}
    missing = [each for each in enrolled if each.id not in ids]
    pairs = find_corrected_ids(missing, [each for each in students if each.id not in known])
    if certain := [each for each in pairs if each.is_certain]:
        yield (
            f"These seem to be one person, under another id in another exam: {first_few(certain)}."
            f" {_change_id_advice(certain[0])}"
        )


def _check_corrected_ids(pairs: Sequence[CorrectedId]) -> Iterator[str]:
    if any(each.is_certain for each in pairs):
        raise UserError(
            f"These ids seem to be one person's, who would get new numbers: {first_few(pairs)}.",
            "Pass --new-ids corrected to keep their paper under the new id, or --new-ids separate"
            " if they are two people.",
        )
    if pairs:
        yield (
            f"These may be one person, and the new id has a paper with new numbers:"
            f" {first_few(pairs)}. {_change_id_advice(pairs[0])}"
        )


def _change_id_advice(pair: CorrectedId) -> str:
    return f"If so, run `examwright change-id {pair.old.id} {pair.new.id}`."


def _is_of_latecomers(changes: RosterChanges) -> bool:
    """Whether the roster brings somebody in, and is shorter than the list of those left out."""
    coming = len(changes.joining) + len(changes.returning)
    return coming > 0 and coming + len(changes.staying) < len(changes.unlisted)


def _with_ids_changed(exam: Exam, pairs: Sequence[CorrectedId]) -> Exam:
    new_ids = {each.old.id: each.new.id for each in pairs}
    papers = (
        replace(x, student=replace(x.student, id=new_ids.get(x.student.id, x.student.id)))
        for x in exam.papers
    )
    return replace(exam, papers=tuple(papers))


def _as_students(exam: Exam, sitters: Sitters) -> Sequence[Student]:
    if not isinstance(sitters, int):
        return sitters
    copies = [paper.student for paper in exam.papers if _is_copy(paper)][:sitters]
    return [*copies, *[NEW_COPY] * (sitters - len(copies))]


def _is_copy(paper: Paper) -> bool:
    return paper.student.id == paper.code
