import errno
import json
import subprocess
import sys

import openpyxl
import pytest

from examwright.course.exams.build import FILES
from tests.course.sample_course import blueprint, choice, numeric, put, written

TEXT = blueprint('use = "own/a"', 'use = "own/c"', 'use = "own/w"')
BUILD = ("build", "quiz.toml", "--roster", "roster.csv")


@pytest.fixture
def quiz(folder, no_bundled_bank):
    """The folder into which the quiz is built."""
    put(folder, a=numeric(), c=choice(), w=written())
    (folder / "quiz.toml").write_text(TEXT, "utf-8")
    (folder / "roster.csv").write_text("id,name\nS1,Ada Sample\n../S2,Bo Example\n", "utf-8")
    return folder / "output" / "quiz"


def text_of(path):
    return " ".join(subprocess.check_output(["pdftotext", path, "-"], encoding="utf-8").split())


def key(run, exam="quiz", *words):
    return json.loads(run("key", exam, "--json", *words).stdout)


def contents(folder):
    return {x.relative_to(folder): x.is_file() and x.read_bytes() for x in folder.rglob("*")}


def test_init_writes_a_course_that_builds_and_never_overwrites(run, folder):
    run("init")
    assert "Copying a neighbour" in run("build", "blueprint.toml", "--roster", "roster.csv").stdout
    assert all((folder / "output" / "midterm" / each).stat().st_size for each in FILES)
    (folder / "roster.csv").write_text("mine", "utf-8")
    assert "Kept roster.csv" in run("init", "--blueprint", "final").stdout
    assert (folder / "roster.csv").read_text("utf-8") == "mine"
    assert (folder / "final.toml").is_file()
    assert "Did you mean 'final'" in run("init", "x", "--blueprint", "finl", ok=False).stderr
    assert not (folder / "x").exists()


def test_the_key_is_that_of_the_printed_papers(run, quiz):
    run(*BUILD, "--split")
    rows = key(run, "quiz", "--student", "S1")
    assert [(x["item"], x["kind"], x["out_of"]) for x in rows] == [
        ("1a", "numeric", 1),
        ("1b", "numeric", 1),
        ("2", "choice", 1),
        ("3", "written", 3),
    ]
    stress, _, metal, creep = rows
    force = stress["givens"]["F"]["value"]
    assert stress["low"] < stress["value"] == pytest.approx(force / 7)
    assert (stress["unit"], stress["step"], creep["value"]) == ("MPa", "sigma", None)
    paper = text_of(quiz / "students" / "papers" / "S1.pdf")
    assert f"A force of {force:g} N" in paper
    assert stress["paper"] in paper
    assert f"{metal['value']}) Iron" in paper or f"{metal['value']}. Iron" in paper
    assert len(list((quiz / "staff" / "schemes").iterdir())) == 2
    assert key(run, "quiz", "--student", stress["paper"].lower()) == rows
    assert run("key", "quiz").stdout.count("MPa") == 4


def test_building_again_reprints_what_was_issued(run, folder, quiz):
    run(*BUILD, "--split")
    rows, before = key(run), text_of(quiz / "students" / "papers" / "S1.pdf")
    put(folder, a="broken now")
    (folder / "roster.csv").write_text("id,name\nS1,Ada Corrected\nS3,Cy Late\n", "utf-8")
    said = run(*BUILD).stderr
    assert all(x in said for x in ("as issued: own/a", "New papers: S3", "kept: ../S2"))
    papers = text_of(quiz / "students" / "papers.pdf")
    assert before.replace("Ada Sample", "Ada Corrected") in papers
    assert "Cy Late" in papers
    assert "Bo Example" not in papers
    assert [row for row in key(run) if row["student"] != "S3"] == rows
    assert {path for path, content in contents(quiz).items() if content} == set(FILES)


def test_answers_typed_into_the_sheet_survive_building_again_and_replacing(run, quiz):
    run(*BUILD)
    book = openpyxl.load_workbook(quiz / "staff" / "responses.xlsx")
    book.active["D2"] = "42"
    book.save(quiz / "staff" / "responses.xlsx")
    assert "responses-filled.xlsx" in run("build", "quiz").stderr
    assert (
        openpyxl.load_workbook(quiz / "staff" / "responses-filled.xlsx").active["D2"].value == "42"
    )
    rows, files = key(run), contents(quiz)
    run(*BUILD, "--replace")
    assert (key(run, "quiz~1"), contents(quiz.with_name("quiz~1"))) == (rows, files)
    assert key(run)[0]["paper"] in text_of(quiz / "students" / "papers.pdf")
    assert [x["id"] for x in json.loads(run("exams", "--json").stdout)] == ["quiz~1", "quiz"]
    newer = key(run), contents(quiz)
    assert "Name its earlier papers: quiz~1" in run("restore", "quiz", ok=False).stderr
    assert "kept as 'quiz~2'" in run("restore", "quiz~1").stdout
    assert (key(run), contents(quiz)) == (rows, files)
    assert (key(run, "quiz~2"), contents(quiz.with_name("quiz~2"))) == newer


