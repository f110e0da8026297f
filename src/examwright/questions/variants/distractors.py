"""Wrong options for a numeric step that is posed as multiple choice."""

import math
from collections.abc import Iterator, Sequence
from random import Random

import numpy as np

from examwright.formulas.numbers import PRINTED_FIGURES, to_figures
from examwright.questions.acceptance import STUDENT_FIGURES, is_accepted
from examwright.questions.model import NumericStep
from examwright.questions.variants.variant import Band

# Options stand at least this far apart, as a share of the larger.
LEAST_GAP = 0.08
# The ratio between a made-up value and the option next to it.
RATIOS = (1.13, 1.6)
NOT_A_MISTAKE = -1
_TRIES = 60


def numeric_options(
    step: NumericStep,
    bands: Sequence[Band],
    mistakes: Sequence[float],
    sizes: Sequence[float],
    random: Random,
    also_right: Sequence[float] = (),
) -> list[tuple[int, float]]:
    """The key and then the distractors, each with the number of the mistake that gives it.

    The key's rank by size is drawn first and the distractors are found to suit it, so the rank
    says nothing. `sizes` are the sorted values that the step takes in other variants: an adopted
    size is set among other sizes, where it does not stand out as the only round number. No
    distractor is near one of `also_right`, the step's second right answers.
    """
    chooser = _DistractorChooser(step, bands, also_right, sizes, random)
    below = random.randrange(step.choices)
    known = random.sample(list(enumerate(mistakes)), len(mistakes))
    found = chooser.fill(-1, below, known)
    found += chooser.fill(1, step.choices - 1 - found, known)
    # A key at the limit of what is possible leaves no room on one side, and at last on neither.
    found += chooser.fill(-1, step.choices - 1 - found, known)
    chooser.limits = (-math.inf, math.inf)
    chooser.fill(1, step.choices - 1 - found, [])
    return chooser.options


class _DistractorChooser:
    def __init__(
        self,
        step: NumericStep,
        bands: Sequence[Band],
        also_right: Sequence[float],
        sizes: Sequence[float],
        random: Random,
    ) -> None:
        self.bands, self.sizes, self.random = bands, sizes, random
        self.period, self.also_right = step.period, also_right
        self.exact = step.tolerance.kind == "exact"
        key = bands[0].value
        self.figures = STUDENT_FIGURES if bands[0].holds(_rounded(key, STUDENT_FIGURES)) else 12
        if self.figures > STUDENT_FIGURES and not self.exact:
            self.figures = next(
                n for n in range(PRINTED_FIGURES, 18) if bands[0].holds(_rounded(key, n))
            )
        self.key = _rounded(key, self.figures)
        self.options = [(NOT_A_MISTAKE, self.key)]
        self.common_step = _common_step(sizes) if self.exact else 0.0
        # A step that is positive in every variant is one that cannot be negative.
        low = math.ulp(0) if sizes[0] > 0 else 0.0 if sizes[0] == 0 < sizes[-1] else -math.inf
        high = 100.0 if step.unit.pretty == "%" and sizes[-1] <= 100 else math.inf
        least, most = step.possible
        self.limits = (low if least is None else least, high if most is None else most)

    def fill(self, side: int, wanted: int, mistakes: Sequence[tuple[int, float]]) -> int:
        """Add up to `wanted` options on one side of the key, and say how many there were."""
        before = len(self.options)
        made_up = ((NOT_A_MISTAKE, value) for value in self._made_up_values(side))
        for source in (mistakes, made_up):
            for number, value in source:
                if len(self.options) - before >= wanted:
                    break
                value = _rounded(value, 12 if self.exact else self.figures)
                if (value - self.key) * side > 0 and self._suits(value):
                    self.options.append((number, value))
        return len(self.options) - before

    def _suits(self, value: float) -> bool:
        if not (math.isfinite(value) and self.limits[0] <= value <= self.limits[1]):
            return False
        for band in self.bands:
            room = 2 * (band.high - band.value)
            if is_accepted(value, band.value - room, band.value + room, self.period):
                return False
        if any(abs(value - each) <= LEAST_GAP * abs(each) for each in self.also_right):
            return False
        if self.exact and abs(value / self.common_step - round(value / self.common_step)) > 1e-6:
            return False
        gap = 0.0 if self.exact else self._gap
        return all(abs(value - x) > gap * max(abs(value), abs(x)) for _, x in self.options)

    @property
    def _gap(self) -> float:
        return LEAST_GAP * self._gap_scale

    @property
    def _gap_scale(self) -> float:
        """The factor on the gaps between options.

        Below 1 where a limit, such as 100 %, is so near that options must crowd to fit.
        """
        room = (self.limits[1] - self.key) / abs(self.key or 1)
        return min(1.0, max(0.15, room / 1.5))

    def _made_up_values(self, side: int) -> Iterator[float]:
        value = self.key
        if self.exact:
            for value in [x for x in self.sizes if (x - self.key) * side > 0][::side]:
                yield value
            stride = self.common_step * max(1, round(abs(self.key) / 20 / self.common_step))
            yield from (value + side * stride * count for count in range(1, _TRIES))
            return
        scale = max(map(abs, (self.sizes[0], self.sizes[-1]))) or 1.0
        least = 2.2 * (self.bands[0].high - self.bands[0].value)
        places = _decimal_places(self.sizes)
        for _ in range(_TRIES):
            ratio = 1 + (self.random.uniform(*RATIOS) - 1) * self._gap_scale
            stride = abs(value) * (ratio - 1 if value * side > 0 else 1 - 1 / ratio)
            value += side * max(stride or scale * (ratio - 1), least)
            yield value if places is None else round(value, places) + 0.0


def _rounded(number: float, figures: int) -> float:
    return float(to_figures(np.array(number), figures))


def _decimal_places(sizes: Sequence[float]) -> int | None:
    """The decimal places that every key has at most, if they are few.

    Where every key is whole or nearly so, a longer made-up value would be seen for what it is.
    """
    some = sizes[:: len(sizes) // _TRIES + 1]
    return next((n for n in range(3) if all(math.isclose(x, round(x, n)) for x in some)), None)


def _common_step(sizes: Sequence[float]) -> float:
    """The largest amount of which every size is a multiple."""
    return math.gcd(*(round(size * 1e6) for size in sizes)) / 1e6 or 1.0
