"""The one answer that is right for the most variants."""

from typing import NamedTuple

import numpy as np

from examwright.questions.acceptance import Accepted, Flags


class Guess(NamedTuple):
    value: float
    where: Flags  # the variants for which it is accepted


def best_guess(accepted: Accepted) -> Guess:
    values, widths = accepted.values.ravel(), accepted.half_widths.ravel()
    values, widths = values[np.isfinite(values)], widths[np.isfinite(values)]
    if accepted.period:
        values = values % accepted.period
    lows, highs = np.sort(values - widths), np.sort(values + widths)
    # As many bands hold a number as have begun by then, less those that have ended.
    holding = np.searchsorted(lows, lows, side="right") - np.searchsorted(highs, lows, side="left")
    low = lows[holding.argmax()]
    value = float(low + highs[np.searchsorted(highs, low)]) / 2
    return Guess(value, accepted.holds(np.full(accepted.values.shape[1], value)))
