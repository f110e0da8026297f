"""The form with which one answer is marked: what it is filled with, and what a post of it means."""

from dataclasses import dataclass

from flask import request

from examwright.course.marks.decisions import digest, line_version
from examwright.course.marks.manual_marks import ItemChange
from examwright.course.marks.rubrics import ticks_and_comment
from examwright.errors import UserError
from examwright.grading.places import Place
from examwright.grading.rubrics import earned, judged, rubric_of
from examwright.grading.totals import ItemResult
from examwright.questions.marks import format_marks
from examwright.questions.model import RubricLine
from examwright.web.filters import fingerprint

_CONTROLS = ("answer", "marks", "met", "why")


@dataclass(frozen=True)
class MarkForm:
    student: str
    paper_code: str
    place: Place
    line: ItemResult | None  # None for a student with nothing on record
    id: str  # which the ids of its controls begin with
    item_key: str  # such as "A:2b" among all answers to that item; empty on a student's paper

    @property
    def rubric(self) -> tuple[RubricLine, ...]:
        return rubric_of(self.place)

    @property
    def is_written(self) -> bool:
        return self.place.item.part.is_written

    @property
    def why_label(self) -> str:
        return "Comment for the student" if self.is_written else "Why (the student sees it)"

    @property
    def answer(self) -> str:
        """The answer on one line, which is all that its box holds."""
        return " ".join(((self.line and self.line.typed) or "").splitlines())

    @property
    def marks(self) -> str:
        return format_marks(self.line.marks) if self.line and self.line.hand_mark else ""

    @property
    def ticks(self) -> tuple[int, ...]:
        return self._ticks_and_comment[0]

    @property
    def why(self) -> str:
        return self._ticks_and_comment[1]

    @property
    def is_off_rubric(self) -> bool:
        """Whether the mark that was given is not the sum of the ticks."""
        if not (self.rubric and self.line and self.line.hand_mark):
            return False
        return self.line.marks != earned(judged(self.place, self.ticks))

    @property
    def hidden(self) -> dict[str, str]:
        """`filled` has a fingerprint of each control, to tell which the marker has changed."""
        filled = (self.answer, self.marks, " ".join(map(str, self.ticks)), self.why)
        return {
            "student": self.student,
            "label": self.place.item.label,
            "paper": self.paper_code,
            "rubric": digest(self.rubric),
            "version": line_version(self.line),
            "shown": fingerprint((self.line and self.line.typed) or ""),
            "filled": " ".join(fingerprint(each.strip()) for each in filled),
            "pile": self.item_key,
        }

    @property
    def _ticks_and_comment(self) -> tuple[tuple[int, ...], str]:
        given = self.line and self.line.hand_mark
        return ticks_and_comment(self.place, given) if given else ((), "")


def refuse_outdated(form: MarkForm) -> None:
    """Refuse a post that was made on another paper, or whose ticks would fall on other lines."""
    for name, cause in (
        ("paper", f"{form.student} has been issued a new paper"),
        ("rubric", "The rubric has been corrected"),
    ):
        if request.form.get(name) not in (None, form.hidden[name]):
            raise UserError(f"{cause} since this was shown.", "Nothing was saved: reload the page.")


def posted_change(form: MarkForm) -> ItemChange:
    """What the posted form asks for. Whichever button was pressed, all that was typed is used."""
    sent, edited = request.form, _edited_controls()
    marks, why = sent.get("marks", "").strip(), sent.get("why", "").strip()
    ticks = tuple(at for at in range(len(form.rubric)) if str(at) in sent.getlist("met"))
    answer = sent.get("answer", "") if "answer" in edited else None
    if sent.get("do") == "correct":
        is_marking = "marks" in edited or (edited == {"why"} and bool(form.marks))
        if not (marks and is_marking):
            # A reason that was filled in belongs to the mark by hand, not to this reading.
            return ItemChange(sent.get("answer", ""), why="" if why == form.why else why)
    if "met" in edited and "marks" not in edited and "summed" not in sent:
        marks = format_marks(earned(judged(form.place, ticks)))  # no script has added them up
    if not marks and not ticks:
        if answer is not None:
            return ItemChange(answer, why=why)
        mend = "Tick what was earned, or type a mark" if form.rubric else "Type a mark"
        raise UserError("“Marks” is empty.", f"{mend}: 0 if nothing was earned.")
    if not why and not form.rubric:
        raise UserError(f"“{form.why_label}” is empty.", "A mark by hand needs a reason.")
    return ItemChange(answer, marks or None, ticks if form.rubric else None, why)


def _edited_controls() -> set[str]:
    """The names of the controls that no longer hold what the page filled them with."""
    filled = zip(_CONTROLS, request.form.get("filled", "").split(), strict=False)
    return {
        name
        for name, was in filled
        if (name in request.form or name == "met")
        and fingerprint(" ".join(request.form.getlist(name)).strip()) != was
    }
