"""Headers that are hard to find or that change, and the choice between repeated submissions."""

import pytest

from examwright.errors import UserError
from examwright.exchange.column_headers import units_named_in
from examwright.exchange.html_tree import parse_html
from examwright.exchange.responses import MarksSheetError
from examwright.exchange.rosters import read_roster
from examwright.exchange.spreadsheets import parse_table
from tests.exchange.test_responses import read, said

BOTH = {"007": {"1a": "1", "1b": "2", "2": "3"}, "ME/42": {"1a": "4", "1b": "5", "2": "6"}}
FIRST = "id,1a,1b,2\n007,1,2,3\n"
TITLES = "Course,ME 301\nDate,3 March\nPaper,Mid-term\nHall,B\n"


@pytest.mark.parametrize(
    "text",
    [
        f"{FIRST}id,2,1b,1a\nME/42,6,5,4",
        f"{FIRST}\n1b,Name,Roll No,1a,2\n5,Cy Cedar,ME/42,4,6",
        f"{FIRST},1b,1a,2\nME/42,5,4,6",
        f"{FIRST}Room B,Q1(b),Q1(a),Q2\nME/42,5,4,6",
        f"{FIRST}id,item,answer\nME/42,1a,4\nME/42,1b,5\nME/42,2,6",
        "id,1a,1b\n007,1,2\nME/42,4,5\nid,2\nME/42,6\n007,3",
    ],
)
def test_each_row_is_read_by_the_header_above_it(text):
    found = read(text)
    assert found.answers == BOTH
    assert [x.message[:23] for x in found.notices] == ["The columns change here"]


@pytest.mark.parametrize(
    "text",
    [
        f"{FIRST}ID,1A,1B,2\nME/42,4,5,6",
        ",Q1,,Q2\nid,a,b,2\n007,1,2,3\nME/42,4,5,6",
        "id,1a,1b,2\n,kN,mm,\n007,1,2,3\nME/42,4,5,6",
        f"{TITLES}{FIRST}ME/42,4,5,6",
    ],
)
def test_headers_that_take_more_rows_than_one(text):
    found = read(text)
    assert (found.answers, said(found)) == (BOTH, "")


def test_a_row_with_no_id_under_the_header_is_not_taken_for_its_units():
    assert "row 2: There is no id" in said(read("id,1a,1b,2\n,A,C,D\n007,1,2,3"))
    assert "row 2" in said(read("Student,1a,2\nzz,none,yes\nME/42,1,3"))


def test_a_long_table_may_give_the_id_once_for_each_student():
    found = read("id,item,answer\n007,1a,1\n,1b,2\n,1a,9\n,2,9")
    assert found.answers == {"007": {"1a": "1", "1b": "2"}}
    assert "rows 4, 5: There is no id, email" in said(found)


def test_a_roster_whose_columns_change_part_way():
    roster = read_roster(parse_table(b"id,name\nA1,Ada\nName,Email,Roll No\nBo,b@x.org,B2", "x"))
    assert [(x.id, x.name) for x in roster.students] == [("A1", "Ada"), ("B2", "Bo")]


@pytest.mark.parametrize("top", ["who,a,b,c\n", f"{TITLES}Who,Pull,Side,Kind\n", ""])
@pytest.mark.parametrize("word", ["", "column "])
def test_columns_are_mapped_by_letter_whatever_stands_over_them(top, word):
    mapped = {word + x: y for x, y in zip("ABCD", ("id", "1a", "1b", "2"), strict=True)}
    found = read(f"{top}ME/42,4,5,6\n007,1,2,3", columns=mapped)
    assert (found.answers, said(found)) == (BOTH, "")


def test_a_key_that_is_both_a_header_and_a_letter_is_pointed_out():
    found = read("id,a,b,c\n007,1,2,3", columns={"B": "1b"})
    assert found.answers == {"007": {"1b": "2"}}
    assert "For the letter, write 'column B'" in said(found)


def test_a_letter_maps_nothing_on_a_cover_sheet(workbook):
    content = workbook(Cover=[["Course", "ME"], ["Set by", "Elm"]], Data=[["W", "P"], ["ME/42", 4]])
    found = read(content, columns={"A": "id", "B": "1a"})
    assert (found.answers, "unknown" in said(found)) == ({"ME/42": {"1a": "4"}}, False)


