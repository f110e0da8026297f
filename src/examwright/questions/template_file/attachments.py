"""A template's tables and figures."""

import re
from collections.abc import Mapping
from pathlib import PurePosixPath

from examwright.errors import UserError, located
from examwright.files.toml import parse_toml, validated
from examwright.formulas.latex import default_symbol
from examwright.formulas.tables import Table, TableColumn
from examwright.formulas.units import parse_unit
from examwright.questions.model import Figure, Source
from examwright.questions.template_file.fileformat import FigureEntry, TableFile
from examwright.questions.template_file.givens import check_name
from examwright.questions.template_file.sources import KIT, TABLES
from examwright.questions.text.wording import Vocabulary, Wording

# A drawing's units are this long on paper unless it sets its own width.
MM_PER_UNIT = 0.25
MAX_WIDTH_MM = 160.0
MAX_KIT_FILES = 7

_PLACEHOLDER = re.compile(rb"\{\{\s*[A-Za-z]")
_SIGNATURES = {b"\x89PNG\r\n\x1a\n": "image/png", b"\xff\xd8\xff": "image/jpeg"}


def shared_files(source: Source, folder: str, suffix: str) -> dict[str, str]:
    paths = {PurePosixPath(name): content for name, content in source.files.items()}
    return {
        path.stem: content.decode()
        for path, content in paths.items()
        if path.parent.name == folder and path.suffix == suffix
    }


def figure_kit(source: Source) -> dict[str, str]:
    kit = shared_files(source, KIT, ".j2")
    if len(kit) > MAX_KIT_FILES:
        raise UserError(f"It draws on more than {MAX_KIT_FILES} files in {KIT}.", "Merge some.")
    return kit


def compile_tables(source: Source, inline: Mapping[str, TableFile]) -> dict[str, Table]:
    tables = {}
    for name, text in shared_files(source, TABLES, ".toml").items():
        with located(place=f"{TABLES}/{name}.toml"):
            tables[name] = read_table(name, text)
    for name, entry in inline.items():
        with located(place=f"table '{name}'"):
            tables[name] = _table(name, entry)
    return tables


def read_table(name: str, text: str) -> Table:
    return _table(name, validated(TableFile, parse_toml(text)))


def _table(name: str, entry: TableFile) -> Table:
    for number, row in enumerate(entry.rows, 1):
        if len(row) != len(entry.columns):
            cause = f"Row {number} has {len(row)} values for {len(entry.columns)} columns."
            raise UserError(cause, "Give it one value for each column.")
    columns: dict[str, TableColumn] = {}
    for each, values in zip(entry.columns, zip(*entry.rows, strict=True), strict=True):
        check_name(each.name, columns)
        label = each.label or f"${default_symbol(each.name)}$"
        columns[each.name] = TableColumn(each.name, label, parse_unit(each.unit), values)
    return Table(name, entry.title or name, columns, entry.note, entry.checked)


def compile_figure(entry: FigureEntry, source: Source, words: Vocabulary, place: str) -> Figure:
    with located(place=place):
        if entry.draw is not None and entry.size and entry.file is None:
            across, down = entry.size
            svg = (
                f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {across:g} {down:g}">'
                f"{entry.draw}</svg>"
            )
            width = entry.width or min(across * MM_PER_UNIT, MAX_WIDTH_MM)
            drawing = Wording(svg, words, source.origin or source.id, place)
            return Figure(entry.alt, drawing, width_mm=width, caption=entry.caption)
        if entry.file is None or entry.draw is not None:
            mend = "Give it a file, or else draw and size = [width, height]."
            raise UserError("It is neither a picture nor a drawing.", mend)
        if entry.file not in source.files:
            raise UserError(f"The figure '{entry.file}' is missing.", "Put it beside the template.")
        content = source.files[entry.file]
        media_type = _media_type(entry.file, content)
        if media_type == "image/svg+xml" and _PLACEHOLDER.search(content):
            cause = f"'{entry.file}' is printed as it is, so its {{{{ }}}} would not be filled in."
            raise UserError(cause, "Put the inside of its <svg> in draw, with a size.")
        return Figure(entry.alt, None, content, media_type, entry.width, entry.caption)


def raster_type(content: bytes) -> str | None:
    """The media type of a PNG or a JPEG."""
    return next((each for start, each in _SIGNATURES.items() if content.startswith(start)), None)


def _media_type(name: str, content: bytes) -> str:
    if media_type := raster_type(content):
        return media_type
    if b"<svg" in content.replace(b"\0", b""):
        return "image/svg+xml"
    raise UserError(f"'{name}' is not a PNG, JPEG or SVG picture.", "Export it again as one.")
