"""A template's wordings and figures, filled in for all of its variants at once."""

import re
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from html import escape
from typing import Literal

from examwright.errors import located
from examwright.formulas.numbers import format_number
from examwright.questions.model import Figure, Template, Value
from examwright.questions.text.wording import Wording
from examwright.questions.variants.variant import Variant
from examwright.render.figures import show_figure
from examwright.render.markup import markdown
from examwright.render.markup.columns import SlotColumns
from examwright.text.direction import has_right_to_left
from examwright.text.slots import Slotted, slot

Medium = Literal["print", "screen", "terminal"]

_MARKDOWN_SIGN = re.compile(r"[\\`*_~|$&]")


class Filler:
    def __init__(
        self,
        template: Template,
        variants: Sequence[Variant],
        columns: SlotColumns,
        medium: Medium = "print",
    ) -> None:
        self.template, self.variants = template, variants
        self.columns, self.medium = columns, medium

    @cached_property
    def values(self) -> list[dict[str, Value]]:
        return [each.values for each in self.variants]

    def at(self, place: str) -> AbstractContextManager[None]:
        """Name the template and this place in any error."""
        return located(file=self.template.source.origin or self.template.id, place=place)

    def words(self, wording: Wording | None, convert: Callable[[str], str] = markdown.flow) -> str:
        if wording is None:
            return ""
        filled = map(wording.fill, self.values if wording.names else self.values[:1])
        if self._has_givens_to_write_in:
            filled = map(_with_texts_written_in, filled)
        return self.columns.prose([Slotted(convert(x.skeleton), x.values) for x in filled])

    @cached_property
    def _has_givens_to_write_in(self) -> bool:
        texts = [name for name, given in self.template.givens.items() if given.is_text]
        return any(_needs_markup(str(each.givens[x])) for each in self.variants for x in texts)

    def given(self, name: str) -> str:
        """The HTML of a given, as "P = 40 kN", or "metal: brass" for a text."""
        given = self.template.givens[name]
        values = [each.givens[name] for each in self.variants]
        if given.is_text:
            texts = (_with_texts_written_in(Slotted(slot(0), (str(each),))) for each in values)
            with self.at(f"given '{name}'"):
                words = [Slotted(markdown.inline(each.skeleton), each.values) for each in texts]
            return f"{escape(name.replace('_', ' '))}:\xa0{self.columns.prose(words)}"
        number = self.columns.text([format_number(float(each)) for each in values])
        with self.at(f"given '{name}'"):
            said = f"{markdown.maths(given.symbol)}\xa0=\xa0{number}{escape(given.unit.suffix)}"
        # A browser may break a line after maths, even at a no-break space.
        return f'<span class="unbroken">{said}</span>' if self.medium == "screen" else said

    def figures(self, figures: Sequence[Figure]) -> str:
        """The HTML of the figures, side by side where they fit."""
        inside = "".join(map(self._figure, figures))
        return f'<div class="figures">{inside}</div>' if inside else ""

    def _figure(self, figure: Figure) -> str:
        caption = markdown.inline(figure.caption)
        if self.medium == "terminal":
            return f"<p>[Figure: {escape(figure.alt)}{self._labels(figure)}] {caption}</p>"
        varies = figure.drawing and figure.drawing.names
        values = self.values if varies else self.values[:1]
        drawn = self.columns.markup([show_figure(figure, each).markup for each in values])
        return f"<figure>{drawn}{caption and f'<figcaption>{caption}</figcaption>'}</figure>"

    def _labels(self, figure: Figure) -> str:
        """A sentence with the values that a drawing shows, for where it cannot be drawn."""
        shown = figure.drawing.shown(self.values[0]) if figure.drawing else set()
        labels = ", ".join(self.given(name) for name in self.template.givens if name in shown)
        return labels and f" It shows {labels}."


def _has_maths(text: str) -> bool:
    return text.count("$") > 1


def _needs_markup(text: str) -> bool:
    return _has_maths(text) or has_right_to_left(text)


def _with_texts_written_in(words: Slotted) -> Slotted:
    """The words with those texts in their Markdown that a slot, being plain, cannot hold."""
    texts = {
        ord(slot(at)): each if _has_maths(each) else _MARKDOWN_SIGN.sub(r"\\\g<0>", each)
        for at, each in enumerate(words.values)
        if _needs_markup(each)
    }
    return Slotted(words.skeleton.translate(texts), words.values)
