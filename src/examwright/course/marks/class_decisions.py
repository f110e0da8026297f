"""Dropping an item, giving everyone its marks, and taking either back."""

from dataclasses import dataclass
from typing import Literal

from examwright.course.folder import Course
from examwright.course.marks.decisions import decision_name, decision_version, new_decision
from examwright.course.marks.exam_marks import open_exam_marks
from examwright.errors import Conflict, Difference, UserError
from examwright.grading.decisions import Decision, DecisionsInForce
from examwright.grading.places import Place, find_everywhere, name_of

ClassAction = Literal["drop", "give-everyone", "undo"]
_ASKED_FOR = {"drop": "Drop it.", "give-everyone": "Give everyone its marks.", "undo": "Undo it."}


class NothingToUndo(UserError):
    """The item has been neither dropped nor given to everyone."""


@dataclass(frozen=True)
class ClassEdit:
    """What a decision on one item for the whole class does."""

    name: str  # the item's label, or its label on each form
    places: list[Place]
    before: Decision | None
    after: Decision | None
    changed_totals: int  # students whose total or maximum is different
    hand_marks: int  # that it sets aside

    @property
    def undone(self) -> str:
        """What an undo took back, and any decision that it uncovered, as sentences."""
        said = f"Took back {decision_name(self.before)} on {self.name}." if self.before else ""
        return f"{said} That leaves {decision_name(self.after)}." if self.after else said


def decide_for_everyone(
    course: Course,
    exam_id: str,
    label: str,
    action: ClassAction,
    *,
    why: str,
    by: str,
    version: str | None = None,
    dry_run: bool = False,
) -> ClassEdit:
    """Decide on the item `label` ("2b", or "A:2b" for that of form A), on every form.

    `version` is `decision_version` the decision that the person saw in force.
    """
    with open_exam_marks(course, exam_id, writing=not dry_run) as exam_marks:
        places = find_everywhere(exam_marks.exam, label)
        name, first = name_of(exam_marks.exam, places), places[0]

        def in_force() -> Decision | None:
            return DecisionsInForce(exam_marks.decisions).latest(first.form, first.item.label)

        before, old_results = in_force(), exam_marks.results()
        if action == "undo" and not before:
            cause = f"{name} has been neither dropped nor given to everyone."
            raise NothingToUndo(cause, "To take back one student's mark, name the student too.")
        if before and version not in (None, decision_version(before)):
            stored = f"{decision_name(before)}: {before.why}"
            raise Conflict(
                f"What was decided about {name} has changed since it was shown.",
                differences=[Difference(name, stored[0].upper() + stored[1:], _ASKED_FOR[action])],
                version={"version": decision_version(before)},
            )
        if not before or before.action != action:
            decisions = [new_decision(exam_marks, action, each, why, by) for each in places]
            exam_marks.decide(decisions, dry_run=dry_run)
        pairs = list(zip(old_results, exam_marks.results(), strict=True))
        return ClassEdit(
            *(name, places, before, in_force()),
            changed_totals=sum((x.total, x.out_of) != (y.total, y.out_of) for x, y in pairs),
            hand_marks=sum(
                bool(line.hand_mark and not new.lines[each].hand_mark)
                for old, new in pairs
                for each, line in old.lines.items()
            ),
        )
