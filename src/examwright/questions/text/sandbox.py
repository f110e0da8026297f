"""Jinja for a stranger's text: no files, no Python objects, and a budget on all work."""

import math
import operator
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from copy import deepcopy
from functools import cached_property, lru_cache, partial
from typing import Any

from jinja2 import StrictUndefined, Template, TemplateSyntaxError, Undefined, meta, nodes
from jinja2.lexer import Lexer
from jinja2.runtime import Context, LoopContext
from jinja2.sandbox import SandboxedEnvironment
from jinja2.visitor import NodeTransformer

from examwright.errors import UserError

# In characters read or written; a node of the syntax tree or an entry of a list counts as ten.
BUDGET = 4_000_000
MAX_RANGE = 1000
_NODE_COST = 10

_FILTERS = "abs capitalize default first float last length list lower max min sort sum trim upper"
_TESTS = "defined undefined none number string even odd"
_TEXT_METHODS = ("split", "startswith", "endswith", "strip")
_ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "*": operator.mul,
    "%": operator.mod,
    "**": math.pow,
}
_REFUSED = (nodes.Extends, nodes.Include, nodes.Import, nodes.FromImport, nodes.Block)
_left: ContextVar[list[int]] = ContextVar("budget")


class Readable:
    """An object whose `readable` attributes a template may use."""

    readable: tuple[str, ...] = ()


def _spend(amount: int) -> bool:
    left = _left.get()
    left[0] -= amount
    if left[0] < 0:
        raise UserError("The text takes too much work to fill in.", "Shorten its loops.")
    return False


def _paid_for(value: Any) -> Any:
    """The value, once its size is taken from the budget.

    Every use of a value costs its size, so nothing can grow faster than the budget shrinks.
    """
    if isinstance(value, list | tuple | range | dict):
        _spend(_NODE_COST * len(value))
        for each in value.items() if isinstance(value, dict) else value:
            _paid_for(each)
    elif isinstance(value, str):
        _spend(len(value))
    return value


def _range(*limits: Any) -> range:
    numbers = range(*map(int, limits))
    if len(numbers[: MAX_RANGE + 1]) > MAX_RANGE:
        raise UserError(f"A loop runs more than {MAX_RANGE} times.", "Shorten it.")
    return numbers


def _join(entries: Any, separator: Any = "") -> str:
    return "".join(
        _paid_for(f"{separator}" * bool(index) + str(_printed(each)))
        for index, each in enumerate(entries)
    )


def _round(number: Any, places: Any = 0) -> float:
    return round(float(number), max(-300, min(300, int(places))))


def _printed(value: Any) -> Any:
    return f"{round(value, 9) + 0.0:.6g}" if isinstance(value, float) else value


class _Metered(NodeTransformer):
    """Rewrites a template so that it pays for each pass of a loop, each call and each read."""

    def generic_visit(self, node: nodes.Node, *args: Any, **kwargs: Any) -> nodes.Node:
        repeats = isinstance(node, nodes.For | nodes.Macro | nodes.CallBlock)
        charge = self._filter("_spend", nodes.Const(self._weight(node) if repeats else 0))
        node = super().generic_visit(node)
        if isinstance(node, nodes.For | nodes.Macro | nodes.CallBlock):
            node.body.insert(0, nodes.ExprStmt(charge))
        if isinstance(node, nodes.For) and isinstance(node.test, nodes.Expr):
            node.test = nodes.Or(charge, node.test)
        if isinstance(node, nodes.Name | nodes.Getattr | nodes.Getitem) and node.ctx == "load":
            return self._filter("_paid_for", node)
        return node

    @staticmethod
    def _filter(name: str, operand: nodes.Expr) -> nodes.Filter:
        return nodes.Filter(operand, name, [], [], None, None)

    @staticmethod
    def _weight(node: nodes.Node) -> int:
        sizes = (
            getattr(each, "data", getattr(each, "value", "")) for each in node.find_all(nodes.Node)
        )
        return sum(_NODE_COST + (len(each) if isinstance(each, str) else 0) for each in sizes)


class _Lexer(Lexer):
    """A lexer that leaves backslashes in strings as they are.

    In a quoted label, a backslash begins LaTeX and not an escape: \\theta holds no tab.
    """

    def wrap(self, stream: Iterable[tuple[int, str, str]], *args: Any, **kwargs: Any) -> Any:
        literal = (
            (line, token, re.sub(r"\\(?!['\"])", r"\\\\", text) if token == "string" else text)
            for line, token, text in stream
        )
        return super().wrap(literal, *args, **kwargs)


