import pytest

from examwright.errors import UserError
from examwright.exams.model import Student
from examwright.exchange.responses import parse_column_map, read_marks, read_responses
from examwright.exchange.spreadsheets import parse_table
from examwright.exchange.student_lookup import Candidate

LABELS = ("1a", "1b", "2")
CLASS = [
    Candidate(Student("007", "Ada Amber", "ada@example.edu"), "K7M-2PQ", LABELS),
    Candidate(Student("1", "Bo Birch", "bo@example.edu"), "X4D-9RT", LABELS),
    Candidate(Student("ME/42", "Cy Cedar"), "H3W-8NB", LABELS),
]
ADA = {"007": {"1a": "450 Nm", "1b": "", "2": "a;c"}}
MOODLE = "Surname,First name,Email address,State,Started on,Completed,Grade/2.00"


def read(content, candidates=CLASS, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_responses(parse_table(content, "f"), candidates, **options)


def said(responses):
    return "\n".join(f"{notice.kind} {notice}" for notice in responses.notices)


@pytest.mark.parametrize(
    "text",
    [
        "id,1a,1b,2\n007,450 Nm,,a;c",
        "Mid-term\n\nRoll No,Name,Q1(a),1 b,Question 2\n\n7.0,Ada Amber,450 Nm,,a;c\n,,,,",
        "2.0,q_1_b,Ans 1.A, STUDENT ID \na;c,,450 Nm,7",
        "Email,1a (N·m),1b [mm],2 (m)\n ADA@example.edu,450 Nm,,a;c",
        "id,Torque (1a),Least diameter [Q1(b)],2 Which fail? (2)\n007,450 Nm,,a;c",
        "Paper code,1-a,1) b,2a\nk7m2pq,450 Nm,,a;c",
        "name,id,sis_id,submitted,attempt,1a,1b,2\nAda Amber,1,007,,1,450 Nm,,a;c",
        "Email, Response 1,Response 2\nada@example.edu, part 1: 450 Nm; part 2: ,a;c",
        "id,item,answer\n007,1a,450 Nm\n7,Q1(b),\n007,2,a;c",
        "Response,Question,Student\n450 Nm,1A,007\n,1b,007\na;c,2,007",
        "Timestamp,Username,Total score,Your roll number ,Your roll number  [Score],"
        "1a. Find the torque. ,1a. Find the torque.  [Score],1a. Find the torque.  [Feedback],"
        "1(b) Find d,2. A key fails by\n"
        "2021/04/17 5:10:41 AM GMT+4,ada@example.edu,0 / 3,007,-- / 0,450 Nm,0 / 1,,,a;c",
        "ID,Start time,Completion time,Email,Name,Total points,1a,Points - 1a,Feedback - 1a,1b,2\n"
        "1,3/4/26 9:00,3/4/26 9:30,ada@example.edu,Ada Amber,,450 Nm,1,,,a;c",
        f"{MOODLE},Question 1,Response 1,Right answer 1,Response 2\n"
        "Amber,Ada,ada@example.edu,Finished,,,1,Text,part 1: 450 Nm; part 2: ,9,a;c\n"
        "Birch,Bo,bo@example.edu,-,-,-,-,-,-,-,-\nOverall average,,,,,,1,,,,",
    ],
)
def test_every_layout_reads_like_a_clean_file(text):
    found = read(text)
    assert (found.answers, found.absent, said(found)) == (ADA, ["1", "ME/42"], "")


def test_workbooks_read_like_a_clean_file(workbook):
    assert read(workbook([["id", "1a", "1b", 2], [7, "450 Nm", None, "a;c"]])).answers == ADA


def test_answers_are_kept_verbatim():
    assert read("id,1a,1b,2\n1, 5  mm ,'-3,=A1").answers["1"] == {
        "1a": " 5  mm ",
        "1b": "'-3",
        "2": "=A1",
    }


def test_a_stored_number_follows_the_courses_decimal_mark(workbook):
    content = workbook([["id", "1a", "1b"], [1, 1.234, "1.234"]])
    assert read(content, decimal_mark=",").answers["1"] == {"1a": "1,234", "1b": "1.234"}


@pytest.mark.parametrize("cells", ["1,200;5", "1.200;12,5"])
def test_a_doubtful_separator_prompts_for_the_decimal_mark(cells):
    assert "decimal mark" in said(read(f"id;1a;1b\n1;{cells}"))
    assert "decimal mark" not in said(read(f"id;1a;1b\n1;{cells}", decimal_mark=","))


def test_a_missing_column_is_not_a_blank():
    found = read("id,1a,Torque\n1,,5")
    assert found.answers == {"1": {"1a": ""}}
    assert "unmatched-column column C: 'Torque' matches no item" in said(found)
    assert "missing-item The file has nothing on items 1b, 2 for any student." in said(found)


@pytest.mark.parametrize(
    "header", ["2 mm plates are riveted", "1.2", "Torque (2)", "1. A shaft turns", "21a"]
)
def test_a_header_that_only_starts_like_a_label_is_not_taken_for_one(header):
    assert read(f"id,1b,{header}\n1,5,6").answers == {"1": {"1b": "5"}}


def test_a_column_map_handles_the_rest():
    mapped = parse_column_map(["Who=id", "If P=5 kW=1a", "D=Q1(b)", "1a=ignore", "Which=2"])
    text = 'Who,1a,"If P=5 kW, find T",,Which fail?\n007,x,450 Nm,,a;c'
    assert read(text, columns=mapped).answers == ADA


def test_ids_are_found_under_any_header_and_that_is_said():
    found = read("Nr,Kennung,1a\n1,ME/42,5")
    assert list(found.answers) == ["ME/42"]
    assert "matched-loosely column B" in said(found)


def test_strangers_are_reported_with_their_rows():
    found = read("id,name,1a\nme 42,,1\nME/43,,2\n,Bo Birch,3\n1.2E+11,,4")
    assert list(found.answers) == ["ME/42"]
    assert "row 3: Unknown student 'ME/43'" in said(found)
    assert "Did you mean 'ME/42'?" in said(found)
    assert "row 4: There is no id, email or paper code" in said(found)
    assert "The name is that of '1'." in said(found)
    assert "row 5: The id '1.2E+11' has lost digits" in said(found)


def test_lost_zeros_are_restored_only_when_one_student_fits(workbook):
    twins = [*CLASS, Candidate(Student("7", "Di"), "Z", LABELS)]
    found = read(workbook([["id", "1a"], [7, "x"], ["007", "y"], ["07", "z"]]), twins)
    assert found.answers == {"007": {"1a": "y"}}
    assert said(found).count("fits 007, 7") == 2


def test_a_row_that_names_two_students_goes_to_neither():
    found = read("id,email,1a\n007,bo@example.edu,1\n070,ada@example.edu,2")
    assert found.answers == {"007": {"1a": "2"}}
    assert "conflicting-student row 2" in said(found)
    assert "matched-loosely row 3: '070' is unknown" in said(found)


def test_an_empty_row_of_a_class_list_is_an_absent_student():
    found = read("id,name,1a,1b,2\n007,Ada Amber,,,\n1,Bo Birch,-,,\nME/42,Cy Cedar,Absent,,")
    assert (list(found.answers), found.absent) == (["1"], ["007", "ME/42"])
    assert list(read("Timestamp,id,name,1a\n9:00,007,Ada Amber,").answers) == ["007"]


@pytest.mark.parametrize(
    ("first", "second", "latest", "basis"),
    [
        ("2021/04/17 1:10:41 PM GMT+4", "2021/04/17 5:10:41 AM GMT+4", "x", "by time"),
        ("2021/04/17 9:00:00 AM GMT+1", "2021/04/17 10:00:00 AM GMT+4", "x", "by time"),
        ("10/26/2023 12:19:28", "10/9/2023 13:00:00", "x", "by time"),
        ("3/4/2026 10:00", "3/4/2026 9:00", "x", "by time"),
        ("2 November 2023 9:00 AM", "26 October 2023 12:19 PM", "x", "by time"),
        ("4/3/2026 9:00", "3/4/2026 9:00", "y", "in the file"),
        ("46095.5", "46095.25", "x", "by time"),
        ("soon", "3/4/2026 9:00", "y", "in the file"),
    ],
)
def test_repeats_go_by_time_where_it_is_unambiguous(first, second, latest, basis):
    text = f"Timestamp,id,1a\n{first},1,x\n{second},1,y"
    assert read(text).answers["1"]["1a"] == latest
    assert read(text, repeats="first").answers["1"]["1a"] != latest
    assert f"rows 2, 3: 1 has 2 submissions; the last {basis}" in said(read(text))


def test_repeats_in_a_long_table_are_by_item():
    found = read("id,item,answer\n1,1a,x\n1,2,z\n1,1a,y\n1,9,w")
    assert found.answers == {"1": {"1a": "y", "2": "z"}}
    assert "rows 2, 4: 1 has 2 answers to 1a" in said(found)
    assert "unknown-item row 5" in said(found)


def test_an_answer_to_an_item_on_another_form_is_reported():
    others = [CLASS[0], Candidate(Student("1"), "Z", ("1", "2a", "2b"))]
    found = read("id,1,1a,2,2a\n007,,p,q,\n1,r,s,,t", others)
    assert found.answers == {"007": {"1a": "p", "2": "q"}, "1": {"1": "r", "2a": "t"}}
    assert "row 3: There is no item '1a' on this student's paper" in said(found)


def test_a_quiz_with_a_question_for_each_box_is_taken_in_order():
    text = f"{MOODLE},Response 1,Response 2,Response 3\n,,ada@example.edu,,,,,450 Nm,-,a;c"
    assert read(text).answers == ADA
    assert "taken in order as items 1a, 1b, 2" in said(read(text))


def test_sheets_are_joined_unless_they_disagree(workbook):
    first = [["id", "1a"], [1, 5]]
    assert read(workbook(A=first, B=[["id", "2"], [1, 6]])).answers == {"1": {"1a": "5", "2": "6"}}
    with pytest.raises(UserError, match="sheet 'B', row 2: 1 has something else for 1a"):
        read(workbook(A=first, B=[["id", "1a"], [1, 6]]))


def test_a_sheet_of_marks():
    found = read_marks(parse_table(b"id,item,marks,why\n7,2,1.5,Good sketch", "f"), CLASS)
    assert (found.answers, found.reasons) == ({"007": {"2": "1.5"}}, {("007", "2"): "Good sketch"})


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("id,1a\n1,5\n1,6", {"repeats": "refuse"}, "rows 2, 3: 1 has 2 submissions."),
        ("id,1a,1b\n1,12,5,13", {}, "row 2: This row has 4 cells"),
        ("id,1a,1b\n007,1,2\nME/42,1,2\n1,12,5,", {}, "row 4: This row has 4 cells"),
        ("id,1a,Q1(a)\n1,5,6", {}, "row 1: Columns B ('1a') and C ('Q1(a)') both hold item 1a."),
        ("id,Q1,Q2,Q3,Q4\n1,5,6,7,8", {}, "row 1: The columns are numbered 1, 2, 3, 4, but"),
        ("name,1a\nAda Amber,5", {}, "row 1: There is no id, email or paper code column"),
        ("id,Torque\n1,5", {}, "row 1: No column is headed by an item (1a, 1b, 2)"),
        ("id,1a\nzz,5", {}, "row 2: Unknown student 'zz'"),
        ("id,Torque\n1,5", {"columns": {"Torqe": "1a"}}, "Did you mean 'Torque'?"),
        ("id,Torque\n1,5", {"columns": {"Torque": "7"}}, "'7' in the column map is no item"),
    ],
)
def test_what_cannot_be_read_safely_is_refused(text, options, message):
    with pytest.raises(UserError) as caught:
        read(text, **options)
    assert message in str(caught.value)
    assert caught.value.file == "f"


def test_a_file_whose_parts_fit_no_paper_is_refused():
    with pytest.raises(UserError, match="No other row could be read"):
        read("Email,Response 1\nada@example.edu,part 1: 4; part 2: 5; part 3: 6")


def test_the_rows_that_canvas_adds_are_known_in_any_order_of_columns():
    found = read("1a,SIS User ID,ID,Student\nManual Posting,,,\n3,,,Points Possible\n5,007,90,Ada")
    assert (found.answers, "unknown" in said(found)) == ({"007": {"1a": "5"}}, False)


def test_the_forms_in_a_header_of_the_response_sheet_are_no_parts():
    forms = [*CLASS, Candidate(Student("9", "Di Daisy"), "P2C-4GH", ("1", "2"))]
    found = read('id,"1 (B: mm, C: letter)",1a (kN),1b (mm),2 (letter)\n9,5,,,a', forms)
    assert found.answers == {"9": {"1": "5", "2": "a"}}
