"""Matching a roster to the papers that an exam has already issued."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from random import Random

from examwright.exams.model import Paper, Student
from examwright.exams.paper_codes import new_codes
from examwright.exams.seats import Seating, find_neighbours, give_forms

Sitters = Sequence[Student] | int  # a roster, or a number of anonymous copies
NEW_COPY = Student("")  # in a roster: an anonymous copy that has no code yet


@dataclass(frozen=True)
class Enrolment:
    papers: tuple[Paper, ...]  # of those on the roster, in its order; a new one has no variants
    withdrawn: tuple[Paper, ...]
    seating: Seating


def enrol(
    sitters: Sitters, issued: Sequence[Paper], forms: int, reserved: Collection[str], random: Random
) -> Enrolment:
    """Who has which paper and form. No new paper has a `reserved` code."""
    count = sitters if isinstance(sitters, int) else len(sitters)
    taken = [*reserved, *(paper.code for paper in issued), *(paper.student.id for paper in issued)]
    codes = new_codes(count, taken, random)
    listed = _anonymous(issued, codes) if isinstance(sitters, int) else sitters
    students = [Student(codes[n]) if each == NEW_COPY else each for n, each in enumerate(listed)]
    held = held_papers(students, issued)
    seating = find_neighbours(students)
    given = give_forms(seating, forms, {index: paper.form for index, paper in held.items()})
    papers = []
    for index, student in enumerate(students):
        if paper := held.get(index):
            details = replace(student, id=paper.student.id)
            papers.append(replace(paper, student=details, on_roster=True))
        else:
            papers.append(Paper(student, codes[index], given[index], ()))
    kept = {paper.code for paper in held.values()}
    withdrawn = (replace(paper, on_roster=False) for paper in issued if paper.code not in kept)
    return Enrolment(tuple(papers), tuple(withdrawn), seating)


def _anonymous(issued: Sequence[Paper], codes: Sequence[str]) -> list[Student]:
    earlier = [paper.student for paper in issued if paper.student.id == paper.code]
    return [*earlier[: len(codes)], *map(Student, codes[len(earlier) :])]


def _loose_id(student_id: str) -> str:
    """An id without case or leading zeros, which a spreadsheet drops when it saves a roster."""
    return student_id.casefold().lstrip("0")


def held_papers(students: Sequence[Student], issued: Sequence[Paper]) -> dict[int, Paper]:
    """The paper that each student already has, by their place in the roster."""
    unclaimed = {paper.student.id: paper for paper in issued}
    held = {n: unclaimed.pop(each.id) for n, each in enumerate(students) if each.id in unclaimed}
    waiting = {n: _loose_id(each.id) for n, each in enumerate(students) if n not in held}
    claims, owners = Counter(waiting.values()), Counter(map(_loose_id, unclaimed))
    papers = {_loose_id(student_id): paper for student_id, paper in unclaimed.items()}
    return held | {n: papers[key] for n, key in waiting.items() if claims[key] == owners[key] == 1}
