"""The number at the start of a text: separators, powers of ten, fractions, pi and roots."""

import math
import re

from examwright.grading.answer_parser.parsed_answers import RefusedError

_SPACED = r"[1-9][0-9]{0,2}(?:[ '_][0-9]{3})+(?![0-9]|/[0-9])(?:[.,][0-9]+)?"
_SPACED_DECIMALS = r"0[.,]0[0-9]{2}(?: [0-9]{3})* [0-9]{1,3}(?![0-9.,/^])"
_DIGITS = re.compile(
    rf"{_SPACED}|{_SPACED_DECIMALS}|[.,]?[0-9]+(?:[.,][0-9]+)*(?:\.(?=[eE][-+0-9]))?"
)
_SIGN = re.compile(
    r"(?:(?:minus|negative|neg\.?|-ve|moins|menos|meno|минус) |负"
    r"|(?P<plus>\+|\(\+\)|plus )|-|\(-\)) ?",
    re.IGNORECASE,
)
_POWER = r"(?:\^|\*\*) ?(?:\( ?([-+]? ?[0-9]+) ?\)|([-+]? ?[0-9]+))(?![.,]?[0-9])"
_TEN_TO_THE = re.compile(rf"10 ?{_POWER}")
_EXPONENT = re.compile(
    rf" ?(?:[x×*·.] ?(?:10 ?{_POWER}|\(10 ?{_POWER}\)|10(-[0-9]{{1,2}})(?![.,]?[0-9]))"
    rf"| 10 ?{_POWER}|(?:[x×*] ?)?e ?([-+]? ?[0-9]+)(?![.,]?[0-9]))",
    re.IGNORECASE,
)
_MIXED = re.compile(r"([0-9]+)(?: | and |-)([0-9]+) ?/ ?([0-9]+)(?![.,]?[0-9])")
_PI = re.compile(r" ?[x×*·]? ?(?:π|pi(?![a-z]))", re.IGNORECASE)
_ROOT = re.compile(r" ?[x×*·]? ?(?:√|sqrt) ?(?:\(([0-9.,]+)\)|([0-9]+(?:[.,][0-9]+)?))")
_OVER = re.compile(r" ?/ ?(?=[0-9.π√]|pi\b|sqrt)")
_RAISED_POINT = re.compile(r"(?<=[0-9])·(?=[0-9])(?!10 ?(?:\^|\*\*|-[0-9]))")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3})+|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}")
_MARK_NAMES = {",": "comma", ".": "point"}
_LARGEST_POWER = 300


def take_number(text: str, decimal_mark: str | None) -> tuple[float, str] | None:
    """The number that `text` starts with and the rest of the text, or None if there is none."""
    text = _RAISED_POINT.sub(".", text)
    sign = _SIGN.match(text)
    found = _unsigned(text[sign.end() :] if sign else text, decimal_mark)
    if not found:
        return None
    value, rest = found
    if not math.isfinite(value):
        raise out_of_range()
    return (-value if sign and not sign["plus"] else value), rest


def out_of_range() -> RefusedError:
    return RefusedError("unreadable", "The number is too large or too small to be an answer.")


def _unsigned(text: str, decimal_mark: str | None) -> tuple[float, str] | None:
    if (mixed := _MIXED.match(text)) and int(mixed[2]) < int(mixed[3]):
        return float(mixed[1]) + int(mixed[2]) / int(mixed[3]), text[mixed.end() :]
    found = _product(text, decimal_mark)
    if not found or not (over := _OVER.match(found[1])):
        return found
    after = found[1][over.end() :]
    below = _factor(after, decimal_mark)
    if not below or below[1].lstrip()[:1] in ("π", "√"):
        return found
    if not below[0]:
        raise RefusedError("unreadable", "The fraction divides by zero.")
    return found[0] / below[0], below[1]


def _product(text: str, decimal_mark: str | None) -> tuple[float, str] | None:
    """A numeral, pi or a root, or a numeral times one of those."""
    if power := _TEN_TO_THE.match(text):
        return _scaled(1.0, power), text[power.end() :]
    found = _factor(text, decimal_mark)
    if not found:
        return None
    value, rest = found
    if exponent := _EXPONENT.match(rest):
        return _scaled(value, exponent), rest[exponent.end() :]
    constant = _constant(rest, decimal_mark)
    return (value * constant[0], constant[1]) if constant else found


def _factor(text: str, decimal_mark: str | None) -> tuple[float, str] | None:
    if digits := _DIGITS.match(text):
        numeral = digits[0]
        if numeral.endswith(".10") and re.match(r" ?\^", text[digits.end() :]):
            numeral = numeral[:-3]  # 2,5.10^3, as it is written in French
            if numeral.isdecimal():
                raise RefusedError("ambiguous", "The point may be a decimal point or a times sign.")
        return _numeral(numeral, decimal_mark), text[len(numeral) :]
    return None if text[:1] in "x×*· " else _constant(text, decimal_mark)


def _constant(text: str, decimal_mark: str | None) -> tuple[float, str] | None:
    if pi := _PI.match(text):
        return math.pi, text[pi.end() :]
    if root := _ROOT.match(text):
        return math.sqrt(_numeral(root[1] or root[2], decimal_mark)), text[root.end() :]
    return None


def _scaled(value: float, exponent: re.Match[str]) -> float:
    power = int(exponent[exponent.lastindex or 0].replace(" ", ""))
    if abs(power) > _LARGEST_POWER:
        raise out_of_range()
    # Through text, so that 1.1 x 10^3 is exactly what 1100 is.
    mantissa, _, own_power = f"{value:.15e}".partition("e")
    return float(f"{mantissa}e{int(own_power or 0) + power}")


def _numeral(numeral: str, decimal_mark: str | None) -> float:
    joined = re.sub("[ '_]", "", numeral)
    marks = re.sub("[0-9]", "", joined)
    if len(marks) == len(joined):
        raise RefusedError("unreadable", "There is no number in it.")
    if len(marks) > 1:
        return _with_several_marks(joined, marks)
    if marks and joined == numeral and _GROUPED.fullmatch(joined.replace(".", ",")):
        if (marks, decimal_mark) == (",", "."):
            return float(joined.replace(",", ""))
        # Calculators show a point everywhere, so in a course of commas a point proves nothing.
        if marks != (decimal_mark or "."):
            raise RefusedError(
                "ambiguous",
                f"The {_MARK_NAMES[marks]} in {numeral} may mark decimals or thousands.",
            )
    return float(joined.replace(",", "."))


def _with_several_marks(numeral: str, marks: str) -> float:
    whole, decimals = numeral, ""
    if marks[-1] != marks[0]:
        whole, _, decimals = numeral.rpartition(marks[-1])
    if len(set(marks[:-1])) == 1 and _GROUPED.fullmatch(whole.replace(".", ",")):
        return float(f"{re.sub('[.,]', '', whole)}.{decimals}")
    if "," in marks:
        raise RefusedError("ambiguous", f"{numeral} may be one number or several.")
    raise RefusedError("unreadable", f"{numeral} has more than one decimal point.")
