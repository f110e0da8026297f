"""What a stored number stands for, given its cell's format: 0.85 shown as 85% was typed so."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta

from examwright.exchange.spreadsheets.cells import (
    DateCell,
    FormattedCell,
    FormattedNumber,
    NumberCell,
)

_BUILT_IN_PERCENTS = {9, 10, 67, 68}
_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59), *range(71, 82)}
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\[\]]*\]|general|e[-+]|.', re.IGNORECASE | re.DOTALL)
_PLACEHOLDERS = {"0", "#", "?", "general", "@"}
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?[0-9]+(?:\.[0-9]+)?)\]")
_COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_WORDS = re.compile(r"[^\W\d_]|[°%‰′″]")
_CURRENCY = re.compile(r"[\W_]*(?:Rs|R|kr|zł|Kč|Ft|CHF|USD|EUR|GBP|INR)[\W_]*")
# A unit in the place of a currency's symbol. A real currency has a locale, or is a code.
_OWN_SYMBOL = re.compile(r"\[\$(?![A-Z]{3}\])([^-]+)\]")
_LONGEST_FORMAT = 255
_SECONDS_A_DAY = 86_400


def plain(value: float) -> str:
    # A spreadsheet keeps 15 figures; any more are float noise.
    return NumberCell(f"{value:.15g}")


def percent(value: float) -> str:
    return NumberCell(f"{value * 100:.15g}%")


def with_words(stored: str, before: str, number: str, after: str) -> str:
    """A number between its format's words. Signs, brackets and currencies are only decoration."""
    before, after = (
        words if _WORDS.search(words) and not _CURRENCY.fullmatch(words) else ""
        for words in (before, after)
    )
    if not before and not after and number in (stored, ""):
        return stored
    return FormattedNumber(stored, f"{before}{number}{after}".strip())


def _date(value: float, from_1904: bool) -> str:
    epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
    try:
        moment = epoch + timedelta(seconds=round(value * _SECONDS_A_DAY))
    except (OverflowError, ValueError):
        return DateCell("########")
    if 0 <= value < 1:
        return DateCell(moment.time().isoformat())
    return DateCell(moment.date().isoformat() if value.is_integer() else moment.isoformat(" "))


@dataclass(frozen=True)
class _Section:
    """One of the parts of a format that semicolons divide."""

    before: str = ""
    pattern: str = "general"  # from the first placeholder to the last
    after: str = ""
    thousands: int = 0  # each comma after the digits divides what is shown by 1000
    is_percent: bool = False
    is_date: bool = False
    condition: tuple[str, float] | None = None


def _section(tokens: list[str]) -> _Section:
    conditions = [found for token in tokens if (found := _CONDITION.fullmatch(token))]
    condition = (conditions[0][1], float(conditions[0][2])) if conditions else None
    codes = "".join(x for x in tokens if len(x) == 1 or re.fullmatch(r"\[[hms]+\]", x)).lower()
    places = [at for at, token in enumerate(tokens) if token.lower() in _PLACEHOLDERS]
    # Letters after digits are a unit that was left unquoted; seconds may have decimals.
    if re.search("[dmyhs]", codes) and (not places or re.search(r"s\]?[.,]0", codes)):
        return _Section(is_date=True, condition=condition)
    if not places:
        return _Section(_literal(tokens), "", condition=condition)
    before, pattern = tokens[: places[0]], tokens[places[0] : places[-1] + 1]
    after = tokens[places[-1] + 1 :]
    return _Section(
        _literal(before),
        "".join(pattern).lower(),
        _literal(after),
        thousands=next((at for at, token in enumerate(after) if token != ","), len(after)),
        is_percent="%" in codes,
        condition=condition,
    )


def _literal(tokens: list[str]) -> str:
    tokens = [f'"{found[1]}"' if (found := _OWN_SYMBOL.fullmatch(x)) else x for x in tokens]
    return "".join(
        token[1:-1] if token[0] == '"' else token[-1]
        for token in tokens
        if token[0] not in "[_*" and token not in (",", "%")
    ).lstrip(".")


class CellFormat:
    """One Excel format. Its rounding for display is never applied."""

    def __init__(self, format_id: int = 0, code: str | None = None, from_1904: bool = False):
        self._from_1904 = from_1904
        parts: list[list[str]] = [[]]
        for token in _TOKEN.findall((code or "")[:_LONGEST_FORMAT]):
            if token == ";":
                parts.append([])
            else:
                parts[-1].append(token)
        sections = [_section(each) for each in parts]
        built_in = _Section(
            is_percent=code is None and format_id in _BUILT_IN_PERCENTS,
            is_date=code is None and format_id in _BUILT_IN_DATES,
        )
        self._for_text = next((each for each in sections if each.pattern == "@"), built_in)
        for_numbers = [each for each in sections[:3] if each.pattern != "@"]
        self._sections = for_numbers if code and for_numbers else [built_in]
        self._is_plain = self._sections == [_Section()]

    def number(self, value: float) -> str:
        if self._is_plain:
            return plain(value)
        section = self._section_for(value)
        if self._sections[0].is_date:
            return _date(value, self._from_1904)
        if section.is_percent or (self._sections[0].is_percent and not section.pattern):
            return percent(value)
        stored = plain(value)
        if re.fullmatch("00+", section.pattern) and value.is_integer():
            stored = NumberCell(f"{value:0{len(section.pattern)}.0f}")
        number = plain(value / 1000**section.thousands) if section.thousands else stored
        return with_words(stored, section.before, number if section.pattern else "", section.after)

    def text(self, text: str) -> str:
        section = self._for_text
        if text and (section.before or section.after):
            return FormattedCell(text, f"{section.before}{text}{section.after}")
        return text

    def _section_for(self, value: float) -> _Section:
        sections = self._sections
        if not any(each.condition for each in sections):
            index = 1 if value < 0 else 2 if value == 0 else 0
            return sections[index if index < len(sections) else 0]
        fitting = (
            each
            for each in sections
            if not each.condition or _COMPARISONS[each.condition[0]](value, each.condition[1])
        )
        return next(fitting, _Section())
