"""A learner's mastery of each topic."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from examwright.exams.forms.summaries import Summary
from examwright.practice.spaced_repetition import Memory


@dataclass(frozen=True)
class TopicMastery:
    topic: str
    templates: int
    tried: int  # of those templates
    tries: int
    due: int
    mastery: float  # from 0 to 1; a template never tried counts as 0
    next_due: datetime | None


def mastery_by_topic(
    templates: Sequence[Summary],
    memories: Mapping[str, Memory],
    now: datetime,
    resting: Collection[str] = (),
) -> list[TopicMastery]:
    """The mastery of each topic, by name. The `resting` templates count, but are never due."""
    topics: dict[str, list[str]] = {}
    for each in templates:
        topics.setdefault(each.topic, []).append(each.id)
    found = []
    for topic, ids in sorted(topics.items()):
        tried = {name: memories[name] for name in ids if name in memories}
        dates = [memory.due_at for name, memory in tried.items() if name not in resting]
        found.append(
            TopicMastery(
                topic,
                templates=len(ids),
                tried=len(tried),
                tries=sum(memory.tries for memory in tried.values()),
                due=sum(date <= now for date in dates),
                mastery=sum(memory.mastery(now) for memory in tried.values()) / len(ids),
                next_due=min(dates, default=None),
            )
        )
    return found
