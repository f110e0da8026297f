"""Putting submissions in order of time, where the times can be read only one way."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = re.compile(
    r"(?<![0-9])([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}(?:\.[0-9]{1,9})?))? ?(?:([ap])\.?m\.?)?"
    r" ?(?:gmt|utc|z)?(?:([+-])([0-9]{1,2}):?([0-9]{2})?)?"
)
_SERIAL = re.compile(r"[0-9]{5}(?:[.,][0-9]+)?")  # a spreadsheet's count of days
_LONGEST = 80


class TimestampColumn:
    """Reads one column of times. Whether day or month comes first is judged from all of it."""

    def __init__(self, column: Iterable[str]) -> None:
        texts = {text for text in column if text.strip()}
        read = [{text: _moment(text, day_first) for text in texts} for day_first in (True, False)]
        counts = [sum(moment is not None for moment in each.values()) for each in read]
        self._readings = [each for each, n in zip(read, counts, strict=True) if n == max(counts)]

    def order(self, texts: Sequence[str]) -> list[int] | None:
        """Indexes from earliest to latest, or None if the times do not settle it."""
        orders = []
        for reading in self._readings:
            moments = [moment for text in texts if (moment := reading.get(text))]
            if len(moments) < len(texts):
                return None
            orders.append(sorted(range(len(texts)), key=moments.__getitem__))
        return orders[0] if orders[0] == orders[-1] else None


def _moment(text: str, day_first: bool) -> datetime | None:
    text = " ".join(text[:_LONGEST].casefold().split())
    if _SERIAL.fullmatch(text):
        return datetime(1899, 12, 30) + timedelta(days=float(text.replace(",", ".")))
    clock = _CLOCK.search(text)
    try:
        day = _day(_CLOCK.sub(" ", text), day_first, has_clock=bool(clock))
        return day + _time_of_day(clock) if day and clock else day
    except (ValueError, OverflowError):
        return None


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


def _time_of_day(clock: re.Match[str]) -> timedelta:
    hour, minute, second, half, sign, zone_hours, zone_minutes = clock.groups()
    hours = int(hour) % 12 + (12 if half == "p" else 0) if half else int(hour)
    zone = timedelta(hours=int(zone_hours or 0), minutes=int(zone_minutes or 0))
    time = timedelta(hours=hours, minutes=int(minute), seconds=float(second or 0))
    return time + zone if sign == "-" else time - zone
