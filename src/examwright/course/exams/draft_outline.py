"""Editing a blueprint by address. Comments, and what the form does not show, are kept."""

from collections.abc import Mapping
from string import ascii_uppercase

from examwright.course.exams.draft_fields import FIELDS, is_same_text, typed_value
from examwright.course.exams.draft_nodes import GROUPS, OutlineNode, TomlTable, root_of
from examwright.errors import UserError
from examwright.files.toml_layout import KeyPath, ListItem
from examwright.files.toml_text import CutTable, TomlText

_INHERITED = ("outcome", "choices", "negative", "count")


class PlaceNotFound(UserError):
    def __init__(self) -> None:
        super().__init__("That part of the exam is no longer there.", "Reload the page.")


class Outline:
    """A blueprint's text as a tree. A change returns the address of what it made or moved."""

    def __init__(self, text: str) -> None:
        self._toml = TomlText(text)
        self._root = root_of(self._toml.data)
        self._text_read = text

    @property
    def text(self) -> str:
        return self._toml.text

    @property
    def root(self) -> OutlineNode:
        if self._text_read != self.text:
            self._root, self._text_read = root_of(self._toml.data), self.text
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
        """The fields that differ from what is stored. Each is named like "0.2:marks"."""
        named = ((name, *name.partition(":")[::2], typed) for name, typed in fields.items())
        return {
            name: typed.replace("\r\n", "\n").strip()
            for name, address, key, typed in named
            if key in FIELDS and not is_same_text(key, typed, self.node(address).shown(key))
        }

    def fill(self, fields: Mapping[str, str]) -> None:
        """Store the fields that have changed. An empty one removes its setting."""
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
        """Move a node among its like. A question that leaves its section joins the next."""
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
