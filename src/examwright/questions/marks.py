"""Sharing out marks in halves that add up exactly."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from examwright.errors import UserError

HALF = Decimal("0.5")


def format_marks(marks: Decimal) -> str:
    """Marks as text: 2.50 as "2.5", and 10 as "10"."""
    return f"{marks.normalize() + 0:f}"


def share_out(total: Decimal, weights: Sequence[Decimal]) -> list[Decimal]:
    """`total` in proportion to `weights`. Every weight gets a half mark if there are enough."""
    if total % HALF or total <= 0:
        raise UserError(f"{total} is not a number of half marks.", "Use a value like 4 or 4.5.")
    halves = int(total / HALF)
    ideal = [Fraction(weight) * halves / Fraction(sum(weights)) for weight in weights]
    enough = halves >= sum(map(bool, weights))
    shares = [int(enough and bool(weight)) for weight in weights]
    # Later entries win ties: the answer itself matters more than the step before it.
    while sum(shares) < halves:
        shares[max(range(len(shares)), key=lambda i: (ideal[i] - shares[i], i))] += 1
    return [Decimal(format_marks(share * HALF)) for share in shares]
