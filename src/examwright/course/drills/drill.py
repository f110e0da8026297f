"""A learner's drill: choosing the next question, and storing each move."""

import secrets
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from random import Random

from examwright.course.bank.question_bank import Bank
from examwright.course.drills.available_templates import (
    NOT_ON_OFFER,
    AvailableTemplates,
    DrillSelection,
    NothingDue,
    NothingToDrill,
)
from examwright.course.drills.exam_guard import ExamGuard
from examwright.course.drills.tries import Try
from examwright.course.folder import Course
from examwright.errors import UserError
from examwright.exams.forms.summaries import Summary
from examwright.exams.model import Rules
from examwright.grading.answer_parser import Refusal
from examwright.practice.spaced_repetition import Memory, after_try, time_until
from examwright.practice.template_order import across_topics, in_order_of_need
from examwright.practice.work import Work
from examwright.questions.model import Template
from examwright.questions.variants.allocation import fresh_seed
from examwright.questions.variants.variant import Variant
from examwright.store.drills import DrillStore, StoredTry
from examwright.store.marks import storable

LOCAL = ""  # the learner at this computer. Any other learner is a student's id.
_ID_BYTES = 12

TimeSource = Callable[[], datetime]


def utc_now() -> datetime:
    return datetime.now(UTC)


class TryNotFound(UserError):
    """A try that is another learner's, was never there, or must now be kept back: all alike."""

    def __init__(self) -> None:
        super().__init__("This question is no longer available.", "It does not count against you.")


