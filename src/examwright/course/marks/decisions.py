"""Making a decision about a mark, putting one in words, and telling when one has changed."""

from decimal import Decimal
from hashlib import sha256

from examwright.course.marks.exam_marks import ExamMarks
from examwright.course.marks.rubrics import MAX_WHY
from examwright.errors import UserError
from examwright.exchange.notices import quoted
from examwright.grading.decisions import Action, Decision
from examwright.grading.places import Place
from examwright.grading.rubrics import JudgedRubric
from examwright.grading.totals import ItemResult
from examwright.questions.marks import format_marks


def new_decision(
    exam_marks: ExamMarks,
    action: Action,
    place: Place,
    why: str,
    by: str,
    student: str | None = None,
    marks: Decimal | None = None,
    rubric: JudgedRubric | None = None,
) -> Decision:
    """A decision that records the answer and the automatic mark on which it was made."""
    why, label = tidy_reason(why), place.item.label
    if not why and action != "undo":
        raise UserError("No reason is given.", "Say why, in words that the student could be shown.")
    response = exam_marks.responses.get(student or "", {}).get(label)
    automatic = response.marked.marks if response and response.marked else Decimal(0)
    return Decision(
        *(action, place.form, label, student, marks, why, by, exam_marks.now),
        typed=response.typed if response else None,
        rubric=rubric,
        automatic=automatic if action == "mark" else None,
    )


def tidy_reason(why: str) -> str:
    """A reason on one line. One that is too long is refused, never cut."""
    why = " ".join(why.split())
    if len(why) > MAX_WHY:
        raise UserError(f"The reason is longer than {MAX_WHY:,} characters.", "Shorten it.")
    return why


def refuse_dropped(in_force: Decision | None) -> None:
    if in_force and in_force.action == "drop":
        raise UserError(f"{in_force.label} has been dropped.", "Undo that before marking it.")


def digest(*parts: object) -> str:
    return sha256(ascii(parts).encode()).hexdigest()[:12]


def decision_version(decision: Decision | None) -> str:
    """A short text that stands for a decision, or for there being none."""
    return digest(decision and (decision.action, decision.at.isoformat(), decision.by))


def line_version(line: ItemResult | None) -> str:
    """A short text that stands for an item's answer and the decision in force on it."""
    typed, decision = (line.typed, line.decision) if line else (None, None)
    return f"{digest(typed or '')}.{decision_version(decision)}"


def is_same_answer(version: str, other: str) -> bool:
    """Whether two of an item's versions differ at most in the decision."""
    return version.partition(".")[0] == other.partition(".")[0]


def decision_name(decision: Decision) -> str:
    """A decision as a noun: "the mark of 2 by Ann"."""
    what = {"drop": "the drop", "give-everyone": "the full marks for everyone"}.get(
        decision.action, f"the mark of {format_marks(decision.marks or Decimal(0))}"
    )
    return f"{what} by {decision.by}" if decision.by else what


def mark_text(marks: Decimal, place: Place, why: str, by: str = "") -> str:
    """A mark as it is shown beside another: "2 out of 3, by Ann: Clear"."""
    text = f"{format_marks(marks)} out of {format_marks(place.item.out_of)}"
    return text + f", by {by}" * bool(by) + f": {why}" * bool(why)


def stored_text(line: ItemResult | None, *, with_answer: bool = False) -> str:
    """An item's present mark, to be shown to someone who is about to replace it."""
    if line is None:
        return "Absent"
    if line.hand_mark:
        text = mark_text(line.marks, line.place, line.hand_mark.why, line.hand_mark.by)
    elif line.decision:
        text = f"{line.reason} ({line.decision.by})"
    else:
        text = (
            "Still to be marked"
            if line.is_pending
            else mark_text(line.marks, line.place, line.reason)
        )
    return f"The answer is now “{line.typed or ''}”. {text}" if with_answer else text


def review_reason(line: ItemResult) -> str:
    """Why a mark given by hand is in the review queue, if it is."""
    given = f"Its mark of {format_marks(line.marks)} was given by hand"
    if line.hand_mark and line.is_outdated:
        return f"{given} when the answer was {quoted(line.hand_mark.typed or '')}."
    if line.is_below_automatic:
        return f"{given}, and it would now get {format_marks(line.automatic.marks)} automatically."
    if (marks := line.new_rubric_marks) is not None:
        return f"{given}, and its ticks add up to {format_marks(marks)} by the corrected rubric."
    return ""
