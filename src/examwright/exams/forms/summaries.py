"""What lists and picks know of a template. It is read from the text, without compiling it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any

from examwright.files.toml import parse_toml
from examwright.questions.model import Bloom, Difficulty, Kind
from examwright.questions.template_file.fileformat import either_spelling
from examwright.questions.template_file.loader import DEFAULT_TOPIC, MINUTES_PER_MARK

_REMEMBERED = 1024
_SEARCHED_IN_STEPS = ("says", "ask")


@dataclass(frozen=True)
class Summary:
    id: str
    title: str
    topic: str
    kind: Kind
    bloom: Bloom
    difficulty: Difficulty
    marks: Decimal
    minutes: float
    parts: int
    few_variants: str
    words: str  # for searching, in lower case


def default_topic(template_id: str) -> str:
    return template_id.rpartition("/")[0].partition("/")[0] or DEFAULT_TOPIC


@lru_cache(_REMEMBERED)
def summarise(template_id: str, text: str) -> Summary:
    """What listing and picking need of a template, whose `text` must be sound."""
    data = parse_toml(text)
    parts = list(_parts(data["step"]))
    kinds = {kind for kind, _ in parts}
    marks = sum((marks for _, marks in parts), Decimal(0))
    topic = data.get("topic") or default_topic(template_id)
    said = (step.get(key, "") for step in data["step"] for key in _SEARCHED_IN_STEPS)
    words = " ".join([template_id, data["title"], topic, data.get("text", ""), *said])
    return Summary(
        id=template_id,
        title=data["title"],
        topic=topic,
        kind="numeric" if "numeric" in kinds else "written" if "written" in kinds else "choice",
        bloom=either_spelling(data.get("bloom", "apply")),
        difficulty=either_spelling(data.get("difficulty", "medium")),
        marks=marks,
        minutes=float(data.get("minutes") or float(marks) * MINUTES_PER_MARK),
        parts=len(parts),
        few_variants=data.get("few_variants", ""),
        words=" ".join(words.casefold().split()),
    )


def _parts(steps: Sequence[Mapping[str, Any]]) -> Iterator[tuple[Kind, Decimal]]:
    working = Decimal(0)
    for step in steps:
        marks = Decimal(str(step.get("marks", int("ask" in step))))
        if "formula" in step:
            working += marks
            if "ask" in step:
                yield "choice" if step.get("choices") else "numeric", working
                working = Decimal(0)
        elif "answer" in step:
            lines = (Decimal(str(line["marks"])) for line in step.get("rubric", ()))
            yield "written", sum(lines, Decimal(0)) or marks
        else:
            yield "choice", marks
