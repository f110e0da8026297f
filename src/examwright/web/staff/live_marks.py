"""Telling an open page that an exam's marks have not changed, without loading them."""

from flask import Response, abort, request

from examwright.course.exams.printed_files import marks_version
from examwright.course.marks.decisions import digest
from examwright.course.online.sittings import ExamStatus
from examwright.web.site import course


def live_version(exam_status: ExamStatus, *others: object) -> str:
    """The page's `data-live-version`. A refresh that names it ends here, with no content.

    Call it before reading the marks. `others` is whatever else the page shows.
    """
    exam = exam_status.exam
    marks = marks_version(course(), exam), course().decimal_mark
    version = digest(exam, exam_status.phase, exam_status.summary, marks, others)
    if request.headers.get("X-Live-Version") == version:
        abort(Response(status=204))
    return version
