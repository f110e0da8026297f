"""The randomiser: drawing a pool of distinct, solved and fair variants."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from examwright.errors import UserError
from examwright.formulas.evaluation import cost
from examwright.questions.acceptance import Accepted
from examwright.questions.dependencies import computed_formulas, distinguishing_givens
from examwright.questions.model import Template
from examwright.questions.solver import column, derive, solve
from examwright.questions.undefined_values import Cause, why_undefined
from examwright.questions.variants.fairness import VariantBatch, keep_fair
from examwright.questions.variants.variant import Variant

# Up to this many combinations are tried one by one, so that "no more exist" is exact.
ENUMERABLE = 1_000_000
LARGEST_BATCH = 30_000
# With nothing found after this many random draws, nothing will be.
MOST_FRUITLESS_DRAWS = 60_000
# The most work, in operations on single numbers, to spend on one pool.
MAX_WORK = 1_000_000_000

_MOST_REASONS = 3
_HASH_MULTIPLIERS = np.array([0xBF58476D1CE4E5B9, 0x94D049BB133111EB], np.uint64)

Drawn = dict[str, NDArray[Any]]


@dataclass
class Pool:
    template: Template
    batches: list[VariantBatch] = field(default_factory=list)
    draws: int = 0
    met_require: int = 0
    repeated: int = 0  # draws that met `require` but printed like an earlier one
    rejections: Counter[str] = field(default_factory=Counter)  # by reason
    unfair: Counter[str] = field(default_factory=Counter)  # of those that met `require`, likewise
    undefined: dict[str, Cause] = field(default_factory=dict)  # for some reasons of `rejections`
    complete: bool = False  # whether every combination was tried

    def __len__(self) -> int:
        return sum(map(len, self.batches))

    @property
    def penalties(self) -> NDArray[np.float64]:
        return np.concatenate([batch.penalties for batch in self.batches])

    @property
    def good(self) -> int:
        """How many variants are as fair as the fairest."""
        return int(np.count_nonzero(self.penalties == self.penalties.min())) if len(self) else 0

    def column(self, name: str) -> NDArray[Any]:
        """A given, or a step's key, in every variant."""
        if name in self.template.givens:
            return np.concatenate([batch.givens[name] for batch in self.batches])
        return np.concatenate([batch.accepted[name].values[0] for batch in self.batches])

    def accepted(self, name: str) -> Accepted:
        """A step's bands in every variant."""
        each = [batch.accepted[name] for batch in self.batches]
        values = np.full((max(len(x.values) for x in each), len(self)), np.nan)
        widths, start = values.copy(), 0
        for bands in each:
            rows, count = bands.values.shape
            values[:rows, start : start + count] = bands.values
            widths[:rows, start : start + count] = bands.half_widths
            start += count
        return Accepted(values, widths, each[0].period)

    def fairest(self, count: int | None = None) -> NDArray[np.intp]:
        return np.argsort(self.penalties, kind="stable")[:count]

    def variants(self, indexes: Iterable[int]) -> list[Variant]:
        """These variants, as yet without their options."""
        wanted = np.fromiter(indexes, np.intp)
        found: dict[int, Variant] = {}
        start = 0
        for batch in self.batches:
            inside = wanted[(wanted >= start) & (wanted < start + len(batch))]
            found.update(zip(inside.tolist(), batch.variants(inside - start), strict=True))
            start += len(batch)
        return [found[index] for index in wanted.tolist()]


def combinations(template: Template) -> int:
    return math.prod(map(len, template.axes))


