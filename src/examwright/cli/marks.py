"""Showing marks in a terminal."""

from collections import Counter
from collections.abc import Iterable, Sequence

import click

from examwright.cli.output import echo_table
from examwright.course.marks.decisions import review_reason
from examwright.course.marks.results import ClassResults, explanation
from examwright.exchange.notices import listed, quoted
from examwright.exchange.student_lookup import visible
from examwright.grading.totals import ItemResult, Result
from examwright.questions.marks import format_marks
from examwright.text.plurals import counted

MOST_LINES = 30


def echo_totals(marks: ClassResults, results: Sequence[Result]) -> None:
    sources = {each.paper.student.id: each.source.student.id for each in marks.suspicions}

    def row(result: Result) -> list[str]:
        student = result.paper.student
        if result.total is None:
            return [student.id, student.name, "", "", "absent"]
        notes = [f"awaits {listed([x.label for x in result.pending])}"] * bool(result.pending)
        if student.id in sources:
            notes.append(f"matches the paper of {sources[student.id]}")
        percent = "" if result.percent is None else f"{result.percent:5.1f}"
        return [student.id, student.name, total_text(result), percent, "; ".join(notes)]

    echo_table(["Student", "Name", "Total", "    %", "Notes"], map(row, results))


def total_text(result: Result) -> str:
    if result.total is None:
        return "absent"
    return f"{format_marks(result.total)} / {format_marks(result.out_of)}"


def echo_lines(lines: Iterable[tuple[Result, ItemResult]]) -> None:
    rows = (
        [
            *(result.paper.student.id, line.label, quoted(line.typed or ""), line.verdict),
            f"{format_marks(line.marks)} / {format_marks(line.out_of)}",
            visible(review_reason(line) or explanation(line)),
        ]
        for result, line in lines
    )
    echo_table(["Student", "Item", "Typed", "Verdict", "Marks", "Reason"], rows)


def verdict_counts(results: Iterable[Result]) -> str:
    """How many answers have each verdict. The side of a choice that was not taken is left out."""
    lines = (line for result in results for line in result.lines.values())
    counts = Counter(line.verdict for line in lines if not line.is_passed_over)
    return ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common())


def echo_attention(marks: ClassResults) -> None:
    """Print all that a person should look at, on standard error."""
    exam, said = marks.exam.id, []
    queue = marks.review_queue
    written = [line.label for _, line in queue if "written" in line.flags]
    others = [(result, line) for result, line in queue if "written" not in line.flags]
    for result, line in others[:MOST_LINES]:
        why = visible(review_reason(line) or line.reason)
        said.append(
            f"Review: {result.paper.student.id} {line.label} {quoted(line.typed or '')}: {why}"
        )
    if others[MOST_LINES:]:
        said.append(f"`examwright results {exam} --review` lists all {len(others)}.")
    if others:
        said.append(
            f"Settle each with `examwright mark {exam} STUDENT ITEM`, and --answer or marks."
        )
    if written:
        said.append(
            f"To mark by hand: {counted(len(written), 'written answer')} "
            f"({listed(list(dict.fromkeys(written)))}). `examwright results {exam} --review "
            "-o marks.xlsx` writes a sheet to fill in for `mark --sheet`."
        )
    said += (f"Possible copying: {each}" for each in marks.suspicions[:MOST_LINES])
    if marks.suspicions[MOST_LINES:]:
        count = len(marks.suspicions)
        said.append(f"{count} students match other papers. Are the answers in the right rows?")
    for each in said:
        click.echo(each, err=True)
