"""Time the whole `grade` command, start-up included, on 20 items a student.

    python tests/benchmarks/bench_grading.py [STUDENTS ...]

About a quarter of the answers are slips or follow from one, and three in ten carry a unit.
It needs a Unix, where a child's CPU time and memory can be read.
"""

import multiprocessing
import sys
import tempfile
import time
from pathlib import Path

from bench_build import EXAMWRIGHT, measured

CLASS_SIZES = (600, 6000)
ITEMS = 20
TEMPLATES = (
    "shafts/power-and-twist",
    "fatigue/three-criteria",
    "rivets/joint-efficiency",
    "failure/bolt-tension-shear",
)
RUNS = {
    "grade": ("grade", "exam", "responses.csv"),
    "grade again, --json": ("grade", "exam", "responses.csv", "--json"),
    "results": ("results", "exam"),
}


def prepare(folder: Path, count: int) -> None:
    from examwright.course.exams.blueprints import blueprint_from_text
    from examwright.course.exams.build import BuildOptions, issue_exam
    from examwright.course.folder import open_course
    from examwright.exams.model import Student
    from examwright.exchange.spreadsheets.writer import write_table
    from examwright.grading.simulated_answers import simulate_answers

    questions = "".join(f'[[section.question]]\nuse = "{each}"\n' for each in TEMPLATES)
    text = f'id = "exam"\ntitle = "Exam"\n[[section]]\n{questions}'
    students = [Student(f"S{number:05}", f"Student {number}") for number in range(count)]
    with open_course(folder=folder) as course:
        options = BuildOptions("1", allow_repeats=True)
        exam = issue_exam(course, blueprint_from_text(course, text), students, options)
    typed = simulate_answers(exam, 1)
    labels = list(typed[students[0].id])
    if len(labels) != ITEMS:
        sys.exit(f"The templates now have {len(labels)} items between them, not {ITEMS}.")
    rows = ([student, *own.values()] for student, own in typed.items())
    write_table(folder / "responses.csv", ["id", *labels], rows)


def main(sizes: list[int]) -> None:
    print(f"Students  {'Command':22}  Wall s   CPU s  Peak MB")
    for count in sizes:
        with tempfile.TemporaryDirectory() as scratch:
            # Apart, because a child's peak memory starts from its parent's.
            setting = multiprocessing.Process(target=prepare, args=(Path(scratch), count))
            setting.start()
            setting.join()
            for name, words in RUNS.items():
                start = time.perf_counter()
                cpu, peak = measured(Path(scratch), (*EXAMWRIGHT, *words))
                wall = time.perf_counter() - start
                print(f"{count:8}  {name:22}{wall:8.2f}{cpu:8.2f}{peak:9.0f}", flush=True)


if __name__ == "__main__":
    main([int(each) for each in sys.argv[1:]] or list(CLASS_SIZES))
