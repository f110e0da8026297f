"""Comparing a roster with the class that an exam already has: who comes, goes or has a new id."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from examwright.exams.enrolment import held_papers
from examwright.exams.model import Paper, Student

_NAMED = 8  # how many students a sentence lists


@dataclass(frozen=True)
class CorrectedId:
    """Two ids that seem to be one person's."""

    old: Student
    new: Student
    is_certain: bool  # both the name and the email agree

    def __str__(self) -> str:
        return f"{self.old.id} and {self.new.id} ({self.new.name or self.new.email})"


@dataclass(frozen=True)
class RosterChanges:
    staying: tuple[Student, ...]
    joining: tuple[Student, ...]  # with no paper yet
    returning: tuple[Student, ...]  # with a paper, but off the roster
    unlisted: tuple[Student, ...]  # in the class, but not on the new roster
    renamed: tuple[tuple[Student, Student], ...]  # before and after
    taken_over: tuple[tuple[Student, Student], ...]  # those of them that seem to be two people
    corrected: tuple[CorrectedId, ...]  # each new id is among those joining


def compare_roster(papers: Sequence[Paper], students: Sequence[Student]) -> RosterChanges:
    held = held_papers(students, papers)
    pairs = [(held[index], each) for index, each in enumerate(students) if index in held]
    claimed = {paper.code for paper in held.values()}
    unclaimed = [paper for paper in papers if paper.code not in claimed]
    joining = tuple(each for index, each in enumerate(students) if index not in held)
    renamed = tuple((x.student, new) for x, new in pairs if new.name not in ("", x.student.name))
    # Two ids that are exchanged may be those of people who share a surname.
    given_up = {_name(old) for old, new in renamed if _name(old) != _name(new)}
    given_up |= {_name(paper.student) for paper in unclaimed}
    return RosterChanges(
        staying=tuple(new for paper, new in pairs if paper.on_roster),
        joining=joining,
        returning=tuple(new for paper, new in pairs if not paper.on_roster),
        unlisted=tuple(paper.student for paper in unclaimed if paper.on_roster),
        renamed=renamed,
        taken_over=tuple(
            (old, new)
            for old, new in renamed
            if _are_different_people(old, new)
            or (_name(new) in given_up and _name(new) != _name(old))
        ),
        corrected=find_corrected_ids([paper.student for paper in unclaimed], joining),
    )


def added_to_class(papers: Sequence[Paper], students: Sequence[Student]) -> list[Student]:
    """The class in its order, then the others. A detail that the roster leaves empty is kept."""
    held = held_papers(students, papers)
    listed = {paper.code: _updated(paper.student, students[n]) for n, paper in held.items()}
    kept = [listed.get(x.code, x.student) for x in papers if x.on_roster or x.code in listed]
    return [*kept, *(each for index, each in enumerate(students) if index not in held)]


def find_corrected_ids(
    missing: Sequence[Student], joining: Sequence[Student]
) -> tuple[CorrectedId, ...]:
    """Pairs of a missing and a joining student who alone share an email, or else a name."""
    found: dict[str, CorrectedId] = {}
    for detail in (_email, _name):
        paired = {each.old.id for each in found.values()}
        owners = defaultdict(list)
        for old in (each for each in missing if each.id not in paired):
            owners[detail(old)].append(old)
        waiting = [each for each in joining if each.id not in found and detail(each)]
        claims = Counter(map(detail, waiting))
        for new in waiting:
            if claims[detail(new)] == len(owners[detail(new)]) == 1:
                [old] = owners[detail(new)]
                is_certain = detail is _email and _name(old) == _name(new)
                found[new.id] = CorrectedId(old, new, is_certain)
    return tuple(found.values())


def _are_different_people(one: Student, other: Student) -> bool:
    """Whether both have names, and they share neither a word of them nor an email."""
    words, other_words = set(_name(one).split()), set(_name(other).split())
    has_same_email = bool(_email(one)) and _email(one) == _email(other)
    return bool(words and other_words) and not words & other_words and not has_same_email


def is_same_person(one: Student, other: Student) -> bool:
    """Whether they share a name or an email, or one is an anonymous copy."""
    has_same_email = bool(_email(one)) and _email(one) == _email(other)
    return has_same_email or _name(one) == _name(other) or not (one.name and other.name)


def named(students: Iterable[Student]) -> str:
    """The first few students, each as "Ada Sample (S1)"."""
    return first_few([f"{x.name} ({x.id})" if x.name else x.id for x in students])


def first_few(texts: Sequence[object]) -> str:
    more = f" and {len(texts) - _NAMED} more" if len(texts) > _NAMED else ""
    return ", ".join(map(str, texts[:_NAMED])) + more


def _updated(old: Student, new: Student) -> Student:
    seated = old if new.row is None and new.seat is None else new
    return replace(
        seated,
        id=old.id,
        name=new.name or old.name,
        email=new.email or old.email,
        extra={**old.extra, **new.extra},
    )


def _email(student: Student) -> str:
    return student.email.casefold()


def _name(student: Student) -> str:
    """The name's words in alphabetical order, without case or accents."""
    letters = unicodedata.normalize("NFKD", student.name.casefold())
    bare = "".join(each for each in letters if not unicodedata.combining(each))
    return " ".join(sorted(filter(None, re.split(r"[\s,.'’-]+", bare))))
