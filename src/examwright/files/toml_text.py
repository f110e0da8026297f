"""Editing a user's TOML so that their comments and layout survive."""

import copy
import tomllib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Array, InlineTable

from examwright.errors import UserError
from examwright.files.toml import parse_toml
from examwright.files.toml_layout import (
    Block,
    KeyPath,
    ListItem,
    Statement,
    comments_in,
    dotted,
    split_blocks,
    split_list,
)

_WIDEST_LIST = 80


@dataclass(frozen=True)
class CutTable:
    """A table on its way from one list to another, as it was written."""

    data: dict[str, Any]
    blocks: tuple[Block, ...] = ()  # if it was under a header; their paths start from it
    item: ListItem | None = None  # if it was between braces

    @property
    def comments(self) -> list[str]:
        if self.item:
            return comments_in("\n".join([*self.item.above, self.item.text, self.item.beside]))
        return comments_in("".join(each.text for each in self.blocks))

    def as_item(self) -> ListItem:
        return self.item or ListItem(_written(self.data), self.comments)

    def as_blocks(self) -> tuple[Block, ...]:
        if self.blocks:
            return self.blocks
        item = self.as_item()
        above = "".join(f"{each}\n" for each in item.above if each)
        body = [Statement(f"{each.text}\n") for each in split_list(item.text).items]
        return (Block((), f"[[_]]{item.beside}\n", "\n", above, body),)

    def under(self, comments: list[str]) -> "CutTable":
        """The same, with more comments above it."""
        if not self.blocks:
            item = self.as_item()
            return replace(self, item=replace(item, above=[*comments, *item.above]))
        first, *others = self.blocks
        above = "".join(f"{each}\n" for each in comments) + first.above
        return replace(self, blocks=(replace(first, above=above), *others))


