import datetime
import io

import openpyxl
import pytest
import xlwt
from odf import opendocument, style, table, text

FORMATS = {"percent": "0%", "date": "d-mmm", "padded": "00000"}


def _xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == "hidden" else "visible"
        for at, row in enumerate(rows, start=1):
            for column, cell in enumerate(row, start=1):
                value, shown = cell if isinstance(cell, tuple) else (cell, None)
                sheet.cell(at, column, value).number_format = FORMATS.get(shown, "General")
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def _xls(sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name == "hidden")
        for at, row in enumerate(rows):
            for column, cell in enumerate(row):
                value, shown = cell if isinstance(cell, tuple) else (cell, None)
                if value == "#DIV/0!":
                    sheet.row(at).set_cell_error(column, value)
                else:
                    sheet.write(at, column, value, xlwt.easyxf("", FORMATS.get(shown, "General")))
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def _ods_cell(cell):
    value, shown = cell if isinstance(cell, tuple) else (cell, None)
    if isinstance(value, datetime.date):
        made = table.TableCell(valuetype="date", datevalue=value.isoformat())
    elif isinstance(value, int | float):
        made = table.TableCell(
            valuetype="percentage" if shown == "percent" else "float", value=value
        )
    else:
        made = table.TableCell(valuetype="string")
    made.addElement(text.P(text=f"{value:05}" if shown == "padded" else str(value or "")))
    return made


def _ods(sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    hidden = style.Style(name="hidden", family="table")
    hidden.addElement(style.TableProperties(display="false"))
    book.automaticstyles.addElement(hidden)
    for name, rows in sheets.items():
        sheet = table.Table(name=name, **({"stylename": hidden} if name == "hidden" else {}))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for cell in row:
                line.addElement(_ods_cell(cell))
        book.spreadsheet.addElement(sheet)
    book.write(stream := io.BytesIO())
    return stream.getvalue()


@pytest.fixture(params=[_xlsx, _xls, _ods], ids=["xlsx", "xls", "ods"])
def workbook(request):
    """Bytes of each kind of workbook, written by other libraries than those that read them.

    A cell is a value or (value, format); a sheet named "hidden" is hidden.
    """
    return lambda rows=None, **sheets: request.param(sheets or {"Sheet1": rows})
