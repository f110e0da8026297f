"""The packaged fonts, so that a page looks the same on every machine."""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import uharfbuzz as hb

from examwright.errors import UserError
from examwright.text.direction import DIRECTION_MARKS

#: A font's measures are given in thousandths of its size, as PDF wants them.
EM = 1000
FAMILIES = ("serif", "sans-serif", "monospace")
# These need fonts of their own or a dictionary to break lines, which is left to Pango.
_OTHER_SCRIPTS = re.compile("[\u0700-\u08ff\u0980-\u1cff\ufe00-\ufe6f]")
_MATPLOTLIB = "mpl-data/fonts/ttf"


@dataclass(frozen=True, eq=False)
class Font:
    name: str
    package: str
    file: str
    bold: bool = False
    italic: bool = False
    variable: bool = False

    @cached_property
    def path(self) -> Path:
        # Found without importing the package: Matplotlib takes a second to start.
        spec = find_spec(self.package)
        path = Path(spec.origin).parent / self.file if spec and spec.origin else None
        if path is None or not path.is_file():
            raise UserError(
                f"The font {self.name} is missing from the package {self.package}.",
                "Install examwright again.",
            )
        return path

    @property
    def weight(self) -> int:
        return 700 if self.bold else 400

    @cached_property
    def face(self) -> Any:
        return hb.Face(hb.Blob(self.path.read_bytes()))

    @cached_property
    def shaper(self) -> Any:
        shaper = hb.Font(self.face)
        shaper.scale = (EM, EM)
        if self.variable:
            shaper.set_variations({"wght": self.weight})
        return shaper

    @cached_property
    def _characters(self) -> frozenset[str]:
        return frozenset(map(chr, self.face.unicodes))

    def has(self, text: str) -> bool:
        return self._characters.issuperset(text)


def _styles(*names: str) -> list[Font]:
    """A family's fonts: regular, bold, italic and bold italic, in that order."""
    return [
        Font(name, "matplotlib", f"{_MATPLOTLIB}/{name}.ttf", bool(index & 1), bool(index & 2))
        for index, name in enumerate(names)
    ]


def _dejavu(name: str) -> list[Font]:
    return _styles(name, f"{name}-Bold", f"{name}-Oblique", f"{name}-BoldOblique")


MATHS = Font("STIXTwoMath", "examwright", "printing/font_files/STIXTwoMath-Regular.ttf")
_STIX = _styles("STIXGeneral", "STIXGeneralBol", "STIXGeneralItalic", "STIXGeneralBolIta")
#: Upright text is set in the maths font, so that a number looks the same in both.
STYLES = {
    "serif": [MATHS, *_STIX[1:]],
    "sans-serif": _dejavu("DejaVuSans"),
    "monospace": _dejavu("DejaVuSansMono"),
}
DEVANAGARI = [
    Font(
        name,
        "fontpkg_noto_sans_devanagari",
        "files/NotoSansDevanagari[wdth,wght].ttf",
        bold=bold,
        variable=True,
    )
    for name, bold in (("NotoSansDevanagari", False), ("NotoSansDevanagari-Bold", True))
]
FONTS = {font.name: font for fonts in (*STYLES.values(), DEVANAGARI) for font in fonts}


@cache
def candidates(family: str, bold: bool, italic: bool) -> tuple[Font, ...]:
    """The fonts to try for a character, best first."""
    style = bold + 2 * italic
    own, sans = STYLES[family], STYLES["sans-serif"]
    return (own[style], own[0], MATHS, sans[style], sans[0], DEVANAGARI[bold])


def right_to_left_font(bold: bool) -> Font:
    """The font for Hebrew, Arabic and Persian in any family. It has no italic for all of them."""
    return STYLES["sans-serif"][bold]


@cache
def line_metrics(family: str) -> tuple[float, float, float]:
    """The ascent, descent and normal line height, as fractions of the size."""
    extents = STYLES[family][0].shaper.get_font_extents("ltr")
    ascent, descent = extents.ascender / EM, -extents.descender / EM
    return ascent, descent, ascent + descent + extents.line_gap / EM


def can_set(text: str) -> bool:
    """Whether the packaged fonts are enough for `text`."""
    return text.isascii() or all(map(_can_set_character, set(text)))


@cache
def _can_set_character(character: str) -> bool:
    if _OTHER_SCRIPTS.match(character):
        return False
    if character.isspace() or DIRECTION_MARKS.match(character):
        return True
    return any(font.has(character) for font in candidates("serif", False, False))
