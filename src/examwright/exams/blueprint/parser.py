"""From a blueprint's text to a checked blueprint."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from examwright.errors import UserError, located
from examwright.exams.blueprint.fileformat import (
    MAX_REQUESTS,
    AlternativeEntry,
    BlueprintFile,
    LayoutEntry,
    PickEntry,
    PieceEntry,
    QuestionEntry,
    SectionEntry,
)
from examwright.exams.blueprint.model import (
    Blueprint,
    Pick,
    PlannedEntry,
    PlannedQuestion,
    PlannedSection,
    TemplateRequest,
)
from examwright.exams.file_names import check_exam_id
from examwright.exams.model import DEFAULT_SPLIT, Heading, Layout, Rules
from examwright.files.toml import parse_toml, validated
from examwright.questions.marks import format_marks
from examwright.questions.model import Changes

MAX_BLUEPRINT_BYTES = 200_000
_INHERITED = ("marks", "outcome", "choices", "negative")
_TEMPLATE_KEYS = ("use", "pick", "sub", "either")


def parse_blueprint(text: str, file: str, read_logo: Callable[[str], bytes]) -> Blueprint:
    with located(file=file):
        if len(text) > MAX_BLUEPRINT_BYTES:
            cause = f"It is larger than the limit of {MAX_BLUEPRINT_BYTES // 1000} kB."
            raise UserError(cause, "Make it shorter.")
        if "step" in (data := parse_toml(text)):
            mend = "`examwright preview` prints one; to set it in an exam, name it in a `use`."
            raise UserError("This is a template, not a blueprint.", mend)
        entries = validated(BlueprintFile, data)
        with located(place="id"):
            check_exam_id(entries.id)
        with located(place="logo"):
            logo = read_logo(entries.logo) if entries.logo else b""
        everywhere = _Context(itertools.count(), negative=entries.marking.negative)
        sections = (
            _section(each, everywhere.at(f"section {number}"), entries.forms)
            for number, each in enumerate(entries.section, 1)
        )
        return Blueprint(
            id=entries.id,
            heading=_heading(entries, logo),
            layout=_layout(entries.layout),
            rules=Rules(**entries.marking.model_dump(exclude={"negative"})),
            forms=entries.forms,
            sections=tuple(sections),
            max_marks=entries.max_marks,
            text=text,
            file=file,
        )


@dataclass(frozen=True)
class _Context:
    """Where in the file something is, and what it inherits from the tables around it."""

    numbers: Iterator[int]
    place: str = ""
    marks: Decimal | None = None
    outcome: str = ""
    choices: int = 0
    negative: Decimal = Decimal(0)

    def at(self, place: str) -> "_Context":
        return replace(self, place=f"{self.place}, {place}" if self.place else place)

    def within(self, entry: PieceEntry | SectionEntry) -> "_Context":
        stated = {key: getattr(entry, key) for key in _INHERITED if key in entry.model_fields_set}
        return replace(self, **stated)

    def error(self, cause: str, mend: str) -> UserError:
        return UserError(cause, mend, place=self.place)


def _heading(entries: BlueprintFile, logo: bytes) -> Heading:
    if not entries.title:
        raise UserError("The title is empty.", "Give the exam a title.", place="title")
    return Heading(
        title=entries.title,
        course_code=entries.course.code,
        course_name=entries.course.name,
        institution=entries.institution,
        logo=logo,
        programme=entries.programme,
        semester=entries.semester,
        date=entries.date,
        time=entries.time,
        minutes=entries.minutes,
        weightage=entries.weightage,
        instructions=tuple(filter(None, entries.instructions)),
    )


def _layout(entry: LayoutEntry) -> Layout:
    split = dict(DEFAULT_SPLIT)
    if entry.target_split:
        split = {level: getattr(entry.target_split, level) for level in split}
    if (total := sum(split.values())) != 100:
        cause = f"The shares add up to {total}."
        raise UserError(cause, "Make them add up to 100.", place="layout, target_split")
    return Layout(entry.page, entry.answers, entry.outcome_tags, entry.bloom_tags, split)


def _section(entry: SectionEntry, context: _Context, forms: int) -> PlannedSection:
    context = replace(context.within(entry), marks=entry.marks_each)
    entries = tuple(
        _entry(question, context.at(f"question {number}"))
        for number, question in enumerate(entry.question, 1)
        for _ in range(question.count)
    )
    if (entry.answer_any or 0) > len(entries):
        cause = f"answer_any is {entry.answer_any}, but it has only {len(entries)} question(s)."
        raise context.error(cause, "Add questions or lower answer_any.")
    answer_any = entry.answer_any if entry.answer_any != len(entries) else None
    shuffle = entry.shuffle and forms > 1
    return PlannedSection(entries, answer_any, shuffle, entry.title, entry.rubric)


def _entry(entry: QuestionEntry, context: _Context) -> PlannedEntry:
    if not entry.either:
        return (_question(entry, context),)
    _check_keys(entry, context)
    inside, numbered = context.within(entry), enumerate(entry.either, 1)
    return tuple(_question(each, inside.at(f"either {number}")) for number, each in numbered)


def _question(entry: AlternativeEntry, context: _Context) -> PlannedQuestion:
    if not entry.sub:
        return (_request(entry, context),)
    _check_keys(entry, context)
    inside = context.within(entry)
    inside = replace(inside, marks=_marks_left(entry.sub, inside))
    return tuple(_request(each, inside.at(f"sub {n}")) for n, each in enumerate(entry.sub, 1))


def _marks_left(subs: Sequence[PieceEntry], context: _Context) -> Decimal | None:
    """The marks left for the one sub-question that does not state its own."""
    if context.marks is None:
        return None
    stated = [each.marks for each in subs if each.marks]
    left, worth = context.marks - sum(stated), format_marks(context.marks)
    if len(subs) - len(stated) > 1:
        cause = f"It is not clear how its sub-questions share the {worth} marks."
        raise context.error(cause, "Give each of them marks.")
    if left != 0 if len(stated) == len(subs) else left <= 0:
        taken = format_marks(context.marks - left)
        cause = f"It is worth {worth} marks, but those of its sub-questions add up to {taken}."
        raise context.error(cause, "Make them agree.")
    return left


def _request(entry: PieceEntry, context: _Context) -> TemplateRequest:
    _check_keys(entry, context)
    context = context.within(entry)
    if (number := next(context.numbers)) >= MAX_REQUESTS:
        cause = f"The exam is past the limit of {MAX_REQUESTS} questions and sub-questions."
        raise context.error(cause, "Split it in two.")
    changes = Changes(tuple(sorted(set(entry.parts))), entry.given, context.choices, context.marks)
    pick = _pick(entry.pick) if entry.pick else None
    asked = (number, entry.use or "", pick, changes, entry.first_parts)
    return TemplateRequest(*asked, context.place, context.outcome, context.negative)


def _pick(entry: PickEntry) -> Pick:
    filters: dict[str, Any] = {key: frozenset(values) for key, values in entry}
    return replace(Pick(**filters), topic=frozenset(topic.casefold() for topic in entry.topic))


def _check_keys(entry: PieceEntry, context: _Context) -> None:
    allowed = [key for key in _TEMPLATE_KEYS if key in type(entry).model_fields]
    ways = [key for key in allowed if key in entry.model_fields_set]
    if len(ways) != 1:
        cause = f"It has both {ways[0]} and {ways[1]}." if ways else "It names no template."
        raise context.error(cause, f"Give it just one of: {', '.join(allowed)}.")
    for key in ("parts", "given"):
        if getattr(entry, key) and ways != ["use"]:
            cause = f"'{key}' refers to one template's names, so it does not go with '{ways[0]}'."
            raise context.error(cause, "Put it beside a use.")
    if entry.first_parts and (entry.parts or ways[0] in ("sub", "either")):
        cause = f"'first_parts' does not go with '{'parts' if entry.parts else ways[0]}'."
        raise context.error(cause, "Put it alone beside a use or a pick.")
    if entry.first_parts and entry.pick and not context.within(entry).marks:
        raise context.error("A pick with first_parts has no marks of its own.", "Give it marks.")
    if ways == ["use"] and getattr(entry, "count", 1) > 1:
        cause = "'count' would ask the same template again and again."
        raise context.error(cause, "Use it with a pick, or write the question out twice.")
