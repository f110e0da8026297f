"""The results of reading a typed answer: a parsed answer of each kind, or a refusal."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from examwright.formulas.numbers import format_number
from examwright.formulas.units import Unit
from examwright.questions.variants.options import letter

RefusalKind = Literal["blank", "unreadable", "ambiguous", "wrong-dimension"]


class OtherReading(NamedTuple):
    """A less likely value for the same text. If only this one is right, a person looks."""

    value: float  # in the box's unit
    reason: str


@dataclass(frozen=True, slots=True)
class ParsedNumber:
    value: float  # in `unit`
    unit: Unit  # the box's
    converted_from: str = ""  # the amount as it was understood, if it was in another unit
    other_readings: tuple[OtherReading, ...] = ()

    @property
    def shown(self) -> str:
        """How the text was taken: "1.2 kN·m = 1200 N·m"."""
        amount = f"{format_number(float(f'{self.value:.10g}'))}{self.unit.suffix}"
        whole = f"{self.converted_from} = {amount}" if self.converted_from else amount
        return whole.replace("\xa0", " ")


@dataclass(frozen=True, slots=True)
class ParsedChoice:
    positions: tuple[int, ...]  # in order; 0 is A

    @property
    def shown(self) -> str:
        return ", ".join(map(letter, self.positions))


@dataclass(frozen=True, slots=True)
class ParsedMatching:
    positions: tuple[int | None, ...]  # in the right list, for each left entry; None if left out

    @property
    def shown(self) -> str:
        pairs = enumerate(self.positions, start=1)
        return ", ".join(f"{left}-{letter(right)}" for left, right in pairs if right is not None)


@dataclass(frozen=True, slots=True)
class Refusal:
    kind: RefusalKind
    reason: str  # a sentence that a student could be shown
    other_readings: tuple[OtherReading, ...] = ()


BLANK = Refusal("blank", "No answer was given.")


class RefusedError(Exception):
    """A refusal, raised to end the reading at once."""

    def __init__(
        self, kind: RefusalKind, reason: str, other_readings: tuple[OtherReading, ...] = ()
    ) -> None:
        super().__init__(reason)
        self.refusal = Refusal(kind, reason, other_readings)
