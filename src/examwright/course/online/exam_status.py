"""Where an online exam and each of its students stand, at one moment."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from examwright.course.accounts.access_codes import find_named
from examwright.course.online.submissions import PaperStatus
from examwright.course.online.times import stated
from examwright.exams.model import Exam
from examwright.exchange.notices import listed
from examwright.questions.model import WrittenStep
from examwright.store.exams import ExamRecord
from examwright.store.sittings import OnlinePaper, Sitting

Phase = Literal["not-online", "scheduled", "open", "extra-time", "closed", "released"]


@dataclass(frozen=True)
class ExamStatus:
    """An exam's sitting and everyone on its roster, at one moment."""

    exam: ExamRecord
    sitting: Sitting
    online_papers: Sequence[OnlinePaper]
    at: datetime

    @property
    def still_writing(self) -> list[OnlinePaper]:
        """Those who can yet save an answer, whether or not they have started."""
        return [
            each
            for each in self.online_papers
            if self.sitting.is_open(self.at, each.submission.extra_minutes)
            and not each.submission.submitted_at
        ]

    @property
    def phase(self) -> Phase:
        sitting = self.sitting
        if sitting.released_at:
            return "released"
        if not sitting.opens_at:
            return "not-online"
        if not sitting.has_opened(self.at):
            return "scheduled"
        if sitting.is_open(self.at):
            return "open"
        return "extra-time" if self.still_writing else "closed"

    @property
    def is_under_way(self) -> bool:
        return self.phase in ("open", "extra-time")

    @property
    def is_over(self) -> bool:
        """Whether it cannot be opened, being released or replaced."""
        return bool(self.sitting.released_at or self.exam.replaced_at)

    @property
    def was_started(self) -> bool:
        return any(each.submission.started_at for each in self.online_papers)

    @property
    def version(self) -> str:
        """A text that changes whenever its times do."""
        times = self.sitting.opens_at, self.sitting.closes_at, self.sitting.stopped_at
        return "/".join(f"{each.timestamp():.6f}" if each else "" for each in times)

    @property
    def summary(self) -> str:
        """Where it stands, in a sentence or two."""
        sitting, zone = self.sitting, self.sitting.zone
        if sitting.released_at:
            return f"The results were released on {stated(sitting.released_at, zone)}."
        if not sitting.opens_at:
            return "It has not been opened online."
        closes = sitting.deadline()
        until = f"until {stated(closes, zone)}" if closes else "until it is closed by hand"
        if self.phase == "scheduled":
            return f"It opens on {stated(sitting.opens_at, zone)}, {until}."
        if self.phase == "open" or not closes:
            return f"It is open {until}."
        late = self.still_writing
        end = sitting.deadline(max((x.submission.extra_minutes for x in late), default=0))
        who = listed([each.student_id for each in late])
        extra = f" Extra time runs until {stated(end, zone)} for {who}." if late and end else ""
        return f"It closed on {stated(closes, zone)}.{extra}"

    @property
    def paper_statuses(self) -> list[PaperStatus]:
        return [PaperStatus(each, self.at) for each in self.online_papers]

    def paper_status(self, student_id: str) -> PaperStatus:
        return find_named(
            {each.online_paper.student_id: each for each in self.paper_statuses}, student_id
        )


def sketch_warning(exam: Exam) -> str:
    """A warning that names the items whose model answer has a drawing, if there are any."""
    labels = [
        item.label + (f" on form {form.name}" if exam.forms[1:] else "")
        for form in exam.forms
        for piece in form.pieces
        for item in piece.items
        if isinstance(item.part.step, WrittenStep) and item.part.step.sketches
    ]
    if not labels:
        return ""
    return (
        f"Students can only type online, but the model answer has a sketch for {listed(labels)}. "
        "Collect sketches on paper, or set other questions."
    )