@pytest.mark.parametrize(
    ("header", "earlier", "later"),
    [
        ("Timestamp", "2026/11/01 1:45:00 AM EDT", "2026/11/01 1:15:00 AM EST"),
        ("Timestamp", "25 Oct 2026 02:40 CEST", "25 Oct 2026 02:10 CET"),
        ("Timestamp", "2026-11-01T01:45:00-05:00", "2026-11-01T07:15:00Z"),
        ("Timestamp", "11/1/26 1:45 Central Daylight Time", "11/1/26 1:15 Central Standard Time"),
        ("Timestamp", "2026/3/4 11:00:00 a. m.", "2026/3/4 1:00:00 p. m."),
        ("Timestamp", "2026/3/4 上午 11:00:00", "2026/3/4 下午 1:00:00"),
        ("Date,Time", "2026-03-04,9:00", "2026-03-04,10:00"),
        ("Time,Date", "23:00,2026-03-04", "8:00,2026-03-05"),
        ("Time,Time zone", "2026-11-01 1:45,EDT", "2026-11-01 1:15,EST"),
        ("Attempt", "1", "2"),
        ("Timestamp,Attempt", "4/3/2026 9:00,1", "3/4/2026 9:00,2"),
        ("Started on,Completed", "2026-03-04 9:00,-", "2026-03-04 9:30,2026-03-04 9:50"),
    ],
)
def test_the_later_submission_is_known_wherever_it_stands(header, earlier, later):
    rows = [f"{earlier},1,earlier", f"{later},1,later"]
    for order in (rows, rows[::-1]):
        text = "\n".join([f"{header},id,1a", *order])
        assert read(text).answers["1"]["1a"] == "later"
        assert read(text, repeats="first").answers["1"]["1a"] == "earlier"


def test_a_zone_that_may_be_either_of_two_settles_nothing():
    found = read("Time,id,1a\n2026-03-04 9:00 CST,1,x\n2026-03-04 9:00 JST,1,y")
    assert found.answers["1"]["1a"] == "x"  # Chicago's and China's are both behind Japan's
    found = read("Time,id,1a\n2026-03-04 9:00 CST,1,x\n2026-03-04 9:00 CET,1,y")
    assert "The times do not settle the order" in said(found)


def test_an_attempt_that_was_never_handed_in_does_not_replace_one_that_was():
    found = read("id,State,1a\n1,Finished,x\n1,In progress,y")
    assert found.answers["1"]["1a"] == "x"
    assert "that was finished, row 2, counts" in said(found)


def test_an_answer_that_only_an_earlier_submission_gives_is_kept_in_doubt():
    text = "Timestamp,id,1a,1b\n9:00,1,x,y\n9:30,1,,z"
    found = read(text)
    assert (found.answers["1"], list(found.doubts)) == ({"1a": "x", "1b": "z"}, [("1", "1a")])
    assert not read(text, repeats="first").doubts


@pytest.mark.parametrize(
    "text",
    [
        "id,name,item,answer,out_of,marks,why\n1,Bo,1a,5,2,1.5,Method",
        "id,name,total,out_of,percent,status,1a\n1,Bo,2,4,50,complete,2",
    ],
)
def test_our_sheets_of_marks_are_not_taken_for_answers(text):
    with pytest.raises(MarksSheetError, match="--sheet"):
        read(text)


@pytest.mark.parametrize(
    "header",
    [
        "1a. A pull of 5 kN",
        "1a. Loads of (5 kN) act",
        "1(a)",
        "1a. Find the force in",
        "1a (A: N, B: kN)",
    ],
)
def test_a_quantity_in_the_question_is_not_the_unit_of_its_answer(header):
    assert not {"kN", "a", "in"} & set(units_named_in(header, "1a"))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Jiří Novák", "cp1250"),
        ("Paweł Nowak", "cp1250"),
        ("Søren Holm", "cp1252"),
        ("Ayşe Yıldız", "cp1254"),
        ("Ян Ли", "cp1251"),
        ("Νίκος Ράπτης", "cp1253"),
        ("דנה לוי", "cp1255"),
        ("ليلى حسن", "cp1256"),
        ("Rūta Šimkienė", "cp1257"),
        ("王小明", "gb18030"),
        ("陳小華", "cp950"),
        ("佐藤花子", "cp932"),
        ("김민수", "cp949"),
        ("สมชาย ใจดี", "cp874"),
    ],
)
def test_one_name_is_enough_to_guess_a_code_page(name, encoding):
    table = parse_table(f"id,name\n1,{name}".encode(encoding), "x")
    assert table.sheets[0].rows[1].cells == ["1", name]


