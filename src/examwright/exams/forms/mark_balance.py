"""Settling how many marks each pick is to be worth, so that alternatives and totals agree."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from examwright.exams.blueprint.model import Blueprint, PlannedEntry, PlannedSection
from examwright.exams.forms.distinct_picks import PickCandidates, competing_picks

MAX_TRIES = 3000
_HUNDREDTHS = 100

_Sums = set[int]  # possible marks, in hundredths
_Worths = Mapping[int, _Sums]  # by request


def balanced(
    blueprint: Blueprint,
    options: PickCandidates,
    fixed: Mapping[int, Decimal],
    marks: Mapping[str, Decimal],
    *,
    even: bool,
) -> PickCandidates | None:
    """`options`, narrowed so that any way of meeting the picks gives marks that agree.

    `fixed` has the marks of requests that do not depend on a pick, and `marks` those of templates.
    With `even`, the questions of a section with a choice must be worth the same too.
    """
    worths = {number: {int(each * _HUNDREDTHS)} for number, each in fixed.items()}
    values = {name: int(each * _HUNDREDTHS) for name, each in marks.items()}
    search = _BalanceSearch(blueprint, worths, values, even)
    for index, section in enumerate(blueprint.sections):
        for entry in section.entries:
            requests = [each for question in entry for each in question]
            if blueprint.max_marks or len(entry) > 1 or (even and section.answer_any):
                for each in (x for x in requests if x.number not in fixed):
                    is_alone = len(requests) == 1
                    search.free[each.number] = (index, each.pick) if is_alone else each.number
    return search.narrow(options, ())


@dataclass
class _BalanceSearch:
    blueprint: Blueprint
    fixed: _Worths
    values: Mapping[str, int]
    even: bool
    free: dict[int, Hashable] = field(default_factory=dict)  # alike if they could change places
    tried: set[tuple[tuple[int, int], ...]] = field(default_factory=set)

    def narrow(
        self, options: PickCandidates, chosen: tuple[tuple[int, int], ...]
    ) -> PickCandidates | None:
        state = tuple(sorted(chosen))
        if state in self.tried or len(self.tried) >= MAX_TRIES:
            return None
        self.tried.add(state)
        if competing_picks(options) or not self._can_agree(options):
            return None
        if len(chosen) == len(self.free):
            return options
        number, likeness = list(self.free.items())[len(chosen)]
        family = list(self.free.values()).index(likeness)
        taken = [value for each, value in chosen if each == family]
        for value in self._in_order(options[number], taken):
            narrowed = {**options, number: [x for x in options[number] if self.values[x] == value]}
            if (found := self.narrow(narrowed, (*chosen, (family, value)))) is not None:
                return found
        return None

    def _in_order(self, ids: Iterable[str], taken: list[int]) -> Iterable[int]:
        """The marks of the templates in order of preference, past those that like picks took."""
        values = [self.values[each] for each in ids]
        for value in taken:
            if value in values:
                values.remove(value)
        return dict.fromkeys(values)

    def _can_agree(self, options: PickCandidates) -> bool:
        worths = {number: {self.values[x] for x in ids} for number, ids in options.items()}
        worths.update(self.fixed)
        totals = _added(self._section(each, worths) for each in self.blueprint.sections)
        wanted = self.blueprint.max_marks
        return int(wanted * _HUNDREDTHS) in totals if wanted else bool(totals)

    def _section(self, section: PlannedSection, worths: _Worths) -> _Sums:
        entries = [_entry(each, worths) for each in section.entries]
        count = section.answer_any
        if not count or not all(entries):
            return _added(entries)
        if self.even:
            return {count * each for each in set.intersection(*entries)}
        least, most = (sum(sorted(map(end, entries))[-count:]) for end in (min, max))
        return {x for x in _added([set.union(*entries)] * count) if least <= x <= most}


def _entry(entry: PlannedEntry, worths: _Worths) -> _Sums:
    return set.intersection(*(_added(worths[x.number] for x in question) for question in entry))


def _added(terms: Iterable[_Sums]) -> _Sums:
    sums = {0}
    for term in terms:
        sums = {so_far + each for so_far in sums for each in term}
    return sums
