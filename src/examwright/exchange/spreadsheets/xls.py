"""Cells of an Excel 97-2003 workbook."""

import io
from typing import Any

import xlrd

from examwright.errors import UserError
from examwright.exchange.spreadsheets import number_formats
from examwright.exchange.spreadsheets.model import RowCollector

_FIRST_CUSTOM_FORMAT = 164
_LOCKED = "EncryptedPackage".encode("utf-16-le")  # how an XLSX with a password is wrapped


def read_xls(content: bytes, collector: RowCollector) -> None:
    book = _opened(content)
    showers = [_formatter(book, style.format_key) for style in book.xf_list]
    for sheet in book.sheets():
        if sheet.visibility:
            collector.skip_hidden_sheet(sheet.name)
            continue
        collector.start_sheet(sheet.name)
        for row in range(sheet.nrows):
            columns = range(sheet.row_len(row))
            collector.add(row + 1, [_content(book, sheet, row, each, showers) for each in columns])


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


def _formatter(book: Any, format_id: int) -> number_formats.NumberFormatter:
    is_custom = format_id >= _FIRST_CUSTOM_FORMAT and format_id in book.format_map
    code = book.format_map[format_id].format_str if is_custom else None
    return number_formats.formatter_for(format_id, code, from_1904=bool(book.datemode))


def _content(
    book: Any, sheet: Any, row: int, column: int, showers: list[number_formats.NumberFormatter]
) -> str:
    kind, value = sheet.cell_type(row, column), sheet.cell_value(row, column)
    if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return showers[int(sheet.cell_xf_index(row, column))](float(value))
    if kind == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if value else "FALSE"
    if kind == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(value, "#N/A"))
    text = str(value)
    for offset, font in reversed(sheet.rich_text_runlist_map.get((row, column), ())):
        if book.font_list[font].escapement == 1:  # a superscript: 10^3, not 103
            text = f"{text[:offset]}^{text[offset:]}"
    return text
