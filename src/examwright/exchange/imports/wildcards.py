"""A calculated question's wildcards as givens, and its unit as a template spells it."""

from collections.abc import Mapping, Sequence
from decimal import ROUND_CEILING, Decimal
from typing import Any

from examwright.errors import UserError
from examwright.exchange.imports.model import Wildcard
from examwright.formulas.units import PLAIN, parse_unit
from examwright.grading.answer_parser import ParsedNumber, read_number
from examwright.grading.answer_parser.typed_units import unit_readings
from examwright.grading.answer_parser.typography import plain
from examwright.questions.template_file.givens import MAX_RANGE_VALUES

_LONGEST_UNIT = 40


def givens_of(
    wildcards: Sequence[Wildcard], names: Mapping[str, str], notes: list[str]
) -> dict[str, Any]:
    if all(map(_keeps_to_range, wildcards)):
        return {names[each.name]: _range(each, notes) for each in wildcards}
    # Values typed in by hand ignore the range, and may have been chosen to go together.
    rows = list(zip(*(each.values for each in wildcards), strict=False))
    if not rows:
        raise UserError("Some of its wildcards have no values, and others lie outside their range.")
    notes.append("Its values lie outside its ranges, so the sets of values were kept instead.")
    columns = [names[each.name] for each in wildcards]
    return {"values": {"columns": columns, "rows": [list(row) for row in dict.fromkeys(rows)]}}


def _keeps_to_range(wildcard: Wildcard) -> bool:
    rounding = 10.0**-wildcard.decimals / 2
    return all(wildcard.low - rounding <= x <= wildcard.high + rounding for x in wildcard.values)


def _range(wildcard: Wildcard, notes: list[str]) -> dict[str, float]:
    low, high = sorted((wildcard.low, wildcard.high))
    if low == high:
        return {"value": low}
    step = wanted = Decimal(1).scaleb(-wildcard.decimals)
    while Decimal(repr(high)) - Decimal(repr(low)) >= step * MAX_RANGE_VALUES:
        step *= 10
    if step != wanted:
        notes.append(f"{wildcard.name} goes in steps of {step.normalize():f}, to fit in a range.")
    if not wildcard.is_uniform:
        notes.append(f"{wildcard.name} is drawn evenly, not on a logarithmic scale.")
    # A wildcard with no decimals is whole, even if its range starts at 1.5.
    first = float((Decimal(repr(low)) / wanted).to_integral_value(ROUND_CEILING) * wanted)
    return {"from": first if first < high else low, "to": high, "step": float(step)}


def unit_spelling(typed: str) -> str:
    """A template's spelling of a unit; empty unless an answer in it would be read as just that."""
    found = sorted(unit_readings(plain(typed[:_LONGEST_UNIT]), PLAIN))
    if not found or (found[1:] and found[0].cost == found[1].cost):
        return ""
    above: list[str] = []
    below: list[str] = []
    for term, power in found[0].factors:
        name = term.spelling if term.factor == 1 and not term.symbol.isascii() else term.symbol
        raised = name if abs(power) == 1 else f"{name}**{float(abs(power)):g}"
        (above if power > 0 else below).append(raised.replace("μ", "u").replace("Ω", "ohm"))
    under = f"({'*'.join(below)})" if len(below) > 1 else "".join(below)
    spelling = ("*".join(above) or "1") + (under and f"/{under}")
    try:
        one = read_number(f"1 {typed}", parse_unit(spelling))
    except UserError:
        return ""
    return spelling if isinstance(one, ParsedNumber) and one.value == 1 else ""
