"""Moodle's texts as a template's Markdown, in which nothing of theirs is taken for Jinja."""

import base64
import binascii
import html
import re
from collections.abc import Callable
from dataclasses import dataclass
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from markdown_it import MarkdownIt

from examwright.errors import UserError
from examwright.exchange.html_tree import parse_html
from examwright.exchange.imports.mathml import latex_of, latex_text
from examwright.exchange.imports.model import RichText
from examwright.exchange.notices import quoted
from examwright.formulas.numbers import superscript
from examwright.questions.template_file.attachments import raster_type

# Gives the name for "{x}" or "{=formula}", or None if the braces are only text.
Resolver = Callable[[str], str | None]

_LATEX = "(.{1,2000}?)"
_MATHS = re.compile(
    rf"\\\({_LATEX}\\\)|\$\${_LATEX}\$\$|\[tex\]{_LATEX}\[/tex\]|\\\[{_LATEX}\\\]", re.DOTALL
)
_WILDCARD = re.compile(r"\{(=(?:[^{}]|\{[^{}]*\})+|[^{}]{1,60})\}")
_PRIVATE = re.compile("[\ue000-\uf8ff\U000f0000-\U0010ffff]")
_FIRST_STAND_IN = 0xF0000
_BLOCKS = {"p", "div", "blockquote", "section", "figure", "figcaption", "dl", "dt", "dd", "center"}
_HEADINGS = {"h1", "h2", "h3", "h4", "h5", "h6"}
_STRESS = {"b": "**", "strong": "**", "i": "*", "em": "*", "u": "*", "s": "~~", "del": "~~"}
_UNPRINTABLE = {"audio", "video", "iframe", "object", "embed", "svg", "canvas"}
_OTHER_TAGS = "a br hr span font img sub sup ul ol li pre code table thead tbody tr td th math"
_NOT_A_TAG = re.compile(
    rf"<(?!/?(?:{'|'.join([*_BLOCKS, *_HEADINGS, *_STRESS, *_UNPRINTABLE, *_OTHER_TAGS.split()])}"
    r"|m[a-z]+)\b[^<>]*>)",
    re.IGNORECASE,
)
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SUFFIXES = {"image/png": ".png", "image/jpeg": ".jpg"}
_LONGEST = 100_000
_LONGEST_STRESS = 1000
_BREAK = "\x0b"  # stands for <br> until the lines are known


@dataclass(frozen=True)
class EmbeddedPicture:
    content: bytes
    suffix: str
    alt: str


def as_markdown(rich: RichText, resolve: Resolver) -> tuple[str, list[EmbeddedPicture]]:
    """The text, and the pictures that were in it."""
    writer = _MarkdownWriter(rich, resolve)
    return writer.whole(), writer.pictures


