"""Kinds of cell. Each is the text that is stored, and knows what else a person sees in it."""

from collections.abc import Iterable
from typing import NamedTuple, Self


class NumberCell(str):
    """A cell stored as a number. Its point is a decimal point, whatever the course's mark is."""

    __slots__ = ()


class DateCell(str):
    """A cell stored as a date or a time, in ISO form."""

    __slots__ = ()


class FormattedCell(str):
    """A cell to which its format adds words, such as a unit."""

    shown: str

    def __new__(cls, stored: str, shown: str) -> Self:
        cell = super().__new__(cls, stored)
        cell.shown = shown
        return cell


class FormattedNumber(FormattedCell, NumberCell):
    """A number to which its format adds words."""


class Merge(NamedTuple):
    """A range of merged cells. Rows count from 1 and columns from 0, and both ends are in it."""

    top: int
    left: int
    bottom: int
    right: int


class CoveredCell(str):
    """An empty cell in a merged range, whose first cell is `origin`."""

    origin: str
    merge: Merge

    def __new__(cls, origin: str, merge: Merge) -> Self:
        cell = super().__new__(cls, "")
        cell.origin, cell.merge = origin, merge
        return cell


class TextRun(NamedTuple):
    """A stretch of a cell's text that is in one font."""

    text: str
    is_struck: bool | None = None  # None when it is as the cell's own font says
    is_raised: bool = False


def shown(cell: str) -> str:
    """The cell with the words that its format adds."""
    return cell.shown if isinstance(cell, FormattedCell) else cell


def standing_text(runs: Iterable[TextRun], is_cell_struck: bool) -> tuple[str, bool]:
    """The text that is not struck out, and whether any is. A superscript gives 10^3, not 103."""
    pieces, has_struck, was_raised = [], False, False
    for run in runs:
        if is_cell_struck if run.is_struck is None else run.is_struck:
            has_struck = has_struck or bool(run.text.strip())
        elif run.text:
            pieces.append(f"^{run.text}" if run.is_raised and not was_raised else run.text)
            was_raised = run.is_raised
    text = "".join(pieces)
    return text.strip() if has_struck else text, has_struck
