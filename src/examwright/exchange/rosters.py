"""Reading a class list: a plain one, or a gradebook from Moodle or Canvas."""

import re
from collections.abc import Hashable
from dataclasses import dataclass
from itertools import pairwise

from examwright.errors import UserError, located
from examwright.exams.model import Student
from examwright.exchange import student_lookup
from examwright.exchange.column_headers import Role, role_of, tidy
from examwright.exchange.header_row import HEADER_WITHIN, HeadedSheet, by_layout, has_id_header
from examwright.exchange.notices import Notice, listed, quoted
from examwright.exchange.spreadsheets import Row, Sheet, Spreadsheet
from examwright.exchange.spreadsheets.cells import CoveredCell, DateCell
from examwright.exchange.spreadsheets.code_pages import CodePage
from examwright.exchange.student_lookup import has_lost_digits, tidy_id, visible

MAX_STUDENTS = 20_000
MAX_ID_LENGTH = 100
MAX_NAME_LENGTH = 200
_ROSTER_ROLES = {"id", "login", "email", "name", "first", "last", "row", "seat"}
_SPREADSHEET_DAMAGE = re.compile(
    r"#(?:N/A|REF!|NAME\?|VALUE!|DIV/0!|NUM!|NULL!|#+)|=.*"
    r"|[0-9]{1,2}-(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
)
_FOOTER = re.compile(r"(?:(?:grand )?total|count|generated|printed)\b.*", re.IGNORECASE)
_POSITION = re.compile(r"(?:row |seat )?(?:([0-9]{1,6})|([a-z]{1,2}))")
_NO_VALUE = {"-", "n/a", "#n/a", "nan", "null", "none"}  # as other programs write an empty cell
_ROW_AND_SEAT = re.compile(r"([a-z]{1,2})[ -]?([0-9]{1,6})")


@dataclass(frozen=True)
class Roster:
    students: tuple[Student, ...]
    notices: tuple[Notice, ...] = ()
    code_page: CodePage | None = None  # of a text file that is not Unicode


def read_roster(table: Spreadsheet) -> Roster:
    """The students in every sheet that has an id and a name column, in order."""
    notices = list(table.notices)
    found: list[tuple[str, Student]] = []
    with located(file=table.name):
        for headed in _roster_sheets(table, notices):
            if len(found) + len(headed.body) > MAX_STUDENTS:
                cause = f"The roster is past the limit of {MAX_STUDENTS:,} students."
                raise UserError(cause, "Split it between several exams.")
            earlier = {student.id: student for _, student in found}
            for place, student in _students(headed, notices):
                if earlier.get(student.id) != student:  # a sheet may be a copy of another
                    found.append((place, student))
        if not found:
            raise UserError("The roster has no students.", "Add a row for each under the header.")
        _refuse_clashes(found)
    if nameless := [place for place, student in found if not student.name]:
        notices.append(Notice("file", "There is no name.", listed(nameless)))
    return Roster(tuple(student for _, student in found), tuple(notices), table.code_page)


def _roster_sheets(table: Spreadsheet, notices: list[Notice]) -> list[HeadedSheet]:
    sheets = [headed for sheet in table.sheets for headed in _tables(sheet)]
    usable = [each for each in sheets if not _lacks(each)]
    if not usable:
        best = max(sheets, key=lambda each: _header_weight(each.header))
        raise UserError(
            f"There is no {_lacks(best)} column; the headers are {best.describe()}.",
            "A roster needs a header row with id and name; email, row and seat are optional.",
            place=best.sheet.place(best.header),
        )
    if len(sheets) > 1:
        for each in sheets:
            said = f"It has no {_lacks(each)} column, so it was not read."
            message = said if _lacks(each) else f"{len(each.body)} students were read from it."
            notices.append(Notice("file", message, each.place))
    return usable


def _tables(sheet: Sheet) -> list[HeadedSheet]:
    """The lists in a sheet, each of which may have its own order of columns."""
    top = sheet.rows[:HEADER_WITHIN]
    weights = [_header_weight(row) for row in top]
    if not any(weights):
        weights = [sum(bool(cell.strip()) for cell in row.cells) > 1 for row in top]
    best = weights.index(max(weights))
    parts: list[tuple[Row, list[Row]]] = []
    for at, row in enumerate(sheet.rows):
        if at == best or _is_header(sheet, row) or (parts and row.cells == parts[-1][0].cells):
            parts.append((row, []))
        elif parts and (below := _rest_of_header(parts[-1], row)):
            parts[-1] = (below, [])
        elif parts:
            parts[-1][1].append(row)
    return by_layout(sheet, parts)


