"""Working out a formula's dimension, and refusing one that mixes dimensions."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from examwright.errors import UserError, did_you_mean
from examwright.formulas import tree
from examwright.formulas.functions import FUNCTIONS, ROUNDINGS
from examwright.formulas.tree import Constant, Lookup, Name, Node, Operation, Pi, Search
from examwright.formulas.units import PLAIN, Dimension, Unit

# Revolutions are a dimension of their own here. Pint holds 2 pi inside rpm and textbooks write it
# out, so a formula that lets one leak into its result is wrong on one reading or the other.
TURN = "[turn]"
TURNS_MEND = (
    "A speed in rpm is not converted silently: write turns(N) for revolutions a second, "
    'as in 2 * pi * turns(N), or give the step numbers_in = { N = "rpm" }.'
)
_TEMPERATURE: Dimension = (("[temperature]", Fraction(1)),)


@dataclass(frozen=True)
class Measure:
    """What is known of a value before there is one."""

    dimension: Dimension = ()
    is_condition: bool = False
    is_zero: bool = False  # a bare 0 fits any dimension
    temperature: Literal["reading", "difference"] | None = None  # or made from one, by scaling

    @property
    def is_reading(self) -> bool:
        return self.temperature == "reading" and self.dimension == _TEMPERATURE


def measure_of(unit: Unit) -> Measure:
    dimension = multiply(unit.dimension, ((TURN, Fraction(unit.turns)),))
    if unit.offset:
        return Measure(dimension, temperature="reading")
    is_gap = dimension == _TEMPERATURE and unit.spelling.startswith("delta_")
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


def measure(node: Node, known: Mapping[str, Measure]) -> Measure:
    match node:
        case Constant(value, unit):
            return replace(measure_of(unit), is_zero=value == 0 and unit == PLAIN)
        case Pi():
            return Measure()
        case Name(name):
            if name not in known:
                mend = did_you_mean(name, known) or "Define it before this point."
                raise UserError(f"'{name}' is not a numeric given or an earlier step.", mend)
            return known[name]
        case Lookup():
            sentence = f"Column '{node.key.name}' is in {{}} but is searched for {{}}."
            _alike(sentence, [measure_of(node.key.unit), _number(node.operand, known)])
            return measure_of(node.wanted.unit)
        case Search():
            return _search(node, known)
        case Operation(operator, operands) if operator in tree.LOGIC:
            for operand in operands:
                _condition(operand, known)
            return Measure(is_condition=True)
        case Operation("if", (test, *outcomes)):
            _condition(test, known)
            each = [_number(outcome, known) for outcome in outcomes]
            return _alike("One branch of the condition gives {} and the other {}.", each)
        case Operation(operator, operands):
            each = [_number(operand, known) for operand in operands]
            return _function(operator, each) if operator in FUNCTIONS else _operator(node, each)


def _number(node: Node, known: Mapping[str, Measure]) -> Measure:
    found = measure(node, known)
    if found.is_condition:
        raise UserError("A condition is used as a number.", "Write '1 if condition else 0'.")
    return found


def _condition(node: Node, known: Mapping[str, Measure]) -> None:
    if not measure(node, known).is_condition:
        raise UserError("A number is used as a condition.", "Compare it with something.")


def _alike(sentence: str, each: list[Measure]) -> Measure:
    first, *rest = [one for one in each if not one.is_zero] or each
    for other in rest:
        if other.dimension != first.dimension:
            raise Mismatch(sentence, first.dimension, other.dimension)
    if first.is_reading and any(one.is_zero for one in each):
        raise UserError("A bare 0 is set against a temperature.", "Write '0 degC' or '0 K'.")
    return first


def _plain(what: str, each: list[Measure]) -> Measure:
    _alike(f"{what} needs {{}} but gets {{}}.", [Measure(), *each])
    return Measure()


def _operator(node: Operation, each: list[Measure]) -> Measure:
    operator, a, b = node.operator, each[0], each[-1]
    if operator in tree.COMPARISONS:
        _alike("It compares {} with {}.", each)
        return Measure(is_condition=True)
    if operator in ("*", "/"):
        dimension = multiply(a.dimension, b.dimension, Fraction(1 if operator == "*" else -1))
        # A temperature stays one through a weighted mean or a gas law, but not in a ratio of two.
        kept = a.temperature or b.temperature
        if operator == "/" and b.temperature:
            kept = b.temperature if dimension == _TEMPERATURE else None
        return Measure(dimension, temperature=kept)
    if operator == "**":
        _plain("An exponent", [b])
        power = tree.constant(node.operands[1])
        if power is None or not abs(power) < 1000:
            return _plain("The base of a power with a varying or huge exponent", [a])
        return Measure(multiply((), a.dimension, Fraction(power).limit_denominator(1000)))
    result = _alike("It adds or subtracts {} and {}.", each)
    if operator == "-" and b.temperature == "reading":
        return replace(result, temperature="difference")
    if "reading" in (a.temperature, b.temperature):
        return replace(result, temperature="reading")
    return replace(result, temperature=a.temperature and b.temperature)


def _function(name: str, each: list[Measure]) -> Measure:
    rule, first = FUNCTIONS[name].rule, each[0]
    if name in ROUNDINGS and len(each) == 1 and first.dimension:
        cause = f"{name}() is not told what to round to."
        raise UserError(cause, f"Give the multiple, as in {name}(d, '1 mm').")
    if name in (*ROUNDINGS, "abs") and first.is_reading:
        cause = f"{name}() of a temperature would work in kelvin."
        raise UserError(cause, "Give the step numbers_in, to work on the plain number.")
    if rule in ("same", "ratio"):
        shared = _alike(f"{name}() mixes {{}} and {{}}.", each)
        return shared if rule == "same" else Measure()
    if rule in ("sqrt", "cbrt"):
        return Measure(multiply((), first.dimension, Fraction(1, 2 if rule == "sqrt" else 3)))
    if rule == "turns":
        if TURN not in dict(first.dimension):
            cause = "turns() is given something that does not count revolutions."
            raise UserError(cause, "Give it a value in rpm, rev/s or rev.")
        return Measure(without_turns(first.dimension))
    return _plain(f"{name}()", each)


def _search(node: Search, known: Mapping[str, Measure]) -> Measure:
    bounds = [_number(bound, known) for bound in node.bounds]
    if node.column is not None:
        entry = measure_of(node.column.unit)
        _condition(node.body, {**known, node.variable: entry})
        return entry
    if node.function != "root":
        _plain(f"The count in {node.function}()", bounds)
        return _number(node.body, {**known, node.variable: Measure()})
    if not (isinstance(node.body, Operation) and node.body.operator == "=="):
        raise UserError("root() is given no equation.", "Write root(x, left == right, low, high).")
    unknown = replace(_alike("The bracket of root() runs from {} to {}.", bounds), is_zero=False)
    measure(node.body, {**known, node.variable: unknown})
    return unknown
