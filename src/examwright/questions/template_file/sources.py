"""Gathering a template file and the files that it draws on."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

from examwright.errors import UserError, located
from examwright.files.text import decode_unicode, read_bytes
from examwright.files.toml import parse_toml
from examwright.questions.model import Source
from examwright.questions.text.sandbox import calls_kit_file

MAX_TEMPLATE_BYTES = 200_000
MAX_PICTURE_BYTES = 5_000_000
TABLES, KIT = "_tables", "_figures"
PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".svg")


class SourceReader:
    """Reads templates. Tables and kit files come from the first of `roots` that has them."""

    def __init__(self, roots: Sequence[Path]) -> None:
        self._shared: dict[str, tuple[Path, Path]] = {}
        self._texts: dict[str, str] = {}
        for root in reversed(roots):
            for path in [*root.glob(f"{TABLES}/*.toml"), *root.glob(f"{KIT}/*.j2")]:
                self._shared[f"{path.parent.name}/{path.name}"] = root, path

    def read(self, path: Path, template_id: str) -> Source:
        with located(file=str(path)):
            text = _read_text(path)
            files = self._shared_files(text)
            if re.search(r"""\bfile["']?\s*=""", text):
                for name in _picture_names(parse_toml(text)):
                    files[name] = read_bytes(_picture_path(path.parent, name), MAX_PICTURE_BYTES)
        return Source(template_id, text, dict(sorted(files.items())), str(path))

    def _shared_files(self, text: str) -> dict[str, bytes]:
        found: dict[str, bytes] = {}
        waiting = [text]
        while waiting:
            for name in _mentioned(waiting.pop(), tuple(self._shared)):
                if name not in found:
                    root, path = self._shared[name]
                    if name not in self._texts:
                        _check_inside(path, root, name)
                        self._texts[name] = _read_text(path)
                    found[name] = self._texts[name].encode()
                    waiting += [self._texts[name]] if path.suffix == ".j2" else []
        return found


def template_files(root: Path) -> dict[str, Path]:
    """Every template under a folder, by id."""
    found = {}
    for path in sorted(root.rglob("*.toml")):
        relative = path.relative_to(root)
        if path.is_file() and not any(part[0] in "_.~" for part in relative.parts):
            found[relative.with_suffix("").as_posix()] = path
    return found


@lru_cache(maxsize=4096)
def _mentioned(text: str, names: tuple[str, ...]) -> tuple[str, ...]:
    """Which of the names a text mentions.

    Cached, as every template's search passes through the same long files of the kit.
    """
    return tuple(name for name in names if _mentions(text, name))


def _mentions(text: str, name: str) -> bool:
    """Whether a text mentions a table or a file of the kit.

    A table is named in quotes, and a file of the kit before the dot of a macro.
    """
    stem, _, suffix = name.partition("/")[2].rpartition(".")
    if suffix == "toml":
        return f"'{stem}'" in text or f'"{stem}"' in text
    return calls_kit_file(text, stem)


def _read_text(path: Path) -> str:
    with located(file=str(path)):
        return decode_unicode(read_bytes(path, MAX_TEMPLATE_BYTES))


def _picture_names(data: dict[str, Any]) -> Iterator[str]:
    steps = data.get("step")
    steps = [each for each in steps if isinstance(each, dict)] if isinstance(steps, list) else []
    for entry in [data.get("figure"), *(step.get("sketch") for step in steps)]:
        for figure in entry if isinstance(entry, list) else [entry]:
            if isinstance(figure, dict) and isinstance(figure.get("file"), str):
                yield figure["file"]


def _picture_path(folder: Path, name: str) -> Path:
    if PurePosixPath(name).suffix.lower() not in PICTURE_SUFFIXES or not name.isprintable():
        raise UserError(f"The figure {name!r} is not a picture.", "Use a PNG, JPEG or SVG file.")
    as_written = PureWindowsPath(name)
    if as_written.anchor or ".." in as_written.parts or ":" in name:
        raise _outside(name)
    path = folder.joinpath(*as_written.parts)
    _check_inside(path, folder, name)
    if not path.is_file():
        raise UserError(f"The figure '{name}' is missing.", "Put it beside the template.")
    return path


def _check_inside(path: Path, folder: Path, name: str) -> None:
    if not path.resolve().is_relative_to(folder.resolve()):
        raise _outside(name)


def _outside(name: str) -> UserError:
    return UserError(f"'{name}' lies outside the template's folder.", "Copy it into the folder.")
