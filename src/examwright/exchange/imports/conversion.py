"""The conversion of a question from Moodle into the entries of a template."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from examwright.errors import UserError
from examwright.exchange.imports.cloze_fields import split_cloze
from examwright.exchange.imports.expressions import free_name, translate
from examwright.exchange.imports.model import MoodleAnswer, MoodleQuestion, RichText, number_in
from examwright.exchange.imports.prose import EmbeddedPicture, as_markdown
from examwright.exchange.imports.wildcards import givens_of, unit_spelling
from examwright.exchange.notices import quoted
from examwright.formulas.units import parse_unit

TemplateEntries = dict[str, Any]

_FULL = 99.99  # per cent; Moodle's thirds add up to no more
_NAMES_LETTERS = re.compile(r"\b[A-Ea-e]\)? (?:and|or|&) \(?[A-Ea-e]\b")
_NO_ANSWER = "No model answer came with this question."
_LONGEST_TITLE = 80
_MOST_LINES = 30


@dataclass(frozen=True)
class Converted:
    entries: TemplateEntries  # without its figures, whose files have no names yet
    pictures: tuple[EmbeddedPicture, ...]
    notes: tuple[str, ...]  # what changed on the way


def convert(question: MoodleQuestion) -> Converted:
    """The question as a template's entries. A `UserError` says why it cannot be one."""
    if question.fault:
        raise UserError(question.fault)
    return _Converter(question).converted()


