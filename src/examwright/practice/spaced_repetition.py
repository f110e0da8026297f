"""Spaced repetition: what is remembered of a learner's tries at a template, and when it is due."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from fsrs import Card, Rating, Scheduler, State

from examwright.text.plurals import counted

PASS = 0.6  # the least credit that is not a lapse
RETRY = timedelta(minutes=10)
LONGEST_GAP_DAYS = 120  # a course lasts a term
LATEST_WEIGHT = 0.5  # of the latest try in a template's strength

# One step, so that a template done right needs no second try on the same day.
_SCHEDULER = Scheduler(
    learning_steps=(RETRY,),
    relearning_steps=(RETRY,),
    maximum_interval=LONGEST_GAP_DAYS,
    enable_fuzzing=False,
)


@dataclass(frozen=True)
class Score:
    """How one try went."""

    marks: Decimal
    out_of: Decimal
    hints: int
    credit: float  # the share of the marks, less what the hints cost


@dataclass(frozen=True)
class Memory:
    """The sum of a learner's tries at one template."""

    tries: int
    hints: int
    marks: Decimal
    out_of: Decimal
    strength: float  # the mean credit, weighted towards recent tries
    stability: float  # this, `difficulty` and `state` are as FSRS defines them
    difficulty: float
    state: str
    tried_at: datetime
    due_at: datetime

    def is_due(self, now: datetime) -> bool:
        return self.due_at <= now

    def mastery(self, now: datetime) -> float:
        """Its strength from 0 to 1, times the chance that it is still remembered."""
        return self.strength * _SCHEDULER.get_card_retrievability(_card(self), now)


def rating_for(credit: float) -> Rating:
    """FSRS's rating for a try. Never Easy: a choice may be a guess, and an essay is self-marked."""
    if credit >= 1:
        return Rating.Good
    return Rating.Hard if credit >= PASS else Rating.Again


def after_try(before: Memory | None, score: Score, now: datetime) -> Memory:
    # A clock that has been put back must not make time run backwards.
    now = max(now, before.tried_at if before else now).astimezone(UTC)
    card = _card(before) if before else Card(card_id=0, due=now)
    card, _ = _SCHEDULER.review_card(card, rating_for(score.credit), now)
    assert card.stability is not None and card.difficulty is not None
    earlier = before.strength if before else score.credit
    return Memory(
        tries=1 + (before.tries if before else 0),
        hints=score.hints + (before.hints if before else 0),
        marks=score.marks + (before.marks if before else 0),
        out_of=score.out_of + (before.out_of if before else 0),
        strength=LATEST_WEIGHT * score.credit + (1 - LATEST_WEIGHT) * earlier,
        stability=card.stability,
        difficulty=card.difficulty,
        state=card.state.name.lower(),
        tried_at=now,
        due_at=card.due,
    )


def time_until(moment: datetime, now: datetime) -> str:
    """The time until a moment, as "now", "in 10 minutes" or "in 2 days"."""
    minutes = (moment - now).total_seconds() / 60
    if minutes <= 0:
        return "now"
    for unit, size in (("day", 24 * 60), ("hour", 60)):
        if minutes >= 0.98 * size:
            count = round(minutes / size)
            return f"in {counted(count, unit)}"
    return f"in {round(minutes)} minutes" if round(minutes) > 1 else "in a minute"


def _card(memory: Memory) -> Card:
    state = State[memory.state.capitalize()]
    return Card(
        card_id=0,
        state=state,
        step=None if state == State.Review else 0,
        stability=memory.stability,
        difficulty=memory.difficulty,
        due=memory.due_at,
        last_review=memory.tried_at,
    )
