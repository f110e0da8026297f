"""Stored template versions, their summaries, and the templates added to the bank."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from functools import lru_cache
from hashlib import sha256
from typing import NamedTuple

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from examwright.exams.forms.summaries import Summary
from examwright.questions.model import Source
from examwright.store.database import insert_missing
from examwright.store.models.bank import AddedRow, AttachmentRow, FileRow, SummaryRow, VersionRow


class AddedTemplate(NamedTuple):
    version: str
    path: str


@lru_cache(maxsize=128)
def _digest(content: bytes) -> str:
    return sha256(content).hexdigest()


def version_of(source: Source) -> str:
    """The name of a version: the same for the same id, text and files, in any database."""
    files = (f"{name}:{_digest(content)}" for name, content in sorted(source.files.items()))
    return sha256("\0".join([source.id, source.text, *files]).encode()).hexdigest()


class BankStore:
    def __init__(self, session: Session) -> None:
        self._session = session

    def is_empty(self) -> bool:
        return self._session.scalar(select(VersionRow.digest).limit(1)) is None

    def keep(self, sources: Iterable[Source]) -> list[str]:
        """Store those that are new. Returns every one's version."""
        kept = [(version_of(source), source) for source in sources]
        # In one order, so that two writers on PostgreSQL cannot each wait for the other.
        ordered = sorted(dict(kept).items())
        files = {_digest(each): each for _, source in kept for each in source.files.values()}
        contents = [{"digest": key, "content": files[key]} for key in sorted(files)]
        versions = [{"digest": key, "template_id": x.id, "text": x.text} for key, x in ordered]
        attachments = [
            {"version": version, "name": name, "file": _digest(content)}
            for version, source in ordered
            for name, content in source.files.items()
        ]
        insert_missing(self._session, FileRow, contents)
        insert_missing(self._session, VersionRow, versions)
        insert_missing(self._session, AttachmentRow, attachments)
        return [version for version, _ in kept]

    def source(self, version: str) -> Source:
        row = self._session.get_one(VersionRow, version)
        attached = select(AttachmentRow.name, FileRow.content).join(FileRow)
        files = self._session.execute(attached.where(AttachmentRow.version == version))
        return Source(row.template_id, row.text, dict(files.all()))

    def summaries(self) -> dict[str, Summary]:
        """The stored summaries, by version."""
        query = select(VersionRow.template_id.label("id"), SummaryRow.__table__)
        rows = self._session.execute(query.join_from(SummaryRow, VersionRow)).mappings()
        return {str(row.pop("version")): Summary(**row) for row in map(dict, rows)}

    def keep_summaries(self, summaries: Mapping[str, Summary]) -> None:
        rows = [{**asdict(summaries[key]), "version": key} for key in sorted(summaries)]
        for row in rows:
            del row["id"]
        insert_missing(self._session, SummaryRow, rows)

    def added(self) -> dict[str, AddedTemplate]:
        rows = self._session.scalars(select(AddedRow))
        return {row.template_id: AddedTemplate(row.version, row.path) for row in rows}

    def add(self, source: Source, path: str = "") -> None:
        [version] = self.keep([source])
        if path:  # The file is now this template's, whichever it held before.
            self._session.execute(update(AddedRow).where(AddedRow.path == path).values(path=""))
        self._session.merge(AddedRow(template_id=source.id, version=version, path=path))

    def remove(self, template_id: str) -> None:
        """Take an added template out of the bank.

        Its versions stay, for the exams that use them.
        """
        self._session.execute(delete(AddedRow).where(AddedRow.template_id == template_id))
