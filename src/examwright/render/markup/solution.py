"""The solution to a question, part by part, as the scheme and a drill show it."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import chain

from examwright.questions.dependencies import distinguishing_givens, needed_by
from examwright.questions.marks import format_marks
from examwright.questions.mistakes import known_mistakes
from examwright.questions.model import (
    ChoiceStep,
    MatchingStep,
    NumericStep,
    Part,
    Template,
    WrittenStep,
)
from examwright.questions.variants.options import key_letters, letter
from examwright.render.markup import markdown
from examwright.render.markup.filler import Filler
from examwright.render.markup.numeric_steps import StepMarkup, WorkingWriter
from examwright.render.markup.options import left_entries, option_list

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
    """By the name of each part's step."""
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


def _marks(marks: Decimal) -> str:
    return f'<span class="marks">{format_marks(marks)}</span>' if marks else ""


@dataclass(frozen=True)
class _SolutionWriter:
    filler: Filler
    working: WorkingWriter
    mistake_credit: Decimal

    def solved(self, part: Part) -> SolutionMarkup:
        before, after = _steps_around(self.filler.template, part)
        steps = {each.name: self.working.step(each) for each in (*before, *after)}
        with self.filler.at(f"step '{part.name}'"):
            answer, conclusion = self._conclusion(part)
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
        marks = _marks(step.marks) if earns else ""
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

    def _conclusion(self, part: Part) -> tuple[str, str]:
        """The answer alone, and all that the scheme says after the working."""
        step = part.step
        if isinstance(step, WrittenStep):
            return self._written(step)
        if isinstance(step, NumericStep):
            return self._numeric(part, step)
        letters = self._letters(part)
        lists = self._pairs(step) if isinstance(step, MatchingStep) else self._options(step)
        why = self.filler.words(step.explanation)
        why = why and f'<div class="explanation">{why}</div>'
        return letters, f'{lists}<p class="answer">Answer: <b>{letters}</b></p>{why}'

    def _letters(self, part: Part) -> str:
        options = (each.options[part.name] for each in self.filler.variants)
        return self.filler.columns.text([key_letters(part.step, each) for each in options])

    def _numeric(self, part: Part, step: NumericStep) -> tuple[str, str]:
        result = self.working.result(step)
        if step.choices:
            answer = self._letters(part)
            line = f'<p class="answer">Answer: <b>{answer}</b></p>'
            line, credit = option_list(self.filler, step).html() + line, NO_CREDIT
        else:
            answer, credit = result, self.mistake_credit
            accepted = f'<span class="range">(accept {self.working.accepted(step)})</span>'
            line = f'<p class="answer">Answer: <b>{result}</b> {accepted}</p>'
        return answer, line + self.working.mistakes(step, part.marks, credit)

    def _options(self, step: ChoiceStep) -> str:
        options = option_list(self.filler, step)
        remarks = (markdown.inline(step.options[index].says) for index in options.indices)
        return options.html([x and f' <span class="remark">— {x}</span>' for x in remarks])

    def _pairs(self, step: MatchingStep) -> str:
        pairs = []
        for at, left in enumerate(left_entries(self.filler, step)):
            places = (each.options[step.name].correct[at] for each in self.filler.variants)
            own = self.filler.columns.text([letter(each) for each in places])
            right = self.filler.words(step.right[step.matches[at]], markdown.inline)
            pairs.append(f"<li>{left} — <b>{own}</b>. {right}</li>")
        return f'<ol class="pairs">{"".join(pairs)}</ol>'

    def _written(self, step: WrittenStep) -> tuple[str, str]:
        answer = self.filler.words(step.answer, markdown.blocks)
        answer += self.filler.figures(step.sketches)
        lines = (f"<li>{_marks(x.marks)}{markdown.inline(x.says)}</li>" for x in step.rubric)
        rubric = f'<ul class="rubric">{"".join(lines)}</ul>'
        return answer, f'<div class="model">{answer}</div>{rubric}'