def _is_header(sheet: Sheet, row: Row) -> bool:
    """Whether a row heads a list, and is no title with a value after each of its words."""
    if not has_id_header(row) or _lacks(HeadedSheet(sheet, row, [])):
        return False
    roles = [role_of(cell) for cell in row.cells if cell.strip()]
    return any(first and second for first, second in pairwise(roles))


def _rest_of_header(part: tuple[Row, list[Row]], row: Row) -> Row | None:
    """The header with a second row, such as "First" and "Last" under "Name", joined to it."""
    header, rows = part
    if rows or not all(role_of(cell) for cell in row.cells if cell.strip()):
        return None
    columns = range(max(len(header.cells), len(row.cells)))
    return Row(header.number, [row.cell(at).strip() or header.cell(at) for at in columns])


def _header_weight(row: Row) -> int:
    return len({role_of(cell) for cell in row.cells} & _ROSTER_ROLES)


def _lacks(headed: HeadedSheet) -> str:
    if not _id_columns(headed):
        return "id"
    return "" if {"name", "first", "last"} & set(headed.roles) else "name"


def _is_moodle(headed: HeadedSheet) -> bool:
    return {"first", "last"} <= set(headed.roles) and "email address" in headed.titles


def _id_columns(headed: HeadedSheet) -> list[int]:
    """Where a student's id is, then what stands in for it where Moodle or Canvas has none."""
    if headed.is_canvas:
        columns = [headed.titled(title) for title in ("sis user id", "sis login id", "id")]
    else:
        # A bare "ID" beside "Roll No" is still the id: the roster format says so.
        plain = headed.titled("id")
        own = plain if plain is not None and headed.roles[plain] == "id" else headed.column("id")
        columns = [own]
        if _is_moodle(headed) and (own is None or headed.titles[own] == "id number"):
            columns += [headed.column("login"), headed.column("email")]
        elif own is None:
            columns = [headed.column("login")]
    return [column for column in columns if column is not None]


def _students(headed: HeadedSheet, notices: list[Notice]) -> list[tuple[str, Student]]:
    id_columns = _id_columns(headed)
    found: list[tuple[str, Student]] = []
    stood_in = []
    for row in headed.body:
        place = headed.sheet.place(row)
        if _is_footer(headed, row, id_columns[0]):
            notices.append(Notice("file", "This is no student, so it was left out.", place))
            continue
        if found and _continues_a_student(headed, row, id_columns[0], found[-1][1]):
            continue
        column = next((each for each in id_columns if tidy_id(row.shown(each))), id_columns[0])
        if column != id_columns[0]:
            stood_in.append(place)
        try:
            found.append((place, _student(headed, row, column)))
        except UserError as error:
            error.place = place
            raise
    if stood_in:
        title = quoted(headed.header.cells[id_columns[0]])
        message = f"{title} is empty, so the login or the email serves as the id."
        notices.append(Notice("matched-loosely", message, listed(stood_in)))
    return found


def _continues_a_student(headed: HeadedSheet, row: Row, id_column: int, above: Student) -> bool:
    """Whether the id is merged with the one above, and there is no other name."""
    return isinstance(row.cell(id_column), CoveredCell) and _name(headed, row) in ("", above.name)


def _is_footer(headed: HeadedSheet, row: Row, id_column: int) -> bool:
    if not any(map(str.isalnum, "".join(row.cells))):
        return True
    who = (row.cells[0], row.cell(id_column), _name(headed, row))
    return {bool(_FOOTER.fullmatch(cell.strip())) for cell in who if cell.strip()} == {True}


