"""A template's entries as TOML laid out as an author would write it."""

import json
import re
from collections.abc import Mapping
from typing import Any

_WIDTH = 100
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f]")
_LARGEST_WHOLE = 1e15


def template_text(entries: Mapping[str, Any], comments: list[str]) -> str:
    """The text of a template file. Entries that are None or empty are left out."""
    header = [f"# {' '.join(_CONTROLS.sub('', each).split())}" for each in comments]
    tables = {key: entries.get(key) for key in ("given", "figure", "step")}
    blocks = [header + _lines({key: each for key, each in entries.items() if key not in tables})]
    givens = tables["given"] or {}
    if singles := {name: each for name, each in givens.items() if "rows" not in each}:
        blocks.append(["[given]", *_lines(singles)])
    blocks += ([f"[given.{name}]", *_lines(givens[name])] for name in givens if name not in singles)
    for key in ("figure", "step"):
        blocks += ([f"[[{key}]]", *_lines(each)] for each in tables[key] or ())
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"


def _is_set(value: Any) -> bool:
    return value is not None and value not in ("", [], {})


def _lines(entries: Mapping[str, Any]) -> list[str]:
    lines = []
    for key, value in entries.items():
        if not _is_set(value):
            continue
        line = f"{key} = {_value(value, keeps_empty=key == 'numbers_in')}"
        if isinstance(value, list) and (len(line) > _WIDTH or key in ("options", "pairs")):
            line = "\n".join([f"{key} = [", *(f"  {_value(each)}," for each in value), "]"])
        elif (
            isinstance(value, str) and ("\n" in value or len(line) > _WIDTH) and "'''" not in value
        ):
            line = f"{key} = '''\n{_CONTROLS.sub('', value)}\n'''" if key != "title" else line
        lines.append(line)
    return lines


def _value(value: Any, keeps_empty: bool = False) -> str:
    if isinstance(value, dict):
        kept = (f"{key} = {_value(x)}" for key, x in value.items() if keeps_empty or _is_set(x))
        return f"{{ {', '.join(kept)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, float) and value.is_integer() and abs(value) < _LARGEST_WHOLE:
        return str(int(value))
    if isinstance(value, str):
        value = _CONTROLS.sub("", value)
        if re.search(r'[\\"]', value) and not re.search("['\n]", value):
            return f"'{value}'"
    return json.dumps(value, ensure_ascii=False)
