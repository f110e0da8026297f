"""The instructor's Online and Students pages."""

import json
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from examwright.course.accounts import access_codes
from examwright.course.online import sittings
from examwright.course.online.course_zone import course_zone
from examwright.course.online.times import parse_time
from examwright.errors import UserError
from tests.course import sample_course
from tests.web import servers
from tests.web.browser import follow, press
from tests.web.servers import Visitor, words
from tests.web.student.online_exam import come_back, online_exam

EXAM = "/staff/exams/quiz"


@pytest.fixture
def exam(quiz, chromium):
    with online_exam(quiz, chromium, is_open=False) as exam:
        yield exam


def status(course):
    return sittings.load_exam_status(course, "quiz")


def test_a_page_left_open_follows_the_exam_and_an_old_button_closes_nothing(exam):
    course = exam.course
    sittings.open_exam(course, "quiz", sittings.now() + timedelta(hours=1), 60)
    page = exam.staff(f"{EXAM}/sitting")
    exam.relay.refuse = b"GET /staff"
    sittings.open_exam(course, "quiz", closes=60)
    exam.quiz.student("S001").start(), exam.quiz.student("S002").start()
    come_back(page)
    expect(page.get_by_text("lost touch")).to_be_visible()
    with page.expect_response("**/close"):
        page.get_by_role("button", name="Call it off").click(no_wait_after=True)
    exam.relay.mend()
    page.wait_for_load_state()
    assert status(course).phase == "open"

    page = page.context.new_page()
    page.goto(f"{EXAM}/sitting")
    expect(page.locator("#count-writing dd")).to_have_text("2")
    sittings.extend(course, "quiz", ["S002"], 10)
    sittings.close_exam(course, "quiz")
    come_back(page)
    expect(page.locator("#count-writing dd")).to_have_text("1")
    expect(page.locator("#count-saved dd")).to_have_text("1")
    press(page, "Close and end extra time")
    expect(page.get_by_role("heading", name="with 1 student writing")).to_be_visible()
    assert status(course).phase == "extra-time"
    press(page, "Close and end extra time")
    expect(page.get_by_role("button", name="Give extra time")).to_be_hidden()
    press(page, "Undo")
    expect(page.get_by_text("The earlier times are back")).to_be_visible()
    assert status(course).phase == "extra-time"


def test_minutes_beat_the_closing_time_that_was_shown_and_old_times_ask_first(exam):
    course = exam.course
    page = exam.staff(f"{EXAM}/sitting", java_script_enabled=False)
    page.get_by_label("Time zone").fill("India")
    page.get_by_label("minutes after opening").fill("30")
    press(page, "Open the exam")
    page.get_by_text("Change the times").click()
    page.get_by_label("minutes from now").fill("90")
    sittings.open_exam(course, "quiz", closes=45)
    press(page, "Set these times")
    expect(page.get_by_text("have been changed since")).to_be_visible()
    press(page, "Use mine")
    expect(page.locator("#summary")).to_contain_text("IST")
    assert status(course).sitting.closes_at - sittings.now() > timedelta(minutes=80)
    page.goto("/staff/students")
    expect(page.locator("#enrolled")).to_contain_text("IST")


def test_codes_are_delivered_on_a_double_click_and_lost_ones_are_undone(exam):
    access_codes.undo_issue(exam.course, None)
    page = exam.staff("/staff/students")
    expect(page.get_by_text("Only the server’s own computer")).to_be_visible()
    page.get_by_label("Address on the slips").fill("http://exams.example")
    exam.relay.delay = 0.2
    page.get_by_role("button", name="Issue codes").dblclick()
    expect(page.get_by_text("Sign in at http://exams.example")).to_have_count(3)
    code = page.locator(".slips .code").first.inner_text()
    exam.relay.mend()

    page.goto("/staff/students")
    page.get_by_label("Issue them as").select_option(".csv")
    press(page, "Replace all 3")
    expect(page.get_by_text("3 slips will stop working")).to_be_visible()
    with page.expect_download():
        page.get_by_role("button", name="Replace all 3").click()
    expect(page.get_by_text("sent to your browser as slips.csv")).to_be_visible()
    expect(page.get_by_role("link", name="Cancel")).to_be_hidden()
    assert (
        "do not go together" in Visitor(exam.quiz.app).post("/sign-in", id="S001", code=code).text
    )
    follow(page, "Back to Students")
    press(page, "Undo that issue")
    press(page, "End them")
    expect(page.get_by_text("put back 3 earlier codes")).to_be_visible()
    Visitor(exam.quiz.app).as_student("S001", code)

    access_codes.undo_issue(exam.course, None)
    come_back(page)
    expect(page.get_by_text("No code")).to_have_count(3)
    page.get_by_label("Issue them as").select_option(".csv")
    with page.expect_download():
        page.get_by_role("button", name="Issue codes").click()
    expect(page.get_by_text("No code")).to_have_count(0)


