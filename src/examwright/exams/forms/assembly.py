"""Assembling a blueprint's forms: choosing templates, ordering questions and labelling items."""

import itertools
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import ROUND_DOWN, Decimal
from random import Random
from string import ascii_lowercase, ascii_uppercase

from examwright.errors import UserError, located
from examwright.exams.blueprint.model import (
    Blueprint,
    PlannedEntry,
    PlannedQuestion,
    TemplateRequest,
)
from examwright.exams.forms.picks import pick_templates
from examwright.exams.forms.summaries import Summary
from examwright.exams.model import Entry, Exam, Form, Item, Piece, Question, Section
from examwright.questions.marks import format_marks
from examwright.questions.model import Changes, Part, Template

Loader = Callable[[str, Changes], Template]

_SHUFFLES = 50
_SMALLEST_MARK = Decimal("0.01")


def assemble(
    blueprint: Blueprint,
    bank: Sequence[Summary],
    load: Loader,
    random: Random,
    short: Collection[str] = (),
) -> tuple[Form, ...]:
    """A blueprint's forms. Templates that are `short` of variants are picked only if need be."""
    loaded: dict[tuple[str, str], Template] = {}

    def template(request: TemplateRequest, template_id: str) -> Template:
        changes = request.changes
        with located(file=blueprint.file, place=request.place):
            if request.first_parts:
                parts = load(template_id, Changes()).parts[: request.first_parts]
                changes = replace(changes, parts=tuple(part.name for part in parts))
            if (key := (template_id, repr(changes))) not in loaded:
                loaded[key] = load(template_id, changes)
        return loaded[key]

    requests = blueprint.requests
    used = {each.number: template(each, each.use) for each in requests if not each.pick}
    fixed = {each.number: each.changes.marks for each in requests if each.changes.marks}
    fixed |= {number: each.marks for number, each in used.items()}
    with located(file=blueprint.file):
        picked = pick_templates(blueprint, bank, fixed, short, random)
        orders = [
            _orders(each.entries, blueprint.forms, random)
            if each.shuffle
            else [each.entries] * blueprint.forms
            for each in blueprint.sections
        ]
        forms = []
        for name, picks, *order in zip(ascii_uppercase, picked, *orders, strict=False):
            templates = used | {n: template(requests[n], each) for n, each in picks.items()}
            forms.append(Form(name, tuple(_sections(blueprint, order, templates))))
    check_total(blueprint, forms[0])
    return tuple(forms)


def check_total(blueprint: Blueprint, form: Form) -> None:
    if blueprint.max_marks is None or blueprint.max_marks == form.marks:
        return
    sums = " + ".join(format_marks(section.marks) for section in form.sections)
    detail = f" ({sums})" if len(form.sections) > 1 else ""
    mend = "Change it, or the questions' marks."
    if any(each.pick and not each.changes.marks for each in blueprint.requests):
        mend = f"No other choice for the picks was found that adds up to it. {mend}"
    raise UserError(
        f"It is {format_marks(blueprint.max_marks)},"
        f" but the questions add up to {format_marks(form.marks)}{detail}.",
        mend,
        file=blueprint.file,
        place="max_marks",
    )


def reworded(exam: Exam, blueprint: Blueprint) -> Exam:
    """The same papers, with all else as in a blueprint that asks the same questions."""
    requests = blueprint.requests

    def piece(old: Piece) -> Piece:
        request = requests[old.request]
        items = tuple(_item(each.label, each.part, request) for each in old.items)
        return replace(old, items=items, outcome=request.outcome)

    def entry(old: Entry) -> Entry:
        return Entry(
            tuple(Question(x.number, tuple(map(piece, x.pieces))) for x in old.alternatives)
        )

    def form(old: Form) -> Form:
        sections = (
            Section(plan.title, tuple(map(entry, each.entries)), plan.rubric, each.answer_any)
            for each, plan in zip(old.sections, blueprint.sections, strict=True)
        )
        return Form(old.name, tuple(sections))

    forms = tuple(map(form, exam.forms))
    return Exam(exam.id, blueprint.heading, blueprint.layout, blueprint.rules, forms, exam.papers)


def _orders(
    entries: Sequence[PlannedEntry], forms: int, random: Random
) -> list[Sequence[PlannedEntry]]:
    """Each form's order of questions: the first as written, each later one unlike the rest."""
    count = len(entries)
    orders = [list(range(count))]

    def likeness(order: list[int]) -> tuple[int, int]:
        unmoved = [sum(a == b for a, b in zip(order, x, strict=True)) for x in orders]
        return sum(unmoved), unmoved[-1]

    while len(orders) < forms:
        tries = (random.sample(range(count), count) for _ in range(_SHUFFLES))
        orders.append(min(tries, key=likeness))
    return [[entries[index] for index in order] for order in orders]


def _sections(
    blueprint: Blueprint,
    order: Sequence[Sequence[PlannedEntry]],
    templates: Mapping[int, Template],
) -> Iterator[Section]:
    numbers, indexes = itertools.count(1), itertools.count()

    def entry(planned: PlannedEntry) -> Entry:
        questions = [_question(each, next(numbers), indexes, templates) for each in planned]
        if len({each.marks for each in questions}) > 1:
            worth = " and ".join(format_marks(each.marks) for each in questions)
            raise UserError(
                f"The alternatives are worth {worth} marks.",
                "They must be equal: give the question marks, which rescales each.",
                place=planned[0][0].place.partition(", either")[0],
            )
        return Entry(tuple(questions))

    for plan, entries in zip(blueprint.sections, order, strict=True):
        yield Section(plan.title, tuple(map(entry, entries)), plan.rubric, plan.answer_any)


def _question(
    planned: PlannedQuestion,
    number: int,
    indexes: Iterator[int],
    templates: Mapping[int, Template],
) -> Question:
    count = sum(len(templates[each.number].parts) for each in planned)
    if count > len(ascii_lowercase):
        cause = f"It has {count} parts, and there are only {len(ascii_lowercase)} letters."
        raise UserError(cause, "Make it two questions.", place=planned[0].place)
    letters = iter(ascii_lowercase if count > 1 else [""])
    pieces = []
    for request in planned:
        template = templates[request.number]
        items = tuple(_item(f"{number}{next(letters)}", x, request) for x in template.parts)
        pieces.append(Piece(next(indexes), template, items, request.outcome, request.number))
    return Question(number, tuple(pieces))


def _item(label: str, part: Part, request: TemplateRequest) -> Item:
    if not part.has_options or not request.negative:
        return Item(label, part)
    # A third of three marks must be one mark, and any other rounding favours the student.
    lost = round(part.marks * request.negative, 9).quantize(_SMALLEST_MARK, ROUND_DOWN)
    return Item(label, part, Decimal(format_marks(lost)))