def test_an_unsure_guess_says_so_and_a_named_encoding_settles_it():
    content = "id,name\n1,Erika Poška".encode("cp1257")
    [notice] = parse_table(content, "x").notices
    assert "unsure" in notice.message
    assert notice.message.count("gives 'Erika Po") > 1
    table = parse_table(content, "x", "Windows-1257")
    assert (table.sheets[0].rows[1].cells[1], table.notices) == ("Erika Poška", ())
    assert ("cp1257", "Windows Baltic (cp1257): 'Erika Poška'") in table.code_page.choices
    for name, words in (("utf-8", "line 2: This is not utf-8"), ("hex", "is not an encoding")):
        with pytest.raises(UserError, match=words):
            parse_table(content, "x", name)


def test_html_is_mended_as_a_browser_mends_it():
    tree = parse_html("a<!-- b -->c<p><b>d<p>e</b><math><mi>x</mi></math>")
    assert (tree.text, [x.tag for x in tree.iter()]) == ("ac", [*"div p b p b math mi".split()])


def test_a_text_that_is_the_name_of_a_file_is_only_a_text():
    assert parse_html(__file__).text == __file__


@pytest.mark.parametrize(
    "html",
    [
        "<div>" * 101,
        "<div>" * 20_000,
        "<p>" + "".join(f"<b id={n}>" for n in range(90)) + "<p>x" * 20_000,
    ],
    ids=["just", "far", "reopened"],
)
def test_html_that_nests_too_deeply_is_refused(html):
    with pytest.raises(UserError, match="nested too deeply"):
        parse_html(html)


@pytest.mark.parametrize(
    "header", ["1a-kN", "1a F/kN", "1a <kN>", "Q1a_kN", "1a (kN to three figures)"]
)
def test_ways_of_naming_a_unit(header):
    assert "kN" in units_named_in(header, "1a")


@pytest.mark.parametrize(
    ("rows", "in_kilonewtons"),
    [
        ("id,1a,1b\nAnswer in,kN,1\n007,1,2\nME/42,4,5", ["007", "ME/42"]),
        (",kN,mm\nid,1a,1b\n007,1,2\nME/42,4,5", ["007", "ME/42"]),
        ("id,1a,1b\nOut of,2,3\nUnits,kN,-\n007,1,2\nME/42,4,5", ["007", "ME/42"]),
        ("id,1a,1b\n007,1,2\nME/42,4,5\nUnits,kN,mm\nTyped by Bo,,", ["007", "ME/42"]),
        ("id,1a,1b\n007,1,2\nUnits,kN,mm\nME/42,4,5", ["ME/42"]),
        ("id,1a,1b\n007,1,2\nX99,kN,mm\nME/42,4,5", []),
    ],
)
def test_a_row_of_units_wherever_it_stands(rows, in_kilonewtons):
    headers = read(rows).headers
    assert [x for x in headers if "kN" in units_named_in(headers[x]["1a"], "1a")] == in_kilonewtons


@pytest.mark.parametrize(
    ("title", "upper", "lower", "counts"),
    [
        ("Status", "Submitted", "Not submitted", "upper"),
        ("Submission status", "Submitted for grading", "Draft (not submitted)", "upper"),
        ("Attempt", "2nd", "1st", "upper"),
        ("Timestamp", "1700000500", "1700000000", "upper"),
        ("Date submitted", "2026-03-01 13:05", "2026-03-01 11:05", "upper"),
        ("Timestamp", "9:00", "9:00", "lower"),
        ("Notes", "", "", "lower"),
        ("Status", "Beendet", "In Bearbeitung", None),
        ("Notes", "use this one", "", None),
        ("Version", "2", "1", None),
        ("Timestamp", "1/5/26 13h05", "1/5/26 11h05", "upper"),
        ("Timestamp", "1/5/26 1pm", "1/5/26 11am", None),
        ("Time,Attempt", "10:00,2", "23:00,1", None),
    ],
)
def test_a_repeat_is_chosen_by_what_the_rows_say_or_left_in_doubt(title, upper, lower, counts):
    found = read(f"{title},id,1a,1b\n{upper},007,upper,2\n{lower},007,lower,2")
    assert found.answers["007"]["1a"] == (counts or "lower")
    assert list(found.doubts) == ([] if counts else [("007", "1a")])


@pytest.mark.parametrize("row", ["did not sit,,", "Absent (medical),-,", ",,absent"])
def test_ways_of_saying_absent(row):
    assert list(read(f"id,1a,1b,Remarks\nME/42,4,5,\n007,{row}").said_absent) == ["007"]
