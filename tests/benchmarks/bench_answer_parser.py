"""CPU time to read 6,000 students by 20 items from each kind of file, and to read the answers."""

import random
import time

from examwright.exams.model import Student
from examwright.exchange.responses import read_responses
from examwright.exchange.spreadsheets import parse_table
from examwright.exchange.spreadsheets.writer import csv_bytes, xlsx_bytes
from examwright.exchange.student_lookup import Candidate
from examwright.formulas.units import parse_unit
from examwright.grading.answer_parser import ParsedNumber, read_number

STUDENTS = 6_000
LABELS = tuple(f"{number}{letter}" for number in range(1, 6) for letter in "abcd")


def report(what, work):
    started = time.process_time()
    count = work()
    assert count == STUDENTS * len(LABELS), count
    print(f"{what}: {time.process_time() - started:.2f} s for {count:,} answers")


def main():
    draw = random.Random(1)
    candidates = [Candidate(Student(f"s{n:05}"), f"C{n}", LABELS) for n in range(STUDENTS)]
    wide = [
        [each.student.id, *(f"{draw.uniform(1, 900):.2f}" for _ in LABELS)] for each in candidates
    ]
    long = [[row[0], *pair] for row in wide for pair in zip(LABELS, row[1:], strict=True)]
    for layout, header, rows in (
        ("wide", ["id", *LABELS], wide),
        ("long", ["id", "item", "answer"], long),
    ):
        files = {"CSV": csv_bytes(header, rows), "XLSX": xlsx_bytes({"Sheet1": (header, rows)})}
        for kind, content in files.items():

            def read_file(content=content):
                found = read_responses(parse_table(content, "bench"), candidates)
                return sum(map(len, found.answers.values()))

            report(f"{layout} {kind}", read_file)
    torque = parse_unit("N*m")
    for what, suffix in (("bare numbers", ""), ("numbers with units", " kNm")):
        texts = [row[2] + suffix for row in long]

        def read_texts(texts=texts):
            return sum(isinstance(read_number(text, torque), ParsedNumber) for text in texts)

        report(what, read_texts)


if __name__ == "__main__":
    main()
