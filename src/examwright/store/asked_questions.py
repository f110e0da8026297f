"""What every exam has asked, for keeping drills clear of it."""

from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from examwright.questions.variants.variant import Variant
from examwright.store import exam_json
from examwright.store.models.bank import VersionRow
from examwright.store.models.base import now
from examwright.store.models.exams import ExamRow, PaperRow, PieceRow, VariantRow
from examwright.store.models.marks import ResponseRow
from examwright.store.models.sittings import SittingRow


class AskedPiece(NamedTuple):
    key: int
    exam_key: int
    exam_id: str
    exam_revision: int  # which rises when papers are added
    template_id: str
    version: str
    changes: str


def asked_pieces(session: Session) -> list[AskedPiece]:
    """The pieces of every exam, also replaced ones and those that a correction has superseded."""
    query = select(
        PieceRow.id,
        ExamRow.id,
        ExamRow.name,
        ExamRow.revision,
        VersionRow.template_id,
        PieceRow.version,
        PieceRow.changes,
    )
    return list(
        map(AskedPiece._make, session.execute(query.join_from(PieceRow, ExamRow).join(VersionRow)))
    )


def piece_variants(session: Session, piece_key: int) -> list[Variant]:
    stored = session.scalars(select(VariantRow.content).filter_by(piece_id=piece_key))
    return [exam_json.variant_from(each) for each in stored]


def version_text(session: Session, version: str) -> str:
    return session.get_one(VersionRow, version).text


def unreleased_exams(session: Session) -> set[int]:
    """The keys of the exams that have been opened online and not yet released or replaced."""
    query = select(ExamRow.id).join(SittingRow).where(SittingRow.opens_at <= now())
    waiting = query.where(SittingRow.released_at.is_(None), ExamRow.replaced_at.is_(None))
    return set(session.scalars(waiting))


def sat_exams(session: Session) -> set[int]:
    """The keys of the exams that have been released, or have any response recorded."""
    answered = select(ResponseRow.label).join(PaperRow).where(PaperRow.exam_id == ExamRow.id)
    is_sat = answered.exists() | SittingRow.released_at.is_not(None)
    return set(session.scalars(select(ExamRow.id).outerjoin(SittingRow).where(is_sat)))
