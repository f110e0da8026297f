"""A try as a learner may see it, in HTML or as text. Nothing is here before it has been earned."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from examwright.course.drills.tries import Try
from examwright.grading.verdicts import AutomaticMark
from examwright.practice.hints import Hint, claimable, rubric_of
from examwright.questions.marks import format_marks
from examwright.questions.model import Part, WrittenStep
from examwright.questions.variants.options import letter
from examwright.render.markup import (
    ShownPart,
    ShownSolution,
    show_givens,
    show_markdown,
    show_question,
    show_solution,
)

Stage = Literal["later", "asking", "self-marking", "done"]
PartOutcome = Literal["right", "followed", "partly", "wrong", "skipped", "self-marked"]

_HEADLINES: dict[PartOutcome, str] = {
    "right": "Correct",
    "followed": "Follow-through",
    "partly": "Partly right",
    "wrong": "Wrong",
    "skipped": "No marks",
    "self-marked": "Self-marked",
}


@dataclass(frozen=True)
class VerdictView:
    outcome: PartOutcome
    marks: str
    reason: str  # always plain text
    feedback: str

    @property
    def headline(self) -> str:
        return _HEADLINES[self.outcome]


@dataclass(frozen=True)
class RubricLineView:
    """A line of a rubric."""

    says: str
    claimable: tuple[str, ...]  # from nothing to all of its marks

    @property
    def marks(self) -> str:
        return self.claimable[-1]


@dataclass(frozen=True)
class PartView:
    name: str
    label: str  # "(a)", or empty for an only part
    out_of: str
    is_written: bool
    stage: Stage
    question: ShownPart
    typed: str  # always plain text
    unchecked: str  # likewise
    hints: tuple[str, ...]  # those taken
    hints_left: int
    verdict: VerdictView | None
    model_answer: str  # this and the rubric are for self-marking
    rubric: tuple[RubricLineView, ...]
    solution: str  # once the whole try is finished


@dataclass(frozen=True)
class TryView:
    id: str
    title: str  # always plain text
    topic: str
    stem: str
    givens: str  # what the symbols stand for, once there is a formula to read
    parts: tuple[PartView, ...]
    marks: str
    out_of: str
    hints: int

    @property
    def current(self) -> PartView | None:
        return next((each for each in self.parts if each.stage != "done"), None)


def show_try(drill_try: Try, *, plain: bool = False) -> TryView:
    template, variant, score = drill_try.template, drill_try.variant, drill_try.score
    question, views = show_question(template, variant, plain=plain), _PartViews(drill_try, plain)
    has_formulas = drill_try.current is None or any(
        part.working and drill_try.work_on(part).hints for part in template.parts
    )
    return TryView(
        id=drill_try.id,
        title=drill_try.title,
        topic=template.topic,
        stem=question.stem,
        givens=show_givens(template, variant, plain=plain) if has_formulas else "",
        parts=tuple(
            views.part(at, part, question.parts[part.name])
            for at, part in enumerate(template.parts)
        ),
        marks=format_marks(score.marks),
        out_of=format_marks(score.out_of),
        hints=score.hints,
    )


@dataclass(frozen=True)
class _PartViews:
    drill_try: Try
    plain: bool

    @cached_property
    def _solutions(self) -> dict[str, ShownSolution]:
        return show_solution(self.drill_try.template, self.drill_try.variant, plain=self.plain)

    def part(self, at: int, part: Part, question: ShownPart) -> PartView:
        drill_try, step, stage = self.drill_try, part.step, self._stage(part)
        work, hints = drill_try.work_on(part), drill_try.hints(part)
        rubric = (
            rubric_of(step) if isinstance(step, WrittenStep) and stage == "self-marking" else ()
        )
        marked = drill_try.marked.get(part.name)
        return PartView(
            name=part.name,
            label=f"({letter(at).lower()})" if drill_try.template.parts[1:] else "",
            out_of=format_marks(part.marks),
            is_written=part.is_written,
            stage=stage,
            question=question,
            typed=work.typed or "",
            unchecked=work.unchecked,
            hints=tuple(self._hint(part, each) for each in hints[: work.hints]),
            hints_left=len(hints) - work.hints,
            verdict=self._verdict(marked) if marked else None,
            model_answer=self._solutions[part.name].answer if rubric else "",
            rubric=tuple(RubricLineView(self._words(x.says), tuple(claimable(x))) for x in rubric),
            solution="" if drill_try.current else self._solutions[part.name].whole,
        )

    def _stage(self, part: Part) -> Stage:
        if part is self.drill_try.current:
            return "asking" if self.drill_try.work_on(part).typed is None else "self-marking"
        return "done" if part.name in self.drill_try.marked else "later"

    def _hint(self, part: Part, hint: Hint) -> str:
        if hint.kind == "wrong-option":
            return f"It is not {letter(hint.at)}."
        if hint.kind == "pair":
            pair = self.drill_try.variant.options[part.name].correct[hint.at]
            return f"{hint.at + 1} goes with {letter(pair)}."
        if isinstance(part.step, WrittenStep):
            return f"One point earns marks for this: {self._words(part.step.rubric[hint.at].says)}"
        name = part.working[hint.at].name
        [step] = (each for each in self._solutions[part.name].steps if each.name == name)
        return (": " if self.plain else " ").join(filter(None, (step.says, step.formula.strip())))

    def _verdict(self, marked: AutomaticMark) -> VerdictView:
        outcomes: dict[str, PartOutcome] = {
            "correct": "right",
            "follow-through": "followed",
            "blank": "skipped",
            "manual": "self-marked",
        }
        outcome = outcomes.get(marked.verdict, "partly" if marked.marks > 0 else "wrong")
        feedback = self._words(marked.feedback) if marked.feedback else ""
        return VerdictView(outcome, format_marks(marked.marks), marked.reason, feedback)

    def _words(self, markdown: str) -> str:
        return show_markdown(markdown, inline=True, plain=self.plain)
