"""The ways in which a function's result takes its unit from its arguments."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from examwright.errors import UserError
from examwright.formulas.measures import TURN, Measure, alike, multiply, plain, without_turns
from examwright.formulas.scales import DEGREE, ONE, Scale, is_same, raised, shared

_Scales = list[Scale | None]


@dataclass(frozen=True)
class UnitRule:
    # From the function's name and the arguments' measures. It refuses those that do not suit.
    measure: Callable[[str, list[Measure]], Measure]
    # The same for bare numbers on a calculator, from their scales and its mode for angles.
    scale: Callable[[_Scales, Scale], Scale | None]
    keeps_unit: bool = False
    rounds: bool = False
    takes_angle: bool = False
    gives_angle: bool = False


def _plain(name: str, each: list[Measure]) -> Measure:
    return plain(f"{name}()", each)


def _same(name: str, each: list[Measure]) -> Measure:
    return alike(f"{name}() mixes {{}} and {{}}.", each)


def _ratio(name: str, each: list[Measure]) -> Measure:
    _same(name, each)
    return Measure()


def _size(name: str, each: list[Measure]) -> Measure:
    if each[0].is_reading:
        cause = f"{name}() of a temperature would work in kelvin."
        raise UserError(cause, "Give the step numbers_in, to work on the plain number.")
    return _same(name, each)


def _rounded(name: str, each: list[Measure]) -> Measure:
    if len(each) == 1 and each[0].dimension:
        cause = f"{name}() is not told what to round to."
        raise UserError(cause, f"Give the multiple, as in {name}(d, '1 mm').")
    return _size(name, each)


def _counted_turns(name: str, each: list[Measure]) -> Measure:
    if TURN not in dict(each[0].dimension):
        cause = f"{name}() is given something that does not count revolutions."
        raise UserError(cause, "Give it a value in rpm, rev/s or rev.")
    return Measure(without_turns(each[0].dimension))


def _giving(result: Scale, each: _Scales) -> Scale:
    """`result`, if the arguments are all on one scale."""
    shared(each)
    return result


def _of_angle(each: _Scales, mode: Scale) -> Scale:
    return ONE if is_same(each[0] or ONE, DEGREE) else _giving(ONE, [ONE, *each])


def root_of(degree: int) -> UnitRule:
    return UnitRule(
        lambda name, each: Measure(multiply((), each[0].dimension, Fraction(1, degree))),
        lambda each, mode: raised(each[0], 1 / degree),
    )


PLAIN_NUMBERS = UnitRule(_plain, lambda each, mode: _giving(ONE, [ONE, *each]))
SAME_UNIT = UnitRule(_same, lambda each, mode: shared(each), keeps_unit=True)
SIZE = UnitRule(_size, SAME_UNIT.scale, keeps_unit=True)
ROUNDING = UnitRule(
    _rounded,
    lambda each, mode: shared(each if each[1:] else [*each, ONE]),
    keeps_unit=True,
    rounds=True,
)
RATIO = UnitRule(_ratio, lambda each, mode: _giving(ONE, each))
OF_ANGLE = UnitRule(_plain, _of_angle, takes_angle=True)
ANGLE = UnitRule(_plain, lambda each, mode: _giving(mode, [ONE, *each]), gives_angle=True)
ANGLE_OF_RATIO = UnitRule(_ratio, lambda each, mode: _giving(mode, each), gives_angle=True)
COUNT_OF_TURNS = UnitRule(_counted_turns, SAME_UNIT.scale)
