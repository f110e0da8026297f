"""A blueprint as a tree that a form can edit. Comments, and what the form does not show, are kept.

An address names a place in it: "" is the exam, "0" its first section, "0.2" that section's third
question, and "0.2.1" an alternative or sub-question of that.
"""

import copy
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from string import ascii_uppercase
from typing import Any

from examwright.course.exams.draft_fields import (
    EXAM_FIELDS,
    FIELDS,
    PICK_FIELDS,
    SECTION_FIELDS,
    is_same_text,
    shown_value,
    typed_value,
)
from examwright.errors import UserError
from examwright.files.toml_layout import KeyPath, ListItem
from examwright.files.toml_text import CutTable, TomlText

TomlTable = dict[str, Any]

GROUPS = ("either", "sub")
_CHILDREN = ("section", "question", *GROUPS)
_TABLES = ("course", "layout", "marking", "pick")
_INHERITED = ("outcome", "choices", "negative")


class PlaceNotFound(UserError):
    def __init__(self) -> None:
        super().__init__("That part of the exam is no longer there.", "Reload the page.")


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

    @property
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


class Outline:
    """Each change to the order returns the address of what it made or moved."""

    def __init__(self, text: str) -> None:
        self._toml = TomlText(text)
        self._root = self._read()
        self._text_read = text

    @property
    def text(self) -> str:
        return self._toml.text

    @property
    def root(self) -> OutlineNode:
        if self._text_read != self.text:
            self._root, self._text_read = self._read(), self.text
        return self._root

    def node(self, address: str) -> OutlineNode:
        node = self.root
        for step in filter(None, address.split(".")):
            found = {str(at): child for at, child in enumerate(node.children)}.get(step)
            if found is None:
                raise PlaceNotFound
            node = found
        return node

    def changed_fields(self, fields: Mapping[str, str]) -> dict[str, str]:
        """Those that differ from what is stored. Each is named like "0.2:marks"."""
        named = ((name, *name.partition(":")[::2], typed) for name, typed in fields.items())
        return {
            name: typed.replace("\r\n", "\n").strip()
            for name, address, key, typed in named
            if key in FIELDS and not is_same_text(key, typed, self.node(address).shown(key))
        }

    def fill(self, fields: Mapping[str, str]) -> None:
        """An empty text removes the setting."""
        for name, typed in self.changed_fields(fields).items():
            address, _, key = name.partition(":")
            path = (*self._path(address), *key.split("."))
            if key.startswith("course.") and isinstance(short := self._toml.get(path[:-1]), str):
                self._toml.put(path[:-1], {"name": short})
            if typed:
                self._toml.put(path, typed_value(key, typed))
                continue
            self._toml.drop(path)
            if key.startswith("pick.") and self._toml.get(path[:-1]) is None:
                self._toml.put(path[:-1], {})

    def add_question(self, section: str, question: TomlTable) -> str:
        node = self.node(section)
        if node.holds != "question":
            raise PlaceNotFound
        self._toml.paste(self._list(node), len(node.children), CutTable(question))
        return self.node(section).children[-1].address

    def add_section(self, title: str = "") -> str:
        sections = self.root.children
        taken = {each.shown("title").partition(":")[0] for each in sections}
        names = (f"Part {letter}" for letter in ascii_uppercase[len(sections) :] + ascii_uppercase)
        title = title or next((each for each in names if each not in taken), "Another part")
        self._toml.paste(self._list(self.root), len(sections), CutTable({"title": title}))
        return str(len(sections))

    def move(self, address: str, by: int) -> str:
        """A question that leaves one end of its section joins the next section."""
        parent, at = self._place(address)
        target, place = parent, at + by
        if not 0 <= place < len(parent.children):
            sections = self.root.children
            if parent.holds != "question" or not 0 <= int(parent.address) + by < len(sections):
                return address
            target = sections[int(parent.address) + by]
            place = 0 if by > 0 else len(target.children)
        source, destination = self._list(parent), self._list(target)
        self._toml.paste(destination, place, self._toml.cut(source, at))
        return self.node(target.address).children[place].address

    def remove(self, address: str) -> str:
        parent, at = self._place(address)
        if parent.holds in GROUPS and len(parent.children) == 1:
            return self.remove(parent.address)
        self._toml.cut(self._list(parent), at, for_good=True)
        if parent.holds in GROUPS and len(parent.children) == 2:
            return self.split(parent.address)
        return parent.address

    def join(self, address: str, group: str) -> str:
        parent, at = self._place(address)
        if parent.holds != "question" or not at:
            raise PlaceNotFound
        earlier, own = parent.children[at - 1 : at + 1]
        if not own.can_join(earlier, group):
            raise UserError("These two cannot be joined.", "“How many” must be 1 for both.")
        questions, is_new = self._list(parent), earlier.holds != group
        joining = []
        for place in (at, at - 1) if is_new else (at,):
            self._toml.drop((*questions, place, "count"))
            joining.append(self._toml.cut(questions, place))
        if is_new:
            self._toml.paste(questions, at - 1, CutTable({}, item=ListItem("{}")))
        members = (*questions, at - 1, group) if is_new else self._list(earlier)
        for cut in reversed(joining):
            self._toml.paste(members, len(self._toml.get(members) or ()), cut)
        return earlier.address

    def split(self, address: str) -> str:
        (parent, at), node = self._place(address), self.node(address)
        if node.holds not in GROUPS or not node.children:
            raise PlaceNotFound
        keys = (*_INHERITED, "marks") if node.holds == "either" else _INHERITED
        members, siblings = self._list(node), self._list(parent)
        cuts = [self._toml.cut(members, 0) for _ in node.children]
        cuts[0] = cuts[0].under(self._toml.cut(siblings, at).comments)
        for place, cut in enumerate(cuts, at):
            self._toml.paste(siblings, place, cut)
            for key in (key for key in keys if key in node.table and key not in cut.data):
                self._toml.put((*siblings, place, key), node.table[key])
        return address

    def _read(self) -> OutlineNode:
        table = copy.deepcopy(self._toml.data)
        table.setdefault("section", [])
        _spell_out(table)
        return OutlineNode("", table)

    def _path(self, address: str, *, makes_lists: bool = False) -> KeyPath:
        """Where a node is in the text, in which a list of one may be written as a lone table."""
        node, path = self.root, KeyPath()
        for at in map(int, filter(None, self.node(address).address.split("."))):
            path += (node.holds,)
            if makes_lists:
                self._toml.make_list(path)
            path += (at,) if isinstance(self._toml.get(path), list) else ()
            node = node.children[at]
        return path

    def _list(self, node: OutlineNode) -> KeyPath:
        """Where a node's children are in the text, once they are written as a list."""
        path = (*self._path(node.address, makes_lists=True), node.holds)
        self._toml.make_list(path)
        return path

    def _place(self, address: str) -> tuple[OutlineNode, int]:
        """A node's parent, and its position there."""
        outer, _, last = self.node(address).address.rpartition(".")
        if not last:
            raise PlaceNotFound
        return self.node(outer), int(last)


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
