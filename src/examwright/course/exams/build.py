"""Building an exam: issuing it, printing it and storing it, all or nothing."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from examwright.course.bank.question_bank import Bank
from examwright.course.exams.build_plan import BuildOptions, BuildPlan, plan_build, store_build_plan
from examwright.course.exams.built_exams import load_exam, with_course_rules
from examwright.course.exams.output_folder import (
    FileMoves,
    StagedFolder,
    moving_files,
    staged,
    unused_path,
)
from examwright.course.exams.printed_files import keep_files
from examwright.course.folder import Course
from examwright.errors import UserError
from examwright.exams.blueprint.model import Blueprint
from examwright.exams.enrolment import Sitters
from examwright.exams.file_names import file_stems
from examwright.exams.issue import measure_exam_copying
from examwright.exams.model import Exam, Student
from examwright.exchange.spreadsheets import read_table
from examwright.store.exams import ExamRecord

__all__ = ["BuildOptions", "BuildResult", "ReportProgress", "build_exam", "issue_exam"]

# Takes what is being done, how much is done, and out of how much.
ReportProgress = Callable[[str, int, int], None]

PAPERS, SCHEMES = Path("students", "papers.pdf"), Path("staff", "schemes.pdf")
KEY, SPECIFICATION = Path("staff", "key.pdf"), Path("staff", "specification.pdf")
RESPONSES = Path("staff", "responses.xlsx")
FILES = (PAPERS, SCHEMES, KEY, SPECIFICATION, RESPONSES)
SPLIT_PAPERS, SPLIT_SCHEMES = PAPERS.with_suffix(""), SCHEMES.with_suffix("")
SPLIT_FOLDERS = (SPLIT_PAPERS, SPLIT_SCHEMES)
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
    record: ExamRecord
    retired_id: str  # under which the exam that this one replaced is kept, if any
    removed: tuple[Student, ...]  # from the roster


def issue_exam(
    course: Course, blueprint: Blueprint, sitters: Sitters | None, options: BuildOptions = USUAL
) -> Exam:
    """Store an exam without printing it."""
    plan = plan_build(course, Bank(course), blueprint, sitters, options)
    store_build_plan(course, plan, options.by)
    return with_course_rules(course, plan.exam)


def build_exam(
    course: Course,
    blueprint: Blueprint,
    sitters: Sitters | None,
    options: BuildOptions = USUAL,
    progress: ReportProgress = lambda *_: None,
    most_kept: float = MOST_BYTES_KEPT,
) -> BuildResult:
    """Issue, print and store an exam.

    `sitters` is a roster, a number of anonymous copies, or None for the same class as before.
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
            *print_files(course, exam, staging.folder, options.split, progress, plan.is_new),
        ]
        bank.remember()
        with moving_files(course.output) as moves:
            warnings += _make_room(course, plan, staging, moves)
            record = store_build_plan(course, plan, options.by)
            moves.keep()
            _put_in_place(staging)
            _keep_for_server(course, record, [folder / each for each in FILES], most_kept)
    files = tuple(folder / each for each in (*FILES, *SPLIT_FOLDERS * options.split))
    copied = measure_exam_copying(exam)
    return BuildResult(
        exam,
        folder,
        files,
        copied.share if copied.offered else None,
        tuple(plan.notes),
        tuple(dict.fromkeys(warnings)),
        record,
        plan.retired_id,
        tuple(plan.leaving),
    )


def print_files(
    course: Course,
    exam: Exam,
    folder: Path,
    split: bool,
    progress: ReportProgress,
    is_new: bool = False,
) -> list[str]:
    """Write `FILES` into a folder, and return the warnings.

    Words that fall off a paper stop a new exam. One that has been issued can always be reprinted.
    """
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
    if is_new:
        printed[0].raise_if_lost()
    progress("Printing the key", 0, 1)
    printed.append(print_key(exam, folder / KEY, course=course.folder))
    printed.append(print_specification(exam, folder / SPECIFICATION, course=course.folder))
    write_response_sheet(folder / RESPONSES, exam)
    progress("Printing the key", 1, 1)
    return [warning for each in printed for warning in each.warnings]


def _make_room(
    course: Course, plan: BuildPlan, staging: StagedFolder, moves: FileMoves
) -> list[str]:
    """Move the earlier files away, so that they never pass for the new ones. Returns warnings."""
    warnings, sheet = [], staging.destination / RESPONSES
    if plan.retired_id:
        moves.set_aside(staging.destination, plan.retired_id)
    elif sheet.is_file() and _is_filled(course, plan, sheet):
        kept = unused_path(sheet.with_stem(f"{sheet.stem}-filled"))
        moves.move(sheet, kept)
        warnings.append(
            f"{sheet} had been filled in, so it is now {kept.name}, beside the new empty one."
        )
    staging.make_room(moves, FILES, SPLIT_FOLDERS)
    return warnings


def _put_in_place(staging: StagedFolder) -> None:
    try:
        staging.put_in_place(FILES, SPLIT_FOLDERS)
    except OSError as error:
        cause = f"The exam is stored, but some files are missing: {error.strerror or error}."
        mend = "Build it again, without --replace, to print them."
        raise UserError(cause, mend, file=str(staging.destination)) from error


def _keep_for_server(course: Course, record: ExamRecord, paths: list[Path], most: float) -> None:
    if sum(each.stat().st_size for each in paths) <= most:
        with suppress(UserError):  # the exam is built, and the server can print it again
            keep_files(course, record, paths)


def _is_filled(course: Course, plan: BuildPlan, path: Path) -> bool:
    """Whether a response sheet holds anything but who has which paper: an answer, or a name."""
    try:
        [sheet] = read_table(path).sheets
        header, *rows = sheet.rows
    except (UserError, ValueError):
        return True
    who = len(_WHO_COLUMNS.intersection(header.cells))
    if any(cell for row in rows for cell in row.cells[who:]):
        return True
    typed = {cell for row in rows for cell in row.cells[:who]} - _who_cells(plan.exam)
    # Only then is the stored exam loaded: the sheet may have a name that this build corrects.
    return bool(typed and (not plan.earlier or typed - _who_cells(load_exam(course, plan.exam.id))))


def _who_cells(exam: Exam) -> set[str]:
    cells = (cell for x in exam.papers for cell in (x.student.id, x.student.name, x.code))
    return {"", *cells, *(form.name for form in exam.forms)}
