"""From automatic marks and people's decisions to each student's total. Totals are never stored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from examwright.exams.model import Exam, Paper, Question, Section
from examwright.grading.decisions import Decision, DecisionsInForce
from examwright.grading.places import Place, all_places
from examwright.grading.rubrics import carried_over, earned
from examwright.grading.verdicts import NOTHING, AutomaticMark, Verdict

_NOT_COUNTED = "This does not count, as the best of the questions on offer were taken."


@dataclass(slots=True)
class ItemResult:
    """One item of one paper as it stands."""

    place: Place
    typed: str | None  # None when nothing has been recorded
    automatic: AutomaticMark
    decision: Decision | None = None
    counts: bool = True  # False in a question that a choice leaves out
    is_passed_over: bool = False  # in such a question, and with no sign of an attempt
    may_follow_through: bool = False  # from an answer that was settled without being read
    correction: str | None = None  # if a person said what the answer is: why, or else ""

    @property
    def label(self) -> str:
        return self.place.item.label

    @property
    def is_dropped(self) -> bool:
        return self.decision is not None and self.decision.action == "drop"

    @property
    def verdict(self) -> Verdict:
        return "manual" if self.decision else self.automatic.verdict

    @property
    def out_of(self) -> Decimal:
        return NOTHING if self.is_dropped else self.place.item.out_of

    @property
    def marks(self) -> Decimal:
        if not self.decision:
            return self.automatic.marks
        return self.out_of if self.decision.marks is None else self.decision.marks

    @property
    def is_pending(self) -> bool:
        """Whether the total waits for a person to look at it."""
        return self.verdict == "review" and not self.is_passed_over

    @property
    def is_outdated(self) -> bool:
        """Whether the answer has changed since a person marked it."""
        given = self.hand_mark
        return given is not None and (given.typed or "").strip() != (self.typed or "").strip()

    @property
    def hand_mark(self) -> Decision | None:
        """The decision in force, if it is a mark for this student alone."""
        return self.decision if self.decision and self.decision.action == "mark" else None

    @property
    def is_below_automatic(self) -> bool:
        """Whether the automatic mark has risen since a person gave theirs, and is now higher."""
        given = self.hand_mark
        if not given or given.automatic is None or self.automatic.verdict == "review":
            return False
        return self.automatic.marks > max(self.marks, given.automatic)

    @property
    def new_rubric_marks(self) -> Decimal | None:
        """What the ticks that made up its mark add up to, if a corrected rubric changes that."""
        rubric = self.hand_mark and self.hand_mark.rubric
        if not rubric or earned(rubric) != self.marks:
            return None
        marks = earned(carried_over(rubric, self.place))
        return None if marks == self.marks else marks

    @property
    def needs_review(self) -> bool:
        """Whether it is in the review queue.

        A borderline size has its mark, but the working on the paper may justify it.
        """
        if self.decision:
            return self.is_outdated or self.is_below_automatic or self.new_rubric_marks is not None
        return self.is_pending or self.may_follow_through or "borderline" in self.automatic.flags

    @property
    def is_attempted(self) -> bool:
        if self.hand_mark and self.marks:
            return True
        is_unseen = "written" in self.automatic.flags and not (self.typed or "").strip()
        return self.automatic.verdict != "blank" and not is_unseen

    @property
    def reason(self) -> str:
        """Plain text that the student could be shown. It ends where the feedback takes it up."""
        reason = _decided(self.decision) if self.decision else self.automatic.reason
        if self.correction and not self.decision:
            reason = f"Read by hand: {_sentence(self.correction)} {reason}"
        return reason if self.counts or self.is_pending else f"{_NOT_COUNTED} {reason}"

    @property
    def feedback(self) -> str:
        """The author's remark on the mistake, in Markdown."""
        return "" if self.decision else self.automatic.feedback

    @property
    def flags(self) -> tuple[str, ...]:
        flags = self.automatic.flags
        if self.decision:
            named = {"drop": ("dropped",), "give-everyone": ("given-to-everyone",)}
            flags = ("answer-changed",) if self.is_outdated else named.get(self.decision.action, ())
            flags += ("below-automatic",) * self.is_below_automatic
            flags += ("rubric-changed",) * (self.new_rubric_marks is not None)
        return flags if self.counts else (*flags, "not-counted")


