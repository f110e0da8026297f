"""Storing issued exams, and loading them back whole or for one student."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, func, insert, select, update
from sqlalchemy.orm import Session

from examwright.errors import UserError, did_you_mean
from examwright.exams.file_names import REPLACED, folded
from examwright.exams.model import Exam, Paper, Student
from examwright.questions.model import Template
from examwright.questions.template_file.loader import load_template
from examwright.questions.variants.variant import Variant
from examwright.runtime.garbage_collector import collector_paused
from examwright.store import exam_json
from examwright.store.bank import BankStore
from examwright.store.models.base import now
from examwright.store.models.exams import ExamRow, PaperRow, PieceRow, VariantRow

MAX_CACHED = 2000
_PAPERS_A_BATCH = 500

# By version and changes, which say all there is to say of a template in any database.
_compiled: dict[tuple[str, str], Template] = {}


@dataclass(frozen=True)
class ExamRecord:
    """An exam without its questions."""

    key: int  # what other tables refer to
    id: str
    title: str
    revision: int
    seed: str
    blueprint: str
    forms: int
    built_at: datetime
    replaced_at: datetime | None


class ExamStore:
    def __init__(self, session: Session) -> None:
        self._session = session

    def records(self) -> list[ExamRecord]:
        return self._records()

    def find(self, exam_id: str) -> ExamRecord | None:
        """The exam with an id, if any. Case is ignored, as it may be in a folder's name."""
        if not exam_id.isprintable():
            return None
        return next(iter(self._records(ExamRow.folded_name == folded(exam_id))), None)

    def record(self, exam_id: str) -> ExamRecord:
        if found := self.find(exam_id):
            return found
        known = [each.id for each in self.records()]
        mend = did_you_mean(exam_id, known) or "`examwright exams` lists them."
        if not known:
            mend = "None has been built here: run `examwright build`, or check the folder and --db."
        raise UserError(f"There is no exam '{exam_id}'.", mend)

    def class_sizes(self) -> dict[int, int]:
        """How many are on each exam's roster, by its key."""
        query = select(PaperRow.exam_id, func.count()).where(PaperRow.on_roster)
        return dict(self._session.execute(query.group_by(PaperRow.exam_id)).all())

    def paper_keys(self, exam_key: int) -> dict[str, int]:
        """The key of each paper, by student id."""
        query = select(PaperRow.student_id, PaperRow.id).where(PaperRow.exam_id == exam_key)
        return dict(self._session.execute(query).all())

    def load(self, exam_id: str, student_id: str | None = None, *, papers: bool = True) -> Exam:
        """An exam with every paper, with one student's (if they have one), or with none."""
        row = self._session.get_one(ExamRow, self.record(exam_id).key)
        pieces = self._pieces(row.id)
        forms = tuple(
            exam_json.form_from(
                form, [posed_template(self._session, x.version, x.changes) for x in its_pieces]
            )
            for form, its_pieces in zip(row.forms, pieces, strict=True)
        )
        heading = exam_json.heading_from(row.heading, row.logo)
        layout, rules = exam_json.layout_from(row.layout), exam_json.rules_from(row.rules)
        exam = Exam(row.name, heading, layout, rules, forms, ())
        if not papers or not (student_id or "").isprintable():
            return exam
        with collector_paused():
            return replace(exam, papers=self._papers(row.id, pieces, student_id))

    def issue(self, exam: Exam, seed: str, blueprint: str) -> None:
        row = ExamRow(name=exam.id, folded_name=folded(exam.id), seed=seed, blueprint=blueprint)
        row.revision = 1
        for column, value in exam_json.exam_columns(exam).items():
            setattr(row, column, value)
        self._session.add(row)
        self._session.flush()
        for number, form in enumerate(exam.forms):
            for piece in form.pieces:
                self._add_piece(row.id, number, piece.index, 1, piece.template)
        self._add_papers(row.id, list(enumerate(exam.papers)))

    def amend(self, exam: Exam, blueprint: str) -> None:
        """Store new papers, the roster's details and the wording. No stored variant changes."""
        key = self.record(exam.id).key
        self.revise(key, blueprint=blueprint, **exam_json.exam_columns(exam))
        known, placed = self.paper_keys(key), list(enumerate(exam.papers))
        details = [
            {"id": known[paper.student.id], **_roster_columns(position, paper)}
            for position, paper in placed
            if paper.student.id in known
        ]
        self._session.execute(update(PaperRow), details)
        self._add_papers(key, [each for each in placed if each[1].student.id not in known])

    def retired_id(self, exam_id: str) -> str:
        """The id under which the exam would be kept if it were replaced."""
        number = 1
        while self.find(name := f"{exam_id}{REPLACED}{number}"):
            number += 1
        return name

    def codes_ever(self, exam_id: str) -> set[str]:
        """The paper codes of an exam and of all those that it has replaced."""
        name = folded(exam_id)
        retired = ExamRow.folded_name.startswith(name + REPLACED, autoescape=True)
        query = select(PaperRow.code).join(ExamRow).where((ExamRow.folded_name == name) | retired)
        return set(self._session.scalars(query))

    def retire(self, exam_id: str, new_id: str) -> None:
        """Free an id. The exam stays under `new_id`, with all that refers to it."""
        key = self.record(exam_id).key
        self.revise(key, name=new_id, folded_name=folded(new_id), replaced_at=now())

    def restore(self, retired_id: str, exam_id: str) -> None:
        """Give a retired exam an id that is free."""
        key = self.record(retired_id).key
        self.revise(key, name=exam_id, folded_name=folded(exam_id), replaced_at=None)

    def put_on_roster(self, exam_key: int, student_ids: Sequence[str]) -> None:
        change = update(PaperRow).filter_by(exam_id=exam_key).values(on_roster=True)
        self._session.execute(change.where(PaperRow.student_id.in_(student_ids)))
        self.revise(exam_key)

    def off_roster(self, exam_key: int) -> list[Student]:
        """Those who have a paper but have been taken off the roster."""
        query = select(PaperRow.student_id, PaperRow.name).filter_by(exam_id=exam_key)
        rows = self._session.execute(query.where(~PaperRow.on_roster).order_by(PaperRow.position))
        return [Student(*row) for row in rows]

    def correct_piece(
        self, exam_id: str, form: int, index: int, template: Template, keys: Mapping[str, Variant]
    ) -> None:
        """Give a piece another version, and each student of its form (by id) another key.

        The earlier version and keys stay in their rows.
        """
        key = self.record(exam_id).key
        old = self._pieces(key)[form][index]
        piece = self._add_piece(key, form, index, old.revision + 1, template)
        on_form = select(PaperRow.student_id, PaperRow.id).filter_by(exam_id=key, form=form)
        papers = self._session.execute(on_form).all()
        self._add_variants([(paper, piece, keys[student]) for student, paper in papers])
        self.revise(key)

    def revise(self, key: int, **columns: Any) -> None:
        """Raise the exam's revision, which puts its printed files out of date."""
        change = update(ExamRow).where(ExamRow.id == key)
        self._session.execute(change.values(revision=ExamRow.revision + 1, **columns))

    def _records(self, *conditions: ColumnElement[bool]) -> list[ExamRecord]:
        rows = self._session.scalars(select(ExamRow).where(*conditions).order_by(ExamRow.id))
        return [
            ExamRecord(
                row.id,
                row.name,
                row.heading["title"],
                row.revision,
                row.seed,
                row.blueprint,
                len(row.forms),
                row.built_at,
                row.replaced_at,
            )
            for row in rows
        ]

    def _pieces(self, key: int) -> list[list[Any]]:
        """The latest revision of each piece, by form and position."""
        order = (PieceRow.form, PieceRow.position, PieceRow.revision)
        query = select(PieceRow.id, PieceRow.version, PieceRow.changes, *order)
        forms: dict[int, dict[int, Any]] = {}
        for row in self._session.execute(query.where(PieceRow.exam_id == key).order_by(*order)):
            forms.setdefault(row.form, {})[row.position] = row
        return [list(pieces.values()) for pieces in forms.values()]

    def _papers(self, key: int, pieces: list[list[Any]], student: str | None) -> tuple[Paper, ...]:
        wanted = [PaperRow.exam_id == key]
        if student is not None:
            wanted.append(PaperRow.student_id == student)
        connection = self._session.connection()
        stored = connection.execute(select(VariantRow.__table__).join(PaperRow).where(*wanted))
        texts = {(paper, piece): content for paper, piece, content in stored}
        rows = select(PaperRow.__table__).where(*wanted).order_by(PaperRow.position)
        return tuple(
            Paper(
                Student(row.student_id, row.name, row.email, row.seat_row, row.seat, row.extra),
                row.code,
                row.form,
                tuple(exam_json.variant_from(texts.pop((row.id, x.id))) for x in pieces[row.form]),
                row.on_roster,
            )
            for row in connection.execute(rows)
        )

    def _add_piece(self, key: int, form: int, index: int, revision: int, template: Template) -> int:
        [version] = BankStore(self._session).keep([template.source])
        row = PieceRow(exam_id=key, form=form, position=index, revision=revision, version=version)
        row.changes = exam_json.changes_text(template.changes)
        self._session.add(row)
        self._session.flush()
        return row.id

    def _add_papers(self, key: int, placed: Sequence[tuple[int, Paper]]) -> None:
        if not placed:
            return
        rows = [
            {"exam_id": key, "student_id": paper.student.id, "code": paper.code, "form": paper.form}
            | _roster_columns(position, paper)
            for position, paper in placed
        ]
        self._session.connection().execute(insert(PaperRow), rows)
        pieces, keys = self._pieces(key), self.paper_keys(key)
        for start in range(0, len(placed), _PAPERS_A_BATCH):
            self._add_variants(
                [
                    (keys[paper.student.id], piece.id, variant)
                    for _, paper in placed[start : start + _PAPERS_A_BATCH]
                    for piece, variant in zip(pieces[paper.form], paper.variants, strict=True)
                ]
            )

    def _add_variants(self, variants: Sequence[tuple[int, int, Variant]]) -> None:
        rows = [
            {"paper_id": paper, "piece_id": piece, "content": exam_json.variant_text(variant)}
            for paper, piece, variant in variants
        ]
        if rows:
            self._session.connection().execute(insert(VariantRow), rows)


def posed_template(session: Session, version: str, changes: str) -> Template:
    """A stored version, posed as the stored changes ask."""
    if (template := _compiled.get((version, changes))) is None:
        if len(_compiled) >= MAX_CACHED:
            _compiled.clear()
        source = BankStore(session).source(version)
        template = load_template(source, exam_json.changes_from(changes))
        _compiled[version, changes] = template
    return template


def _roster_columns(position: int, paper: Paper) -> dict[str, Any]:
    student = paper.student
    return {
        "position": position,
        "on_roster": paper.on_roster,
        "name": student.name,
        "email": student.email,
        "seat_row": student.row,
        "seat": student.seat,
        "extra": dict(student.extra),
    }