class _MarkdownWriter:
    """A writer of Markdown. It holds maths, wildcards and code apart, so as not to escape them."""

    def __init__(self, rich: RichText, resolve: Resolver) -> None:
        self._rich, self._resolve = rich, resolve
        self._aside: dict[int, str] = {}
        self._as_written: dict[int, str] = {}
        self.pictures: list[EmbeddedPicture] = []

    def whole(self) -> str:
        text = re.sub("[\x00-\x08\x0b-\x1f]", "", self._rich.text)
        if len(re.sub(r"data:[\w/+;,=]*", "", text)) > _LONGEST:
            raise UserError(f"Its text is longer than {_LONGEST:,} characters.")
        if _PRIVATE.search(html.unescape(text)):
            raise UserError("It has symbols from a private font, which would not print.")
        text = _WILDCARD.sub(self._wildcard, _MATHS.sub(self._maths, text))
        markdown = _tidied(self._inside(parse_html(self._as_html(text))))
        return markdown.translate(self._aside).translate(self._aside)

    def _as_html(self, text: str) -> str:
        if self._rich.format == "html":
            return text
        if self._rich.format == "markdown":
            return str(MarkdownIt("commonmark").enable("table").render(text))
        is_plain = self._rich.format == "plain_text"
        text = html.escape(text) if is_plain else _NOT_A_TAG.sub("&lt;", text)
        return text if "<pre" in text else re.sub(r"(?<!>)\n", "<br>", text)

    def _set_aside(self, markdown: str, as_written: str = "") -> str:
        code = _FIRST_STAND_IN + len(self._aside)
        self._aside[code], self._as_written[code] = markdown, as_written or markdown
        return chr(code)

    def _wildcard(self, found: re.Match[str]) -> str:
        name = self._resolve(html.unescape(found[1]))
        return self._set_aside(f"{{{{ {name} }}}}") if name else found[0]

    def _maths(self, found: re.Match[str]) -> str:
        latex = found[found.lastindex or 0]
        if self._rich.format == "html":
            latex = re.sub(r"</?[a-z][^<>]*>", " ", latex)
        latex = _WILDCARD.sub(self._wildcard, html.unescape(latex))
        return self._formula(latex, "$$" if found[4] else "$", _inert(html.unescape(found[0])))

    def _formula(self, latex: str, fence: str, as_written: str = "") -> str:
        latex = " ".join(_PRIVATE.sub(r" \g<0> ", latex).split())
        latex = re.sub(r"\{(?=[{%#])", "{ ", re.sub(r"(?<!\\)([$%])", r"\\\1", latex))
        # A dollar sign before a figure would be taken for money.
        opening = "" if re.match(r"[a-zA-Z\\{]", latex) else "{} "
        return self._set_aside(f"{fence}{opening}{latex}{fence}", as_written) if latex else ""

    def _inside(self, element: Element) -> str:
        pieces = [self._words(element.text)]
        for child in element:
            pieces += [self._element(child), self._words(child.tail)]
        return "".join(pieces)

    def _words(self, text: str | None) -> str:
        text = re.sub(r"[ \t\n\r]+", " ", text or "")
        # As prose these would be refused for maths that had lost its dollar signs.
        words = (
            self._code(x) if re.search(r"\\[A-Za-z]{2}|[_^]\{", x) else x for x in text.split(" ")
        )
        return re.sub(r"[\\`*_$~|]|(?<=\{)[{%#]|&(?=#?\w+;)", r"\\\g<0>", " ".join(words))

    def _code(self, text: str, fence: str = "") -> str:
        text = _inert(text).translate(self._as_written)
        if fence:
            return self._set_aside(f"{fence}\n{text.strip(chr(10))}\n{fence}")
        text = " ".join(text.split())
        return text and self._set_aside(f"`` {text} ``" if "`" in text else f"`{text}`")

    def _element(self, element: Element) -> str:
        tag = element.tag
        if tag in _UNPRINTABLE:
            raise UserError(f"It has <{tag}>, which cannot be printed.")
        if tag in ("script", "style", "head"):
            return ""
        if tag in ("br", "hr"):
            return _BREAK
        if tag == "img":
            self.pictures.append(self._picture(element))
            return " "
        if tag == "math":
            return self._formula(latex_of(element), "$")
        if tag in ("pre", "code"):
            for each in element.iter("br"):
                each.text = "\n"
            code = "".join(element.itertext())
            is_block = tag == "pre" or "\n" in code.strip()
            return f"\n\n{self._code(code, '````')}\n\n" if is_block else self._code(code)
        if tag in ("sub", "sup"):
            return self._script(tag, "".join(element.itertext()).strip())
        if tag in ("ul", "ol"):
            return self._list(element)
        if tag == "table":
            return self._table(element)
        inside = self._inside(element)
        if tag in _BLOCKS | _HEADINGS:
            return f"\n\n{_stressed(inside, '**') if tag in _HEADINGS else inside}\n\n"
        if tag == "a" and (address := element.get("href", "")).startswith("http"):
            return inside if address in inside else f"{inside} ({self._code(address)})"
        return _stressed(inside, _STRESS[tag]) if tag in _STRESS else inside

    def _script(self, tag: str, text: str) -> str:
        text = text.replace("−", "-")
        if tag == "sup" and re.fullmatch("-?[0-9]+", text):
            return superscript(text)
        if re.fullmatch("[0-9]*", text):
            return text.translate(_LOWERED)
        return self._formula(
            rf"{{}}{'^' if tag == 'sup' else '_'}{{\text{{{latex_text(text)}}}}}", "$"
        )

    def _list(self, element: Element) -> str:
        kind, lines = element.get("type", "1") if element.tag == "ol" else "", []
        for at, entry in enumerate(element):
            marker = f"{at + 1}. " if kind else "- "
            if kind in ("a", "A"):
                marker = f"- ({chr(ord(kind) + at % 26)}) "
            lines.append(marker + _tidied(self._element(entry)).replace("\n", "\n    "))
        return "\n\n" + self._set_aside("\n".join(lines).translate(self._aside)) + "\n\n"

    def _table(self, element: Element) -> str:
        rows = [
            [each for cell in row for each in self._cell(cell)]
            for row in (
                *element.findall("thead/tr"),
                *element.findall("tr"),
                *element.findall("tbody/tr"),
                *element.findall("tfoot/tr"),
            )
        ]
        width = max(map(len, rows), default=0)
        rows.insert(1, ["---"] * width)
        lines = (f"| {' | '.join([*row, *[''] * (width - len(row))])} |" for row in rows)
        caption = "".join(map(self._inside, element.findall("caption")))
        return f"\n\n{caption}\n\n{self._set_aside(chr(10).join(lines)) if width else ''}\n\n"

    def _cell(self, cell: Element) -> list[str]:
        if cell.get("rowspan", "1") != "1" or cell.find(".//table") is not None:
            raise UserError("It has a table whose cells span rows or hold tables.")
        text = " ".join(self._inside(cell).translate(self._aside).split())
        span = cell.get("colspan", "1")
        blanks = [""] * (int(span) - 1 if span.isdecimal() and len(span) < 3 else 0)
        return [re.sub(r"(?<!\\)\|", r"\|", text), *blanks]

    def _picture(self, element: Element) -> EmbeddedPicture:
        address = element.get("src", "")
        if address.startswith("data:"):
            encoded = address.partition("base64,")[2]
        else:
            name = unquote(address.partition("?")[0].removeprefix("@@PLUGINFILE@@/"))
            if not (encoded := self._rich.files.get(name, "")):
                raise UserError(
                    f"Its picture {quoted(address)} is not in the file, and is never fetched."
                )
        try:
            content = base64.b64decode(encoded)
        except (binascii.Error, ValueError):
            content = b""
        raster = raster_type(content)
        if not raster and b"<svg" not in content:
            raise UserError(f"Its picture {quoted(address)} is not a PNG, JPEG or SVG.")
        alt = " ".join(_PRIVATE.sub("", element.get("alt", "")).split())
        return EmbeddedPicture(content, _SUFFIXES[raster] if raster else ".svg", alt)


