"""Valid TOML split into its tables and list items, each with the comments that belong to it.

tomlkit gives a comment above a header to the table before it, so it cannot move the two together.
"""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import takewhile
from typing import Any

import tomlkit

KeyPath = tuple[str | int, ...]  # keys, and positions in lists

_TOKEN = re.compile(
    r'"""(?:[^\\]|\\.)*?"{3,5}|\'\'\'.*?\'{3,5}|"(?:[^"\\]|\\.)*"|\'[^\']*\''
    r"|#[^\n]*|[^\"'#\[\]{},=\s]+|[ \t]+|.",
    re.DOTALL,
)
_NESTING = {"[": 1, "{": 1, "]": -1, "}": -1}
_REMEMBERED_KEYS = 1024


@dataclass(frozen=True)
class Statement:
    """A key with its value, a comment or a blank line."""

    text: str
    keys: tuple[str, ...] = ()


@dataclass
class Block:
    """A header and the statements under it. The first block of a file has no header."""

    path: KeyPath
    header: str = ""
    gap: str = ""  # the blank lines before it, with any comments among them
    above: str = ""  # the comments that touch the header
    body: list[Statement] = field(default_factory=list)

    @property
    def text(self) -> str:
        return self.gap + self.above + self.header + "".join(each.text for each in self.body)

    def moved_to(self, path: KeyPath) -> "Block":
        """A copy whose header names `path`."""
        name = f"[{dotted(path)}]" if isinstance(path[-1], str) else f"[[{dotted(path)}]]"
        tokens = _TOKEN.findall(self.header)
        start, end = tokens.index("["), len(tokens) - tokens[::-1].index("]")
        return replace(self, path=path, header="".join([*tokens[:start], name, *tokens[end:]]))


@dataclass
class ListItem:
    """A value between brackets, or a key and its value between braces."""

    text: str
    above: list[str] = field(default_factory=list)  # comments; "" is a blank line
    beside: str = ""  # the comment after it, with the spaces before that


@dataclass
class InlineList:
    """What stands between brackets or braces."""

    items: list[ListItem] = field(default_factory=list)
    is_tall: bool = False  # an item to a line
    indent: str = "  "
    opening: str = ""  # the comment after the first bracket
    closing: list[str] = field(default_factory=list)  # those before the last
    last_indent: str = ""

    @property
    def text(self) -> str:
        if not (self.is_tall or any(each.above or each.beside for each in self.items)):
            return f"[{', '.join(each.text for each in self.items)}]"
        lines = [x for each in self.items for x in (*each.above, f"{each.text},{each.beside}")]
        indented = [line and self.indent + line for line in (*lines, *self.closing)]
        return "\n".join([f"[{self.opening}", *indented, f"{self.last_indent}]"])


def dotted(path: KeyPath) -> str:
    """A path as TOML writes it, which is without its positions."""
    return ".".join(tomlkit.key(each).as_string() for each in path if isinstance(each, str))


def comments_in(text: str) -> list[str]:
    return [token for token in _TOKEN.findall(text) if token[0] == "#"]


def split_blocks(text: str) -> tuple[list[Block], str]:
    """The blocks of a text that ends with a line break, and the loose comments after them."""
    blocks, waiting = [Block(())], list[str]()
    lengths: dict[KeyPath, int] = {}
    for tokens in _lines(text):
        line = "".join(tokens)
        if line.lstrip().startswith("["):
            above = _leading_comments(waiting[::-1])[::-1]
            gap = _attach(waiting[: len(waiting) - len(above)], blocks[-1])
            blocks.append(Block(_header_path(line, lengths), line, gap, "".join(above)))
        elif "=" in tokens:
            keys = _keys("".join(tokens[: tokens.index("=")]) + "= 0")[0]
            blocks[-1].body += [*map(Statement, waiting), Statement(line, keys)]
        else:
            waiting.append(line)
            continue
        waiting = []
    return blocks, _attach(waiting, blocks[-1])


def split_list(text: str) -> InlineList:
    found, depth = InlineList(), 0
    spaces, is_fresh_line, is_in_item = "", False, False
    for token in _TOKEN.findall(text)[1:-1]:
        if depth:
            found.items[-1].text += token
        elif token == "\n":
            found.closing += [""] * is_fresh_line
            found.is_tall = is_fresh_line = True
        elif token == ",":
            is_in_item = False
        elif token[0] == "#":
            if is_fresh_line:
                found.closing.append(token)
            elif found.items:
                found.items[-1].beside += spaces + token
            else:
                found.opening = spaces + token
            is_fresh_line = False
        elif token.isspace():
            spaces = token
            continue
        elif is_in_item:
            found.items[-1].text += spaces + token
        else:
            found.indent = spaces if is_fresh_line else found.indent
            found.items.append(ListItem(token, found.closing))
            found.closing, is_fresh_line, is_in_item = [], False, True
        depth += _NESTING.get(token, 0)
        spaces = ""
    found.last_indent = spaces if is_fresh_line else ""
    return found


def _lines(text: str) -> Iterator[list[str]]:
    """The tokens of each line. A value that runs over several lines counts as one."""
    tokens, depth = [], 0
    for token in _TOKEN.findall(text):
        tokens.append(token)
        depth += _NESTING.get(token, 0)
        if token == "\n" and not depth:
            yield tokens
            tokens = []


def _leading_comments(lines: list[str]) -> list[str]:
    return list(takewhile(str.strip, lines))


def _attach(lines: list[str], block: Block) -> str:
    """Give a block the comments that touch its end, and return the other lines."""
    touching = _leading_comments(lines)
    block.body += map(Statement, touching)
    return "".join(lines[len(touching) :])


def _header_path(header: str, lengths: dict[KeyPath, int]) -> KeyPath:
    """`lengths` counts the tables so far in each list of tables."""
    keys, is_list = _keys(header)
    path: KeyPath = ()
    for number, key in enumerate(keys, 1):
        path += (key,)
        if is_list and number == len(keys):
            lengths[path] = lengths.get(path, 0) + 1
        if path in lengths:
            path += (lengths[path] - 1,)
    return path


@lru_cache(_REMEMBERED_KEYS)
def _keys(line: str) -> tuple[tuple[str, ...], bool]:
    """The keys that a line names, and whether it is the header of a list of tables."""
    keys: list[str] = []
    value: Any = tomllib.loads(line)
    while isinstance(value, dict) and value:
        [(key, value)] = value.items()
        keys.append(key)
    return tuple(keys), isinstance(value, list)
