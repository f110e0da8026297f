"""The order in which templates are offered."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime
from random import Random

from examwright.exams.forms.summaries import Summary
from examwright.practice.spaced_repetition import Memory

_DIFFICULTY_ORDER = {"easy": 0, "medium": 1, "hard": 2}


def in_order_of_need(
    templates: Sequence[Summary], memories: Mapping[str, Memory], now: datetime, random: Random
) -> list[Summary]:
    """The templates that are due, weakest first; then the new, easiest first; then the rest.

    The template just tried comes last unless it is due, so that two can take turns.
    """
    latest = max((each.tried_at for each in memories.values()), default=None)

    def need(template: Summary) -> tuple[int, float]:
        memory = memories.get(template.id)
        if memory is None:
            return 1, _DIFFICULTY_ORDER[template.difficulty]
        if memory.is_due(now):
            return 0, memory.mastery(now)
        return 3 if memory.tried_at == latest else 2, memory.due_at.timestamp()

    return sorted(random.sample(templates, len(templates)), key=need)


def across_topics(templates: Sequence[Summary], random: Random) -> list[Summary]:
    """The templates shuffled, with one from each topic before a second from any."""
    taken: Counter[str] = Counter()
    rounds = []
    for template in random.sample(templates, len(templates)):
        rounds.append((taken[template.topic], template))
        taken[template.topic] += 1
    return [template for _, template in sorted(rounds, key=lambda each: each[0])]
