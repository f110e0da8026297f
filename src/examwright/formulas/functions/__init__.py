"""The functions of the language. Each is one entry, and nothing else knows it by its name."""

from examwright.errors import UserError, did_you_mean
from examwright.formulas.functions import elementary, searches, tables
from examwright.formulas.functions.elementary import FLOOR as FLOOR
from examwright.formulas.functions.entries import Entry, Function, LookupFunction, SearchFunction

ENTRIES: tuple[Entry, ...] = (*elementary.ENTRIES, *tables.ENTRIES, *searches.ENTRIES)
FUNCTIONS = {each.name: each for each in ENTRIES if isinstance(each, Function)}
LOOKUPS = {each.name: each for each in ENTRIES if isinstance(each, LookupFunction)}
SEARCHES = {each.name: each for each in ENTRIES if isinstance(each, SearchFunction)}
ROUNDINGS = tuple(name for name, each in FUNCTIONS.items() if each.units.rounds)
TRIGONOMETRY = tuple(name for name, each in FUNCTIONS.items() if each.units.takes_angle)

_BY_NAME = {each.name: each for each in ENTRIES}
_BY_NAME |= {alias: each for each in FUNCTIONS.values() for alias in each.aliases}
ALL_NAMES = tuple(_BY_NAME)
_BY_PYTHON_NAME = {each.python_name: each for each in FUNCTIONS.values() if each.python_name}
# What to write for the functions that an author may expect.
_INSTEAD = {
    "round": "Write nearest(x, multiple), as in nearest(x, 0.01).",
    "pow": "Write x ** y.",
    "int": "Write floor(x).",
    "hypot": "Write sqrt(x**2 + y**2).",
    **dict.fromkeys(("radians", "degrees"), 'Leave it out, and give the angle unit = "deg".'),
}


def entry_for(name: str, arguments: int) -> Entry:
    """The function that a formula calls by this name, with so many arguments."""
    entry = _BY_NAME.get(name) or (_BY_PYTHON_NAME.get(name) if arguments == 1 else None)
    if entry is None:
        mend = _INSTEAD.get(name) or did_you_mean(name, ALL_NAMES, listed=0)
        raise UserError(f"'{name}' is not a function.", mend or "For a product, write *.")
    return entry
