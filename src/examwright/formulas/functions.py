"""The operators and functions of the language, over NumPy arrays."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any, Literal

import numpy as np

from examwright.formulas.units import Array

# Two numbers this close, relative to their size, differ only by float noise.
NOISE = 1e-11

# How a function's result relates to its arguments' units:
# same: all share one dimension, which the result has too;  plain: pure numbers in and out;
# trig: an angle in;  angle: an angle out;  ratio: one dimension in, a pure number out.
DimensionRule = Literal["same", "plain", "trig", "angle", "ratio", "sqrt", "cbrt", "turns"]


@dataclass(frozen=True)
class Function:
    apply: Callable[..., Any]
    rule: DimensionRule
    least: int = 1
    most: int = 1


def _close(a: Array, b: Array) -> Any:
    return np.abs(a - b) <= NOISE * np.minimum(np.abs(a), np.abs(b))


def _subtract(a: Array, b: Array) -> Array:
    """0.3 - 0.1 - 0.2 is zero, not a speck that a relative tolerance would then be taken on."""
    difference = a - b
    return np.where(np.abs(difference) < 1e-14 * np.abs(a), 0.0, difference)


def _count(x: Array, multiple: Array) -> Array:
    """How many multiples x holds, snapped to the nearest half if only noise keeps it off."""
    count = x / np.abs(multiple)
    snapped = np.round(2 * count) / 2
    return np.where(_close(count, snapped), snapped, count)


def _rounder(to_whole: Callable[[Array], Array]) -> Callable[..., Array]:
    def rounded(x: Array, multiple: Any = 1.0) -> Array:
        result: Array = to_whole(_count(x, multiple)) * np.abs(multiple)
        return result

    return rounded


def _half_away(count: Array) -> Array:
    return np.copysign(np.floor(np.abs(count) + 0.5), count)


def _remainder(a: Array, b: Array) -> Array:
    count = _count(a, b) * np.sign(b)
    return (count - np.floor(count)) * b


def _truth(test: Callable[..., Any]) -> Callable[..., Array]:
    """A condition as 1 or 0. It is undefined, not false, when either side is."""

    def truth(a: Array, b: Array) -> Array:
        return np.where(np.isnan(a) | np.isnan(b), np.nan, test(a, b, _close(a, b)))

    return truth


def _exact_at_zero(trig: Callable[[Array], Array]) -> Callable[[Array], Array]:
    """cos(90°) is zero."""

    def exact(x: Array) -> Array:
        y = trig(x)
        return np.where(np.abs(y) < 1e-14 * np.abs(x), 0.0, y)

    return exact


def _factorial(n: Array) -> Array:
    """Undefined for all but a whole number whose factorial a float can hold."""
    whole = np.round(n)
    defined = _close(n, whole) & (whole >= 0) & (whole < len(_FACTORIALS))
    return np.where(defined, _FACTORIALS[np.where(defined, whole, 0).astype(np.intp)], np.nan)


def _combinations(n: Array, k: Array) -> Array:
    return np.round(_factorial(n) / _factorial(n - k) / _factorial(k))


_FACTORIALS = np.array([float(math.factorial(n)) for n in range(171)])
_sin, _cos = _exact_at_zero(np.sin), _exact_at_zero(np.cos)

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

FUNCTIONS: dict[str, Function] = {
    "sqrt": Function(np.sqrt, "sqrt"),
    "cbrt": Function(np.cbrt, "cbrt"),
    "abs": Function(np.abs, "same"),
    "sign": Function(np.sign, "ratio"),
    "min": Function(lambda *each: reduce(np.minimum, each), "same", 2, 20),
    "max": Function(lambda *each: reduce(np.maximum, each), "same", 2, 20),
    "exp": Function(np.exp, "plain"),
    "ln": Function(np.log, "plain"),
    "log10": Function(np.log10, "plain"),
    "log2": Function(np.log2, "plain"),
    "sin": Function(_sin, "trig"),
    "cos": Function(_cos, "trig"),
    "tan": Function(lambda x: _sin(x) / _cos(x), "trig"),
    "asin": Function(np.arcsin, "angle"),
    "acos": Function(np.arccos, "angle"),
    "atan": Function(np.arctan, "angle"),
    "atan2": Function(np.arctan2, "ratio", 2, 2),
    "sinh": Function(np.sinh, "plain"),
    "cosh": Function(np.cosh, "plain"),
    "tanh": Function(np.tanh, "plain"),
    "erf": Function(np.vectorize(math.erf, otypes=[float]), "plain"),
    "factorial": Function(_factorial, "plain"),
    "comb": Function(_combinations, "plain", 2, 2),
    "up": Function(_rounder(np.ceil), "same", 1, 2),
    "down": Function(_rounder(np.floor), "same", 1, 2),
    "nearest": Function(_rounder(_half_away), "same", 1, 2),
    "turns": Function(lambda x: x, "turns"),
}
ROUNDINGS = ("up", "down", "nearest")
TRIGONOMETRY = ("sin", "cos", "tan")
LOOKUPS = ("lookup", "lookup_down", "interpolate")
SERIES = ("min_over", "max_over", "sum_over")
COLUMN_SEARCHES = ("smallest", "largest")
ALIASES = {"log": "ln", "ceil": "up", "floor": "down"}
ALL_NAMES = (*FUNCTIONS, *LOOKUPS, "root", *SERIES, *COLUMN_SEARCHES, *ALIASES)
