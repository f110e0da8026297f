"""The explanations of numbers that miss the key: follow-through, known mistakes and slips."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import chain

import numpy as np

from examwright.exams.model import Rules
from examwright.formulas.numbers import is_short
from examwright.formulas.units import Array
from examwright.grading.follow_through import FollowThrough, around
from examwright.grading.plausible_values import MOST_POWERS_OF_TEN, is_negative_size
from examwright.grading.verdicts import EVERYTHING, NOTHING
from examwright.questions.mistakes import KnownMistake, known_mistakes, mistaken_answers
from examwright.questions.model import NumericStep
from examwright.questions.solver import Columns, column
from examwright.questions.tolerances import LEAST_TOLERANCE, Accepted, Flags

# So many boxes with one number in all of them were filled in, not worked out.
FILLED_BOXES = 3


@dataclass(frozen=True)
class Explanation:
    """One explanation of some of the answers that miss the key."""

    flag: str  # "" for follow-through itself, and "alternative" for a second right answer
    source: Array  # the value that each answer comes from; NaN where this does not explain it
    credit: Decimal
    is_carried: bool
    feedback: str = ""
    mistaken: Columns = field(default_factory=dict)  # the unasked step that a known mistake is in
    repeats_a_mistake: bool = False  # one in an unasked step, which an earlier box has paid for


def explain(
    step: NumericStep, follow_through: FollowThrough, key: Accepted, numbers: Array, rules: Rules
) -> list[Explanation]:
    """Every explanation of `numbers`, which all miss the key. The first that fits is the best."""
    explanations = _WrongAnswers(step, follow_through, key, numbers, rules).explanations()
    return sorted(explanations, key=lambda each: (-each.credit, each.flag != "alternative"))


def full_mark_bands(
    step: NumericStep, follow_through: FollowThrough, key: Accepted, rules: Rules
) -> list[Accepted]:
    """Where a number counts as right: the key, a second right answer, or follow-through."""
    share = _share_of_key(key)
    mistakes = _mistake_bands(step, follow_through, follow_through.key, share)
    readings = follow_through.readings(step) if rules.follow_through else ()
    return [
        key,
        *(bands for known, bands in mistakes if _is_right(known)),
        *(follow_through.follow(step, own, share) for own in readings),
    ]


def _share_of_key(key: Accepted) -> Array:
    """Each variant's tolerance, as a share of its key."""
    with np.errstate(all="ignore"):
        share = key.half_widths[0] / np.abs(key.values[0])
    return np.where(np.isfinite(share), share, LEAST_TOLERANCE)


def _is_right(known: KnownMistake) -> bool:
    return known.mistake.credit == EVERYTHING


def _mistake_bands(
    step: NumericStep, follow_through: FollowThrough, values: Columns, share: Array
) -> Iterator[tuple[KnownMistake, Accepted]]:
    template = follow_through.template
    answers = mistaken_answers(template, step.name, values, follow_through.count)
    for known, answer in zip(known_mistakes(template, step.name), answers, strict=True):
        bands = around(step, answer[None], share)
        if _is_right(known) and step.tolerance.kind == "exact":
            # It earns all the marks, so it is held to what the key is held to.
            bands = replace(bands, half_widths=bands.half_widths * ~is_short(bands.values))
        yield known, replace(bands, period=step.period)


def _slips(
    accepted: Accepted, numbers: Array, credit: Decimal, carried: bool
) -> Iterator[Explanation]:
    """The right figures with the wrong sign, or with the point in the wrong place."""
    with np.errstate(all="ignore"):
        power = np.round(np.log10(numbers / accepted.values[0]))
        is_slip = (power != 0) & (np.abs(power) <= MOST_POWERS_OF_TEN)
        unshifted = np.where(is_slip, numbers / 10**power, np.nan)
    for flag, mended in (("sign", -numbers), ("power-of-ten", unshifted)):
        source = accepted.matched(np.where(numbers == 0, np.nan, mended))
        # A band that spans zero would make a slip of any small number.
        clear = np.abs(accepted.values[0]) > accepted.half_widths[0]
        yield Explanation(flag, np.where(clear, source, np.nan), credit, carried)


class _WrongAnswers:
    """The answers to one box that missed the key."""

    def __init__(
        self,
        step: NumericStep,
        follow_through: FollowThrough,
        key: Accepted,
        numbers: Array,
        rules: Rules,
    ) -> None:
        self.step, self.follow_through, self.key = step, follow_through, key
        self.numbers, self.rules = numbers, rules
        self.share = _share_of_key(key)

    def explanations(self) -> list[Explanation]:
        """Every explanation, in order of preference among those that earn the same."""
        readings = (
            list(self.follow_through.readings(self.step)) if self.rules.follow_through else []
        )
        followed = [self.follow_through.follow(self.step, own, self.share) for own in readings]
        slip_credit = self.rules.slip_credit
        direct = chain(
            self._mistakes(self.follow_through.key, carried=False),
            _slips(self.key, self.numbers, slip_credit, carried=False),
        )
        carried: list[Explanation] = []
        second_slips: list[Explanation] = []
        for own, accepted in zip(readings, followed, strict=True):
            source = accepted.matched(self.numbers)
            repeats = not own.keys().isdisjoint(self.follow_through.mistaken)
            carried.append(Explanation("", source, EVERYTHING, True, repeats_a_mistake=repeats))
            second_slips += self._mistakes(self.follow_through.rework(self.step, own), carried=True)
            second_slips += _slips(accepted, self.numbers, slip_credit, carried=True)
            near = self.follow_through.borderline(self.step, own).matched(self.numbers)
            second_slips.append(Explanation("borderline", near, NOTHING, True))
        worked = self._is_worked()
        return [
            *(self._scaled(each, worked) for each in carried),
            *direct,
            *(self._scaled(each, worked) for each in second_slips),
        ]

    def _mistakes(self, values: Columns, carried: bool) -> Iterator[Explanation]:
        for known, bands in _mistake_bands(self.step, self.follow_through, values, self.share):
            own_credit = known.mistake.credit
            credit = self.rules.mistake_credit if own_credit is None else own_credit
            made = column(known.mistake.formula, values, self.follow_through.count)
            mistaken = {} if known.origin.ask else {known.origin.name: made}
            flag = "known-mistake" if not _is_right(known) else "" if carried else "alternative"
            source = bands.matched(self.numbers)
            yield Explanation(flag, source, credit, carried, known.mistake.says, mistaken)

    def _scaled(self, explanation: Explanation, worked: Flags) -> Explanation:
        # A zero counts only where the method gives just that, as max(0, ...) may.
        is_earned = worked & ((self.numbers != 0) | (explanation.source == 0))
        source = np.where(is_earned, explanation.source, np.nan)
        return replace(
            explanation, source=source, credit=explanation.credit * self.rules.follow_through
        )

    def _is_worked(self) -> Flags:
        """Whether each answer took working: it is no filler, and no size of zero or less."""
        all_alike, boxes = np.ones(len(self.numbers), bool), np.ones(len(self.numbers), int)
        for each in self.follow_through.carried.values():
            all_alike &= (each.is_wrong & (each.written == self.numbers)) | np.isnan(each.written)
            boxes += each.is_wrong
        is_filler = all_alike & ((boxes >= FILLED_BOXES) | (self.numbers == 1))
        sizes = np.where(self.numbers == 0, -1.0, self.numbers)
        return np.asarray(~is_filler & ~is_negative_size(self.step, self.key.values[0], sizes))