class TomlText:
    """A text and its meaning. An edit that would change anything else in it is refused."""

    def __init__(self, text: str) -> None:
        self.text, self.data = text, parse_toml(text)
        self._blocks: list[Block] = []
        self._tail = ""

    def get(self, path: KeyPath) -> Any:
        """None if there is nothing there."""
        value: Any = self.data
        for key in path:
            value = value[key] if isinstance(key, int) else (value or {}).get(key)
        return value

    def put(self, path: KeyPath, value: Any) -> None:
        with self._editing(path) as table, self._keeping_comments(path):
            table[path[-1]] = value
            self._put(path, value)

    def drop(self, path: KeyPath) -> None:
        """A line that has a comment is commented out instead."""
        if self.get(path) is not None:
            with self._editing(path) as table:
                del table[path[-1]]
                self._drop(path)

    def make_list(self, path: KeyPath) -> None:
        """Turn a lone table into a list of one."""
        if not isinstance(lone := self.get(path), dict):
            return
        with self._editing(path) as table:
            table[path[-1]] = [lone]
            under = self._blocks_under(path)
            if self._holder(path):
                self._replace(path, lambda old: f"[{old}]")
            elif under and (first := self._blocks[under[0]]).path == path:
                self._blocks[under[0]] = first.moved_to((*path, 0))
            else:
                block = Block((), "[_]\n", "\n", body=list(self._take_dotted(path)))
                place = under[0] if under else self._blocks_under(path[:-1])[-1] + 1
                self._blocks.insert(place, block.moved_to((*path, 0)))

    def cut(self, path: KeyPath, at: int, *, for_good: bool = False) -> CutTable:
        """Take a table out of a list. Comments that stand apart stay if it goes `for_good`."""
        with self._editing(path) as table:
            data = table[path[-1]].pop(at)
            if self._holder(path):
                items = split_list(self._text_at(path))
                cut = CutTable(data, item=items.items.pop(at))
                self._replace(path, lambda _: items.text)
                return cut
            under = self._blocks_under((*path, at))
            blocks = [self._blocks[each] for each in under]
            for each, block in zip(under, blocks, strict=True):
                stays = for_good and block.gap.strip()
                self._blocks[each] = Block((), gap=block.gap.rstrip() + "\n" if stays else "")
            return CutTable(data, tuple(replace(x, path=x.path[len(path) + 1 :]) for x in blocks))

    def paste(self, path: KeyPath, at: int, cut: CutTable) -> None:
        """Put a table into a list, written as that list is."""
        with self._editing(path) as table:
            table.setdefault(path[-1], []).insert(at, cut.data)
            if self._holder(path):
                if self.get(path) is None:
                    self._put(path, [])
                items = split_list(self._text_at(path))
                items.items.insert(at, cut.as_item())
                self._replace(path, lambda _: items.text)
                return
            following = self._blocks_under((*path, at))
            earlier = self._blocks_under(path) or self._blocks_under(path[:-1])
            place = following[0] if following else earlier[-1] + 1
            self._blocks[place:place] = [x.moved_to((*path, at, *x.path)) for x in cut.as_blocks()]

    @contextmanager
    def _editing(self, path: KeyPath) -> Iterator[Any]:
        """Gives the table that holds `path`, in which the caller states what the edit means."""
        plain = self.text.replace("\r\n", "\n")
        self._blocks, self._tail = split_blocks(plain.removesuffix("\n") + "\n")
        meant = copy.deepcopy(self.data)
        table: Any = meant
        for key in path[:-1]:
            table = table[key] if isinstance(key, int) else table.setdefault(key, {})
        try:
            yield table
            text = "".join(each.text for each in self._blocks) + self._tail
            data = tomllib.loads(text)
        except (TOMLKitError, tomllib.TOMLDecodeError):
            data = None
        if data is None or _without_empties(data) != _without_empties(meant):
            cause = "That change cannot be made to the text as it is written."
            raise UserError(cause, "Make it in the text itself.")
        self.text, self.data = text if plain == self.text else text.replace("\n", "\r\n"), data

    @contextmanager
    def _keeping_comments(self, path: KeyPath) -> Iterator[None]:
        """Comments that an edit takes out of a list are put above its statement."""
        block, at = self._holder(path) or (None, 0)
        before = Counter(comments_in(block.body[at].text) if block else ())
        yield
        if block:
            lost = before - Counter(comments_in(block.body[at].text))
            block.body[at:at] = [Statement(f"{each}\n") for each in lost.elements()]

    def _blocks_under(self, path: KeyPath) -> list[int]:
        return [at for at, each in enumerate(self._blocks) if _starts(each.path, path)]

    def _pairs(self) -> Iterator[tuple[Block, int, KeyPath]]:
        for block in self._blocks:
            for at, each in enumerate(block.body):
                if each.keys:
                    yield block, at, (*block.path, *each.keys)

    def _take_dotted(self, path: KeyPath) -> Iterator[Statement]:
        """Remove the statements that reach into a table by dotted keys, and give them without."""
        for block, at, own in self._pairs():
            if _starts(own, path) and len(block.path) < len(path):
                value = block.body[at].text.partition("=")[2]
                block.body[at] = Statement("")
                yield Statement(f"{dotted(own[len(path) :])} ={value}")

    def _holder(self, path: KeyPath) -> tuple[Block, int] | None:
        """The statement whose value is, or holds, what is at `path`."""
        return next(((block, at) for block, at, own in self._pairs() if _starts(path, own)), None)

    def _opened(self, path: KeyPath) -> tuple[tomlkit.TOMLDocument, Any, KeyPath]:
        """Its statement as tomlkit holds it, the nearest table in that, and the keys from there."""
        holder = self._holder(path)
        assert holder
        block, at = holder
        document = tomlkit.parse(block.body[at].text)
        table: Any = document
        keys = path[len(block.path) :]
        while keys[1:] and (isinstance(keys[0], int) or keys[0] in table):
            table, keys = table[keys[0]], keys[1:]
        return document, table, keys

    def _store(self, path: KeyPath, document: tomlkit.TOMLDocument, table: Any = None) -> None:
        """tomlkit leaves uneven spaces in a `table` that has gained or lost a key."""
        holder = self._holder(path)
        assert holder
        block, at = holder
        text = document.as_string()
        if isinstance(table, InlineTable):
            uneven = table.as_string()
            text = text.replace(uneven, _braced([x.text for x in split_list(uneven).items]))
        block.body[at] = replace(block.body[at], text=text)

    def _text_at(self, path: KeyPath) -> str:
        _, table, [key] = self._opened(path)
        return str(table[key].as_string())

    def _replace(self, path: KeyPath, rewrite: Callable[[str], str]) -> None:
        document, table, [key] = self._opened(path)
        table[key] = tomlkit.value(rewrite(table[key].as_string()))
        self._store(path, document)

    def _put(self, path: KeyPath, value: Any) -> None:
        if not self._holder(path):
            self._add_statement(path, value)
            return
        document, table, (key, *inner) = self._opened(path)
        for each in reversed(inner):
            value = {each: value}
        is_new = key not in table
        if isinstance(table.get(key), Array) and isinstance(value, list):
            _update_array(table[key], value)
        else:
            table[key] = tomlkit.value(_written(value))
        self._store(path, document, table if is_new else None)

    def _add_statement(self, path: KeyPath, value: Any) -> None:
        holders = (each for each in self._blocks if _starts(path[:-1], each.path))
        block = max(holders, key=lambda each: len(each.path))
        keys = tuple(map(str, path[len(block.path) :]))
        last = max((at for at, each in enumerate(block.body) if each.keys), default=None)
        model = block.header if last is None else block.body[last].text
        indent = model[: len(model) - len(model.lstrip())]
        line = f"{indent}{dotted(keys)} = {_written(value)}\n"
        block.body.insert(len(block.body) if last is None else last + 1, Statement(line, keys))

    def _drop(self, path: KeyPath) -> None:
        whole = [(block, at) for block, at, own in self._pairs() if _starts(own, path)]
        for block, at in whole:
            text = block.body[at].text
            lines = text.split("\n")[:-1] if comments_in(text) else []
            block.body[at] = Statement("".join(f"# {each}\n" for each in lines))
        if not whole:
            with self._keeping_comments(path):
                document, table, [key] = self._opened(path)
                del table[key]
                self._store(path, document, table)


