"""Follow-through: what a step comes to from each student's own earlier answers."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from examwright.formulas.evaluation import EXACTLY, Reckoning
from examwright.formulas.numbers import TRUE_FIGURES, is_short, to_figures
from examwright.formulas.units import Array
from examwright.grading.limits import can_be_carried, is_impossible
from examwright.questions.model import NumericStep, Step, Template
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
from examwright.questions.usage import answer_formulas, needed_by

_SHORT_PI = Reckoning(pi=STUDENT_PI)


@dataclass(frozen=True)
class Carried:
    """One asked step's answers, for later steps to use. Each is NaN where nothing is carried."""

    written: Array  # as it stands in the box
    unrounded: Array  # what the calculator held, where the answer earned its marks
    unslipped: Array  # the same, where only the sign or the power of ten was written wrongly
    is_wrong: Flags  # whether it is carried and is not the key


@dataclass
class Working:
    """A class's working on one template, as far as it has been marked."""

    template: Template
    key: Columns
    count: int
    carried: dict[str, Carried] = field(default_factory=dict)

    def record(
        self, step: NumericStep, numbers: Array, is_right: Flags, meant: Array, slipped: Array
    ) -> None:
        """`meant` is the value that an answer stands for, and `slipped` that it slipped from."""
        usable = is_right | can_be_carried(step, self.key[step.name], numbers)
        written = np.where(usable, numbers, np.nan)
        unrounded = np.where(usable & np.isfinite(meant), meant, written)
        unslipped = np.where(np.isfinite(slipped), slipped, unrounded)
        self.carried[step.name] = Carried(written, unrounded, unslipped, usable & ~is_right)

    def of(self, rows: Array | Flags) -> "Working":
        """The same, for some of the students."""
        chosen = np.flatnonzero(rows)
        carried = {
            name: Carried(
                x.written[chosen], x.unrounded[chosen], x.unslipped[chosen], x.is_wrong[chosen]
            )
            for name, x in self.carried.items()
        }
        key = {name: each[chosen] for name, each in self.key.items()}
        return Working(self.template, key, len(chosen), carried)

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

    def rework(
        self,
        step: Step,
        own: Mapping[str, Array],
        how: Reckoning = EXACTLY,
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
        exact = self.rework(step, own)
        steps = self.template.numeric_steps
        is_exact = step.tolerance.kind == "exact"

        def rounds(each: NumericStep) -> bool:
            # A size is chosen for the answer as written: 70.04 mm goes up to 75 mm.
            return each.tolerance.kind != "exact" and not (is_exact and each.name in own)

        def sizes(values: Columns) -> Columns:
            adopted = (x for x, each in steps.items() if each.tolerance.kind == "exact")
            return {name: values[name] for name in adopted if name != step.name}

        rounded = [self.rework(step, own, how, rounds) for how in (EXACTLY, _SHORT_PI)]
        if is_exact:
            values = [each[step.name] for each in (exact, *rounded)]
            # A table's 6.401 mm may be written 6.40, as it may be for the key.
            values += [to_figures(values[0], STUDENT_FIGURES)] if step.formula.tables else []
            return Accepted(np.array(values), np.zeros((len(values), self.count)))
        # Rounding may lead to the neighbouring size on the way, and to what follows from that.
        centres = [self.rework(step, own | sizes(each))[step.name] for each in rounded]
        held = self.rework(step, self._with_hidden_figures(own) | sizes(exact))[step.name]
        pairs = [(x[step.name], centre) for x, centre in zip(rounded, centres, strict=True)]
        with np.errstate(all="ignore"):
            errors = [np.abs(a / b - 1) for a, b in (*pairs, (held, exact[step.name]))]
            needed = MARGIN * np.nan_to_num(np.array(errors), posinf=0.0).max(axis=0)
            # Where the student's answers lead back to the key, its own tolerance has spoken.
            is_moved = np.abs(exact[step.name] / self.key[step.name] - 1) > key_share
        share = np.clip(needed * is_moved, key_share, MOST_TOLERANCE)
        return around(step, np.array([exact[step.name], *centres]), share)

    def _with_hidden_figures(self, own: Columns) -> Columns:
        """A wrong answer written as 10.4 may have stayed in the calculator as 10.45."""
        held = dict(own)
        for name, numbers in own.items():
            if self.template.numeric_steps[name].tolerance.kind != "exact":
                with np.errstate(all="ignore"):
                    last_place = 10 ** (np.floor(np.log10(np.abs(numbers))) + 1 - STUDENT_FIGURES)
                is_rounded = self.carried[name].is_wrong & is_short(numbers, STUDENT_FIGURES)
                held[name] = np.where(is_rounded, numbers + last_place / 2, numbers)
        return held


def around(step: NumericStep, values: Array, share: Array) -> Accepted:
    """Bands about other values than the key. `share` serves where the tolerance is automatic."""
    values = np.where(np.isfinite(values), values, np.nan)
    kind, size = step.tolerance.kind, step.tolerance.size
    if kind == "absolute":
        return Accepted(values, np.full(values.shape, size))
    if kind == "exact":
        # A value that is not round, as when the rounding was forgotten, cannot be written exactly.
        return Accepted(values, LEAST_TOLERANCE * np.abs(values) * ~is_short(values, 3))
    return Accepted(values, (size if kind == "relative" else share) * np.abs(values))


def _same(first: Columns, second: Columns) -> bool:
    return all(np.array_equal(first[name], second[name], equal_nan=True) for name in first)
