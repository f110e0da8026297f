"""Students' access codes. A code is seen once, when it is issued; only its hash is kept."""

import secrets
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import TypeVar

from sqlalchemy.orm import Session
from werkzeug.security import check_password_hash, generate_password_hash

from examwright.course.accounts.sign_in_limits import student_account
from examwright.course.folder import Course
from examwright.errors import UserError, did_you_mean
from examwright.store.access_codes import CodeStore
from examwright.store.accounts import Account, AccountStore, Enrolled, folded_id
from examwright.store.exams import ExamStore
from examwright.store.models.base import now
from examwright.text.plurals import counted

__all__ = ["Enrolled"]

Found = TypeVar("Found")
_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # Crockford's: no letter passes for a digit
_LOOK_ALIKES = str.maketrans("OIL", "011")
_GROUPS, _GROUP_LENGTH = 3, 4
# A code is 60 random bits, so these few rounds put one stolen hash at 2^70 operations, while a
# whole class can still sign in within a second.
_HASH = "pbkdf2:sha256:1024"
_LONGEST_TYPED = 100


@dataclass(frozen=True)
class IssuedCode:
    student: Enrolled
    code: str


@dataclass(frozen=True)
class CodeBatch:
    """Codes that were issued together and are still in force."""

    issued_at: datetime
    students: Sequence[Enrolled]
    replaced: int  # how many of them took the place of an earlier code

    @property
    def undone(self) -> str:
        """What to say once it has been undone."""
        ended = f"Ended {counted(len(self.students), 'access code')}"
        back = f", and put back {counted(self.replaced, 'earlier code')}" if self.replaced else ""
        return f"{ended}{back}."


def enrolled(course: Course, exam_id: str | None = None) -> list[Enrolled]:
    """Those who may sign in, or those of them who are on one exam's roster."""
    with course.database.reading() as session:
        key = None if exam_id is None else ExamStore(session).record(exam_id).key
        return AccountStore(session).enrolled(key)


def choose_students(
    course: Course, exam_id: str | None, named: Sequence[str] = (), *, everyone: bool = False
) -> list[Enrolled]:
    """The students to issue codes to: those named, or everyone, or those who have none."""
    students = enrolled(course, exam_id)
    if not students:
        raise UserError("There are no students yet.", "Build an exam with a roster first.")
    if named:
        by_id = {each.id: each for each in students}
        return list(dict.fromkeys(find_named(by_id, each) for each in named))
    return [each for each in students if everyone or each.code_issued_at is None]


@contextmanager
def issuing_codes(course: Course, students: Sequence[Enrolled]) -> Iterator[list[IssuedCode]]:
    """New codes, which come into force only if the block that makes their slips ends well."""
    slips = [IssuedCode(student, _new_code()) for student in students]
    hashed = {
        slip.student.id: generate_password_hash(_normalised(slip.code), _HASH) for slip in slips
    }
    yield slips
    if not hashed:
        return
    with course.database.writing(lock="codes") as session:
        store = AccountStore(session)
        issued = {each.id: each.code_issued_at for each in store.enrolled()}
        if any(issued.get(each.id) != each.code_issued_at for each in students):
            cause = "Somebody else issued codes at the same moment, so these are not valid."
            raise UserError(cause, "Use theirs, or issue them again.")
        at = now()
        CodeStore(session).keep(hashed, at)
        store.put_codes(hashed, at)
        store.clear_failures([student_account(each) for each in hashed])


def latest_batch(course: Course, exam_id: str | None = None) -> CodeBatch | None:
    """The codes last issued to anyone, or to anyone on one exam's roster."""
    with course.database.reading() as session:
        return _latest_batch(session, exam_id)


def undo_issue(course: Course, exam_id: str | None, issued_at: datetime | None = None) -> CodeBatch:
    """End the latest batch of codes, if it is of that time, and put back those it replaced."""
    with course.database.writing(lock="codes") as session:
        batch = _latest_batch(session, exam_id)
        if not batch:
            raise UserError("No codes have been issued.", "There is nothing to undo.")
        if issued_at not in (None, batch.issued_at):
            cause = "Those are no longer the latest codes, so nothing was undone."
            raise UserError(cause, "Undo the latest first.")
        ids = {each.id for each in batch.students}
        CodeStore(session).undo(ids, batch.issued_at)
        AccountStore(session).clear_failures([student_account(each) for each in ids])
    return batch


def signed_in_students(course: Course) -> set[str]:
    """The ids of the students who are signed in."""
    with course.database.reading() as session:
        return CodeStore(session).signed_in(now())


def matching_account(store: AccountStore, student_id: str, code: str) -> Account | None:
    typed, known = _normalised(code), store.hashed_codes(student_id)
    if not known:
        check_password_hash(_dummy_hash(), typed)  # or the time taken would say who is enrolled
    return next((who for who, hashed in known.items() if check_password_hash(hashed, typed)), None)


def find_named(by_id: Mapping[str, Found], typed: str) -> Found:
    """The entry for a student's id, which may be typed in any case."""
    ids = [typed] if typed in by_id else [x for x in by_id if folded_id(x) == folded_id(typed)]
    if len(ids) != 1:
        mend = did_you_mean(typed, by_id) or "Use the id on the roster."
        raise UserError(f"There is no student '{typed}'.", mend)
    return by_id[ids[0]]


def _latest_batch(session: Session, exam_id: str | None) -> CodeBatch | None:
    key = None if exam_id is None else ExamStore(session).record(exam_id).key
    students = AccountStore(session).enrolled(key)
    at = max(filter(None, (each.code_issued_at for each in students)), default=None)
    if at is None:
        return None
    batch = [each for each in students if each.code_issued_at == at]
    replaced = CodeStore(session).replaced(at)
    return CodeBatch(at, batch, sum(each.id in replaced for each in batch))


def _new_code() -> str:
    groups = (
        "".join(secrets.choice(_ALPHABET) for _ in range(_GROUP_LENGTH)) for _ in range(_GROUPS)
    )
    return "-".join(groups)


def _normalised(code: str) -> str:
    return "".join(filter(str.isalnum, code[:_LONGEST_TYPED].upper())).translate(_LOOK_ALIKES)


@cache
def _dummy_hash() -> str:
    return generate_password_hash(_new_code(), _HASH)
