"""Commands print all that was written, or say what they could not."""

import csv
import re

from tests.course import sample_course
from tests.printing.pdf_contents import texts

ROSTER = "id,name\nS1,Ann Example\nS2,Bob Example\nS3,Cy Example\n"
LABELLED = """
[[figure]]
alt = "A bar."
size = [100, 30]
draw = '<text x="90" y="20">{{ F }}</text>'
"""


def course_with(folder, template):
    sample_course.put(folder, one=template)
    (folder / "quiz.toml").write_text(sample_course.blueprint('use = "own/one"'), "utf-8")
    (folder / "roster.csv").write_text(ROSTER, "utf-8")


def test_feedback_has_the_whole_answer_and_comment(run, folder):
    course_with(folder, sample_course.written())
    run("build", "quiz.toml", "--roster", "roster.csv")
    essay = [f"word{n}" for n in range(2300)]
    comment = [f"note{n}" for n in range(240)]
    with (folder / "answers.csv").open("w", encoding="utf-8", newline="") as stream:
        rows = [("id", "1"), ("S1", " ".join(essay)), ("S2", "First\n\nsecond"), ("S3", "<b>x")]
        csv.writer(stream).writerows(rows)
    run("grade", "quiz", "answers.csv")
    run("mark", "quiz", "S1", "1", "2", "--why", " ".join(comment))
    assert "feedback.pdf," not in run("report", "quiz").output
    ann, bob, cy = (folder / "output" / "quiz" / "feedback" / f"S{n}.pdf" for n in (1, 2, 3))
    assert re.findall(r"(?:word|note)\d+", " ".join(texts(ann, "-raw"))) == essay + comment
    assert len(texts(ann)) > 3
    ((bobs_page,), (cys_page,)) = texts(bob, "-raw"), texts(cy, "-raw")
    assert "First second" in bobs_page
    assert "<b>x" in cys_page


def test_build_and_preview_warn_of_a_label_outside_its_figure(run, folder):
    course_with(folder, sample_course.numeric() + LABELLED)
    said = r"question 1 \(own/one\): The label “\d+ N” runs outside its figure"
    assert re.search(said, run("build", "quiz.toml", "--roster", "roster.csv").output)
    assert re.search(said, run("preview", "own/one", "-n", "1").output)


def test_a_question_off_the_paper_stops_a_new_exam_but_not_an_issued_one(run, folder):
    course_with(folder, sample_course.numeric())
    (folder / "layouts").mkdir()
    style, build = (
        folder / "layouts" / "extra.css",
        ("build", "quiz.toml", "--roster", "roster.csv"),
    )
    off = ".question .stem { margin-left: 190mm; width: 100mm }"
    style.write_text(off, "utf-8")
    assert "question 1 (own/one): The text “A force" in run(*build, ok=False).output
    assert not list(folder.glob("output/quiz/**/*.pdf"))
    style.write_text("", "utf-8")
    run(*build)
    style.write_text(off, "utf-8")
    assert "runs off the paper" in run(*build).output
