"""The search for students whose wrong answers are the right ones for somebody else's paper.

Each wrong answer is weighed by how much likelier it is to match that paper if it was copied than
if it is an honest slip. The product must outweigh the number of papers that it could have matched.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import assert_never

import numpy as np
from numpy.typing import NDArray

from examwright.exams.model import Exam, Paper, Rules
from examwright.grading.autograder import mark_papers
from examwright.grading.places import Place, all_places, factor_of_key, key_text
from examwright.grading.plausible_values import nearest_equivalent
from examwright.grading.totals import ItemResult, Result
from examwright.grading.verdicts import AutomaticMark
from examwright.questions.dependencies import needed_givens
from examwright.questions.model import AnswerKind, NumericStep

# Chance alone passes these odds for at most one student in so many, and in practice far fewer.
ODDS = 500
LEAST_ITEMS = 3
# The share of a copier's wrong answers that match the source; few copy every one.
_FAITHFUL = 0.85
# A copied number lies within one of these shares of the key: nearly exact, rounded, or accepted.
_CLOSENESS = (0.0005, 0.005, 0.02)
# Keys fall on a lattice, on which a slip by a round factor can land exactly.
_LEAST_CHANCE = 0.001
_SAME_SLIP = 0.01
_SUSPECTS_WEIGHED = 5
# One answer can fit the wrong paper by chance.
_CLEAR_LEAD = 2

_MissedAnswer = tuple[ItemResult, AutomaticMark]
_Weights = tuple[NDArray[np.intp], NDArray[np.float64]]  # some papers, and the log odds for each


@dataclass(frozen=True)
class Match:
    label: str
    typed: str
    own_key: str
    their_label: str
    theirs: str  # the other paper's key, or what its student wrote
    is_key: bool


@dataclass(frozen=True)
class Suspicion:
    paper: Paper
    source: Paper
    matches: tuple[Match, ...]
    wrong: int  # how many answers missed the student's own key

    def __str__(self) -> str:
        keys = ", ".join(match.label for match in self.matches if match.is_key)
        slips = ", ".join(match.label for match in self.matches if not match.is_key)
        source = self.source.student.id
        what = [keys and f"the key of {source} ({keys})", slips and f"slips by {source} ({slips})"]
        return (
            f"{len(self.matches)} of the {self.wrong} answers that miss the key of "
            f"{self.paper.student.id} match {' or '.join(filter(None, what))}."
        )


class _Keys:
    """What could be copied at one item: every paper's key, and every student's slip."""

    def __init__(self, exam: Exam, places: dict[int, Place], sat: Mapping[str, Result]) -> None:
        self.places = places
        self.period = 0.0
        self.letters: dict[str, list[int]] = defaultdict(list)
        keys, slips = [], []
        for index, paper in enumerate(exam.papers):
            if place := places.get(paper.form):
                part, variant = place.item.part, paper.variants[place.piece.index]
                match part.answer_kind:
                    case AnswerKind.CHOICE | AnswerKind.SEVERAL | AnswerKind.MATCHING:
                        self.letters[key_text(paper, place)].append(index)
                    case AnswerKind.NUMBER:
                        self.period = variant.periods.get(part.name, 0.0)
                        keys.append((variant.bands[part.name][0].value, index))
                        if result := sat.get(paper.code):
                            mark = result.lines[place.item.label].automatic
                            if mark.verdict != "correct" and mark.value:
                                slips.append((mark.value, index))
                    case AnswerKind.WRITTEN:
                        pass
                    case unknown:
                        assert_never(unknown)
        numbers = keys + slips
        if self.period:  # a copier may write -48° as 312°
            shifts = (-self.period, 0, self.period)
            numbers = [(x % self.period + shift, who) for x, who in numbers for shift in shifts]
        numbers.sort()
        self.count = max(1, len(keys))
        self.values = np.array([value for value, _ in numbers])
        self.papers = np.array([index for _, index in numbers], np.intp)
        sizes = np.log([abs(value) for value, _ in keys if value] or [1.0])
        # The width, in natural logarithms, of a flat spread as dense as the keys at their densest.
        self.spread = max(0.05, math.sqrt(math.tau) * float(sizes.std()))

    def weigh(self, line: ItemResult, marked: AutomaticMark, paper: Paper) -> _Weights:
        part = line.place.item.part
        if marked.value is not None and isinstance(part.step, NumericStep):
            return self._weigh_number(marked.value, part.step.tolerance.kind == "exact")
        papers = np.array(self.letters.get(marked.letters, []), np.intp)
        options = paper.variants[line.place.piece.index].options[part.name].order
        chance = max(len(papers) / max(1, sum(map(len, self.letters.values()))), 1 / len(options))
        return papers, np.full(len(papers), _log_odds(1 / chance))

    def _weigh_number(self, number: float, is_exact: bool) -> _Weights:
        shares = (1e-9,) if is_exact else _CLOSENESS
        number = math.fmod(number, self.period) if self.period else number
        reach = [abs(number) * share for share in shares]
        ends = [number - each for each in reach] + [
            math.nextafter(number + x, math.inf) for x in reach
        ]
        found = self.values.searchsorted(ends).tolist()
        spans = list(zip(found, found[len(shares) :], strict=False))
        first, last = spans[-1]
        ratio = np.zeros(last - first)
        for share, (start, end) in zip(shares, spans, strict=True):
            # The student's own answer is among them. So is the suspect's, which is left out
            # too unless the number is a round size, of which there are few.
            others = end - start - (1 if is_exact else 2)
            chance = max(others / self.count, 2 * share / self.spread, _LEAST_CHANCE)
            ratio[start - first : end - first] += 1 / chance / len(shares)
        return self.papers[first:last], np.log1p(ratio * _FAITHFUL / (1 - _FAITHFUL))


def _log_odds(ratio: float) -> float:
    """The log odds of copying for an answer that matches, over one that does not."""
    return math.log1p(ratio * _FAITHFUL / (1 - _FAITHFUL))


def find_copying(exam: Exam, results: Sequence[Result]) -> list[Suspicion]:
    """At most one suspicion for each student. It is evidence for a person, and changes no mark."""
    answers = _missed_answers(exam, results)
    sat = {result.paper.code: result for result in results if result.lines}
    # From another form, a copier may take the same question or just the same number.
    ways: list[Callable[[Place], Hashable]] = [lambda place: place.asked]
    ways += [lambda place: place.item.label] if exam.forms[1:] else []
    needed = math.log(ODDS * len(ways) * max(1, len(exam.papers) - 1))
    found: dict[str, Suspicion] = {}
    for way in ways:
        alike: dict[Hashable, dict[int, Place]] = defaultdict(dict)
        for places in all_places(exam):
            for place in places.values():
                alike[way(place)][place.form] = place
        keys = {name: _Keys(exam, places, sat) for name, places in alike.items()}
        for result, missed in zip(results, answers, strict=True):
            if len(missed) >= LEAST_ITEMS and result.paper.student.id not in found:
                case = _StudentComparison(
                    exam, result, missed, [keys[way(line.place)] for line, _ in missed]
                )
                if suspicion := case.suspicion(needed, sat):
                    found[result.paper.student.id] = suspicion
    return [found[x.paper.student.id] for x in results if x.paper.student.id in found]


def _missed_answers(exam: Exam, results: Sequence[Result]) -> list[list[_MissedAnswer]]:
    """Each student's answers that miss the key, as they are marked with follow-through."""
    # One that follows from an earlier answer is no fresh evidence, whatever the rules say.
    again = None
    if not exam.rules.follow_through:
        typed = {
            result.paper.student.id: {x.label: x.typed or "" for x in result.lines.values()}
            for result in results
        }
        again = mark_papers(replace(exam, rules=Rules(decimal_mark=exam.rules.decimal_mark)), typed)
    answers = []
    for result in results:
        own = again[result.paper.student.id] if again else None
        each = ((x, own[x.label] if own else x.automatic) for x in result.lines.values())
        answers.append(
            [
                (line, marked)
                for line, marked in each
                if marked.verdict in ("wrong", "follow-through")
                and (marked.value or marked.letters)
            ]
        )
    return answers


