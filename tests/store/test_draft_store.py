from contextlib import closing

from sqlalchemy import create_engine, text

from examwright.store import schema
from examwright.store.database import Database
from examwright.store.drafts import DraftStore
from examwright.store.location import locate


def test_drafts_of_release_1_0_stay_open_and_each_gets_a_seed_of_its_own(db, folder):
    location = locate(db, folder)
    engine = create_engine(location.url)
    with engine.begin() as connection:
        schema.upgrade(connection, location, "0004")
        row = text("INSERT INTO plan VALUES (:id, '# mine', 'a.csv', :roster, 3, :at)")
        at = "2030-03-14 09:00:00"
        connection.execute(row, [{"id": n, "roster": b"id", "at": at} for n in (1, 2)])
    engine.dispose()
    with closing(Database(location)) as database, database.reading() as session:
        first, second = DraftStore(session).drafts()
    assert (first.blueprint, first.roster, first.edits) == ("# mine", b"id", 3)
    assert first.seed and first.seed != second.seed
