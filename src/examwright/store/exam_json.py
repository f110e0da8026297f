"""The parts of an issued exam as JSON, and back."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from examwright.exams.model import (
    Entry,
    Exam,
    Form,
    Heading,
    Item,
    Layout,
    Piece,
    Question,
    Rules,
    Section,
)
from examwright.questions.model import FIRST_RULES, Changes, Template
from examwright.questions.variants.variant import Variant

_compact = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def variant_text(variant: Variant) -> str:
    return _compact(variant.to_json())


def variant_from(text: str) -> Variant:
    return Variant.from_json(json.loads(text))


def changes_text(changes: Changes) -> str:
    marks = None if changes.marks is None else str(changes.marks)
    return _compact({**asdict(changes), "marks": marks})


def changes_from(text: str) -> Changes:
    data = {"tolerance_rules": FIRST_RULES} | json.loads(text)
    marks = None if data["marks"] is None else Decimal(data["marks"])
    return Changes(**{**data, "parts": tuple(data["parts"]), "marks": marks})


def exam_columns(exam: Exam) -> dict[str, Any]:
    heading, rules = asdict(exam.heading), asdict(exam.rules)
    return {
        "logo": heading.pop("logo"),
        "heading": heading,
        "layout": asdict(exam.layout),
        "rules": {key: str(x) if isinstance(x, Decimal) else x for key, x in rules.items()},
        "forms": [
            {"name": form.name, "sections": [_section_data(each) for each in form.sections]}
            for form in exam.forms
        ],
    }


def heading_from(data: Mapping[str, Any], logo: bytes) -> Heading:
    return Heading(**{**data, "logo": logo, "instructions": tuple(data["instructions"])})


def layout_from(data: Mapping[str, Any]) -> Layout:
    return Layout(**data)


def rules_from(data: Mapping[str, Any]) -> Rules:
    shares = {key for key, usual in asdict(Rules()).items() if isinstance(usual, Decimal)}
    values: dict[str, Any] = {key: Decimal(x) if key in shares else x for key, x in data.items()}
    return Rules(**values)


def form_from(data: Mapping[str, Any], templates: Sequence[Template]) -> Form:
    """A stored form. `templates` has one for each of the form's pieces."""

    def question(data: Mapping[str, Any]) -> Question:
        pieces = (_piece_from(each, templates[each["index"]]) for each in data["pieces"])
        return Question(data["number"], tuple(pieces))

    def section(data: Mapping[str, Any]) -> Section:
        entries = tuple(Entry(tuple(map(question, entry))) for entry in data["entries"])
        return Section(data["title"], entries, data["rubric"], data["answer_any"])

    return Form(data["name"], tuple(map(section, data["sections"])))


def _section_data(section: Section) -> dict[str, Any]:
    entries = [
        [{"number": x.number, "pieces": list(map(_piece_data, x.pieces))} for x in e.alternatives]
        for e in section.entries
    ]
    return {
        "title": section.title,
        "rubric": section.rubric,
        "answer_any": section.answer_any,
        "entries": entries,
    }


def _piece_data(piece: Piece) -> dict[str, Any]:
    items = [
        {"label": item.label, "step": item.part.name, "negative": str(item.negative)}
        for item in piece.items
    ]
    return {
        "index": piece.index,
        "outcome": piece.outcome,
        "request": piece.request,
        "items": items,
    }


def _piece_from(data: Mapping[str, Any], template: Template) -> Piece:
    parts = {part.name: part for part in template.parts}
    items = (Item(x["label"], parts[x["step"]], Decimal(x["negative"])) for x in data["items"])
    return Piece(data["index"], template, tuple(items), data["outcome"], data["request"])
