"""A question as the student sees it. Nothing here reads an answer."""

from dataclasses import dataclass
from html import escape

from examwright.questions.model import Part
from examwright.questions.rounding.stated_precision import stated_precisions
from examwright.render.markup import markdown
from examwright.render.markup.answer_kinds import markup_for
from examwright.render.markup.filler import Filler
from examwright.render.markup.tables import Arranged, data_table

_TABLE_WIDTH_MM = {"print": 142.0, "screen": 110.0, "terminal": 125.0}


@dataclass(frozen=True)
class Stem:
    text: str
    figures: str
    tables: tuple[Arranged, ...]

    @property
    def html(self) -> str:
        return self.text + self.figures + "".join(each.html for each in self.tables)


@dataclass(frozen=True)
class PartMarkup:
    ask: str
    options: tuple[str, ...] = ()
    left: tuple[str, ...] = ()
    lists: str = ""  # the options, or both sides of a matching list, lettered and numbered


def stem_text(filler: Filler) -> str:
    with filler.at("text"):
        return filler.words(filler.template.text, markdown.blocks)


def stem(filler: Filler) -> Stem:
    with filler.at(""):
        figures = filler.figures(filler.template.figures)
    tables = []
    for table in filler.template.tables:
        with filler.at(f"table '{table.name}'"):
            width, wraps = _TABLE_WIDTH_MM[filler.medium], filler.medium != "terminal"
            tables.append(data_table(table, width, headings_wrap=wraps))
    return Stem(stem_text(filler), figures, tuple(tables))


def ask(filler: Filler, part: Part) -> str:
    with filler.at(f"step '{part.name}', ask"):
        words = filler.words(part.step.ask)
    stated = stated_precisions(filler.template).get(part.name)
    if not stated:
        return words
    # It is part of the question's words, so that every page, layout and export shows it.
    sentence = f' <span class="how">{escape(stated.sentence)}</span>'
    return f"{words[:-4]}{sentence}</p>" if words.endswith("</p>") else words + sentence


def asked(filler: Filler, part: Part) -> PartMarkup:
    with filler.at(f"step '{part.name}', options"):
        lists = markup_for(filler, part).lists()
    return PartMarkup(ask(filler, part), lists.options, lists.left, lists.html)
