"""An exam's printed files, kept in the database so that any server can hand them out."""

from collections.abc import Iterable
from pathlib import Path

from examwright.course.folder import Course
from examwright.store.exam_files import ExamFile, ExamFileStore
from examwright.store.exams import ExamRecord, ExamStore
from examwright.store.marks import MarkStore

SHOWING_MARKS = ("report.pdf", "feedback.pdf", "feedback.zip")


def exam_record(course: Course, exam_id: str) -> ExamRecord:
    with course.database.reading() as session:
        return ExamStore(session).record(exam_id)


def marks_version(course: Course, exam: ExamRecord) -> str:
    """The version of an exam's marks. Take it before reading those that are to be printed."""
    with course.database.reading() as session:
        return MarkStore(session, exam.key).version()


def keep_files(
    course: Course, exam: ExamRecord, paths: Iterable[Path], marks_version: str | None = None
) -> None:
    with course.database.writing() as session:
        store = ExamFileStore(session)
        for path in paths:
            store.put_file(exam.key, path.name, exam.revision, path.read_bytes(), marks_version)


def current_files(course: Course, exam: ExamRecord) -> dict[str, ExamFile]:
    """The files by name, less any printed before the exam or a mark in it last changed."""
    with course.database.reading() as session:
        files = ExamFileStore(session).files(exam.key)
    marks = marks_version(course, exam) if files.keys() & SHOWING_MARKS else None
    return {
        name: each
        for name, each in files.items()
        if each.revision == exam.revision
        and (name not in SHOWING_MARKS or each.marks_version == marks)
    }


def has_old_report(course: Course, exam: ExamRecord) -> bool:
    """Whether a report was printed that no longer shows how things stand."""
    with course.database.reading() as session:
        was_printed = SHOWING_MARKS[0] in ExamFileStore(session).files(exam.key)
    return was_printed and SHOWING_MARKS[0] not in current_files(course, exam)


def file_content(course: Course, exam: ExamRecord, name: str) -> bytes | None:
    if name not in current_files(course, exam):
        return None
    with course.database.reading() as session:
        return ExamFileStore(session).content(exam.key, name)
