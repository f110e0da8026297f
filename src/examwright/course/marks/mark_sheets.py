"""Entering a sheet of marks without undoing, unseen, what has been marked since it was written."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from examwright.course.folder import Course
from examwright.course.marks.decisions import (
    digest,
    line_version,
    mark_text,
    new_decision,
    refuse_dropped,
    stored_text,
)
from examwright.course.marks.exam_marks import ExamMarks, open_exam_marks
from examwright.course.marks.results import ClassResults
from examwright.course.marks.sheet_cells import MarkCell, mark_cells, plain_number
from examwright.errors import Conflict, Difference, UserError, located
from examwright.exchange.notices import Notice, listed
from examwright.exchange.spreadsheets import Spreadsheet
from examwright.grading.decisions import Decision, DecisionsInForce, parse_marks
from examwright.grading.places import all_places
from examwright.grading.totals import ItemResult
from examwright.questions.marks import format_marks
from examwright.store.marks import EarlierResponse
from examwright.text.plurals import counted

USE_SHEET, KEEP_STORED = "sheet", "stored"
_LEAST_COPIED = 3  # cells that repeat automatic marks, in a sheet taken for a copy of the results
_DATE_LETTERS = 3  # as in "02-Jan", which a spreadsheet makes of "1/2"

_Key = tuple[str, str]  # a student id and a label


@dataclass(frozen=True)
class Disagreement:
    """A mark in a sheet that would replace a person's, or was given to another answer."""

    key: str  # stands for exactly these two marks, and names the choice between them
    difference: Difference
    is_unseen: bool  # whether the sheet shows that its marker cannot have known of the change


@dataclass(frozen=True)
class EnteredSheet:
    marks: ClassResults
    entered: int
    unchanged: int
    notices: list[Notice]
    disagreements: list[Disagreement]
    kept: int  # stored marks that were chosen over the sheet's
    batch: str  # names the entered marks to `undo_sheet`


def enter_sheet(
    course: Course,
    exam_id: str,
    table: Spreadsheet,
    *,
    why: str = "",
    by: str,
    columns: Mapping[str, str] | None = None,
    dry_run: bool = False,
    choices: Mapping[str, str] | None = None,
    every_cell: bool = False,
) -> EnteredSheet:
    """Enter a sheet of marks, wide or long. One bad mark stops it all.

    A cell that is empty, or only repeats a mark, changes nothing, unless `every_cell` is asked for.
    `choices` has `USE_SHEET` or `KEEP_STORED` for the key of each disagreement, and one that it
    lacks raises `Conflict`. It is None where nobody can be asked: then the sheet is used, and
    only a disagreement that `is_unseen` raises.
    """
    with open_exam_marks(course, exam_id, writing=not dry_run) as exam_marks:
        cells, notices = mark_cells(table, exam_marks.exam, columns or {})
        if not cells:
            raise UserError("There are no marks in it.", "Fill it in and save it.", file=table.name)
        sheet = _SheetComparison(exam_marks, why, by, every_cell)
        with located(file=table.name):
            sheet.compare(cells)
        disagreements = list(sheet.disagreements.values())
        if not dry_run:
            _refuse_undecided(disagreements, choices)
        kept = {
            x for x, y in sheet.disagreements.items() if (choices or {}).get(y.key) == KEEP_STORED
        }
        decisions = [each for key, each in sheet.decisions.items() if key not in kept]
        notices += sheet.notices()
        exam_marks.decide(decisions, dry_run=dry_run)
        return EnteredSheet(
            ClassResults(exam_marks.exam, exam_marks.results()),
            *(len(decisions), sheet.unchanged, notices, disagreements, len(kept)),
            batch=_batch_of(decisions[0]) if decisions else "",
        )


def undo_sheet(course: Course, exam_id: str, batch: str, *, by: str) -> str:
    """Take back a sheet's marks, but for any changed since. Returns a sentence that says so."""
    with open_exam_marks(course, exam_id, writing=True) as exam_marks:
        entered = [x for x in exam_marks.decisions if x.action == "mark" and _batch_of(x) == batch]
        in_force, places = DecisionsInForce(exam_marks.decisions), all_places(exam_marks.exam)
        undos = [
            new_decision(exam_marks, "undo", places[x.form][x.label], "", by, x.student)
            for x in entered
            if in_force.latest(x.student or "", x.label) is x
        ]
        if not undos:
            cause = "No mark from that sheet is in force."
            raise UserError(cause, "The history shows what has been entered and taken back.")
        exam_marks.decide(undos)
    said = f"Took back {counted(len(undos), 'mark')} from the sheet"
    said += f": {listed([f'{each.student} {each.label}' for each in undos])}."
    others = len(entered) - len(undos)
    return f"{said} {others} had been changed since, and stay as they are." if others else said


