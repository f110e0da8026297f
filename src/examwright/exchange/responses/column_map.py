"""A person's word on what columns hold, and finding the columns that it names."""

from collections.abc import Iterable, Mapping, Sequence

from examwright.errors import UserError, did_you_mean
from examwright.exchange.column_headers import tidy
from examwright.exchange.header_row import HeadedSheet
from examwright.exchange.notices import Notice, quoted
from examwright.exchange.spreadsheets.model import column_letters

ColumnsByKey = dict[str, list[int]]  # by the header or letter as the map has it


def parse_column_map(entries: Iterable[str]) -> dict[str, str]:
    """A column map from options such as "Find the torque=1a". A header may hold an "="."""
    pairs = {}
    for entry in entries:
        header, _, target = entry.rpartition("=")
        if not header.strip() or not target.strip():
            mend = "Write it as 'HEADER=ITEM', such as 'Torque=1a' or 'Matric=id'."
            raise UserError(f"{quoted(entry)} does not map a column.", mend)
        pairs[header.strip()] = target.strip()
    return pairs


def locate_columns(
    tables: Sequence[HeadedSheet],
    mapped: Mapping[str, str],
    with_students: Sequence[bool],
    notices: list[Notice],
) -> list[ColumnsByKey]:
    """The columns that the map names in each table. A letter names none on a cover sheet."""
    found = [
        _located(headed, mapped, has_students or not any(with_students), notices)
        for headed, has_students in zip(tables, with_students, strict=True)
    ]
    for key in mapped:
        if not any(each[key] for each in found):
            known = [cell.strip() for headed in tables for cell in headed.header.cells if cell]
            cause = f"{quoted(key)} in the column map is no header of this file."
            raise UserError(cause, did_you_mean(key, known) or "Name the column by its letter.")
    return found


def _located(
    headed: HeadedSheet, mapped: Mapping[str, str], takes_letters: bool, notices: list[Notice]
) -> ColumnsByKey:
    """The columns that each key names: as "column C", a header, a letter or a header's start."""
    if not mapped:
        return {}
    columns = range(headed.width)
    places = {tidy(headed.column_place(at)): [at] for at in columns}
    letters = {column_letters(at): [at] for at in columns if takes_letters and headed.is_first}
    places |= {tidy(f"column {letter}"): at for letter, at in letters.items()}
    titled = {x: [at for at, its in enumerate(headed.titles) if its == tidy(x)] for x in mapped}
    found = {
        key: places.get(tidy(key)) or titled[key] or letters.get(key) or _starting(headed, key)
        for key in mapped
    }
    twofold = [key for key in mapped if key in letters and found[key] != letters[key]]
    taken = [column for its in found.values() for column in its]
    if len(set(taken)) < len(taken):
        # Under the headers a, b and c, the keys B, C and D make sense only as letters.
        return found | {key: letters[key] for key in twofold}
    for key in twofold:
        message = (
            f"{quoted(key)} in the column map was taken as this column's header."
            f" For the letter, write 'column {key}'."
        )
        notices.append(Notice("matched-loosely", message, headed.column_place(found[key][0])))
    return found


def _starting(headed: HeadedSheet, start: str) -> list[int]:
    if not headed.is_first and start.isupper() and len(start) < 3:
        return []  # a letter, meant for the header above
    return [
        column
        for column, title in enumerate(headed.titles)
        if title.startswith(tidy(start)) and headed.roles[column] != "ignore"
    ]
