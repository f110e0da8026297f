"""What a student's page is told of their paper, when it is made and whenever its script asks."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from examwright.course.online.submissions import OwnPaper, PaperStatus, milliseconds, own_paper
from examwright.course.online.times import now, stated
from examwright.web.answer_boxes import ReadAs, reading_of
from examwright.web.site import course

_READINGS_REMEMBERED = 50_000


def clock_json(paper_status: PaperStatus) -> dict[str, Any]:
    """The server's time, and the paper's state and times."""
    online_paper, deadline = paper_status.online_paper, paper_status.deadline
    sitting, submission = online_paper.sitting, online_paper.submission
    stored = {} if paper_status.is_writing else submission.answers
    return {
        "stamps": {label: each.stamp for label, each in stored.items()},
        "paper": online_paper.paper_code,
        "student": online_paper.student_id,
        "state": paper_status.state,
        "now": milliseconds(now()),
        "opens": sitting.opens_at and milliseconds(sitting.opens_at),
        "closes": deadline and milliseconds(deadline),
        "closing": deadline and stated(deadline, sitting.zone),
        "can_extend": not (sitting.stopped_at or sitting.released_at),
        "revision": paper_status.revision,
        "unused": submission.unused,
        "wording": submission.started_at and own_paper(course(), online_paper).wording,
    }


def answers_json(paper_status: PaperStatus, labels: Iterable[str] | None = None) -> dict[str, Any]:
    """By label, the stored answers and how each is read: these, or else all."""
    own = own_paper(course(), paper_status.online_paper)
    stored = paper_status.online_paper.submission.answers
    told = {}
    for label in stored if labels is None else (each for each in labels if each in stored):
        read = reading(own, label, stored[label].text)
        told[label] = {**stored[label]._asdict(), "says": read.says, "refused": read.is_refused}
    return told


def reading(own: OwnPaper, label: str, text: str) -> ReadAs:
    is_written = own.places[label].item.part.is_written
    return ReadAs() if is_written else _cached_reading(own, label, text)


@lru_cache(_READINGS_REMEMBERED)
def _cached_reading(own: OwnPaper, label: str, text: str) -> ReadAs:
    # A class submits all at once, and each answer was read when it was saved.
    place = own.places[label]
    variant = own.paper.variants[place.piece.index]
    return reading_of(place.item, variant, text, own.exam.rules.decimal_mark)
