"""Drafts, uploads, jobs and printed files."""

from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from examwright.store.database import insert_for
from examwright.store.marks import storable
from examwright.store.models.base import Base, now
from examwright.store.models.drafts import DraftRow, ExamFileRow, JobRow, UploadRow


@dataclass(frozen=True)
class Draft:
    id: int
    blueprint: str
    roster_name: str
    roster: bytes
    edits: int
    edited_at: datetime


@dataclass(frozen=True)
class Upload:
    id: str
    name: str
    content: bytes


@dataclass(frozen=True)
class Job:
    id: int
    kind: str
    exam: str
    request: dict[str, Any]
    state: str
    stage: str
    done: int
    total: int
    outcome: dict[str, Any]
    heard_at: datetime


@dataclass(frozen=True)
class ExamFile:
    name: str
    revision: int
    made_at: datetime
    size: int


def _columns(record: type, model: type[Base]) -> Any:
    return select(*(getattr(model, each.name) for each in fields(record)))


class WorkshopStore:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._execute = session.connection().execute

    def drafts(self) -> list[Draft]:
        query = _columns(Draft, DraftRow).order_by(DraftRow.edited_at.desc())
        return [Draft(*row) for row in self._execute(query)]

    def draft(self, draft_id: int) -> Draft | None:
        row = self._execute(_columns(Draft, DraftRow).where(DraftRow.id == draft_id)).first()
        return Draft(*row) if row else None

    def add_draft(self, blueprint: str) -> int:
        row = DraftRow(blueprint=storable(blueprint), roster_name="", roster=b"", edits=0)
        row.edited_at = now()
        self._session.add(row)
        self._session.flush()
        return row.id

    def change_draft(self, draft_id: int, **columns: Any) -> None:
        held = {name: storable(x) if isinstance(x, str) else x for name, x in columns.items()}
        change = update(DraftRow).where(DraftRow.id == draft_id)
        self._execute(change.values(edited_at=now(), **held))

    def drop_draft(self, draft_id: int) -> None:
        self._execute(delete(DraftRow).where(DraftRow.id == draft_id))

    def upload(self, upload_id: str) -> Upload | None:
        query = _columns(Upload, UploadRow).where(UploadRow.id == storable(upload_id))
        row = self._execute(query).first()
        return Upload(*row) if row else None

    def add_upload(self, upload: Upload, forget_before: datetime) -> None:
        self._execute(delete(UploadRow).where(UploadRow.uploaded_at < forget_before))
        name, content = storable(upload.name), upload.content
        self._session.add(UploadRow(id=upload.id, name=name, content=content, uploaded_at=now()))

    def drop_upload(self, upload_id: str) -> None:
        self._execute(delete(UploadRow).where(UploadRow.id == upload_id))

    def job(self, job_id: int) -> Job | None:
        row = self._execute(_columns(Job, JobRow).where(JobRow.id == job_id)).first()
        return Job(*row) if row else None

    def running_jobs(self, heard_since: datetime) -> list[Job]:
        running = (JobRow.state == "running", JobRow.heard_at > heard_since)
        return [Job(*row) for row in self._execute(_columns(Job, JobRow).where(*running))]

    def add_job(self, kind: str, exam: str, request: dict[str, Any], stage: str) -> int:
        row = JobRow(kind=kind, exam=exam, request=request, state="running", stage=stage)
        row.done, row.total, row.outcome, row.heard_at = 0, 0, {}, now()
        self._session.add(row)
        self._session.flush()
        return row.id

    def change_job(self, job_id: int, **columns: Any) -> None:
        """A job that has ended stays as it ended."""
        change = update(JobRow).where(JobRow.id == job_id, JobRow.state == "running")
        self._execute(change.values(heard_at=now(), **columns))

    def files(self, exam_key: int) -> dict[str, ExamFile]:
        query = _columns(ExamFile, ExamFileRow).where(ExamFileRow.exam_id == exam_key)
        return {row.name: ExamFile(*row) for row in self._execute(query)}

    def content(self, exam_key: int, name: str) -> bytes:
        query = select(ExamFileRow.content).filter_by(exam_id=exam_key, name=name)
        return self._execute(query).scalar_one()

    def put_file(self, exam_key: int, name: str, revision: int, content: bytes) -> None:
        row = {"revision": revision, "made_at": now(), "size": len(content), "content": content}
        statement = insert_for(self._session, ExamFileRow).values(
            exam_id=exam_key, name=name, **row
        )
        changed = {column: statement.excluded[column] for column in row}
        self._execute(
            statement.on_conflict_do_update(index_elements=["exam_id", "name"], set_=changed)
        )
