"""The page that follows a long job, such as a build, and then offers what it made."""

from flask import abort, jsonify, render_template
from flask.typing import ResponseReturnValue

from examwright.course.exams import class_roster, printed_files
from examwright.course.exams.built_exams import list_exams
from examwright.course.jobs import runner
from examwright.web.access import wants_json
from examwright.web.site import course


def job(job_id: int) -> ResponseReturnValue:
    found = runner.find_job(course(), job_id) or abort(404)
    if wants_json():
        return jsonify(state=found.state, stage=found.stage, done=found.done, total=found.total)
    present = _present_state(found) if found.state == "done" else {"choices": _choices(found)}
    return render_template("staff/job.html", job=found, exam_id=found.exam, **present)


def _choices(job: runner.Job) -> dict[str, object]:
    """What was chosen on the Build page, as its fields."""
    if job.kind != "build":
        return {}
    who, options = job.request["who"], job.request["options"]
    chosen = {name: options.get(name) for name in ("on_change", "unlisted", "new_ids")}
    if who != "roster":
        chosen[who] = job.request["which"]
    return {**chosen, "who": who, "allow_repeats": options["allow_repeats"] or None}


def _present_state(job: runner.Job) -> dict[str, object]:
    """What has become of a job's work since."""
    exam, outcome = printed_files.exam_record(course(), job.exam), job.outcome
    if outcome.get("exam_key", exam.key) != exam.key:
        return {"is_replaced": True, "files": {}}
    removed = set(outcome.get("removed", ()))
    retired = (each for each in list_exams(course()) if each.id == outcome.get("retired"))
    return {
        "files": printed_files.current_files(course(), exam),
        "removed": [x for x in class_roster.off_roster(course(), exam.id) if x.id in removed],
        "retired": next(retired, None),
    }
