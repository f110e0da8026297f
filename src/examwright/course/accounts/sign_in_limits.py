"""Limits on failed sign-ins.

They are kept for each account and origin together, so nobody's mistakes hold up the rest of a
classroom behind the same address. A browser that has signed in to an account before is an origin
of its own, so nobody else can keep the account's owner out.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta
from math import ceil

from examwright.errors import UserError
from examwright.store.accounts import AccountStore, folded_id
from examwright.store.marks import storable
from examwright.text.plurals import counted

WINDOW = timedelta(minutes=5)
FAILURES_AN_ORIGIN = 10
FAILURES_AN_ACCOUNT = 50  # from browsers that are new to it, wherever they are
STAFF_ACCOUNT = "staff"
_LONGEST_NAME = 200


class TooManyAttempts(UserError):
    def __init__(self, seconds: int) -> None:
        minutes = ceil(seconds / 60)
        super().__init__(
            "There have been too many failed attempts to sign in to this account.",
            f"Try again in {counted(minutes, 'minute')}.",
        )
        self.seconds = seconds


@dataclass(frozen=True)
class Requester:
    address: str = ""
    browser: str = ""  # set only if it has signed in to this account before

    @property
    def name(self) -> str:
        name = f"browser {self.browser}" if self.browser else f"address {self.address}"
        return storable(name)[:_LONGEST_NAME]


def student_account(student_id: str) -> str:
    return f"student {folded_id(student_id[:_LONGEST_NAME])}"


def check_attempts(store: AccountStore, account: str, origin: Requester, at: datetime) -> None:
    failures = store.failures(account, at - WINDOW)
    counted = [([when for name, when in failures if name == origin.name], FAILURES_AN_ORIGIN)]
    if not origin.browser:
        counted.append(([when for _, when in failures], FAILURES_AN_ACCOUNT))
    if ends := [times[-most] + WINDOW for times, most in counted if len(times) >= most]:
        raise TooManyAttempts(max(ceil((max(ends) - at).total_seconds()), 1))


def count_failure(store: AccountStore, account: str, origin: Requester, at: datetime) -> None:
    store.add_failure(account, origin.name, at, at - WINDOW)