class _StudentComparison:
    """One student's answers against every other paper."""

    def __init__(
        self, exam: Exam, result: Result, missed: list[_MissedAnswer], keys: list[_Keys]
    ) -> None:
        self.exam, self.result, self.missed, self.keys = exam, result, missed, keys
        self.paper = result.paper
        self.fresh = [at for at, (_, marked) in enumerate(missed) if marked.verdict == "wrong"]

    def suspicion(self, needed: float, sat: Mapping[str, Result]) -> Suspicion | None:
        needed -= len(self.fresh) * math.log(1 - _FAITHFUL)
        weights = {at: self._weigh(at) for at in self.fresh}
        scores = np.zeros(len(self.exam.papers))
        for papers, odds in weights.values():
            scores[papers] += odds
        suspects = np.flatnonzero(scores >= needed)
        for index in suspects[np.argsort(-scores[suspects])][:_SUSPECTS_WEIGHED].tolist():
            source = self.exam.papers[index]
            if source.code == self.paper.code:
                continue
            odds_of = {at: odds[who == index].max(initial=0) for at, (who, odds) in weights.items()}
            matched = [at for at in range(len(self.missed)) if index in self._weigh(at)[0]]
            theirs = sat.get(source.code)
            matches = tuple(self._match(at, source, theirs) for at in matched)
            if (
                len(matched) >= LEAST_ITEMS
                and self._discounted(odds_of, source) >= needed
                and self._is_widespread([at for at in matched if at in weights])
                and self._is_the_copier(matched, source, theirs)
            ):
                return Suspicion(self.paper, source, matches, len(self.missed))
        return None

    def _weigh(self, at: int) -> _Weights:
        return self.keys[at].weigh(*self.missed[at], self.paper)

    def _discounted(self, odds: dict[int, float], source: Paper) -> float:
        """The summed log odds, counting once a slip that shows in several parts of a question."""
        questions: dict[int, list[int]] = defaultdict(list)
        for at in filter(odds.get, odds):
            questions[self.missed[at][0].place.piece.index].append(at)
        total = 0.0
        for parts in questions.values():
            parts.sort(key=lambda at: -odds[at])
            is_misread = self._differs_in_one_given(parts[0], source)
            factors: list[float] = []
            for at in parts:
                factor = self._factor(at)
                is_same = any(math.isclose(factor, x, rel_tol=_SAME_SLIP) for x in factors)
                is_repeat = bool(factors) and (is_misread or is_same)
                total += -math.log(1 - _FAITHFUL) if is_repeat else odds[at]
                factors.append(factor)
        return total

    def _factor(self, at: int) -> float:
        line, marked = self.missed[at]
        if marked.value is None:
            return math.nan
        return factor_of_key(self.paper, line.place, marked.value)

    def _differs_in_one_given(self, at: int, source: Paper) -> bool:
        mine, theirs = self.missed[at][0].place.piece, self.keys[at].places[source.form].piece
        own, other = self.paper.variants[mine.index].givens, source.variants[theirs.index].givens
        names = needed_givens(mine.template)
        return bool(names) and sum(own[name] != other.get(name) for name in names) <= 1

    def _is_widespread(self, matched: list[int]) -> bool:
        """Whether the matches span questions, or the student got no other question right."""
        questions = {self.missed[at][0].place.piece.index for at in matched}
        return len(questions) > 1 or not any(
            line.automatic.verdict == "correct"
            and line.automatic.value is not None
            and line.place.piece.index not in questions
            for line in self.result.lines.values()
        )

    def _is_the_copier(self, matched: list[int], source: Paper, theirs: Result | None) -> bool:
        """Whether the other paper explains more of the shared answers than this one does."""
        for_theirs = 0
        for at in matched:
            (line, marked), place = self.missed[at], self.keys[at].places[source.form]
            is_their_slip = theirs and _is_explained(theirs.lines[place.item.label].automatic)
            is_own = _is_explained(line.automatic)
            for_theirs += _is_key(source, place, marked) or bool(is_their_slip and not is_own)
        for_own = 0
        mine = {line.place.asked: line for line in self.result.lines.values()}
        for other in theirs.lines.values() if theirs else ():
            own = mine.get(other.place.asked)
            if own and own.typed == other.typed and not _is_explained(other.automatic):
                for_own += _is_explained(own.automatic)
        return for_theirs >= for_own + _CLEAR_LEAD

    def _match(self, at: int, source: Paper, theirs: Result | None) -> Match:
        (line, marked), place = self.missed[at], self.keys[at].places[source.form]
        label, is_key = place.item.label, _is_key(source, place, marked)
        shown = theirs.lines[label].typed if theirs and not is_key else key_text(source, place)
        own_key = key_text(self.paper, line.place)
        return Match(line.label, line.typed or "", own_key, label, shown or "", is_key)


def _is_explained(marked: AutomaticMark) -> bool:
    """Whether the paper's own givens account for the answer."""
    is_named = not {"known-mistake", "sign", "power-of-ten"}.isdisjoint(marked.flags)
    return is_named or marked.verdict in ("correct", "follow-through")


def _is_key(paper: Paper, place: Place, marked: AutomaticMark) -> bool:
    if marked.value is None or place.item.part.answer_kind is not AnswerKind.NUMBER:
        return bool(marked.letters) and marked.letters == key_text(paper, place)
    variant, name = paper.variants[place.piece.index], place.item.part.name
    key = variant.bands[name][0].value
    number = nearest_equivalent(marked.value, key, variant.periods.get(name, 0.0))
    return abs(number - key) <= _CLOSENESS[-1] * abs(marked.value)
