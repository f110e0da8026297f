"""The grader of a number: a short list of decisions, of which the best wins."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import chain
from random import Random

import numpy as np

from examwright.exams.model import Item, Rules
from examwright.formulas.numbers import format_number, format_result
from examwright.formulas.units import Array
from examwright.grading.answer_kinds.base import ParsedGrader, SimulatedWork, TemplateContext
from examwright.grading.answer_parser import ParsedNumber, Refusal, read_number
from examwright.grading.follow_through import (
    FollowThrough,
    around,
    earlier_answers,
    followed_through,
)
from examwright.grading.plausible_values import MOST_POWERS_OF_TEN, is_negative_size
from examwright.grading.verdicts import EVERYTHING, NOTHING, AutomaticMark, wrong
from examwright.questions.mistakes import known_mistakes, mistaken_answers
from examwright.questions.model import NumericStep
from examwright.questions.solver import Columns, column
from examwright.questions.tolerances import LEAST_TOLERANCE, Accepted, Flags
from examwright.questions.variants.variant import Variant

# So many boxes with one number in all of them were filled in, not worked out.
FILLED_BOXES = 3
_MILLION = 6  # as a power of ten
_WITH_UNIT = 0.3  # the share of made-up students who write the unit


class NumberGrader(ParsedGrader[ParsedNumber]):
    def read(self, variant: Variant, text: str, decimal_mark: str | None) -> ParsedNumber | Refusal:
        return read_number(text, self.part.step_as(NumericStep).unit, decimal_mark)

    def mark_parsed(
        self, context: TemplateContext, item: Item, answers: Mapping[int, ParsedNumber]
    ) -> Mapping[int, AutomaticMark]:
        numbers = np.full(len(context.variants), np.nan)
        numbers[list(answers)] = [each.value for each in answers.values()]
        return _mark_numbers(context, item, self.part.step_as(NumericStep), numbers)

    def simulate(self, work: SimulatedWork, random: Random) -> str:
        step = self.part.step_as(NumericStep)
        number = work.values[step.name]
        if not np.isfinite(number):
            return ""
        figures = 10 if step.tolerance.kind != "automatic" else random.choice((3, 4, 4, 5))
        text = f"{float(f'{number:.{figures}g}'):.10g}"
        return f"{text} {step.unit.pretty}".strip() if random.random() < _WITH_UNIT else text


@dataclass(frozen=True)
class Explanation:
    """One explanation of some of the wrong answers."""

    flag: str  # "" for follow-through itself
    source: Array  # the value that each answer comes from; NaN where this does not explain it
    credit: Decimal
    is_carried: bool
    feedback: str = ""
    mistaken: Columns = field(default_factory=dict)  # the unasked step that a known mistake is in
    repeats_a_mistake: bool = False  # one in an unasked step, which an earlier box has paid for


def key_bands(variants: Sequence[Variant], name: str) -> Accepted:
    bands = [variant.bands[name] for variant in variants]
    ends = np.full((max(map(len, bands)), len(bands), 3), np.nan)
    ends[0] = [each[0] for each in bands]
    for at, each in enumerate(bands):
        if len(each) > 1:
            ends[: len(each), at] = each
    return Accepted(ends[..., 0], (ends[..., 2] - ends[..., 1]) / 2)


def matched(accepted: Accepted, numbers: Array) -> Array:
    """The first value in whose band each number lies, or NaN."""
    found = np.full(numbers.shape, np.nan)
    for values, widths in zip(accepted.values[::-1], accepted.half_widths[::-1], strict=True):
        found = np.where(Accepted(values[None], widths[None]).holds(numbers), values, found)
    return found


def slips(
    accepted: Accepted, numbers: Array, credit: Decimal, carried: bool
) -> Iterator[Explanation]:
    """The right figures with the wrong sign, or with the point in the wrong place."""
    with np.errstate(all="ignore"):
        power = np.round(np.log10(numbers / accepted.values[0]))
        is_slip = (power != 0) & (np.abs(power) <= MOST_POWERS_OF_TEN)
        unshifted = np.where(is_slip, numbers / 10**power, np.nan)
    for flag, mended in (("sign", -numbers), ("power-of-ten", unshifted)):
        source = matched(accepted, np.where(numbers == 0, np.nan, mended))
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
        with np.errstate(all="ignore"):
            share = key.half_widths[0] / np.abs(key.values[0])
        self.share = np.where(np.isfinite(share), share, LEAST_TOLERANCE)

    def explanations(self) -> list[Explanation]:
        """In order of preference among those that earn the same."""
        readings = (
            list(self.follow_through.readings(self.step)) if self.rules.follow_through else []
        )
        followed = [self.follow_through.follow(self.step, own, self.share) for own in readings]
        slip_credit = self.rules.slip_credit
        direct = chain(
            self._mistakes(self.follow_through.key, carried=False),
            slips(self.key, self.numbers, slip_credit, carried=False),
        )
        carried: list[Explanation] = []
        second_slips: list[Explanation] = []
        for own, accepted in zip(readings, followed, strict=True):
            source = matched(accepted, self.numbers)
            repeats = not own.keys().isdisjoint(self.follow_through.mistaken)
            carried.append(Explanation("", source, EVERYTHING, True, repeats_a_mistake=repeats))
            second_slips += self._mistakes(self.follow_through.rework(self.step, own), carried=True)
            second_slips += slips(accepted, self.numbers, slip_credit, carried=True)
            near = matched(self.follow_through.borderline(self.step, own), self.numbers)
            second_slips.append(Explanation("borderline", near, NOTHING, True))
        worked = self._is_worked()
        return [
            *(self._scaled(each, worked) for each in carried),
            *direct,
            *(self._scaled(each, worked) for each in second_slips),
        ]

    def _mistakes(self, values: Columns, carried: bool) -> Iterator[Explanation]:
        template, name = self.follow_through.template, self.step.name
        answers = mistaken_answers(template, name, values, self.follow_through.count)
        for known, answer in zip(known_mistakes(template, name), answers, strict=True):
            source = matched(around(self.step, answer[None], self.share), self.numbers)
            own_credit = known.mistake.credit
            credit = self.rules.mistake_credit if own_credit is None else own_credit
            made = column(known.mistake.formula, values, self.follow_through.count)
            mistaken = {} if known.origin.ask else {known.origin.name: made}
            yield Explanation(
                "known-mistake", source, credit, carried, known.mistake.says, mistaken
            )

    def _scaled(self, explanation: Explanation, worked: Flags) -> Explanation:
        # A zero counts only where the method gives just that, as max(0, ...) may.
        is_earned = worked & ((self.numbers != 0) | (explanation.source == 0))
        source = np.where(is_earned, explanation.source, np.nan)
        return replace(
            explanation, source=source, credit=explanation.credit * self.rules.follow_through
        )

    def _is_worked(self) -> Flags:
        """Not where the earlier answers left nothing to work out, or led to no size at all."""
        all_alike, boxes = np.ones(len(self.numbers), bool), np.ones(len(self.numbers), int)
        for each in self.follow_through.carried.values():
            all_alike &= (each.is_wrong & (each.written == self.numbers)) | np.isnan(each.written)
            boxes += each.is_wrong
        is_filler = all_alike & ((boxes >= FILLED_BOXES) | (self.numbers == 1))
        sizes = np.where(self.numbers == 0, -1.0, self.numbers)
        return np.asarray(~is_filler & ~is_negative_size(self.step, self.key.values[0], sizes))


def _mark_numbers(
    context: TemplateContext, item: Item, step: NumericStep, numbers: Array
) -> dict[int, AutomaticMark]:
    """The mark of each student who gave a number (the others are NaN), who may then carry it."""
    follow_through, rules, labels = context.follow_through, context.rules, context.labels
    key = key_bands(context.variants, step.name)
    meant, slipped = matched(key, numbers), np.full(len(numbers), np.nan)
    is_right = np.isfinite(meant)
    values = numbers.tolist()
    is_key = Accepted(key.values[:1], key.half_widths[:1]).holds(numbers).tolist()
    marked = {
        row: _correct(item, step, values[row], is_key[row])
        for row in np.flatnonzero(is_right).tolist()
    }
    missed = np.isfinite(numbers) & ~is_right
    if missed.any():
        theirs = follow_through.of(missed)
        their_key = Accepted(key.values[:, missed], key.half_widths[:, missed])
        explanations = _WrongAnswers(step, theirs, their_key, numbers[missed], rules).explanations()
        explanations.sort(key=lambda explanation: -explanation.credit)
        explains = np.isfinite([explanation.source for explanation in explanations])
        used = theirs.used(step)
        for at, (row, best) in enumerate(zip(np.flatnonzero(missed), explains.T, strict=True)):
            if not best.any():
                marked[int(row)] = _unexplained(item, step, values[row])
                continue
            explanation = explanations[best.argmax()]
            source = float(explanation.source[at])
            earlier = earlier_answers(theirs, used, at, labels) if explanation.is_carried else ""
            earlier = "your earlier working" if explanation.repeats_a_mistake else earlier
            marked[int(row)] = _explained(item, step, values[row], explanation, source, earlier)
            for name, made in explanation.mistaken.items():
                follow_through.record_mistake(name, int(row), made[at])
            (slipped if explanation.flag in ("sign", "power-of-ten") else meant)[row] = source
    follow_through.record(step, numbers, is_right, meant, slipped)
    return marked


def _amount(text: str, step: NumericStep) -> str:
    return f"{text}{step.unit.suffix}".replace("\xa0", " ")


def _correct(item: Item, step: NumericStep, number: float, is_key: bool) -> AutomaticMark:
    amount = _amount(format_number(number), step)
    if not is_key:
        reason = f"{amount} is accepted, as honest rounding can lead to it."
        return AutomaticMark("correct", item.out_of, reason, ("alternative",), value=number)
    how = "right" if step.tolerance.kind == "exact" else "within the accepted range"
    return AutomaticMark("correct", item.out_of, f"{amount} is {how}.", value=number)


def _unexplained(item: Item, step: NumericStep, number: float) -> AutomaticMark:
    how = (
        "not the value asked for"
        if step.tolerance.kind == "exact"
        else "outside the accepted range"
    )
    return wrong(item, f"{_amount(format_number(number), step)} is {how}.", value=number)


def _asks_for_millions(step: NumericStep) -> bool:
    return step.ask is not None and not step.unit.pretty and "millions" in step.ask.text.lower()


def _explained(
    item: Item,
    step: NumericStep,
    number: float,
    explanation: Explanation,
    source: float,
    earlier: str,
) -> AutomaticMark:
    amount = _amount(format_number(number), step)
    if not explanation.flag:
        expected = _amount(format_result(source), step)
        reason = f"{amount} follows from {earlier}, from which the right method gives {expected}."
        return followed_through(item, explanation.credit, reason, number)
    if explanation.flag == "sign":
        reason = f"{amount} has the right size but the wrong sign."
    elif explanation.flag == "borderline":
        reason = f"{amount} would follow only if there were more figures than were written."
    elif explanation.flag == "power-of-ten":
        power = round(np.log10(number / source))
        if power == _MILLION and _asks_for_millions(step):
            reason = f"{amount} may be the answer in full, but only its millions were asked for."
            return AutomaticMark("review", NOTHING, reason, ("ambiguous",), value=number)
        factor = format_number(10.0 ** abs(power))
        side = "large" if abs(number) > abs(source) else "small"
        reason = f"{amount} is {factor} times too {side}; check the units and the power of ten."
    else:
        reason = f"{amount} comes from a known mistake."
    reason = f"Working from {earlier}, {reason}" if earlier else reason
    return wrong(
        item, reason, (explanation.flag,), explanation.feedback, number, explanation.credit
    )
