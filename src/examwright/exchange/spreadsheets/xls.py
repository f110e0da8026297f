"""Cells of an Excel 97-2003 workbook."""

import io
from typing import Any

import xlrd

from examwright.errors import UserError
from examwright.exchange.spreadsheets.cells import Merge, TextRun
from examwright.exchange.spreadsheets.model import RowCollector
from examwright.exchange.spreadsheets.number_formats import CellFormat

_FIRST_CUSTOM_FORMAT = 164
_LOCKED = "EncryptedPackage".encode("utf-16-le")  # how an XLSX with a password is wrapped


def read_xls(content: bytes, collector: RowCollector) -> None:
    book = _opened(content)
    formats = [_format(book, style.format_key) for style in book.xf_list]
    for sheet in book.sheets():
        if sheet.visibility:
            collector.skip_hidden_sheet(sheet.name)
            continue
        collector.start_sheet(sheet.name)
        for row in range(sheet.nrows):
            cells = (_cell(sheet, row, x, formats, collector) for x in range(sheet.row_len(row)))
            collector.add(row + 1, list(cells))
            if row in sheet.rowinfo_map and sheet.rowinfo_map[row].hidden:
                collector.note_hidden_row(row + 1)
        for top, below, left, beyond in sheet.merged_cells:
            collector.merge(Merge(top + 1, left, below, beyond - 1))


def _opened(content: bytes) -> Any:
    try:
        return xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception as error:  # xlrd raises whatever a damaged record happens to cause
        if _LOCKED in content or "encrypted" in str(error):
            cause = "The workbook is protected by a password."
            raise UserError(cause, "Save a copy without one.") from None
        raise ValueError(error) from None


def _format(book: Any, format_id: int) -> CellFormat:
    is_custom = format_id >= _FIRST_CUSTOM_FORMAT and format_id in book.format_map
    code = book.format_map[format_id].format_str if is_custom else None
    return CellFormat(format_id, code, from_1904=bool(book.datemode))


def _cell(
    sheet: Any, row: int, column: int, formats: list[CellFormat], collector: RowCollector
) -> str:
    if sheet.cell_type(row, column) in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
        return ""
    style, fonts = int(sheet.cell_xf_index(row, column)), sheet.book.font_list
    text = _content(sheet, row, column, formats[style])
    is_struck = bool(fonts[sheet.book.xf_list[style].font_index].struck_out)
    changes = sheet.rich_text_runlist_map.get((row, column), ())
    if not changes and not is_struck:
        return text
    ends = [*(offset for offset, _ in changes), len(text)]
    runs = [TextRun(text[: ends[0]])] + [
        TextRun(text[start:end], bool(fonts[font].struck_out), fonts[font].escapement == 1)
        for (start, font), end in zip(changes, ends[1:], strict=True)
    ]
    return formats[style].text(collector.text_of(runs, is_struck, row + 1, column))


def _content(sheet: Any, row: int, column: int, cell_format: CellFormat) -> str:
    kind, value = sheet.cell_type(row, column), sheet.cell_value(row, column)
    if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return cell_format.number(float(value))
    if kind == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if value else "FALSE"
    if kind == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(value, "#N/A"))
    return cell_format.text(str(value))
