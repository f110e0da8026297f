"""Reading TOML into validated models, with errors that a lecturer can act on."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from examwright.errors import UserError, did_you_mean

_POSITION = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)")
_SINGLE_QUOTES = "Put text that has a backslash between single quotes."
_ESCAPES = {"b": "\b", "f": "\f", "n": "\n", "r": "\r", "t": "\t"}
_LIKE_AN_ESCAPE = re.compile(
    r"(?<!\\)\\([bfr][a-z]+|t(au|heta|imes|ext[a-z]*|anh?|o|ilde|frac)|n(u|abla|eq?))(?![a-z.])"
)
# By the kind of fault that pydantic reports.
_WANTED = {
    "int_.*": "It must be a whole number.",
    "(float|decimal)_(type|parsing)|finite_number": "It must be a number.",
    "decimal_max_places": "It can have at most {decimal_places} decimal places.",
    "greater_than": "It must be more than {gt}.",
    "greater_than_equal": "It must be at least {ge}.",
    "less_than": "It must be less than {lt}.",
    "less_than_equal": "It must be at most {le}.",
    "bool_.*": "It must be true or false.",
    "string_type": "It must be text, between quotes.",
    "string_too_long": "It can have at most {max_length} characters.",
    "too_short": "It needs at least {min_length}.",
    "too_long": "It can have at most {max_length}.",
    "list_type": "It must be a list, between square brackets.",
    "(dict|model|model_attributes)_type": "It must be a table.",
}
_Model = TypeVar("_Model", bound=BaseModel)


class StrictTable(BaseModel):
    """A TOML table in which an unknown key is an error, since it is usually a misspelt one."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            known = [each.alias or name for name, each in cls.model_fields.items()]
            for key in data:
                if key not in known:
                    mend = did_you_mean(key, known, listed=30)
                    raise ValueError(f"'{key}' is not a key here. {mend}")
        return data


def as_list(value: Any) -> Any:
    """A value as a list, since one entry may be written without brackets."""
    return value if isinstance(value, list) else [value]


def parse_toml(text: str) -> dict[str, Any]:
    try:
        data = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        found = _POSITION.search(str(error))
        lines = text.split("\n")
        number = int(found[1]) if found and found[1] else len(lines)
        cause = f"This is not valid TOML: {_POSITION.sub('', str(error))}."
        raise UserError(cause, _toml_mend(lines[number - 1]), place=f"line {number}") from None
    except (RecursionError, ValueError):
        raise UserError("A value is too long or nested too deeply.", "Simplify it.") from None
    _check_backslashes(text, data)
    return data


def strings_in(data: Any) -> Iterator[str]:
    waiting = [data]
    while waiting:
        each = waiting.pop()
        if isinstance(each, dict | list):
            waiting += each.values() if isinstance(each, dict) else each
        elif isinstance(each, str):
            yield each


def _check_backslashes(text: str, data: Any) -> None:
    r"""Refuse LaTeX between double quotes, where TOML reads the \t of \tau as a tab."""
    commands = {found[0]: found.start() for found in _LIKE_AN_ESCAPE.finditer(text)}
    maths = [each for each in strings_in(data) if "$" in each] if commands else []
    for command, start in commands.items():
        misread = _ESCAPES[command[1]] + command[2:]
        if any(misread in x for x in maths) and not any(command in x for x in maths):
            line = text.count("\n", 0, start) + 1
            cause = f"Between double quotes, {command} loses its backslash and first letter."
            raise UserError(cause, _SINGLE_QUOTES, place=f"line {line}")


def _toml_mend(line: str) -> str:
    if re.search("[“”‘’]", line):
        return "Use straight quotes in place of curly ones."
    if "\xa0" in line:
        return "Use ordinary spaces in place of non-breaking ones."
    if "\\" in line:
        return _SINGLE_QUOTES
    return f"Check the quotes, commas and brackets in: {line.strip()[:80]}"


def validated(model: type[_Model], data: Any) -> _Model:
    """`data` as a `model`. The first fault becomes an error that says where it is."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        fault = max(error.errors()[:4], key=lambda each: each["type"] == "value_error")
    raise _explained(fault, data)


def faults_in(model: type[BaseModel], data: Any) -> list[UserError]:
    """Every reason why `data` is not a `model`."""
    try:
        model.model_validate(data)
    except ValidationError as error:
        return [_explained(each, data) for each in error.errors()]
    return []


def _explained(fault: Mapping[str, Any], data: Any) -> UserError:
    path = fault["loc"]
    if fault["type"] == "missing":
        return UserError(f"'{path[-1]}' is missing.", "Add it.", place=_place(data, path[:-1]))
    place = _place(data, path)
    if fault["type"] == "value_error":
        return UserError(str(fault["ctx"]["error"]), place=place)
    found = (str if isinstance(fault["input"], Decimal) else repr)(fault["input"])[:60]
    if fault["type"] == "literal_error":
        allowed = re.findall(r"'([^']*)'", fault["ctx"]["expected"])
        mend = did_you_mean(str(fault["input"]), allowed) or f"Use {fault['ctx']['expected']}."
        return UserError(f"{found} is not allowed.", mend, place=place)
    wanted = next(
        (words for kind, words in _WANTED.items() if re.fullmatch(kind, fault["type"])), ""
    )
    mend = wanted.format_map(fault.get("ctx", {})) or re.sub("^Input", "It", fault["msg"]) + "."
    return UserError(f"{found} will not do.", mend, place=place)


def _place(data: Any, path: Sequence[int | str]) -> str:
    """A path in the author's words: "step 'T', marks"."""
    words: list[str] = []
    for key in path:
        if isinstance(key, int) and isinstance(data, list) and words:
            data = data[key]
            name = data.get("name") if isinstance(data, Mapping) else None
            words[-1] += f" '{name}'" if name else f" {key + 1}"
        elif isinstance(data, Mapping) and key in data:
            data = data[key]
            words.append(str(key))
    return ", ".join(words)
