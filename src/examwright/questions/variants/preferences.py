"""Which of a pool's fair variants tell a right method best from a wrong one or a guess."""

from math import ceil

import numpy as np
from numpy.typing import NDArray

from examwright.formulas.units import Array
from examwright.questions.model import Template
from examwright.questions.variants.guesses import best_guess, sharing
from examwright.questions.variants.randomiser import Pool
from examwright.questions.wrong_methods import passing_methods

# Variants to choose from for each one wanted; and where one answer is too common among those.
CHOICE, WIDER_CHOICE = 3, 9
# The shares of a pool between which an answer is too common, and a wider choice can help.
_TOO_COMMON = (0.3, 0.98)
_FEWEST_CANDIDATES = 60
# So many for each one wanted count as equally good, which leaves a choice for seating.
_PREFERRED = 1.2
# Beyond this share of a class, each further variant with the same answer counts against it.
_COMMON = 0.1
# What an answer that a whole class shares would cost, in wrong methods that pass.
_GUESS_WEIGHT = 40.0
# Below the least penalty for unfairness, which always counts for more.
_LEAST_COST, _MOST_COST = 0.25, 0.9
NEGLIGIBLE = 1e-6  # the cost of those that are preferred, but beyond the number wanted
_ROUNDS = 25


def variants_needed(pool: Pool, wanted: int) -> int:
    """How many to choose `wanted` from, going by the variants so far."""
    fairest = pool.fairest(CHOICE * wanted)
    shares = (best_guess(pool.accepted(name).of(fairest)).share for name in _boxes(pool.template))
    is_common = any(_TOO_COMMON[0] < share < _TOO_COMMON[1] for share in shares)
    return wanted * (WIDER_CHOICE if is_common else CHOICE)


def ranked_penalties(pool: Pool, wanted: int) -> Array:
    """Each variant's penalty for unfairness, and a little more where it discriminates less."""
    penalties = pool.penalties
    if not 0 < wanted < len(pool) or not _boxes(pool.template):
        return penalties
    count = max(CHOICE * wanted, min(WIDER_CHOICE * wanted, pool.good), _FEWEST_CANDIDATES)
    candidates = pool.fairest(count)
    order, preferred = _best_first(pool, candidates, wanted)
    best = candidates[order]
    costs = np.full(len(pool), _MOST_COST)
    costs[best] = np.linspace(_LEAST_COST, _MOST_COST, len(best))
    costs[best[:preferred]] = NEGLIGIBLE
    costs[best[:wanted]] = 0.0
    return np.asarray(penalties + costs)


def _boxes(template: Template) -> list[str]:
    return [name for name, step in template.numeric_steps.items() if step.ask]


def _best_first(
    pool: Pool, candidates: NDArray[np.intp], wanted: int
) -> tuple[NDArray[np.intp], int]:
    """The candidates' positions in order of preference, and how many count as equally good."""
    template, count = pool.template, len(candidates)
    names = [name for name, given in template.givens.items() if not given.is_text]
    key = {name: pool.column(name)[candidates] for name in [*names, *template.numeric_steps]}
    accepted = {name: pool.accepted(name).of(candidates) for name in _boxes(template)}
    passing = np.zeros(count)
    for each in passing_methods(template, key, accepted, count):
        passing += each.where
    penalties = pool.penalties[candidates]
    common = [x for x in accepted.values() if _COMMON < best_guess(x).share < 1]
    order = np.lexsort((passing, penalties))
    preferred = min(ceil(_PREFERRED * wanted), count)
    if not common:
        last = order[preferred - 1]
        ties = (passing == passing[last]) & (penalties == penalties[last])
        return order, int(np.flatnonzero(ties[order])[-1]) + 1
    # They are chosen a few at a time, each time from those whose answers are rarest so far.
    at_a_time = ceil(wanted / _ROUNDS)
    for taken in range(at_a_time, preferred, at_a_time):
        chosen, left = order[:taken], order[taken:]
        shares = [sharing(each.of(chosen), each.of(left)) / wanted for each in common]
        scores = passing[left] + _GUESS_WEIGHT * np.maximum(np.max(shares, axis=0), _COMMON)
        order[taken:] = left[np.lexsort((left, scores, penalties[left]))]
    return order, preferred
