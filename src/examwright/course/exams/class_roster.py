"""The class of a built exam: what a build would do to it, and putting students back on it."""

from collections.abc import Sequence
from dataclasses import dataclass

from examwright.course.exams.build_plan import BuildOptions
from examwright.course.exams.class_plan import (
    ExamUse,
    compare_class,
    exam_use,
    id_change_notes,
    is_another_class,
    is_of_latecomers,
    plan_class,
    taken_over_warnings,
)
from examwright.course.folder import Course
from examwright.exams.enrolment import Sitters
from examwright.exams.file_names import folded
from examwright.exams.model import Exam, Student
from examwright.exams.roster_changes import RosterChanges, named
from examwright.store.exams import ExamStore
from examwright.text.plurals import counted


@dataclass(frozen=True)
class ClassComparison:
    changes: RosterChanges
    is_another_class: bool
    is_of_latecomers: bool


def compare_with_class(course: Course, exam_id: str, sitters: Sitters) -> ClassComparison:
    exam, use = _load(course, exam_id)
    changes = compare_class(exam, sitters)
    is_another = is_another_class(changes, use)
    return ClassComparison(changes, is_another, not is_another and is_of_latecomers(exam, changes))


def class_consequences(
    course: Course, exam_id: str, sitters: Sitters, options: BuildOptions
) -> list[str]:
    """What building an exam again would take away from its class. Adding takes nothing."""
    exam, use = _load(course, exam_id)
    plan = plan_class(exam, use, sitters, options.unlisted, options.new_ids)
    said = []
    if is_another_class(plan.changes, use):
        said.append(
            f"'{exam.id}' was set for another class, and its record would be changed. For a new"
            " exam, cancel and press “Make it a new exam”."
        )
    if plan.leaving:
        said.append(
            f"{counted(len(plan.leaving), 'student')} will be taken off the roster:"
            f" {named(plan.leaving)}. Their papers and marks are kept, and they can be put back."
        )
    if plan.leaving and use.is_under_way:
        said.append("The exam is being sat now, and they will be locked out of it.")
    return [*said, *id_change_notes(plan.id_changes), *taken_over_warnings(plan.changes)]


def off_roster(course: Course, exam_id: str) -> list[Student]:
    """Those who have a paper, but have been taken off the roster."""
    with course.database.reading() as session:
        store = ExamStore(session)
        return store.off_roster(store.record(exam_id).key)


def put_back(course: Course, exam_id: str, student_ids: Sequence[str]) -> list[Student]:
    """Put students on the roster again, with their papers. Returns those who were off it."""
    wanted = set(student_ids)
    with course.database.writing(lock=f"exam {folded(exam_id)}") as session:
        store = ExamStore(session)
        key = store.record(exam_id).key
        if students := [each for each in store.off_roster(key) if each.id in wanted]:
            store.put_on_roster(key, [each.id for each in students])
    return students


def _load(course: Course, exam_id: str) -> tuple[Exam, ExamUse]:
    with course.database.reading() as session:
        store = ExamStore(session)
        return store.load(exam_id), exam_use(session, store.record(exam_id))
