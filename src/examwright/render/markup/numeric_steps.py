"""Numeric steps for the scheme: their working, accepted ranges and known mistakes."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from html import escape
from math import isfinite

from examwright.formulas.numbers import as_printed, format_number
from examwright.formulas.tree import Lookup, Search
from examwright.formulas.units import Array
from examwright.questions.marks import format_marks
from examwright.questions.mistakes import KnownMistake, known_mistakes, mistaken_answers
from examwright.questions.model import NumericStep, Template
from examwright.questions.solver import columns_of
from examwright.questions.variants.options import letter
from examwright.questions.variants.variant import Variant
from examwright.questions.worked_solution import (
    WorkedStep,
    accepted_ranges,
    listed_bands,
    period_text,
    printed_keys,
    worked_steps,
)
from examwright.render.markup import markdown
from examwright.render.markup.filler import Filler

_EQUALS = "<mo>=</mo>"
_SO = "<mo>,</mo><mtext>\xa0so\xa0</mtext>"
_ON_AN_EDGE = (
    "These numbers lie at the edge of a rounding or table rule, so the neighbouring size, and "
    "what follows from it, is accepted too."
)
_THREE_FIGURES = "A table’s value written to three figures is accepted too."
_ROUNDED = "An answer that is rounded as the paper allows is accepted too."
# Three figures never move a value by more than this share of it.
_THREE_FIGURE_SHIFT = 0.005


@dataclass(frozen=True)
class StepMarkup:
    name: str
    says: str
    formula: str  # in symbols only
    working: str  # formula, numbers and result, with any note


class WorkingWriter:
    def __init__(self, filler: Filler) -> None:
        self._filler, self._text = filler, filler.columns.text

    @cached_property
    def _worked(self) -> dict[str, WorkedStep]:
        return worked_steps(self._filler.template, self._filler.variants)

    def step(self, step: NumericStep) -> StepMarkup:
        worked = self._worked[step.name]
        with self._filler.at(f"step '{step.name}'"):
            says = markdown.inline(step.says)
            if worked.convention:
                units = markdown.inline(worked.convention)
                says = f"{says}, with {units}" if says else f"With {units}"
            note = self._filler.words(step.note)
        lines = "".join(map(self._equation, _lines(worked)))
        line = self._filler.columns.placed(lines, worked.substitution.columns)
        formula = self._equation([worked.symbol, worked.formula]) if worked.formula else ""
        note = note and f'<div class="note">{note}</div>'
        return StepMarkup(step.name, says, formula, line + note)

    def _equation(self, sides: Sequence[str]) -> str:
        if self._filler.medium != "screen":
            return f'<math display="block" class="working">{_EQUALS.join(sides)}</math>'
        # A browser never breaks a line inside a formula.
        pieces = [_EQUALS.join(sides[:2]), *(f"<mrow></mrow>{_EQUALS}{x}" for x in sides[2:])]
        line = " ".join(f'<math displaystyle="true">{each}</math>' for each in pieces)
        return f'<div class="working">{line}</div>'

    def result(self, step: NumericStep) -> str:
        keys = [each.bands[step.name][0] for each in self._filler.variants]
        return self._text(printed_keys(keys)) + escape(step.unit.suffix)

    @cached_property
    def _keys(self) -> dict[str, Array]:
        return columns_of(self._filler.template, self._filler.variants)

    def accepted(self, step: NumericStep) -> str:
        """The accepted answers, as "68.02 to 69.38 mm", "70 or 75 mm" or "70 mm only"."""
        bands = [listed_bands(each.bands[step.name]) for each in self._filler.variants]
        ranges = iter(accepted_ranges([band for each in bands for band in each]))
        texts = []
        for own in bands:
            only = (
                " only" if len(own) == 1 and own[0].low == own[0].high and not step.period else ""
            )
            texts.append(" or ".join([next(ranges) for _ in own]) + step.unit.suffix + only)
        return self._text(texts) + escape(period_text(step))

    def leeway(self) -> str:
        """Why some steps have more than one accepted answer; empty for most students."""
        template = self._filler.template
        reasons = self._text([_leeway(template, each) for each in self._filler.variants])
        return reasons and f'<p class="note">{reasons}</p>'

    def mistakes(self, step: NumericStep, marks: Decimal, credit: Decimal) -> str:
        """What each known mistake gives here. `credit` is for those that set none of their own."""
        template, count = self._filler.template, len(self._filler.variants)
        known = known_mistakes(template, step.name)
        answers = mistaken_answers(template, step.name, self._keys, count) if known else []
        lines = []
        for index, (each, wrong) in enumerate(zip(known, answers, strict=True)):
            with self._filler.at(f"step '{each.origin.name}', mistake"):
                says = markdown.inline(each.mistake.says)
            if each.origin is not step and (wrong == self._keys[step.name]).all():
                continue  # made in earlier working, it leaves this answer as it is
            gives = self._text(self._outcomes(step, index, wrong))
            if each.mistake.is_right:
                lines.append(f'<p class="mistake"><i>Also accepted</i>, {gives}: {says}</p>')
                continue
            lines.append(
                f'<p class="mistake"><i>Common mistake</i>, giving {gives}: {says}'
                f"{_earns(each, marks, credit)}</p>"
            )
        return "".join(lines)

    def _outcomes(self, step: NumericStep, index: int, wrong: Array) -> list[str]:
        texts = []
        for variant, number, shown in zip(
            self._filler.variants, wrong.tolist(), _printed(wrong), strict=True
        ):
            text = shown + step.unit.suffix if isfinite(number) else "no value"
            options = variant.options.get(step.name)
            if options and index in options.order:
                text += f" (option {letter(options.order.index(index))})"
            elif variant.accepts(step.name, number):
                text += " (within the accepted range)"
            texts.append(text)
        return texts


def _lines(worked: WorkedStep) -> list[list[str]]:
    """The sides of each line. One chain of equals signs would misread after "≥ 6.8 mm"."""
    symbol, formula, tree = worked.symbol, worked.formula, worked.step.formula.tree
    numbers, result = worked.substitution.numbers, worked.substitution.result
    is_read_off = isinstance(tree, Lookup) and tree.function != "interpolate"
    if numbers and isinstance(tree, Search) and (tree.table or tree.function == "root"):
        return [[symbol, formula], [symbol, numbers], [symbol, result]]
    if numbers and is_read_off:
        return [[symbol, formula], [symbol, f"{numbers}{_SO}{symbol}", result]]
    return [[symbol, *filter(None, (formula, numbers, result))]]


def _printed(numbers: Array) -> list[str]:
    return [format_number(each) for each in as_printed(numbers).tolist()]


def _earns(known: KnownMistake, marks: Decimal, credit: Decimal) -> str:
    share = credit if known.mistake.credit is None else known.mistake.credit
    if not share * marks:
        return ""
    return f" It earns {format_marks(share * 100)}\xa0% of this part’s marks."


def _leeway(template: Template, variant: Variant) -> str:
    reasons = set()
    for name, (key, *further) in variant.bands.items():
        step = template.numeric_steps[name]
        for band in further:
            is_near = abs(band.value - key.value) <= _THREE_FIGURE_SHIFT * abs(key.value)
            if band.low < band.high or (step.tolerance.kind == "exact" and not is_near):
                reasons.add(_ON_AN_EDGE)
            elif step.formula.tables or step.ask:
                reasons.add(_THREE_FIGURES if step.formula.tables else _ROUNDED)
    return " ".join(x for x in (_ON_AN_EDGE, _THREE_FIGURES, _ROUNDED) if x in reasons)
