"""What the name of a time zone, such as EDT, may stand for."""

from collections.abc import Collection, Iterator
from datetime import datetime, timedelta
from functools import cache
from itertools import islice, product
from zoneinfo import ZoneInfo, available_timezones

Offsets = dict[str, timedelta]  # from UTC, by name in lower case
_MOST_READINGS = 64


def readings_of(names: Collection[str], year: int) -> list[Offsets]:
    """Each way in which the names may be meant; none if one of them is unknown.

    CST is both Chicago's and China's, but beside CDT it is not China's.
    """
    zones = _zones(year)
    if together := [zone for zone in zones if zone.keys() >= set(names)]:
        return together
    choices = [{zone[name] for zone in zones if name in zone} for name in names]
    ways = list(islice(product(*choices), _MOST_READINGS + 1))
    return [] if ways[_MOST_READINGS:] else [dict(zip(names, way, strict=True)) for way in ways]


@cache
def _zones(year: int) -> list[Offsets]:
    distinct = {tuple(_seasons(ZoneInfo(key), year)) for key in available_timezones()}
    return [dict(each) for each in distinct]


def _seasons(zone: ZoneInfo, year: int) -> Iterator[tuple[str, timedelta]]:
    for month in (1, 7):
        moment = datetime(year, month, 15, tzinfo=zone)
        yield (moment.tzname() or "").casefold(), moment.utcoffset() or timedelta()
