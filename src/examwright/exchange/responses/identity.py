"""Telling whose a row is. A row that could be either of two students' is given to neither."""

from collections.abc import Callable

from examwright.errors import did_you_mean
from examwright.exchange.column_headers import IDENTIFYING
from examwright.exchange.notices import Notice, NoticeKind, listed, quoted, rows_place
from examwright.exchange.responses.columns import ColumnPlan
from examwright.exchange.spreadsheets import Row
from examwright.exchange.student_lookup import Candidate, StudentLookup, has_lost_digits

# Looking for a near miss reads the whole roster, so a file from the wrong class gets only a few.
_MOST_SUGGESTIONS = 10
_RowMatch = tuple[Candidate | None, tuple[NoticeKind, str] | None]


class RowMatcher:
    def __init__(self, columns: ColumnPlan, lookup: StudentLookup) -> None:
        self._sheet = columns.headed.sheet
        self._lookup = lookup
        by_role = {"email": lookup.by_email, "paper": lookup.by_code}
        self._look_ups: dict[int, Callable[[str], list[Candidate]]] = {
            column: by_role.get(columns.roles[column], lookup.by_id)
            for column in columns.of(*IDENTIFYING)
        }
        if columns.headed.is_canvas:
            self._look_ups[columns.headed.titles.index("id")] = lookup.by_canvas_id
        # A wrong login or email proves nothing: rosters often hold another, or none.
        self._must_match = set(columns.of("id", "paper"))
        self._name_columns = columns.of("first", "last") or columns.of("name")[-1:]
        self._columns = [*self._look_ups, *self._name_columns]
        self._found: dict[tuple[str, ...], _RowMatch] = {}
        self._rows: dict[tuple[NoticeKind, str], list[int]] = {}
        self._suggestions = 0

    def names_nobody(self, row: Row) -> bool:
        return not any(row.shown(column).strip() for column in self._columns)

    def is_merged_with_above(self, row: Row) -> bool:
        """Whether the row shares its student's cell with the row above."""
        return any(row.filled_down(at) != row.cell(at) for at in self._look_ups)

    def whose(self, row: Row) -> Candidate | None:
        key = tuple(map(row.shown, self._columns))
        if key not in self._found:
            self._found[key] = self._identify(row)
        candidate, remark = self._found[key]
        if remark:
            self._rows.setdefault(remark, []).append(row.number)
        return candidate

    @property
    def notices(self) -> list[Notice]:
        return [
            Notice(kind, message, self._sheet.within(rows_place(numbers)))
            for (kind, message), numbers in self._rows.items()
        ]

    def _identify(self, row: Row) -> _RowMatch:
        typed = {at: row.shown(at) for at in self._look_ups if row.shown(at).strip()}
        # A roster may hold an id with or without the letters that its format puts before it.
        found = {
            at: self._look_ups[at](text) or self._look_ups[at](row.filled_down(at))
            for at, text in typed.items()
        }
        for text in (typed[at] for at in self._must_match if found.get(at) == []):
            if exam := self._lookup.exam_with_code(text):
                return None, ("other-exam", _of_another_exam(exam))
        fits = {column: each for column, each in found.items() if each}
        name = " ".join(map(row.shown, self._name_columns)).strip()
        if not fits:
            return self._unmatched(list(typed.values()), name)
        first, *others = fits.values()
        agreed = [each for each in first if all(each in other for other in others)]
        if len(agreed) != 1:
            claims = [
                f"{quoted(typed[column])} fits {listed([each.student.id for each in candidates])}"
                for column, candidates in fits.items()
            ]
            message = f"This could be more than one student: {'; '.join(claims)}."
            return None, ("conflicting-student", f"{message} It was not read; correct it.")
        student = agreed[0].student
        if name and name != student.name:
            named = self._lookup.by_name(name)
            if named and agreed[0] not in named:
                message = f"This was read as {student.id}, but bears {named[0].student.id}'s name."
                return agreed[0], ("conflicting-student", f"{message} Check it.")
        if unknown := [typed[column] for column in self._must_match if found.get(column) == []]:
            by = quoted(typed[next(iter(fits))])
            message = f"{quoted(unknown[0])} is unknown; this was read as {student.id} by {by}."
            return agreed[0], ("matched-loosely", message)
        return agreed[0], None

    def _unmatched(self, typed: list[str], name: str) -> _RowMatch:
        for text in typed:
            if "@" in text and len(found := self._lookup.by_mailbox(text)) == 1:
                message = (
                    "The roster has no email for these, so the part before @ served as the id."
                )
                return found[0], ("matched-loosely", message)
        if not typed:
            cause = "There is no id, email or paper code"
        elif has_lost_digits(typed[0].strip()):
            cause = f"The id {quoted(typed[0])} has lost digits in a spreadsheet"
        else:
            cause = f"Unknown student {quoted(typed[0])} is not on this exam's roster"
        message = f"{cause}, so this was not read. {self._suggestion(typed, name)}"
        return None, ("unknown-student", message.strip())

    def _suggestion(self, typed: list[str], name: str) -> str:
        if len(named := self._lookup.by_name(name)) == 1:
            return f"The name is that of '{named[0].student.id}'."
        self._suggestions += 1
        if not typed or self._suggestions > _MOST_SUGGESTIONS:
            return ""
        students = (each.student for each in self._lookup.candidates)
        known = [each.email if "@" in typed[0] else each.id for each in students]
        return did_you_mean(typed[0].strip(), filter(None, known), listed=0)


def _of_another_exam(exam: str) -> str:
    return (
        f"The paper code is from '{exam}', whose papers have other numbers, so this was not read."
        f" Grade the file as '{exam}'. If this exam's papers were sat, leave the codes out with"
        " --column paper=ignore."
    )
