"""The operators of the language, over NumPy arrays."""

from collections.abc import Callable
from typing import Any

import numpy as np

from examwright.formulas.units import Array

# Two numbers this close, relative to their size, differ only by float noise.
NOISE = 1e-11


def is_close(a: Array, b: Array) -> Any:
    return np.abs(a - b) <= NOISE * np.minimum(np.abs(a), np.abs(b))


def _subtract(a: Array, b: Array) -> Array:
    """a - b, which is exactly zero where they differ only by float noise."""
    difference = a - b
    return np.where(np.abs(difference) < 1e-14 * np.abs(a), 0.0, difference)


def count_multiples(x: Array, multiple: Array) -> Array:
    """How many multiples x holds, snapped to the nearest half if only noise keeps it off."""
    count = x / np.abs(multiple)
    snapped = np.round(2 * count) / 2
    return np.where(is_close(count, snapped), snapped, count)


def _remainder(a: Array, b: Array) -> Array:
    count = count_multiples(a, b) * np.sign(b)
    return (count - np.floor(count)) * b


def _truth(test: Callable[..., Any]) -> Callable[..., Array]:
    """A comparison that gives 1 or 0, and NaN when either side is NaN."""

    def truth(a: Array, b: Array) -> Array:
        return np.where(np.isnan(a) | np.isnan(b), np.nan, test(a, b, is_close(a, b)))

    return truth


OPERATORS: dict[str, Callable[..., Any]] = {
    "+": lambda a, b: _subtract(a, -b),
    "-": _subtract,
    "*": np.multiply,
    "/": np.divide,
    "**": np.power,
    "%": _remainder,
    "neg": np.negative,
    "<": _truth(lambda a, b, close: (a < b) & ~close),
    "<=": _truth(lambda a, b, close: (a < b) | close),
    ">": _truth(lambda a, b, close: (a > b) & ~close),
    ">=": _truth(lambda a, b, close: (a > b) | close),
    "==": _truth(lambda a, b, close: close),
    "!=": _truth(lambda a, b, close: ~close),
    "and": lambda a, b: np.where(a == 0, 0.0, a * b),
    "or": lambda a, b: np.where(a == 1, 1.0, a + b),
    "not": lambda a: 1 - a,
    "if": lambda test, a, b: np.where(np.isnan(test), np.nan, np.where(test == 1, a, b)),
}
