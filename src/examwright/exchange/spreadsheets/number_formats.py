"""What a stored number stands for, given its cell's format: 0.85 shown as 85% was typed so."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from examwright.exchange.spreadsheets.model import DateCell, NumberCell

NumberFormatter = Callable[[float], str]

_BUILT_IN_PERCENTS = {9, 10, 67, 68}
_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59), *range(71, 82)}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\[\]]*\]|general', re.IGNORECASE)
_LONGEST_FORMAT = 255
_SECONDS_A_DAY = 86_400


def plain(value: float) -> str:
    # A spreadsheet keeps 15 figures; any more are float noise.
    return NumberCell(f"{value:.15g}")


def percent(value: float) -> str:
    return NumberCell(f"{value * 100:.15g}%")


def _padded(width: int, value: float) -> str:
    return NumberCell(f"{value:0{width}.0f}") if value.is_integer() else plain(value)


def _date(from_1904: bool, value: float) -> str:
    epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
    try:
        moment = epoch + timedelta(seconds=round(value * _SECONDS_A_DAY))
    except (OverflowError, ValueError):
        return DateCell("########")
    if 0 <= value < 1:
        return DateCell(moment.time().isoformat())
    return DateCell(moment.date().isoformat() if value.is_integer() else moment.isoformat(" "))


def formatter_for(format_id: int, code: str | None, from_1904: bool) -> NumberFormatter:
    """How to write numbers of one Excel format. Rounding for display is never applied."""
    if code is None:
        is_percent, is_date = format_id in _BUILT_IN_PERCENTS, format_id in _BUILT_IN_DATES
    else:
        bare = _LITERALS.sub("", code[:_LONGEST_FORMAT]).split(";")[0]
        if re.fullmatch("00+", bare):
            return partial(_padded, len(bare))
        is_percent, is_date = "%" in bare, bool(re.search("[dmyhs]", bare, re.IGNORECASE))
    if is_date:
        return partial(_date, from_1904)
    return percent if is_percent else plain
