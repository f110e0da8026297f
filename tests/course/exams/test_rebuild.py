from dataclasses import replace

import pytest

from examwright.course.bank.question_bank import Bank
from examwright.course.exams.blueprints import blueprint_from_text
from examwright.course.exams.build import USUAL, issue_exam
from examwright.course.exams.build_plan import plan_build, store_build_plan
from examwright.course.exams.built_exams import list_exams, load_exam
from examwright.course.folder import open_course
from examwright.errors import UserError
from examwright.exams.model import Student
from examwright.store.exams import ExamStore
from tests.course.sample_course import blueprint, choice, issue, numeric, put, students

QUESTIONS = ('use = "own/a"\nmarks = 4', 'pick = { kind = "choice" }')
TEXT = blueprint(*QUESTIONS, top="forms = 2")


@pytest.fixture
def course(bare_course):
    put(bare_course.folder, a=numeric(), b=choice(), c=choice())
    return bare_course


def test_the_seed_is_random_unless_given_and_is_stored(course):
    def elsewhere(name, seed):
        with open_course(name) as other:
            return issue(other, TEXT, seed=seed).papers

    papers = issue(course, TEXT).papers
    assert elsewhere("random.db", None) != papers
    assert elsewhere("seeded.db", list_exams(course)[0].seed) == papers


def test_roster_changes_touch_nobody_else(no_bundled_bank, any_course):
    put(any_course.folder, a=numeric(), b=choice(), c=choice())
    first, second, third = issue(any_course, TEXT).papers
    renamed = replace(third.student, name="Corrected")
    issue(any_course, TEXT, [renamed, Student("late", "Late"), first.student])
    now = load_exam(any_course, "quiz").papers
    assert now[1].student.id == "late"
    assert [now[0], *now[2:]] == [
        replace(third, student=renamed),
        first,
        replace(second, on_roster=False),
    ]
    issue(any_course, TEXT)
    assert load_exam(any_course, "quiz").papers[:3] == (first, second, third)


def test_ids_that_lost_their_leading_zeros_keep_their_papers(course):
    papers = issue(course, TEXT, [Student("007", "A"), Student("08", "B")]).papers
    assert issue(course, TEXT, [Student("7", "A"), Student("8", "B")]).papers == papers


def test_more_copies_add_to_the_first(course):
    plan = blueprint_from_text(course, TEXT)
    few, more, same = (issue_exam(course, plan, count).papers for count in (2, 5, None))
    assert (more[:2], len(more), same) == (few, 5, more)
    assert all(paper.student == Student(paper.code) for paper in more)


def test_a_blueprint_is_compared_by_meaning(course):
    papers = issue(course, TEXT, seed="1").papers
    retyped = "# Checked.\r\nformat = 1\n" + TEXT.replace("marks = 4", "marks=4.0\ncount=1")
    assert issue(course, retyped.replace('"choice"', "['choice']"), seed="1").papers == papers


@pytest.mark.parametrize("on_change", ["refuse", "update"])
@pytest.mark.parametrize(
    ("text", "seed", "said"),
    [
        (TEXT.replace("marks = 4", "marks = 5"), None, "section 1, question 1"),
        (TEXT.replace("forms = 2", ""), None, "forms"),
        (blueprint(QUESTIONS[0], top="forms = 2"), None, "section 1"),
        (TEXT, "2", "another seed"),
    ],
    ids=["marks", "forms", "questions", "seed"],
)
def test_other_papers_are_never_issued_silently(course, text, seed, said, on_change):
    papers = issue(course, TEXT, seed="1").papers
    with pytest.raises(UserError, match=f"{said}.*--replace"):
        issue(course, text, seed=seed, on_change=on_change)
    assert load_exam(course, "quiz").papers == papers


def test_update_changes_the_wording_and_keeps_the_numbers(course):
    papers = issue(course, TEXT).papers
    top = 'forms = 2\ndate = "Monday"\nlayout.page = "Letter"\nmarking.negative = 0.5'
    text = blueprint(
        f'{QUESTIONS[0]}\noutcome = "CO9"', QUESTIONS[1], top=top, section='title = "A"'
    )
    with pytest.raises(UserError, match=r"\(date, page, section titles, outcomes, neg.*--update"):
        issue(course, text)
    issue(course, text, on_change="update")
    exam = issue(course, text)
    assert (exam.papers, exam.heading.date, exam.layout.page) == (papers, "Monday", "Letter")
    picked, used = exam.forms[1].pieces
    assert (used.outcome, picked.outcome, picked.items[0].negative) == ("CO9", "", 0.5)


def test_replace_keeps_the_old_exam_and_all_that_refers_to_it(course):
    old = issue(course, TEXT, seed="1").papers
    with course.database.reading() as session:
        keys = ExamStore(session).paper_keys(ExamStore(session).record("quiz").key)
    for _ in range(2):
        new = issue(course, TEXT, seed="1", on_change="replace").papers
    assert [each.id for each in list_exams(course)] == ["quiz~1", "quiz~2", "quiz"]
    assert load_exam(course, "quiz~1").papers == old
    assert not {paper.code for paper in old} & {paper.code for paper in new}
    with course.database.reading() as session:
        assert ExamStore(session).paper_keys(ExamStore(session).record("quiz~1").key) == keys


def test_ids_that_differ_only_in_case_cannot_share_a_folder(course):
    issue(course, TEXT)
    with pytest.raises(UserError, match="share a folder"):
        issue(course, TEXT.replace('"quiz"', '"Quiz"'))


def test_of_two_builds_at_once_the_second_is_refused(course):
    plan = blueprint_from_text(course, TEXT)
    for count in (2, 3):
        one, other = (plan_build(course, Bank(course), plan, students(count), USUAL) for _ in "12")
        store_build_plan(course, one)
        with pytest.raises(UserError, match="Somebody else"):
            store_build_plan(course, other)
        assert load_exam(course, "quiz").papers == one.exam.papers


def test_the_blueprints_decimal_mark_beats_the_courses(course):
    issue(course, TEXT)
    issue(course, blueprint(*QUESTIONS, top='marking.decimal_mark = "."', exam_id="other"))
    (course.folder / "examwright.toml").write_text('decimal_mark = ","', "utf-8")
    with open_course() as later:
        assert [load_exam(later, x).rules.decimal_mark for x in ("quiz", "other")] == [",", "."]
