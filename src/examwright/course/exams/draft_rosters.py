"""The roster that is kept with a draft until it is built."""

from examwright.course.folder import Course
from examwright.exchange.rosters import Roster, read_roster
from examwright.exchange.spreadsheets import parse_table
from examwright.store.drafts import Draft, DraftStore


def attach_roster(
    course: Course, draft_id: int, name: str, content: bytes, encoding: str = ""
) -> None:
    """Keep a roster with a draft. A file that is not one is refused, and the earlier one stays."""
    read_roster(parse_table(content, name, encoding))
    with course.database.writing(lock="plans") as session:
        DraftStore(session).change_draft(
            draft_id, roster_name=name, roster=content, roster_encoding=encoding
        )


def roster_of(draft: Draft) -> Roster | None:
    if not draft.roster:
        return None
    return read_roster(parse_table(draft.roster, draft.roster_name, draft.roster_encoding))
