"""The rounding and printing of numbers."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

PRINTED_FIGURES = 4
# A number that is exact within this many figures, such as 11.184, is printed whole.
SHORT_FIGURES = 6
# Everything past this many figures is float noise.
TRUE_FIGURES = 12

Figures = int | NDArray[np.int64]  # for all numbers alike, or for each

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_POSITIONAL_EXPONENTS = range(-4, 7)
# Only positive powers of ten are exact floats, so a shift is by one of these, the other being 1.
_MOST_PLACES = 308
_UP = np.array([float(10 ** max(places, 0)) for places in range(-_MOST_PLACES, _MOST_PLACES + 1)])
_DOWN = _UP[::-1].copy()


def superscript(digits: str) -> str:
    return digits.translate(_SUPERSCRIPTS)


def to_figures(numbers: NDArray[np.float64], figures: Figures) -> NDArray[np.float64]:
    """Round to significant figures as a person does: a half goes away from zero."""
    with np.errstate(all="ignore"):
        size = np.abs(numbers)
        index = (figures + _MOST_PLACES - 1 - np.floor(np.log10(size))).astype(np.intp)
        up, down = _UP.take(index, mode="clip"), _DOWN.take(index, mode="clip")
        whole = np.floor(size * up / down * (1 + 1e-15) + 0.5)
        rounded = np.copysign(whole * down / up, numbers)
    return np.where(np.isfinite(rounded), rounded, numbers) + 0.0


def is_short(numbers: NDArray[np.float64], figures: int = SHORT_FIGURES) -> NDArray[np.bool_]:
    """Whether each number is exact, float noise aside, within so many figures."""
    with np.errstate(all="ignore"):
        return np.asarray(np.abs(to_figures(numbers, figures) - numbers) <= 1e-12 * np.abs(numbers))


def without_noise(numbers: NDArray[np.float64]) -> NDArray[np.float64]:
    """Short numbers without float noise: 70 for 70.00000000000001. A long one is left as it is."""
    rounded = to_figures(numbers, SHORT_FIGURES)
    with np.errstate(all="ignore"):
        return np.where(np.abs(rounded - numbers) <= 1e-12 * np.abs(numbers), rounded, numbers)


def as_printed(
    numbers: NDArray[np.float64], figures: Figures = PRINTED_FIGURES
) -> NDArray[np.float64]:
    """What a computed number becomes on paper."""
    is_count = (numbers == np.round(numbers)) & (np.abs(numbers) < 10.0**TRUE_FIGURES)
    return to_figures(numbers, np.where(is_short(numbers) | is_count, TRUE_FIGURES, figures))


@lru_cache(maxsize=1 << 16)
def format_number(number: float) -> str:
    """Every true figure of a number, in print's notation: "−12.5", "2.5 × 10⁻⁶"."""
    if not np.isfinite(number):
        return "undefined"
    mantissa, _, power = f"{abs(number):.{TRUE_FIGURES - 1}e}".partition("e")
    exponent, mantissa = int(power), mantissa.rstrip("0").rstrip(".")
    sign = "−" if number < 0 else ""
    if exponent in _POSITIONAL_EXPONENTS:
        return f"{sign}{abs(number):.{TRUE_FIGURES}g}"
    return f"{sign}{mantissa}\xa0×\xa010{superscript(str(exponent))}"


def format_result(number: float) -> str:
    """A computed number as a scheme prints it."""
    return format_number(float(as_printed(np.array(number))))


def inward(
    low: NDArray[np.float64], high: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """A range's ends rounded for print, inwards, so that all of the printed range is accepted."""
    with np.errstate(all="ignore"):
        size = np.maximum(np.abs(low), np.abs(high))
        grain = 10.0 ** np.minimum(
            np.floor(np.log10(size)) - PRINTED_FIGURES + 1, np.floor(np.log10((high - low) / 10))
        )
        ends = np.ceil(low / grain - 1e-9) * grain, np.floor(high / grain + 1e-9) * grain
    wide = high > low
    return np.where(wide, ends[0], as_printed(low)), np.where(wide, ends[1], as_printed(high))
