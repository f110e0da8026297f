"""Comparing what students see of two versions of a template: its outline, givens and wording."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import NamedTuple

from examwright.errors import UserError
from examwright.questions.dependencies import student_wordings, unshown_givens
from examwright.questions.marks import format_marks
from examwright.questions.model import ChoiceStep, MatchingStep, NumericStep, Step, Template
from examwright.questions.text.wording import Wording
from examwright.questions.variants.variant import Variant

_MEND = (
    "Only wording, formulas, tolerances, mistakes and which option is right can be corrected. Put"
    " the rest back as it was, or drop the item, or give everyone its marks."
)
_CONTEXT = 4  # words quoted on each side of a difference


@dataclass(frozen=True)
class WordingChange:
    part: str  # the name of the step; empty for the question's text and figures
    what: str
    was: str  # as in the template; both are empty for a picture or a drawing
    now: str

    def __str__(self) -> str:
        if self.was == self.now:
            return f"{self.what} is different"
        was, now = _differing_words(self.was, self.now)
        return f"{self.what} was '{was}' and is now '{now}'"


class _Shown(NamedTuple):
    seen: object  # on one paper
    written: str = ""  # in the template


_Place = tuple[str, str, int]  # the part, the thing in words, and its position if it is one of many


def changed_question(what: str, mend: str = _MEND) -> UserError:
    return UserError(f"The edit changes what the students were asked: {what}.", mend)


def check_outline(old: Template, new: Template) -> None:
    """Refuse other parts, marks, units, ways to answer or printed tables."""
    before, after = _outline(old), _outline(new)
    for what in before | after:
        was, now = before.get(what, "nothing"), after.get(what, "nothing")
        if was != now:
            texts = (was, now) if isinstance(was, str) and isinstance(now, str) else ("", "")
            raise changed_question(str(WordingChange("", what, *texts)))


def check_givens(old: Template, new: Template, before: Variant, after: Variant) -> None:
    """Refuse another value for a given that the paper states, or a paper that no longer does."""
    stated = {name for each in student_wordings(old) for name in each.shown(before.values)}
    for name in sorted(stated & before.givens.keys() & after.givens.keys()):
        if before.givens[name] != after.givens[name]:
            raise changed_question(f"the given '{name}' has another value")
    for name in unshown_givens(new, after):
        if name in stated:
            mend = f"Put {{{{ {name} }}}} back."
            raise changed_question(f"the given '{name}' is no longer stated", mend)


def wording_changes(
    old: Template, new: Template, before: Sequence[Variant], after: Sequence[Variant]
) -> list[WordingChange]:
    """Each wording or figure that reads differently on some paper."""
    changes: dict[WordingChange, None] = {}
    nothing = _Shown(None)
    for old_variant, new_variant in zip(before, after, strict=True):
        was, now = dict(_shown(old, old_variant)), dict(_shown(new, new_variant))
        for place in was | now:
            first, second = was.get(place, nothing), now.get(place, nothing)
            if first.seen != second.seen:
                changes[WordingChange(*place[:2], first.written, second.written)] = None
    return list(changes)


def check_lists(old: Template, new: Template) -> None:
    """Refuse a numbered list in another order, as answers refer to its numbers."""
    for was, now in zip(old.parts, new.parts, strict=True):
        if isinstance(was.step, MatchingStep) and isinstance(now.step, MatchingStep):
            before, after = ([x.text for x in step.left] for step in (was.step, now.step))
            pairs = zip(before, after, strict=False)
            if len(before) != len(after) or any(a != b and b in before for a, b in pairs):
                raise changed_question(f"the list in '{was.name}' has other entries or their order")


def _differing_words(was: str, now: str) -> tuple[str, str]:
    """Both texts, with an ellipsis for each long stretch in which they agree."""
    old, new = was.split(), now.split()
    groups = list(SequenceMatcher(None, old, new, autojunk=False).get_grouped_opcodes(_CONTEXT))

    def shortened(words: list[str], spans: list[tuple[int, int]]) -> str:
        kept = " … ".join(" ".join(words[start:end]) for start, end in spans)
        return "… " * (spans[0][0] > 0) + kept + " …" * (spans[-1][1] < len(words))

    if not groups:
        return was, now
    return (
        shortened(old, [(each[0][1], each[-1][2]) for each in groups]),
        shortened(new, [(each[0][3], each[-1][4]) for each in groups]),
    )


def _outline(template: Template) -> dict[str, object]:
    """What is on every student's paper, but for its words."""
    outline: dict[str, object] = {"the list of parts": ", ".join(x.name for x in template.parts)}
    for part in template.parts:
        step = part.step
        kind = type(step), getattr(step, "choices", 0), getattr(step, "several", False)
        outline[f"the way to answer '{part.name}'"] = kind
        outline[f"the number of marks for '{part.name}'"] = format_marks(part.marks)
        if isinstance(step, NumericStep | ChoiceStep):
            outline[f"the unit of '{part.name}'"] = step.unit.pretty
    return outline | {f"the printed table '{x.name}'": x.columns for x in template.tables}


def _shown(template: Template, variant: Variant) -> Iterator[tuple[_Place, _Shown]]:
    values = variant.values

    def words(wording: Wording) -> _Shown:
        return _Shown(wording.fill(values).filled().split(), " ".join(wording.text.split()))

    yield ("", "the text", 0), words(template.text)
    for number, figure in enumerate(template.figures, 1):
        drawn = words(figure.drawing).seen if figure.drawing else figure.content
        yield ("", f"figure {number}", 0), _Shown(drawn)
        yield ("", f"the caption of figure {number}", 0), _Shown(figure.caption, figure.caption)
    for part in template.parts:
        name, step = part.name, part.step
        if step.ask:
            yield (name, f"the wording of '{name}'", 0), words(step.ask)
        for position, entry in enumerate(step.left if isinstance(step, MatchingStep) else ()):
            yield (name, f"an entry of the list in '{name}'", position), words(entry)
        for position, index in enumerate(variant.options[name].order if part.has_options else ()):
            if text := option_wording(step, index):
                yield (name, f"an option of '{name}'", position), words(text)


def option_wording(step: Step, index: int) -> Wording | None:
    """The text of a step's option, or None if it is a computed number."""
    if isinstance(step, MatchingStep):
        return step.right[index]
    return step.options[index].text if isinstance(step, ChoiceStep) else None
