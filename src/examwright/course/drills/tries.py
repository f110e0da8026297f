"""One try at one question: its answers marked as they come, its hints and its score."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from examwright.errors import UserError
from examwright.exams.model import Rules
from examwright.grading.answer_kinds.base import ParsedAnswer
from examwright.grading.answer_parser import Refusal
from examwright.grading.autograder import mark_answers, read_answer
from examwright.grading.verdicts import NOTHING, AutomaticMark
from examwright.practice.hints import Hint, claimable, credit_for, hints_for, rubric_of
from examwright.practice.spaced_repetition import Score
from examwright.practice.work import UNTOUCHED, PartWork, Work, current_part
from examwright.questions.model import Part, Template, WrittenStep
from examwright.questions.variants.variant import Variant
from examwright.store.marks import storable

LONGEST_ANSWER = 20_000

_UNNAMED = "Multiple choice"
_SKIPPED = AutomaticMark("blank", NOTHING, "You skipped this part.")


@dataclass(frozen=True)
class Try:
    """One variant of a template, and a learner's work on it so far.

    Each move returns the work as it would be afterwards. One made out of turn changes nothing, so
    a form that is sent twice counts once.
    """

    id: str
    template: Template
    variant: Variant
    work: Work
    moves: int
    rules: Rules

    @property
    def current(self) -> Part | None:
        return current_part(self.template, self.work)

    @property
    def is_named(self) -> bool:
        """Whether its title and id may be shown. A choice question's could be its answer."""
        return self.template.kind != "choice" or self.current is None

    @property
    def title(self) -> str:
        return self.template.title if self.is_named else _UNNAMED

    def work_on(self, part: Part) -> PartWork:
        return self.work.get(part.name, UNTOUCHED)

    def hints(self, part: Part) -> list[Hint]:
        return hints_for(part, self.variant)

    @cached_property
    def marked(self) -> Mapping[str, AutomaticMark]:
        """The parts that are done, by name."""
        typed = {name: each.typed for name, each in self.work.items() if each.typed}
        [marked] = mark_answers(self.template, [self.variant], [typed], self.rules)
        done = (part for part in self.template.parts if self.work_on(part).is_done(part))
        return {part.name: self._own_mark(part) or marked[part.name] for part in done}

    @property
    def score(self) -> Score:
        done = [part for part in self.template.parts if part.name in self.marked]
        credit = sum(
            credit_for(self.marked[x.name].marks, self.work_on(x).hints, len(self.hints(x)))
            for x in done
        )
        return Score(
            marks=sum((each.marks for each in self.marked.values()), Decimal(0)),
            out_of=self.template.marks,
            hints=sum(each.hints for each in self.work.values()),
            credit=round(credit / float(self.template.marks), 9),
        )

    def read(self, text: str) -> ParsedAnswer | Refusal | None:
        """How an answer to the current part would be taken. None if nothing is to be read."""
        if len(text) > LONGEST_ANSWER:
            return Refusal("unreadable", f"It is longer than {LONGEST_ANSWER:,} characters.")
        part = self.current
        if part is None:
            return None
        return read_answer(part, self.variant, text, self.rules.decimal_mark)

    def answering(self, name: str, text: str) -> Work | Refusal:
        """Answer a part. The wrong dimension is wrong, as in an exam; no other refusal counts."""
        if not self._is_open(name):
            return self.work
        read = self.read(text)
        if isinstance(read, Refusal) and read.kind != "wrong-dimension":
            return read
        return self._with(name, replace(self.work.get(name, UNTOUCHED), typed=text, unchecked=""))

    def keeping(self, name: str, text: str) -> Work:
        """Keep what is in a part's box, without marking it."""
        work = self.work.get(name, UNTOUCHED)
        if not self._is_open(name) or text == work.unchecked:
            return self.work
        return self._with(name, replace(work, unchecked=text[:LONGEST_ANSWER]))

    def has_answer(self, name: str, text: str) -> bool:
        return self.work.get(name, UNTOUCHED).typed == storable(text)

    def is_at(self, name: str, hints: int | None = None) -> bool:
        """Whether a part is the one to answer, with so many of its hints taken."""
        return self._is_open(name) and hints in (None, self.work.get(name, UNTOUCHED).hints)

    def hinting(self, name: str, number: int) -> Work:
        """Take a part's hint `number`, counting from 1."""
        part = self.current
        if not (part and self._is_open(name)):
            return self.work
        is_next = number == self.work_on(part).hints + 1 and number <= len(self.hints(part))
        return self._with(name, replace(self.work_on(part), hints=number)) if is_next else self.work

    def skipping(self, name: str, hints: int | None = None) -> Work:
        part = self.current if self.is_at(name, hints) else None
        return self._with(name, self._skipped(part)) if part else self.work

    def self_marking(self, name: str, claims: Mapping[int, str]) -> Work:
        """Claim marks for a written answer, by the line of the rubric, counting from 0."""
        part = self.current
        if not part or part.name != name or self._is_open(name):
            return self.work
        allowed = [claimable(line) for line in rubric_of(part.step_as(WrittenStep))]
        if any(at >= len(allowed) or each not in allowed[at] for at, each in claims.items()):
            raise UserError("The rubric does not offer those marks.", "Claim them in halves.")
        amounts = tuple(each[claims.get(at, "0")] for at, each in enumerate(allowed))
        return self._with(name, replace(self.work_on(part), claims=amounts))

    def giving_up(self, name: str = "", hints: int | None = None) -> Work:
        """Skip all that is left: from the part `name`, or with none from wherever the try is."""
        if name and not self.is_at(name, hints):
            return self.work
        undone = (part for part in self.template.parts if not self.work_on(part).is_done(part))
        return {**self.work, **{part.name: self._skipped(part) for part in undone}}

    def _is_open(self, name: str) -> bool:
        part = self.current
        return part is not None and part.name == name and self.work_on(part).typed is None

    def _with(self, name: str, work: PartWork) -> Work:
        return {**self.work, name: work}

    def _skipped(self, part: Part) -> PartWork:
        work = self.work_on(part)
        return replace(work, typed=work.typed or "", claims=() if part.is_written else None)

    def _own_mark(self, part: Part) -> AutomaticMark | None:
        """The mark of a part that the autograder does not judge: a written or a skipped one."""
        work = self.work_on(part)
        if work.claims:
            return AutomaticMark("manual", sum(work.claims, NOTHING), "You marked this yourself.")
        return _SKIPPED if part.is_written or not work.typed else None