def draw_pool(
    template: Template,
    random: np.random.Generator,
    least: int,
    most: int | None = None,
    avoid: Iterable[Variant] = (),
    then: Callable[[Pool], int] | None = None,
) -> Pool:
    """At least `least` variants if so many exist; up to `most` in search of that many good ones.

    None has the givens of a variant in `avoid`. `then` sees the pool once, and may raise `least`.
    """
    pool = Pool(template)
    names = distinguishing_givens(template)
    taken = [each.givens for each in avoid if each.givens.keys() >= set(names)]
    seen = _row_hashes((np.array([x[name] for x in taken]) for name in names), len(taken))
    formulas = [*template.require, *(step.formula for step in template.numeric_steps.values())]
    limit = min(ENUMERABLE + 20 * least, MAX_WORK // (1 + sum(cost(x.tree) for x in formulas)))
    draws = Draws(template, random)
    while not pool.complete and pool.draws < limit:
        good = pool.good
        if then and good >= least:
            least, then = max(least, then(pool)), None
        if good >= least or len(pool) >= (most or least):
            break
        if not len(pool) and not draws.one_by_one and pool.draws >= MOST_FRUITLESS_DRAWS:
            break
        wanted = min((least - good) * (pool.draws + 1) / (good + 1), 4 * pool.draws or least)
        drawn, count = draws.take(min(int(wanted * 1.1) + 50, LARGEST_BATCH, limit))
        pool.complete = draws.exhausted
        values, rows = _solve_and_filter(pool, drawn, count)
        hashes = _row_hashes((values[name][rows] for name in names), len(rows))
        known = len(seen)
        seen, firsts = np.unique(np.concatenate([seen, hashes]), return_index=True)
        fresh = rows[np.sort(firsts[firsts >= known]) - known]
        pool.repeated += len(rows) - len(fresh)
        if len(fresh):
            key = {name: each[fresh] for name, each in values.items()}
            batch = keep_fair(template, key, len(fresh), pool.unfair)
            pool.batches += [batch] if len(batch) else []
    if not len(pool) and not (taken and pool.repeated):
        raise _nothing_drawn(pool)
    return pool


class Draws:
    """Random combinations of a template's axes."""

    def __init__(self, template: Template, random: np.random.Generator) -> None:
        self._random = random
        self._sizes = [len(axis) for axis in template.axes]
        self._axes = [{k: np.array(v) for k, v in axis.columns.items()} for axis in template.axes]
        total = combinations(template)
        self.one_by_one = total <= ENUMERABLE
        self._waiting = random.permutation(total if self.one_by_one else 0)

    @property
    def exhausted(self) -> bool:
        return self.one_by_one and not len(self._waiting)

    def take(self, count: int) -> tuple[Drawn, int]:
        if self.one_by_one:
            numbers, self._waiting = self._waiting[:count], self._waiting[count:]
            count, picks = len(numbers), list(_digits(numbers, self._sizes))
        else:
            picks = [self._random.integers(size, size=count) for size in self._sizes]
        pairs = zip(self._axes, picks, strict=True)
        return {name: values[pick] for axis, pick in pairs for name, values in axis.items()}, count


def _digits(numbers: NDArray[np.int64], sizes: list[int]) -> Iterator[NDArray[np.int64]]:
    for size in sizes:
        numbers, digit = np.divmod(numbers, size)
        yield digit


def _row_hashes(columns: Iterable[NDArray[Any]], count: int) -> NDArray[np.uint64]:
    """A hash of each row.

    Equal for equal rows. Should two others collide, one variant is merely passed over.
    """
    mixed = np.zeros(count, np.uint64)
    for values in columns:
        if values.dtype.kind == "U":
            texts, rows = np.unique(values, return_inverse=True)
            values = np.array([crc32(text.encode()) for text in texts.tolist()])[rows]
        mixed ^= (values + 0.0).view(np.uint64)
        for odd in _HASH_MULTIPLIERS:
            mixed = (mixed ^ mixed >> np.uint64(31)) * odd
    return mixed


def _solve_and_filter(pool: Pool, drawn: Drawn, count: int) -> tuple[Drawn, NDArray[np.intp]]:
    """The solved draws, and which of them meet `require` with every step defined."""
    template = pool.template
    pool.draws += count
    values: Drawn = solve(template, derive(template, drawn, count), count)
    usable = np.ones(count, bool)
    # A line that reads an undefined step is not what rejects the draw; that step is.
    verdicts = [(line, column(line, values, count)) for line in template.require]
    for line, verdict in verdicts:
        reason = f'the require line "{line.text}" fails'
        pool.rejections[reason] += int(np.count_nonzero(verdict == 0))
        usable &= verdict != 0
    results = [(f"'{name}'", x, values[name]) for name, x in computed_formulas(template).items()]
    results += ((f'the require line "{line.text}"', line, verdict) for line, verdict in verdicts)
    for what, formula, result in results:
        if (lost := usable & ~np.isfinite(result)).any():
            cause = why_undefined(formula, values, int(lost.argmax()))
            reason = f"{what} has no finite value, because {cause.says}"
            pool.rejections[reason] += int(np.count_nonzero(lost))
            pool.undefined[reason] = cause
            usable &= ~lost
    rows = np.flatnonzero(usable)
    pool.met_require += len(rows)
    return values, rows


def _nothing_drawn(pool: Pool) -> UserError:
    # What stops the last survivors says more than what thinned them out.
    reasons = (+pool.unfair or +pool.rejections).most_common()
    # Two lines that cannot both hold, or a line and an undefined step, each take their share.
    shown = reasons[:1] if reasons[0][1] == pool.draws else reasons[:_MOST_REASONS]
    causes = [pool.undefined[reason] for reason, _ in shown if reason in pool.undefined]
    said = "; ".join(f"in {count:,} of them {reason}" for reason, count in shown)
    return UserError(
        f"No usable variant was found in {pool.draws:,} draws: {said}.",
        (causes[0] if causes else Cause("")).mend,
        file=pool.template.source.origin or pool.template.id,
    )
