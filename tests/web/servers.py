"""A small course with every kind of part, and ways to reach its pages."""

import os
import re
import subprocess
import sys
import threading
from contextlib import contextmanager
from dataclasses import dataclass
from html import unescape

from werkzeug.serving import make_server

from examwright.course.accounts import access_codes, sign_ins
from examwright.course.exams.built_exams import load_exam
from examwright.grading.places import key_text, places_on
from tests.course import sample_course

PASSWORD = "three unrelated words"
PATIENCE_MS = 60_000  # with a page in a browser
STRESS = """
title = "Unseen title"
text = "A force of {{ F }} acts on {{ A }}."

[given]
F = { from = 1010, to = 9900, step = 10, unit = "N" }
A = "7.3 mm**2"

[[step]]
name = "sigma"
says = "Unseen working"
formula = "F / A"
unit = "MPa"
marks = 2
ask = "Find the stress."
mistake = [{ formula = "F / A / 4", says = "Unseen remark." }]

[[step]]
name = "tau"
formula = "sigma / 2"
unit = "MPa"
ask = "Find the greatest shear stress."
"""
# The options are letters themselves, and must not be taken for their own letters.
SECTIONS = """
title = "Unseen belts"
[[step]]
name = "section"
ask = "Which belt section is the widest?"
options = ["A", "B", "C", { text = "D", correct = true }]
"""
METALS = """
title = "Unseen metals"
[[step]]
name = "metals"
ask = "Which are metals?"
options = [{ text = "Iron", correct = true }, { text = "Tin", correct = true }, "Oak", "Wool"]
"""
UNITS = """
title = "Unseen units"
[[step]]
name = "units"
ask = "Match each quantity to its unit."
marks = 3
pairs = [["Force", "newton"], ["Power", "watt"], ["Stress", "pascal"]]
"""
CREEP = """
title = "Unseen creep"
[[step]]
name = "creep"
ask = "Define creep."
answer = "Unseen model answer."
rubric = [{ says = "Unseen slowness", marks = 2 }, { says = "Unseen load", marks = 1 }]
"""
TEMPLATES = {
    "stress": STRESS,
    "sections": SECTIONS,
    "metals": METALS,
    "units": UNITS,
    "creep": CREEP,
}
BLUEPRINT = sample_course.blueprint(*(f'use = "own/{name}"' for name in TEMPLATES))


def set_quiz(course, students=3):
    """The exam "quiz", with items 1a, 1b and 2 to 5. Gives each student's access code."""
    sample_course.put(course.folder, **TEMPLATES)
    sample_course.issue(course, BLUEPRINT, students, seed="web")
    with access_codes.issuing_codes(course, access_codes.choose_students(course, "quiz")) as slips:
        return {slip.student.id: slip.code for slip in slips}


def key_of(course, student, exam_id="quiz"):
    exam = load_exam(course, exam_id, student)
    [paper] = exam.papers
    places = places_on(exam.forms[paper.form], paper.form)
    return {label: key_text(paper, place) for label, place in places.items()}


def hidden(page, name):
    return unescape(re.search(rf'name="{name}" value="([^"]*)"', page.text)[1])


def words(page):
    return " ".join(unescape(re.sub("<[^>]*>", " ", page.text)).split())


class Visitor:
    """A browser without scripts, which sends the token against forgery as a page would."""

    def __init__(self, app, address="127.0.0.1"):
        self.client = app.test_client()
        self.client.environ_base["REMOTE_ADDR"] = address

    @property
    def token(self):
        return hidden(self.client.get("/sign-in"), "csrf_token")

    def get(self, path, follow=True, **options):
        return self.client.get(path, follow_redirects=follow, **options)

    def post(self, path, data=None, follow=True, **fields):
        data = {"csrf_token": self.token, **(data or {}), **fields}
        return self.client.post(path, data=data, follow_redirects=follow)

    def as_student(self, student, code):
        assert self.post("/sign-in", id=student, code=code).request.path == "/exams"
        return self

    def as_staff(self, name="Dr Sample"):
        assert self.post("/staff/sign-in", password=PASSWORD, name=name).request.path == "/staff"
        return self

    def start(self):
        self.paper = hidden(self.post("/exams/quiz/start"), "paper")
        return self

    def save(self, answers, stamp=1):
        typed = {label: {"text": text, "stamp": stamp} for label, text in answers.items()}
        sent, headers = {"paper": self.paper, "answers": typed}, {"X-CSRFToken": self.token}
        return self.client.post("/exams/quiz/answers", json=sent, headers=headers)

    def submit(self):
        receipt = hidden(self.get("/exams/quiz/submit"), "receipt")
        return self.post("/exams/quiz/submit", receipt=receipt)


def instructor(app):
    if not sign_ins.has_password(app.config["COURSE"]):
        sign_ins.set_password(app.config["COURSE"], PASSWORD)
    return Visitor(app).as_staff()


@dataclass
class Served:
    process: subprocess.Popen
    address: str
    said: str

    @property
    def port(self):
        return int(self.address.rpartition(":")[2])


@contextmanager
def serving(folder, port=0, *options, **environment):
    """A real `examwright serve`, on loopback."""
    command = [sys.executable, "-m", "examwright", "serve", "--port", str(port), *options]
    with subprocess.Popen(
        command,
        cwd=folder,
        env={**os.environ, **environment},
        stdout=subprocess.PIPE,
        encoding="utf-8",
    ) as process:
        try:
            said = ""
            while "Students:" not in said:
                line = process.stdout.readline()
                assert line, f"The server stopped after saying: {said}"
                said += line
            yield Served(process, re.search(r"Serving at (\S+)/", said)[1], said)
        finally:
            process.kill()


@contextmanager
def serving_here(app):
    """The address of the application, served by threads of this process: quicker to start."""
    server = make_server("127.0.0.1", 0, app, threaded=True)
    threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.port}"
    finally:
        server.shutdown()
        server.server_close()
