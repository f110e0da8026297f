"""What WeasyPrint may load, and what it says when it cannot."""

import logging
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any
from urllib.request import DataHandler, Request
from xml.sax.saxutils import escape

import weasyprint
from weasyprint.text.ffi import ffi, fontconfig, pangoft2
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcherResponse, iri_to_uri

from examwright.errors import UserError
from examwright.printing.documents import ORDER
from examwright.printing.fonts import DEVANAGARI, STYLES

_DEFAULT_STYLE = f"""
math[display=block] {{ display: block; margin: 0.4em 0; text-align: center; text-indent: 0 }}
sub, sup {{ font-size: 75%; line-height: 0 }}
[{ORDER}] {{ break-inside: avoid }}
"""
_PROBLEM = re.compile("Failed to|Relative URI|Unsupported stylesheet")
_DATA = re.compile(r"(data:[^,]{0,60},)[^\s'\"]{20,}")
_LONGEST_MESSAGE = 300


class _DataOnly(weasyprint.URLFetcher):  # type: ignore[misc]
    def __init__(self) -> None:
        # The base class would load the machine's TLS certificates, which takes a while.
        self._fail_on_errors = False

    def fetch(self, url: str, headers: Any = None) -> Any:
        if not url.lower().startswith("data:"):
            raise ValueError("only data: URLs are read")
        with DataHandler().data_open(Request(iri_to_uri(url))) as response:
            return URLFetcherResponse(url, response.read(), response.headers)


FETCHER = _DataOnly()


@cache
def default_style() -> Any:
    return weasyprint.CSS(string=_DEFAULT_STYLE)


@cache
def packaged_fonts() -> Any:
    """Pango's fonts: the machine's, and the packaged ones under names of their own."""
    fonts = FontConfiguration()
    rules = []
    for family, styles in STYLES.items():
        rules += [_renamed(str(font.path), f"examwright-{family}") for font in styles]
    rules.append(_renamed(str(DEVANAGARI[0].path), "examwright-devanagari"))
    settings = f"<fontconfig>{''.join(rules)}</fontconfig>".encode()
    fontconfig.FcConfigParseAndLoadFromMemory(fonts._config, settings, True)
    for font in (DEVANAGARI[0], *(font for each in STYLES.values() for font in each)):
        fontconfig.FcConfigAppFontAddFile(fonts._config, os.fsencode(font.path.as_posix()))
    pangoft2.pango_fc_font_map_config_changed(ffi.cast("PangoFcFontMap *", fonts.font_map))
    return fonts


def with_packaged_fonts(families: Iterable[str]) -> list[str]:
    """A CSS font list in which the generic families, and the last resort, are the packaged ones."""
    named = [f"examwright-{each}" if each in STYLES else each for each in families]
    return [*named, "examwright-serif", "examwright-sans-serif", "examwright-devanagari"]


def _renamed(path: str, family: str) -> str:
    file = escape(path.replace(os.sep, "/"))
    return (
        f'<match target="scan"><test name="file"><string>{file}</string></test>'
        f'<edit name="family" mode="prepend"><string>{family}</string></edit></match>'
    )


class _LogHandler(logging.Handler):
    def __init__(self, missing_glyphs: set[str]) -> None:
        super().__init__(logging.WARNING)
        self.missing_glyphs = missing_glyphs
        self.problems: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if str(record.msg).startswith(".notdef") and isinstance(record.args, tuple):
            self.missing_glyphs.add(str(record.args[0]))
        elif _PROBLEM.match(str(record.msg)):
            self.problems.append(_DATA.sub(r"\1...", record.getMessage())[:_LONGEST_MESSAGE])


@contextmanager
def raising_for_lost_images(missing_glyphs: set[str]) -> Iterator[None]:
    """Raise an error for an image that WeasyPrint cannot load, which it would only log."""
    logger, listener = logging.getLogger("weasyprint"), _LogHandler(missing_glyphs)
    level, disabled = logger.level, logger.disabled
    logger.setLevel(logging.WARNING)
    logger.disabled = False
    logger.addHandler(listener)
    try:
        yield
    except OSError as error:
        # Pillow reads most of an image only when the page is painted.
        raise lost(str(error)) from error
    finally:
        logger.removeHandler(listener)
        logger.setLevel(level)
        logger.disabled = disabled
    if listener.problems:
        raise lost(listener.problems[0])


def lost(why: str) -> UserError:
    return UserError(
        f"An image, figure or style sheet would be missing from the PDF ({why}).",
        "Use an undamaged PNG, JPEG or SVG that needs no other file. "
        "A layout must embed it as a data: URL.",
    )
