"""The parser of formulas. Python's parser reads the syntax; only what is listed gets through."""

import ast
import keyword
import math
import re
import warnings
from collections.abc import Mapping
from functools import reduce
from itertools import pairwise

from examwright.errors import UserError, did_you_mean
from examwright.formulas import functions
from examwright.formulas.functions.entries import Function, LookupFunction, SearchFunction
from examwright.formulas.tables import Table
from examwright.formulas.tree import Constant, Lookup, Name, Node, Operation, Pi, Search
from examwright.formulas.units import parse_unit

MAX_LENGTH = 2000
MAX_DEPTH = 50
SYNTAX_WORDS = ("if", "else", "and", "or", "not")

_OPERATORS: dict[type[ast.AST], str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Pow: "**",
    ast.Mod: "%",
    ast.USub: "neg",
    ast.Not: "not",
    ast.And: "and",
    ast.Or: "or",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Eq: "==",
    ast.NotEq: "!=",
}
_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(?![\d,.])(.*)", re.DOTALL)
# Python's keywords make good names (lambda, yield), so they are disguised while it parses.
_DISGUISE = "_keyword_"
_KEYWORDS = "|".join(word for word in keyword.kwlist if word not in SYNTAX_WORDS)
_QUOTED_OR_KEYWORD = re.compile(rf"""'[^']*'|"[^"]*"|\b({_KEYWORDS})\b""")


def parse(text: str, tables: Mapping[str, Table]) -> Node:
    if len(text) > MAX_LENGTH:
        cause = f"The formula is longer than {MAX_LENGTH} characters."
        raise UserError(cause, "Split it into several steps.")
    line = " ".join(text.split())
    if "#" in line:
        raise UserError("A formula cannot hold a comment.", "Remove the # and what follows it.")
    code = _QUOTED_OR_KEYWORD.sub(lambda found: (_DISGUISE if found[1] else "") + found[0], line)
    try:
        with warnings.catch_warnings(action="ignore"):
            body = ast.parse(code, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise UserError(
            f"The formula '{line[:80]}' cannot be read.",
            "Check its brackets; write * for every product and quote quantities, as in '5 mm'.",
        ) from None
    return _Translator(tables).node(body, 0)


def parse_quantity(text: str) -> Constant:
    """A number with an optional unit, as an author writes it: "0.5 mm"."""
    found = _QUANTITY.fullmatch(text[:200])
    if not found or not math.isfinite(float(found[1])):
        raise UserError(f"'{text[:60]}' is not a quantity.", "Write it like '0.5 mm'.")
    return Constant(float(found[1]), parse_unit(found[2]))


class _Translator:
    def __init__(self, tables: Mapping[str, Table]) -> None:
        self.tables = tables

    def node(self, source: ast.expr, depth: int) -> Node:
        if depth > MAX_DEPTH:
            raise UserError("The formula is nested too deeply.", "Split it into several steps.")

        def operation(operator: str, *operands: ast.expr) -> Node:
            return Operation(operator, tuple(self.node(each, depth + 1) for each in operands))

        match source:
            case ast.Constant(value=str(text)):
                return parse_quantity(text)
            case ast.Constant(value=int(number) | float(number)):
                if abs(number) > 1e300:
                    raise UserError("A number in the formula is too large.", "Keep below 1e300.")
                return Constant(float(number))
            case ast.Name(id=name):
                return Pi() if name == "pi" else Name(name.removeprefix(_DISGUISE))
            case ast.UnaryOp(op=ast.UAdd()):
                return self.node(source.operand, depth + 1)
            case ast.UnaryOp() if type(source.op) in _OPERATORS:
                return operation(_OPERATORS[type(source.op)], source.operand)
            case ast.BinOp(op=ast.BitXor()):
                raise UserError("^ is not a power here.", "Write ** in its place.")
            case ast.BinOp(op=ast.FloorDiv()):
                return Operation(functions.FLOOR.name, (operation("/", source.left, source.right),))
            case ast.BinOp() if type(source.op) in _OPERATORS:
                return operation(_OPERATORS[type(source.op)], source.left, source.right)
            case ast.BoolOp():
                each = [self.node(value, depth + len(source.values)) for value in source.values]
                return _chain(_OPERATORS[type(source.op)], each)
            case ast.Compare(ops=ops) if len(ops) < 5 and all(type(op) in _OPERATORS for op in ops):
                # Each middle term is used twice, so nested chains would double and redouble.
                depth += 10 * (len(ops) > 1)
                pairs = zip(ops, pairwise([source.left, *source.comparators]), strict=True)
                return _chain("and", [operation(_OPERATORS[type(op)], *pair) for op, pair in pairs])
            case ast.IfExp():
                return operation("if", source.test, source.body, source.orelse)
            case ast.Call(func=ast.Name(id=name)):
                return self._call(name, source, depth + 1)
        raise UserError(
            "The formula uses something that is not arithmetic.",
            "Use numbers, names, + - * / ** %, comparisons, 'a if test else b' and functions.",
        )

    def _call(self, name: str, call: ast.Call, depth: int) -> Node:
        function = functions.entry_for(name, len(call.args))
        name = function.name
        if not isinstance(function, Function):
            return self._special(function, call, depth)
        if call.keywords or not function.least <= len(call.args) <= function.most:
            count = " to ".join(map(str, sorted({function.least, function.most})))
            cause = f"{name}() takes {count} plain argument(s)."
            raise UserError(cause, "Check its brackets and commas.")
        return Operation(name, tuple(self.node(each, depth) for each in call.args))

    def _special(
        self, function: LookupFunction | SearchFunction, call: ast.Call, depth: int
    ) -> Node:
        name = function.name
        is_search = isinstance(function, SearchFunction)
        in_column = isinstance(function, SearchFunction) and function.is_discrete
        match call.args, call.keywords:
            case (
                [ast.Constant(value=str(title)), ast.Constant(value=str(wanted))],
                [ast.keyword(arg=str(key), value=operand)],
            ) if not is_search:
                table = self._table(title)
                by = table.column(key.removeprefix(_DISGUISE))
                if any(a >= b for a, b in pairwise(by.values)):
                    cause = f"Column '{by.name}' of table '{title}' does not rise from row to row."
                    raise UserError(cause, "Sort the rows by it, or look up by another column.")
                return Lookup(name, table, table.column(wanted), by, self.node(operand, depth))
            case (
                [ast.Name(id=x), test, ast.Constant(value=str(title)), ast.Constant(value=str(of))],
                [],
            ) if in_column:
                table, x = self._table(title), x.removeprefix(_DISGUISE)
                return Search(name, x, self.node(test, depth), (), table, table.column(of))
            case [ast.Name(id=x), body, low, high], [] if is_search and not in_column:
                bounds = self.node(low, depth), self.node(high, depth)
                return Search(name, x.removeprefix(_DISGUISE), self.node(body, depth), bounds)
        raise UserError(f"{name}() is not written correctly.", f"Write {name}({function.usage}).")

    def _table(self, name: str) -> Table:
        if name not in self.tables:
            mend = did_you_mean(name, self.tables) or f"Add _tables/{name}.toml or [table.{name}]."
            raise UserError(f"There is no table '{name}'.", mend)
        return self.tables[name]


def _chain(operator: str, nodes: list[Node]) -> Node:
    return reduce(lambda a, b: Operation(operator, (a, b)), nodes)
