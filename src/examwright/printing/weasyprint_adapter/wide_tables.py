"""Tables that are wider than their column: set a little smaller, or continued in bands below."""

import re
from collections.abc import Iterator, Sequence
from copy import deepcopy
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from weasyprint.formatting_structure import boxes

from examwright.printing.weasyprint_adapter.fragments import content_number
from examwright.text.slots import SLOT

_SMALLEST_SCALE = 0.85
_ROUNDING = 1.0
#: Borders and any padding in fixed units do not shrink with the type.
_SPARE = 0.99
_ROWS_WITH_A_KEY = 3
_BETWEEN_BANDS = "margin-top: 0.8em"
_TAG = re.compile("<[^>]*>")


class WideTable(NamedTuple):
    #: Its place among the tables of the document.
    number: int
    column_widths: Sequence[float]
    width: float
    room: float
    font_size: float


def wide_tables(document: Any, root: Element) -> list[WideTable]:
    """The tables of a laid-out document that do not fit."""
    numbers = {table: number for number, table in enumerate(root.iter("table"))}
    found = {}
    for page in document.pages:
        for table, room in _tables_in(page._page_box, page._page_box.width):
            # A layout that gives a table its width means it.
            is_free = table.element in numbers and table.style["width"] == "auto"
            if is_free and table.border_width() > room + _ROUNDING:
                number, widths = numbers[table.element], list(table.column_widths)
                in_order = widths[::-1] if table.style["direction"] == "rtl" else widths
                size = table.style["font_size"]
                found[number] = WideTable(number, in_order, table.border_width(), room, size)
    return list(found.values())


def _tables_in(box: Any, room: float) -> Iterator[tuple[Any, float]]:
    for child in box.children:
        if isinstance(child, boxes.TableBox):
            yield child, room
        elif isinstance(child, boxes.BlockBox):
            yield from _tables_in(child, room if child.is_table_wrapper else child.width)


def fit_tables(root: Element, wide: Sequence[WideTable], formulas: Sequence[str]) -> None:
    """Change the tables of a document that is about to be laid out again."""
    tables = list(root.iter("table"))
    for measured in wide:
        table = tables[measured.number]
        rows = list(table.iter("tr"))
        has_spans = any(cell.get("colspan") or cell.get("rowspan") for row in rows for cell in row)
        if has_spans or measured.room / measured.width >= _SMALLEST_SCALE:
            _shrink(table, measured, measured.width)
            continue
        repeated = [0] if _has_row_headings(rows, formulas) else []
        parent = next(each for each in root.iter() if table in list(each))
        at = list(parent).index(table)
        bands = _bands(measured, repeated)
        parent[at : at + 1] = [_band(table, measured, x, x is bands[0]) for x in bands]
        parent[at + len(bands) - 1].tail = table.tail


def _add_style(element: Element, style: str) -> None:
    element.set("style", f"{element.get('style', '')}; {style}")


def _shrink(table: Element, measured: WideTable, width: float) -> None:
    if width > measured.room:
        scale = max(_SPARE * measured.room / width, _SPARE * _SMALLEST_SCALE)
        _add_style(table, f"font-size: {measured.font_size * scale:.2f}px")
        if scale * width > measured.room:
            _add_style(table, "table-layout: fixed; width: 100%")


def _has_row_headings(rows: Sequence[Element], formulas: Sequence[str]) -> bool:
    """Whether the first column names the rows. Repeated, mere readings would be counted twice."""

    def is_named(cell: Element) -> bool:
        numbers = (content_number(each) for each in cell.iter())
        maths = "".join(_TAG.sub("", formulas[x]) for x in numbers if x is not None)
        text = ("".join(cell.itertext()).strip() or maths).lstrip("(+-−$€£")
        return not (text[:1].isdigit() or SLOT.match(text))

    head, *body = [is_named(row[0]) for row in rows if len(row)] or [False]
    return head and (all(body) or len(body) >= _ROWS_WITH_A_KEY)


def _bands(measured: WideTable, repeated: list[int]) -> list[list[int]]:
    """The columns of each band: the fewest bands, made as even as they can be."""
    widths = measured.column_widths

    def packed(room: float) -> list[list[int]]:
        bands = [list(repeated)]
        for column in range(len(repeated), len(widths)):
            if bands[-1] != repeated and sum(widths[x] for x in (*bands[-1], column)) > room:
                bands.append(list(repeated))
            bands[-1].append(column)
        return bands

    room = measured.room - (measured.width - sum(widths))
    fewest = len(packed(room))
    return next(x for share in range(1, 51) if len(x := packed(room * share / 50)) == fewest)


def _band(table: Element, measured: WideTable, columns: list[int], is_first: bool) -> Element:
    band = deepcopy(table)
    band.tail = None
    for row in band.iter("tr"):
        row[:] = [cell for at, cell in enumerate(row) if at in columns]
    if not is_first:
        band[:] = [each for each in band if each.tag != "caption"]
        _add_style(band, _BETWEEN_BANDS)
    _shrink(band, measured, sum(measured.column_widths[each] for each in columns))
    return band
