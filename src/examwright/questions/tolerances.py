"""What to accept for each step of each variant: all honest rounding, and little else."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from examwright.formulas.evaluation import Arithmetic
from examwright.formulas.functions import ROUNDINGS
from examwright.formulas.numbers import is_short, to_figures
from examwright.formulas.tree import Lookup, walk
from examwright.formulas.units import Array
from examwright.questions.acceptance import STUDENT_FIGURES, Accepted, Flags, half_unit
from examwright.questions.dependencies import needed_by
from examwright.questions.model import NumericStep, Template
from examwright.questions.rounding.error_bounds import (
    WORKED_ROOM,
)
from examwright.questions.rounding.least_bands import LeastBands, with_forms
from examwright.questions.rounding.students import (
    STEP_ROUNDERS,
    STUDENT_PI,
    rounding_errors,
    students_for,
    work_as,
)
from examwright.questions.rounding.worst_rounding import WorstRounding
from examwright.questions.solver import Columns, solve

__all__ = ["STUDENT_FIGURES", "STUDENT_PI", "Accepted", "Flags"]

LEAST_TOLERANCE = WORKED_ROOM  # of an answer that is worked out as a whole
MOST_TOLERANCE = 0.05
# Room beyond the simulated students, for those who round at other places.
MARGIN = 1.1
# A value this close to the edge of a rounding or table rule is on that edge.
EDGE = 0.004


@dataclass(frozen=True)
class Tolerances:
    accepted: Mapping[str, Accepted]
    workings: tuple[Columns, ...]  # what each student who rounds whole steps wrote down
    too_sensitive: Mapping[str, Flags]  # by asked step: where no fair tolerance covers them
    too_tight: Mapping[str, Flags]  # likewise, where the author's own tolerance does not
    ill_conditioned: Mapping[str, Flags]  # likewise, where rounding inside a formula leaves it
    on_edge: Flags  # where one of them adopts another size
    near_edge: Flags
    may_cross_edge: Flags  # where the worst rounding leads to a size that the key does not list
    lists_other_size: Flags  # where it leads to one that the key lists


def find_tolerances(template: Template, key: Columns, count: int) -> Tolerances:
    """The bands of every step, and where they are unfair.

    `key` holds the givens and the exact steps.
    """
    needed = needed_by(template, (x.step for x in template.parts)) & template.numeric_steps.keys()
    students = students_for(template)
    written, adopted = work_as(students, template, key, count)
    adopts_another = _differs(key, adopted, needed, (len(students), count))
    centres = _adopting(template, key, adopted, adopts_another)
    branches = [
        {name: each[at] for name, each in centres.items()}
        for at in np.flatnonzero(adopts_another.any(axis=1))
    ]
    near_edge = np.zeros(count, bool)
    for nudge in (EDGE, -EDGE) if any(map(_has_edge, template.numeric_steps.values())) else ():
        nudged = solve(template, key, count, Arithmetic(nudge=nudge))
        differs = _differs(key, nudged, needed, (count,))
        near_edge |= differs
        branches += [nudged] if differs.any() else []
    extremes = WorstRounding(template, key, count)
    may_cross_edge, lists_other_size = np.zeros((2, count), bool)
    for step, sizes in _other_sizes(template, key, extremes, needed):
        if _follows_from_boxes(template, step):
            may_cross_edge |= sizes != key[step.name]
        else:
            lists_other_size |= sizes != key[step.name]
            branches.append(_with_sizes(template, key, count, {step.name: sizes}))

    least = LeastBands(template, key)
    accepted: dict[str, Accepted] = {}
    too_sensitive: dict[str, Flags] = {}
    too_tight: dict[str, Flags] = {}
    ill_conditioned: dict[str, Flags] = {}
    for name, step in template.numeric_steps.items():
        rows = [key[name], *(each[name] for each in branches)]
        if step.ask or template.has_first_rules:
            worst = np.zeros(count)
            if not template.has_first_rules and step.tolerance.kind != "exact":
                worst = rounding_errors(step, extremes.answers(step), key[name]).max(axis=0)
            errors = _errors(template, step, written[name], centres[name], worst)
        else:
            errors = _Errors(np.zeros(count), np.zeros(count), np.zeros(written[name].shape, bool))
        accepted[name] = _accepted(step, rows, written[name], errors, least)
        if step.ask:
            missed = ~np.array([accepted[name].holds(each) for each in written[name]])
            is_own = step.tolerance.kind in ("absolute", "relative")
            by_steps = np.asarray(missed[: len(STEP_ROUNDERS)].any(axis=0))
            by_any = missed.any(axis=0) | (worst > accepted[name].half_widths[0] * (1 + 1e-9))
            if is_own:
                too_tight[name] = by_any
            else:
                too_sensitive[name] = by_steps
            if step.tolerance.kind == "automatic" and not template.has_first_rules:
                ill_conditioned[name] = by_any & ~least.is_whole(step)
    workings = tuple(
        key | {name: each[at] for name, each in written.items()} for at in range(len(STEP_ROUNDERS))
    )
    on_edge = np.asarray(adopts_another.any(axis=0))
    return Tolerances(
        accepted,
        workings,
        too_sensitive,
        too_tight,
        ill_conditioned,
        on_edge,
        near_edge,
        may_cross_edge,
        lists_other_size,
    )


@dataclass(frozen=True)
class _Errors:
    """What the simulated students need, for each variant."""

    share: Array  # of the answer
    residue: Array  # where the answer is zero, of which no share is any room
    is_covered: Flags  # students by variants: whether the tolerance may widen for them


def _errors(
    template: Template, step: NumericStep, written: Array, centres: Array, worst: Array
) -> _Errors:
    """What the students need for one step.

    `worst` is the error of a student who rounds just where that makes it larger.
    """
    errors = rounding_errors(step, written, centres)
    with np.errstate(all="ignore"):
        shares = MARGIN * np.nan_to_num(np.where(centres == 0, 0.0, errors / np.abs(centres)))
        most = np.full(centres.shape, MOST_TOLERANCE)
        if step.unit.offset and not template.has_first_rules:
            # 278.4 K written as 278 K is 8 % of 5.2 degrees Celsius.
            absolute = np.abs(1 + step.unit.offset / step.unit.scale / centres)
            most = np.maximum(most, LEAST_TOLERANCE * absolute)
        worst_share = np.nan_to_num(worst / np.abs(centres[0]))
    is_covered = shares <= most * MARGIN
    # Whoever rounds a term until nothing of the answer is left gains nothing by a wider range.
    counts = is_covered | (np.arange(len(written)) < len(STEP_ROUNDERS))[:, None]
    share = np.where(counts, np.minimum(shares, most), 0.0).max(axis=0)
    share = np.maximum(share, np.minimum(worst_share, most[0]) * is_covered.all(axis=0))
    share = np.maximum(share, np.where(worst_share <= most[0], worst_share, 0.0))
    return _Errors(share, MARGIN * np.where(centres == 0, errors, 0.0).max(axis=0), is_covered)


def _accepted(
    step: NumericStep, rows: list[Array], written: Array, errors: _Errors, least: LeastBands
) -> Accepted:
    kind, size, is_whole = step.tolerance.kind, step.tolerance.size, least.is_whole(step)
    if kind == "exact" and step.formula.tables:
        rows += [to_figures(each, STUDENT_FIGURES) for each in rows]  # 6.401 mm wire as 6.40
    values = _distinct(rows)
    if kind != "automatic":
        widths = size * np.abs(values) if kind == "relative" else np.full(values.shape, size)
    else:
        needed = np.where(values == 0, errors.residue, errors.share * np.abs(values))
        widths = np.maximum(least.half_widths(step, values), needed * ~is_whole)
    room = errors.share * np.abs(values) * ~is_whole * (kind == "automatic")
    pairs = zip(values, room, strict=True)
    forms = [form for row, error in pairs for form in least.rounded_forms(step, row, error)]
    if is_whole.any():
        # A long earlier answer may have been carried to three figures, and a long partial product.
        is_carried = is_whole & errors.is_covered & (values[0] != 0)
        is_carried[len(STEP_ROUNDERS) :] &= (
            np.abs(written - values[0])[len(STEP_ROUNDERS) :] <= 4 * half_unit(values[0])
        ) & ~is_short(values[0], STUDENT_FIGURES)
        forms += list(np.where(is_carried, written, np.nan))
    return with_forms(Accepted(values, widths, step.period), forms)


def _differs(key: Columns, other: Columns, steps: set[str], shape: tuple[int, ...]) -> Flags:
    differs = np.zeros(shape, bool)
    for name in steps & other.keys():
        differs |= other[name] != key[name]
    return differs


def _adopting(template: Template, key: Columns, adopted: Columns, differs: Flags) -> Columns:
    """Students by variants: the exact answers for someone who adopted those sizes."""
    centres = {name: np.broadcast_to(key[name], differs.shape) for name in template.numeric_steps}
    _, variants = np.nonzero(differs)
    if len(variants):
        sizes = {name: each[differs] for name, each in adopted.items()}
        givens = {name: key[name][variants] for name in template.givens if name in key}
        theirs = _with_sizes(template, givens, len(variants), sizes)
        for name in centres:
            centres[name] = centres[name].copy()
            centres[name][differs] = theirs[name]
    return centres


def _other_sizes(
    template: Template, key: Columns, extremes: WorstRounding, needed: set[str]
) -> Iterator[tuple[NumericStep, Array]]:
    """Each step that adopts a size, with the least or the greatest that rounding can lead to."""
    for name, step in () if template.has_first_rules else template.numeric_steps.items():
        if name in needed and step.tolerance.kind == "exact":
            sizes = extremes.answers(step)
            ends = (sizes.min(axis=0), sizes.max(axis=0))
            yield from ((step, each) for each in ends if (each != key[name]).any())


def _follows_from_boxes(template: Template, step: NumericStep) -> bool:
    """Whether students write down all that it is chosen by, so that follow-through can judge it."""
    steps = template.numeric_steps
    earlier = (steps[name] for name in step.formula.inputs if name in steps)
    return all(each.ask or each.tolerance.kind == "exact" for each in earlier)


def _with_sizes(template: Template, givens: Columns, count: int, sizes: Columns) -> Columns:
    return solve(template, givens, count, carry=lambda step, own: sizes.get(step.name, own))


def _has_edge(step: NumericStep) -> bool:
    nodes = walk(step.formula.tree)
    return any(isinstance(x, Lookup) or getattr(x, "operator", "") in ROUNDINGS for x in nodes)


def _distinct(rows: list[Array]) -> Array:
    kept = rows[:1]
    for row in rows[1:]:
        is_new = np.isfinite(row) & ~np.any([row == each for each in kept], axis=0)
        if is_new.any():
            kept.append(np.where(is_new, row, np.nan))
    return np.array(kept)