class Drill:
    def __init__(self, course: Course, learner: str = LOCAL, clock: TimeSource = utc_now) -> None:
        self._course, self._learner, self._clock = course, learner, clock
        self._served: list[Try] = []
        self.warnings: dict[str, UserError] = {}  # the broken templates passed over, by id

    def next_try(
        self, selection: DrillSelection, seed: str | None = None, passed: Sequence[str] = ()
    ) -> Try:
        """A try left half done, or else a new one of the template that most needs it.

        A seed gives the same run of questions whatever has been drilled before. The templates
        that the learner has `passed` over come last, in the order in which they were passed.
        """
        available = AvailableTemplates(self._course)
        self.warnings |= available.faults(selection)
        with self._course.database.reading() as session:
            store = DrillStore(session, self._learner)
            memories, begun = store.memories(), store.begun() if seed is None else []
        picked = self._wanted(available, selection, memories)
        turns = {template_id: turn for turn, template_id in enumerate(passed, 1)}
        ordered = sorted(self._ordered(picked, memories, seed), key=lambda x: turns.get(x.id, 0))
        wanted = {each.id for each in picked}.difference(passed)
        wanted = wanted or {each.id for each in ordered[:1]}.difference(passed[-1:])
        for each in begun:
            if each.template.id in wanted and available.guard.allows(each.template, each.variant):
                return self._try(each)
        for template, variant in self._questions(available, ordered, seed):
            new = StoredTry(secrets.token_urlsafe(_ID_BYTES), template, variant, {})
            with self._course.database.writing(self._lock) as session:
                DrillStore(session, self._learner).begin(new, self._clock())
            self._served.append(self._try(new))
            return self._served[-1]
        if len(picked) == 1 and picked[0].id in self.warnings:
            raise self.warnings.pop(picked[0].id)
        raise NothingToDrill(NOT_ON_OFFER, "Pick something else.")

    def unfinished(self) -> Try | None:
        """The latest try that was left half done."""
        with self._course.database.reading() as session:
            begun = DrillStore(session, self._learner).begun()
        guard = self._guard() if begun else None
        allowed = (x for x in begun if guard and guard.allows(x.template, x.variant))
        return next(map(self._try, allowed), None)

    def load(self, try_id: str) -> Try:
        with self._course.database.reading() as session:
            stored = DrillStore(session, self._learner).find(try_id)
        if stored is None or not self._guard().allows(stored.template, stored.variant):
            raise TryNotFound
        return self._try(stored)

    def moves(self, try_id: str) -> int:
        """How often a try has changed. It is cheap enough for an open page to keep asking."""
        with self._course.database.reading() as session:
            moves = DrillStore(session, self._learner).moves(try_id)
        if moves is None:
            raise TryNotFound
        return moves

    def template_ids(self, try_ids: Collection[str]) -> dict[str, str]:
        with self._course.database.reading() as session:
            return DrillStore(session, self._learner).template_ids(try_ids)

    def answer(self, try_id: str, part: str, text: str) -> Try | Refusal:
        """Mark an answer. A refusal stores nothing: ask again."""
        before, text = self.load(try_id), storable(text)
        if isinstance(refusal := before.answering(part, text), Refusal):
            return refusal
        return self._move(before, lambda x: x.answering(part, text))

    def keep(self, try_id: str, part: str, text: str) -> Try:
        return self._move(self.load(try_id), lambda x: x.keeping(part, storable(text)))

    def hint(self, try_id: str, part: str, number: int) -> Try:
        return self._move(self.load(try_id), lambda x: x.hinting(part, number))

    def skip(self, try_id: str, part: str, hints: int | None = None) -> Try:
        """Skip a part, unless the learner saw another number of `hints` than it has by now."""
        return self._move(self.load(try_id), lambda x: x.skipping(part, hints))

    def self_mark(self, try_id: str, part: str, claims: Mapping[int, str]) -> Try:
        return self._move(self.load(try_id), lambda x: x.self_marking(part, claims))

    def give_up(self, try_id: str, part: str = "", hints: int | None = None) -> Try:
        return self._move(self.load(try_id), lambda x: x.giving_up(part, hints))

    def due_again(self, template_id: str) -> str:
        """When a template is next due, as "in 2 days". Empty if it has not been tried."""
        with self._course.database.reading() as session:
            memory = DrillStore(session, self._learner).memory(template_id)
        return time_until(memory.due_at, self._clock()) if memory else ""

    @property
    def _lock(self) -> str:
        return f"drill {self._learner}"

    def _guard(self) -> ExamGuard:
        return ExamGuard(self._course, Bank(self._course))

    def _try(self, stored: StoredTry) -> Try:
        rules = Rules(decimal_mark=self._course.decimal_mark)
        return Try(stored.id, stored.template, stored.variant, stored.work, stored.moves, rules)

    def _move(self, before: Try, move: Callable[[Try], Work | Refusal]) -> Try:
        """Store a move. One that another has overtaken is judged again where that left the try."""
        while (work := move(before)) != before.work and not isinstance(work, Refusal):
            after = replace(before, work=work, moves=before.moves + 1)
            if self._store(after):
                return after
            before = self.load(before.id)
        return before

    def _store(self, after: Try) -> bool:
        score, now = None if after.current else after.score, self._clock()
        with self._course.database.writing(self._lock) as session:
            store = DrillStore(session, self._learner)
            has_moved = store.move(after.id, after.moves - 1, after.work, now if score else None)
            if has_moved and score:
                template_id = after.template.id
                store.remember(template_id, after_try(store.memory(template_id), score, now))
        return has_moved

    def _wanted(
        self, available: AvailableTemplates, selection: DrillSelection, memories: dict[str, Memory]
    ) -> list[Summary]:
        picked = available.picked(selection)
        if not selection.only_due:
            return picked
        now, resting = self._clock(), available.resting(memories)
        dates = {x.id: memories[x.id].due_at for x in picked if x.id in memories.keys() - resting}
        if due := [each for each in picked if each.id in dates and dates[each.id] <= now]:
            return due
        mend = "A question falls due some time after you have tried it."
        if dates:
            mend = f"The next question is due {time_until(min(dates.values()), now)}."
        raise NothingDue("Nothing is due.", mend)

    def _ordered(
        self, picked: Sequence[Summary], memories: dict[str, Memory], seed: str | None
    ) -> list[Summary]:
        if seed is None:
            return in_order_of_need(picked, memories, self._clock(), Random(fresh_seed()))
        served = [each.template.id for each in self._served]
        return sorted(across_topics(picked, Random(seed)), key=lambda x: served.count(x.id))

    def _questions(
        self, available: AvailableTemplates, ordered: Sequence[Summary], seed: str | None
    ) -> Iterator[tuple[Template, Variant]]:
        for each in ordered:
            if seed is None:
                with self._course.database.reading() as session:
                    seen, own_seed = DrillStore(session, self._learner).variants(each.id), None
            else:
                seen = [x.variant for x in self._served if x.template.id == each.id]
                own_seed = f"{seed}/{len(seen)}" if seen else seed
            try:
                yield from available.guard.variants(each.id, own_seed, seen=seen)
            except UserError as error:
                self.warnings[each.id] = error
