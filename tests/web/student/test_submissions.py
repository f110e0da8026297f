"""Sitting an exam online, on SQLite and on PostgreSQL."""

import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest

from examwright.course.folder import open_course
from examwright.course.marks.grade import mark_saved
from examwright.course.marks.manual_marks import ItemChange, change_item
from examwright.course.marks.results import load_results
from examwright.course.online import saves, sittings, submissions
from examwright.errors import UserError
from examwright.web.app import create_app
from tests.course import sample_course
from tests.course.marks.saved_answers import saved_answers
from tests.web import servers
from tests.web.servers import Visitor, hidden, words


@pytest.fixture
def course(any_quiz):
    return any_quiz.course


@pytest.fixture
def wait(monkeypatch):
    """Stops the server's clock, and gives the means to move it on."""
    at = [sittings.now()]
    for module in (sittings, submissions):
        monkeypatch.setattr(module, "now", lambda: at[0])

    def wait(**span):
        at[0] += timedelta(**span)

    return wait


@pytest.fixture
def writer(any_quiz, course, wait):
    sittings.open_exam(course, "quiz", closes=60)
    return any_quiz.student().start()


def held(course, label, student="S001"):
    return saved_answers(course, "quiz", student)[label]


def form_of(page):
    return dict(re.findall(r'name="(shown-\w+|paper)" value="([^"]*)"', page.text))


def test_an_exam_is_unseen_until_it_has_a_time_and_shut_until_then(any_quiz, course, wait):
    student = any_quiz.student()
    assert student.get("/exams/quiz").status_code == 404
    assert student.get("/exams/%00").status_code == 404
    sittings.open_exam(course, "quiz", sittings.now() + timedelta(hours=1), zone="Asia/Kolkata")
    page = student.post("/exams/quiz/start")
    assert "has not opened yet" in page.text
    assert "IST" in page.text
    assert "stress" not in page.text
    wait(hours=1)
    assert "Find the stress" in student.post("/exams/quiz/start").text


def test_every_kind_of_part_is_saved_marked_and_shown_after_release(writer, course):
    key = servers.key_of(course, "S001")
    newtons = f"{float(key['1a'].split()[0]) / 1000:.6g} GPa"
    chosen = {"2": f"({key['2']})", "3": re.sub("([A-Z])", r"(\1)", key["3"]), "4": key["4"]}
    told = writer.save({"1a": newtons, "1b": "1,200", **chosen, "5": "<b>Slow</b>\0"}).json
    assert told["answers"]["1a"]["says"] == f"Read as {newtons} = {key['1a']}"
    assert [x for x, each in told["answers"].items() if each["refused"]] == ["1b"]
    page = writer.get("/exams/quiz").text
    assert "&lt;b&gt;Slow" in page
    assert (page.count(" checked"), page.count(" selected")) == (3, 3)
    assert "Look again at 1b" in words(writer.get("/exams/quiz/submit"))
    assert "have been submitted" in writer.submit().text
    sittings.close_exam(course, "quiz")
    assert "Correct" not in writer.get("/exams/quiz").text
    [result] = sittings.release(course, "quiz").sat
    verdicts = [line.verdict for line in result.lines.values()]
    assert verdicts == ["correct", "review", "correct", "correct", "correct", "review"]
    assert "Marks so far 7 / 11" in words(writer.get("/exams/quiz"))
    sittings.withdraw_release(course, "quiz")
    assert "Marks so far" not in writer.get("/exams/quiz").text


def test_a_late_request_never_overwrites_a_newer_answer(writer, course):
    writer.save({"1a": "newer"}, stamp=20)
    told = writer.save({"1a": "older", "1b": "only"}, stamp=10).json["answers"]
    assert (told["1a"]["text"], told["1a"]["stamp"]) == ("newer", 20)
    assert (held(course, "1a"), held(course, "1b")) == ("newer", "only")


def test_a_plain_form_saves_what_was_changed_on_it_and_nothing_else(writer, course):
    old_page = form_of(writer.get("/exams/quiz"))
    writer.save({"1a": "typed elsewhere"}, stamp=saves.LAST_STAMP - 9)
    changed = {"answer-1a": "", "answer-3": ["(A)", "(C)"], "answer-4": ["", "2-B", ""]}
    page = writer.post("/exams/quiz/answers", old_page | changed | {"answer-5": "One\r\ntwo"})
    answers = [held(course, each) for each in ("1a", "3", "4", "5")]
    assert answers == ["typed elsewhere", "(A), (C)", "2-B", "One\ntwo"]
    page = writer.post("/exams/quiz/answers", form_of(page) | {"answer-1a": "2 GPa"}, then="submit")
    assert "Read as 2 GPa = 2000 MPa" in words(page)
    assert held(course, "3") == ""


