"""What issuing new papers takes away, and bringing the earlier papers back."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass

from sqlalchemy.orm import Session

from examwright.course.exams.class_plan import (
    NewIds,
    exam_use,
    id_change_notes,
    left_out_warnings,
    match_ids,
)
from examwright.course.exams.output_folder import moving_files
from examwright.course.folder import Course
from examwright.errors import UserError
from examwright.exams.enrolment import Sitters
from examwright.exams.file_names import REPLACED, folded
from examwright.exams.model import Student
from examwright.exams.roster_changes import named
from examwright.store.exams import ExamRecord, ExamStore
from examwright.store.models.base import now
from examwright.store.sittings import SittingStore
from examwright.text.plurals import counted


@dataclass(frozen=True)
class Restoration:
    retired: ExamRecord  # which comes back
    current: ExamRecord  # which is retired in its place
    next_retired_id: str  # for `current`
    consequences: list[str]


def replacement_consequences(
    course: Course, exam_id: str, sitters: Sitters, new_ids: NewIds = "auto"
) -> list[str]:
    """What new papers for an exam would take away, and what they would keep."""
    with course.database.reading() as session:
        store = ExamStore(session)
        record = store.record(exam_id)
        matched = match_ids(store.load(record.id), sitters, new_ids)
        return [
            "Every student gets new numbers. Papers that are already printed must not be used.",
            *left_out_warnings(matched),
            *id_change_notes(matched.id_changes),
            *_retiring(session, record, store.retired_id(record.id)),
            *_schedule(session, record),
        ]


def check_not_replaced(course: Course, record: ExamRecord) -> None:
    """Refuse to go on if other papers have taken the exam's id, and with it its folder."""
    with course.database.reading() as session:
        found = ExamStore(session).find(record.id)
    if not found or found.key != record.key:
        cause = f"Other papers have replaced those of '{record.id}' meanwhile."
        raise UserError(cause, "Nothing was written. `examwright exams` lists both.")


def preview_restore(course: Course, retired_id: str) -> Restoration:
    with course.database.reading() as session:
        return _plan_restore(session, retired_id)


def restore_exam(course: Course, retired_id: str) -> Restoration:
    """Make a replaced exam the current one again. The one that replaced it is kept in its turn."""
    planned = preview_restore(course, retired_id)
    retired, current = planned.retired, planned.current
    with ExitStack() as stack:
        if course.output.is_dir():
            moves = stack.enter_context(moving_files(course.output))
            moves.set_aside(course.output / current.id, planned.next_retired_id)
            moves.set_aside(course.output / retired.id, current.id)
        with course.database.writing(lock=f"exam {folded(current.id)}") as session:
            if _plan_restore(session, retired_id) != planned:
                cause = f"Somebody else changed '{current.id}' at the same moment."
                raise UserError(cause, "Nothing was restored. Try again.")
            store = ExamStore(session)
            store.retire(current.id, planned.next_retired_id)
            store.restore(retired.id, current.id)
            if not exam_use(session, retired).is_sat:
                SittingStore(session).carry_schedule(current.key, retired.key)
    return planned


def _plan_restore(session: Session, retired_id: str) -> Restoration:
    store = ExamStore(session)
    retired = store.record(retired_id)
    if not retired.replaced_at:
        earlier = [x.id for x in store.records() if x.id.startswith(retired.id + REPLACED)]
        mend = f"Name its earlier papers: {', '.join(earlier)}." if earlier else ""
        raise UserError(f"'{retired.id}' has not been replaced.", mend)
    current = store.record(retired.id.rpartition(REPLACED)[0])
    use = exam_use(session, current)
    if use.is_under_way and use.is_sat:
        cause = f"Students are sitting '{current.id}', and would lose their papers."
        raise UserError(cause, "Close it first.")
    next_id, sittings = store.retired_id(current.id), SittingStore(session)
    known = {each.student_id for each in sittings.online_papers(retired.key)}
    since = [x for x in sittings.online_papers(current.key) if x.student_id not in known]
    consequences = [
        f"The papers of '{retired.id}', with their answers and marks, are '{current.id}' again.",
        *_retiring(session, current, next_id),
    ]
    if sittings.sitting(retired.key).opens_at and not sittings.sitting(current.key).opens_at:
        consequences.append("It was set to be sat online, and has those times again.")
    if since:
        students = named(Student(each.student_id, each.name) for each in since)
        consequences.append(f"These students are not on its roster: {students}.")
    return Restoration(retired, current, next_id, consequences)


def _retiring(session: Session, record: ExamRecord, retired_id: str) -> Iterator[str]:
    yield f"The present papers are kept as '{retired_id}', and can be brought back."
    if SittingStore(session).sitting(record.key).released_at:
        yield "Their results have been released, and students will no longer see them."
    elif exam_use(session, record).is_sat:
        yield "The answers and marks recorded so far stay with them, and no longer count."


def _schedule(session: Session, record: ExamRecord) -> Iterator[str]:
    store = SittingStore(session)
    sitting = store.sitting(record.key)
    if sitting.opens_at:
        closes = sitting.deadline()
        is_over = closes is not None and closes <= now()
        yield "Its sitting online is over: set new times." if is_over else "Its times online stay."
    if extra := sum(bool(x.submission.extra_minutes) for x in store.online_papers(record.key)):
        yield f"The extra time of {counted(extra, 'student')} stays."
