"""Posing a template for one exam: some of its parts, other ranges, options, other marks."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from examwright.errors import UserError, did_you_mean
from examwright.questions.dependencies import needed_by
from examwright.questions.marks import HALF, share_out
from examwright.questions.model import Changes, NumericStep, Step, Template, WrittenStep
from examwright.questions.template_file.fileformat import as_given

_RANGE_KEYS = {"from", "to", "step"}
_KEPT_KEYS = {"unit", "symbol", "columns", "units", "symbols"}


def with_givens(data: Mapping[str, Any], overrides: Mapping[str, object]) -> dict[str, Any]:
    """A template file's data with some [given] entries changed. What is not said is kept."""
    givens = dict(data.get("given", {}))
    for name, override in overrides.items():
        if name not in givens:
            for row, entry in givens.items():
                if isinstance(entry, dict) and name in entry.get("columns", ()):
                    cause = f"'{name}' is drawn together with others, as a row of '{row}'."
                    raise UserError(cause, f"Give new rows: {row} = {{ rows = [...] }}.")
            raise UserError(f"The template has no given '{name}'.", did_you_mean(name, givens))
        new = as_given(override)
        old = givens[name] if isinstance(givens[name], dict) else {}
        same_range = _RANGE_KEYS & set(new) and new.get("unit") in (None, old.get("unit"))
        kept = _KEPT_KEYS | _RANGE_KEYS if same_range else _KEPT_KEYS
        givens[name] = {key: value for key, value in old.items() if key in kept} | dict(new)
    return {**data, "given": givens}


def apply_changes(template: Template, changes: Changes) -> Template:
    posed = replace(template, changes=changes)
    if changes.parts:
        posed = _only(posed, changes.parts)
    if changes.choices:
        steps = (
            replace(step, choices=changes.choices) if isinstance(step, NumericStep) else step
            for step in posed.steps
        )
        posed = replace(posed, steps=tuple(steps))
    if changes.marks is not None and changes.marks != posed.marks:
        posed = _rescaled(posed, changes.marks)
    return posed


def _only(template: Template, names: tuple[str, ...]) -> Template:
    """The template with only these parts. Unneeded steps move to the end, for `require`."""
    asked = [part.name for part in template.parts]
    for name in names:
        if name not in asked:
            raise UserError(f"'{template.id}' asks no part '{name}'.", did_you_mean(name, asked))
    needed = needed_by(template, (step for step in template.steps if step.name in names))
    kept: list[Step] = []
    spare: list[Step] = []
    for step in template.steps:
        if step.name in names:
            kept.append(step)
        elif isinstance(step, NumericStep) and step.name in needed:
            kept.append(replace(step, ask=None))
        elif isinstance(step, NumericStep):
            spare.append(replace(step, ask=None, marks=Decimal(0)))
    # Its tables all stay, as its text may send the reader to any of them.
    posed = replace(template, steps=(*kept, *spare))
    return replace(posed, minutes=round(template.minutes * float(posed.marks / template.marks), 1))


def _rescaled(template: Template, total: Decimal) -> Template:
    parts = template.parts
    if total < HALF * len(parts):
        cause = (
            f"{total} marks cannot give each of the {len(parts)} parts of '{template.id}' a half."
        )
        raise UserError(cause, "Raise the marks, or keep fewer parts with parts = [...].")
    changed: dict[str, Step] = {}
    for part, marks in zip(parts, share_out(total, [part.marks for part in parts]), strict=True):
        steps = part.working or (part.step,)
        for step, share in zip(steps, share_out(marks, [x.marks for x in steps]), strict=True):
            changed[step.name] = _with_marks(step, share)
    return replace(template, steps=tuple(changed.get(step.name, step) for step in template.steps))


def _with_marks(step: Step, marks: Decimal) -> Step:
    if not isinstance(step, WrittenStep):
        return replace(step, marks=marks)
    # If there are too few half marks, smaller steps are shared, so that no line is worth nothing.
    split = next((n for n in (1, 2, 5, 10) if marks * n >= HALF * len(step.rubric)), 50)
    shares = [x / split for x in share_out(marks * split, [line.marks for line in step.rubric])]
    rubric = (replace(line, marks=share) for line, share in zip(step.rubric, shares, strict=True))
    lines = min(60, round(step.lines * marks / step.marks))
    return replace(step, marks=marks, rubric=tuple(rubric), lines=lines)