@dataclass(frozen=True)
class Result:
    paper: Paper
    lines: Mapping[str, ItemResult]  # by label, in the paper's order; empty for an absent student
    total: Decimal | None  # None for an absent student
    out_of: Decimal  # less any dropped items

    @property
    def percent(self) -> float | None:
        if self.total is None or not self.out_of:
            return None
        return float(100 * self.total / self.out_of)

    @cached_property
    def pending(self) -> tuple[ItemResult, ...]:
        return tuple(line for line in self.lines.values() if line.is_pending)

    @property
    def to_review(self) -> list[ItemResult]:
        """The items that are pending, and those whose mark a person should check."""
        return [line for line in self.lines.values() if line.needs_review]

    @property
    def status(self) -> str:
        return "absent" if self.total is None else "pending" if self.pending else "complete"


def results_of(
    exam: Exam,
    typed: Mapping[str, Mapping[str, str]],
    marked: Mapping[str, Mapping[str, AutomaticMark]],
    decisions: Sequence[Decision] = (),
) -> list[Result]:
    """A result for every paper. Both mappings are by student id and label."""
    in_force, places = DecisionsInForce(decisions), all_places(exam)
    results = []
    for paper in exam.papers:
        student, form = paper.student.id, exam.forms[paper.form]
        answers = typed.get(student, {})
        if not answers and student not in in_force.students:
            results.append(Result(paper, {}, None, form.marks))
            continue
        own = marked[student]
        lines = {
            label: ItemResult(
                place, answers.get(label), own[label], in_force.ruling(student, paper.form, label)
            )
            for label, place in places[paper.form].items()
        }
        for section in form.sections:
            _settle_choices(section, lines)
        _note_lost_follow_through(lines)
        counted = [line for line in lines.values() if line.counts]
        dropped = sum((x.place.item.out_of for x in counted if x.is_dropped), NOTHING)
        total = sum((line.marks for line in counted), NOTHING)
        results.append(Result(paper, lines, total, form.marks - dropped))
    return results


def _note_lost_follow_through(lines: Mapping[str, ItemResult]) -> None:
    """Note the wrong answers after an unread one that has its mark, and carries nothing on."""
    for line in lines.values():
        if "after-unread" in line.automatic.flags and not line.is_passed_over:
            own = (x for x in lines.values() if x.place.piece is line.place.piece)
            line.may_follow_through = not any(
                x.is_pending and not x.place.item.part.is_written for x in own
            )


def _settle_choices(section: Section, lines: Mapping[str, ItemResult]) -> None:
    """Keep the best of each either/or, and the best k of those in an "answer any k"."""
    if section.answer_any is None and all(len(x.alternatives) == 1 for x in section.entries):
        return

    def lines_of(question: Question) -> list[ItemResult]:
        return [lines[item.label] for item in question.items]

    def rank(question: Question) -> tuple[bool, bool, Decimal]:
        return _rank(lines_of(question), question.marks)

    def is_attempted(question: Question) -> bool:
        return any(line.is_attempted for line in lines_of(question))

    best = [max(entry.alternatives, key=rank) for entry in section.entries]
    kept = sorted(best, key=rank, reverse=True)[: section.answer_any]
    is_full = all(map(is_attempted, kept))
    for entry, chosen in zip(section.entries, best, strict=True):
        for question in (x for x in entry.alternatives if not any(x is each for each in kept)):
            # While there is room for it, an unmarked written answer may yet be the one that counts.
            is_open = rank(question)[1] and not (is_full or is_attempted(chosen))
            is_passed_over = not (is_attempted(question) or is_open)
            for line in lines_of(question):
                line.counts, line.is_passed_over = False, is_passed_over


def _rank(lines: Sequence[ItemResult], full_marks: Decimal) -> tuple[bool, bool, Decimal]:
    """The key by which the questions of a choice are ordered, the best being greatest.

    An attempt comes before a blank, or leaving questions out would cancel negative marks. With no
    attempt on record, a question that a person has yet to look at comes first, so that the total
    waits for it. What is left after a drop is compared as if it were the whole.
    """
    marks = sum((line.marks for line in lines), NOTHING)
    out_of = sum((line.out_of for line in lines), NOTHING)
    is_attempted = any(line.is_attempted for line in lines)
    is_unseen = not is_attempted and any(line.verdict == "review" for line in lines)
    return is_attempted, is_unseen, marks * full_marks / out_of if out_of else NOTHING


def _decided(decision: Decision) -> str:
    opening = {
        "drop": "This item was dropped from the exam",
        "give-everyone": "Everyone was given the marks for this item",
    }.get(decision.action, "Marked by hand")
    return f"{opening}: {_sentence(decision.why)}"


def _sentence(text: str) -> str:
    return text if text[-1:] in ".?!" else f"{text}."
