"""The bank: the course's own template files, then those that were added, then the bundled ones.

Files are read afresh by each `Bank`, so no copy can be stale. The database remembers only what
each version of a text means.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from examwright.course.bank.search import search as search
from examwright.course.folder import Course
from examwright.errors import UserError, did_you_mean, located
from examwright.exams.forms.summaries import Summary, default_topic, summarise
from examwright.files import bundled
from examwright.files.toml import parse_toml
from examwright.questions.model import Changes, Source, Template
from examwright.questions.template_file.loader import UNCHANGED, load_template
from examwright.questions.template_file.sources import SourceReader, template_files
from examwright.store.bank import BankStore, version_of

Origin = Literal["course", "added", "bundled"]


@dataclass(frozen=True)
class Listing:
    summaries: tuple[Summary, ...]  # of the sound templates, in order of id
    broken: Mapping[str, UserError]  # by id

    @property
    def topics(self) -> list[str]:
        return sorted({each.topic for each in self.summaries})


class Bank:
    """The bank as it is now: make one for each command or request, and show its `warnings`."""

    def __init__(self, course: Course) -> None:
        self._course = course
        self._bundled = template_files(bundled.TEMPLATES)
        is_checkout = course.templates.resolve() == bundled.TEMPLATES.resolve()
        self._own = {} if is_checkout else template_files(course.templates)
        self._roots = [course.templates, bundled.TEMPLATES]
        self._reader = SourceReader(self._roots)
        with course.database.reading() as session:
            self._added = BankStore(session).added()
        self._sources: dict[str, Source] = {}
        self._unsaved: dict[str, tuple[Source, Summary]] = {}
        self.spoilt: dict[str, UserError] = {}  # added templates whose files have since broken
        self.warnings: list[str] = []

    @property
    def ids(self) -> list[str]:
        return sorted({*self._own, *self._added, *self._bundled})

    def __contains__(self, template_id: str) -> bool:
        return any(template_id in each for each in (self._own, self._added, self._bundled))

    def ids_under(self, folder: str) -> list[str]:
        return [each for each in self.ids if each.startswith(f"{folder.rstrip('/')}/")]

    def origin(self, template_id: str) -> Origin:
        if template_id not in self:
            mend = did_you_mean(template_id.removesuffix(".toml"), self.ids)
            cause = f"There is no template '{template_id}'."
            raise UserError(cause, mend or "`examwright bank list` shows their ids.")
        if template_id in self._own:
            return "course"
        return "added" if template_id in self._added else "bundled"

    def source(self, template_id: str) -> Source:
        if template_id not in self._sources:
            if self.origin(template_id) == "added":
                source = self._added_source(template_id)
            else:
                path = self._own.get(template_id) or self._bundled[template_id]
                source = self._reader.read(path, template_id)
            self._sources[template_id] = source
        return self._sources[template_id]

    def template(self, template_id: str, changes: Changes = UNCHANGED) -> Template:
        return load_template(self.source(template_id), changes)

    def read_file(self, path: Path, template_id: str = "") -> Source:
        """Read any template file, with the tables and kit beside it, the course's or bundled."""
        folder = path.absolute().parent
        reader = SourceReader([folder, folder.parent, *self._roots])
        return reader.read(path, template_id or self.id_for(path))

    def id_for(self, path: Path) -> str:
        """A file's template id: its path below a question_templates folder, or FOLDER/NAME."""
        whole = path.absolute().parent.resolve() / path.stem
        for parent in whole.parents:
            if parent.name == self._course.templates.name:
                return whole.relative_to(parent).as_posix()
        if whole.parent == self._course.folder.resolve() or not whole.parent.name:
            return whole.name
        return f"{whole.parent.name}/{whole.name}"

    def listing(self, *, remember: bool = True) -> Listing:
        """Every template, sound or broken. One that a broken one overrides is not listed."""
        with self._course.database.reading() as session:
            known = BankStore(session).summaries()
        summaries, broken = [], {}
        for template_id in self.ids:
            try:
                summaries.append(self._summary(self.source(template_id), known))
            except UserError as error:
                broken[template_id] = error
        if remember and not broken:
            self.remember()
        return Listing(tuple(summaries), broken)

    def remember(self) -> None:
        """Store the summaries that `listing` had to work out."""
        if unsaved := self._unsaved:
            with self._course.database.writing() as session:
                store = BankStore(session)
                store.keep(source for source, _ in unsaved.values())
                store.keep_summaries({key: summary for key, (_, summary) in unsaved.items()})
            self._unsaved = {}

    def likely_topic(self, template_id: str) -> str:
        """The topic of a template that may be too broken to say."""
        try:
            topic = parse_toml(self.source(template_id).text).get("topic")
        except UserError:
            topic = None
        return topic if topic and isinstance(topic, str) else default_topic(template_id)

    def _summary(self, source: Source, known: Mapping[str, Summary]) -> Summary:
        version = version_of(source)
        if version in known:
            return known[version]
        with located(file=source.origin):
            # Compiling the bundled bank would take seconds, and its tests have done that.
            if self.origin(source.id) != "bundled":
                load_template(source)
            try:
                summary = summarise(source.id, source.text)
            except (LookupError, TypeError, AttributeError, ArithmeticError):
                load_template(source)  # which says what is wrong with it
                raise
        if summary.marks <= 0:
            load_template(source)
        self._unsaved[version] = source, summary
        return summary

    def _added_source(self, template_id: str) -> Source:
        """The stored copy, brought up to date if the file that it came from has been edited."""
        version, path = self._added[template_id]
        with self._course.database.reading() as session:
            stored = BankStore(session).source(version)
        try:
            if not path or not Path(path).is_file():
                return stored
            edited = self.read_file(Path(path), template_id)
            if edited == stored:
                return replace(stored, origin=path)
            load_template(edited)
        except UserError as error:
            self.spoilt[template_id] = error
            self.warnings.append(f"{error} Until then '{template_id}' is as it was when added.")
            return stored
        with self._course.database.writing() as session:
            BankStore(session).add(edited, path)
        self.warnings.append(f"{path} has been edited, so '{template_id}' was added again.")
        return edited
