"""Choosing between a student's repeated submissions."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Literal

from examwright.errors import UserError
from examwright.exchange.notices import Notice
from examwright.exchange.responses.columns import ColumnPlan
from examwright.exchange.responses.entries import ResponseEntry
from examwright.exchange.responses.identity import rows_place
from examwright.exchange.responses.timestamps import TimestampColumn

Repeats = Literal["last", "first", "refuse"]


def without_repeats(
    entries: list[ResponseEntry], columns: ColumnPlan, rule: Repeats, notices: list[Notice]
) -> Iterator[ResponseEntry]:
    """One entry for each student of a wide table, or each student and item of a long one."""
    is_long = columns.value is not None
    time_column = columns.first("time")
    groups: dict[tuple[str, ...], list[ResponseEntry]] = defaultdict(list)
    for entry in entries:
        groups[(entry.student, *entry.answers) if is_long else (entry.student,)].append(entry)

    @cache
    def clock() -> TimestampColumn:
        return TimestampColumn(entry.row.cell(time_column) for entry in entries)

    for key, group in groups.items():
        if len(group) == 1:
            yield group[0]
            continue
        place = columns.headed.sheet.within(rows_place([entry.row.number for entry in group]))
        cause = f"{key[0]} has {len(group)} " + (
            f"answers to {key[1]}" if is_long else "submissions"
        )
        if rule == "refuse":
            mend = "Delete all but one, or choose with --repeats last or --repeats first."
            raise UserError(f"{cause}.", mend, place=place)
        # An attempt that was opened and left empty does not wipe out a real one.
        real = group if is_long else [each for each in group if _has_answers(each)] or group
        order = clock().order([entry.row.cell(time_column) for entry in real])
        basis = "by time" if order else "in the file"
        chosen = real[(order or range(len(real)))[-1 if rule == "last" else 0]]
        which = f"the {rule} {basis}" + (" that has answers" if len(real) < len(group) else "")
        doubt = (
            " The times do not settle the order." if time_column is not None and not order else ""
        )
        message = f"{cause}; {which}, row {chosen.row.number}, counts.{doubt}"
        notices.append(Notice("repeated-submission", message, place))
        yield chosen


def _has_answers(entry: ResponseEntry) -> bool:
    return any(typed.strip() for typed in entry.answers.values())
