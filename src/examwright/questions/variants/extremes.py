"""Choosing the variants that are likeliest to show a fault in a figure or in wording."""

from collections.abc import Sequence

from examwright.questions.dependencies import distinguishing_givens
from examwright.questions.model import Template
from examwright.questions.variants.variant import Variant


def extreme_variants(template: Template, variants: Sequence[Variant], most: int) -> list[Variant]:
    """A few variants among which each given is at its least and its greatest; a text, in length.

    The first two have the smallest and the largest givens, taken all together.
    """
    reached: list[set[tuple[str, float]]] = [set() for _ in variants]
    heights = [0.0] * len(variants)
    for name in distinguishing_givens(template):
        values = (each.givens[name] for each in variants)
        sizes = [len(each) if isinstance(each, str) else each for each in values]
        least, greatest = min(sizes), max(sizes)
        for row, size in enumerate(sizes if least < greatest else ()):
            heights[row] += (size - least) / (greatest - least)
            reached[row] |= {(name, size)} if size in (least, greatest) else set()
    rows = range(len(variants))
    chosen = list(dict.fromkeys(pick(rows, key=heights.__getitem__) for pick in (min, max)))
    missing = set().union(*reached).difference(*(reached[row] for row in chosen))
    while missing:
        chosen.append(max(rows, key=lambda row: len(reached[row] & missing)))
        missing -= reached[chosen[-1]]
    return [variants[row] for row in chosen[:most]]
