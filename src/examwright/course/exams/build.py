"""Building an exam: issuing it, printing it and storing it, all or nothing."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from examwright.course.bank.question_bank import Bank
from examwright.course.exams.build_plan import BuildOptions, BuildPlan, plan_build, store_build_plan
from examwright.course.exams.built_exams import with_course_rules
from examwright.course.exams.output_folder import StagedFolder, staged, unused_path
from examwright.course.exams.printed_files import exam_record, keep_files
from examwright.course.folder import Course
from examwright.errors import UserError
from examwright.exams.blueprint.model import Blueprint
from examwright.exams.enrolment import Sitters
from examwright.exams.file_names import file_stems
from examwright.exams.issue import measure_exam_copying
from examwright.exams.model import Exam
from examwright.exchange.spreadsheets import read_table

__all__ = ["BuildOptions", "BuildResult", "ReportProgress", "build_exam", "issue_exam"]

ReportProgress = Callable[
    [str, int, int], None
]  # what is being done, how much is done, out of how much

PAPERS, SCHEMES = Path("students", "papers.pdf"), Path("staff", "schemes.pdf")
KEY, SPECIFICATION = Path("staff", "key.pdf"), Path("staff", "specification.pdf")
RESPONSES = Path("staff", "responses.xlsx")
FILES = (PAPERS, SCHEMES, KEY, SPECIFICATION, RESPONSES)
SPLIT_PAPERS, SPLIT_SCHEMES = PAPERS.with_suffix(""), SCHEMES.with_suffix("")
USUAL = BuildOptions()
MOST_BYTES_KEPT = 20_000_000  # more would hold up a build that may never be served
_WHO_COLUMNS = {"id", "name", "paper", "form"}


@dataclass(frozen=True)
class BuildResult:
    exam: Exam  # with only the papers that were printed
    folder: Path
    files: tuple[Path, ...]  # and the folders of split files
    copying: float | None  # the share of the marks that copying a neighbour would earn
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def issue_exam(
    course: Course, blueprint: Blueprint, sitters: Sitters | None, options: BuildOptions = USUAL
) -> Exam:
    """Store an exam without printing it."""
    plan = plan_build(course, Bank(course), blueprint, sitters, options)
    store_build_plan(course, plan)
    return with_course_rules(course, plan.exam)


def build_exam(
    course: Course,
    blueprint: Blueprint,
    sitters: Sitters | None,
    options: BuildOptions = USUAL,
    progress: ReportProgress = lambda *_: None,
    most_kept: float = MOST_BYTES_KEPT,
) -> BuildResult:
    """`sitters` is a roster, a number of anonymous copies, or None for the same class as before.

    Everything is printed before anything is stored, as printing can still find a fault.
    The server gets a copy of the files, unless they come to more than `most_kept` bytes.
    """
    from examwright.printing import check_printing
    from examwright.render.exam import check_layouts

    progress("Drawing numbers", 0, 1)
    bank = Bank(course)
    plan = plan_build(course, bank, blueprint, sitters, options)
    progress("Drawing numbers", 1, 1)
    check_printing()
    check_layouts(course.folder)
    listed = tuple(paper for paper in plan.exam.papers if paper.on_roster)
    exam = with_course_rules(course, replace(plan.exam, papers=listed))
    folder = course.output / exam.id
    with staged(folder) as staging:
        warnings = [
            *plan.warnings,
            *print_files(course, exam, staging.folder, options.split, progress),
        ]
        bank.remember()
        _store(course, plan, staging)
        warnings += _keep_filled_sheet(folder / RESPONSES)
        staging.publish(FILES, (SPLIT_PAPERS, SPLIT_SCHEMES))
    _keep_for_server(course, exam.id, [folder / each for each in FILES], most_kept)
    written = [*FILES, *([SPLIT_PAPERS, SPLIT_SCHEMES] if options.split else [])]
    files = tuple(folder / each for each in written)
    copied = measure_exam_copying(exam)
    share = copied.share if copied.offered else None
    return BuildResult(
        exam, folder, files, share, tuple(plan.notes), tuple(dict.fromkeys(warnings))
    )


def print_files(
    course: Course, exam: Exam, folder: Path, split: bool, progress: ReportProgress
) -> list[str]:
    """Write `FILES` into a folder, and give the warnings."""
    from examwright.exchange.response_sheet import write_response_sheet
    from examwright.render.exam import print_key, print_papers, print_schemes, print_specification

    stems = file_stems([paper.student.id for paper in exam.papers]) if split else []
    printed = [
        each(
            exam,
            folder / path,
            course=course.folder,
            split=[folder / path.with_suffix("") / f"{stem}.pdf" for stem in stems],
            progress=partial(progress, f"Printing {path.stem}"),
        )
        for each, path in ((print_papers, PAPERS), (print_schemes, SCHEMES))
    ]
    progress("Printing the key", 0, 1)
    printed.append(print_key(exam, folder / KEY, course=course.folder))
    printed.append(print_specification(exam, folder / SPECIFICATION, course=course.folder))
    write_response_sheet(folder / RESPONSES, exam)
    progress("Printing the key", 1, 1)
    return [warning for each in printed for warning in each.warnings]


def _store(course: Course, plan: BuildPlan, staging: StagedFolder) -> None:
    """Papers that are being replaced leave first, so that they never pass for the new ones."""
    if not plan.retired_id:
        store_build_plan(course, plan)
        return
    with staging.setting_aside(course.output / plan.retired_id):
        store_build_plan(course, plan)


def _keep_for_server(course: Course, exam_id: str, paths: list[Path], most: float) -> None:
    if sum(each.stat().st_size for each in paths) <= most:
        with suppress(UserError):  # the exam is built, and the server can print it again
            keep_files(course, exam_record(course, exam_id), paths)


def _keep_filled_sheet(path: Path) -> list[str]:
    """Somebody may have typed a class's answers into the sheet that is about to be replaced."""
    if not path.exists() or _is_unfilled(path):
        return []
    kept = path.rename(unused_path(path.with_stem(f"{path.stem}-filled")))
    return [f"{path} had been filled in, so it is now {kept.name}, beside the new empty one."]


def _is_unfilled(path: Path) -> bool:
    try:
        [sheet] = read_table(path).sheets
        header, *rows = sheet.rows
    except (UserError, ValueError):
        return False
    who = len(_WHO_COLUMNS.intersection(header.cells))
    return not any(cell for row in rows for cell in row.cells[who:])
