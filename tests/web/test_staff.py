import csv
import io
import re
import time
import tomllib
from datetime import timedelta

import pytest

from examwright.course.exams import drafts
from examwright.course.exams.built_exams import load_exam
from examwright.course.folder import open_course
from examwright.course.jobs import runner
from examwright.course.marks.results import load_result, load_results
from examwright.course.online import sittings
from examwright.store.jobs import JobStore
from examwright.web.app import create_app
from tests.course import sample_course
from tests.web import servers
from tests.web.servers import Visitor, hidden, words

EXAM = "/staff/exams/quiz"


@pytest.fixture
def staff(quiz):
    return servers.instructor(quiz.app)


def file(text, name="table.csv"):
    return io.BytesIO(text.encode()), name


def finished(staff, page):
    deadline = time.monotonic() + 120
    while "data-job" in page.text and time.monotonic() < deadline:
        time.sleep(0.2)
        page = staff.get(page.request.path)
    return page


def press(staff, button, fields=()):
    edits = hidden(staff.get("/staff/plans/1"), "edits")
    return staff.post("/staff/plans/1", dict(fields), edits=edits, do=button)


def drafted(course):
    return tomllib.loads(drafts.find_draft(course, 1).blueprint)


def test_an_exam_is_assembled_with_the_form(quiz, staff):
    staff.post("/staff/plans")
    found = staff.get("/staff/bank?plan=1&section=0&q=creep")
    assert re.findall('name="use" value="(.*?)"', found.text) == ["own/creep"]
    for name in ("creep", "stress", "units"):
        staff.post("/staff/plans/1/questions", section="0", use=f"own/{name}")
    press(staff, "up 0.1", {":title": "Test <1>", "0.1:marks": "4.5", "0.1:parts": ["", "sigma"]})
    press(staff, "either 0.2")
    press(staff, "section")
    press(staff, "pick 1")
    page = press(staff, "save", {"1.0:pick.kind": "choice", "1.0:marks": "x", "1.0:count": "2"})
    assert "Not ready to build. Section 2, question 1, Marks each" in words(page)
    page = press(staff, "save", {"1.0:marks": "2", "1:answer_any": "1"})
    assert "9.5 marks in 4 questions, 3 to be answered" in words(page)
    assert drafted(quiz.course)["section"][0]["question"] == [
        {"use": "own/stress", "marks": 4.5, "parts": ["sigma"]},
        {"either": [{"use": "own/creep"}, {"use": "own/units"}]},
    ]
    sample = press(staff, "preview")
    assert "Test &lt;1&gt;" in sample.text
    assert "Answer any one of the two" in words(sample)
    stale = staff.post("/staff/plans/1", {":title": "Lost"}, edits="0", do="save")
    assert "changed in another window" in words(stale)


def test_broken_text_is_kept_and_explained(quiz, staff):
    page = staff.post("/staff/plans", blueprint=file('id = "x"\ntitle = [', "b.toml"))
    assert page.request.path == "/staff/plans/1/text"
    assert "Not ready to build" in page.text
    page = staff.post(page.request.path, blueprint=servers.BLUEPRINT, edits="0")
    assert "worth 11 marks" in words(page)


def test_a_build_on_one_server_is_watched_and_downloaded_on_another(any_quiz, db):
    staff = servers.instructor(any_quiz.app)
    staff.post(f"{EXAM}/edit")
    assert "no roster yet" in words(staff.post("/staff/plans/1/build", who="roster"))
    assert "notice bad" in staff.post("/staff/plans/1/roster", roster=file("a,b\n1,2")).text
    rows = "id\tname\nS001\tSample 1\nS009\tLate Sample"
    assert "2 students" in words(staff.post("/staff/plans/1/roster", pasted=rows))
    started = staff.post("/staff/plans/1/build", who="roster", on_change="update")
    elsewhere = any_quiz.course.folder / "elsewhere"
    with open_course(db, elsewhere) as course:
        other = Visitor(create_app(course)).as_staff()
        assert "New papers: S009" in words(finished(other, started))
        assert other.get(f"{EXAM}/files/papers.pdf").data.startswith(b"%PDF")
        assert not drafts.list_drafts(course)
        sample_course.issue(any_quiz.course, servers.BLUEPRINT, 4)
        assert "has not been printed since" in words(other.get(f"{EXAM}/files/papers.pdf"))


def test_a_refused_build_says_why_in_the_pages_words_and_keeps_the_draft(quiz, staff):
    staff.post(f"{EXAM}/edit")
    press(staff, "remove 0.0")
    page = staff.post("/staff/plans/1/build", {"class": "quiz"}, who="class", on_change="update")
    assert "pick “Issue new papers”" in words(finished(staff, page))
    sittings.open_exam(quiz.course, "quiz")
    page = staff.post("/staff/plans/1/build", who="copies", copies="2", on_change="replace")
    assert "Students are sitting" in words(page)
    assert len(load_exam(quiz.course, "quiz").forms[0].questions) == 5


def test_the_files_of_a_build_at_the_terminal_are_there_to_download(quiz, staff, run):
    (quiz.course.folder / "quiz.toml").write_text(servers.BLUEPRINT, encoding="utf-8")
    run("build", "quiz.toml")
    printed = quiz.course.output / "quiz" / "students" / "papers.pdf"
    assert staff.get(f"{EXAM}/files/papers.pdf").data == printed.read_bytes()


def test_an_exam_without_files_is_printed_on_request(staff):
    assert "Print the files" in staff.get(EXAM).text
    assert "are ready" in finished(staff, staff.post(f"{EXAM}/files")).text
    assert staff.get(f"{EXAM}/files/schemes.pdf").data.startswith(b"%PDF")


