"""What reading a typed answer gives."""

from dataclasses import dataclass
from typing import Literal

from examwright.formulas.numbers import format_number
from examwright.formulas.units import Unit
from examwright.questions.variants.options import letter

RefusalKind = Literal["blank", "unreadable", "ambiguous", "wrong-dimension"]


@dataclass(frozen=True, slots=True)
class ParsedNumber:
    value: float  # in `unit`
    unit: Unit  # the box's
    converted_from: str = ""  # the amount as it was understood, if it was in another unit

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


BLANK = Refusal("blank", "No answer was given.")


class RefusedError(Exception):
    """Carries a refusal up from deep in the reading."""

    def __init__(self, kind: RefusalKind, reason: str) -> None:
        super().__init__(reason)
        self.refusal = Refusal(kind, reason)
