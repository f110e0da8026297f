"""A drill in the terminal: what is printed, and what may be typed."""

import io
import re
import shutil
import sys
import textwrap
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal

import click

from examwright.cli.output import warn
from examwright.course.drills.available_templates import DrillSelection, NothingDue, NothingToDrill
from examwright.course.drills.drill import Drill, TryNotFound
from examwright.course.drills.tries import Try
from examwright.course.drills.try_view import PartView, RubricLineView, TryView, show_try
from examwright.errors import UserError
from examwright.grading.answer_parser import Refusal
from examwright.questions.marks import format_marks
from examwright.questions.variants.options import letter
from examwright.text.plurals import counted

WIDEST = 100
MOST_REFUSALS = 50  # in a row, from a pipe that will never mend its answer
_HELP = "Type an answer, or: hint (?), skip (a part), solution, next (question), quit."
_CLAIM_HELP = "Type their numbers, all or none. For half a mark on point 1, type 1=0.5."
_COMMANDS = {"?": "hint", "exit": "quit"} | {
    x: x for x in ("hint", "skip", "solution", "next", "quit", "help")
}
_INITIALS = {"h": "hint", "s": "skip", "q": "quit"}
_COLOURS = {"right": "green", "followed": "yellow", "partly": "yellow", "wrong": "red"}
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_COLUMNS = re.compile(r"\S {2,}\S")


class _Quit(Exception):
    """The learner has left."""


class _NextQuestion(Exception):
    """The learner wants another question instead."""


class Dialogue:
    def __init__(self, drill: Drill) -> None:
        self._drill = drill
        self._is_typed = sys.stdin is not None and sys.stdin.isatty()
        self._finished: list[Try] = []
        self._passed: list[str] = []
        self._refusals = 0
        if self._is_typed:
            with suppress(ImportError):
                import readline  # noqa: F401  (importing it gives `input` line editing)
        if isinstance(sys.stdin, io.TextIOWrapper):
            with suppress(io.UnsupportedOperation):
                encoding = None if self._is_typed else "utf-8-sig"
                sys.stdin.reconfigure(encoding=encoding, errors="replace")

    def run(self, selection: DrillSelection, count: int, seed: str | None) -> None:
        try:
            for number in range(1, count + 1):
                drill_try = self._next(selection, seed, is_first=number == 1)
                is_done = self._work_through(drill_try, f"Question {number} of {count}")
                if is_done and number < count and self._is_typed:
                    self._pause()
        except _Quit:
            pass
        except (EOFError, KeyboardInterrupt):
            click.echo()
        self._sum_up()

    def _next(self, selection: DrillSelection, seed: str | None, is_first: bool) -> Try:
        known = set(self._drill.warnings)
        try:
            drill_try = self._drill.next_try(selection, seed, self._passed)
        except NothingToDrill as error:
            if is_first and not isinstance(error, NothingDue):
                raise
            _say(f"\n{error}".removeprefix("\n" * is_first))
            raise _Quit from None
        finally:
            warn(error for name, error in self._drill.warnings.items() if name not in known)
        self._passed = [each for each in self._passed if each != drill_try.template.id]
        if is_first:
            _say(_HELP, dim=True)
        return drill_try

    def _work_through(self, drill_try: Try, heading: str) -> bool:
        """Ask each part in turn, and return whether the try was finished."""
        view = show_try(drill_try, plain=True)
        _say(f"\n{heading}: {view.title}", bold=True)
        source = drill_try.template.id if drill_try.is_named else view.topic
        _say(f"{source}, {counted(view.out_of, 'mark')}", dim=True)
        if drill_try.moves:
            _say("Going on from where you left it.", dim=True)
        if view.stem:
            _say(f"\n{view.stem}")
        try:
            for at in range(len(view.parts)):
                drill_try = self._part(drill_try, at)
                if drill_try.current is None:
                    break
        except TryNotFound as gone:
            _say(str(gone))
            return False
        except _NextQuestion:
            self._passed.append(drill_try.template.id)
            return False
        self._finished.append(drill_try)
        _show_solution(show_try(drill_try, plain=True))
        template_id = drill_try.template.id
        _say(f"{template_id} is due again {self._drill.due_again(template_id)}.")
        return True

    def _part(self, drill_try: Try, at: int) -> Try:
        view = show_try(drill_try, plain=True)
        _show_part(view.parts[at])
        if view.parts[at].typed:
            _say(f"> {view.parts[at].typed}")
        shown = 0
        while True:
            part = view.parts[at]
            _show_hints(view, part, shown)
            shown = len(part.hints)
            if part.verdict:
                _show_verdict(part)
                return drill_try
            before = drill_try
            drill_try = (
                self._ask(drill_try, part)
                if part.stage == "asking"
                else self._self_mark(drill_try, part)
            )
            view = view if drill_try is before else show_try(drill_try, plain=True)

    def _ask(self, drill_try: Try, part: PartView) -> Try:
        unit = part.question.unit
        text = self._read(f"Answer in {unit}" if unit else "Answer")
        command = _command(text, part)
        if command == "quit":
            raise _Quit
        if command == "next":
            raise _NextQuestion
        if command == "skip":
            return self._drill.skip(drill_try.id, part.name)
        if command == "solution":
            return self._drill.give_up(drill_try.id, part.name)
        if command == "hint" and part.hints_left:
            return self._drill.hint(drill_try.id, part.name, len(part.hints) + 1)
        if command:
            self._ask_again(
                _HELP if command == "help" else "There are no more hints for this part."
            )
            return drill_try
        result = self._drill.answer(drill_try.id, part.name, text)
        if isinstance(result, Refusal):
            self._ask_again(_HELP if result.kind == "blank" else f"Not counted. {result.reason}")
            return drill_try
        self._refusals = 0
        if not result.has_answer(part.name, text):
            _say("Not counted: this part has been done meanwhile, in another window.")
        return result

    def _self_mark(self, drill_try: Try, part: PartView) -> Try:
        _say("\nModel answer", bold=True)
        _say(part.model_answer)
        _say("\nMark your own answer against these points:", bold=True)
        for number, point in enumerate(part.rubric, 1):
            _say(f"  {number}. {point.says} [{point.marks}]")
        _say(_CLAIM_HELP, dim=True)
        while True:
            text = self._read("Points you made")
            if _command(text, part) == "quit":
                raise _Quit
            if (claims := _claims(text, part.rubric)) is not None:
                return self._drill.self_mark(drill_try.id, part.name, claims)
            self._ask_again(_CLAIM_HELP)

    def _pause(self) -> None:
        click.echo()
        if self._read("Enter for the next question, or quit").lower() in ("q", "quit", "exit"):
            raise _Quit

    def _read(self, prompt: str) -> str:
        if self._is_typed:
            return input(f"{prompt}> ").strip()
        click.echo(f"{prompt}> ", nl=False)
        if not (line := sys.stdin.readline() if sys.stdin else ""):
            raise EOFError
        click.echo(_CONTROL.sub("", line.strip()[:WIDEST]))
        return line.strip()

    def _ask_again(self, message: str) -> None:
        _say(message)
        self._refusals += 1
        if self._refusals >= MOST_REFUSALS and not self._is_typed:
            cause = f"{MOST_REFUSALS} lines of input in a row could not be used."
            raise UserError(cause, "Give one answer a line.")

    def _sum_up(self) -> None:
        if not self._finished:
            return
        scores = [each.score for each in self._finished]
        marks = format_marks(sum((each.marks for each in scores), Decimal(0)))
        out_of = format_marks(sum((each.out_of for each in scores), Decimal(0)))
        questions = counted(len(scores), "question")
        _say(f"\n{questions} done: {marks} of {counted(out_of, 'mark')}.", bold=True)
        _say("Your progress is saved. See it with: examwright drill --progress")


