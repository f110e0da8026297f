"""The Marking, Results and Report pages and a student's feedback, without a browser."""

import re
from threading import BoundedSemaphore

import pytest

from examwright.course.marks.history import history
from examwright.course.marks.manual_marks import ItemChange, change_item
from examwright.course.marks.regrade import regrade_exam
from examwright.course.online import sittings
from examwright.web.student import feedback
from tests.course import sample_course
from tests.course.marks.saved_answers import save_answers
from tests.printing.pdf_contents import texts
from tests.web import servers

EXAM = "/staff/exams/quiz"
CARD = f"{EXAM}/marking/A:5?all=yes"


@pytest.fixture
def course(quiz):
    """S001 and S002 have a written 5, and Bo has ticked the first line of S001's."""
    for student in ("S001", "S002"):
        save_answers(quiz.course, "quiz", student, {"5": f"Words of {student}"})
    change_item(quiz.course, "quiz", "S001", "5", ItemChange(ticks=(0,)), by="Bo")
    return quiz.course


def form_on(page):
    names = ("student", "label", "paper", "rubric", "version", "filled")
    return {name: servers.hidden(page, name) for name in names}


def test_ticks_follow_their_lines_through_a_corrected_rubric(quiz, course):
    staff = servers.instructor(quiz.app)
    before = form_on(staff.get(CARD))
    lines = '[{ says = "Unseen load", marks = 1 }, { says = "Unseen slowness too", marks = 2 }]'
    sample_course.put(course.folder, creep=servers.CREEP.partition("[{")[0] + lines)
    regrade_exam(course, "quiz", confirm=regrade_exam(course, "quiz").token)
    shown = staff.get(CARD).text
    assert re.findall("checked> <span>([^<]*?) <", shown) == ["Unseen slowness too"]
    assert 'value="Earned for' not in shown
    assert "rubric has been corrected" in staff.post(f"{EXAM}/marks", before, met="0").text
    assert len(history(course, "quiz")) == 1


def test_a_card_left_open_does_not_mark_a_new_paper(quiz, course):
    staff = servers.instructor(quiz.app)
    before = form_on(staff.get(f"{EXAM}/paper?student=S003"))
    sample_course.issue(course, servers.BLUEPRINT, on_change="replace")
    said = staff.post(f"{EXAM}/marks", before, marks="1", why="On the old paper").text
    assert "S003 has been issued a new paper" in said
    assert history(course, "quiz") == []


def test_an_open_page_is_sent_again_only_once_something_has_changed(quiz, course):
    staff = servers.instructor(quiz.app)
    pages = ("marking", "marking/A:5", "paper?student=S001", "results")
    shown = {x: staff.get(f"{EXAM}/{x}").text for x in pages}

    def statuses():
        versions = {x: re.search('data-live-version="(.+?)"', shown[x])[1] for x in pages}
        again = {
            x: staff.get(f"{EXAM}/{x}", headers={"X-Live-Version": versions[x]}) for x in pages
        }
        shown.update({x: each.text for x, each in again.items() if each.text})
        return {each.status_code for each in again.values()}

    assert statuses() == {204}
    for change in (
        lambda: change_item(course, "quiz", "S001", "5", ItemChange(ticks=(1,)), by="Bo"),
        lambda: save_answers(course, "quiz", "S001", {"1a": "7"}),
        lambda: sittings.release(course, "quiz"),
    ):
        change()
        assert (statuses(), statuses()) == ({200}, {204})


def test_a_student_downloads_their_own_feedback_only_while_it_is_released(
    quiz, course, monkeypatch
):
    student, address = quiz.student("S001"), "/exams/quiz/feedback?student=S002"
    assert student.get(address).status_code == 404
    sittings.release(course, "quiz")
    assert 'href="/exams/quiz/feedback"' in student.get("/exams/quiz").text
    (course.folder / "own.pdf").write_bytes(student.get(address).data)
    text = " ".join(texts(course.folder / "own.pdf"))
    assert "Words of S001" in text
    assert "S002" not in text
    assert "no feedback to print" in quiz.student("S003").get(address).text
    monkeypatch.setattr(feedback, "_places_in_queue", BoundedSemaphore(0))
    assert "Try again in a minute" in student.get(address).text
    sittings.withdraw_release(course, "quiz")
    assert student.get(address).status_code == 404
