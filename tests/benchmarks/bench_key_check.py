"""How many misplaced tables are held for review, and how many honest students, in simulation.

    python tests/benchmarks/bench_key_check.py [CLASSES]

Each class of 40 sits questions picked at random from the bank: three numeric ones, or twenty
choices. Each is checked as it is, as a weak class, with a slip that three in ten share, and then
with one fault at a time in the table. A fault is caught if most of the marks that it lost are held.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path
from random import Random

from examwright.course.bank.question_bank import Bank
from examwright.course.folder import open_course
from examwright.exams.blueprint.parser import parse_blueprint
from examwright.exams.issue import IssueOptions, issue
from examwright.exams.model import Student
from examwright.grading.autograder import mark_papers
from examwright.grading.key_check.moved import moved_answers
from examwright.grading.key_check.rescaled import rescaled_answers
from examwright.grading.key_check.table import MarkedTable
from examwright.grading.simulated_answers import simulate_answers

SIZE, POPULAR = 40, 0.3
EXAMS = {"numeric": 3, "choice": 20}
BLUEPRINT = 'id = "x"\ntitle = "X"\n[[section]]\n[[section.question]]\npick.kind = "{}"\ncount = {}'


def held(exam, typed):
    marks = mark_papers(exam, typed)
    table = MarkedTable(exam, typed, marks, list(typed))
    findings = [*moved_answers(table), *rescaled_answers(table)]
    return {cell for each in findings for cell in each.cells}, marks


def scaled(text):
    number = text.partition(" ")[0]
    return number and f"{float(number) * 1000:.6g}"


def shift_row(rows, random, start=0):
    row = random.choice(rows)
    row[start:] = [*row[start + 1 :], ""] if random.random() < 0.5 else ["", *row[start:-1]]


def shift_half_row(rows, random):
    shift_row(rows, random, len(rows[0]) // 2)


def swap_rows(rows, random):
    at = random.randrange(len(rows) - 1)
    rows[at], rows[at + 1] = rows[at + 1], rows[at]


def swap_columns(rows, random, share=1.0):
    a, b = random.sample(range(len(rows[0])), 2)
    for row in (each for each in rows if random.random() < share):
        row[a], row[b] = row[b], row[a]


def shift_column(rows, random):
    at = random.randrange(len(rows[0]))
    for row, text in zip(rows, ["", *(row[at] for row in rows[:-1])], strict=True):
        row[at] = text


def rescale_column(rows, random, share=1.0):
    at = random.randrange(len(rows[0]))
    for row in (each for each in rows if random.random() < share):
        row[at] = scaled(row[at])


def rescale_half_column(rows, random):
    rescale_column(rows[len(rows) // 2 :], random)


def rescale_row(rows, random):
    row = random.choice(rows)
    row[:] = map(scaled, row)


def popular_slips(rows, random):
    rescale_column(rows, random, POPULAR)
    swap_columns(rows, random, POPULAR)


FAULTS = (shift_row, shift_half_row, swap_rows, swap_columns, shift_column)
NUMERIC_FAULTS = (rescale_column, rescale_half_column, rescale_row)


def altered(typed, change, seed):
    rows = [list(own.values()) for own in typed.values()]
    change(rows, Random(seed))
    pairs = zip(typed.items(), rows, strict=True)
    return {student: dict(zip(own, row, strict=True)) for (student, own), row in pairs}


def sit(exam, kind, seed, counts):
    typed = simulate_answers(exam, seed)
    honest = {"ordinary": typed, "weak": simulate_answers(exam, seed, (0.5, 0.95))}
    if kind == "numeric":
        honest["popular slips"] = altered(typed, popular_slips, seed)
    for name, answers in honest.items():
        counts[f"students held, {name}", True] += len({x for x, _ in held(exam, answers)[0]})
        counts[f"students held, {name}", None] += SIZE
    before = mark_papers(exam, typed)
    for fault in FAULTS + NUMERIC_FAULTS * (kind == "numeric"):
        cells, after = held(exam, altered(typed, fault, seed))
        lost = {(x, y) for x in typed for y in typed[x] if after[x][y].marks < before[x][y].marks}
        if lost:
            counts[f"caught, {fault.__name__}", True] += 2 * len(lost & cells) > len(lost)
            counts[f"caught, {fault.__name__}", None] += 1


def main(classes):
    students = [Student(f"S{number}", "Student") for number in range(SIZE)]
    with tempfile.TemporaryDirectory() as scratch, open_course(folder=Path(scratch)) as course:
        bank = Bank(course)
        summaries = bank.listing().summaries
        for kind, questions in EXAMS.items():
            blueprint, counts = (
                parse_blueprint(BLUEPRINT.format(kind, questions), "x", bytes),
                Counter(),
            )
            for seed in range(classes):
                exam = issue(blueprint, students, summaries, bank.template, IssueOptions(str(seed)))
                sit(exam, kind, seed, counts)
            for what in dict.fromkeys(what for what, _ in counts):
                print(f"{kind:8}{what:32}{counts[what, True]:5} of {counts[what, None]}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 50)
