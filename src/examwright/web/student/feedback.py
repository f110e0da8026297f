"""A student's own feedback as a PDF, once the results are released."""

import threading

from flask import Blueprint, abort, redirect, url_for
from flask.typing import ResponseReturnValue

from examwright.course.marks.reports import student_feedback
from examwright.course.online import submissions
from examwright.web.access import open_to, student_id
from examwright.web.notices import flash_notice
from examwright.web.site import course
from examwright.web.staff.forms import DRAWING, download

pages = Blueprint("student_feedback", __name__, url_prefix="/exams")

# PDFs are printed one at a time, and a class waiting for them must not hold all of the threads.
_places_in_queue = threading.BoundedSemaphore(6)
_BUSY = "Many students are downloading their feedback. Try again in a minute."


@pages.get("/<exam_id>/feedback")
@open_to("students")
def pdf(exam_id: str) -> ResponseReturnValue:
    paper_status = submissions.find_paper_status(course(), exam_id, student_id() or abort(401))
    exam, result = submissions.released_result(course(), paper_status)
    if not _places_in_queue.acquire(blocking=False):
        flash_notice(_BUSY, "warn")
        return redirect(url_for("exams.exam", exam_id=exam_id), 303)
    try:
        with DRAWING:
            return download(*student_feedback(course(), exam, result))
    finally:
        _places_in_queue.release()
