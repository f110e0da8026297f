"""One variant as finished HTML for a web page or an export, or as text for a terminal."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from html import unescape
from pathlib import Path

from examwright.errors import UserError
from examwright.questions.answer_kinds import answer_of
from examwright.questions.model import Template
from examwright.questions.variants.options import letter
from examwright.questions.variants.variant import Variant
from examwright.render.markup import markdown
from examwright.render.markup.columns import SlotColumns, without_slots
from examwright.render.markup.filler import Filler
from examwright.render.markup.plain import plain_text
from examwright.render.markup.question import asked, stem
from examwright.render.markup.solution import givens_line, solutions

_STYLE_SHEETS = ("markup.css", "screen.css")
_NOT_PROSE = re.compile(r"<(math|svg|code)\b.*?</\1>|<[^>]*>", re.DOTALL)
_STRAY_LATEX = re.compile(r"\S*(?:\\[A-Za-z]{2,}|[_^]\{)\S*")


@dataclass(frozen=True)
class ShownPart:
    ask: str
    options: tuple[str, ...]  # in this variant's order, without letters
    left: tuple[str, ...]  # the numbered side of a matching list
    unit: str  # plain text
    how: str  # plain text
    example: str  # plain text


@dataclass(frozen=True)
class ShownQuestion:
    stem: str  # the text, figures and data tables
    parts: Mapping[str, ShownPart]
    whole: str


@dataclass(frozen=True)
class ShownStep:
    name: str
    says: str
    formula: str  # in symbols only, so it gives no number away
    working: str


@dataclass(frozen=True)
class ShownSolution:
    answer: str
    steps: tuple[ShownStep, ...]
    whole: str


def show_markdown(text: str, *, inline: bool = False, plain: bool = False) -> str:
    html = (markdown.inline if inline else markdown.blocks)(without_slots(text))
    return plain_text(html) if plain else html


def show_question(template: Template, variant: Variant, *, plain: bool = False) -> ShownQuestion:
    filler, finish = _for_one(template, variant, plain)
    opening = stem(filler).html
    parts, whole = {}, [opening]
    for at, part in enumerate(template.parts):
        each = asked(filler, part)
        options, left = tuple(map(finish, each.options)), tuple(map(finish, each.left))
        answer = answer_of(part)
        parts[part.name] = ShownPart(
            finish(each.ask), options, left, answer.unit, answer.instruction, answer.example
        )
        label = f"({letter(at).lower()}) " if template.parts[1:] else ""
        ask = f"<p>{label}{each.ask[3:]}" if each.ask.startswith("<p>") else label + each.ask
        whole.append(f'<div class="part">{ask}{each.lists}</div>')
    return ShownQuestion(finish(opening), parts, finish("".join(whole)))


def show_solution(
    template: Template, variant: Variant, *, plain: bool = False
) -> dict[str, ShownSolution]:
    """Each part's solution, by the name of its step."""
    filler, finish = _for_one(template, variant, plain)
    return {
        name: ShownSolution(
            finish(solved.answer),
            tuple(
                ShownStep(each.name, finish(each.says), finish(each.formula), finish(each.working))
                for each in solved.steps
            ),
            finish(solved.whole),
        )
        for name, solved in solutions(filler).items()
    }


def show_givens(template: Template, variant: Variant, *, plain: bool = False) -> str:
    """The line "Given: P = 40 kN, d = 20 mm", which says what the symbols stand for."""
    filler, finish = _for_one(template, variant, plain)
    return finish(givens_line(filler))


def check_markup(template: Template, variant: Variant) -> None:
    """Render all that this variant shows. Maths or a figure that does not is a `UserError`."""
    filler = Filler(template, [variant], SlotColumns())
    rendered = {"text": stem(filler).html + givens_line(filler)}
    solved = solutions(filler)
    for part in template.parts:
        each = asked(filler, part)
        rendered[f"step '{part.name}' or its working"] = f"{each.ask} {each.lists} " + (
            solved[part.name].whole
        )
    for place, html in rendered.items():
        if stray := _STRAY_LATEX.search(_NOT_PROSE.sub(" ", html)):
            with filler.at(place):
                raise UserError(
                    f"'{unescape(stray[0])[:60]}' would print as it is typed, not as maths.",
                    "Put it between a pair of dollar signs.",
                )


def markup_css() -> str:
    """The style sheet for these fragments in a browser."""
    folder = Path(__file__).parent.parent / "layouts"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in _STYLE_SHEETS)


def _for_one(
    template: Template, variant: Variant, plain: bool
) -> tuple[Filler, Callable[[str], str]]:
    filler = Filler(template, [variant], SlotColumns(), "terminal" if plain else "screen")
    return filler, plain_text if plain else str
