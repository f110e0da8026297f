"""Starting a course folder."""

from pathlib import Path

from examwright.course.exams.blueprints import bundled_blueprints
from examwright.course.folder import TEMPLATES_FOLDER
from examwright.errors import UserError, did_you_mean
from examwright.files.text import atomic_write

STARTER = "starter"
ROSTER_FILE = "roster.csv"
_STARTER_FILE = "blueprint.toml"
_SAMPLE_STUDENTS = ("Ada Sample", "Bo Example", "Chloe Specimen", "Dev Placeholder", "Eun Trial")


def start_course(folder: Path, blueprint: str = STARTER) -> dict[Path, bool]:
    """The blueprint's and the roster's paths, and whether each was written. Nothing is replaced."""
    known = bundled_blueprints()
    if blueprint not in known:
        cause = f"There is no bundled blueprint '{blueprint}'."
        raise UserError(cause, did_you_mean(blueprint, known))
    if folder.exists() and not folder.is_dir():
        raise UserError("This is a file.", "Name a folder.", file=str(folder))
    name = _STARTER_FILE if blueprint == STARTER else known[blueprint].name
    contents = {folder / name: known[blueprint].read_bytes(), folder / ROSTER_FILE: _roster()}
    (folder / TEMPLATES_FOLDER).mkdir(parents=True, exist_ok=True)
    return {path: _write_new(path, content) for path, content in contents.items()}


def _roster() -> bytes:
    rows = (f"S{n:03},{name},s{n:03}@example.edu" for n, name in enumerate(_SAMPLE_STUDENTS, 1))
    return "\n".join(["id,name,email", *rows, ""]).encode()


def _write_new(path: Path, content: bytes) -> bool:
    if path.exists() or path.is_symlink():
        return False
    with atomic_write(path) as scratch:
        scratch.write_bytes(content)
    return True
