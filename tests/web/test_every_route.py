"""Every route in the URL map, asked for by everyone who should and should not have it."""

import re
from datetime import timedelta

import pytest

from examwright.course.exams import drafts
from examwright.course.marks import uploads
from examwright.course.online import sittings
from examwright.store.jobs import JobStore
from examwright.web.app import create_app
from examwright.web.security import POLICY
from examwright.web.site import Site
from tests.course import sample_course
from tests.printing.pdf_contents import texts
from tests.web import servers
from tests.web.servers import Visitor

# Written out here, so that opening another route to strangers takes a change to this test.
PUBLIC = {
    "/",
    "/sign-in",
    "/sign-out",
    "/staff/sign-in",
    "/staff/set-up",
    "/static/<version>/<name>",
}
PRIVATE_ANSWER = "Words that only S001 typed"


class Walk:
    def __init__(self, quiz):
        self.quiz, course = quiz, quiz.course
        self.app = create_app(course, Site(host="0.0.0.0"))  # which is not listened on
        sample_course.put(course.folder, drilled=sample_course.choice())
        sittings.open_exam(course, "quiz")
        owner = quiz.student("S001", self.app).start()
        owner.save({"5": PRIVATE_ANSWER, "1a": "1,200"})
        with course.database.writing() as session:
            job_id = JobStore(session).add_job("print", "quiz", {}, "Starting")
        self.owners_paper = owner.paper
        self.values = {
            "exam_id": "quiz",
            "draft_id": drafts.draft_from_exam(course, "quiz"),
            "job_id": job_id,
            "upload_id": uploads.store_upload(course, "a.csv", b"id,1a\nS003,5\n"),
            "try_id": owner.post("/drill/tries", topic="own").request.path.rpartition("/")[2],
            "template_id": "own/stress",
            "topic": "own",
            "item": "A:5",
            "form": "csv",
            "name": "site.css",
            "version": "any",
        }
        assert owner.get(f"/drill/tries/{self.values['try_id']}").status_code == 200

    def routes(self, method):
        """Signing out comes last. Every request also names the student who is not asking."""
        rules = sorted(self.app.url_map.iter_rules(), key=lambda x: "sign-out" in x.rule)
        for rule in (each for each in rules if method in each.methods):
            path = re.sub(r"<(?:[^<>]*:)?(\w+)>", lambda x: str(self.values[x[1]]), rule.rule)
            yield rule.rule, f"{path}?student=S001&id=S001"

    def answers(self, visitor):
        for rule, path in self.routes("GET"):
            yield rule, visitor.get(path, follow=False)
        for rule, path in self.routes("POST"):
            yield rule, visitor.post(path, follow=False, student="S001", paper=self.owners_paper)


@pytest.fixture
def walk(quiz):
    servers.instructor(quiz.app)
    return Walk(quiz)


def is_sent_to_sign_in(response):
    return response.status_code == 303 and "/sign-in" in response.location


def test_a_stranger_is_sent_to_sign_in(walk):
    for rule, response in walk.answers(Visitor(walk.app)):
        assert rule in PUBLIC or is_sent_to_sign_in(response), rule
        assert response.status_code < 500, rule
        assert response.headers["Content-Security-Policy"] == POLICY
        assert not re.search("Sample [0-9]|Quiz|Unseen", response.text), rule


@pytest.mark.parametrize("phase", ["scheduled", "open", "closed", "released"])
def test_another_student_gets_nothing_of_the_first_and_no_key_before_release(walk, phase):
    course = walk.quiz.course
    other = walk.quiz.student("S002", walk.app).start()
    other.save({"1a": "1", "2": "(A)"})
    if phase != "open":
        sittings.close_exam(course, "quiz")
    if phase == "scheduled":
        sittings.open_exam(course, "quiz", sittings.now() + timedelta(days=1))
    if phase == "released":
        sittings.release(course, "quiz")
    keys = {x: servers.key_of(course, x)["1a"].split()[0] for x in ("S001", "S002")}
    seen = ""
    for rule, response in walk.answers(other):
        assert response.status_code < 500, rule
        if rule.startswith("/staff") and rule not in PUBLIC:
            assert is_sent_to_sign_in(response), rule
        if "<try_id>" in rule:
            assert response.status_code == 404, rule
        if response.mimetype == "application/pdf":
            (course.folder / "own.pdf").write_bytes(response.data)
            response.data = " ".join(texts(course.folder / "own.pdf"))
        if not rule.startswith("/static"):
            # Drills show titles from the bank, and a redirect repeats the address that was asked.
            seen += response.text * (not rule.startswith("/drill") and not response.location)
            assert phase == "released" or keys["S002"] not in response.text, rule
            for private in (PRIVATE_ANSWER, "Sample 1", walk.owners_paper, keys["S001"]):
                assert private not in response.text, (rule, private)
    assert ("Find the stress" in seen) == (phase in ("open", "released"))
    for secret in (keys["S002"], "Unseen", "(accept"):
        assert (secret in seen) == (phase == "released"), secret
    assert "own/" not in seen
    assert (
        sittings.load_exam_status(course, "quiz").paper_status("S001").typed["5"] == PRIVATE_ANSWER
    )


def test_an_instructor_gets_every_page_of_theirs_and_is_not_a_student(walk):
    staff = servers.instructor(walk.app)
    for rule, path in walk.routes("GET"):
        response = staff.get(path)
        expected = 404 if "<try_id>" in rule else 200
        assert response.status_code == expected, rule
        assert (response.request.path == "/sign-in") == rule.startswith(("/exams", "/sign-in"))
        assert not re.search(rb'(?:src|href)="(?:https?:)?//|<script>|\bstyle=', response.data), (
            rule
        )
    for rule, path in walk.routes("POST"):
        if not rule.endswith(("/report", "/files")):  # which would start printing
            assert staff.post(path).status_code < 500, rule


def test_nothing_is_posted_without_the_token(walk):
    visitors = {"/staff": servers.instructor(walk.app), "": walk.quiz.student("S001", walk.app)}
    forged = Visitor(walk.app).token
    for rule, path in walk.routes("POST"):
        visitor = next(each for start, each in visitors.items() if rule.startswith(start))
        for data in ({}, {"csrf_token": forged}):
            assert visitor.client.post(path, data=data).status_code == 400, rule
