"""The code pages in which text files are saved, and what each makes of a file's bytes."""

import codecs
import re
from dataclasses import dataclass

from examwright.errors import UserError
from examwright.exchange.notices import quoted

# The commoner come first, and win a tie.
CODE_PAGES = {
    "cp1252": "Windows Western",
    "cp1250": "Windows Central European",
    "cp1251": "Windows Cyrillic",
    "cp1254": "Windows Turkish",
    "mac_roman": "Mac Roman",
    "cp850": "DOS Western",
    "cp1253": "Windows Greek",
    "cp1257": "Windows Baltic",
    "cp1256": "Windows Arabic",
    "cp1255": "Windows Hebrew",
    "cp1258": "Windows Vietnamese",
    "gb18030": "Simplified Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
    "cp950": "Traditional Chinese",
    "cp874": "Thai",
    "iso8859_2": "ISO Central European",
    "cp852": "DOS Central European",
    "cp866": "DOS Cyrillic",
    "koi8_r": "KOI8 Cyrillic",
}
_OTHER_NAMES = {"ansi": "cp1252", "windows-874": "cp874", "windows-31j": "cp932"}
_EXAMPLES = 3


@dataclass(frozen=True)
class CodePage:
    """The encoding in which a file that is not UTF-8 was read."""

    name: str
    sample: bytes  # some lines of the file that are not ASCII

    @property
    def choices(self) -> list[tuple[str, str]]:
        """Each encoding's name, and a line that shows the file in it."""
        fitting = (name for name in CODE_PAGES if decodes(self.sample, name))
        names = dict.fromkeys([self.name, *fitting])
        return [(name, f"{title_of(name)}: {examples(self.sample, name)}") for name in names]


def known_encoding(name: str) -> str:
    """Python's name for an encoding, spelled as in `CODE_PAGES` if it is one of them."""
    wanted = name.strip().casefold()
    try:
        found = codecs.lookup(_OTHER_NAMES.get(wanted, wanted)).name
        "é".encode(found, "replace").decode(found, "replace")
        if "escape" in found or found == "punycode":
            raise LookupError(found)
    except (LookupError, ValueError):
        mend = f"Use utf-8, or a code page such as {', '.join(CODE_PAGES)}."
        raise UserError(f"{quoted(name)} is not an encoding.", mend) from None
    return next((each for each in CODE_PAGES if codecs.lookup(each).name == found), found)


def title_of(name: str) -> str:
    return f"{CODE_PAGES[name]} ({name})" if name in CODE_PAGES else name


def decodes(content: bytes, name: str) -> bool:
    return "\ufffd" not in content.decode(name, "replace")


def examples(sample: bytes, name: str, count: int = _EXAMPLES) -> str:
    """The first few cells that are not ASCII, as they read in one encoding."""
    cells = re.split(r'[,;\t|"<>\r\n]', sample.decode(name, "replace"))
    return ", ".join(map(quoted, [*dict.fromkeys(x for x in cells if not x.isascii())][:count]))
