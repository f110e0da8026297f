"""Number formats, struck-out text and merged cells, written by other libraries than ours."""

import io

import pytest
import xlsxwriter
import xlwt
from odf import opendocument, style, table, text

from examwright.exchange.rosters import read_roster
from examwright.exchange.spreadsheets import Row, parse_table
from examwright.exchange.spreadsheets.cells import shown
from examwright.exchange.spreadsheets.number_formats import CellFormat
from tests.exchange.test_responses import read, said

# A cell is a text, in which ~ opens and closes what is struck out, or (number, unit).
# A merge is (top, left, bottom, right), counted from 0.


def pieces(cell):
    return [(piece, bool(at % 2)) for at, piece in enumerate(cell.split("~")) if piece]


def cells_of(rows):
    return ((y, x, cell) for y, row in enumerate(rows) for x, cell in enumerate(row) if cell)


def spans(merges, y, x):
    """Rows and columns; None for a cell that is covered."""
    for top, left, bottom, right in merges:
        if top <= y <= bottom and left <= x <= right:
            return (bottom - top + 1, right - left + 1) if (y, x) == (top, left) else None
    return 1, 1


def xlsx(rows, merges=()):
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet, struck = book.add_worksheet(), book.add_format({"font_strikeout": 1})
        for merge in merges:
            sheet.merge_range(*merge, "")
        for y, x, cell in cells_of(rows):
            if isinstance(cell, tuple):
                sheet.write(y, x, cell[0], book.add_format({"num_format": f'0.0" {cell[1]}"'}))
            elif len(runs := pieces(cell)) == 1:
                sheet.write_string(y, x, runs[0][0], struck if runs[0][1] else None)
            else:
                parts = ([struck, piece] if is_struck else [piece] for piece, is_struck in runs)
                sheet.write_rich_string(y, x, *(each for part in parts for each in part))
    return stream.getvalue()


def xls(rows, merges=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("S", cell_overwrite_ok=True)
    for top, left, bottom, right in merges:
        sheet.merge(top, bottom, left, right)
    for y, x, cell in cells_of(rows):
        if isinstance(cell, tuple):
            sheet.write(y, x, cell[0], xlwt.easyxf("", f'0.0" {cell[1]}"'))
        elif len(runs := pieces(cell)) == 1:
            sheet.write(y, x, runs[0][0], xlwt.easyxf(f"font: struck_out {runs[0][1]}"))
        else:
            sheet.write_rich_text(y, x, [(a, xlwt.easyfont(f"struck_out {b}")) for a, b in runs])
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def ods(rows, merges=()):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="S")
    for family in ("text", "table-cell"):
        book.automaticstyles.addElement(made := style.Style(name=family, family=family))
        made.addElement(style.TextProperties(textlinethroughstyle="solid"))
    for y, row in enumerate(rows):
        sheet.addElement(line := table.TableRow())
        for x, cell in enumerate(row):
            size = spans(merges, y, x)
            line.addElement(ods_cell(cell, *size) if size else table.CoveredTableCell())
    book.spreadsheet.addElement(sheet)
    book.write(stream := io.BytesIO())
    return stream.getvalue()


def ods_cell(cell, rows, columns):
    made = table.TableCell(numberrowsspanned=rows, numbercolumnsspanned=columns)
    made.addElement(paragraph := text.P())
    if isinstance(cell, tuple):
        made.setAttribute("valuetype", "float")
        made.setAttribute("value", cell[0])
        paragraph.addText(f"{cell[0]:.1f} {cell[1]}")
    elif pieces(cell) == [(cell.strip("~"), True)]:
        made.setAttribute("stylename", "table-cell")
        paragraph.addText(cell.strip("~"))
    else:
        for piece, is_struck in pieces(cell):
            paragraph.addElement(text.Span(text=piece, stylename="text" if is_struck else "plain"))
    return made


def page(rows, merges=()):
    html = "<style>td.out, .font5 {text-decoration: line-through}</style><table>"
    for y, row in enumerate(rows):
        html += "<tr>"
        for x, cell in enumerate(row):
            if size := spans(merges, y, x):
                runs = pieces("{} {}".format(*cell) if isinstance(cell, tuple) else cell)
                opening = "<s>" if len(runs) > 1 else "<font class=font5>"
                html += "<td rowspan={} colspan={}>".format(*size)
                html += "".join(f"{opening}{a}</s>" if b else a for a, b in runs)
    return html.encode()


@pytest.fixture(params=[xlsx, xls, ods, page])
def saved(request):
    return request.param


