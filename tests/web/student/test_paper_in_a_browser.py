"""The online paper over a link that is really cut, and in several tabs."""

from contextlib import suppress
from datetime import timedelta

import pytest
from playwright.sync_api import Error, expect

from examwright.course.exams.rewording import issued_wording, reword
from examwright.course.online import answer_history, sittings
from tests.course import sample_course
from tests.web import servers
from tests.web.browser import follow, press
from tests.web.student.online_exam import (
    ESSAY,
    PAPER,
    SHEAR,
    STRESS,
    come_back,
    expect_saved,
    online_exam,
    wait_for_worker,
)


@pytest.fixture
def exam(quiz, chromium):
    with online_exam(quiz, chromium) as exam:
        yield exam


def paste(box, text):
    box.select_text()
    box.evaluate("(_, text) => document.execCommand('insertText', false, text)", text)


def test_answers_typed_before_the_script_or_without_it_are_saved(exam):
    page = exam.started()
    exam.relay.refuse = b"trouble.js"
    page.goto(PAPER)
    expect(page.get_by_text("saved only when you press Save")).to_be_visible()
    page.get_by_label(STRESS).fill("11")
    exam.relay.refuse, exam.relay.hold = None, b"trouble.js"
    page.get_by_role("button", name="Save").last.click(no_wait_after=True)
    expect(page.get_by_text("Last saved")).to_be_visible()
    assert exam.stored == {"1a": "11"}

    page.get_by_label(STRESS).fill("")
    page.get_by_label(ESSAY).fill("Typed early.")
    page.get_by_role("checkbox", name="Iron").check()
    page.get_by_role("combobox", name="Force").select_option("1-B")
    expect(page.get_by_text("All saved")).to_be_hidden()
    exam.relay.mend()
    expect_saved(page)
    assert exam.stored.keys() == {"3", "4", "5"}
    expect(page.get_by_role("button", name="Save")).to_have_count(0)


def test_a_long_paste_is_neither_cut_nor_called_saved(exam):
    page = exam.writing()
    paste(page.get_by_label(ESSAY), "word " * 4002)
    page.get_by_label(STRESS).fill("5")
    expect(page.get_by_text("shorten it by 10.")).to_be_visible()
    expect(page.get_by_text("1 not saved")).to_be_visible()
    expect(page.get_by_text("Read as 5 MPa")).to_be_visible()
    assert exam.stored == {"1a": "5"}
    assert [(len(x.text), x.outcome) for x in exam.versions("5")] == [(20_010, "too-long")]
    paste(page.get_by_label(ESSAY), "🙂" * 20_000)
    expect_saved(page)
    assert len(exam.stored["5"]) == 20_000


def test_the_paper_reloads_and_goes_on_with_no_connection(exam):
    page = exam.writing()
    page.get_by_label(STRESS).fill("11")
    page.get_by_label(SHEAR).fill("22")
    expect(page.get_by_text("Read as 22 MPa")).to_be_visible()
    wait_for_worker(page)
    exam.relay.cut()
    page.get_by_label(STRESS).fill("33")
    expect(page.get_by_text("Not saved yet.")).to_be_visible()
    expect(page.get_by_text("Read as 11 MPa")).to_be_hidden()
    page.reload()
    expect(page.get_by_label(STRESS)).to_have_value("33")
    expect(page.get_by_text("Read as 22 MPa")).to_be_visible()
    expect(page.get_by_role("timer")).to_contain_text("left")
    page.get_by_label(ESSAY).fill("Typed on the copy.")
    expect(page.get_by_text("2 not saved")).to_be_visible()
    page.goto("about:blank")
    exam.relay.mend()
    page.goto(f"{PAPER}/submit")
    expect(page.get_by_role("cell", name="Typed on the copy.")).to_be_visible()
    assert exam.stored == {"1a": "33", "1b": "22", "5": "Typed on the copy."}
    exam.relay.cut()
    follow(page, "Back to the paper")
    expect_saved(page)
    expect(page.get_by_label(STRESS)).to_have_value("33")


def test_over_plain_http_back_brings_the_paper_after_a_failed_reload(exam):
    page = exam.writing(plain_http=True)
    assert not page.evaluate("isSecureContext")
    page.get_by_label(STRESS).press_sequentially("11")
    expect(page.get_by_text("Read as 11 MPa")).to_be_visible()
    follow(page, "Question 5")
    exam.relay.cut()
    page.get_by_label(SHEAR).press_sequentially("22")
    expect(page.get_by_text("if you do, press Back")).to_be_visible()
    with page.expect_event("load"), suppress(Error):
        page.reload()  # which ends at the browser's own error page
    page.go_back()
    expect(page.get_by_label(SHEAR)).to_have_value("22")
    expect(page.get_by_label(STRESS)).to_have_value("11")
    exam.relay.mend()
    expect_saved(page)
    assert exam.stored == {"1a": "11", "1b": "22"}


def test_signing_out_leaves_nothing_behind_in_any_tab(exam):
    page = exam.writing()
    second = page.context.new_page()
    second.goto(PAPER)
    expect_saved(second)
    wait_for_worker(page)
    page.get_by_label(ESSAY).fill("Typed a moment before.")
    press(page, "Sign out")
    expect(page.get_by_text("You have signed out")).to_be_visible()
    assert exam.stored == {"5": "Typed a moment before."}
    expect(second.get_by_text(STRESS)).to_be_hidden()
    assert page.evaluate("caches.keys().then((x) => x.length + localStorage.length)") == 0


