"""The autograder: typed answers in, verdicts out. It needs no exam and stores nothing."""

from collections.abc import Mapping, Sequence

import numpy as np

from examwright.exams.model import Exam, Item, Rules
from examwright.formulas.formula import Formula
from examwright.grading.answer_kinds.choice import (
    mark_choice,
    mark_matching,
    read_options,
    read_pairs,
)
from examwright.grading.answer_kinds.number import earlier_answers, followed_through, mark_numbers
from examwright.grading.answer_parser import (
    ParsedChoice,
    ParsedMatching,
    ParsedNumber,
    Refusal,
    is_blank,
    read_number,
)
from examwright.grading.follow_through import FollowThrough
from examwright.grading.verdicts import NOTHING, AutomaticMark, wrong
from examwright.questions.model import ChoiceStep, MatchingStep, NumericStep, Template, WrittenStep
from examwright.questions.solver import columns_of
from examwright.questions.variants.fairness import option_truths
from examwright.questions.variants.options import letter
from examwright.questions.variants.variant import Variant

STANDARD_RULES = Rules()

_BLANK = AutomaticMark("blank", NOTHING, "No answer was given.")
_UNRECORDED = AutomaticMark("blank", NOTHING, "No answer has been recorded.", ("not-recorded",))
_WRITTEN = AutomaticMark("review", NOTHING, "A written answer is marked by a person.", ("written",))


def mark_answers(
    template: Template,
    variants: Sequence[Variant],
    typed: Sequence[Mapping[str, str]],
    rules: Rules = STANDARD_RULES,
    *,
    items: Sequence[Item] = (),
    on_paper: Sequence[bool] = (),
) -> list[dict[str, AutomaticMark]]:
    """Mark each student's answers to their variant. Both are keyed by the part's name.

    `items` give the parts their labels and negative marks. A student who sat `on_paper` may have
    written an answer that nobody typed in.
    """
    if not variants:
        return []
    items = items or [Item(f"({letter(n).lower()})", x) for n, x in enumerate(template.parts)]
    autograder = _Autograder(template, variants, rules, items)
    for item in items:
        texts = [answers.get(item.part.name) for answers in typed]
        autograder.mark(item, texts, on_paper or [False] * len(variants))
    return autograder.marked


def mark_papers(
    exam: Exam, typed: Mapping[str, Mapping[str, str]], online: frozenset[str] = frozenset()
) -> dict[str, dict[str, AutomaticMark]]:
    """Every item's mark, by student id and label, for the students in `typed`."""
    marked: dict[str, dict[str, AutomaticMark]] = {
        paper.student.id: {} for paper in exam.papers if paper.student.id in typed
    }
    for index, form in enumerate(exam.forms):
        papers = [each for each in exam.papers if each.form == index and each.student.id in typed]
        ids = [paper.student.id for paper in papers]
        for piece in form.pieces:
            labels = {item.part.name: item.label for item in piece.items}
            answers = [
                {name: typed[id_][label] for name, label in labels.items() if label in typed[id_]}
                for id_ in ids
            ]
            results = mark_answers(
                piece.template,
                [paper.variants[piece.index] for paper in papers],
                answers,
                exam.rules,
                items=piece.items,
                on_paper=[id_ not in online for id_ in ids],
            )
            for id_, result in zip(ids, results, strict=True):
                marked[id_].update((labels[name], each) for name, each in result.items())
    return marked


def read_answer(
    step: NumericStep | ChoiceStep | MatchingStep,
    variant: Variant,
    text: str,
    decimal_mark: str | None = None,
) -> ParsedNumber | ParsedChoice | ParsedMatching | Refusal:
    """How the autograder takes a text. It says nothing of the key."""
    if isinstance(step, MatchingStep):
        return read_pairs(step, variant, text)
    if isinstance(step, ChoiceStep) or step.choices:
        return read_options(step, variant, text, decimal_mark)
    return read_number(text, step.unit, decimal_mark)