def _command(text: str, part: PartView) -> str:
    """The command that a text gives, if any. Its initial will do, unless an option has that."""
    word = text.lower()
    letters = [letter(at).lower() for at in range(len(part.question.options))]
    return _COMMANDS.get(word) or (_INITIALS.get(word, "") if word not in letters else "")


def _claims(text: str, rubric: Sequence[RubricLineView]) -> dict[int, str] | None:
    """The marks claimed, by line: "1 3=0.5" is all for the first, and a half for the third."""
    word = re.sub(r"\s*=\s*", "=", text.lower())
    if word in ("all", "y", "yes"):
        return {at: point.marks for at, point in enumerate(rubric)}
    if word in ("none", "n", "no", "0", "skip"):
        return {}
    known = {str(at + 1): (at, point.marks) for at, point in enumerate(rubric)}
    known |= {f"{at + 1}={x}": (at, x) for at, point in enumerate(rubric) for x in point.claimable}
    words = word.replace(",", " ").split()
    return dict(known[each] for each in words) if words and known.keys() >= set(words) else None


def _show_part(part: PartView) -> None:
    question = part.question
    _say("\n" + f"{part.label} {question.ask} [{part.out_of}]".lstrip())
    for number, entry in enumerate(question.left, 1):
        _say(f"  {number}. {entry}")
    for at, option in enumerate(question.options):
        _say(f"  {letter(at)}. {option}")
    how = f"{question.how} {question.example}".strip()
    if part.is_written:
        how = "Type your answer, or write it on paper and press Enter. Then you mark it yourself."
    if how and part.stage == "asking":
        _say(how, dim=True)


def _show_hints(view: TryView, part: PartView, shown: int) -> None:
    for number, hint in enumerate(part.hints[shown:], shown + 1):
        _say(f"Hint {number} of {len(part.hints) + part.hints_left}. {hint}", fg="cyan")
        if view.givens and view.hints == 1:
            _say(view.givens, fg="cyan")


def _show_verdict(part: PartView) -> None:
    assert part.verdict
    verdict = part.verdict
    colour = _COLOURS.get(verdict.outcome)
    out_of = counted(part.out_of, "mark")
    _say(f"{verdict.headline}: {verdict.marks} of {out_of}.", fg=colour, bold=True)
    _say(f"{verdict.reason} {verdict.feedback}".rstrip())


def _show_solution(view: TryView) -> None:
    # A model answer has just been on the screen, unless its part was skipped.
    if any(not x.is_written or (x.verdict and x.verdict.outcome == "skipped") for x in view.parts):
        _say("\nWorked solution", bold=True)
        if view.givens:
            _say(view.givens)
        for part in view.parts:
            if part.label:
                _say(f"\n{part.label} {part.question.ask}", bold=True)
            _say(part.solution)
    hints = f", with {counted(view.hints, 'hint')}" if view.hints else ""
    _say(f"\nYou scored {view.marks} of {counted(view.out_of, 'mark')}{hints}.", bold=True)


def _say(text: str, *, fg: str | None = None, bold: bool = False, dim: bool = False) -> None:
    """Print a text. On a screen, prose is wrapped and the rows of tables are left alone."""
    width = min(shutil.get_terminal_size().columns - 1, WIDEST) if sys.stdout.isatty() else 0
    for line in _CONTROL.sub("", text).split("\n"):
        if len(line) > width > 0 and not _COLUMNS.search(line):
            indent = " " * (len(line) - len(line.lstrip()))
            line = textwrap.fill(line, width, subsequent_indent=2 * indent, break_on_hyphens=False)
        click.secho(line, fg=fg, bold=bold or None, dim=dim or None)
