"""The solution to a question, part by part, as the scheme and a drill show it."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import chain

from examwright.questions.dependencies import distinguishing_givens, needed_by
from examwright.questions.mistakes import known_mistakes
from examwright.questions.model import (
    NumericStep,
    Part,
    Template,
)
from examwright.render.markup.answer_kinds import markup_for
from examwright.render.markup.answer_kinds.base import marks_tag
from examwright.render.markup.filler import Filler
from examwright.render.markup.numeric_steps import StepMarkup, WorkingWriter

NO_CREDIT = Decimal(0)


@dataclass(frozen=True)
class SolutionMarkup:
    answer: str
    steps: tuple[StepMarkup, ...]
    whole: str


def givens_line(filler: Filler) -> str:
    """The givens that the paper shows or the working reads."""
    template = filler.template
    shown = (chain(*_steps_around(template, part)) for part in template.parts)
    read = {name for steps in shown for step in steps for name in step.formula.inputs}
    wanted = read.union(distinguishing_givens(template))
    givens = ",\u2002 ".join(filler.given(name) for name in template.givens if name in wanted)
    return givens and f'<p class="givens"><i>Given:</i> {givens}</p>'


def solutions(filler: Filler, mistake_credit: Decimal = NO_CREDIT) -> dict[str, SolutionMarkup]:
    """Each part's solution, by the name of its step."""
    writer = _SolutionWriter(filler, WorkingWriter(filler), mistake_credit)
    return {part.name: writer.solved(part) for part in filler.template.parts}


def _steps_around(template: Template, part: Part) -> tuple[list[NumericStep], list[NumericStep]]:
    """The working before a part's answer, and any closing checks after the last one."""
    paid = {step.name for each in template.parts for step in each.working}
    own = {step.name for step in part.working}
    needed = needed_by(template, [part.step])
    places = {step.name: at for at, step in enumerate(template.steps)}
    end = places[part.name]
    start = max((places[x.name] for x in template.parts if places[x.name] < end), default=-1)
    # With only some parts posed, what is left over belongs to the others.
    closes = part is template.parts[-1] and not template.changes.parts
    before, after = [], []
    for name, step in template.numeric_steps.items():
        is_near = start < places[name] < end
        if name in own or (is_near and (name in needed or name not in paid)):
            before.append(step)
        elif closes and places[name] > end and step.says:
            after.append(step)
    return before, after


@dataclass(frozen=True)
class _SolutionWriter:
    filler: Filler
    working: WorkingWriter
    mistake_credit: Decimal

    def solved(self, part: Part) -> SolutionMarkup:
        before, after = _steps_around(self.filler.template, part)
        steps = {each.name: self.working.step(each) for each in (*before, *after)}
        with self.filler.at(f"step '{part.name}'"):
            markup = markup_for(self.filler, part)
            answer, conclusion = markup.conclusion(self.working, self.mistake_credit)
        lines = [self._step(part, each, steps[each.name]) for each in before]
        lines.append(conclusion)
        if part is self.filler.template.parts[-1]:
            lines.append(self.working.leeway())
        if after:
            lines.append('<p class="note beyond">The rest is not asked, and earns no marks.</p>')
            lines += (self._step(part, each, steps[each.name]) for each in after)
        return SolutionMarkup(answer, tuple(steps[each.name] for each in before), "".join(lines))

    def _step(self, part: Part, step: NumericStep, markup: StepMarkup) -> str:
        # A choice earns all of its marks or none, whatever the working.
        earns = part.kind == "numeric" and any(step is each for each in part.working)
        marks = marks_tag(step.marks) if earns else ""
        accepted = ""
        if earns and step is not part.step:
            accepted = f' <span class="range">(accept {self.working.accepted(step)})</span>'
        heading = f'<p class="says">{marks}{markup.says}{accepted}</p>'
        if not (markup.says or accepted):
            heading = marks
        mistakes = ""
        if step.mistakes and not self._reaches_a_box(step):
            mistakes = self.working.mistakes(step, Decimal(0), NO_CREDIT)
        return f'<div class="step">{heading}{markup.working}{mistakes}</div>'

    def _reaches_a_box(self, step: NumericStep) -> bool:
        template = self.filler.template
        boxes = (part.name for part in template.parts if part.working)
        return any(each.origin is step for box in boxes for each in known_mistakes(template, box))
