import csv

import pytest

from examwright.course.accounts.access_codes import enrolled, issuing_codes
from examwright.course.accounts.sign_ins import set_password
from examwright.course.drills.drill import Drill
from examwright.course.drills.progress import load_progress
from examwright.exams.model import Student
from examwright.render.markup import show_solution
from examwright.web.app import create_app
from examwright.web.site import Site
from tests.course.drills.sample_drills import BEAM
from tests.course.sample_course import blueprint, choice, issue, put
from tests.web.servers import words

PASSWORD = "a long enough password"
SHARED = Site(url="http://localhost")


@pytest.fixture
def course(bare_course):
    put(bare_course.folder, beam=BEAM, iron=choice())
    return bare_course


def visitor(course, site=None):
    app = create_app(course, site or Site())
    app.config.update(WTF_CSRF_ENABLED=False, TESTING=True)
    return app.test_client()


@pytest.fixture
def people(course):
    """Two students and an instructor, signed in to a shared server."""
    students = [Student("S/1", "=Sample <One>"), Student("S2", "Sample Two")]
    issue(course, blueprint('use = "own/beam"'), students)
    with issuing_codes(course, enrolled(course)) as slips:
        pass
    set_password(course, PASSWORD)
    forms = [("/sign-in", {"id": each.student.id, "code": each.code}) for each in slips]
    forms.append(("/staff/sign-in", {"password": PASSWORD, "name": "Dr Sample"}))
    clients = [visitor(course, SHARED) for _ in forms]
    for client, (path, data) in zip(clients, forms, strict=True):
        assert client.post(path, data=data).status_code == 303
    return clients


def begin(client, **picks):
    return client.post("/drill/tries", data=picks or {"pick": "own/beam"}).location.split("?")[0]


def send(client, path, **data):
    if "typed" in data:
        data["answer-drill"] = data.pop("typed")
    return client.post(path, data=data, follow_redirects=True)


def test_a_form_sent_twice_counts_once(course):
    client = visitor(course)
    path = begin(client)
    moves = [
        {"move": "hint", "part": "sigma", "hint": 1},
        {"move": "answer", "part": "sigma", "typed": "1"},
        {"move": "answer", "part": "tau", "typed": "0.5"},
        {"move": "solution"},
    ]
    for move in moves:
        first, second = (send(client, path, **move) for _ in range(2))
        assert words(first) == words(second)
    [drilled] = load_progress(course).to_json()[0]["drilled"]
    assert (drilled["tries"], drilled["hints"], drilled["marks"]) == (1, 1, 2)


def test_an_unreadable_answer_comes_back_as_text_and_nothing_is_stored(course):
    client = visitor(course)
    path = begin(client)
    page = send(client, path, part="sigma", typed='"><script>')
    assert page.status_code == 422 and "Not counted." in page.text
    assert 'value="&#34;&gt;&lt;script&gt;"' in page.text
    for odd in ({"move": "x"}, {"move": "self-mark", "claim": "x"}):
        assert send(client, path, **odd).status_code == 400
    for odd in (
        {"move": "hint", "hint": "x"},
        {"move": "self-mark"},
        {"move": "skip", "part": "\0"},
    ):
        assert send(client, path, **{"part": "sigma"} | odd).status_code == 200
    assert client.get("/drill/tries/%00").status_code == 404
    assert Drill(course).load(path.rpartition("/")[2]).moves == 0


def test_no_key_reaches_the_browser_before_the_end(course):
    client = visitor(course)
    path = begin(client)
    drill_try = Drill(course).load(path.rpartition("/")[2])
    key = show_solution(drill_try.template, drill_try.variant)["tau"].answer
    assert key not in send(client, path, move="skip", part="sigma").text
    assert key not in send(client, path, move="hint", part="tau", hint=1).text
    assert key in send(client, path, move="solution").text


def test_a_fixed_question_cannot_be_asked_for_by_name(course):
    client = visitor(course)
    assert "iron" not in client.get("/drill/topics/own").text
    page = send(client, "/drill/tries", pick="own/iron")
    assert "There is no topic or template" in page.text
    assert "Which is a metal?" in client.get(begin(client, pick="own", kind="choice")).text


@pytest.mark.parametrize("site", [SHARED, Site(host="192.0.2.1"), Site(proxy="127.0.0.1")])
def test_a_stranger_on_a_shared_server_must_sign_in(course, site):
    path, stranger = begin(visitor(course)), visitor(course, site)
    responses = [stranger.get(each) for each in ("/drill", "/drill/topics/own", path)]
    responses += [stranger.post(each) for each in ("/drill/tries", path, f"{path}/reading")]
    assert all(each.location.startswith("/sign-in") for each in responses)


def test_a_students_drill_is_seen_by_them_and_summed_up_for_instructors(course, people):
    one, two, instructor = people
    path = begin(one)
    for other in (two, instructor, visitor(course)):
        assert other.get(path).status_code == 404
        assert send(other, path, move="solution").status_code == 404
    send(one, path, part="sigma", typed="1"), send(one, path, part="tau", typed="0.5")
    assert "1 of 2 tried" in one.get("/drill").text
    assert "0 of 2 tried" in two.get("/drill").text
    pages = ["/staff/drills", "/staff/drills/student?id=S/1", "/staff/drills/progress.csv"]
    assert all(two.get(each).location.startswith("/staff/sign-in") for each in pages)
    overview, student, sheet = (instructor.get(each) for each in pages)
    assert "=Sample &lt;One&gt;" in overview.text and "2 of 4" in student.text
    rows = list(csv.DictReader(sheet.data.decode("utf-8-sig").splitlines()))
    assert [(x["id"], x["tries"], x["own"]) for x in rows] == [("S/1", "1", "25"), ("S2", "0", "0")]
    assert not rows[0]["name"].startswith("=")


def test_an_instructor_withholds_and_restores_in_the_browser(people):
    student, _, instructor = people
    path, page = begin(student), "/staff/drills/withheld"
    assert student.post(page, data={"withhold": "own"}).location.startswith("/staff/sign-in")
    assert "1 of 2 on offer" in send(instructor, page, withhold="own/beam", topic="own").text
    assert student.get(path).status_code == 404
    assert "A tie" not in student.get("/drill/topics/own").text
    assert "is not withheld" in send(instructor, page, restore="own/iron").text
    assert "2 of 2 on offer" in send(instructor, page, restore="own/beam").text
    assert student.get(path).status_code == 200
