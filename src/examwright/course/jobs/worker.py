"""The process that does one job, named on its standard input."""

import gc
import json
import math
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from examwright.course.exams import drafts
from examwright.course.exams.blueprints import blueprint_from_text
from examwright.course.exams.build import (
    FILES,
    BuildOptions,
    ReportProgress,
    build_exam,
    print_files,
)
from examwright.course.exams.built_exams import load_exam
from examwright.course.exams.printed_files import exam_record, keep_files
from examwright.course.folder import Course, open_course
from examwright.course.jobs.runner import Job, find_job, sitters_for, update_job
from examwright.course.marks.reports import publish_report
from examwright.errors import UserError
from examwright.exams.model import Exam

JobOutcome = dict[str, Any]
_REPORT_SECONDS, _HEARTBEAT_SECONDS = 0.4, 10.0


def run_job(course: Course, job: Job) -> None:
    work = {"build": _build, "print": _print, "report": _report}[job.kind]
    try:
        with _reporting(course, job) as progress:
            outcome = work(course, job, progress)
    except UserError as error:
        update_job(course, job.id, state="failed", outcome={"error": str(error)})
    else:
        update_job(course, job.id, state="done", outcome=outcome)


def _build(course: Course, job: Job, progress: ReportProgress) -> JobOutcome:
    request = job.request
    draft = drafts.find_draft(course, request["plan"])
    if draft.version != request["version"]:
        cause = "The draft was changed just as the build began, so nothing was built."
        raise UserError(cause, "Look at it, and build again.")
    sitters = sitters_for(course, draft, request["who"], request["which"])
    roster = drafts.roster_of(draft) if request["who"] == "roster" else None
    # The Build page has shown a roster whose encoding was open to choice, and it is too late now.
    notices = roster.notices if roster and not roster.code_page else ()
    blueprint = blueprint_from_text(course, draft.blueprint)
    options = BuildOptions(**request["options"])
    built = build_exam(course, blueprint, sitters, options, progress, most_kept=math.inf)
    drafts.mark_built(course, draft)
    return {
        "exam_key": built.record.key,
        "papers": len(built.exam.papers),
        "copying": built.copying,
        "removed": [each.id for each in built.removed],
        "retired": built.retired_id,
        "notes": list(built.notes),
        "warnings": [*map(str, notices), *built.warnings],
    }


def _print(course: Course, job: Job, progress: ReportProgress) -> JobOutcome:
    from examwright.printing import check_printing

    check_printing()
    record, exam = exam_record(course, job.exam), _on_roster(load_exam(course, job.exam))
    with TemporaryDirectory() as folder:
        warnings = print_files(course, exam, Path(folder), False, progress)
        keep_files(course, record, [Path(folder, each) for each in FILES])
    return {"warnings": list(dict.fromkeys(warnings))}


def _report(course: Course, job: Job, progress: ReportProgress) -> JobOutcome:
    return {"warnings": list(publish_report(course, job.exam, progress=progress).warnings)}


def _on_roster(exam: Exam) -> Exam:
    return replace(exam, papers=tuple(each for each in exam.papers if each.on_roster))


@contextmanager
def _reporting(course: Course, job: Job) -> Iterator[ReportProgress]:
    """A progress function. A thread stores its latest now and then, to show that the job lives."""
    latest: list[tuple[str, int, int]] = [(job.stage, 0, 0)]
    finished = threading.Event()

    def pass_on() -> None:
        said, said_at = latest[0], time.monotonic()
        while not finished.wait(_REPORT_SECONDS):
            if latest[0] != said or time.monotonic() - said_at > _HEARTBEAT_SECONDS:
                said, said_at = latest[0], time.monotonic()
                with suppress(UserError):  # a busy database is no reason to stop
                    update_job(course, job.id, stage=said[0], done=said[1], total=said[2])

    def progress(stage: str, done: int, total: int) -> None:
        latest[0] = stage, done, total

    thread = threading.Thread(target=pass_on, daemon=True)
    thread.start()
    try:
        yield progress
    finally:
        finished.set()
        thread.join()


def main() -> None:
    gc.set_threshold(200_000, 20, 100)  # as the command does, and for the same reason
    arguments = json.loads(sys.stdin.buffer.read())
    with open_course(arguments["db"], Path(arguments["folder"])) as course:
        course.output = Path(arguments["output"])
        if job := find_job(course, arguments["job"]):
            run_job(course, job)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(1)