def test_extra_time_from_the_page_unlocks_a_submitted_paper_until_it_is_undone(any_quiz):
    course, staff = any_quiz.course, servers.instructor(any_quiz.app)
    sittings.open_exam(course, "quiz", closes=30)
    any_quiz.student().start().submit()
    from_a_program = staff.post(f"{EXAM}/extend", student="S001", minutes="5")
    assert "stays locked. “Hand back” unlocks it." in words(from_a_program)
    assert status(course).paper_status("S001").state == "submitted"
    page = staff.post(f"{EXAM}/extend", student="S001", minutes="10", _once="1")
    assert "has 10 extra minutes and their paper back" in words(page)
    assert status(course).paper_status("S001").state == "writing"
    undo = {name: servers.hidden(page, name) for name in ("student", "minutes", "submitted")}
    staff.post(f"{EXAM}/undo-extension", undo)
    after = status(course).paper_status("S001")
    assert (after.state, after.online_paper.submission.extra_minutes) == ("submitted", 5)

    before = status(course).sitting
    version = sittings.close_exam(course, "quiz").version
    assert sittings.undo_times(course, "quiz", version).sitting == before
    with pytest.raises(UserError, match="changed again since"):
        sittings.undo_times(course, "quiz", version)


def test_at_the_terminal_only_handing_back_unlocks_a_submitted_paper(quiz, run):
    sittings.open_exam(quiz.course, "quiz", closes=30)
    quiz.student().start().submit()
    said = run("extend", "quiz", "--student", "S001", "--minutes", "5")
    assert "(submitted)" in said.stdout
    assert "`examwright extend quiz --student S001 --hand-back` unlocks it" in said.stderr
    said = run("extend", "quiz", "--student", "S001", "--hand-back")
    assert "5 extra minutes" in said.stdout
    assert ("(writing)" in said.stdout, said.stderr) == (True, "")


def test_a_running_exam_is_neither_called_off_nor_moved_by_naming_its_zone(quiz):
    staff, before = servers.instructor(quiz.app), sittings.open_exam(quiz.course, "quiz", closes=30)
    assert "so it was not called off" in words(staff.post(f"{EXAM}/close", call_off="yes"))
    page = staff.get(f"{EXAM}/sitting")
    shown = {name: servers.hidden(page, name) for name in ("times", "shown_closes")}
    staff.post(f"{EXAM}/open", shown, closes=shown["shown_closes"], zone="Honolulu")
    after = status(quiz.course)
    assert (after.version, after.sitting.zone) == (before.version, "Pacific/Honolulu")


def test_a_mistake_in_the_times_is_named_by_its_label(quiz):
    staff = servers.instructor(quiz.app)
    assert "Closes: 'soon' is not a date" in words(staff.post(f"{EXAM}/open", closes="soon"))
    assert "Time zone: 'CST' could be" in words(staff.post(f"{EXAM}/open", zone="CST"))
    both = {"closes": "2199-03-14T09:30", "minutes": "5", "_once": "1"}
    assert "Empty one of the two" in words(staff.post(f"{EXAM}/open", both))
    assert "Times are in Africa/Nairobi" in words(staff.post("/staff/time-zone", zone="kenya"))


def test_the_zone_of_one_exam_does_not_move_the_times_typed_for_another(quiz, run):
    sample_course.issue(quiz.course, sample_course.blueprint('use = "own/creep"', exam_id="resit"))
    run("open", "quiz", "--time-zone", "Pacific/Chatham")
    assert course_zone(quiz.course) == "Pacific/Chatham"
    said = run("open", "resit", "--at", "2199-03-14 09:30").stderr
    assert "this computer's zone, not in Pacific/Chatham" in said
    opens_at = sittings.load_exam_status(quiz.course, "resit").sitting.opens_at
    assert opens_at == parse_time("2199-03-14 09:30", "")
    servers.instructor(quiz.app).post("/staff/exams/resit/open", zone="Kenya", _once="1")
    assert course_zone(quiz.course) == "Africa/Nairobi"
    assert status(quiz.course).sitting.zone == "Pacific/Chatham"


def test_at_the_terminal_the_zone_is_the_courses_and_changes_are_undone(quiz, run):
    assert "Asia/Kolkata, where it is" in run("time-zone", "IST").stdout
    assert "09:30 IST" in run("open", "quiz", "--at", "2199-03-14 09:30").stdout
    assert "not been opened" in run("close", "quiz").stdout
    assert "09:30 IST" in run("close", "quiz", "--undo").stdout
    assert "no change of times" in run("open", "quiz", "--undo", ok=False).stderr
    run("open", "quiz", "--time-zone", "Kenya")
    assert (status(quiz.course).sitting.zone, course_zone(quiz.course)) == (
        "Africa/Nairobi",
        "Asia/Kolkata",
    )
    quiz.student().start()
    assert "no change of times" in run("open", "quiz", "--undo", ok=False).stderr

    again = ("slips", "quiz", "--student", "S001", "-o", "codes.csv")
    said = run(*again, "--url", "http://localhost:8000").stderr
    assert "Only the server's own computer" in said
    assert "ended 1 earlier code" in said
    [second] = json.loads(run(*again, "--json").stdout)
    assert second["code"] not in (quiz.course.folder / "codes.backup-1.csv").read_text("utf-8")
    for _ in range(2):
        assert "put back 1 earlier code" in run("slips", "quiz", "--undo").stdout
    quiz.student()
