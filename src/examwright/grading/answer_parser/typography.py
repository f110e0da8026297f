"""One plain form for what different keyboards and editors write."""

import re
import unicodedata

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
_LOWERED = str.maketrans(_RAISED, "0123456789+-")
_RAISED_RUN = re.compile(f"\\^?(-?[{_RAISED}]+)")
_SUBSCRIPT_RUN = re.compile("[₀-₉]+")
_VULGAR = re.compile("[¼-¾⅐-⅞]")
_RAISED_FRACTION = re.compile(f"([{_RAISED}]+)[⁄/]([₀-₉]+)")
# These come before Unicode's own folding, which would turn º into o and ´ into a space.
_LOOK_ALIKES = str.maketrans(
    {
        **dict.fromkeys("−–—‐‑‒―﹣➖", "-"),
        **dict.fromkeys("º˚", "°"),
        **dict.fromkeys("’‘′´`ʼ", "'"),
        **dict.fromkeys("”“″„", '"'),
        **dict.fromkeys("⋅∙•・", "·"),
        **dict.fromkeys("✕✖⨯", "×"),
        **dict.fromkeys("≅≃≒∼", "≈"),
        **{"∗": "*", "ˆ": "^", "÷": "/", "∕": "/", "٫": ".", "。": ".", "٬": "'", "٪": "%"},
    }
)
_LATEX_WORDS = {
    **{"times": "×", "cdot": "·", "approx": "≈", "sim": "~", "pm": "±", "pi": "π", "mu": "μ"},
    **{"Omega": "Ω", "circ": "°", "degree": "°", "sqrt": "√", "le": "≤", "leq": "≤", "ge": "≥"},
    **{"geq": "≥", "neq": "≠", "ne": "≠", "left": "", "right": "", "quad": " "},
}
_LATEX_WRAPPER = re.compile(r"\\(?:text|mathrm|textrm|mathbf|textbf|boxed|rm) ?\{([^{}]*)\}")
_LATEX_FRACTION = re.compile(r"\\[dt]?frac ?\{([\w.\\]*)\} ?\{([\w.]*)\}")
_LATEX_WORD = re.compile(r"\\([A-Za-z]+) ?")
_NO_ANSWER = {"", "-", "--", "---", "_", "__", "___"}


def is_blank(text: str) -> bool:
    """Whether it is empty, or only the dash that Moodle and people put for no answer."""
    if text[:1].isalnum():
        return False
    return len(text.strip()) < 200 and plain(text).lstrip("'") in _NO_ANSWER


def plain(text: str) -> str:
    """The text with ASCII digits and signs, single spaces, ^ for powers and ; for a new line."""
    if not text.isascii():
        text = _plain_characters(text)
    if "\\" in text or "$" in text or "{" in text:
        text = _without_latex(text)
    text = re.sub("<sup>([^<]{1,9})</sup>", r"^\1", text)
    lines = (" ".join(line.split()) for line in text.splitlines())
    return "; ".join(filter(None, lines))


def _plain_characters(text: str) -> str:
    text = text.translate(_LOOK_ALIKES).replace("⁰C", "°C")
    # Folding would run 1½ together as 11/2, and 10³ as 103.
    text = _VULGAR.sub(r" \g<0>", text)
    text = _RAISED_FRACTION.sub(
        lambda found: f" {unicodedata.normalize('NFKC', f'{found[1]}/{found[2]}')}", text
    )
    text = _RAISED_RUN.sub(lambda found: f"^{found[1].translate(_LOWERED)}", text)
    text = _SUBSCRIPT_RUN.sub(r"_\g<0>", text)
    text = unicodedata.normalize("NFKC", text).replace("⁄", "/").translate(_LOOK_ALIKES)
    kept = (each for each in text if unicodedata.category(each) != "Cf" and each != "\ufe0f")
    return "".join(str(unicodedata.decimal(each, each)) for each in kept)


def _without_latex(text: str) -> str:
    text = text.strip()
    if text.count("$") > 1:
        text = re.sub(r"\$([^$]+)\$", r"\1", text.replace("$$", "$"))
    text = re.sub(r"\\[()\[\]!]", "", text)
    text = re.sub(r"\\[,;: ]", " ", text).replace("\\%", "%").replace("{,}", ",")
    text = _LATEX_WRAPPER.sub(r"\1", _LATEX_WRAPPER.sub(r"\1", text))
    text = _LATEX_FRACTION.sub(r" \1/\2", text)
    text = _LATEX_WORD.sub(lambda found: _LATEX_WORDS.get(found[1], f"{found[1]} "), text)
    text = re.sub(r"\^\{?°\}?", "°", text)
    return text.replace("{", "(").replace("}", ")")
