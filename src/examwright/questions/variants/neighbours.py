"""Choosing a variant for each seat so that a neighbour's answers are wrong."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import starmap

import numpy as np
from numpy.typing import NDArray

from examwright.formulas.units import Array
from examwright.questions.answer_kinds import answer_of
from examwright.questions.model import Part, Template
from examwright.questions.variants.preferences import CHOICE, NEGLIGIBLE, ranked_penalties
from examwright.questions.variants.randomiser import Pool
from examwright.questions.variants.variant import Variant

Neighbours = Sequence[Sequence[int]]  # for each seat, the seats around it

ROSTER_REACH = 2
# Most seats are settled by a few candidates; the rest get a longer look.
_CANDIDATES = (24, 300)
# A neighbour's answer must miss by this much more, as it is usually copied rounded.
_ROUNDING = 0.005
_PENALTY_WEIGHT = 0.02


def roster_neighbours(count: int) -> list[list[int]]:
    """The two students either side of each."""
    reach = range(-ROSTER_REACH, ROSTER_REACH + 1)
    return [[seat + n for n in reach if n and 0 <= seat + n < count] for seat in range(count)]


@dataclass(frozen=True)
class Copying:
    """Over every pair of neighbours: the marks that copying would earn, and those on offer."""

    earned: Decimal = Decimal(0)
    offered: Decimal = Decimal(0)

    def __add__(self, other: "Copying") -> "Copying":
        return Copying(self.earned + other.earned, self.offered + other.offered)

    @property
    def share(self) -> float:
        return float(self.earned / self.offered) if self.offered else 0.0


def measure_copying(
    template: Template, variants: Sequence[Variant], neighbours: Neighbours
) -> Copying:
    """What a student gets by writing down a neighbour's right numbers and letters."""
    pairs = [
        (variants[seat], variants[n]) for seat, around in enumerate(neighbours) for n in around
    ]
    total = Copying()
    for part in template.parts:
        if not part.is_written:
            right = sum(starmap(answer_of(part).accepts_key_of, pairs))
            total += Copying(part.marks * right, part.marks * len(pairs))
    return total


def seat_variants(
    pool: Pool, neighbours: Neighbours, kept: Mapping[int, Variant]
) -> dict[int, int]:
    """The pool's variant for each seat that is not `kept`. None repeats while others are left."""
    seats = [seat for seat in range(len(neighbours)) if seat not in kept]
    parts = [part for part in pool.template.parts if part.working]
    penalties = ranked_penalties(pool, len(seats))
    cut = np.sort(penalties)[: CHOICE * len(seats)][-1]
    free = np.flatnonzero(penalties <= cut)
    if not parts:
        return {seat: int(free[n % len(free)]) for n, seat in enumerate(seats)}

    spans = np.concatenate([_pool_spans(pool, parts), _kept_spans(parts, list(kept.values()))], 1)
    placed = {seat: len(pool) + n for n, seat in enumerate(kept)}
    marks = np.array([float(part.marks) for part in parts])
    chooser = _VariantChooser(
        spans, marks / marks.sum(), _PENALTY_WEIGHT * (penalties - penalties.min())
    )
    repeating, left, start = len(free) < len(seats), len(free), 0
    for seat in seats:
        around = [placed[n] for n in neighbours[seat] if n in placed]
        if repeating:
            # `free` is a queue: the variant unused for longest stands first.
            at = chooser.best(free[: (len(free) + 3) // 4], around)
            placed[seat] = int(free[at])
            free = np.append(np.delete(free, at), free[at])
            continue
        # Moving the start along keeps variants that nobody wants from crowding the view.
        start = start + _CANDIDATES[0] if start + _CANDIDATES[0] + _CANDIDATES[1] <= left else 0
        at = start + chooser.best(free[start:left], around)
        placed[seat], left = int(free[at]), left - 1
        free[at] = free[left]
    return {seat: placed[seat] for seat in seats}


@dataclass(frozen=True)
class _VariantChooser:
    spans: Array  # key, lowest and highest accepted; by variant; by part
    weights: Array
    costs: Array

    def best(self, candidates: NDArray[np.intp], around: list[int]) -> int:
        """The position among `candidates` of the one that suits these neighbours best."""
        their_key, their_low, their_high = self.spans[:, around]
        for look in _CANDIDATES:
            key, low, high = self.spans[:, candidates[:look], None]
            clash = ((low <= their_key) & (their_key <= high)) | (
                (their_low <= key) & (key <= their_high)
            )
            cost = clash.sum(axis=1) @ self.weights + self.costs[candidates[:look]]
            at = int(cost.argmin())
            if cost[at] <= NEGLIGIBLE:
                break
        return at


def _pool_spans(pool: Pool, parts: Sequence[Part]) -> Array:
    def span(name: str) -> Array:
        bands = pool.accepted(name)
        low, high = bands.values - bands.half_widths, bands.values + bands.half_widths
        return np.array([bands.values[0], np.nanmin(low, 0), np.nanmax(high, 0)])

    return _widened(np.stack([span(part.name) for part in parts], axis=-1), parts)


def _kept_spans(parts: Sequence[Part], variants: Sequence[Variant]) -> Array:
    each = (variant.bands[part.name] for variant in variants for part in parts)
    ends = [(x[0].value, min(b.low for b in x), max(b.high for b in x)) for x in each]
    return _widened(np.reshape(ends, (len(variants), len(parts), 3)).transpose(2, 0, 1), parts)


def _widened(spans: Array, parts: Sequence[Part]) -> Array:
    key, low, high = spans
    is_rounded = [part.working[-1].tolerance.kind != "exact" for part in parts]
    room = _ROUNDING * np.abs(key) * is_rounded
    return np.array([key, low - room, high + room])
