"""Issuing an exam: forms for the blueprint, and a paper of different numbers for each student."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from random import Random

from examwright.errors import UserError, located
from examwright.exams.blueprint.model import Blueprint
from examwright.exams.enrolment import Sitters, enrol
from examwright.exams.forms.assembly import Loader, assemble
from examwright.exams.forms.summaries import Summary
from examwright.exams.model import Exam, Paper, Piece
from examwright.exams.seats import find_neighbours
from examwright.questions.variants.allocation import TooFewVariants, allocate
from examwright.questions.variants.neighbours import Copying, Neighbours, measure_copying
from examwright.questions.variants.variant import Variant


@dataclass(frozen=True)
class IssueOptions:
    seed: str
    allow_repeats: bool = False
    reserved_codes: Collection[str] = ()
    picks_seed: str = ""  # for picks and orders that stay the same under any id or seed


class _TooFewForClass(Exception):
    """One piece cannot supply the class."""

    def __init__(self, piece: Piece, error: TooFewVariants) -> None:
        self.piece, self.error = piece, error


@dataclass
class _SharedTemplate:
    """One posed template, allocated once to all the students whose forms have it."""

    piece: Piece
    indexes: dict[int, int] = field(default_factory=dict)  # where it is, by form

    def seats(self, papers: Sequence[Paper]) -> list[int]:
        return [number for number, paper in enumerate(papers) if paper.form in self.indexes]

    def variant(self, paper: Paper) -> Variant:
        return paper.variants[self.indexes[paper.form]]


def issue(
    blueprint: Blueprint,
    sitters: Sitters,
    bank: Sequence[Summary],
    load: Loader,
    options: IssueOptions,
) -> Exam:
    """A new exam, with a paper for each sitter.

    A picked template that proves short of variants gives way to another, if there is one.
    Only when that fails are repeats allowed, if the options allow them.
    """
    short: set[str] = set()
    while True:
        random = Random(options.picks_seed or f"{options.seed}/{blueprint.id}")
        forms = assemble(blueprint, bank, load, random, short)
        exam = Exam(blueprint.id, blueprint.heading, blueprint.layout, blueprint.rules, forms, ())
        try:
            return _with_papers(exam, blueprint, sitters, options, short)
        except _TooFewForClass as shortage:
            if not _may_be_repicked(shortage.piece, blueprint, short):
                raise shortage.error from None
            short.add(shortage.piece.template.id)


def reissue(exam: Exam, blueprint: Blueprint, sitters: Sitters, options: IssueOptions) -> Exam:
    """The exam for another roster. Whoever has a paper keeps it."""
    try:
        return _with_papers(exam, blueprint, sitters, options, None)
    except _TooFewForClass as shortage:
        raise shortage.error from None


def measure_exam_copying(exam: Exam) -> Copying:
    """What students would earn by copying each neighbour's answers to the questions they share."""
    papers = [paper for paper in exam.papers if paper.on_roster]
    neighbours = find_neighbours([paper.student for paper in papers]).neighbours
    earned = offered = Decimal(0)
    for shared in _shared_templates(exam):
        seats, template = shared.seats(papers), shared.piece.template
        variants = [shared.variant(papers[number]) for number in seats]
        earned += measure_copying(template, variants, _neighbours_among(seats, neighbours)).earned
        marks = sum(part.marks for part in template.parts if not part.is_written)
        offered += marks * sum(len(neighbours[number]) for number in seats)
    return Copying(earned, offered)


def _may_be_repicked(piece: Piece, blueprint: Blueprint, short: Collection[str] | None) -> bool:
    is_picked = blueprint.requests[piece.request].pick is not None
    return is_picked and short is not None and piece.template.id not in short


