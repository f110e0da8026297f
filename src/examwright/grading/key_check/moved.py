"""Answers that would be right in another column, in another row or on another paper."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from operator import itemgetter

from examwright.exams.model import Exam
from examwright.grading.key_check.runs import Outcome, best_run, column_run, widened
from examwright.grading.key_check.table import GUESSABLE, Cell, Finding, Keys, MarkedTable

_Move = Callable[[Cell], Cell | None]  # where an answer would belong; None if off the table

_SIDEWAYS = [sign * columns for columns in range(1, 9) for sign in (1, -1)]
_NEAR = 3  # columns
_FEWEST_FROM_AFAR = 4  # numbers, since many places are tried
_CLOSE_TO_A_KEY = 0.01
_MOST_SHARING_A_KEY = 50
_RIGHT_WHEN_MOVED_BACK = 0.8  # the share of a misplaced stretch that is expected to be right
_FEWEST_IN_A_ROW = 2
_FEWEST_IN_A_COLUMN = 3
_CELLS_SAMPLED = 12
_CHECK_THE_ROW = "Check the row against the paper, correct it and grade the file again."
_CHECK_THE_COLUMN = "Check the column and its header, correct it and grade the file again."


def moved_answers(table: MarkedTable) -> Iterator[Finding]:
    yield from _shifted_rows(table)
    yield from _rows_and_columns_of_neighbours(table)
    yield from _columns_of_other_items(table)
    yield from _rows_of_other_students(table)


def fits_other_papers(table: MarkedTable, students: Iterable[str], other: Exam) -> bool:
    """Whether these rows, taken together, answer their papers in another exam."""
    keys = Keys(other)
    cells = [cell for student in students for cell in table.row(student)]
    if sum(not table.is_right(x) and table.fits(x, x, keys) for x in cells) < _FEWEST_IN_A_ROW:
        return False
    weight = sum(_weight(table, cell, cell, keys, among_papers=True) for cell in cells)
    return best_run([weight], 1) is not None


def rows_of_other_papers(table: MarkedTable, other: Exam) -> Iterator[Finding]:
    """Rows that answer the student's paper in another exam, such as one that was replaced."""
    keys = Keys(other)
    for student, wrong in table.not_right.items():
        if sum(table.fits(cell, cell, keys) for cell in wrong) < _FEWEST_IN_A_ROW:
            continue
        row = table.row(student)
        weights = [_weight(table, cell, cell, keys, among_papers=True) for cell in row]
        if best_run([sum(weights)], len(row)):
            reason = f"It seems to answer the paper of '{other.id}', which has other numbers."
            mend = f"If that paper was sat, grade the row as '{other.id}'."
            yield Finding(row, student, reason, mend)


def _shifted_rows(table: MarkedTable) -> Iterator[Finding]:
    for student, wrong in table.not_right.items():
        if len(wrong) < _FEWEST_IN_A_ROW:
            continue
        row = table.row(student)
        numbers = [cell for cell in wrong if table.mark(cell).value is not None]
        for offset in _SIDEWAYS:
            is_near = abs(offset) <= _NEAR
            tried, fewest = (wrong, _FEWEST_IN_A_ROW) if is_near else (numbers, _FEWEST_FROM_AFAR)
            targets = dict(zip(row[max(-offset, 0) :], row[max(offset, 0) :], strict=False))
            if cells := _stretch(table, row, tried, targets.get, fewest):
                columns = "one column" if abs(offset) == 1 else f"{abs(offset)} columns"
                side = "left" if offset > 0 else "right"
                reason = f"The answers here seem to stand {columns} too far to the {side}."
                yield Finding(cells, student, reason, _CHECK_THE_ROW)
                break


