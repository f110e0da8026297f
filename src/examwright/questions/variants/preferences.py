"""Which of a pool's fair variants tell a right method best from a wrong one or a guess."""

import numpy as np
from numpy.typing import NDArray

from examwright.formulas.units import Array
from examwright.questions.acceptance import Accepted
from examwright.questions.model import Template
from examwright.questions.variants.guesses import best_guess, sharing_key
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


def needs_wider_choice(pool: Pool, wanted: int) -> bool:
    if pool.complete or pool.good >= WIDER_CHOICE * wanted:
        return False
    fairest = pool.fairest(CHOICE * wanted)
    shares = (best_guess(pool.accepted(name).of(fairest)).share for name in _boxes(pool.template))
    return any(_TOO_COMMON[0] < share < _TOO_COMMON[1] for share in shares)


def ranked_penalties(pool: Pool, wanted: int) -> Array:
    """Each variant's penalty for unfairness, and a little more where it discriminates less."""
    penalties = pool.penalties
    if not 0 < wanted < len(pool) or not _boxes(pool.template):
        return penalties
    count = max(CHOICE * wanted, min(WIDER_CHOICE * wanted, pool.good), _FEWEST_CANDIDATES)
    candidates = pool.fairest(count)
    scores = _scores(pool, candidates, wanted)
    order = np.lexsort((scores, penalties[candidates]))
    last = order[min(int(_PREFERRED * wanted), len(order) - 1)]
    # Where the fairest are too few, the last is of the next kind, and says nothing of them.
    is_preferred = (scores <= scores[last]) | (penalties[candidates] < penalties[candidates[last]])
    places = np.argsort(np.argsort(scores, kind="stable")) / len(scores)
    costs = np.full(len(pool), _MOST_COST)
    costs[candidates] = ~is_preferred * (_LEAST_COST + (_MOST_COST - _LEAST_COST) * places)
    return np.asarray(penalties + costs)


def _boxes(template: Template) -> list[str]:
    return [name for name, step in template.numeric_steps.items() if step.ask]


def _scores(pool: Pool, candidates: NDArray[np.intp], wanted: int) -> Array:
    template, count = pool.template, len(candidates)
    names = [name for name, given in template.givens.items() if not given.is_text]
    key = {name: pool.column(name)[candidates] for name in [*names, *template.numeric_steps]}
    accepted = {name: pool.accepted(name).of(candidates) for name in _boxes(template)}
    scores = np.zeros(count)
    for each in passing_methods(template, key, accepted, count):
        scores += each.where
    order = np.lexsort((scores, pool.penalties[candidates]))
    worst = np.full(count, _COMMON)
    for bands in accepted.values():
        worst[order] = np.maximum(worst[order], _earlier_alike(bands.of(order)) / wanted)
    return np.asarray(scores + _GUESS_WEIGHT * worst)


def _earlier_alike(accepted: Accepted) -> Array:
    """For each variant, about how many before it accept its key. Nothing where none is common."""
    keys, shared = accepted.values[0], sharing_key(accepted)
    if shared.max() <= _COMMON * len(keys) or keys.min() == keys.max():
        return np.zeros(len(keys))
    width = 2 * accepted.half_widths[0][shared.argmax()]
    _, groups, sizes = np.unique(
        np.floor(keys / width) if width else keys, return_inverse=True, return_counts=True
    )
    places = np.argsort(np.argsort(groups, kind="stable")) - (np.cumsum(sizes) - sizes)[groups]
    return np.asarray(places / sizes[groups] * shared)
