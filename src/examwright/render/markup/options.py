"""The options of a choice part, in each student's own order."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from examwright.formulas.numbers import format_number
from examwright.questions.model import ChoiceStep, MatchingStep, NumericStep, Step
from examwright.questions.variants.options import option_texts
from examwright.render.markup import markdown
from examwright.render.markup.filler import Filler

# How many options share a line, by the most characters that any may have.
_ACROSS = ((4, 11), (2, 30))
_UNSEEN = re.compile(r"\\[A-Za-z]+|[$*_^{}]")
_VARIANTS_MEASURED = 50


@dataclass(frozen=True)
class OptionList:
    """The options of a part, with the slot that orders them for each student.

    `entries` stand in the first student's order: the author's might show which is right.
    """

    entries: tuple[str, ...]
    indices: tuple[int, ...]  # each entry's place in the step's own list
    order: str = ""  # the slot that rearranges them for the other students
    across: int = 1

    def html(self, remarks: Sequence[str] = ()) -> str:
        across = 1 if any(remarks) else self.across
        order = f' data-order="{self.order}"' if self.order else ""
        remarks = remarks or [""] * len(self.entries)
        items = "".join(f"<li>{a}{b}</li>" for a, b in zip(self.entries, remarks, strict=True))
        return f'<ol class="options across-{across}" type="A"{order}>{items}</ol>'


def option_list(filler: Filler, step: Step) -> OptionList:
    printed = [each.options[step.name] for each in filler.variants]
    first, across = printed[0].order, _across(filler, step)
    if isinstance(step, NumericStep):
        places = zip(*(each.values for each in printed), strict=True)
        return OptionList(tuple(_numbers(filler, step, x) for x in places), first, "", across)
    entries = []
    for index in first:
        if isinstance(step, MatchingStep):
            entries.append(filler.words(step.right[index], option_html))
        elif isinstance(step, ChoiceStep) and step.options[index].text:
            entries.append(filler.words(step.options[index].text, option_html))
        elif isinstance(step, ChoiceStep):
            numbers = [each.values[each.order.index(index)] for each in printed]
            entries.append(_numbers(filler, step, numbers))
    orders = {x: ",".join(str(first.index(n)) for n in x) for x in {each.order for each in printed}}
    order = filler.columns.text([orders[each.order] for each in printed]) if len(orders) > 1 else ""
    return OptionList(tuple(entries), first, order, across)


def option_html(text: str) -> str:
    # Options often differ only inside a fraction, so fractions are set at full size.
    return markdown.inline(text).replace("<math>", '<math displaystyle="true">')


def _numbers(
    filler: Filler, step: NumericStep | ChoiceStep, numbers: Sequence[float | None]
) -> str:
    suffix = step.unit.suffix
    return filler.columns.text(["" if x is None else format_number(x) + suffix for x in numbers])


def _across(filler: Filler, step: Step) -> int:
    if isinstance(step, MatchingStep):
        return 1
    texts = [option_texts(step, each) for each in filler.variants[:_VARIANTS_MEASURED]]
    if len({"\\frac" in text.skeleton for text in texts[0]}) > 1:
        return 1  # beside a tall fraction, the others would stand off its baseline
    longest = max(len(_UNSEEN.sub("", text.filled())) for each in texts for text in each)
    # The wider box for several letters leaves less of the line.
    ways = _ACROSS[isinstance(step, ChoiceStep) and step.several :]
    return next((across for across, most in ways if longest <= most), 1)
