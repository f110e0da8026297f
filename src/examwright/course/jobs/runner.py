"""Long jobs, such as a build. Each runs in a process of its own and reports to the database.

In a thread, printing would hold the interpreter and slow every student who was saving an answer.
"""

import json
import subprocess
import sys
import threading
from dataclasses import asdict, replace
from datetime import timedelta
from typing import Any, Literal

from examwright.course.exams import drafts
from examwright.course.exams.blueprints import blueprint_from_text
from examwright.course.exams.build_plan import BuildOptions
from examwright.course.exams.built_exams import load_exam
from examwright.course.exams.class_plan import class_of
from examwright.course.exams.drafts import Draft
from examwright.course.folder import Course
from examwright.course.online.sittings import load_exam_status
from examwright.errors import UserError
from examwright.exams.enrolment import Sitters
from examwright.exams.file_names import folded
from examwright.exchange.rosters import MAX_STUDENTS
from examwright.store.exams import ExamStore
from examwright.store.jobs import Job, JobStore
from examwright.store.models.base import now

__all__ = ["Job"]

JobKind = Literal["build", "print", "report"]
ClassSource = Literal["roster", "copies", "class"]
SILENCE = timedelta(seconds=90)  # after which a job is taken to have died with its server
MOST_AT_ONCE = 4
STOPPED = "The job stopped before it had finished, and nothing half-made was kept. Start it again."
_WORKER = "examwright.course.jobs.worker"


def sitters_for(course: Course, draft: Draft, who: ClassSource, which: str) -> Sitters:
    """The draft's roster, `which` many copies, or the class of the exam `which`."""
    if who == "roster":
        if not (roster := drafts.roster_of(draft)):
            raise UserError("There is no roster yet.", "Upload one, or ask for anonymous copies.")
        return roster.students
    if who == "class":
        if not which:
            raise UserError("No exam's class is chosen.", "Choose one under “Which exam”.")
        return class_of(load_exam(course, which))
    if not (which.isdecimal() and len(which) < 10 and 0 < int(which) <= MAX_STUDENTS):
        cause = "The number of copies is missing, or not one that can be printed."
        raise UserError(cause, f"Under “How many copies”, type one from 1 to {MAX_STUDENTS:,}.")
    return int(which)


def check_build(course: Course, draft: Draft, options: BuildOptions) -> str:
    """The id of the draft's exam, unless new papers would replace those being written."""
    exam_id = blueprint_from_text(course, draft.blueprint).id
    with course.database.reading() as session:
        is_replacing = options.on_change == "replace" and ExamStore(session).find(exam_id)
    if is_replacing and load_exam_status(course, exam_id).is_under_way:
        cause = f"Students are sitting '{exam_id}', and would lose their papers."
        raise UserError(cause, "Close it first, or give this exam another id.")
    return exam_id


def start_build(
    course: Course, draft: Draft, who: ClassSource, which: str, options: BuildOptions
) -> int:
    """Start building this version of a draft, for those whom `sitters_for` gives."""
    exam_id = check_build(course, draft, options)
    request = {
        "plan": draft.id,
        "version": draft.version,
        "who": who,
        "which": which,
        "options": asdict(drafts.build_options(course, draft, options)),
    }
    return start_job(course, "build", exam_id, request)


def start_job(course: Course, kind: JobKind, exam_id: str, request: dict[str, Any]) -> int:
    """Start a job and return its id, or that of the same job if it is running already."""
    with course.database.writing(lock="jobs") as session:
        store = JobStore(session)
        running = store.running_jobs(now() - SILENCE)
        for job in (each for each in running if folded(each.exam) == folded(exam_id)):
            if (job.kind, job.request) == (kind, request):
                return job.id
            raise UserError(f"'{exam_id}' is being printed already.", "Wait until that is done.")
        if len(running) >= MOST_AT_ONCE:
            raise UserError("Several exams are being printed.", "Wait until one is done.")
        job_id = store.add_job(kind, exam_id, request, "Starting")
    threading.Thread(target=_supervise, args=(course, job_id), daemon=True).start()
    return job_id


def find_job(course: Course, job_id: int) -> Job | None:
    with course.database.reading() as session:
        job = JobStore(session).job(job_id)
    if job and job.state == "running" and job.heard_at < now() - SILENCE:
        return replace(job, state="failed", outcome={"error": STOPPED})
    return job


def running_jobs(course: Course) -> list[Job]:
    with course.database.reading() as session:
        return JobStore(session).running_jobs(now() - SILENCE)


def update_job(course: Course, job_id: int, **columns: Any) -> None:
    with course.database.writing() as session:
        JobStore(session).change_job(job_id, **columns)


def _supervise(course: Course, job_id: int) -> None:
    place = course.database.location
    # Not on the command line, where other users of the machine could read its password.
    db = str(place.file) if place.file else place.url.render_as_string(hide_password=False)
    arguments = {
        "db": db,
        "folder": str(course.folder),
        "output": str(course.output),
        "job": job_id,
    }
    try:
        # -P: no file in the course's folder can pass for a module.
        command = [sys.executable, "-P", "-m", _WORKER]
        subprocess.run(command, input=json.dumps(arguments).encode(), check=True)
    except (OSError, subprocess.CalledProcessError):
        update_job(course, job_id, state="failed", outcome={"error": STOPPED})
