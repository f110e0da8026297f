"""Printing the class report and each student's feedback."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from examwright.course.exams.output_folder import staged
from examwright.course.exams.printed_files import exam_record, keep_files, marks_version
from examwright.course.exams.replacement import check_not_replaced
from examwright.course.folder import Course
from examwright.course.marks.results import ClassResults, load_results
from examwright.errors import UserError
from examwright.exams.file_names import file_stems
from examwright.exams.model import Exam
from examwright.files.backups import back_up
from examwright.grading.analysis.statistics import ATTAINMENT, ClassStatistics, class_statistics
from examwright.grading.totals import Result

REPORT, ALL_FEEDBACK = Path("staff", "report.pdf"), Path("staff", "feedback.pdf")
# Not under students/, which can be handed out before the exam.
FEEDBACK = Path("feedback")


@dataclass(frozen=True)
class ReportFiles:
    statistics: ClassStatistics
    report: Path
    all_feedback: Path | None  # every student's in one file, to print
    feedback: dict[str, Path]  # by student id
    warnings: tuple[str, ...]


def load_statistics(
    course: Course, exam_id: str, attainment: float = ATTAINMENT
) -> tuple[ClassResults, ClassStatistics]:
    marks = load_results(course, exam_id)
    if not marks.sat:
        cause = f"Nobody's answers to '{marks.exam.id}' have been recorded."
        raise UserError(cause, "Grade the responses first.")
    return marks, class_statistics(marks.exam, marks.results, attainment)


def write_report(
    course: Course,
    exam_id: str,
    *,
    feedback: bool = True,
    attainment: float = ATTAINMENT,
    progress: Callable[[str, int, int], None] = lambda *_: None,
) -> ReportFiles:
    """Print the report and the feedback into the exam's folder, all or nothing."""
    from examwright.printing import check_printing
    from examwright.render.reports.class_report import print_report
    from examwright.render.reports.feedback import print_feedback

    record = exam_record(course, exam_id)
    marks, statistics = load_statistics(course, exam_id, attainment)
    check_printing()
    exam, folder = marks.exam, course.output / marks.exam.id
    everyone = [paper.student.id for paper in exam.papers]
    stems = dict(zip(everyone, file_stems(everyone), strict=True))
    sat = [result.paper.student.id for result in marks.sat] if feedback else []
    files = {student: FEEDBACK / f"{stems[student]}.pdf" for student in sat}
    with staged(folder) as staging:
        progress("Printing the report", 0, 1)
        path = staging.folder / REPORT
        printed = [print_report(exam, statistics, marks.suspicions, path, course=course.folder)]
        progress("Printing the report", 1, 1)
        if feedback:
            sheets = print_feedback(
                exam,
                marks.sat,
                staging.folder / ALL_FEEDBACK,
                course=course.folder,
                split=[staging.folder / each for each in files.values()],
                progress=partial(progress, "Printing feedback"),
            )
            printed.append(sheets)
        warnings = [warning for each in printed for warning in each.warnings]
        whole, split = [REPORT, *[ALL_FEEDBACK] * feedback], [FEEDBACK] * feedback
        old = [
            *(folder / x for x in whole),
            *(y for x in split for y in (folder / x).glob("*.pdf")),
        ]
        warnings += _back_up_edited(old, folder)
        staging.publish(whole, split, partial(check_not_replaced, course, record))
    if not feedback and (folder / ALL_FEEDBACK).exists():
        warnings.append(f"The feedback in {folder} is from before, and may show other marks.")
    return ReportFiles(
        statistics,
        folder / REPORT,
        folder / ALL_FEEDBACK if feedback else None,
        {student: folder / each for student, each in files.items()},
        tuple(dict.fromkeys(warnings)),
    )


def _back_up_edited(pdfs: Iterable[Path], folder: Path) -> Iterator[str]:
    """Copy into `folder` each PDF that another program has saved, and say so.

    It may have a marker's comments. A program either adds them after our end mark, or writes the
    whole file in its own way.
    """
    for path in pdfs:
        with suppress(FileNotFoundError, IsADirectoryError):  # another report has just moved it
            content = path.read_bytes()
            is_ours = b"/Producer(examwright)" in content and content.count(b"%%EOF") == 1
            if not is_ours and (backup := back_up(path, folder)):
                yield f"{path} had been saved by another program. It is kept as {backup}."


def publish_report(
    course: Course, exam_id: str, *, progress: Callable[[str, int, int], None] = lambda *_: None
) -> ReportFiles:
    """Write the report and the feedback, and keep them for the pages to offer."""
    record = exam_record(course, exam_id)
    version = marks_version(course, record)
    files = write_report(course, exam_id, progress=progress)
    with TemporaryDirectory() as folder:
        archive = Path(folder, "feedback.zip")
        with ZipFile(archive, "w") as zipped:
            for path in files.feedback.values():
                zipped.write(path, path.name)
        keep_files(
            course, record, filter(None, (files.report, files.all_feedback, archive)), version
        )
    return files


def student_feedback(course: Course, exam: Exam, result: Result) -> tuple[str, bytes]:
    """One student's feedback: a name for the PDF, and its content."""
    from examwright.printing import check_printing
    from examwright.render.reports.feedback import print_feedback

    student = result.paper.student.id
    if result.total is None:
        raise UserError(f"{student} is absent, so there is no feedback to print.")
    check_printing()
    with TemporaryDirectory() as folder:
        path = Path(folder, "feedback.pdf")
        print_feedback(exam, [result], path, course=course.folder)
        return f"{exam.id}-feedback-{file_stems([student])[0]}.pdf", path.read_bytes()
