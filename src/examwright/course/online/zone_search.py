"""Finding a time zone by its name, its city, its country or its abbreviation."""

import re
from collections import defaultdict
from datetime import UTC, datetime
from functools import cache
from importlib.resources import files
from zoneinfo import ZoneInfo, available_timezones

from examwright.errors import UserError, did_you_mean
from examwright.exchange.notices import listed, quoted

# Words that the tables lack, or give to several zones of which one is nearly always meant.
_USUALLY_MEANS = {
    "Asia/Kolkata": "IST, India Standard Time, Delhi, New Delhi, Mumbai, Chennai, Bengaluru",
    "Europe/London": "BST, UK, United Kingdom, Britain, England, Scotland, Wales",
    "Europe/Berlin": "CEST, Germany",
    "Europe/Athens": "EEST",
    "Asia/Shanghai": "China, Beijing",
    "Asia/Singapore": "SGT",
    "Asia/Dubai": "GST, UAE",
    "Asia/Kathmandu": "NPT",
    "Asia/Kuala_Lumpur": "MYT, Malaysia",
    "Australia/Sydney": "AEDT",
    "Pacific/Auckland": "NZST, NZDT, New Zealand",
    "America/New_York": "ET, EDT, Eastern",
    "America/Chicago": "CT, CDT, Central",
    "America/Denver": "MT, MDT, Mountain",
    "America/Los_Angeles": "PT, PST, PDT, Pacific",
}
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+])(\d\d?)(?::?(\d\d))?")


@cache
def zone_names() -> list[str]:
    return sorted(available_timezones())


@cache
def zone_descriptions() -> dict[str, str]:
    """By the name of each place's zone, its country and abbreviations, as "India, IST"."""
    described = {name: ", ".join(words) for name, words in _words_by_zone().items()}
    return {"UTC": "Coordinated Universal Time", **dict(sorted(described.items()))}


def search_zone(typed: str) -> str:
    """The name of the one zone that is meant. Zones that differ in their clocks are not guessed."""
    found = _zones_by_word().get(_folded(typed)) or _zones_at_offset(typed)
    if len({_offsets(name) for name in found}) == 1:
        return found[0]
    if found:
        cause = f"{quoted(typed)} could be any of {listed(found)}."
        raise UserError(cause, "Name the one that you mean, or a large city in it.")
    mend = did_you_mean(typed, zone_names()) or "Name a country, or a zone like Asia/Kolkata."
    raise UserError(f"There is no time zone {quoted(typed)}.", mend)


def _folded(words: str) -> str:
    return " ".join(words.replace("_", " ").casefold().split())


def _table(name: str) -> list[list[str]]:
    lines = (files("tzdata") / "zoneinfo" / name).read_text("utf-8").splitlines()
    return [line.split("\t") for line in lines if not line.startswith("#")]


def _winter_and_summer(name: str) -> list[datetime]:
    year = datetime.now(UTC).year
    return [datetime(year, month, 15, tzinfo=ZoneInfo(name)) for month in (1, 7)]


def _offsets(name: str) -> tuple[str, ...]:
    return tuple(f"{each:%z}" for each in _winter_and_summer(name))


@cache
def _words_by_zone() -> dict[str, list[str]]:
    countries = {row[0]: row[1] for row in _table("iso3166.tab")}
    words = {}
    for code, _, name, *_ in _table("zone.tab"):
        short = dict.fromkeys(each.tzname() or "" for each in _winter_and_summer(name))
        words[name] = [countries[code], *filter(str.isalpha, short)]
    return words


@cache
def _zones_by_word() -> dict[str, list[str]]:
    zones = defaultdict(list)
    for name, words in _words_by_zone().items():
        for word in {*map(_folded, words), _folded(name.rpartition("/")[2])}:
            zones[word].append(name)
    cities = {_folded(name.rpartition("/")[2]): [name] for name in zone_names()}
    exact = {_folded(name): [name] for name in zone_names()}
    usual = {_folded(x): [name] for name, words in _USUALLY_MEANS.items() for x in words.split(",")}
    return cities | zones | exact | usual


def _zones_at_offset(typed: str) -> list[str]:
    offset = _OFFSET.fullmatch(_folded(typed))
    if not offset:
        return []
    wanted = f"{offset[1]}{offset[2]:0>2}{offset[3] or '00'}"
    found = [name for name in _words_by_zone() if wanted in _offsets(name)]
    return sorted(found, key=lambda name: name not in _USUALLY_MEANS)