def _batch_of(decision: Decision) -> str:
    """The marks of one sheet are the only ones made at its very microsecond."""
    return f"{decision.at:%Y%m%d-%H%M%S-%f}"


def _refuse_undecided(found: list[Disagreement], choices: Mapping[str, str] | None) -> None:
    if choices is None:
        found = [each for each in found if each.is_unseen]
    else:
        found = [each for each in found if choices.get(each.key) not in (USE_SHEET, KEEP_STORED)]
    if found:
        raise Conflict(
            f"The sheet disagrees with what is stored on {counted(len(found), 'mark')}.",
            differences=[each.difference for each in found],
            version={each.key: USE_SHEET for each in found},
        )


class _SheetComparison:
    """Sorts a sheet's cells into new marks, repeats of what is stored, and out-of-date ones."""

    def __init__(self, exam_marks: ExamMarks, why: str, by: str, every_cell: bool) -> None:
        self._marks, self._why, self._by, self._every_cell = exam_marks, why, by, every_cell
        self._results = {each.paper.student.id: each for each in exam_marks.results()}
        self._in_force = DecisionsInForce(exam_marks.decisions)
        places = all_places(exam_marks.exam)
        self._places = {x.student.id: places[x.form] for x in exam_marks.exam.papers}
        self.decisions: dict[_Key, Decision] = {}
        self.disagreements: dict[_Key, Disagreement] = {}
        self._seen: set[_Key] = set()
        self._out_of_date: dict[_Key, str] = {}

    @property
    def unchanged(self) -> int:
        return len(self._seen - self.decisions.keys() - self._out_of_date.keys())

    def compare(self, cells: list[MarkCell]) -> None:
        copied = sum(self._repeats_automatic(each) for each in cells)
        is_copy = copied >= max(_LEAST_COPIED, len(cells) / 2)
        for cell in cells:
            is_exported = (cell.is_exported or is_copy) and not self._every_cell
            with located(place=f"{cell.student}, item {cell.label}"):
                self._compare(replace(cell, is_exported=is_exported))

    def notices(self) -> Iterator[Notice]:
        if old := list(self._out_of_date.values()):
            message = (
                f"These cells hold marks that have changed since, and were left: {listed(old)}."
            )
            yield Notice("file", f"{message} If one was meant, enter it by itself.")
        marked = dict.fromkeys(student for student, _ in self.decisions)
        if new := [x for x in marked if x not in self._results or self._results[x].total is None]:
            message = f"These have no answers on record, and now count as present: {listed(new)}."
            yield Notice("file", message)

    def _line(self, cell: MarkCell) -> ItemResult | None:
        result = self._results.get(cell.student)
        return result.lines.get(cell.label) if result else None

    def _repeats_automatic(self, cell: MarkCell) -> bool:
        line = self._line(cell)
        if not line or line.decision or line.verdict == "review" or cell.why:
            return False
        return plain_number(cell.text) == line.marks

    def _compare(self, cell: MarkCell) -> None:
        key, line, place = cell.key, self._line(cell), self._places[cell.student][cell.label]
        self._seen.add(key)
        if cell.is_exported and (cell.is_placeholder or (line and self._is_untouched(cell, line))):
            return
        refuse_dropped(self._in_force.latest(place.form, cell.label))
        marks, why = parse_marks(cell.text, place.item), cell.why or self._why
        if line and self._is_repeat(cell, line, marks):
            return
        new = new_decision(self._marks, "mark", place, why, self._by, cell.student, marks)
        if self.decisions.setdefault(key, new).marks != marks:
            raise UserError("Two sheets give it different marks.", "Change it on only one.")
        if disagreement := self._disagreement(cell, line, new):
            self.disagreements[key] = disagreement

    def _is_untouched(self, cell: MarkCell, line: ItemResult) -> bool:
        """Whether an exported cell holds what we put there, now or before a later change."""
        number, key = plain_number(cell.text), cell.key
        # The totals leave an unmarked answer's cell empty, so a zero there is no repeat.
        if number == line.marks and not (line.is_dropped or line.is_pending):
            return True
        is_current = cell.total == self._results[cell.student].total
        if is_current or number not in self._earlier_marks(cell, line):
            return line.is_dropped and not number
        now = "to be marked" if line.is_pending else format_marks(line.marks)
        now = "dropped" if line.is_dropped else now
        self._out_of_date[key] = f"{cell.student} {cell.label} ({cell.text.strip()}, now {now})"
        return True

    def _is_repeat(self, cell: MarkCell, line: ItemResult, marks: Decimal) -> bool:
        """Whether a cell adds nothing. Only the review sheet confirms a hand mark in doubt."""
        is_confirming = line.needs_review and (cell.answer is not None or not line.hand_mark)
        if marks != line.marks or is_confirming or line.verdict == "review":
            return False
        if line.hand_mark:
            return " ".join(cell.why.split()) in ("", line.hand_mark.why)
        return not (cell.why or self._every_cell)

    def _disagreement(
        self, cell: MarkCell, line: ItemResult | None, new: Decision
    ) -> Disagreement | None:
        is_other_answer = self._shows_another_answer(cell, line)
        old = line.decision if line else None
        is_confirming = cell.answer is not None or (line and new.marks == line.marks)
        if not is_other_answer and (not old or (line and line.needs_review and is_confirming)):
            return None
        yours = mark_text(new.marks or Decimal(0), self._places[cell.student][cell.label], new.why)
        difference = Difference(
            f"{cell.student}, {cell.label}",
            stored_text(line, with_answer=is_other_answer),
            f"For “{cell.answer}”, {yours}" if is_other_answer else yours,
        )
        key = digest(cell.key, line_version(line), new.marks)
        is_anothers = cell.answer is not None and old is not None and old.by != self._by
        return Disagreement(f"use-{key}", difference, is_other_answer or is_anothers)

    def _shows_another_answer(self, cell: MarkCell, line: ItemResult | None) -> bool:
        """Whether a row of the review sheet has an answer that is no longer the student's.

        A spreadsheet rewrites numbers and dates, so those must have other leading digits, or
        match an answer that was once stored.
        """
        shown = _letters(cell.answer or "")
        if cell.answer is None or line is None:
            return bool(shown)  # made absent since, or given a new paper
        if shown.casefold() == _letters(line.typed or "").casefold():
            return False
        if sum(map(str.isalpha, shown)) > (0 if line.place.item.part.is_written else _DATE_LETTERS):
            return True
        numbers = plain_number(shown), plain_number(_letters(line.typed or ""))
        if len({_leading_digits(x) for x in numbers if x is not None}) > 1:
            return True
        return any(shown == _letters(x.typed) for x in self._history[cell.key])

    def _earlier_marks(self, cell: MarkCell, line: ItemResult) -> set[Decimal]:
        """Every mark that the results may have shown for an item."""
        earlier = self._history[cell.key]
        automatic = [*((x.verdict, x.marks) for x in earlier), line.automatic[:2]]
        found = {marks for verdict, marks in automatic if verdict != "review"}
        own = self._marks.responses[cell.student]
        if own[cell.label].recorded_at > min(each.recorded_at for each in own.values()):
            found |= set() if earlier or line.verdict == "review" else {Decimal(0)}
        decided = (*self._decided[cell.key], *self._decided[line.place.form, cell.label])
        return found | {line.place.item.out_of if x.marks is None else x.marks for x in decided}

    @cached_property
    def _history(self) -> dict[_Key, list[EarlierResponse]]:
        found = defaultdict(list)
        for old in self._marks.book.earlier_responses():
            found[old.student, old.label].append(old)
        return found

    @cached_property
    def _decided(self) -> dict[tuple[str | int, str], list[Decision]]:
        """Marks that people have given, by student id or form index, and label."""
        found: dict[tuple[str | int, str], list[Decision]] = defaultdict(list)
        for each in self._marks.decisions:
            if each.action in ("mark", "give-everyone"):
                found[each.student or each.form, each.label].append(each)
        return found


def _letters(text: str) -> str:
    """Text without the spaces, and the apostrophes against formulas, that a sheet may add."""
    return "".join(text.replace("'", "").split())


def _leading_digits(number: Decimal) -> str:
    """The first three figures, which stay when a spreadsheet moves the point or rounds."""
    return f"{abs(number):.2e}"[:4]
