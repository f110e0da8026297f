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
from examwright.course.marks.reports import write_report
from examwright.course.online import sittings, submissions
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


def test_a_roster_is_the_whole_class_of_an_exam_that_is_not_in_use(course):
    assert "needs --add" in warnings(course, [LATE])
    issue(course, TEXT, [LATE])
    assert on_roster(course) == [LATE]


def test_copies_and_named_students_take_each_others_place(course):
    sittings.open_exam(course, "quiz", now() + timedelta(days=1), 60)
    for sitters in (2, [LATE]):
        issue_exam(course, blueprint_from_text(course, TEXT), sitters)
        assert [x.name for x in on_roster(course)] == (["", ""] if sitters == 2 else [LATE.name])


def test_a_roster_of_late_students_is_added_unless_removal_is_asked_for(course):
    sittings.open_exam(course, "quiz", now() + timedelta(days=1), 60)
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


def test_nobody_who_is_writing_is_taken_off_unasked(course):
    sittings.open_exam(course, "quiz")
    assert "no longer to Cy Specimen (4130)" in warnings(course, [ADA, BO])
    submissions.start(course, "quiz", CY.id)
    with pytest.raises(UserError, match=r"sitting.*Cy Specimen \(4130\).*--remove-unlisted"):
        issue(course, TEXT, [ADA, BO])
    assert on_roster(course) == CLASS


def test_exchanged_ids_are_noticed_though_the_two_share_a_name(course):
    sister = Student("4102", "Ida Sample")
    issue(course, TEXT, [*CLASS, sister])
    exchanged = [replace(ADA, id=sister.id), BO, CY, replace(sister, id=ADA.id)]
    assert "4101 from Ada Sample to Ida Sample" in warnings(course, exchanged)
    assert not warnings(course, [*CLASS, replace(sister, name="SAMPLE, Ida")])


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


def test_new_papers_can_come_with_a_corrected_id(course):
    sittings.open_exam(course, "quiz", now() + timedelta(days=1), 60)
    sittings.extend(course, "quiz", [BO.id], 20)
    corrected = [ADA, replace(BO, id="4102"), CY]
    said = " ".join(replacement_consequences(course, "quiz", corrected, "corrected"))
    assert "4120 to 4102" in said and "no paper" not in said
    issue(course, TEXT, corrected, on_change="replace", new_ids="corrected")
    papers = sittings.load_exam_status(course, "quiz").online_papers
    assert {x.student_id: x.submission.extra_minutes for x in papers}["4102"] == 20


def test_a_report_that_new_papers_overtake_stays_out_of_their_folder(course, run):
    def replace_once_printed(stage, done, total):
        if done == total:
            issue(course, TEXT, CLASS, on_change="replace")

    (course.folder / "answers.csv").write_text("id,1a\n4101,5\n")
    run("grade", "quiz", "answers.csv")
    with pytest.raises(UserError, match="replaced those of 'quiz'"):
        write_report(course, "quiz", feedback=False, progress=replace_once_printed)
    assert not list(course.output.rglob("*.pdf"))


def test_a_roster_read_again_in_the_right_encoding_is_the_same_class(course, monkeypatch):
    right = [Student("1", "Дана Пример"), Student("2", "Олег Образец")]
    garbled = [replace(x, name=x.name.encode("cp1251").decode("cp1252")) for x in right]
    issue(course, TEXT, garbled)
    monkeypatch.setattr(class_plan, "now", lambda: now() + timedelta(days=300))
    assert not warnings(course, right)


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
