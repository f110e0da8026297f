"""A packaged font cut down to the glyphs that were used, as PDF objects."""

import hashlib
import zlib
from collections.abc import Mapping
from itertools import islice

import uharfbuzz as hb

from examwright.printing.fonts import Font
from examwright.printing.pdf import PdfObject, stream_object
from examwright.printing.text_shaper import FIRST_GLYPH_CODE

_UNNEEDED_TABLES = (b"GSUB", b"GPOS", b"GDEF", b"MATH", b"kern", b"STAT", b"DSIG")
_SYMBOLIC, _ITALIC = 4, 64
_MOST_IN_A_CMAP_BLOCK = 100


def embedded(font: Font, used: Mapping[int, str]) -> PdfObject:
    glyphs = {
        code: code - FIRST_GLYPH_CODE
        if code >= FIRST_GLYPH_CODE
        else font.shaper.get_nominal_glyph(code)
        for code in sorted(used)
    }
    program, renumbered = _subset(font, set(glyphs.values()))
    tag = "".join(chr(ord("A") + each % 26) for each in hashlib.sha256(program).digest()[:6])
    name = f"/{tag}+{font.name}"
    widths = "".join(f"{code}[{font.shaper.get_glyph_h_advance(g)}]" for code, g in glyphs.items())
    glyph_map = b"".join(
        renumbered.get(glyphs.get(code, 0), 0).to_bytes(2, "big") for code in range(max(glyphs) + 1)
    )
    descendant = (
        f"<</Type/Font/Subtype/CIDFontType2/BaseFont{name}/W[{widths}]"
        "/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>/CIDToGIDMap ".encode(),
        stream_object(zlib.compress(glyph_map)),
        b"/FontDescriptor ",
        _descriptor(font, name, program),
        b">>",
    )
    return PdfObject(
        (
            f"<</Type/Font/Subtype/Type0/BaseFont{name}/Encoding/Identity-H/ToUnicode ".encode(),
            stream_object(zlib.compress(_to_unicode(used).encode())),
            b"/DescendantFonts[",
            PdfObject(descendant),
            b"]>>",
        )
    )


def _subset(font: Font, glyphs: set[int]) -> tuple[bytes, dict[int, int]]:
    wanted = hb.SubsetInput()
    wanted.glyph_set.update(glyphs)
    wanted.drop_table_tag_set.update({int.from_bytes(tag, "big") for tag in _UNNEEDED_TABLES})
    wanted.flags = hb.SubsetFlags.NO_HINTING | hb.SubsetFlags.NOTDEF_OUTLINE
    if font.variable:
        wanted.pin_all_axes_to_default(font.face)
        wanted.pin_axis_location(font.face, "wght", font.weight)
    plan = hb.SubsetPlan(font.face, wanted)
    return plan.execute().blob.data, dict(plan.old_to_new_glyph_mapping.items())


def _descriptor(font: Font, name: str, program: bytes) -> PdfObject:
    # Readers use these only to guess at lines, which goes best if all fonts agree.
    measures = "/FontBBox[-1000 -500 2500 1200]/Ascent 760/Descent -240/CapHeight 680/StemV 80"
    style = f"/Flags {_SYMBOLIC + _ITALIC * font.italic}/ItalicAngle {-12 * font.italic}"
    return PdfObject(
        (
            f"<</Type/FontDescriptor/FontName{name}{style}{measures}/FontFile2 ".encode(),
            stream_object(zlib.compress(program), b"/Length1 %d" % len(program)),
            b">>",
        )
    )


def _to_unicode(used: Mapping[int, str]) -> str:
    # A glyph with no characters of its own is part of a run that carries its actual text.
    entries = (
        f"<{code:04x}> <{(text or chr(0x200B)).encode('utf-16-be').hex()}>\n"
        for code, text in sorted(used.items())
    )
    blocks = ""
    while block := list(islice(entries, _MOST_IN_A_CMAP_BLOCK)):
        blocks += f"{len(block)} beginbfchar\n{''.join(block)}endbfchar\n"
    return (
        "/CIDInit /ProcSet findresource begin\n12 dict begin\nbegincmap\n"
        "/CIDSystemInfo <</Registry (Adobe) /Ordering (UCS) /Supplement 0>> def\n"
        "/CMapName /Adobe-Identity-UCS def\n/CMapType 2 def\n"
        f"1 begincodespacerange\n<0000> <ffff>\nendcodespacerange\n{blocks}"
        "endcmap\nCMapName currentdict /CMap defineresource pop\nend\nend\n"
    )
