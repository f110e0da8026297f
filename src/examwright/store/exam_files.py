"""An exam's printed files, kept where every server can reach them."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import select
from sqlalchemy.orm import Session

from examwright.store.database import insert_for
from examwright.store.models.base import now
from examwright.store.models.exam_files import ExamFileRow
from examwright.store.records import select_record


@dataclass(frozen=True)
class ExamFile:
    name: str
    revision: int
    marks_version: str | None
    made_at: datetime
    size: int


class ExamFileStore:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._execute = session.connection().execute

    def files(self, exam_key: int) -> dict[str, ExamFile]:
        query = select_record(ExamFile, ExamFileRow).where(ExamFileRow.exam_id == exam_key)
        return {row.name: ExamFile(*row) for row in self._execute(query)}

    def content(self, exam_key: int, name: str) -> bytes:
        query = select(ExamFileRow.content).filter_by(exam_id=exam_key, name=name)
        return self._execute(query).scalar_one()

    def put_file(
        self,
        exam_key: int,
        name: str,
        revision: int,
        content: bytes,
        marks_version: str | None = None,
    ) -> None:
        row = {"revision": revision, "made_at": now(), "size": len(content), "content": content}
        row["marks_version"] = marks_version
        statement = insert_for(self._session, ExamFileRow).values(
            exam_id=exam_key, name=name, **row
        )
        changed = {column: statement.excluded[column] for column in row}
        self._execute(
            statement.on_conflict_do_update(index_elements=["exam_id", "name"], set_=changed)
        )
