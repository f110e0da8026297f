"""Hashed passwords and codes, who is signed in, and failed attempts."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, bindparam, delete, insert, select
from sqlalchemy.orm import Session

from examwright.store.database import insert_for, insert_missing
from examwright.store.marks import storable
from examwright.store.models.accounts import AccessCodeRow, FailedSignInRow, SignInRow, SiteRow
from examwright.store.models.exams import ExamRow, PaperRow

_ENROLLED = (PaperRow.on_roster, ExamRow.replaced_at.is_(None))

# A whole class runs these at once, and making a statement costs more than running it.
_SIGNED_IN = select(SignInRow.role, SignInRow.student_id, SignInRow.name).where(
    SignInRow.digest == bindparam("digest"), SignInRow.expires_at > bindparam("at")
)
_CODES = (
    select(AccessCodeRow.student_id, PaperRow.name, AccessCodeRow.hashed)
    .join(PaperRow, PaperRow.student_id == AccessCodeRow.student_id)
    .join(ExamRow)
    .where(AccessCodeRow.folded_id == bindparam("folded"), *_ENROLLED)
    .order_by(ExamRow.id)
)
_FAILURES = (
    select(FailedSignInRow.origin, FailedSignInRow.failed_at)
    .where(FailedSignInRow.account == bindparam("account"))
    .where(FailedSignInRow.failed_at > bindparam("since"))
    .order_by(FailedSignInRow.failed_at)
)
_ADD_SIGN_IN = insert(SignInRow)
_DROP_EXPIRED = delete(SignInRow).where(SignInRow.expires_at <= bindparam("at"))


@dataclass(frozen=True)
class Account:
    role: str  # "student", "staff" or "set-up"
    student_id: str | None
    name: str


@dataclass(frozen=True)
class Enrolled:
    id: str
    name: str
    email: str
    code_issued_at: datetime | None


def folded_id(student_id: str) -> str:
    return "".join(storable(student_id).split()).casefold()


def account_of(connection: Connection, digest: str, at: datetime) -> Account | None:
    """Who is signed in with the token that has this digest."""
    row = connection.execute(_SIGNED_IN, {"digest": digest, "at": at}).first()
    return Account(*row) if row else None


class AccountStore:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._execute = session.connection().execute

    def setting(self, name: str) -> str | None:
        return self._execute(select(SiteRow.value).where(SiteRow.name == name)).scalar()

    def offer_setting(self, name: str, value: str) -> None:
        """Store a setting, unless it has a value already."""
        insert_missing(self._session, SiteRow, [{"name": name, "value": value}])

    def put_setting(self, name: str, value: str) -> None:
        statement = insert_for(self._session, SiteRow).values(name=name, value=value)
        self._execute(
            statement.on_conflict_do_update(index_elements=["name"], set_={"value": value})
        )

    def enrolled(self, exam_key: int | None = None) -> list[Enrolled]:
        """Those on the roster of this exam, or of any that has not been replaced."""
        query = (
            select(PaperRow.student_id, PaperRow.name, PaperRow.email, AccessCodeRow.issued_at)
            .join(ExamRow)
            .outerjoin(AccessCodeRow, AccessCodeRow.student_id == PaperRow.student_id)
            .where(*_ENROLLED, *([] if exam_key is None else [ExamRow.id == exam_key]))
            .order_by(ExamRow.id, PaperRow.position)
        )
        return list({row[0]: Enrolled(*row) for row in self._execute(query)}.values())

    def hashed_codes(self, typed_id: str) -> dict[Account, str]:
        """The hashed codes of the students whose id this is, whatever its case and spacing."""
        rows = {row[0]: row for row in self._execute(_CODES, {"folded": folded_id(typed_id)})}
        return {Account("student", who, name): hashed for who, name, hashed in rows.values()}

    def put_codes(self, hashed: Mapping[str, str], at: datetime) -> None:
        """Store hashed codes by student id, and sign out whoever used an earlier one."""
        statement = insert_for(self._session, AccessCodeRow)
        changed = {name: statement.excluded[name] for name in ("hashed", "issued_at")}
        rows = [
            {"student_id": who, "folded_id": folded_id(who), "hashed": code, "issued_at": at}
            for who, code in hashed.items()
        ]
        self._execute(
            statement.on_conflict_do_update(index_elements=["student_id"], set_=changed), rows
        )
        signed_in = delete(SignInRow).where(SignInRow.student_id == bindparam("who"))
        self._execute(signed_in, [{"who": who} for who in hashed])

    def sign_in(self, digest: str, account: Account, at: datetime, expires_at: datetime) -> None:
        self._execute(_DROP_EXPIRED, {"at": at})
        row = {"role": account.role, "student_id": account.student_id, "digest": digest}
        self._execute(
            _ADD_SIGN_IN, {**row, "name": storable(account.name), "expires_at": expires_at}
        )

    def sign_out(self, digest: str) -> None:
        self._execute(delete(SignInRow).where(SignInRow.digest == digest))

    def sign_out_staff(self) -> None:
        """End every instructor's sign-in, and every set-up link."""
        self._execute(delete(SignInRow).where(SignInRow.role != "student"))

    def failures(self, account: str, since: datetime) -> list[tuple[str, datetime]]:
        """The origin and time of each failed attempt, oldest first."""
        return [(x, at) for x, at in self._execute(_FAILURES, {"account": account, "since": since})]

    def add_failure(self, account: str, origin: str, at: datetime, forget_before: datetime) -> None:
        self._execute(delete(FailedSignInRow).where(FailedSignInRow.failed_at < forget_before))
        self._execute(insert(FailedSignInRow).values(account=account, origin=origin, failed_at=at))

    def clear_failures(self, accounts: list[str], origin: str | None = None) -> None:
        statement = delete(FailedSignInRow).where(FailedSignInRow.account == bindparam("who"))
        if origin is not None:
            statement = statement.where(FailedSignInRow.origin == origin)
        self._execute(statement, [{"who": each} for each in accounts])
