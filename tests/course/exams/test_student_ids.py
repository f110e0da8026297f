import json
import re

import pytest
from sqlalchemy import String, TypeDecorator, select

from examwright.course.accounts.access_codes import choose_students, issuing_codes
from examwright.course.exams.built_exams import load_exam
from examwright.course.online import sittings
from examwright.exams.model import Student
from examwright.store import schema
from examwright.store.student_ids import ID_COLUMNS
from examwright.web.app import create_app
from tests.course import sample_course
from tests.web import servers


def tables_holding(course, text):
    with course.database.reading() as session:
        tables = schema.all_tables().tables.values()
        return {x.name for x in tables if text in repr(session.execute(select(x)).all()).upper()}


def results(run):
    return {row["student"]: row for row in json.loads(run("results", "quiz", "--json").stdout)}


def test_no_column_that_names_a_student_is_missed():
    """A table that holds a student's id must be in `ID_COLUMNS`, or refer to a paper instead."""
    found = {
        (table.name, column.name)
        for table in schema.all_tables().tables.values()
        for column in table.columns
        if re.search("student|learner|candidate", column.name)
        and isinstance(column.type, String | TypeDecorator)
    }
    assert found == {(each.class_.__tablename__, each.key) for each in ID_COLUMNS}


def test_everything_of_a_students_goes_with_their_id(no_bundled_bank, any_course, run):
    course, app = any_course, create_app(any_course)
    codes = servers.set_quiz(course)
    sample_course.put(course.folder, drilled=sample_course.choice())
    sittings.open_exam(course, "quiz")
    sittings.extend(course, "quiz", ["S001"], 20)
    student = servers.Visitor(app).as_student("S001", codes["S001"]).start()
    student.save({"1a": servers.key_of(course, "S001")["1a"], "5": "Slow strain."})
    drill = student.post("/drill/tries", topic="own").request.path
    run("mark", "quiz", "S001", "5", "2", "--why", "Good")
    before = results(run)["S001"]
    assert {"paper", "access_code", "sign_in", "drill_try"} <= tables_holding(course, "S001")

    assert "Nothing was changed" in run("change-id", "S001", "T7", "--dry-run").stderr
    run("change-id", "s001", " T7 ", "--by", "Dr Sample")

    assert tables_holding(course, "S001") == {"exam_change"}
    assert json.dumps(results(run)["T7"]) == json.dumps(before).replace("S001", "T7")
    assert "Slow strain." in student.get("/exams/quiz").text
    assert student.get(drill).status_code == 200
    servers.Visitor(app).as_student("t7", codes["S001"])
    history = json.loads(run("mark", "quiz", "T7", "--history", "--json").stdout)
    assert (history[-1]["action"], history[-1]["by"]) == ("id-changed", "Dr Sample")


@pytest.fixture
def course(bare_course):
    servers.set_quiz(bare_course)
    return bare_course


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("S001", "S002", "S002 is the id of Sample 2"),
        ("S001", "s002", "only in case"),
        ("S001", " ", "empty"),
        ("S009", "T7", "no student 'S009'"),
    ],
)
def test_an_id_that_cannot_be_changed_so_is_refused(course, run, old, new, said):
    assert said in run("change-id", old, new, ok=False).stderr


@pytest.mark.parametrize("is_graded", [False, True])
def test_a_student_who_was_given_a_second_paper_gets_the_first_back(course, run, is_graded):
    sat = load_exam(course, "quiz").papers[0]
    roster = [Student("T7", "Sample 1", seat=4), *sample_course.students(3)[1:]]
    second = sample_course.issue(course, servers.BLUEPRINT, roster).papers[0]
    with issuing_codes(course, choose_students(course, "quiz")) as [slip]:
        assert slip.student.id == "T7"
    (course.folder / "a.csv").write_text(f"id,1a\nT7,{servers.key_of(course, 'S001')['1a']}\n")
    if is_graded:
        run("grade", "quiz", "a.csv")
        assert "--keep old" in run("change-id", "S001", "T7", ok=False).stderr
    said = run("change-id", "S001", "T7", *["--keep", "old"] * is_graded).stdout
    assert f"They keep {sat.code}; {second.code} is taken off" in said
    papers = {each.student.id: each for each in load_exam(course, "quiz").papers}
    assert (papers["T7"].student, papers["T7"].variants) == (roster[0], sat.variants)
    assert (papers["T7"].on_roster, papers[second.code].on_roster) == (True, False)
    run("grade", "quiz", "a.csv")
    assert results(run)["T7"]["total"] == 2
    servers.Visitor(create_app(course)).as_student("T7", slip.code)
