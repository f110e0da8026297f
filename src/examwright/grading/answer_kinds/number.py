"""The grader of a number: a short list of decisions, of which the best wins."""

from collections.abc import Mapping, Sequence
from random import Random

import numpy as np

from examwright.exams.model import Item
from examwright.formulas.numbers import format_number, format_result
from examwright.formulas.units import Array
from examwright.grading.answer_kinds.base import ParsedGrader, SimulatedWork, TemplateContext
from examwright.grading.answer_parser import ParsedNumber, Refusal, read_number
from examwright.grading.explanations import Explanation, explain, full_mark_bands
from examwright.grading.follow_through import earlier_answers, followed_through
from examwright.grading.verdicts import NOTHING, AutomaticMark, wrong
from examwright.questions.model import NumericStep
from examwright.questions.tolerances import Accepted
from examwright.questions.variants.variant import Variant

_MILLION = 6  # as a power of ten
_WITH_UNIT = 0.3  # the share of made-up students who write the unit


class NumberGrader(ParsedGrader[ParsedNumber]):
    def read(self, variant: Variant, text: str, decimal_mark: str | None) -> ParsedNumber | Refusal:
        step = self.part.step_as(NumericStep)
        return read_number(text, step.unit, decimal_mark, step.ask.text if step.ask else "")

    def right_if_reread(
        self, context: TemplateContext, reads: Mapping[int, ParsedNumber | Refusal]
    ) -> Mapping[int, tuple[ParsedNumber, str]]:
        step = self.part.step_as(NumericStep)
        doubtful = {row: each for row, each in reads.items() if each.other_readings}
        if not doubtful:
            return {}
        rows = np.isin(np.arange(len(context.variants)), list(doubtful))
        key = key_bands(context.variants, step.name).of(rows)
        bands = full_mark_bands(step, context.follow_through.of(rows), key, context.rules)
        # Row 0 is each answer as it was read, and the rows below are its other readings.
        most = max(len(each.other_readings) for each in doubtful.values())
        values = np.full((1 + most, len(doubtful)), np.nan)
        for at, read in enumerate(doubtful.values()):
            own = read.value if isinstance(read, ParsedNumber) else np.nan
            each = [own, *(other.value for other in read.other_readings)]
            values[: len(each), at] = each
        is_right = np.array([np.any([x.holds(each) for x in bands], axis=0) for each in values])
        found = {}
        for (row, read), first in zip(doubtful.items(), is_right.argmax(axis=0), strict=True):
            if first:
                other = read.other_readings[first - 1]
                found[row] = ParsedNumber(other.value, step.unit), other.reason
        return found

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


def key_bands(variants: Sequence[Variant], name: str) -> Accepted:
    """What the key accepts, for each variant."""
    bands = [variant.bands[name] for variant in variants]
    ends = np.full((max(map(len, bands)), len(bands), 3), np.nan)
    ends[0] = [each[0] for each in bands]
    for at, each in enumerate(bands):
        if len(each) > 1:
            ends[: len(each), at] = each
    period = variants[0].periods.get(name, 0.0)
    return Accepted(ends[..., 0], (ends[..., 2] - ends[..., 1]) / 2, period)


def _mark_numbers(
    context: TemplateContext, item: Item, step: NumericStep, numbers: Array
) -> dict[int, AutomaticMark]:
    """The mark of each student who gave a number (the others are NaN), who may then carry it."""
    follow_through, rules, labels = context.follow_through, context.rules, context.labels
    key = key_bands(context.variants, step.name)
    meant, slipped = key.matched(numbers), np.full(len(numbers), np.nan)
    is_right = np.isfinite(meant)
    values = numbers.tolist()
    is_key = key.key.holds(numbers).tolist()
    marked = {
        row: _correct(item, step, values[row], is_key[row])
        for row in np.flatnonzero(is_right).tolist()
    }
    missed = np.isfinite(numbers) & ~is_right
    if missed.any():
        theirs = follow_through.of(missed)
        explanations = explain(step, theirs, key.of(missed), numbers[missed], rules)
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
            is_right[row] = marked[int(row)].verdict == "correct"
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
    if explanation.flag == "alternative":
        reason, flags = f"{amount} is also a right answer.", (explanation.flag,)
        return AutomaticMark("correct", item.out_of, reason, flags, explanation.feedback, number)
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
