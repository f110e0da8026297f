"""How many variants one answer is right for."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from examwright.formulas.units import Array
from examwright.questions.acceptance import Accepted


class Guess(NamedTuple):
    value: float
    share: float  # of the variants, for which it is accepted


def best_guess(accepted: Accepted) -> Guess:
    lows, highs = _ends(accepted)
    low = lows[_holding(lows, highs, lows).argmax()]
    value = float(low + highs[np.searchsorted(highs, low)]) / 2
    holds = accepted.holds(np.full(accepted.values.shape[1], value))
    return Guess(value, float(holds.mean()))


def sharing(chosen: Accepted, others: Accepted) -> NDArray[np.intp]:
    """For each of `others`, the most of `chosen` that accept one of the numbers that it does."""
    numbers = others.values[0] + np.array([[-1], [0], [1]]) * others.half_widths[0]
    numbers = numbers % others.period if others.period else numbers
    return np.asarray(_holding(*_ends(chosen), numbers).max(axis=0))


def _ends(accepted: Accepted) -> tuple[Array, Array]:
    """The low ends of all the bands, and the high ends, each in order."""
    is_band = np.isfinite(accepted.values)
    values, widths = accepted.values[is_band], accepted.half_widths[is_band]
    values = values % accepted.period if accepted.period else values
    return np.sort(values - widths), np.sort(values + widths)


def _holding(lows: Array, highs: Array, numbers: Array) -> NDArray[np.intp]:
    """How many bands hold each number: those that have begun by then, less those ended."""
    return np.searchsorted(lows, numbers, side="right") - np.searchsorted(highs, numbers)