def test_a_job_that_died_with_its_server_is_reported(quiz, staff, monkeypatch):
    with quiz.course.database.writing() as session:
        JobStore(session).add_job("print", "quiz", {}, "Printing papers")
    assert staff.post(f"{EXAM}/files").request.path == "/staff/jobs/1"
    monkeypatch.setattr(runner, "SILENCE", timedelta(0))
    assert "stopped before it had finished" in words(staff.get("/staff/jobs/1"))


def test_slips_are_shown_once_and_reloading_them_issues_no_more(quiz, staff):
    asked = {"state": hidden(staff.get("/staff/students"), "state"), "everyone": "yes"}
    sheet = staff.post("/staff/students/slips", asked, format=".csv")
    first = next(csv.DictReader(io.StringIO(sheet.data.decode("utf-8-sig"))))
    assert "so no more were" in words(staff.post("/staff/students/slips", asked))
    Visitor(quiz.app).as_student(first["id"], first["code"])


def test_times_are_taken_in_the_zone_given(quiz, staff):
    times = {"opens": "2199-03-14T09:30", "zone": "Asia/Kolkata"}
    assert "until Thu 14 Mar 2199, 10:30 IST" in words(
        staff.post(f"{EXAM}/open", times, minutes="60")
    )
    assert sittings.load_exam_status(quiz.course, "quiz").sitting.opens_at.hour == 4
    page = staff.post(f"{EXAM}/open", times, closes="2199-03-14T09:00")
    assert "is not later than it opens" in words(page)
    assert "until Thu 14 Mar 2199, 10:50" in words(
        staff.post(f"{EXAM}/extend", student="s002", minutes="20")
    )
    assert "anyone may still write" in words(staff.post(f"{EXAM}/release"))
    assert "has not been opened online" in words(staff.post(f"{EXAM}/close"))


def test_responses_are_tried_mapped_and_only_then_stored(quiz, staff):
    key = servers.key_of(quiz.course, "S001")
    table = file(f"id,Stress,2\nS001,{key['1a']},({key['2']})\nS777,1,A\n")
    page = staff.post(f"{EXAM}/responses", table=table)
    assert "S777" in page.text
    assert "'Stress' matches no item" in words(page)
    path, mapped = page.request.path, {"column-B": "1a"}
    page = staff.post(path, mapped, store=hidden(page, "store"))
    assert "not yet stored" in words(page)
    assert not load_results(quiz.course, "quiz").sat
    page = staff.post(path, mapped, store=hidden(page, "store"))
    assert "Sample 1 S001 3 / 11" in words(page)
    page = staff.post(f"{EXAM}/responses", table=file("id,5\nS001,2.5\n"), holds="marks")
    staff.post(page.request.path, holds="marks", store=hidden(page, "store"))
    assert "S001,Sample 1,,A,5.5,11" in staff.get(f"{EXAM}/results/csv").text


def test_the_queue_is_worked_through(quiz, staff):
    sittings.open_exam(quiz.course, "quiz")
    student = quiz.student().start()
    student.save({"1a": "1,200", "5": "It stretches slowly."})
    assert re.findall(r"marking/(A:\w+)\">Mark 1", staff.get(f"{EXAM}/marking").text) == [
        "A:1a",
        "A:5",
    ]

    def decide(label, page=None, **fields):
        page = page or staff.get(f"{EXAM}/marking/A:{label}?all=yes")
        about = {"student": "S001", "label": label, "shown": hidden(page, "shown")}
        return words(staff.post(f"{EXAM}/marks", about, **fields))

    page = staff.get(f"{EXAM}/marking/A:5")
    assert all(each in page.text for each in ("stretches", "Unseen model", "Unseen slowness"))
    student.save({"5": "It stretches slowly under load."}, stamp=2)
    assert "has changed since" in decide("5", page, met="0")
    decide("5", marks="9")
    assert load_result(quiz.course, "quiz", "S001")[1].lines["5"].is_pending
    assert "2 out of 3. Marked by hand: Earned for: Unseen slowness" in decide("5", met="0")
    answer = servers.key_of(quiz.course, "S001")["1a"]
    assert "2 out of 2" in decide("1a", do="correct", answer=answer)
    assert "Nothing is waiting" in staff.get(f"{EXAM}/marking").text
    assert "Dr Sample Working shown" in decide("1b", marks="0.5", why="Working shown")
    assert "0 out of 1" in decide("1b", do="undo")
    staff.post(f"{EXAM}/items", item="A:4", do="drop", why="Misprinted")
    assert "4 / 8" in words(staff.get(f"{EXAM}/results"))


def test_a_regrade_is_shown_before_it_is_saved(quiz, staff):
    slip = -float(servers.key_of(quiz.course, "S001")["1a"].split()[0])
    sittings.open_exam(quiz.course, "quiz")
    quiz.student().start().save({"1a": str(slip)})
    sittings.close_exam(quiz.course, "quiz")
    assert sittings.current_results(quiz.course, "quiz").sat[0].total == 0
    assert "is not a share" in words(staff.get(f"{EXAM}/regrade?slip_credit=nan"))
    page = staff.get(f"{EXAM}/regrade?slip_credit=0.5")
    assert "1a from 0 to 1" in words(page)
    assert load_results(quiz.course, "quiz").sat[0].total == 0
    staff.post(f"{EXAM}/regrade", slip_credit="0.5", confirm=hidden(page, "confirm"))
    assert load_results(quiz.course, "quiz").sat[0].total == 1
