"""Lengths as an SVG file writes them."""

import math
import re

PX_PER_MM = 96 / 25.4

_LENGTH = re.compile(r"\s*(-?\d*\.?\d+(?:e[-+]?\d+)?)\s*([a-z]*)\s*", re.I)
_PX_IN = {"": 1, "px": 1, "pt": 4 / 3, "pc": 16, "in": 96, "mm": PX_PER_MM, "cm": 10 * PX_PER_MM}
_LENGTHS_PX = (1e-3, 1e9)


def coordinate(length: str) -> float:
    """A length in pixels; zero if it depends on the page, as a percentage does."""
    found = _LENGTH.fullmatch(length)
    number = float(found[1]) * _PX_IN.get(found[2].lower(), 0) if found else math.nan
    return number if _LENGTHS_PX[0] <= abs(number) <= _LENGTHS_PX[1] else 0.0


def pixels(length: str) -> float:
    """A size in pixels: as `coordinate`, but never negative."""
    return max(coordinate(length), 0.0)
