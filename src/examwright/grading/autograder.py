"""The autograder: typed answers in, verdicts out. It needs no exam and stores nothing."""

from collections.abc import Mapping, Sequence

from examwright.exams.model import Exam, Item, Rules
from examwright.grading.answer_kinds import grader_for
from examwright.grading.answer_kinds.base import ParsedAnswer, TemplateContext
from examwright.grading.answer_parser import (
    Refusal,
)
from examwright.grading.follow_through import FollowThrough
from examwright.grading.verdicts import AutomaticMark
from examwright.questions.model import (
    Part,
    Template,
)
from examwright.questions.solver import columns_of
from examwright.questions.variants.options import letter
from examwright.questions.variants.variant import Variant

STANDARD_RULES = Rules()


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
    labels = {item.part.name: item.label for item in items}
    follow_through = FollowThrough(template, columns_of(template, variants), len(variants))
    context = TemplateContext(template, variants, rules, labels, follow_through)
    marked: list[dict[str, AutomaticMark]] = [{} for _ in variants]
    for item in items:
        part = item.part
        texts = [answers.get(part.name) for answers in typed]
        marks = grader_for(part).mark(context, item, texts, on_paper or [False] * len(variants))
        sources = follow_through.sources(part.step) if rules.follow_through else []
        for row, own in enumerate(marked):
            own[part.name] = _noting_unread(marks[row], own, sources, labels)
    return marked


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
    part: Part, variant: Variant, text: str, decimal_mark: str | None = None
) -> ParsedAnswer | Refusal | None:
    """How the autograder takes a text; None if only a person reads it. It never shows the key."""
    return grader_for(part).read(variant, text, decimal_mark)


def _noting_unread(
    mark: AutomaticMark,
    earlier: Mapping[str, AutomaticMark],
    sources: Sequence[str],
    labels: Mapping[str, str],
) -> AutomaticMark:
    """`mark`, saying so if it is wrong but may follow from an answer that could not be read."""
    if mark.verdict != "wrong":
        return mark
    doubtful = (name for name in sources if earlier[name].verdict == "review")
    unread = [labels[name] for name in doubtful if earlier[name].value is None]
    if not unread:
        return mark
    reason = f"{mark.reason} Nothing was carried from {unread[-1]}, which could not be read."
    return mark._replace(reason=reason, flags=(*mark.flags, "after-unread"))
