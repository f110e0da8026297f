"""A new key for the givens that were issued, from a corrected template that asks the same."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from examwright.errors import UserError
from examwright.exams.model import Entry, Exam, Form, Paper, Piece, Question
from examwright.formulas.numbers import as_printed
from examwright.questions.dependencies import needed_givens
from examwright.questions.marks import format_marks
from examwright.questions.mistakes import mistaken_answers
from examwright.questions.model import (
    ChoiceStep,
    MatchingStep,
    NumericStep,
    Part,
    Template,
    Value,
)
from examwright.questions.solver import Columns, column, derive, solve
from examwright.questions.text.wording import Wording
from examwright.questions.tolerances import LEAST_TOLERANCE, find_tolerances
from examwright.questions.variants.fairness import VariantBatch, option_truths
from examwright.questions.variants.options import option_texts
from examwright.questions.variants.variant import Options, Variant

_MEND = (
    "Only formulas, tolerances, mistakes and which option is right can be corrected. Put the rest"
    " back as it was, or use `mark` to drop the item or give everyone its marks."
)
_QUOTED = 50


@dataclass(frozen=True)
class Correction:
    form: int
    index: int  # of the piece
    template: Template
    keys: Mapping[str, Variant]  # by student id


def corrected(exam: Exam, corrections: Sequence[Correction]) -> Exam:
    found = {(each.form, each.index): each for each in corrections}

    def piece(form: int, old: Piece) -> Piece:
        if not (new := found.get((form, old.index))):
            return old
        pairs = zip(old.items, new.template.parts, strict=True)
        return replace(
            old, template=new.template, items=tuple(replace(x, part=p) for x, p in pairs)
        )

    def entry(form: int, old: Entry) -> Entry:
        each = (
            Question(x.number, tuple(piece(form, p) for p in x.pieces)) for x in old.alternatives
        )
        return Entry(tuple(each))

    def form(number: int, old: Form) -> Form:
        each = (
            replace(x, entries=tuple(entry(number, e) for e in x.entries)) for x in old.sections
        )
        return replace(old, sections=tuple(each))

    def paper(old: Paper) -> Paper:
        variants = list(old.variants)
        for each in corrections:
            if each.form == old.form:
                variants[each.index] = each.keys[old.student.id]
        return replace(old, variants=tuple(variants))

    forms = tuple(form(number, each) for number, each in enumerate(exam.forms))
    return replace(exam, forms=forms, papers=tuple(map(paper, exam.papers)))


def rekey(old: Template, new: Template, variants: Sequence[Variant]) -> list[Variant]:
    """Each variant with the new template's key. Refuses an edit that a student would have seen."""
    _compare(_outline(old), _outline(new))
    if not variants:
        return []
    count = len(variants)
    givens = _givens(old, new, variants)
    key = solve(new, givens, count)
    for name in new.numeric_steps:
        if lost := int(np.count_nonzero(~np.isfinite(key[name]))):
            cause = f"Step '{name}' now has no value for {lost} of the {count} papers."
            raise UserError(cause, "Look for a division by zero or a value beyond a table.")
    accepted = find_tolerances(new, key, count).accepted
    fresh = VariantBatch({x: givens[x] for x in new.givens}, accepted, np.zeros(count)).variants(
        np.arange(count)
    )
    for before, after in zip(variants, fresh, strict=True):
        _compare(dict(_shown(old, before)), dict(_shown(new, after)))
    options = {
        part.name: _options(new, was, part, variants, fresh, key)
        for was, part in zip(old.parts, new.parts, strict=True)
        if part.has_options
    }
    return [
        replace(variant, options={name: each[row] for name, each in options.items()})
        for row, variant in enumerate(fresh)
    ]


def _changed(what: str) -> UserError:
    return UserError(f"The edit changes what the students were asked: {what}.", _MEND)


