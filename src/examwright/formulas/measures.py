"""What is known of a value before there is one: its dimension, and whether it is a temperature."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from examwright.errors import UserError
from examwright.formulas.units import Dimension, Unit

# Revolutions are a dimension of their own here. Pint holds 2 pi inside rpm and textbooks write it
# out, so a formula that lets one leak into its result is wrong on one reading or the other.
TURN = "[turn]"
TURNS_MEND = (
    "A speed in rpm is not converted silently: write turns(N) for revolutions a second, "
    'as in 2 * pi * turns(N), or give the step numbers_in = { N = "rpm" }.'
)
TEMPERATURE: Dimension = (("[temperature]", Fraction(1)),)


@dataclass(frozen=True)
class Measure:
    """The dimension of a value, and what else limits how it may be used."""

    dimension: Dimension = ()
    is_condition: bool = False
    is_zero: bool = False  # a bare 0 fits any dimension
    temperature: Literal["reading", "difference"] | None = None  # or made from one, by scaling

    @property
    def is_reading(self) -> bool:
        return self.temperature == "reading" and self.dimension == TEMPERATURE


def measure_of(unit: Unit) -> Measure:
    dimension = multiply(unit.dimension, ((TURN, Fraction(unit.turns)),))
    if unit.offset:
        return Measure(dimension, temperature="reading")
    is_gap = dimension == TEMPERATURE and unit.spelling.startswith("delta_")
    return Measure(dimension, temperature="difference" if is_gap else None)


def multiply(a: Dimension, b: Dimension, power: Fraction = Fraction(1)) -> Dimension:
    """The dimension of a * b ** power."""
    total = dict(a)
    for name, each in b:
        total[name] = total.get(name, Fraction(0)) + each * power
    return tuple(sorted((name, each) for name, each in total.items() if each))


def without_turns(dimension: Dimension) -> Dimension:
    return tuple(each for each in dimension if each[0] != TURN)


class Mismatch(UserError):
    """Two dimensions that had to agree. The caller knows the units to describe them in."""

    def __init__(self, sentence: str, first: Dimension, second: Dimension) -> None:
        super().__init__(sentence)
        self.first, self.second = first, second


def alike(sentence: str, each: list[Measure]) -> Measure:
    """The measure that all share. `sentence` says that two differ, with {} for each."""
    first, *rest = [one for one in each if not one.is_zero] or each
    for other in rest:
        if other.dimension != first.dimension:
            raise Mismatch(sentence, first.dimension, other.dimension)
    if first.is_reading and any(one.is_zero for one in each):
        raise UserError("A bare 0 is set against a temperature.", "Write '0 degC' or '0 K'.")
    return first


def plain(what: str, each: list[Measure]) -> Measure:
    """The measure of a plain number, which all must be."""
    alike(f"{what} needs {{}} but gets {{}}.", [Measure(), *each])
    return Measure()
