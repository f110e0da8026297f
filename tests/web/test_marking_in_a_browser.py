"""The Marking, Results and Report pages, with two markers, second tabs and a bad link."""

import io
import re
from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

from examwright.course.accounts import sign_ins
from examwright.course.marks.history import history
from examwright.course.marks.manual_marks import ItemChange, change_item
from examwright.course.marks.reports import publish_report
from examwright.course.marks.results import load_result
from examwright.web.staff import marks as marking_pages
from examwright.web.staff import results as results_pages
from tests.course.marks.saved_answers import save_answers
from tests.printing.pdf_contents import texts
from tests.web import servers
from tests.web.browser import browsing, follow, press
from tests.web.relay import Relay

EXAM = "/staff/exams/quiz"


@pytest.fixture
def course(quiz):
    """Each student has an unread 1a and a written 5."""
    for student in quiz.codes:
        save_answers(quiz.course, "quiz", student, {"1a": "see over", "5": "It stretches."})
    return quiz.course


@pytest.fixture
def link(quiz):
    with servers.serving_here(quiz.app) as address, Relay(address) as relay:
        yield relay


@pytest.fixture
def page(chromium, quiz, course, link):
    """Ann's. She signs in without the browser, which saves loading two pages for each test."""
    sign_ins.set_password(course, servers.PASSWORD)
    name = quiz.app.config["SESSION_COOKIE_NAME"]
    cookie = servers.Visitor(quiz.app).as_staff("Ann").client.get_cookie(name)
    with browsing(chromium, link.address) as page:
        page.context.add_cookies([{"name": name, "value": cookie.value, "url": link.address}])
        yield page


def cards(page, item):
    page.goto(f"{EXAM}/marking/A:{item}")
    return page.locator(".script").all()


def save(card, button="Save the mark"):
    card.get_by_role("button", name=button).click()


def line_of(course, label, student="S001"):
    return load_result(course, "quiz", student)[1].lines[label]


def bo_marks(course, marks, student="S001", label="5"):
    change_item(course, "quiz", student, label, ItemChange(marks=marks, why="Bo's view"), by="Bo")


def come_back(page):
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")


def test_ticks_and_comment_come_back_and_each_click_acts_once(page, course):
    first, second, _ = cards(page, "5")
    second.get_by_label("Comment").fill("Not yet saved")
    first.get_by_label("Unseen slowness").check()
    first.get_by_label("Comment").fill("Say why")
    first.get_by_role("button", name="Save the mark").dblclick()
    expect(first).to_contain_text("S001, 5: 2 out of 3")

    first, second, _ = cards(page, "5?all=yes")
    expect(second.get_by_label("Comment")).to_have_value("Not yet saved")
    expect(first.get_by_label("Unseen slowness")).to_be_checked()
    first.get_by_label("Unseen load").check()
    save(first)
    expect(first).to_contain_text("3 out of 3. Marked by hand: Say why.")
    first.get_by_role("button", name="Undo the mark of 3").dblclick()
    expect(first).to_contain_text("Took back the mark of 3 by Ann. S001, 5: 2 out of 3")
    expect(first.get_by_label("Unseen load")).not_to_be_checked()
    assert [x.what for x in history(course, "quiz")] == ["mark 2", "mark 3", "undo"]


def test_the_highlighted_button_uses_all_that_was_typed_and_spares_other_cards(page, course):
    first, second, third = cards(page, "1a")
    first.get_by_label("Marks, of").fill("50%")
    save(first, "Mark it again")
    expect(first).to_contain_text("“Why (the student sees it)” is empty.")
    second.get_by_label("Take the answer as").fill("still unclear")
    save(second, "Mark it again")
    expect(second).to_contain_text("still to be marked")
    first.get_by_label("Why").fill("Right method")
    save(first, "Mark it again")
    expect(first).to_contain_text("S001, 1a: 1 out of 2")

    third.get_by_label("Take the answer as").fill(servers.key_of(course, "S003")["1a"])
    third.get_by_label("Why").fill("On the back")
    page.keyboard.press("Enter")
    expect(third).to_contain_text("2 out of 2. Read by hand: On the back.")
    save(third, "Undo the reading")
    expect(third.get_by_label("Take the answer as")).to_have_value("see over")


def test_the_later_marker_sees_both_marks_and_chooses(page, course):
    first, second, third = cards(page, "5")
    third.get_by_label("Marks, of").fill("0.5")
    for student in ("S001", "S002"):
        bo_marks(course, "1", student)
    come_back(page)
    expect(second).to_contain_text("1 out of 3, given by Bo")
    first.get_by_label("Unseen slowness").check()
    save(first)
    expect(page.get_by_text("1 out of 3, by Bo: Bo's view")).to_be_visible()
    expect(page.get_by_text("2 out of 3: Earned for")).to_be_visible()
    assert line_of(course, "5").marks == 1
    press(page, "Use mine")
    expect(page.get_by_text("S001, 5: 2 out of 3")).to_be_visible()
    expect(page.get_by_label("Marks, of")).to_have_value("0.5")

    bo_marks(course, "3")
    press(page, "Undo")
    expect(page.get_by_text("Take back the mark of 3 by Bo.")).to_be_visible()
    follow(page, "Keep what is saved")
    assert line_of(course, "5").marks == 3


