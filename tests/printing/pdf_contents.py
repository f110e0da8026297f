"""Reading printed files back with Poppler."""

import io
import subprocess
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np
from PIL import Image

XHTML = "{http://www.w3.org/1999/xhtml}"
#: The text area of `page`, in points.
LEFT, RIGHT = 50.0, 350.0


class Word(NamedTuple):
    text: str
    left: float
    top: float
    right: float
    bottom: float

    @property
    def middle(self) -> float:
        """Unlike the top and bottom, this hardly depends on how tall a font claims to be."""
        return (self.top + self.bottom) / 2


def page(body: str, style: str = "", head: str = "") -> str:
    return (
        f"<!doctype html><html><head>{head}<style>@page {{ size: 400pt 500pt; margin: 50pt }}"
        f"body {{ margin: 0; font: 11pt/1.3 serif }} {style}</style></head>"
        f"<body>{body}</body></html>"
    )


def _poppler(*command: str | Path) -> bytes:
    done = subprocess.run(command, capture_output=True, check=True)
    assert done.stderr == b""
    return done.stdout


def texts(path: Path, *options: str) -> list[str]:
    """Each page's text, with single spaces between its words."""
    pages = _poppler("pdftotext", "-enc", "UTF-8", *options, path, "-").decode().split("\f")
    return [" ".join(each.split()) for each in pages[:-1]]


def words(path: Path) -> list[list[Word]]:
    tree = ElementTree.fromstring(_poppler("pdftotext", "-enc", "UTF-8", "-bbox", path, "-"))
    edges = ("xMin", "yMin", "xMax", "yMax")
    return [
        [Word(word.text, *(float(word.get(edge)) for edge in edges)) for word in each]
        for each in tree.iter(f"{XHTML}page")
    ]


def ink(path: Path, number: int = 1, per_point: int = 1) -> np.ndarray:
    """How dark each pixel of a page is, from 0 to 1."""
    which = ("-f", str(number), "-l", str(number))
    picture = _poppler("pdftoppm", "-gray", "-r", str(72 * per_point), *which, path)
    return 1 - np.asarray(Image.open(io.BytesIO(picture))) / 255
