import io
import sqlite3
import time
from contextlib import closing
from datetime import timedelta

import pytest

from examwright.course.accounts import access_codes, sign_in_limits, sign_ins
from examwright.web import security
from examwright.web.app import create_app
from examwright.web.site import Site
from tests.course import sample_course
from tests.web import servers
from tests.web.servers import PASSWORD, Visitor, words


def is_signed_in(visitor, path="/exams"):
    return visitor.get(path, follow=False).status_code == 200


def test_only_the_printed_link_sets_the_first_password_and_only_once(bare_course):
    app, key = create_app(bare_course), sign_ins.offer_set_up(bare_course)
    chosen = {"password": PASSWORD, "again": PASSWORD}
    stranger, owner = Visitor(app), Visitor(app)
    for password in ("", "admin", "examwright"):
        stranger.post("/staff/sign-in", password=password)
    assert stranger.post("/staff/set-up", chosen, key="guess").status_code == 403
    assert not is_signed_in(stranger, "/staff")
    assert "10 to" in words(owner.post("/staff/set-up", key=key, password="short", again="short"))
    assert "differ" in words(owner.post("/staff/set-up", key=key, password=PASSWORD, again="x"))
    assert owner.post("/staff/set-up", chosen, key=key).request.path == "/staff"
    stranger.post("/staff/set-up", key=key, password="another one here", again="another one here")
    assert not is_signed_in(stranger, "/staff")
    assert sign_ins.is_password(bare_course, PASSWORD)


def test_a_code_is_read_however_it_is_typed_but_is_one_students_own(any_quiz):
    code = any_quiz.codes["S001"]
    sloppy = f" {code.lower().replace('-', ' ').replace('0', 'o').replace('1', 'l')} "
    assert is_signed_in(Visitor(any_quiz.app).as_student(" s001", sloppy))
    refusals = [
        Visitor(any_quiz.app).post("/sign-in", id=student, code=typed)
        for student, typed in (("S002", code), ("S001", ""), ("nobody", code), ("\0", "\0é"))
    ]
    assert {each.status_code for each in refusals} == {401}
    assert len({words(each) for each in refusals}) == 1


def test_the_database_holds_nothing_that_signs_anybody_in(quiz):
    servers.instructor(quiz.app)
    with quiz.student().client.session_transaction() as session:
        token = session["token"]
    with closing(sqlite3.connect(quiz.course.folder / "examwright.db")) as connection:
        dump = "\n".join(connection.iterdump())
    code = quiz.codes["S001"]
    assert not any(each in dump for each in (PASSWORD, token, code, code.replace("-", "")))


def test_reissuing_a_code_signs_out_that_student_only(any_quiz):
    first, second, course = any_quiz.student(), any_quiz.student("S002"), any_quiz.course
    with access_codes.issuing_codes(
        course, access_codes.choose_students(course, "quiz", ["s001"])
    ) as [slip]:
        assert is_signed_in(first)
    assert not is_signed_in(first)
    assert is_signed_in(second)
    assert first.post("/sign-in", id="S001", code=any_quiz.codes["S001"]).status_code == 401
    assert is_signed_in(first.as_student("S001", slip.code))


def test_changing_the_password_signs_out_the_other_instructors(any_quiz):
    first, second = servers.instructor(any_quiz.app), servers.instructor(any_quiz.app)
    new = {"password": "some newer words", "again": "some newer words"}
    assert first.post("/staff/password", new, current="a guess").status_code == 422
    assert is_signed_in(second, "/staff")
    first.post("/staff/password", new, current=PASSWORD)
    assert is_signed_in(first, "/staff")
    assert not is_signed_in(second, "/staff")


def test_a_copied_cookie_ends_with_signing_out(quiz):
    student, thief = quiz.student(), Visitor(quiz.app)
    name = quiz.app.config["SESSION_COOKIE_NAME"]
    thief.client.set_cookie(name, student.client.get_cookie(name).value)
    assert is_signed_in(thief)
    student.post("/sign-out")
    assert not is_signed_in(thief)


def test_a_cookie_that_was_altered_signs_nobody_in(quiz):
    student, name = quiz.student(), quiz.app.config["SESSION_COOKIE_NAME"]
    assert is_signed_in(student)
    content, _, signature = student.client.get_cookie(name).value.rpartition(".")
    student.client.set_cookie(name, f"{content}.{signature[::-1]}")
    assert not is_signed_in(student)


def test_a_sign_in_expires(quiz, monkeypatch):
    student, later = quiz.student(), sign_ins.now() + timedelta(days=8)
    monkeypatch.setattr(sign_ins, "now", lambda: later)
    assert not is_signed_in(student)


def test_a_student_taken_off_the_roster_cannot_sign_in(quiz):
    sample_course.issue(quiz.course, servers.BLUEPRINT, 2)
    assert Visitor(quiz.app).post("/sign-in", id="S003", code=quiz.codes["S003"]).status_code == 401


