"""Every version of each online answer that has reached the server.

An essay is saved every few seconds, so a row holds only how it differs from the answer that was
stored when it arrived.
"""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from examwright.store.models.sittings import AnswerVersionRow

# Only a version that is "saved" becomes the answer.
Outcome = Literal["saved", "conflict", "late", "too-long"]

_USUAL_DELAY_SECONDS, _LONGEST_DELAY_SECONDS = 10, 365 * 24 * 3600
_ADD = insert(AnswerVersionRow)


class NewVersion(NamedTuple):
    label: str
    text: str
    stamp: int
    writer: str
    outcome: Outcome
    restored_by: str = ""


@dataclass(frozen=True)
class AnswerVersion:
    number: int  # among the versions of its item, from 1
    label: str
    text: str
    stamp: int
    writer: str
    outcome: Outcome
    restored_by: str
    received_at: datetime
    removed: int  # how many characters of the answer before it are gone

    @property
    def typed_at(self) -> datetime | None:
        """When its page says that it was typed, if that was well before it arrived."""
        delay = self.received_at.timestamp() - self.stamp / 1000
        is_delayed = self.writer and _USUAL_DELAY_SECONDS < delay < _LONGEST_DELAY_SECONDS
        return self.received_at - timedelta(seconds=delay) if is_delayed else None


class AnswerVersionStore:
    """The versions of one paper's answers."""

    def __init__(self, session: Session, paper_key: int) -> None:
        self._execute, self._paper_key = session.connection().execute, paper_key

    def add(self, versions: list[NewVersion], stored: Mapping[str, str], at: datetime) -> None:
        """Keep versions, at most one for an item. `stored` has each answer from before them."""
        rows = []
        for version in versions:
            row, text = version._asdict(), version.text
            del row["text"]
            start, end = _common_ends(stored.get(version.label, ""), text)
            row.update(same_start=start, same_end=end, middle=text[start : len(text) - end])
            rows.append({**row, "paper_id": self._paper_key, "received_at": at})
        if rows:
            self._execute(_ADD, rows)

    def outcomes_since(self, label: str, writer: str, stamp: int) -> set[str]:
        """What became of this version, and of any that its writer has sent since."""
        row = AnswerVersionRow
        query = select(row.outcome).where(row.paper_id == self._paper_key, row.label == label)
        return set(self._execute(query.where(row.writer == writer, row.stamp >= stamp)).scalars())

    def versions(self) -> dict[str, list[AnswerVersion]]:
        """Every version, by label and oldest first."""
        query = select(AnswerVersionRow).where(AnswerVersionRow.paper_id == self._paper_key)
        found: dict[str, list[AnswerVersion]] = {}
        stored: dict[str, str] = {}
        for row in self._execute(query.order_by(AnswerVersionRow.id)):
            before, earlier = stored.get(row.label, ""), found.setdefault(row.label, [])
            text = before[: row.same_start] + row.middle + before[len(before) - row.same_end :]
            about = row.stamp, row.writer, row.outcome, row.restored_by, row.received_at
            removed = len(before) - row.same_start - row.same_end
            earlier.append(AnswerVersion(len(earlier) + 1, row.label, text, *about, removed))
            if row.outcome == "saved":
                stored[row.label] = text
        return found


def _common_ends(old: str, new: str) -> tuple[int, int]:
    """How many characters two texts share at their start, and how many more at their end."""
    start = _common_start(old, new)
    return start, _common_start(old[start:][::-1], new[start:][::-1])


def _common_start(one: str, other: str) -> int:
    # Comparing slices is many times quicker than a loop over an essay's characters.
    lengths = range(1, min(len(one), len(other)) + 1)
    return bisect_left(lengths, True, key=lambda length: one[:length] != other[:length])