class _Autograder:
    """Marks a template's parts in order, remembering what each student may carry forward."""

    def __init__(
        self, template: Template, variants: Sequence[Variant], rules: Rules, items: Sequence[Item]
    ) -> None:
        self.template, self.variants, self.rules = template, variants, rules
        self.labels = {item.part.name: item.label for item in items}
        self.working = FollowThrough(template, columns_of(template, variants), len(variants))
        self.marked: list[dict[str, AutomaticMark]] = [{} for _ in variants]

    def mark(self, item: Item, texts: Sequence[str | None], on_paper: Sequence[bool]) -> None:
        step = item.part.step
        if isinstance(step, WrittenStep):
            for marked, text, paper in zip(self.marked, texts, on_paper, strict=True):
                marked[step.name] = _written(text or "", paper)
            return
        numbers = np.full(len(texts), np.nan)
        choices: dict[int, ParsedChoice] = {}
        letters: dict[int, str] = {}
        found: dict[int, AutomaticMark] = {}
        for row, (variant, text) in enumerate(zip(self.variants, texts, strict=True)):
            if not text:
                found[row] = _UNRECORDED if text is None else _BLANK
                continue
            read = read_answer(step, variant, text, self.rules.decimal_mark)
            if isinstance(read, ParsedNumber):
                numbers[row] = read.value
            elif isinstance(read, ParsedChoice):
                choices[row], letters[row] = read, read.shown
                found[row] = mark_choice(self.template, item, variant.options[step.name], read)
            elif isinstance(read, ParsedMatching):
                letters[row] = read.shown
                found[row] = mark_matching(item, variant.options[step.name], read)
            else:
                found[row] = _refused(item, read)
        if isinstance(step, ChoiceStep):
            self._follow_conclusions(item, step, choices, found)
        elif isinstance(step, NumericStep) and step.choices:
            self._carry_options(step, choices, found)
        elif isinstance(step, NumericStep):
            found |= mark_numbers(
                item, step, self.variants, numbers, self.working, self.rules, self.labels
            )
        found |= {row: found[row]._replace(letters=each) for row, each in letters.items()}
        sources = self.working.sources(step) if self.rules.follow_through else []
        for row, marked in enumerate(self.marked):
            marked[step.name] = self._noting_unread(found[row], marked, sources)

    def _carry_options(
        self,
        step: NumericStep,
        choices: Mapping[int, ParsedChoice],
        found: Mapping[int, AutomaticMark],
    ) -> None:
        """The number in a chosen option is the student's answer for later boxes."""
        numbers, nothing = np.full((2, len(self.variants)), np.nan)
        for row, choice in choices.items():
            numbers[row] = self.variants[row].options[step.name].values[choice.positions[0]]
        is_right = np.array([found[row].verdict == "correct" for row in range(len(numbers))])
        meant = np.where(is_right, self.working.key[step.name], np.nan)
        self.working.record(step, numbers, is_right, meant, nothing)

    def _follow_conclusions(
        self,
        item: Item,
        step: ChoiceStep,
        choices: Mapping[int, ParsedChoice],
        found: dict[int, AutomaticMark],
    ) -> None:
        """A conclusion, such as "it is safe", is judged by the student's own figures too."""
        is_conditional = any(isinstance(option.correct, Formula) for option in step.options)
        own = next(self.working.readings(step), None)
        if not (is_conditional and own and self.rules.follow_through):
            return
        values = self.working.rework(step, own)
        defined = np.all([np.isfinite(each) for each in values.values()], axis=0)
        truths, used = option_truths(step, values, len(self.variants)), self.working.used(step)
        for row, choice in choices.items():
            order = self.variants[row].options[step.name].order
            theirs = tuple(at for at, index in enumerate(order) if truths[index, row] == 1)
            if found[row].verdict == "wrong" and defined[row] and choice.positions == theirs:
                earlier = earlier_answers(self.working, used, row, self.labels)
                reason = f"{choice.shown} follows from {earlier}."
                followed = followed_through(item, self.rules.follow_through, reason, None)
                found[row] = max(followed, found[row], key=lambda each: each.marks)

    def _noting_unread(
        self, marked: AutomaticMark, earlier: Mapping[str, AutomaticMark], sources: Sequence[str]
    ) -> AutomaticMark:
        """Whoever reviews an unread answer must know that a later one may follow from it."""
        if marked.verdict != "wrong":
            return marked
        doubtful = (name for name in sources if earlier[name].verdict == "review")
        unread = [self.labels[name] for name in doubtful if earlier[name].value is None]
        if not unread:
            return marked
        reason = f"{marked.reason} Nothing was carried from {unread[-1]}, which could not be read."
        return marked._replace(reason=reason, flags=(*marked.flags, "after-unread"))


def _refused(item: Item, refusal: Refusal) -> AutomaticMark:
    if refusal.kind == "blank":
        return _BLANK
    if refusal.kind == "wrong-dimension":
        return wrong(item, refusal.reason, (refusal.kind,))
    return AutomaticMark("review", NOTHING, refusal.reason, (refusal.kind,))


def _written(text: str, on_paper: bool) -> AutomaticMark:
    """An empty cell says nothing of what is on the paper, but a dash says that it is blank."""
    is_unknown = on_paper and not text.strip()
    return _BLANK if is_blank(text) and not is_unknown else _WRITTEN
