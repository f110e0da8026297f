"""The dimension of a formula. One that mixes dimensions is refused."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from examwright.errors import UserError, did_you_mean
from examwright.formulas import tree
from examwright.formulas.functions import FUNCTIONS, SEARCHES
from examwright.formulas.measures import TEMPERATURE, Measure, alike, measure_of, multiply, plain
from examwright.formulas.tree import Constant, Lookup, Name, Node, Operation, Pi, Search
from examwright.formulas.units import PLAIN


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
            alike(sentence, [measure_of(node.key.unit), _number(node.operand, known)])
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
            return alike("One branch of the condition gives {} and the other {}.", each)
        case Operation(operator, operands):
            each = [_number(operand, known) for operand in operands]
            if operator in FUNCTIONS:
                return FUNCTIONS[operator].units.measure(operator, each)
            return _operator(node, each)


def _number(node: Node, known: Mapping[str, Measure]) -> Measure:
    found = measure(node, known)
    if found.is_condition:
        raise UserError("A condition is used as a number.", "Write '1 if condition else 0'.")
    return found


def _condition(node: Node, known: Mapping[str, Measure]) -> None:
    if not measure(node, known).is_condition:
        raise UserError("A number is used as a condition.", "Compare it with something.")


def _operator(node: Operation, each: list[Measure]) -> Measure:
    operator, a, b = node.operator, each[0], each[-1]
    if operator in tree.COMPARISONS:
        alike("It compares {} with {}.", each)
        return Measure(is_condition=True)
    if operator in ("*", "/"):
        dimension = multiply(a.dimension, b.dimension, Fraction(1 if operator == "*" else -1))
        # A temperature stays one through a weighted mean or a gas law, but not in a ratio of two.
        kept = a.temperature or b.temperature
        if operator == "/" and b.temperature:
            kept = b.temperature if dimension == TEMPERATURE else None
        return Measure(dimension, temperature=kept)
    if operator == "**":
        plain("An exponent", [b])
        power = tree.constant(node.operands[1])
        if power is None or not abs(power) < 1000:
            return plain("The base of a power with a varying or huge exponent", [a])
        return Measure(multiply((), a.dimension, Fraction(power).limit_denominator(1000)))
    result = alike("It adds or subtracts {} and {}.", each)
    if operator == "-" and b.temperature == "reading":
        return replace(result, temperature="difference")
    if "reading" in (a.temperature, b.temperature):
        return replace(result, temperature="reading")
    return replace(result, temperature=a.temperature and b.temperature)


def _search(node: Search, known: Mapping[str, Measure]) -> Measure:
    function = SEARCHES[node.function]
    variable = function.variable(node, [_number(bound, known) for bound in node.bounds])
    inner = {**known, node.variable: variable}
    if function.gives_body:
        return _number(node.body, inner)
    _condition(node.body, inner)
    return variable
