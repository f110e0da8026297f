"""A blueprint as a tree that a form can edit. What the form does not show is left as it was.

An address names a place in it: "" is the exam, "0" its first section, "0.2" that section's third
question, and "0.2.1" an alternative or sub-question of that.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import isfinite
from typing import Any

import tomli_w

from examwright.errors import UserError
from examwright.files.toml import parse_toml

TomlTable = dict[str, Any]

GROUPS = ("either", "sub")
_CHILDREN = ("section", "question", *GROUPS)
_TABLES = ("course", "layout", "marking", "pick")
_INHERITED = ("outcome", "choices", "negative")
_TEXTS = (
    "id title course.code course.name institution programme semester date time weightage rubric "
    "outcome layout.page layout.answers marking.decimal_mark"
)
_NUMBERS = (
    "minutes max_marks forms answer_any marks_each marks count choices negative first_parts "
    "marking.follow_through marking.mistake_credit marking.slip_credit marking.negative"
)
_KINDS = {
    **dict.fromkeys(_TEXTS.split(), "text"),
    **dict.fromkeys(_NUMBERS.split(), "number"),
    **dict.fromkeys(("shuffle", "layout.outcome_tags", "layout.bloom_tags"), "flag"),
    **dict.fromkeys(("parts", "pick.topic", "pick.kind", "pick.bloom", "pick.difficulty"), "list"),
    "instructions": "lines",
}
LIST_JOINT = ", "
_LARGEST_NUMBER = 1e15
_MOVED = UserError("That part of the exam is no longer there.", "Reload the page.")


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

    def shown(self, key: str) -> str:
        """A setting such as "pick.topic", as a form shows it."""
        outer, _, inner = key.rpartition(".")
        value = (self.table.get(outer, {}) if outer else self.table).get(inner, "")
        if isinstance(value, list):
            return ("\n" if _KINDS[key] == "lines" else LIST_JOINT).join(map(str, value))
        if isinstance(value, bool):
            return ("no", "yes")[value] if _KINDS[key] == "flag" else str(int(value))
        return str(value)

    def put(self, key: str, typed: str) -> None:
        """An empty text removes the setting."""
        if typed.split() == self.shown(key).split() and _KINDS[key] != "lines":
            return
        if (typed := typed.replace("\r\n", "\n").strip()) == self.shown(key).strip():
            return
        outer, _, inner = key.rpartition(".")
        table = self.table.setdefault(outer, {}) if outer else self.table
        if typed:
            table[inner] = _value(_KINDS[key], typed)
        else:
            table.pop(inner, None)

    def can_join(self, earlier: "OutlineNode", group: str) -> bool:
        """Whether it can become an alternative to the question before it, or a part of it."""
        if "count" in self.table or "count" in earlier.table or self.holds == "either":
            return False
        return group == "either" or not (self.holds or earlier.holds == "either")


class Outline:
    def __init__(self, text: str) -> None:
        self.root = OutlineNode("", parse_toml(text))
        self.root.table.setdefault("section", [])
        _tidy(self.root.table)
        self._text, self._as_read = text, self._written()

    @property
    def text(self) -> str:
        """As it was given, comments and all, unless something has been changed."""
        written = self._written()
        return self._text if written == self._as_read else written

    def fill(self, fields: Mapping[str, str]) -> None:
        """A field is named by an address and a key, such as "0.2:marks"."""
        for name, typed in fields.items():
            address, _, key = name.partition(":")
            if key in _KINDS:
                self._node(address).put(key, typed)

    def add_question(self, section: str, question: TomlTable) -> str:
        """Each of these changes gives the address of what it made or moved."""
        node = self._node(section)
        if node.holds != "question":
            raise _MOVED
        node.table["question"].append(question)
        return node.children[-1].address

    def add_section(self) -> str:
        sections = self.root.table["section"]
        letter = chr(ord("A") + len(sections) % 26)
        sections.append({"title": f"Part {letter}", "question": []})
        return str(len(sections) - 1)

    def move(self, address: str, by: int) -> str:
        """A question that leaves one end of its section joins the next section."""
        parent, siblings, at = self._place(address)
        if 0 <= at + by < len(siblings):
            siblings.insert(at + by, siblings.pop(at))
            return parent.children[at + by].address
        sections = self.root.children
        if parent.holds != "question" or not 0 <= int(parent.address) + by < len(sections):
            return address
        target = sections[int(parent.address) + by]
        place = 0 if by > 0 else len(target.children)
        target.table["question"].insert(place, siblings.pop(at))
        return target.children[place].address

    def remove(self, address: str) -> str:
        parent, siblings, at = self._place(address)
        del siblings[at]
        if parent.holds in GROUPS and len(siblings) < 2:
            return self.split(parent.address)
        return parent.address

    def join(self, address: str, group: str) -> str:
        parent, siblings, at = self._place(address)
        if parent.holds != "question" or not at:
            raise _MOVED
        earlier, own = parent.children[at - 1 : at + 1]
        if not own.can_join(earlier, group):
            raise UserError("These two cannot be joined.", "A pick must be of one question.")
        if earlier.holds != group:
            siblings[at - 1] = {group: [earlier.table]}
        siblings[at - 1][group].append(siblings.pop(at))
        return earlier.address

    def split(self, address: str) -> str:
        (_, siblings, at), node = self._place(address), self._node(address)
        if node.holds not in GROUPS:
            raise _MOVED
        keys = (*_INHERITED, "marks") if node.holds == "either" else _INHERITED
        inherited = {key: node.table[key] for key in keys if key in node.table}
        siblings[at : at + 1] = [each | inherited | each for each in node.table[node.holds]]
        return address

    def _written(self) -> str:
        return tomli_w.dumps(self.root.table, multiline_strings=True)

    def _node(self, address: str) -> OutlineNode:
        node = self.root
        for step in filter(None, address.split(".")):
            found = {str(at): child for at, child in enumerate(node.children)}.get(step)
            if found is None:
                raise _MOVED
            node = found
        return node

    def _place(self, address: str) -> tuple[OutlineNode, list[TomlTable], int]:
        if not self._node(address).address:
            raise _MOVED
        outer, _, last = self._node(address).address.rpartition(".")
        parent = self._node(outer)
        return parent, parent.table[parent.holds], int(last)


def _tidy(table: TomlTable, depth: int = 0) -> None:
    """Spell out the short forms that a blueprint allows, and refuse what a form cannot show."""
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
        _tidy(child, depth + 1)


def _value(kind: str, typed: str) -> Any:
    if kind == "lines":
        return [line.strip() for line in typed.split("\n") if line.strip()]
    if kind == "list":
        return typed.split(LIST_JOINT)
    if kind == "flag":
        return typed == "yes"
    return _number(typed) if kind == "number" else typed


def _number(typed: str) -> int | float | str:
    """What is not a number is kept as text, and the blueprint's reader says what is wrong."""
    try:
        number = float(typed)
    except ValueError:
        return typed
    if not isfinite(number) or abs(number) > _LARGEST_NUMBER:
        return typed
    return int(number) if number.is_integer() else number
