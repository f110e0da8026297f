"""The space between the atoms of a row, and where a row that is too wide is broken."""

from collections.abc import Sequence
from typing import NamedTuple

from examwright.printing.boxes import Box, placed
from examwright.printing.maths.signs import MathStyle
from examwright.printing.maths.tree import TokenKind

# In ems.
_THIN, _MEDIUM, _THICK = 3 / 18, 4 / 18, 5 / 18
_BEFORE_A_SIGN = (
    None,
    TokenKind.BINARY,
    TokenKind.RELATION,
    TokenKind.OPENING,
    TokenKind.PUNCTUATION,
    TokenKind.OPERATOR,
)
_VALUES = (TokenKind.ORDINARY, TokenKind.CLOSING, TokenKind.FRACTION)

# How bad it is to break a line before an atom.
FORCED, AT_RELATION, _AFTER_COMMA, _AT_SUM, _AT_PRODUCT, _EACH_BRACKET = range(6)
NEVER = 10_000


class Atom(NamedTuple):
    box: Box
    kind: TokenKind
    sign: str
    #: How many brackets are open around it.
    depth: int
    style: MathStyle


class Spaced(NamedTuple):
    box: Box
    space_before: float
    badness: int


def spaced(atoms: Sequence[Atom]) -> list[Spaced]:
    row = []
    before: TokenKind | None = None
    for atom in atoms:
        if atom.kind is TokenKind.SPACE:
            row.append(Spaced(atom.box, 0.0, FORCED if atom.sign == "\n" else NEVER))
            continue
        is_sign = atom.kind is TokenKind.BINARY and before in _BEFORE_A_SIGN
        kind = TokenKind.ORDINARY if is_sign else atom.kind
        space = _space(before, kind, atom.style.level > 0) * atom.style.size if before else 0.0
        row.append(Spaced(atom.box, space, _badness(before, kind, atom)))
        before = kind
    return row


def _space(before: TokenKind, after: TokenKind, in_script: bool) -> float:
    if before is TokenKind.OPENING or after in (TokenKind.CLOSING, TokenKind.PUNCTUATION):
        return 0.0
    if not in_script:
        if TokenKind.RELATION in (before, after):
            return 0.0 if before is after else _THICK
        if TokenKind.BINARY in (before, after):
            return _MEDIUM
        if before is TokenKind.PUNCTUATION:
            return _THIN
    if before is TokenKind.OPERATOR:
        return 0.0 if after is TokenKind.OPENING else _THIN
    return _THIN if after is TokenKind.OPERATOR and before in _VALUES else 0.0


def _badness(before: TokenKind | None, kind: TokenKind, atom: Atom) -> int:
    if kind is TokenKind.RELATION and before is not kind:
        badness = AT_RELATION
    elif before is TokenKind.PUNCTUATION:
        badness = _AFTER_COMMA
    elif kind is TokenKind.BINARY:
        badness = _AT_SUM if atom.sign in "+−±∓" else _AT_PRODUCT
    else:
        return NEVER
    return badness + atom.depth * _EACH_BRACKET


def width_of(row: Sequence[Spaced]) -> float:
    return sum(each.space_before + each.box.width for each in row) - row[0].space_before


def packed(row: Sequence[Spaced]) -> Box:
    if len(row) == 1:
        return row[0].box
    parts, x = [], -row[0].space_before if row else 0.0
    for box, space, _ in row:
        parts.append((x + space, 0.0, box))
        x += space + box.width
    return placed(x, *parts)


def broken(row: Sequence[Spaced], width: float) -> list[Sequence[Spaced]]:
    """`row` in pieces no wider than `width`, where it can be, cut at the best places first."""
    best = min((each.badness for each in row[1:]), default=NEVER)
    if best == NEVER or (best != FORCED and width_of(row) <= width):
        return [row]
    cuts = [0, *(at for at in range(1, len(row)) if row[at].badness == best)]
    ends = [*cuts[1:], len(row)]
    return [piece for a, b in zip(cuts, ends, strict=True) for piece in broken(row[a:b], width)]
