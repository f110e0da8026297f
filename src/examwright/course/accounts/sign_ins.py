"""Signing in and out, and the instructors' password.

A browser holds a random token and the database only its digest, so a copy of the database signs
nobody in, and deleting a row signs somebody out on every server.
"""

import hashlib
import secrets
import unicodedata
from datetime import timedelta

from sqlalchemy.orm import Session
from werkzeug.security import check_password_hash, generate_password_hash

from examwright.course.accounts import sign_in_limits
from examwright.course.accounts.access_codes import matching_account
from examwright.course.accounts.sign_in_limits import STAFF_ACCOUNT, Requester
from examwright.course.folder import Course
from examwright.errors import UserError
from examwright.store.accounts import Account, AccountStore, account_of
from examwright.store.marks import storable
from examwright.store.models.base import now

__all__ = ["Account"]

SHORTEST_PASSWORD, LONGEST_PASSWORD = 10, 1000
LONGEST_NAME = 80
STAFF_NAME = "Instructor"
# A student's outlasts any exam, even one that is set overnight.
LIFETIMES = {
    "student": timedelta(days=7),
    "staff": timedelta(hours=12),
    "set-up": timedelta(hours=24),
}
_TOKEN_BYTES = 24
_FEWEST_CHARACTERS = 4
_PASSWORD, _SECRET = "password", "secret-key"
_STAFF_LOCK = "staff account"


def secret_key(course: Course) -> str:
    """The key that signs cookies, made once for a database so that its servers agree."""
    with course.database.writing() as session:
        store = AccountStore(session)
        store.offer_setting(_SECRET, secrets.token_hex(32))
        return str(store.setting(_SECRET))


def signed_in(course: Course, token: str) -> Account | None:
    return course.database.read_briefly(
        lambda connection: account_of(connection, _digest(token), now())
    )


def sign_out(course: Course, token: str) -> None:
    with course.database.writing() as session:
        AccountStore(session).sign_out(_digest(token))


def sign_in_student(course: Course, student_id: str, code: str, origin: Requester) -> str:
    """Sign a student in, and return the token for the browser to keep."""
    name, at = sign_in_limits.student_account(student_id), now()

    def attempt(session: Session) -> str | None:
        store = AccountStore(session)
        sign_in_limits.check_attempts(store, name, origin, at)
        if account := matching_account(store, student_id, code):
            return _admit(store, account)
        sign_in_limits.count_failure(store, name, origin, at)
        return None

    if token := course.database.write_briefly(attempt, lock=name):
        return token
    raise UserError(
        "That id and access code do not go together.",
        "Check both against your slip. Your instructor can give you a new code.",
    )


def sign_in_staff(course: Course, password: str, name: str, origin: Requester) -> str:
    """Sign an instructor in, and return the token. `name` is recorded with their marks."""
    # The attempt is counted first, as hashing is too slow to do while others wait to write.
    with course.database.writing(lock=_STAFF_LOCK) as session:
        store = AccountStore(session)
        sign_in_limits.check_attempts(store, STAFF_ACCOUNT, origin, now())
        sign_in_limits.count_failure(store, STAFF_ACCOUNT, origin, now())
        hashed = store.setting(_PASSWORD)
    if hashed and check_password_hash(hashed, _normal(password)):
        with course.database.writing(lock=_STAFF_LOCK) as session:
            store = AccountStore(session)
            if store.setting(_PASSWORD) == hashed:
                store.clear_failures([STAFF_ACCOUNT], origin.name)
                return _admit(store, _staff(name))
    raise UserError("That is not the password.", "`examwright password` sets a new one.")


def has_password(course: Course) -> bool:
    return _hashed_password(course) is not None


def is_password(course: Course, password: str) -> bool:
    hashed = _hashed_password(course)
    return hashed is not None and check_password_hash(hashed, _normal(password))


def set_password(course: Course, password: str) -> None:
    """Set the instructors' password, and sign them all out."""
    hashed = _hash(password)
    with course.database.writing(lock=_STAFF_LOCK) as session:
        _put_password(AccountStore(session), hashed)


def offer_set_up(course: Course) -> str:
    """A token with which the first password can be chosen in a browser."""
    with course.database.writing() as session:
        return _admit(AccountStore(session), Account("set-up", None, ""))


def can_set_up(course: Course, token: str) -> bool:
    account = signed_in(course, token)
    return account is not None and account.role == "set-up" and not has_password(course)


def set_up(course: Course, token: str, password: str, name: str) -> str:
    """Choose the first password, and sign in with it."""
    refusal = UserError("This set-up link is no longer valid.", "`examwright serve` prints one.")
    if not can_set_up(course, token):
        raise refusal
    hashed = _hash(password)
    with course.database.writing(lock=_STAFF_LOCK) as session:
        store = AccountStore(session)
        if store.setting(_PASSWORD):
            raise refusal
        _put_password(store, hashed)
        return _admit(store, _staff(name))


def _hashed_password(course: Course) -> str | None:
    with course.database.reading() as session:
        return AccountStore(session).setting(_PASSWORD)


def _put_password(store: AccountStore, hashed: str) -> None:
    store.put_setting(_PASSWORD, hashed)
    store.sign_out_staff()
    store.clear_failures([STAFF_ACCOUNT])


def _hash(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        cause = f"A password must have {SHORTEST_PASSWORD} to {LONGEST_PASSWORD:,} characters."
        raise UserError(cause, "Three or four unrelated words make a good one.")
    if len(set(password)) < _FEWEST_CHARACTERS:
        raise UserError("That password would be easy to guess.", "Use more different characters.")
    return generate_password_hash(_normal(password))


def _normal(password: str) -> str:
    """The password in one Unicode form, as keyboards differ in how they compose an accent."""
    return unicodedata.normalize("NFKC", storable(password[:LONGEST_PASSWORD]))


def _staff(name: str) -> Account:
    return Account("staff", None, " ".join(name.split())[:LONGEST_NAME] or STAFF_NAME)


def _admit(store: AccountStore, account: Account) -> str:
    token, at = secrets.token_urlsafe(_TOKEN_BYTES), now()
    store.sign_in(_digest(token), account, at, at + LIFETIMES[account.role])
    return token


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
