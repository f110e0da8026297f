"""What a learner has done so far in one try. The parts are taken in order."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from examwright.questions.model import Part, Template


@dataclass(frozen=True)
class PartWork:
    typed: str | None = None  # verbatim; empty if the part was skipped or written on paper
    hints: int = 0
    ticks: tuple[int, ...] | None = None  # the rubric lines claimed for a written part

    def is_done(self, part: Part) -> bool:
        return (self.ticks if part.kind == "written" else self.typed) is not None


Work = Mapping[str, PartWork]  # by the name of the part

UNTOUCHED = PartWork()


def current_part(template: Template, work: Work) -> Part | None:
    """None once the try is finished."""
    return next((x for x in template.parts if not work.get(x.name, UNTOUCHED).is_done(x)), None)


def work_to_json(work: Work) -> dict[str, Any]:
    return {name: asdict(each) for name, each in work.items()}


def work_from_json(data: Mapping[str, Any]) -> Work:
    return {
        name: PartWork(x["typed"], x["hints"], None if x["ticks"] is None else tuple(x["ticks"]))
        for name, x in data.items()
    }
