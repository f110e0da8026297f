"""A calculated question's formulas, which are PHP, in the language of templates."""

import ast
import keyword
import re
import unicodedata
from collections.abc import Collection, Mapping

from examwright.errors import UserError
from examwright.exchange.notices import quoted
from examwright.formulas.parser import SYNTAX_WORDS

_SAME = "abs acos asin atan ceil cos cosh exp floor log10 sin sinh sqrt tan tanh"
# By name and number of arguments; A and B stand for the arguments.
_FUNCTIONS = {
    **{(name, 1): f"{name}(A)" for name in _SAME.split()},
    ("pi", 0): "pi",
    ("log", 1): "ln(A)",
    ("log", 2): "ln(A) / ln(B)",
    ("log1p", 1): "ln(1 + A)",
    ("expm1", 1): "exp(A) - 1",
    ("pow", 2): "A ** B",
    ("atan2", 2): "atan2(A, B)",
    ("asinh", 1): "ln(A + sqrt(A ** 2 + 1))",
    ("acosh", 1): "ln(A + sqrt(A ** 2 - 1))",
    ("atanh", 1): "ln((1 + A) / (1 - A)) / 2",
    ("deg2rad", 1): "A * pi / 180",
    ("rad2deg", 1): "A * 180 / pi",
    ("round", 1): "nearest(A)",
    ("round", 2): "nearest(A * 10 ** B) / 10 ** B",
    ("fmod", 2): "sign(A) * (abs(A) % abs(B))",
    ("%", 2): "sign(A) * (floor(abs(A)) % floor(abs(B)))",  # PHP drops the decimals first
}
_OPERATORS = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow)
_WILDCARD = re.compile(r"\{([^{}]+)\}")
_UNAVAILABLE = {*SYNTAX_WORDS, *keyword.kwlist, "pi", "true", "false", "none", "self", "range"}
_UNAVAILABLE |= {*_SAME.split(), "min", "max", "ln", "log", "sign", "nearest", "atan2", "kit"}
_LONGEST = 2000
_LONGEST_NAME = 30


def free_name(wanted: str, taken: Collection[str]) -> str:
    """The nearest name to `wanted` that a template allows."""
    letters = unicodedata.normalize("NFKD", wanted).encode("ascii", "ignore").decode()
    stem = re.sub(r"\W+", "_", letters).strip("_")[:_LONGEST_NAME]
    stem = stem if stem[:1].isalpha() else f"x{stem}"
    name, number = stem, 1
    while name in taken or name in _UNAVAILABLE:
        number += 1
        name = f"{stem}_{number}"
    return name


def translate(formula: str, names: Mapping[str, str]) -> tuple[str, set[str]]:
    """The formula, and the names that it reads. `names` maps each wildcard to its given."""
    read = set()

    def given(found: re.Match[str]) -> str:
        if found[1] not in names:
            raise UserError(f"The wildcard {quoted(found[0])} has no range or values.")
        read.add(names[found[1]])
        return f"({names[found[1]]})"

    unreadable = UserError(f"The formula {quoted(formula)} cannot be read.")
    if len(formula) > _LONGEST or "#" in formula:
        raise unreadable
    text = " ".join(_WILDCARD.sub(given, formula).split())
    try:
        translated = _translated(ast.parse(text, mode="eval").body, read)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise unreadable from None
    return translated, read


def _translated(node: ast.expr, names: Collection[str]) -> str:
    match node:
        case ast.Constant(value) if type(value) in (int, float):
            text = repr(value)
        case ast.Name(name) if name in names:
            text = name
        case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
            text = f"{'-' * isinstance(sign, ast.USub)}({_translated(operand, names)})"
        case ast.BinOp(left, ast.Mod(), right):
            text = _called("%", [_translated(left, names), _translated(right, names)])
        case ast.BinOp(left, operator, right) if isinstance(operator, _OPERATORS):
            sides = (ast.Name(f"({_translated(side, names)})") for side in (left, right))
            text = ast.unparse(ast.BinOp(next(sides), operator, next(sides)))
        case ast.BinOp(_, ast.BitXor(), _):
            raise UserError("Its formula has ^, which in Moodle is not a power; use pow(a, b).")
        case ast.Call(ast.Name(name), arguments, []):
            text = _called(name.lower(), [_translated(each, names) for each in arguments])
        case _:
            raise UserError(
                f"Its formula has {quoted(ast.unparse(node))}, which has no equivalent."
            )
    if len(text) > _LONGEST:
        raise UserError("Its formula is too long.")
    return ast.unparse(ast.parse(text, mode="eval"))  # which drops the needless brackets


def _called(name: str, arguments: list[str]) -> str:
    if name in ("min", "max") and len(arguments) > 1:
        return f"{name}({', '.join(arguments)})"
    if (name, len(arguments)) not in _FUNCTIONS:
        raise UserError(f"Its formula calls {name[:30]}(), which has no equivalent.")
    pattern = _FUNCTIONS[name, len(arguments)]
    return re.sub("[AB]", lambda found: f"({arguments['AB'.index(found[0])]})", pattern)
