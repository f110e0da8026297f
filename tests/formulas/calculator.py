"""Keys a line of MathML into a calculator: it reads the numbers and signs, and ignores units."""

import math
import re
from decimal import Decimal
from xml.etree import ElementTree

_SIGNS = {"−": "-", "×": "*", "≤": "<=", "≥": ">=", "=": "==", "≠": "!="}
_DIGITS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-")
_TRIGONOMETRY = ("sin", "cos", "tan")


class NotArithmeticError(Exception):
    """The line is an instruction in words, such as "rounded up"."""


def number(text):
    plain = re.sub(r"\s×\s10", "e", text.strip("()")).translate(_DIGITS)
    return float(re.match(r"[-\d.e]+", plain)[0])


def is_printed_as(keyed, result):
    """Whether `keyed` rounds to the first number in `result`, which has at least four figures."""
    printed = Decimal(repr(number(re.search("<mn>(.*?)</mn>", result)[1]))).normalize()
    last_place = min(printed.as_tuple().exponent, printed.adjusted() - 3)
    return abs(keyed - float(printed)) <= 0.5000001 * 10.0**last_place


def key_in(mathml, degrees=False):
    """`degrees` is the calculator's mode for inverse trigonometry."""
    names = {"pi": math.pi, "e": math.e, "ln": math.log, "min": min, "max": max, "abs": abs}
    names |= {name: getattr(math, name) for name in (*_TRIGONOMETRY, "log10", "log2", "radians")}
    for name in _TRIGONOMETRY:
        inverse = getattr(math, f"a{name}")
        names[f"a{name}"] = lambda x, f=inverse: math.degrees(f(x)) if degrees else f(x)
    return eval(_keys(ElementTree.fromstring(mathml)), {"__builtins__": {}}, names)


def _keys(element):
    tag, text = element.tag, element.text or ""
    if tag == "mtable":
        *cases, (otherwise, _) = element
        tests = (f"{_keys(value)} if {_keys(when[0][1])} else " for value, when in cases)
        return f"({''.join(tests)}{_keys(otherwise)})"
    if tag == "mtext" and text.strip() in ("and", "or", "not"):
        return f" {text.strip()} "
    if tag.startswith("munder") or (tag == "mtext" and re.search(r"[a-z]\xa0", text)):
        raise NotArithmeticError
    if tag == "mn":
        return f"({number(text)!r})"
    if tag in ("mi", "mo", "mspace", "mtext"):
        return {"mspace": "*", "mtext": ""}.get(tag, _SIGNS.get(text, text.replace("π", "pi")))
    inside = [_keys(each) for each in element]
    if tag == "msup" and inside[0] in _TRIGONOMETRY:
        return f"a{inside[0]}" if "-" in inside[1] else f"{inside[0]} {inside[1]}"
    if inside[0].startswith(("sin ", "cos ", "tan ")):
        name, power = inside[0].split()
        return f"({name}({'radians' * ('°' in ''.join(element.itertext()))}{inside[1]})**{power})"
    if tag == "msub" and inside[0] == "log":
        return f"log{element[1].text}"
    if inside[0] in _TRIGONOMETRY and "°" in "".join(element.itertext()):
        return f"{inside[0]}(radians{inside[1]})"
    if inside[0] in ("|", "{"):
        return f"abs({inside[1]})" if inside[0] == "|" else inside[1]
    forms = {"mfrac": "({}/{})", "msqrt": "({}**0.5)", "mroot": "({}**(1/{}))", "msup": "({}**{})"}
    if tag in forms:
        return forms[tag].format(*inside)
    return "".join(inside) if "," in inside or inside[0] == "(" else f"({''.join(inside)})"
