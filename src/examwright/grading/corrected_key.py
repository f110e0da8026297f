"""A new key for the givens that were issued, from a corrected version of their template."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import isclose

import numpy as np

from examwright.errors import UserError
from examwright.exams.model import Entry, Exam, Form, Paper, Piece, Question
from examwright.formulas.numbers import as_printed
from examwright.grading.visible_changes import (
    changed_question,
    check_givens,
    check_lists,
    check_outline,
    option_wording,
)
from examwright.questions.dependencies import needed_by, needed_givens
from examwright.questions.mistakes import mistaken_answers
from examwright.questions.model import (
    ChoiceStep,
    MatchingStep,
    NumericStep,
    Part,
    Template,
    Value,
)
from examwright.questions.rounding.asked_precision import asked_precision
from examwright.questions.solver import Columns, column, derive, solve
from examwright.questions.tolerances import LEAST_TOLERANCE, find_tolerances
from examwright.questions.variants.fairness import VariantBatch, option_truths
from examwright.questions.variants.options import option_texts
from examwright.questions.variants.variant import Options, Variant

_SAME_KEY = 1e-12  # of it: as far as another NumPy may differ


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
    """Each variant with the new template's key. Refuses a visible edit, other than of wording.

    A step whose key and tolerance are as they were keeps the ranges that were issued.
    """
    check_outline(old, new)
    check_lists(old, new)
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
    unchanged = [x for x in new.numeric_steps if _keeps_ranges(old, new, x, variants, fresh)]
    for row, before in enumerate(variants):
        bands = {**fresh[row].bands, **{name: before.bands[name] for name in unchanged}}
        fresh[row] = replace(fresh[row], bands=bands)
        check_givens(old, new, before, fresh[row])
    options = {
        part.name: _options(new, was, part, variants, fresh, key)
        for was, part in zip(old.parts, new.parts, strict=True)
        if part.has_options
    }
    return [
        replace(variant, options={name: each[row] for name, each in options.items()})
        for row, variant in enumerate(fresh)
    ]


def has_same_key(template: Template, before: Sequence[Variant], after: Sequence[Variant]) -> bool:
    """Whether every part has the same right answer on every paper."""
    numbers = (part.name for part in template.parts if isinstance(part.step, NumericStep))
    return all(_has_same_values(name, before, after) for name in numbers) and all(
        options.correct == new.options[name].correct
        for old, new in zip(before, after, strict=True)
        for name, options in old.options.items()
    )


def _has_same_values(step: str, before: Sequence[Variant], after: Sequence[Variant]) -> bool:
    return all(
        isclose(old.bands[step][0].value, new.bands[step][0].value, rel_tol=_SAME_KEY)
        for old, new in zip(before, after, strict=True)
    )


def _keeps_ranges(
    old: Template, new: Template, step: str, before: Sequence[Variant], after: Sequence[Variant]
) -> bool:
    """Whether a step has the same key, and it and the steps that it needs the same tolerances."""
    if step not in old.numeric_steps or not _has_same_values(step, before, after):
        return False
    needed = needed_by(new, [new.numeric_steps[step]]) & old.numeric_steps.keys()
    return all(
        _tolerance_of(old, name) == _tolerance_of(new, name)
        for name in needed & new.numeric_steps.keys()
    )


def _tolerance_of(template: Template, name: str) -> object:
    """All that a template says of how near an answer must be."""
    step = template.numeric_steps[name]
    asked = None if template.has_first_rules else asked_precision(template, step)
    return step.tolerance, step.may_be_shortened, asked


def _givens(old: Template, new: Template, variants: Sequence[Variant]) -> Columns:
    """The givens as they were drawn, with constants and derived ones taken from the edit."""
    constants = _constants(new)
    was_drawn = old.givens.keys() - _constants(old).keys()
    givens: Columns = {}
    for name, given in new.givens.items():
        before = old.givens.get(name)
        if before and (before.unit.pretty, before.is_text) != (given.unit.pretty, given.is_text):
            raise changed_question(f"the given '{name}' has another unit")
        if name in constants and name not in was_drawn:
            givens[name] = np.full(len(variants), constants[name])
        elif before and not given.formula:
            givens[name] = np.array([each.givens[name] for each in variants])
        elif not given.formula:
            cause = f"the given '{name}' is new"
            if name in needed_givens(new):
                raise changed_question(cause)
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
    """Each paper's options in their printed order, with those that are now right."""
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
        raise UserError(cause, "Drop the item, or give everyone its marks.")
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
    order = _matched(was, before.options[part.name].order, printed, part, written)
    correct = [order.index(each) for each in after.options[part.name].correct]
    in_turn = correct if isinstance(part.step, MatchingStep) else sorted(correct)
    return Options(order, before.options[part.name].values, tuple(in_turn))


def _matched(
    was: Part, old_order: Sequence[int], printed: list[str], part: Part, written: list[str]
) -> tuple[int, ...]:
    """Where each printed option now is among the written ones, one of which may reword it."""
    found = {at: written.index(text) for at, text in enumerate(printed) if text in written}
    reworded = [at for at in range(len(printed)) if at not in found]
    free = [index for index, text in enumerate(written) if text not in printed]
    # A reworded option is known only by its place, so it must not have moved as well.
    if len(printed) != len(written) or sorted(old_order[at] for at in reworded) != free:
        raise changed_question(f"the list of options in '{part.name}' is different")
    for index in free:
        if not (option_wording(was.step, index) and option_wording(part.step, index)):
            raise changed_question(f"a number among the options of '{part.name}' is different")
    return tuple(found.get(at, index) for at, index in enumerate(old_order))
