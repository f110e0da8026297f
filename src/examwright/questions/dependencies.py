"""Which names a template's formulas need, and which its wording shows."""

from collections.abc import Iterable, Iterator

from examwright.formulas.formula import Formula
from examwright.questions.model import ChoiceStep, MatchingStep, NumericStep, Step, Template
from examwright.questions.text.wording import Wording
from examwright.questions.variants.variant import Variant


def answer_formulas(step: Step) -> Iterator[Formula]:
    """The formulas on which a step's right answer depends."""
    if isinstance(step, NumericStep):
        yield step.formula
    elif isinstance(step, ChoiceStep):
        for option in step.options:
            yield from (x for x in (option.formula, option.correct) if isinstance(x, Formula))


def computed_formulas(template: Template) -> dict[str, Formula]:
    """The formulas of the derived givens and the numeric steps, by name and in working order."""
    derived = {name: given.formula for name, given in template.givens.items() if given.formula}
    return derived | {name: step.formula for name, step in template.numeric_steps.items()}


def key_formulas(template: Template) -> list[Formula]:
    """The formulas of the derived givens, and of every step's right answer."""
    derived = [given.formula for given in template.givens.values() if given.formula]
    return derived + [formula for step in template.steps for formula in answer_formulas(step)]


def listed_wordings(step: Step) -> tuple[Wording, ...]:
    """The options or the two lists printed under a step's question."""
    if isinstance(step, ChoiceStep):
        return tuple(option.text for option in step.options if option.text)
    return (*step.left, *step.right) if isinstance(step, MatchingStep) else ()


def student_wordings(template: Template) -> list[Wording]:
    """All that is filled in for the paper."""
    drawings = (figure.drawing for figure in template.figures)
    asks = (step.ask for step in template.steps)
    listed = (each for step in template.steps for each in listed_wordings(step))
    return [each for each in (template.text, *drawings, *asks, *listed) if each]


def needed_by(template: Template, steps: Iterable[Step]) -> set[str]:
    """Every given and step that the answers to `steps` rest on, themselves included."""
    needed = {step.name for step in steps}
    for step in reversed(template.steps):
        if step.name in needed:
            needed.update(name for formula in answer_formulas(step) for name in formula.inputs)
            listed = (name for wording in listed_wordings(step) for name in wording.names)
            needed.update(listed)
    return needed


def needed_givens(template: Template) -> list[str]:
    needed = needed_by(template, (part.step for part in template.parts))
    return [name for name in template.givens if name in needed]


def distinguishing_givens(template: Template) -> list[str]:
    """The givens by which two papers differ. One that only helps to derive others is not one."""
    names = {name for wording in student_wordings(template) for name in wording.names}
    names.update(needed_givens(template))
    return [name for name in template.givens if name in names]


def unshown_givens(template: Template, variant: Variant) -> list[str]:
    """The givens that the key needs but that this variant's paper never states."""
    values = variant.values
    shown = {name for wording in student_wordings(template) for name in wording.shown(values)}
    return [name for name in needed_givens(template) if name not in shown]
