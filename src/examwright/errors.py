"""The errors that are a user's to mend."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches


class UserError(Exception):
    """Bad input. The message names the file, the place, the cause and the mend."""

    def __init__(self, cause: str, mend: str = "", *, file: str = "", place: str = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.mend = mend
        self.file = file
        self.place = place

    def __str__(self) -> str:
        where = "".join(f"{part}: " for part in (self.file, self.place) if part)
        return f"{where}{self.cause} {self.mend}".rstrip()


@dataclass(frozen=True)
class Difference:
    """One thing that two writers have set differently, in words for the later one."""

    what: str
    stored: str
    yours: str


class Conflict(UserError):
    """A write that was made on an earlier version than the stored one. Nothing was written.

    `version` has the form fields, with their present values, that would let the write through.
    """

    def __init__(
        self,
        cause: str,
        mend: str = "",
        *,
        differences: Sequence[Difference] = (),
        version: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(cause, mend)
        self.differences = tuple(differences)
        self.version = dict(version or {})


@contextmanager
def located(*, file: str = "", place: str = "") -> Iterator[None]:
    """Add a file and a place to errors raised by code that does not know them."""
    try:
        yield
    except UserError as error:
        if not error.file:
            error.file = file
            error.place = ", ".join(part for part in (place, error.place) if part)
        raise


def did_you_mean(word: str, known: Iterable[str], *, listed: int = 12) -> str:
    """A sentence with the nearest known word, or with all of them if they are few."""
    words = list(known)
    folded = {each.casefold(): each for each in words}
    wanted = word[:200].casefold()
    near = [each for each in folded if each == wanted or each.endswith(f"/{wanted}")]
    near = near or get_close_matches(wanted, folded, n=1, cutoff=0.6)
    if near:
        return f"Did you mean '{folded[near[0]]}'?"
    return f"Choose from: {', '.join(words)}." if 0 < len(words) <= listed else ""
