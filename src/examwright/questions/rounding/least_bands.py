"""The narrowest fair bands about a step's values, before any widening for sensitive working."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from examwright.formulas.numbers import TRUE_FIGURES, is_short, to_figures
from examwright.formulas.tree import Name, Operation
from examwright.formulas.units import Array
from examwright.questions.acceptance import STUDENT_FIGURES, Accepted, Flags, half_unit
from examwright.questions.model import NumericStep, Template
from examwright.questions.rounding.asked_precision import asked_precision
from examwright.questions.rounding.error_bounds import (
    WORKED_ROOM,
    ErrorBounds,
    may_be_narrow,
    written_error,
)
from examwright.questions.rounding.whole_numbers import is_counted, whole_steps
from examwright.questions.solver import Columns

# An answer is narrowed only where it needs at most this share, so that other routes stay safe.
_NARROW = WORKED_ROOM / 2
# Room about a whole measurement for one typed in another unit, such as 2.53 rad for 145 degrees.
_SHORT_OF_A_HALF = 0.4


class LeastBands:
    """The bands for some variants' values, be they the key's or a student's own."""

    def __init__(self, template: Template, values: Columns) -> None:
        self._template, self._values = template, values
        self._bounds = ErrorBounds(template, values)

    @cached_property
    def _whole(self) -> dict[str, Flags]:
        return whole_steps(self._template, self._values)

    def is_whole(self, step: NumericStep) -> Flags:
        """Where its automatic tolerance is that of a whole number from whole numbers."""
        applies = self._applies(step) and step.name in self._whole
        return self._whole[step.name] if applies else np.zeros(self._values[step.name].shape, bool)

    def half_widths(self, step: NumericStep, centres: Array) -> Array:
        """The least half-widths about `centres`.

        For an automatic tolerance. `centres` are the step's values, or rows of others too.
        """
        widths = WORKED_ROOM * np.abs(centres)
        if not self._applies(step):
            return widths
        if may_be_narrow(step):
            error = self._bounds.before_rounding(step)
            needed = np.maximum(written_error(centres, error), half_unit(centres))
            is_narrow = error <= _NARROW * np.abs(centres)
            widths = np.where(is_narrow, np.minimum(needed, widths), widths)
        about_whole = np.minimum(half_unit(centres), _SHORT_OF_A_HALF) * (not is_counted(step.unit))
        return np.where(self.is_whole(step), about_whole, widths)

    def rounded_forms(self, step: NumericStep, centres: Array, errors: Array) -> list[Array]:
        """Values that are right as written, though no band need hold them; NaN where none is.

        They are a long whole number to fewer figures, and the answer as its question asks for it.
        """
        if self._template.has_first_rules or not step.ask:
            return []
        is_shortened = self.is_whole(step) | (step.may_be_shortened and not step.formula.tables)
        forms = []
        for figures in range(STUDENT_FIGURES, TRUE_FIGURES):
            if not (is_long := is_shortened & ~is_short(centres, figures)).any():
                break
            # A half may be rounded either way.
            each = (to_figures(centres * x, figures) for x in (1, 1 - 1e-13))
            forms += [np.where(is_long, form, np.nan) for form in each]
        if asked := asked_precision(self._template, step):
            forms += [asked.rounded(centres * (1 - 1e-13) + x * errors) for x in (0, 1, -1)]
            forms.append(asked.rounded(centres))
        return forms

    def _applies(self, step: NumericStep) -> bool:
        is_automatic = step.tolerance.kind == "automatic"
        if not (is_automatic and step.ask) or self._template.has_first_rules:
            return False
        # A formula that only names a given asks for it in another unit, which is worked out.
        node = step.formula.tree
        node = node.operands[0] if isinstance(node, Operation) and node.operator == "neg" else node
        is_named = isinstance(node, Name) and node.name in self._template.givens
        units = (step.unit, *step.formula.inputs.values())
        return not is_named or any(each.offset for each in units)


def with_forms(accepted: Accepted, forms: Sequence[Array]) -> Accepted:
    """The bands, and one of no width for each of `forms` that they do not hold."""
    for form in forms:
        if (is_new := np.isfinite(form) & ~accepted.holds(form)).any():
            values = np.vstack([accepted.values, np.where(is_new, form, np.nan)])
            widths = np.vstack([accepted.half_widths, np.zeros(len(form))])
            accepted = Accepted(values, widths, accepted.period)
    return accepted
