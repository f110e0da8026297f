"""The Build, job, Overview, Regrade and Change id pages, used in a real browser."""

import threading
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from examwright.course.exams import build, draft_edits, drafts
from examwright.course.exams.built_exams import list_exams, load_exam
from examwright.course.jobs import runner, worker
from examwright.course.marks.results import load_results
from examwright.course.online import sittings
from examwright.course.online.times import now
from tests.course import sample_course
from tests.web import servers
from tests.web.browser import browsing, follow, press, sign_in_as_staff
from tests.web.relay import Relay

EXAM = "/staff/exams/quiz"


@pytest.fixture
def may_work(monkeypatch):
    """Jobs run in this process, and only while this event is set.

    These tests are of the pages, so the files are empty. test_staff.py downloads real ones.
    """
    event = threading.Event()
    event.set()

    def supervise(course, job_id):
        event.wait()
        worker.run_job(course, runner.find_job(course, job_id))

    def print_files(course, exam, folder, *_):
        for name in build.FILES:
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).touch()
        return []

    monkeypatch.setattr(build, "print_files", print_files)
    monkeypatch.setattr(runner, "_supervise", supervise)
    return event


@pytest.fixture
def relay(quiz):
    with servers.serving_here(quiz.app) as address, Relay(address) as relay:
        yield relay


@pytest.fixture
def page(chromium, quiz, relay, may_work):
    with browsing(chromium, relay.address) as page:
        sign_in_as_staff(page, quiz.course)
        yield page


def open_build(page, course, exam_id="quiz"):
    draft_id = drafts.draft_from_text(course, servers.BLUEPRINT.replace("quiz", exam_id))
    page.goto(f"/staff/plans/{draft_id}/build")
    return draft_id


def choose(page, rows, encoding="utf-8"):
    file = {"name": "class.csv", "mimeType": "text/csv", "buffer": rows.encode(encoding)}
    page.get_by_label("oster file").set_input_files(file)


def built(page):
    expect(page.get_by_role("heading", level=1)).to_contain_text("is built")
    expect(page.get_by_role("link", name="papers.pdf")).to_be_visible()


def on_roster(course, exam_id="quiz"):
    return [x.student.id for x in load_exam(course, exam_id).papers if x.on_roster]


def test_a_late_student_is_added_in_mid_exam_from_a_file_that_was_only_chosen(
    page, quiz, relay, may_work
):
    sittings.open_exam(quiz.course, "quiz")
    open_build(page, quiz.course)
    choose(page, "id,name\nS009,Late Sample\n")
    may_work.clear()
    page.get_by_role("button", name="Build the exam").dblclick()
    expect(page.get_by_role("progressbar")).to_be_visible()
    relay.cut()
    expect(page.get_by_role("alert")).to_contain_text("lost touch")
    relay.mend()
    may_work.set()
    built(page)
    assert on_roster(quiz.course) == ["S001", "S002", "S003", "S009"]
    assert runner.find_job(quiz.course, 2) is None
    sample_course.issue(quiz.course, servers.BLUEPRINT, 2, unlisted="remove")
    page.evaluate("dispatchEvent(new Event('online'))")
    expect(page.get_by_role("heading", level=1)).to_contain_text("has changed since")
    expect(page.get_by_role("link", name="papers.pdf")).to_have_count(0)


def test_removal_and_a_corrected_id_are_shown_first_and_removal_is_undone(page, quiz):
    code = load_exam(quiz.course, "quiz", "S002").papers[0].code
    open_build(page, quiz.course)
    page.get_by_label("Take them off the roster").check()
    choose(page, "id,name\nS001,Sample 1\nT002,Sample 2\nS004,Дана Пример\n", "cp1251")
    press(page, "Build the exam")
    expect(page.get_by_text("nothing is built yet")).to_be_visible()
    page.get_by_label("Encoding").select_option("cp1252")
    expect(page.locator(".class-changes")).to_contain_text("Äàíà")
    page.wait_for_load_state()
    page.get_by_label("Encoding").select_option("cp1251")
    expect(page.locator(".class-changes")).to_contain_text("Дана Пример (S004)")
    press(page, "Build the exam")
    expect(page.get_by_role("alert")).to_contain_text("whether they are one person")
    page.get_by_label("The id was corrected").check()
    press(page, "Build the exam")
    expect(page.get_by_text("1 student will be taken off the roster: Sample 3")).to_be_visible()
    assert on_roster(quiz.course) == ["S001", "S002", "S003"]
    press(page, "Build the exam")
    built(page)
    assert on_roster(quiz.course) == ["S001", "T002", "S004"]
    assert load_exam(quiz.course, "quiz", "T002").papers[0].code == code
    assert load_exam(quiz.course, "quiz", "S004").papers[0].student.name == "Дана Пример"
    press(page, "Put back")
    expect(page.get_by_role("button", name="Print the files")).to_be_visible()
    assert on_roster(quiz.course) == ["S001", "T002", "S004", "S003"]


