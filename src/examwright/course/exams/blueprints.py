"""Reading a blueprint from a file, from the bundled ones or from a page's text."""

from pathlib import Path

from examwright.course.folder import Course
from examwright.errors import UserError, did_you_mean, located
from examwright.exams.blueprint.model import Blueprint
from examwright.exams.blueprint.parser import MAX_BLUEPRINT_BYTES, parse_blueprint
from examwright.files import bundled
from examwright.files.text import decode_unicode, read_bytes
from examwright.questions.template_file.sources import MAX_PICTURE_BYTES
from examwright.render.figures.pictures import read_picture
from examwright.render.markup import markdown


def bundled_blueprints() -> dict[str, Path]:
    return {path.stem: path for path in sorted(bundled.BLUEPRINTS.glob("*.toml"))}


def read_blueprint(course: Course, name: str | Path) -> Blueprint:
    """The blueprint in the file `name`, with or without its .toml, or else the bundled one."""
    path = _find(course, str(name))
    with located(file=str(path)):
        text = decode_unicode(read_bytes(path, MAX_BLUEPRINT_BYTES))
    return _checked(parse_blueprint(text, str(path), lambda x: _logo(course, path.parent, x)))


def blueprint_from_text(course: Course, text: str, name: str = "The blueprint") -> Blueprint:
    """The blueprint in a text. Its logo, if it has one, is a file in the course's folder."""
    tidy = decode_unicode(text.encode(errors="replace"))
    return _checked(parse_blueprint(tidy, name, lambda x: _logo(course, course.folder, x)))


def _checked(blueprint: Blueprint) -> Blueprint:
    """The blueprint, unless its maths is bad: printing could not say where that is."""
    texts = {f"section {n}, rubric": x.rubric for n, x in enumerate(blueprint.sections, 1)}
    texts |= {f"instructions {n}": x for n, x in enumerate(blueprint.heading.instructions, 1)}
    for place, text in texts.items():
        with located(file=blueprint.file, place=place):
            markdown.blocks(text)
    return blueprint


def _find(course: Course, name: str) -> Path:
    path, known = course.folder / name, bundled_blueprints()
    for each in (path, course.folder / f"{name}.toml", known.get(name)):
        if each and each.is_file():
            return each
    if path.suffix or path.exists():
        return path  # and reading it says what is wrong
    names = [*(each.name for each in course.folder.glob("*.toml")), *known]
    mend = did_you_mean(name, names) or "`examwright init` writes one."
    raise UserError(f"There is no blueprint '{name}'.", mend)


def _logo(course: Course, folder: Path, name: str) -> bytes:
    path = folder / name.replace("\\", "/")
    if not any(path.resolve().is_relative_to(each.resolve()) for each in (folder, course.folder)):
        raise UserError(f"'{name}' lies outside the course's folder.", "Copy it into the folder.")
    try:
        content = read_bytes(path, MAX_PICTURE_BYTES)
        read_picture(content)
    except UserError as error:
        raise UserError(f"'{name}': {error.cause}", error.mend) from None
    return content
