"""Putting submissions in order of time, where the times can be read only one way."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from examwright.exchange.responses.zones import Offsets, readings_of

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = re.compile(
    r"(?<![0-9])(?P<hour>[0-9]{1,2})[:h](?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2}(?:\.[0-9]{1,9})?))?"
    r" ?(?:(?P<half>[ap])\.? ?m\b\.?)? ?(?P<utc>(?:gmt|utc|z)\b)?"
    r" ?(?:(?P<sign>[+-])(?P<hours>[0-9]{1,2}):?(?P<minutes>[0-9]{2})?(?![0-9/.-]))?"
    r" ?\(?(?P<zone>[a-z][a-z_/ ]*[a-z])?"
)
_AFTERNOON = re.compile("下午|午後|오후|nachm|μ\\.?μ")
_MORNING = re.compile("上午|午前|오전|vorm|π\\.?μ")
_SERIAL = re.compile(r"[0-9]{5}(?:[.,][0-9]+)?")  # a spreadsheet's count of days
_SINCE_1970 = re.compile(r"(1[0-9]{9})([0-9]{3})?")  # seconds, perhaps with their thousandths
_LONGEST = 120
_UTC = "utc"


class _Moment(NamedTuple):
    time: datetime
    zone: str  # the name of the zone that `time` is in; empty if none is given


class TimestampColumn:
    """Reads one column of times. Whether day or month comes first is judged from all of it."""

    def __init__(self, column: Iterable[str]) -> None:
        texts = {text for text in column if text.strip()}
        read = [{text: _moment(text, day_first) for text in texts} for day_first in (True, False)]
        counts = [sum(moment is not None for moment in each.values()) for each in read]
        self._readings = [each for each, n in zip(read, counts, strict=True) if n == max(counts)]

    def ranks(self, texts: Sequence[str]) -> list[int] | None:
        """How many of the times come before each, or None if that can be read in two ways."""
        found = set()
        for reading in self._readings:
            moments = [moment for text in texts if (moment := reading.get(text))]
            ways = _zone_readings(moments) if len(moments) == len(texts) else []
            if not ways:
                return None
            for offsets in ways:
                times = [each.time - datetime.min - offsets[each.zone] for each in moments]
                ordered = sorted(times)
                found.add(tuple(bisect_left(ordered, each) for each in times))
        return list(found.pop()) if len(found) == 1 else None


def has_clock(text: str) -> bool:
    return bool(_CLOCK.search(text[:_LONGEST]))


def _zone_readings(moments: Sequence[_Moment]) -> list[Offsets]:
    names = sorted({each.zone for each in moments})
    if len(names) == 1:
        return [{names[0]: timedelta()}]
    return readings_of(names, moments[0].time.year)


def _moment(text: str, day_first: bool) -> _Moment | None:
    text = " ".join(text[:_LONGEST].casefold().replace("−", "-").split())
    if _SERIAL.fullmatch(text):
        return _Moment(datetime(1899, 12, 30) + timedelta(days=float(text.replace(",", "."))), "")
    if count := _SINCE_1970.fullmatch(text):
        since = timedelta(seconds=int(count[1]), milliseconds=int(count[2] or 0))
        return _Moment(datetime(1970, 1, 1) + since, _UTC)
    clock = _CLOCK.search(text)
    try:
        day = _day(_CLOCK.sub(r" \g<zone> ", text), day_first, has_clock=bool(clock))
        if not day or not clock:
            return _Moment(day, "") if day else None
        return _Moment(day + _time_of_day(clock, text), _zone_name(clock))
    except (ValueError, OverflowError):
        return None


def _zone_name(clock: re.Match[str]) -> str:
    if clock["utc"] or clock["sign"]:
        return _UTC
    words = [x for x in (clock["zone"] or "").split() if x[:3] not in _MONTHS]
    is_spelled_out = words[-1:] == ["time"]  # "Eastern Daylight Time" is EDT
    return "".join(word[0] for word in words) if is_spelled_out else "".join(words[:1])


def _day(text: str, day_first: bool, has_clock: bool) -> datetime | None:
    numbers = re.findall("[0-9]+", text)
    words = [word[:3] for word in re.findall("[a-z]{3,}", text) if word[:3] in _MONTHS]
    if not numbers:
        return datetime(2000, 1, 1) if has_clock else None
    if words and len(numbers) == 2:
        day, year = sorted(numbers, key=lambda number: len(number) > 2)
        month = str(_MONTHS.index(words[0]) + 1)
    elif len(numbers) != 3:
        return None
    elif len(numbers[0]) > 2:
        year, month, day = numbers
    elif day_first:
        day, month, year = numbers
    else:
        month, day, year = numbers
    return datetime(int(year) + (2000 if len(year) <= 2 else 0), int(month), int(day))


def _time_of_day(clock: re.Match[str], text: str) -> timedelta:
    """The time since midnight, in UTC if the clock gives its offset."""
    half = clock["half"] or ("p" if _AFTERNOON.search(text) else _MORNING.search(text) and "a")
    hours = int(clock["hour"]) % 12 + (12 if half == "p" else 0) if half else int(clock["hour"])
    time = timedelta(hours=hours, minutes=int(clock["minute"]), seconds=float(clock["second"] or 0))
    offset = timedelta(hours=int(clock["hours"] or 0), minutes=int(clock["minutes"] or 0))
    return time + offset if clock["sign"] == "-" else time - offset
