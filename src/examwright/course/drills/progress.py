"""Mastery by topic, for one learner and for the class."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from statistics import fmean
from typing import Any

from examwright.course.drills.available_templates import AvailableTemplates, DrillSelection
from examwright.course.drills.drill import LOCAL, TimeSource, utc_now
from examwright.course.folder import Course
from examwright.exams.forms.summaries import Summary
from examwright.exchange.spreadsheets.writer import CellValue, csv_bytes
from examwright.practice.mastery import TopicMastery, mastery_by_topic
from examwright.practice.spaced_repetition import Memory, time_until
from examwright.store.accounts import AccountStore
from examwright.store.drills import DrillStore, all_memories

_DECIMALS = 3


@dataclass(frozen=True)
class LearnerProgress:
    now: datetime
    topics: tuple[TopicMastery, ...]
    templates: tuple[Summary, ...]  # all that the topics count
    memories: Mapping[str, Memory]  # by template id

    @property
    def due(self) -> int:
        return sum(each.due for each in self.topics)

    @property
    def tries(self) -> int:
        return sum(each.tries for each in self.memories.values())

    @property
    def mastery(self) -> float:
        total = sum(each.mastery * each.templates for each in self.topics)
        return total / len(self.templates) if self.templates else 0.0

    @property
    def tried_at(self) -> datetime | None:
        return max((each.tried_at for each in self.memories.values()), default=None)

    def when(self, moment: datetime | None) -> str:
        return time_until(moment, self.now) if moment else ""

    def to_json(self) -> list[dict[str, Any]]:
        return [
            {
                "topic": each.topic,
                "mastery": round(each.mastery, _DECIMALS),
                "templates": each.templates,
                "tried": each.tried,
                "tries": each.tries,
                "due": each.due,
                "next_due": each.next_due and _timestamp(each.next_due),
                "drilled": [
                    self._drilled(x.id)
                    for x in self.templates
                    if x.topic == each.topic and x.id in self.memories
                ],
            }
            for each in self.topics
        ]

    def _drilled(self, template_id: str) -> dict[str, Any]:
        memory = self.memories[template_id]
        return {
            "id": template_id,
            "mastery": round(memory.mastery(self.now), _DECIMALS),
            "tries": memory.tries,
            "hints": memory.hints,
            "marks": float(memory.marks),
            "out_of": float(memory.out_of),
            "next_due": _timestamp(memory.due_at),
        }


@dataclass(frozen=True)
class StudentProgress:
    id: str
    name: str
    progress: LearnerProgress


@dataclass(frozen=True)
class ClassScore:
    """How the students who have tried a topic or a template have fared."""

    name: str
    title: str
    students: int
    tries: int
    score: float  # the mean of their recent credit, from 0 to 1


@dataclass(frozen=True)
class ClassProgress:
    students: tuple[StudentProgress, ...]  # all on any roster, in order of id
    topics: tuple[ClassScore, ...]  # those that have been tried, in order of name
    templates: tuple[ClassScore, ...]  # likewise, weakest first

    @property
    def active(self) -> list[StudentProgress]:
        return [each for each in self.students if each.progress.memories]


def load_progress(
    course: Course, learner: str = LOCAL, names: Sequence[str] = (), clock: TimeSource = utc_now
) -> LearnerProgress:
    """A learner's progress in the topics and templates in `names`, or in all."""
    available = AvailableTemplates(course)
    with course.database.reading() as session:
        memories = DrillStore(session, learner).memories()
    picked = {each.id for each in available.picked(DrillSelection(tuple(names)))}
    counted = [each for each in available.counted if each.id in picked]
    return _progress(counted, memories, available.resting(memories), clock())


def load_class_progress(course: Course, clock: TimeSource = utc_now) -> ClassProgress:
    """The students' progress. The learner at this computer is no part of the class."""
    available, now = AvailableTemplates(course), clock()
    with course.database.reading() as session:
        memories = all_memories(session)
        names = {each.id: each.name for each in AccountStore(session).enrolled()}
    memories.pop(LOCAL, None)
    resting = available.resting({name for each in memories.values() for name in each})
    students = (
        StudentProgress(
            x, names.get(x, ""), _progress(available.counted, memories.get(x, {}), resting, now)
        )
        for x in sorted({*names, *memories})
    )
    topics: dict[str, list[str]] = {}
    for each in available.counted:
        topics.setdefault(each.topic, []).append(each.id)
    by_topic = (_class_score(topic, topic, ids, memories) for topic, ids in sorted(topics.items()))
    by_template = (
        _class_score(each.id, each.title, [each.id], memories) for each in available.counted
    )
    return ClassProgress(
        tuple(students),
        tuple(filter(None, by_topic)),
        tuple(sorted(filter(None, by_template), key=lambda each: (each.score, -each.students))),
    )


def class_sheet(progress: ClassProgress) -> bytes:
    """A CSV file with a row for each student: their tries, and each topic's mastery in percent."""
    topics = [each.name for each in progress.topics]
    rows = []
    for student in progress.students:
        own = student.progress
        mastery = {each.topic: round(100 * each.mastery) for each in own.topics}
        last = _timestamp(own.tried_at) if own.tried_at else ""
        row: list[CellValue] = [student.id, student.name, own.tries, last]
        rows.append([*row, *(mastery[topic] for topic in topics)])
    return csv_bytes(["id", "name", "tries", "last_try", *topics], rows)


def _progress(
    templates: Sequence[Summary], memories: Mapping[str, Memory], resting: set[str], now: datetime
) -> LearnerProgress:
    topics = mastery_by_topic(templates, memories, now, resting)
    return LearnerProgress(now, tuple(topics), tuple(templates), memories)


def _class_score(
    name: str, title: str, ids: Sequence[str], memories: Mapping[str, Mapping[str, Memory]]
) -> ClassScore | None:
    tried = [found for own in memories.values() if (found := [own[x] for x in ids if x in own])]
    if not tried:
        return None
    score = fmean(fmean(each.strength for each in own) for own in tried)
    return ClassScore(name, title, len(tried), sum(x.tries for own in tried for x in own), score)


def _timestamp(moment: datetime) -> str:
    return moment.isoformat(timespec="seconds")
