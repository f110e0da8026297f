"""How long it takes to draw, solve and place a class's questions, and to store and load them.

Run: python tests/benchmarks/bench_dealing.py
"""

import tempfile
import time
from pathlib import Path

from examwright.course.bank.question_bank import Bank
from examwright.course.exams.blueprints import blueprint_from_text
from examwright.course.exams.built_exams import load_exam
from examwright.course.folder import open_course
from examwright.exams.issue import IssueOptions, issue, measure_exam_copying
from examwright.exams.model import Student
from examwright.store.exams import ExamStore

TEMPLATES = (
    "shafts/power-and-twist",
    "failure/bolt-tension-shear",
    "fatigue/three-criteria",
    "rivets/joint-efficiency",
    "welds/circular-fillet-torsion",
    "springs/compression-load-deflection",
    "gears/lewis-module",
    "flywheels/turning-moment-diagram",
    "fatigue/axial-rod",
    "bolts/cylinder-head-static",
)
SIZES = (600, 6000)
SEATS_A_ROW = 30
RUNS = 3
TARGET_SECONDS, TARGET_RATIO = 2, 12


def timed(work):
    """The least CPU time of a few runs, and the result."""
    times = []
    for _ in range(RUNS):
        result = None
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def measure(course, size):
    questions = "".join(f'[[section.question]]\nuse = "{each}"\n' for each in TEMPLATES)
    text = f'id = "class-{size}"\ntitle = "Benchmark"\n[[section]]\n{questions}'
    plan, bank = blueprint_from_text(course, text), Bank(course)
    templates = {each: bank.template(each) for each in TEMPLATES}
    students = [Student(f"S{n}", "Sample", "", *divmod(n, SEATS_A_ROW)) for n in range(size)]
    terms = IssueOptions("1", allow_repeats=True)

    dealing, exam = timed(lambda: issue(plan, students, (), lambda x, _: templates[x], terms))
    start = time.process_time()
    with course.database.writing() as session:
        ExamStore(session).issue(exam, terms.seed, text)
    storing, share = time.process_time() - start, measure_exam_copying(exam).share
    repeats = sum(
        size - len({tuple(paper.variants[n].givens.values()) for paper in exam.papers})
        for n in range(len(TEMPLATES))
    )
    del exam
    loading, _ = timed(lambda: len(load_exam(course, plan.id).papers))
    one, _ = timed(lambda: load_exam(course, plan.id, "S1"))
    print(
        f"{size:>5} students: dealt in {dealing:.2f} s, stored in {storing:.2f} s, loaded in"
        f" {loading:.2f} s, one student in {one * 1000:.1f} ms; copying earns {share:.2%};"
        f" {repeats} repeats"
    )
    return dealing


def main():
    print(f"CPU time for {len(TEMPLATES)} questions")
    with tempfile.TemporaryDirectory() as folder, open_course(folder=Path(folder)) as course:
        small, large = (measure(course, size) for size in SIZES)
    print(f"Dealing to {SIZES[0]}: {small:.2f} s (target {TARGET_SECONDS} s)")
    print(f"Ten times as many: {large / small:.1f} times as long (target {TARGET_RATIO})")


if __name__ == "__main__":
    main()
