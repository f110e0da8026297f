"""An author's tools: starting a template, checking it, and writing it back out as a file."""

from collections.abc import Callable, Iterable, Sequence
from importlib.resources import files
from pathlib import Path, PureWindowsPath

from examwright.course.bank.question_bank import Bank
from examwright.course.folder import Course
from examwright.errors import UserError, did_you_mean
from examwright.files import bundled
from examwright.files.backups import keeping_backup
from examwright.files.text import atomic_write
from examwright.questions.checks.template_check import CheckReport, check
from examwright.questions.model import Kind, Source
from examwright.questions.template_file.loader import load_template
from examwright.questions.template_file.sources import KIT, TABLES, template_files


def new_template(course: Course, name: str, kind: Kind = "numeric") -> Path:
    """Write a commented template that passes the check. `name` is an id or a .toml file."""
    path = Path(name) if name.endswith(".toml") else _path_of(course.templates, f"{name}.toml")
    if path.exists():
        raise UserError("It already exists.", "Edit it, or choose another name.", file=str(path))
    if name in Bank(course):
        mend = f"Choose another id, or run `examwright bank export {name}` to edit that one."
        raise UserError(f"The bank already has '{name}'.", mend)
    text = files(__package__).joinpath("starters", f"{kind}.toml").read_text(encoding="utf-8")
    with atomic_write(path) as scratch:
        scratch.write_text(text.replace(" ID", f" {name}"), encoding="utf-8")
    return path


def check_targets(bank: Bank, names: Sequence[str]) -> list[str | Path]:
    """The ids and files meant by ids, topics, files and folders; with no names, the whole bank."""
    return list(dict.fromkeys([x for name in names for x in _targets(bank, name)] or bank.ids))


def check_template(bank: Bank, target: str | Path, seed: int = 0) -> CheckReport:
    from examwright.render.markup import check_markup
    from examwright.render.page_warnings import page_warnings

    findings = CheckReport(target if isinstance(target, str) else bank.id_for(target))
    try:
        source = bank.source(target) if isinstance(target, str) else bank.read_file(target)
        if isinstance(target, str) and target in bank.spoilt:
            raise bank.spoilt[target]
        template = load_template(source)
        findings = check(template, seed)
        for variant in findings.samples:
            check_markup(template, variant)
        # Printing is slow, and the tests see to the bundled templates' pages.
        if not Path(source.origin).is_relative_to(bundled.TEMPLATES):
            findings.warnings += page_warnings(template, findings.samples)
    except UserError as error:
        findings.faults.append(str(error))
    return findings


def export_templates(
    bank: Bank,
    names: Sequence[str],
    folder: Path,
    *,
    overwrite: bool = False,
    warn: Callable[[Iterable[str]], None] = lambda warnings: None,
) -> list[Path]:
    """Write templates with their tables and figures. Nothing is written if any would be lost."""
    ids = [each for name in names for each in _ids(bank, name)] or bank.ids
    contents: dict[Path, bytes] = {}
    for source in map(bank.source, ids):
        for path, content in _files_of(source, folder).items():
            if contents.setdefault(path, content) != content:
                cause = "Two of the templates have different files of this name."
                raise UserError(cause, "Export them to separate folders.", file=str(path))
    for path, content in contents.items():
        differs = path.exists() and path.read_bytes().splitlines() != content.splitlines()
        if differs and not overwrite:
            mend = "Choose another folder with -o, or pass --force to overwrite it."
            raise UserError("A different file is already there.", mend, file=str(path))
    for path, content in contents.items():
        with keeping_backup(path, warn), atomic_write(path) as scratch:
            scratch.write_bytes(content)
    return list(contents)


def _files_of(source: Source, folder: Path) -> dict[Path, bytes]:
    path = _path_of(folder, f"{source.id}.toml")
    found = {path: source.text.encode()}
    for name, content in source.files.items():
        is_shared = name.startswith((f"{TABLES}/", f"{KIT}/")) and name.endswith((".toml", ".j2"))
        found[
            folder / name if is_shared else path.parent.joinpath(*PureWindowsPath(name).parts)
        ] = content
    return found


def _path_of(folder: Path, name: str) -> Path:
    pieces = name.split("/")
    if any(not each or each[0] in "._~" or set(each) & set('\\:*?"<>|\0') for each in pieces):
        cause = f"'{name.removesuffix('.toml')}' cannot be a template's id."
        raise UserError(cause, "Write it like topic/short-name.")
    return folder.joinpath(*pieces)


def _ids(bank: Bank, name: str) -> list[str]:
    topic = bank.ids_under(name)
    if name not in bank and not topic:
        known = [*bank.ids, *(each.partition("/")[0] for each in bank.ids)]
        mend = did_you_mean(name, known) or "`examwright bank list` shows their ids."
        raise UserError(f"There is no template or topic '{name}'.", mend)
    return [name] if name in bank else topic


def _targets(bank: Bank, name: str) -> Sequence[str | Path]:
    path = Path(name)
    if name not in bank and (path.is_file() or name.endswith(".toml")):
        return [path]
    return (path.is_dir() and list(template_files(path).values())) or _ids(bank, name)