class _Sandbox(SandboxedEnvironment):
    intercepted_binops = frozenset(_ARITHMETIC)

    def __init__(self) -> None:
        super().__init__(undefined=StrictUndefined, optimized=False, finalize=_printed)
        self.filters = {name: self.filters[name] for name in _FILTERS.split()}
        self.filters |= {"join": _join, "round": _round, "int": lambda x: int(float(x))}
        self.filters |= {"_spend": _spend, "_paid_for": _paid_for}
        self.tests = {name: self.tests[name] for name in _TESTS.split()}
        self.globals = {"range": _range, "pi": math.pi}
        for name in "sin cos tan asin acos atan2 sqrt hypot radians degrees exp log10".split():
            self.globals[name] = getattr(math, name)

    @cached_property
    def lexer(self) -> Lexer:
        return _Lexer(self)

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        if isinstance(obj, Readable):
            return attr in obj.readable
        if isinstance(obj, str):
            return attr in _TEXT_METHODS
        return isinstance(obj, LoopContext) and not attr.startswith("_")

    def wrap_str_format(self, value: Any) -> None:
        """Refuse `format` on strings.

        Jinja would let "{:>999999999}".format through, in a wrapper of its own.
        """

    def call_binop(self, context: Context, operator: str, left: Any, right: Any) -> Any:
        if any(isinstance(each, str | list | tuple) for each in (left, right)):
            raise UserError(f"{operator} works on numbers only.", "Join text with ~.")
        result = _ARITHMETIC[operator](float(left), float(right))
        is_whole = isinstance(left, int) and isinstance(right, int) and abs(result) < 1e15
        return int(result) if is_whole and result == int(result) else result

    def call(self, context: Context, obj: Any, /, *args: Any, **kwargs: Any) -> Any:
        if isinstance(obj, Undefined):
            obj()  # raises, naming what is missing
        return _paid_for(super().call(context, obj, *args, **kwargs))


_SANDBOX = _Sandbox()


@contextmanager
def _guarded() -> Iterator[None]:
    token = _left.set([BUDGET])
    try:
        yield
    except UserError:
        raise
    except TemplateSyntaxError as error:
        cause = f"Line {error.lineno} of the text cannot be read: {error.message}".rstrip(".")
        mend = "Check each {{ }} and {% %}; in maths, write { { with a space between."
        raise UserError(f"{cause}.", mend) from None
    except (RecursionError, SyntaxError, MemoryError):
        raise UserError("The text is nested too deeply.", "Simplify it.") from None
    except Exception as error:  # An author's expression can raise anything.
        cause = f"The text cannot be filled in: {str(error)[:200].rstrip('.')}."
        raise UserError(cause, "Check what stands inside {{ }} and {% %}.") from None
    finally:
        _left.reset(token)


def _parse(text: str) -> nodes.Template:
    parsed = _SANDBOX.parse(text)
    if any(parsed.find_all(_REFUSED)):
        cause = "Text cannot include or import other files."
        raise UserError(cause, "Put shared drawings in _figures/NAME.j2 and call NAME.macro().")
    return parsed


def _compile(parsed: nodes.Template) -> Template:
    return _SANDBOX.from_string(_Metered().visit(parsed).set_environment(_SANDBOX).set_lineno(1))


@lru_cache(maxsize=4096)
def names_in(text: str) -> frozenset[str]:
    """The names that a text needs from outside."""
    with _guarded():
        return frozenset(meta.find_undeclared_variables(_parse(text)))


@lru_cache(maxsize=4096)
def _compiled(text: str) -> Template:
    return _compile(_parse(text))


def render(text: str, names: Mapping[str, object]) -> str:
    with _guarded():
        return _compiled(text).render(names)


def calls_kit_file(text: str, name: str) -> bool:
    return f"{name}." in text and bool(re.search(rf"\b{re.escape(name)}\.(?!j2\b)\w", text))


class Macros(Readable):
    """A file of the figure kit. A macro is compiled when first called: all would take a second."""

    def __init__(self, text: str, names: Mapping[str, object]) -> None:
        with _guarded():
            body = _parse(text).body
            self._waiting = {each.name: each for each in body if isinstance(each, nodes.Macro)}
            self._ready: dict[str, Any] = {}
            self._scope = {**names, **{name: partial(self._call, name) for name in self._waiting}}
            self._scope |= self._defined_by([x for x in body if not isinstance(x, nodes.Macro)])
        self.readable = tuple(name for name in self._scope if not name.startswith("_"))

    def __getattr__(self, name: str) -> object:
        if name not in self.readable:
            raise AttributeError(name)
        return self._scope[name]

    def _call(self, name: str, /, *args: Any, **kwargs: Any) -> Any:
        if name not in self._ready:
            # Metering rewrites the tree, and another thread may be compiling the same macro.
            macro = deepcopy(self._waiting[name], {id(_SANDBOX): _SANDBOX})
            self._ready |= self._defined_by([macro])
        return self._ready[name](*args, **kwargs)

    def _defined_by(self, body: list[nodes.Node]) -> dict[str, Any]:
        template = _compile(nodes.Template(body))
        context = template.new_context(self._scope)
        list(template.root_render_func(context))
        return context.vars