def test_a_lost_reply_is_safe_to_send_again_and_a_slow_one_keeps_later_typing(page, course, link):
    page.goto(f"{EXAM}/paper?student=S001")
    item = page.locator("#item-5")
    item.get_by_label("Marks, of").fill("1")
    link.lose_reply = b"POST"
    save(item)
    expect(item).to_contain_text("may not be saved")
    link.mend()
    link.hold = b"POST"
    save(item)
    item.get_by_label("Comment").fill("An afterthought")
    link.mend()
    expect(item).to_contain_text("S001, 5: 1 out of 3")
    expect(item.get_by_label("Comment")).to_have_value("An afterthought")
    save(item)
    expect(page.locator("#history")).to_contain_text("An afterthought")
    expect(page.locator("#student")).to_contain_text("1 / 11")
    assert len(history(course, "quiz")) == 2


def test_a_drop_says_first_and_its_undo_names_it_while_results_keep_up(page, course, link):
    results = page.context.new_page()
    results.goto(f"{EXAM}/results")
    bo_marks(course, "1")
    page.goto(f"{EXAM}/marking")
    page.get_by_label("Item", exact=True).select_option("A:5")
    page.get_by_label("Why").fill("Not taught")
    press(page, "Apply to the class")
    expect(page.get_by_text("It sets aside 1 mark given by hand.")).to_be_visible()
    press(page, "Drop 5")
    expect(page.get_by_text("5 is dropped.")).to_be_visible()
    come_back(results)
    expect(results.get_by_role("row", name="S001")).to_contain_text("0 / 8")
    press(page, "Undo")
    expect(page.get_by_text("Took back the drop by Ann on 5.")).to_be_visible()
    link.cut()
    come_back(results)
    expect(results.get_by_text("lost touch")).to_be_visible()


def test_an_uploaded_sheet_asks_about_each_mark_that_it_would_replace(page, course):
    for student in ("S001", "S002"):
        bo_marks(course, "1", student)
    (course.folder / "mine.csv").write_text("id,5\nS001,2\nS002,2\nS003,2\n")
    page.goto(f"{EXAM}/responses")
    page.get_by_label("File", exact=True).set_input_files(course.folder / "mine.csv")
    page.get_by_label("Marks that a person").check()
    press(page, "Try it")
    press(page, "Keep all that are saved")
    page.get_by_label("Use the sheet: 2 out of 3").last.check()
    bo_marks(course, "3", "S003")
    press(page, "Store and mark")
    expect(page.get_by_text("3 out of 3, by Bo")).to_be_visible()
    press(page, "Use mine")
    expect(page.get_by_text("2 marks entered, and 1 saved mark kept")).to_be_visible()
    assert [line_of(course, "5", f"S00{n}").marks for n in (1, 2, 3)] == [1, 2, 2]
    press(page, "Undo")
    expect(page.get_by_text("Took back 2 marks from the sheet")).to_be_visible()
    assert [line_of(course, "5", f"S00{n}").marks for n in (1, 2, 3)] == [1, 1, 3]


def test_next_moves_on_past_answers_that_were_skipped(quiz, course, monkeypatch):
    monkeypatch.setattr(marking_pages, "PAGE_LENGTH", 2)
    staff = servers.instructor(quiz.app)

    def after(shown, words):
        return staff.get(re.search(f'href="([^"]*)">{words}', shown.text)[1])

    first = staff.get(f"{EXAM}/marking/A:1a")
    bo_marks(course, "1", "S002", "1a")
    second = after(first, "The next that are waiting")
    assert set(re.findall("Sample [0-9]", second.text)) == {"Sample 3"}
    assert "3 waiting" in after(second, "Next item: 5").text


def test_without_scripts_a_changed_tick_changes_the_mark(quiz, course):
    change_item(course, "quiz", "S001", "5", ItemChange(ticks=(0,)), by="Bo")
    staff = servers.instructor(quiz.app)
    shown = staff.get(f"{EXAM}/marking/A:5?all=yes")
    form = {x: servers.hidden(shown, x) for x in ("student", "label", "version", "filled")}
    said = servers.words(staff.post(f"{EXAM}/marks", form, met=["0", "1"], marks="2", why=""))
    assert "3 out of 3. Marked by hand: Earned for: Unseen slowness; Unseen load" in said


def test_feedback_is_offered_only_as_the_marks_now_stand(quiz, course, monkeypatch):
    monkeypatch.setattr(results_pages, "_plots", lambda _: {"totals": [], "items": []})  # slow
    staff = servers.instructor(quiz.app)
    publish_report(course, "quiz")
    archive = ZipFile(io.BytesIO(staff.get(f"{EXAM}/files/feedback.zip").data))
    assert archive.namelist() == ["S001.pdf", "S002.pdf", "S003.pdf"]
    assert "files/feedback.pdf" in staff.get(f"{EXAM}/report").text
    bo_marks(course, "1")
    assert "files/feedback.pdf" not in staff.get(f"{EXAM}/report").text
    assert staff.get(f"{EXAM}/files/feedback.pdf").mimetype == "text/html"
    assert "feedback?student=S001" in staff.get(f"{EXAM}/results").text
    (course.folder / "own.pdf").write_bytes(staff.get(f"{EXAM}/feedback?student=S001").data)
    text = " ".join(texts(course.folder / "own.pdf"))
    assert "Bo's view" in text
    assert "S002" not in text