class _Converter:
    def __init__(self, question: MoodleQuestion) -> None:
        self._question = question
        self._notes: list[str] = []
        self._names: dict[str, str] = {}  # by wildcard
        for each in question.wildcards:
            self._names[each.name] = free_name(each.name, {*self._names.values(), "values"})
        self._used: set[str] = set()
        self._worked: dict[str, str] = {}  # a name for each {=formula}
        self._derived: TemplateEntries = {}
        self._working: list[TemplateEntries] = []
        numeric = dict.fromkeys(("numerical", "calculated", "calculatedsimple"), self._numeric)
        self._steps: dict[str, Callable[[MoodleQuestion], TemplateEntries]] = {
            **numeric,
            **dict.fromkeys(("multichoice", "calculatedmulti"), self._choice),
            **dict.fromkeys(("matching", "match"), self._matching),
            "truefalse": self._true_or_false,
            "essay": self._essay,
            "shortanswer": self._short_answer,
        }

    def converted(self) -> Converted:
        question = self._question
        if question.kind in ("cloze", "multianswer"):
            rich, fields = split_cloze(question)
            fields[-1].feedback = question.feedback
        elif question.kind in self._steps:
            rich, fields = question.text, [question]
        elif question.kind == "description":
            raise UserError("It is a description, which asks nothing.")
        else:
            raise UserError(f"Questions of type {quoted(question.kind)} have no equivalent.")
        text, pictures = as_markdown(rich, self._in_question)
        if not text and not pictures:
            raise UserError("It has no text.")
        steps = [self._step(each, number, len(fields)) for number, each in enumerate(fields, 1)]
        title = " ".join((question.name or re.sub(r"[\\*`]", "", text) or "Question").split())
        if fields[0] is question and not pictures and "formula" not in steps[0]:
            steps[0]["ask"], text = text, ""
        elif fields[0] is not question:
            for number, step in enumerate(steps, start=1):
                step["ask"] = f"Fill in blank [{number}]."
        used = [each for each in question.wildcards if self._names[each.name] in self._used]
        entries = {
            "title": title if question.name else title[:_LONGEST_TITLE],
            "text": text,
            "given": givens_of(used, self._names, self._notes) | self._derived,
            "step": [*self._working, *steps],
        }
        return Converted(entries, tuple(pictures), tuple(dict.fromkeys(self._notes)))

    def _step(self, question: MoodleQuestion, number: int, count: int) -> TemplateEntries:
        name = free_name("answer" if count == 1 else f"blank_{number}", self._names.values())
        marks = round(question.marks, 2)
        if marks <= 0:
            self._notes.append("It was worth no marks, and is now worth one.")
        made = self._steps[question.kind](question)
        return {"name": name, "ask": "", "marks": marks if marks > 0 else 1, **made}

    def _formula(self, php: str) -> tuple[str, set[str]]:
        formula, read = translate(php, self._names)
        self._used |= read
        return formula, read

    def _name_for(self, braced: str, keep: Callable[[str, str], object]) -> str | None:
        if braced in self._names:
            self._used.add(self._names[braced])
            return self._names[braced]
        if not (braced.startswith("=") and self._question.kind.startswith("calculated")):
            return None
        formula = self._formula(braced[1:])[0]
        if formula not in self._worked:
            self._worked[formula] = free_name("y", [*self._names.values(), *self._worked.values()])
            keep(self._worked[formula], formula)
        return self._worked[formula]

    def _in_question(self, braced: str) -> str | None:
        return self._name_for(braced, lambda name, x: self._derived.update({name: {"formula": x}}))

    def _in_answer(self, braced: str) -> str | None:
        return self._name_for(
            braced, lambda name, x: self._working.append({"name": name, "formula": x})
        )

    def _text(self, rich: RichText, what: str) -> str:
        """Markdown for a part of the question, without which it cannot be set."""
        text, pictures = as_markdown(rich, self._in_answer)
        if pictures:
            raise UserError(f"It has a picture in {what}, where a template takes only text.")
        return text

    def _remark(self, rich: RichText, with_values: bool = True) -> str:
        """Markdown for feedback, which is left out if it cannot be converted."""
        try:
            text, pictures = as_markdown(rich, self._in_answer if with_values else lambda _: None)
        except UserError as error:
            self._notes.append(f"Some feedback was left out. {error.cause}")
            return ""
        if pictures:
            self._notes.append("A picture in its feedback was left out.")
        if with_values:
            return text
        # An option's feedback is the same for every student, so it names the wildcard.
        for wildcard in self._names:
            text = text.replace(f"{{{wildcard}}}", wildcard)
        return text.replace('{{ "{" }}', "{")

    def _numeric(self, question: MoodleQuestion) -> TemplateEntries:
        answers = [each for each in question.answers if each.text.text.strip() not in ("*", "")]
        key = next((each for each in answers if each.percent >= _FULL), None)
        if not key:
            raise UserError("None of its answers earns full marks.")
        unit = unit_spelling(question.unit)
        formula, read = self._value(key, unit)
        same = (x for x in answers if x.percent >= _FULL and self._value(x, unit)[0] == formula)
        alike = [each for each in same if each.tolerance_kind == key.tolerance_kind]
        key = max(alike, key=lambda each: each.tolerance)
        mistakes = []
        for each in (each for each in answers if each is not key):
            wrong, its = self._value(each, unit)
            read |= its
            if wrong == formula:
                if each.percent < _FULL or each.tolerance_kind != key.tolerance_kind:
                    self._notes.append(
                        "Credit for an answer within a wider tolerance was left out."
                    )
                continue
            is_right = each.percent >= _FULL
            if is_right and self._tolerance(each, unit) != self._tolerance(key, unit):
                self._notes.append("Its right answers now all have the tolerance of the first.")
            usual = "This is accepted too." if is_right else "This is not the answer."
            says = self._remark(each.feedback, with_values=False) or usual
            credit = 1 if is_right else round(min(max(each.percent, 0), 100) / 100, 4)
            mistakes.append({"formula": wrong, "says": says, "credit": credit or None})
        asked = f" in {self._text(RichText(question.unit, 'plain_text'), 'its unit')}" * bool(
            question.unit
        )
        return {
            "ask": "Give the answer." if unit else f"Give the answer{asked} as a number alone.",
            "formula": formula,
            "numbers_in": dict.fromkeys(sorted(read), "") if unit else None,
            "unit": unit,
            "tolerance": self._tolerance(key, unit),
            "mistake": mistakes,
            "note": self._remark(question.feedback),
        }

    def _value(self, answer: MoodleAnswer, unit: str) -> tuple[str, set[str]]:
        if self._question.kind.startswith("calculated"):
            formula, read = self._formula(answer.text.text)
        else:
            formula, read = f"{number_in(answer.text.text, 'answer'):.15g}", set()
        if unit and not read:
            is_number = re.fullmatch(r"-?[0-9.]+(?:e[-+]?[0-9]+)?", formula)
            formula = f"'{formula} {unit}'" if is_number else f"({formula}) * '1 {unit}'"
        return formula, read

    def _tolerance(self, key: MoodleAnswer, unit: str) -> str:
        if not key.tolerance:
            return "exact"
        if key.tolerance_kind == "nominal":
            # A bare per cent sign would mean a share of the key.
            spelling = "percent" if unit and parse_unit(unit).pretty == "%" else unit
            return f"{key.tolerance:.12g} {spelling}".strip()
        if key.tolerance_kind == "geometric":
            self._notes.append("Its geometric tolerance became a relative one.")
        return f"{key.tolerance * 100:.12g}%"

    def _choice(self, question: MoodleQuestion) -> TemplateEntries:
        answers = [each for each in question.answers if each.text.text.strip()]
        right = [each.percent >= _FULL if question.single else each.percent > 0 for each in answers]
        if not any(right):
            raise UserError("None of its options earns full marks.")
        if question.single and sum(right) > 1:
            raise UserError("It takes one option but accepts several, which a template cannot.")
        if question.single and any(x.percent and x.percent < _FULL for x in answers):
            self._notes.append("Part marks and penalties for its other options were left out.")
        options = [
            {
                "text": self._text(each.text, "an option"),
                "correct": is_right or None,
                "says": self._remark(each.feedback, with_values=False),
            }
            for each, is_right in zip(answers, right, strict=True)
        ]
        names_letters = any(_NAMES_LETTERS.search(str(each["text"])) for each in options)
        return {
            "ask": "Choose." if question.single else "Choose all that apply.",
            "several": None if question.single else True,
            "shuffle": None if question.shuffle and not names_letters else False,
            "options": options,
            "explanation": self._remark(question.feedback),
        }

    def _true_or_false(self, question: MoodleQuestion) -> TemplateEntries:
        if len(question.answers) != 2:
            raise UserError("It does not have one true and one false answer.")
        # Old files have the words in the site's language, with true first.
        ordered = sorted(question.answers, key=lambda each: each.text.text.lower() == "false")
        answers = [
            MoodleAnswer(RichText(word), each.percent, each.feedback)
            for word, each in zip(("True", "False"), ordered, strict=True)
        ]
        fixed = MoodleQuestion(
            "", "", "", feedback=question.feedback, answers=answers, shuffle=False
        )
        return self._choice(fixed) | {"ask": "True or false?"}

    def _matching(self, question: MoodleQuestion) -> TemplateEntries:
        sides = [
            [self._text(left, "a pair"), self._text(RichText(right, "plain_text"), "a pair")]
            for left, right in question.pairs
        ]
        return {
            "ask": "Match them.",
            "pairs": [pair for pair in sides if all(pair)],
            "extra": [right for left, right in sides if right and not left],
            "explanation": self._remark(question.feedback),
        }

    def _essay(self, question: MoodleQuestion) -> TemplateEntries:
        model = [self._remark(each) for each in (question.grader_info, question.feedback)]
        return {
            "ask": "Write your answer.",
            "answer": "\n\n".join(dict.fromkeys(filter(None, model))) or _NO_ANSWER,
            "lines": question.lines and min(max(question.lines, 1), _MOST_LINES),
        }

    def _short_answer(self, question: MoodleQuestion) -> TemplateEntries:
        accepted = [
            self._text(RichText(each.text.text, "plain_text"), "an answer")
            + ("" if each.percent >= _FULL else f" ({each.percent:g} %)")
            for each in question.answers
            if each.percent > 0
        ]
        if not accepted:
            raise UserError("None of its answers earns marks.")
        self._notes.append("A short answer becomes a written part, which a person marks.")
        model = "\n\n".join(filter(None, ["; or ".join(accepted), self._remark(question.feedback)]))
        return {"ask": "Write your answer.", "answer": model, "lines": 1}
