import datetime

import pytest

from examwright.errors import UserError
from examwright.exams.model import Student
from examwright.exchange.rosters import read_roster
from examwright.exchange.spreadsheets import parse_table

CANVAS = """\ufeffStudent;ID;SIS User ID;SIS Login ID;Section;Quiz 1 (77)
;;;;;Manual Posting
    Points Possible;;;;;10,00
"Amber, Ada";501;007;ada@example.edu;ME 301;9,50
"Birch, Bo";502;;bo;ME 301;
"Student, Test";599;;a1b2c3;ME 301;
"""


def roster(content):
    return read_roster(parse_table(content.encode() if isinstance(content, str) else content, "r"))


@pytest.mark.parametrize(
    "text",
    [
        "id,name\n007,Ada Amber",
        "ME 301 class list\n\nS.No, Roll No. ,NAME OF THE STUDENT\n1, 007 , Ada  Amber\n,,\n",
        "Student Name\tStudent #\nAda Amber\t'007",
        'Reg. Number;Surname;Given name\n="007";Amber;Ada',
        "Matric No|Name|Surname\n007\u200b|Ada|Amber",
        "id,name\n007,Ada Amber\nid,name",
        "id,name\n---,---\n007,Ada Amber\nTotal: 1,",
    ],
)
def test_headers_and_ids_as_people_write_them(text):
    assert roster(text).students == (Student("007", "Ada Amber"),)


def test_seats_as_numbers_or_letters():
    text = "id,name,E-mail,row,seat\n1.0,A,a@example.edu,2.0,3\n2,B,,C,4\n3,C,,,D12\n4,D,,,"
    students = roster(text).students
    assert students[0] == Student("1", "A", "a@example.edu", 2, 3)
    assert [(each.row, each.seat) for each in students[1:]] == [(3, 4), (4, 12), (None, None)]


def test_one_seat_number_may_be_used_in_two_rooms():
    assert len(roster("id,name,room,row,seat\n1,A,X,1,1\n2,B,Y,1,1").students) == 2


def test_a_canvas_gradebook_keeps_canvas_ids_apart():
    ada, bo = roster(CANVAS).students
    assert (ada.id, ada.name, ada.email) == ("007", "Ada Amber", "ada@example.edu")
    assert (ada.extra["canvas_id"], bo.id, bo.extra["canvas_id"]) == ("501", "bo", "502")


def test_a_moodle_student_without_a_number_goes_by_email():
    found = roster(
        "First name,Last name,ID number,Email address\n"
        "Ada,Amber,7,a@example.edu\nBo,Birch,,b@example.edu"
    )
    assert [each.id for each in found.students] == ["7", "b@example.edu"]
    assert str(found.notices[0]).startswith("row 3: 'ID number' is empty")


def test_every_sheet_of_students_is_read(workbook):
    header = ["id", "name"]
    found = roster(workbook(Notes=[["Hall 2"]], A=[header, [1, "Ada"]], B=[header, [2.0, "Bo"]]))
    assert [each.id for each in found.students] == ["1", "2"]
    assert "sheet 'Notes': It has no id column" in str(found.notices[0])


def test_an_id_that_became_a_date_is_refused(workbook):
    with pytest.raises(UserError, match=r"row 2: .* date"):
        roster(workbook([["id", "name"], [(datetime.date(2026, 3, 4), "date"), "Ada"]]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,name\ns1,A\n\nS1,B", "row 4: The id 'S1' is a duplicate: it is also in row 2."),
        ("id,name\ns1,A\ns1,A", "row 3: The id 's1' is a duplicate"),
        ("id,name\n,A", "row 2: The id is blank."),
        ("id,name\n2.02301E+11,A", "row 2: The id '2.02301E+11' has lost digits"),
        ("id,name,row,seat\n1,A,1,2\n2,B,1,2", "row 3: 2 has the same seat as 1 in row 2."),
        ("id,name,row,seat\n1,A,front,2", "row 2: The row 'front' is neither"),
        ("id,name\n1,Amber, Ada", "row 2: This row has 3 cells, but the header has 2."),
        ("name,email\nA,a@example.edu", "row 1: There is no id column; the headers are 'name',"),
        ("id,nmae\n1,A", "row 1: There is no name column"),
        ("s1,Ada\ns2,Bo", "row 1: There is no id column"),
        ("id,name\n", "The roster has no students."),
    ],
)
def test_a_bad_roster_is_refused_with_its_row(text, message):
    with pytest.raises(UserError) as caught:
        roster(text)
    assert str(caught.value).startswith(f"r: {message}")


def test_a_seat_that_another_program_left_empty():
    roster = read_roster(parse_table(b"id,name,row,seat\n1,Ada,N/A,nan\n2,Bo,2,3", "x"))
    assert [(each.row, each.seat) for each in roster.students] == [(None, None), (2, 3)]
