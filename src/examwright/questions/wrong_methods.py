"""Wrong methods that are made up from a template's own formulas, as in mutation testing."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from examwright.formulas import tree
from examwright.formulas.formula import Formula
from examwright.formulas.numbers import to_figures
from examwright.formulas.tree import Constant, Name, Node, Operation, Pi
from examwright.formulas.units import PLAIN, Array
from examwright.questions.acceptance import STUDENT_FIGURES, Accepted, Flags
from examwright.questions.dependencies import distinguishing_givens
from examwright.questions.model import NumericStep, Template
from examwright.questions.rounding.nodes import DISCRETE, SUMS
from examwright.questions.solver import Columns, column

# A value from the wrong row or column of a table is off by about this much, as z is for t.
MISREADING = 0.9
# So that the largest formulas cannot make a build slow.
_MOST_PER_STEP = 60
_SWAPS = {"+": "-", "-": "+", "*": "/", "/": "*", "sin": "cos", "cos": "sin"}
_OPERATOR_WORDS = {"+": "Adding", "-": "Subtracting", "*": "Multiplying by", "/": "Dividing by"}
_LONGEST_QUOTE = 50


class Slip(Enum):
    REPEATED_GIVEN = auto()
    DROPPED_TERM = auto()
    IGNORED_FACTOR = auto()
    SWAPPED_OPERATOR = auto()
    MISREAD_GIVEN = auto()


@dataclass(frozen=True, eq=False)
class WrongMethod:
    slip: Slip
    says: str  # such as "Leaving out `t * s`"
    step: NumericStep  # in which it is made
    formula: Formula  # in place of that step's
    about: str = ""  # the given, term or factor
    is_inner: bool = False  # whether it is inside one of the formula's terms or factors


class _Mutation(NamedTuple):
    slip: Slip
    says: str
    about: str
    tree: Node
    is_inner: bool = False


_Carried = tuple[WrongMethod, list[NumericStep]]  # with the steps that carry it to a box


@dataclass(frozen=True)
class Passing:
    """A wrong method, and where it earns the marks of a box all the same."""

    method: WrongMethod
    box: str
    where: Flags


def passing_methods(
    template: Template, key: Columns, accepted: Mapping[str, Accepted], count: int
) -> list[Passing]:
    """Each wrong method that passes in some variant, in the boxes that it reaches first."""
    found = []
    for box, methods in _methods_by_box(template).items():
        with np.errstate(all="ignore"):
            wrong = np.array([_answer(x, later, key, count) for x, later in methods])
            gaps = np.abs(wrong - key[box])
            # Where a method gives the key itself, as a factor of 1 does, it is not wrong.
            is_repeat = np.array([x.slip is Slip.REPEATED_GIVEN for x, _ in methods])
            differs = (gaps > 1e-9 * np.abs(key[box])) | is_repeat[:, None]
            bands = accepted[box]
            reach = np.nanmax(np.abs(bands.values - key[box]) + bands.half_widths, axis=0)
            is_near = differs & (gaps <= reach + np.abs(key[box]) / 100)
        for at in np.flatnonzero(is_near.any(axis=1)):
            own = bands.key
            passes = own.holds(wrong[at]) | own.holds(to_figures(wrong[at], STUDENT_FIGURES))
            if (where := passes & differs[at]).any():
                found.append(Passing(methods[at][0], box, where))
    return found


def boxes_reached(template: Template, method: WrongMethod) -> list[str]:
    """The boxes in which a wrong method first shows."""
    boxes = _methods_by_box(template).items()
    return [box for box, methods in boxes if any(each is method for each, _ in methods)]


def _answer(method: WrongMethod, later: list[NumericStep], key: Columns, count: int) -> Array:
    values = {**key, method.step.name: column(method.formula, key, count)}
    for step in later:
        values[step.name] = column(step.formula, values, count)
    return values[(later[-1] if later else method.step).name]


@lru_cache(maxsize=64)
def _methods_by_box(template: Template) -> dict[str, list[_Carried]]:
    steps = template.numeric_steps
    own = {name: list(_methods_of(template, step)) for name, step in steps.items()}
    found = {}
    for box in (step for step in steps.values() if step.ask and not step.choices):
        methods: list[_Carried] = [(each, []) for each in _repeats(template, box)]
        working = _hidden_working(template, box) if box.tolerance.kind != "exact" else []
        for at, step in enumerate(working):
            reached, later = {step.name}, []
            for each in working[at + 1 :]:
                if not reached.isdisjoint(each.formula.inputs):
                    reached.add(each.name)
                    later.append(each)
            methods += ((each, later) for each in own[step.name][:_MOST_PER_STEP])
        if methods:
            found[box.name] = methods
    return found


def _hidden_working(template: Template, box: NumericStep) -> list[NumericStep]:
    """The box and the unasked steps that it rests on. An adopted size hides what went before."""
    reached, working = set(box.formula.inputs), [box]
    for step in reversed(list(template.numeric_steps.values())):
        if step.name in reached and not step.ask and step.tolerance.kind != "exact":
            reached.update(step.formula.inputs)
            working.append(step)
    return working[::-1]


def _repeats(template: Template, box: NumericStep) -> Iterator[WrongMethod]:
    for name in distinguishing_givens(template):
        given = template.givens[name]
        unit = given.unit
        is_alike = (unit.dimension, unit.has_angle) == (box.unit.dimension, box.unit.has_angle)
        if is_alike and not given.is_text and box.formula.tree != Name(name):
            plain = {name: box.unit}
            formula = Formula(name, Name(name), {name: unit}, box.unit, plain, plain_out=True)
            yield WrongMethod(Slip.REPEATED_GIVEN, f"Repeating `{name}`", box, formula, name)


def _methods_of(template: Template, step: NumericStep) -> Iterator[WrongMethod]:
    formula = step.formula
    for x in _mutations(formula.tree, formula):
        yield WrongMethod(x.slip, x.says, step, replace(formula, tree=x.tree), x.about, x.is_inner)
    if isinstance(formula.tree, Operation) and formula.tree.operator in SUMS:
        for name, unit in formula.inputs.items():
            if name in template.givens and not unit.dimension:
                low = Operation("*", (Name(name), Constant(MISREADING)))
                misread = replace(formula, tree=_with(formula.tree, Name(name), low))
                says = f"Taking `{name}` {1 - MISREADING:.0%} too low"
                yield WrongMethod(Slip.MISREAD_GIVEN, says, step, misread, name)


def _mutations(node: Node, formula: Formula) -> Iterator[_Mutation]:
    """Each tree that differs from `node` by one slip, with the words for it."""
    if not isinstance(node, Operation) or node.operator in (*DISCRETE, *tree.COMPARISONS):
        return
    operator, operands = node.operator, node.operands
    first, last = operands[0], operands[-1]
    if operator in SUMS:
        rest = last if operator == "+" else Operation("neg", (last,))
        for dropped, kept in ((last, first), (first, rest)):
            text = quoted(dropped)
            yield _Mutation(Slip.DROPPED_TERM, f"Leaving out `{text}`", text, kept)
    elif operator in ("*", "/"):
        for at, factor in enumerate(operands):
            if _is_correction(factor, formula):
                text, ignored = quoted(factor), _replacing(node, at, Constant(1.0))
                yield _Mutation(Slip.IGNORED_FACTOR, f"Ignoring `{text}`", text, ignored)
    if operator in _SWAPS and (operator not in ("*", "/") or _is_correction(last, formula)):
        other = _SWAPS[operator]
        says = f"Taking {other} for {operator}"
        if operator in _OPERATOR_WORDS:
            says = f"{_OPERATOR_WORDS[other]} `{quoted(last)}` by mistake"
        yield _Mutation(Slip.SWAPPED_OPERATOR, says, quoted(last), replace(node, operator=other))
    for at, operand in enumerate(operands):
        chain = {operator, getattr(operand, "operator", "")}
        is_chain = chain <= {*SUMS} or chain <= {"*", "/"}
        for each in _mutations(operand, formula):
            changed = _replacing(node, at, each.tree)
            yield each._replace(tree=changed, is_inner=each.is_inner or not is_chain)


def _is_correction(factor: Node, formula: Formula) -> bool:
    """Whether it is a plain factor that varies. To ignore another gives the wrong dimension."""
    names = tree.free_names(factor)
    if isinstance(factor, Operation) and factor.operator in ("*", "/", "sqrt", "cbrt", "**"):
        return bool(names) and not any(formula.inputs[name].dimension for name in names)
    if isinstance(factor, Name):
        return not formula.inputs[factor.name].dimension
    return bool(names)


def _replacing(node: Operation, at: int, operand: Node) -> Node:
    return replace(node, operands=(*node.operands[:at], operand, *node.operands[at + 1 :]))


def _with(node: Node, old: Node, new: Node) -> Node:
    if isinstance(node, Operation):
        return replace(node, operands=tuple(_with(each, old, new) for each in node.operands))
    return new if node == old else node


def quoted(node: Node) -> str:
    """A part of a formula much as its author typed it."""
    text = _text(node, 0)
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "..."


def _text(node: Node, outer: int) -> str:
    """`outer` is how tightly the surroundings bind."""
    match node:
        case Name(name):
            return name
        case Constant(value, unit):
            return f"{value:g}" if unit == PLAIN else f"'{value:g} {unit.spelling}'"
        case Pi():
            return "pi"
        case Operation("neg", (operand,)):
            return f"-{_text(operand, 2)}"
        case Operation(operator, (a, b)) if not operator.isalnum():
            level = {"*": 2, "/": 2, "%": 2, "**": 4}.get(operator, 1)
            sign = operator if operator == "**" else f" {operator} "
            text = f"{_text(a, level)}{sign}{_text(b, level + 1)}"
            return f"({text})" if level < outer else text
        case Operation(operator, operands):
            return f"{operator}({', '.join(_text(each, 0) for each in operands)})"
    return f"{node.function}(...)"
