"""Which of a pool's fair variants tell a right method best from a wrong one or a guess."""

import numpy as np
from numpy.typing import NDArray

from examwright.formulas.units import Array
from examwright.questions.acceptance import Accepted
from examwright.questions.variants.guesses import best_guess
from examwright.questions.variants.randomiser import Pool
from examwright.questions.wrong_methods import passing_methods

# Variants to look at for each one wanted, and at least.
CHOICE = 3
_FEWEST_CANDIDATES = 60
# So many for each one wanted count as equally good, which leaves a choice for seating.
_PREFERRED = 1.3
# Beyond this share of a class, each further variant with the same answer counts against it.
_COMMON = 0.1
_MOST_COMMON_ANSWERS = 8
# What an answer shared by a whole class costs, in wrong methods that pass.
_GUESS_WEIGHT = 40.0
# Below the least penalty for unfairness, which always counts for more.
_LEAST_COST, _MOST_COST = 0.25, 0.9


def ranked_penalties(pool: Pool, wanted: int) -> Array:
    """Each variant's penalty for unfairness, and a little more where it discriminates less."""
    penalties = pool.penalties
    if len(pool) <= wanted or not any(part.working for part in pool.template.parts):
        return penalties
    candidates = pool.fairest(max(CHOICE * wanted, _FEWEST_CANDIDATES))
    scores = _scores(pool, candidates, wanted)
    order = np.lexsort((scores, penalties[candidates]))
    last = order[min(int(_PREFERRED * wanted), len(order) - 1)]
    is_preferred = scores <= scores[last]
    places = np.argsort(np.argsort(scores, kind="stable")) / len(scores)
    costs = np.full(len(pool), _MOST_COST)
    costs[candidates] = np.where(
        is_preferred, 0.0, _LEAST_COST + (_MOST_COST - _LEAST_COST) * places
    )
    return np.asarray(penalties + costs)


def _scores(pool: Pool, candidates: NDArray[np.intp], wanted: int) -> Array:
    template, count = pool.template, len(candidates)
    names = [name for name, given in template.givens.items() if not given.is_text]
    key = {name: pool.column(name)[candidates] for name in [*names, *template.numeric_steps]}
    boxes = [name for name, step in template.numeric_steps.items() if step.ask]
    accepted = {name: pool.accepted(name).of(candidates) for name in boxes}
    scores = np.zeros(count)
    for each in passing_methods(template, key, accepted, count):
        scores += each.where
    order = np.lexsort((scores, pool.penalties[candidates]))
    for name in boxes:
        scores[order] += _GUESS_WEIGHT * _crowding(accepted[name].of(order), wanted)
    return scores


def _crowding(accepted: Accepted, wanted: int) -> Array:
    """For each variant, the share of a class before it that has its answer, beyond `_COMMON`."""
    left = np.arange(accepted.values.shape[1])
    crowding = np.zeros(len(left))
    for _ in range(_MOST_COMMON_ANSWERS):
        where = best_guess(accepted.of(left)).where if len(left) else left < 0
        if where.sum() <= _COMMON * len(crowding) / 2 or (
            not crowding.any() and where.mean() <= _COMMON
        ):
            break
        crowding[left[where]] = np.maximum(np.arange(where.sum()) / wanted - _COMMON, 0.0)
        left = left[~where]
    return crowding
