"""Answers saved with release 1.0 become their own first versions."""

from contextlib import closing
from datetime import datetime

from sqlalchemy import MetaData, create_engine, insert

from examwright.course.online.course_zone import stored_zone
from examwright.store import schema
from examwright.store.answer_versions import AnswerVersionStore, NewVersion
from examwright.store.database import Database
from examwright.store.location import locate
from examwright.store.models.base import now

AT = datetime(2030, 3, 14)
FILLERS = {int: 1, str: "x", bytes: b"", bool: True, datetime: AT}
ROWS = {
    "exam": {},
    "paper": {},
    "sitting": {"opens_at": AT, "zone": "Asia/Kolkata"},
    "submission": {"answers": {"5": ["Slow strain.", 7]}},
}


def test_saved_answers_and_the_time_zone_are_carried_over(db, folder):
    location, old = locate(db, folder), MetaData()
    engine = create_engine(location.url)
    with engine.begin() as connection:
        schema.upgrade(connection, location, "0004")
        old.reflect(connection, only=list(ROWS))
        for name, given in ROWS.items():
            needed = (x for x in old.tables[name].columns if not x.nullable)
            row = {x.name: FILLERS.get(x.type.python_type, {}) for x in needed}
            connection.execute(insert(old.tables[name]), row | given)
    engine.dispose()
    with closing(Database(location)) as database, database.writing() as session:
        store = AnswerVersionStore(session, 1)
        later = NewVersion("5", "Slow plastic strain.", 8, "a", "saved")
        store.add([later], {"5": "Slow strain."}, now())
        assert [each.text for each in store.versions()["5"]] == ["Slow strain.", later.text]
        assert stored_zone(session) == "Asia/Kolkata"