def test_what_was_saved_by_the_close_counts_and_extra_time_runs_on(writer, any_quiz, course, wait):
    sittings.extend(course, "quiz", ["s002"], 15)
    slower, page = any_quiz.student("S002").start(), writer.get("/exams/quiz")
    wait(minutes=60, microseconds=-1)
    assert writer.save({"1a": servers.key_of(course, "S001")["1a"]}).status_code == 200
    wait(microseconds=1)
    assert writer.save({"1a": "late"}, stamp=2).json["state"] == "closed"
    page = writer.post("/exams/quiz/answers", form_of(page) | {"answer-1b": "late"})
    assert "changes to 1b were not saved" in words(page)
    assert "the answers that you had saved count" in words(page)
    assert slower.save({"1a": "5"}).status_code == 200
    with pytest.raises(UserError, match=r"Extra time runs until .* for S002"):
        sittings.release(course, "quiz")
    wait(minutes=15)
    assert slower.save({"1a": "6"}, stamp=2).status_code == 409
    assert [each.total for each in sittings.release(course, "quiz").results] == [2, 0, None]
    for reopen in (sittings.open_exam, lambda *exam: sittings.extend(*exam, ["S002"], 99)):
        with pytest.raises(UserError, match="have been released"):
            reopen(course, "quiz")


def test_closing_by_hand_leaves_extra_time_unless_it_is_for_everyone(writer, course):
    sittings.extend(course, "quiz", ["S001"], 10)
    assert sittings.close_exam(course, "quiz").phase == "extra-time"
    assert writer.save({"1a": "1"}).status_code == 200
    assert sittings.close_exam(course, "quiz", everyone=True).phase == "closed"
    assert writer.save({"1a": "2"}, stamp=2).status_code == 409
    sittings.open_exam(course, "quiz")
    assert writer.save({"1a": "3"}, stamp=3).status_code == 200


def test_submitting_is_of_the_answers_shown_and_is_final_until_handed_back(writer, course):
    shown = hidden(writer.get("/exams/quiz/submit"), "receipt")
    writer.save({"1a": "1"})
    assert "have changed" in writer.post("/exams/quiz/submit", receipt=shown).text
    receipt = sittings.load_exam_status(course, "quiz").paper_status("S001").receipt
    assert receipt != shown
    assert receipt in writer.submit().text
    assert writer.save({"1a": "2"}, stamp=2).status_code == 409
    change_item(course, "quiz", "S001", "1a", ItemChange(answer="1.0"), by="Dr Sample")
    assert receipt in writer.get("/exams/quiz").text
    sittings.extend(course, "quiz", ["S001"], hand_back=True)
    assert writer.save({"1a": "2"}, stamp=2).status_code == 200


def test_an_answer_changed_after_marking_is_marked_again(writer, course):
    writer.save({"1a": "1"})
    assert mark_saved(course, "quiz").sat[0].total == 0
    writer.save({"1a": servers.key_of(course, "S001")["1a"]}, stamp=2)
    assert load_results(course, "quiz").sat[0].total == 2


def test_a_page_cannot_save_into_another_paper(writer, any_quiz, course):
    any_quiz.student("S002").start()
    assert writer.as_student("S002", any_quiz.codes["S002"]).save({"1a": "1"}).status_code == 403
    writer.as_student("S001", any_quiz.codes["S001"])
    sample_course.issue(course, servers.BLUEPRINT, on_change="replace")
    sittings.open_exam(course, "quiz")
    writer.post("/exams/quiz/start")
    assert writer.save({"1a": "1"}).status_code == 403
    assert writer.get("/exams/quiz~1").status_code == 404


def test_a_bad_request_saves_none_of_itself(writer, course):
    for answers in ({"1a": "1", "9z": "1"}, {"1a": "1", "1b": "1" * 201}):
        assert writer.save(answers).status_code == 422
    for text, stamp in ((5, 1), ("1", 0), ("1", 1.5), ("1", 2**53)):
        assert writer.save({"1a": text}, stamp).status_code == 400
    headers = {"X-CSRFToken": writer.token}
    for sent in ([], {"answers": []}, {"answers": {"1a": "1"}}):
        assert (
            writer.client.post("/exams/quiz/answers", json=sent, headers=headers).status_code == 400
        )
    assert held(course, "1a") == ""


def test_two_servers_share_sign_ins_and_keep_the_latest_of_racing_answers(writer, course, db):
    labels, stamps = ("1a", "1b", "5"), range(1, 21)
    with open_course(db, course.folder) as second:
        apps = [writer.client.application, create_app(second)]
        name = apps[0].config["SESSION_COOKIE_NAME"]
        cookie = writer.token and writer.client.get_cookie(name).value

        def save(write):
            label, stamp = write
            tab = Visitor(apps[stamp % 2])
            tab.client.set_cookie(name, cookie)
            tab.paper = writer.paper
            return tab.save({label: str(stamp)}, stamp).status_code

        with ThreadPoolExecutor(8) as threads:
            statuses = set(threads.map(save, [(x, n) for n in stamps for x in labels]))
    assert statuses == {200}
    assert [held(course, each) for each in labels] == ["20"] * 3
    assert sittings.load_exam_status(course, "quiz").paper_status("S001").typed == dict.fromkeys(
        labels, "20"
    )
