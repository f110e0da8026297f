import csv
import io
from decimal import Decimal

import openpyxl
import pytest

from examwright.errors import UserError
from examwright.exams.model import Student
from examwright.exchange.lms_gradebooks import canvas_gradebook, moodle_gradebook
from examwright.exchange.rosters import read_roster
from examwright.exchange.spreadsheets import parse_table
from examwright.exchange.spreadsheets.writer import csv_bytes, write_table

HOSTILE = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1", "＝1", "a;=1", "{=1}", "<r><t/></r>"]


def rows_of(content, separator=","):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig")), delimiter=separator))


@pytest.mark.parametrize("separator", ",;")
def test_no_text_opens_a_formula_in_csv_however_it_is_split(separator):
    content = csv_bytes(["=h"], [[each] for each in HOSTILE])
    cells = [cell for row in rows_of(content, separator) for cell in row]
    assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@＝"))]


def test_numbers_stay_numbers():
    content = csv_bytes("abcd", [[Decimal("-0.50"), Decimal("1E+2"), -3, None]])
    assert rows_of(content)[1] == ["-0.5", "100", "-3", ""]


def test_text_stays_text_in_xlsx(tmp_path):
    write_table(
        path := tmp_path / "t.xlsx", ["a", "b"], [[each, Decimal("1.5")] for each in HOSTILE]
    )
    rows = list(openpyxl.load_workbook(path).active.iter_rows(min_row=2))
    assert [(a.value.rstrip(), a.data_type, b.value) for a, b in rows] == [
        (each, "s", 1.5) for each in HOSTILE
    ]


def test_an_unknown_suffix_writes_nothing(tmp_path):
    with pytest.raises(UserError, match=r"\.csv"):
        write_table(tmp_path / "t.pdf", ["a"], [])
    assert not list(tmp_path.iterdir())


def test_canvas_gets_its_own_ids_back_and_never_a_roll_number():
    text = b'Student,ID,SIS User ID,SIS Login ID,Section\n"Amber, Ada",501,007,ada,ME 301'
    [ada] = read_roster(parse_table(text, "r")).students
    totals = [(ada, Decimal("1234.50")), (Student("8", "Bo"), Decimal(0)), (Student("9"), None)]
    assert rows_of(canvas_gradebook("Test", totals, Decimal(2000)).content) == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Test"],
        ["Points Possible", "", "", "", "", "2000"],
        ["Amber, Ada", "501", "007", "ada", "ME 301", "1234.5"],
        ["Bo", "", "8", "", "", "0"],
    ]


def test_moodle_gets_no_mark_that_would_fail_the_import():
    totals = [(Student("7", "Ada", "a@example.edu"), Decimal(-1)), (Student("9"), None)]
    book = moodle_gradebook("Test", totals, Decimal(10))
    assert rows_of(book.content)[1:] == [["7", "a@example.edu", "Ada", "0"]]
    assert "brought within that: 7." in str(book.notices[0])
