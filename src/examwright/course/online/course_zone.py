"""The course's time zone, in which times are typed and shown."""

from sqlalchemy.orm import Session

from examwright.course.folder import Course
from examwright.course.online.times import local_zone, zone_named
from examwright.store.accounts import AccountStore
from examwright.store.sittings import SittingStore

_SETTING = "time-zone"


def course_zone(course: Course) -> str:
    """The name of the zone chosen for the course, or else for an exam, or else the computer's."""
    with course.database.reading() as session:
        if chosen := stored_zone(session):
            return chosen
        local = local_zone()
        return next((each for each in SittingStore(session).zones() if each != local), local)


def chosen_zone(course: Course) -> str | None:
    with course.database.reading() as session:
        return stored_zone(session)


def set_course_zone(course: Course, typed: str) -> str:
    """Set the zone of the course and of every exam, and give its name. No exam is moved."""
    name = zone_named(typed).key
    with course.database.writing(lock="sittings") as session:
        store_zone(session, name)
        SittingStore(session).put_zone(name)
    return name


def stored_zone(session: Session) -> str | None:
    return AccountStore(session).setting(_SETTING)


def store_zone(session: Session, name: str) -> None:
    AccountStore(session).put_setting(_SETTING, name)
