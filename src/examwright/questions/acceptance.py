"""The one rule for whether a value lies in an accepted range."""

from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from examwright.formulas.units import Array

# Room for the last bits lost in a unit conversion, so that both ends of a range are inside it.
FLOAT_NOISE = 1e-12


@overload
def is_accepted(number: float, low: float, high: float) -> bool: ...
@overload
def is_accepted(number: Array, low: Array, high: Array) -> NDArray[np.bool_]: ...
def is_accepted(number: Any, low: Any, high: Any) -> Any:
    """Whether `number` is from `low` to `high`, ends included. NaN is never accepted."""
    size = (abs(low + high) + high - low) / 2  # of the end that is further from zero
    return (low - FLOAT_NOISE * size <= number) & (number <= high + FLOAT_NOISE * size)
