"""What a roster does to an exam that has been issued, and new papers to its sitting."""

from dataclasses import replace
from datetime import timedelta

import pytest

from examwright.course.bank.question_bank import Bank
from examwright.course.exams import class_plan
from examwright.course.exams.blueprints import blueprint_from_text
from examwright.course.exams.build import BuildOptions, issue_exam
from examwright.course.exams.build_plan import plan_build
from examwright.course.exams.built_exams import load_exam
from examwright.course.exams.replacement import replacement_consequences, restore_exam
from examwright.course.online import sittings
from examwright.course.online.times import now
from examwright.errors import UserError
from examwright.exams.model import Student
from tests.course.sample_course import blueprint, issue, numeric, put

TEXT = blueprint('use = "own/a"')
ADA, BO, CY = CLASS = [
    Student("4101", "Ada Sample", "ada@example.org", 1, 1),
    Student("4120", "Bo Exémple", "bo@example.org", 1, 2),
    Student("4130", "Cy Specimen", "", 1, 3),
]
LATE = Student("4199", "Di Late")


@pytest.fixture
def course(bare_course):
    put(bare_course.folder, a=numeric())
    issue(bare_course, TEXT, CLASS)
    return bare_course


def on_roster(course):
    return [x.student for x in load_exam(course, "quiz").papers if x.on_roster]


def warnings(course, students, text=TEXT):
    parsed = blueprint_from_text(course, text)
    return " ".join(plan_build(course, Bank(course), parsed, students, BuildOptions()).warnings)


def test_a_roster_of_late_students_is_added_unless_removal_is_asked_for(course):
    papers = load_exam(course, "quiz").papers
    assert "added to the class" in warnings(course, [LATE])
    assert issue(course, TEXT, [LATE]).papers[:3] == papers
    assert on_roster(course) == [*CLASS, LATE]
    issue(course, TEXT, [LATE], unlisted="remove")
    assert on_roster(course) == [LATE]


def test_adding_keeps_the_details_that_the_roster_leaves_out(course):
    issue(course, TEXT, [Student(ADA.id, "Ada Corrected"), BO], unlisted="keep")
    assert on_roster(course) == [replace(ADA, name="Ada Corrected"), BO, CY]


def test_spare_copies_can_be_added_to_a_named_class(course):
    for _ in range(2):
        exam = issue_exam(
            course, blueprint_from_text(course, TEXT), 2, BuildOptions(unlisted="keep")
        )
        assert on_roster(course) == [*CLASS, *(Student(x.code) for x in exam.papers[3:])]
        assert len(exam.papers) == 5


def test_nobody_is_taken_off_in_mid_exam_unasked(course):
    sittings.open_exam(course, "quiz")
    with pytest.raises(UserError, match=r"being sat.*Cy Specimen \(4130\).*--remove-unlisted"):
        issue(course, TEXT, [ADA, BO])
    assert on_roster(course) == CLASS


@pytest.mark.parametrize("ids", [("5001", "5002", "5003"), ("4101", "4120", "4130")])
def test_next_years_roster_does_not_rewrite_this_years_exam(course, run, monkeypatch, ids):
    next_year = [Student(each, f"Newcomer {each}") for each in ids]
    assert "another class" not in warnings(course, next_year)  # as the exam has not been sat
    with monkeypatch.context() as later:
        later.setattr(class_plan, "now", lambda: now() + timedelta(days=300))
        with pytest.raises(UserError, match=r"another class.*new id"):
            issue(course, TEXT, next_year)
    run("mark", "quiz", ADA.id, "1a", "1", "--why", "Sat on paper")
    (course.folder / "answers.csv").write_text("id,1a\n4101,5\n")
    run("grade", "quiz", "answers.csv")
    with pytest.raises(UserError, match="another class"):
        issue(course, TEXT, next_year)
    assert on_roster(course) == CLASS


def test_a_corrected_id_stops_the_build_until_it_is_settled(course):
    papers = load_exam(course, "quiz").papers
    corrected = [ADA, replace(BO, id="4102", name="EXEMPLE, Bo"), CY]
    with pytest.raises(UserError, match=r"4120 and 4102.*--new-ids corrected"):
        issue(course, TEXT, corrected)
    assert "change-id 4120 4102" in warnings(course, corrected, TEXT.replace("quiz", "final"))
    issue(course, TEXT, corrected, new_ids="corrected")
    assert load_exam(course, "quiz").papers == (
        papers[0],
        replace(papers[1], student=corrected[1]),
        papers[2],
    )


def test_a_namesake_is_a_warning_and_can_be_another_person(course):
    namesake = [ADA, BO, replace(CY, id="4131")]
    assert "change-id 4130 4131" in warnings(course, namesake)
    assert len(issue(course, TEXT, namesake, new_ids="separate").papers) == 4


def test_new_papers_keep_the_schedule_and_extra_time_and_so_does_restoring(course):
    def schedule():
        status = sittings.load_exam_status(course, "quiz")
        return status.sitting, [each.submission.extra_minutes for each in status.online_papers]

    sittings.open_exam(course, "quiz", now() + timedelta(days=1), 60)
    sittings.extend(course, "quiz", [BO.id], 20)
    before, papers = schedule(), load_exam(course, "quiz").papers
    said = replacement_consequences(course, "quiz", [ADA, BO])
    assert "The extra time of 1 student stays." in said
    assert "1 student of its class will have no paper: Cy Specimen (4130)." in said
    issue(course, TEXT, CLASS, on_change="replace")
    assert schedule() == before
    sittings.open_exam(course, "quiz", now() + timedelta(days=2), 90)
    moved = schedule()
    restore_exam(course, "quiz~1")
    assert (schedule(), load_exam(course, "quiz").papers) == (moved, papers)
