"""The GIFT reader. A question's type is told from its answers in the order that Moodle tries."""

import re
from collections.abc import Iterator

from examwright.errors import UserError
from examwright.exchange.imports.model import MoodleAnswer, MoodleQuestion, RichText, number_in

# Each escaped character hides as a control character until the question has been cut up.
_HIDDEN = {":": "\x01", "#": "\x02", "=": "\x03", "{": "\x04", "}": "\x05", "~": "\x06"}
_HIDDEN |= {"n": "\x07", "\\": "\x08"}
_SHOWN = str.maketrans({**{code: each for each, code in _HIDDEN.items()}, "\x07": "\n"})
_FORMATS = {"html": "html", "markdown": "markdown", "plain": "plain_text"}
_DEFAULT_FORMAT = "moodle_auto_format"
_WEIGHT = re.compile(r"%(-?[0-9]+(?:[.,][0-9]*)?)%")
_GAP = "_____"


def read_gift(text: str) -> list[MoodleQuestion]:
    questions, category = [], ""
    for line, block in _blocks(text):
        while block.startswith("$CATEGORY:"):
            first, _, block = (part.strip() for part in block.partition("\n"))
            category = first.removeprefix("$CATEGORY:").strip().translate(_SHOWN)
        if block:
            question = MoodleQuestion("description", "", f"line {line}", category)
            try:
                _fill(question, block)
            except UserError as error:
                question.fault = error.cause
            questions.append(question)
    # Any prose is a run of descriptions, so those alone do not make a file GIFT.
    return questions if "{" in text else []


def _blocks(text: str) -> Iterator[tuple[int, str]]:
    """What lies between blank lines, without comments, and the line on which it starts."""
    text = re.sub("[\x01-\x08]", "", text)
    text = re.sub(r"\\([:#={}~n\\])", lambda found: _HIDDEN[found[1]], text)
    lines: list[str] = []
    start = 0
    for number, line in enumerate([*text.split("\n"), ""], start=1):
        if not line.strip() and lines:
            yield start, "\n".join(lines).strip()
            lines = []
        elif line.strip() and not line.lstrip().startswith("//"):
            start = start if lines else number
            lines.append(line)


def _rich(text: str, default_format: str) -> RichText:
    text = text.strip()
    if named := re.match(r"\[(html|markdown|plain|moodle)\]", text):
        text, default_format = text[named.end() :], _FORMATS.get(named[1], _DEFAULT_FORMAT)
    return RichText(text.translate(_SHOWN).strip(), default_format)


def _fill(question: MoodleQuestion, block: str) -> None:
    if titled := re.match("::(.*?)::", block, re.DOTALL):
        question.name, block = titled[1].translate(_SHOWN).strip(), block[titled.end() :]
    if "{" not in block and "}" not in block:
        return
    parts = re.fullmatch(r"([^{}]*)\{([^{}]*)\}([^{}]*)", block)
    if not parts:
        raise UserError(
            "Its braces do not make one pair. A blank line ends a question,"
            " and a brace in the text needs a backslash before it."
        )
    before, answers, after = parts.groups()
    question.text = _rich(before + (_GAP + after if after.strip() else ""), _DEFAULT_FORMAT)
    if "####" in answers:
        answers, _, feedback = answers.rpartition("####")
        question.feedback = _rich(feedback, question.text.format)
    _fill_answers(question, answers.strip())


def _fill_answers(question: MoodleQuestion, answers: str) -> None:
    style = question.text.format
    verdict, *remarks = answers.split("#", 2)
    if not answers:
        question.kind = "essay"
    elif answers.startswith("#"):
        question.kind = "numerical"
        pieces = _pieces(answers[1:].partition("~")[0], "=")
        question.answers = [_numerical(_answer(piece, 100, style)) for piece in pieces]
    elif "~" in answers:
        question.kind, question.single = "multichoice", "=" in answers
        question.answers = [
            _answer(piece.removeprefix("="), 100 * piece.startswith("="), style)
            for piece in _pieces(answers.replace("=", "~="), "~")
        ]
    elif "=" in answers and "->" in answers:
        question.kind = "matching"
        question.pairs = [_pair(piece, style) for piece in _pieces(answers, "=")]
    elif verdict.strip() in ("T", "TRUE", "F", "FALSE"):
        question.kind = "truefalse"
        wrong, right = (_rich(each, style) for each in [*remarks, "", ""][:2])
        question.answers = [
            MoodleAnswer(RichText(word), 100, right)
            if word[0] == verdict[0].lower()
            else MoodleAnswer(RichText(word), 0, wrong)
            for word in ("true", "false")
        ]
    else:
        question.kind = "shortanswer"
        question.answers = [_answer(piece, 100, style) for piece in _pieces(answers, "=")]


def _pieces(answers: str, separator: str) -> list[str]:
    return [piece.strip() for piece in answers.split(separator) if piece.strip()]


def _answer(piece: str, percent: float, style: str) -> MoodleAnswer:
    if weight := _WEIGHT.match(piece):
        percent, piece = number_in(weight[1], "weight"), piece[weight.end() :]
    text, _, feedback = piece.partition("#")
    return MoodleAnswer(_rich(text, style), percent, _rich(feedback, style))


def _numerical(answer: MoodleAnswer) -> MoodleAnswer:
    """An answer written as "3.14:0.005" or "1..5"."""
    text, _, margin = answer.text.text.partition(":")
    tolerance = abs(number_in(margin, "tolerance")) if margin.strip() else 0.0
    if ".." in text:
        low, high = (number_in(end, "answer") for end in text.split("..", 1))
        text, tolerance = f"{(low + high) / 2:.15g}", abs(high - low) / 2
    return MoodleAnswer(RichText(text), answer.percent, answer.feedback, tolerance)


def _pair(piece: str, style: str) -> tuple[RichText, str]:
    left, arrow, right = piece.partition("->")
    if not arrow:
        raise UserError("One of its pairs has no '->'.")
    return _rich(left, style), right.translate(_SHOWN).strip()
