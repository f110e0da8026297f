"""Adding templates to the bank from files outside the course's own folder, and removing them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from examwright.course.bank.question_bank import Bank
from examwright.course.folder import Course
from examwright.errors import UserError, located
from examwright.questions.model import Source
from examwright.questions.template_file.loader import load_template
from examwright.questions.template_file.sources import template_files
from examwright.questions.variants.allocation import draw
from examwright.render.markup import check_markup
from examwright.store.bank import BankStore, version_of

AddOutcome = Literal["added", "updated", "unchanged"]

MAX_ID_LENGTH = 200
_ID_PART = re.compile(r"[^\W_][^/\\]*")


@dataclass(frozen=True)
class Addition:
    outcomes: dict[str, AddOutcome]  # by id
    warnings: list[str]


def add_templates(course: Course, paths: Sequence[Path], template_id: str = "") -> Addition:
    """Add templates to the bank. Every file is checked before any is stored."""
    bank = Bank(course)
    files = [each for path in paths for each in _files(bank, path)]
    if template_id:
        if len(files) > 1:
            raise UserError("--id names one template, and there are more.", "Add them one by one.")
        files = [(template_id, files[0][1])]
    found: dict[str, Path] = {}
    for name, path in files:
        if found.setdefault(name, path).resolve() != path.resolve():
            cause = f"Its id '{name}' is also that of {found[name]}."
            raise UserError(cause, "Rename one, or add it with --id.", file=str(path))
    sources = {name: _checked(bank, path, name) for name, path in found.items()}
    # The course's own files are in the bank already, and must leave it when they are deleted.
    own = {name for name in found if name in bank and bank.origin(name) == "course"}
    outcomes: dict[str, AddOutcome] = {}
    warnings = []
    with course.database.writing(lock="bank") as session:
        store = BankStore(session)
        before = store.added()
        for name, source in sources.items():
            if name in own and found[name].resolve().is_relative_to(course.templates.resolve()):
                outcomes[name] = "unchanged"
                continue
            store.add(source, str(found[name].resolve()))
            is_same = name in before and before[name].version == version_of(source)
            outcomes[name] = "unchanged" if is_same else "updated" if name in before else "added"
            if name in own:
                warnings.append(f"'{name}' is also in {course.templates}, and that one is used.")
            elif name in bank and bank.origin(name) == "bundled":
                warnings.append(f"'{name}' now takes the place of the bundled template.")
    return Addition(outcomes, warnings)


def remove_template(course: Course, template_id: str) -> None:
    """Take an added template out of the bank.

    Exams that have been issued with it are not affected.
    """
    bank = Bank(course)
    origin = bank.origin(template_id)
    with course.database.writing(lock="bank") as session:
        store = BankStore(session)
        if template_id not in store.added():
            mend = f"Delete its file from {course.templates}."
            if origin == "bundled":
                mend = "It is bundled; a pick can leave it out with exclude."
            raise UserError(f"'{template_id}' was not added with `bank add`.", mend)
        store.remove(template_id)


def _files(bank: Bank, path: Path) -> Iterator[tuple[str, Path]]:
    if not path.is_dir():
        yield bank.id_for(path), path
        return
    if not (inside := template_files(path)):
        raise UserError("It holds no templates.", "Name a folder of .toml files.", file=str(path))
    for each in inside.values():
        yield bank.id_for(each), each


def _checked(bank: Bank, path: Path, template_id: str) -> Source:
    source = bank.read_file(path, template_id)
    with located(file=str(path)):
        is_plain = template_id.isprintable() and len(template_id) <= MAX_ID_LENGTH
        if not is_plain or not all(map(_ID_PART.fullmatch, template_id.split("/"))):
            cause = f"{template_id[:MAX_ID_LENGTH]!r} cannot be a template's id."
            raise UserError(cause, "Pass --id with one like statics/beam.")
        template = load_template(source)
        for variant in draw(template, 1, template_id):
            check_markup(template, variant)
    return source