def _compare(before: dict[str, object], after: dict[str, object]) -> None:
    for what in {**before, **after}:
        was, now = before.get(what, "nothing"), after.get(what, "nothing")
        if was != now:
            if not (isinstance(was, str) and isinstance(now, str)):
                raise _changed(f"{what} is different")
            pairs = enumerate(zip(was, now, strict=False))
            at = next((n for n, (a, b) in pairs if a != b), min(len(was), len(now)))
            start = max(0, at - _QUOTED // 2)
            was, now = was[start : start + _QUOTED], now[start : start + _QUOTED]
            raise _changed(f"{what} was '{was}' and is now '{now}'")


def _outline(template: Template) -> dict[str, object]:
    """What is on every student's paper."""
    outline: dict[str, object] = {"the list of parts": ", ".join(x.name for x in template.parts)}
    for part in template.parts:
        step = part.step
        kind = type(step), getattr(step, "choices", 0), getattr(step, "several", False)
        outline[f"the way to answer '{part.name}'"] = kind
        outline[f"the number of marks for '{part.name}'"] = format_marks(part.marks)
        if isinstance(step, NumericStep | ChoiceStep):
            outline[f"the unit of '{part.name}'"] = step.unit.pretty
    outline |= {f"the printed table '{table.name}'": table.columns for table in template.tables}
    for number, figure in enumerate(template.figures, 1):
        outline[f"figure {number}"] = figure.content, figure.caption
    return outline


def _shown(template: Template, variant: Variant) -> Iterator[tuple[str, object]]:
    values = variant.values

    def words(wording: Wording) -> str:
        return " ".join(wording.fill(values).filled().split())

    yield "the text", words(template.text)
    for number, figure in enumerate(template.figures, 1):
        if figure.drawing:
            yield f"the drawing in figure {number}", (words(figure.drawing),)
    for part in template.parts:
        if part.step.ask:
            yield f"the wording of '{part.name}'", words(part.step.ask)
        if isinstance(part.step, MatchingStep):
            yield f"the list in '{part.name}'", "; ".join(map(words, part.step.left))


def _givens(old: Template, new: Template, variants: Sequence[Variant]) -> Columns:
    """What was drawn stays as it was. A constant or a derived given is taken from the edit."""
    constants = _constants(new)
    was_drawn = old.givens.keys() - _constants(old).keys()
    givens: Columns = {}
    for name, given in new.givens.items():
        before = old.givens.get(name)
        if before and (before.unit.pretty, before.is_text) != (given.unit.pretty, given.is_text):
            raise _changed(f"the given '{name}' has another unit")
        if name in constants and name not in was_drawn:
            givens[name] = np.full(len(variants), constants[name])
        elif before and not given.formula:
            givens[name] = np.array([each.givens[name] for each in variants])
        elif not given.formula:
            cause = f"the given '{name}' is new"
            if name in needed_givens(new):
                raise _changed(cause)
            drawn = next(axis.columns[name] for axis in new.axes if name in axis.columns)
            givens[name] = np.full(len(variants), drawn[0])
    return derive(new, givens, len(variants))


def _constants(template: Template) -> dict[str, Value]:
    axes = (axis for axis in template.axes if len(axis) == 1)
    return {name: values[0] for axis in axes for name, values in axis.columns.items()}


def _options(
    new: Template,
    was: Part,
    part: Part,
    variants: Sequence[Variant],
    fresh: Sequence[Variant],
    key: Columns,
) -> list[Options]:
    """The options stay as they were printed; only which of them is right may change."""
    step, count = part.step, len(variants)
    if isinstance(step, NumericStep):
        mistakes = np.reshape(mistaken_answers(new, step.name, key, count), (-1, count)).T
        found = [
            _among_numbers(before.options[step.name], after, step.name, wrong.tolist())
            for before, after, wrong in zip(variants, fresh, mistakes, strict=True)
        ]
    else:
        assert isinstance(step, ChoiceStep | MatchingStep)
        unshuffled = _as_written(step, key, count)
        found = [
            _among_texts(was, before, part, replace(after, options={step.name: written}))
            for before, after, written in zip(variants, fresh, unshuffled, strict=True)
        ]
    is_single = not isinstance(step, MatchingStep) and not getattr(step, "several", False)
    if unclear := sum(not x.correct or (is_single and len(x.correct) > 1) for x in found):
        cause = f"'{step.name}' would have no right option, or too many, on {unclear} papers."
        raise UserError(cause, "Use `mark` to drop the item or give everyone its marks.")
    return found


def _among_numbers(printed: Options, after: Variant, name: str, mistakes: list[float]) -> Options:
    numbers = [each for each in printed.values if each is not None]
    key = after.bands[name][0].value
    right = [at for at, number in enumerate(numbers) if after.accepts(name, number)]
    correct = sorted(right, key=lambda at: abs(numbers[at] - key))[:1]

    def mistake_behind(number: float) -> int:
        near = (abs(each - number) <= LEAST_TOLERANCE * abs(number) for each in mistakes)
        return next((index for index, is_near in enumerate(near) if is_near), -1)

    order = (-1 if at in correct else mistake_behind(each) for at, each in enumerate(numbers))
    return Options(tuple(order), printed.values, tuple(correct))


def _as_written(step: ChoiceStep | MatchingStep, key: Columns, count: int) -> list[Options]:
    if isinstance(step, MatchingStep):
        size = len(step.right)
        return [Options(tuple(range(size)), (None,) * size, step.matches)] * count
    order = tuple(range(len(step.options)))
    numbers = [
        as_printed(column(x.formula, key, count)).tolist() if x.formula else [None] * count
        for x in step.options
    ]
    truths = option_truths(step, key, count).T
    return [
        Options(order, values, tuple(np.flatnonzero(truth == 1).tolist()))
        for values, truth in zip(zip(*numbers, strict=True), truths, strict=True)
    ]


def _among_texts(was: Part, before: Variant, part: Part, after: Variant) -> Options:
    printed = [each.filled() for each in option_texts(was.step, before)]
    written = [each.filled() for each in option_texts(part.step, after)]
    if sorted(printed) != sorted(written):
        what = f"the list of options in '{part.name}'"
        _compare({what: "; ".join(sorted(printed))}, {what: "; ".join(sorted(written))})
        raise _changed(f"{what} is different")
    order = tuple(map(written.index, printed))
    correct = [order.index(each) for each in after.options[part.name].correct]
    in_turn = correct if isinstance(part.step, MatchingStep) else sorted(correct)
    return Options(order, before.options[part.name].values, tuple(in_turn))
