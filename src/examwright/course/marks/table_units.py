"""The units that a table gives in its headers, its number formats or a column of their own."""

import math
import re
from collections import defaultdict
from functools import cache, lru_cache

from examwright.exchange.column_headers import units_named_in
from examwright.exchange.notices import Notice, listed, quoted
from examwright.exchange.responses import Doubt, ResponseTable
from examwright.formulas.units import PLAIN, Unit
from examwright.grading.answer_parser import ParsedNumber, read_number
from examwright.grading.key_check.table import Cell, Keys

_BARE_NUMBER = re.compile(r"\s*'?[-+−]?[0-9.,][0-9., ]*(?:(?:[eE]| ?[x×*] ?10\^)[-+−]?[0-9]+)?\s*")
_COURSE_CODE = re.compile("[0-9]{3}")  # some universities call a course a unit
_TRIAL_NUMBER = 7


def apply_units(read: ResponseTable, keys: Keys, *, as_typed: bool) -> None:
    """Put its unit after each bare number. One that is right only without it becomes a doubt.

    With `as_typed`, formats and headers convert nothing.
    """
    _apply_unit_columns(read, keys)
    if not as_typed:
        _apply_formats(read, keys)
    for (header, unit, box), cells in _under_other_units(read, keys).items():
        with_unit = {cell: f"{_text(read, cell).strip()} {unit}" for cell in cells}
        as_named = [cell for cell in cells if keys.accepts(cell, with_unit[cell])]
        as_printed = [cell for cell in cells if keys.accepts(cell, _text(read, cell))]
        printed = f"in {box}" if box.pretty else "as it stands"
        message = (
            f"{quoted(header)} names another unit than the paper does. A bare number was taken"
        )
        if not as_typed and len(as_named) >= len(as_printed):
            read.notices.append(Notice("file", f"{message} in {unit}."))
            doubtful = set(as_printed) - set(as_named)
            for student, label in set(cells) - doubtful:
                read.answers[student][label] = with_unit[student, label]
        else:
            why = "" if as_typed else ", as more are right so"
            read.notices.append(Notice("file", f"{message} {printed}{why}."))
            doubtful = set(as_named) - set(as_printed)
        reason = f"The number may be in {unit}, as its header says, or be meant {printed}."
        read.doubts.update(
            {cell: Doubt(reason, _text(read, cell)) for cell in cells if cell in doubtful}
        )


def _text(read: ResponseTable, cell: Cell) -> str:
    return read.answers[cell[0]][cell[1]]


def _is_bare(read: ResponseTable, keys: Keys, cell: Cell) -> bool:
    return bool(keys.step(cell) and _BARE_NUMBER.fullmatch(_text(read, cell)))


def _apply_unit_columns(read: ResponseTable, keys: Keys) -> None:
    unread = []
    for (student, label), unit in read.units.items():
        if unit == "-" or not _is_bare(read, keys, (student, label)):
            continue
        if _COURSE_CODE.search(unit):
            unread.append(quoted(unit))
        else:
            read.answers[student][label] = f"{_text(read, (student, label)).strip()} {unit}"
    if unread:
        message = f"These are no units, and were not read: {listed([*dict.fromkeys(unread)])}."
        read.notices.append(Notice("file", message))


def _apply_formats(read: ResponseTable, keys: Keys) -> None:
    for cell, shown in read.formatted.items():
        if not _is_bare(read, keys, cell):
            continue
        # A format may have been set for the column before anything was typed into it.
        if keys.accepts(cell, _text(read, cell)) and not keys.accepts(cell, shown):
            reason = f"Its cell shows {quoted(shown)}, but only the number was typed into it."
            read.doubts[cell] = Doubt(reason, _text(read, cell))
        else:
            read.answers[cell[0]][cell[1]] = shown


def _under_other_units(read: ResponseTable, keys: Keys) -> dict[tuple[str, str, Unit], list[Cell]]:
    """The bare numbers under each header that names another unit, with that unit and the box's."""
    found: dict[tuple[str, str, Unit], list[Cell]] = defaultdict(list)
    names_in = cache(units_named_in)
    for student, headers in read.headers.items():
        for label, header in headers.items():
            step = keys.step((student, label)) if names_in(header, label) else None
            if step and (unit := _other_unit(names_in(header, label), step.unit)):
                cells = found[header, unit, step.unit]
                doubt = read.doubts.get((student, label))
                if _is_bare(read, keys, (student, label)) and (not doubt or doubt.own_text is None):
                    cells.append((student, label))
    return found


@lru_cache(maxsize=1024)
def _other_unit(names: tuple[str, ...], box: Unit) -> str | None:
    """The first of `names` that is a unit for this box, unless it is the box's own."""
    for name in names:
        trial = read_number(text := f"{_TRIAL_NUMBER} {name}", box)
        if isinstance(trial, ParsedNumber):
            return None if math.isclose(trial.value, _TRIAL_NUMBER) else name
        # Hz over a box for rad/s is a unit, though one that only a person can convert.
        alone = read_number(text, PLAIN)
        if trial.kind == "ambiguous" and getattr(alone, "kind", "") == "wrong-dimension":
            return name
    return None
