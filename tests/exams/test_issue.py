import re
from dataclasses import replace
from itertools import combinations
from random import Random

import pytest

from examwright.errors import UserError
from examwright.exams.file_names import file_stems, folded
from examwright.exams.issue import measure_exam_copying
from examwright.exams.model import Student
from examwright.exams.paper_codes import new_codes
from examwright.exams.seats import find_neighbours, give_forms
from tests.course.sample_course import blueprint, issue, numeric, put, students

USE = 'use = "own/a"'


def exam_status(rows, seats, room="", gap=1):
    return [
        Student(f"{room}{row}-{n}", "Sample", row=row, seat=n * gap, extra={"room": room})
        for row in range(rows)
        for n in range(seats)
    ]


def forces(exam):
    return [variant.givens["F"] for paper in exam.papers for variant in paper.variants]


@pytest.mark.parametrize("gap", [1, 2])
def test_neighbours_are_the_eight_around_in_the_same_room(gap):
    neighbours = find_neighbours(
        exam_status(3, 3, "east", gap) + exam_status(3, 3, "west")
    ).neighbours
    assert neighbours[4] == [0, 1, 2, 3, 5, 6, 7, 8]
    assert neighbours[8] == [4, 5, 7]


def test_a_student_without_a_seat_has_the_rosters_neighbours():
    neighbours = find_neighbours([*exam_status(1, 5), Student("late")]).neighbours
    assert (neighbours[5], neighbours[3]) == ([3, 4], [2, 4, 5])


@pytest.mark.parametrize(
    ("sitting", "forms"), [(students(20), 3), (exam_status(5, 6), 4), (exam_status(5, 6), 5)]
)
def test_with_enough_forms_no_neighbours_share_one(sitting, forms):
    seating = find_neighbours(Random(1).sample(sitting, len(sitting)))
    given = give_forms(seating, forms, {})
    assert not any(given[n] == given[m] for n, near in enumerate(seating.neighbours) for m in near)


def test_a_late_student_gets_a_form_unlike_those_beside_them():
    assert give_forms(find_neighbours(students(4)), 3, {0: 0, 1: 1, 3: 2}) == [0, 1, 0, 2]


def test_givens_are_unique_across_forms_to_the_last_variant(bare_course):
    put(bare_course.folder, a=numeric(to=112))
    exam = issue(bare_course, blueprint(USE, top="forms = 3"), 12)
    assert sorted(forces(exam)) == list(range(101, 113))


def test_a_template_used_twice_repeats_nothing_if_it_need_not(bare_course):
    put(bare_course.folder, a=numeric(to=112))
    text = blueprint(USE, f"{USE}\nmarks = 5")
    assert len(set(forces(issue(bare_course, text, 6)))) == 12
    larger = forces(issue(bare_course, text, 12, on_change="replace"))
    assert len(set(larger[::2])) == len(set(larger[1::2])) == 12


def test_too_few_variants_are_refused_unless_repeats_are_allowed(bare_course):
    put(bare_course.folder, a=numeric(to=110))
    with pytest.raises(UserError, match=r"question 1: 'own/a' can supply only 10 .* 20 are needed"):
        issue(bare_course, blueprint(USE), 20)
    dealt = forces(issue(bare_course, blueprint(USE), 20, allow_repeats=True))
    assert all(len(set(dealt[n : n + 3])) == 3 for n in range(18))


def test_copying_earns_nothing_when_there_is_room_and_is_measured_when_there_is_not(bare_course):
    put(bare_course.folder, a=numeric(), b=numeric(to=102))
    roomy = issue(bare_course, blueprint(USE), Random(1).sample(exam_status(6, 6), 36), seed="1")
    for one, other in combinations(roomy.papers, 2):
        apart = abs(one.student.row - other.student.row), abs(one.student.seat - other.student.seat)
        if max(apart) == 1:
            assert not one.variants[0].accepts("sigma", other.variants[0].answers["sigma"])
    assert (measure_exam_copying(roomy).earned, measure_exam_copying(roomy).offered) == (0, 2 * 220)
    cramped = issue(bare_course, blueprint(USE, 'use = "own/b"', exam_id="cramped"), 2, seed="1")
    assert measure_exam_copying(cramped).share == 0.5


def test_a_varying_given_that_is_never_shown_is_refused(bare_course):
    put(bare_course.folder, a=numeric(text="It acts on {{ A }}."))
    with pytest.raises(UserError, match="needs 'F', which the paper never shows"):
        issue(bare_course, blueprint(USE))


def test_a_removed_students_numbers_go_to_nobody_else(bare_course):
    put(bare_course.folder, a=numeric(to=104))
    first, *rest = students(3)
    issue(bare_course, blueprint(USE), [first, *rest])
    exam = issue(bare_course, blueprint(USE), [replace(first, id="new"), *rest])
    assert sorted(forces(exam)) == [101, 102, 103, 104]
    with pytest.raises(UserError, match="can supply only 4"):
        issue(bare_course, blueprint(USE), [replace(first, id="newer"), *rest])


def test_one_misread_character_never_gives_another_papers_code():
    codes = new_codes(5000, (), Random(1))
    for at in range(len(codes[0])):
        assert len({code[:at] + code[at + 1 :] for code in codes}) == len(codes)
    assert not re.search("[AEIOU01258BLSZQ]|^[0-9]", "\n".join(codes), re.M)
    assert not set(new_codes(50, codes, Random(1))) & set(codes)


def test_students_files_are_safe_and_distinct():
    awkward = [
        "../up",
        "a/b",
        "a\\b",
        "a-b",
        "A-B",
        "CON",
        "nul.x",
        "x.",
        ".",
        "c:",
        "é",
        "e\u0301",
    ]
    stems = file_stems([*awkward, "न" * 100, "S001", "21.ME 7"])
    assert stems[-2:] == ["S001", "21.ME 7"]
    assert len(set(map(folded, stems))) == len(stems)
    assert not [x for x in stems[:-2] if re.search(r"[./\\:]|^CON$", x) or len(x.encode()) > 100]
