"""What a drill must keep back: whatever is withheld, and whatever would give an exam away."""

from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from weakref import WeakKeyDictionary

from examwright.course.bank.question_bank import Bank
from examwright.course.drills.withheld import is_withheld
from examwright.course.folder import Course
from examwright.practice.unissued_variants import (
    IssuedVariants,
    is_issued,
    issued_variants_of,
    spent_parts,
    unissued_variants,
    wording_of,
)
from examwright.questions.model import Changes, Source, Template
from examwright.questions.variants.allocation import Seed
from examwright.questions.variants.variant import Variant
from examwright.store import asked_questions
from examwright.store.asked_questions import AskedPiece
from examwright.store.bank import version_of
from examwright.store.drills import WithheldStore
from examwright.store.exams import posed_template


@dataclass
class _Cache:
    """What has been worked out from rows that never change."""

    wordings: dict[str, str] = field(default_factory=dict)  # by version
    issues: dict[int, tuple[int, IssuedVariants]] = field(
        default_factory=dict
    )  # by piece, with revision
    spent: dict[tuple[object, ...], bool] = field(default_factory=dict)  # by version and pieces


_caches: WeakKeyDictionary[Course, _Cache] = WeakKeyDictionary()


class ExamGuard:
    """The rules as they stand now. Make one for each question that is served or shown."""

    def __init__(self, course: Course, bank: Bank) -> None:
        self._course, self._bank = course, bank
        self._cache = _caches.setdefault(course, _Cache())
        with course.database.reading() as session:
            self.withheld = WithheldStore(session).all()
            pieces = asked_questions.asked_pieces(session)
            self._unreleased = asked_questions.unreleased_exams(session)
            self._pieces: dict[str, list[AskedPiece]] = {}  # by id, and again by wording
            for piece in pieces:
                if piece.version not in self._cache.wordings:
                    text = asked_questions.version_text(session, piece.version)
                    self._cache.wordings[piece.version] = wording_of(text)
                for name in (piece.template_id, self._cache.wordings[piece.version]):
                    self._pieces.setdefault(name, []).append(piece)

    def variants(
        self, template_id: str, seed: Seed, count: int = 1, seen: Collection[Variant] = ()
    ) -> list[tuple[Template, Variant]]:
        """Up to `count` variants that may be served, each with the template as it may be posed."""
        template = self._posed(template_id)
        if template is None or self._is_kept_back(template):
            return []
        found = unissued_variants(template, self._issues(template.source), seed, count, seen)
        return [(template, variant) for variant in found]

    def allows(self, template: Template, variant: Variant) -> bool:
        """Whether a try may still be shown, which may have been begun before an exam was built."""
        if self._is_kept_back(template):
            return False
        return not is_issued(template, variant, self._issues(template.source))

    def pausing_exams(self, template_id: str) -> list[str]:
        """The exams with this template that have been opened online and not yet released."""
        return sorted({each.exam_id for each in self._pausing(self._bank.source(template_id))})

    def spending_exams(self, template_id: str) -> list[str]:
        """The exams that have asked a question which is the same for everybody."""
        source = self._bank.source(template_id)
        if not (pieces := self._pieces_like(source)):
            return []
        case = (version_of(source), *(each.key for each in pieces))
        if case not in self._cache.spent:
            self._cache.spent[case] = self._posed(template_id) is None
        return sorted({each.exam_id for each in pieces}) if self._cache.spent[case] else []

    def is_retired(self, template_id: str) -> bool:
        """Whether a fixed question was asked in an exam that is over, which is then no secret."""
        pieces = self._pieces_like(self._bank.source(template_id))
        is_over = any(each.exam_key in self._past_exams for each in pieces)
        return is_over and bool(self.spending_exams(template_id))

    @cached_property
    def _past_exams(self) -> set[int]:
        with self._course.database.reading() as session:
            return asked_questions.sat_exams(session) - self._unreleased

    def _posed(self, template_id: str) -> Template | None:
        """The template without the fixed parts that exams have asked; None if none is left."""
        template = self._bank.template(template_id)
        spent = spent_parts(template, self._issues(template.source))
        left = tuple(part.name for part in template.parts if part.name not in spent)
        if not spent or not left:
            return template if left else None
        return self._bank.template(template_id, Changes(parts=left))

    def _is_kept_back(self, template: Template) -> bool:
        topics = {template.topic}
        if self.withheld and template.id in self._bank:
            topics.add(self._bank.likely_topic(template.id))
        if any(is_withheld(self.withheld, template.id, topic) for topic in topics):
            return True
        return bool(self._pausing(template.source))

    def _pausing(self, source: Source) -> list[AskedPiece]:
        pieces = self._pieces_like(source) if self._unreleased else []
        return [each for each in pieces if each.exam_key in self._unreleased]

    def _pieces_like(self, source: Source) -> list[AskedPiece]:
        """The exams' uses of the same template, or of a copy that has the same wording."""
        if not self._pieces:
            return []
        names = (source.id, wording_of(source.text))
        return sorted({each for name in names for each in self._pieces.get(name, ())})

    def _issues(self, source: Source) -> list[IssuedVariants]:
        return [self._issue(each) for each in self._pieces_like(source)]

    def _issue(self, piece: AskedPiece) -> IssuedVariants:
        revision, issue = self._cache.issues.get(piece.key, (None, None))
        if issue is None or revision != piece.exam_revision:
            with self._course.database.reading() as session:
                template = posed_template(session, piece.version, piece.changes)
                issue = issued_variants_of(
                    template, asked_questions.piece_variants(session, piece.key)
                )
            self._cache.issues[piece.key] = piece.exam_revision, issue
        return issue
