"""Uploading answers, taking them back and making a student absent."""

import io
import re

import pytest
from playwright.sync_api import expect

from examwright.course.marks.answer_changes import changes_in_force
from examwright.course.marks.grade import grade_table
from examwright.course.marks.results import load_result
from examwright.exchange.spreadsheets import parse_table
from examwright.exchange.spreadsheets.writer import xlsx_bytes
from tests.web import servers
from tests.web.browser import browsing, press, sign_in_as_staff
from tests.web.servers import hidden, words

PAGE = "/staff/exams/quiz/responses"


@pytest.fixture
def staff(quiz):
    return servers.instructor(quiz.app)


def upload(staff, content, **fields):
    content = content.encode() if isinstance(content, str) else content
    return staff.post(PAGE, table=(io.BytesIO(content), "a.csv"), **fields)


def store(staff, page, data=None, **fields):
    return staff.post(page.request.path, data, store=hidden(page, "store"), **fields)


def graded(quiz, text):
    grade_table(quiz.course, "quiz", parse_table(text.encode(), "other.csv"))


def line(quiz, label, student="S001"):
    return load_result(quiz.course, "quiz", student)[1].lines.get(label)


def test_a_filled_review_sheet_uploaded_as_answers_is_read_as_marks(quiz, staff):
    graded(quiz, "id,5\nS001,Some words")
    page = upload(staff, "id,name,item,answer,out_of,marks,why\nS001,,5,Some words,3,2,Good")
    assert "This file holds marks, not answers" in words(page)
    assert "1 mark entered" in words(store(staff, page, holds="marks"))
    assert line(quiz, "5").marks == 2


def test_a_file_that_adds_nothing_is_not_said_to_be_stored(quiz, staff):
    graded(quiz, "id,1a\nS001,5")
    assert "Nothing was stored" in words(store(staff, upload(staff, "id,1a\nS001,5")))


def test_a_dry_run_that_is_out_of_date_is_shown_again_with_both_answers(quiz, staff):
    page = upload(staff, "id,1a\nS001,5")
    graded(quiz, "id,1a\nS001,6")
    page = store(staff, page)
    assert "have changed since the last dry run, so nothing was stored" in words(page)
    assert "S001 1a 6 other.csv, row 2 5" in words(page)
    assert line(quiz, "1a").typed == "6"
    store(staff, page)
    assert line(quiz, "1a").typed == "5"


def test_columns_are_offered_behind_a_cover_sheet_and_under_titles(quiz, staff):
    rows = [["Date", "3 March"], ["Hall", "B"], ["Set by", "Elm"], ["who", "a", "b", "c"]]
    sheets = {
        "Cover": (["Quiz"], [["Notes", "none"]]),
        "Data": (["Quiz"], [*rows, ["S001", 7, 8, 9]]),
    }
    page = upload(staff, xlsx_bytes(sheets))
    assert "Column D holds" in words(page)
    assert "c · 9" in words(page)
    mapped = {"column-B": "1a", "column-C": "1b"}
    store(staff, staff.post(page.request.path, mapped), mapped)
    assert (line(quiz, "1a").typed, line(quiz, "1b").typed) == ("7", "8")


def test_the_encoding_is_chosen_beside_the_dry_run(quiz, staff):
    page = upload(staff, "id,5\nS001,Poška".encode("cp1257"))
    assert "Windows Baltic (cp1257): 'Poška'" in words(page)
    store(staff, staff.post(page.request.path, encoding="cp1257"), encoding="cp1257")
    assert line(quiz, "5").typed == "Poška"


def test_advice_names_the_controls_and_not_the_options_of_the_terminal(quiz, staff):
    graded(quiz, "id,1a,1b\nS001,5,6\nS002,5,6")
    for text in (
        "who,1a\nAda,5",
        "id,Torque\nS001,5",
        "id,1a,Q1(a),c\nS001,5,6,7",
        "id,1a,1b,Side\nS001,,1,\nS002,absent,,\nS003,2,,Zoë",
        "Time,id,1a,1b\n9:00,S003,1,2\n9:30,S003,,3",
    ):
        said = words(upload(staff, text.encode("cp1252")))
        assert not re.search("--[a-z]|examwright [a-z]+ quiz|grade (it|the)", said), said


def test_storing_undoing_and_absence_in_a_browser(quiz, chromium):
    file = {"name": "a.csv", "mimeType": "text/csv", "buffer": b"id,1a\nS001,5\nS002,6"}
    with servers.serving_here(quiz.app) as address, browsing(chromium, address) as page:
        sign_in_as_staff(page, quiz.course)
        other = page.context.new_page()
        other.goto(PAGE)
        page.goto(PAGE)
        page.get_by_label("File", exact=True).set_input_files(file)
        press(page, "Try it")
        page.get_by_label("Let empty cells erase").check()
        press(page, "Try again")
        page.reload()
        expect(page.get_by_label("Let empty cells erase")).to_be_checked()
        page.get_by_role("button", name="Store and mark").dblclick()
        expect(page.get_by_text("a.csv is stored and marked: 2 new answers.")).to_be_visible()
        assert len(changes_in_force(quiz.course, "quiz")) == 1

        other.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
        expect(other.get_by_role("button", name="Undo a.csv")).to_be_visible()
        other.get_by_label("Student", exact=True).fill("S002")
        press(other, "Make absent")
        expect(
            other.get_by_text("1 answer (a.csv, row 3) will go into the history")
        ).to_be_visible()
        assert line(quiz, "1a", "S002")
        press(other, "Make absent")
        expect(other.get_by_text("S002 is now absent.")).to_be_visible()
        assert not line(quiz, "1a", "S002")
        press(other, "Undo")
        expect(other.get_by_text("S002 is present again")).to_be_visible()

        press(page, "Undo")
        expect(page.get_by_text("These will be absent: S001, S002.")).to_be_visible()
        press(page, "Undo the file")
        expect(page.get_by_text("a.csv is undone.")).to_be_visible()
        assert not line(quiz, "1a")
