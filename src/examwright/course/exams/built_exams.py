"""Finding and loading the exams that have been built."""

from dataclasses import dataclass, replace
from datetime import datetime

from examwright.course.folder import Course
from examwright.errors import UserError, did_you_mean
from examwright.exams.model import Exam
from examwright.store.exam_changes import ExamChange, ExamChangeStore
from examwright.store.exams import ExamStore


@dataclass(frozen=True)
class ListedExam:
    id: str
    title: str
    students: int
    forms: int
    seed: str
    blueprint: str  # its text
    built_at: datetime
    replaced_at: datetime | None


def list_exams(course: Course) -> list[ListedExam]:
    with course.database.reading() as session:
        store = ExamStore(session)
        records, sizes = store.records(), store.class_sizes()
    return [
        ListedExam(
            x.id,
            x.title,
            sizes.get(x.key, 0),
            x.forms,
            x.seed,
            x.blueprint,
            x.built_at,
            x.replaced_at,
        )
        for x in records
    ]


def load_exam(
    course: Course, exam_id: str, student_id: str | None = None, *, papers: bool = True
) -> Exam:
    """An exam with every paper, with one student's only, or with none."""
    with course.database.reading() as session:
        store = ExamStore(session)
        exam = store.load(exam_id, student_id, papers=papers)
        if student_id is not None and not exam.papers:
            known = store.paper_keys(store.record(exam_id).key)
            mend = did_you_mean(student_id, known) or "Use the id on the roster."
            raise UserError(f"'{student_id}' has no paper in '{exam.id}'.", mend)
    return with_course_rules(course, exam)


def exam_history(course: Course, exam_id: str) -> list[ExamChange]:
    """New wording and corrected ids, oldest first."""
    with course.database.reading() as session:
        return ExamChangeStore(session).changes(ExamStore(session).record(exam_id).key)


def with_course_rules(course: Course, exam: Exam) -> Exam:
    """The exam with the course's decimal mark, which may be declared late to settle answers."""
    mark = exam.rules.decimal_mark or course.decimal_mark
    return replace(exam, rules=replace(exam.rules, decimal_mark=mark))
