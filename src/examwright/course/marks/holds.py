"""Holding a file's doubtful answers for a person, and saying why."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from examwright.course.marks.exam_marks import BY_HAND, HELD, ExamMarks, MarkChange
from examwright.errors import UserError
from examwright.exams.file_names import REPLACED
from examwright.exchange.notices import Notice, listed
from examwright.exchange.responses import Doubt, ResponseTable
from examwright.grading.key_check.moved import (
    fits_other_papers,
    moved_answers,
    rows_of_other_papers,
)
from examwright.grading.key_check.rescaled import rescaled_answers
from examwright.grading.key_check.table import Cell, Finding, MarkedTable
from examwright.grading.verdicts import NOTHING, AutomaticMark
from examwright.store.marks import Response
from examwright.text.plurals import counted

_AS_TYPED = "To mark the table just as it stands, pass --as-typed."
_SETTLE = "Say what each is, or correct the table and grade it again."


def held_mark(reason: str) -> AutomaticMark:
    return AutomaticMark("review", NOTHING, reason, (HELD,))


def hold_reason(response: Response | None) -> str:
    """Why an answer is held; nothing if it is not."""
    marked = response.marked if response else None
    return marked.reason if marked and HELD in marked.flags else ""


def mark_and_hold(
    exam_marks: ExamMarks, read: ResponseTable, *, as_typed: bool
) -> tuple[list[MarkChange], list[Notice]]:
    """Mark the class once a file's answers are entered, and hold those of them that are in doubt.

    An answer on record is not held afresh unless it loses marks, as a person may have passed it.
    """
    cells = [(student, label) for student, own in read.answers.items() for label in own]
    responses = exam_marks.responses
    was_held = {x: its for x in cells if hold_reason(its := responses[x[0]][x[1]])}
    for (student, label), response in was_held.items():
        responses[student][label] = response._replace(marked=None)
    changes = exam_marks.mark(afresh=True)
    new = {x for x in cells if responses[x[0]][x[1]].recorded_at == exam_marks.now}
    new |= {
        (x.student, x.label)
        for x in changes
        if x.gain < 0 and not responses[x.student][x.label].source.startswith(BY_HAND)
    }
    findings = [] if as_typed else [*_findings(exam_marks, read), *_doubts(read.doubts)]
    notices = list(_hold(exam_marks, findings, new | was_held.keys()))
    changes = [x._replace(after=responses[x.student][x.label].marked or x.after) for x in changes]
    corrected = {(x, hold_reason(old)) for x, _, old in exam_marks.replaced()}
    for (student, label), old in was_held.items():
        marked = responses[student][label].marked
        if not old.marked or not marked or HELD in marked.flags:
            continue
        # Less may be in doubt only because this file holds less of the pattern.
        if as_typed or marked.verdict == "correct" or (student, old.marked.reason) in corrected:
            changes.append(MarkChange(student, label, old.typed or "", old.marked, marked))
        else:
            responses[student][label] = old
    return changes, notices


def _findings(exam_marks: ExamMarks, read: ResponseTable) -> Iterator[Finding]:
    table = _marked_table(exam_marks, read)
    name = exam_marks.record.id.partition(REPLACED)[0]
    for record in exam_marks.exams.records():
        if record.id.partition(REPLACED)[0] != name or record.key == exam_marks.record.key:
            continue
        other = exam_marks.exams.load(record.id)
        found = list(rows_of_other_papers(table, other))
        is_most = 2 * sum(each.subject in read.answers for each in found) > len(read.answers)
        # A row of one answer shows nothing by itself.
        if is_most or (not found and fits_other_papers(table, read.answers, other)):
            raise UserError(
                f"These answers fit the papers of '{record.id}', which have other numbers.",
                f"Grade the file as '{record.id}'. If the papers were these, pass --as-typed.",
            )
        yield from found
    yield from moved_answers(table)
    yield from rescaled_answers(table)


def _marked_table(exam_marks: ExamMarks, read: ResponseTable) -> MarkedTable:
    """All the answers on record, with the file's rows and columns first."""
    typed, marks = {}, {}
    for student, own in exam_marks.responses.items():
        marks[student] = {x: its.marked for x, its in own.items() if its.marked}
        on_record = exam_marks.typed(student)
        typed[student] = {x: on_record[x] for x in read.answers.get(student, ())} | on_record
    listed_first = dict.fromkeys([*read.order, *typed])
    return MarkedTable(exam_marks.exam, typed, marks, list(listed_first))


def _doubts(doubts: Mapping[Cell, Doubt]) -> Iterator[Finding]:
    by_reason: dict[str, list[Cell]] = defaultdict(list)
    for cell, doubt in doubts.items():
        by_reason[doubt.reason].append(cell)
    return (Finding(cells, "", reason, _SETTLE) for reason, cells in by_reason.items())


def _hold(exam_marks: ExamMarks, findings: list[Finding], free: set[Cell]) -> Iterator[Notice]:
    """Hold those of each finding's answers that are `free`. Like findings share a notice."""
    held: dict[tuple[str, str], dict[str, list[Cell]]] = defaultdict(dict)
    for finding in findings:
        for student, label in (cell for cell in finding.cells if cell in free):
            response = exam_marks.responses[student][label]
            if response.marked and not {HELD, "written"} & set(response.marked.flags):
                marked = held_mark(finding.reason)
                exam_marks.responses[student][label] = response._replace(marked=marked)
                subject = finding.subject or f"{student} {label}"
                held[finding.reason, finding.mend].setdefault(subject, []).append((student, label))
    for (reason, mend), subjects in held.items():
        count = counted(sum(map(len, subjects.values())), "answer")
        whose = listed(list(subjects))
        yield Notice("held", f"Held for review, {count} ({whose}). {reason} {mend} {_AS_TYPED}")
