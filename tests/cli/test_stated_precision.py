"""A period and a stated precision reach the paper, the scheme, the key and the exports."""

import json
import re
import zipfile

import pytest

from examwright.course.folder import open_course
from examwright.render.exam.papers import paper_documents, scheme_documents
from tests.course import sample_course
from tests.questions.one_box import text_of

BLUEPRINT = sample_course.blueprint('use = "own/angle"', 'use = "own/sum"')
STATED = "Give at least 2 decimal places"


@pytest.fixture(autouse=True)
def templates(folder):
    angle = text_of("atan2(b, a)", "deg", a=(40, 45, 1), b=(-50, -45, 1))
    total = text_of("P * 1.045**7", "USD", 'tolerance = "0.01 USD"', P=(1000, 9000, 1, "USD"))
    sample_course.put(folder, angle=angle, sum=total)


def test_the_paper_the_scheme_and_the_key(run):
    with open_course(None) as course:
        exam = sample_course.issue(course, BLUEPRINT, 2)
    assert STATED in paper_documents(exam)[0].filled()
    assert "give or take any multiple of 360°" in scheme_documents(exam)[0].filled()
    assert "give or take any multiple of 360°" in run("key", "quiz").stdout
    assert '"period": 360.0' in json.dumps(json.loads(run("key", "quiz", "--json").stdout))


@pytest.mark.parametrize("system", ["moodle", "canvas", "qti"])
def test_an_export_accepts_the_other_turn_and_says_what_it_cannot(run, folder, system):
    done = run("export", system, "own", "-n", 1, "-o", "out")
    assert "Periods: an answer one period from the key is accepted" in done.stderr
    if system == "moodle":
        content = (folder / "out").read_text("utf-8")
    else:
        with zipfile.ZipFile(folder / "out") as archive:
            content = "".join(archive.read(name).decode() for name in archive.namelist())
    assert STATED in content
    assert re.search(r"[=>%]3(0[89]|1[0-5])\.\d", content)
