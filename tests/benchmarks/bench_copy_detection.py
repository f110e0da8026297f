"""How many copiers are caught, and how many honest students are flagged, in simulated classes.

    python tests/benchmarks/bench_copying.py [CLASSES_OF_600]

Each class sits numeric questions picked at random from the bank. Honest students slip on up to
two answers in five, and some on far more. One in twenty copies a whole paper from a neighbour:
half of them from one who is always right, half from one who slips like anybody else.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

from examwright.course.bank.question_bank import Bank
from examwright.course.folder import open_course
from examwright.exams.blueprint.parser import parse_blueprint
from examwright.exams.issue import IssueOptions, issue
from examwright.exams.model import Student
from examwright.grading.analysis.copy_detection import find_copying
from examwright.grading.autograder import mark_papers
from examwright.grading.simulated_answers import simulate_answers
from examwright.grading.totals import results_of

QUESTIONS = (2, 3, 5, 8)
COPIER_EVERY = 20
WEAK_EVERY, WEAK_RATES = 7, (0.5, 0.9)
BLUEPRINT = """id = "exam"
title = "Exam"
[[section]]
[[section.question]]
pick = {{ kind = "numeric" }}
count = {count}
"""


def sit(bank: Bank, summaries, size: int, questions: int, seed: int) -> Counter[str]:
    blueprint = parse_blueprint(BLUEPRINT.format(count=questions), "blueprint", bytes)
    students = [Student(f"S{number}", "Student") for number in range(size)]
    exam = issue(blueprint, students, summaries, bank.template, IssueOptions(str(seed)))
    typed, perfect = simulate_answers(exam, seed), simulate_answers(exam, seed, (0, 0))
    weak, ids = simulate_answers(exam, seed, WEAK_RATES), list(typed)
    typed |= {each: weak[each] for each in ids[::WEAK_EVERY]}
    kinds = dict.fromkeys(ids, "honest")
    for turn, seat in enumerate(range(1, size, COPIER_EVERY)):
        kind, answers = ("right", perfect) if (turn + seed) % 2 else ("slipping", typed)
        typed[ids[seat]], kinds[ids[seat]] = answers[ids[seat - 1]], kind
    found = find_copying(exam, results_of(exam, typed, mark_papers(exam, typed)))
    return Counter(kinds.values()) + Counter(
        f"{kinds[each.paper.student.id]} flagged" for each in found
    )


def main(classes: int) -> None:
    with tempfile.TemporaryDirectory() as scratch, open_course(folder=Path(scratch)) as course:
        bank = Bank(course)
        summaries = bank.listing().summaries
        print("Class  Questions  Caught: right source  slipping source  Honest flagged")
        for size, repeats in ((60, 10 * classes), (600, classes)):
            for questions in QUESTIONS:
                each = (sit(bank, summaries, size, questions, seed) for seed in range(repeats))
                total = sum(each, Counter())
                right, slipping, honest = (
                    f"{total[f'{kind} flagged']} of {total[kind]}"
                    for kind in ("right", "slipping", "honest")
                )
                print(f"{size:5}{questions:11}{right:>22}{slipping:>17}{honest:>16}", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 5)
