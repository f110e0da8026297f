"""The functions of plain arguments. To add one, add its entry and its example's row in the docs."""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from examwright.formulas.functions import notation
from examwright.formulas.functions.entries import Example, Function
from examwright.formulas.functions.unit_rules import (
    ANGLE,
    ANGLE_OF_RATIO,
    COUNT_OF_TURNS,
    OF_ANGLE,
    PLAIN_NUMBERS,
    RATIO,
    ROUNDING,
    SAME_UNIT,
    SIZE,
    root_of,
)
from examwright.formulas.mathml import upright
from examwright.formulas.operators import count_multiples, is_close
from examwright.formulas.units import Array

_FACTORIALS = np.array([float(math.factorial(n)) for n in range(171)])
# Choosing more than this many, and leaving as many, is more ways than a float can hold.
_MOST_CHOSEN = 520


def _rounder(to_whole: Callable[[Array], Array]) -> Callable[..., Array]:
    def rounded(x: Array, multiple: Any = 1.0) -> Array:
        result: Array = to_whole(count_multiples(x, multiple)) * np.abs(multiple)
        return result

    return rounded


def _half_away(count: Array) -> Array:
    return np.copysign(np.floor(np.abs(count) + 0.5), count)


def _exact_at_zero(trig: Callable[[Array], Array]) -> Callable[[Array], Array]:
    """`trig`, giving exactly zero where it should, as for cos(90°)."""

    def exact(x: Array) -> Array:
        y = trig(x)
        return np.where(np.abs(y) < 1e-14 * np.abs(x), 0.0, y)

    return exact


def _factorial(n: Array) -> Array:
    """n!, or NaN for all but a whole number whose factorial a float can hold."""
    whole = np.round(n)
    defined = is_close(n, whole) & (whole >= 0) & (whole < len(_FACTORIALS))
    return np.where(defined, _FACTORIALS[np.where(defined, whole, 0).astype(np.intp)], np.nan)


def _combinations(n: Array, k: Array) -> Array:
    """The ways to choose k of n. It is built up factor by factor, as n! alone may overflow."""
    whole, chosen = np.round(n), np.round(k)
    fewer = np.minimum(chosen, whole - chosen)
    defined = is_close(n, whole) & is_close(k, chosen) & (fewer >= 0) & (fewer <= _MOST_CHOSEN)
    ways = np.ones(np.shape(fewer))
    for count in range(1, int(np.where(defined, fewer, 0).max(initial=0)) + 1):
        ways = np.where(count <= fewer, np.round(ways * (whole - fewer + count) / count), ways)
    return np.where(defined, ways, np.nan)


_sin, _cos = _exact_at_zero(np.sin), _exact_at_zero(np.cos)

FLOOR = Function(
    "down",
    _rounder(np.floor),
    ROUNDING,
    Example("down('69 mm', '5 mm')", "65 mm"),
    notation.rounding("rounded down"),
    most=2,
    is_discrete=True,
    aliases={"floor": Example("floor(7.9)", "7")},
)
ENTRIES = (
    Function("sqrt", np.sqrt, root_of(2), Example("sqrt('9 m**2')", "3 m"), notation.square_root),
    Function("cbrt", np.cbrt, root_of(3), Example("cbrt(27)", "3"), notation.cube_root),
    Function("abs", np.abs, SIZE, Example("abs('-2 kN')", "2 kN"), notation.between_bars),
    Function("sign", np.sign, RATIO, Example("sign(-4)", "-1")),
    Function(
        "min",
        lambda *each: reduce(np.minimum, each),
        SAME_UNIT,
        Example("min('1 m', '900 mm')", "900 mm"),
        least=2,
        most=20,
    ),
    Function(
        "max",
        lambda *each: reduce(np.maximum, each),
        SAME_UNIT,
        Example("max(1, 5, 3)", "5"),
        least=2,
        most=20,
    ),
    Function("exp", np.exp, PLAIN_NUMBERS, Example("exp(0)", "1"), notation.power_of_e),
    Function(
        "ln",
        np.log,
        PLAIN_NUMBERS,
        Example("ln(exp(2))", "2"),
        is_logarithm=True,
        aliases={"log": Example("log(exp(2))", "2")},
    ),
    Function(
        "log10",
        np.log10,
        PLAIN_NUMBERS,
        Example("log10(1000)", "3"),
        notation.logarithm(10),
        is_logarithm=True,
    ),
    Function(
        "log2",
        np.log2,
        PLAIN_NUMBERS,
        Example("log2(8)", "3"),
        notation.logarithm(2),
        is_logarithm=True,
    ),
    Function("sin", _sin, OF_ANGLE, Example("sin('30 deg')", "0.5")),
    Function("cos", _cos, OF_ANGLE, Example("cos('90 deg')", "0")),
    Function("tan", lambda x: _sin(x) / _cos(x), OF_ANGLE, Example("tan(pi / 4)", "1")),
    Function("asin", np.arcsin, ANGLE, Example("asin(0.5)", "30 deg"), notation.inverse("sin")),
    Function("acos", np.arccos, ANGLE, Example("acos(0.5)", "60 deg"), notation.inverse("cos")),
    Function("atan", np.arctan, ANGLE, Example("atan(1)", "45 deg"), notation.inverse("tan")),
    Function(
        "atan2",
        np.arctan2,
        ANGLE_OF_RATIO,
        Example("atan2('1 m', '-1 m')", "135 deg"),
        least=2,
        most=2,
        is_periodic=True,
    ),
    Function("sinh", np.sinh, PLAIN_NUMBERS, Example("sinh(ln(2))", "0.75")),
    Function("cosh", np.cosh, PLAIN_NUMBERS, Example("cosh(ln(2))", "1.25")),
    Function("tanh", np.tanh, PLAIN_NUMBERS, Example("tanh(ln(2))", "0.6")),
    Function("erf", np.vectorize(math.erf, otypes=[float]), PLAIN_NUMBERS, Example("erf(0)", "0")),
    Function(
        "factorial",
        _factorial,
        PLAIN_NUMBERS,
        Example("factorial(5)", "120"),
        notation.exclamation,
        is_discrete=True,
    ),
    Function(
        "comb",
        _combinations,
        PLAIN_NUMBERS,
        Example("comb(10, 3)", "120"),
        notation.named(upright("C")),
        least=2,
        most=2,
        is_discrete=True,
    ),
    Function(
        "up",
        _rounder(np.ceil),
        ROUNDING,
        Example("up('66 mm', '5 mm')", "70 mm"),
        notation.rounding("rounded up"),
        most=2,
        is_discrete=True,
        aliases={"ceil": Example("ceil(0.1 * 3 / 0.1)", "3")},
    ),
    FLOOR,
    Function(
        "nearest",
        _rounder(_half_away),
        ROUNDING,
        Example("nearest(2.5)", "3"),
        notation.rounding("rounded", "the nearest"),
        most=2,
        is_discrete=True,
        python_name="round",
    ),
    Function(
        "turns",
        lambda x: x,
        COUNT_OF_TURNS,
        Example("turns('120 rpm')", "2 Hz"),
        notation.unwritten,
    ),
)
