"""Long jobs that the browser starts, and their progress."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import update
from sqlalchemy.orm import Session

from examwright.store.models.base import now
from examwright.store.models.jobs import JobRow
from examwright.store.records import select_record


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


class JobStore:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._execute = session.connection().execute

    def job(self, job_id: int) -> Job | None:
        row = self._execute(select_record(Job, JobRow).where(JobRow.id == job_id)).first()
        return Job(*row) if row else None

    def running_jobs(self, heard_since: datetime) -> list[Job]:
        running = (JobRow.state == "running", JobRow.heard_at > heard_since)
        return [Job(*row) for row in self._execute(select_record(Job, JobRow).where(*running))]

    def add_job(self, kind: str, exam: str, request: dict[str, Any], stage: str) -> int:
        row = JobRow(kind=kind, exam=exam, request=request, state="running", stage=stage)
        row.done, row.total, row.outcome, row.heard_at = 0, 0, {}, now()
        self._session.add(row)
        self._session.flush()
        return row.id

    def change_job(self, job_id: int, **columns: Any) -> None:
        """Set some columns of a running job. One that has ended stays as it ended."""
        change = update(JobRow).where(JobRow.id == job_id, JobRow.state == "running")
        self._execute(change.values(heard_at=now(), **columns))
