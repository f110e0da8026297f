"""Uploaded files that await confirmation."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import delete
from sqlalchemy.orm import Session

from examwright.store.marks import storable
from examwright.store.models.base import now
from examwright.store.models.uploads import UploadRow
from examwright.store.records import select_record


@dataclass(frozen=True)
class Upload:
    id: str
    name: str
    content: bytes


class UploadStore:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._execute = session.connection().execute

    def upload(self, upload_id: str) -> Upload | None:
        query = select_record(Upload, UploadRow).where(UploadRow.id == storable(upload_id))
        row = self._execute(query).first()
        return Upload(*row) if row else None

    def add_upload(self, upload: Upload, forget_before: datetime) -> None:
        self._execute(delete(UploadRow).where(UploadRow.uploaded_at < forget_before))
        name, content = storable(upload.name), upload.content
        self._session.add(UploadRow(id=upload.id, name=name, content=content, uploaded_at=now()))

    def drop_upload(self, upload_id: str) -> None:
        self._execute(delete(UploadRow).where(UploadRow.id == upload_id))
