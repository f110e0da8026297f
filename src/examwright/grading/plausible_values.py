"""Tests of which of a student's numbers may be carried into later steps."""

import numpy as np

from examwright.formulas.units import Array
from examwright.questions.model import NumericStep
from examwright.questions.tolerances import Flags

# The widest slip of units is mm⁴ for m⁴. A number further than this from the key has no working.
MOST_POWERS_OF_TEN = 12
_NEVER_NEGATIVE = {"[length]", "[mass]", "[time]", "[substance]"}


def nearest_equivalent(number: float, key: float, period: float) -> float:
    """`number`, moved by whole periods to be as near to `key` as it can."""
    return number - period * round((number - key) / period) if period else number


def is_negative_size(step: NumericStep, key: Array, numbers: Array) -> Flags:
    """Whether each is a negative length, area, mass, duration or count, or below absolute zero.

    A step whose own key is negative, or whose author set its lower limit, is left alone.
    """
    dimension = dict(step.unit.dimension)
    is_count = not dimension and step.tolerance.kind == "exact"
    is_size = len(dimension) <= 2 and bool(dimension) and dimension.keys() <= _NEVER_NEGATIVE
    is_size = is_size and all(power > 0 for power in dimension.values())
    if step.period:  # -2 h on a clock is 22 h
        return np.zeros(numbers.shape, bool)
    if step.unit.offset:
        return numbers * step.unit.scale + step.unit.offset < 0
    return (numbers < 0) & (key >= 0) & ((is_count or is_size) and step.possible[0] is None)


def is_impossible(step: NumericStep, key: Array, numbers: Array) -> Flags:
    least, most = step.possible
    impossible = is_negative_size(step, key, numbers)
    if least is not None:
        impossible |= numbers < least
    if most is not None:
        impossible |= numbers > most
    return impossible


def can_be_carried(step: NumericStep, key: Array, numbers: Array) -> Flags:
    """Whether a wrong answer is one that working could have led to. NaN stands for no number."""
    with np.errstate(all="ignore"):
        is_wild = (key != 0) & (np.abs(np.log10(np.abs(numbers / key))) > MOST_POWERS_OF_TEN + 1)
    is_number = np.isfinite(numbers) & (numbers != 0)
    return np.asarray(is_number & ~is_wild & ~is_impossible(step, key, numbers))
