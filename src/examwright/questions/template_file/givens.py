"""Turning a template's [given] entries into axes to draw from."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from examwright.errors import UserError, did_you_mean, located
from examwright.formulas.formula import compile_formula
from examwright.formulas.latex import default_symbol
from examwright.formulas.numbers import TRUE_FIGURES
from examwright.formulas.parser import SYNTAX_WORDS, parse_quantity
from examwright.formulas.tables import Table
from examwright.formulas.units import Unit, parse_unit
from examwright.questions.model import Axis, Given, Value
from examwright.questions.template_file.fileformat import GivenEntry

MAX_RANGE_VALUES = 100_000
_A_DIFFERENCE = re.compile(
    r"^(d|del|delta)_?(t|theta|temp)([\d_]|$)|(^|_)(delta|rise|drop|change|diff)([\d_]|$)", re.I
)
_QUOTED = re.compile(r"'[^']*'|\"[^\"]*\"")
# TOML puts a key under the last heading, where a require line would bind nothing.
_TOP_LEVEL = ("require", "text", "bloom", "difficulty")
_RESERVED = ("pi", "true", "false", "none", "True", "False", "None", "self", *SYNTAX_WORDS)


def check_name(name: str, taken: Mapping[str, object]) -> None:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,39}", name) or name in _RESERVED:
        mend = "Use a letter, then letters, digits and _ (tau_max prints as a Greek tau)."
        raise UserError(f"'{name[:40]}' cannot be a name.", mend)
    if name in taken:
        raise UserError(f"The name '{name}' is used twice.", "Rename one of them.")


def unit_of(name: str, spelling: str) -> Unit:
    """Nothing but its name shows that a rise has been declared as a reading, 273 K too high."""
    unit = parse_unit(spelling)
    if unit.offset and _A_DIFFERENCE.search(name):
        cause = f"It is named as a temperature difference, but {spelling} is a temperature."
        raise UserError(cause, "Declare it in delta_degC, delta_degF or K; or else rename it.")
    return unit


def numeric_units(givens: Mapping[str, Given]) -> dict[str, Unit]:
    return {name: given.unit for name, given in givens.items() if not given.is_text}


def compile_givens(
    entries: Mapping[str, GivenEntry], tables: Mapping[str, Table]
) -> tuple[dict[str, Given], tuple[Axis, ...]]:
    """The givens, with the derived ones last, in the order in which they are worked out."""
    givens: dict[str, Given] = {}
    axes = []
    for name, entry in _in_working_order(entries):
        with located(place=f"given '{name}'"):
            if name in _TOP_LEVEL and entry.model_fields_set <= {"value", "choose"}:
                raise UserError("It stands under [given].", f"Move {name} = ... above [given].")
            _check_one_way(entry)
            if entry.formula is not None:
                check_name(name, givens)
                unit, known = parse_unit(entry.unit), numeric_units(givens)
                formula = compile_formula(entry.formula, known, unit, tables, entry.numbers_in)
                givens[name] = replace(_given(name, entry.unit, entry.symbol), formula=formula)
                continue
            entry = _split_quantity(entry)
            columns = _rows(entry) if entry.rows else {name: _values(entry)}
            for column, values in columns.items():
                check_name(column, givens)
                spelling = entry.units.get(column, entry.unit)
                given = _given(column, spelling, entry.symbols.get(column, entry.symbol))
                givens[column] = replace(given, is_text=_is_text(column, values, spelling))
            axes.append(Axis({column: _tidied(values) for column, values in columns.items()}))
    return givens, tuple(axes)


def _in_working_order(entries: Mapping[str, GivenEntry]) -> Iterator[tuple[str, GivenEntry]]:
    """As written, but with each derived given after all that it reads."""
    yield from ((name, entry) for name, entry in entries.items() if entry.formula is None)
    waiting = {
        name: set(re.findall(r"\w+", _QUOTED.sub("", entry.formula)))
        for name, entry in entries.items()
        if entry.formula is not None
    }
    while waiting:
        ready = (name for name, read in waiting.items() if read.isdisjoint(waiting))
        name = next(ready, next(iter(waiting)))  # in a circle, compiling it reports the name
        del waiting[name]
        yield name, entries[name]


def _given(name: str, unit: str, symbol: str) -> Given:
    return Given(name, unit_of(name, unit), symbol or default_symbol(name))


def _check_one_way(entry: GivenEntry) -> None:
    is_range = any(each is not None for each in (entry.low, entry.to, entry.step))
    others = (entry.choose, entry.value, entry.formula, entry.rows)
    if is_range + sum(each is not None for each in others) != 1:
        raise UserError(
            "It does not say one way to get its value.",
            "Give it from, to and step; or choose; or value; or formula; or columns and rows.",
        )


def _split_quantity(entry: GivenEntry) -> GivenEntry:
    """The entry with a text such as "9.81 m/s**2" split into its value and its unit."""
    if isinstance(entry.value, str) and re.match(r"[-+]?[\d.]+([eE]\S+)? ", entry.value):
        quantity = parse_quantity(entry.value)
        return entry.model_copy(update={"value": quantity.value, "unit": quantity.unit.spelling})
    return entry


def _values(entry: GivenEntry) -> tuple[Value, ...]:
    if entry.choose is not None:
        return tuple(dict.fromkeys(entry.choose))
    if entry.value is not None:
        return (entry.value,)
    if entry.low is None or entry.to is None:
        raise UserError("A range needs both ends.", "Give it from and to.")
    if entry.to < entry.low:
        raise UserError(f"It runs from {entry.low:g} down to {entry.to:g}.", "Swap the two ends.")
    if entry.step is None and not (entry.low.is_integer() and entry.to.is_integer()):
        raise UserError("A range of decimals needs a step.", "Add one, such as step = 0.1.")
    low, high, step = (Decimal(repr(each)) for each in (entry.low, entry.to, entry.step or 1))
    if (high - low) / step >= MAX_RANGE_VALUES:
        cause = f"The range holds more than {MAX_RANGE_VALUES:,} values."
        raise UserError(cause, "Use a larger step.")
    return tuple(float(low + index * step) for index in range(int((high - low) / step) + 1))


def _rows(entry: GivenEntry) -> dict[str, tuple[Value, ...]]:
    rows = list(dict.fromkeys(map(tuple, entry.rows or [])))
    for row in rows:
        if len(row) != len(set(entry.columns)) or len(row) != len(entry.columns) or not row:
            cause = f"The row {list(row)} does not fit the columns {entry.columns}."
            raise UserError(cause, "Give every row one value for each column, each named once.")
    for name in [*entry.units, *entry.symbols]:
        if name not in entry.columns:
            raise UserError(f"'{name}' is not a column.", did_you_mean(name, entry.columns))
    return dict(zip(entry.columns, zip(*rows, strict=True), strict=True))


def _is_text(name: str, values: tuple[Value, ...], unit: str) -> bool:
    texts = [each for each in values if isinstance(each, str)]
    if texts and (unit or len(texts) < len(values)):
        cause = f"{name} holds the text '{texts[0][:40]}' where a number belongs."
        raise UserError(cause, "Write numbers without quotes, and the unit in unit = ...")
    return bool(texts)


def _tidied(values: tuple[Value, ...]) -> tuple[Value, ...]:
    """The values exactly as they will be printed."""
    if isinstance(values[0], str):
        return values
    return tuple(map(float, (f"{each:.{TRUE_FIGURES}g}" for each in values)))
