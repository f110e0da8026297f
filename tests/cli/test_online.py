import http.client
import json
import socket
import subprocess
from contextlib import ExitStack, closing

import pytest

from examwright.course.accounts import sign_ins
from examwright.course.accounts.sign_in_limits import Requester
from examwright.web.app import create_app
from examwright.web.connections import CROWD
from tests.course import sample_course
from tests.web import servers
from tests.web.servers import PASSWORD


@pytest.fixture
def course(bare_course):
    sample_course.put(bare_course.folder, **servers.TEMPLATES)
    sample_course.issue(bare_course, servers.BLUEPRINT, 13)
    return bare_course


def test_a_port_in_use_or_a_bad_address_is_a_clear_error(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} is already in use" in run("serve", "--port", port, ok=False).stderr
    assert "not the address of a site" in run("serve", "--url", "exams", ok=False).stderr


def test_behind_a_proxy_with_a_password_from_the_environment(course):
    with closing(socket.create_server(("127.0.0.1", 0))) as probe:
        port = probe.getsockname()[1]
    options = ("--url", "https://exams.example/me301", "--proxy", "127.0.0.1")
    with servers.serving(course.folder, port, *options, EXAMWRIGHT_PASSWORD=PASSWORD) as server:
        assert "https://exams.example/me301/staff" in server.said
        assert "key=" not in server.said
        assert sign_ins.is_password(course, PASSWORD)
        kept = [http.client.HTTPConnection("127.0.0.1", port, timeout=60) for _ in range(CROWD + 1)]
        for connection in kept:
            connection.request("GET", "/me301/staff", headers={"Host": "exams.example"})
            response = connection.getresponse()
            assert response.read()
        assert response.headers["Location"].startswith("/me301/staff/sign-in?next=/me301/staff")
        assert response.headers["Connection"] == "close"
        for connection in kept:
            connection.close()


def test_everyone_in_a_crowd_that_arrives_at_once_is_answered(course):
    with servers.serving(course.folder) as server, ExitStack() as stack:
        crowd = [
            http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
            for _ in range(3 * CROWD)
        ]
        for connection in crowd:
            stack.callback(connection.close)
            connection.request("GET", "/sign-in")
        assert all(b"csrf_token" in connection.getresponse().read() for connection in crowd)


def test_the_password_is_asked_for_twice(run, course):
    assert "10 to" in run("password", input="short\nshort\n", ok=False).stderr
    run("password", input=f"{PASSWORD}\n{PASSWORD}\n")
    assert sign_ins.is_password(course, PASSWORD)


def test_slips_go_only_to_those_without_and_never_over_earlier_ones(run, course):
    run("slips", "quiz", "-o", "slips.docx", ok=False)
    [first] = json.loads(run("slips", "quiz", "--student", "s001", "--json").stdout)
    assert "Issued 12" in run("slips", "quiz", "--url", "https://exams.example").stdout
    assert "already has a code" in run("slips", "quiz", ok=False).stderr
    sign_ins.sign_in_student(course, "S001", first["code"], Requester())
    assert "slips-2.pdf" in run("slips", "quiz", "--all").stdout
    pdf = ["pdftotext", "-raw", "output/quiz/staff/slips-2.pdf", "-"]
    text = subprocess.run(pdf, capture_output=True, text=True, check=True).stdout
    assert text.count("\f") == 2
    code = text.partition("S013")[2].partition("code:")[2].split()[0]
    sign_ins.sign_in_student(course, "S013", code, Requester())


def test_an_exam_is_opened_extended_closed_and_released(run, course):
    times = ("--at", "2199-03-14 9:30", "--minutes", 60, "--time-zone", "Asia/Kolkata")
    opened = run("open", "quiz", *times)
    assert "opens on Thu 14 Mar 2199, 09:30 IST, until Thu 14 Mar 2199, 10:30 IST" in opened.stdout
    assert "13 cannot sign in" in opened.stderr
    assert "10:45 IST" in run("extend", "quiz", "--student", "S002", "--minutes", 15).stdout
    assert (
        "no student 'S99'"
        in run("extend", "quiz", "--student", "S99", "--minutes", 1, ok=False).stderr
    )
    run("open", "quiz")
    assert "for S002" in run("close", "quiz").stdout
    states = [each["state"] for each in json.loads(run("sitting", "quiz", "--json").stdout)]
    assert states[:3] == ["closed", "ready", "closed"]
    assert "may still write" in run("release", "quiz", ok=False).stderr
    run("close", "quiz", "--everyone")
    assert "were released" in run("release", "quiz").stdout
    run("release", "quiz", "--withdraw")
    assert "It closed on" in run("sitting", "quiz").stdout


def test_opening_names_the_items_that_need_a_sketch(run, course):
    assert "sketch" not in run("open", "quiz").stderr
    sketch = '[[step.sketch]]\nalt = "A curve"\nsize = [90, 90]\ndraw = "<g/>"'
    sample_course.put(course.folder, drawn=servers.CREEP + sketch)
    questions = ('use = "own/stress"', 'use = "own/drawn"')
    sample_course.issue(course, sample_course.blueprint(*questions, exam_id="drawn"))
    assert "has a sketch for 2." in run("open", "drawn").stderr
    page = servers.instructor(create_app(course)).get("/staff/exams/drawn/sitting")
    assert "has a sketch for 2." in page.text