def _starts(path: KeyPath, start: KeyPath) -> bool:
    return path[: len(start)] == start


def _update_array(array: Array, values: list[Any]) -> None:
    """Entries that stay keep their spelling and their comments, as do those that are reworded."""
    matcher = SequenceMatcher(None, list(map(repr, array.unwrap())), list(map(repr, values)), False)
    for kind, start, end, first, last in reversed(matcher.get_opcodes()):
        if kind == "equal":
            continue
        for at, value in enumerate(values[first:last], start):
            if at < end:
                array[at] = tomlkit.value(_written(value))
            else:
                array.insert(at, tomlkit.value(_written(value)))
        del array[start + last - first : max(end, start + last - first)]


def _braced(pairs: list[str]) -> str:
    return f"{{ {', '.join(pairs)} }}" if pairs else "{}"


def _written(value: Any) -> str:
    """A value as a person would write it."""
    if isinstance(value, dict):
        return _braced([f"{dotted((key,))} = {_written(each)}" for key, each in value.items()])
    if isinstance(value, list):
        items = list(map(_written, value))
        if items[1:] and sum(map(len, items)) > _WIDEST_LIST:
            return "[\n" + "".join(f"  {each},\n" for each in items) + "]"
        return f"[{', '.join(items)}]"
    if isinstance(value, str) and "\\" in value and "'" not in value and value.isprintable():
        return tomlkit.string(value, literal=True).as_string()
    return str(tomlkit.item(value).as_string())


def _without_empties(value: Any) -> Any:
    """A table or list that has lost its last entry may or may not still be in the text."""
    if isinstance(value, dict):
        kept = {key: _without_empties(each) for key, each in value.items()}
        return {key: each for key, each in kept.items() if each not in ({}, [])}
    return list(map(_without_empties, value)) if isinstance(value, list) else value
