"""A save names the version that it was made on, and every version is kept."""

import json
import re
from random import Random

import pytest

from examwright.course.marks.results import load_results
from examwright.course.online import answer_history, saves, sittings, submissions
from tests.course import sample_course
from tests.web import servers
from tests.web.servers import words


@pytest.fixture
def writer(quiz):
    sittings.open_exam(quiz.course, "quiz", closes=60)
    return quiz.student().start()


def send(student, label, text, stamp, **edit):
    sent = {"paper": student.paper, "answers": {label: {"text": text, "stamp": stamp, **edit}}}
    headers = {"X-CSRFToken": student.token}
    return student.client.post("/exams/quiz/answers", json=sent, headers=headers)


def status(course):
    return sittings.load_exam_status(course, "quiz").paper_status("S001")


def history(course, label):
    [found] = answer_history.load_history(course, status(course), label)
    return found


def hidden_fields(page):
    return dict(re.findall(r'type="hidden" name="([^"]*)" value="([^"]*)"', page.text))


def test_only_an_edit_of_what_is_stored_replaces_it(any_quiz):
    course = any_quiz.course
    sittings.open_exam(course, "quiz")
    student = any_quiz.student().start()
    for text, stamp, edit, outcome, stored in [
        ("one", 10, {"writer": "a", "base": 0}, "saved", "one"),
        ("one two", 20, {"writer": "a", "base": 0}, "saved", "one two"),  # its reply was lost
        ("on", 5, {"writer": "a", "base": 0}, "saved", "one two"),  # overtaken
        ("stale", 30, {"writer": "b", "base": 10}, "conflict", "one two"),
        ("stale", 30, {"writer": "b", "base": 10}, "conflict", "one two"),
        ("reloaded", 40, {"writer": "c", "base": 0, "after": {"a": 20}}, "saved", "reloaded"),
        ("one two", 20, {"writer": "a", "base": 0}, "saved", "reloaded"),  # sent again
        ("stale", 50, {"writer": "b", "base": 40}, "saved", "stale"),
    ]:
        told = send(student, "5", text, stamp, **edit).json
        assert (told["outcomes"]["5"], told["answers"]["5"]["text"]) == (outcome, stored)
    kept = [(each.text, each.outcome == "saved") for each in history(course, "5").versions]
    assert kept == [
        ("one", True),
        ("one two", True),
        ("stale", False),
        ("reloaded", True),
        ("stale", True),
    ]
    for edit in ({"base": "1"}, {"writer": "instructor"}, {"after": []}, {"after": {"a": None}}):
        assert send(student, "5", "bad", 60, **edit).status_code == 400


def test_every_version_reads_back_exactly(writer, quiz):
    chance, texts = Random(1), [""]
    for stamp in range(1, 80):
        text = texts[-1]
        start, end = sorted(chance.choices(range(len(text) + 1), k=2))
        text = text[:start] + "".join(chance.choices("aab \n🙂", k=stamp % 7)) + text[end:]
        saves.save(quiz.course, "quiz", "S001", writer.paper, {"5": saves.Edit(text, stamp)})
        texts += [text] * (text != texts[-1])
    assert [each.text for each in history(quiz.course, "5").versions] == texts[1:]


def test_a_plain_form_on_an_old_version_is_shown_both(writer, quiz):
    old_page = hidden_fields(writer.get("/exams/quiz"))
    writer.save({"5": "A whole essay."})
    page = writer.post("/exams/quiz/answers", old_page | {"answer-5": "Oops", "answer-1a": "7"})
    assert "Saved now A whole essay. Yours Oops" in words(page)
    assert status(quiz.course).typed == {"1a": "7", "5": "A whole essay."}
    assert "change to 5 was typed while another window" in words(writer.get("/exams/quiz/submit"))
    page = writer.post("/exams/quiz/answers", hidden_fields(page))
    assert status(quiz.course).typed == {"1a": "7", "5": "Oops"}
    long = {"answer-1a": "8", "answer-5": "x" * 20_001}
    page = writer.post("/exams/quiz/answers", hidden_fields(page) | long)
    assert "Shorten it by 1." in page.text
    assert "x" * 20_001 in page.text
    assert status(quiz.course).typed == {"1a": "8", "5": "Oops"}


def test_staff_put_back_a_late_answer_and_can_undo_it(writer, quiz, run):
    course, key = quiz.course, servers.key_of(quiz.course, "S001")["1a"]
    sittings.close_exam(course, "quiz")
    assert send(writer, "1a", key, 5, writer="a", base=0).json["outcomes"] == {"1a": "late"}
    mine = {"paper": writer.paper, "item": "1a", "version": 1}
    assert "has closed" in words(writer.post("/exams/quiz/versions", mine))
    assert "1a arrived too late" in run("sitting", "quiz").stderr
    staff = servers.instructor(quiz.app)
    assert "Late changes of S001" in words(staff.get("/staff/exams/quiz/sitting"))
    address = "/staff/exams/quiz/versions"
    page = staff.post(address, hidden_fields(staff.get(f"{address}?student=S001")), version=1)
    assert load_results(course, "quiz").sat[0].total == 0
    page = staff.post(address, hidden_fields(page))
    assert sittings.current_results(course, "quiz").sat[0].total == 2
    assert "The answer, put back by Dr Sample" in words(page)
    staff.post(address, hidden_fields(page), version=0, undo="yes")
    assert load_results(course, "quiz").sat[0].total == 0

    asked = ("versions", "quiz", "--student", "s001", "--item", "1a")
    assert "has no version 9" in run(*asked, "--restore", 9, "--by", "Dr B", ok=False).stderr
    assert f"put back by Dr B.\n{key}" in run(*asked, "--restore", 1, "--by", "Dr B").stdout
    rows = json.loads(run(*asked, "--json").stdout)
    assert [(x["text"], x["current"]) for x in rows[-2:]] == [("", False), (key, True)]
    sittings.release(course, "quiz")
    writer.save({"1b": "copied from the solutions"}, stamp=9)
    assert not answer_history.load_history(course, status(course), "1b")


def test_steps_in_typing_are_folded_and_a_deletion_is_not(writer, quiz):
    for stamp, text in enumerate(["A", "A whole", "A whole essay.", "B", "Bye"], 1):
        send(writer, "5", text, stamp, writer="a", base=0)
    assert [x.text for x in history(quiz.course, "5").main_versions] == ["A whole essay.", "Bye"]


def test_an_either_or_counts_once(quiz):
    either = 'either = [{ use = "own/stress" }, { use = "own/creep" }]'
    blueprint = sample_course.blueprint(either, 'use = "own/metals"', exam_id="choice")
    sample_course.issue(quiz.course, blueprint)
    paper = sittings.open_exam(quiz.course, "choice").online_papers[0]
    own = submissions.own_paper(quiz.course, paper)
    assert own.progress({}) == (0, 3)
    assert own.progress({"2": "Slow.", "3": "(A)"}) == (2, 2)
    assert own.progress({"1a": "1", "1b": "2", "2": "Slow."}) == (2, 3)