def _rows_and_columns_of_neighbours(table: MarkedTable) -> Iterator[Finding]:
    order = table.order
    for side, pairs in (
        ("below", pairwise(order)),
        ("above", pairwise(reversed(order))),
    ):
        neighbours = dict(pairs)

        def move(cell: Cell, neighbours: dict[str, str] = neighbours) -> Cell | None:
            return (neighbours[cell[0]], cell[1]) if cell[0] in neighbours else None

        reason = f"The answers here seem to belong in the row {side}."
        by_label = defaultdict(list)
        for student, wrong in table.not_right.items():
            fitting = [cell for cell in wrong if _fits_a_free_box(table, cell, move(cell))]
            for cell in fitting:
                by_label[cell[1]].append(cell)
            if len(fitting) < _FEWEST_IN_A_ROW or _is_own_row(table, neighbours[student]):
                continue
            if cells := _stretch(table, table.row(student), fitting, move, _FEWEST_IN_A_ROW):
                yield Finding(cells, student, reason, _CHECK_THE_ROW)
        for label, fitting in by_label.items():
            column = [(each, label) for each in order if label in table.keys.labels(each)]
            starts = len(column) * len(table.keys.labels(order[0]))
            if cells := _stretch(table, column, fitting, move, _FEWEST_IN_A_COLUMN, starts):
                yield Finding(cells, f"item {label}", reason, _CHECK_THE_COLUMN)


def _rows_of_other_students(table: MarkedTable) -> Iterator[Finding]:
    """Rows that stand against the wrong id, as when the column of ids is sorted by itself."""
    rows = {x: its for x, its in table.not_right.items() if len(its) >= _FEWEST_FROM_AFAR}
    unclaimed = [each for each in table.keys.papers if not _is_own_row(table, each)]
    owners = _KeyOwners(table.keys, unclaimed)
    for student in filter(rows.__contains__, unclaimed):
        values = ((cell[1], table.mark(cell).value) for cell in rows[student])
        votes = Counter(x for label, value in values if value for x in owners.near(label, value))
        for owner, _ in votes.most_common(1):
            row = table.row(student)
            targets = {cell: (owner, cell[1]) for cell in row}
            starts = len(row) * len(unclaimed)
            if _stretch(table, row, rows[student], targets.get, _FEWEST_FROM_AFAR, starts):
                reason = "The answers here seem to be for another student's paper."
                yield Finding(row, f"{student} fits {owner}", reason, _CHECK_THE_ROW)


class _KeyOwners:
    """An index of students by their keys, which spares trying each row on every paper."""

    def __init__(self, keys: Keys, students: Iterable[str]) -> None:
        self._by_label: dict[str, list[tuple[float, str]]] = defaultdict(list)
        for cell in ((student, label) for student in students for label in keys.labels(student)):
            if step := keys.step(cell):
                self._by_label[cell[1]].append((keys.value(cell, step), cell[0]))
        for each in self._by_label.values():
            each.sort()

    def near(self, label: str, value: float) -> list[str]:
        """Those whose key is close to a value; none if so many share it that it tells nothing."""
        found, margin = self._by_label[label], abs(value) * _CLOSE_TO_A_KEY
        start = bisect_left(found, value - margin, key=itemgetter(0))
        end = bisect_right(found, value + margin, key=itemgetter(0))
        return [x for _, x in found[start:end]] if end - start <= _MOST_SHARING_A_KEY else []


def _is_own_row(table: MarkedTable, student: str) -> bool:
    """Whether a row answers its own paper, so that a neighbour who matches it has copied."""
    right = (x for x in table.row(student) if table.mark(x).verdict == "correct")
    return sum(table.keys.chance(cell) < GUESSABLE for cell in right) > 1


def _columns_of_other_items(table: MarkedTable) -> Iterator[Finding]:
    not_right = {cell for cells in table.not_right.values() for cell in cells}
    for column in table.columns():
        wrong = [cell for cell in column if cell in not_right]
        if len(wrong) < _FEWEST_IN_A_COLUMN:
            continue
        # A stretch may be anywhere, so the sample is spread over the column.
        sample = wrong[:: math.ceil(len(wrong) / _CELLS_SAMPLED)]
        student, label = column[0]
        for other in table.keys.labels(student):
            is_likely = sum(_fits_a_free_box(table, x, (x[0], other)) for x in sample) > 1
            if other != label and is_likely and (cells := _column_of(table, column, wrong, other)):
                reason = f"The answers in this column seem to be those of item {other}."
                yield Finding(cells, f"item {label}", reason, _CHECK_THE_COLUMN)
                break


