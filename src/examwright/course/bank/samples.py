"""A template as a person browses it: its details, and one worked sample."""

from dataclasses import dataclass
from typing import Any

from examwright.course.bank.question_bank import Bank
from examwright.exams.forms.summaries import Summary, summarise
from examwright.questions.model import NumericStep, Step, Template
from examwright.questions.variants.allocation import draw
from examwright.questions.variants.variant import Variant
from examwright.render.markup import show_question, show_solution


@dataclass(frozen=True)
class Sample:
    summary: Summary
    template: Template
    variant: Variant

    @property
    def question(self) -> str:
        return show_question(self.template, self.variant, plain=True).whole

    @property
    def solutions(self) -> dict[str, str]:
        """Each part's solution by its name, which is what a blueprint's `parts` takes."""
        shown = show_solution(self.template, self.variant, plain=True)
        return {name: solution.whole for name, solution in shown.items()}

    def to_json(self) -> dict[str, Any]:
        template = self.template
        givens = {
            name: {"value": self.variant.givens[name], "unit": given.unit.spelling}
            for name, given in template.givens.items()
        }
        return {
            "text": template.text.text,
            "parts": [
                {"step": part.name, "kind": part.kind, "marks": float(part.marks)}
                for part in template.parts
            ],
            "steps": [self._step(step) for step in template.steps],
            "givens": givens,
            "question": self.question,
            "solutions": self.solutions,
        }

    def _step(self, step: Step) -> dict[str, Any]:
        found = {"name": step.name, "ask": step.ask and step.ask.text, "marks": float(step.marks)}
        if not isinstance(step, NumericStep):
            return found
        return found | {
            "says": step.says,
            "formula": step.formula.text,
            "value": self.variant.answers[step.name],
            "unit": step.unit.spelling,
        }


def sample_of(bank: Bank, template_id: str, seed: str | None = None) -> Sample:
    template = bank.template(template_id)
    [variant] = draw(template, 1, template_id if seed is None else seed)
    return Sample(summarise(template_id, template.source.text), template, variant)
