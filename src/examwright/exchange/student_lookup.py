"""The students who sat an exam, and telling which of them a row of a table belongs to."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from examwright.exams.model import Exam, Student
from examwright.exchange.spreadsheets.cells import NumberCell

# Keys of `Student.extra`.
CANVAS_ID = "canvas_id"
CANVAS_SIS_ID = "canvas_sis_id"
CANVAS_NAME = "canvas_name"
MOODLE_ID_NUMBER = "moodle_id_number"
LOGIN = "login"
SECTION = "section"
ROOM = "room"

_WRAPPED = re.compile(r'="(.*)"|\'(.*)')
_WITH_DECIMALS = re.compile(r"([0-9]+)[.,]0{1,2}")
_ROUNDED = re.compile(r"[0-9](?:[.,][0-9]+)?e\+[0-9]+", re.IGNORECASE)


@dataclass(frozen=True)
class Candidate:
    student: Student
    code: str  # of the paper
    labels: tuple[str, ...]  # of the items on it


def candidates_of(exam: Exam) -> list[Candidate]:
    labels = [
        tuple(item.label for question in form.questions for item in question.items)
        for form in exam.forms
    ]
    return [Candidate(paper.student, paper.code, labels[paper.form]) for paper in exam.papers]


def visible(cell: str) -> str:
    """A name or an id on one line, without the characters that copying and pasting leaves."""
    text = " ".join(cell.split())
    if text.isascii() and text.isprintable():
        return text
    joiners = "\u200c\u200d"  # part of the spelling in Indic and Arabic scripts
    kept = (each for each in text if each.isprintable() or each in joiners)
    return unicodedata.normalize("NFC", "".join(kept)).strip(f" {joiners}")


def tidy_id(cell: str) -> str:
    """An id without what a spreadsheet adds: '007, ="007" and 7.0."""
    text = visible(cell)
    if wrapped := _WRAPPED.fullmatch(text):
        text = (wrapped[1] or wrapped[2] or "").strip()
    return whole[1] if (whole := _WITH_DECIMALS.fullmatch(text)) else text


def has_lost_digits(identifier: str) -> bool:
    return bool(_ROUNDED.fullmatch(identifier))


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", tidy_id(text)).casefold()


def _bare(text: str) -> str:
    kept = (each for each in _folded(text) if each.isalnum())
    return "".join(str(unicodedata.decimal(each, each)) for each in kept)


def _without_zeros(text: str) -> str:
    return _bare(text).lstrip("0") or "0"


def _name_key(name: str) -> str:
    return " ".join(sorted(re.findall(r"\w+", name.casefold())))


class _Index:
    """Students by one kind of key, tried in ever looser spellings until one matches."""

    def __init__(
        self, pairs: Iterable[tuple[str, Candidate]], *spellings: Callable[[str], str]
    ) -> None:
        self._pairs = [(key, candidate) for key, candidate in pairs if key]
        self._spellings = spellings
        self._built: dict[Callable[[str], str], dict[str, list[Candidate]]] = {}

    def spelled(self, spelling: Callable[[str], str], text: str) -> list[Candidate]:
        if spelling not in self._built:
            self._built[spelling] = defaultdict(list)
            for key, candidate in self._pairs:
                self._built[spelling][spelling(key)].append(candidate)
        return self._built[spelling].get(spelling(text), [])

    def find(self, text: str) -> list[Candidate]:
        return next(filter(None, (self.spelled(each, text) for each in self._spellings)), [])


class StudentLookup:
    """An exam's students, by all that may say who they are.

    Each look-up gives every student who fits: none, one, or several if it is ambiguous.

    `other_codes` returns the ids of the course's other exams, by paper code.
    """

    def __init__(
        self, candidates: Sequence[Candidate], other_codes: Callable[[], Mapping[str, str]] = dict
    ) -> None:
        self.candidates = candidates
        self._other_codes = other_codes
        ids = ((each.student.id, each) for each in candidates)
        self._ids = _Index(ids, str.strip, _folded, _bare, _without_zeros)
        self._emails = _Index(((each.student.email, each) for each in candidates), _folded)
        self._codes = _Index(((each.code, each) for each in candidates), str.strip, _bare)
        self._names = _Index(((each.student.name, each) for each in candidates), _name_key)
        self._logins = self._by_extra(LOGIN)
        self._canvas_ids = self._by_extra(CANVAS_ID)

    def _by_extra(self, key: str) -> _Index:
        pairs = ((each.student.extra.get(key, ""), each) for each in self.candidates)
        return _Index(pairs, _folded)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """Every label on any paper, in order."""
        papers = dict.fromkeys(each.labels for each in self.candidates)
        return tuple(dict.fromkeys(label for labels in papers for label in labels))

    def by_id(self, text: str) -> list[Candidate]:
        """The students with this id; or email, paper code or login, as people type those."""
        if has_lost_digits(text.strip()) or not any(map(str.isalnum, text)):
            return self._ids.spelled(str.strip, text)
        if isinstance(text, NumberCell) and not text.startswith("0"):
            # The spreadsheet dropped any zeros, so 7 may be student 7 or student 007.
            return self._ids.spelled(_without_zeros, text) or self._others(text)
        if "@" in text:
            return self._ids.spelled(_folded, text) or self._others(text)
        return self._ids.find(text) or self._others(text)

    def _others(self, text: str) -> list[Candidate]:
        return self._emails.find(text) or self._codes.find(text) or self._logins.find(text)

    def by_email(self, text: str) -> list[Candidate]:
        return (
            self._emails.find(text) or self._logins.find(text) or self._ids.spelled(_folded, text)
        )

    def by_mailbox(self, text: str) -> list[Candidate]:
        """Students with no email on the roster whose id is what comes before the @."""
        found = self._ids.spelled(_folded, text.partition("@")[0])
        return [each for each in found if not each.student.email]

    def by_code(self, text: str) -> list[Candidate]:
        return self._codes.find(text)

    def exam_with_code(self, text: str) -> str | None:
        """The id of another exam that has a paper with this code."""
        return self._exams_by_code.get(_bare(text))

    @cached_property
    def _exams_by_code(self) -> dict[str, str]:
        return {_bare(code): exam for code, exam in self._other_codes().items()}

    def by_canvas_id(self, text: str) -> list[Candidate]:
        return self._canvas_ids.find(text)

    def by_name(self, text: str) -> list[Candidate]:
        """The students with this name. It is only for advice, since a name is not proof."""
        return self._names.find(text) if text.strip() else []
