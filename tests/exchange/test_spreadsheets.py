import datetime
import io
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from examwright.errors import UserError
from examwright.exchange.spreadsheets import parse_table, read_table
from examwright.exchange.spreadsheets.model import MAX_CELL_LENGTH, MAX_COLUMNS, MAX_ROWS

TEXT = 'id,name,1a\n007,"Núñez, José",85 °C\n'
CELLS = [["id", "name", "1a"], ["007", "Núñez, José", "85 °C"]]


def cells(content):
    return [row.cells for row in parse_table(content, "x").sheets[0].rows]


def refusal(content):
    with pytest.raises(UserError) as caught:
        parse_table(content, "marks.xlsx")
    assert caught.value.file == "marks.xlsx"
    assert caught.value.mend
    return str(caught.value)


def zipped(**parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(f"{name}.xml", content)
    return stream.getvalue()


def ods(rows):
    return zipped(content=f'<a><table:table table:name="S">{rows}</table:table></a>')


def ods_row(cell, rows=1, columns=1):
    return (
        f'<table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{columns}">{cell}</table:table-cell>'
        "</table:table-row>"
    )


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252", "mac_roman", "cp850"],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_any_usual_encoding_and_line_end(encoding, line_end):
    assert cells(TEXT.replace("\n", line_end).encode(encoding)) == CELLS


@pytest.mark.parametrize(
    ("names", "encoding"),
    [("Łukasz Wałęsa;Jiří Dvořák", "cp1250"), ("Иван Петров;Мария Сидорова", "cp1251")],
)
def test_a_guessed_code_page_is_reported(names, encoding):
    table = parse_table(f"id;name\n{names}".encode(encoding), "x")
    assert table.sheets[0].rows[1].cells == names.split(";")
    assert names.split(";")[0] in str(table.notices[0])


def test_one_stray_byte_does_not_spoil_utf8():
    assert cells(TEXT.encode().replace("°".encode(), b"\xb0")) == CELLS


@pytest.mark.parametrize("separator", ";\t|")
@pytest.mark.parametrize("top", ["", "ME 301, mid-term\nHall 2, 9 am\n\n", "sep={}\n"])
def test_the_separator_is_found_among_decimal_commas(separator, top):
    text = top.format(separator) + "id;1a;1b\ns1;12,5;3,5\ns2;1,5\n".replace(";", separator)
    assert cells(text.encode())[-2:] == [["s1", "12,5", "3,5"], ["s2", "1,5"]]


def test_rows_keep_the_numbers_that_a_spreadsheet_shows():
    rows = parse_table(b'Title\n\nid,1\n,,\ns1,"two\nlines"\ns2,2"\n', "x").sheets[0].rows
    assert [(row.number, row.cells[-1]) for row in rows] == [
        (1, "Title"),
        (3, "1"),
        (5, "two\nlines"),
        (6, '2"'),
    ]


@pytest.mark.parametrize("rest", ["", "\ns2,3\n", '\ns2,"3"\ns3,4\n'])
def test_an_open_quotation_mark_does_not_swallow_rows(rest):
    assert "row 2: A quotation mark" in refusal(f'id,1\ns1,"5{rest}'.encode())


def test_a_web_page_saved_as_xls():
    page = "<html><table><tr><th colspan=2>id<th>1<tr><td rowspan=2>a<td>&amp;<td>10<sup>3</sup>"
    assert cells(f"{page}<tr><td>b<td>c</table>".encode()) == [
        ["id", "", "1"],
        ["a", "&", "10^3"],
        ["", "b", "c"],
    ]


def test_cells_read_as_they_were_typed(workbook, tmp_path):
    typed = [1001.0, 0.1 + 0.2, (0.85, "percent"), (7, "padded"), "#DIV/0!", None, "é 3/4"]
    date = (datetime.date(2026, 3, 4), "date")
    (path := tmp_path / "misnamed.csv").write_bytes(workbook([[], [*typed, date]]))
    [row] = read_table(path).sheets[0].rows
    assert row == (2, ["1001", "0.3", "85%", "00007", "#DIV/0!", "", "é 3/4", "2026-03-04"])


def test_a_hidden_sheet_is_reported_and_not_read(workbook):
    table = parse_table(workbook(shown=[["a"]], hidden=[["b"]], empty=[]), "x")
    assert [sheet.rows[0].cells for sheet in table.sheets] == [["a"]]
    assert "hidden" in str(table.notices[0])


def test_formulas_give_their_last_result_but_never_a_placeholder_zero():
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_formula(0, 0, "=3/4", None, 0.75)
        sheet.write_formula(0, 1, "=A1")
        sheet.write_rich_string(0, 2, "2x10", book.add_format({"font_script": 1}), "3")
    table = parse_table(stream.getvalue(), "x")
    assert table.sheets[0].rows[0].cells == ["0.75", "=A1", "2x10^3"]
    assert "row 1: Cells hold formulas" in str(table.notices[0])


@pytest.mark.parametrize(("cell", "what"), [("XFD2", "columns"), ("A1048576", "rows")])
def test_one_far_away_cell_is_refused(cell, what):
    book = openpyxl.Workbook()
    book.active["A1"], book.active[cell] = "id", "x"
    book.save(stream := io.BytesIO())
    assert what in refusal(stream.getvalue())


def test_huge_repeat_counts_are_refused_only_when_they_hold_something():
    word, huge = "<text:p>x</text:p>", 10**12
    assert cells(ods(ods_row(word, 2, 2) + ods_row("", huge, huge))) == [["x", "x"]] * 2
    assert "rows" in refusal(ods(ods_row(word, rows=huge)))
    assert "columns" in refusal(ods(ods_row(word, columns=huge)))
    assert "cells" in refusal(ods(ods_row(word, rows=MAX_ROWS, columns=MAX_COLUMNS)))
    assert "longer" in refusal(ods(ods_row(f'<text:p><text:s text:c="{huge}"/></text:p>')))


def test_a_comment_is_not_part_of_its_cell():
    note = "<office:annotation><text:p>9</text:p></office:annotation>"
    assert cells(ods(ods_row(f"{note}<text:p>5</text:p>"))) == [["5"]]


def test_a_workbook_that_unpacks_too_far_is_refused_unread():
    assert "unpacks" in refusal(zipped(content=b" " * 100_000_001))


def test_entities_are_never_expanded():
    assert "damaged" in refusal(zipped(content='<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>'))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "a PDF"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a table"),
        (zipped(document="<a/>"), "zip archive"),
        (b"id,1\ns1," + b"9" * (MAX_CELL_LENGTH + 1), "row 2: A cell is longer"),
        (b"id,1\ns1," + b"9" * 500_000, "row 2: A cell is longer"),
        (b"x," * (MAX_COLUMNS + 1), "columns"),
        (b"id,1\n" + b"\n" * MAX_ROWS + b"s,1", "rows"),
        (b"\n" * 2_000_000, "rows"),
    ],
    ids=range(9),
)
def test_what_is_no_table_or_too_big_is_refused_by_its_cause(content, cause):
    assert cause in refusal(content)


def undated(content):
    """A zipped workbook holds the time of writing, which would change what the damage hits."""
    if not content.startswith(b"PK"):
        return content
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(stream, "w") as new:
        for each in old.infolist():
            member = re.sub(rb">[-0-9]{10}T[:0-9]{8}Z<", b">2030-01-01T00:00:00Z<", old.read(each))
            new.writestr(zipfile.ZipInfo(each.filename), member, each.compress_type)
    return stream.getvalue()


@settings(
    max_examples=40,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
@given(st.floats(0, 1), st.binary(max_size=4), st.booleans())
def test_a_damaged_workbook_never_crashes(workbook, share, noise, cut):
    whole = undated(workbook(CELLS))
    at = int(len(whole) * share)
    try:
        table = parse_table(whole[:at] + noise + (b"" if cut else whole[at + len(noise) :]), "x")
    except UserError as error:
        assert error.mend
    else:
        assert table.sheets
