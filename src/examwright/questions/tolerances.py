"""What to accept for each step of each variant, so that honest rounding never loses a mark."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from examwright.formulas.evaluation import Arithmetic
from examwright.formulas.numbers import to_figures
from examwright.formulas.tree import Lookup, Search, walk
from examwright.formulas.units import Array
from examwright.questions.acceptance import STUDENT_FIGURES as STUDENT_FIGURES
from examwright.questions.acceptance import is_accepted
from examwright.questions.dependencies import needed_by
from examwright.questions.model import NumericStep, Template
from examwright.questions.solver import Columns, solve

LEAST_TOLERANCE = 0.01
MOST_TOLERANCE = 0.05
STUDENT_PI = 3.14
# Room beyond the simulated students, for those who round at other places.
MARGIN = 1.1
# A value this close to the edge of a rounding or table rule is on that edge.
EDGE = 0.004

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class RoundingStudent:
    """A student who makes no mistake, but takes pi short and rounds some steps."""

    how: Arithmetic
    rounds: Callable[[NumericStep], bool]


ROUNDING_STUDENT = RoundingStudent(Arithmetic(pi=STUDENT_PI), lambda step: True)
_STUDENTS = (
    ROUNDING_STUDENT,
    RoundingStudent(Arithmetic(), lambda step: True),
    RoundingStudent(Arithmetic(pi=STUDENT_PI), lambda step: bool(step.ask)),
    RoundingStudent(Arithmetic(), lambda step: bool(step.ask)),
    RoundingStudent(Arithmetic(pi=STUDENT_PI), lambda step: False),
)


@dataclass(frozen=True)
class Accepted:
    """One step's bands. Row 0 is the key; the other rows are NaN where they add nothing."""

    values: Array  # rows by variants
    half_widths: Array
    period: float = 0.0

    def holds(self, numbers: Array) -> Flags:
        return np.asarray(self._holding(numbers).any(axis=0))

    def matched(self, numbers: Array) -> Array:
        """The first value in whose band each number lies, or NaN."""
        holding = self._holding(numbers)
        first = np.take_along_axis(self.values, holding.argmax(axis=0)[None], axis=0)[0]
        return np.where(holding.any(axis=0), first, np.nan)

    def of(self, variants: Flags) -> "Accepted":
        """The same, for some of the variants."""
        return Accepted(self.values[:, variants], self.half_widths[:, variants], self.period)

    @property
    def key(self) -> "Accepted":
        """The key's own band, without the others."""
        return Accepted(self.values[:1], self.half_widths[:1], self.period)

    def _holding(self, numbers: Array) -> Flags:
        with np.errstate(invalid="ignore"):
            low, high = self.values - self.half_widths, self.values + self.half_widths
            return is_accepted(numbers, low, high, self.period)


@dataclass(frozen=True)
class Tolerances:
    accepted: Mapping[str, Accepted]
    workings: tuple[Columns, ...]  # what each simulated student wrote down
    too_sensitive: Mapping[str, Flags]  # by asked step: where no fair tolerance covers them
    too_tight: Flags  # where the author's own tolerance does not
    on_edge: Flags  # where one of them adopts another size
    near_edge: Flags


def work_as(
    student: RoundingStudent, template: Template, givens: Mapping[str, Array], count: int
) -> tuple[Columns, Columns]:
    """What the student writes down, and the sizes and counts that they adopt on the way."""
    adopted: Columns = {}

    def carry(step: NumericStep, result: Array) -> Array:
        if step.tolerance.kind == "exact":
            adopted[step.name] = result
            if not _is_from_table(step):
                return result
        return to_figures(result, STUDENT_FIGURES) if student.rounds(step) else result

    return solve(template, givens, count, student.how, carry), adopted


def find_tolerances(template: Template, key: Columns, count: int) -> Tolerances:
    """`key` holds the givens and the exact steps."""
    steps = template.numeric_steps
    needed = needed_by(template, (part.step for part in template.parts)) & steps.keys()
    on_edge, near_edge = np.zeros(count, bool), np.zeros(count, bool)
    workings, centres, branches = [], [], []
    for student in _STUDENTS:
        written, adopted = work_as(student, template, key, count)
        differs = _differs(key, adopted, needed, count)
        on_edge |= differs
        # The exact answers for someone who adopted those sizes.
        centre = _adopting(template, key, count, adopted) if differs.any() else key
        workings.append(written)
        centres.append(centre)
        branches += [centre] if differs.any() else []
    for nudge in (EDGE, -EDGE):
        nudged = solve(template, key, count, Arithmetic(nudge=nudge))
        differs = _differs(key, nudged, needed, count)
        near_edge |= differs
        branches += [nudged] if differs.any() else []

    accepted, too_sensitive = {}, {}
    too_tight = np.zeros(count, bool)
    for name, step in steps.items():
        written_here = np.array([each[name] for each in workings])
        values = _distinct_rows(step, [key[name], *(each[name] for each in branches)])
        widths = _half_widths(step, values, written_here, np.array([x[name] for x in centres]))
        accepted[name] = Accepted(values, widths, step.period)
        if step.ask:
            missed = ~np.all([accepted[name].holds(each) for each in written_here], axis=0)
            if step.tolerance.kind in ("automatic", "exact"):
                too_sensitive[name] = missed
            else:
                too_tight |= missed
    return Tolerances(accepted, tuple(workings), too_sensitive, too_tight, on_edge, near_edge)


def _is_from_table(step: NumericStep) -> bool:
    nodes = walk(step.formula.tree)
    return any(isinstance(each, Lookup | Search) and each.table for each in nodes)


def _differs(key: Columns, other: Columns, steps: set[str], count: int) -> Flags:
    differs = np.zeros(count, bool)
    for name in steps & other.keys():
        differs |= other[name] != key[name]
    return differs


def _adopting(template: Template, key: Columns, count: int, adopted: Columns) -> Columns:
    return solve(template, key, count, carry=lambda step, result: adopted.get(step.name, result))


def _distinct_rows(step: NumericStep, rows: list[Array]) -> Array:
    if step.tolerance.kind == "exact" and _is_from_table(step):
        rows += [to_figures(each, STUDENT_FIGURES) for each in rows]  # 6.401 mm wire as 6.40
    kept = rows[:1]
    for row in rows[1:]:
        is_new = np.isfinite(row) & ~np.any([row == each for each in kept], axis=0)
        if is_new.any():
            kept.append(np.where(is_new, row, np.nan))
    return np.array(kept)


def _half_widths(step: NumericStep, values: Array, written: Array, centres: Array) -> Array:
    tolerance = step.tolerance
    if tolerance.kind in ("exact", "absolute"):
        return np.full(values.shape, tolerance.size)
    if tolerance.kind == "relative":
        return np.asarray(tolerance.size * np.abs(values))
    with np.errstate(all="ignore"):
        errors = np.nan_to_num(np.abs(written - centres), posinf=0.0)
        shares = np.nan_to_num(np.where(centres == 0, 0.0, errors / np.abs(centres))).max(axis=0)
        share = np.clip(MARGIN * shares, LEAST_TOLERANCE, MOST_TOLERANCE)
    # No share of zero is any room, so a zero key gets just what rounding leaves behind.
    residue = np.where(centres == 0, errors, 0.0).max(axis=0)
    return np.asarray(np.where(values == 0, MARGIN * residue, share * np.abs(values)))
