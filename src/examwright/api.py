"""The commands of the same names, for a notebook or a script.

Each returns what its command prints with --json, raises `UserError` where the command would fail,
and passes the command's warnings to `warnings.warn`. `folder` is the course folder, from which
relative paths start, and `db` is as for --db.
"""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

from examwright.course.bank.question_bank import Bank
from examwright.course.bank.solutions import find_template, list_variants, solve_template
from examwright.course.exams.blueprints import read_blueprint
from examwright.course.exams.build import BuildOptions, build_exam
from examwright.course.exams.built_exams import load_exam
from examwright.course.folder import Course, open_course
from examwright.course.marks import json_rows
from examwright.course.marks.grade import grade_table
from examwright.course.marks.results import load_results
from examwright.errors import UserError
from examwright.exams.key import key_rows
from examwright.exchange.rosters import read_roster
from examwright.exchange.spreadsheets import read_table
from examwright.questions.model import Template

File = str | os.PathLike[str]
JsonRow = dict[str, Any]


def solve(
    template: File,
    givens: Mapping[str, float | str] | None = None,
    *,
    seed: int | str = 0,
    folder: File = ".",
    db: File | None = None,
) -> JsonRow:
    """Every step of a template, named by id or file. Givens that are not set are drawn."""
    return solve_template(_template(template, folder, db), givens or {}, seed).row(0)


def variants(
    template: File,
    n: int,
    *,
    seed: int | str | None = None,
    folder: File = ".",
    db: File | None = None,
) -> list[JsonRow]:
    """`n` different variants with their answers, or all that exist if they are fewer."""
    found = list_variants(_template(template, folder, db), n, seed)
    _warn([f"'{template}' has only {found.count:,} different variant(s)."] * (found.count < n))
    return [found.row(index) for index in range(found.count)]


def build(
    blueprint: File,
    roster: File | None = None,
    *,
    copies: int | None = None,
    seed: int | str | None = None,
    split: bool = False,
    allow_repeats: bool = False,
    on_change: Literal["refuse", "update", "replace"] = "refuse",
    unlisted: Literal["auto", "keep", "remove"] = "auto",
    new_ids: Literal["auto", "corrected", "separate"] = "auto",
    encoding: str | None = None,
    folder: File = ".",
    db: File | None = None,
) -> JsonRow:
    """Issue and print an exam. Returns its `id`, `students`, `files` and `copying` share."""
    if roster is not None and copies is not None:
        raise UserError("Both a roster and copies are given.", "Give only one.")
    _check_choice("on_change", on_change, "refuse", "update", "replace")
    _check_choice("unlisted", unlisted, "auto", "keep", "remove")
    _check_choice("new_ids", new_ids, "auto", "corrected", "separate")
    seed = None if seed is None else str(seed)
    options = BuildOptions(seed, allow_repeats, on_change, split, unlisted, new_ids, "a script")
    with _course(folder, db) as course:
        parsed = read_blueprint(course, os.fspath(blueprint))
        table = None if roster is None else read_table(course.folder / roster, encoding)
        listed = None if table is None else read_roster(table)
        built = build_exam(course, parsed, listed.students if listed else copies, options)
    _warn([*(listed.notices if listed else ()), *built.warnings])
    return {
        "id": built.exam.id,
        "students": [paper.student.id for paper in built.exam.papers],
        "files": list(built.files),
        "copying": built.copying,
    }


def key(exam: str, *, folder: File = ".", db: File | None = None) -> list[JsonRow]:
    """Every student's right answer to every item, with the range accepted."""
    with _course(folder, db) as course:
        return list(key_rows(load_exam(course, exam)))


def grade(
    exam: str,
    responses: File,
    *,
    columns: Mapping[str, str] | None = None,
    repeats: Literal["last", "first", "refuse"] = "last",
    dry_run: bool = False,
    encoding: str | None = None,
    as_typed: bool = False,
    erase_empty: bool = False,
    folder: File = ".",
    db: File | None = None,
) -> list[JsonRow]:
    """Mark and store the answers in a spreadsheet. Returns a row for each student and item."""
    _check_choice("repeats", repeats, "last", "first", "refuse")
    with _course(folder, db) as course:
        table = read_table(course.folder / responses, encoding)
        graded = grade_table(
            course,
            exam,
            table,
            columns=columns,
            repeats=repeats,
            dry_run=dry_run,
            as_typed=as_typed,
            erase_empty=erase_empty,
        )
    _warn(graded.notices)
    copied = json_rows.copy_flags(graded.marks)
    return [row for result in graded.results for row in json_rows.line_rows(result, copied)]


def results(exam: str, *, folder: File = ".", db: File | None = None) -> list[JsonRow]:
    """Each student's total, with their items. An absent student's total is None."""
    with _course(folder, db) as course:
        marks = load_results(course, exam)
    copied = json_rows.copy_flags(marks)
    return [json_rows.result_row(marks, each, copied) for each in marks.results]


def _check_choice(name: str, value: str, *choices: str) -> None:
    if value not in choices:
        *others, last = map(repr, choices)
        raise UserError(f"{name} is {value!r}.", f"Use {', '.join(others)} or {last}.")


def _course(folder: File, db: File | None) -> Course:
    return open_course(os.fspath(db) if db else os.environ.get("EXAMWRIGHT_DB"), Path(folder))


def _template(name: File, folder: File, db: File | None) -> Template:
    with _course(folder, db) as course:
        bank, path = Bank(course), course.folder / name
        template = find_template(bank, str(path) if path.is_file() else os.fspath(name))
    _warn(bank.warnings)
    return template


def _warn(messages: Iterable[object]) -> None:
    for message in messages:
        warnings.warn(str(message), stacklevel=3)
