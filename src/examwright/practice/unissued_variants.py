"""Telling a drill's variants from those that exams have issued.

An exam may pose a template with other ranges, other units or only some parts, and the template
may have been edited or copied since. So what is compared is the amounts that the exam's answers
rest on, in SI units.
"""

import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from hashlib import sha256

from examwright.files.toml import parse_toml
from examwright.questions.dependencies import needed_by
from examwright.questions.model import Part, Template, Value, WrittenStep
from examwright.questions.variants.allocation import Seed, draw
from examwright.questions.variants.randomiser import combinations
from examwright.questions.variants.variant import Variant

# How many variants to look through, stopping at the first batch that finds enough.
_BATCH_SIZES = (40, 800, 20_000)
_FIGURES = 9
_REMEMBERED = 2048
_WORDED_KEYS = ("ask", "options", "pairs")


@dataclass(frozen=True)
class IssuedVariants:
    """The variants in which one exam posed a template."""

    parts: tuple[Part, ...]
    names: tuple[str, ...]  # the givens that those parts rest on
    varied: frozenset[str]
    amounts: frozenset[tuple[Value, ...]]  # of `names`, for each variant

    def holds(self, amounts: dict[str, Value]) -> bool:
        if amounts.keys() >= set(self.names):
            return tuple(amounts[name] for name in self.names) in self.amounts
        # A given that has since been renamed is known by its amount.
        own = set(amounts.values())
        return any(
            all(
                amounts[name] == each if name in amounts else name not in self.varied or each in own
                for name, each in zip(self.names, row, strict=True)
            )
            for row in self.amounts
        )


def issued_variants_of(template: Template, variants: Iterable[Variant]) -> IssuedVariants:
    """The record of an exam's variants. `template` is as the exam posed it."""
    names = tuple(sorted(set().union(*(_givens_needed(template, part) for part in template.parts))))
    rows = (_amounts(template, variant) for variant in variants)
    amounts = frozenset(tuple(row[name] for name in names) for row in rows)
    return IssuedVariants(template.parts, names, _varied(template), amounts)


@lru_cache(_REMEMBERED)
def wording_of(source_text: str) -> str:
    """A digest that is equal for templates with the same wording, whatever their ids."""
    data = parse_toml(source_text)
    asked = [[step.get(key) for key in _WORDED_KEYS] for step in data["step"] if "ask" in step]
    drawn = [each.get("alt") for each in data.get("figure", ()) if isinstance(each, dict)]
    text = json.dumps([data.get("text", ""), drawn, asked], sort_keys=True, default=str)
    return sha256("".join(text.replace("\\n", " ").split()).encode()).hexdigest()


def spent_parts(template: Template, issues: Sequence[IssuedVariants]) -> set[str]:
    """The parts that are the same for everybody and have been asked in an exam."""
    varied = _varied(template)
    fixed = [part for part in template.parts if not varied & _givens_needed(template, part)]
    if len(fixed) < len(template.parts):
        # A constant on the way to the other answers is method, not a question of its own.
        fixed = [part for part in fixed if not part.working]
    asked = [part for issue in issues for part in issue.parts]
    return {part.name for part in fixed if any(_is_same(part, other) for other in asked)}


def is_issued(template: Template, variant: Variant, issues: Sequence[IssuedVariants]) -> bool:
    """Whether an exam has issued this variant. `template` is as the drill poses it."""
    if not issues:
        return False
    if spent_parts(template, issues):
        return True
    return _has_issued_numbers(template, variant, _with_numbers(template, issues))


def unissued_variants(
    template: Template,
    issues: Sequence[IssuedVariants],
    seed: Seed,
    count: int = 1,
    seen: Collection[Variant] = (),
) -> list[Variant]:
    """Up to `count` variants that no exam has, the unseen first. `template` has no spent part."""
    numbered = _with_numbers(template, issues)
    old = {_identity(each) for each in seen}
    found: list[Variant] = []
    for size in _batch_sizes(template, count):
        drawn = draw(template, size, seed)
        free = (each for each in drawn if not _has_issued_numbers(template, each, numbered))
        found = sorted(_distinct(free), key=lambda each: _identity(each) in old)
        if len(drawn) < size or sum(_identity(each) not in old for each in found) >= count:
            break
    return found[:count]


def _batch_sizes(template: Template, count: int) -> Iterator[int]:
    most = combinations(template)
    for size in _BATCH_SIZES:
        yield min(max(size, count), most)
        if size >= most:
            return


def _distinct(variants: Iterable[Variant]) -> Iterable[Variant]:
    return {_identity(each): each for each in variants}.values()


def _identity(variant: Variant) -> tuple[tuple[str, Value], ...]:
    return tuple(sorted(variant.givens.items()))


def _with_numbers(template: Template, issues: Sequence[IssuedVariants]) -> list[IssuedVariants]:
    """The issues, without those that asked only fixed parts which the drill leaves out."""
    asked = {part.name for part in template.parts}
    return [
        issue
        for issue in issues
        if issue.varied.intersection(issue.names)
        or not template.changes.parts
        or any(part.name in asked for part in issue.parts)
    ]


def _has_issued_numbers(
    template: Template, variant: Variant, issues: Sequence[IssuedVariants]
) -> bool:
    amounts = _amounts(template, variant) if issues else {}
    return any(issue.holds(amounts) for issue in issues)


def _amounts(template: Template, variant: Variant) -> dict[str, Value]:
    amounts = dict(variant.givens)
    for name, value in variant.givens.items():
        if not isinstance(value, str):
            unit = template.givens[name].unit
            amounts[name] = float(f"{value * unit.scale + unit.offset:.{_FIGURES}g}")
    return amounts


def _givens_needed(template: Template, part: Part) -> set[str]:
    """The givens that could change what is the right answer to a part."""
    step = part.step
    worded = set(step.ask.names if step.ask and not part.working else ())
    if isinstance(step, WrittenStep):
        worded |= step.answer.names
    steps = [step, *(each for each in template.steps if each.name in worded)]
    return (needed_by(template, steps) | worded) & template.givens.keys()


def _varied(template: Template) -> frozenset[str]:
    columns = (each for axis in template.axes for each in axis.columns.items())
    varied = {name for name, values in columns if len(set(values)) > 1}
    for given in template.givens.values():
        if given.formula and varied.intersection(given.formula.inputs):
            varied.add(given.name)
    return frozenset(varied)


def _is_same(part: Part, other: Part) -> bool:
    own, theirs = part.step.ask, other.step.ask
    return part.name == other.name or bool(own and theirs and own.text == theirs.text)
