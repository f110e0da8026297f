"""An exam's printed files, kept in the database so that any server can hand them out."""

from collections.abc import Iterable
from pathlib import Path

from examwright.course.folder import Course
from examwright.store.exam_files import ExamFile, ExamFileStore
from examwright.store.exams import ExamRecord, ExamStore


def exam_record(course: Course, exam_id: str) -> ExamRecord:
    with course.database.reading() as session:
        return ExamStore(session).record(exam_id)


def keep_files(course: Course, exam: ExamRecord, paths: Iterable[Path]) -> None:
    with course.database.writing() as session:
        for path in paths:
            ExamFileStore(session).put_file(exam.key, path.name, exam.revision, path.read_bytes())


def current_files(course: Course, exam: ExamRecord) -> dict[str, ExamFile]:
    """By name. One printed before a regrade or a change of roster is left out."""
    with course.database.reading() as session:
        files = ExamFileStore(session).files(exam.key)
    return {name: each for name, each in files.items() if each.revision == exam.revision}


def file_content(course: Course, exam: ExamRecord, name: str) -> bytes | None:
    if name not in current_files(course, exam):
        return None
    with course.database.reading() as session:
        return ExamFileStore(session).content(exam.key, name)
