"""Files that are tried first and stored afterwards, perhaps by another server."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta

from examwright.course.exams.built_exams import load_exam
from examwright.course.folder import Course
from examwright.errors import UserError, located
from examwright.exchange.header_row import HeadedSheet
from examwright.exchange.responses.headers import HeaderFinder
from examwright.exchange.spreadsheets import Spreadsheet, parse_table
from examwright.exchange.spreadsheets.model import column_letters
from examwright.exchange.student_lookup import StudentLookup, candidates_of
from examwright.store.models.base import now
from examwright.store.uploads import Upload, UploadStore

__all__ = ["Upload"]

KEPT_FOR = timedelta(days=1)
_ROWS_SAMPLED, _COLUMNS_OFFERED = 3, 200


@dataclass(frozen=True)
class Column:
    name: str  # its letter, after the number of its part if that is not the first
    letter: str
    cells: list[str]  # its header and the first few under it
    places: list[str]  # how a column map names it, in each sheet that has its header


@dataclass(frozen=True)
class LayoutPart:
    title: str  # empty if the file has one sheet and one header
    columns: list[Column]


@dataclass(frozen=True)
class Layout:
    """The columns of a file that a person may map, and the items that they may hold."""

    parts: list[LayoutPart]
    labels: list[str]

    def column_map(self, chosen: Mapping[str, str]) -> dict[str, str]:
        """A column map from the choices, which are by a column's name or as the map has them."""
        places = {x.name: x.places for part in self.parts for x in part.columns}
        return {key: target for name, target in chosen.items() for key in places.get(name, [name])}


def store_upload(course: Course, name: str, content: bytes) -> str:
    parse_table(content, name)
    upload = Upload(secrets.token_hex(8), name, content)
    with course.database.writing() as session:
        UploadStore(session).add_upload(upload, now() - KEPT_FOR)
    return upload.id


def find_upload(course: Course, upload_id: str) -> Upload:
    with course.database.reading() as session:
        upload = UploadStore(session).upload(upload_id)
    if upload is None:
        raise UserError(
            "That file has been stored already, or is too old.", "Upload it again if it is needed."
        )
    return upload


def delete_upload(course: Course, upload_id: str) -> None:
    with course.database.writing() as session:
        UploadStore(session).drop_upload(upload_id)


def layout_of(course: Course, exam_id: str, table: Spreadsheet) -> Layout:
    """The file's layout: a part for each different header that has students under it."""
    lookup = StudentLookup(candidates_of(load_exam(course, exam_id)))
    finder = HeaderFinder(lookup)
    with located(file=table.name):
        found = [headed for sheet in table.sheets for headed in finder.tables(sheet)]
    alike: dict[tuple[str, ...], list[HeadedSheet]] = {}
    for headed in [*filter(finder.lists_students, found)] or found:
        alike.setdefault(tuple(headed.titles), []).append(headed)
    parts = [
        LayoutPart(
            "In " + ", ".join(each.place for each in group) if len(found) > 1 else "",
            _columns(group, f"{number}-" if number > 1 else ""),
        )
        for number, group in enumerate(alike.values(), start=1)
    ]
    return Layout(parts, list(lookup.labels))


def _columns(group: list[HeadedSheet], prefix: str) -> list[Column]:
    rows = [group[0].header, *group[0].rows[:_ROWS_SAMPLED]]
    return [
        Column(
            prefix + column_letters(at),
            column_letters(at),
            [row.shown(at) for row in rows if row.shown(at).strip()],
            [each.column_place(at) for each in group if at < each.width],
        )
        for at in range(min(max(each.width for each in group), _COLUMNS_OFFERED))
    ]
