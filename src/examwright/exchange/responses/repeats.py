"""Choosing between a student's repeated submissions, by all that their rows say."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import Literal

from examwright.errors import UserError
from examwright.exchange.notices import Notice, rows_place
from examwright.exchange.responses.columns import ColumnPlan
from examwright.exchange.responses.entries import Doubt, ResponseEntry
from examwright.exchange.responses.timestamps import TimestampColumn, has_clock

Repeats = Literal["last", "first", "refuse"]

_STARTED = re.compile(r"start(?:ed)?(?: on| time)?")
_ATTEMPT = re.compile(r"attempt(?: no\.?| number| #)?")
_ATTEMPT_NUMBER = re.compile(r"(?:attempt ?|#)?([0-9]{1,9})(?:st|nd|rd|th| of [0-9]+)?", re.I)
_FINISHED = {"finished", "submitted", "complete", "completed", "graded", "late", "on time"}
_ZONE = re.compile(r"time ?zone")
_LEFT_EMPTY = Doubt("It is from an earlier submission; the last one leaves it empty.", "")


def without_repeats(
    entries: list[ResponseEntry], rule: Repeats, notices: list[Notice]
) -> Iterator[ResponseEntry]:
    """What counts of one sheet's rows. A long table's rows are repeats only of the same item."""
    groups: dict[tuple[str, ...], list[ResponseEntry]] = defaultdict(list)
    for entry in entries:
        is_long = entry.columns.value is not None
        groups[(entry.student, *entry.answers) if is_long else (entry.student,)].append(entry)
    order = _SubmissionOrder(entries)
    for key, group in groups.items():
        if len(group) == 1 or _is_one_submission(group):
            yield from group
            continue
        sheet = group[0].columns.headed.sheet
        place = sheet.within(rows_place([entry.row.number for entry in group]))
        what = f"answers to {key[1]}" if key[1:] else "submissions"
        cause = f"{key[0]} has {len(group)} {what}"
        if rule == "refuse":
            mend = "Delete all but one, or choose with --repeats last or --repeats first."
            raise UserError(f"{cause}.", mend, place=place)
        # An attempt that was opened and left empty, or never handed in, does not replace one.
        filled = [each for each in group if _answered(each)] or group
        finished = [each for each in filled if each.is_finished] or filled
        ordered, basis = order.of(finished)
        chosen = ordered[-1 if rule == "last" else 0]
        which = f"the {rule} {basis or 'in the file'}"
        if len(finished) < len(group):
            which += " that was finished" if len(finished) < len(filled) else " that has answers"
        is_in_doubt = not basis and len(finished) > 1 and chosen.columns.of("time")
        doubt = " The times do not settle the order." if is_in_doubt else ""
        message = f"{cause}; {which}, row {chosen.row.number}, counts.{doubt}"
        notices.append(Notice("repeated-submission", message, place))
        yield _with_doubts(chosen, finished, order.doubt(finished, chosen, basis))
        if rule == "last":
            yield from _left_empty(ordered)


def _answered(entry: ResponseEntry) -> set[str]:
    return {label for label, typed in entry.answers.items() if typed.strip()}


def _is_one_submission(group: Sequence[ResponseEntry]) -> bool:
    """Whether the rows are pieces of one paper: under a merged id, or under different items."""
    is_merged = all(each.is_continuation for each in group[1:])
    labels = [x for each in group for x in (_answered(each) if is_merged else each.answers)]
    return len(set(labels)) == len(labels)


def _with_doubts(chosen: ResponseEntry, rivals: Sequence[ResponseEntry], why: str) -> ResponseEntry:
    """The chosen row, with a doubt on each answer that a rival row gives otherwise."""
    if not why:
        return chosen
    reason = f"Another submission has another answer, and {why}."
    doubts = {
        label: Doubt(reason)
        for label, typed in chosen.answers.items()
        if typed.strip() and any(x.answers.get(label, typed) != typed for x in rivals)
    }
    return chosen._replace(doubts={**doubts, **chosen.doubts})


def _left_empty(ordered: Sequence[ResponseEntry]) -> Iterator[ResponseEntry]:
    """Earlier answers that the last row lacks. A student may have sent only what they changed."""
    taken = _answered(ordered[-1])
    for entry in reversed(ordered[:-1]):
        answers = {x: entry.answers[x] for x in entry.answers if x in _answered(entry) - taken}
        taken |= answers.keys()
        lacking = [label for label in answers if label in ordered[-1].answers]
        doubts = {**entry.doubts, **dict.fromkeys(lacking, _LEFT_EMPTY)}
        yield entry._replace(answers=answers, doubts=doubts)


class _SubmissionOrder:
    """Orders rows by time of handing in, then by the attempt's number, then by time of starting."""

    def __init__(self, entries: Sequence[ResponseEntry]) -> None:
        self._entries = entries
        self._titled = cache(_titled)

    def of(self, group: Sequence[ResponseEntry]) -> tuple[list[ResponseEntry], str]:
        """The rows from first to last, and what settled that; nothing if only their places did."""
        evidence = [
            ("by time", self._times.ranks([self._handed_in(each) for each in group])),
            ("by attempt", self._attempts(group)),
            ("by time", self._times.ranks([self._started(each) for each in group])),
        ]
        known = [(basis, ranks) for basis, ranks in evidence if ranks and len(set(ranks)) > 1]
        keys = [[ranks[at] for _, ranks in known] for at in range(len(group))]
        indexes = sorted(range(len(group)), key=keys.__getitem__)
        return [group[at] for at in indexes], known[0][0] if known else ""

    def doubt(self, group: Sequence[ResponseEntry], chosen: ResponseEntry, basis: str) -> str:
        """What the rows say that may make a person choose another; nothing if there is no such."""
        hidden = chosen.columns.headed.sheet.hidden_rows
        if chosen.row.number in hidden and any(x.row.number not in hidden for x in group):
            return "the row that counts is hidden"
        if chosen.state not in _FINISHED and len({each.state for each in group}) > 1:
            return "their statuses differ"
        texts = [self._handed_in(each) for each in group]
        times, attempts = self._times.ranks(texts), self._attempts(group)
        if times and attempts:
            by_time = [attempt for _, attempt in sorted(zip(times, attempts, strict=True))]
            return "" if by_time == sorted(attempts) else "the times and attempt numbers disagree"
        if basis:
            return ""
        if not times and len(set(texts)) > 1:
            return "the times do not say which is later"
        if len({self._unread(each) for each in group}) > 1:
            return "a column that was not read may say which counts"
        return ""

    def _unread(self, entry: ResponseEntry) -> tuple[str, ...]:
        """The row's remarks, its attempt, and its cells in columns of no known purpose."""
        plan = entry.columns
        used = {*plan.items, *plan.units.values(), *plan.roles} - {*plan.of("why")}
        others = (x.strip() for at, x in enumerate(entry.row.cells) if at not in used)
        return (*filter(None, others), self._cell(entry, _ATTEMPT))

    @cached_property
    def _times(self) -> TimestampColumn:
        reads = (self._handed_in, self._started)
        return TimestampColumn(read(each) for each in self._entries for read in reads)

    def _handed_in(self, entry: ResponseEntry) -> str:
        """A row's time of handing in, whose date, clock and zone may each have a column."""
        texts = [entry.row.shown(column).strip() for column in entry.columns.of("time")]
        clock = next(filter(has_clock, texts), "")
        is_whole = len(re.findall("[0-9]+", re.sub(r"[0-9]+[:h].*", "", clock))) > 1
        day = "" if is_whole else next((text for text in texts if not has_clock(text)), "")
        return f"{day} {clock} {self._cell(entry, _ZONE) if clock else ''}".strip()

    def _started(self, entry: ResponseEntry) -> str:
        return f"{self._cell(entry, _STARTED)} {self._cell(entry, _ZONE)}".strip()

    def _attempts(self, group: Sequence[ResponseEntry]) -> list[int] | None:
        found = (_ATTEMPT_NUMBER.fullmatch(self._cell(each, _ATTEMPT)) for each in group)
        numbers = [int(each[1]) for each in found if each]
        return numbers if len(numbers) == len(group) else None

    def _cell(self, entry: ResponseEntry, title: re.Pattern[str]) -> str:
        return entry.row.shown(self._titled(entry.columns, title)).strip()


def _titled(columns: ColumnPlan, title: re.Pattern[str]) -> int | None:
    return next((at for at, its in enumerate(columns.headed.titles) if title.fullmatch(its)), None)