def test_what_is_struck_out_is_not_read_and_that_is_said(saved):
    rows = [["id", "1a", "1b", "2"], ["1", "~75~80", "~9~", "4~00~ kN"], ["~007~", "~1~", "~2~"]]
    found = read(saved(rows))
    assert found.answers == {"1": {"1a": "80", "1b": "", "2": "4 kN"}}
    assert "cells B2, C2, D2, A3, B3, C3: What is struck out was not read." in said(found)


def test_a_unit_in_a_number_format_is_seen_with_all_the_figures(saved):
    [row] = parse_table(saved([[(5.574, "kN·m")]]), "x").sheets[0].rows
    assert row.shown(0) == "5.574 kN·m"


@pytest.mark.parametrize(
    ("code", "value", "seen"),
    [
        (r"0.00\ \m\m", 12.345, "12.345 mm"),
        ("0.00 mm", 12.5, "12.5 mm"),
        ('#,##0.0," kN"', 5570.0, "5.57 kN"),
        ('[>=1000]0.0," kN";0" N"', 900.0, "900 N"),
        ('0.0" T";-0.0" C"', -3.0, "-3 C"),
        ('General" °C"', 21.0, "21 °C"),
        ('0"%"', 85.0, "85%"),
        ('"ME/"000', 42.0, "ME/042"),
        ('0.00E+00" Pa"', 2e8, "200000000 Pa"),
        ('_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)', -4.5, "-4.5"),
        ("[Red]#,##0.00 [$€-407]", 4.5, "4.5"),
        ("0.0,", 5570.0, "5.57"),
        ("mm:ss.0", 0.5, "12:00:00"),
        ("[$-409]d-mmm;@", 46085.0, "2026-03-04"),
    ],
)
def test_what_a_number_format_adds(code, value, seen):
    assert shown(CellFormat(164, code).number(value)) == seen


def test_an_id_merged_down_belongs_to_each_of_its_rows(saved):
    rows = [["id", "item", "answer"], ["1", "1a", "5"], ["", "1b", "6"], ["007", "2", "7"]]
    found = read(saved(rows, [(1, 0, 2, 0)]))
    assert found.answers == {"1": {"1a": "5", "1b": "6"}, "007": {"2": "7"}}
    assert "row" not in said(found)


@pytest.mark.parametrize("parts", [("1a", "1b"), ("a", "b"), ("(a)", "b) Side")])
def test_a_header_of_two_rows(saved, parts):
    rows = [["id", "Q1", "", "Q2"], ["", *parts, ""], ["1", "5", "6", "7"]]
    found = read(saved(rows, [(0, 0, 1, 0), (0, 1, 0, 2), (0, 3, 1, 3)]))
    assert (found.answers, said(found)) == ({"1": {"1a": "5", "1b": "6", "2": "7"}}, "")


def test_an_answer_merged_over_two_boxes_is_in_doubt(saved):
    rows = [["id", "1a", "1b", "2"], ["1", "5", "", "7"], ["007", "absent", "", ""]]
    found = read(saved(rows, [(1, 1, 1, 2), (2, 1, 2, 3)]))
    assert found.answers == {"1": {"1a": "5", "1b": "5", "2": "7"}}
    assert (set(found.doubts), list(found.said_absent)) == ({("1", "1a"), ("1", "1b")}, ["007"])


def test_a_roster_with_merged_rooms_and_a_name_struck_off(saved):
    rows = [["room", "id", "name"], ["H1", "1", "Ada"], ["", "~2~", "~Bo~"], ["", "3", "Cy"]]
    roster = read_roster(parse_table(saved(rows, [(1, 0, 3, 0)]), "x"))
    assert [(x.name, x.extra["room"]) for x in roster.students] == [("Ada", "H1"), ("Cy", "H1")]


def test_hidden_rows_are_read_and_that_is_said():
    found = read("<table><tr><td>id<td>1a<tr style='display:none'><td>1<td>5<i hidden>0</i>")
    assert found.answers == {"1": {"1a": "5"}}
    assert "row 2: Hidden rows are read" in said(found)


@pytest.mark.parametrize(
    ("code", "shown"),
    [("0.0 [$kNm]", "5.5 kNm"), ("0.0 [$CAD]", "5.5"), ("0.0 [$lei-418]", "5.5")],
)
def test_a_unit_in_the_place_of_a_currency(code, shown):
    assert Row(1, [CellFormat(code=code).number(5.5)]).shown(0) == shown
