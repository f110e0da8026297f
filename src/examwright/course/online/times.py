"""Times as people type and read them, always in a named zone."""

import re
from datetime import UTC, datetime, time
from functools import cache
from zoneinfo import ZoneInfo

from examwright.course.online.zone_search import search_zone
from examwright.errors import UserError
from examwright.store.models.base import now

__all__ = ["now"]

_CLOCK_TIME = re.compile(r"(\d\d?):(\d\d)")
_YEARS = range(2000, 2200)
_FORMS = "Write it like 2030-03-14 09:30, or like 09:30 for today."


@cache
def local_zone() -> str:
    """The name of this computer's zone."""
    from tzlocal import get_localzone_name

    try:
        return zone_named(get_localzone_name() or "UTC").key
    except (UserError, LookupError, ValueError):
        return "UTC"


def zone_named(name: str) -> ZoneInfo:
    """The zone of that name, city, country or abbreviation; with none, this computer's."""
    try:
        return ZoneInfo(name.strip() or local_zone())
    except (LookupError, ValueError, OSError):
        return ZoneInfo(search_zone(name))


def parse_time(text: str, zone: str) -> datetime:
    """A date and time in `zone`, unless it states its own offset."""
    place, text = zone_named(zone), text.strip()
    try:
        if clock := _CLOCK_TIME.fullmatch(text):
            today = now().astimezone(place).date()
            moment = datetime.combine(today, time(int(clock[1]), int(clock[2])))
        else:
            moment = datetime.fromisoformat(re.sub(r"(?<=[ T])(?=\d:)", "0", text))
    except ValueError:
        moment = None
    if moment is None or ":" not in text or moment.year not in _YEARS:
        raise UserError(f"'{text[:60]}' is not a date and time.", _FORMS)
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=place)
        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            cause = f"The clocks change at {text} in {place.key}, so it is not one moment."
            raise UserError(cause, "Choose another time, or give it in UTC.")
    return moment.astimezone(UTC)


def stated(moment: datetime, zone: str, *, seconds: bool = False) -> str:
    """A time in words, as "Thu 14 Mar 2030, 09:30 IST", with any seconds that were typed."""
    local = moment.astimezone(zone_named(zone))
    name = local.tzname() or ""
    name = name if name.isalpha() else f"UTC{name}"
    is_exact = seconds or (local.second and not local.microsecond)
    clock = f"{local:%H:%M:%S}" if is_exact else f"{local:%H:%M}"
    return f"{local:%a} {local.day} {local:%b %Y}, {clock} {name}"
