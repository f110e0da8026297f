"""The exam, its sections and its questions, as the draft editor shows them.

An address names one of them: "" is the exam, "0" its first section, "0.2" that section's third
question, and "0.2.1" an alternative or sub-question of that.
"""

import copy
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from examwright.course.exams.draft_fields import (
    EXAM_FIELDS,
    FIELDS,
    PICK_FIELDS,
    SECTION_FIELDS,
    shown_value,
)
from examwright.errors import UserError

TomlTable = dict[str, Any]

GROUPS = ("either", "sub")
_CHILDREN = ("section", "question", *GROUPS)
_TABLES = ("course", "layout", "marking", "pick")


@dataclass(frozen=True)
class OutlineNode:
    address: str
    table: TomlTable

    @property
    def holds(self) -> str:
        """The key under which its children are, if it has any."""
        return next((key for key in _CHILDREN if key in self.table), "")

    @property
    def children(self) -> list["OutlineNode"]:
        prefix = f"{self.address}." if self.address else ""
        return [
            OutlineNode(f"{prefix}{at}", x) for at, x in enumerate(self.table.get(self.holds, ()))
        ]

    @property
    def use(self) -> str:
        return str(self.table.get("use", ""))

    @property
    def settings(self) -> dict[str, str]:
        """All that is set on it, by dotted key, as a form would show it."""
        own = {key: value for key, value in self.table.items() if key != self.holds}
        return {key: shown_value(key, value) for key, value in _flattened(own)}

    @cached_property
    def caption(self) -> str:
        """What to call it in a message, wherever it may stand."""
        if self.holds in GROUPS:
            captions = [child.caption for child in self.children]
            return (
                f"either {' or '.join(captions)}"
                if self.holds == "either"
                else " with ".join(captions)
            )
        if self.holds:
            return self.shown("title") or "the untitled section"
        filters = [text for key, text in self.settings.items() if key.startswith("pick.")]
        return self.use or f"a pick ({'; '.join(filters) or 'any'})"

    @property
    def fields(self) -> Sequence[str]:
        """The keys that the form has a field for, at this place."""
        if self.holds in ("section", "question"):
            return SECTION_FIELDS if self.address else tuple(EXAM_FIELDS)
        is_inner = self.address.count(".") > 1
        picking = (*PICK_FIELDS, *["count"] * (not is_inner)) if "pick" in self.table else ()
        return ("marks", "outcome", *picking, *["parts"] * bool(self.use))

    def nodes(self) -> Iterator["OutlineNode"]:
        """Itself and all that it holds, in the order of the form."""
        yield self
        for child in self.children:
            yield from child.nodes()

    def used_templates(self) -> set[str]:
        return {each.use for each in self.nodes()} - {""}

    def lasting_names(self) -> dict[str, str]:
        """A name for each place, by address, that follows it when it is moved."""
        captions = Counter(each.caption for each in self.nodes() if each.address)
        seen: Counter[str] = Counter()
        names = {"": ""}
        for each in (x for x in self.nodes() if x.address):
            name = each.caption + str(each.settings) * (captions[each.caption] > 1)
            seen[name] += 1
            names[each.address] = f"{name} {seen[name]}"
        return names

    def label(self, key: str) -> str:
        if key == "title" and self.address:
            return "Section title"
        if key == "marks" and ("pick" in self.table or self.holds == "either"):
            return FIELDS["marks_each"].label
        return FIELDS[key].label if key in FIELDS else key

    def shown(self, key: str) -> str:
        """A setting such as "pick.topic", as a form shows it."""
        outer, _, inner = key.rpartition(".")
        return shown_value(key, (self.table.get(outer, {}) if outer else self.table).get(inner, ""))

    def can_join(self, earlier: "OutlineNode", group: str) -> bool:
        """Whether it can become an alternative to the question before it, or a part of it."""
        if self.holds == "either" or any(x.table.get("count", 1) != 1 for x in (self, earlier)):
            return False
        return group == "either" or not (self.holds or earlier.holds == "either")


def root_of(data: TomlTable) -> OutlineNode:
    """The exam of a blueprint's data. A shape that a form cannot show is refused."""
    table = copy.deepcopy(data)
    table.setdefault("section", [])
    _spell_out(table)
    return OutlineNode("", table)


def _flattened(table: TomlTable, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _spell_out(table: TomlTable, depth: int = 0) -> None:
    """Expand the short forms that a blueprint allows, and refuse what a form cannot show."""
    if isinstance(table.get("course"), str):
        table["course"] = {"name": table["course"]}
    if depth == 1:
        table.setdefault("question", [])
    allowed = (("section",), ("question",), GROUPS, ("sub",), ())[depth]
    held = [key for key in _CHILDREN if key in table]
    for key in held:
        table[key] = table[key] if isinstance(table[key], list) else [table[key]]
    children = [child for key in held for child in table[key]]
    tables = [*children, *(table[key] for key in _TABLES if key in table)]
    if held[1:] or set(held) - set(allowed) or not all(isinstance(x, dict) for x in tables):
        raise UserError("The form cannot show this blueprint.", "Mend its text first.")
    for child in children:
        _spell_out(child, depth + 1)
