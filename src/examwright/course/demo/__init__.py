"""The whole job for a made-up class, through the same use cases as a real one."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from random import Random

from examwright.course.exams.blueprints import read_blueprint
from examwright.course.exams.build import BuildOptions, BuildResult, ReportProgress, build_exam
from examwright.course.folder import DATABASE_FILE, OUTPUT_FOLDER, Course, open_course
from examwright.course.marks.grade import grade_table
from examwright.course.marks.mark_sheets import enter_sheet
from examwright.course.marks.reports import ReportFiles, write_report
from examwright.course.marks.results import ClassResults, load_results, results_file
from examwright.errors import UserError
from examwright.exams.model import Exam, Student
from examwright.exchange.rosters import read_roster
from examwright.exchange.spreadsheets import read_table
from examwright.exchange.spreadsheets.writer import CellValue, write_file, write_table
from examwright.files.backups import keeping_backup
from examwright.grading.simulated_answers import simulate_answers
from examwright.grading.totals import ItemResult, Result
from examwright.questions.model import AnswerKind

EXAM = "demo"
SEED = 301
_FIRST_NAMES = "Ada Bram Chitra Dev Esi Farid Greta Hiro Inés Jomo".split()
_SURNAMES = "Example Sample Specimen".split()
# Places on the roster. The copier sits next to the student who is copied.
_ABSENT, _UNCLEAR, _COPIER = 7, 11, 17
_SHOWN = ("follow-through", "known-mistake", "power-of-ten", "review")
_EDITABLE = "blueprint.toml roster.csv responses.csv written-marks.csv staff/results.xlsx".split()


@dataclass(frozen=True)
class DemoResult:
    built: BuildResult
    marks: ClassResults
    reported: ReportFiles
    database: Path
    responses: Path
    results: Path

    @property
    def examples(self) -> list[tuple[Result, ItemResult]]:
        """An answer of each of the kinds that are worth a look."""
        suspects = {each.paper.code for each in self.marks.suspicions}
        found: dict[str, tuple[Result, ItemResult]] = {}
        for result in (each for each in self.marks.sat if each.paper.code not in suspects):
            for line in result.lines.values():
                is_box = line.place.item.part.answer_kind is AnswerKind.NUMBER
                for kind in (line.verdict, *line.flags) if is_box else ():
                    found.setdefault(kind, (result, line))
        return [found[kind] for kind in _SHOWN if kind in found]


def run_demo(within: Path = Path(), progress: ReportProgress = lambda *_: None) -> DemoResult:
    """Run the demo in output/demo/, with a database of its own that is made anew."""
    folder = within / OUTPUT_FOLDER / EXAM
    _clear(folder)
    copied: list[str] = []
    with ExitStack() as backups:
        for name in _EDITABLE:
            backups.enter_context(keeping_backup(folder / name, copied.extend))
        done = _run_in(folder, progress)
    return replace(
        done, reported=replace(done.reported, warnings=(*done.reported.warnings, *copied))
    )


def _run_in(folder: Path, progress: ReportProgress) -> DemoResult:
    blueprint, roster = folder / "blueprint.toml", folder / "roster.csv"
    write_file(blueprint, Path(__file__).with_name(blueprint.name).read_bytes())
    write_table(roster, ["id", "name"], [[each.id, each.name] for each in _students()])
    with open_course(DATABASE_FILE, folder) as course:
        course.output = folder.parent
        parsed, students = read_blueprint(course, blueprint.name), read_roster(read_table(roster))
        built = build_exam(course, parsed, students.students, BuildOptions(str(SEED)), progress)
        responses = folder / "responses.csv"
        _write_answers(built.exam, responses)
        graded = grade_table(course, EXAM, read_table(responses))
        _mark_written(course, graded.marks, folder / "written-marks.csv")
        marks, results = load_results(course, EXAM), folder / "staff" / "results.xlsx"
        write_file(results, results_file(marks, "xlsx").content)
        reported = write_report(course, EXAM, progress=progress)
    return DemoResult(built, marks, reported, folder / DATABASE_FILE, responses, results)


def _clear(folder: Path) -> None:
    if (folder / "staff").exists() and not (folder / "blueprint.toml").exists():
        cause = "It holds an exam of your own called 'demo'."
        raise UserError(cause, "Run the demo in another folder.", file=str(folder))
    for suffix in ("", "-wal", "-shm"):
        (folder / f"{DATABASE_FILE}{suffix}").unlink(missing_ok=True)


def _students() -> Iterator[Student]:
    names = (f"{first} {surname}" for surname in _SURNAMES for first in _FIRST_NAMES)
    return (Student(f"S{number:03}", name) for number, name in enumerate(names, 1))


def _write_answers(exam: Exam, path: Path) -> None:
    typed = simulate_answers(exam, SEED)
    ids = list(typed)
    items = [item for question in exam.forms[0].questions for item in question.items]
    box = next(item.label for item in items if item.part.answer_kind is AnswerKind.NUMBER)
    typed[ids[_UNCLEAR]][box] = "2400 or 3000"
    typed[ids[_COPIER]] = simulate_answers(exam, SEED, slip_rates=(0, 0))[ids[_COPIER - 1]]
    del typed[ids[_ABSENT]]
    labels = [item.label for item in items if not item.part.is_written]
    write_table(path, ["id", *labels], [[x, *map(own.get, labels)] for x, own in typed.items()])


def _mark_written(course: Course, marks: ClassResults, path: Path) -> None:
    """Enter made-up marks, near each student's share on the rest of the paper."""
    random = Random(SEED)
    rows: list[list[CellValue]] = []
    for result, line in marks.review_queue:
        if "written" in line.flags:
            share = min(1.0, max(0.0, random.gauss((result.percent or 0) / 100, 0.2)))
            halves = round(2 * share * float(line.out_of))
            rows.append([result.paper.student.id, line.label, Decimal(halves) / 2])
    write_table(path, ["id", "item", "marks"], rows)
    enter_sheet(course, EXAM, read_table(path), why="By the scheme's rubric.", by="demo")
