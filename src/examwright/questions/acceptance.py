"""The one rule for whether a value lies in an accepted range."""

from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from examwright.formulas.numbers import is_short
from examwright.formulas.units import Array

# Room for the last bits lost in a unit conversion, so that both ends of a range are inside it.
FLOAT_NOISE = 1e-12
# What a paper asks for, where an item says nothing else.
STUDENT_FIGURES = 3

Flags = NDArray[np.bool_]


@overload
def is_accepted(number: float, low: float, high: float, period: float = 0.0) -> bool: ...
@overload
def is_accepted(number: Array, low: Array, high: Array, period: float = 0.0) -> Flags: ...
def is_accepted(number: Any, low: Any, high: Any, period: float = 0.0) -> Any:
    """Whether `number` is from `low` to `high`, ends included. NaN is never accepted.

    With a `period`, the range stands again at every whole number of periods from there.
    """
    if period:
        accepted = _is_accepted_in_any_period(np.asarray(number, float), low, high, period)
        return accepted if accepted.ndim else bool(accepted)
    size = (abs(low + high) + high - low) / 2  # of the end that is further from zero
    return (low - FLOAT_NOISE * size <= number) & (number <= high + FLOAT_NOISE * size)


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

    def of(self, variants: Flags | NDArray[np.intp]) -> "Accepted":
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


def half_unit(numbers: Array, figures: int = STUDENT_FIGURES) -> Array:
    """The most that rounding to so many figures moves each number: 0.05 for 44.33."""
    with np.errstate(all="ignore"):
        return np.asarray(0.5 * 10 ** (np.floor(np.log10(np.abs(numbers))) + 1 - figures))


def _is_accepted_in_any_period(number: Array, low: Array, high: Array, period: float) -> Any:
    with np.errstate(all="ignore"):
        periods = np.round((number - (low + high) / 2) / period)
        # -5.4 degrees is 354.6, which three figures make 355.
        is_rounded = (np.abs(periods) == 1) & (low < high) & is_short(number, STUDENT_FIGURES)
        room = np.where(is_rounded, half_unit(number), 0.0)
        shift = periods * period
        # Float noise in a huge number would be wider than the period itself.
        is_precise = FLOAT_NOISE * np.abs(number) < period * 1e-6
        return np.asarray(is_accepted(number, low + shift - room, high + shift + room) & is_precise)
