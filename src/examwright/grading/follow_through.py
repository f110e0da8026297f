"""Follow-through: what a step comes to from each student's own earlier answers."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np

from examwright.exams.model import Item
from examwright.formulas.evaluation import EXACTLY, Arithmetic
from examwright.formulas.numbers import TRUE_FIGURES, is_short, to_figures
from examwright.formulas.units import Array
from examwright.grading.plausible_values import can_be_carried, is_impossible
from examwright.grading.verdicts import EVERYTHING, AutomaticMark, share_of
from examwright.questions.acceptance import half_unit
from examwright.questions.dependencies import answer_formulas, needed_by
from examwright.questions.model import NumericStep, Step, Template
from examwright.questions.rounding.least_bands import LeastBands, with_forms
from examwright.questions.rounding.whole_numbers import is_whole
from examwright.questions.solver import Columns
from examwright.questions.tolerances import (
    LEAST_TOLERANCE,
    MARGIN,
    MOST_TOLERANCE,
    STUDENT_FIGURES,
    STUDENT_PI,
    Accepted,
    Flags,
)

_SHORT_PI = Arithmetic(pi=STUDENT_PI)
_HALF_A_FIGURE = 0.005  # the most that rounding to three figures moves a number


@dataclass(frozen=True)
class CarriedAnswers:
    """One asked step's answers, for later steps to use. Each is NaN where nothing is carried."""

    written: Array  # as it stands in the box
    unrounded: Array  # what the calculator held, where the answer earned its marks
    unslipped: Array  # the same, where only the sign or the power of ten was written wrongly
    is_wrong: Flags  # whether it is carried and is not the key


