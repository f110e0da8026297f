"""Numbers that would be right in another unit."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from examwright.formulas.numbers import format_number
from examwright.grading.key_check.runs import Outcome, column_run
from examwright.grading.key_check.table import Cell, Finding, MarkedTable
from examwright.questions.model import NumericStep

# Between units of time, angle, speed, force, length and power, and their inverses.
_FACTORS = (60, 3600, 3.6, math.tau, 60 / math.tau, 180 / math.pi, 9.81, 25.4, 1 / 0.7457)
_BARE = re.compile(r"[^a-df-wyzA-DF-WYZ°%]*[0-9][ .]*")  # e and x are for powers of ten
_MOST_POWERS_OF_TEN = 12
_ZERO_CELSIUS = 273.15
_FEWEST_IN_A_ROW = 3
_LEAST_SHARE_OF_A_ROW = 0.6


class _Scale(NamedTuple):
    """How a written number relates to the right one: `factor` times it, plus `offset`."""

    factor: float
    offset: float = 0.0

    def __str__(self) -> str:
        if self.offset:
            return "on another scale of temperature"
        size = format_number(float(f"{max(self.factor, 1 / self.factor):.4g}"))
        return f"{size} times too {'large' if self.factor > 1 else 'small'}"


def rescaled_answers(table: MarkedTable) -> Iterator[Finding]:
    wrong = (cell for cells in table.not_right.values() for cell in cells)
    scales = {cell: scale for cell in wrong if (scale := _scale_of(table, cell))}
    for column in table.columns():
        for scale, _ in Counter(scales[x] for x in column if x in scales).most_common(1):
            yield from _column(table, column, scale)
    counts = Counter(student for student, _ in scales)
    for student in (each for each, count in counts.items() if count > 1):
        yield from _row(table, student)


def _column(table: MarkedTable, column: list[Cell], scale: _Scale) -> Iterator[Finding]:
    def outcome(cell: Cell) -> Outcome:
        if not _is_bare(table, cell):
            return Outcome.SILENT
        if table.mark(cell).verdict == "correct":
            return Outcome.RIGHT
        return Outcome.FITS if _scale_of(table, cell) == scale else Outcome.WRONG

    outcomes = list(map(outcome, column))
    if run := column_run(outcomes):
        cells = [column[at] for at in run if outcomes[at] in (Outcome.FITS, Outcome.WRONG)]
        reason = f"The numbers in this column seem to be in another unit: they are {scale}."
        mend = "If they are, put that unit in the column's header and grade the file again."
        yield Finding(cells, f"item {column[0][1]}", reason, mend)


def _row(table: MarkedTable, student: str) -> Iterator[Finding]:
    """A row with its points in the wrong places, or with every number in SI base units."""
    bare = [cell for cell in table.row(student) if _is_bare(table, cell)]
    scales = {cell: scale for cell in bare if (scale := _scale_of(table, cell))}
    steps = {cell: step for cell in bare if (step := table.keys.step(cell))}
    prefixed = [cell for cell, step in steps.items() if not math.isclose(step.unit.scale, 1)]
    in_base_units = [
        cell
        for cell in prefixed
        if cell in scales and math.isclose(scales[cell].factor, steps[cell].unit.scale)
    ]
    groups = ((in_base_units, prefixed), (list(scales), bare))
    slips = Counter(scale for cell, scale in scales.items() if not table.is_right(cell))
    has_none_correct = all(table.mark(cell).verdict != "correct" for cell in bare)
    if any(_is_most_of(table, *each) for each in groups) or (
        has_none_correct and max(slips.values(), default=0) >= _FEWEST_IN_A_ROW
    ):
        cells = [cell for cell in bare if table.mark(cell).verdict != "correct"]
        reason = "The numbers in this row seem to be in other units than those of their boxes."
        mend = "If they are, type each one's unit after it and grade the file again."
        yield Finding(cells, student, reason, mend)


def _is_most_of(table: MarkedTable, found: list[Cell], among: list[Cell]) -> bool:
    """Whether `found` is most of `among`, and more than one slip that was carried on."""
    pieces = {table.keys.labels(student)[label].piece.index for student, label in found}
    slips = sum(not table.is_right(cell) for cell in found)
    is_repeated = slips >= _FEWEST_IN_A_ROW or (len(found) == len(among) and len(pieces) > 1)
    return is_repeated and len(found) >= max(_FEWEST_IN_A_ROW, _LEAST_SHARE_OF_A_ROW * len(among))


def _is_bare(table: MarkedTable, cell: Cell) -> bool:
    """Whether it is a number with no unit of its own."""
    return bool(_BARE.fullmatch(table.text(cell))) and table.mark(cell).value is not None


def _scale_of(table: MarkedTable, cell: Cell) -> _Scale | None:
    step = table.keys.step(cell)
    if not step or not _is_bare(table, cell) or table.mark(cell).verdict == "correct":
        return None
    number, key = table.mark(cell).value, table.keys.value(cell, step)
    if not number or not key or table.keys.accepts_number(cell, step, 0.0):
        return None
    fitting = (
        scale
        for scale in _likely_scales(number / key, step)
        if table.keys.accepts_number(cell, step, (number - scale.offset) / scale.factor)
    )
    return next(fitting, None)


def _likely_scales(ratio: float, step: NumericStep) -> Iterator[_Scale]:
    if step.unit.pretty in ("°C", "K"):
        yield _Scale(1, _ZERO_CELSIUS if step.unit.offset else -_ZERO_CELSIUS)
    if not 0 < ratio < math.inf:
        return
    if 0 < abs(power := round(math.log10(ratio))) <= _MOST_POWERS_OF_TEN:
        yield _Scale(10.0**power)
    if step.unit.pretty:
        size = max(ratio, 1 / ratio)
        nearest = min(_FACTORS, key=lambda factor: abs(math.log(size / factor)))
        yield _Scale(nearest if ratio > 1 else 1 / nearest)