def _student(headed: HeadedSheet, row: Row, id_column: int) -> Student:
    def cell(role: Role) -> str:
        return visible(row.filled_down(headed.column(role)))

    identifier = checked_id(row.shown(id_column))
    name = _name(headed, row)
    if len(name) > MAX_NAME_LENGTH:
        raise UserError(f"The name is longer than {MAX_NAME_LENGTH} characters.", "Shorten it.")
    extra = {
        student_lookup.LOGIN: tidy_id(cell("login")),
        student_lookup.SECTION: cell("section"),
        student_lookup.ROOM: cell("room"),
    }
    if headed.is_canvas:
        extra[student_lookup.CANVAS_ID] = tidy_id(row.cell(headed.titled("id")))
        extra[student_lookup.CANVAS_SIS_ID] = tidy_id(row.cell(headed.titled("sis user id")))
        extra[student_lookup.CANVAS_NAME] = cell("name")
    elif _is_moodle(headed):
        extra[student_lookup.MOODLE_ID_NUMBER] = tidy_id(row.cell(headed.titled("id number")))
    login = extra[student_lookup.LOGIN]
    email = cell("email") or (login if "@" in login else "")
    seat_row, seat = _seat(cell("row"), cell("seat"), has_rows="row" in headed.roles)
    kept = {key: value for key, value in extra.items() if value}
    return Student(identifier, name, email, seat_row, seat, kept)


def checked_id(cell: str) -> str:
    identifier = tidy_id(cell)
    as_text = "Format the id column as text and enter the ids again."
    if not identifier:
        raise UserError("The id is blank.", "Give the student an id, or delete the row.")
    if has_lost_digits(identifier):
        cause = f"The id {quoted(identifier)} has lost digits: a spreadsheet took it for a number."
        raise UserError(cause, as_text)
    if isinstance(cell, DateCell) or _SPREADSHEET_DAMAGE.fullmatch(identifier):
        cause = f"The id {quoted(identifier)} is a spreadsheet's date, formula or error."
        raise UserError(cause, as_text)
    if len(identifier) > MAX_ID_LENGTH:
        raise UserError(f"The id is longer than {MAX_ID_LENGTH} characters.", "Shorten it.")
    return identifier


def _name(headed: HeadedSheet, row: Row) -> str:
    roles: tuple[Role, ...] = ("name", "first", "middle", "last")
    whole, first, middle, last = (visible(row.filled_down(headed.column(role))) for role in roles)
    if headed.is_canvas and whole.count(",") == 1:
        last, first = (part.strip() for part in whole.split(","))
    elif whole and not (first and last):
        # "Name" beside "Surname" is the given name, and beside "First name" it is the surname.
        first = "" if first in whole else first
        last = "" if last in whole else last
        middle = whole
    elif whole:
        return whole
    return " ".join(part for part in (first, middle, last) if part)


def _seat(row: str, seat: str, has_rows: bool) -> tuple[int | None, int | None]:
    row, seat = ("" if x in _NO_VALUE else tidy_id(x) for x in (tidy(row), tidy(seat)))
    if (both := _ROW_AND_SEAT.fullmatch(seat)) and row in ("", both[1]):
        row, seat = both.groups()
    if not has_rows and not row and not _POSITION.fullmatch(seat):
        return None, None  # some universities call a candidate's number a seat number
    return _position(row, "row"), _position(seat, "seat")


def _position(text: str, what: str) -> int | None:
    if not text:
        return None
    if not (match := _POSITION.fullmatch(text)):
        cause = f"The {what} {quoted(text)} is neither a whole number nor a letter."
        raise UserError(cause, "Correct it or leave it blank.")
    if match[1]:
        return int(match[1])
    return sum((ord(each) - ord("`")) * 26**power for power, each in enumerate(match[2][::-1]))


def _refuse_clashes(found: list[tuple[str, Student]]) -> None:
    taken: dict[Hashable, tuple[str, Student]] = {}
    for place, student in found:
        other_place, other = taken.setdefault(student.id.casefold(), (place, student))
        if other is not student:
            cause = f"The id {quoted(student.id)} is a duplicate: it is also in {other_place}."
            raise UserError(cause, "Give each student one row and an id of their own.", place=place)
        if student.row is None or student.seat is None:
            continue
        seat = (student.extra.get(student_lookup.ROOM), student.row, student.seat)
        other_place, other = taken.setdefault(seat, (place, student))
        if other is not student:
            cause = f"{student.id} has the same seat as {other.id} in {other_place}."
            raise UserError(cause, "Move one of them.", place=place)