@dataclass
class FollowThrough:
    """A class's answers to one template so far, which later steps may follow from."""

    template: Template
    key: Columns
    count: int
    carried: dict[str, CarriedAnswers] = field(default_factory=dict)
    # Unasked steps as students have them whose answers show a known mistake there; otherwise NaN.
    mistaken: dict[str, Array] = field(default_factory=dict)

    def record(
        self, step: NumericStep, numbers: Array, is_right: Flags, meant: Array, slipped: Array
    ) -> None:
        """Keep a box's answers for later steps.

        `meant` is the value that an answer stands for, and `slipped` that it slipped from.
        """
        usable = is_right | can_be_carried(step, self.key[step.name], numbers)
        written = np.where(usable, numbers, np.nan)
        unrounded = np.where(usable & np.isfinite(meant), meant, written)
        unslipped = np.where(np.isfinite(slipped), slipped, unrounded)
        self.carried[step.name] = CarriedAnswers(written, unrounded, unslipped, usable & ~is_right)

    def record_mistake(self, name: str, row: int, value: float) -> None:
        self.mistaken.setdefault(name, np.full(self.count, np.nan))[row] = value

    def of(self, rows: Array | Flags) -> "FollowThrough":
        """The same, for some of the students."""
        chosen = np.flatnonzero(rows)
        carried = {
            name: CarriedAnswers(
                x.written[chosen], x.unrounded[chosen], x.unslipped[chosen], x.is_wrong[chosen]
            )
            for name, x in self.carried.items()
        }
        key = {name: each[chosen] for name, each in self.key.items()}
        mistaken = {name: each[chosen] for name, each in self.mistaken.items()}
        return FollowThrough(self.template, key, len(chosen), carried, mistaken)

    def sources(self, step: Step) -> list[str]:
        """The earlier answers that this step rests on, however remotely."""
        needed = needed_by(self.template, [step])
        return [name for name in self.carried if name in needed and name != step.name]

    def used(self, step: Step) -> dict[str, Flags]:
        """For each earlier answer, the students for whom it feeds this step with none between."""
        everyone = np.ones(self.count, bool)
        reached = {name: everyone for each in answer_formulas(step) for name in each.inputs}
        used = {}
        for name, earlier in reversed(list(self.template.numeric_steps.items())):
            if name in reached:
                through = reached[name]
                if name in self.carried:
                    used[name] = through & np.isfinite(self.carried[name].written)
                    through = through & ~used[name]
                reached |= {x: through | reached.get(x, False) for x in earlier.formula.inputs}
        return dict(reversed(used.items()))

    def readings(self, step: Step) -> Iterator[Columns]:
        """Each way in which the students may have taken up their earlier answers."""
        sources = {name: self.carried[name] for name in self.sources(step)}
        seen: list[Columns] = []
        for way in ("written", "unrounded", "unslipped") if sources else ():
            own = {name: getattr(each, way) for name, each in sources.items()}
            if not any(_same(own, other) for other in seen):
                seen.append(own)
                yield own
        needed = needed_by(self.template, [step])
        if mistaken := {name: each for name, each in self.mistaken.items() if name in needed}:
            yield from (own | mistaken for own in seen or [{}])

    def rework(
        self,
        step: Step,
        own: Mapping[str, Array],
        how: Arithmetic = EXACTLY,
        rounds: Callable[[NumericStep], bool] = lambda step: False,
    ) -> Columns:
        """Every value up to `step`, with the students' own answers in place of the key's."""
        values, needed = dict(self.key), needed_by(self.template, [step])
        for name, each in self.template.numeric_steps.items():
            if name not in needed:
                continue
            result = np.broadcast_to(each.formula.evaluate(values, how), (self.count,))
            if each.tolerance.kind == "exact":
                result = to_figures(result, TRUE_FIGURES)
            if each.ask and each is not step:
                result = np.where(is_impossible(each, self.key[name], result), np.nan, result)
            if name in own:
                result = np.where(np.isfinite(own[name]), own[name], result)
            values[name] = to_figures(result, STUDENT_FIGURES) if rounds(each) else result
        return values

    def follow(self, step: NumericStep, own: Columns, key_share: Array) -> Accepted:
        """What to accept from these answers, with the room that honest rounding needs."""
        if step.tolerance.kind == "exact":
            return self._follow_exactly(step, own)
        exact = self.rework(step, own)
        rounded = [self.rework(step, own, how, _is_rounded) for how in (EXACTLY, _SHORT_PI)]
        workings = [*rounded, *(self.rework(step, each) for each in self._as_held(own))]
        # Each may adopt the neighbouring size on the way, and is judged by what follows from that.
        centres = np.array([self.rework(step, own | self._sizes(x))[step.name] for x in workings])
        with np.errstate(all="ignore"):
            errors = np.abs(np.array([each[step.name] for each in workings]) / centres - 1)
            needed = MARGIN * np.nan_to_num(errors, posinf=0.0).max(axis=0)
            # Where the student's answers lead back to the key, its own tolerance has spoken.
            is_moved = np.abs(exact[step.name] / self.key[step.name] - 1) > key_share
            least, value = LeastBands(self.template, exact), exact[step.name]
            own_share = np.nan_to_num(least.half_widths(step, value) / np.abs(value))
        whole = least.is_whole(step)
        share = np.clip(needed * is_moved, np.maximum(key_share, own_share), MOST_TOLERANCE)
        # A near-cancellation can take honest rounding beyond the widest band.
        beyond = is_moved & ((needed > MOST_TOLERANCE) | whole)
        far = [np.where(beyond, each[step.name], np.nan) for each in rounded]
        values = np.array([value, *centres, *far])
        accepted = around(step, values, np.where(whole, own_share, share))
        return with_forms(accepted, least.rounded_forms(step, value, needed * np.abs(value)))

    def borderline(self, step: NumericStep, own: Columns) -> Accepted:
        """What would follow if an earlier answer had further figures than were written."""
        values = np.array([self.rework(step, each)[step.name] for each in self._as_held(own)])
        if _is_rounded(step):
            # In a small difference of large numbers, those figures can outweigh any tolerance.
            middle, spread = values.mean(axis=0)[None], np.ptp(values, axis=0)[None]
            return Accepted(middle, spread / 2, step.period)
        return Accepted(values, np.zeros(values.shape), step.period)

    def _follow_exactly(self, step: NumericStep, own: Columns) -> Accepted:
        def rounds(each: NumericStep) -> bool:
            # A size is chosen for the answer as written: 70.04 mm goes up to 75 mm.
            return _is_rounded(each) and each.name not in own

        exact = self.rework(step, own)[step.name]
        rows = [
            exact,
            *(self.rework(step, own, x, rounds)[step.name] for x in (EXACTLY, _SHORT_PI)),
        ]
        # A table's 6.401 mm may be written 6.40, as it may be for the key.
        is_count = step.may_be_shortened and not self.template.has_first_rules
        rows += [to_figures(exact, STUDENT_FIGURES)] if step.formula.tables or is_count else []
        values = np.where(np.isfinite(rows), rows, np.nan)
        # A count that a slip has made 53.333... cannot be written exactly.
        return Accepted(values, _HALF_A_FIGURE * np.abs(values) * ~is_short(values), step.period)

    def _sizes(self, values: Columns) -> Columns:
        steps = self.template.numeric_steps
        return {name: values[name] for name, each in steps.items() if not _is_rounded(each)}

    def _as_held(self, own: Columns) -> list[Columns]:
        """The highest and the lowest values that the answers may have been rounded from.

        A 10.4 that is not the key's rounding may have stayed in the calculator as 10.35 to 10.45.
        """
        halves = dict.fromkeys(own, np.zeros(self.count))
        for name, numbers in own.items():
            if name in self.carried and _is_rounded(self.template.numeric_steps[name]):
                is_own = self.carried[name].is_wrong
                if not self.template.has_first_rules:
                    is_own = is_own | (np.abs(numbers - self.key[name]) > half_unit(numbers))
                is_cut = is_own & is_short(numbers, STUDENT_FIGURES)
                halves[name] = np.where(is_cut, half_unit(numbers), 0.0)
        return [{name: own[name] + side * halves[name] for name in own} for side in (1, -1)]