def test_marks_outlive_removal_from_the_roster_and_replacement(db, run, folder, quiz):
    def graded(exam):
        return run("results", exam, "--json").stdout

    run(*BUILD)
    stress = key(run, "quiz", "--student", "S1")[0]["value"]
    (folder / "answers.csv").write_text(f"id,1a\nS1,{stress}\n", "utf-8")
    run("grade", "quiz", "answers.csv")
    (folder / "roster.csv").write_text("id,name\n../S2,Bo Example\n", "utf-8")
    run(*BUILD)
    before = graded("quiz")
    assert "S1" in before
    run(*BUILD, "--replace")
    assert graded("quiz~1") == before
    assert "S1" not in graded("quiz")


def test_a_tolerance_that_refuses_three_figures_is_stated_and_is_no_warning(run, folder, quiz):
    put(folder, a=numeric().replace('"F / A"', '"F / A / 1.23457"\ntolerance = "0.00001 MPa"'))
    assert "tolerance of 'sigma'" not in run(*BUILD).stderr
    assert "decimal places" in text_of(quiz / "students" / "papers.pdf")


def test_an_unshown_constant_and_repeats_are_warnings(run, folder, quiz):
    put(folder, a=numeric(to=102, text="A force of {{ F }} acts."))
    said = run("build", "quiz.toml", "--copies", 3, "--allow-repeats").stderr
    assert "needs 'A', which the paper never shows" in said
    assert "3 students share 2 variant(s)" in said


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("roster.csv", "id,name\nS1,A\nS1,B\n", "roster.csv: row 3"),
        ("quiz.toml", "id = ", "quiz.toml: line 1"),
        ("quiz.toml", "instructions = ['$x^{$']\n" + TEXT, "quiz.toml: instructions 1"),
        ("question_templates/own/a.toml", numeric(to=101), "can supply only 1"),
        ("layouts/paper.html", "{{ nothing.here }}", "paper.html"),
        ("layouts/extra.css", ".stem { margin-left: 190mm; width: 100mm }", "off the paper"),
    ],
    ids=["roster", "blueprint", "maths", "template", "layout", "off-the-page"],
)
def test_bad_input_leaves_nothing(run, folder, quiz, name, content, said):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text(content, "utf-8")
    assert said in run(*BUILD, ok=False).stderr
    assert not (folder / "output").exists()
    assert json.loads(run("exams", "--json").stdout) == []


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["quiz.toml"], "--roster FILE or --copies N"),
        (["quiz.toml", "--copies", "0"], "cannot have 0 papers"),
        (["quiz.toml", "--copies", "2", "--roster", "roster.csv"], "not both"),
        (["quz.toml", "--copies", "2"], "Did you mean 'quiz.toml'"),
        (["finl", "--copies", "2"], "Did you mean 'final'"),
    ],
)
def test_a_wrong_command_says_what_to_type(run, quiz, words, said):
    assert said in run("build", *words, ok=False).stderr


def test_a_full_disk_leaves_the_earlier_build_as_it_was(run, quiz, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    run(*BUILD)
    rows, files = key(run), contents(quiz.parent)
    monkeypatch.setattr("examwright.exchange.response_sheet.write_response_sheet", fail)
    assert "No space left" in run(*BUILD, "--replace", ok=False).stderr
    assert (key(run), contents(quiz.parent)) == (rows, files)


_KILLED = """
import os
from examwright.cli.main import main
from examwright.course.exams.output_folder import StagedFolder
StagedFolder.put_in_place = lambda *_: os._exit(9)
main()
"""


def test_a_build_killed_after_storing_is_finished_by_running_it_again(run, quiz):
    assert subprocess.run([sys.executable, "-c", _KILLED, *BUILD]).returncode == 9
    assert not list(quiz.rglob("*.*"))
    rows = key(run)
    run(*BUILD)
    assert key(run) == rows
    assert rows[0]["paper"] in text_of(quiz / "students" / "papers.pdf")
    assert list(quiz.parent.iterdir()) == [quiz]


def test_a_file_that_cannot_be_replaced_leaves_the_exam_and_all_files_as_they_were(
    run, folder, quiz
):
    run(*BUILD, "--split")
    (quiz / "staff" / "specification.pdf").unlink()
    (quiz / "staff" / "specification.pdf").mkdir()
    book = openpyxl.load_workbook(quiz / "staff" / "responses.xlsx")
    book.active["B2"] = "A name typed by hand"
    book.save(quiz / "staff" / "responses.xlsx")
    rows, files = key(run), contents(quiz.parent)
    (folder / "roster.csv").write_bytes("id,name\nS3,Дана Пример\n".encode("koi8-r"))
    late = (*BUILD, "--add", "--encoding", "koi8-r")
    assert "A folder is where a file must go" in run(*late, ok=False).stderr
    assert (key(run), contents(quiz.parent)) == (rows, files)
    (quiz / "staff" / "specification.pdf").rmdir()
    assert "responses-filled.xlsx" in run(*late).stderr
    papers = text_of(quiz / "students" / "papers.pdf")
    assert all(name in papers for name in ("Ada Sample", "Bo Example", "Дана Пример"))