def _inert(code: str) -> str:
    """Text whose braces Jinja prints, for places where a backslash escapes nothing."""
    return re.sub(r"\{(?=[{%#])", '{{ "{" }}', code)


def _stressed(text: str, mark: str) -> str:
    """Text in bold or italics. Markdown's marks work only against letters, on one line."""
    if len(text) > _LONGEST_STRESS:
        return text
    found = re.fullmatch(r"((?:\\.|[^\w\\])*)([^\W_](?:.*[^\W_])?)((?:\\.|[^\w\\])*)", text)
    is_fit = found and _BREAK not in found[2] and not re.search(r"(?<!\\)[*~]", text)
    return f"{found[1]}{mark}{found[2]}{mark}{found[3]}" if found and is_fit else text


def _tidied(text: str) -> str:
    paragraphs = []
    for paragraph in re.split(rf"\n\n|{_BREAK}[ \xa0]*{_BREAK}", text.replace("****", "")):
        lines = (re.sub(" +", " ", line).strip() for line in paragraph.split(_BREAK))
        lines = (re.sub(r"^([0-9]+(?=[.)](?: |$))|(?=[-+#>=]))", r"\1\\", x) for x in lines if x)
        paragraphs.append("\\\n".join(lines))
    return "\n\n".join(filter(None, paragraphs))
