"""A question as the student sees it. Nothing here reads an answer."""

from dataclasses import dataclass

from examwright.questions.model import ChoiceStep, MatchingStep, NumericStep, Part, Step
from examwright.render.markup import markdown
from examwright.render.markup.filler import Filler
from examwright.render.markup.options import left_entries, matching_lists, option_list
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
        return filler.words(part.step.ask)


def asked(filler: Filler, part: Part) -> PartMarkup:
    if part.kind != "choice":
        return PartMarkup(ask(filler, part))
    with filler.at(f"step '{part.name}', options"):
        options, left = option_list(filler, part.step), left_entries(filler, part.step)
    lists = matching_lists(left, options) if left else options.html()
    return PartMarkup(ask(filler, part), options.entries, left, lists)


def box_unit(part: Part) -> str:
    step = part.step
    unit = step.unit.pretty if isinstance(step, NumericStep) and part.kind == "numeric" else ""
    return "degrees" if unit == "°" else unit  # the sign alone is easily missed


def takes_several(step: Step) -> bool:
    return isinstance(step, ChoiceStep) and step.several


def how_to_answer(part: Part) -> str:
    if isinstance(part.step, MatchingStep):
        return "Give one letter for each number."
    if takes_several(part.step):
        return "One or more may be right: give the letters of all that are."
    return "Give one letter." if part.kind == "choice" else ""