def test_guessing_is_limited_without_locking_out_the_classroom(any_quiz, monkeypatch):
    app, right = any_quiz.app, {"id": "S001", "code": any_quiz.codes["S001"]}
    owner, guesser = any_quiz.student(), Visitor(app)
    owner.post("/sign-out")
    for _ in range(sign_in_limits.FAILURES_AN_ORIGIN):
        assert guesser.post("/sign-in", id="S001", code="guess").status_code == 401
    refused = guesser.post("/sign-in", right)
    assert refused.status_code == 429
    assert 0 < int(refused.headers["Retry-After"]) <= 300
    assert is_signed_in(any_quiz.student("S002"))
    assert is_signed_in(owner.as_student(*right.values()))
    later = sign_ins.now() + sign_in_limits.WINDOW
    monkeypatch.setattr(sign_ins, "now", lambda: later)
    assert is_signed_in(guesser.as_student(*right.values()))


def test_guessing_the_password_from_many_addresses_is_limited(quiz, monkeypatch):
    monkeypatch.setattr(sign_in_limits, "FAILURES_AN_ACCOUNT", 3)
    owner = servers.instructor(quiz.app)
    guessers = (Visitor(quiz.app, f"192.0.2.{n}") for n in range(4))
    answers = [each.post("/staff/sign-in", password="guess").status_code for each in guessers]
    assert answers == [401, 401, 401, 429]
    assert is_signed_in(owner.as_staff(), "/staff")


@pytest.mark.parametrize(
    ("wanted", "given"),
    [
        ("/drill", "/drill"),
        ("//a.example", "/"),
        ("/%5Ca.example", "/"),
        ("https://a.example", "/"),
    ],
)
def test_signing_in_leads_only_to_this_site(quiz, wanted, given):
    right = {"id": "S001", "code": quiz.codes["S001"]}
    assert Visitor(quiz.app).post(f"/sign-in?next={wanted}", right, follow=False).location == given


def test_a_personal_server_answers_only_to_its_own_names_and_its_own_computer(bare_course):
    visitor = Visitor(create_app(bare_course))
    for host, status in {"localhost:8": 200, "[::1]:8": 200, "rebound.example:8": 421}.items():
        assert visitor.get("/", headers={"Host": host}).status_code == status
    assert "Start drilling" in visitor.get("/").text
    relayed = visitor.get("/drill", headers={"X-Forwarded-For": "192.0.2.1"})
    assert relayed.request.path == "/sign-in"


def test_behind_https_the_cookie_is_secure_and_drills_need_an_account(bare_course):
    url = "https://exams.example"
    visitor = Visitor(create_app(bare_course, Site(url=url)))
    page = visitor.get("/", base_url=url)
    cookie = page.headers["Set-Cookie"]
    assert all(each in cookie for each in ("__Host-", "Secure", "HttpOnly", "SameSite=Lax"))
    assert "Strict-Transport-Security" in page.headers
    assert "Start drilling" not in page.text
    assert visitor.get("/", base_url="https://other.example").status_code == 421


def test_only_an_instructor_may_send_a_large_file_and_only_so_large(quiz, monkeypatch):
    monkeypatch.setattr(security, "MAX_UPLOAD_BYTES", 4 * security.MEGABYTE)
    staff = servers.instructor(quiz.app)

    def send(visitor, path, megabytes):
        content = io.BytesIO(b"\0" * megabytes * security.MEGABYTE)
        return visitor.post(path, table=(content, "large.csv"))

    assert send(quiz.student(), "/exams/quiz/start", 3).status_code == 413
    assert send(staff, "/staff/exams/quiz/responses", 3).status_code == 200
    assert "At most 4 MB" in words(send(staff, "/staff/exams/quiz/responses", 5))


@pytest.mark.parametrize(("role", "path"), [("student", "/exams"), ("staff", "/staff")])
def test_a_sign_in_ends_when_its_time_is_up(quiz, monkeypatch, role, path):
    visitor = quiz.student() if role == "student" else servers.instructor(quiz.app)
    end = sign_ins.now() + {"student": timedelta(days=7), "staff": timedelta(hours=12)}[role]
    monkeypatch.setattr(sign_ins, "now", lambda: end - timedelta(minutes=5))
    assert is_signed_in(visitor, path)
    monkeypatch.setattr(sign_ins, "now", lambda: end)
    assert not is_signed_in(visitor, path)


def test_a_cookie_that_was_checked_before_is_refused_once_it_is_too_old(quiz, monkeypatch):
    student = quiz.student()
    assert is_signed_in(student)
    age = quiz.app.permanent_session_lifetime.total_seconds() + 5
    time_then, count_then = time.time() + age, time.monotonic() + age
    monkeypatch.setattr(time, "time", lambda: time_then)  # the database's clock is another
    monkeypatch.setattr(time, "monotonic", lambda: count_then)
    assert not is_signed_in(student)
