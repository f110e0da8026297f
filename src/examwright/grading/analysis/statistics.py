"""What a class's marks say about the exam and about each item."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from examwright.exams.model import Exam
from examwright.formulas.units import Array
from examwright.grading.analysis.suspect_keys import ScoredAnswer, doubts_about
from examwright.grading.places import Place, by_asked, name_of
from examwright.grading.totals import ItemResult, Result

# A student has attained an outcome with this share of its marks.
ATTAINMENT = 0.6
LEAST_STUDENTS = 3
_SLIPS = {
    "sign": "The wrong sign.",
    "power-of-ten": "The wrong power of ten.",
    "wrong-dimension": "A unit of the wrong kind.",
}


@dataclass(frozen=True)
class Spread:
    """The centre and the spread of the class's percentages."""

    mean: float
    median: float
    deviation: float | None  # of a sample
    lowest: float
    highest: float


@dataclass(frozen=True)
class ItemStatistics:
    name: str  # its label, or its label on each form
    place: Place
    students: int  # who were set it and did not choose another question, less those unmarked
    difficulty: float | None  # the mean share of its marks earned: high is easy
    discrimination: float | None  # its correlation with the rest of the paper
    verdicts: Counter[str]
    mistakes: Counter[str]  # by what the author says of each, in Markdown
    doubts: tuple[str, ...]  # why its key looks suspect
    is_dropped: bool


@dataclass(frozen=True)
class Attainment:
    outcome: str
    students: int
    mean: float  # share of its marks
    attained: float  # share of the students


@dataclass(frozen=True)
class ClassStatistics:
    percents: tuple[float, ...]  # of those who sat
    absent: int
    pending: int  # students whose totals wait for a person
    spread: Spread | None
    reliability: float | None  # Cronbach's alpha
    items: tuple[ItemStatistics, ...]
    outcomes: tuple[Attainment, ...]
    attainment: float  # the share of an outcome's marks that attains it

    @property
    def standard_error(self) -> float | None:
        """The standard error of measurement, in percentage points."""
        if self.reliability is None or not self.spread or self.spread.deviation is None:
            return None
        return self.spread.deviation * math.sqrt(1 - min(1.0, max(0.0, self.reliability)))

    @property
    def commonest_mistakes(self) -> list[tuple[ItemStatistics, str, int]]:
        each = ((item, says, n) for item in self.items for says, n in item.mistakes.items())
        return sorted(each, key=lambda found: -found[2])


def class_statistics(
    exam: Exam, results: Sequence[Result], attainment: float = ATTAINMENT
) -> ClassStatistics:
    sat = [result for result in results if result.total is not None]
    percents = tuple(x.percent for x in sat if x.percent is not None)
    return ClassStatistics(
        percents,
        absent=len(results) - len(sat),
        pending=sum(bool(result.pending) for result in sat),
        spread=_spread(np.array(percents)) if percents else None,
        reliability=_reliability(exam, sat),
        items=tuple(_item(exam, places, sat) for places in by_asked(exam).values()),
        outcomes=_outcomes(sat, attainment),
        attainment=attainment,
    )


def correlation(first: Array, second: Array) -> float | None:
    if len(first) < LEAST_STUDENTS or min(np.ptp(first), np.ptp(second)) < 1e-12:
        return None
    return float(np.corrcoef(first, second)[0, 1])


def cronbach_alpha(scores: Array) -> float | None:
    """Cronbach's alpha. `scores` has a row for each student and a column for each item."""
    students, items = scores.shape
    if students < LEAST_STUDENTS or items < 2 or np.ptp(scores.sum(axis=1)) < 1e-12:
        return None
    share = scores.var(axis=0, ddof=1).sum() / scores.sum(axis=1).var(ddof=1)
    return float(items / (items - 1) * (1 - share))


def _spread(percents: Array) -> Spread:
    deviation = float(percents.std(ddof=1)) if len(percents) > 1 else None
    middle = float(percents.mean()), float(np.median(percents))
    return Spread(*middle, deviation, float(percents.min()), float(percents.max()))


def _rest(result: Result, line: ItemResult) -> float:
    """The student's share of the marks for everything else."""
    total, out_of = result.total or 0, result.out_of
    if line.counts:
        total, out_of = total - line.marks, out_of - line.out_of
    return float(total / out_of) if out_of else 0.0


