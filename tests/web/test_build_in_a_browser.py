"""The scripts and styles of the Build and job pages, in a real browser."""

import threading

import pytest
from playwright.sync_api import expect

from examwright.course.exams import drafts
from examwright.course.exams.built_exams import list_exams
from examwright.course.jobs import runner, worker
from examwright.course.online import sittings
from tests.course import sample_course
from tests.web import servers
from tests.web.browser import browsing, press, sign_in_as_staff
from tests.web.relay import Relay
from tests.web.test_corrections import on_roster, print_empty_files


@pytest.fixture
def may_work(monkeypatch):
    """Jobs run in this process, and only while this event is set."""
    event = threading.Event()
    event.set()

    def supervise(course, job_id):
        event.wait()
        worker.run_job(course, runner.find_job(course, job_id))

    print_empty_files(monkeypatch)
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


def test_the_page_shows_what_each_choice_needs_and_reads_a_roster_again(page, quiz):
    open_build(page, quiz.course, "resit")
    choose(page, "id,name\nS004,Дана Пример\n", "cp1251")
    press(page, "Upload the roster")
    page.get_by_label("Encoding").select_option("cp1252")
    expect(page.get_by_text("class.csv has")).to_contain_text("Äàíà")
    page.wait_for_load_state()
    page.get_by_label("The class of an exam").check()
    expect(page.get_by_label("Which exam")).to_be_visible()
    page.get_by_label("anonymous copies").check()
    page.get_by_label("How many copies").fill("2")
    page.get_by_label("How many copies").press("Enter")
    built(page)
    assert {each.id: each.students for each in list_exams(quiz.course)} == {"quiz": 3, "resit": 2}