def test_new_papers_say_first_what_they_take_and_the_old_ones_come_back(page, quiz):
    sittings.open_exam(quiz.course, "quiz", now() + timedelta(days=1), 60)
    papers = load_exam(quiz.course, "quiz").papers
    open_build(page, quiz.course)
    page.get_by_label("Issue new papers").check()
    press(page, "Build the exam")
    expect(page.get_by_text("Its times online stay.")).to_be_visible()
    press(page, "Issue new papers")
    built(page)
    assert load_exam(quiz.course, "quiz").papers != papers
    press(page, "Bring them back")
    expect(page.get_by_text("are kept as 'quiz~2'")).to_be_visible()
    press(page, "Bring them back")
    expect(page.get_by_text("Scheduled", exact=True)).to_be_visible()
    assert load_exam(quiz.course, "quiz").papers == papers


def test_a_new_exam_takes_copies_or_another_class_and_only_the_version_shown(page, quiz):
    draft_id = open_build(page, quiz.course)
    page.get_by_label("anonymous copies").check()
    page.get_by_label("How many copies").fill("2")
    press(page, "Make it a new exam")
    expect(page.get_by_text("“quiz” stays as it is")).to_be_visible()
    edits = drafts.find_draft(quiz.course, draft_id).edits
    draft_edits.save_form(quiz.course, draft_id, draft_edits.FormEdit({":title": "Other"}), edits)
    page.get_by_label("How many copies").press("Enter")
    expect(page.get_by_text("it was “Quiz”, and is now “Other”")).to_be_visible()
    press(page, "Build the exam")
    built(page)
    open_build(page, quiz.course, "resit")
    page.get_by_label("The class of an exam").check()
    page.get_by_label("Which exam").select_option("quiz")
    press(page, "Build the exam")
    built(page)
    sizes = {each.id: each.students for each in list_exams(quiz.course)}
    assert sizes == {"quiz": 3, "quiz-2": 2, "resit": 3}


def test_a_typo_is_mended_in_mid_exam_and_two_tabs_do_not_overwrite_each_other(page, quiz):
    sittings.open_exam(quiz.course, "quiz")
    student, papers = quiz.student().start(), load_exam(quiz.course, "quiz").papers
    page.goto(EXAM)
    follow(page, "Mend the wording of 1a")
    other = page.context.new_page()
    other.goto(page.url)
    page.get_by_label("Text of the question").fill("A pull acts on {{ A }}.")
    press(page, "Save the wording")
    expect(page.get_by_role("alert")).to_contain_text("Put {{ F }} back")
    page.get_by_label("Text of the question").fill("A pull of {{ F }} acts on {{ A }}.")
    press(page, "Save the wording")
    expect(page.get_by_text("Students who are writing")).to_be_visible()
    press(page, "Save the wording")
    expect(page.get_by_text("is now 'A pull of")).to_be_visible()
    assert "A pull of" in student.get("/exams/quiz").text
    assert "would change" in page.request.get(f"{EXAM}/regrade").text()
    other.get_by_label("Item 1a").fill("Find the normal stress.")
    press(other, "Save the wording")
    expect(other.get_by_role("button", name="Use mine")).to_be_visible()
    press(page, "Undo")
    assert "A force of" in student.get("/exams/quiz").text
    assert load_exam(quiz.course, "quiz").papers == papers


def test_a_regrade_saves_only_what_was_shown_and_an_id_is_changed_and_changed_back(page, quiz, run):
    slip = -float(servers.key_of(quiz.course, "S001")["1a"].split()[0])
    (quiz.course.folder / "a.csv").write_text(f"id,1a,1b\nS001,{slip},0\nS002,0,0\n")
    run("grade", "quiz", "a.csv")
    sample_course.put(quiz.course.folder, creep=servers.CREEP.replace("Define", "Explain"))
    page.goto(f"{EXAM}/regrade")
    page.get_by_label("own/creep has been edited: new wording").uncheck()
    page.get_by_label("A slip of sign").fill("1/4")
    press(page, "Show who gains")
    expect(page.locator("tbody tr")).to_have_text(["Sample 1 S001 00.5 1a from 0 to 0.5"])
    page.get_by_label("A slip of sign").fill("50%")
    press(page, "Save this regrade")
    expect(page.get_by_text("Nothing was saved")).to_be_visible()
    assert load_results(quiz.course, "quiz").sat[0].total == 0
    press(page, "Save this regrade")
    assert load_results(quiz.course, "quiz").sat[0].total == 1
    assert "Define" in load_exam(quiz.course, "quiz").forms[0].pieces[-1].template.source.text

    page.goto(EXAM)
    follow(page, "Change an id")
    page.get_by_label("Present id").fill("S001")
    page.get_by_label("New id").fill("T001")
    press(page, "Change the id")
    expect(page.get_by_text("keeps their papers (quiz)")).to_be_visible()
    press(page, "Change the id")
    assert on_roster(quiz.course)[0] == "T001"
    press(page, "Undo")
    assert on_roster(quiz.course)[0] == "S001"
