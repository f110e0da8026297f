"""An author's text, and filling it in with a variant's values."""

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from examwright.errors import UserError, did_you_mean, located
from examwright.formulas.brackets import mark_operands, with_brackets
from examwright.formulas.numbers import format_number, format_result
from examwright.formulas.units import Unit
from examwright.questions.text import sandbox
from examwright.text.slots import Slotted, slot

_MAX_SKELETONS = 2000


@dataclass
class _Trace:
    """What one filling printed, and which values it looked at to decide what to print."""

    printed: list[tuple[str, bool]] = field(default_factory=list)  # name, and whether with unit
    consulted: dict[str, float | str] = field(default_factory=dict)

    def slot_for(self, name: str, with_unit: bool) -> str:
        if (name, with_unit) not in self.printed:
            self.printed.append((name, with_unit))
        return slot(self.printed.index((name, with_unit)))


def _forward(operation: Callable[[Any, Any], Any], reflected: bool = False) -> Any:
    def method(self: "_Shown", other: Any) -> Any:
        other = other.value if isinstance(other, _Shown) else other
        return operation(other, self.value) if reflected else operation(self.value, other)

    return method


class _Shown(sandbox.Readable):
    """A value inside {{ }}. It prints as a slot and computes as its number."""

    readable = ("value", "number", "unit")

    def __init__(self, name: str, value: float | str, unit: Unit, trace: _Trace) -> None:
        self._name, self._value, self._trace = name, value, trace
        self.unit = unit.pretty

    @property
    def value(self) -> float | str:
        self._trace.consulted[self._name] = self._value
        is_whole = isinstance(self._value, float) and self._value.is_integer()
        return int(self._value) if is_whole else self._value

    @property
    def number(self) -> str:
        return self._trace.slot_for(self._name, False)

    def __str__(self) -> str:
        return self._trace.slot_for(self._name, True)

    def __float__(self) -> float:
        return float(self.value)

    def __int__(self) -> int:
        return int(self.value)

    def __bool__(self) -> bool:
        return bool(self.value)

    def __hash__(self) -> int:
        return hash(self.value)

    def __neg__(self) -> float:
        return -float(self)

    def __abs__(self) -> float:
        return math.fabs(float(self))

    __repr__ = __str__
    __eq__, __ne__ = _forward(operator.eq), _forward(operator.ne)
    __lt__, __le__ = _forward(operator.lt), _forward(operator.le)
    __gt__, __ge__ = _forward(operator.gt), _forward(operator.ge)
    __add__, __radd__ = _forward(operator.add), _forward(operator.add, True)
    __sub__, __rsub__ = _forward(operator.sub), _forward(operator.sub, True)
    __floordiv__ = _forward(operator.floordiv)
    __truediv__, __rtruediv__ = _forward(operator.truediv), _forward(operator.truediv, True)


@dataclass(frozen=True)
class Vocabulary:
    """What a text may mention."""

    givens: Mapping[str, Unit]
    steps: Mapping[str, Unit] = field(default_factory=dict)
    kit: Mapping[str, str] = field(default_factory=dict)  # the figure kit's files, by name
    withheld: tuple[str, ...] = ()  # steps, where printing one would give an answer away


class Wording:
    """Markdown or SVG with {{ names }} in it. Variants that read alike share one skeleton."""

    def __init__(self, text: str, vocabulary: Vocabulary, file: str = "", place: str = "") -> None:
        self.text = text
        self._marked = mark_operands(text)
        self._vocabulary, self._file, self._place = vocabulary, file, place
        self._skeletons: dict[tuple[str, ...], dict[tuple[object, ...], tuple[str, _Trace]]] = {}
        self._is_plain = "{{" not in text and "{%" not in text
        self._units = {**vocabulary.givens, **vocabulary.steps}
        with located(file=file, place=place):
            mentioned = frozenset() if self._is_plain else sandbox.names_in(text)
            for name in sorted(mentioned - {*self._units, *vocabulary.kit}):
                if name in vocabulary.withheld:
                    cause = f"It would print the step '{name}', which gives an answer away."
                    raise UserError(cause, "To show a computed value, make it a derived given.")
                mend = did_you_mean(name, [*self._units, *vocabulary.kit]) or "Add it to [given]."
                raise UserError(f"'{name}' is not a given.", mend)
        self._kit_names = sorted(mentioned - set(self._units))
        self.names = frozenset(mentioned) & set(self._units)

    def __reduce__(self) -> tuple[Any, ...]:
        return Wording, (self.text, self._vocabulary, self._file, self._place)

    def fill(self, values: Mapping[str, float | str]) -> Slotted:
        """The text for one variant.

        `values` holds a variant's givens and, for text that may mention them, its answers.
        """
        if self._is_plain:
            return Slotted(self.text)
        skeleton, trace = self._skeleton(values)
        shown = (self._text_of(name, values[name], with_unit) for name, with_unit in trace.printed)
        return with_brackets(Slotted(skeleton, tuple(shown)))

    def shown(self, values: Mapping[str, float | str]) -> set[str]:
        """The names whose values a reader learns, in figures or through the choice of words."""
        if self._is_plain:
            return set()
        skeleton, trace = self._skeleton(values)
        printed = {name for index, (name, _) in enumerate(trace.printed) if slot(index) in skeleton}
        # A number that only sets a length in a drawing cannot be read off it.
        return printed if self.text.startswith("<svg") else printed | set(trace.consulted)

    def _text_of(self, name: str, value: float | str, with_unit: bool) -> str:
        if isinstance(value, str):
            return value
        number = format_number(value) if name in self._vocabulary.givens else format_result(value)
        return number + self._units[name].suffix if with_unit else number

    def _skeleton(self, values: Mapping[str, float | str]) -> tuple[str, _Trace]:
        for consulted, known in tuple(self._skeletons.items()):
            if found := known.get(tuple(values[name] for name in consulted)):
                return found
        trace = _Trace()
        kit = self._vocabulary.kit
        with located(file=self._file, place=self._place):
            names: dict[str, object] = {name: _kit_file(name, kit) for name in self._kit_names}
            names |= {n: _Shown(n, values[n], self._units[n], trace) for n in self.names}
            found = sandbox.render(self._marked, names), trace
        known = self._skeletons.setdefault(tuple(trace.consulted), {})
        if len(known) < _MAX_SKELETONS:
            known[tuple(trace.consulted.values())] = found
        return found


def _kit_file(name: str, kit: Mapping[str, str]) -> sandbox.Macros:
    """One file's macros. It may call the other files, but not in a circle."""
    others = {other: text for other, text in kit.items() if other != name}
    with located(place=f"_figures/{name}.j2"):
        called = [other for other in sorted(others) if sandbox.calls_kit_file(kit[name], other)]
        return _macros(kit[name], tuple((other, _kit_file(other, others)) for other in called))


@lru_cache(maxsize=256)
def _macros(text: str, called: tuple[tuple[str, sandbox.Macros], ...]) -> sandbox.Macros:
    return sandbox.Macros(text, dict(called))
