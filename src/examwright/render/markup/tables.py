"""A data table in the least height: run across the page, turned on its side, or folded."""

import re
from collections.abc import Sequence
from html import escape
from math import ceil
from typing import NamedTuple

from examwright.formulas.numbers import format_number
from examwright.formulas.tables import Table, TableColumn
from examwright.render.markup.markdown import inline

# Sizes at the style sheet's 9.5 pt.
_CHARACTER_MM = 1.7
_PADDING_MM = 3.0
_ROW_MM = 4.6
_HEADING_ROWS = 2
_TAG = re.compile("<[^>]*>")


class Arranged(NamedTuple):
    html: str
    height_mm: float


class _TableCells(NamedTuple):
    label: str
    values: list[str]


def data_table(table: Table, width_mm: float, *, headings_wrap: bool = True) -> Arranged:
    columns = [
        _TableCells(_label(column), [format_number(each) for each in column.values])
        for column in table.columns.values()
    ]
    title = inline(table.title)
    note = f'<p class="note">{inline(table.note)}</p>' if table.note else ""
    if len(columns) == 1:
        values = ", ".join(columns[0].values)
        html = f"<p><b>{title}.</b> {columns[0].label}: {values}</p>"
        height = ceil(_width(html) / width_mm) * _ROW_MM
    else:
        ways = _on_its_side(columns, width_mm), _folded(columns, width_mm, headings_wrap)
        rows, height = min(ways, key=lambda each: each.height_mm)
        html, height = f"<table><caption>{title}</caption>{rows}</table>", height + _ROW_MM
    return Arranged(f'<div class="data">{html}{note}</div>', height + _ROW_MM * (1 + bool(note)))


def _label(column: TableColumn) -> str:
    unit = f" ({escape(column.unit.pretty)})" if column.unit.pretty else ""
    return inline(column.label) + unit


def _width(html: str) -> float:
    return len(_TAG.sub("", html)) * _CHARACTER_MM + _PADDING_MM


def _on_its_side(columns: Sequence[_TableCells], width_mm: float) -> Arranged:
    """The table with each column as a row, continued in further bands if it is too long."""
    count = len(columns[0].values)
    room = width_mm - max(_width(each.label) for each in columns)
    widest = max(_width(value) for each in columns for value in each.values)
    bands = ceil(count / max(1, int(room / widest)))
    size = ceil(count / bands)
    html = "".join(
        "<tbody>"
        + "".join(
            f'<tr><th scope="row">{label}</th>{_cells(values[start : start + size])}</tr>'
            for label, values in columns
        )
        + "</tbody>"
        for start in range(0, count, size)
    )
    return Arranged(html, bands * len(columns) * _ROW_MM)


def _folded(columns: Sequence[_TableCells], width_mm: float, headings_wrap: bool) -> Arranged:
    """The table upright, with the lower rows moved up beside the upper ones."""
    count = len(columns[0].values)
    width = 0.0
    for label, values in columns:
        heading = _TAG.sub("", label).split() if headings_wrap else [label]
        width += max(map(_width, [*heading, *values]))
    size = ceil(count / max(1, int(width_mm / width)))
    starts = range(0, count, size)
    head = "".join(f'<th scope="col">{each.label}</th>' for each in columns) * len(starts)
    rows = []
    for row in range(size):
        folds = ([each.values[at + row] for each in columns] for at in starts if at + row < count)
        cells = (_cells(each).replace("<td>", '<td class="fold">', 1) for each in folds)
        rows.append(f"<tr>{''.join(cells)}</tr>")
    html = f"<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody>"
    return Arranged(html, (size + _HEADING_ROWS) * _ROW_MM)


def _cells(values: Sequence[str]) -> str:
    return "".join(f"<td>{each}</td>" for each in values)
