"""Writing tables in which no name or answer can become a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from examwright.errors import UserError
from examwright.files.text import atomic_write

CellValue = str | int | float | Decimal | None
Rows = Iterable[Sequence[CellValue]]

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_OPENS_A_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
# A spreadsheet set up for semicolons splits an unquoted cell there, so what follows counts too.
_OPENS_ONE_AFTER_A_SPLIT = re.compile(r'([;\t\n\r])(?=[ "]{0,20}[=+\-@])')
_NARROWEST, _WIDEST = 8, 50
_ROWS_MEASURED = 200


def write_table(path: Path, header: Sequence[str], rows: Rows, sheet: str = "Sheet1") -> None:
    """Write CSV, TSV or XLSX, as the suffix says."""
    suffix = path.suffix.lower()
    if suffix == ".xlsx":
        write_file(path, xlsx_bytes({sheet: (header, rows)}))
    elif suffix in _SEPARATORS:
        write_file(path, csv_bytes(header, rows, separator=_SEPARATORS[suffix]))
    else:
        mend = "End the name in .csv, .tsv or .xlsx."
        raise UserError("A table cannot be written in that form.", mend, file=str(path))


def write_file(path: Path, content: bytes) -> None:
    if path.is_dir():
        raise UserError("That is a folder.", "Name a file.", file=str(path))
    try:
        with atomic_write(path) as scratch:
            scratch.write_bytes(content)
    except PermissionError:
        mend = "Close it if it is open in another program, or choose another place."
        raise UserError("It cannot be written.", mend, file=str(path)) from None


def csv_bytes(
    header: Sequence[str], rows: Rows, *, separator: str = ",", byte_order_mark: bool = True
) -> bytes:
    """A table as CSV in UTF-8, which Excel knows only by the byte-order mark."""
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator)
    writer.writerow(map(_without_formula, header))
    writer.writerows(map(_without_formula, row) for row in rows)
    return stream.getvalue().encode("utf-8-sig" if byte_order_mark else "utf-8", "replace")


def _without_formula(cell: CellValue) -> CellValue:
    if isinstance(cell, Decimal):
        return f"{cell.normalize():f}"
    if not isinstance(cell, str):
        return cell
    text = _OPENS_ONE_AFTER_A_SPLIT.sub(r"\1'", cell)
    return f"'{text}" if _OPENS_A_FORMULA.match(text) else text


def new_workbook(stream: io.BytesIO) -> Any:
    import xlsxwriter  # only some commands write workbooks

    options = {"strings_to_formulas": False, "strings_to_urls": False, "nan_inf_to_errors": True}
    return xlsxwriter.Workbook(stream, {"in_memory": True, **options})


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    # XlsxWriter copies a string of this shape into the file as markup.
    is_markup = text.startswith("<r>") and text.endswith("</r>")
    sheet.write_string(row, column, f"{text} " if is_markup else text, style)


def xlsx_bytes(sheets: Mapping[str, tuple[Sequence[str], Rows]]) -> bytes:
    """A workbook with a sheet for each (header, rows). Text stays text and numbers are numbers."""
    stream = io.BytesIO()
    with new_workbook(stream) as book:
        bold = book.add_format({"bold": True, "bottom": 1, "num_format": "@"})
        text = book.add_format({"num_format": "@"})
        for name, (header, rows) in sheets.items():
            sheet = book.add_worksheet(re.sub(r"[\[\]:*?/\\']", " ", name)[:31])
            sheet.freeze_panes(1, 1)
            table: list[Sequence[CellValue]] = [header, *rows]
            for index, row in enumerate(table):
                for column, cell in enumerate(row):
                    if isinstance(cell, str):
                        write_text(sheet, index, column, cell, text if index else bold)
                    elif cell is not None:
                        sheet.write_number(index, column, float(cell))
            for column in range(len(header)):
                cells = (row[column] for row in table[:_ROWS_MEASURED] if column < len(row))
                sheet.set_column(column, column, column_width(cells))
    return stream.getvalue()


def column_width(cells: Iterable[CellValue]) -> int:
    longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
    return min(max(longest + 2, _NARROWEST), _WIDEST)
