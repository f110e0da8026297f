"""The import of Moodle XML or GIFT as template files in the course's own folder."""

import hashlib
import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

from examwright.course.folder import Course
from examwright.errors import UserError
from examwright.exams.file_names import is_device
from examwright.exchange.imports import MAX_FILE_BYTES, read_questions
from examwright.exchange.imports.conversion import Converted, convert
from examwright.exchange.imports.model import MoodleQuestion
from examwright.exchange.imports.template_text import template_text
from examwright.exchange.notices import listed, quoted
from examwright.exchange.spreadsheets.writer import write_file
from examwright.files import bundled
from examwright.files.text import read_bytes
from examwright.questions.model import Source
from examwright.questions.template_file.loader import load_template
from examwright.questions.template_file.sources import (
    MAX_PICTURE_BYTES,
    MAX_TEMPLATE_BYTES,
    template_files,
)
from examwright.questions.variants.allocation import draw, must_be_unique
from examwright.render.markup import check_markup

SUFFIXES = (".xml", ".gift", ".txt")
_STAMP = re.compile(r"# Imported from .* \(([0-9a-f]{12})\)")
_LONGEST_NAME = 40
_FIXED = "Its numbers were fixed when it was imported."


@dataclass
class ImportReport:
    folder: Path
    added: list[str] = field(default_factory=list)  # template ids
    unchanged: list[str] = field(default_factory=list)  # imported before, and left as they are
    skipped: list[str] = field(default_factory=list)  # each with its place, name and reason
    notes: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))  # ids by note

    @property
    def summary(self) -> list[str]:
        counts = f"{len(self.added):,} imported into {self.folder}"
        if self.unchanged:
            counts += f", {len(self.unchanged):,} already there"
        return [
            *(f"Added {each}" for each in self.added),
            f"{counts}, {len(self.skipped):,} skipped.",
        ]

    @property
    def warnings(self) -> list[str]:
        notes = (f"{listed(ids)}: {note}" for note, ids in self.notes.items())
        return [*notes, *(f"Skipped {each}" for each in self.skipped)]


def is_question_export(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES


def import_questions(course: Course, path: Path) -> ImportReport:
    """Write a template for each question. One that cannot be converted is only listed.

    No file is ever overwritten, so importing again adds only what is new and keeps any edits.
    """
    questions = read_questions(read_bytes(path, MAX_FILE_BYTES), str(path))
    own = template_files(course.templates)
    taken = {each.casefold() for each in (*own, *template_files(bundled.TEMPLATES))}
    known = {stamp: template_id for template_id, file in own.items() if (stamp := _stamp_in(file))}
    done = ImportReport(course.templates)
    files: dict[str, bytes] = {}
    for question in questions:
        try:
            stamp = hashlib.sha256(ascii(replace(question, place="")).encode()).hexdigest()[:12]
            if stamp in known:
                done.unchanged.append(known[stamp])
                continue
            converted = convert(question)
            template_id = _free_id(question, converted, path, taken)
            files |= _checked_files(template_id, converted, f"Imported from {path.name} ({stamp})")
        except UserError as error:
            name = f" {quoted(question.name)}" if question.name else ""
            done.skipped.append(f"{question.place}{name}: {error.cause}")
            continue
        known[stamp] = template_id
        taken.add(template_id.casefold())
        done.added.append(template_id)
        for note in converted.notes:
            done.notes[note].append(template_id)
    if not done.added and not done.unchanged:
        cause = "\n  ".join(["No question in it could be converted.", *done.skipped])
        raise UserError(cause, file=str(path))
    _write_all(course.templates, files)
    return done


def _stamp_in(path: Path) -> str:
    with path.open(encoding="utf-8-sig", errors="replace") as stream:
        found = _STAMP.match(stream.readline(MAX_TEMPLATE_BYTES))
    return found[1] if found else ""


def _slug(text: str, otherwise: str) -> str:
    text = unicodedata.normalize("NFC", text).lower()
    kept = "".join(each if unicodedata.category(each)[0] in "LMN" else " " for each in text)
    slug = "-".join(kept.split())[:_LONGEST_NAME].strip("-")
    return f"{slug}-{otherwise}" if is_device(slug) else slug or otherwise


def _free_id(question: MoodleQuestion, converted: Converted, path: Path, taken: set[str]) -> str:
    """An id that is not taken, under the question's category or else the file's name."""
    names = question.category.replace("//", " ").split("/")
    names = [each for each in names if each.strip() and not re.fullmatch(r"\$\w+\$|top", each)]
    topic = _slug(names[-1] if names else path.stem, "imported")
    first = f"{topic}/{_slug(converted.entries['title'], 'question')}"
    template_id, number = first, 1
    while template_id.casefold() in taken:
        number += 1
        template_id = f"{first}-{number}"
    return template_id


def _checked_files(template_id: str, converted: Converted, origin: str) -> dict[str, bytes]:
    """The template and its pictures, by path, once it has been shown to load, draw and print."""
    topic, _, name = template_id.partition("/")
    pictures, figures = {}, []
    for number, each in enumerate(converted.pictures, start=1):
        if len(each.content) > MAX_PICTURE_BYTES:
            raise UserError(f"It has a picture of more than {MAX_PICTURE_BYTES / 1e6:g} MB.")
        file = f"{name}-{hashlib.sha256(each.content).hexdigest()[:8]}{each.suffix}"
        pictures[file] = each.content
        figures.append({"file": file, "alt": each.alt or f"Figure {number} of the question."})
    entries = {**converted.entries, "figure": figures}
    comments = [origin, *converted.notes]
    text = template_text(entries, comments)
    if len(text.encode()) > MAX_TEMPLATE_BYTES - len(_FIXED) * 2:
        raise UserError(f"It would be more than {MAX_TEMPLATE_BYTES // 1000} kB as a template.")
    template = load_template(Source(template_id, text, pictures))
    check_markup(template, draw(template, 1, seed=0)[0])
    if must_be_unique(template) and all(len(axis) == 1 for axis in template.axes):
        text = template_text({**entries, "few_variants": _FIXED}, comments)
    beside = {f"{topic}/{file}": content for file, content in pictures.items()}
    return {**beside, f"{template_id}.toml": text.encode()}


def _write_all(folder: Path, files: dict[str, bytes]) -> None:
    """Write all of the files, or none."""
    written = []
    try:
        for name, content in files.items():
            if not (path := folder / name).exists():
                write_file(path, content)
                written.append(path)
    except BaseException:
        for path in written:
            path.unlink(missing_ok=True)
        raise
