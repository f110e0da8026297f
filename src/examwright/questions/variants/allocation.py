"""Allocation: a variant for each seat of a class, or just some to look at or drill."""

import secrets
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from hashlib import sha256
from random import Random

import numpy as np

from examwright.errors import UserError
from examwright.questions.dependencies import distinguishing_givens
from examwright.questions.model import Template
from examwright.questions.variants.neighbours import Neighbours, seat_variants
from examwright.questions.variants.options import shuffled, unshuffled
from examwright.questions.variants.preferences import (
    CHOICE,
    ranked_penalties,
    variants_needed,
)
from examwright.questions.variants.randomiser import Drawn, Pool, draw_pool
from examwright.questions.variants.variant import Options, Variant
from examwright.text.plurals import counted

Seed = int | str | None
SEED_BYTES = 16

# The most variants to draw for each one wanted, in search of good ones.
SEARCH = 30
# Whoever wants more than this many is making no class's papers, and has no time for a choice.
LARGEST_CHOSEN = 2000
SMALLEST_POOL = 200
LONGEST_SEARCH = 20_000


class TooFewVariants(UserError):
    """A template cannot give every student different numbers."""

    def __init__(self, pool: Pool, supply: int, wanted: int) -> None:
        template = pool.template
        count = f"only {supply:,}" if pool.complete else f"only about {supply:,}"
        super().__init__(
            f"'{template.id}' can supply {count} different variant(s), and {wanted:,} are needed.",
            f"{_what_to_widen(pool)} Or pass --allow-repeats, which seats repeats far apart.",
        )


def fresh_seed() -> str:
    """A seed that no student can guess."""
    return secrets.token_hex(SEED_BYTES)


def generator(seed: Seed) -> np.random.Generator:
    """A random generator: the same numbers for the same seed, and fresh ones for None."""
    text = fresh_seed() if seed is None else str(seed)
    return np.random.default_rng(int.from_bytes(sha256(text.encode(errors="replace")).digest()))


def must_be_unique(template: Template) -> bool:
    """Whether each student needs different givens.

    Everyone may be asked the same written or fixed-choice question.
    """
    return any(part.working for part in template.parts)


def allocate(
    template: Template,
    neighbours: Neighbours,
    seed: Seed,
    *,
    kept: Mapping[int, Variant] | None = None,
    avoid: Iterable[Variant] = (),
    allow_repeats: bool = False,
    drawn: Pool | None = None,
) -> list[Variant]:
    """One variant for each seat. Seats in `kept` keep theirs, and no new one is like `avoid`.

    `drawn` is a pool that the caller already has, which is used if it offers enough choice.
    """
    kept = kept or {}
    wanted = len(neighbours) - len(kept)
    if not wanted:
        return [kept[seat] for seat in range(len(neighbours))]
    random, taken = generator(seed), [*kept.values(), *avoid]
    most = max(SEARCH * wanted, 10 * SMALLEST_POOL)
    pool = _pool_for(template, random, wanted, most, taken, None if taken else drawn)
    if len(pool) < wanted:
        if must_be_unique(template) and not allow_repeats:
            names = distinguishing_givens(template)
            used = len({tuple(map(each.givens.get, names)) for each in taken})
            raise TooFewVariants(pool, len(pool) + used, wanted + len(taken))
        least = max(CHOICE * wanted, SMALLEST_POOL)
        pool = draw_pool(template, random, least) if taken else pool
    placed = seat_variants(pool, neighbours, kept)
    fresh = dict(zip(placed, pool.variants(placed.values()), strict=True))
    return _with_options(pool, fresh, kept, neighbours, random)


def draw(
    template: Template, count: int, seed: Seed = None, *, avoid: Iterable[Variant] = ()
) -> list[Variant]:
    """`count` different variants, fairest first, or as many as exist outside `avoid`.

    A template whose numbers need not differ always gives `count`, in different orders.
    """
    random = generator(seed)
    pool, chosen = _choose(template, count, random, avoid)
    variants = dict(enumerate(pool.variants(chosen)))
    return _with_options(pool, variants, {}, [()] * len(variants), random) if variants else []


def draw_columns(template: Template, count: int, seed: Seed = None) -> Drawn:
    """The givens and keys of the variants that `draw` gives, as arrays, which is far quicker."""
    pool, chosen = _choose(template, count, generator(seed), ())
    return {name: pool.column(name)[chosen] for name in [*template.givens, *template.numeric_steps]}


def _pool_for(
    template: Template,
    random: np.random.Generator,
    wanted: int,
    most: int,
    avoid: list[Variant],
    pool: Pool | None = None,
) -> Pool:
    """Enough variants to choose `wanted` from."""
    least = max(CHOICE * wanted, SMALLEST_POOL)
    needed = partial(variants_needed, wanted=wanted)
    if pool and (pool.complete or pool.good >= max(least, needed(pool))):
        return pool
    return draw_pool(template, random, least, most, avoid, needed)


def _choose(
    template: Template, count: int, random: np.random.Generator, avoid: Iterable[Variant]
) -> tuple[Pool, list[int]]:
    is_unique = must_be_unique(template)
    has_choice = is_unique and count <= LARGEST_CHOSEN
    least = max(count, SMALLEST_POOL)
    most = max(count, min(SEARCH * least, LONGEST_SEARCH))
    if has_choice:
        pool = _pool_for(template, random, count, most, list(avoid))
    else:
        pool = draw_pool(template, random, least, most, avoid if is_unique else ())
    if not len(pool):
        return pool, []
    penalties = ranked_penalties(pool, count) if has_choice else pool.penalties
    best = np.argsort(penalties, kind="stable")[:count]
    return pool, (best if is_unique else np.resize(best, count)).tolist()


def _with_options(
    pool: Pool,
    fresh: Mapping[int, Variant],
    kept: Mapping[int, Variant],
    neighbours: Neighbours,
    numbers: np.random.Generator,
) -> list[Variant]:
    template = pool.template
    seated = {**kept, **fresh}
    if steps := [part.step for part in template.parts if part.has_options]:
        random = Random(int(numbers.integers(2**63)))
        options: dict[int, dict[str, Options]] = {n: dict(x.options) for n, x in seated.items()}
        for step in steps:
            plain = unshuffled(
                template, step, list(fresh.values()), _sizes(pool, step.name), random
            )
            for seat, each in zip(fresh, plain, strict=True):
                around = [options[n] for n in neighbours[seat]]
                options[seat][step.name] = shuffled(step, each, around, random)
        seated |= {seat: replace(each, options=options[seat]) for seat, each in fresh.items()}
    return [seated[seat] for seat in range(len(neighbours))]


def _sizes(pool: Pool, step: str) -> Sequence[float]:
    if step not in pool.template.numeric_steps:
        return ()
    return [float(each) for each in np.unique(pool.column(step))]


def _what_to_widen(pool: Pool) -> str:
    sizes = sorted((len(axis), " with ".join(axis.columns)) for axis in pool.template.axes)
    if not sizes:
        return "Give it some givens that vary."
    ranges = ", ".join(f"{names} ({counted(size, 'value')})" for size, names in sizes[:5])
    advice = f"Widen, or step more finely: {ranges}."
    for reason, count in (pool.rejections + pool.unfair).most_common(1):
        if count > pool.draws / 5:
            advice += f" In {count / pool.draws:.0%} of draws {reason}."
    return advice
