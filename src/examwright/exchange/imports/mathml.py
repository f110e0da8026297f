"""MathML as the LaTeX that templates hold."""

import re
from xml.etree.ElementTree import Element

from examwright.errors import UserError

_SHAPES = {
    "msub": "{%s}_{%s}",
    "msup": "{%s}^{%s}",
    "msubsup": "{%s}_{%s}^{%s}",
    "munder": r"\mathop{%s}_{%s}",
    "munderover": "{%s}_{%s}^{%s}",
    "mfrac": r"\frac{%s}{%s}",
}
_ROWS = {"math", "mrow", "mstyle", "mpadded", "semantics"}
_ACCENTS = {"¯": "bar", "‾": "bar", "―": "bar", "^": "hat", "˙": "dot", "¨": "ddot", "→": "vec"}
_INVISIBLE = dict.fromkeys(range(0x2061, 0x2065))


def latex_text(text: str) -> str:
    return re.sub(r"[{}_%$#&]", r"\\\g<0>", re.sub(r"[\\^~]", " ", text))


def latex_of(element: Element) -> str:
    for annotation in element.findall("semantics/annotation"):
        if "tex" in annotation.get("encoding", "").lower():
            return annotation.text or ""
    tag, text = element.tag, latex_text((element.text or "").translate(_INVISIBLE))
    parts = [latex_of(each) for each in element if not each.tag.startswith("annotation")]
    if tag == "mtext":
        return rf"\text{{{text}}}"
    if tag in ("mi", "mn", "mo"):
        return rf"\mathrm{{{text}}}" if tag == "mi" and len(text.strip()) > 1 else text.strip()
    if tag in _ROWS or tag == "mspace":
        return " ".join(parts)
    if tag == "msqrt":
        return rf"\sqrt{{{' '.join(parts)}}}"
    if tag == "mfenced":
        ends = latex_text(element.get("open", "(")), latex_text(element.get("close", ")"))
        return f"{ends[0]}{', '.join(parts)}{ends[1]}"
    if tag == "mroot" and len(parts) == 2:
        return rf"\sqrt[{parts[1]}]{{{parts[0]}}}"
    if tag == "mover" and len(parts) == 2 and (accent := _ACCENTS.get(element[1].text or "")):
        return rf"\{accent}{{{parts[0]}}}"
    if tag in _SHAPES and _SHAPES[tag].count("%s") == len(parts):
        return _SHAPES[tag] % tuple(parts)
    raise UserError(f"Its maths has <{tag[:20]}>, which cannot be converted.")
