"""A real number in a box."""

from collections.abc import Sequence
from typing import Any

from examwright.formulas.numbers import format_number, format_result
from examwright.formulas.units import Unit
from examwright.questions.answer_kinds.base import KeyLine, PartAnswer
from examwright.questions.model import NumericStep
from examwright.questions.variants.variant import Band, Variant
from examwright.questions.worked_solution import (
    accepted_ranges,
    listed_bands,
    period_text,
    printed_keys,
)

MORE_IN_THE_SCHEME = "†"


class NumberAnswer(PartAnswer):
    @property
    def _unit(self) -> Unit:
        return self.part.step_as(NumericStep).unit

    @property
    def unit(self) -> str:
        pretty = self._unit.pretty
        return "degrees" if pretty == "°" else pretty  # the sign alone is easily missed

    @property
    def column_hint(self) -> str:
        return self._unit.pretty or "number"

    def key_text(self, variant: Variant) -> str:
        return self._with_unit(printed_keys(variant.bands[self.part.name][:1])[0])

    def key_line(self, variant: Variant) -> KeyLine:
        ranges = accepted_ranges(listed_bands(variant.bands[self.part.name]))
        period = period_text(self.part.step_as(NumericStep)).replace("\xa0", " ")
        return KeyLine(self.key_text(variant), " or ".join(ranges) + period)

    def key_cells(self, variants: Sequence[Variant]) -> list[KeyLine]:
        bands = [listed_bands(each.bands[self.part.name]) for each in variants]
        keys = [each[0] for each in bands]
        period = self.part.step_as(NumericStep).period
        repeat = f" (mod {format_result(period)})" if period else ""
        ranges = (each + repeat for each in map(_short_range, bands, accepted_ranges(keys)))
        return list(map(KeyLine, printed_keys(keys), ranges))

    def key_json(self, variant: Variant) -> dict[str, Any]:
        key, *others = variant.bands[self.part.name]
        also = [each._asdict() for each in others]
        period = variant.periods.get(self.part.name)
        found = key._asdict() | {"unit": self._unit.spelling, "also": also}
        return found | {"period": period} if period else found

    def accepts_key_of(self, own: Variant, other: Variant) -> bool:
        return own.accepts(self.part.name, other.bands[self.part.name][0].value)

    def _with_unit(self, number: str) -> str:
        return (number + self._unit.suffix).replace("\xa0", " ")


def _short_range(bands: Sequence[Band], own_range: str) -> str:
    if all(each.low == each.high for each in bands):
        return " ".join(f"or {format_number(each.value)}" for each in bands[1:]) or "exactly"
    # A dash between negative numbers would be misread.
    shown = own_range if "−" in own_range else own_range.replace(" to ", "–")
    return shown + MORE_IN_THE_SCHEME * bool(bands[1:])
