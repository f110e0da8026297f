"""Jinja2 layouts and style sheets: the built-in ones, or a course folder's own."""

import re
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any

from jinja2 import BaseLoader, Environment, StrictUndefined, TemplateNotFound, TemplateSyntaxError
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup

from examwright.errors import UserError, did_you_mean, located
from examwright.files.text import decode_unicode, read_bytes
from examwright.questions.marks import format_marks
from examwright.render.markup import markdown
from examwright.render.markup.columns import without_slots
from examwright.render.markup.direction import RIGHT_TO_LEFT, words_in
from examwright.render.question_views import QuestionView
from examwright.text.direction import isolated

FOLDER = "layouts"
BUILT_IN = Path(__file__).parent / FOLDER
# Before a name, it reaches the built-in file even if the course has its own.
BUILT_IN_PREFIX = "examwright/"
MAX_LAYOUT_BYTES = 2_000_000

_NUMERAL = re.compile(r"\d+|[IVX]+")
_MEND = "Mend it, or remove the file to use the built-in one."


class Layouts:
    """The layouts and style sheets of a course.

    A file in the course's layouts/ folder takes the place of the built-in one of its name.
    """

    def __init__(self, course: Path | None = None) -> None:
        self._files = _Files(course / FOLDER if course else None)
        self._jinja = SandboxedEnvironment(
            loader=self._files,
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            finalize=_as_plain_text,
        )
        self._jinja.globals["style_sheet"] = self._style_sheet
        self._jinja.tests["numeral"] = _NUMERAL.fullmatch
        self._jinja.filters |= {"markdown": _markdown, "phrase": _phrase}
        self._jinja.filters |= {"marks": format_marks, "counted": counted}
        self._jinja.filters["direction"] = _direction

    def render(self, layout: str, /, **context: object) -> str:
        with self._naming_the_faulty_layout():
            return self._jinja.get_template(layout).render(context)

    def check(self) -> None:
        for name in self._files.own:
            if name.endswith(".css"):
                self._style_sheet(name)
            else:
                with self._naming_the_faulty_layout():
                    self._jinja.get_template(name)

    def _style_sheet(self, name: str) -> Markup:
        text, file, _ = self._files.get_source(self._jinja, name)
        if name in self._files.own:
            from examwright.render.stylesheets import check_style_sheet

            with located(file=file):
                check_style_sheet(text)
        return Markup(text.replace("</", "<\\/"))

    @contextmanager
    def _naming_the_faulty_layout(self) -> Iterator[None]:
        own = {str(path) for path in self._files.own.values()}
        try:
            yield
        except TemplateSyntaxError as error:
            file, place = error.filename or "", f"line {error.lineno}"
            raise UserError(_sentence(error.message or ""), _MEND, file=file, place=place) from None
        except UserError:
            raise
        except Exception as error:  # A layout can raise whatever its expressions do.
            frames = [x for x in traceback.extract_tb(error.__traceback__) if x.filename in own]
            if not own:
                raise
            cause, mend = _sentence(str(error)), _MEND
            if isinstance(error, TemplateNotFound):
                cause = f"There is no layout '{error.name}'."
                mend = did_you_mean(str(error.name), self._files.names(), listed=0) or _MEND
            elif isinstance(error, RecursionError):
                cause = "The layout includes or extends itself."
                mend = f'To build on the built-in one, extend "{BUILT_IN_PREFIX}NAME.html".'
            file = frames[-1].filename if frames else str(Path(min(own)).parent)
            place = f"line {frames[-1].lineno}" if frames else ""
            raise UserError(cause, mend, file=file, place=place) from None


def check_layouts(course: Path | None) -> None:
    """Raise a `UserError` if one of the course's own layouts or style sheets cannot be read."""
    Layouts(course).check()


def counted(number: Decimal | float, noun: str) -> str:
    """A number with its noun, as "1 mark" or "2.5 marks"."""
    return f"{format_marks(Decimal(str(round(number, 2))))}\xa0{noun}{'s' * (number != 1)}"


class _Files(BaseLoader):
    def __init__(self, folder: Path | None) -> None:
        found = sorted([*folder.glob("*.html"), *folder.glob("*.css")]) if folder else []
        self.own = {path.name: path for path in found if path.name[0] not in ".~"}
        self._built_in = {path.name: path for path in BUILT_IN.iterdir()}

    def names(self) -> list[str]:
        return [*self.own, *self._built_in]

    def get_source(
        self, environment: Environment, template: str
    ) -> tuple[str, str, Callable[[], bool] | None]:
        path = self.own.get(template) or self._built_in.get(template.removeprefix(BUILT_IN_PREFIX))
        if path is None:
            raise TemplateNotFound(template)
        with located(file=str(path)):
            text = decode_unicode(read_bytes(path, MAX_LAYOUT_BYTES))
        return without_slots(text), str(path), None


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def _as_plain_text(value: object) -> object:
    """A string with nothing in it that passes for a slot, and with its direction marked."""
    is_plain = isinstance(value, str) and not isinstance(value, Markup)
    return isolated(without_slots(str(value))) if is_plain else value


def _markdown(text: str) -> Markup:
    return Markup(markdown.flow(without_slots(text)))


def _phrase(text: str) -> Markup:
    return Markup(markdown.inline(without_slots(text)))


def _direction(question: QuestionView[Any]) -> Markup:
    """The `dir` attribute of a question that reads from right to left, and nothing for another."""
    asks = "".join(part.ask for piece in question.pieces for part in piece.parts)
    if not any(map(str.isalpha, words_in(asks))):
        asks += "".join(piece.text for piece in question.pieces)
    return Markup(RIGHT_TO_LEFT if RIGHT_TO_LEFT in asks else "")


def _sentence(message: str) -> str:
    return message[:1].upper() + message[1:300].rstrip(".") + "."
