"""Typing new wording for one question of an issued exam, without touching the bank."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import tomlkit
from sqlalchemy.orm import Session

from examwright.course.exams.built_exams import load_exam
from examwright.course.exams.template_edits import (
    TemplateEdit,
    issued_sources,
    plan_edit,
    store_edit,
)
from examwright.course.folder import Course
from examwright.errors import Conflict, Difference, UserError, did_you_mean
from examwright.exams.model import Exam, Piece
from examwright.files.toml import parse_toml
from examwright.questions.model import Source
from examwright.questions.template_file.sources import MAX_TEMPLATE_BYTES
from examwright.store.bank import BankStore, version_of
from examwright.store.exam_changes import ExamChangeStore
from examwright.store.exams import ExamStore
from examwright.store.marks import storable

_Path = tuple[str | int, ...]  # to a value in the template's TOML


@dataclass(frozen=True)
class WordingField:
    path: _Path
    label: str
    text: str

    @property
    def name(self) -> str:
        return ".".join(map(str, self.path))


@dataclass(frozen=True)
class IssuedWording:
    title: str
    version: str
    fields: tuple[WordingField, ...]


def issued_wording(course: Course, exam_id: str, template_id: str) -> IssuedWording:
    """The words of a question that students see, as the exam now has them."""
    return _wording(load_exam(course, exam_id, papers=False), template_id)


def reword(
    course: Course,
    exam_id: str,
    template_id: str,
    typed: Mapping[str, str],
    version: str,
    *,
    by: str = "",
    dry_run: bool = False,
) -> TemplateEdit:
    """Give a question the `typed` text of each field, by name. `version` is the one shown."""
    database = course.database
    with database.reading() if dry_run else database.writing(lock="marks") as session:
        exam = ExamStore(session).load(exam_id)
        wording = _wording(exam, template_id)
        changed = {
            field: _tidy(typed[field.name])
            for field in wording.fields
            if field.name in typed and _tidy(typed[field.name]) != _tidy(field.text)
        }
        if version != wording.version:
            raise Conflict(
                "The question has been changed since this page was shown.",
                differences=[Difference(x.label, x.text, text) for x, text in changed.items()],
                version={"version": wording.version},
            )
        edit = _plan(exam, issued_sources(exam)[template_id], changed)
        if not dry_run:
            store_edit(session, ExamStore(session).record(exam_id), edit, by, version)
    return edit


def earlier_wording(course: Course, exam_id: str, template_id: str, version: str) -> dict[str, str]:
    """The text of each field, by name, in a version that has been typed over."""
    with course.database.reading() as session:
        exam = ExamStore(session).load(exam_id, papers=False)
        data = parse_toml(_typed_over(session, exam_id, template_id, version).text)
    return {field.name: field.text for field in _fields(data, _pieces(exam, template_id))}


def _typed_over(session: Session, exam_id: str, template_id: str, version: str) -> Source:
    known = ExamChangeStore(session).versions_typed_over(ExamStore(session).record(exam_id).key)
    if known.get(version) != template_id:
        raise UserError("The question never had that wording.", "Type the words that you want.")
    return BankStore(session).source(version)


def _plan(exam: Exam, source: Source, changed: Mapping[WordingField, str]) -> TemplateEdit:
    document = tomlkit.parse(source.text)
    for field, text in changed.items():
        if not text and field.path != ("text",):
            raise UserError(f"“{field.label}” is empty.", "Type its words.")
        holder: Any = document
        for key in field.path[:-1]:
            holder = holder[key]
        holder[field.path[-1]] = text
    if len((text := tomlkit.dumps(document)).encode()) > MAX_TEMPLATE_BYTES:
        cause = f"The question is longer than the limit of {MAX_TEMPLATE_BYTES // 1000} kB."
        raise UserError(cause, "Make it shorter.")
    try:
        edit = plan_edit(exam, replace(source, text=text))
    except UserError as error:
        where = f"“{next(iter(changed)).label}”" if len(changed) == 1 else error.place
        raise UserError(error.cause, error.mend, place=where) from error
    if not edit.wording:
        raise UserError("The wording is as it was.", "Nothing was saved.")
    if edit.has_new_ranges:
        cause = "These words ask for another precision, which would change what is accepted."
        raise UserError(cause, "Make that edit in the template's file, and regrade the exam.")
    return edit


def _wording(exam: Exam, template_id: str) -> IssuedWording:
    pieces = _pieces(exam, template_id)
    template = pieces[0].template
    fields = tuple(_fields(parse_toml(template.source.text), pieces))
    return IssuedWording(template.title, version_of(template.source), fields)


def _pieces(exam: Exam, template_id: str) -> list[Piece]:
    if pieces := [x for form in exam.forms for x in form.pieces if x.template.id == template_id]:
        return pieces
    mend = did_you_mean(template_id, issued_sources(exam))
    raise UserError(f"'{exam.id}' does not use '{template_id}'.", mend)


def _fields(data: Mapping[str, Any], pieces: list[Piece]) -> Iterator[WordingField]:
    labels = {item.part.name: item.label for piece in pieces[::-1] for item in piece.items}
    if data.get("text"):
        yield WordingField(("text",), "Text of the question", data["text"])
    figures = data.get("figure", [])
    for number, figure in enumerate(figures if isinstance(figures, list) else [figures]):
        path: _Path = ("figure", number) if isinstance(figures, list) else ("figure",)
        if caption := figure.get("caption"):
            yield WordingField((*path, "caption"), f"Caption of figure {number + 1}", caption)
    for number, step in enumerate(data["step"]):
        if label := labels.get(step["name"]):
            for path, what, text in _step_texts(step):
                if isinstance(text, str):
                    yield WordingField(("step", number, *path), f"Item {label}{what}", text)


def _step_texts(step: Mapping[str, Any]) -> Iterator[tuple[_Path, str, object]]:
    yield ("ask",), "", step.get("ask")
    for n, option in enumerate(step.get("options", ())):
        if isinstance(option, dict):
            yield ("options", n, "text"), f", option {n + 1}", option.get("text")
        else:
            yield ("options", n), f", option {n + 1}", option
    for n, (left, right) in enumerate(step.get("pairs", ())):
        yield ("pairs", n, 0), f", entry {n + 1}", left
        yield ("pairs", n, 1), f", match of entry {n + 1}", right
    for n, extra in enumerate(step.get("extra", ())):
        yield ("extra", n), f", spare option {n + 1}", extra


def _tidy(text: str) -> str:
    return storable(text).replace("\r\n", "\n").strip()
