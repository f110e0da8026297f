"""Drill tries, each learner's memory of each template, and what is withheld."""

from collections.abc import Collection
from dataclasses import asdict, dataclass, fields
from datetime import datetime
from typing import Literal, NamedTuple

from sqlalchemy import ColumnElement, delete, select, update
from sqlalchemy.orm import Session

from examwright.practice.spaced_repetition import Memory
from examwright.practice.work import Work, work_from_json, work_to_json
from examwright.questions.model import Template
from examwright.questions.variants.variant import Variant
from examwright.store import exam_json
from examwright.store.bank import BankStore
from examwright.store.database import insert_missing
from examwright.store.exams import posed_template
from examwright.store.models.drills import MemoryRow, TryRow, WithheldRow

KEPT_FINISHED = 100  # tries for each learner
KEPT_UNFINISHED = 20

_MEMORY_COLUMNS = [each.name for each in fields(Memory)]


@dataclass(frozen=True)
class StoredTry:
    id: str
    template: Template
    variant: Variant
    work: Work
    moves: int = 0


class Withholding(NamedTuple):
    kind: Literal["topic", "template"]
    name: str


class DrillStore:
    """One learner's tries and memories. Nobody else's can be reached through it."""

    def __init__(self, session: Session, learner: str) -> None:
        self._session, self._learner = session, learner
        self._own = TryRow.learner == learner

    def find(self, try_id: str) -> StoredTry | None:
        if not try_id.isprintable():
            return None
        return next(iter(self._tries(TryRow.id == try_id)), None)

    def template_ids(self, try_ids: Collection[str]) -> dict[str, str]:
        """The template of each of those tries that is still kept, by the try's id."""
        wanted = TryRow.id.in_([each for each in try_ids if each.isprintable()])
        query = select(TryRow.id, TryRow.template_id).where(self._own, wanted)
        return dict(self._session.execute(query).all())

    def moves(self, try_id: str) -> int | None:
        query = select(TryRow.moves).where(self._own, TryRow.id == try_id)
        return self._session.scalar(query) if try_id.isprintable() else None

    def begun(self) -> list[StoredTry]:
        """The unfinished tries on which something has been done, latest first."""
        return self._tries(TryRow.finished_at.is_(None), TryRow.moves > 0)

    def variants(self, template_id: str) -> list[Variant]:
        query = select(TryRow.variant).where(self._own, TryRow.template_id == template_id)
        return [exam_json.variant_from(each) for each in self._session.scalars(query)]

    def begin(self, new: StoredTry, now: datetime) -> None:
        """Store a new try. The oldest make way, so that nobody can fill the database."""
        [version] = BankStore(self._session).keep([new.template.source])
        self._keep_latest(TryRow.finished_at.is_not(None), KEPT_FINISHED)
        self._keep_latest(TryRow.finished_at.is_(None), KEPT_UNFINISHED - 1)
        self._session.add(
            TryRow(
                id=new.id,
                learner=self._learner,
                template_id=new.template.id,
                version=version,
                changes=exam_json.changes_text(new.template.changes),
                variant=exam_json.variant_text(new.variant),
                work=work_to_json(new.work),
                moves=new.moves,
                begun_at=now,
            )
        )

    def move(self, try_id: str, moves: int, work: Work, finished_at: datetime | None) -> bool:
        """Store a try's work, and say whether that was done: not after more than `moves` moves."""
        change = (
            update(TryRow)
            .where(self._own, TryRow.id == try_id, TryRow.moves == moves)
            .values(work=work_to_json(work), moves=moves + 1, finished_at=finished_at)
        )
        return self._session.connection().execute(change).rowcount == 1

    def memories(self) -> dict[str, Memory]:
        """The learner's memories, by template id."""
        rows = self._session.scalars(select(MemoryRow).filter_by(learner=self._learner))
        return {row.template_id: _memory(row) for row in rows}

    def memory(self, template_id: str) -> Memory | None:
        row = self._session.get(MemoryRow, (self._learner, template_id))
        return _memory(row) if row else None

    def remember(self, template_id: str, memory: Memory) -> None:
        row = MemoryRow(learner=self._learner, template_id=template_id, **asdict(memory))
        self._session.merge(row)

    def _tries(self, *conditions: ColumnElement[bool]) -> list[StoredTry]:
        query = select(TryRow).where(self._own, *conditions).order_by(TryRow.begun_at.desc())
        return [
            StoredTry(
                row.id,
                posed_template(self._session, row.version, row.changes),
                exam_json.variant_from(row.variant),
                work_from_json(row.work),
                row.moves,
            )
            for row in self._session.scalars(query).all()
        ]

    def _keep_latest(self, condition: ColumnElement[bool], count: int) -> None:
        # Tries that were only looked at go before those that were worked on.
        order = ((TryRow.moves > 0).desc(), TryRow.begun_at.desc())
        spare = select(TryRow.id).where(self._own, condition).order_by(*order).offset(count)
        self._session.connection().execute(delete(TryRow).where(TryRow.id.in_(spare)))


def all_memories(session: Session) -> dict[str, dict[str, Memory]]:
    """Everyone's memories, by learner and then by template id."""
    found: dict[str, dict[str, Memory]] = {}
    for row in session.execute(select(MemoryRow.__table__)):
        found.setdefault(row.learner, {})[row.template_id] = _memory(row)
    return found


class WithheldStore:
    def __init__(self, session: Session) -> None:
        self._session = session

    def all(self) -> list[Withholding]:
        rows = self._session.execute(select(WithheldRow.kind, WithheldRow.name))
        return sorted(Withholding._make(row) for row in rows)

    def add(self, entries: Collection[Withholding]) -> None:
        insert_missing(self._session, WithheldRow, [each._asdict() for each in sorted(entries)])

    def remove(self, entries: Collection[Withholding]) -> None:
        for each in sorted(entries):
            self._session.execute(delete(WithheldRow).filter_by(**each._asdict()))


def _memory(row: object) -> Memory:
    return Memory(**{name: getattr(row, name) for name in _MEMORY_COLUMNS})