def test_what_a_closed_tab_left_unsent_is_sent_by_one_that_is_open(exam):
    page = exam.writing()
    second = page.context.new_page()
    second.goto(PAPER)
    expect_saved(second)
    exam.relay.cut()
    second.get_by_label(ESSAY).fill("Typed in the other tab.")
    expect(second.get_by_text("1 not saved")).to_be_visible()
    second.close()
    come_back(page)
    expect(page.get_by_text("1 not saved")).to_be_visible()
    exam.relay.mend()
    expect_saved(page)
    assert exam.stored == {"5": "Typed in the other tab."}


def test_a_stale_device_is_shown_both_and_chooses(exam):
    laptop, phone = exam.writing(), exam.writing()
    laptop.get_by_label(ESSAY).fill("A whole essay.")
    expect_saved(laptop)
    phone.evaluate("document.querySelector('textarea').value = 'Oops'")  # focus would refresh it
    expect(phone.locator(".conflict")).to_contain_text("A whole essay.")
    assert exam.stored == {"5": "A whole essay."}
    press(phone, "Keep what is saved")
    expect_saved(phone)
    expect(phone.get_by_label(ESSAY)).to_have_value("A whole essay.")

    laptop.get_by_label(ESSAY).fill("Deleted by mistake.")
    expect_saved(laptop)
    come_back(phone)
    expect(phone.get_by_label(ESSAY)).to_have_value("Deleted by mistake.")
    follow(laptop, "Earlier versions of 5")
    expect(laptop.get_by_text("Oops")).to_be_visible()
    press(laptop, "Use this version : 1 of 5")
    expect(laptop.get_by_label(ESSAY)).to_have_value("A whole essay.")


def test_the_check_page_and_the_receipt_name_what_is_unsent(exam):
    page = exam.writing()
    exam.relay.refuse = b"/answers"
    page.get_by_label(ESSAY).fill("Never sent.")
    expect(page.get_by_text("1 not saved")).to_be_visible()
    page.goto(f"{PAPER}/submit")
    expect(page.locator("#unsent")).to_contain_text("changes to 5 have not been saved")
    press(page, "Submit")
    expect(page.locator("#outcome")).to_have_class("notice")
    expect(page.locator("#unsent")).to_contain_text("Never sent.")
    exam.relay.mend()
    expect(page.get_by_text("change to 5 arrived when the paper was closed")).to_be_visible()
    assert exam.stored == {}

    sittings.extend(exam.course, "quiz", ["S001"], 5, hand_back=True)
    come_back(page)
    expect(page.get_by_label(ESSAY)).to_have_value("Never sent.")
    expect_saved(page)
    assert exam.stored == {"5": "Never sent."}


def test_a_paper_submitted_elsewhere_does_not_say_that_time_is_up(exam):
    student = exam.quiz.student().start()
    page = exam.device(student)
    page.goto(PAPER)
    expect_saved(page)
    student.submit()
    page.evaluate("document.querySelector('textarea').value = 'More'")  # focus would refresh it
    expect(page.get_by_role("timer")).to_have_text("Submitted")


def test_a_cut_off_student_is_told_the_truth_when_time_is_up(exam):
    page = exam.writing()
    exam.relay.cut()
    page.get_by_label(STRESS).fill("11")
    expect(page.get_by_text("Keep working")).to_be_visible()
    page.evaluate("void (Date.now = ((now) => () => now() + 31 * 60000)(Date.now))")
    expect(page.get_by_text("Time is up, and the server cannot be reached")).to_be_visible()
    sittings.close_exam(exam.course, "quiz", everyone=True)
    exam.relay.mend()
    expect(page.locator("#trouble")).to_contain_text("who can put them back.")
    expect(page.get_by_text("1 not saved")).to_be_visible()
    while not exam.versions("1a"):
        page.wait_for_timeout(50)
    answer_history.restore_version(exam.course, exam.status(), "1a", 1, by="Dr Sample")
    follow(page, "See your receipt")
    expect(page.get_by_text("instructor has put back another version of 1a")).to_be_visible()
    expect(page.locator("#unsent")).to_be_hidden()
    assert exam.stored == {"1a": "11"}


def test_a_corrected_or_replaced_paper_says_so_and_a_cover_follows_its_times(exam):
    page = exam.writing()
    wording = issued_wording(exam.course, "quiz", "own/creep")
    typed = {x.name: x.text.replace("Define", "Explain") for x in wording.fields}
    reword(exam.course, "quiz", "own/creep", typed, wording.version)
    come_back(page)
    follow(page, "Show the paper again")
    expect(page.get_by_label("Explain creep.")).to_be_visible()
    sample_course.issue(exam.course, servers.BLUEPRINT, on_change="replace")
    page.get_by_label(STRESS).fill("11")
    expect(page.get_by_text("has replaced or withdrawn this paper")).to_be_visible()
    sittings.open_exam(exam.course, "quiz", sittings.now() + timedelta(days=1))
    page.goto(PAPER)
    expect(page.get_by_text("has not opened yet")).to_be_visible()
    sittings.open_exam(exam.course, "quiz")
    come_back(page)
    press(page, "Start the exam")
    expect_saved(page)
    assert exam.stored == {}