def _item(exam: Exam, places: list[Place], sat: Sequence[Result]) -> ItemStatistics:
    labels = {place.form: place.item.label for place in places}
    lines = [(x, x.lines[labels[x.paper.form]]) for x in sat if x.paper.form in labels]
    lines = [(result, line) for result, line in lines if not line.is_passed_over]
    marked = [
        ScoredAnswer(x.paper, line, _rest(x, line)) for x, line in lines if not line.is_pending
    ]
    # An item that was dropped or given away is still judged by what the students answered.
    shares = np.array([float(_earned(x.line) / x.line.place.item.out_of) for x in marked])
    discrimination = correlation(shares, np.array([each.rest for each in marked]))
    is_settled = any(line.decision and line.decision.action != "mark" for _, line in lines)
    return ItemStatistics(
        name_of(exam, places),
        places[0],
        len(marked),
        float(shares.mean()) if marked else None,
        discrimination,
        Counter(line.automatic.verdict if is_settled else line.verdict for _, line in lines),
        Counter(says for _, line in lines if (says := _mistake(line))),
        () if is_settled else tuple(doubts_about(marked, discrimination)),
        any(line.is_dropped for _, line in lines),
    )


def _earned(line: ItemResult) -> Decimal:
    is_own = line.decision is None or line.decision.action == "mark"
    return line.marks if is_own else line.automatic.marks


def _mistake(line: ItemResult) -> str:
    marked = line.automatic
    return marked.feedback or next((_SLIPS[x] for x in marked.flags if x in _SLIPS), "")


def _reliability(exam: Exam, sat: Sequence[Result]) -> float | None:
    """Alpha over the items. Forms that ask different things are averaged by their students.

    Each choice of questions is one item, as students do not answer the same parts of it.
    """
    columns = [_columns(exam, form) for form in range(len(exam.forms))]
    groups: dict[frozenset[Hashable], list[dict[Hashable, float]]] = defaultdict(list)
    for result in sat:
        scores: dict[Hashable, float] = defaultdict(float)
        for label, line in result.lines.items():
            if not line.is_dropped:
                name = columns[result.paper.form].get(label, line.place.asked)
                scores[name] += float(line.marks) * line.counts
        groups[frozenset(scores)].append(scores)
    found = []
    for names, group in groups.items():
        table = np.array([[each[name] for name in names] for each in group])
        if (alpha := cronbach_alpha(table.reshape(len(group), len(names)))) is not None:
            found.append((alpha, len(group)))
    return sum(a * n for a, n in found) / sum(n for _, n in found) if found else None


def _columns(exam: Exam, form: int) -> dict[str, Hashable]:
    """For each item in a choice, a name for that choice that does not depend on the form."""
    columns: dict[str, Hashable] = {}
    for section in exam.forms[form].sections:
        choices = [entry.alternatives for entry in section.entries]
        if section.answer_any is not None and section.answer_any < len(choices):
            choices = [tuple(question for each in choices for question in each)]
        for questions in (each for each in choices if len(each) > 1):
            name = frozenset(piece.template.id for each in questions for piece in each.pieces)
            columns |= {item.label: name for each in questions for item in each.items}
    return columns


def _outcomes(sat: Sequence[Result], attainment: float) -> tuple[Attainment, ...]:
    shares: dict[str, list[float]] = defaultdict(list)
    for result in sat:
        lines: dict[str, list[ItemResult]] = defaultdict(list)
        for line in result.lines.values():
            if line.place.piece.outcome and line.counts and line.out_of and not line.is_pending:
                lines[line.place.piece.outcome].append(line)
        for outcome, each in lines.items():
            shares[outcome].append(float(sum(x.marks for x in each) / sum(x.out_of for x in each)))
    return tuple(
        Attainment(name, len(each), sum(each) / len(each), _share_reaching(each, attainment))
        for name, each in sorted(shares.items(), key=lambda pair: (len(pair[0]), pair[0]))
    )


def _share_reaching(shares: Sequence[float], least: float) -> float:
    return sum(share >= least for share in shares) / len(shares)