def _is_rounded(step: NumericStep) -> bool:
    return step.tolerance.kind != "exact"


def around(step: NumericStep, values: Array, share: Array) -> Accepted:
    """Bands about other values than the key. `share` serves where the tolerance is automatic."""
    values = np.where(np.isfinite(values), values, np.nan)
    kind, size = step.tolerance.kind, step.tolerance.size
    if kind == "absolute":
        widths = np.full(values.shape, size)
    elif kind == "relative":
        widths = size * np.abs(values)
    elif kind == "exact":
        # A value that is not round, as when the rounding was forgotten, cannot be written exactly.
        widths = LEAST_TOLERANCE * np.abs(values) * ~is_short(values, 3)
    else:
        # However narrow the key's own band, another value may be written to three figures.
        least = half_unit(values) * ~is_whole(values)
        widths = np.maximum(np.minimum(share, MOST_TOLERANCE) * np.abs(values), least)
    return Accepted(values, widths, step.period)


def _same(first: Columns, second: Columns) -> bool:
    return all(np.array_equal(first[name], second[name], equal_nan=True) for name in first)


def earlier_answers(
    follow_through: FollowThrough, used: Mapping[str, Flags], row: int, labels: Mapping[str, str]
) -> str:
    """Words such as "your answers to 1a and 1b": the wrong ones, if any of those used is wrong."""
    names = [name for name, students in used.items() if students[row]]
    names = [name for name in names if follow_through.carried[name].is_wrong[row]] or names
    *others, last = [labels[name] for name in names] or ["the earlier parts"]
    return f"your answers to {', '.join(others)} and {last}" if others else f"your answer to {last}"


def followed_through(item: Item, share: Decimal, reason: str, value: float | None) -> AutomaticMark:
    if share != EVERYTHING:
        reason = f"{reason} Follow-through earns {(100 * share).normalize():f}% of the marks."
    return AutomaticMark("follow-through", share_of(item.out_of, share), reason, value=value)
