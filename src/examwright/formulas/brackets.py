"""Brackets round a value in an author's text, where it would otherwise read as another number.

With b = -6, "{{ b }}^2" must print as (−6)², and with r = 5 mm, "{{ r }}^2" as (5 mm)².
"""

import re
from functools import lru_cache

from examwright.text.slots import SLOT, Slotted, slot, slot_index

# Unicode keeps these for a program's own use. Each opens a value, and says what it stands beside.
_BASE, _DIVISOR, _TERM, _END = "\ufdd0", "\ufdd1", "\ufdd2", "\ufdd3"
_MARKED = re.compile(f"([{_BASE}{_DIVISOR}{_TERM}])([^{_BASE}-{_END}]*){_END}")
_MARKS = re.compile(f"[{_BASE}-{_END}]")
_NUMBER = re.compile(r"[-−]?[0-9]")
_NEEDS_BRACKETS = {
    _BASE: re.compile(r"[^0-9.]"),
    _DIVISOR: re.compile(r"^[-−]|[×/]"),
    _TERM: re.compile(r"^[-−]"),
}
_UNMARKED_SLOT = re.compile(f"(?<![{_BASE}-{_TERM}]){SLOT.pattern}|{SLOT.pattern}(?!{_END})")
_VALUE = re.compile(r"\{\{(?![-{])(?:(?!\}\}).)*(?<!-)\}\}")
# A degree sign, a prime and the "th" of "4th" are raised, but are no powers.
_CARET = r"(?:\s|\\[,;!])*\$?\^(?!\s*\{?\s*(?:\\(?:circ|degree|prime|text|mathrm)|th|st|nd|rd))"
_RAISED_SPAN = r"""<tspan[^>]*(?:dy=["']-|super)[^>]*>[0-9]"""
_POWER = rf"(?:{_CARET}|{_RAISED_SPAN}|\*\*[0-9]|[²³⁴-⁹⁻])"
_RAISED = re.compile(_POWER)
_RAISED_GROUP = re.compile(rf"\s*\}}{_POWER}")
_OPENS_GROUP = re.compile(r"(?:(?<![\w^}\]])|\\math[a-z]+|\\boldsymbol)\{\s*$")
_DIVIDES = re.compile(r"(?:/|\\div|÷)\s*$")
_OPERATOR = re.compile(r"(?:[-+*]|\\(?:times|cdot|pm|mp))\s*$")
# A number that the value touches, as in "4{{ a }}{{ c }}", but no script, as in "x^2{{ b }}x".
_FACTOR = re.compile(rf"(?:(?<![\w^.])[0-9.]*[0-9]|(?<![_^]){SLOT.pattern})(?:\\,)?$")
_PRINTED_OPERATOR = re.compile(r"[−×·]\s*$")
_NEARBY = 20  # characters


def mark_operands(text: str) -> str:
    """A text that is yet to be filled in, with a mark round each value that may need brackets."""
    return _with_marks(text, _VALUE)


def _with_marks(text: str, values: re.Pattern[str]) -> str:
    def marked(value: re.Match[str]) -> str:
        before, after = text[: value.start()], text[value.end() :]
        in_maths = len(re.findall(r"(?<!\\)\$\$?", before)) % 2 == 1
        mark = _role(_MARKS.sub("", before[-_NEARBY:]), after, in_maths)
        return f"{mark}{value[0]}{_END}" if mark else value[0]

    return values.sub(marked, text)


def _role(before: str, after: str, in_maths: bool) -> str:
    is_script = before.rstrip().endswith(("_", "^"))  # as a limit of an integral is
    is_group = _OPENS_GROUP.search(before) and _RAISED_GROUP.match(after)
    if not is_script and (_RAISED.match(after) or is_group):
        return _BASE
    if in_maths and _DIVIDES.search(before):
        return _DIVISOR
    if in_maths and (_OPERATOR.search(before) or _FACTOR.search(before)):
        return _TERM
    return _TERM if _PRINTED_OPERATOR.search(before) else ""


def with_brackets(words: Slotted) -> Slotted:
    """The filled text of `mark_operands`, with brackets where they are needed and no marks."""
    skeleton, extra = _plan(words.skeleton, len(words.values))
    values = (_bracketed(words.values[index], role) for index, role in extra)
    return Slotted(skeleton, (*words.values, *values))


@lru_cache(maxsize=4096)
def _plan(skeleton: str, count: int) -> tuple[str, tuple[tuple[int, str], ...]]:
    """The skeleton with a new slot for each marked one, since only some values need brackets."""
    extra: list[tuple[int, str]] = []

    def unmarked(found: re.Match[str]) -> str:
        role, value = found.groups()
        if not SLOT.fullmatch(value):
            return _bracketed(value, role)
        extra.append((slot_index(value), role))
        return slot(count + len(extra) - 1)

    # What stands beside a value that a macro prints, as in a figure's label, is known only now.
    marked = _with_marks(skeleton, _UNMARKED_SLOT)
    return _MARKS.sub("", _MARKED.sub(unmarked, marked)), tuple(extra)


def _bracketed(value: str, role: str) -> str:
    return f"({value})" if _NUMBER.match(value) and _NEEDS_BRACKETS[role].search(value) else value
