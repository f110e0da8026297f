"""Judging solved variants: which are unfit to set, and which of the rest are better."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from examwright.formulas.formula import Formula
from examwright.formulas.numbers import as_printed, is_short
from examwright.formulas.units import Array
from examwright.questions.dependencies import listed_wordings
from examwright.questions.mistakes import known_mistakes, mistaken_answers
from examwright.questions.model import ChoiceStep, MatchingStep, Template
from examwright.questions.rounding.stated_precision import needs_more_figures, stated_precisions
from examwright.questions.solver import Columns, column
from examwright.questions.text.wording import Wording
from examwright.questions.tolerances import (
    MOST_TOLERANCE,
    Accepted,
    Flags,
    Tolerances,
    find_tolerances,
)
from examwright.questions.variants.variant import Band, Variant

# How much each flaw counts against a variant. The lowest total is set first.
ILL_CONDITIONED, TOO_TIGHT, ON_EDGE, HIDDEN_MISTAKE, NEAR_EDGE = 8.0, 16.0, 4.0, 2.0, 1.0
MAX_EXACT_FIGURES = 10
# Several times as quick as `Band._make`, which matters for a class of thousands.
_band = partial(tuple.__new__, Band)


@dataclass(frozen=True)
class VariantBatch:
    """Variants that are fit to set, still as arrays."""

    givens: Mapping[str, NDArray[Any]]
    accepted: Mapping[str, Accepted]
    penalties: Array

    def __len__(self) -> int:
        return len(self.penalties)

    def variants(self, rows: NDArray[np.intp]) -> list[Variant]:
        givens = [values[rows].tolist() for values in self.givens.values()]
        bands = [_bands(accepted, rows) for accepted in self.accepted.values()]
        periods = {name: each.period for name, each in self.accepted.items() if each.period}
        count = len(givens)
        return [
            Variant(
                dict(zip(self.givens, each, strict=False)),
                dict(zip(self.accepted, each[count:], strict=False)),
                periods=periods,
            )
            for *each, _ in zip(*givens, *bands, range(len(rows)), strict=True)
        ]


def _bands(accepted: Accepted, rows: NDArray[np.intp]) -> list[tuple[Band, ...]]:
    values, widths = accepted.values[:, rows], accepted.half_widths[:, rows]
    ends = np.stack([values, values - widths, values + widths], axis=-1)
    bands: list[tuple[Band, ...]] = list(zip(map(_band, ends[0].tolist())))
    for row, index in np.argwhere(~np.isnan(values[1:])).tolist():
        bands[index] += (Band._make(ends[row + 1, index].tolist()),)
    return bands


def keep_fair(template: Template, key: Columns, count: int, unfair: Counter[str]) -> VariantBatch:
    """Keep the variants that can be answered and marked fairly; count the others in `unfair`."""
    tolerances = find_tolerances(template, key, count)
    fit = np.ones(count, bool)
    for reason, flawed in _flaws(template, key, count, tolerances):
        unfair[reason] += int(np.count_nonzero(flawed))
        fit &= ~flawed
    unstated = _beyond_stated_precision(template, key, tolerances)
    for name, flawed in () if template.has_first_rules else unstated.items():
        unfair[f"step '{name}' needs more precision than the paper asks for"] += int(flawed.sum())
        fit &= ~flawed
    hidden = hidden_mistakes(template, key, count, tolerances.accepted).values()
    penalties = (
        TOO_TIGHT * np.any([np.zeros(count, bool), *unstated.values()], axis=0)
        + ILL_CONDITIONED
        * np.any([np.zeros(count, bool), *tolerances.ill_conditioned.values()], axis=0)
        + ON_EDGE * tolerances.on_edge
        + NEAR_EDGE * tolerances.near_edge
        + NEAR_EDGE * tolerances.may_cross_edge
        + HIDDEN_MISTAKE * sum(hidden, np.zeros(count))
    )
    accepted = {name: each.of(fit) for name, each in tolerances.accepted.items()}
    return VariantBatch(
        {name: key[name][fit] for name in template.givens}, accepted, penalties[fit]
    )


def _beyond_stated_precision(
    template: Template, key: Columns, tolerances: Tolerances
) -> dict[str, Flags]:
    """By step, where a student who rounds only as the paper allows could be marked wrong."""
    if template.has_first_rules:
        return dict(tolerances.too_tight)
    stated, found = stated_precisions(template), {}
    for name, step in template.numeric_steps.items():
        if step.ask and not step.choices and step.tolerance.kind != "automatic":
            own = stated.get(name)
            if not step.may_be_shortened and not (own and own.precision):
                found[name] = needs_more_figures(step, key[name])
            if name in tolerances.too_tight and not own:
                found[name] |= tolerances.too_tight[name]
    return found


def hidden_mistakes(
    template: Template, key: Columns, count: int, accepted: Mapping[str, Accepted]
) -> dict[tuple[str, str], Flags]:
    """Where each mistake, by its step and formula, would earn the marks all the same."""
    hidden: dict[tuple[str, str], Flags] = {}
    for name, step in template.numeric_steps.items():
        if step.ask:
            answers = mistaken_answers(template, name, key, count)
            for known, wrong in zip(known_mistakes(template, name), answers, strict=True):
                which = known.origin.name, known.mistake.formula.text
                passes = accepted[name].holds(wrong) & (not known.mistake.is_right)
                hidden[which] = hidden.get(which, True) & passes
    return hidden


def option_truths(step: ChoiceStep, values: Columns, count: int) -> Array:
    """Options by variants: 1 where the option is right."""
    each = (option.correct for option in step.options)
    return np.array(
        [column(x, values, count) if isinstance(x, Formula) else [float(x)] * count for x in each]
    )


def _flaws(
    template: Template, key: Columns, count: int, tolerances: Tolerances
) -> Iterator[tuple[str, Flags]]:
    for name, flawed in tolerances.too_sensitive.items():
        yield (
            f"rounding to three figures moves step '{name}' by more than "
            f"{MOST_TOLERANCE:.0%} (avoid the near-cancellation, or give it its own tolerance)",
            flawed,
        )
        if template.numeric_steps[name].tolerance.kind == "exact":
            endless = ~is_short(key[name], MAX_EXACT_FIGURES)
            yield f"step '{name}' must be exact but has too many figures to write down", endless
    for step in template.steps:
        if isinstance(step, ChoiceStep):
            truths = option_truths(step, key, count)
            right = truths.sum(axis=0)
            unclear = ~(right >= 1) if step.several else right != 1
            yield f"step '{step.name}' has no right option, or too many", unclear
            honest = [option_truths(step, each, count) for each in tolerances.workings]
            yield (
                f"rounding changes the right option of '{step.name}'",
                np.any(honest != truths, (0, 1)),
            )
            yield (
                f"two options of '{step.name}' lie too close",
                _options_too_close(step, key, count),
            )
            lists = [listed_wordings(step)]
        else:
            lists = [step.left, step.right] if isinstance(step, MatchingStep) else []
        for wordings in lists:
            yield f"two options of '{step.name}' read alike", _read_alike(wordings, key, count)


def _options_too_close(step: ChoiceStep, key: Columns, count: int) -> Flags:
    """Where two computed options lie too close.

    Computed options are further apart than any tolerance, so that only one can be meant.
    """
    numbers = [as_printed(column(x.formula, key, count)) for x in step.options if x.formula]
    too_close = ~np.all(np.isfinite(numbers), axis=0) & np.ones(count, bool)
    for a, b in combinations(numbers, 2):
        whole = (a == np.round(a)) & (b == np.round(b)) & (np.abs(a) < 100)
        with np.errstate(invalid="ignore"):
            too_close |= np.abs(a - b) <= np.where(
                whole, 0, MOST_TOLERANCE * np.maximum(abs(a), abs(b))
            )
    return np.asarray(too_close)


def _read_alike(wordings: tuple[Wording, ...], key: Columns, count: int) -> Flags:
    names = sorted({name for wording in wordings for name in wording.names})
    if not names:
        return np.zeros(count, bool)
    rows = zip(*(key[name].tolist() for name in names), strict=True)
    each = (dict(zip(names, row, strict=True)) for row in rows)
    printed = ({wording.fill(values).filled() for wording in wordings} for values in each)
    return np.array([len(texts) < len(wordings) for texts in printed])