def _column_of(table: MarkedTable, column: list[Cell], wrong: list[Cell], other: str) -> list[Cell]:
    """The cells of a column that hold the answers of another item."""
    fitting = {cell for cell in wrong if _fits_a_free_box(table, cell, (cell[0], other))}
    if table.keys.step((column[0][0], other)):
        # A class may well confuse two quantities, so chance is not the only rival.
        run = column_run([_outcome(table, cell, cell in fitting) for cell in column])
        return [column[at] for at in run or ()]
    if len({table.mark(cell).letters or table.text(cell).upper() for cell in fitting}) < 2:
        return []  # one popular wrong option
    # Every pair of items is tried, and a false alarm here holds the whole class.
    starts = len(column) * len(table.keys.labels(column[0][0])) ** 2
    return _stretch(table, column, wrong, lambda x: (x[0], other), _FEWEST_IN_A_COLUMN, starts)


def _outcome(table: MarkedTable, cell: Cell, fits: bool) -> Outcome:
    if not table.is_filled(cell):
        return Outcome.SILENT
    return Outcome.FITS if fits else Outcome.RIGHT if table.is_right(cell) else Outcome.WRONG


def _fits_a_free_box(table: MarkedTable, cell: Cell, target: Cell | None) -> bool:
    """Whether an answer is right in a box that lacks its own; else it is a repeat or a copy."""
    return target is not None and table.fits(cell, target) and not table.is_right(target)


def _stretch(
    table: MarkedTable,
    line: Sequence[Cell],
    wrong: Sequence[Cell],
    move: _Move,
    fewest: int,
    starts: int = 0,
) -> list[Cell]:
    """The part of a row or a column that `move` would put right. `wrong` may be some of it."""
    if len(wrong) < fewest or sum(_fits_a_free_box(table, x, move(x)) for x in wrong) < fewest:
        return []
    weights = []
    for cell in line:
        target = move(cell)
        is_another_paper = target is not None and target[0] != cell[0]
        weight = _weight(table, cell, target, table.keys, among_papers=is_another_paper)
        if weight > 0 and target and table.is_right(target):
            is_luck = not is_another_paper and table.keys.chance(target) > GUESSABLE
            weight = weight if is_luck else 0.0
        weights.append(weight)
    run = best_run(weights, starts or len(line))
    if run is None or sum(weights[at] > 0 for at in run) < fewest:
        return []
    is_end = [table.is_right(x) and table.keys.chance(x) < GUESSABLE for x in line]
    # A box that was skipped is blank, and so is the first of the stretch.
    return [line[at] for at in widened(run, is_end)]


def _weight(
    table: MarkedTable, cell: Cell, target: Cell | None, keys: Keys, among_papers: bool
) -> float:
    """The log odds, from this cell alone, that it belongs in `target`."""
    if not table.is_filled(cell):
        return 0.0
    has_key = target and target[1] in keys.labels(target[0]) and not keys.is_written(target)
    fits = bool(target and has_key and table.fits(cell, target, keys))
    if table.is_right(cell):
        return 0.0 if fits else math.log(table.keys.chance(cell) / _RIGHT_WHEN_MOVED_BACK)
    if not target or not has_key:
        return 0.0
    chance = keys.chance(target)
    if not fits:
        return min(math.log((1 - _RIGHT_WHEN_MOVED_BACK) / max(1 - chance, 0.5)), 0.0)
    if among_papers:
        # Where a key takes few values, a common mistake is often another paper's right answer.
        text, letters = table.text(cell), table.mark(cell).letters
        chance = max(chance, keys.share_accepting(target[1], text, letters))
    return max(math.log(_RIGHT_WHEN_MOVED_BACK / chance), 0.0)
