"""Deciding what a roster does to the class of an exam that has been issued."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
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
from examwright.exchange.spreadsheets.code_pages import CODE_PAGES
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


@dataclass(frozen=True)
class ExamUse:
    """How far an issued exam has been used."""

    is_online: bool  # it has times online, whether past or to come
    is_under_way: bool  # somebody can still write online
    writing: frozenset[str]  # the ids of those who have started, and can still write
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
    at, papers = now(), SittingStore(session).online_papers(record.key)
    open_papers = [x for x in papers if x.sitting.is_open(at, x.submission.extra_minutes)]
    started = (x for x in open_papers if x.submission.started_at and not x.submission.submitted_at)
    return ExamUse(
        is_online=any(each.sitting.opens_at for each in papers),
        is_under_way=bool(open_papers),
        writing=frozenset(each.student_id for each in started),
        is_sat=record.key in sat_exams(session),
        is_old=at - record.built_at > LONG_AGO,
    )


def class_of(exam: Exam) -> Sitters:
    """Those on the exam's roster, or their number if all are anonymous copies."""
    papers = [paper for paper in exam.papers if paper.on_roster]
    return len(papers) if all(map(_is_copy, papers)) else [paper.student for paper in papers]


def compare_class(exam: Exam, sitters: Sitters) -> RosterChanges:
    changes = compare_roster(exam.papers, _as_students(exam, sitters))
    # A name that was garbled and is now read in the right code page is the same person's.
    others = (x for x in changes.taken_over if _stored_as(x[0]).isdisjoint(_stored_as(x[1])))
    return replace(changes, taken_over=tuple(others))


def is_another_class(changes: RosterChanges, use: ExamUse) -> bool:
    """Whether the exam is over, and the roster is mostly of other people: next year's, say."""
    taken_over, corrected = len(changes.taken_over), len(changes.corrected)
    strangers = len(changes.joining) + taken_over - corrected
    gone = len(changes.unlisted) + taken_over - corrected
    same = len(changes.staying) + len(changes.returning) + corrected - taken_over
    is_over = use.is_old or (use.is_sat and not use.is_under_way and 2 * strangers >= gone + same)
    return is_over and min(strangers, gone) > same


def is_of_latecomers(exam: Exam, changes: RosterChanges) -> bool:
    """Whether the roster names somebody new, and lists none of the class or few of it."""
    left_out = len(_named_unlisted(exam, changes))
    joining, staying = sum(each != NEW_COPY for each in changes.joining), len(changes.staying)
    return bool(joining and left_out) and (not staying or joining + staying < left_out)


def match_ids(exam: Exam, sitters: Sitters, new_ids: NewIds) -> ClassPlan:
    """The roster compared with the class, after any ids that are said to be corrected."""
    changes = compare_class(exam, sitters)
    if new_ids != "corrected":
        return ClassPlan(exam, sitters, changes)
    exam = _with_ids_changed(exam, changes.corrected)
    return ClassPlan(exam, sitters, compare_class(exam, sitters), changes.corrected)


def plan_class(
    exam: Exam, use: ExamUse, sitters: Sitters, unlisted: Unlisted, new_ids: NewIds
) -> ClassPlan:
    plan = match_ids(exam, sitters, new_ids)
    if unlisted == "auto" and is_another_class(plan.changes, use):
        raise UserError(
            f"'{exam.id}' was set for another class: few of these students are on its roster.",
            "For a new exam, give the blueprint a new id. To change this exam's class, pass --add"
            " or --remove-unlisted.",
        )
    if new_ids == "auto":
        plan.warnings += _check_corrected_ids(plan.changes.corrected)
    plan.warnings += taken_over_warnings(plan.changes)
    if isinstance(sitters, int) and isinstance(class_of(exam), int):
        unlisted = "auto" if unlisted == "keep" else unlisted  # the number is that of all copies
    if unlisted == "auto" and is_of_latecomers(plan.exam, plan.changes):
        # Until an exam is in use, taking its class off costs them nothing, and scripts rely on it.
        if use.is_online or use.is_sat:
            unlisted = "keep"
            outcome = "so it was added to the class. To take them off, pass --remove-unlisted"
        else:
            outcome = "who were taken off. A roster of late students needs --add"
        left_out = len(plan.changes.unlisted)
        plan.warnings.append(f"The roster leaves out most of the class ({left_out}), {outcome}.")
    if unlisted == "keep":
        plan.sitters = added_to_class(plan.exam.papers, _as_students(exam, sitters))
        return plan
    plan.leaving = plan.changes.unlisted
    if unlisted == "auto" and plan.leaving and use.is_under_way:
        if writing := [each for each in plan.leaving if each.id in use.writing]:
            raise UserError(
                f"The roster leaves out students who are sitting '{exam.id}': {named(writing)}.",
                "Pass --add to keep them, or --remove-unlisted to take them off.",
            )
        plan.warnings.append(f"'{exam.id}' is open, but no longer to {named(plan.leaving)}.")
    return plan


def id_change_notes(pairs: Sequence[CorrectedId]) -> Iterator[str]:
    if pairs:
        changes = first_few([f"{each.old.id} to {each.new.id}" for each in pairs])
        yield f"These ids change in every exam, and keep their papers and marks: {changes}."


def left_out_warnings(replaced: ClassPlan) -> Iterator[str]:
    """A warning of the named students who get none of the papers that replace an exam's."""
    if left := _named_unlisted(replaced.exam, replaced.changes):
        yield f"{counted(len(left), 'student')} of its class will have no paper: {named(left)}."


def taken_over_warnings(changes: RosterChanges) -> Iterator[str]:
    if pairs := [f"{x.id} from {x.name} to {new.name}" for x, new in changes.taken_over]:
        yield (
            f"The name under {counted(len(pairs), 'id')} seems to be another person's now, and the"
            f" paper and any marks stay with the id: {first_few(pairs)}."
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


def _stored_as(student: Student) -> set[bytes]:
    """The bytes of a student's name in each encoding that can hold it."""
    stored = set()
    for encoding in ("utf-8", *CODE_PAGES):
        with suppress(UnicodeError):
            stored.add(student.name.encode(encoding))
    return stored


def _named_unlisted(exam: Exam, changes: RosterChanges) -> list[Student]:
    copies = {paper.code for paper in exam.papers}
    return [each for each in changes.unlisted if each.id not in copies]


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
