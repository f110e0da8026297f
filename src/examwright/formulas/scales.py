"""The scale that a bare number is on, in a line of working that is keyed into a calculator."""

import math

# A bare number n stands for n * scale + offset in SI. None is a zero, which suits any scale.
Scale = tuple[float, float]
ONE = (1.0, 0.0)
DEGREE = (math.pi / 180, 0.0)


class IncoherentError(Exception):
    """Arithmetic on the bare numbers would give a wrong result."""


def is_same(a: Scale, b: Scale) -> bool:
    return math.isclose(a[0], b[0]) and math.isclose(a[1], b[1], abs_tol=1e-9)


def shared(each: list[Scale | None]) -> Scale | None:
    """The scale that all must be on."""
    known = [one for one in each if one is not None]
    if any(not is_same(one, known[0]) for one in known):
        raise IncoherentError
    return known[0] if known else None


def raised(base: Scale | None, power: float) -> Scale:
    scale, offset = base or ONE
    if offset:
        raise IncoherentError
    return float(scale**power), 0.0
