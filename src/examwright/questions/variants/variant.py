"""One student's numbers for a template, with the key. This is what an issued exam stores."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from examwright.questions.acceptance import is_accepted
from examwright.questions.model import Value


class Band(NamedTuple):
    """A right answer and the range accepted for it, in the step's unit."""

    value: float
    low: float
    high: float

    def holds(self, number: float, period: float = 0.0) -> bool:
        return is_accepted(number, self.low, self.high, period)


class Options(NamedTuple):
    """The options of a choice part as printed. Position 0 is lettered A.

    `order[position]` indexes the step's `options`, or its `right` list. For a numeric step posed
    with options it indexes `known_mistakes(template, step)`, and is -1 for the key and for
    made-up values. `values[position]` is a computed option's number as printed, otherwise None.
    `correct` holds the right positions; in a matching list, one for each left entry in turn.
    """

    order: tuple[int, ...]
    values: tuple[float | None, ...]
    correct: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Variant:
    """One student's givens, accepted answers and options.

    `bands[step][0]` is the key. Any further bands are accepted too, and the scheme says so.

    They are the neighbouring size at the edge of a rounding rule and what follows from it, or a
    table's value written to three figures.
    """

    givens: Mapping[str, Value]
    bands: Mapping[str, tuple[Band, ...]]  # every numeric step
    options: Mapping[str, Options] = field(default_factory=dict)  # every choice part
    periods: Mapping[str, float] = field(default_factory=dict)  # every step that has one

    @property
    def answers(self) -> dict[str, float]:
        return {name: bands[0].value for name, bands in self.bands.items()}

    @property
    def values(self) -> dict[str, Value]:
        """The givens and the answers together, for filling in a wording."""
        return {**self.givens, **self.answers}

    def accepts(self, step: str, number: float) -> bool:
        period = self.periods.get(step, 0.0)
        bands = self.bands[step]
        if len(bands) == 1:
            return is_accepted(number, bands[0].low, bands[0].high, period)
        return any(band.holds(number, period) for band in bands)

    def to_json(self) -> dict[str, Any]:
        data = {"givens": self.givens, "bands": self.bands, "options": self.options}
        return {**data, "periods": self.periods} if self.periods else data

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Variant":
        return cls(
            data["givens"],
            {name: tuple(map(Band._make, bands)) for name, bands in data["bands"].items()},
            {name: Options._make(map(tuple, each)) for name, each in data["options"].items()},
            data.get("periods", {}),
        )