def _with_papers(
    exam: Exam,
    blueprint: Blueprint,
    sitters: Sitters,
    options: IssueOptions,
    short: Collection[str] | None,
) -> Exam:
    seed = f"{options.seed}/{exam.id}/{len(exam.papers)}"
    enrolment = enrol(sitters, exam.papers, len(exam.forms), options.reserved_codes, Random(seed))
    papers, neighbours = enrolment.papers, enrolment.seating.neighbours
    all_shared = _shared_templates(exam)
    fresh: dict[int, dict[int, Variant]] = {n: {} for n, x in enumerate(papers) if not x.variants}
    allocated = [
        [shared.variant(exam.papers[n]) for n in shared.seats(exam.papers)] for shared in all_shared
    ]
    for number, shared in enumerate(all_shared):
        if not fresh.keys() & (seats := shared.seats(papers)):
            continue
        kept = {at: shared.variant(papers[n]) for at, n in enumerate(seats) if n not in fresh}
        withdrawn = [
            shared.variant(enrolment.withdrawn[n]) for n in shared.seats(enrolment.withdrawn)
        ]
        repeats = options.allow_repeats and not _may_be_repicked(shared.piece, blueprint, short)
        tries = [([*withdrawn, *each], False) for each in _to_avoid(shared, all_shared, allocated)]
        tries += [(tries[-1][0], True)] if repeats else []
        near = _neighbours_among(seats, neighbours)
        allocated[number] = _allocated(
            shared.piece, blueprint, near, f"{seed}/{number}", kept, tries
        )
        for n, variant in zip(seats, allocated[number], strict=True):
            if n in fresh:
                fresh[n][shared.indexes[papers[n].form]] = variant
        allocated[number] += withdrawn
    finished = (
        replace(paper, variants=tuple(x for _, x in sorted(fresh[n].items())))
        if n in fresh
        else paper
        for n, paper in enumerate(papers)
    )
    return replace(exam, papers=(*finished, *enrolment.withdrawn))


def _to_avoid(
    shared: _SharedTemplate,
    all_shared: Sequence[_SharedTemplate],
    allocated: Sequence[list[Variant]],
) -> Iterator[list[Variant]]:
    """The variants of every other use of the template; then only of those on other forms."""
    others = [
        (other, variants)
        for other, variants in zip(all_shared, allocated, strict=True)
        if other is not shared and other.piece.template.id == shared.piece.template.id
    ]
    yield [each for _, variants in others for each in variants]
    apart = [x for other, x in others if not other.indexes.keys() & shared.indexes.keys()]
    if len(apart) < len(others):
        yield [each for variants in apart for each in variants]


def _allocated(
    piece: Piece,
    blueprint: Blueprint,
    neighbours: Neighbours,
    seed: str,
    kept: dict[int, Variant],
    tries: Sequence[tuple[list[Variant], bool]],
) -> list[Variant]:
    """A piece's variants. Each try has those to avoid, and whether repeats are allowed."""
    place = blueprint.requests[piece.request].place
    for avoid, repeats in tries:
        try:
            with located(file=blueprint.file, place=place):
                template = piece.template
                return allocate(
                    template, neighbours, seed, kept=kept, avoid=avoid, allow_repeats=repeats
                )
        except TooFewVariants as error:
            shortage = _TooFewForClass(piece, error)
        except UserError as error:
            if piece.template.changes.given:
                error.mend += f" {blueprint.file} changes those ranges in {place}."
            raise
    raise shortage


def _shared_templates(exam: Exam) -> list[_SharedTemplate]:
    all_shared: dict[object, _SharedTemplate] = {}
    for number, form in enumerate(exam.forms):
        seen: Counter[object] = Counter()
        for piece in sorted(form.pieces, key=lambda each: each.request):
            source = piece.template.source
            posed = (source.id, source.text, repr(piece.template.changes))
            seen[posed] += 1
            all_shared.setdefault((posed, seen[posed]), _SharedTemplate(piece)).indexes[number] = (
                piece.index
            )
    return list(all_shared.values())


def _neighbours_among(seats: Sequence[int], neighbours: Neighbours) -> Neighbours:
    """The neighbours within some of the seats, numbered by their places in `seats`."""
    if len(seats) == len(neighbours):
        return neighbours
    places = {number: at for at, number in enumerate(seats)}
    return [[places[n] for n in neighbours[number] if n in places] for number in seats]
